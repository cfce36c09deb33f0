-- References to what is not loaded | 引用未載入的文本
-- The rules and notes that the text relies on and that you would have to fetch. | 文本有引用但尚未載入、須另行查閱的規則及附註。
SELECT citation, status, words, target_document, target_label, count(*) AS times, edition
FROM cross_references
WHERE status != 'resolved'
GROUP BY citation, lang, status, words, target_document, target_label, edition
ORDER BY status, min(id)
