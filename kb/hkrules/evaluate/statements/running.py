"""A plan and some facts to a result: what applies, what it comes to, and whether a measured value complies."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from hkrules.evaluate.arithmetic import Unknown
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.statements import wording
from hkrules.evaluate.statements.cases import Case
from hkrules.evaluate.statements.deciding import Decider, Open, Supposed, explore, settled
from hkrules.evaluate.statements.periods import written
from hkrules.evaluate.statements.plan import Matter, Plan, leaves, subject_of
from hkrules.evaluate.statements.sources import sentence_of, source_of
from hkrules.evaluate.statements.working_out import Worked, work_out
from hkrules.evaluate.working import Line
from hkrules.messages.bilingual import Text, sentences
from hkrules.model.answer import Status
from hkrules.model.condition import Compare, Is

_NOT_RUN = "not run"
_MOST_QUOTED = 6


@dataclass(slots=True)
class Outcome:
    status: Status = "answered"
    summary: Text = wording.NOTHING
    value: Any = None
    """A number or ISO date; true or false for a verdict; a list of `results` where several limits apply."""
    unit: str = ""
    results: list[Worked] = field(default_factory=list)
    """The limits that govern, or for a verdict, those that may."""
    missing: list[str] = field(default_factory=list)
    steps: list[Line] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    matters: list[Matter] = field(default_factory=list)
    """Those that were worked on."""
    applied: dict[Case, bool] = field(default_factory=dict)
    """Whether each of their cases applies, where the facts settle that."""


def run(
    plan: Plan, facts: Facts, matters: list[Matter] | None = None, follows: dict[Case, bool] | None = None
) -> Outcome:
    """`facts` are as `read_facts` gives them. Without `matters`, it takes those that the facts point to, or all.

    `follows` says whether a case applies where the facts leave that open.
    """
    outcome = Outcome(matters=_in_question(plan, facts) if matters is None else [m for m in matters if m.runs])
    if not outcome.matters:
        return _nothing_to_run(plan, [case for matter in matters or plan.matters for case in matter.cases])
    decider = Decider(plan, facts, follows or {})
    judging = any(matter.measured in facts for matter in outcome.matters)
    missing: set[str] = set()
    verdicts: list[Any] = []
    obstacles: list[Text] = []
    for matter in outcome.matters:
        standing = _standing(plan, matter, facts, decider, outcome)
        found, lacking = explore(partial(_result, standing, decider, judging))
        unknowns = (each for result in found for each in _unknowns(result))
        missing |= lacking.union(*(unknown.names for unknown in unknowns))
        if found and not lacking:
            verdicts.append(found[0])
            if found[0] == _NOT_RUN:
                obstacles += [worked.obstacle for worked in standing if worked.obstacle]
        outcome.results += _distinct([worked for worked in standing if not worked.obstacle])
    outcome.warnings += passed_over(plan, outcome.matters)
    if missing and False not in verdicts:
        outcome.status, outcome.missing = "needs-input", [name for name in plan.facts if name in missing]
        limits = [_stated(plan, worked) for worked in outcome.results[:_MOST_QUOTED] if worked.case.limit]
        outcome.summary = wording.IN_QUESTION(sentences(limits)) if limits else wording.NOTHING
    elif obstacles and False not in verdicts and (judging or all(each == _NOT_RUN for each in verdicts)):
        outcome.status, outcome.summary = "not-covered", sentences(dict.fromkeys(obstacles))
    else:
        outcome.warnings += obstacles
        _conclude(plan, outcome, decider, False not in verdicts if judging else None)
    outcome.warnings = list(dict.fromkeys(outcome.warnings))
    return outcome


def _in_question(plan: Plan, facts: Facts) -> list[Matter]:
    running = [matter for matter in plan.matters if matter.runs]
    measured = [matter for matter in running if matter.measured in facts]
    pointed_to = [matter for matter in running if not matter.inputs.isdisjoint(facts)]
    return measured or pointed_to or [matter for matter in running if matter.has_figures]


def _nothing_to_run(plan: Plan, cases: list[Case]) -> Outcome:
    doubts = [wording.not_run(source_of(plan.document, c), c.limit) for c in cases if not c.runs]
    outcome = Outcome(
        "not-covered", sentences(list(dict.fromkeys(doubts))[:_MOST_QUOTED]) if doubts else wording.NO_FIGURE
    )
    for case in cases[:_MOST_QUOTED] if not doubts else ():
        outcome.steps.append((wording.QUOTED, "", source_of(plan.document, case)))
    return outcome


def _standing(plan: Plan, matter: Matter, facts: Facts, decider: Decider, outcome: Outcome) -> list[Worked]:
    """The cases that the facts do not rule out, worked out. The steps say what became of each."""
    standing = []
    for case in matter.cases:
        source = source_of(plan.document, case)
        lines = list(_condition_steps(plan, case, decider))
        if (applies := settled(partial(decider.applies, case))) is not None:
            outcome.applied[case] = applies
        if settled(partial(decider.governs, case)) is not False:
            standing.append(worked := work_out(plan, case, matter.measured, facts))
            lines += worked.steps or [(wording.QUOTED, "", source)]
            for general in plan.gathering.displaces.get(case, ()):
                place = source_of(plan.document, general)
                lines.append((wording.DISPLACED(plan.cite(general), plan.cite(case)), "", place))
            outcome.warnings += worked.warnings + plan.gathering.remarks.get(case, [])
        elif applies is False:
            lines.append((wording.RULED_OUT, "", source))
        else:
            rival = next(rival for rival in case.displaced_by if decider.applies(rival, {}) is not False)
            lines.append((wording.DISPLACED(plan.cite(case), plan.cite(rival)), "", source))
        if applies is False:  # the proviso that set it aside may say what holds instead
            outcome.warnings += plan.gathering.remarks.get(case, []) * _excepted(case, decider)
        said = {(line[0], line[2] and line[2].words) for line in outcome.steps}
        outcome.steps += [line for line in lines if (line[0], line[2] and line[2].words) not in said]
    return standing


def _excepted(case: Case, decider: Decider) -> bool:
    return any(decider.holds(exception, {}) is True for exception in case.unless)


def _condition_steps(plan: Plan, case: Case, decider: Decider) -> Iterator[Line]:
    for leaf, _ in (leaf for condition in (*case.when, *case.unless) for leaf in leaves(condition)):
        words = leaf.words if isinstance(leaf, Compare | Is) else leaf
        if isinstance(holds := decider.holds(leaf, {}), bool):
            asked = words.text if isinstance(leaf, Compare | Is) else plan.questions[leaf][1]
            total = decider.compared(leaf).sum if isinstance(leaf, Compare) else ""
            yield wording.CONDITION(asked, holds), total, sentence_of(plan.document, words)


def _result(standing: list[Worked], decider: Decider, judging: bool, supposed: Supposed) -> Hashable | Open:
    """A verdict, or the limits that govern. For a verdict, it does not matter whether a limit that is kept applies."""
    governing, waiting = [], None
    for worked in standing:
        governs = not (judging and worked.complies is True) and decider.governs(worked.case, supposed)
        if governs is True and worked.complies is False:
            return False
        if isinstance(governs, Open):
            waiting = waiting or governs
        elif governs:
            governing.append(worked)
    if waiting or any(worked.obstacle for worked in governing):
        return waiting or _NOT_RUN
    if judging:
        return frozenset(worked.complies for worked in governing) or True
    return frozenset(map(_gist, governing))


def _gist(worked: Worked) -> tuple[Any, ...]:
    return worked.value, worked.unit, worked.comparator


def _unknowns(result: Hashable) -> Iterator[Unknown]:
    for each in result if isinstance(result, frozenset) else ():
        if isinstance(value := each if isinstance(each, Unknown | None) else each[0], Unknown):
            yield value


def _distinct(standing: list[Worked]) -> list[Worked]:
    return list({_gist(worked): worked for worked in reversed(standing)}.values())[::-1]


def passed_over(plan: Plan, matters: list[Matter]) -> list[Text]:
    """The clause's other limits, which this answer says nothing of."""
    warnings = []
    for matter in (matter for matter in plan.matters if matter not in matters):
        case = matter.cases[0]
        if not matter.runs:
            warnings.append(wording.not_run(source_of(plan.document, case), case.limit))
        elif case.limit:
            warnings.append(wording.ALSO_SETS(plan.cite(case), subject_of(case), case.limit.words.text, matter.number))
    return warnings


def _stated(plan: Plan, worked: Worked) -> Text:
    case = worked.case
    if case.limit is None:
        return wording.APPLIES(plan.cite(case), case.clause.words(case.statement.span))
    return wording.RESULT(subject_of(case), worked.said, plan.cite(case))


def _conclude(plan: Plan, outcome: Outcome, decider: Decider, verdict: bool | None) -> None:
    results, cases = outcome.results, [case for matter in outcome.matters for case in matter.cases]
    if not results:
        # Where the text gives a figure for each of several cases and this is none of them, it does not say.
        gap = any(
            len(matter.cases) > 1 and len({c.limit.words for c in matter.cases if c.limit}) > 1
            for matter in outcome.matters
        )
        gap = gap and not any(_excepted(case, decider) for case in cases)
        outcome.status = "not-covered" if gap else "exempt"
        outcome.summary = (wording.NO_CASE if gap else wording.DOES_NOT_APPLY)(
            list(dict.fromkeys(map(plan.cite, cases)))
        )
    elif verdict is not None:
        deciding = [worked for worked in results if worked.complies is verdict]
        if not deciding:
            outcome.status, outcome.summary = "exempt", wording.DOES_NOT_APPLY([plan.cite(cases[0])])
            return
        outcome.results = [*deciding, *(worked for worked in results if worked.complies is not verdict)]
        outcome.value = verdict
        outcome.summary = sentences([wording.VERDICTS[verdict], *(_stated(plan, worked) for worked in deciding)])
    else:
        outcome.summary = sentences(_stated(plan, worked) for worked in results)
        if all(worked.case.limit is None for worked in results):
            relieved = all(worked.case.statement.modality == "need-not" for worked in results)
            outcome.status = "exempt" if relieved else "answered"
        elif len(results) == 1:
            outcome.value, outcome.unit = exported(results[0].value), results[0].unit
        else:
            outcome.value = [result_to_dict(plan, worked) for worked in results]


def exported(value: Decimal | date | Unknown | None) -> Decimal | str | None:
    return written(value) if isinstance(value, date) else None if isinstance(value, Unknown) else value


def result_to_dict(plan: Plan, worked: Worked) -> dict[str, Any]:
    case = worked.case
    return {
        "limit": next(matter.number for matter in plan.matters if case in matter.cases),
        "citation": plan.cite(case),
        "subject": subject_of(case),
        "comparator": worked.comparator,
        "value": exported(worked.value),
        "unit": worked.unit,
        "complies": worked.complies if isinstance(worked.complies, bool) else None,
    }
