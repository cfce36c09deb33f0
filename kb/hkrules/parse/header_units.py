"""What a table's headers add to the quantities in its cells."""

from bisect import bisect_left

from hkrules.model import Lang, Span
from hkrules.model.meaning import Quantity
from hkrules.model.text import Clause
from hkrules.parse import limits
from hkrules.parse.figures import scanner
from hkrules.parse.numerals import numeral
from hkrules.parse.units import DOLLAR, DOLLARS, is_money, unit_of


def apply_headers(clause: Clause, text: str, lang: Lang) -> None:
    """A number alone in a cell is a quantity. Its column's header gives it a subject, and a unit or limit it lacks."""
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
    for cell, header in cells.items():
        inside = clause.quantities[bisect_left(starts, cell[0]) : bisect_left(starts, cell[1])]
        for quantity in inside:
            quantity.subject = clause.words(header)
            if not quantity.unit or (quantity.unit == DOLLAR and units[header] in DOLLARS):
                quantity.unit = units[header]
            if len(inside) == 1 and quantity.comparator is None:
                quantity.comparator = limits.header_comparator(text[header[0] : header[1]])


def _header_unit(text: str, span: Span, lang: Lang) -> str:
    """The unit that ends a header, as in "Fee (HK$)"."""
    phrases = list(scanner(lang, "unit").scan(text, *span))
    if not phrases or text[phrases[-1].span[1] : span[1]].strip(" )"):
        return ""
    unit, factor = unit_of(phrases[-1].words)
    bracketed = text[: phrases[-1].span[0]].endswith(("(", "(in "))
    return unit if factor == 1 and (bracketed or is_money(unit) or unit == "percent") else ""
