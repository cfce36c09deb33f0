"""What `eval` and `ask` return."""

from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["answered", "needs-input", "exempt", "not-covered", "conflict"]
Value = str | bool | list[str] | list[dict[str, Any]] | None


@dataclass(slots=True)
class Step:
    """One line of working: what was done, its sum, and the words that it rests on."""

    text: str
    sum: str = ""
    citation: str = ""
    words: str = ""
    cell: tuple[int, int, int] | None = None
    """The table's clause position, row and column, when the words are a table cell."""
    lang: str = ""
    """The language of `words`."""

    def to_dict(self) -> dict[str, Any]:
        found = {"text": self.text, "sum": self.sum, "citation": self.citation, "words": self.words, "lang": self.lang}
        return {**found, "cell": list(self.cell)} if self.cell else found


@dataclass(slots=True)
class Answer:
    topic: str
    status: Status
    value: Value = None
    unit: str = ""
    summary: str = ""
    steps: list[Step] = field(default_factory=list)
    citations: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    """What only some answers have, ready for JSON: `breaches`, `versions` (of a conflict), `understood`."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "topic": self.topic,
            "status": self.status,
            "value": self.value,
            "unit": self.unit,
            "summary": self.summary,
            "steps": [step.to_dict() for step in self.steps],
            "citations": self.citations,
            "missing": self.missing,
            "warnings": self.warnings,
            **self.details,
        }
