"""A PDF with a text layer. The file holds only placed words, so its paragraphs and tables are worked out."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from hkrules.model.text import Repair
from hkrules.read.formats.pdf_furniture import strip_furniture
from hkrules.read.formats.pdf_layout import Line, Page, Row, drawn_lines, seen_lines
from hkrules.read.formats.pdf_pages import read_pages
from hkrules.read.formats.pdf_paragraphs import paragraphs
from hkrules.read.formats.pdf_ruled import take_ruled_rows
from hkrules.read.formats.pdf_tables import gather_tables, table_blocks
from hkrules.read.formats.pdf_tabs import find_tab_stops, mark_tabs
from hkrules.read.formats.pdf_unruled import lines_and_rows, text_columns
from hkrules.read.formats.pdf_wrapping import Habits, Measure, measure_of
from hkrules.read.formats.rich_text import Block, removal
from hkrules.read.formats.size_limits import Refusal

_UNMAPPED = re.compile("[\x00-\x1f\ue000-\uf8ff\ufffd]")


def read_pdf(data: bytes) -> list[Block]:
    pages = read_pages(data)
    _check_text_layer(pages)
    ruled = {page.number: take_ruled_rows(page) for page in pages}
    repairs = strip_furniture(pages)
    for page in pages:
        repairs[page.number] += _unread(page)
    items, habits = _lay_out(pages, ruled)
    blocks: list[Block] = []
    waiting = sorted(repairs, reverse=True)
    for number, found in _blocks(items, habits):
        while waiting and waiting[-1] < number:
            blocks += repairs[waiting.pop()]
        blocks += found
    return blocks + [repair for number in reversed(waiting) for repair in repairs[number]]


def _check_text_layer(pages: list[Page]) -> None:
    text = "".join(word.text for page in pages for word in page.words)
    if sum(page.scanned for page in pages) > len(pages) / 2:
        raise Refusal("it is a scanned PDF with no text layer; run OCR on it first")
    if not text:
        raise Refusal("it is a PDF with no text layer; if it is scanned, run OCR on it first")
    if len(_UNMAPPED.findall(text)) > len(text) / 5:
        raise Refusal("it is a PDF whose fonts do not say which characters they draw; run OCR on it first")


def _unread(page: Page) -> Iterator[Repair]:
    if page.slanted:
        yield removal("page-furniture", f"Left out words that run across or up page {page.number}", page.slanted)
    if page.scanned:
        yield removal("unread-page", f"Page {page.number} is a picture, so any words on it are missing", "")


def _lay_out(pages: list[Page], ruled: dict[int, list[Row]]) -> tuple[list[Line | Row], Habits]:
    """Every line and table row in reading order, and how the document sets them."""
    columns = [column for page in pages for column in ([page] if ruled[page.number] else text_columns(page))]
    stops = find_tab_stops([line for page in columns for line in drawn_lines(page.words, page.number)])
    items: list[Line | Row] = []
    for page in columns:
        seen = seen_lines(page.words, page.number) if stops else []
        if stops:
            mark_tabs(seen, stops)
        found = [*(seen or lines_and_rows(page)), *ruled[page.number]]
        items += sorted(found, key=lambda item: item.baseline)
    lines = [line for item in items for line in ([item] if isinstance(item, Line) else item.lines)]
    return items, Habits(lines, stops, _measures(columns, lines))


def _measures(pages: list[Page], lines: list[Line]) -> dict[int, Measure]:
    """Pages of one width share their margins, unless odd and even pages are mirrored."""
    widths = {page.number: round(page.width) for page in pages}
    sides: dict[tuple[int, int], list[Line]] = defaultdict(list)
    for line in lines:
        sides[widths[line.page], line.page % 2].append(line)
    measures = {}
    for width, parity in list(sides):
        own, facing = sides[width, parity], sides[width, 1 - parity]
        measures[width, parity] = measure_of(own if len(own) > 200 else own + facing, width)
    return {line.page: measures[widths[line.page], line.page % 2] for line in lines}


def _blocks(items: list[Line | Row], habits: Habits) -> Iterator[tuple[int, list[Block]]]:
    """Each with the page on which it starts."""
    for _, run in groupby(gather_tables(items), key=lambda item: isinstance(item, Line)):
        lines = []
        for item in run:
            if isinstance(item, Line):
                lines.append(item)
            else:
                yield item[0].page, table_blocks(item, habits)
        if lines:
            for page, paragraph in paragraphs(lines, habits):
                yield page, [paragraph]
