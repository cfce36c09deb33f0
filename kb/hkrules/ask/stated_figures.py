"""Every figure that a provision states, as a case that the evaluator can work out.

Most are the limits of its statements. The rest stand in a condition, in a table, or in words that set no limit.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from hkrules.ask.sought import keyed
from hkrules.evaluate.statements import Plan
from hkrules.evaluate.statements.cases import Case
from hkrules.evaluate.statements.sources import sentence_of
from hkrules.evaluate.statements.units import family
from hkrules.model import Span
from hkrules.model.condition import All, Compare, Condition
from hkrules.model.limit import Limit
from hkrules.model.meaning import Quantity
from hkrules.model.statement import Statement
from hkrules.model.text import Cell, Clause, Document, Row
from hkrules.model.words import Words

Origin = Literal["limit", "trigger", "cell", "mention"]

_PAUSE = re.compile(r"[;；。，、]|,(?!\d)|[.:] |\band\b|\bor\b")
_STOP = re.compile(r"[;；。]|\. |\bprovided\b|\bbut\b")


class Stated(NamedTuple):
    case: Case
    limit: Limit
    origin: Origin
    holder: Statement | None
    """The statement in whose words a figure stands that is no limit of its own."""
    before: str
    after: str
    """The rest of its sentence or row, `keyed`."""
    phrase: str
    """What it measures, and the words that stand with it, `keyed`."""
    item: str
    """The item that it reaches from a lead-in, `keyed`."""


def stated_in(document: Document, clauses: list[Clause]) -> tuple[Plan, list[Stated]]:
    plan = Plan(document, clauses)
    found = [_stated(document, case, case.limit, "limit", None) for case in plan.gathering.cases if case.limit]
    taken = [one.limit.words for one in found]
    for clause in clauses:
        for one in _cells(document, clause) if clause.table else _others(document, clause, taken):
            found.append(one)
            if family(one.limit.unit) == "period" and one.limit.comparator:
                plan.starts[one.case] = "start_date"
    return plan, found


def _stated(document: Document, case: Case, limit: Limit, origin: Origin, holder: Statement | None) -> Stated:
    words = limit.words
    text = document.clauses[words.position].text
    start, end = sentence_of(document, words).rule.span
    before, after = text[start : words.span[0]], text[words.span[1] : end]
    own = [part.text for part in (limit.about, limit.measures, limit.event, limit.per) if part]
    phrase = f"{_PAUSE.split(before)[-1]} {words.text} {_PAUSE.split(after)[0]} ; {' ; '.join(own)}"
    item = case.clause.text if case.clause.position != words.position else ""
    return Stated(
        case, limit, origin, holder, keyed(before), keyed(f"{words.text} {after}"), keyed(phrase), keyed(item)
    )


def _others(document: Document, clause: Clause, taken: list[Words]) -> Iterator[Stated]:
    for quantity in clause.quantities:
        if any(words.position == clause.position and _overlap(words.span, quantity.span) for words in taken):
            continue
        holder = next((each for each in clause.statements if _overlap(each.span, quantity.span)), None)
        limits = (each for each in (holder.limits if holder else ()) if each.words.position == clause.position)
        trigger = next((each for each in limits if _overlap(each.words.span, quantity.span)), None)
        limit = _limit(clause, quantity)
        if trigger:
            limit = replace(trigger, role=limit.role, comparator=quantity.comparator)
        bands = list(_bands(clause, quantity, _stretch(clause.text, quantity.span)))
        origin: Origin = "trigger" if quantity.comparator else "mention"
        yield _stated(document, _case(clause, limit, bands), limit, origin, holder)


def _cells(document: Document, clause: Clause) -> Iterator[Stated]:
    assert clause.table
    for row in clause.table.rows:
        span = min(cell.span[0] for cell in row.cells), max(cell.span[1] for cell in row.cells)
        heading = " ; ".join(cell.text for cell in (row.group, *row.cells) if cell)
        for column, (header, cell) in enumerate(zip(clause.table.header, row.cells, strict=False)):
            if cell.band or cell.damaged or (column == 0 and len(row.cells) > 1):
                continue
            inside = [quantity for quantity in clause.quantities if _overlap(quantity.span, cell.span)]
            limits = [_limit(clause, quantity) for quantity in inside]
            if cell.formula is not None and not any(quantity.comparator for quantity in inside):
                unit = cell.unit or (inside[0].unit if len(inside) == 1 else "")
                limits = [Limit("amount", Words(cell.text, cell.span, clause.position), cell.formula, unit=unit)]
            for limit in limits:
                limit.measures = Words(f"{_label(row, cell)} – {header.text}".strip(" –"), span, clause.position)
                case = _case(clause, limit, list(_row_bands(clause, row, cell)))
                yield Stated(
                    case,
                    limit,
                    "cell",
                    None,
                    keyed(heading),
                    keyed(header.text),
                    keyed(f"{heading} ; {header.text}"),
                    "",
                )


def _label(row: Row, cell: Cell) -> str:
    return next((other.text for other in row.cells if other is not cell and len(other.text) > 3), "")


def _row_bands(clause: Clause, row: Row, own: Cell) -> Iterator[Condition]:
    assert clause.table
    for column, (header, cell) in enumerate(zip(clause.table.header, row.cells, strict=False)):
        if (band := cell.band) and cell is not own:
            words, fact = Words(cell.text, cell.span, clause.position), _name(header.text) or f"column_{column}"
            if band.low is not None:
                yield Compare(words, fact, ">=" if band.low_included else ">", band.low, cell.unit)
            if band.high is not None:
                yield Compare(words, fact, "<=" if band.high_included else "<", band.high, cell.unit)


def _bands(clause: Clause, own: Quantity, stretch: Span) -> Iterator[Condition]:
    """The thresholds of another kind that stand before a figure: "of $5 million or more, 12%"."""
    for other in clause.quantities:
        if other.comparator and stretch[0] <= other.span[0] < own.span[0] and family(other.unit) != family(own.unit):
            words = Words(clause.words(other.span), other.span, clause.position)
            yield Compare(words, family(other.unit) or "number", other.comparator, other.value, other.unit)


def _limit(clause: Clause, quantity: Quantity) -> Limit:
    words = Words(clause.words(quantity.span), quantity.span, clause.position)
    limit = Limit("requirement" if quantity.comparator else "amount", words, quantity.value, quantity.comparator)
    limit.unit, limit.figure, limit.figure_unit = quantity.unit, quantity.value, quantity.unit
    limit.doubt = "digits" if quantity.spelled is not None else ""
    return limit


def _case(clause: Clause, limit: Limit, when: list[Condition]) -> Case:
    """Its statement only holds the limit, whose comparator is left as the text has it."""
    return Case(
        clause,
        Statement("standard", limit.words.span, "must", limits=[limit]),
        limit,
        [All(tuple(when))] * bool(when),
        [],
    )


def _stretch(text: str, span: Span) -> Span:
    return max((stop.end() for stop in _STOP.finditer(text, 0, span[0])), default=0), span[1]


def _name(heading: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", heading.lower())[:5])


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]
