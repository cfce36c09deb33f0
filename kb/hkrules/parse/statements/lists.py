"""Walks a document's sentences, and joins each lead-in to its items and to the words that follow its list."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, product
from typing import Literal

from hkrules.model.condition import All, AnyOf, Condition, Not, words_of
from hkrules.model.statement import Statement
from hkrules.model.text import Clause, Document
from hkrules.model.words import Words
from hkrules.parse.figures import prepared
from hkrules.parse.lead_ins import unfinished, with_lead_ins
from hkrules.parse.sentences import sentences
from hkrules.parse.statements.reading import Joiner, LeadIn, Reading, Sentence

_LAST_WORD = re.compile(r"(?:\b(and|or)|[，；,;] ?([及和並而或]))[ ,;，；]*$")
_STILL = re.compile(r"\b(?:remains?|still)\b|仍")
_CONDITIONS = ("when", "unless")
_DEEPEST = 40
"""Lists nested further than this are read without their lead-ins."""


class ListReader:
    def __init__(self, document: Document, read: Callable[[Sentence], Reading]) -> None:
        self._document, self._read = document, read
        self._items: defaultdict[int | None, list[Clause]] = defaultdict(list)
        self._tails: dict[int, Clause] = {}
        """The paragraph that finishes a lead-in's sentence after its list."""
        self._completed: list[Statement] = []
        """Each statement that an item has completed so far."""
        self._arrange()

    def _arrange(self) -> None:
        clauses = self._document.clauses
        led_by: dict[int, Clause] = {}
        depth: dict[int, int] = {}
        last_tail = None
        for clause, lead_in in with_lead_ins(self._document):
            if clause.kind not in ("clause", "paragraph", "item", "note") or clause.titled:
                continue
            if clause.kind == "note" and not (lead_in and lead_in.kind == "note"):
                self._items[None].append(clause)
                continue
            if lead_in and depth.get(lead_in.position, 0) < _DEEPEST:
                led_by[clause.position], depth[clause.position] = lead_in, depth.get(lead_in.position, 0) + 1
                self._items[lead_in.position].append(clause)
            elif not clause.number and (lead_in := _finished_by(clause, clauses, led_by, last_tail)):
                last_tail = clause
                self._tails[lead_in.position] = clause
                depth[clause.position] = depth.get(lead_in.position, 0) + 1
                if depth[clause.position] > _DEEPEST:
                    self._items[None].append(self._tails.pop(lead_in.position))
            else:
                self._items[None].append(clause)

    def read(self) -> None:
        """Fill each clause's `statements`."""
        for clause in self._items.pop(None, []):
            self._clause(clause, None, "")
        while self._items:  # under a title or a definition, which hand nothing down
            for clause in self._items.pop(min(key or 0 for key in self._items)):
                self._clause(clause, None, "")
        while self._tails:
            self._clause(self._tails.popitem()[1], None, "")

    def _clause(self, clause: Clause, above: LeadIn | None, joiner: Joiner) -> Condition | None:
        """Read a clause, its items and its tail. An item that is one of its lead-in's conditions is returned."""
        items = self._items.pop(clause.position, [])
        fragment, lead_in = self._sentences(clause, above, items)
        if above and fragment and above.slot in _CONDITIONS:
            if lead_in and lead_in.statement is fragment:
                slot: Literal["when", "unless"] = "unless" if lead_in.slot == "unless" else "when"
                _add_list(fragment, slot, self._list(items, replace(lead_in, slot=slot)))
                self._take_tail(clause, items)
                return _as_condition(fragment)
            self._finish(clause, items, lead_in)
            return _as_condition(fragment)
        if above and fragment:
            whole = _completed(above, fragment, joiner)
            if lead_in and lead_in.statement is fragment:
                lead_in.statement = whole
            else:
                clause.statements.insert(0, whole)
                self._completed.append(whole)
        self._finish(clause, items, lead_in)
        return None

    def _sentences(
        self, clause: Clause, above: LeadIn | None, items: list[Clause]
    ) -> tuple[Statement | None, LeadIn | None]:
        """Fill in the clause's whole statements. Returns what it adds to the lead-in above, and what it hands down."""
        text = prepared(clause.text, (reference.span for reference in clause.references))
        spans = sentences(clause.text, self._document.lang)
        earlier: list[Statement] = []
        clause.statements, fragment, lead_in = [], None, None
        for index, span in enumerate(spans):
            over = None if index else above
            listed = items if span == spans[-1] else []
            tail = self._tails.get(clause.position) if listed else None
            reading = self._read(Sentence(clause, text, span, over, earlier, bool(listed), listed, tail))
            lead_in = reading.lead_in
            if over and reading.fragment:
                fragment = reading.fragment
                earlier.append(fragment)
                if lead_in and not reading.statements and not lead_in.statement.marker:
                    lead_in.statement = fragment
            taken_up = lead_in and any(lead_in.statement is statement for statement in earlier)
            if lead_in and taken_up:  # a later sentence opens the list of an earlier one
                clause.statements[:] = [found for found in clause.statements if found is not lead_in.statement]
            if above:
                for statement in (*reading.statements, *([lead_in.statement] if lead_in and not taken_up else ())):
                    if statement is not fragment:
                        _scope(statement, above)
            clause.statements += reading.statements
            earlier += reading.statements
        _scope_what_remains(clause)
        return fragment, lead_in

    def _take_tail(self, clause: Clause, items: list[Clause]) -> None:
        """A tail that is filed under a condition's own list finishes the sentence of the lead-in above it."""
        for item in items[-1:]:
            if item.position in self._tails and clause.position not in self._tails:
                self._tails[clause.position] = self._tails.pop(item.position)

    def _finish(self, clause: Clause, items: list[Clause], lead_in: LeadIn | None, above: LeadIn | None = None) -> None:
        """Read the items and the tail. The lead-in is a statement itself only where they have not taken it over."""
        before = len(self._completed)
        conditions = self._list(items, lead_in)
        self._take_tail(clause, items)
        tail = self._tails.pop(clause.position, None)
        if lead_in is None:
            if tail:
                self._clause(tail, above, "")
            return
        lead = lead_in.statement
        _add_list(lead, "unless" if lead_in.slot == "unless" else "when", conditions)
        if conditions and not (lead.marker or tail):  # the sentence ends inside its last item
            for statement in (found for item in items for found in item.statements):
                statement.when.append(conditions)
        self._share_conditions(lead, items, before)
        listed = [found for found in self._completed[before:] if _continues(found, lead)]
        if not listed and _stands_alone(lead_in, bool(tail), self._below(clause, items)):
            clause.statements.append(lead)
            self._completed.append(lead)
            listed = [lead]
        if tail:
            self._tail(tail, lead, listed)

    def _below(self, clause: Clause, items: list[Clause]) -> list[Statement]:
        """The statements of a list, at any depth."""
        last = self._document.subtree(items[-1])[-1].position if items else clause.position
        return [found for below in self._document.clauses[clause.position + 1 : last + 1] for found in below.statements]

    def _share_conditions(self, lead: Statement, items: list[Clause], before: int) -> None:
        """In "shall report (a) if asked; and (b) within a day", an item that only sets a condition governs the rest."""
        listed = self._completed[before:]
        bare = [
            found
            for found in listed
            if found.joiner == "and" and _continues(found, lead) and len(found.action) == len(lead.action)
        ]
        if not (bare and lead.marker) or len(bare) == len(listed):
            return
        self._completed[before:] = rest = [found for found in listed if not any(found is other for other in bare)]
        for statement, found in product(rest, bare):
            statement.when += [part for part in found.when if part not in statement.when]
            statement.unless += [part for part in found.unless if part not in statement.unless]
        for item in items:
            item.statements = [found for found in item.statements if not any(found is other for other in bare)]

    def _tail(self, tail: Clause, lead: Statement, listed: list[Statement]) -> None:
        """A tail has the scopes that open the lead-in. Words with no modal of their own go on every item."""
        opening = lead
        if marker := lead.marker:
            place = marker.position, marker.span
            when, unless = (
                [part for part in parts if all((words.position, words.span) < place for words in words_of(part))]
                for parts in (lead.when, lead.unless)
            )
            opening = replace(lead, when=when, unless=unless)
        above, items = LeadIn(opening, "statement"), self._items.pop(tail.position, [])
        fragment, lead_in = self._sentences(tail, above, items)
        if fragment and listed and not (lead_in and lead_in.statement is fragment):
            for statement in listed:
                statement.action += fragment.action
                statement.when += fragment.when
                statement.unless += fragment.unless
                statement.unread += fragment.unread
        elif fragment and lead_in and lead_in.statement is fragment:
            lead_in.statement = _completed(LeadIn(lead, "action"), fragment, "")
        elif fragment:
            tail.statements.insert(0, _completed(above, fragment, ""))
        self._finish(tail, items, lead_in, above)

    def _list(self, items: list[Clause], lead_in: LeadIn | None) -> Condition | None:
        joiner = (lead_in and lead_in.joiner) or _joiner(items)
        found = tuple(part for item in items if (part := self._clause(item, lead_in, joiner)))
        if len(found) < 2:
            return found[0] if found else None
        either = joiner == "or" or (not joiner and lead_in is not None and lead_in.slot == "unless")
        return AnyOf(found) if either else All(found)


def _finished_by(
    paragraph: Clause, clauses: list[Clause], led_by: dict[int, Clause], tail: Clause | None
) -> Clause | None:
    """The lead-in whose list the paragraph follows, or the `tail` just before it, if their sentence has not ended."""
    item = clauses[paragraph.position - 1]
    if not (paragraph.position and unfinished(item)) or paragraph.text[:1].isupper():
        return None
    if item is tail:
        return tail
    while item.parent != paragraph.parent and item.parent is not None:
        item = clauses[item.parent]
    return led_by.get(item.position)


def _joiner(items: list[Clause]) -> Joiner:
    last = [found[1] or found[2] for item in items if (found := _LAST_WORD.search(item.text[-8:]))]
    return "" if not last else "or" if last[-1] in ("or", "或") else "and"


def _continues(statement: Statement, lead: Statement) -> bool:
    return statement.marker == lead.marker and statement.action[: len(lead.action)] == lead.action


def _stands_alone(lead_in: LeadIn, has_tail: bool, below: list[Statement]) -> bool:
    """Whether a lead-in that no item completed has words that would otherwise be lost."""
    lead = lead_in.statement
    if lead.action or lead.unread or (lead.marker and (lead_in.slot in _CONDITIONS or not below)):
        return True
    if has_tail or lead.marker:
        return False
    named = lead.actor or lead.subject
    return not any(named is None or named in (found.actor, found.subject) for found in below)


def _add_list(statement: Statement, slot: Literal["when", "unless"], listed: Condition | None) -> None:
    if listed:
        (statement.when if slot == "when" else statement.unless).append(listed)


def _as_condition(item: Statement) -> Condition | None:
    parts = [*item.action, *item.when, *item.subject_to, *item.overrides, *item.unread, *map(Not, item.unless)]
    return All(tuple(parts)) if len(parts) > 1 else next(iter(parts), None)


def _scope(statement: Statement, above: LeadIn) -> Statement:
    lead = above.statement
    statement.when[:0], statement.unless[:0] = lead.when, lead.unless
    statement.overrides[:0], statement.subject_to[:0] = lead.overrides, lead.subject_to
    return statement


def _completed(above: LeadIn, fragment: Statement, joiner: Joiner) -> Statement:
    """The lead-in's statement, with an item's words in the slot."""
    lead = above.statement
    if above.slot == "statement":
        lead = Statement("declaration", lead.span, actor=lead.actor)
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
        discretion=lead.discretion or fragment.discretion,
    )
    if above.slot == "subject" and fragment.action:
        whole.subject = fragment.action[0]
    return _scope(whole, above)


def _scope_what_remains(clause: Clause) -> None:
    """A duty that "still" holds straight after a release holds where that release does."""
    for release, duty in pairwise(clause.statements):
        marker = duty.marker
        if (
            (release.modality, duty.modality) != ("need-not", "must")
            or not marker
            or marker.position != clause.position
        ):
            continue
        if _STILL.search(clause.text, max(marker.span[0] - len("still "), duty.span[0]), marker.span[1]):
            duty.when.append(Words(clause.words(release.span), release.span, clause.position))
