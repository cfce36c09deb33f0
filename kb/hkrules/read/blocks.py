"""A source's text as paragraphs and tables, with a record of each repair."""

from hkrules.model.text import Repair
from hkrules.read.broken_words import mend_broken_words
from hkrules.read.chinese_characters import close_up_spaces, replace_look_alikes
from hkrules.read.contents import mark_contents
from hkrules.read.lines import Block, split_lines
from hkrules.read.margin import find_margin
from hkrules.read.notes import attach_notes, lift_notes
from hkrules.read.page_notes import lift_page_notes
from hkrules.read.pages import set_front_matter_aside, split_pages
from hkrules.read.rows import find_runs
from hkrules.read.run_on_articles import start_run_on_articles
from hkrules.read.sheet import Sheet
from hkrules.read.side_column import lift_side_column
from hkrules.read.spaced_rows import find_flat_runs, find_spaced_runs
from hkrules.read.split_sentences import rejoin_sentences
from hkrules.read.tables import read_tables
from hkrules.read.wrapping import unwrap


def read_blocks(text: str) -> tuple[list[Block], list[Repair]]:
    repairs: list[Repair] = []
    sheet = Sheet(text, repairs)
    replace_look_alikes(sheet)
    set_front_matter_aside(sheet)
    pages = split_pages(sheet)
    lift_page_notes(sheet, pages)
    if pages:
        mend_broken_words(sheet)
    lift_side_column(sheet)
    text = sheet.text
    lines, notes = lift_notes(text, split_lines(text), repairs)
    mark_contents(lines)
    margin = find_margin(lines, paged=bool(pages))
    spaced = find_spaced_runs(text, lines, margin, repairs)
    if margin is None and "\t" not in text:
        spaced += find_flat_runs(lines, spaced, repairs)
    blocks = read_tables(lines, find_runs(lines, spaced), repairs)
    if margin:
        blocks = unwrap(blocks, margin, repairs)
    blocks = start_run_on_articles(rejoin_sentences(blocks, repairs), repairs)
    close_up_spaces(blocks, repairs)
    attach_notes(blocks, sheet.notes + notes)
    for block in blocks:
        block.raw = ""  # a second copy of the whole source, which nothing reads from here on
    return blocks, repairs
