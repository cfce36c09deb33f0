"""The `coverage` view: which clauses are executable, structured or text only, and which numbers went unread."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hkrules.messages.bilingual import Text
from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader

LEVELS = ("executable", "structured", "text only")
_SHARE = Text(
    "{} of the {} requirements and amounts with a figure can be worked out ({}%).",
    "{1} 項附有數字的要求及款額之中，{0} 項可以計算（{2}%）。",
)


class Covered(NamedTuple):
    citation: str
    position: int
    kind: str
    coverage: str
    stray_numbers: list[str]
    text: str


class LimitCount(NamedTuple):
    """The requirements and amounts that have a figure, and how many of them can be run."""

    stated: int = 0
    executable: int = 0

    @property
    def percent(self) -> str | None:
        return f"{100 * self.executable / self.stated:.1f}" if self.stated else None

    @property
    def summary(self) -> Text:
        return _SHARE(f"{self.executable:,}", f"{self.stated:,}", self.percent)

    def to_dict(self) -> dict[str, Any]:
        return {**self._asdict(), "percent": self.percent}


def total(counts: Iterable[LimitCount]) -> LimitCount:
    return LimitCount(*map(sum, zip(*counts, strict=True)))


def count_limits(reader: Reader, within: list[Entry]) -> dict[Entry, LimitCount]:
    """A lead-in's figure counts once, however many items it reaches, and runs only if it runs under them all."""
    rows = reader.rows(
        "SELECT document_id, count(*), sum(runs) FROM (SELECT c.document_id, min(l.executable) AS runs FROM limits l"
        " JOIN clauses c ON c.id = l.clause_id WHERE l.role != 'trigger'"
        " GROUP BY c.document_id, l.position, l.span_start) GROUP BY document_id"
    )
    counts = {row: LimitCount(stated, executable) for row, stated, executable in rows}
    return {entry: counts.get(entry.row, LimitCount()) for entry in within}


@dataclass(slots=True)
class Coverage:
    documents: dict[Entry, list[Covered]]
    limits: dict[Entry, LimitCount] = field(default_factory=dict)

    def counts(self, entry: Entry) -> dict[str, int]:
        found = Counter(clause.coverage for clause in self.documents[entry])
        return {level: found[level] for level in LEVELS}

    def stray_numbers(self) -> list[dict[str, str]]:
        return [
            {"citation": clause.citation, "lang": entry.lang, "words": words}
            for entry, clauses in self.documents.items()
            for clause in clauses
            for words in clause.stray_numbers
        ]

    def to_dict(self) -> dict[str, Any]:
        documents = [
            {**entry.to_dict(), "counts": self.counts(entry), "clauses": [clause._asdict() for clause in clauses]}
            | {"limits": self.limits.get(entry, LimitCount()).to_dict()}
            for entry, clauses in self.documents.items()
        ]
        return {
            "documents": documents,
            "stray_numbers": self.stray_numbers(),
            "limits": total(self.limits.values()).to_dict(),
        }


def find_coverage(reader: Reader, within: list[Entry]) -> Coverage:
    entries = {entry.row: entry for entry in within}
    found = Coverage({entry: [] for entry in within}, count_limits(reader, within))
    for row, citation, position, kind, level, strays, text in reader.rows(
        "SELECT document_id, citation, position, kind, coverage, stray_numbers, text FROM coverage"
        " WHERE document_id IN (SELECT value FROM json_each(?)) ORDER BY clause_id",
        [json.dumps(list(entries))],
    ):
        found.documents[entries[row]].append(Covered(citation, position, kind, level, json.loads(strays), text))
    return found
