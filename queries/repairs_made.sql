-- Repairs made in reading | 讀取時所作的修復
-- What was rejoined or renumbered, beside the original, to check against the published text. | 曾重新接合或補上編號之處及其原文，以供與已刊發的文本核對。
SELECT coalesce(r.document, s.name) AS document, r.kind, r.message, r.original, r.result, r.edition
FROM repairs r
JOIN sources s ON s.id = r.source_id
ORDER BY r.source_id, r.source_start
