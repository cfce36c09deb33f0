"""The Python API: questions put to a built knowledge base.

Whatever only some methods need is imported in them, because a single `hkrules eval` pays for every import here.
"""

from __future__ import annotations

import threading
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from hkrules.errors import BadInput
from hkrules.listings import Listings
from hkrules.model import LANGS, Lang
from hkrules.model.caveat import Caveat
from hkrules.model.text import Document, Source
from hkrules.store.catalogue import Catalogue, DateLike, Edition, Entry, editions
from hkrules.store.database import PathLike, Reader, is_unbuilt, locate, named_database
from hkrules.store.loader import load_document, load_source, load_twins
from hkrules.store.qualification_rows import load_qualifications, qualifiers
from hkrules.store.reading_rows import load_reports

if TYPE_CHECKING:
    from hkrules.evaluate import Evaluator
    from hkrules.link.glossary import Glossary
    from hkrules.link.twins import Twin
    from hkrules.model.answer import Answer
    from hkrules.model.finding import Severity
    from hkrules.model.qualification import Qualification
    from hkrules.model.reading import ReadingReport
    from hkrules.store.citation_lookup import Provision
    from hkrules.store.coverage import Coverage
    from hkrules.store.decisions import Decision
    from hkrules.store.duty_lookup import Duty
    from hkrules.store.search import Hits
    from hkrules.store.term_lookup import Senses
    from hkrules.store.tracked_findings import Origin, State, TrackedFinding

_MOST_KNOWN = 5000
_CAVEATS = {
    "rival": {
        "en": "Two different texts of {id} are loaded. This answer rests on the one in {file}; the other is {other}.",
        "zh": "已載入 {id} 的兩個不同文本。本答案依據 {file}；另一文本為 {other}。",
    },
    "future": {
        "en": "The only text of {id} that is loaded does not come into force until {date}.",
        "zh": "已載入的 {id} 文本要到 {date} 才生效。",
    },
}


class KnowledgeBase(Listings):
    """One build of a knowledge base, with each document in the edition in force on `as_of` (today, if None).

    It can be shared between threads. It goes on reading the build that it opened: see `replaced`.
    """

    def __init__(self, db: PathLike | None = None, as_of: DateLike | None = None) -> None:
        self.path = locate(db)
        if not named_database(db) and _needs_bundled_build(self.path):
            from hkrules.building.pipeline import build

            build(db=self.path)
        self.reader = Reader(self.path)
        try:
            self.catalogue = Catalogue(self.reader, as_of)
        except BaseException:
            self.close()
            raise
        self.as_of = self.catalogue.as_of
        self._documents: dict[tuple[str, str], Document] = {}
        self._sources: dict[int, Source] = {}
        self._twins: dict[str, list[Twin]] = {}
        self._misread: dict[tuple[str, Lang | None], list[ReadingReport]] = {}
        self._known: dict[tuple[str | None, ...], tuple[str, list[Caveat]]] = {}
        self._loading = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"KnowledgeBase({str(self.path)!r}, as_of={self.as_of!r})"

    def close(self) -> None:
        self.reader.close()

    @property
    def replaced(self) -> bool:
        """A later build has taken the file's place; open a new `KnowledgeBase` to read it."""
        return self.reader.replaced

    def evaluate(self, topic: str, /, *, lang: Lang | None = "en", source: Lang | None = None, **inputs: Any) -> Answer:
        """Answer a topic. `lang` is the language of the answer; `source` restricts it to one language's text."""
        answer = self.evaluator.evaluate(topic, inputs, _checked(lang) or "en", _checked(source))
        return self._warned(answer, lang or "en", source)

    def choices(self, topic: str, name: str) -> list[str]:
        """The values to offer for one of a topic's inputs: those declared, and those that the loaded text names."""
        return self.evaluator.choices(topic, name)

    def ask(self, text: str, *, lang: Lang | None = None, source: Lang | None = None) -> Answer:
        """Answer a question in plain English or Chinese, in its own language unless `lang` is given."""
        from hkrules.ask import ask
        from hkrules.read.folding import detect_language

        answer = ask(self, text, _checked(lang), _checked(source))
        return self._warned(answer, lang or detect_language(text), source)

    def reading(self, document: str | None = None, *, source: Lang | None = None) -> list[ReadingReport]:
        """For each document in each language, whether it was read well, and where not."""
        return load_reports(self.reader, self._select(document, source))

    def duties(self, party: str, *, source: Lang | None = None) -> list[Duty]:
        """What a party must, must not or may do, with the definitions that bring each duty to it."""
        from hkrules.store.duty_lookup import find_duties

        return find_duties(self.reader, self.catalogue, party, _checked(source))

    def clause(self, citation: str, *, source: Lang | None = None) -> Provision:
        """A provision with everything under it, its references, and what cites it."""
        from hkrules.store.citation_lookup import find_provision

        provision = find_provision(self.reader, self.catalogue, citation, _checked(source))
        for version in provision.versions.values():
            entry = version.document
            # Most documents have none, and are then not loaded whole.
            if (self._is_mixed or load_qualifications(self.reader, entry)) and (
                text := self.document(entry.id, entry.lang)
            ):
                holders = (holder.position for clause in version.clauses[:1] for holder in text.lineage(clause))
                found = qualifiers(text, {None, *holders, *(clause.position for clause in version.clauses)})
                provision.qualified_by += [one for one in found if one not in provision.qualified_by]
        return provision

    def search(
        self,
        words: str,
        *,
        source: Lang | None = None,
        document: str | None = None,
        limit: int = 20,
        any_word: bool = False,
    ) -> Hits:
        """The clauses that hold all of the words, or any of them, best first."""
        from hkrules.store.search import find_hits

        return find_hits(self.reader, self.catalogue, words, self._select(document, source), limit, any_word)

    def define(self, term: str, *, source: Lang | None = None) -> Senses:
        """Each sense of a term, with its scope. The term may be in either language."""
        from hkrules.store.term_lookup import find_senses

        return find_senses(self.reader, self.catalogue, term, _checked(source))

    def coverage(self, document: str | None = None, *, source: Lang | None = None) -> Coverage:
        """How much of each clause was understood, and the numbers that were not."""
        from hkrules.store.coverage import find_coverage

        return find_coverage(self.reader, self._select(document, source))

    def findings(
        self,
        document: str | None = None,
        *,
        origin: Origin | None = None,
        severity: Severity | None = None,
        state: State | None = None,
    ) -> list[TrackedFinding]:
        """What `compare` and `lint` found when this was built and what reviewers added, and where each now stands."""
        from hkrules.compare.lint_twins import once
        from hkrules.store.finding_rows import load_findings

        self._select(document, None)
        found = load_findings(self.reader, self.catalogue, document, self.texts)
        found = found if origin else once(found)
        return [
            f
            for f in found
            if origin in (None, f.origin) and severity in (None, f.severity) and state in (None, f.state)
        ]

    def finding(self, id: str) -> TrackedFinding:
        """One finding, by its id or the first four or more characters of it."""
        from hkrules.store.finding_rows import locate_finding

        id, document = locate_finding(self.reader, self.catalogue, id)
        return next(finding for finding in self.findings(document) if finding.id == id)

    def decisions(self, document: str | None = None) -> list[Decision]:
        """Every review decision and comment, oldest first, even on findings that have since gone."""
        from hkrules.store.decisions import load_decisions

        return load_decisions(self.reader.rows, document)

    def glossary(self) -> Glossary:
        """The terms that the build compared with: bundled, the user's own, and learnt from definitions."""
        from hkrules.link.glossary import Glossary
        from hkrules.store.finding_rows import load_terms

        return Glossary(load_terms(self.reader, set(self.catalogue.edition_of.values())))

    def texts(self, document: str | None = None) -> list[Document]:
        """Every document in force, or both languages of one, whole. They are shared, so do not change them."""
        return [text for entry in self._select(document, None) if (text := self.document(entry.id, entry.lang))]

    def documents(self) -> list[Entry]:
        """The documents in force, one entry for each language, without their clauses."""
        return self.catalogue.select()

    def editions(self) -> list[Edition]:
        """Every edition that is held, in order of date, with the undated one last."""
        return list(self.catalogue.editions)

    def document(self, id: str, lang: str) -> Document | None:
        """A whole document as it was read. It is cached and shared, so do not change it."""
        if found := self._documents.get((id, lang)):
            return found
        if not (entry := self.catalogue.by_name.get((id, lang))):
            return None
        with self._loading:
            if (id, lang) not in self._documents:
                self._documents[id, lang] = self._load(entry)
        return self._documents[id, lang]

    def twins(self, id: str) -> list[Twin]:
        """The positions of a document's English clauses and table rows beside the Chinese; empty with one language."""
        if id not in self._twins:
            en, zh = (self.catalogue.by_name.get((id, lang)) for lang in LANGS)
            if not (en and zh):
                return []
            self._twins[id] = load_twins(self.reader, en, zh)
        return self._twins[id]

    def _warned(self, answer: Answer, lang: Lang, source: Lang | None) -> Answer:
        """Add the edition, and what the store knows against the documents that an answer or its candidates cite."""
        cited = answer.citations
        if "candidates" in answer.details:
            cited = [*cited, *(found.get("citation", "") for found in answer.details["candidates"])]
        key = lang, source, *cited
        if (known := self._known.get(key)) is None:
            if len(self._known) > _MOST_KNOWN:
                self._known.clear()
            ids = list(dict.fromkeys(citation.partition(":")[0] for citation in cited))
            edition = self.catalogue.edition_of.get(ids[0], "") if ids else ""
            known = self._known[key] = edition, [caveat for id in ids for caveat in self._against(id, lang, source)]
        answer.edition, answer.as_of = known[0], self.catalogue.day
        if known[1]:
            answer.warnings = list(dict.fromkeys([*answer.warnings, *known[1]]))
        return answer

    def _against(self, id: str, lang: Lang, source: Lang | None) -> list[Caveat]:
        if (id, source) not in self._misread:
            reports = load_reports(self.reader, self.catalogue.select(id, source))
            self._misread[id, source] = [report for report in reports if not report.read_well]
        warnings = [caveat[lang] for caveat in self._caveats.get(id, ())]
        warnings += [report.warning(lang) for report in self._misread[id, source]]
        return [Caveat(warning, "source") for warning in warnings]

    def _load(self, entry: Entry) -> Document:
        if entry.source_id not in self._sources:
            self._sources[entry.source_id] = load_source(self.reader, entry.source_id)
        document = load_document(self.reader, entry, self._sources[entry.source_id])
        if len(self.catalogue.editions) > 1:
            # A position in a document means nothing once another edition of that document is in force.
            edition_of = self.catalogue.edition_of
            for clause in document.clauses:
                clause.terms = [use for use in clause.terms if edition_of.get(use.document) == entry.edition]
        if self._is_mixed:
            document.qualifications = self._across_editions[entry.id, entry.lang]
        return document

    @cached_property
    def _is_mixed(self) -> bool:
        """Documents of several editions are in force, as when a circular was built as an edition of its own."""
        return len(set(self.catalogue.edition_of.values())) > 1

    @cached_property
    def _across_editions(self) -> dict[tuple[str, str], list[Qualification]]:
        """A build links one edition at a time, so these are linked now."""
        from hkrules.link import link

        documents = [load_document(self.reader, entry, Source(entry.file, "")) for entry in self.documents()]
        link(documents)
        return {(document.id, document.lang): document.qualifications for document in documents}

    def _select(self, document: str | None, source: Lang | None) -> list[Entry]:
        if document is not None:
            from hkrules.store.citation_lookup import check_document

            check_document(self.catalogue, document)
        return self.catalogue.select(document, _checked(source))

    def _find(self, id: str, lang: str) -> Document | None:
        found = self.document(id, lang)
        if found is None and self.as_of:
            self.catalogue.check_in_force(id)
        return found

    @cached_property
    def evaluator(self) -> Evaluator:
        """What `evaluate` runs on: the documents in force, with dates of effect judged on `as_of`."""
        from hkrules.evaluate import Evaluator

        return Evaluator(self._find, self.catalogue.day)

    @cached_property
    def _caveats(self) -> dict[str, list[dict[str, str]]]:
        """For each document that has any, in both languages, the warnings that only the store knows of."""
        found: dict[str, list[dict[str, str]]] = {}

        def add(kind: str, id: str, **facts: str) -> None:
            caveat = {lang: words.format(id=id, **facts) for lang, words in _CAVEATS[kind].items()}
            if caveat not in found.setdefault(id, []):
                found[id].append(caveat)

        for entry in self.documents():
            if entry.edition > self.catalogue.day:
                add("future", entry.id, date=entry.edition)
            if entry.read_as != entry.id and (first := self.catalogue.by_name.get((entry.read_as, entry.lang))):
                add("rival", first.id, file=first.file, other=entry.id)
        return found


def _needs_bundled_build(path: Path) -> bool:
    """The default file is missing, or holds the bundled corpus as an earlier installation read it."""
    if is_unbuilt(path):
        return True
    if path.stat().st_mtime >= Path(__file__).stat().st_mtime:
        return False
    with closing(Reader(path)) as reader:
        return any(edition.bundled and not edition.date for edition in editions(reader))


def _checked(lang: Lang | None) -> Lang | None:
    if lang is not None and lang not in LANGS:
        raise BadInput(f"a language is en or zh, not {lang!r}")
    return lang
