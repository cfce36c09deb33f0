"""The side-by-side report: the findings with their decisions, then both texts with each finding marked."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from copy import deepcopy
from itertools import pairwise
from typing import NamedTuple

from hkrules.compare.extent import NO_TWIN, NOTHING_COMPARED
from hkrules.export.pages import render
from hkrules.link import link
from hkrules.link.glossary import Glossary
from hkrules.link.twins import Twin, align
from hkrules.messages.finding_names import ACTIONS, SEVERITIES, STATES, example_text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Mark
from hkrules.model.text import Cell, Clause, Document
from hkrules.store.tracked_findings import TrackedFinding, track

_GRAVITY = (*SEVERITIES, "dismissed")


class _Numbered(NamedTuple):
    number: int
    finding: TrackedFinding

    @property
    def tone(self) -> str:
        return "dismissed" if self.finding.state == "dismissed" else self.finding.severity


class _Run(NamedTuple):
    """Words that are marked alike, and the findings that end with them."""

    text: str
    tone: str
    ending: list[_Numbered]


class _TableLine(NamedTuple):
    lang: Lang
    role: str
    cells: list[Cell]
    """None of them, where this language lacks the row."""


class _Text:
    """One document in the languages that it has, for the template to draw."""

    def __init__(self, versions: dict[Lang, Document], findings: list[_Numbered]) -> None:
        self.versions, self.findings = versions, findings
        self.first = next(iter(versions.values()))
        self.restatement = any(document.restatement for document in versions.values())
        if len(versions) == 2:
            self.twins = align(versions["en"], versions["zh"])
        else:
            positions = range(len(self.first.clauses))
            self.twins = [Twin(p, None, []) if self.first.lang == "en" else Twin(None, p, []) for p in positions]
        self._marks: defaultdict[tuple[Lang, int], list[tuple[Span, _Numbered]]] = defaultdict(list)
        for item in findings:
            for lang, mark in self._marks_of(item.finding):
                self._marks[lang, mark.position].append((mark.span, item))

    def _marks_of(self, finding: TrackedFinding) -> list[tuple[Lang, Mark]]:
        marks = zip(LANGS, (finding.en_mark, finding.zh_mark), strict=True)
        return [(lang, mark) for lang, mark in marks if mark and lang in self.versions]

    def anchor(self, lang: Lang, position: int) -> str:
        return f"{'-'.join(self.first.id.split())}-{lang}-{position}"

    def link(self, finding: TrackedFinding) -> str:
        return next((self.anchor(lang, mark.position) for lang, mark in self._marks_of(finding)), "")

    def clauses(self, twin: Twin) -> dict[Lang, Clause | None]:
        positions = {"en": twin.en, "zh": twin.zh}
        return {lang: None if (p := positions[lang]) is None else d.clauses[p] for lang, d in self.versions.items()}

    def depth(self, lang: Lang, clause: Clause) -> int:
        return sum(holder.kind not in ("part", "heading") for holder in self.versions[lang].lineage(clause)[1:])

    def beside(self, twin: Twin) -> list[_Numbered]:
        marks = (*self._marks.get(("en", -1 if twin.en is None else twin.en), ()),)
        marks += (*self._marks.get(("zh", -1 if twin.zh is None else twin.zh), ()),)
        return sorted({item.number: item for _, item in marks}.values())

    def runs(self, lang: Lang, clause: Clause, span: Span | None = None) -> Iterator[_Run]:
        start, end = span or (0, len(clause.text))
        marks = self._marks.get((lang, clause.position), [])
        cuts = sorted({start, end, *(cut for marked, _ in marks for cut in marked if start < cut < end)})
        for low, high in pairwise(cuts):
            over = [(marked, item) for marked, item in marks if marked[0] <= low and high <= marked[1]]
            tone = min((item.tone for _, item in over), key=_GRAVITY.index, default="")
            yield _Run(clause.text[low:high], tone, [item for marked, item in over if marked[1] == high])

    def table_lines(self, twin: Twin) -> Iterator[_TableLine]:
        """Each English row with its Chinese row under it, so that the cells to be compared stand together."""
        tables = {lang: clause.table for lang, clause in self.clauses(twin).items() if clause and clause.table}
        yield from (_TableLine(lang, "spanning", [table.spanner]) for lang, table in tables.items() if table.spanner)
        yield from (_TableLine(lang, "header", table.header) for lang, table in tables.items())
        groups: dict[Lang, Cell | None] = {}
        count = max(len(table.rows) for table in tables.values())
        for pair in twin.rows or [(index, index) for index in range(count)]:
            rows = {lang: None if (i := pair[LANGS.index(lang)]) is None else t.rows[i] for lang, t in tables.items()}
            for lang, row in rows.items():
                if row and row.group and row.group != groups.get(lang):
                    groups[lang] = row.group
                    yield _TableLine(lang, "spanning", [row.group])
            yield from (_TableLine(lang, "body", row.cells if row else []) for lang, row in rows.items())


def report_html(documents: Iterable[Document], findings: Iterable[TrackedFinding], lang: Lang = "en") -> str:
    """A report on some documents. Those that were not compared are listed first."""
    versions: defaultdict[str, dict[Lang, Document]] = defaultdict(dict)
    for document in sorted(documents, key=lambda document: document.lang):
        versions[document.id][document.lang] = document
    order = {id: index for index, id in enumerate(versions)}
    found = list(findings)
    others = [f for f in found if f.kind == NO_TWIN or f.document not in versions]
    shown = (f for f in found if f.kind != NO_TWIN and f.document in versions)
    ranked = sorted(shown, key=lambda f: (order[f.document], _GRAVITY.index(_Numbered(0, f).tone)))
    drawn = [_Numbered(number, finding) for number, finding in enumerate(ranked, 1)]
    compared = any(len(own) == 2 for own in versions.values())
    return render(
        "report.html",
        lang,
        texts=[_Text(own, [item for item in drawn if item.finding.document == id]) for id, own in versions.items()],
        others=others,
        nothing_compared=NOTHING_COMPARED.render(lang) if others and not compared else "",
        counts=Counter(item.tone for item in drawn),
        severities=SEVERITIES,
        states=STATES,
        actions=ACTIONS,
        example_text=example_text,
    )


def comparison_html(en: Document, zh: Document, glossary: Glossary | None = None, lang: Lang = "en") -> str:
    """Compare two documents and report on them, with no knowledge base. They need not have the same id."""
    from hkrules.compare import compare

    if zh.id != en.id:
        en, zh = deepcopy(en), deepcopy(zh)
        zh.id = en.id
        link([en, zh])
    return report_html([en, zh], track("compare", compare(en, zh, glossary), [en, zh]), lang)
