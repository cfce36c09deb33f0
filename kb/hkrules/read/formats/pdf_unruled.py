"""Columns with no rules. Word processors draw a table cell by cell, so the order of drawing shows each cell's lines."""

from collections.abc import Iterable
from itertools import pairwise

from hkrules.read.formats.pdf_layout import Cell, Line, Row, is_margin_number, level, merge_level, words_in


def lines_and_rows(drawn: list[Line]) -> list[Line | Row]:
    rows: list[Row] = []
    for index, line in enumerate(drawn):
        pieces = _pieces(line, rows[-1] if rows else None)
        if len(pieces) > 1 and _is_justified(line, drawn[max(index - 3, 0) : index + 4]):
            pieces = [line]
            line.numbered = is_margin_number(line.split_at_gaps()[0].text)
        for piece in pieces:
            _place(piece, rows, alone=len(pieces) == 1)
    rows = _with_first_cells(rows)
    lines = merge_level([row.lines[0] for row in rows if len(row.cells) == 1])
    return [*lines, *(row for row in rows if len(row.cells) > 1)]


def clearest(pieces: Iterable[Line], start: float, end: float) -> float:
    """The middle of the first strip down the page, from `start` to `end`, that the fewest of these pieces cross."""
    steps = sorted(step for piece in pieces for step in ((piece.left, 1), (piece.right, -1)))
    strips, crossing = [], 0
    for (left, step), (right, _) in pairwise([(start, 0), *steps, (end, 0)]):
        crossing += step
        left, right = max(left, start), min(right, end)
        if right - left > 2:
            strips.append((crossing, (left + right) / 2))
    return min(strips, default=(0, (start + end) / 2))[1]


def mark_number(line: Line) -> None:
    """Notes whether a line is a number in the margin and its words."""
    *numbers, words = line.split_at_gaps()
    line.numbered = (
        bool(numbers) and all(is_margin_number(n.text) for n in numbers) and not is_margin_number(words.text)
    )


def _pieces(line: Line, above: Row | None) -> list[Line]:
    """A number in the margin and its words are one line, unless they stand in the columns of the row above."""
    pieces = line.split_at_gaps()
    mark_number(line)
    if line.numbered and above and len(above.cells) > 1:
        under = len(pieces) == len(above.cells) > 2 and all(map(_is_under, pieces, above.cells))
        line.numbered = not under and all(abs(cell.left - pieces[-1].left) >= 1 for cell in above.cells[1:])
    return [line] if line.numbered else pieces


def _is_under(piece: Line, cell: Cell) -> bool:
    return piece.left < cell.right and cell.left < piece.right


def _is_justified(line: Line, neighbours: list[Line]) -> bool:
    """Its wide gaps are stretched spaces: they are all alike, and it has the edges of an unbroken line near it."""
    pieces = line.split_at_gaps()
    pieces = pieces[is_margin_number(pieces[0].text) :]
    if len(pieces) < 2 or not any(map(str.isalpha, pieces[-1].text)):
        return False
    gaps = [other.left - one.right for one, other in pairwise(words_in(pieces))]
    spaces = [gap for gap in gaps if gap > 0.15 * line.size]
    # Some type two spaces after a full stop.
    if any(min(abs(space - min(spaces)), abs(space - 2 * min(spaces))) > 1.2 for space in spaces):
        return False
    return any(
        abs(other.right - line.right) < 0.8
        and abs(other.baseline - line.baseline) < 6 * line.size
        and abs((words := other.split_at_gaps()[-1]).left - pieces[0].left) < 1
        and len(words.words) > 3
        for other in neighbours
    )


def _place(piece: Line, rows: list[Row], alone: bool) -> None:
    """In a new cell of the last row; or, when it is alone on its line, in the last cell; or else in a new row."""
    cell = Cell([piece], piece.left, piece.right)
    if rows:
        row, last = rows[-1], rows[-1].cells[-1]
        bottom = max(line.baseline for line in row.lines)
        if piece.left > last.right and bottom - 20 * piece.size < piece.baseline < bottom + 0.7 * piece.size:
            row.cells.append(cell)
            return
        under = alone and 0 < piece.baseline - last.lines[-1].baseline < 1.9 * piece.size
        if len(row.cells) > 1 and under and row.cells[-2].right < piece.left and _in_line(last.lines[-1], piece):
            _add(last, piece, len(last.lines))
            return
    rows.append(Row([cell], piece.page, piece.baseline))


def _in_line(line: Line, under: Line) -> bool:
    """Set to the left (perhaps with a hanging indent), to the right or in the centre."""
    left, right = under.left - line.left, under.right - line.right
    return abs(left) < 3 * line.size or abs(right) < 1 or abs(left + right) < line.size


def _add(cell: Cell, line: Line, index: int) -> None:
    cell.lines.insert(index, line)
    cell.left, cell.right = min(cell.left, line.left), max(cell.right, line.right)


def _with_first_cells(rows: list[Row]) -> list[Row]:
    """The upper lines of a row's first cell were drawn before anything showed that they were in a table."""
    result: list[Row] = []
    for row in rows:
        if len(row.cells) > 1:
            for _ in range(_lines_above(row, result)):
                _add(row.cells[0], result.pop().lines[0], 0)
            if row.lines[0].numbered:
                row.cells[:1] = _number_and_words(row.cells[0])
            row.baseline = min(line.baseline for line in row.lines)
        result.append(row)
    return result


def _number_and_words(cell: Cell) -> list[Cell]:
    *numbers, words = cell.lines[0].split_at_gaps()
    return [
        *(Cell([number], number.left, number.right) for number in numbers),
        Cell([words, *cell.lines[1:]], words.left, cell.right),
    ]


def _lines_above(row: Row, before: list[Row]) -> int:
    """Cells hang from the top of their row, or are centred in it."""
    last, beside = row.cells[0].lines[0], row.cells[1]
    others = [line.baseline for cell in row.cells[1:] for line in cell.lines]
    count, below = 0, last
    for index, above in enumerate(reversed(before), 1):
        line = above.lines[0]
        if len(above.cells) > 1 or line.right > beside.left or not 0 < below.baseline - line.baseline < 1.9 * line.size:
            break
        centred = abs(line.baseline + last.baseline - min(others) - max(others)) < 0.2 * line.size
        if centred or line.baseline > min(others) or level(line, beside.lines[0]):
            count = index
        below = line
    return count
