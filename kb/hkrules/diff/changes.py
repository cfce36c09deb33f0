"""What `diff` returns."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from hkrules.model import Lang
from hkrules.model.meaning import Obligation, Quantity
from hkrules.model.rules import plain
from hkrules.model.text import Clause, Document
from hkrules.store.catalogue import RESTATEMENT

Status = Literal["added", "removed", "changed", "same"]


class Piece(NamedTuple):
    """A stretch of a redline."""

    op: Literal["same", "delete", "insert"]
    text: str


def _pieces(redline: list[Piece]) -> list[dict[str, str]]:
    return [piece._asdict() for piece in redline]


@dataclass(slots=True)
class RowChange:
    """A row of a table, with a redline for each column. The columns are those of both tables, in order."""

    role: Literal["header", "spanning", "body"]
    status: Status
    cells: list[list[Piece]]
    moved: bool = False

    def to_dict(self) -> dict[str, Any]:
        return {"role": self.role, "status": self.status, "moved": self.moved, "cells": list(map(_pieces, self.cells))}


@dataclass(slots=True)
class ThresholdChange:
    """A figure, its unit or its comparator. One side is None where it was added or removed."""

    old: Quantity | None
    new: Quantity | None
    old_words: str
    new_words: str
    where: str = ""
    """In a table, the row and the column."""

    def to_dict(self) -> dict[str, Any]:
        def side(q: Quantity | None, words: str) -> dict[str, Any] | None:
            return {"value": plain(q.value), "unit": q.unit, "comparator": q.comparator, "words": words} if q else None

        return {"old": side(self.old, self.old_words), "new": side(self.new, self.new_words), "where": self.where}


@dataclass(slots=True)
class ObligationChange:
    old: Obligation | None
    new: Obligation | None
    parts: list[str] = field(default_factory=list)
    """Which of actor, modality, action, conditions and exceptions differ."""

    def to_dict(self) -> dict[str, Any]:
        def side(o: Obligation | None) -> dict[str, Any] | None:
            return {part: getattr(o, part) for part in OBLIGATION_PARTS} if o else None

        return {"old": side(self.old), "new": side(self.new), "parts": self.parts}


OBLIGATION_PARTS = ("actor", "modality", "action", "conditions", "exceptions")


@dataclass(slots=True)
class ClauseChange:
    """One paragraph, heading or table. `status` is about its words: one that was only moved is `same`."""

    status: Status
    old: Clause | None
    new: Clause | None
    renumbered: bool = False
    moved: bool = False
    redline: list[Piece] = field(default_factory=list)
    rows: list[RowChange] = field(default_factory=list)
    """For a table, in place of `redline`: every row, changed or not."""
    thresholds: list[ThresholdChange] = field(default_factory=list)
    obligations: list[ObligationChange] = field(default_factory=list)

    @property
    def clause(self) -> Clause:
        """The new clause, or the old one if it was removed."""
        clause = self.new or self.old
        assert clause
        return clause

    @property
    def only_renumbered(self) -> bool:
        return self.status == "same" and not (self.moved or self.obligations)

    def to_dict(self) -> dict[str, Any]:
        def side(c: Clause | None) -> dict[str, Any] | None:
            return {"label": c.label, "number": c.number, "position": c.position, "text": c.text} if c else None

        return {
            "label": self.clause.label,
            "kind": self.clause.kind,
            "status": self.status,
            "renumbered": self.renumbered,
            "moved": self.moved,
            "old": side(self.old),
            "new": side(self.new),
            "redline": _pieces(self.redline),
            "rows": [row.to_dict() for row in self.rows],
            "thresholds": [change.to_dict() for change in self.thresholds],
            "obligations": [change.to_dict() for change in self.obligations],
        }


@dataclass(slots=True)
class DocumentDiff:
    """One document in one language. One that was added or removed whole has no `changes`."""

    status: Status
    old: Document | None
    new: Document | None
    changes: list[ClauseChange] = field(default_factory=list)

    @property
    def document(self) -> Document:
        document = self.new or self.old
        assert document
        return document

    @property
    def restatement(self) -> bool:
        return any(document.restatement for document in (self.old, self.new) if document)

    def to_dict(self, lang: Lang = "en") -> dict[str, Any]:
        return {
            "id": self.document.id,
            "old_id": self.old and self.old.id,
            "lang": self.document.lang,
            "title": self.document.title,
            "status": self.status,
            "notice": RESTATEMENT[lang] if self.restatement else "",
            "changes": [change.to_dict() for change in self.changes],
        }


@dataclass(slots=True)
class TopicChange:
    """A topic whose answers may differ, and the clauses that make it so."""

    name: str
    title: dict[Lang, str]
    citations: list[str] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)
    """The citations at which a rule was executable, and its new wording is not."""

    def to_dict(self, lang: Lang = "en") -> dict[str, Any]:
        title = self.title[lang]
        return {"topic": self.name, "title": title, "citations": self.citations, "unreadable": self.unreadable}


@dataclass(slots=True)
class Diff:
    documents: list[DocumentDiff]
    topics: list[TopicChange]

    @property
    def changed(self) -> list[DocumentDiff]:
        return [document for document in self.documents if document.status != "same"]

    def to_dict(self, lang: Lang = "en") -> dict[str, Any]:
        return {
            "changed": bool(self.changed),
            "documents": [document.to_dict(lang) for document in self.documents],
            "topics": [topic.to_dict(lang) for topic in self.topics],
        }
