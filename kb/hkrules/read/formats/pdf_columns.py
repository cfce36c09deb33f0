"""Pages set in columns: one text that flows from column to column, or two languages side by side."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import groupby, pairwise, zip_longest
from statistics import median_high

from hkrules.read.formats.pdf_layout import (
    PARALLEL,
    Cell,
    Line,
    Measure,
    Page,
    Row,
    body_size,
    lines_of,
    merge_level,
    notes_in,
)
from hkrules.read.formats.pdf_paragraphs import group_lines, note_paragraphs
from hkrules.read.formats.pdf_unruled import clearest, mark_number
from hkrules.read.formats.pdf_wrapping import Habits
from hkrules.read.formats.rich_text import Block, Box, Grid, Paragraph
from hkrules.read.formats.typography import join_lines
from hkrules.read.languages import is_sentence
from hkrules.read.markers import leading_marker

_HAN = re.compile("[\u3400-\u9fff]")
_LATIN_WORD = re.compile("[A-Za-z]{2,}")
_LEAST_FULL_LINES = 8


@dataclass(slots=True)
class Band:
    """The part of a page's height that is set in columns."""

    top: float
    bottom: float
    columns: list[Measure]

    def column_of(self, item: Line | Row) -> int | None:
        if not self.top - 1 <= item.baseline <= self.bottom + 1:
            return None
        left = item.left if isinstance(item, Line) else item.cells[0].left
        return sum(left > one.right for one in self.columns[:-1])


def column_bands(pages: list[Page]) -> dict[int, list[Band]]:
    """By page number. A short band counts when a tall one elsewhere has the same columns, as on a last page."""
    found = {page.number: list(_bands(page)) for page in pages}
    tall = [band for bands in found.values() for band, full in bands if full >= _LEAST_FULL_LINES]
    layouts = {tuple(round(column.right / 10) for column in band.columns): band.columns for band in tall}
    result: dict[int, list[Band]] = {}
    for page in pages:
        bands = []
        for band, full in found[page.number]:
            fitting = [columns for columns in layouts.values() if _fits(band.columns, columns)]
            if full >= _LEAST_FULL_LINES or fitting:
                bands.append(Band(band.top, band.bottom, _widest(band.columns, fitting)))
        before = result.get(page.number - 1)
        if not bands and before and all(line.right < before[-1].columns[1].left for line in page.lines):
            bands = [Band(0, page.height, before[-1].columns)]
        result[page.number] = bands
    return result


def _fits(columns: list[Measure], layout: list[Measure]) -> bool:
    pairs = zip(columns, layout, strict=False)
    return len(columns) <= len(layout) and all(b.left - 30 < a.left and a.right < b.right + 4 for a, b in pairs)


def _widest(columns: list[Measure], layouts: list[list[Measure]]) -> list[Measure]:
    """A column with few lines, or only indented ones, does not show its edges. The same column on other pages does."""
    alike = ([column, *(layout[index] for layout in layouts)] for index, column in enumerate(columns))
    return [Measure(min(m.left for m in same), median_high(m.right for m in same)) for same in alike]


def _bands(page: Page) -> Iterator[tuple[Band, int]]:
    """Each with the number of full lines in its first column. The drawing goes down a column, then up to the next."""
    lines = page.lines
    jumps = [
        index
        for index, (line, after) in enumerate(pairwise(lines), 1)
        if after.baseline < line.baseline - 2 * line.size and after.left > line.right
    ]
    band, full, done = None, 0, 0
    for jump, limit in pairwise([*jumps, len(lines)]):
        top, start, end = lines[jump], jump, jump
        highest = top.baseline - 1.5 * top.size
        while start > done and lines[start - 1].right < top.left and lines[start - 1].baseline > highest:
            start -= 1
        left = lines[start:jump]
        edge = max((line.right for line in left), default=page.width)
        while end < limit and lines[end].left > edge:
            end += 1
        if not (right := lines[jump:end]):
            continue
        first, second = (Measure(min(x.left for x in side), max(x.end for x in side)) for side in (left, right))
        width = first.right - first.left
        if width < 0.17 * page.width or not 0.6 * width < second.right - second.left < 1.3 * width:
            continue
        if not (band and start == done):
            if band:
                yield band, full
            band = Band(min(left[0].baseline, top.baseline), 0, [first])
            full = sum(line.right - line.left > max(0.7 * width, 0.15 * page.width) for line in left)
        band.columns.append(second)
        band.bottom = max(band.bottom, *(line.baseline for line in left + right))
        done = jump
    if band:
        yield band, full


def take_parallel_text(pages: list[Page]) -> None:
    """Where most pages have English down one side and Chinese down the other, makes each page a row of two cells."""
    gutters = {page.number: gutter for page in pages if (gutter := _gutter(page))}
    if len(gutters) <= len(pages) / 3:
        return
    for page in pages:
        # One language may have finished by the last page, or have too few words on a page to be told.
        known = gutters.get(page.number - 2) or gutters.get(page.number - 1)
        if known and page.number not in gutters and _sides(page, known):
            gutters[page.number] = known
    for page in (page for page in pages if page.number in gutters):
        gutter, lines = gutters[page.number], merge_level(page.lines + lines_of(page.placed))
        page.lines, page.placed = [], []
        sides = [(line, _halves(line, gutter)) for line in lines]
        # The short last line of a title is in the same large type as the line that crosses the gutter.
        large = {line.size for line, pair in sides if pair is None and line.size > 1.1 * body_size(lines)}
        sides = [(line, None if line.size in large and not all(pair or ()) else pair) for line, pair in sides]
        for crosses, run in groupby(sides, key=lambda pair: pair[1] is None):
            band = list(run)
            if crosses:
                page.lines += [line for line, _ in band]
                continue
            halves = [[half for _, pair in band if pair and (half := pair[side])] for side in (0, 1)]
            cells = [Cell(halves[0], 0, gutter), Cell(halves[1], gutter, page.width)]
            page.placed.append(Row(cells, page.number, band[0][0].baseline, PARALLEL))


def _is_chinese_text(lines: list[Line]) -> bool | None:
    """None when it is a mixture, or too short to tell."""
    text = " ".join(line.text for line in lines)
    chinese, english = len(_HAN.findall(text)) / 1.6, len(_LATIN_WORD.findall(text))
    return None if max(chinese, english) < max(12, 4 * min(chinese, english)) else chinese > english


def _gutter(page: Page) -> float | None:
    lines = page.lines + lines_of(page.placed)
    if all(line.text.isascii() for line in lines) or _is_chinese_text(lines) is not None:
        return None
    gutter = clearest((piece for line in lines for piece in line.split_at_gaps()), 0.35 * page.width, 0.68 * page.width)
    return gutter if set(map(_is_chinese_text, _sides(page, gutter))) == {True, False} else None


def _sides(page: Page, gutter: float) -> list[list[Line]]:
    """The text on each side of a gutter; nothing if the page is not parted there."""
    pieces = [piece for line in page.lines + lines_of(page.placed) for piece in line.split_at_gaps()]
    left, right = [p for p in pieces if p.right < gutter], [p for p in pieces if p.left > gutter]
    # A table that names things in both languages has other columns, of figures, after the names.
    rows = [line.split_at_gaps() for line in merge_level(right)]
    figures = sum(len(row) > 1 and not any(map(str.isalpha, row[-1].text)) for row in rows)
    return [left, right] if len(left) + len(right) > 0.75 * len(pieces) and figures <= len(rows) / 3 else []


def _halves(line: Line, gutter: float) -> tuple[Line | None, Line | None] | None:
    """What is on each side of the gutter; None when the line runs across it."""
    left, right = [w for w in line.words if w.right <= gutter], [w for w in line.words if w.left >= gutter]
    if len(left) + len(right) < len(line.words) or (
        left and right and right[0].left - left[-1].right < 0.45 * line.size
    ):
        return None
    return Line(left, line.page) if left else None, Line(right, line.page) if right else None


def parallel_blocks(table: list[Row], habits: Habits) -> list[Block]:
    """Each paragraph and then its translation, or a table of them if they are only names.

    The columns need not keep level, so numbers pair the paragraphs.
    """
    columns = []
    for cells in zip(*(row.cells for row in table), strict=True):
        lines = [line for cell in cells for line in cell.lines]
        for parity in (0, 1):
            own = [line for line in lines if line.page % 2 == parity]
            ends = sorted(line.end for line in own)
            measure = Measure(min(line.left for line in own), ends[-1 - len(ends) // 20]) if own else None
            for line in own:
                line.measure = measure
                mark_number(line)
        columns.append(group_lines(lines, habits))
    left, right = ([m.value if (m := leading_marker(group[0].text)) else "" for group in groups] for groups in columns)
    rows = [
        [_box(group, habits) for group in pair]
        for _, i, j, k, m in SequenceMatcher(None, left, right, autojunk=False).get_opcodes()
        for pair in zip_longest(columns[0][i:j], columns[1][k:m])
    ]
    if sum(is_sentence(join_lines(line.text for line in group)) for group in columns[0]) < len(columns[0]) / 5:
        return [Grid(rows)]
    return [block for row in rows for box in row for block in box.blocks]


def _box(group: list[Line] | None, habits: Habits) -> Box:
    return Box([Paragraph("".join(habits.pieces(group))), *note_paragraphs(notes_in(group), habits)] if group else [])
