"""A source's lines, with Markdown's block marks read and taken off."""

import re
from dataclasses import dataclass

from hkrules.model.text import Table
from hkrules.read.inline_markup import INVISIBLE, plain
from hkrules.read.markers import Marker, leading_marker
from hkrules.read.traced import Traced, traced


@dataclass(slots=True)
class Note:
    """A footnote, or a reference in the margin."""

    mark: str
    """`MARGIN` for a margin reference."""
    words: Traced
    at: int
    """The place in the source that it is about."""


@dataclass(slots=True)
class Block:
    """A line at first; once lines are rejoined, a paragraph or a table."""

    words: Traced
    """With the number, if there is one."""
    marker: Marker | None = None
    raw: str = ""
    """The line as typed, until lines are rejoined."""
    start: int = 0
    gap: int = 0
    """How many blank lines come before it."""
    indent: int = 0
    bullet: bool = False
    heading: int = 0
    """Its level as a Markdown heading."""
    contents: bool = False
    alone: bool = False
    """It is never joined to a neighbour."""
    table: Table | None = None
    notes: tuple[Note, ...] = ()
    explanation: "Explanation | None" = None

    @property
    def is_annex(self) -> bool:
        """It heads a schedule or an appendix."""
        return self.marker is not None and self.marker.rank in ("schedule", "appendix")

    @property
    def text(self) -> str:
        """The words after the number."""
        return self.words.text[self.marker.length :] if self.marker else self.words.text


@dataclass(slots=True)
class Explanation:
    """What a block such as "Guidance" or "Note: ..." heads."""

    name: str
    """The word for it in a label."""
    caption: int
    """The length of "Note: "."""
    body: list[Block]


_BLOCK_MARKS = re.compile(
    rf"[\s{INVISIBLE}]*(?:>(?: |$)){{0,8}} *(?:(?P<heading>#{{1,6}})\s+|(?P<bullet>[-*+•●▪◦·\uf0b7－]\s+|[•●▪◦➢►■]))?"
)
_CLOSING_HASHES = re.compile(r" #+$")
_RULE = re.compile(r"([-=*_])(?: ?\1){2,}|```\w*|<!--.*-->")
# Files joined end to end, the first with no final line break, leave a title stuck to a full stop.
_STUCK_TITLE = re.compile(r"(?<=[a-z\u4e00-\u9fff][.。])\ufeff?(?=[A-Z]{3,}(?: [A-Z]{2,})+\s*$)")


def split_lines(text: str) -> list[Block]:
    """Every line that holds words."""
    lines: list[Block] = []
    start = gap = 0
    for whole in text.split("\n"):
        for raw in _unstick(whole) if whole[-4:].isupper() else (whole,):
            line = read_line(raw, start, gap) if raw else None
            start += len(raw)
            if line is None or not line.words.text:
                gap += 1
            elif line.words.text[0] in "-=*_`<" and (rule := _RULE.fullmatch(raw.strip())):
                if rule[1] in ("=", "-") and lines and not gap and lines[-1].gap + (len(lines) == 1):
                    lines[-1].heading = 1 if rule[1] == "=" else 2
                gap += 1
            else:
                lines.append(line)
                gap = 0
        start += 1
    return lines


def read_line(raw: str, start: int, gap: int) -> Block:
    marks = None if raw[0].isalnum() or raw[0] == "(" else _BLOCK_MARKS.match(raw)
    skip = marks.end() if marks else 0
    words = plain(traced(raw[skip:], start + skip))
    line = Block(words, leading_marker(words.text), raw, start, gap, len(raw) - len(raw.lstrip()))
    if marks and marks["heading"]:
        line.heading = len(marks["heading"])
        line.words = words.replace(_CLOSING_HASHES, lambda _: "")
    elif marks and marks["bullet"]:
        line.bullet = True
    if line.marker and line.marker.doubtful and (line.heading or raw[skip + line.marker.length - 1 :][:1] == "\t"):
        line.marker = line.marker._replace(doubtful=False)
    return line


def _unstick(line: str) -> list[str]:
    match = _STUCK_TITLE.search(line, max(len(line) - 200, 0))
    return [line[: match.start()], line[match.start() :]] if match else [line]
