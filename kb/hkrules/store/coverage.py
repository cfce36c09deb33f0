"""The `coverage` view: which clauses are executable, structured or text only, and which numbers went unread."""

import json
from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader

LEVELS = ("executable", "structured", "text only")


class Covered(NamedTuple):
    citation: str
    position: int
    kind: str
    coverage: str
    stray_numbers: list[str]
    text: str


@dataclass(slots=True)
class Coverage:
    documents: dict[Entry, list[Covered]]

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
            for entry, clauses in self.documents.items()
        ]
        return {"documents": documents, "stray_numbers": self.stray_numbers()}


def find_coverage(reader: Reader, within: list[Entry]) -> Coverage:
    entries = {entry.row: entry for entry in within}
    found = Coverage({entry: [] for entry in within})
    for row, citation, position, kind, level, strays, text in reader.rows(
        "SELECT document_id, citation, position, kind, coverage, stray_numbers, text FROM coverage"
        " WHERE document_id IN (SELECT value FROM json_each(?)) ORDER BY clause_id",
        [json.dumps(list(entries))],
    ):
        found.documents[entries[row]].append(Covered(citation, position, kind, level, json.loads(strays), text))
    return found
