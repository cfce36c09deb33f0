"""Tells a table that only lays out running text from one that holds data.

Documents use tables to set numbers, marginal notes or defined terms beside their paragraphs, to put two languages side
by side, and to frame a page.
"""

import re
from typing import Literal

from hkrules.read.formats.typography import is_label
from hkrules.read.languages import is_sentence, language_of
from hkrules.read.markers import leading_marker

Role = Literal["text", "number", "title", "term", "translation"]
"""What a cell is. A `title` goes on its number's line; a `translation` takes the number of the text beside it too."""

_QUOTED_TERM = re.compile('["“「].+["”」]')
_DEFINING = re.compile(r"(?:means?|includes|shall mean|has the (?:same )?meaning)\b|指(?![定數数明引示令])")
_AMOUNTS = re.compile(r"\d+\.\d+ (?:[A-Z]{0,3}\$|RMB|\d)")
"""A price beside another figure, which only looks like a paragraph's number."""
_VALUE = re.compile(
    r"(?i:nil|free|n/a)|(?:[A-Z]{0,3}[$£€¥]|[A-Z]{3}|[港人]\w{1,2}|每\w{1,3})? ?\d[\d,.]*[^.;。；:：]{0,24}"
)
"""A fee, a period or a count beside its matter."""
_NOTE_MARK = re.compile(r"\[\^[^\s\[\]]+\]")
_BEFORE_A_NUMBER = re.compile(r"^[^\w(（•●▪◦·\uf0b7\uf0a7]{0,3}(?=[\w(（])")
"""The bracket of an optional clause, or a star that points to a note."""
_MODAL = re.compile(r"\b(?:shall|must|may|should|will|means)\b|[須须應应得可]")
_LONGEST_CAPTION = 90
_MOST_ODD_ROWS = 0.2


def layout_of(rows: list[list[str]]) -> list[list[Role]] | None:
    """The role of every cell, or None for a table of data."""
    filled = [[words for words in row if words] for row in rows]
    used = [cells for cells in filled if cells]
    priced = any(len(cells) > 1 and _AMOUNTS.match(" ".join(cells)) for cells in used)
    if not priced and all(_is_definition(cells) or all(map(is_label, cells[:-1])) for cells in used):
        read = _roles
    elif _is_side_by_side(used):
        read = _roles_side_by_side
    elif _holds_clauses(used):
        read = _roles
    else:
        return None
    layout: list[list[Role]] = []
    for row, cells in zip(rows, filled, strict=True):
        roles = iter(read(cells))
        layout.append([next(roles) if words else "text" for words in row])
    return layout


def _is_definition(cells: list[str]) -> bool:
    return len(cells) == 2 and bool(_QUOTED_TERM.fullmatch(cells[0]) or _DEFINING.match(cells[1]))


def _is_number(words: str) -> bool:
    """One number or several, as in "4. (1)", and nothing else."""
    words = _BEFORE_A_NUMBER.sub("", _NOTE_MARK.sub("", words)).strip()
    if len(words) > 24 or not words:
        return False
    if all(is_label(word) or re.fullmatch(r"\d{1,3}[A-Z]?", word) for word in words.split()):
        return True
    marker = leading_marker(words)
    return marker is not None and marker.length >= len(words)


def _is_caption(words: str) -> bool:
    return len(words) <= _LONGEST_CAPTION and not (is_sentence(words) and _MODAL.search(words))


def _roles(cells: list[str]) -> list[Role]:
    if _is_definition(cells) and not _is_number(cells[0]):
        return ["term", "text"]
    roles: list[Role] = ["number" if _is_number(words) else "text" for words in cells[:-1]]
    if roles[-2:] == ["number", "text"] and _is_caption(cells[-2]):
        roles[-1] = "term" if _is_definition(cells[-2:]) else "title"
    return [*roles, "text"]


def _holds_clauses(rows: list[list[str]]) -> bool:
    """Numbers beside sentences. Where captions stand there too, the sentences must read as rules."""
    provisions, captioned, odd = [], False, 0
    for index, cells in enumerate(rows):
        numbered = any(map(_is_number, cells[:-1]))
        others = [words for words in cells if not _is_number(words)]
        has_a_value = len(cells) > 1 and _VALUE.fullmatch(cells[-1]) is not None
        if has_a_value or len(others) > 2 or (len(others) == 2 and not any(map(_is_caption, others))):
            odd += 1
        elif numbered and others:
            provisions.append(max(others, key=len))
            captioned |= len(others) == 2
        elif len(others) == 2 and index and not (_is_definition(others) or is_sentence(others[1])):
            odd += 1  # The first row may be the columns' headings.
    if len(provisions) < 2 or odd > _MOST_ODD_ROWS * len(rows):
        return False
    sentences = [words for words in provisions if is_sentence(words)]
    rules = [words for words in provisions if _MODAL.search(words)]
    return 2 * len(sentences) >= len(provisions) and (4 if not captioned else 2.5) * len(rules) >= len(provisions)


def _is_side_by_side(rows: list[list[str]]) -> bool:
    """Most rows have English in one cell and Chinese in another, and it is prose and not a list of names."""
    texts = [[words for words in cells if not _is_number(words)] for cells in rows]
    pairs = [cells for cells in texts if len(cells) == 2 and set(map(language_of, cells)) == {"en", "zh"}]
    prose = sum(all(map(is_sentence, cells)) for cells in pairs)
    return prose > 0 and 4 * prose >= len(pairs) and len(pairs) >= 0.7 * sum(len(cells) > 1 for cells in texts)


def _roles_side_by_side(cells: list[str]) -> list[Role]:
    roles: list[Role] = []
    for words in cells:
        if _is_number(words):
            roles.append("number")
        else:
            roles.append("translation" if roles[-1:] == ["text"] else "text")
    return roles
