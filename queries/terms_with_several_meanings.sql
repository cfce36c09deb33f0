-- Terms with several meanings | 有多個定義的詞語
-- Terms that are defined more than once, with each definition. | 定義多於一次的詞語及其各項定義。
SELECT term, citation, meaning, edition
FROM definitions
WHERE (term_key, lang, edition) IN (
  SELECT term_key, lang, edition FROM definitions GROUP BY term_key, lang, edition HAVING count(*) > 1
)
ORDER BY term_key, id
