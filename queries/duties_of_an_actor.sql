-- Duties of an actor | 某一方的責任
-- What someone must or must not do, with the definitions that bring a duty to them. Give a name or part of one, such as Regular Market Maker or 莊家. | 某一方必須或不得做的事，以及令該責任適用於該方的定義。可輸入名稱或其一部分，例如「一般莊家」。
SELECT citation, actor, modality, action, conditions, exceptions, edition, party, because
FROM (
  SELECT d.*, min(length(d.path)) FROM actor_duties d
  WHERE modality IN ('must', 'must-not') AND action != '' AND instr(lower(party), lower(:actor))
  GROUP BY clause_id, statement_id, action
)
ORDER BY clause_id, statement_id
