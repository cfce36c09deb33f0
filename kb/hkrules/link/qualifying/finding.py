"""The links that any rulebook can have, found from citations, notes, definitions and shared words."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from hkrules.link.document_names import Library, parent_rulebook
from hkrules.link.qualifying import cues
from hkrules.link.qualifying.changes import figure_edited, is_all_said
from hkrules.link.qualifying.cited import Citations, Cited
from hkrules.link.qualifying.meanings import Meaning, meanings_in
from hkrules.link.qualifying.notes import notes_in
from hkrules.link.qualifying.passages import BARE_LABEL, Passage, Text, is_title
from hkrules.link.qualifying.subjects import Subjects, has_figure
from hkrules.model.qualification import Edit, Qualification, Relation
from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold

_MAY_ACT = re.compile(
    f"{cues.PREVAILS.pattern}|\\bth(?:is|ese) |本[規程條章部附表]|{BARE_LABEL.pattern}", re.IGNORECASE
)
_SHARE_IN_NOTICE, _SHARE_IN_RULEBOOK = 0.3, 0.6
"""How many of its words a passage must share with a provision that it does not cite."""


class Found(NamedTuple):
    passage: Passage
    document: Document
    link: Qualification


class Loaded:
    """The loaded documents, and what they say of each other. A pack is given this too."""

    def __init__(self, library: Library) -> None:
        self.texts = [Text(outline.document) for outline in library.outlines]
        self.citations = Citations(library, {text.document.id for text in self.texts if text.is_notice})
        self._languages = {(text.document.id, text.document.lang) for text in self.texts}
        self._subjects: dict[int, Subjects] = {}
        self._meanings: dict[Text, list[Meaning]] = {}

    def speaks_to(self, source: Document, target: Document) -> bool:
        """A text qualifies the other language's too, unless it has a version in that language."""
        return source.lang == target.lang or (
            source.id != target.id and (source.id, target.lang) not in self._languages
        )

    def meanings(self, target: Document) -> Iterator[Meaning]:
        """Those of the document itself, of the rules that it is made under, and of notices."""
        parent = parent_rulebook(target.id)
        for text in self.texts:
            ours = text.is_notice or text.document.id in (target.id, parent and parent.id)
            if ours and text.document.lang == target.lang:
                if text not in self._meanings:
                    self._meanings[text] = list(meanings_in(text))
                yield from (m for m in self._meanings[text] if text.document is target or not m.scope or text.is_notice)

    @cached_property
    def found(self) -> list[Found]:
        found = []
        for text in self.texts:
            found += [Found(passage, text.document, link) for passage, link in notes_in(text)]
            for clause in text.document.clauses:
                if text.is_notice or clause.references or _MAY_ACT.search(clause.text):
                    found += (each for passage in text.of(clause) for each in self._acting(passage))
            found += self._defined(text)
        return [each for each in found if self.speaks_to(each.passage.document, each.document)]

    def _acting(self, passage: Passage) -> Iterator[Found]:
        if is_title(passage.clause) or passage.clause.kind == "definition":
            return
        cited, is_notice = self.citations.of(passage), passage.source.is_notice
        for target in cited:
            if target.document is not passage.document or not is_notice:
                yield from self._citing(
                    passage, target, len({(c.document.id, c.clause and c.clause.label) for c in cited})
                )
        if all(target.is_wide for target in cited) and passage.alters and passage not in passage.source.datings:
            yield from self._alike(passage, cited)

    def _citing(self, passage: Passage, target: Cited, count: int) -> Iterator[Found]:
        masked, document = passage.masked, target.document
        if target.relation == "subject-to":
            if target.clause and not target.is_wide and has_figure(passage.clause):
                prevailing = Text(document)
                for words in prevailing.of(target.clause)[:1]:
                    yield Found(words, passage.document, words.link("citation", passage.clause.position, False))
            return
        relation: Relation
        if ending := next((cue for cue in (cues.REPEALS, cues.SUSPENDS) if cue.search(masked)), None):
            link = passage.link("repeal" if ending is cues.REPEALS else "suspension", target.position)
            if target.certain and is_all_said(passage, ending):
                link.edits = (Edit(passage.period.tests),)
            yield Found(passage, document, link)
            return
        within = target.clause is not None and any(c is target.clause for c in passage.document.lineage(passage.clause))
        sets_aside = cues.SETS_ASIDE.search(masked)
        if within and target.relation == "overrides":
            return  # "notwithstanding the above" is run with the provision that it is in
        if target.is_wide and (target.relation == "overrides" or not sets_aside or cues.PREVAILS.search(masked)):
            return  # only the provisions on its own subject
        if target.relation == "overrides" or sets_aside:
            relation, alters = "override", True
        elif passage.source.is_notice or (
            not within and _shares_unit(passage, target) and cues.PREVAILS.search(masked)
        ):
            relation, alters = "citation", passage.alters
        elif cues.GUIDES.search(masked) and not within:
            relation, alters = "citation", False
        else:
            return
        edited = target.certain and count == 1 and figure_edited(passage, document, target.clauses)
        link = passage.link(relation, target.position, alters)
        if edited:
            link.relation, link.position, link.edits = "override", edited[0].position, (edited[1],)
        yield Found(passage, document, link)

    def _alike(self, passage: Passage, cited: list[Cited]) -> Iterator[Found]:
        """A notice may speak of any rulebook. A rulebook speaks of itself, and of those that it overrides by name."""
        if passage.source.is_notice:
            named = self.citations.named(passage)
            texts = [t for t in self.texts if not t.is_notice and (t.document.id in named or not named)]
            documents, share = [text.document for text in texts], _SHARE_IN_NOTICE * (1 if named else 1.5)
        elif cues.PREVAILS.search(passage.masked) and not passage.lead_in:
            documents, share = [target.document for target in cited] or [passage.document], _SHARE_IN_RULEBOOK
            share /= 2 if cited else 1
        else:
            return
        for document in (document for document in documents if document.lang == passage.document.lang):
            if id(document) not in self._subjects:
                self._subjects[id(document)] = Subjects(document)
            inside = {c.position for target in cited if target.document is document for c in target.clauses}
            alike = [c for c in self._subjects[id(document)].like(passage, share) if c.position in inside or not inside]
            surely = len(documents) == 1 or len({d.id for d in documents}) == 1
            edited = figure_edited(passage, document, alike) if surely and passage.source.is_notice else None
            for clause in [edited[0]] if edited else alike:
                link = passage.link("override" if edited else "subject", clause.position)
                link.edits = (edited[1],) if edited else ()
                yield Found(passage, document, link)

    def _defined(self, text: Text) -> Iterator[Found]:
        document = text.document
        stated = {c.position: fold(words) for c in document.clauses if (words := _figure_words(c))}
        everything = "\n".join(stated.values()).casefold()
        for meaning in self.meanings(document) if stated and not text.is_notice else ():
            stem = meaning.term.casefold().removesuffix("s")
            for position, words in stated.items() if stem in everything else ():
                clause = document.clauses[position]
                uses = stem in words.casefold() and meaning.use.search(words) and clause is not meaning.passage.clause
                if uses and meaning.reaches(document.lineage(clause)):
                    yield Found(meaning.passage, document, meaning.passage.link("definition", position, meaning.alters))


def _shares_unit(passage: Passage, target: Cited) -> bool:
    units = {figure.unit for figure in passage.figures}
    return bool(cues.SCALES.search(passage.text)) or any(q.unit in units for c in target.clauses for q in c.quantities)


def _figure_words(clause: Clause) -> str:
    """The words of a clause's limits, and of what they measure and run from."""
    if clause.table:
        return clause.text if has_figure(clause) else ""
    limits = (limit for statement in clause.statements for limit in statement.limits)
    return " | ".join(words.text for one in limits for words in (one.words, one.measures, one.event, one.per) if words)
