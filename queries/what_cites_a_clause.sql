-- What cites a clause | 引用某條文的條文
-- What to read again when a clause changes. Give a citation, or a document's id. | 某條文修訂後須重新檢視的條文。可輸入條文編號或文件代號。
SELECT DISTINCT target, citation, relation, words, lang, edition
FROM cross_references
WHERE status = 'resolved'
  AND (:clause IN ('', target) OR substr(target, 1, length(:clause) + 1) IN (:clause || '(', :clause || '.', :clause || ':'))
ORDER BY target, id
