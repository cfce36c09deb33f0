"""Words, lines and table rows on a PDF page. Lengths are points, from the top left of the page as it is read."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby, pairwise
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
    notes: tuple["Note", ...] = ()
    """The footnotes whose marks follow it, and the margin references beside its line."""


MARGIN = "margin"


@dataclass(slots=True, eq=False)
class Note:
    name: str
    """A footnote's mark, or `MARGIN`."""
    lines: list["Line"]
    written: bool = False
    """A note with several marks is written once."""


@dataclass(frozen=True, slots=True)
class Measure:
    """The edges that lines are set between."""

    left: float
    right: float


@dataclass(slots=True, eq=False)
class Line:
    words: list[Word]
    page: int
    numbered: bool = False
    """It opens with a number that is set apart from its words."""
    opens: bool = False
    """It is known to start a paragraph, as the top line of a ruled row does."""
    in_title: bool = False
    measure: Measure | None = None
    """That of its column, when it is not set across the page."""
    baseline: float = field(init=False)
    size: float = field(init=False)
    left: float = field(init=False)
    right: float = field(init=False)
    _text: str | None = field(init=False)
    _pieces: list["Line"] | None = field(init=False)

    def __post_init__(self) -> None:
        self.refresh()

    def refresh(self) -> None:
        """To be called when its words have changed."""
        longest, width = self.words[0], 0.0
        for word in self.words:
            if word.right - word.left > width:
                longest, width = word, word.right - word.left
        self.baseline, self.size = longest.baseline, longest.size
        self.left, self.right = self.words[0].left, self.words[-1].right
        self._text = self._pieces = None

    @property
    def end(self) -> float:
        """Its right edge, less any Chinese punctuation, which may hang in the margin."""
        return self.right - self.size * (self.words[-1].text[-1] in "，。、；：）」")

    @property
    def text(self) -> str:
        """Without footnote marks, which say nothing of how a line ends."""
        if self._text is None:
            self._text = self._joined(marked=False)
        return self._text

    @property
    def marked_text(self) -> str:
        for word in self.words:
            if word.notes:
                return self._joined(marked=True)
        return self.text

    def _joined(self, marked: bool) -> str:
        pieces, before, tracking = [], None, None
        for word in self.words:
            if before is None:
                pass
            elif word.tabs or before.space:
                pieces.append("\t" * word.tabs or " ")
            elif word.left - before.right > 0.15 * word.size:
                tracking = _tracking(self.words) if tracking is None else tracking
                pieces.append(" " * _spaced(before, word, tracking))
            if word.size < self.size and self.is_raised(word):
                degrees = word.text == "o" and before and before.text[-1].isdigit()
                pieces.append("°" if degrees else raised(word.text))
            else:
                pieces.append(word.text)
            if marked:
                pieces += (f"[^{note.name}]" for note in word.notes if note.name != MARGIN)
            before = word
        return "".join(pieces)

    def is_raised(self, word: Word) -> bool:
        return word.size < 0.87 * self.size and word.baseline < self.baseline - 0.15 * self.size

    def split_at_gaps(self) -> list["Line"]:
        """The pieces between gaps that are too wide to be spaces, even the stretched spaces of justified text."""
        if self._pieces is None:
            self._pieces = self._split()
        for piece in self._pieces:
            piece.measure = self.measure
        return self._pieces or [self]

    def _split(self) -> list["Line"]:
        """Nothing, when the line is all one piece."""
        pairs, least = list(pairwise(self.words)), 0.4 * self.size
        for before, word in pairs:
            if word.left - before.right - before.space > least:
                break
        else:
            return []
        spaces = [word.left - before.right for before, word in pairs if word.left - before.right > 0.15 * self.size]
        usual = median_low(spaces) if spaces else 0
        even = usual < 2.5 * self.size and sum(abs(space - usual) < 0.1 * self.size for space in spaces) > 1
        has_spaces = any(word.space for word in self.words)
        # With no spaces to stretch, two gaps in Chinese are alike by chance.
        by_chance = len(spaces) < 3 and not has_spaces and any(is_chinese(word.text[0]) for word in self.words)
        widest_space = usual + 0.15 * self.size if even and not by_chance else 0
        pieces = [[self.words[0]]]
        for before, word in pairs:
            least = 0.4 if has_spaces and not before.space else 0.75
            other_type = not before.space and abs(word.size - before.size) > 0.12 * self.size
            if (other_type or word.left - before.right > widest_space) and blank(before, word) > least * self.size:
                pieces.append([])
            pieces[-1].append(word)
        return [Line(words, self.page) for words in pieces] if len(pieces) > 1 else []


@dataclass(slots=True)
class Cell:
    lines: list[Line]
    left: float
    right: float


SCHEDULE, PARALLEL = -1, -2
"""The frames of rows whose columns are known without rules: from a repeated heading, or from their two languages."""


@dataclass(slots=True)
class Row:
    cells: list[Cell]
    page: int
    baseline: float
    """That of its top line."""
    frame: int | None = None
    """Which of its page's ruled tables it is in; None when it has no rules."""
    continues: bool = False
    """It is known to be the rest of a row that the page before cut off."""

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
    lines: list[Line]
    """In the order in which they are drawn."""
    rules: list[Rule] = field(default_factory=list)
    slanted: str = ""
    """Words that run across or up the page, such as a watermark."""
    scanned: bool = False
    placed: list[Line | Row] = field(default_factory=list)
    """The rows and lines that have been taken out of `lines`, since their part is known."""
    head: list[Line] = field(default_factory=list)
    """The lines of its boxed running head."""
    file_title: str = ""
    """The title among the file's properties, which is often only a file name."""

    @property
    def rows(self) -> list[Row]:
        return [item for item in self.placed if isinstance(item, Row)]

    def frames(self) -> list[list[Row]]:
        """The rows of each of its ruled tables, from the top."""
        return [list(rows) for _, rows in groupby(self.rows, key=lambda row: row.frame)]

    def remove_rows(self, rows: list[Row]) -> None:
        gone = set(map(id, rows))
        self.placed = [item for item in self.placed if id(item) not in gone]

    @property
    def words(self) -> list[Word]:
        return words_in(self.lines)

    def remove(self, words: Iterable[Word]) -> None:
        gone = set(map(id, words))
        for line in self.lines if gone else ():
            if not gone.isdisjoint(map(id, line.words)):
                line.words = [word for word in line.words if id(word) not in gone]
                if line.words:
                    line.refresh()
        self.lines = [line for line in self.lines if line.words]


def body_size(lines: Iterable[Line]) -> float:
    """The size of type that fills the most of these lines."""
    widths: dict[float, float] = defaultdict(float)
    for line in lines:
        widths[line.size] += line.right - line.left
    return max(widths, key=widths.__getitem__, default=10)


def lines_of(items: Iterable[Line | Row]) -> list[Line]:
    return [line for item in items for line in ([item] if isinstance(item, Line) else item.lines)]


def words_in(lines: Iterable[Line]) -> list[Word]:
    return [word for line in lines for word in line.words]


def notes_in(lines: Iterable[Line]) -> list[Note]:
    return [note for line in lines for word in line.words if word.notes for note in word.notes]


def blank(before: Word, word: Word) -> float:
    """The room between two words that no drawn space accounts for."""
    return word.left - before.right - before.space


def _tracking(words: list[Word]) -> float:
    """The room left between Chinese characters that are spread out to fill a line."""
    gaps = [blank(one, other) for one, other in pairwise(words) if len(one.text) == 1 and is_chinese(one.text)]
    return max(median_low(gaps), 0) if len(gaps) > 3 else 0


def _spaced(before: Word, word: Word, tracking: float) -> bool:
    """Not every space is drawn. A sliver between Chinese and figures is no space, though."""
    least = (0.15, 0.3, 0.2)[is_chinese(before.text[-1]) + is_chinese(word.text[0])]
    return word.left - before.right - tracking > least * max(before.size, word.size)


def level(one: Word | Line, other: Word | Line) -> bool:
    """On one line, allowing for a superscript."""
    return abs(one.baseline - other.baseline) < (0.3 if one.size == other.size else 0.56) * max(one.size, other.size)


def drawn_lines(words: Iterable[Word], page: int) -> list[Line]:
    """Lines in the order of drawing, which goes through a table cell by cell."""
    runs: list[list[Word]] = []
    last = None
    for word in words:
        if last and (last.baseline == word.baseline or level(last, word)) and word.left > last.right - word.size:
            runs[-1].append(word)
        else:
            runs.append([word])
        last = word
    return [Line(run, page) for run in runs]


def seen_lines(words: Iterable[Word], page: int) -> list[Line]:
    """Lines as the eye meets them, from the top."""
    return merge_level(drawn_lines(words, page))


def merge_level(lines: list[Line]) -> list[Line]:
    """From the top, with lines that stand side by side made one."""
    merged: list[Line] = []
    for line in sorted(lines, key=lambda line: line.baseline):
        if merged and level(merged[-1], line):
            one, other = sorted((merged.pop(), line), key=lambda part: part.left)
            words = sorted(one.words + other.words, key=lambda word: word.left)
            line = Line(words, line.page, opens=one.opens, measure=one.measure)
        merged.append(line)
    return merged


def is_margin_number(text: str) -> bool:
    """Set apart from its paragraph, a bare figure is a number too."""
    return all(is_label(part) or re.fullmatch(r"\d{1,4}[A-Z]{0,3}|[-–*]", part) for part in text.lstrip("*#").split())
