"""Gaps and overlaps among the bands in a column of a table."""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from hkrules.lint import ranges
from hkrules.lint.defect import Place
from hkrules.model.finding import Finding, Severity
from hkrules.model.rules import Band, plain
from hkrules.model.text import Cell, Clause, Document, Row, Table

_COUNTED = re.compile(
    r"\b(?:number|no\.|contracts?|lots?|shares?|series|days?|persons?|people|employees?|passengers?|transactions?)\b"
    r"|數|数|[日天人張张]",
    re.IGNORECASE,
)
_MEASURED = re.compile(r"[A-Z]{3}|dollar|point|percent")
_MONEY = re.compile(r"[A-Z]{3}|dollar")
_CENT, _ONE = Decimal("0.01"), Decimal(1)

_OVERLAPS = ("Values that are in two bands", "同屬兩個區間的數值")
_GAPS = ("Values that are in no band", "不屬任何區間的數值")


class _Step(NamedTuple):
    """One band, and what the table gives for it."""

    cell: Cell
    band: Band
    gives: tuple[str, ...]


def band_defects(document: Document) -> Iterator[Finding]:
    for clause in document.clauses:
        seen = set()
        for heading, ladder in _ladders(clause.table) if clause.table else ():
            for finding in _Ladder(document, clause, heading, ladder).defects():
                # The same bands under each row heading are one defect.
                if finding.message not in seen:
                    seen.add(finding.message)
                    yield finding


def _ladders(table: Table) -> Iterator[tuple[str, list[_Step]]]:
    """Each run of bands that should share out one scale, with the heading of that scale."""
    for column, heading in enumerate(table.header):
        rows = [row for row in table.rows if row.cells[column].band]
        runs: defaultdict[tuple[str, ...], list[_Step]] = defaultdict(list)
        for row in rows:
            keys = (cell.text for cell in row.cells[:column])
            runs[row.group.text if row.group else "", row.cells[column].unit or "", *keys].append(_step(row, column))
        if column and len(runs) == len(rows):
            # Each row has a name of its own: "Tier 2" for a band of one scale, or a product with a limit of its own.
            steps = [_step(row, column) for row in rows]
            runs = defaultdict(list, {(): steps} if _climbs(steps) else {})
        yield from ((heading.text, run) for run in runs.values() if len(run) > 1)


def _step(row: Row, column: int) -> _Step:
    cell = row.cells[column]
    assert cell.band
    return _Step(cell, cell.band, tuple(other.text for other in row.cells if other is not cell))


def _climbs(steps: list[_Step]) -> bool:
    """Each band lies further along the scale than the one before, or each lies further back."""
    bands = [step.band for step in steps]
    return any(
        all(ranges.start(a) < ranges.start(b) and ranges.end(a) < ranges.end(b) for a, b in pairwise(order))
        for order in (bands, bands[::-1])
    )


class _Ladder:
    def __init__(self, document: Document, clause: Clause, heading: str, steps: list[_Step]) -> None:
        self.document, self.clause, self.steps = document, clause, steps
        self.unit = steps[0].cell.unit
        self.measured = bool(_MEASURED.fullmatch(self.unit))
        ends = [end for step in steps for end in step.band[:2] if end is not None]
        self.step: Decimal | None = None
        if all(end == end.to_integral_value() for end in ends) and not self.measured:
            self.step = _ONE if _COUNTED.search(f"{heading} {self.unit}") else None
        elif _MONEY.fullmatch(self.unit) and all(end * 100 == (end * 100).to_integral_value() for end in ends):
            self.step = _CENT

    def defects(self) -> Iterator[Finding]:
        # "Up to 5", "up to 10" is read as meaning the first that fits, and so is "over 10", "over 5".
        reach: _Step | None = None
        for step in sorted(self.steps, key=lambda step: (ranges.start(step.band), ranges.end(step.band))):
            if reach and not _is_cumulative(reach.band, step.band):
                yield from self._overlap(reach, step)
            if reach is None or ranges.end(step.band) >= ranges.end(reach.band):
                reach = step
        # A row whose band could not be read may fill what looks like a gap.
        for below, above, gap in ranges.gaps([step.band for step in self.steps]):
            if (value := ranges.sample(gap, self.step)) is not None and not self._has_unread_neighbour(below, above):
                lower, upper = (None if index is None else self.steps[index].cell for index in (below, above))
                yield from self._gap(lower, upper, gap, value)

    def _overlap(self, first: _Step, second: _Step) -> Iterator[Finding]:
        both = ranges.shared(first.band, second.band)
        if (value := ranges.sample(both)) is None:
            return
        shown, a, b = self._shown(value, second.cell), first.cell.text, second.cell.text
        agree = first.gives == second.gives
        severity: Severity = "note" if agree else "warning" if both.low == both.high else "error"
        why = (
            ("They give the same result.", "兩者的結果相同。")
            if agree
            else (
                "They give different results, and the table does not say which applies.",
                "兩者的結果不同，表中並無說明以何者為準。",
            )
        )
        message = (
            f"{shown} is in two bands, “{a}” and “{b}”. {why[0]}",
            f"{shown} 同屬「{a}」及「{b}」兩個區間。{why[1]}",
        )
        yield self._place(second.cell).defect("band-overlap", severity, message, _OVERLAPS, self._example(value))

    def _gap(self, below: Cell | None, above: Cell | None, gap: Band, value: Decimal) -> Iterator[Finding]:
        cell = above or below
        assert cell
        shown = self._shown(value, cell)
        severity: Severity = "warning"
        if below and above:
            where = (
                f"it falls between “{below.text}” and “{above.text}”",
                f"它介乎「{below.text}」與「{above.text}」之間",
            )
            # Nothing says whether a bare number can have a fraction.
            severity = "warning" if self.measured or value == value.to_integral_value() else "note"
        elif below:
            where = f"the table ends at “{below.text}”", f"此表止於「{below.text}」"
            if self.unit == "percent" and value > 100:
                return
        else:
            where, severity = (f"the table begins at “{cell.text}”", f"此表始於「{cell.text}」"), "note"
            if gap.high is None or gap.high <= 1:
                return
        message = (
            f"{shown} is in no band: {where[0]}, so it gives no answer there.",
            f"{shown} 不屬任何區間：{where[1]}，故表中沒有答案。",
        )
        yield self._place(cell).defect("band-gap", severity, message, _GAPS, self._example(value))

    def _has_unread_neighbour(self, below: int | None, above: int | None) -> bool:
        """Whether a cell that is not a band stands where the missing band would, in the same column."""
        assert self.clause.table
        near = [self.steps[index].cell for index in (below, above) if index is not None]
        for column in zip(*(row.cells for row in self.clause.table.rows), strict=True):
            places = [index for index, cell in enumerate(column) if any(cell is own for own in near)]
            if len(places) == 2:
                return any(cell.text and not cell.band for cell in column[places[0] : places[1]])
            if places:
                return any(cell.text and not cell.band for cell in column[max(places[0] - 1, 0) : places[0] + 2])
        return False

    def _shown(self, value: Decimal, cell: Cell) -> str:
        """The value with the currency sign or the unit that the table writes."""
        number = f"{Decimal(plain(value)):,f}"
        if _MONEY.fullmatch(self.unit):
            sign = re.search(r"(?:[A-Z]{0,3}\$|[£€¥]|[A-Z]{3} ?)(?=\d)", cell.text)
            return f"{sign[0] if sign else self.unit + ' '}{number}"
        if self.unit == "percent":
            return f"{number}%"
        if self.document.lang == "zh" or not self.unit:
            return number
        return f"{number} {self.unit.replace('-', ' ')}{'s' * (value != 1 and not self.unit.endswith('s'))}"

    def _example(self, value: Decimal) -> dict[str, str]:
        return {"value": plain(value), "unit": self.unit} if self.unit else {"value": plain(value)}

    def _place(self, cell: Cell) -> Place:
        return Place(self.document, self.clause, cell.span)


def _is_cumulative(first: Band, second: Band) -> bool:
    same_side = (first.low is None and second.low is None) or (first.high is None and second.high is None)
    return same_side and first != second
