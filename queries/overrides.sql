-- Overrides | 凌駕條文
-- Clauses that apply notwithstanding another, or subject to one. | 凌駕其他條文或受其他條文規限的條文。
SELECT r.citation, r.relation, r.words, r.target, c.text, r.edition
FROM cross_references r
JOIN clauses c ON c.id = r.clause_id
WHERE r.relation != 'refers'
ORDER BY r.id
