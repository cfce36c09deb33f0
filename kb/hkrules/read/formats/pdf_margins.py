"""Numbered paragraphs with references or side headings in the margin. Ruled or not, they are no table."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from hkrules.read.formats.pdf_layout import (
    MARGIN,
    PARALLEL,
    Cell,
    Line,
    Measure,
    Note,
    Page,
    Row,
    drawn_lines,
    is_margin_number,
    merge_level,
    words_in,
)
from hkrules.read.formats.pdf_unruled import lines_and_rows
from hkrules.read.formats.typography import join_lines

_REFERENCE = re.compile(
    r"(?:^|[\s(\[])(?:(?:ss?|rr?|regs?|arts?|paras?|sch|cap|cl|ch|app|L\.N)\b\.? ?|§+ ?"
    r"|(?:section|rule|regulation|article|paragraph|schedule|part|chapter)s? )\d"
    r"|第 ?[\d一二三四五六七八九十百]+[^第]{0,12}[條条章部段]|附表 ?\d",
    re.I,
)
_NUMBERED = re.compile(r"[A-Z]{0,2}\d{1,3}[A-Z]{0,2}(?:(?:\.\d+[A-Z]?)+\.?|\.) (?![a-z\d%])|第.{1,8}?[條条] ")


@dataclass(slots=True, eq=False)
class _Provision:
    """A ruled row, as a paragraph."""

    body: Cell
    numbers: list[Line] = field(default_factory=list)
    margins: list[Cell] = field(default_factory=list)


def unframe_provisions(pages: list[Page]) -> None:
    """Turns ruled rows of a reference, a number and a paragraph back into running text."""
    for table in _ruled_tables(pages):
        read = [(page, row, _provision(row, width)) for page, rows, width in table for row in rows]
        if not _is_running_text([provision for *_, provision in read]):
            continue
        for index, (page, row, provision) in enumerate(read):
            if provision:
                page.remove_rows([row])
                page.placed += _unframed(provision, may_run_on=index > 0 and read[index - 1][0] is not page)


def _ruled_tables(pages: list[Page]) -> list[list[tuple[Page, list[Row], float]]]:
    """Each as its part on each page, with its width."""
    tables: list[list[tuple[Page, list[Row], float]]] = []
    shape = (0, 0.0, 0.0)
    for page in pages:
        for rows in page.frames() if all(row.frame != PARALLEL for row in page.rows) else ():
            cells = [cell for row in rows for cell in row.cells]
            width = max(cell.right for cell in cells) - min(cell.left for cell in cells)
            fullest = max(cells, key=lambda cell: len(cell.lines))
            inner = fullest.right - fullest.left
            if not (shape[0] == page.number - 1 and abs(shape[1] - width) < 20 and abs(shape[2] - inner) < 20):
                tables.append([])
            tables[-1].append((page, rows, width))
            shape = page.number, width, inner
    return tables


def _text(cell: Cell) -> str:
    return join_lines(line.text for line in cell.lines)


def _provision(row: Row, width: float) -> _Provision | None:
    filled = [cell for cell in row.cells if cell.lines]
    body = max(filled, key=lambda cell: cell.right - cell.left)
    wide = body.right - body.left > 0.5 * width
    if not wide:
        rest_of_margin = len(filled) == 1 and any(cell.right - cell.left > 0.5 * width for cell in row.cells)
        return _Provision(body) if rest_of_margin else None
    before = [cell for cell in filled if cell.left < body.left]
    after = [cell for cell in filled if cell.left > body.left]
    numbers: list[Line] = []
    while before and is_margin_number(_text(before[-1])):
        numbers[:0] = before.pop().lines
    if len(before) + len(after) > 1 or any(cell.right - cell.left > 0.36 * width for cell in before + after):
        return None
    has_number_column = sum(cell.left < body.left for cell in row.cells) > 1
    numbered = numbers or _NUMBERED.match(body.lines[0].text)
    if before and not (
        numbered or (_is_aside(before[0].lines, body.lines[0]) and (has_number_column or len(row.cells) == 2))
    ):
        return None
    if after and not _is_aside(after[0].lines, body.lines[0]):
        return None
    return _Provision(body, numbers, before + after)


def _is_aside(lines: list[Line], body: Line) -> bool:
    """It is in smaller type than the text beside it, or cites a provision."""
    return lines[0].size < 0.92 * body.size or bool(_REFERENCE.search(join_lines(line.text for line in lines)))


def _is_running_text(rows: list[_Provision | None]) -> bool:
    """Most rows fit, the numbered ones hold sentences, and no heading row names the columns."""
    found = [row for row in rows if row]
    numbered = [row for row in found if row.numbers or _NUMBERED.match(row.body.lines[0].text)]
    sentences = [row for row in numbered if len(row.body.lines) > 1 or _text(row.body)[-1] in ".。:：;；"]
    if len(found) < 0.7 * len(rows) or len(sentences) <= 0.3 * len(numbered):
        return False
    beside = [row for row in found if row.margins]
    cites = [row for row in beside if _REFERENCE.search(_text(row.margins[0]))]
    if sum(row in numbered for row in beside) < len(beside) / 3:
        return False
    return rows[0] is not None or (len(beside) / 2 < len(cites) and len(beside) < len(numbered))


def _unframed(row: _Provision, may_run_on: bool) -> list[Line | Row]:
    body = row.body
    padding = min(min(line.left for line in body.lines) - body.left, 8)
    for line in body.lines:
        line.measure = Measure(body.left + padding, body.right - padding)
    first = body.lines[0]
    items = sorted(lines_and_rows(body.lines[bool(row.numbers) :]), key=lambda item: item.baseline)
    if row.numbers:
        for word in words_in(row.numbers):
            word.baseline, word.space = first.baseline, word.space or 0.01 * word.text.endswith((".", ")"))
        items.insert(0, Line(words_in(row.numbers) + first.words, first.page, numbered=True, measure=first.measure))
    elif isinstance(items[0], Line):
        items[0].opens = not may_run_on
    for cell in row.margins:
        for stack in _stacks(cell.lines):
            _set_beside(stack, body.lines)
    return items


def _stacks(lines: list[Line]) -> Iterator[list[Line]]:
    """Lines that follow closely under each other."""
    stack: list[Line] = []
    for line in lines:
        if stack and not 0.9 * line.size < line.baseline - stack[-1].baseline < 1.75 * line.size:
            yield stack
            stack = []
        stack.append(line)
    if stack:
        yield stack


def _nearest(line: Line, body: list[Line]) -> Line:
    return min(body, key=lambda other: abs(other.baseline - line.baseline))


def _set_beside(stack: list[Line], body: list[Line]) -> None:
    word = _nearest(stack[0], body).words[-1]
    word.notes = (*word.notes, Note(MARGIN, stack))


def take_margin_notes(pages: list[Page]) -> None:
    """Takes out what stands beyond the edges of the text with no rules, and gives it to the lines beside it."""
    for page, edges in _text_edges(pages):
        sides: tuple[list[Line], list[Line]] = [], []
        inside = []
        for piece in (piece for line in page.lines for piece in _cut_at(line, edges)):
            if piece.right < edges.left - 2 or piece.left > edges.right + 2:
                sides[piece.left > edges.right].append(piece)
            else:
                inside.append(piece)
        body = merge_level(inside) if any(sides) else []
        for on_right, side in enumerate(sides if body else ()):
            for stack in (part for whole in _stacks(side) for part in _parted(whole, body)):
                if _is_margin_note(stack, _nearest(stack[0], body), bool(on_right)):
                    stack = [Line(list(line.words), line.page) for line in stack]
                    page.remove(words_in(stack))
                    _set_beside(stack, body)
        page.lines = drawn_lines(page.words, page.number)


def _text_edges(pages: list[Page]) -> Iterator[tuple[Page, Measure]]:
    """The edges of the numbered text on each page that has something beyond them. Facing pages may differ."""
    seen = {page.number: merge_level(page.lines) for page in pages}
    spans = {page.number: [span for line in seen[page.number] for span in _prose(line, page)] for page in pages}
    # Schedules may be set across the page, so it counts most where numbers stand with words on both sides.
    between = Counter(x for page in pages for line in seen[page.number] if (x := _number_after_words(line, page)))
    columns = sorted(x for x in between if between[x] + between[x + 1] > 1)
    usual = [
        _usual_edges([span for page in pages if page.number % 2 == n for span in spans[page.number]]) for n in (0, 1)
    ]
    for page in pages:
        if not (text := usual[page.number % 2]):
            continue
        own = [left for left, *_ in spans[page.number]]
        fitting = [x for x in columns if sum(left < x - 20 for left in own) < len(own) / 4]
        text = Measure(max([text.left, *fitting[:1]]), text.right)
        if any(line.left < text.left - 15 or line.right > text.right + 15 for line in page.lines):
            yield page, text


def _usual_edges(spans: list[tuple[float, float, bool]]) -> Measure | None:
    numbered = Counter(round(left) for left, _, has_number in spans if has_number)
    if not numbered:
        return None
    lefts, rights = sorted(span[0] for span in spans), sorted(span[1] for span in spans)
    left = min(x for x, count in numbered.items() if count >= max(numbered.values()) / 10)
    return Measure(min(left, lefts[len(lefts) // 5]), rights[-1 - len(rights) // 20])


def _number_after_words(line: Line, page: Page) -> int | None:
    """Where a paragraph's number stands, if the line is a few words, the number and running text."""
    first, *rest = line.split_at_gaps()
    if not rest or is_margin_number(first.text) or rest[-1].right - rest[-1].left < 0.3 * page.width:
        return None
    return round(rest[0].left) if _NUMBERED.match(" ".join(piece.text for piece in rest)) else None


def _prose(line: Line, page: Page) -> Iterator[tuple[float, float, bool]]:
    """Where a line of running text starts and ends, with its number, and whether it has one."""
    pieces = line.split_at_gaps()
    for index, piece in enumerate(pieces):
        if piece.right - piece.left > 0.35 * page.width:
            start = index
            while start and _is_number(pieces[start - 1], pieces[start]):
                start -= 1
            yield pieces[start].left, piece.right, start < index or bool(_NUMBERED.match(piece.text))


def _is_number(piece: Line, words: Line) -> bool:
    """A bare figure far from the words may be the end of a reference in the margin."""
    near = words.left - piece.right < 4 * words.size
    return is_margin_number(piece.text) and (near or not piece.text.isalnum())


def _cut_at(line: Line, edges: Measure) -> list[Line]:
    """The line, parted where a gap in it spans an edge of the text."""
    parts = [[line.words[0]]]
    for word in line.words[1:] if line.left < edges.left - 2 or line.right > edges.right + 2 else ():
        end = parts[-1][-1].right
        least = 0.55 if word.size == parts[-1][-1].size else 0.15
        if word.left - end > least * word.size and (
            end < edges.left - 2 < word.left or end < edges.right + 2 < word.left
        ):
            parts.append([])
        parts[-1].append(word)
    return [Line(words, line.page) for words in parts] if len(parts) > 1 else [line]


def _parted(stack: list[Line], body: list[Line]) -> Iterator[list[Line]]:
    """The notes of two paragraphs may touch. The second starts as high beside its number as the first does."""
    start, offset = 0, stack[0].baseline - _nearest(stack[0], body).baseline
    for index, line in enumerate(stack[1:], 1):
        beside = _nearest(line, body)
        goes_on = stack[index - 1].text.endswith((",", "&")) or (line.text[0].islower() and "." not in line.text)
        if abs(line.baseline - beside.baseline - offset) < 0.5 and _NUMBERED.match(beside.text) and not goes_on:
            yield stack[start:index]
            start = index
    yield stack[start:]


def _is_margin_note(stack: list[Line], beside: Line, on_right: bool) -> bool:
    """Not a heading that hangs in the margin, a paragraph's number, a glossary's term or a cell of a table."""
    top = stack[0]
    if abs(top.baseline - beside.baseline) > 0.8 * beside.size or is_margin_number(top.text):
        return False
    if top.size < 0.92 * beside.size and beside.right - beside.left > 12 * beside.size and not on_right:
        return True
    *before, words = beside.split_at_gaps()
    if is_margin_number(words.text) or not all(is_margin_number(piece.text) for piece in before):
        return False
    if _is_aside(stack, beside):
        return True
    return not on_right and bool(_NUMBERED.match(beside.text)) and len(top.split_at_gaps()) == 1
