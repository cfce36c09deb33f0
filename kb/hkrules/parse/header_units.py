"""What a table's headers add to the quantities in its cells."""

from bisect import bisect_left

from hkrules.model import Lang, Span
from hkrules.model.meaning import Quantity
from hkrules.model.text import Clause, Row
from hkrules.parse.comparators import header_comparator
from hkrules.parse.figures import scanner
from hkrules.parse.numerals import numeral
from hkrules.parse.units import DOLLAR, DOLLARS, is_money, unit_of


def apply_headers(clause: Clause, text: str, lang: Lang) -> None:
    """A number alone in a cell is a quantity. Its row and column name it, and the header gives what else it lacks."""
    assert clause.table
    cells = {
        cell.span: header.span
        for row in clause.table.rows
        for cell, header in zip(row.cells, clause.table.header, strict=False)
    }
    units = {header: _header_unit(text, header, lang) for header in set(cells.values())}
    alone = {
        span: value
        for span in clause.stray_numbers
        if span in cells and (value := numeral(clause.words(span))) is not None
    }
    clause.stray_numbers = [span for span in clause.stray_numbers if span not in alone]
    # A number alone in the first column names its row, unless the header gives it a unit.
    keys = {row.cells[0].span for row in clause.table.rows if row.cells} - {
        cell for cell in cells if units[cells[cell]]
    }
    clause.quantities += [Quantity(value, "", None, span) for span, value in alone.items() if span not in keys]
    clause.quantities.sort(key=lambda quantity: quantity.span)
    starts = [quantity.span[0] for quantity in clause.quantities]
    for row in reversed(clause.table.rows):  # a merged cell is named by the first of its rows
        for column, (cell, header) in enumerate(zip(row.cells, clause.table.header, strict=False)):
            inside = clause.quantities[bisect_left(starts, cell.span[0]) : bisect_left(starts, cell.span[1])]
            unit, from_header = units[cells[cell.span]], header_comparator(text[slice(*header.span)])
            for quantity in inside:
                quantity.subject = _place(row, column, header.text, clause.table.header[0].text)
                if not quantity.unit or (quantity.unit == DOLLAR and unit in DOLLARS):
                    quantity.unit = unit
                if len(inside) == 1 and quantity.comparator is None:
                    quantity.comparator = from_header
                if column == 0 and len(row.cells) > 1:
                    quantity.role = "trigger"
                else:
                    quantity.role = "requirement" if from_header or quantity.comparator else "amount"


def _place(row: Row, column: int, header: str, key_header: str) -> str:
    """A cell's column and row, as in "Maximum fee / Gold". A row that is only a number takes its own header too."""
    key = row.cells[0].text if column else ""
    if key.isdigit():
        key = f"{key_header} {key}".strip()
    return " / ".join(filter(None, (header, row.group.text if row.group else "", key)))


def _header_unit(text: str, span: Span, lang: Lang) -> str:
    """The unit that ends a header, as in "Fee (HK$)"."""
    phrases = list(scanner(lang, "unit").scan(text, *span))
    if not phrases or text[phrases[-1].span[1] : span[1]].strip(" )"):
        return ""
    unit, factor = unit_of(phrases[-1].words)
    bracketed = text[: phrases[-1].span[0]].endswith(("(", "(in "))
    return unit if factor == 1 and (bracketed or is_money(unit) or unit == "percent") else ""
