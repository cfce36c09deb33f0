"""Runs stored formulas in Decimal. A number that was not given is carried as a range, which often settles the sum."""

import operator
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

from hkrules.model.meaning import Comparator
from hkrules.model.rules import Formula, Operation, formula_facts, grouped, plain

EXACT = Context(prec=100)
"""Wide enough that no sum of valid inputs is rounded, whatever context the caller has set."""
_ZERO, _HUNDREDTH, _INFINITY = Decimal(0), Decimal("0.01"), Decimal("Infinity")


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
    "*": operator.mul,
    "%": lambda rate, base: rate * base * _HUNDREDTH,
    "min": min,
    "max": max,
    "/": operator.truediv,
    "excess": lambda amount, threshold: max(amount - threshold, _ZERO),
    "started": lambda amount, step: (amount / step).to_integral_value(ROUND_CEILING),
    "whole": lambda amount, step: (amount / step).to_integral_value(ROUND_FLOOR),
}
_FALLING = frozenset({"/", "excess", "started", "whole"})
"""These fall as their right operand rises. The grammar gives a divisor only as a figure above zero."""
_FORMS = {
    "+": "{} + {}",
    "*": "{} × {}",
    "%": "{}% × {}",
    "min": "min({}, {})",
    "max": "max({}, {})",
    "/": "{} ÷ {}",
    "excess": "max({} − {}, 0)",
    "started": "⌈{} ÷ {}⌉",
    "whole": "⌊{} ÷ {}⌋",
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


class Sum:
    """A formula made ready to run, and to be written out a stage at a time."""

    def __init__(self, formula: Formula) -> None:
        self._facts = formula_facts(formula)
        self._template = self._written(formula)
        self._operator = formula.operator if isinstance(formula, Operation) else ""
        operands = (formula.left, formula.right) if isinstance(formula, Operation) else (formula, formula)
        self._left, self._right = map(_compiled, operands)

    def value(self, fact: Lookup) -> Number:
        return combine(self._operator, self._left(fact), self._right(fact)) if self._operator else self._left(fact)

    def worked(self, fact: Lookup) -> tuple[Number, Callable[[], str]]:
        """The value, and a function that writes the sum: `min(10% × 5, 3 × 0.2) = min(0.5, 0.6) = 0.5`."""
        if not self._operator:
            return self._left(fact), str
        left, right = self._left(fact), self._right(fact)
        value = combine(self._operator, left, right)

        def write() -> str:
            first = self._template.format(*[shown(fact(name)) for name in self._facts])
            second, last = _FORMS[self._operator].format(shown(left), shown(right)), shown(value)
            return first + (f" = {second}" if second != first else "") + (f" = {last}" if last != second else "")

        return value, write

    def _written(self, formula: Formula) -> str:
        if isinstance(formula, Operation):
            operands = grouped(formula, self._written(formula.left), self._written(formula.right))
            return _FORMS[formula.operator].format(*operands)
        return f"{{{self._facts.index(formula)}}}" if isinstance(formula, str) else plain(formula)


def _compiled(formula: Formula) -> Callable[[Lookup], Number]:
    if isinstance(formula, Operation):
        name, left, right = formula.operator, _compiled(formula.left), _compiled(formula.right)
        return lambda fact: combine(name, left(fact), right(fact))
    return (lambda fact: fact(formula)) if isinstance(formula, str) else (lambda _: formula)


def combine(name: str, left: Number, right: Number) -> Number:
    operation = _OPERATIONS[name]
    if type(left) is Decimal and type(right) is Decimal:
        return operation(left, right)
    one, other = _as_range(left), _as_range(right)
    if name in ("min", "max") and (one.high <= other.low or other.high <= one.low):
        return left if (one.high <= other.low) == (name == "min") else right
    if name in ("*", "%") and not (one.high and other.high):
        return _ZERO
    # No input is negative, so the ends of the result come from the ends of the operands.
    for_low, for_high = (other.high, other.low) if name in _FALLING else (other.low, other.high)
    low, high = operation(one.low, for_low), operation(one.high, for_high)
    return Unknown(one.names | other.names, _FORMS[name].format(one, other), low, high)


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


def _as_range(number: Number) -> Unknown:
    return Unknown(frozenset(), plain(number), number, number) if isinstance(number, Decimal) else number
