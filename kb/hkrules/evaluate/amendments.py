"""Applies the qualifications that were wholly read: to a pack's rules, and to any clause's limits and cells."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from decimal import Decimal

from hkrules.evaluate.provision import Provision
from hkrules.messages.bilingual import amount
from hkrules.model.qualification import DAY, Edit, Qualification
from hkrules.model.rules import Band, Formula, Operation, Rule, Test, formula_text
from hkrules.model.text import Clause, Document


def replaced(formula: Formula | None, edit: Edit) -> Formula | None:
    if edit.old is None or formula == edit.old:
        return edit.new
    if isinstance(formula, Operation):
        left, right = (replaced(part, edit) for part in (formula.left, formula.right))
        assert left is not None
        assert right is not None
        return formula._replace(left=left, right=right)
    return formula


def _both(own: tuple[Test, ...], added: tuple[Test, ...]) -> tuple[Test, ...]:
    """An edit's test of a fact is never wider than the rule's own, except that of the day."""
    tests = {test.fact: test for test in own}
    for test in added:
        held = tests.get(test.fact)
        if held and isinstance(one := held.accepts, Band) and isinstance(other := test.accepts, Band) and one != other:
            low = max((band for band in (one, other) if band.low is not None), key=lambda b: b.low or 0, default=one)
            high = min((band for band in (one, other) if band.high is not None), key=lambda b: b.high or 0, default=one)
            test = Test(test.fact, Band(low.low, high.high, low.low_included, high.high_included))
        tests[test.fact] = test
    return tuple(tests.values())


def amending(document: Document, link: Qualification, origin: Provision, edit: Edit) -> Iterator[Provision]:
    """The rule that sets a provision aside where an edit holds, and then the one that takes its place, if any."""
    rule = origin.rule
    void = Provision(document, origin.clause, Rule(rule.subject, rule.span, when=_both(rule.when, edit.when)))
    yield void.resting_on(link, origin, voids=True)
    if edit.new is None:
        return
    if edit.fact:
        when = tuple(
            Test(test.fact, test.accepts._replace(high=edit.new))
            if test.fact == edit.fact and isinstance(test.accepts, Band)
            else test
            for test in rule.when
        )
        rule = replace(rule, when=when)
    else:
        rule = replace(rule, formula=replaced(rule.formula, edit), unit=edit.unit or rule.unit)
    yield Provision(document, origin.clause, replace(rule, when=_both(rule.when, edit.when))).resting_on(link, origin)


def added(document: Document, link: Qualification) -> Iterator[Provision]:
    """The rules that a qualification states in its own words."""
    for rule in link.rules:
        yield Provision(document, document.clauses[link.position or 0], rule).resting_on(link, None)


def holds_on(edit: Edit, day: Decimal) -> bool:
    return all(test.holds(day) for test in edit.when if test.fact == DAY)


def as_amended(document: Document, day: Decimal) -> tuple[Document, dict[int, Qualification]]:
    """A document with its limits and cells as they stand on a day, and what has ended each clause that is not in force.

    The text itself is left as it is. Of two figures for one limit, that with the later start holds.
    """
    edits = [(link, e) for link in document.qualifications for e in link.edits if e.rule is None and holds_on(e, day)]
    if not edits:
        return document, {}
    clauses, ended = list(document.clauses), {}
    for link, edit in sorted(edits, key=lambda pair: pair[0].start):
        if edit.new is not None and link.position is not None:
            clauses[link.position] = _with_figure(clauses[link.position], document.clauses[link.position], edit)
            continue
        for clause in document.clauses if link.position is None else document.subtree(document.clauses[link.position]):
            ended[clause.position] = link
    for position in ended:
        clauses[position] = replace(clauses[position], statements=[], table=None)
    return replace(document, clauses=clauses), ended


def _with_figure(clause: Clause, original: Clause, edit: Edit) -> Clause:
    clause = replace(clause, statements=deepcopy(clause.statements), table=deepcopy(clause.table))
    for statement, before in zip(clause.statements, original.statements, strict=True):
        for limit, was in zip(statement.limits, before.limits, strict=True):
            if limit.words.span == edit.span and (bound := replaced(was.bound, edit)) is not None:
                limit.bound, limit.unit = bound, edit.unit or was.unit
                limit.figure, limit.figure_unit = was.figure and edit.new, edit.unit or was.figure_unit
                figure = amount(bound, limit.unit).render("en") if isinstance(bound, Decimal) else formula_text(bound)
                limit.words = limit.words._replace(text=f"{was.words.text} → {figure}")
    if clause.table and original.table:
        for row, first in zip(clause.table.rows, original.table.rows, strict=True):
            for cell, had in zip(row.cells, first.cells, strict=True):
                if cell.span == edit.span:
                    cell.formula = replaced(had.formula, edit)
    return clause
