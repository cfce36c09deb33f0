-- Time limits | 時限
-- Every deadline, notice period and response time, by unit and then shortest first. | 所有限期、通知期及回應時間，按單位由短至長排列。
SELECT citation, subject, comparator, value, unit, words, edition, role, "from", actor, conditions
FROM thresholds
WHERE unit IN ('second', 'minute', 'hour', 'day', 'business-day', 'trading-day', 'week', 'month', 'year')
ORDER BY instr('second minute hour day business-day trading-day week month year', unit), CAST(value AS REAL), clause_id
