-- Minimum quote sizes | 最低報價數量
-- Each minimum size that the calculators use, in every market and language. | 計算工具採用的各項最低報價數量，涵蓋所有市場及語文。
SELECT r.citation, r.lang, c.row_heading, r.comparator, r.formula_text AS contracts, r.words, r.edition
FROM rules r
LEFT JOIN table_cells c ON c.clause_id = r.clause_id
  AND c.row_number = json_extract(r.terms, '$.cell[0]') AND c.column_number = json_extract(r.terms, '$.cell[1]')
  AND c.role NOT IN ('header', 'spanner', 'group')
WHERE r.subject = 'size'
ORDER BY r.id
