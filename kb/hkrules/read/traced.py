"""Text that remembers where each of its characters stands in the source."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from hkrules.model import Span


@dataclass(slots=True)
class Traced:
    """`anchors` are as on `Clause`: never empty, and the first is at offset 0."""

    text: str
    anchors: list[Span]

    def source_offset(self, offset: int) -> int:
        here, there = self.anchors[bisect_left(self.anchors, (offset + 1,)) - 1]
        return there + offset - here

    @property
    def span(self) -> Span:
        """From its first character to its last, in the source."""
        first = self.anchors[0][1]
        if not self.text:
            return first, first
        last = self.source_offset(len(self.text) - 1)
        return min(first, last), max(first, last) + 1

    def cut(self, start: int, end: int | None = None) -> "Traced":
        text = self.text[start:end]
        anchors = [(0, self.source_offset(start))]
        if len(self.anchors) > 1:
            first = bisect_left(self.anchors, (start + 1,))
            last = bisect_right(self.anchors, (start + len(text),))
            anchors += [(here - start, there) for here, there in self.anchors[first:last]]
        return Traced(text, anchors)

    def strip(self) -> "Traced":
        stripped = self.text.strip()
        if len(stripped) == len(self.text):
            return self
        start = len(self.text) - len(self.text.lstrip())
        return self.cut(start, start + len(stripped))

    def replace(self, pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str]) -> "Traced":
        """As `re.sub`. A replacement, never the longer, stands in the source at the end of what it replaces."""
        pieces, done = [], 0
        for match in pattern.finditer(self.text):
            pieces.append(self.cut(done, match.start()))
            if new := replacement(match):
                pieces.append(Traced(new, [(0, self.source_offset(match.end() - len(new)))]))
            done = match.end()
        return concatenate([*pieces, self.cut(done)]) if pieces else self


def traced(text: str, start: int) -> Traced:
    """An unbroken run of the source."""
    return Traced(text, [(0, start)])


def concatenate(pieces: Iterable[Traced | str]) -> Traced:
    """Join pieces, of which at least one is traced. A plain string is glue that has no place in the source."""
    texts, anchors, length, fallback = [], list[Span](), 0, 0
    for piece in pieces:
        if isinstance(piece, Traced):
            if piece.text:
                anchors += [(here + length, there) for here, there in piece.anchors]
            fallback, piece = piece.anchors[0][1], piece.text
        texts.append(piece)
        length += len(piece)
    if not anchors or anchors[0][0]:
        anchors.insert(0, (0, anchors[0][1] if anchors else fallback))
    return Traced("".join(texts), anchors)
