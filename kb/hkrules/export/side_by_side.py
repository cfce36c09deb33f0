"""What the reports on a review share: which texts and findings they hold, and the texts with each finding marked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from hkrules.compare.extent import NO_TWIN, NOTHING_COMPARED
from hkrules.link.twins import Alignment, Group
from hkrules.messages.finding_names import SEVERITIES
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Mark
from hkrules.model.text import Cell, Clause, Document
from hkrules.store.tracked_findings import TrackedFinding

TONES = (*SEVERITIES, "dismissed")
"""Gravest first."""


class Numbered(NamedTuple):
    number: int
    finding: TrackedFinding

    @property
    def tone(self) -> str:
        return "dismissed" if self.finding.state == "dismissed" else self.finding.severity


class Run(NamedTuple):
    """Words that are marked alike, the findings on them, and those of the findings that end with them."""

    text: str
    tone: str
    over: list[Numbered]
    ending: list[Numbered]


class TableLine(NamedTuple):
    lang: Lang
    role: str
    cells: list[Cell]
    """None of them, where this language lacks the row."""


class MarkedText:
    """One document in the languages that it has. `groups` are its lines, each with the clauses that are twins."""

    def __init__(self, versions: dict[Lang, Document], findings: list[Numbered]) -> None:
        self.versions, self.findings = versions, findings
        self.first = next(iter(versions.values()))
        self.restatement = any(document.restatement for document in versions.values())
        if len(versions) == 2:
            self.groups = Alignment(versions["en"], versions["zh"]).groups
        else:
            english = self.first.lang == "en"
            self.groups = [Group([c] * english, [c] * (not english), [], True) for c in self.first.clauses]
        self._marks: defaultdict[tuple[Lang, int], list[tuple[Span, Numbered]]] = defaultdict(list)
        for item in findings:
            for lang, mark in self.marks_of(item.finding):
                self._marks[lang, mark.position].append((mark.span, item))

    def marks_of(self, finding: TrackedFinding) -> list[tuple[Lang, Mark]]:
        marks = zip(LANGS, (finding.en_mark, finding.zh_mark), strict=True)
        return [(lang, mark) for lang, mark in marks if mark and lang in self.versions]

    def anchor(self, lang: Lang, position: int) -> str:
        return f"{'-'.join(self.first.id.split())}-{lang}-{position}"

    def link(self, finding: TrackedFinding) -> str:
        return next((self.anchor(lang, mark.position) for lang, mark in self.marks_of(finding)), "")

    def depth(self, lang: Lang, clause: Clause) -> int:
        return sum(holder.kind not in ("part", "heading") for holder in self.versions[lang].lineage(clause)[1:])

    def on(self, lang: Lang, clause: Clause) -> list[Numbered]:
        return [item for _, item in self._marks.get((lang, clause.position), ())]

    def beside(self, group: Group) -> list[Numbered]:
        items = (item for lang in LANGS for clause in group.side(lang) for item in self.on(lang, clause))
        return sorted({item.number: item for item in items}.values())

    def runs(self, lang: Lang, clause: Clause, span: Span | None = None) -> Iterator[Run]:
        start, end = span or (0, len(clause.text))
        marks = self._marks.get((lang, clause.position), [])
        cuts = sorted({start, end, *(cut for marked, _ in marks for cut in marked if start < cut < end)})
        for low, high in pairwise(cuts):
            over = [(marked, item) for marked, item in marks if marked[0] <= low and high <= marked[1]]
            tone = min((item.tone for _, item in over), key=TONES.index, default="")
            ending = [item for marked, item in over if marked[1] == high]
            yield Run(clause.text[low:high], tone, [item for _, item in over], ending)

    def tables(self, group: Group) -> dict[Lang, Clause]:
        """Its clauses, if they are just a table in each language that has any."""
        held = {lang: side for lang in LANGS if (side := group.side(lang))}
        single = group.sure and all(len(side) == 1 and side[0].table for side in held.values())
        return {lang: side[0] for lang, side in held.items()} if single else {}

    def table_lines(self, clauses: dict[Lang, Clause], group: Group | None = None) -> Iterator[TableLine]:
        """Each English row with its Chinese row under it, so that the cells to be compared stand together."""
        tables = {lang: clause.table for lang, clause in clauses.items() if clause.table}
        yield from (TableLine(lang, "spanning", [table.spanner]) for lang, table in tables.items() if table.spanner)
        yield from (TableLine(lang, "header", table.header) for lang, table in tables.items())
        heads: dict[Lang, Cell | None] = {}
        count = max(len(table.rows) for table in tables.values())
        for pair in (group and group.rows) or [(index, index) for index in range(count)]:
            rows = {lang: None if (i := pair[LANGS.index(lang)]) is None else t.rows[i] for lang, t in tables.items()}
            for lang, row in rows.items():
                if row and row.group and row.group != heads.get(lang):
                    heads[lang] = row.group
                    yield TableLine(lang, "spanning", [row.group])
            yield from (TableLine(lang, "body", row.cells if row else []) for lang, row in rows.items())


class Review:
    """Some documents and the findings on them, numbered. `others` are the findings on what was not compared."""

    def __init__(self, documents: Iterable[Document], findings: Iterable[TrackedFinding]) -> None:
        versions: defaultdict[str, dict[Lang, Document]] = defaultdict(dict)
        for document in sorted(documents, key=lambda document: document.lang):
            versions[document.id][document.lang] = document
        order = {id: index for index, id in enumerate(versions)}
        found = list(findings)
        self.others = [f for f in found if f.kind == NO_TWIN or f.document not in versions]
        shown = (f for f in found if f.kind != NO_TWIN and f.document in versions)
        ranked = sorted(shown, key=lambda f: (order[f.document], TONES.index(Numbered(0, f).tone)))
        self.findings = [Numbered(number, finding) for number, finding in enumerate(ranked, 1)]
        self.texts = [
            MarkedText(own, [item for item in self.findings if item.finding.document == id])
            for id, own in versions.items()
        ]
        self.bilingual = any(len(own) == 2 for own in versions.values())

    def nothing_compared(self, lang: Lang) -> str:
        return NOTHING_COMPARED.render(lang) if self.others and not self.bilingual else ""


def for_report(
    documents: list[Document], findings: list[TrackedFinding]
) -> tuple[list[Document], list[TrackedFinding]]:
    """The documents that have both languages or a reviewer's finding, or all if none has both, with all their findings.

    Of the other documents, only the note that they were not compared is kept.
    """
    twinned = {d.id for d in documents if d.lang == "en"} & {d.id for d in documents if d.lang == "zh"}
    added = {finding.document for finding in findings if finding.origin == "reviewer"}
    shown = [document for document in documents if not twinned or document.id in twinned | added]
    ids = {document.id for document in shown}
    return shown, [finding for finding in findings if finding.document in ids or finding.kind == NO_TWIN]
