"""What a knowledge base holds, and which edition of each document is in force on a date."""

import datetime
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hkrules.errors import BadInput, NotFound
from hkrules.model import Lang
from hkrules.model.text import Document
from hkrules.store.database import Queries, Reader

DateLike = str | datetime.date

RESTATEMENT = {
    "en": "restatement, not the official text",
    "zh": "重述本，並非官方文本 (restatement, not the official text)",
}


def iso_date(date: DateLike) -> str:
    text = date.isoformat()[:10] if isinstance(date, datetime.date) else str(date).strip()
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise BadInput(f"{text!r} is not a date; write it as YYYY-MM-DD") from None


class Edition(NamedTuple):
    """What one build read."""

    date: str
    """The day on which it comes into force; "" for the undated edition, which a plain build writes."""
    built_on: str
    reader: str
    """A fingerprint of the code and grammar that read it."""
    bundled: bool

    @property
    def in_force_from(self) -> str:
        """An undated text is only known to hold from the day on which it was built."""
        return self.date or self.built_on

    def to_dict(self) -> dict[str, Any]:
        return {"edition": self.date, "built_on": self.built_on, "bundled": self.bundled}


@dataclass(slots=True)
class InputFile:
    """A file that a build met, and what came of it."""

    path: str
    sha256: str = ""
    documents: list[Document] = field(default_factory=list)
    reason: str = ""
    """Why it, or some of it, was passed over."""
    read_as: dict[str, str] = field(default_factory=dict)
    """The id that a document was read with, by the one it was given because another text had that id."""


class Entry(NamedTuple):
    """One document in one language and edition, without its clauses."""

    id: str
    lang: Lang
    title: str
    edition: str
    restatement: bool
    clauses: int
    file: str
    read_as: str
    row: int
    """Its `id` in the `documents` table."""
    first_clause_id: int
    source_id: int

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "lang": self.lang,
            "title": self.title,
            "edition": self.edition,
            "restatement": self.restatement,
            "notice": RESTATEMENT["en"] if self.restatement else "",
            "clauses": self.clauses,
            "file": self.file,
        }


def editions(reader: Queries) -> list[Edition]:
    rows = reader.rows("SELECT edition, built_on, reader, bundled FROM editions ORDER BY edition = '', edition")
    return [Edition(date, built_on, fingerprint, bool(bundled)) for date, built_on, fingerprint, bundled in rows]


def entries(reader: Queries) -> list[Entry]:
    rows = reader.rows(
        "SELECT document, lang, title, d.edition, restatement, clauses, name, read_as, d.id, first_clause_id, source_id"
        " FROM documents d JOIN sources s ON s.id = source_id ORDER BY d.id"
    )
    return [Entry(*row)._replace(restatement=bool(row["restatement"])) for row in rows]


class Catalogue:
    """The documents in force on one date. Both languages of a document always come from the same edition."""

    def __init__(self, reader: Reader, as_of: DateLike | None) -> None:
        self.as_of = None if as_of is None else iso_date(as_of)
        self.day = self.as_of or datetime.date.today().isoformat()
        self.editions = editions(reader)
        self.held = entries(reader)
        self._starts = {edition.date: edition.in_force_from for edition in self.editions}
        versions = defaultdict(list)
        for entry in self.held:
            versions[entry.id].append(entry)
        self.edition_of = {id: chosen for id, held in versions.items() if (chosen := self._choose(held)) is not None}
        self.by_row = {entry.row: entry for entry in self.held if self.edition_of.get(entry.id) == entry.edition}
        self.by_name: dict[tuple[str, str], Entry] = {(entry.id, entry.lang): entry for entry in self.by_row.values()}
        if not self.by_row:
            raise self._not_in_force("no edition", self.held)

    def _choose(self, held: list[Entry]) -> str | None:
        starts = self._starts
        # Asked for no date, the undated edition always counts, even if the clock has been put back since its build.
        begun = [e for e in held if starts[e.edition] <= self.day or not (e.edition or self.as_of)]
        if begun:
            return max(begun, key=lambda e: (not e.restatement, starts[e.edition], e.edition)).edition
        return None if self.as_of else min(entry.edition for entry in held)

    def check_in_force(self, document: str) -> None:
        """Raise `NotFound` for a document that is held, but only in later editions."""
        if document not in self.edition_of and (later := [entry for entry in self.held if entry.id == document]):
            raise self._not_in_force(f"no edition of {document}", later)

    def _not_in_force(self, what: str, held: list[Entry]) -> NotFound:
        dates = sorted({entry.edition or f"an undated one, built on {self._starts['']}" for entry in held})
        return NotFound(f"{what} is in force on {self.day}; the knowledge base holds: {', '.join(dates)}")

    def select(self, document: str | None = None, lang: str | None = None) -> list[Entry]:
        return [entry for entry in self.by_row.values() if document in (None, entry.id) and lang in (None, entry.lang)]
