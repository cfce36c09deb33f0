"""Where each quote stands in its trading day: SQL that looks up its class's open, start of obligations and close."""

from hkrules.audit.input_table import Column, Table
from hkrules.audit.moments import DAY
from hkrules.audit.scratch_database import literal
from hkrules.packs.hkex.audit.hours import Hours

IN_GRACE, OUTLASTED, OPEN_ENDED = 1, 2, 3
"""The phases of a quote entered before the obligations began: gone by then, still standing, or with no known end."""


class Timetable:
    """The look-ups are into lists and not joins, which would put the log's rows out of order."""

    def __init__(self, hours: Hours) -> None:
        self._classes = hours.classes
        self._days = {name: {day.number: day for day in hours.days(name)} for name in self._classes}
        self._numbers = sorted({number for own in self._days.values() for number in own})

    def class_of(self, name: str) -> str:
        """SQL for the class whose hours a class keeps: its own, or those of every class."""
        return f"CASE WHEN {name} IN ({', '.join(map(literal, self._classes))}) THEN {name} ELSE '' END"

    def day_of(self, moment: str, name: str) -> str:
        """SQL for a moment's trading day. A night session belongs to the day on which it opened."""
        day = f"({moment} // {DAY})"
        if not any(one.closes > (one.number + 1) * DAY for own in self._days.values() for one in own.values()):
            return day
        return f"CASE WHEN {moment} < {self._find('closes', name, f'{day} - 1')} THEN {day} - 1 ELSE {day} END"

    def add_to(self, table: Table) -> None:
        """Add `day`, `phase`, `judged_from` and `since_open` to a log that has `entered` and `ended`."""
        entered, ended = (table.columns[name].sql for name in ("entered", "ended"))
        table.add("hours_of", self.class_of(f"upper({table.text('class')})"))
        name = table.columns["hours_of"].sql
        table.add("day", self.day_of(entered, name), "BIGINT")
        for part in ("opens", "begins"):
            table.add(part, self._find(part, name, table.columns["day"].sql), "BIGINT")
        opens, begins = (table.columns[part].sql for part in ("opens", "begins"))
        table.add(
            "phase",
            f"CASE WHEN {entered} < {begins} AND {opens} < {begins} THEN CASE WHEN {ended} > {begins} THEN {OUTLASTED} "
            f"WHEN {ended} IS NULL THEN {OPEN_ENDED} WHEN {ended} > {opens} OR {entered} >= {opens} THEN {IN_GRACE} "
            "END END",
            "INTEGER",
        )
        start = f"CASE WHEN {table.columns['phase'].sql} IS NULL THEN {entered} ELSE {begins} END"
        table.columns["judged_from"] = Column(start, "BIGINT")
        table.columns["since_open"] = Column(f"({start} - {opens})", "BIGINT")

    def _find(self, part: str, name: str, day: str) -> str:
        days = (self._days[one].get(number) for one in self._classes for number in self._numbers)
        values = ",".join(str((one and getattr(one, part)) or "NULL") for one in days)
        row = f"list_position([{', '.join(map(literal, self._classes))}], {name}) - 1"
        return (
            f"('[{values}]'::BIGINT[])[({row}) * {len(self._numbers)} "
            f"+ list_position('{self._numbers}'::BIGINT[], {day})]"
        )
