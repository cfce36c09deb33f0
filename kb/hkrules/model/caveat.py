"""A warning on an answer, with the kind that tells it from the others."""

from collections.abc import Iterable
from typing import Any, Self

KINDS = {
    "qualified": 0,
    "amended": 1,
    "unread": 1,
    "language": 1,
    "upcoming": 1,
    "unused-input": 2,
    "exception": 2,
    "assumption": 2,
    "note": 2,
    "definition": 3,
    "lapsed": 3,
    "related": 3,
    "discretion": 4,
    "source": 5,
}
"""Each kind, and its place in an answer: the lowest comes first. docs/evaluation.md says what each means."""

Quote = tuple[str, str]
"""A citation and its words."""


class Caveat(str):
    """It is its own text, so `Answer.warnings` is still a list of strings."""

    kind: str
    quotes: tuple[Quote, ...]

    def __new__(cls, text: str, kind: str = "note", quotes: Iterable[Quote] = ()) -> Self:
        caveat = super().__new__(cls, text)
        caveat.kind, caveat.quotes = kind, tuple(quotes)
        return caveat

    def to_dict(self) -> dict[str, Any]:
        quotes = [{"citation": citation, "words": words} for citation, words in self.quotes]
        return {"kind": self.kind, "text": str(self), "quotes": quotes}


def as_caveat(warning: str) -> Caveat:
    return warning if isinstance(warning, Caveat) else Caveat(warning)


def in_order(warnings: Iterable[str]) -> list[str]:
    """Each once, those that may change the answer first."""
    return sorted(dict.fromkeys(warnings), key=lambda warning: KINDS[getattr(warning, "kind", "note")])
