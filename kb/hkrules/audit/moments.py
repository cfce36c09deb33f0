"""Dates and times as logs spell them. A moment is whole microseconds since 1970 on Hong Kong's clock."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Literal

import duckdb

from hkrules.audit.input_table import Table
from hkrules.audit.scratch_database import Engine, literal
from hkrules.errors import BadInput, UnreadableFile

Order = Literal["dmy", "mdy"]

SECOND = 1_000_000
DAY = 86_400 * SECOND
HOME_ZONE = "Asia/Hong_Kong"
_AHEAD_OF_UTC = 8 * 3600 * SECOND
_EPOCH = date(1970, 1, 1)

_CLOCK = r"(?:[上下]午 ?)?\d{1,2}:\d\d.*"
_NUMERIC = r"^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d\d)(?:\D|$)"
_SERIAL = r"[3-7]\d{4}"
"""Excel's count of days, from 1982 to 2119."""
_SERIAL_EPOCH = "TIMESTAMP '1899-12-30'"
_NAMED = [
    layout.replace("M", month).replace("Y", year)
    for year in ("%y", "%Y")
    for month in ("%b", "%B")
    for layout in ("%d M Y", "M %d Y")
]


def midnight(day: date) -> int:
    return (day - _EPOCH).days * DAY


def micros(seconds: Decimal) -> int:
    return int(seconds * SECOND)


def day_of(moment: str) -> str:
    return f"make_timestamp({moment})::DATE"


class Clock:
    """`zone` is that of times which state none. `order` settles dates such as 03/04/2027."""

    def __init__(self, engine: Engine, zone: str | None, order: Order | None) -> None:
        self._engine, self._order, self._is_home = engine, order, zone in (None, HOME_ZONE)
        self._zone = zone or HOME_ZONE
        self._is_set = False
        if order not in (None, "dmy", "mdy"):
            raise BadInput(f"the order of a date is dmy or mdy, not {order!r}")
        if zone:
            self._set_zone()

    def _set_zone(self) -> None:
        """Put off until a time is read, as loading the zones takes longer than auditing a small file."""
        if not self._is_set:
            try:
                self._engine.run(f"SET TimeZone = {literal(self._zone)}")
            except duckdb.Error:
                raise BadInput(f"{self._zone!r} is not a time zone; give one such as UTC or Europe/London") from None
            self._is_set = True

    def order_in(self, table: Table, names: Iterable[str]) -> Order:
        """Whether the day or the month comes first. It is never guessed: some date in the file has to show it."""
        cells = [table.text(name) for name in names if name in table.columns]
        if self._order or not cells:
            return self._order or "dmy"
        every, numeric = f"SELECT unnest([{', '.join(cells)}]) AS cell", f"regexp_matches(cell, '{_NUMERIC}')"
        if not self._engine.run(f"FROM ({every} FROM {table.head(2048)}) WHERE {numeric} LIMIT 1"):
            return "dmy"
        first, second = (f"regexp_extract(cell, '{_NUMERIC}', {part})::INT" for part in (1, 2))
        [(day_first, month_first, example)] = self._engine.run(
            f"SELECT max({first}) > 12, max({second}) > 12, min(cell) FILTER ({first} <> {second}) "
            f"FROM ({every} FROM {table.relation}) WHERE {numeric}",
            "read",
        )
        if day_first == month_first and example:
            raise UnreadableFile(f"{table.path}: is the day or the month first in {example!r}? Give --dates dmy or mdy")
        return "mdy" if month_first else "dmy"

    def moment(self, cell: str, order: Order) -> str:
        """SQL for the moment that a text gives, or NULL. A date alone is no moment."""
        self._set_zone()
        fraction = f"regexp_extract({cell}, '(?:^{_SERIAL}| 0)(\\.\\d+)$', 1)"
        # Excel keeps a time as a fraction of a day, which is true only to the millisecond.
        passed = f"to_milliseconds(round(TRY_CAST('0' || {fraction} AS DOUBLE) * {DAY // 1000})::BIGINT)"
        day = _written_day(f"regexp_replace({cell}, ' 0\\.\\d+$', '')", order)
        serial = f"epoch_us(({day} + {passed})::TIMESTAMPTZ) + {_AHEAD_OF_UTC}"
        clock = f"regexp_extract({cell}, '{_CLOCK}')"
        stated = f"regexp_replace(regexp_replace(upper({clock}), ' ?HKT$', '+08'), ' ?(?:UTC|GMT)?([-+]\\d)', '\\1')"
        twelve = f"regexp_replace(replace(replace({clock}, '上午', 'AM'), '下午', 'PM'), '^(.M) ?(.*)', '\\2 \\1')"
        layouts = "['%I:%M:%S %p', '%I:%M:%S.%f %p', '%I:%M %p', '%I:%M:%S%p', '%I:%M%p']"
        time = f"coalesce(try_strptime({twelve}, {layouts})::TIME::VARCHAR, nullif({stated}, ''))"
        time = f"regexp_replace({time}, '^(\\d+:\\d\\d)([-+Z ]|$)', '\\1:00\\2')"
        general = f"epoch_us(TRY_CAST({_written_day(cell, order)} || ' ' || {time} AS TIMESTAMPTZ)) + {_AHEAD_OF_UTC}"
        iso = r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?"
        zoned = f"epoch_us(TRY_CAST({cell} AS TIMESTAMPTZ)) + {_AHEAD_OF_UTC}"
        plain = f"epoch_us(TRY_CAST({cell} AS TIMESTAMP))" if self._is_home else zoned
        return (
            f"CASE WHEN regexp_full_match({cell}, '{iso}') THEN {plain} "
            f"WHEN regexp_full_match({cell}, '{iso}(Z|[-+][\\d:]+)') THEN {zoned} "
            f"WHEN {fraction} <> '' THEN {serial} ELSE {general} END"
        )

    def day(self, cell: str, order: Order) -> str:
        """SQL for the date that a text gives, or NULL: as written, unless it comes with a time in another zone."""
        in_zone = f"regexp_matches({cell}, ':\\d\\d.*(Z|UTC|GMT|[-+]\\d)')"
        return f"CASE WHEN {in_zone} THEN {day_of(self.moment(cell, order))} ELSE {_written_day(cell, order)} END"


def _written_day(cell: str, order: Order) -> str:
    day = f"regexp_replace({cell}, '[-T, ]*{_CLOCK}', '')"
    parts = f"trim(regexp_replace({day}, '[-/.,年月日 ]+', ' ', 'g'))"
    numeric = "%d %m" if order == "dmy" else "%m %d"
    return (
        f"(CASE WHEN regexp_full_match({parts}, '\\d{{4}} \\d+ \\d+') THEN try_strptime({parts}, '%Y %m %d') "
        f"WHEN regexp_full_match({parts}, '(19|2\\d)\\d{{6}}') THEN try_strptime({parts}, '%Y%m%d') "
        f"WHEN regexp_full_match({day}, '{_SERIAL}(\\.\\d+)?') "
        f"THEN {_SERIAL_EPOCH} + to_days(TRY_CAST({day}[:5] AS INTEGER)) "
        f"WHEN regexp_matches({day}, '{_NUMERIC}') THEN try_strptime({parts}, ['{numeric} %y', '{numeric} %Y']) "
        f"ELSE try_strptime({parts}, {_NAMED}) END)::DATE"
    )
