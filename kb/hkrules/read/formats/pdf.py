"""A PDF with a text layer. The file holds only placed words, so its paragraphs and tables are worked out."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, groupby

from hkrules.model.text import Repair
from hkrules.read.collector import rarely_collected
from hkrules.read.formats.pdf_columns import Band, column_bands, take_parallel_text
from hkrules.read.formats.pdf_furniture import strip_furniture
from hkrules.read.formats.pdf_layout import Line, Measure, Note, Page, Row, body_size, lines_of, merge_level, notes_in
from hkrules.read.formats.pdf_margins import take_margin_notes, unframe_provisions
from hkrules.read.formats.pdf_notes import take_notes
from hkrules.read.formats.pdf_pages import read_pages
from hkrules.read.formats.pdf_paragraphs import note_paragraphs, paragraphs
from hkrules.read.formats.pdf_ruled import take_ruled_rows
from hkrules.read.formats.pdf_schedules import take_schedules
from hkrules.read.formats.pdf_tables import gather_tables, table_blocks
from hkrules.read.formats.pdf_tabs import TabStops, find_tab_stops, mark_tabs
from hkrules.read.formats.pdf_titles import mark_title
from hkrules.read.formats.pdf_unruled import lines_and_rows
from hkrules.read.formats.pdf_wrapping import Habits, measure_of
from hkrules.read.formats.rich_text import Block, removal
from hkrules.read.formats.size_limits import Refusal

_UNMAPPED = re.compile("[\x00-\x1f\ue000-\uf8ff\ufffd]")


@rarely_collected()
def read_pdf(data: bytes) -> list[Block]:
    pages = read_pages(data)
    _check_text_layer(pages)
    notes = take_notes(pages)
    for page in pages:
        take_ruled_rows(page)
    repairs = strip_furniture(pages)
    for page in pages:
        repairs[page.number] += _unread(page)
    take_parallel_text(pages)
    unframe_provisions(pages)
    items, habits = _lay_out(pages)
    title = mark_title(pages[items[0].page - 1], items, body_size(lines_of(items))) if items else []
    return [*title, *_with_notes(_blocks(items, habits), notes, repairs, habits)]


def _with_notes(
    found: Iterator[tuple[list[Line], Sequence[Block]]],
    notes: list[Note],
    repairs: dict[int, list[Repair]],
    habits: Habits,
) -> Iterator[Block]:
    """A note follows the paragraph or table that has its mark. One with no mark follows its page, as repairs do."""
    by_page = {page: list(run) for page, run in groupby(notes, key=lambda note: note.lines[0].page)}
    waiting = sorted(repairs, reverse=True)
    for lines, blocks in chain(found, [([], [])]):
        while waiting and (not lines or waiting[-1] < lines[0].page):
            yield from note_paragraphs(by_page.get(waiting[-1], ()), habits)
            yield from repairs[waiting.pop()]
        yield from blocks
        yield from note_paragraphs(notes_in(lines), habits)


def _check_text_layer(pages: list[Page]) -> None:
    text = "".join(line.text for page in pages for line in page.lines).replace(" ", "")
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


def _lay_out(pages: list[Page]) -> tuple[list[Line | Row], Habits]:
    """Every line and table row in reading order, and how the document sets them."""
    stops = find_tab_stops([line for page in pages for line in page.lines])
    if not stops:
        take_schedules(pages)
    bands = column_bands(pages)
    if not stops:
        take_margin_notes([page for page in pages if not bands[page.number]])
    items = [item for page in pages for item in _in_reading_order(page, bands[page.number], stops)]
    lines = lines_of(items)
    return items, Habits(lines, stops, _measures(pages, lines))


def _in_reading_order(page: Page, bands: list[Band], stops: TabStops | None) -> list[Line | Row]:
    def place(item: Line | Row) -> tuple[int, int] | None:
        """Its band and its column there."""
        columns = (band.column_of(item) for band in bands)
        return next(((index, column) for index, column in enumerate(columns) if column is not None), None)

    def order(item: Line | Row) -> tuple[float, int, float]:
        spot = bands and place(item)
        return (bands[spot[0]].top, spot[1], item.baseline) if spot else (item.baseline, 0, 0)

    parts: dict[tuple[int, int] | None, list[Line]] = defaultdict(list)
    for line in page.lines:
        spot = place(line) if bands else None
        line.measure = bands[spot[0]].columns[spot[1]] if spot else None
        parts[spot].append(line)
    items = list(page.placed)
    for lines in parts.values():
        if stops:
            mark_tabs(seen := merge_level(lines), stops)
        items += seen if stops else lines_and_rows(lines)
    return sorted(items, key=order)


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


def _blocks(items: list[Line | Row], habits: Habits) -> Iterator[tuple[list[Line], Sequence[Block]]]:
    """Each paragraph or table, with the lines that it is made of."""
    for _, run in groupby(gather_tables(items), key=lambda item: isinstance(item, Line)):
        lines = []
        for item in run:
            if isinstance(item, Line):
                lines.append(item)
            else:
                yield lines_of(item), table_blocks(item, habits)
        if lines:
            yield from paragraphs(lines, habits)
