"""Executable provisions: formulas, bands, tests and the rules made of them."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from hkrules.model import Span
from hkrules.model.meaning import Comparator

Operator = Literal["+", "*", "/", "%", "min", "max", "excess", "started", "whole"]
"""
%        `left` per cent of `right`, with the rate as the text gives it
excess   the part of `left` above `right`, and zero if there is none
started  how many times `right` goes into `left`, where a part counts as one
whole    how many times `right` goes into `left`, where a part counts as none
"""


class Operation(NamedTuple):
    operator: Operator
    left: Formula
    right: Formula


Formula = Decimal | str | Operation
"""A figure, the name of a fact, or an operation on two formulas."""


def plain(number: Decimal) -> str:
    """A decimal string with no exponent and no trailing zeros."""
    text = str(number)
    if "E" in text:
        text = format(number, "f")
    return text.rstrip("0").rstrip(".") if text[-1] == "0" and "." in text else text


def formula_text(formula: Formula) -> str:
    """A formula as a person reads it: `min(20% * bid, 3 * underlying_spread)`."""
    if not isinstance(formula, Operation):
        return formula if isinstance(formula, str) else plain(formula)
    left, right = formula_text(formula.left), formula_text(formula.right)
    if formula.operator.isalpha():
        return f"{formula.operator}({left}, {right})"
    left, right = grouped(formula, left, right)
    return f"{left}% * {right}" if formula.operator == "%" else f"{left} {formula.operator} {right}"


def grouped(formula: Operation, left: str, right: str) -> tuple[str, str]:
    """The written operands of an operation, with brackets round a sum that it multiplies or divides."""

    def bracketed(operand: Formula, written: str) -> str:
        is_sum = isinstance(operand, Operation) and operand.operator == "+"
        return f"({written})" if is_sum and formula.operator in ("*", "/", "%") else written

    return bracketed(formula.left, left), bracketed(formula.right, right)


def formula_facts(formula: Formula | None) -> list[str]:
    """The facts that a formula names, in order, each once."""
    if isinstance(formula, Operation):
        return list(dict.fromkeys(formula_facts(formula.left) + formula_facts(formula.right)))
    return [formula] if isinstance(formula, str) else []


def formula_to_json(formula: Formula) -> Any:
    if isinstance(formula, Operation):
        return [formula.operator, formula_to_json(formula.left), formula_to_json(formula.right)]
    return {"fact": formula} if isinstance(formula, str) else str(formula)


def formula_from_json(data: Any) -> Formula:
    if isinstance(data, list):
        return Operation(data[0], formula_from_json(data[1]), formula_from_json(data[2]))
    return data["fact"] if isinstance(data, dict) else Decimal(data)


class Band(NamedTuple):
    """A range of values. An end that is None is open."""

    low: Decimal | None
    high: Decimal | None
    low_included: bool = True
    high_included: bool = True

    @classmethod
    def of(cls, comparator: Comparator, limit: Decimal) -> Band:
        """The values that meet a limit."""
        low = None if comparator.startswith("<") else limit
        high = None if comparator.startswith(">") else limit
        return cls(low, high, comparator != ">", comparator != "<")

    def holds(self, value: Decimal) -> bool:
        if self.low is not None and (value < self.low or (value == self.low and not self.low_included)):
            return False
        return self.high is None or value < self.high or (value == self.high and self.high_included)


class Test(NamedTuple):
    """A condition on one fact: it is one of some values, or it lies in a band."""

    fact: str
    accepts: tuple[str | bool | Decimal, ...] | Band

    def holds(self, value: Any) -> bool:
        return self.accepts.holds(value) if isinstance(self.accepts, Band) else value in self.accepts

    def to_json(self) -> dict[str, Any]:
        if isinstance(band := self.accepts, Band):
            ends = [None if end is None else str(end) for end in (band.low, band.high)]
            return {"fact": self.fact, "band": [*ends, band.low_included, band.high_included]}
        if isinstance(self.accepts[0], Decimal):
            return {"fact": self.fact, "numbers": [str(number) for number in self.accepts]}
        return {"fact": self.fact, "values": list(self.accepts)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Test:
        if "band" in data:
            low, high, *included = data["band"]
            return cls(data["fact"], Band(low and Decimal(low), high and Decimal(high), *included))
        return cls(data["fact"], tuple(map(Decimal, data["numbers"]) if "numbers" in data else data["values"]))


NOTE = "note"
"""The subject of a sentence that stands among rules but is not executable. Answers near it quote it."""


@dataclass(slots=True)
class Rule:
    """What one sentence or cell says of one subject, when every test in `when` holds.

    The store keeps `subject`, `span`, `comparator`, `formula` and `unit` in columns, and `terms_to_json()` in one more.
    """

    subject: str
    span: Span
    comparator: Comparator | None = None
    formula: Formula | None = None
    unit: str = ""
    when: tuple[Test, ...] = ()
    detail: tuple[tuple[str, str], ...] = ()
    """Named facts that are no figure, such as the parties to a contract."""
    cell: tuple[int, int] | None = None
    """Row and column, when it stands in a table."""
    unread: tuple[str, ...] = ()
    """Words in it that the grammar could not read."""

    def terms_to_json(self) -> dict[str, Any]:
        when = [test.to_json() for test in self.when]
        return {"when": when, "detail": dict(self.detail), "cell": self.cell, "unread": self.unread}

    def load_terms(self, data: dict[str, Any]) -> None:
        self.when = tuple(map(Test.from_json, data["when"]))
        self.detail = tuple(data["detail"].items())
        self.cell = tuple(data["cell"]) if data["cell"] else None
        self.unread = tuple(data["unread"])
