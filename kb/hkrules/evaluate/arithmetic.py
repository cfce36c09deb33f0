"""Runs stored formulas in Decimal. A number that was not given is carried as a range, which often settles the sum."""

import operator
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from hkrules.model.meaning import Comparator
from hkrules.model.rules import Formula, Operation, plain

_ZERO, _INFINITY = Decimal(0), Decimal("Infinity")


class Unknown(NamedTuple):
    """A value that waits on some inputs. Two that are equal have the same working, so would come out the same."""

    names: frozenset[str]
    working: str = ""
    low: Decimal = _ZERO
    high: Decimal = _INFINITY

    @classmethod
    def of(cls, *names: str) -> "Unknown":
        return cls(frozenset(names), " ".join(names))

    def __str__(self) -> str:
        return self.working


Number = Decimal | Unknown
Lookup = Callable[[str], Number]

_OPERATIONS: dict[str, Callable[[Decimal, Decimal], Decimal]] = {
    "+": operator.add,
    "*": lambda left, right: left and right and left * right,
    "%": lambda rate, base: rate and base and (rate * base).scaleb(-2),
    "min": min,
    "max": max,
}
_HOLDS: dict[Comparator, Callable[[Decimal, Decimal], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
SIGNS: dict[Comparator, tuple[str, str]] = {
    "<": ("≥", "<"),
    "<=": (">", "≤"),
    "=": ("≠", "="),
    ">=": ("<", "≥"),
    ">": ("≤", ">"),
}
"""How a comparison is written when it fails, and when it holds."""


def compute(formula: Formula, fact: Lookup) -> Number:
    if isinstance(formula, Operation):
        return combine(formula.operator, compute(formula.left, fact), compute(formula.right, fact))
    return fact(formula) if isinstance(formula, str) else formula


def combine(name: str, left: Number, right: Number) -> Number:
    operation = _OPERATIONS[name]
    if isinstance(left, Decimal) and isinstance(right, Decimal):
        return operation(left, right)
    one, other = _as_range(left), _as_range(right)
    if name in ("min", "max") and (one.high <= other.low or other.high <= one.low):
        return left if (one.high <= other.low) == (name == "min") else right
    # No input is negative, so every operation keeps the order of the ends.
    low, high = operation(one.low, other.low), operation(one.high, other.high)
    return low if low == high else Unknown(one.names | other.names, _written(name, str(one), str(other)), low, high)


def difference(larger: Number, smaller: Number) -> Number:
    if isinstance(larger, Decimal) and isinstance(smaller, Decimal):
        return larger - smaller
    one, other = _as_range(larger), _as_range(smaller)
    return Unknown(one.names | other.names, f"{one} − {other}", _ZERO, one.high)


def meets(value: Number, comparator: Comparator, limit: Number) -> bool | Unknown:
    holds = _HOLDS[comparator]
    if isinstance(value, Decimal) and isinstance(limit, Decimal):
        return holds(value, limit)
    one, other = _as_range(value), _as_range(limit)
    if comparator != "=" and holds(one.low, other.high) == holds(one.high, other.low):
        return holds(one.low, other.high)
    return Unknown(one.names | other.names, f"{one} {comparator} {other}")


def shown(number: Number) -> str:
    return plain(number) if isinstance(number, Decimal) else number.working


def working(formula: Formula, fact: Lookup) -> str:
    """The sum, a stage at a time: `min(10% × 5, 3 × 0.2) = min(0.5, 0.6) = 0.5`."""
    stages = [_substituted(formula, fact)]
    if isinstance(formula, Operation):
        left, right = compute(formula.left, fact), compute(formula.right, fact)
        stages += [_written(formula.operator, shown(left), shown(right)), shown(combine(formula.operator, left, right))]
    return " = ".join(dict.fromkeys(stages))


def _substituted(formula: Formula, fact: Lookup) -> str:
    if isinstance(formula, Operation):
        return _written(formula.operator, _substituted(formula.left, fact), _substituted(formula.right, fact))
    return shown(fact(formula) if isinstance(formula, str) else formula)


def _written(name: str, left: str, right: str) -> str:
    if name in ("min", "max"):
        return f"{name}({left}, {right})"
    return f"{left} + {right}" if name == "+" else f"{left}{'%' * (name == '%')} × {right}"


def _as_range(number: Number) -> Unknown:
    return Unknown(frozenset(), plain(number), number, number) if isinstance(number, Decimal) else number
