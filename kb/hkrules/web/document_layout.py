"""A document laid out for reading: both languages line by line, cut into parts, with an outline and its repairs."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hkrules.export.characters import language_tag
from hkrules.link.sequence import Pair
from hkrules.model import LANGS, Lang
from hkrules.model.text import NOTE_MARK, Clause, Document, Repair
from hkrules.web.current_build import Snapshot

_MOST_LINES = 180
"""A longer stretch is cut into parts, at its shallowest divisions."""
_FEWEST_LINES = 15

Place = tuple[Lang, int]
"""A language, and a position in that language's document."""


class Line(NamedTuple):
    """A paragraph, heading or table beside its twin. `level` counts all that holds it; `indent`, what shows."""

    clauses: dict[Lang, Clause]
    rows: list[Pair]
    level: int
    indent: int
    joined: bool = False
    """The other language has its words, in a paragraph nearby."""

    @property
    def lang(self) -> Lang:
        return next(iter(self.clauses))

    @property
    def first(self) -> Clause:
        return self.clauses[self.lang]

    @property
    def is_title(self) -> bool:
        return _is_title(self.first)

    @property
    def places(self) -> list[Place]:
        return [(lang, clause.position) for lang, clause in self.clauses.items()]


def _is_title(clause: Clause) -> bool:
    return clause.titled or clause.kind in ("part", "heading")


class Volume:
    def __init__(self, snapshot: Snapshot, id: str, source: Lang | None) -> None:
        langs = [lang for lang in LANGS if lang in snapshot.documents[id]]
        langs = [source] if source in langs and source else langs
        self.id = id
        self.versions = {lang: found for lang in langs if (found := snapshot.kb.document(id, lang))}
        self.tags = {lang: language_tag(document) for lang, document in self.versions.items()}
        if len(langs) == 2:
            self.lines = [
                self._line({"en": t.en, "zh": t.zh}, t.rows)._replace(joined=t.within is not None)
                for t in snapshot.kb.twins(id)
            ]
        else:
            self.lines = [self._line({langs[0]: c.position}, []) for c in self.versions[langs[0]].clauses]
        self.index = {place: number for number, line in enumerate(self.lines) for place in line.places}
        self.parts = _joined(self._cut(range(len(self.lines)), 0))
        self.repairs: defaultdict[Place, list[Repair]] = defaultdict(list)
        self.note_marks = {lang: document.note_marks() for lang, document in self.versions.items()}
        self.file_repairs: list[Repair] = []
        for document in self.versions.values():
            self._place_repairs(document)

    def _line(self, positions: dict[Lang, int | None], rows: list[Pair]) -> Line:
        clauses = {lang: self.versions[lang].clauses[at] for lang, at in positions.items() if at is not None}
        lang, first = next(iter(clauses.items()))
        holders = self.versions[lang].lineage(first)[1:]
        indent = sum(not _is_title(holder) and bool(holder.number) for holder in holders)
        return Line(clauses, rows, len(holders), max(indent - (not first.number or first.is_footnote), 0))

    def _cut(self, lines: range, level: int) -> Iterator[range]:
        if len(lines) <= _MOST_LINES:
            yield lines
        elif all(self.lines[number].level < level for number in lines):
            yield from (lines[start : start + _MOST_LINES] for start in range(0, len(lines), _MOST_LINES))
        else:
            starts = [lines.start, *(number for number in lines[1:] if self.lines[number].level == level)]
            pieces = map(range, starts, [*starts[1:], lines.stop])
            # A titled division is a part of its own; bare articles are gathered until the page is full.
            run = range(lines.start, lines.start)
            for piece in pieces:
                if run and (len(run) + len(piece) > _MOST_LINES or (level == 0 and self.lines[piece.start].is_title)):
                    yield from self._cut(run, level + 1)
                    run = piece
                run = range(run.start, piece.stop)
            yield from self._cut(run, level + 1)

    def part_of(self, line: int) -> int:
        return bisect_right(self.parts, line, key=lambda part: part.start) - 1

    def outline(self, part: int) -> list[tuple[Line, int]]:
        """The top of the whole document and more of one part, each line with the index of its own part."""
        titles = any(line.is_title for line in self.lines)
        found = []
        for index, lines in enumerate(self.parts):
            for number in lines:
                line = self.lines[number]
                provision = line.first.kind == "clause" and (line.level == 0 or not titles) and line.indent == 0
                shown = index == part and ((line.is_title and line.level < 4) or provision)
                opens = number == lines.start or (line.level == 0 and line.is_title)
                if shown or (opens and len(self.parts) > 1):
                    found.append((line, index))
        return found

    def _place_repairs(self, document: Document) -> None:
        """A repair goes to the first clause whose source it touches. One to the whole file goes to none."""
        spans = sorted((clause.source_span()[::-1], clause.position) for clause in document.clauses)
        for repair in document.repairs + document.source.repairs:
            if repair.kind == NOTE_MARK:
                continue  # shown in the text itself
            start, end = repair.span
            after = bisect_right(spans, start, key=lambda span: span[0][0])
            if start == end == 0 or end - start >= len(document.source.text):
                self.file_repairs.append(repair)
            elif after < len(spans) and (spans[after][0][1] <= end or repair in document.repairs):
                self.repairs[document.lang, spans[after][1]].append(repair)


def _joined(parts: Iterator[range]) -> list[range]:
    """A few lines, such as a chapter's title, go with what follows."""
    joined: list[range] = []
    for part in parts:
        short = joined and len(joined[-1]) < _FEWEST_LINES
        joined.append(range(joined.pop().start, part.stop) if short else part)
    return joined


def volume(snapshot: Snapshot, id: str, source: Lang | None = None) -> Volume:
    snapshot.check(id)
    return snapshot.keep(("volume", id, source), lambda: Volume(snapshot, id, source))
