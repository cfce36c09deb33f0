"""Table cells to formulas and bands, in any rulebook."""

import re
from bisect import bisect_left
from collections.abc import Callable
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from typing import Literal

from lark import Token, Tree

from hkrules.model import Lang
from hkrules.model.meaning import Quantity
from hkrules.model.rules import Band, Formula, Operation
from hkrules.model.text import Cell, Clause, Document
from hkrules.parse.formulas.shapes import shapes
from hkrules.parse.formulas.tokens import (
    Node,
    Unreadable,
    branches,
    comparator_in,
    extent,
    leaves,
    number_in,
    vocabulary,
)
from hkrules.read.folding import fold

_MOST_TOKENS = 40
_LONGEST_CELL = 400
_DANGLING = re.compile(r"\b(?:the|an?|for|in|on|at)$", re.IGNORECASE)


def slug(words: str) -> str:
    """A variable's name: "the contract value" is `contract_value`."""
    return "_".join(word for word in re.findall(r"\w+", words.lower()) if word not in ("the", "a", "an", "its"))


def read_tables(document: Document) -> None:
    for clause in document.clauses:
        if clause.table:
            CellReader(fold(clause.text), document.lang).read_table(clause)


class CellReader:
    """Reads the cells of one table. `name` gives the fact that a variable's words stand for."""

    def __init__(self, text: str, lang: Lang, name: Callable[[str], str] = slug) -> None:
        self.text, self.lang, self.name = text, lang, name
        self.quantities: list[Quantity] = []

    def read_table(self, clause: Clause) -> None:
        assert clause.table
        starts = [quantity.span[0] for quantity in clause.quantities]
        for row in clause.table.rows:
            for cell in row.cells:
                self.read(
                    cell, clause.quantities[bisect_left(starts, cell.span[0]) : bisect_left(starts, cell.span[1])]
                )

    def read(self, cell: Cell, quantities: list[Quantity]) -> None:
        """Fill a cell from its words and the quantities that stand in it."""
        if len(cell.text) > _LONGEST_CELL or not (quantities or any(map(str.isdigit, cell.text))):
            return
        if any(quantity.spelled is not None for quantity in quantities):  # "five (6)" states no figure
            cell.damaged = True
            return
        self.quantities = quantities
        tokens = [t for t in vocabulary("cells", self.lang).tokens(self.text, cell.span) if t.type != "ASIDE_FROM"]
        tree = shapes("cells", "cell").parse(tokens, "cell") if len(tokens) <= _MOST_TOKENS else None
        try:
            if tree is None:
                raise Unreadable
            (node,) = tree.children
            assert isinstance(node, Tree)
            unit = self._unit(node)
            if node.data == "band":
                cell.band = self._band(node)
            else:
                cell.formula = self._formula(node)
            cell.unit = unit
        except Unreadable:
            cell.damaged = _is_formula(tokens)

    def _formula(self, node: Node) -> Formula:
        parts = [self._formula(child) for child in node.children if isinstance(child, Tree)]
        match node.data:
            case "choice":
                pick: Literal["min", "max"] = "min" if leaves(node, "LOWER", "LOWER_OF") else "max"
                return reduce(lambda left, right: Operation(pick, left, right), parts)
            case "sum":
                return reduce(lambda left, right: Operation("+", left, right), parts)
            case "share":
                return Operation("%", number_in(node), next(part for part in parts if isinstance(part, str)))
            case "multiple":
                if not leaves(node, "TIMES") and number_in(node) >= 1:  # "2 of the copies" multiplies nothing
                    raise Unreadable
                return Operation("*", number_in(node), parts[0])
            case "name":
                start, end = extent(leaves(node))
                if _DANGLING.search(self.text[start:end]):
                    raise Unreadable
                return self.name(self.text[start:end])
        return self._amount(node)

    def _amount(self, node: Node) -> Decimal:
        """A figure, if the word after it is its unit and no more."""
        tokens = leaves(node)
        if word := next((b for a, b in pairwise(tokens) if a.type == "NUMBER"), None):
            end = extent([word])[1]
            if word.type == "WORD" and not any(q.span[0] < end <= q.span[1] for q in self.quantities):
                raise Unreadable
        return number_in(node)

    def _band(self, node: Node) -> Band:
        ends: list[Band] = []
        for edge in branches(node, "edge", "amount", "percentage"):
            figure = branches(edge, "amount", "percentage")[0] if edge.data == "edge" else edge
            ends.append(Band.of(comparator_in(edge) or ("<=" if ends else ">="), self._amount(figure)))
        if len(ends) == 1:
            return ends[0]
        low, high = ends
        if low.low is None or high.high is None or low.low > high.high:
            raise Unreadable
        return Band(low.low, high.high, low.low_included, high.high_included)

    def _unit(self, node: Node) -> str:
        if leaves(node, "PERCENT") and not any(node.find_data("share")):
            return "percent"
        unit = next((q.unit for q in self.quantities if q.unit not in ("", "percent", "times", "time")), "")
        if per := leaves(node, "PER"):
            if node.data != "amount":  # a rate inside a sum would need the count that it applies to
                raise Unreadable
            return f"{unit} {self.text[slice(*extent([per[0], leaves(node)[-1]]))]}".strip()
        return unit


def _is_formula(tokens: list[Token]) -> bool:
    """Whether a cell that could not be read was plainly meant as a formula."""
    types = {token.type for token in tokens}
    opens_with_figure = bool(tokens) and tokens[0].type in ("NUMBER", "CURRENCY")
    return bool(types & {"LOWER", "HIGHER"}) or (opens_with_figure and {"OR", "OF", "PERCENT"} <= types)
