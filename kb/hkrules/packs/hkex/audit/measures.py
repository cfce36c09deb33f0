"""The sums behind the monthly rates: requests answered, and time quoted.

Each is worked out twice. `sure` counts the quotes that passed; `possible` adds those that could not be judged,
and those that were exempt, which nothing shows to have complied.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from math import ceil

from hkrules.audit.moments import DAY, SECOND
from hkrules.audit.scratch_database import Engine, Row, literal
from hkrules.errors import BadInput
from hkrules.model.rules import plain
from hkrules.packs.hkex.audit.cases import STOCK
from hkrules.packs.hkex.audit.hours import Window
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.row_verdicts import judged_rows
from hkrules.packs.hkex.audit.rulebook import Rulebook
from hkrules.packs.hkex.audit.timetable import IN_GRACE, OUTLASTED

_OVERLAP = f"""w.class = hours_of AND w.day = q.day AND entered < closes
    AND greatest(coalesce(ended, entered + {DAY}), entered + 1) > opens"""
"""A quote `q` stood during a window `w`. One with no known end may have stood all day."""


@dataclass(slots=True)
class Tally:
    sure: int = 0
    possible: int = 0
    total: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.sure + other.sure, self.possible + other.possible, self.total + other.total)


def load_quotes(judge: Judge) -> None:
    """Make the table `quotes`, with just what the measures need."""
    table = judge.table
    carried = ("entered", "ended", "day", "hours_of", "judged_from")
    cycle = "NULL::VARCHAR"
    if judge.rulebook.topic.name == STOCK:  # an offer alone is judged without placing its expiry
        named = f"regexp_matches(lower({table.text('expiry')}), 'week|[周週]')"
        cycle = f"coalesce(cycle, CASE {named} WHEN true THEN 'weekly' WHEN false THEN 'monthly' END)"
    judge.engine.run(
        f"CREATE TABLE quotes AS SELECT upper({table.text('class')}) AS class, "
        f"upper({table.text('series')}) AS series, {cycle} AS cycle, verdict, as_continuous, phase, "
        f"{', '.join(f'{table.columns[name].sql} AS {name}' for name in carried)}, "
        f"{table.text('underlying_moved')} AS moved FROM {judged_rows(judge)}",
        "months",
    )


def load_windows(engine: Engine, windows: Iterable[Window]) -> None:
    columns = {"class": "VARCHAR", "day": "BIGINT", "opens": "BIGINT", "closes": "BIGINT", "unusual": "BOOLEAN"}
    engine.load("windows", columns, windows)


def quote_counts(engine: Engine) -> list[Row]:
    """By class, cycle and day: the quotes, the breaches, the unjudged, and the breaches that stood only in Unusual
    Market Conditions."""
    return engine.run(f"""
        SELECT class, cycle, day, count(*) FILTER (NOT again), count(*) FILTER (verdict = 'breach' AND NOT again),
               count(*) FILTER (verdict = 'unjudged'), count(*) FILTER (again)
        FROM (SELECT *, false AS again FROM quotes UNION ALL
              SELECT *, true FROM (FROM quotes WHERE verdict = 'breach') q
                  SEMI JOIN (FROM windows WHERE unusual) w ON {_OVERLAP}
                  ANTI JOIN (FROM windows WHERE NOT unusual) v ON {_OVERLAP.replace("w.", "v.")})
        WHERE day IS NOT NULL GROUP BY ALL ORDER BY day""")


def outlasting(engine: Engine) -> Row:
    """How many breaches were entered before the obligations began, and when the first of them became one."""
    return engine.run(
        f"SELECT count(*), make_timestamp(min(judged_from))::VARCHAR FROM quotes "
        f"WHERE verdict = 'breach' AND phase = {OUTLASTED}"
    )[0]


def time_quoted(engine: Engine) -> dict[tuple[str, str, int, bool], Tally]:
    """Microseconds by class, series, day and whether conditions were unusual. No quote outlasts its trading day."""
    found: dict[tuple[str, str, int, bool], Tally] = defaultdict(Tally)
    sure, possible = "as_continuous = 'pass' AND ended IS NOT NULL", "as_continuous <> 'breach'"
    for *key, time in _covered(engine, sure):
        found[tuple(key)] = Tally(time, time)
    if engine.run(f"FROM quotes WHERE {possible} AND NOT ({sure}) LIMIT 1"):
        for *key, time in _covered(engine, possible):
            found[tuple(key)].possible = time
    return found


def _covered(engine: Engine, counted: str) -> list[Row]:
    """Each quote counts only from where those before it end, so an overlap counts once."""
    return engine.run(
        f"""
        SELECT q.class, series, q.day, unusual, sum(least(finish, closes) - greatest(fresh, opens))
        FROM (
            SELECT *, greatest(entered, max(finish) OVER (
                PARTITION BY class, series, day ORDER BY entered ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
            )) AS fresh
            FROM (SELECT class, series, day, entered, coalesce(ended, (day + 2) * {DAY}) AS finish
                  FROM quotes WHERE {counted} AND day IS NOT NULL)
        ) q JOIN windows w ON q.class = w.class AND q.day = w.day AND fresh < closes AND finish > opens
        WHERE fresh < finish GROUP BY ALL""",
        "months",
    )


def requests_answered(engine: Engine, rulebook: Rulebook) -> dict[tuple[str, str, int, bool | None], Tally]:
    """By class, cycle, day and whether conditions were unusual; that is None outside the hours of obligation."""
    if limits := rulebook.figures("response"):
        _find_answers(engine, rulebook, limits)
    else:
        engine.run("CREATE TABLE answers AS SELECT DISTINCT id, false AS sure FROM requests")
    rows = engine.run("""
        SELECT r.class, cycle, r.day, unusual, count(*) FILTER (sure), count(sure), count(*)
        FROM requests r LEFT JOIN answers USING (id)
        LEFT JOIN windows w ON r.class = w.class AND r.day = w.day AND asked >= opens AND asked < closes
        GROUP BY ALL""")
    return {row[:4]: Tally(*row[4:]) for row in rows}


def _find_answers(engine: Engine, rulebook: Rulebook, limits: list[Decimal]) -> None:
    """Make the table `answers`: each request that some quote may answer, and whether one surely does.

    The timing topic is asked once for each way in which a delay and a holding time can stand to the text's figures.
    """
    span = ceil(limits[-1] * SECOND) + 1
    engine.run(
        f"""
        CREATE TABLE replies AS
        SELECT id, verdict = 'pass' AS passed, entered - asked AS delay, ended - entered AS held, moved,
               {_sides("entered - asked", limits)} AS delay_side,
               {_sides("ended - entered", rulebook.figures("hold"))} AS held_side
        FROM quotes q JOIN (SELECT *, unnest([asked // {span}, asked // {span} + 1]) AS slot FROM requests) r
            ON q.class = r.class AND q.series = r.series AND entered // {span} = slot
        WHERE verdict <> 'breach' AND entered >= asked AND entered - asked < {span}""",
        "months",
    )
    kinds = engine.run(
        "SELECT delay_side, held_side, moved, min(delay), min(held) FROM replies GROUP BY ALL ORDER BY ALL"
    )
    columns = {"delay_side": "INTEGER", "held_side": "INTEGER", "moved": "VARCHAR", "timely": "BOOLEAN"}
    engine.load("timings", columns, [(*kind[:3], _is_timely(rulebook, *kind[2:])) for kind in kinds])
    engine.run("""
        CREATE TABLE answers AS SELECT id, bool_or(passed AND timely IS TRUE) AS sure
        FROM replies r JOIN timings t ON r.delay_side = t.delay_side
            AND r.held_side IS NOT DISTINCT FROM t.held_side AND r.moved IS NOT DISTINCT FROM t.moved
        WHERE timely IS NOT FALSE GROUP BY id""")


def _sides(time: str, figures: list[Decimal]) -> str:
    return " + ".join(f"sign({time} - {plain(figure * SECOND)})::INTEGER" for figure in figures) or "0"


def _is_timely(rulebook: Rulebook, moved: str | None, delay: int, held: int | None) -> bool | None:
    seconds = {"response_seconds": delay, "hold_seconds": held}
    inputs = {name: plain(Decimal(time) / SECOND) for name, time in seconds.items() if time is not None}
    try:
        answer = rulebook.consult("stock-option-timing", inputs | {"underlying_moved": moved})
    except BadInput:  # what cannot be read is not known
        return _is_timely(rulebook, None, delay, held) if moved else None
    if answer.status in ("conflict", "not-covered"):
        rulebook.warnings[answer.summary] = None
    return bool(answer.value) if answer.status == "answered" else None


def unplaced(engine: Engine, measured: Collection[str]) -> Counter[str]:
    """How many quotes the measures could not use, by cause. `measured` are the classes that have monthly rates."""
    causes = {"timeless": "entered IS NULL"}
    if measured:
        causes = {
            "unnamed": "class IS NULL OR series IS NULL OR entered IS NULL",
            "endless": "entered IS NOT NULL AND ended IS NULL",
            "dutiless": f"class NOT IN ({', '.join(map(literal, measured))})",
        }
    [counts] = engine.run(f"SELECT {', '.join(f'count(*) FILTER ({test})' for test in causes.values())} FROM quotes")
    [(outside,)] = engine.run(
        f"SELECT count(*) FROM quotes q ANTI JOIN windows w ON {_OVERLAP} "
        f"WHERE entered IS NOT NULL AND phase IS DISTINCT FROM {IN_GRACE}"
    )
    return +Counter(dict(zip(causes, counts, strict=True)) | {"outside": outside})
