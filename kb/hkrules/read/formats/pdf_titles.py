"""The document's title and its headings, known from their type."""

import re
from itertools import takewhile

from hkrules.read.formats.pdf_layout import Line, Page, Row, body_size
from hkrules.read.formats.rich_text import Paragraph
from hkrules.read.formats.typography import is_chinese
from hkrules.read.markers import leading_marker

_CONTENTS = re.compile(r"(?:table of )?contents?|index|目 ?[錄录次]", re.I)
_LARGER = 1.1
_MOST_LINES = 6


def mark_title(page: Page, items: list[Line | Row], body: float) -> list[Paragraph]:
    """Marks the title's lines on the first page. If that has no title but in a boxed running head, gives that one."""
    lines = [item for item in takewhile(lambda item: item.page == page.number, items) if isinstance(item, Line)]
    opening = list(takewhile(lambda line: not _is_text(line, body), lines))
    # A cover may have small print above its title.
    candidates = [line for line in lines if line in opening or (line.size > 1.5 * body and not page.head)]
    candidates = [line for line in candidates if _may_be_title(line) and _stands_out(line, body)]
    candidates = [line for line in candidates if not re.fullmatch("[IVXL]+", line.text)]
    if not candidates:
        return _from_head(page.head)
    # The publisher's name may be in larger type than the title.
    stated = [line for line in candidates if _bare(line.text) in _bare(page.file_title)]
    if 2 * sum(len(_bare(line.text)) for line in stated) < len(_bare(page.file_title)):
        stated = []
    start = end = lines.index(max(stated or candidates, key=lambda line: line.size))
    anchor = lines[start]
    if any(_is_provision(line) for line in lines[:start]) or (
        page.head and anchor.size < _LARGER * body_size(page.head)
    ):
        return _from_head(page.head)
    while start and (lines[start - 1] in stated or _goes_with(lines[start - 1], lines[start], anchor, body)):
        start -= 1
    while end + 1 < len(lines) and (lines[end + 1] in stated or _goes_with(lines[end + 1], lines[end], anchor, body)):
        end += 1
    for line in lines[start : end + 1] if end - start < _MOST_LINES else ():
        line.in_title = True
    # Nothing runs on from a cover.
    following = next((item for item in items if item.page > page.number), None)
    if isinstance(following, Line) and not any(_is_text(line, body) for line in lines):
        following.opens = True
    return []


def _bare(text: str) -> str:
    return re.sub(r"\W", "", text).casefold()


def _is_text(line: Line, body: float) -> bool:
    return _is_provision(line) or (not _stands_out(line, body) and line.text[-1] in ".。" and len(line.text) > 12)


def _is_provision(line: Line) -> bool:
    """It has a number, other than that of the annex which the whole file is."""
    marker = leading_marker(line.text)
    return marker is not None and not marker.doubtful and marker.rank not in ("appendix", "schedule")


def _stands_out(line: Line, body: float) -> bool:
    return line.size > _LARGER * body or (line.size > 0.95 * body and all(word.bold for word in line.words))


def _may_be_title(line: Line) -> bool:
    marker = leading_marker(line.text)
    numbered = marker is not None and not marker.doubtful
    return not numbered and not _CONTENTS.fullmatch(line.text) and sum(map(str.isalpha, line.text)) > 1


def _goes_with(line: Line, neighbour: Line, anchor: Line, body: float) -> bool:
    """It is another line of the title, or a remark in brackets under it."""
    if not _may_be_title(line) or not _stands_out(line, body) or _has_chinese(line) != _has_chinese(anchor):
        return False
    drop = abs(line.baseline - neighbour.baseline)
    if line.baseline > neighbour.baseline and line.text[0] in "(（":
        return drop < 4 * anchor.size
    alike = line.size > 0.95 * anchor.size and line.words[0].bold == anchor.words[0].bold
    if anchor.size > _LARGER * body:
        return drop < 2.3 * anchor.size if alike else drop < 1.7 * anchor.size and line.size > 1.4 * body
    return alike and drop < 1.6 * anchor.size


def _has_chinese(line: Line) -> bool:
    return any(character.isalpha() and is_chinese(character) for character in line.text)


def _from_head(head: list[Line]) -> list[Paragraph]:
    """What a boxed head has in its largest type. Its version and date are in smaller."""
    largest = max((line.size for line in head), default=0)
    words = [line.text for line in head if line.size > 0.8 * largest]
    return [Paragraph(" ".join(words), title=True)] if words else []
