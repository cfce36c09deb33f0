"""A term to each of its definitions, in both languages."""

import json
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from sqlite3 import Row
from typing import Any

from hkrules.errors import BadInput
from hkrules.model import Lang
from hkrules.store.catalogue import RESTATEMENT, Catalogue
from hkrules.store.citation_lookup import Version, subtree
from hkrules.store.database import Reader, clean
from hkrules.store.index_keys import term_key

_DEFINITIONS = (
    "SELECT d.*, c.text, c.kind, c.position, c.document_id FROM definitions d JOIN clauses c ON c.id = d.clause_id"
)
_PLURALS = (("s", ""), ("es", ""), ("ies", "y"), ("", "s"), ("y", "ies"))


@dataclass(slots=True)
class Sense:
    """One definition of a term."""

    term: str
    meaning: str
    translation: str
    scope: list[str]
    """The citations of the provisions in which it holds; the document's id alone when it holds throughout."""
    citation: str
    document: str
    lang: Lang
    title: str
    position: int
    text: str
    """The defining clause, with its items."""
    standalone: bool
    """The clause is a definition and nothing else; otherwise the term is defined in passing."""
    restatement: bool

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"notice": RESTATEMENT["en"] if self.restatement else ""}


class Senses(list[Sense]):
    """The senses of a term. When it has none, `suggestions` holds the nearest terms that are defined."""

    def __init__(self, term: str, senses: list[Sense], suggestions: list[str]) -> None:
        super().__init__(senses)
        self.term = term
        self.suggestions = suggestions

    def to_dict(self) -> dict[str, Any]:
        return {"term": self.term, "senses": [sense.to_dict() for sense in self], "suggestions": self.suggestions}


def find_senses(reader: Reader, catalogue: Catalogue, term: str, source: Lang | None) -> Senses:
    term = clean(term).strip()
    key = term_key(term).rstrip(".?。？")
    if not key:
        raise BadInput("give a term to define")
    rows = _defining(reader, catalogue, key)
    for ending, other in _PLURALS:
        if not rows and key.endswith(ending):
            rows = _defining(reader, catalogue, key.removesuffix(ending) + other)
    senses = {}
    for row in rows:
        twin = _twin(reader, row)
        for this, that in ((row, twin), (twin, row)):
            if this and source in (None, this["lang"]):
                senses[this["id"]] = _sense(reader, catalogue, this, that["term"] if that else "")
    return Senses(term, list(senses.values()), [] if senses else _nearest(reader, catalogue, key, source))


def _defining(reader: Reader, catalogue: Catalogue, key: str) -> list[Row]:
    rows = reader.rows(
        f"{_DEFINITIONS} WHERE term_key = ?1 OR (translation_key = ?1 AND ?1 != '') ORDER BY d.id", [key]
    )
    return [row for row in rows if row["document_id"] in catalogue.by_row]


def _twin(reader: Reader, row: Row) -> Row | None:
    """The same definition in the other language: by the translation given, else by its place in the twin clause."""
    this, that = ("en", "zh") if row["lang"] == "en" else ("zh", "en")
    theirs = reader.rows(
        f"{_DEFINITIONS} WHERE clause_id IN (SELECT {that}_clause_id FROM twins WHERE {this}_clause_id = ?)"
        " ORDER BY d.id",
        [row["clause_id"]],
    )
    for other in theirs:
        if row["translation_key"] == other["term_key"] or row["term_key"] == other["translation_key"]:
            return other
    ours = [
        id for (id,) in reader.rows("SELECT id FROM definitions WHERE clause_id = ? ORDER BY id", [row["clause_id"]])
    ]
    return theirs[ours.index(row["id"])] if len(ours) == len(theirs) and not row["translation"] else None


def _sense(reader: Reader, catalogue: Catalogue, row: Row, twin_term: str) -> Sense:
    entry = catalogue.by_row[row["document_id"]]
    standalone = row["kind"] == "definition"
    return Sense(
        term=row["term"],
        meaning=row["meaning"],
        translation=row["translation"] or twin_term,
        scope=[f"{entry.id}:{label}" for label in json.loads(row["scope"])] or [entry.id],
        citation=row["citation"],
        document=entry.id,
        lang=entry.lang,
        title=entry.title,
        position=row["position"],
        text=Version(entry, subtree(reader, entry, row["position"])).text if standalone else row["text"],
        standalone=standalone,
        restatement=entry.restatement,
    )


def _nearest(reader: Reader, catalogue: Catalogue, key: str, source: Lang | None) -> list[str]:
    rows = reader.rows("SELECT DISTINCT term_key, term, document, lang, edition FROM definitions")
    terms = {
        other: term
        for other, term, document, lang, edition in rows
        if catalogue.edition_of.get(document) == edition and source in (None, lang)
    }
    holding = sorted((other for other in terms if key in other), key=len)
    return [terms[other] for other in dict.fromkeys([*get_close_matches(key, terms, cutoff=0.7), *holding])][:5]
