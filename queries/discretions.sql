-- Discretions | 酌情權
-- Where the outcome is someone's to decide, and whose. | 哪些事項由哪一方酌情決定。
SELECT citation, discretion AS held_by, actor, modality, action, edition
FROM obligations_register
WHERE discretion != ''
ORDER BY held_by, clause_id
