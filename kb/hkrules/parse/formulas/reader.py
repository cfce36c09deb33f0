"""A tree of `cells.lark` to the formula or band that it states. Table cells and prose share it."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from itertools import pairwise

from lark import Token, Tree

from hkrules.model import Span
from hkrules.model.meaning import Quantity
from hkrules.model.rules import Band, Formula, Operation, Operator
from hkrules.parse.formulas.tokens import Node, Unreadable, branches, comparator_in, extent, leaves, number_in

_DANGLING = re.compile(r"\b(?:the|an?|for|in|on|at)$", re.IGNORECASE)
_CHARGED = re.compile(r"(?:收取?|徵收|計收|繳[納付交]|須繳)?")
_LARGEST_DENOMINATOR = 1000
_UNNAMED = {True: "amount", False: "金額"}
"""The fact that steps or tiers are on when the text does not name it, by whether the text is ASCII."""


def fraction_of(part: Decimal, whole: Formula) -> Formula:
    """A multiple or a fraction of something. A third is divided out last, so that two-thirds of 9 is exactly 6."""
    exact = Fraction(part).limit_denominator(_LARGEST_DENOMINATOR)
    if exact == part or abs(exact - Fraction(part)) > Fraction(1, 10**20):
        return Operation("*", part, whole)
    return Operation("/", Operation("*", Decimal(exact.numerator), whole), Decimal(exact.denominator))


class FormulaReader:
    """`name` gives the fact that the words in a span stand for. Each method raises `Unreadable` rather than guess."""

    def __init__(self, text: str, name: Callable[[Span], str], quantities: Sequence[Quantity]) -> None:
        self._text, self._name, self._quantities = text, name, quantities

    def formula(self, node: Node) -> Formula:
        parts = [child for child in node.children if isinstance(child, Tree)]
        match node.data:
            case "choice":
                lower = any(isinstance(child, Token) and child.type.startswith("LOWER") for child in node.children)
                return _joined("min" if lower else "max", [self._whole(part) for part in parts])
            case "sum":
                if branches(node, "percentage"):  # "the fee plus 3%" does not say of what
                    raise Unreadable
                return _joined("+", [self._counted(part) for part in parts])
            case "bounded":
                return self._bounded(parts)
            case "stepped":
                return self._stepped(node)
            case "tiers":
                return self._tiers(parts)
            case "share":
                base = branches(node, "name", "excess")[0]
                return Operation("%", self._amount(branches(node, "percentage")[0]), self.formula(base))
            case "excess":
                return Operation("excess", self.formula(parts[0]), self._amount(parts[1]))
            case "multiple":
                number = number_in(node)
                if not leaves(node, "TIMES") and number >= 1:  # "2 of the copies" multiplies nothing
                    raise Unreadable
                return fraction_of(number, self.formula(parts[0]))
            case "name":
                start, end = extent(leaves(node))
                if _DANGLING.search(self._text, start, end):
                    raise Unreadable
                return self._name((start, end))
        return self._amount(node)

    def band(self, node: Node) -> Band:
        ends: list[Band] = []
        for edge in branches(node, "edge", "amount", "percentage"):
            figure = branches(edge, "amount", "percentage")[0] if edge.data == "edge" else edge
            if leaves(edge)[-1].type == "WORD" and leaves(edge)[-1] is not leaves(figure)[-1] and leaves(figure)[1:]:
                raise Unreadable  # it has its unit, so these words say something more
            ends.append(Band.of(comparator_in(edge) or ("<=" if ends else ">="), self._amount(figure)))
        if len(ends) == 1:
            return ends[0]
        low, high = ends
        if low.low is None or high.high is None or low.low > high.high:
            raise Unreadable
        return Band(low.low, high.high, low.low_included, high.high_included)

    def _amount(self, node: Node) -> Decimal:
        """A figure, if the word after it is its unit and no more."""
        tokens = leaves(node)
        if (word := next((b for a, b in pairwise(tokens) if a.type == "NUMBER"), None)) and word.type == "WORD":
            start, end = extent([word])
            unit_end = next((q.span[1] for q in self._quantities if q.span[0] <= start < q.span[1]), start)
            if unit_end < end and not (node.data == "step" and _CHARGED.fullmatch(self._text, unit_end, end)):
                raise Unreadable
        return number_in(node)

    def _whole(self, node: Node) -> Formula:
        """An operand that is no rate, as "$5 per page" is."""
        if node.data == "amount" and leaves(node, "PER"):
            raise Unreadable
        return self.formula(node)

    def _counted(self, node: Node) -> Formula:
        """An operand in which a rate is multiplied by its count."""
        if node.data == "amount" and leaves(node, "PER"):
            return Operation("*", self._amount(node), self._name(extent(leaves(node)[-1:])))
        return self.formula(node)

    def _bounded(self, parts: list[Node]) -> Formula:
        whole = self._counted(parts[0])
        if isinstance(whole, Decimal):
            raise Unreadable
        for end in parts[1:]:
            (limit,) = (child for child in end.children if isinstance(child, Tree))
            if limit.data == "percentage":
                raise Unreadable
            whole = Operation("min" if end.data == "cap" else "max", whole, self._whole(limit))
        return whole

    def _stepped(self, node: Node) -> Formula:
        step = self._amount(branches(node, "step")[0])
        if step <= 0:
            raise Unreadable
        count = Operation("whole" if leaves(node, "COMPLETE") else "started", self._base([node]), step)
        return Operation("*", self._whole(branches(node, "amount")[0]), count)

    def _tiers(self, tiers: list[Node]) -> Formula:
        """The slices must meet end to end, from zero up, and the last must be open."""
        base, slices = self._base(tiers), []
        reached: Decimal | None = Decimal(0)
        for tier in tiers:
            if reached is None:
                raise Unreadable
            low, high = reached, None
            if bands := branches(tier, "band"):
                band = self.band(bands[0])
                low, high = band.low or Decimal(0), band.high
            elif amounts := branches(tier, "amount"):
                high = reached + self._amount(amounts[0])
            if low != reached:
                raise Unreadable
            part = base if high is None else Operation("min", base, high)
            rate = self._amount(branches(tier, "percentage")[0])
            slices.append(Operation("%", rate, Operation("excess", part, low) if low else part))
            reached = high
        if reached is not None:
            raise Unreadable
        return _joined("+", slices)

    def _base(self, nodes: list[Node]) -> Formula:
        named = next((name for node in nodes for name in branches(node, "name")), None)
        return self.formula(named) if named else _UNNAMED[all(token.isascii() for token in leaves(nodes[0]))]


def _joined(operator: Operator, parts: Sequence[Formula]) -> Formula:
    return reduce(lambda left, right: Operation(operator, left, right), parts)
