"""Keeps a class's weekly and monthly expiries apart, as each has a rate of its own, though the files may not say which
a series is."""

from collections import defaultdict

from hkrules.audit.scratch_database import Engine
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit.schedule import Assignment

_REPEATED = Text(
    "Requests that repeat another's class, series and time, and are counted once: {}.",
    "類別、系列及時間與另一要求相同、因而只計算一次的報價要求：{} 個。",
)
_UNTOLD = Text(
    "Requests in series that nothing shows to be weekly or monthly: {}. They count against each cycle of their class; "
    "give the requests a cycle column to tell them apart.",
    "無法得知屬每周還是每月到期的系列的報價要求：{} 個。這些要求計入所屬類別的每個到期周期；"
    "請在報價要求加上 cycle 欄以作區分。",
)


def with_cycles(engine: Engine, assignments: list[Assignment]) -> list[Assignment]:
    """Make the table `cycles` from the assigned series and the quotes, and fill in a class that has both cycles."""
    quoted = "SELECT class, series, min(cycle) FROM quotes GROUP BY ALL HAVING min(cycle) = max(cycle)"
    known = {(name, series): cycle for name, series, cycle in engine.run(quoted)}
    known |= {(one.option_class, one.series): one.cycle for one in assignments if one.cycle}
    columns = dict.fromkeys(["class", "series", "told"], "VARCHAR")
    engine.load("cycles", columns, [(*key, cycle) for key, cycle in known.items()])
    seen = defaultdict(set)
    for one in assignments:
        seen[one.option_class].add(known.get((one.option_class, one.series)))
    return [
        one._replace(cycle=one.cycle or known.get((one.option_class, one.series), ""))
        if len(seen[one.option_class] - {None}) > 1
        else one
        for one in assignments
    ]


def sort_requests(engine: Engine, day: str, has_cycles: bool) -> list[Text]:
    """Leave each request in `requests` once for each cycle that it may be in, with its trading `day`. Returns notes."""
    engine.run("""
        CREATE TABLE distinct_requests AS
        SELECT *, coalesce(nullif(given, ''), told) AS known
        FROM (SELECT class, series, asked, min(id) AS id, max(cycle) AS given, count(*) AS listed
              FROM requests GROUP BY class, series, asked) LEFT JOIN cycles USING (class, series)""")
    engine.run(f"""
        CREATE OR REPLACE TABLE requests AS
        SELECT id, class, series, asked, {day} AS day,
               unnest(CASE WHEN apart IS NULL THEN [''] WHEN known IS NULL THEN apart ELSE [known] END) AS cycle
        FROM distinct_requests LEFT JOIN (
            SELECT class, list(DISTINCT known) FILTER (known IS NOT NULL) AS apart FROM distinct_requests
            GROUP BY class HAVING count(DISTINCT known) > 1 OR max(given) <> ''
        ) USING (class)""")
    [(repeated, untold)] = engine.run("SELECT sum(listed - 1), count(*) FILTER (known IS NULL) FROM distinct_requests")
    return [_REPEATED(repeated)] * bool(repeated) + [_UNTOLD(untold)] * bool(untold and has_cycles)
