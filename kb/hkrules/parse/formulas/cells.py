"""Table cells to formulas and bands, in any rulebook."""

import re
from bisect import bisect_left
from collections.abc import Callable

from lark import Token, Tree

from hkrules.model import Lang, Span
from hkrules.model.meaning import Quantity
from hkrules.model.text import Cell, Clause, Document
from hkrules.parse.formulas.reader import FormulaReader
from hkrules.parse.formulas.shapes import shapes
from hkrules.parse.formulas.tokens import (
    Node,
    Unreadable,
    branches,
    extent,
    leaves,
    vocabulary,
)
from hkrules.read.folding import fold

_MOST_TOKENS = 40
_LONGEST_CELL = 400


def slug(words: str) -> str:
    """A variable's name: "the contract value" is `contract_value`."""
    return "_".join(word for word in re.findall(r"\w+", words.lower()) if word not in ("the", "a", "an", "its"))


def formula_tokens(text: str, span: Span, lang: Lang) -> list[Token]:
    return [token for token in vocabulary("cells", lang).tokens(text, span) if not token.type.startswith("ASIDE")]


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
        tokens = formula_tokens(self.text, cell.span, self.lang)
        tree = shapes("cells", "cell").parse(tokens, "cell") if len(tokens) <= _MOST_TOKENS else None
        try:
            if tree is None:
                raise Unreadable
            (node,) = tree.children
            assert isinstance(node, Tree)
            if any(branches(choice, "name") for choice in node.find_data("choice")):
                raise Unreadable  # in a cell, that is the mark of a figure lost in conversion
            unit = self._unit(node)
            reader = FormulaReader(self.text, lambda span: self.name(self.text[slice(*span)]), quantities)
            if node.data == "band":
                cell.band = reader.band(node)
            else:
                cell.formula = reader.formula(node)
            cell.unit = unit
        except Unreadable:
            cell.damaged = _is_formula(tokens)

    def _unit(self, node: Node) -> str:
        if leaves(node, "PERCENT") and not any(node.find_pred(lambda part: part.data in ("share", "tier"))):
            return "percent"
        unit = next((q.unit for q in self.quantities if q.unit not in ("", "percent", "times", "time")), "")
        if node.data == "amount" and (per := leaves(node, "PER")):
            return f"{unit} {self.text[slice(*extent([per[0], leaves(node)[-1]]))]}".strip()
        return unit


def _is_formula(tokens: list[Token]) -> bool:
    """Whether a cell that could not be read was plainly meant as a formula."""
    types = {token.type for token in tokens}
    opens_with_figure = bool(tokens) and tokens[0].type in ("NUMBER", "CURRENCY")
    return bool(types & {"LOWER", "HIGHER"}) or (opens_with_figure and {"OR", "OF", "PERCENT"} <= types)
