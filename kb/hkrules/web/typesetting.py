"""What the reader's templates ask of a volume: marked words, tables in both languages, and notes for the margin."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from markupsafe import Markup

from hkrules.messages.relations import describe
from hkrules.model import LANGS, Lang, Span
from hkrules.model.meaning import Reference, TermUse
from hkrules.model.text import Cell, Clause, Repair, Table
from hkrules.store.qualification_rows import Qualifier, in_one_language, qualifiers
from hkrules.store.tracked_findings import TrackedFinding
from hkrules.web.current_build import IN_FORCE
from hkrules.web.document_layout import Line, Place, Volume
from hkrules.web.marking import Anchor, Tint, marked
from hkrules.web.page_request import Visit

_LONGEST_TIP = 360
_LONGEST_ORIGINAL = 2500
_NOTE_MARK = Markup('<sup class="note-mark">{}</sup>')
_CITING = f"SELECT DISTINCT target, citation FROM cross_references WHERE status = 'resolved' AND {IN_FORCE} ORDER BY id"

CellPlace = tuple[str, int, int, int]
"""A language, the table's position, a row and a column."""


class Box(NamedTuple):
    """A table cell in each language that has it."""

    words: dict[Lang, Markup]
    deciding: bool = False
    damaged: bool = False


class TableRow(NamedTuple):
    role: str
    boxes: list[Box]


class Typesetter:
    """`findings` are those to mark, by default all that are not dismissed. `deciding` are the cells to highlight."""

    def __init__(
        self,
        visit: Visit,
        volume: Volume,
        findings: list[TrackedFinding] | None = None,
        deciding: Iterable[CellPlace] = (),
    ) -> None:
        self.visit, self.volume, self.deciding = visit, volume, set(deciding)
        self._chosen = findings is not None
        self.unplaced: list[TrackedFinding] = []
        self._findings: defaultdict[Place, list[tuple[Span, TrackedFinding]]] = defaultdict(list)
        if findings is None:
            findings = [finding for finding in visit.kb.findings(volume.id) if finding.state != "dismissed"]
        for finding in findings:
            self._place(finding)

    def _place(self, finding: TrackedFinding) -> None:
        marks = [(lang, mark) for lang, mark in zip(LANGS, (finding.en_mark, finding.zh_mark), strict=True) if mark]
        for lang, mark in marks:
            self._findings[lang, mark.position].append((mark.span, finding))
        if not marks and finding.kind != "no-twin":
            self.unplaced.append(finding)

    def findings(self, line: Line) -> list[TrackedFinding]:
        return list({f.id: f for place in line.places for _, f in self._findings.get(place, ())}.values())

    def citation(self, line: Line) -> str:
        return self.volume.versions[line.lang].cite(line.first)

    def cited_by(self, line: Line) -> list[str]:
        return self._citing.get(self.citation(line), []) if line.first.kind == "clause" else []

    def qualified_by(self, line: Line) -> list[Qualifier]:
        """What may change a line, once for each provision. What qualifies the whole document is shown at its start."""
        versions = self.volume.versions
        found = [
            one
            for lang, position in line.places
            if position in self._qualified[lang] or not position
            for one in qualifiers(versions[lang], {position} if position else {0, None})
        ]
        own = self.citation(line)
        return list({one.citation: one for one in found[::-1] if one.alters and one.citation != own}.values())[::-1]

    def described(self, found: list[Qualifier]) -> list[tuple[Qualifier, str]]:
        lang = self.visit.lang
        return [(q, describe(q.relation, q.start, q.end, q.applied, lang)) for q in in_one_language(found, lang)]

    @cached_property
    def _qualified(self) -> dict[Lang, set[int | None]]:
        return {lang: {link.position for link in text.qualifications} for lang, text in self.volume.versions.items()}

    @cached_property
    def _citing(self) -> dict[str, list[str]]:
        def gather() -> dict[str, list[str]]:
            found = defaultdict(list)
            for target, citation in self.visit.snapshot.rows(_CITING):
                if citation != target:
                    found[target].append(citation)
            return dict(found)

        return self.visit.snapshot.keep("citing", gather)

    def repairs(self, line: Line) -> list[tuple[Lang, Repair, str]]:
        """Each with the words as the file has them."""
        found = []
        for lang, position in line.places:
            text = self.volume.versions[lang].source.text
            for repair in self.volume.repairs.get((lang, position), ()):
                found.append((lang, repair, _shortened(text[slice(*repair.span)], _LONGEST_ORIGINAL)))
        return found

    def words(self, lang: Lang, clause: Clause, span: Span | None = None) -> Markup:
        # A term is marked once in a paragraph, or there would be more marks than words, and too many tab stops.
        first_uses = {use.term: use for use in reversed(clause.terms)}.values()
        start, end = span or (0, len(clause.text))
        anchors = [self._reference(r) for r in clause.references if start <= r.span[0] < end]
        anchors += [a for use in first_uses if start <= use.span[0] < end and (a := self._term(lang, clause, use))]
        tints = [Tint(quantity.span, "limit") for quantity in clause.quantities if quantity.comparator]
        tints += [Tint(definition.span, "defined") for definition in clause.definitions]
        for words, finding in self._findings.get((lang, clause.position), ()):
            # Notes, and marks that take in a whole paragraph, would drown the marks that matter.
            if self._chosen or (finding.severity != "note" and words != (0, len(clause.text))):
                tints.append(Tint(words, finding.severity))
        html = Markup()
        for offset, mark in self.volume.note_marks[lang].get(clause.position, ()):
            if start <= offset <= end:
                html += marked(clause.text, (start, offset), anchors, tints) + _NOTE_MARK.format(mark)
                start = offset
        return html + marked(clause.text, (start, end), anchors, tints)

    @cached_property
    def warnings(self) -> list[str]:
        """From the reading report."""
        reports = self.visit.kb.reading(self.volume.id)
        return [r.warning(self.visit.lang) for r in reports if r.lang in self.volume.versions and not r.read_well]

    def _reference(self, reference: Reference) -> Anchor:
        if reference.status == "resolved":
            return Anchor(reference.span, "reference", self.visit.clause_url(reference.target))
        if reference.status == "external":
            return Anchor(reference.span, "elsewhere", tip=self.visit.say("In another document.", "見另一份文件。"))
        return Anchor(
            reference.span, "elsewhere", tip=self.visit.say("Not in the loaded text.", "不在已載入的文本內。")
        )

    def _term(self, lang: Lang, clause: Clause, use: TermUse) -> Anchor | None:
        document = self.visit.kb.document(use.document, lang)
        if not document or (use.document, use.position) == (self.volume.id, clause.position):
            return None
        defining = document.clauses[use.position]
        if defining.kind == "definition":
            meaning = " ".join(f"{c.number} {c.text}".strip() for c in document.subtree(defining))
        else:
            meanings = (f"{d.term}: {d.meaning}" for d in defining.definitions if d.term == use.term and d.meaning)
            meaning = next(meanings, defining.text)
        tip = f"{_shortened(meaning, _LONGEST_TIP)}\n{self.visit.kb.cite(document.cite(defining), self.visit.lang)}"
        return Anchor(use.span, "term", self.visit.reader_url(use.document, lang, use.position), tip)

    def tables(self, line: Line) -> list[list[TableRow]]:
        """One table with both languages in each cell, where their columns pair; otherwise one for each language."""
        tables = {lang: clause.table for lang, clause in line.clauses.items() if clause.table}
        if line.rows and len(tables) == 2 and len(tables["en"].header) == len(tables["zh"].header):
            pairs = [{lang: i for lang, i in zip(LANGS, pair, strict=True) if i is not None} for pair in line.rows]
            return [list(self._rows(line, tables, pairs))]
        return [
            list(self._rows(line, {lang: table}, [{lang: index} for index in range(len(table.rows))]))
            for lang, table in tables.items()
        ]

    def _rows(self, line: Line, tables: dict[Lang, Table], pairs: list[dict[Lang, int]]) -> Iterator[TableRow]:
        def box(cells: dict[Lang, Cell], deciding: bool = False) -> Box:
            words = {lang: self.words(lang, line.clauses[lang], cell.span) for lang, cell in cells.items()}
            return Box(words, deciding, any(cell.damaged for cell in cells.values()))

        columns = range(len(next(iter(tables.values())).header))
        if spanners := {lang: table.spanner for lang, table in tables.items() if table.spanner}:
            yield TableRow("spanner", [box(spanners)])
        yield TableRow("header", [box({lang: table.header[c] for lang, table in tables.items()}) for c in columns])
        groups: dict[Lang, Cell] = {}
        for pair in pairs:
            rows = {lang: tables[lang].rows[index] for lang, index in pair.items()}
            if new := {lang: row.group for lang, row in rows.items() if row.group and row.group != groups.get(lang)}:
                groups |= new
                yield TableRow("group", [box(new)])
            places = [(lang, line.clauses[lang].position, index) for lang, index in pair.items()]
            chosen = [any((*place, c) in self.deciding for place in places) for c in columns]
            yield TableRow(
                "body", [box({lang: row.cells[c] for lang, row in rows.items()}, chosen[c]) for c in columns]
            )


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[:longest].rstrip() + " …"
