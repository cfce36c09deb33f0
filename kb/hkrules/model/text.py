"""Sources, documents and the clause tree."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import Literal

from hkrules.model import Lang, Span
from hkrules.model.meaning import Definition, Obligation, Quantity, Reference, TermUse
from hkrules.model.qualification import Qualification
from hkrules.model.rules import Band, Formula, Rule
from hkrules.model.statement import Statement

Kind = Literal["clause", "part", "heading", "paragraph", "definition", "item", "table", "contents", "note"]
NOTE_MARK = "note-mark"
"""The kind of repair that records a footnote's mark, which is no part of a clause's words. Its result is the mark."""
MARGIN = "margin"
"""The `number` of a note that stood in the margin."""
NoteMarks = dict[int, list[tuple[int, str]]]
"""For a clause's position, each footnote mark in it, after its offset in the clause's text."""

_FOOTNOTE_MARK = re.compile(r"[\da-z*†‡#_-]+")
_MARK_REACH = 12


@dataclass(slots=True)
class Repair:
    """One change made while reading. `span` is in the source's text, so the original wording stays."""

    kind: str
    message: str
    span: Span
    result: str = ""


@dataclass(slots=True)
class Source:
    """A file as text. Lines end in a line feed, and a table from a richer format has tabs between its cells."""

    name: str
    text: str
    format: str = "text"
    encoding: str = "utf-8"
    repairs: list[Repair] = field(default_factory=list)
    sha256: str = field(default="", compare=False)
    """Of the file's bytes; "" for text that came from no file."""


@dataclass(slots=True)
class Cell:
    """A table cell. `span` is in the table clause's text; the rows of a merged cell each have it, with one span."""

    text: str
    span: Span
    formula: Formula | None = None
    band: Band | None = None
    unit: str = ""
    damaged: bool = False
    """It has the makings of a formula, but part of it is lost or past the grammar."""


@dataclass(slots=True)
class Row:
    """A body row, as wide as the header. `group` is the full-width line that heads its run of rows."""

    cells: list[Cell]
    group: Cell | None = None


@dataclass(slots=True)
class Table:
    """One header cell a column. `spanner` is a heading that stands over several columns."""

    header: list[Cell]
    rows: list[Row]
    spanner: Cell | None = None


@dataclass(slots=True)
class Clause:
    """One paragraph, heading or table. Every span on it and its items is an offset into `text`."""

    position: int
    """Its index in `Document.clauses`, which is in reading order."""
    parent: int | None
    kind: Kind
    label: str
    """Its own label when `kind` is `clause`; otherwise that of the provision that holds it, or "" when none does."""
    text: str
    """The repaired words, without the number. A table has tabs between cells and line feeds between rows."""
    number: str = ""
    """The number as printed: "(a)", "Article 14-1", "CHAPTER XIA"."""
    titled: bool = False
    """The text is only a title, as in "3.1 Application for a Permit"; the provision follows as children."""
    anchors: list[Span] = field(default_factory=list)
    """(offset in `text`, offset in the source) at the start of each unbroken run of source text, ascending."""
    table: Table | None = None
    quantities: list[Quantity] = field(default_factory=list)
    stray_numbers: list[Span] = field(default_factory=list)
    """Numbers that are no quantity, reference, date, label or part of a name."""
    obligations: list[Obligation] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    terms: list[TermUse] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list, compare=False, repr=False)

    @property
    def is_footnote(self) -> bool:
        """Its `number` is its mark. Guidance and numbered notes are printed with a caption or a stop."""
        return self.kind == "note" and bool(_FOOTNOTE_MARK.fullmatch(self.number))

    @property
    def is_margin_note(self) -> bool:
        return self.kind == "note" and self.number == MARGIN

    def words(self, span: Span) -> str:
        return self.text[span[0] : span[1]]

    def source_span(self, span: Span | None = None) -> Span:
        """Where some of the text, or all of it, stands in the source."""
        start, end = span or (0, len(self.text))
        if len(self.anchors) == 1:  # most clauses are one unbroken run of the source
            shift = self.anchors[0][1] - self.anchors[0][0]
            return start + shift, max(start, end) + shift
        first = self._source_offset(start)
        last = self._source_offset(end - 1) + 1 if end > start else first
        return min(first, last), max(first, last)

    def _source_offset(self, offset: int) -> int:
        if not self.anchors:
            return offset
        here, there = self.anchors[max(bisect_left(self.anchors, (offset + 1,)) - 1, 0)]
        return there + offset - here


@dataclass(slots=True)
class Document:
    """One rulebook, schedule or specification in one language. A source may hold several."""

    id: str
    lang: Lang
    title: str
    source: Source
    clauses: list[Clause] = field(default_factory=list)
    repairs: list[Repair] = field(default_factory=list)
    restatement: bool = False
    """It is the project's restatement, not the official text."""
    qualifications: list[Qualification] = field(default_factory=list, compare=False, repr=False)
    """The words, here or in any other loaded document, that qualify its provisions."""

    def cite(self, clause: Clause) -> str:
        return f"{self.id}:{clause.label}" if clause.label else self.id

    def note_marks(self) -> NoteMarks:
        """Where the marks that reading took out of the words stood."""
        marks = [repair for repair in self.repairs if repair.kind == NOTE_MARK]
        runs = sorted(
            (there, end - here, here, clause.position)
            for clause in (self.clauses if marks else ())
            for (here, there), (end, _) in zip(
                clause.anchors, [*clause.anchors[1:], (len(clause.text), 0)], strict=False
            )
            if end > here
        )
        found: NoteMarks = {}
        for mark in marks:
            if before := bisect_right(runs, (mark.span[0],)):
                there, length, here, position = runs[before - 1]
                if mark.span[0] <= there + length + _MARK_REACH:
                    found.setdefault(position, []).append((here + min(mark.span[0] - there, length), mark.result))
        return found

    def lineage(self, clause: Clause) -> list[Clause]:
        """The clause, then each one that holds it, outwards."""
        chain = [clause]
        while (parent := chain[-1].parent) is not None:
            chain.append(self.clauses[parent])
        return chain

    def subtree(self, clause: Clause) -> list[Clause]:
        """The clause and everything under it, in reading order."""
        end = clause.position + 1
        while end < len(self.clauses) and (parent := self.clauses[end].parent) is not None:
            if parent < clause.position:
                break
            end += 1
        return self.clauses[clause.position : end]
