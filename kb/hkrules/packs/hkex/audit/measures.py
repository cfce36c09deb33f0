"""The sums behind the monthly rates: requests answered, and time quoted.

Each is worked out twice. `sure` counts the quotes that passed; `possible` adds those that could not be judged.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from math import ceil

from hkrules.audit.moments import DAY, SECOND
from hkrules.audit.scratch_database import Engine, Row
from hkrules.errors import BadInput
from hkrules.model.rules import plain
from hkrules.packs.hkex.audit.hours import Window
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.row_verdicts import judged_rows
from hkrules.packs.hkex.audit.rulebook import Rulebook

_SURE = "verdict IN ('pass', 'exempt')"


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
    entered, ended = (table.columns[name].sql for name in ("entered", "ended"))
    judge.engine.run(
        f"CREATE TABLE quotes AS SELECT upper({table.text('class')}) AS class, "
        f"upper({table.text('series')}) AS series, "
        f"{entered} AS entered, {ended} AS ended, {entered} // {DAY} AS day, verdict, "
        f"{table.text('underlying_moved')} AS moved FROM {judged_rows(judge)}",
        "months",
    )


def load_windows(engine: Engine, windows: Iterable[Window]) -> None:
    columns = {"class": "VARCHAR", "day": "BIGINT", "opens": "BIGINT", "closes": "BIGINT", "unusual": "BOOLEAN"}
    engine.load("windows", columns, windows)


def quote_counts(engine: Engine) -> list[Row]:
    """By class and day: the quotes, the breaches, the unjudged, and the breaches in Unusual Market Conditions."""
    return engine.run("""
        SELECT q.class, q.day, count(*), count(*) FILTER (verdict = 'breach'), count(*) FILTER (verdict = 'unjudged'),
               count(*) FILTER (verdict = 'breach' AND unusual)
        FROM quotes q LEFT JOIN (FROM windows WHERE unusual) w
            ON q.class = w.class AND q.day = w.day AND entered >= opens AND entered < closes
        WHERE q.day IS NOT NULL GROUP BY ALL ORDER BY q.day""")


def time_quoted(engine: Engine) -> dict[tuple[str, str, int, bool], Tally]:
    """Microseconds by class, series, day and whether conditions were unusual. No quote outlasts its day."""
    found: dict[tuple[str, str, int, bool], Tally] = defaultdict(Tally)
    sure, possible = f"{_SURE} AND ended IS NOT NULL", "verdict <> 'breach'"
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
            FROM (SELECT class, series, day, entered, coalesce(ended, (day + 1) * {DAY}) AS finish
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
        engine.run("CREATE TABLE answers AS SELECT id, false AS sure FROM requests")
    rows = engine.run(f"""
        SELECT r.class, cycle, asked // {DAY}, unusual, count(*) FILTER (sure), count(sure), count(*)
        FROM requests r LEFT JOIN answers USING (id)
        LEFT JOIN windows w ON r.class = w.class AND asked // {DAY} = w.day AND asked >= opens AND asked < closes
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
        SELECT id, {_SURE} AS passed, entered - asked AS delay, ended - entered AS held, moved,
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


def unplaced(engine: Engine) -> Counter[str]:
    """How many quotes the measures could not use, by cause."""
    causes = {
        "unnamed": "class IS NULL OR series IS NULL OR entered IS NULL",
        "endless": "entered IS NOT NULL AND ended IS NULL",
        "dayless": "day NOT IN (SELECT day FROM windows)",
        "dutiless": "class NOT IN (SELECT class FROM windows)",
    }
    [counts] = engine.run(f"SELECT {', '.join(f'count(*) FILTER ({test})' for test in causes.values())} FROM quotes")
    return +Counter(dict(zip(causes, counts, strict=True)))
