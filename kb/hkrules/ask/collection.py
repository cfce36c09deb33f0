"""What is kept about a knowledge base from one question to the next."""

import re

from hkrules.ask.cited_clauses import Cited
from hkrules.ask.ranking import Index
from hkrules.ask.rulebooks import Rulebooks
from hkrules.ask.stated_figures import Stated, stated_in
from hkrules.ask.vocabulary import Idea, normal
from hkrules.evaluate.amendments import as_amended
from hkrules.evaluate.statements import Plan
from hkrules.link.glossary import Entry as Term
from hkrules.link.glossary import Glossary, load_glossary
from hkrules.model import Lang
from hkrules.model.qualification import day_number
from hkrules.store.catalogue import Entry
from hkrules.store.citation_lookup import places
from hkrules.store.database import Reader
from hkrules.structure.known import known_documents

_SHORTEST_TITLE = 6
_MOST_KEPT = 2000


class Library:
    """It holds no reference to the knowledge base itself, so that it goes when that does."""

    def __init__(self, kb: Rulebooks) -> None:
        self._entries = kb.documents()
        self.ids = list(dict.fromkeys(entry.id for entry in self._entries))
        self._reader, self._catalogue = kb.reader, kb.catalogue
        self.index = Index(self._reader, self._entries)
        self.glossary = _glossary(self._reader)
        keys = self._reader.rows("SELECT term_key, translation_key FROM definitions")
        self.defined = {singular(key) for pair in keys for key in pair if key}
        """Looking up a term that is not here would cost a search for the nearest ones."""
        self.day = day_number(kb.catalogue.day)
        self._figures: dict[int, tuple[Plan, list[Stated]]] = {}
        self._names: dict[str, set[str]] = {}
        titles = normal("\n".join(" ".join(entry.title.split()) for entry in self._entries)).split("\n")
        for entry, title in zip(self._entries, titles, strict=True):
            known = entry.id in known_documents()
            for name in [entry.id.lower(), *([title] if len(title) >= _SHORTEST_TITLE and not known else [])]:
                self._names.setdefault(name, set()).add(entry.id)

    def take_documents(self, text: str) -> tuple[set[str], str]:
        """The documents that a `normal` text names by id or by title, and the text without their names."""
        found: set[str] = set()
        squeezed = re.sub(r"[\s.]", "", text)
        for name in sorted(self._names, key=len, reverse=True):
            if re.sub(r"[\s.]", "", name) not in squeezed:
                continue
            pattern = r"\.? ?".join(map(re.escape, re.findall(r"\d+|[^\d\s.]+", name)))
            # An id that is also a word, such as "fees", names its document only after "in", "of" or "under".
            lead = (
                r"(?:(?<=\bin )|(?<=\bunder )|(?<=^ of )|(?<=  of )|(?=\w+ (?:rule| )))"
                if name.isalpha() and name.isascii()
                else ""
            )
            text, count = re.subn(rf"(?<![a-z\d]){lead}{pattern}(?![a-z\d])", " ", text)
            found |= self._names[name] if count else set()
        return found, text

    def entries(self, named: set[str], source: Lang | None) -> list[Entry]:
        """The documents that may answer: those that were named, or else all."""
        return [entry for entry in self._entries if source in (None, entry.lang) and (not named or entry.id in named)]

    def figures(self, kb: Rulebooks, entry: Entry, family: int) -> tuple[Plan, list[Stated]]:
        """What a provision states, as amended. `family` is its first row."""
        if (found := self._figures.get(family)) is None:
            if len(self._figures) > _MOST_KEPT:
                self._figures.clear()
            document = kb.document(entry.id, entry.lang)
            assert document
            document = as_amended(document, self.day)[0]
            clauses = [document.clauses[row - entry.first_clause_id] for row in self.index.postings.families[family]]
            found = self._figures[family] = stated_in(document, clauses)
        return found

    def citations(self, cited: Cited, within: list[Entry], ideas: list[Idea]) -> list[str]:
        """What a citation can mean: of namesakes, those whose title and words have most of the rest of the question.

        An item that is only a run of words within a clause gives that clause.
        """
        label, rows = cited.label, {entry.row for entry in within}
        while True:
            typed = f"{cited.document}:{label}".lstrip(":")
            found = [p for p in places(self._reader, self._catalogue, typed) if cited.document or p.entry.row in rows]
            if found or "(" not in label:
                break
            label = label.rpartition("(")[0]
        held = self.index.held(ideas, [(place.entry, place.position) for place in found])
        return list(
            dict.fromkeys(place.citation for place, count in zip(found, held, strict=True) if count == max(held))
        )


def singular(key: str) -> str:
    return re.sub("(?:ies|y|e?s|e)$", "", key)


def _glossary(reader: Reader) -> Glossary:
    """The bundled terms, and the translations that the loaded definitions state."""
    rows = reader.rows("SELECT DISTINCT lang, term, translation FROM definitions WHERE translation != ''")
    pairs = dict.fromkeys((term, other) if lang == "en" else (other, term) for lang, term, other in rows)
    known = load_glossary()
    return Glossary((*known.entries, *(Term(en, (zh,), "learnt") for en, zh in pairs))) if pairs else known
