"""When a statement holds. Words that cannot be turned into a test are still a condition: a yes or no."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from hkrules.model.meaning import Comparator
from hkrules.model.rules import Formula
from hkrules.model.words import Words


@dataclass(frozen=True, slots=True)
class Compare:
    """A measured fact set against a bound: "where the stake exceeds 15% of its capital"."""

    words: Words
    fact: str
    """A name made from the text's words."""
    comparator: Comparator
    bound: Formula
    unit: str = ""
    """That of `bound`. The trigger among the statement's limits that has the same `fact` says the rest."""


@dataclass(frozen=True, slots=True)
class Is:
    """A fact has one of the values that the text tells apart: "for gold contracts"."""

    words: Words
    fact: str
    value: str


@dataclass(frozen=True, slots=True)
class All:
    parts: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class AnyOf:
    parts: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class Not:
    part: Condition


Condition = Words | Compare | Is | All | AnyOf | Not


def words_of(condition: Condition) -> Iterator[Words]:
    """The words that a condition was read from, in order."""
    if isinstance(condition, Words):
        yield condition
    elif isinstance(condition, Compare | Is):
        yield condition.words
    else:
        for part in (condition.part,) if isinstance(condition, Not) else condition.parts:
            yield from words_of(part)
