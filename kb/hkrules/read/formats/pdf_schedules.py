"""Tables with no rules that run over pages. Their heading comes again on each page, and shows their columns."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import groupby, pairwise, takewhile

from hkrules.read.formats.pdf_layout import (
    SCHEDULE,
    Cell,
    Line,
    Measure,
    Page,
    Row,
    blank,
    is_margin_number,
    level,
    merge_level,
    words_in,
)
from hkrules.read.formats.pdf_unruled import clearest
from hkrules.read.formats.typography import is_label

_LEAST_COLUMNS = 3
_NEXT_LINE = 1.45
"""In type sizes: the most from one line of a paragraph to the next."""


@dataclass(slots=True)
class _Part:
    """What one page has of a table."""

    page: Page
    heading: list[Line]
    body: list[Line]


def take_schedules(pages: list[Page]) -> None:
    tables: list[list[_Part]] = []
    for (before, above), (page, lines) in pairwise((page, merge_level(page.lines)) for page in pages):
        start, length = _repeated(above, lines)
        if not _names_columns(lines[:length]):
            continue
        last = tables[-1][-1] if tables and tables[-1][-1].page is before else None
        if last and start == 0:
            length = min(length, len(last.heading))
        else:
            if last:
                last.body = above[len(last.heading) : start]
            tables.append([_Part(before, above[start : start + length], above[start + length :])])
        tables[-1].append(_Part(page, lines[:length], lines[length:]))
    for parts in tables:
        _take(parts)


def _repeated(above: list[Line], lines: list[Line]) -> tuple[int, int]:
    """Where the lines that start a page also stand on the page before, and how many they are."""
    starts = [index for index, line in enumerate(above) if lines and line.text == lines[0].text]
    if not starts:
        return 0, 0
    pairs = zip(above[starts[-1] :], lines, strict=False)
    length = sum(1 for _ in takewhile(lambda pair: pair[0].text == pair[1].text, pairs))
    # The first lines of two rows may be alike too, so the heading ends at a gap if it has one after it.
    gaps = [n for n, pair in enumerate(pairwise(lines[: length + 1]), 1) if not _follows(*pair)]
    return starts[-1], gaps[-1] if gaps else length


def _names_columns(heading: list[Line]) -> bool:
    """Numbered headings come again too, after a list of contents."""
    named = any(sum(not is_margin_number(piece.text) for piece in line.split_at_gaps()) > 1 for line in heading)
    return named and len(_heading_cells(heading)) >= _LEAST_COLUMNS


def _follows(line: Line, after: Line) -> bool:
    return after.baseline - line.baseline < _NEXT_LINE * line.size


def _pieces(lines: list[Line]) -> list[Line]:
    return [piece for line in lines for piece in line.split_at_gaps()]


def _heading_cells(heading: list[Line]) -> list[Measure]:
    """Where each column's heading stands. A heading over several columns is left out."""

    def spans(piece: Line) -> bool:
        return any(
            sum(p.left < piece.right and piece.left < p.right for p in line.split_at_gaps()) > 1 for line in heading
        )

    cells: list[Measure] = []
    for piece in sorted(_pieces(heading), key=lambda piece: piece.left):
        if not spans(piece):
            last = cells.pop() if cells and piece.left <= cells[-1].right else Measure(piece.left, piece.right)
            cells.append(Measure(last.left, max(last.right, piece.right)))
    return cells


def _take(parts: list[_Part]) -> None:
    first = parts[0]
    shifts = [part.heading[0].left - first.heading[0].left for part in parts]
    # What follows the table on its last page says nothing of its columns.
    known = [line for part, shift in zip(parts[:-1], shifts, strict=False) if abs(shift) < 1 for line in part.body]
    gutters = _gutters(_heading_cells(first.heading), known, first.heading)
    split = [_by_column(line, gutters) for line in known]
    if split.count(None) > len(split) / 3 or (len(split) > 5 and all(len(columns or ()) < 2 for columns in split)):
        return  # prose, under a running head of several parts
    spans = list(pairwise([0, *gutters, first.page.width]))
    last: list[list[Line]] = []
    for part, shift in zip(parts, shifts, strict=True):
        own = [gutter + shift for gutter in gutters]
        body = _until_prose(part.body, own) if part is parts[-1] else part.body
        rows = [_heading_row(part.heading, own), *_rows(body, own)]
        for index, columns in enumerate(rows):
            cells = [
                Cell([Line(line.words, line.page) for line in lines], *span)
                for lines, span in zip(columns, spans, strict=True)
            ]
            top = min(line.baseline for lines in columns for line in lines)
            part.page.placed.append(Row(cells, part.page.number, top, SCHEDULE, index == 1 and _is_rest(columns, last)))
        last = rows[-1] if body else last
    for part in parts:
        part.page.remove(words_in(line for row in part.page.rows for line in row.lines))


def _heading_row(heading: list[Line], gutters: list[float]) -> list[list[Line]]:
    row: list[list[Line]] = [[] for _ in range(len(gutters) + 1)]
    for piece in _pieces(heading):
        row[bisect_right(gutters, min(piece.left + 2 * piece.size, (piece.left + piece.right) / 2))].append(piece)
    return row


def _gutters(cells: list[Measure], body: list[Line], heading: list[Line]) -> list[float]:
    """One between each two headings, and any more that the figures under one heading leave."""
    pieces = _pieces(body + heading)
    gutters = [clearest(pieces, *pair) for pair in pairwise((cell.left + cell.right) / 2 for cell in cells)]
    for start, end in pairwise([*gutters, float("inf")]):
        gaps = [
            (one.right, other.left)
            for line in body
            for one, other in pairwise(line.split_at_gaps())
            if start < one.left and other.left < end and _is_figure(one) and other.text[0].isdigit()
        ]
        if gaps and (left := max(gap[0] for gap in gaps)) < (right := min(gap[1] for gap in gaps)):
            gutters.append((left + right) / 2)
    return sorted(gutters)


def _by_column(line: Line, gutters: list[float]) -> dict[int, Line] | None:
    """The line's words in each column; None when they run across a gutter."""
    parts = groupby(line.words, key=lambda word: bisect_right(gutters, (word.left + word.right) / 2))
    columns = {column: Line(list(words), line.page) for column, words in parts}
    touching = any(blank(one.words[-1], other.words[0]) < 0.35 * line.size for one, other in pairwise(columns.values()))
    return None if touching else columns


def _until_prose(lines: list[Line], gutters: list[float]) -> list[Line]:
    """A table ends at the first line across its columns that no row of several cells follows closely."""
    split = [_by_column(line, gutters) for line in lines]
    for index, columns in enumerate(split):
        if columns is None and not any(len(later or ()) >= _LEAST_COLUMNS for later in split[index + 1 : index + 3]):
            while index and list(split[index - 1] or ()) == [0]:
                index -= 1
            return lines[:index]
    return lines


def _rows(lines: list[Line], gutters: list[float]) -> list[list[list[Line]]]:
    """Each as the lines of its cells. A row goes on for as long as a paragraph in any of its cells does."""
    rows: list[list[list[Line]]] = []
    for line in lines:
        columns = _by_column(line, gutters) or {bisect_right(gutters, line.left): line}
        if not (rows and _belongs(columns, rows[-1])):
            rows.append([[] for _ in range(len(gutters) + 1)])
        for column, piece in columns.items():
            rows[-1][column].append(piece)
    return rows


def _opens_item(line: Line) -> bool:
    return (
        is_label(line.words[0].text)
        and len(line.words) > 1
        and line.words[1].left - line.words[0].right > 0.4 * line.size
    )


def _belongs(columns: dict[int, Line], row: list[list[Line]]) -> bool:
    """Whether a line, given as its words in each column, is more of this row."""
    first = min(columns)
    piece, above = columns[first], row[first]
    if (first == 0 and is_margin_number(piece.text)) or _has_second_figure(row, columns):
        return False
    if not above:
        return not any(row[column] for column in columns) and any(
            cell and _follows(cell[-1], piece) for cell in row[:first]
        )
    # A figure that is level with the last of several lines closes their row.
    closed = len(above) > 1 and any(
        cell and _is_figure(cell[0]) and level(cell[0], above[-1]) for cell in row[first + 1 :]
    )
    if _follows(above[-1], piece) and not _opens_item(piece) and not closed:
        alike = first == 0 and 1 < len(columns) == sum(map(len, row))
        return not alike or piece.text[0].islower()
    # Only a later cell has several paragraphs. In the first cell of words, each starts a row.
    return first > 1 or (first == 1 and any(len(line.text) > 5 for line in row[0]))


def _has_second_figure(row: list[list[Line]], columns: dict[int, Line]) -> bool:
    return any(row[n] and _is_figure(row[n][-1]) and _is_figure(line) for n, line in columns.items())


def _is_figure(line: Line) -> bool:
    return not any(character.isalpha() for character in line.text) and line.text[-1] in "0123456789%"


def _is_rest(row: list[list[Line]], last: list[list[Line]]) -> bool:
    """The top row of a page goes on with a sentence of the last row, or has words only in later cells."""
    tops = {column: lines[0] for column, lines in enumerate(row) if lines}
    if not last or _has_second_figure(last, tops):
        return False
    if 0 in tops:
        return all(line.text[0].islower() for line in tops.values())
    return min(tops) > 1 or tops[1].text[0].islower()
