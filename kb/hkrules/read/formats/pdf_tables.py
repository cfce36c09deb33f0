"""Rows into tables: which rows belong together, their columns, and what a page break did to them."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from hkrules.read.formats.pdf_columns import parallel_blocks
from hkrules.read.formats.pdf_layout import PARALLEL, SCHEDULE, Cell, Line, Measure, Row, merge_level
from hkrules.read.formats.pdf_paragraphs import group_lines
from hkrules.read.formats.pdf_unruled import mark_number
from hkrules.read.formats.pdf_wrapping import Habits, is_full
from hkrules.read.formats.rich_text import Block, Box, Grid, Paragraph, removal

_SNAP = 4.0
_Cells = dict[int, Cell]
"""A row's cells by column."""


def gather_tables(items: list[Line | Row]) -> list[Line | list[Row]]:
    """Rows that follow each other are a table, across pages too. A lone unruled row is only a line with a gap."""
    result: list[Line | list[Row]] = []
    table: list[Row] = []
    for index, item in enumerate(items):
        if isinstance(item, Line) and table and _is_inside(item, table, items[index + 1 : index + 4]):
            if _wraps(table[-1], item):
                table[-1].cells[0].lines.append(item)
                continue
            item = Row([Cell([item], item.left, item.right)], item.page, item.baseline)
        if table and not (isinstance(item, Row) and _continues(table, item)):
            result += _closed(table)
            table = []
        if isinstance(item, Row):
            table.append(item)
        else:
            result.append(item)
    return [*result, *_closed(table)]


def _wraps(row: Row, line: Line) -> bool:
    """The row is a lone cell, such as the rest of one from the page before, and this is its next line."""
    above = row.lines[-1]
    close = above.page == line.page and line.baseline - above.baseline < 1.7 * line.size
    return len(row.cells) == 1 and close and abs(above.left - line.left) < 1 and not line.text[0].isupper()


def _closed(table: list[Row]) -> Iterator[Line | list[Row]]:
    if sum(len(row.cells) > 1 for row in table) > 1 or (table and table[0].frame is not None):
        yield table
        return
    for row in table:
        if all(len(cell.lines) == 1 for cell in row.cells):
            yield from merge_level(row.lines)
        else:
            yield [row]


def _continues(table: list[Row], row: Row) -> bool:
    last = table[-1]
    if last.frame is None or row.frame is None:
        return last.frame == row.frame and _is_near(last, row)
    if last.page == row.page or PARALLEL in (last.frame, row.frame):
        return last.frame == row.frame
    edges = {cell.left for above in table[-20:] for cell in above.cells}
    return all(any(abs(cell.left - edge) < _SNAP for edge in edges) for cell in row.cells)


def _is_near(row: Row, item: Line | Row, lines: float = 3.5) -> bool:
    bottom = max(row.lines, key=lambda line: line.baseline)
    return item.page != row.page or item.baseline - bottom.baseline < lines * bottom.size


def _is_inside(line: Line, table: list[Row], following: list[Line | Row]) -> bool:
    """In an unruled table: the wrapped end of a cell, or a heading between rows that leads in to no new table."""
    if table[-1].frame is not None or not _is_near(table[-1], line):
        return False
    cells = [cell for row in table[-20:] for cell in row.cells]
    margin = min(cell.right for cell in cells)
    if not line.numbered and line.left > margin and any(_is_under(line, cell) for cell in cells):
        return True
    resumed = next((item for item in following if isinstance(item, Row)), None)
    if (
        resumed is None
        or resumed.frame is not None
        or line.numbered
        or line.text.endswith((":", "：", ".", "。", ":-"))
    ):
        return False
    close = resumed is following[0] or line.right < min((cell.left for cell in cells if cell.left > margin), default=0)
    return close and all(any(_overlap(cell, column) > 0 for column in cells) for cell in resumed.cells)


def _is_under(line: Line, cell: Cell) -> bool:
    return abs(line.left - cell.left) < 1 and line.right < cell.right + 8 * line.size


def _overlap(one: Cell, other: Cell) -> float:
    return min(one.right, other.right) - max(one.left, other.left)


def table_blocks(table: list[Row], habits: Habits) -> list[Block]:
    if table[0].frame == PARALLEL:
        return parallel_blocks(table, habits)
    placed = _ruled_columns(table) if table[0].frame is not None else _unruled_columns(table)
    rows: list[_Cells] = []
    repairs: list[Block] = []
    for page, run in groupby(zip(table, placed, strict=True), key=lambda pair: pair[0].page):
        pairs = list(run)
        fresh = [cells for _, cells in pairs]
        if rows:
            for header in rows:
                if not fresh or _words(fresh[0]) != _words(header):
                    break
                message = f"Left out a table heading that page {page} repeats"
                repairs.append(removal("page-furniture", message, " ".join(_words(fresh.pop(0)).values())))
            if fresh and (
                pairs[-len(fresh)][0].continues if table[0].frame == SCHEDULE else _is_split(rows, fresh[0], habits)
            ):
                for column, cell in fresh.pop(0).items():
                    rows[-1].setdefault(column, Cell([], cell.left, cell.right)).lines += cell.lines
                repairs.append(removal("split-table", f"Joined a table row that runs on to page {page}", ""))
        rows += fresh
    width = max(column for row in rows for column in row) + 1
    return [Grid([boxes for row in rows for boxes in _boxes(row, width, habits)]), *repairs]


def _ruled_columns(table: list[Row]) -> list[_Cells]:
    edges: list[float] = []
    for left in sorted(cell.left for row in table for cell in row.cells):
        if not edges or left > edges[-1] + _SNAP:
            edges.append(left)
    return [{bisect_right(edges, cell.left) - 1: _padded(cell) for cell in row.cells} for row in table]


def _padded(cell: Cell) -> Cell:
    padding = min(min((line.left for line in cell.lines), default=cell.left) - cell.left, 8)
    return Cell(cell.lines, cell.left + padding, cell.right - padding)


def _unruled_columns(table: list[Row]) -> list[_Cells]:
    """The fullest rows give the columns. A cell that spreads over several goes in the first."""
    _join_stretched(table)
    most = max(len(row.cells) for row in table)
    fullest = zip(*(row.cells for row in table if len(row.cells) == most), strict=True)
    columns = [Cell([], min(cell.left for cell in cells), max(cell.right for cell in cells)) for cells in fullest]
    rows = []
    for row in table:
        cells: _Cells = {}
        for index, cell in enumerate(row.cells):
            free = range(max(cells, default=-1) + 1, most - len(row.cells) + index + 1)
            nearest = max(free, key=lambda column: min(_overlap(cell, columns[column]), 1))
            cells[nearest] = Cell(cell.lines, cell.left, max(cell.right, columns[nearest].right))
        rows.append(cells)
    return rows


def _join_stretched(table: list[Row]) -> None:
    """The words of a justified line in a narrow column look like cells. The other rows show that they are not."""
    usual, count = Counter(len(row.cells) for row in table).most_common(1)[0]
    if usual < 2 or count < max(5, 0.7 * len(table)):
        return
    starts = [
        min(cell.left for cell in cells)
        for cells in zip(*(r.cells for r in table if len(r.cells) == usual), strict=True)
    ]
    for row in (row for row in table if len(row.cells) > usual):
        columns = [list(run) for _, run in groupby(row.cells, key=lambda cell: bisect_right(starts, cell.left + 1))]
        if all(len(cells) == 1 or all(map(_is_one_word, cells[:-1])) for cells in columns):
            row.cells = [
                Cell(merge_level([line for cell in cells for line in cell.lines]), cells[0].left, cells[-1].right)
                for cells in columns
            ]


def _is_one_word(cell: Cell) -> bool:
    first, *others = cell.lines[0].words
    return not others and first.text[0].isalpha()


def _words(row: _Cells) -> dict[int, str]:
    return {column: " ".join(line.text for line in cell.lines) for column, cell in row.items() if cell.lines}


def _is_split(rows: list[_Cells], rest: _Cells, habits: Habits) -> bool:
    """A row runs over the page when every cell that goes on was cut off at the end of a full line."""
    above = _words(rows[-2]) if len(rows) > 1 else {}
    last = _words(rows[-1])
    depth = max(line.baseline for cell in rows[-1].values() for line in cell.lines)
    telling = False
    for column, cell in rest.items():
        if not cell.lines:
            continue
        if column not in last:
            return False
        cut, after = rows[-1][column], cell.lines[0]
        line, measure = cut.lines[-1], Measure(cut.left, cut.right)
        if _words(rest).keys() == {column} != {min(last)} and line.text[-1] not in ".;:" and after.text[0].islower():
            return len(line.words) > 3 or is_full(line, after, measure)
        if line.baseline < depth - line.size or cell.right > cut.right + _SNAP or not is_full(line, after, measure):
            return False
        if habits.ends_without_space(line, measure) or last[column][-4:] == above.get(column, "")[-4:]:
            return False
        telling |= len(cut.lines) + len(cell.lines) > 2 or after.text[0].islower()
    return telling or _words(rest).keys() < last.keys()


def _boxes(row: _Cells, width: int, habits: Habits) -> list[list[Box]]:
    """Where only the columns are ruled, one drawn row holds many: its cells' paragraphs start level with each other."""
    for line in (line for cell in row.values() for line in cell.lines):
        mark_number(line)
    groups = {column: group_lines(cell.lines, habits, Measure(cell.left, cell.right)) for column, cell in row.items()}
    starts = [{(group[0].page, round(group[0].baseline)) for group in cell} for cell in groups.values() if cell]
    shared = sorted(set.intersection(*starts)) if len(starts) > 1 else []
    cuts = shared[1:] if len(shared) > 2 else []
    rows = [[Box() for _ in range(width)] for _ in range(len(cuts) + 1)]
    for column, cell in groups.items():
        for group in cell:
            boxes = rows[bisect_right(cuts, (group[0].page, round(group[0].baseline)))]
            boxes[column].blocks.append(Paragraph("".join(habits.pieces(group))))
    return rows
