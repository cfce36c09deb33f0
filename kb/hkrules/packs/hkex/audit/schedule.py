"""The files beside the log: sessions, requests, assigned series, Unusual Market Conditions and earlier rates.

They set the totals that a rate is a share of. A row left out would flatter the rate, so a bad one stops the audit.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from hkrules.audit.headers import Names
from hkrules.audit.input_table import Table, open_table
from hkrules.audit.moments import Clock
from hkrules.audit.scratch_database import Engine
from hkrules.errors import BadInput, UnreadableFile
from hkrules.evaluate import TOPICS, calendar
from hkrules.evaluate.inputs import Input
from hkrules.messages.bilingual import Text
from hkrules.model import Lang
from hkrules.packs.hkex.audit.log import LONGEST_NIGHT, read_decimal_commas

COLUMNS = {
    "sessions": ("date", "open", "close", "class", "tightest_spread_at"),
    "requests": ("time", "class", "series", "cycle", "date"),
    "assigned": ("class", "series", "cycle", "month", "from", "to", "kind", "mini"),
    "unusual": ("start", "end", "class", "date"),
    "history": ("class", "month", "mode", "rate", "cycle"),
}
_REQUIRED = {"sessions": 3, "requests": 3, "assigned": 2, "unusual": 2, "history": 4}
"""How many of each file's `COLUMNS`, from the first, it must have."""

NOON, _MIDNIGHT = 12 * 3600, 24 * 3600
"""In seconds, as a session's times are."""
_DAYS, _MOMENTS = ("date", "from", "to"), ("time", "start", "end")
_UNNAMED = Text("", "")
_INPUTS = {
    **{name: Input(name, "time", _UNNAMED) for name in ("open", "close", "tightest_spread_at")},
    "month": Input("month", "month", _UNNAMED),
    "rate": Input("rate", "numbers", _UNNAMED, percent=True),
    "mode": TOPICS["stock-option-standing"].inputs["mode"],
    "cycle": TOPICS["stock-option-series"].inputs["cycle"],
    **{name: TOPICS["index-assignment"].inputs[name] for name in ("kind", "mini")},
}


class Session(NamedTuple):
    option_class: str
    """Empty for every class that has no sessions of its own that day."""
    day: date
    open: Decimal
    close: Decimal
    """More than a day's seconds, for a session that runs past midnight."""
    tightest_spread_at: Decimal | None


class Assignment(NamedTuple):
    option_class: str
    cycle: str
    series: str
    first: date
    last: date
    kind: str | None
    mini: bool | None


class Period(NamedTuple):
    option_class: str
    start: int
    end: int


Permit = tuple[str, str, str]
"""A class, an expiry cycle (or none) and a mode."""


class Schedule:
    """The requests, which may be many, stay in DuckDB as the table `requests`."""

    def __init__(
        self,
        engine: Engine,
        files: Mapping[str, list[Path]],
        mapping: Mapping[str, str],
        clock: Clock,
        lang: Lang,
        encoding: str | None,
    ) -> None:
        self._engine, self._clock = engine, clock
        self.tables = {
            kind: [open_table(engine, path, Names(COLUMNS[kind], mapping), lang, encoding) for path in paths]
            for kind, paths in files.items()
        }
        self.sessions = list(self._rows("sessions", _session))
        if not self.sessions:
            raise UnreadableFile(f"{files['sessions'][0]} lists no sessions")
        self.assignments = list(self._rows("assigned", _assignment))
        self.unusual = list(self._rows("unusual", _period))
        self.history: dict[tuple[Permit, int], Decimal] = {}
        for key, rate in self._rows("history", _earlier_rate):
            if self.history.setdefault(key, rate) != rate:
                month = f"{calendar.first_day(key[1]):%Y-%m}"
                raise UnreadableFile(f"{files['history'][0]} gives two rates for {key[0][0][:60]!r} in {month}")
        columns = {"id": "BIGINT", "class": "VARCHAR", "cycle": "VARCHAR", "series": "VARCHAR", "asked": "BIGINT"}
        requests = self._rows("requests", lambda row: (row["class"], row["cycle"] or "", row["series"], row["time"]))
        engine.load("requests", columns, ((number, *request) for number, request in enumerate(requests)))

    def _rows(self, kind: str, make: Callable[[dict[str, Any]], Any]) -> Iterator[Any]:
        for table in self.tables.get(kind, []):
            yield from self._rows_of(table, kind, make)

    def _rows_of(self, table: Table, kind: str, make: Callable[[dict[str, Any]], Any]) -> Iterator[Any]:
        names, required = COLUMNS[kind], COLUMNS[kind][: _REQUIRED[kind]]
        table.require(*required)
        read_decimal_commas(self._engine, table, ["rate"])
        cells = ", ".join([*map(table.text, names), *self._read(table, names)])
        for number, (malformed, *row) in enumerate(
            self._engine.stream(f"SELECT malformed, {cells} FROM {table.relation}"), 1
        ):
            if malformed:
                raise UnreadableFile(f"{table.path}: {malformed}")
            try:
                parts = zip(names, row, row[len(names) :], strict=False)
                yield make({name: _value(name, text, read, name in required) for name, text, read in parts})
            except BadInput as error:
                raise UnreadableFile(f"{table.path}, row {number}: {error}") from None

    def _read(self, table: Table, names: tuple[str, ...]) -> Iterator[str]:
        order = self._clock.order_in(table, (name for name in names if name in _DAYS + _MOMENTS))
        for name in names:
            if name not in table.columns or name not in _DAYS + _MOMENTS:
                yield "NULL"
            elif name in _DAYS:
                yield self._clock.day(table.text(name), order)
            else:
                yield self._clock.moment(table.dated(name), order)


def _value(name: str, text: str | None, read: Any, required: bool) -> Any:
    if text is None:
        if required:
            raise BadInput(f"{name} is blank")
        return None
    if name in _DAYS + _MOMENTS:
        if read is None:
            example = "a date such as 2027-06-30" if name in _DAYS else "a time such as 2027-06-30 09:30:00"
            raise BadInput(f"{name} must be {example}, not {text[:60]!r}")
        return read
    if name in _INPUTS and _INPUTS[name].kind == "time":
        if re.fullmatch(r"24:00(:00)?", text):
            return Decimal(_MIDNIGHT)
        if re.fullmatch(r"0\.\d{3,}|0\.5", text):  # Excel's fraction of a day
            return round(Decimal(text) * _MIDNIGHT, 3)
    return _INPUTS[name].parse(text) if name in _INPUTS else text.upper()


def _session(row: dict[str, Any]) -> Session:
    day, opens, close = row["date"], row["open"], row["close"]
    if close <= opens:
        close += _MIDNIGHT
        if close - opens > LONGEST_NIGHT:
            raise BadInput("close must be later than open, or in the small hours for a night session")
    elif not opens and close < NOON / 2:  # the rest of a night session, listed under the next date
        day, opens, close = day - date.resolution, opens + _MIDNIGHT, close + _MIDNIGHT
    return Session(row["class"] or "", day, opens, close, row["tightest_spread_at"])


def _assignment(row: dict[str, Any]) -> Assignment:
    first, last = row["from"] or date.min, row["to"] or date.max
    if last < first:
        raise BadInput("to is before from")
    if row["month"]:
        month = calendar.month_number(row["month"])
        first = max(first, calendar.first_day(month))
        last = min(last, calendar.first_day(month + 1) - date.resolution)
    return Assignment(row["class"], row["cycle"] or "", row["series"], first, last, row["kind"], row["mini"])


def _period(row: dict[str, Any]) -> Period:
    if row["end"] < row["start"]:
        raise BadInput("end is before start")
    return Period(row["class"] or "", row["start"], row["end"])


def _earlier_rate(row: dict[str, Any]) -> tuple[tuple[Permit, int], Decimal]:
    if len(row["rate"]) > 1:
        raise BadInput("rate must be one number, such as 48.5")
    return ((row["class"], row["cycle"] or "", row["mode"]), calendar.month_number(row["month"])), row["rate"][0]
