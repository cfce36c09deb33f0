-- In one language only | 只見於一種語文的內容
-- Paragraphs and table rows of a bilingual document that have no twin. | 雙語文件中沒有對應譯文的段落及表格行。
SELECT citation, iif(en IS NULL, 'zh', 'en') AS only_in, 'paragraph' AS kind, coalesce(en, zh) AS text, edition
FROM side_by_side
WHERE (en IS NULL OR zh IS NULL) AND within_clause_id IS NULL
UNION ALL
SELECT r.citation, c.lang, 'table row', c.text, r.edition
FROM twin_rows r
JOIN twins t ON t.id = r.twin_id
JOIN table_cells c ON c.clause_id = iif(r.en_row IS NULL, t.zh_clause_id, t.en_clause_id)
  AND c.row_number = coalesce(r.en_row, r.zh_row) AND c.column_number = 0
  AND c.role NOT IN ('header', 'spanner', 'group')
WHERE (r.en_row IS NULL OR r.zh_row IS NULL) AND t.within_clause_id IS NULL AND t.sure
