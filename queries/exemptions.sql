-- Exemptions and exceptions | 豁免及例外
-- What need not be done, and the duties that have a way out. | 無須履行的事項，以及設有例外的責任。
SELECT citation, actor, modality, action, conditions, exceptions, edition
FROM obligations_register
WHERE modality = 'need-not' OR exceptions IS NOT NULL
ORDER BY clause_id
