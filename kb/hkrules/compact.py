"""Make annotated documents smaller in memory, because a build holds all of them until they are linked and written."""

from sys import intern
from typing import Any, NoReturn

from hkrules.model import Span
from hkrules.model.text import Document

_CLAUSE_LISTS = ("quantities", "stray_numbers", "obligations", "definitions", "references", "rules")


class _Empty(list[Any]):
    """One empty list for all. Adding to it would add to every clause, so that is refused."""

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError("this list is shared between clauses; assign a new one")

    append = extend = insert = __iadd__ = __setitem__ = _refuse


_EMPTY = _Empty()
_SHORT_CLAUSE = 256
_SPANS: dict[Span, Span] = {}


def shared(span: Span) -> Span:
    """Short clauses have the same few spans over and over, so one tuple serves for each."""
    return _SPANS.setdefault(span, span) if span[1] < _SHORT_CLAUSE else span


def compact(document: Document) -> None:
    """Share the values that repeat. Empty lists alone are a fifth of a long rulebook's weight."""
    spans: dict[Span, Span] = {}
    for clause in document.clauses:
        clause.number, clause.label = intern(clause.number), intern(clause.label)
        for name in _CLAUSE_LISTS:
            if not getattr(clause, name):
                setattr(clause, name, _EMPTY)
        for duty in clause.obligations:
            duty.actor = intern(duty.actor)
            duty.span, duty.marker = shared(duty.span), duty.marker and shared(duty.marker)
            duty.conditions, duty.exceptions = duty.conditions or _EMPTY, duty.exceptions or _EMPTY
        for reference in clause.references:
            reference.label, reference.span = intern(reference.label), shared(reference.span)
        for row in clause.table.rows if clause.table else ():
            for cell in row.cells:
                cell.span = spans.setdefault(cell.span, cell.span)
