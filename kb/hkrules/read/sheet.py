"""A source's text with some of it blanked out, so that everything else keeps its place."""

from itertools import pairwise
from typing import NamedTuple

from hkrules.model import Span
from hkrules.model.text import Repair
from hkrules.read.cues import space_between
from hkrules.read.inline_markup import plain
from hkrules.read.lines import Note
from hkrules.read.traced import Traced, concatenate, traced


class Line(NamedTuple):
    start: int
    raw: str

    @property
    def span(self) -> Span:
        return self.start, self.start + len(self.raw)

    def words(self, start: int = 0, end: int | None = None) -> Traced:
        return plain(traced(self.raw[start:end], self.start + start))


class Sheet:
    """Whatever is blanked out becomes a note or a repair, so no word goes unaccounted for."""

    def __init__(self, text: str, repairs: list[Repair]) -> None:
        self.repairs = repairs
        self.notes: list[Note] = []
        self._text = text
        self._changes: list[tuple[int, str]] = []

    @property
    def text(self) -> str:
        if self._changes:
            pieces, done = [], 0
            for start, new in sorted(self._changes):
                pieces += [self._text[done:start], new[max(done - start, 0) :]]
                done = max(done, start + len(new))
            self._text, self._changes = "".join([*pieces, self._text[done:]]), []
        return self._text

    def overwrite(self, start: int, new: str) -> None:
        self._changes.append((start, new))

    def blank(self, span: Span, filler: str = " ") -> None:
        self.overwrite(span[0], filler * (span[1] - span[0]))

    def leave_out(self, span: Span, kind: str, message: str, last: str = "") -> None:
        """Blank a span and record it. `last` is markup to put at its end."""
        self.overwrite(span[0], last.rjust(span[1] - span[0]))
        self.repairs.append(Repair(kind, message, span, " ".join(self._text[span[0] : span[1]].split())))

    def add_note(self, mark: str, lines: list[Traced], at: int) -> None:
        pieces: list[Traced | str] = [lines[0]]
        for before, line in pairwise(lines):
            pieces += [space_between(before.text, line.text) if before.text else "", line]
        self.notes.append(Note(mark, concatenate(pieces), at))


def lines_of(text: str, start: int = 0, end: int | None = None) -> list[Line]:
    """Those that are not blank."""
    lines = []
    for raw in text[start:end].split("\n"):
        if raw and not raw.isspace():
            lines.append(Line(start, raw))
        start += len(raw) + 1
    return lines
