"""The provisions that a passage names. A circular names them loosely, so here a doubtful target is kept, and marked."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hkrules.link.document_names import Library, parent_rulebook
from hkrules.link.qualifying.passages import BARE_LABEL, Passage
from hkrules.model.meaning import Reference
from hkrules.model.text import Clause, Document
from hkrules.parse.outline import Outline, Place
from hkrules.read.folding import fold
from hkrules.structure.known import known_documents

_OWN_PARTS = re.compile(r"para|th(?:is|ese)|本|.*[段項]$", re.IGNORECASE)
"""How a notice refers to itself. Its "rule 2" is a rulebook's, though it has a 2 of its own."""
_BY_LAST_WORD = re.compile(r"\b[Tt]he ([A-Z][a-z]+s)\b(?! [A-Z])")
_THIS = re.compile(r"\bthis (?:rule|procedure|section|article|paragraph|clause)\b(?! \d)|本條", re.IGNORECASE)


class Cited(NamedTuple):
    document: Document
    clause: Clause | None
    """None for the whole document."""
    relation: str
    certain: bool

    @property
    def position(self) -> int | None:
        return self.clause.position if self.clause else None

    @property
    def is_wide(self) -> bool:
        """A whole document, part or chapter."""
        return self.clause is None or self.clause.kind == "part"

    @property
    def clauses(self) -> list[Clause]:
        return self.document.subtree(self.clause) if self.clause else self.document.clauses


class Citations:
    def __init__(self, library: Library, notices: set[str]) -> None:
        self._library = library
        self._rulebooks = list(dict.fromkeys(o.document.id for o in library.outlines if o.document.id not in notices))
        self._names = {id: self._names_of(id) for id in self._rulebooks}
        self._found: dict[Passage, list[Cited]] = {}

    def of(self, passage: Passage) -> list[Cited]:
        """In every language of each target. A document is left out where a provision of it is named too."""
        if passage not in self._found:
            found = list(self._all(passage))
            narrow = {cited.document.id for cited in found if not cited.is_wide}
            kept = (cited for cited in found if not (cited.is_wide and cited.document.id in narrow))
            self._found[passage] = list({(id(cited.document), cited.position): cited for cited in kept}.values())
        return self._found[passage]

    def named(self, passage: Passage) -> list[str]:
        """The rulebooks that a notice names: in this sentence, or else anywhere."""
        everywhere = " ".join(clause.text for clause in passage.document.clauses)
        return self._named_in(passage.text) or self._named_in(fold(f"{passage.document.title} {everywhere}"))

    def _named_in(self, text: str) -> list[str]:
        text = text.casefold()
        counts = {id: sum(name in text for name in self._names[id]) for id in self._rulebooks}
        return [id for id, count in counts.items() if count and count == max(counts.values())]

    def _names_of(self, id: str) -> set[str]:
        if known := known_documents().get(id):
            names = {name for names in (*known.names.values(), *known.rulebook_names.values()) for name in names}
        else:
            names = {outline.document.title for outline in self._library.versions(id, "en")} - {""}
        return {fold(name).casefold() for name in names}

    def _all(self, passage: Passage) -> Iterator[Cited]:
        own, loose = passage.document.id, passage.source.is_notice
        for reference in passage.references:
            id, _, label = reference.target.partition(":")
            strays = (
                loose and id == own and "." not in label and not _OWN_PARTS.match(passage.clause.words(reference.span))
            )
            if reference.status == "resolved" and not strays:
                place = Place(provision=label) if label else Place.parse(reference.label)._replace(provision="")
                yield from self._in([id], place, reference.relation, passage)
            elif loose or reference.document:
                yield from self._in(self._holders(passage, reference), Place.parse(reference.label), reference.relation)
            else:  # rules cite the procedures that are made under them by number alone
                yield from self._in(self._made_under(own), Place.parse(reference.label), reference.relation)
        unreferenced = passage.without((reference.span for reference in passage.references), " ")
        for label in BARE_LABEL.findall(unreferenced):
            is_own = not loose or any(clause.label == label for clause in passage.document.clauses)
            yield from self._in([own] if is_own else self._likely(passage), Place(provision=label), "refers")
        if _THIS.search(unreferenced) and not loose and (label := passage.clause.label.partition("(")[0]):
            yield from self._in([own], Place(provision=label), "refers")
        for word in _BY_LAST_WORD.findall(unreferenced):
            # "The Procedures", in the rules that they are made under.
            under = self._made_under(own)
            yield from self._in([id for id in under if word in known_documents()[id].title["en"]], Place(), "refers")

    def _made_under(self, rulebook: str) -> list[str]:
        return [id for id in self._rulebooks if (parent := parent_rulebook(id)) and parent.id == rulebook]

    def _likely(self, passage: Passage) -> list[str]:
        """The rulebooks that a notice may mean by a number alone: those that it names, or any in its language."""
        named, lang = self.named(passage), passage.document.lang
        return [
            id
            for id in self._rulebooks
            if id in known_documents()
            or id in named
            or (not named and self._library.versions(id, lang)[0].document.lang == lang)
        ]

    def _holders(self, passage: Passage, reference: Reference) -> list[str]:
        """The rulebooks in which an unresolved reference may lie."""
        if not reference.document:
            place = Place.parse(reference.label)
            if place.divisions and not place.provision:
                return self.named(passage)
            return self.named(passage) if place.provision.isdigit() and self.named(passage) else self._likely(passage)
        name = fold(reference.document).casefold()
        fits = [id for id in self._rulebooks if any(name in own for own in self._names[id])]
        return fits if passage.source.is_notice else [id for id in fits if id in known_documents()]

    def _in(self, ids: list[str], place: Place, relation: str, near: Passage | None = None) -> Iterator[Cited]:
        found = [
            (outline.document, clause)
            for id in ids
            for outline in self._library.versions(id, "en")
            for clause in self._find(outline, place, near)
        ]
        certain = len({document.id for document, _ in found}) == 1
        # An item that runs on inside a sentence has no clause of its own, so only the provision round it is found.
        exact = "".join(f"({item})" for item in place.items)
        for document, clause in found:
            yield Cited(document, clause, relation, certain and (not clause or clause.label.endswith(exact)))

    def _find(self, outline: Outline, place: Place, near: Passage | None) -> list[Clause | None]:
        annex = self._library.annexes.get(outline.document.id)
        divisions = place.divisions[1:] if place.divisions[:1] == (annex,) else place.divisions
        if place.provision:
            label = place.provision + "".join(f"({item})" for item in place.items)
            clause = outline.numbered.get(label) or outline.numbered.get(place.provision)
            return [clause] if clause and not (divisions and annex) else []
        if not divisions:
            return [None]
        inside = near.clause if near and near.document is outline.document else None
        return [*outline.find_divisions(divisions, inside)[:1]]
