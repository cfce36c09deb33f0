-- Tables as formulas | 表格的算式
-- Each table cell beside the formula that was read from it, to check the reading. | 表格每一格及從中讀出的算式，以供核對。
SELECT citation, lang, row_heading, column_heading, text,
  iif(damaged, 'not read', formula_text) AS formula, unit, edition
FROM table_cells
WHERE formula_text IS NOT NULL OR damaged
ORDER BY id
