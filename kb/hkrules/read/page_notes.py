"""Finds the footnotes of text that was pulled from a PDF, where neither a note nor its mark is raised any more.

The evidence is a run of numbered lines at a page's foot, whose numbers count on from page to page, and the same
number stuck to a word above.
"""

import re

from hkrules.model import Span
from hkrules.model.text import NOTE_MARK, Repair
from hkrules.read.folding import HAN
from hkrules.read.inline_markup import WORD_JOINER
from hkrules.read.markers import leading_marker
from hkrules.read.pages import Page
from hkrules.read.sheet import Sheet

_OPENING = re.compile(r"\s*(\d{1,3})(?:\s+(?=[^\s\da-z])|\s+(?=http)|\s*$|(?=[A-Z][a-z]))")
_STUCK = re.compile(
    r"(?:(?<=[a-z]{2})|(?<=[A-Z]{3})|(?<=[A-Z]s)|(?<=[a-z)”][.,;:])(?<!\b[a-z]\.)(?<![Nn]o\.)|(?<=[)”’）」》。，；]))(\d{1,3})(?!\w|[.,]\d|%)"
)
_LOOSE = re.compile(
    rf"(?:(?<=[{HAN}）」》。，；])(?<![第表錄录件至及或和]) ?|(?<=[a-z)”]) |^\s*)(\d{{1,3}})"
    rf"(?= ?[，。；：、（）]| ?[.,;:](?!\d)|\s*$| ?(?![年月日天個个條条段節节項项名次倍萬万元股份歲岁小分%])[{HAN}])"
)
_CITES = re.compile(r"(?i:section|paragraph|chapter|schedule|part|rule|appendix|annex|table|note|item|and|or|to|of) $")
_MOST_LINES = 40


def lift_page_notes(sheet: Sheet, pages: list[Page]) -> None:
    last = 0
    for page in pages:
        for first in range(max(len(page) - _MOST_LINES, 1), len(page)):
            opening = _OPENING.match(page[first].raw)
            if not opening or int(opening[1]) not in (1, last + 1, last + 2):
                continue
            notes = _notes(page[first:], int(opening[1]))
            marks = {number: _mark(page[:first], number, bool(last)) for number in notes}
            if any(marks.values()):
                _lift(sheet, notes, marks)
                last = max(notes)
                del page[first:]
                break


def _notes(foot: Page, number: int) -> dict[int, Page]:
    """The lines of each note; none if the provisions go on among them, or a number has no words."""
    notes: dict[int, Page] = {}
    for line in foot:
        opening = _OPENING.match(line.raw)
        if opening and int(opening[1]) == number + len(notes):
            notes[int(opening[1])] = [line]
            continue
        marker = leading_marker(line.raw.strip())
        if (
            marker
            and marker.form == "path"
            and not marker.doubtful
            and not line.raw.strip()[marker.length :][:1].islower()
        ):
            return {}
        notes[number + len(notes) - 1].append(line)
    worded = all(sum(len(line.raw.strip()) for line in lines) > 8 for lines in notes.values())
    return notes if worded else {}


def _mark(body: Page, number: int, has_notes: bool) -> Span | None:
    """A number that stands clear of its word is a mark only in Chinese, or once the text is known to have notes."""
    for pattern in (_STUCK, _LOOSE):
        for line in body:
            for match in pattern.finditer(line.raw) if str(number) in line.raw else ():
                if int(match[1]) != number:
                    continue
                if pattern is _STUCK or (
                    (has_notes or not line.raw.isascii()) and not _CITES.search(line.raw[: match.start(1)])
                ):
                    if pattern is _LOOSE and not match.start() and line.raw[match.end() :][:1] in (".", "、"):
                        continue
                    start = match.start() if line.raw[: match.start()].strip() else match.start(1)
                    return line.start + start, line.start + match.end()
    return None


def _lift(sheet: Sheet, notes: dict[int, Page], marks: dict[int, Span | None]) -> None:
    foot = next(iter(notes.values()))[0].start
    for number, lines in notes.items():
        if mark := marks[number]:
            sheet.blank(mark, WORD_JOINER)
            sheet.repairs.append(
                Repair(NOTE_MARK, f"Set the note mark {number} apart from the words", mark, str(number))
            )
        first = lines[0].words(lines[0].raw.index(str(number)) + len(str(number)))
        sheet.add_note(str(number), [first, *(line.words() for line in lines[1:])], mark[0] if mark else foot - 1)
        for line in lines:
            sheet.blank(line.span)
