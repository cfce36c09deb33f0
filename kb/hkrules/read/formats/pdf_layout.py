"""Words, lines and table rows on a PDF page. Lengths are points, from the top left of the page as it is read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median_low

from hkrules.read.formats.typography import is_chinese, is_label, raised


@dataclass(slots=True)
class Word:
    """Characters drawn in one go, with no space among them."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    bold: bool = False
    artifact: bool = False
    """The file itself marks it as no part of the content."""
    space: float = 0.0
    """The width of the spaces drawn after it."""
    tabs: int = 0
    """How many typed tabs come before it."""


@dataclass(slots=True)
class Line:
    words: list[Word]
    page: int
    baseline: float = field(init=False)
    size: float = field(init=False)
    numbered: bool = False
    """It opens with a number that is set apart from its words."""

    def __post_init__(self) -> None:
        longest = max(self.words, key=lambda word: word.right - word.left)
        self.baseline, self.size = longest.baseline, longest.size

    @property
    def left(self) -> float:
        return self.words[0].left

    @property
    def right(self) -> float:
        return self.words[-1].right

    @property
    def text(self) -> str:
        pieces = [self._printed(self.words[0])]
        tracking = _tracking(self.words)
        for before, word in pairwise(self.words):
            pieces += "\t" * word.tabs or (" " if _spaced(before, word, tracking) else ""), self._printed(word)
        return "".join(pieces)

    def _printed(self, word: Word) -> str:
        superscript = word.size < 0.85 * self.size and word.baseline < self.baseline - 0.15 * self.size
        return raised(word.text) if superscript else word.text

    def split_at_gaps(self) -> list["Line"]:
        """The pieces between gaps that are too wide to be spaces, even the stretched spaces of justified text."""
        pairs = list(pairwise(self.words))
        spaces = [word.left - before.right for before, word in pairs if word.left - before.right > 0.15 * self.size]
        usual = median_low(spaces) if spaces else 0
        even = usual < 2.5 * self.size and sum(abs(space - usual) < 0.1 * self.size for space in spaces) > 1
        widest_space = usual + 0.15 * self.size if even else 0
        has_spaces = any(word.space for word in self.words)
        pieces = [[self.words[0]]]
        for before, word in pairs:
            least = 0.4 if has_spaces and not before.space else 0.75
            if word.left - before.right > widest_space and blank(before, word) > least * self.size:
                pieces.append([])
            pieces[-1].append(word)
        return [Line(words, self.page) for words in pieces]


@dataclass(slots=True)
class Cell:
    lines: list[Line]
    left: float
    right: float


@dataclass(slots=True)
class Row:
    cells: list[Cell]
    page: int
    baseline: float
    """That of its top line."""
    frame: int | None = None
    """Which of its page's ruled tables it is in; None when it has no rules."""

    @property
    def lines(self) -> list[Line]:
        return [line for cell in self.cells for line in cell.lines]


Rule = tuple[float, float, float, float]
"""Left, top, right and bottom of a level or upright line."""


@dataclass(slots=True)
class Page:
    number: int
    width: float
    height: float
    words: list[Word]
    """In the order in which they are drawn."""
    rules: list[Rule] = field(default_factory=list)
    slanted: str = ""
    """Words that run across or up the page, such as a watermark."""
    scanned: bool = False


def blank(before: Word, word: Word) -> float:
    """The room between two words that no drawn space accounts for."""
    return word.left - before.right - before.space


def _tracking(words: list[Word]) -> float:
    """The room left between Chinese characters that are spread out to fill a line."""
    gaps = [blank(one, other) for one, other in pairwise(words) if len(one.text) == 1 and is_chinese(one.text)]
    return max(median_low(gaps), 0) if len(gaps) > 3 else 0


def _spaced(before: Word, word: Word, tracking: float) -> bool:
    """Not every space is drawn. A sliver between Chinese and figures is no space, though."""
    if before.space:
        return True
    least = (0.15, 0.3, 0.2)[is_chinese(before.text[-1]) + is_chinese(word.text[0])]
    return word.left - before.right - tracking > least * max(before.size, word.size)


def level(one: Word | Line, other: Word | Line) -> bool:
    """On one line, allowing for a superscript."""
    return abs(one.baseline - other.baseline) < (0.3 if one.size == other.size else 0.5) * max(one.size, other.size)


def drawn_lines(words: Iterable[Word], page: int) -> list[Line]:
    """Lines in the order of drawing, which goes through a table cell by cell."""
    runs: list[list[Word]] = []
    for word in words:
        if not (runs and level(runs[-1][-1], word) and word.left > runs[-1][-1].right - word.size):
            runs.append([])
        runs[-1].append(word)
    return [Line(run, page) for run in runs]


def seen_lines(words: Iterable[Word], page: int) -> list[Line]:
    """Lines as the eye meets them, from the top."""
    return merge_level(drawn_lines(words, page))


def merge_level(lines: list[Line]) -> list[Line]:
    merged: list[Line] = []
    for line in sorted(lines, key=lambda line: line.baseline):
        if merged and level(merged[-1], line):
            line = Line(sorted(merged.pop().words + line.words, key=lambda word: word.left), line.page)
        merged.append(line)
    return merged


def is_margin_number(text: str) -> bool:
    """Set apart from its paragraph, a bare figure is a number too."""
    return all(is_label(part) or re.fullmatch(r"\d{1,4}[A-Z]{0,3}|[-–*]", part) for part in text.lstrip("*#").split())
