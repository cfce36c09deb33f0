"""The links that any rulebook can have, found from citations, notes, definitions and shared words."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from hkrules.link.document_names import Library, parent_rulebook
from hkrules.link.qualifying import cues
from hkrules.link.qualifying.changes import figure_edited, is_all_said
from hkrules.link.qualifying.cited import Citations, Cited
from hkrules.link.qualifying.meanings import Meaning, meanings_in
from hkrules.link.qualifying.notes import notes_in
from hkrules.link.qualifying.passages import Passage, Text, is_title
from hkrules.link.qualifying.subjects import Subjects, has_figure
from hkrules.model.qualification import Edit, Qualification, Relation
from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold

_REACH = 12
"""How many clauses back "the above" may point."""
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
                if text.is_notice or cues.may_act(clause.text):
                    found += (each for passage in text.of(clause) for each in self._acting(passage))
            found += self._defined(text)
        return [each for each in found if self.speaks_to(each.passage.document, each.document)]

    def _acting(self, passage: Passage) -> Iterator[Found]:
        if is_title(passage.clause) or passage.clause.kind == "definition":
            return
        yield from self._following(passage)
        is_notice = passage.source.is_notice
        if not (is_notice or cues.may_act(passage.text)):
            return
        cited = self.citations.of(passage)
        for target in cited:
            if target.document is not passage.document or not is_notice:
                yield from self._citing(
                    passage, target, len({(c.document.id, c.clause and c.clause.label) for c in cited})
                )
        is_dating = is_notice and passage in passage.source.datings
        if all(target.is_wide for target in cited) and not is_dating and (passage.alters or not is_notice):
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
        elif _overrides_a_figure(passage, bool(cited)):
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
        stated = {c.position: words for c in document.clauses if any(words := _figure_words(c))}
        everything = "\n".join(map(" ".join, stated.values()))
        for meaning in self.meanings(document) if stated and not text.is_notice else ():
            stem = meaning.term.casefold().removesuffix("s")
            for position, (figure, measure) in stated.items() if stem in everything else ():
                clause = document.clauses[position]
                in_figure = stem in figure and bool(meaning.use.search(figure))
                uses = in_figure or (stem in measure and meaning.use.search(measure))
                if uses and clause is not meaning.passage.clause and meaning.reaches(document.lineage(clause)):
                    link = meaning.passage.link("definition", position, in_figure and meaning.alters)
                    yield Found(meaning.passage, document, link)

    def _following(self, passage: Passage) -> Iterator[Found]:
        """A sentence that changes "the above" qualifies the figures before it in its provision."""
        text, document = passage.text, passage.document
        changing = cues.SCALES, cues.PREVAILS, cues.RELIEVES, cues.NARROWS
        if not passage.source.is_notice and cues.points_back(text) and any(cue.search(text) for cue in changing):
            limits = (limit for s in passage.clause.statements if passage.holds(s.span) for limit in s.limits)
            if any(limits) or any(reference.relation == "overrides" for reference in passage.references):
                return  # it is run with its provision
            family = passage.clause.label.partition("(")[0]
            before = document.clauses[max(passage.clause.position - _REACH, 0) : passage.clause.position + 1]
            figured = [clause for clause in before if has_figure(clause)]
            own = [clause for clause in figured if clause.label.partition("(")[0] == family]
            for clause in own or [clause for clause in figured if clause.position == passage.clause.position - 1]:
                yield Found(passage, document, passage.link("nearby", clause.position))


def _overrides_a_figure(passage: Passage, names_its_target: bool) -> bool:
    text = passage.text
    if not cues.PREVAILS.search(text) or passage.lead_in:
        return False
    return bool(names_its_target or passage.figures or cues.SCALES.search(text) or cues.RELIEVES.search(text))


def _shares_unit(passage: Passage, target: Cited) -> bool:
    units = {figure.unit for figure in passage.figures}
    return bool(cues.SCALES.search(passage.text)) or any(q.unit in units for c in target.clauses for q in c.quantities)


def _figure_words(clause: Clause) -> tuple[str, str]:
    """In lower case, the words of a clause's figures, and those of what they measure and run from."""
    if clause.table:
        cells = (cell.text for row in clause.table.rows for cell in row.cells if cell.formula is not None)
        return fold(" | ".join(cells)).casefold(), fold(clause.text).casefold() if has_figure(clause) else ""
    limits = [limit for statement in clause.statements for limit in statement.limits]
    measures = (words.text for limit in limits for words in (limit.measures, limit.event, limit.per) if words)
    return fold(" | ".join(limit.words.text for limit in limits)).casefold(), fold(" | ".join(measures)).casefold()
