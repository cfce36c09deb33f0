"""One limit worked out on some facts, whether or not it applies: its amount, bound or date, and any verdict."""

import operator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from hkrules.evaluate.arithmetic import SIGNS, Sum, Unknown
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.statements import periods, wording
from hkrules.evaluate.statements.cases import Case
from hkrules.evaluate.statements.deciding import check, number
from hkrules.evaluate.statements.plan import Plan, subject_of
from hkrules.evaluate.statements.sources import source_of
from hkrules.evaluate.working import Line
from hkrules.messages.bilingual import COMPARISONS, Text, amount
from hkrules.model.limit import Limit
from hkrules.model.meaning import FORBIDDING, Comparator
from hkrules.model.rules import plain

_DATES = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}


@dataclass(slots=True)
class Worked:
    case: Case
    value: Decimal | date | Unknown | None = None
    """None for a duty with no limit, and for a limit that cannot be run."""
    unit: str = ""
    comparator: Comparator | None = None
    bound: Decimal | Unknown | None = None
    """What the formula comes to. For a period, `value` may be the date on which it ends."""
    complies: bool | Unknown | None = None
    """None when the measured fact was not given."""
    said: Text = wording.NOTHING
    """The limit, as far as it is known: "at most 300 contracts"."""
    steps: list[Line] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    obstacle: Text | None = None
    """Why it was not run."""


def work_out(plan: Plan, case: Case, measured: str, facts: Facts) -> Worked:
    worked, limit = Worked(case, comparator=case.comparator), case.limit
    if not case.runs:
        worked.obstacle = wording.not_run(source_of(plan.document, case), limit)
    if limit is None or worked.obstacle:
        return worked
    source = source_of(plan.document, case)
    bound, total = Sum(limit.bound).worked(lambda name: number(facts, name, limit.unit))
    worked.value, worked.unit, worked.said = bound, limit.unit, _said(limit, case.comparator, bound)
    worked.bound = bound
    worked.steps.append((wording.STATES(subject_of(case), worked.said), total, source))
    worked.warnings += [wording.MAY_VARY(source.citation, words.text) for words in limit.caveats]
    if case.statement.discretion:
        worked.warnings.append(wording.DISCRETION(source.citation, case.statement.discretion))
    if case.statement.modality in ("should", "should-not"):
        worked.warnings.append(wording.ONLY_SHOULD(source.citation))
    given, start = facts.get(measured), plan.starts.get(case)
    if start and (isinstance(given, date) or (given is None and (limit.event or start in facts))):
        _date(worked, limit, source, start, given, facts)
    elif isinstance(given, date):
        worked.obstacle = wording.NOT_A_DATE(source.citation)
    elif given:
        worked.complies, comparison = check(measured, case.comparator or "=", limit.bound, limit.unit, facts)
        if isinstance(worked.complies, bool):
            figure = amount(given.value, given.unit or limit.unit)
            worked.steps.append((wording.CHECKED[worked.complies](figure), comparison.rpartition("; ")[2], source))
    return worked


def _said(limit: Limit, comparator: Comparator | None, bound: Decimal | Unknown) -> Text:
    said = amount(bound, limit.unit)
    if comparator:
        said = wording.BOUNDED(COMPARISONS[comparator], said)
    if limit.event:
        said = (wording.BEFORE if limit.before_event else wording.AFTER)(said, limit.event.text)
    return wording.PER(said, limit.per.text) if limit.per else said


def _date(worked: Worked, limit: Limit, source: Provision, start: str, given: date | None, facts: Facts) -> None:
    length, stated = worked.value, worked.case.comparator
    lacking = [name for name in (start, *["calendar"] * (limit.unit in periods.WORKING_DAYS)) if name not in facts]
    if lacking or not isinstance(length, Decimal):
        names = frozenset((*lacking, *(length.names if isinstance(length, Unknown) else ())))
        worked.value = Unknown(names, f"{start} {'−' if limit.before_event else '+'} {length} {limit.unit}")
        worked.complies = worked.value if given else None
        return
    event = facts[start]
    try:
        found = periods.due(limit, stated or "=", length, event, facts.get("calendar", ""))
    except periods.Uncountable:
        worked.value, worked.obstacle = None, wording.UNCOUNTABLE(source.citation, limit.words.text)
        return
    day = periods.written(found.day)
    worked.value, worked.unit, worked.comparator = found.day, "", stated and found.comparator
    worked.said = wording.DATED[found.comparator](day)
    worked.steps += [(step, "", None) for step in [wording.NO_EVENT] * (not limit.event) + found.steps]
    worked.steps.append(
        (wording.COMES_TO(worked.said), found.sum.format(f"{plain(length)} {limit.unit}{'s' * (length != 1)}"), source)
    )
    worked.warnings += found.warnings
    forbids = worked.case.statement.modality in FORBIDDING and (limit.comparator or "").startswith("<")
    if forbids or (limit.before_event and (stated or "").startswith("<")):
        side = wording.OR_OUTSIDE[limit.before_event] if forbids else wording.UP_TO
        worked.said = side(worked.said, periods.written(event))
    if given:
        met = _DATES[found.comparator](given, found.day)
        comparison = f"{periods.written(given)} {SIGNS[found.comparator][met]} {day}"
        if given > event if limit.before_event else given < event:  # on the other side of the event from the period
            met = forbids or (met and not limit.before_event)
            comparison = f"{periods.written(given)} {'>' if limit.before_event else '<'} {periods.written(event)}"
            worked.warnings.append(wording.OTHER_SIDE(periods.written(given), periods.written(event)))
        worked.complies = met
        worked.steps.append((wording.CHECKED[met](periods.written(given)), comparison, source))
