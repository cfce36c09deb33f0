"""Stored formulas and tests, compiled to SQL in exact decimals."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from hkrules.audit.numbers import FINE, Precision
from hkrules.evaluate.arithmetic import combine
from hkrules.model.rules import Band, Formula, Operation, Test, formula_facts, plain

ZERO, INFINITY = Decimal(0), Decimal("Infinity")

_WIDEST = Precision(14, 24)
"""DuckDB's 38 digits, shared out so that any two limits have a common type. Past them it would round."""
_DIGITS_IN_64_BITS = 18
_EXACT_IN_SQL = frozenset({"+", "*", "min", "max"})
"""DuckDB divides in floating point, so a formula with any other operator is refused."""


class Compiled(NamedTuple):
    sql: str
    size: Precision


def value_of(fact: str) -> str:
    """The column that holds a fact as a decimal."""
    return f"v_{fact}"


def is_compilable(formula: Formula) -> bool:
    """Whether every step that depends on a fact is one that this module knows, on numbers that are not negative.

    `bound` simplifies on that footing, so a formula that fails this must be left to the evaluator.
    """
    if isinstance(formula, str):
        return True
    if not isinstance(formula, Operation):
        return isinstance(formula, Decimal) and formula >= 0
    if formula.operator in _EXACT_IN_SQL or formula.operator == "%":
        return is_compilable(formula.left) and is_compilable(formula.right)
    return formula.operator == "/" and not formula_facts(formula) and all(map(is_compilable, formula[1:]))


def bound(formula: Formula, values: Mapping[str, Formula]) -> Formula:
    """A formula with some of its facts replaced, and whatever no longer depends on a fact worked out."""
    if not isinstance(formula, Operation):
        return values.get(formula, formula) if isinstance(formula, str) else formula
    operator, left, right = formula.operator, bound(formula.left, values), bound(formula.right, values)
    if operator == "%":
        return bound(Operation("*", Operation("*", left, Decimal("0.01")), right), {})
    if isinstance(left, Decimal) and isinstance(right, Decimal):
        result = combine(operator, left, right)
        assert isinstance(result, Decimal)
        return result
    if operator not in _EXACT_IN_SQL:
        return Operation(operator, left, right)
    for end, other in ((left, right), (right, left)):
        if end == ZERO:
            return other if operator in ("+", "max") else ZERO
        if end == INFINITY and operator != "*":
            return other if operator == "min" else INFINITY
    # These operations commute. In one order, a limit that two languages word differently is worked out once.
    return Operation(operator, *sorted((left, right), key=repr))


def is_held(formula: Formula, sizes: Mapping[str, Precision] | None = None) -> bool:
    """Whether SQL can work a `bound` formula exactly, for any values that it holds."""
    try:
        size = compiled(formula, FINE, sizes).size
    except OverflowError:
        return False
    return size.digits <= _WIDEST.digits and size.places <= _WIDEST.places


def compiled(formula: Formula, facts: Precision, sizes: Mapping[str, Precision] | None = None) -> Compiled:
    """SQL for a `bound` formula, and the size of DuckDB's type for it. `sizes` has the facts of another size."""
    if isinstance(formula, str):
        return Compiled(value_of(formula), (sizes or {}).get(formula, facts))
    if isinstance(formula, Decimal):
        return _figure(formula)
    if formula.operator not in _EXACT_IN_SQL:
        raise OverflowError(formula.operator)
    left, right = compiled(formula.left, facts, sizes), compiled(formula.right, facts, sizes)
    digits, places = zip(left.size, right.size, strict=True)
    if formula.operator in ("min", "max"):
        function = "least" if formula.operator == "min" else "greatest"
        return Compiled(f"{function}({left.sql}, {right.sql})", Precision(max(digits), max(places)))
    size = Precision(sum(digits), sum(places)) if formula.operator == "*" else Precision(max(digits) + 1, max(places))
    if sum(size) > _DIGITS_IN_64_BITS:  # DuckDB would stay in 64 bits, and might overflow
        wide = max(_DIGITS_IN_64_BITS + 1, sum(left.size))
        left = Compiled(f"{left.sql}::DECIMAL({wide}, {left.size.places})", left.size)
        return Compiled(f"({left.sql} {formula.operator} {right.sql})::{size.type}", size)
    return Compiled(f"({left.sql} {formula.operator} {right.sql})", size)


def figure_size(number: Decimal) -> Precision:
    if not number.is_finite():
        raise OverflowError(number)
    whole, _, fraction = plain(number).partition(".")
    return Precision(len(whole), len(fraction))


def _figure(number: Decimal) -> Compiled:
    size = figure_size(number)
    return Compiled(f"'{plain(number)}'::{size.type}", size)


def condition(test: Test) -> str:
    """SQL for a test on a number."""
    value = value_of(test.fact)
    if not isinstance(band := test.accepts, Band):
        return f"{value} IN ({', '.join(_figure(Decimal(number)).sql for number in band)})"
    ends = ((band.low, ">", band.low_included), (band.high, "<", band.high_included))
    limits = [f"{value} {sign}{'=' * included} {_figure(end).sql}" for end, sign, included in ends if end is not None]
    return " AND ".join(limits) or "true"


def choose(number: str, options: list[str], first: int = 0) -> str:
    """SQL for the option with some number, found by halving."""
    if len(options) == 1:
        return options[0]
    half = len(options) // 2
    lower, upper = choose(number, options[:half], first), choose(number, options[half:], first + half)
    return f"CASE WHEN {number} < {first + half} THEN {lower} ELSE {upper} END"


def as_text(number: str) -> str:
    """SQL for a decimal's text, without trailing zeros."""
    return rf"regexp_replace(({number})::VARCHAR, '(\.\d*[1-9])0*$|\.0*$', '\1')"
