-- How words were translated | 字詞的譯法
-- Each paragraph that has some words, in either language, beside its twin. | 載有某些中文或英文字詞的段落及其對應譯文。
SELECT citation, en, zh, edition
FROM side_by_side
WHERE instr(lower(en), lower(:words)) OR instr(zh, :words)
