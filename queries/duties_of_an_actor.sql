-- Duties of an actor | 某一方的責任
-- What someone must or must not do. Give part of a name, such as Market Maker or 莊家. | 某一方必須或不得做的事。可輸入名稱的一部分，例如「莊家」。
SELECT citation, actor, modality, action, conditions, exceptions, edition
FROM obligations_register
WHERE modality IN ('must', 'must-not') AND action != '' AND instr(lower(actor), lower(:actor))
ORDER BY clause_id
