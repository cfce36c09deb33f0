-- Where a figure appears | 某數字的出處
-- Every clause that states a number, in digits or in words: the places to amend together. | 以數字或文字載有某數值的所有條文，方便一併修訂。
SELECT citation, lang, value, unit, words, subject, edition
FROM quantities
WHERE :figure = '' OR CAST(value AS REAL) = CAST(replace(:figure, ',', '') AS REAL)
ORDER BY CAST(value AS REAL), id
