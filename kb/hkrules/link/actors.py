"""The actor of each duty, tied to its definition and so to every party that the duty binds."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from hkrules.link.document_names import parent_rulebook
from hkrules.link.party_names import included, kind_of, party_key, stands_for
from hkrules.model import Lang
from hkrules.model.meaning import Definition
from hkrules.model.text import Clause, Document
from hkrules.model.words import Words

Relation = Literal["named", "construed", "included", "kind", "some"]
"""
named      the duty names the party
construed  its actor stands for the party
included   its actor includes the party
kind       the party is one kind of its actor
some       its actor is a defined term with a word before it, so it binds only those of the party that the word fits
"""

_BETWEEN_NAMES = re.compile(r"[,、或及和與]| (?:and|or) ")
_ENDS_A_NAME = re.compile(f"$|{_BETWEEN_NAMES.pattern}")


class Actor(NamedTuple):
    """Who a duty names, in one document and language. Equal actors bind the same parties."""

    document: str
    lang: Lang
    name: str
    senses: tuple[tuple[str, str, int], ...]
    """Each defined term that it names, with the document and position of the definition in scope."""


class Party(NamedTuple):
    name: str
    relation: Relation
    """Of the first step from the actor."""
    path: tuple[str, ...]
    """The names that lead from the party up to the actor."""
    citations: tuple[str, ...]
    """The definitions that say so."""


class _Step(NamedTuple):
    name: str
    relation: Relation
    citation: str


def actor_of(document: Document, words: Words) -> Actor:
    start, end = words.span
    clause = document.clauses[words.position]
    uses = (use for use in clause.terms if start <= use.span[0] and use.span[1] <= end)
    named = ((u.term, u.document, u.position) for u in uses if _ENDS_A_NAME.match(clause.text, u.span[1], end))
    return Actor(document.id, document.lang, words.text, tuple(named))


class Parties:
    """Who is bound by the actors of one edition's documents, which must have been linked."""

    def __init__(self, documents: list[Document]) -> None:
        self._documents = {(document.id, document.lang): document for document in documents}
        self._narrower: dict[tuple[str, Lang], dict[str, list[_Step]]] = {}
        self._key = lru_cache(maxsize=None)(party_key)

    def bound_by(self, actor: Actor) -> list[Party]:
        """Each party once, by the shortest way. A term that stands for others binds those, and not all of its kinds."""
        narrower = self._steps_down(actor.document, actor.lang)
        names = [self._key(name) for name in (actor.name, *_BETWEEN_NAMES.split(actor.name))]
        found: dict[str, Party] = {}
        waiting: deque[Party] = deque()
        for term, id, position in actor.senses:
            key, source = self._key(term), self._documents[id, actor.lang]
            # "Sea Pilot" is no use of "Pilot" where the definitions tell the two apart.
            if key not in names and any(name.endswith(key) and name in narrower for name in names):
                continue
            steps = list(_own_steps(source, source.clauses[position], term))
            named = Party(term, "named" if key in names else "some", (term,), (source.cite(source.clauses[position]),))
            if any(s.relation == "construed" for s in steps) and all(self._key(s.name) != key for s in steps):
                found[key] = named
            else:
                waiting.append(named)
            waiting += (_down(named, step) for step in steps)
        waiting.append(Party(actor.name, "named", (actor.name,), ()))
        while waiting:
            party = waiting.popleft()
            if (key := self._key(party.name)) and key not in found:
                found[key] = party
                waiting += (_down(party, step) for step in narrower.get(key, ()))
        return list(found.values())

    def _steps_down(self, id: str, lang: Lang) -> dict[str, list[_Step]]:
        """Each party that the definitions of a document and its parent rulebook name, and the parties under it."""
        if (id, lang) in self._narrower:
            return self._narrower[id, lang]
        parent = parent_rulebook(id)
        sources = [found for name in (id, parent and parent.id) if (found := self._documents.get((name or "", lang)))]
        defined = [(source, c, each) for source in sources for c in source.clauses for each in c.definitions]
        steps: dict[str, list[_Step]] = defaultdict(list)
        for source, clause, definition in defined:
            own = list(_own_steps(source, clause, definition.term))
            steps[self._key(definition.term)] += [] if definition.scope else own
            for step in own:
                steps.setdefault(self._key(step.name), [])
        parties = {*steps, *(self._key(duty.actor) for c in sources[0].clauses for duty in c.obligations if defined)}
        for source, clause, definition in defined:
            if _is_spelled_out(definition, clause) and (wider := kind_of(definition.meaning, lang, parties)):
                steps[wider].append(_Step(definition.term, "kind", source.cite(clause)))
        self._narrower[id, lang] = steps
        return steps


def _down(party: Party, step: _Step) -> Party:
    citations = dict.fromkeys([step.citation, *(party.citations if len(party.path) > 1 else ())])
    relation = step.relation if party.relation == "named" else party.relation
    return Party(step.name, relation, (step.name, *party.path), tuple(citations))


def _is_spelled_out(definition: Definition, clause: Clause) -> bool:
    """It has a meaning of its own. One in brackets follows its meaning, and where that begins is only a guess."""
    if definition.meaning in clause.text[: definition.span[0]]:
        return False
    return all(other is definition or other.meaning != definition.meaning for other in clause.definitions)


def _own_steps(document: Document, clause: Clause, term: str) -> Iterator[_Step]:
    """The parties that a term's own definition names."""
    for definition in (each for each in clause.definitions if each.term == term):
        names = {party_key(name): name for name in reversed(stands_for(definition.meaning, document.lang))}
        sharing = [other for other in clause.definitions if other.meaning == definition.meaning]
        meant = list(reversed(names.values()))
        if len(sharing) > 1 and len(meant) > 1:  # "A" and "B" mean C and D respectively
            meant = [meant[sharing.index(definition)]] if len(meant) == len(sharing) else []
        taken_in = included(definition.meaning, document.lang)
        yield from (_Step(name, "included", document.cite(clause)) for name in taken_in)
        yield from (_Step(name, "construed", document.cite(clause)) for name in meant)
