"""The log of quotes: which topic it is for, and its columns in the form that the topic takes."""

import re
from collections.abc import Mapping

from hkrules.audit.input_table import Column, Table, is_time_of_day
from hkrules.audit.moments import DAY, SECOND, Clock, day_of
from hkrules.audit.numbers import FINE, dressed, folded
from hkrules.audit.scratch_database import Engine, literal
from hkrules.errors import BadInput, UnreadableFile
from hkrules.evaluate import TOPICS
from hkrules.evaluate.topic import Topic
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit.cases import INDEX, STOCK
from hkrules.packs.hkex.topics import expiries

COLUMNS = [
    *("bid", "ask", *TOPICS[STOCK].inputs, *TOPICS[INDEX].inputs),
    *("class", "series", "date", "time", "end_time", "hold_seconds"),
]

LONGEST_NIGHT = 14 * 3600
"""In seconds. An end that is before its start by the clock is on the next day only if it is then this near."""

_DATES = [day.name for day in expiries.DATES]
_SAMPLE = 2048
_SHARED_IN_PRACTICE = {"underlying_moved", "display_seconds"}
"""Inputs of the index topic that a log of stock options can have too, for the monthly measures."""
_ISO_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?")
_COMMA_ONLY = re.compile(r"\d,(\d{1,2}|\d{4,})$|^0,\d")
_POINT_ONLY = re.compile(r"\d\.(\d{1,2}|\d{4,})$|^0\.\d")

_COMMAS = Text("{}: numbers were read with a decimal comma, as in {}.", "{}：數字以逗號作小數點讀取，例如 {}。")
_NO_BIDS = Text(
    "{} has no bid column, so every row was judged as an offer alone. If it has one by another name, give --map.",
    "{} 沒有 bid 欄，故每列均按單邊賣盤判斷。如該欄另有名稱，請使用 --map。",
)
_REPLACED = Text(
    "The column minutes_after_open was not used: the sessions and each quote's time give it.",
    "未有採用 minutes_after_open 欄，而是按交易時段及每個報價的時間計算。",
)
_DERIVED = Text("{} was worked out from each quote's time.", "{} 是按每個報價的時間計算得出。")


def topic_of(parts: list[Table], table: Table, named: str | None) -> str:
    """The topic with more inputs of its own among the columns. `parts` are the files that make up `table`."""
    if named:
        if named not in (STOCK, INDEX):
            raise BadInput(f"the topic of an audit is {STOCK} or {INDEX}, not {named!r}")
        return named
    stock, index = (next((part for part in parts if _lead(part) * side > 0), None) for side in (1, -1))
    if stock and index:
        raise UnreadableFile(f"{stock.path} is for {STOCK} and {index.path} for {INDEX}; audit each kind by itself")
    lead = _lead(table)
    if not lead:
        raise UnreadableFile(
            f"{table.path}: its columns ({', '.join(table.columns)}) do not tell whether it is for {STOCK} or {INDEX}; "
            "give --topic, or your own names with --map NAME=HEADER"
        )
    return STOCK if lead > 0 else INDEX


def _lead(table: Table) -> int:
    """Above zero for stock options, and below it for index products."""
    stock, index = (TOPICS[name].inputs.keys() & table.columns.keys() for name in (STOCK, INDEX))
    return len(stock - index) - len(index - stock - _SHARED_IN_PRACTICE) or -len((index - stock) & _SHARED_IN_PRACTICE)


def add_constants(table: Table, values: Mapping[str, str]) -> None:
    """Inputs that are the same for every row, and so are not in the file."""
    for name, value in values.items():
        if table.has(name):
            raise BadInput(f"{table.path} has a column for {name}, so --set cannot give it too")
        table.fill(name, Column(literal(str(value))))
        table.underscores |= "_" in str(value)


def read_numbers(engine: Engine, part: Table) -> None:
    """Each file has its own way with decimals, so this comes before the files are joined."""
    inputs = TOPICS[STOCK].inputs | TOPICS[INDEX].inputs
    numbers = [name for name, declared in inputs.items() if declared.kind in ("number", "integer")]
    read_decimal_commas(engine, part, [*numbers, "hold_seconds"])


def prepare(engine: Engine, table: Table, topic: Topic, clock: Clock) -> None:
    """Respell the columns of dates, unless those at the top of every file are as `evaluate` takes them."""
    if topic.name == STOCK and "bid" not in table.columns:
        table.notes.append(_NO_BIDS(table.path.name))
    for name in _DATES:
        if not all(map(_ISO_DATE.fullmatch, _sample(engine, table, [name]))):
            day = clock.day(table.text(name), clock.order_in(table, _DATES))
            table.add(name, f"coalesce(({day})::VARCHAR, {table.text(name)})")


def read_decimal_commas(engine: Engine, table: Table, names: list[str]) -> None:
    """Only where some number can be read no other way, and none can only have a decimal point."""
    cells = _sample(engine, table, names) if table.delimiter not in ("", ",") else []
    example = next(filter(_COMMA_ONLY.search, cells), None)
    if example and not any(map(_POINT_ONLY.search, cells)):
        table.notes.append(_COMMAS(table.path.name, example))
        for name in filter(table.columns.__contains__, names):
            cell = table.text(name)
            swapped = f"replace(replace({cell}, '.', ''), ',', '.')"
            grouped = r"\D*([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d+)?\D*"
            table.columns[name] = Column(
                f"CASE WHEN regexp_full_match({cell}, '{grouped}') THEN {swapped} ELSE {cell} END"
            )


def _sample(engine: Engine, table: Table, names: list[str]) -> list[str]:
    if not (cells := [table.text(name) for name in names if name in table.columns]):
        return []
    return [cell for row in engine.run(f"SELECT {', '.join(cells)} FROM {table.head(_SAMPLE)}") for cell in row if cell]


def add_times(table: Table, clock: Clock) -> None:
    """Add the moments `entered` and `ended`. Either is NULL where the row does not tell it."""
    order = clock.order_in(table, ["time", "end_time", "date"])
    table.add("entered", clock.moment(table.dated("time"), order), "BIGINT")
    ended = "NULL"
    if "end_time" in table.columns:
        table.add("ended", clock.moment(table.dated("end_time"), order), "BIGINT")
        start, end = (table.columns[name].sql for name in ("entered", "ended"))
        overnight = f"{end} + {DAY} - {start} <= {LONGEST_NIGHT * SECOND} AND {is_time_of_day(table.text('end_time'))}"
        ended = f"CASE WHEN {overnight} THEN {end} + {DAY} ELSE {end} END"
    for name in ("hold_seconds", "display_seconds"):
        if name in table.columns:
            table.add("seconds", folded(table.text(name)))
            table.add("seconds", dressed(table.columns["seconds"].sql, FINE), FINE.type)
            seconds = table.columns["seconds"].sql
            lasted = f"CASE WHEN {seconds} >= 0 THEN floor({seconds} * 1000000)::BIGINT END"
            ended = f"coalesce({ended}, {table.columns['entered'].sql} + {lasted})"
    table.add("ended", ended, "BIGINT")
    start, end = (table.columns[name].sql for name in ("entered", "ended"))
    table.columns["ended"] = Column(f"CASE WHEN {end} >= {start} THEN {end} END", "BIGINT")


def wanted_from_times(table: Table, topic: Topic, has_sessions: bool, is_dated: bool) -> list[str]:
    """The inputs that the log's times give, and that it lacks. The sessions outrank its own minutes after the open.

    `is_dated` says that some rule has dates of effect, so that the day of each row matters.
    """
    given = table.columns
    possible = {
        "trade_date": ("expiry_date" in given or is_dated) and not table.has("trade_date"),
        "display_seconds": ("end_time" in given or "hold_seconds" in given) and not table.has("display_seconds"),
        "minutes_after_open": has_sessions,
    }
    return [name for name, can in possible.items() if can and "time" in given and name in topic.inputs]


def derive(table: Table, names: list[str]) -> None:
    """After `add_times`, and after the timetable's columns if there are sessions."""
    entered, ended = (table.columns[name].sql for name in ("entered", "ended"))
    table.notes += [_DERIVED(name) for name in names]
    if "trade_date" in names:
        moment = f"{table.columns['day'].sql} * {DAY}" if "day" in table.columns else entered
        table.fill("trade_date", Column(day_of(moment), "DATE"))
    if "display_seconds" in names:
        table.fill("display_seconds", _millionths(f"{ended} - {entered}"))
    if "minutes_after_open" in names:
        table.notes += [_REPLACED] * ("minutes_after_open" in table.columns)
        since = table.columns["since_open"].sql
        table.columns["minutes_after_open"] = _millionths(f"CASE WHEN {since} >= 0 THEN {since} // 60 END")


def _millionths(count: str) -> Column:
    return Column(f"(({count})::DECIMAL(19, 0) * 0.000001)::DECIMAL(18, 6)", "DECIMAL(18,6)")
