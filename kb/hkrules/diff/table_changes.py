"""Two versions of a table, by row and by cell."""

from collections.abc import Iterator

from hkrules.diff.changes import Piece, RowChange, Status, ThresholdChange
from hkrules.diff.matching import Item, Match, match
from hkrules.diff.meaning_changes import threshold_changes
from hkrules.diff.word_changes import redline, wording
from hkrules.model.text import Cell, Clause, Row, Table

_NO_TABLE = Table([], [])
_NO_CELL = Cell("", (0, 0))


def table_changes(old: Clause | None, new: Clause | None) -> tuple[list[RowChange], list[ThresholdChange]]:
    before, after = (clause.table if clause and clause.table else _NO_TABLE for clause in (old, new))
    columns = _columns(before, after)
    rows = list(_spanning(before.spanner, after.spanner))
    rows.append(_row(RowChange("header", "same", []), _side_by_side(before.header, after.header, columns)))
    thresholds = []
    groups = ["", ""]
    for a, b, moved in _rows(before, after):
        one, other = Row([]) if a is None else before.rows[a], Row([]) if b is None else after.rows[b]
        over = (one.group, other.group) if None not in (a, b) else _kept(one, other, before, after)
        texts = [cell.text if cell else "" for cell in over]
        if any(text and text != last for text, last in zip(texts, groups, strict=True)):
            rows += _spanning(*over)
        groups = [text or last for text, last in zip(texts, groups, strict=True)]
        cells = _side_by_side(one.cells, other.cells, columns)
        rows.append(_row(RowChange("body", "same", [], moved), cells))
        name = (other.cells or one.cells)[0].text
        for (i, j, _), (was, is_now) in zip(columns, cells, strict=True):
            if None not in (a, b) and wording(was.text) != wording(is_now.text):
                heading = after.header[j] if j is not None else before.header[i or 0]
                thresholds += threshold_changes(old, new, was.span, is_now.span, f"{name} / {heading.text}")
    return rows, thresholds


def _kept(one: Row, other: Row, before: Table, after: Table) -> tuple[Cell | None, Cell | None]:
    """The heading over a row that was added or removed, on both sides if both tables have it."""
    group = one.group or other.group
    texts = [{wording(row.group.text) for row in table.rows if row.group} for table in (before, after)]
    if group and all(wording(group.text) in side for side in texts):
        return group, group
    return one.group, other.group


def _columns(before: Table, after: Table) -> list[Match]:
    if len(before.header) == len(after.header):
        headings = [[wording(cell.text) for cell in table.header] for table in (before, after)]
        if headings[0] == headings[1] or sorted(headings[0]) != sorted(headings[1]):
            return [Match(index, index) for index in range(len(after.header))]
    return match(*([Item([cell.text]) for cell in table.header] for table in (before, after)))


def _rows(before: Table, after: Table) -> list[Match]:
    def items(table: Table) -> list[Item]:
        groups = [row.group.text if row.group else "" for row in table.rows]
        return [
            Item([cell.text for cell in row.cells], wording(row.cells[0].text), home=wording(group))
            for row, group in zip(table.rows, groups, strict=True)
        ]

    return match(items(before), items(after))


def _side_by_side(old: list[Cell], new: list[Cell], columns: list[Match]) -> list[tuple[Cell, Cell]]:
    return [(_cell(old, a), _cell(new, b)) for a, b, _ in columns]


def _cell(cells: list[Cell], index: int | None) -> Cell:
    return cells[index] if cells and index is not None else _NO_CELL


def _spanning(old: Cell | None, new: Cell | None) -> Iterator[RowChange]:
    if old or new:
        yield _row(RowChange("spanning", "same", []), [(old or _NO_CELL, new or _NO_CELL)])


def _row(row: RowChange, cells: list[tuple[Cell, Cell]]) -> RowChange:
    row.cells = [redline(old.text, new.text) for old, new in cells]
    row.status = _status([piece for cell in row.cells for piece in cell])
    return row


def _status(pieces: list[Piece]) -> Status:
    ops = {piece.op for piece in pieces}
    return "added" if ops == {"insert"} else "removed" if ops == {"delete"} else "changed" if ops - {"same"} else "same"
