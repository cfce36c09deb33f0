"""Walks a document's sentences, and joins each lead-in to its items."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from hkrules.model.condition import All, AnyOf, Condition
from hkrules.model.statement import Statement
from hkrules.model.text import Clause, Document
from hkrules.parse.figures import prepared
from hkrules.parse.lead_ins import with_lead_ins
from hkrules.parse.sentences import sentences
from hkrules.parse.statements.reading import LeadIn, Reading, Sentence

Joiner = Literal["", "and", "or"]

_LAST_WORD = re.compile(r"(?:\b(and|or)|[，；,;] ?([及和並或]))[ ,;，；]*$")


class ListReader:
    def __init__(self, document: Document, read: Callable[[Sentence], Reading]) -> None:
        self._document, self._read = document, read
        self._items: defaultdict[int | None, list[Clause]] = defaultdict(list)
        for clause, lead_in in with_lead_ins(document):
            if clause.kind in ("clause", "paragraph", "item") and not clause.titled:
                self._items[lead_in.position if lead_in else None].append(clause)

    def read(self) -> None:
        """Fill each clause's `statements`."""
        for clause in self._items.pop(None, []):
            self._clause(clause, None, "")
        while self._items:  # under a title or a definition, which hand nothing down
            for clause in self._items.pop(next(iter(self._items))):
                self._clause(clause, None, "")

    def _clause(self, clause: Clause, above: LeadIn | None, joiner: Joiner) -> Condition | None:
        """Read a clause and its items. An item that is one of its lead-in's conditions is returned as that."""
        text = prepared(clause.text, (reference.span for reference in clause.references))
        items, spans = self._items.pop(clause.position, []), sentences(clause.text, self._document.lang)
        clause.statements, condition, lead_in = [], None, None
        for index, span in enumerate(spans):
            over = None if index else above
            reading = self._read(
                Sentence(clause, text, span, over, clause.statements, bool(items) and span == spans[-1])
            )
            lead_in = reading.lead_in
            if over and (fragment := reading.fragment):
                if over.slot in ("when", "unless"):
                    parts = [*fragment.action, *fragment.when]
                    if lead_in and (inner := self._list(items, replace(lead_in, statement=fragment, slot="when"))):
                        parts.append(inner)
                        items, lead_in = [], None
                    condition = parts[0] if len(parts) == 1 else All(tuple(parts))
                elif lead_in:
                    lead_in.statement = _completed(over, fragment, joiner)
                else:
                    clause.statements.append(_completed(over, fragment, joiner))
            elif over and lead_in:
                _scope(lead_in.statement, over)
            for statement in reading.statements:
                clause.statements.append(_scope(statement, over) if over else statement)
        conditions = self._list(items, lead_in)
        if lead_in and (lead_in.slot in ("when", "unless") or not items):
            whole = lead_in.statement
            (whole.unless if lead_in.slot == "unless" else whole.when).extend([conditions] if conditions else [])
            clause.statements.append(whole)
        return condition

    def _list(self, items: list[Clause], lead_in: LeadIn | None) -> Condition | None:
        joiner = (lead_in and lead_in.joiner) or _joiner(items)
        found = tuple(part for item in items if (part := self._clause(item, lead_in, joiner)))
        return (AnyOf if joiner == "or" else All)(found) if found else None


def _joiner(items: list[Clause]) -> Joiner:
    last = [found[1] or found[2] for item in items if (found := _LAST_WORD.search(item.text[-8:]))]
    return "" if not last else "or" if last[-1] in ("or", "或") else "and"


def _scope(statement: Statement, above: LeadIn) -> Statement:
    lead = above.statement
    statement.when[:0], statement.unless[:0] = lead.when, lead.unless
    statement.overrides[:0], statement.subject_to[:0] = lead.overrides, lead.subject_to
    return statement


def _completed(above: LeadIn, fragment: Statement, joiner: Joiner) -> Statement:
    """The lead-in's statement, with an item's words in the slot."""
    lead = above.statement
    whole = replace(
        lead,
        span=fragment.span,
        action=[*lead.action, *(fragment.action if above.slot not in ("actor", "subject") else ())],
        actor=fragment.actor or lead.actor,
        when=list(fragment.when),
        unless=list(fragment.unless),
        overrides=list(fragment.overrides),
        subject_to=list(fragment.subject_to),
        limits=[],
        unread=[*lead.unread, *fragment.unread],
        inherited_from=next((words.position for words in (lead.marker, lead.actor, *lead.action) if words), None),
        joiner=joiner,
    )
    if above.slot == "subject" and fragment.action:
        whole.subject = fragment.action[0]
    return _scope(whole, above)
