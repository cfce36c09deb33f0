"""What `eval` and `ask` return."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from hkrules.model.caveat import Caveat, as_caveat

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


class _Deferred:
    __slots__ = ("_write_steps",)
    _write_steps: Callable[[], list[Step]]


@dataclass(slots=True)
class Answer(_Deferred):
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
    edition: str = ""
    """The date of the deciding document's edition; "" for the undated one."""
    as_of: str = ""
    """The day on which the editions that it rests on are in force."""

    @property
    def caveats(self) -> list[Caveat]:
        """The `warnings`, each with its `kind` and `quotes`."""
        return [as_caveat(warning) for warning in self.warnings]

    def defer_steps(self, write: Callable[[], list[Step]]) -> None:
        """Have `steps` worded when they are first read. Most programs want only the value."""
        self._write_steps = write
        del self.steps

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name != "steps":
                raise AttributeError(f"'Answer' object has no attribute {name!r}")
            self.steps = steps = self._write_steps()
            return steps

    def __reduce__(self) -> tuple[Any, ...]:
        return Answer, tuple(getattr(self, each.name) for each in fields(self))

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
            "warnings": [str(warning) for warning in self.warnings],
            "caveats": [caveat.to_dict() for caveat in self.caveats],
            "edition": self.edition,
            "as_of": self.as_of,
            **self.details,
        }
