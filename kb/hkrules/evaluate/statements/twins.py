"""The same clauses in two languages: which limits and facts are the same, and whether the two results agree."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.statements.cases import Case
from hkrules.evaluate.statements.plan import OTHER, Matter, Plan, public
from hkrules.evaluate.statements.running import Outcome
from hkrules.evaluate.statements.units import rates
from hkrules.evaluate.statements.working_out import Worked
from hkrules.link.sequence import pair_up
from hkrules.model.condition import All, AnyOf, Compare, Condition, Is, Not
from hkrules.model.rules import Formula, Operation, formula_facts
from hkrules.model.words import Words


class Bridge:
    """From one language's plan to the other's."""

    def __init__(self, ours: Plan, theirs: Plan) -> None:
        self.ours, self.theirs = ours, theirs
        self.cases = dict(_paired_cases(ours, theirs))
        self.names: dict[str, str] = {"calendar": "calendar"} if "calendar" in theirs.facts else {}
        self._choices: dict[tuple[str, str], str] = {}
        for case, twin in self.cases.items():
            self._join(_matter(ours, case).measured, _matter(theirs, twin).measured)
            self._join(ours.starts.get(case, ""), theirs.starts.get(twin, ""))
            if case.limit and twin.limit:
                self._join_variables(case.limit.bound, twin.limit.bound)
            self._join_conditions(case.when, twin.when)
            self._join_conditions(case.unless, twin.unless)

    def carried(self, facts: Facts) -> Facts:
        """Those of our facts that have a twin, under its name."""
        carried = {}
        for name, value in facts.items():
            if name in self.names and self.ours.facts[name].kind == "choice" and value != OTHER:
                value = self._choices.get((name, value))
            if name in self.names and value is not None:
                carried[self.names[name]] = value
        return carried

    def matters(self, ours: list[Matter]) -> list[Matter]:
        twins = [self.cases[case] for matter in ours for case in matter.cases if case in self.cases]
        return [matter for matter in self.theirs.matters if any(twin in matter.cases for twin in twins)]

    def _join(self, ours: str, theirs: str) -> None:
        one, other = self.ours.facts.get(ours), self.theirs.facts.get(theirs)
        alike = one and other and (one.kind == other.kind or (one.measured and other.measured))
        if alike and ours not in self.names and theirs not in self.names.values():
            self.names[ours] = theirs

    def _join_variables(self, ours: Formula, theirs: Formula) -> None:
        """By the figure that each goes with, since a translation may turn a formula round; else by their order."""
        one, other = _rated(ours), _rated(theirs)
        names, twins = formula_facts(ours), formula_facts(theirs)
        by_rate = len(one) == len(names) == len(twins) and one.keys() == other.keys()
        pairs = [(one[rate], other[rate]) for rate in one] if by_rate else zip(names, twins, strict=False)
        for name, twin in pairs if len(names) == len(twins) else ():
            self._join(public(name), public(twin))

    def _join_conditions(self, ours: list[Condition], theirs: list[Condition]) -> None:
        """Figures are paired wherever they stand. Words are paired only where both texts have as many, alike."""
        one, other = list(_flat(All(tuple(ours)))), list(_flat(All(tuple(theirs))))
        for kind in (Compare, Is, Words):
            left, right = ([(way, leaf) for way, leaf in side if isinstance(leaf, kind)] for side in (one, other))
            if kind is Compare:
                left, right = (sorted(side, key=lambda pair: _order(pair[1])) for side in (left, right))
            if len(left) != len(right) or (kind is not Compare and [w for w, _ in left] != [w for w, _ in right]):
                continue
            for (_, leaf), (_, twin) in zip(left, right, strict=True):
                if isinstance(leaf, Words) and isinstance(twin, Words):
                    if leaf in self.ours.questions and twin in self.theirs.questions:
                        self._join(self.ours.questions[leaf][0], self.theirs.questions[twin][0])
                elif not isinstance(leaf, Words) and not isinstance(twin, Words):
                    self._join(public(leaf.fact), public(twin.fact))
                    if isinstance(leaf, Compare) and isinstance(twin, Compare):
                        self._join_variables(leaf.bound, twin.bound)
                    elif isinstance(leaf, Is) and isinstance(twin, Is):
                        self._choices[public(leaf.fact), leaf.value] = twin.value


def _matter(plan: Plan, case: Case) -> Matter:
    return next(matter for matter in plan.matters if case in matter.cases)


def _flat(condition: Condition, way: str = "") -> Iterator[tuple[str, Words | Compare | Is]]:
    """Each simple condition, after the "or"s and "not"s that it stands under."""
    if isinstance(condition, All | AnyOf):
        for part in condition.parts:
            yield from _flat(part, way + "|" * isinstance(condition, AnyOf))
    elif isinstance(condition, Not):
        yield from _flat(condition.part, way + "!")
    else:
        yield way, condition


def _order(leaf: Any) -> list[Decimal]:
    return sorted(_figures(leaf.bound))


def _figures(formula: Formula) -> list[Decimal]:
    if isinstance(formula, Operation):
        return _figures(formula.left) + _figures(formula.right)
    return [formula] if isinstance(formula, Decimal) else []


def _rated(formula: Formula) -> dict[Decimal, str]:
    if not isinstance(formula, Operation):
        return {}
    if isinstance(formula.left, Decimal) and isinstance(formula.right, str):
        return {formula.left: formula.right}
    return _rated(formula.left) | _rated(formula.right)


def _paired_cases(ours: Plan, theirs: Plan) -> list[tuple[Case, Case]]:
    """In reading order. A translation may give one statement's limits in another order, so that is tried too."""

    def paired(order: Callable[[Case], Any]) -> list[tuple[Case, Case]]:
        left, right = (sorted((c for m in plan.matters for c in m.cases), key=order) for plan in (ours, theirs))
        pairs = pair_up(range(len(left)), range(len(right)), lambda a, b: _likeness(left[a], right[b]), ())
        return [(left[a], right[b]) for a, b in pairs if a is not None and b is not None]

    return max(paired(_by_place), paired(_by_figure), key=lambda pairs: sum(_likeness(*pair) for pair in pairs))


def _likeness(one: Case, other: Case) -> float:
    if one.shape[1] != other.shape[1] or bool(one.limit) != bool(other.limit):
        return 0.0
    place = 2.0 if one.clause.label == other.clause.label else -1.0
    if not (one.limit and other.limit):
        return place + 0.25 * (one.statement.modality == other.statement.modality)
    scale = rates(one.limit.unit, other.limit.unit)
    ours, theirs = scale or (1, 1)
    same = sorted(f * ours for f in _figures(one.limit.bound)) == sorted(
        f * theirs for f in _figures(other.limit.bound)
    )
    # A slip in translation changes one thing. Two limits that differ in more are about different matters.
    if not same and (scale is None or one.shape != other.shape):
        return 0.0
    return place + 1.5 * same + 0.25 * (one.shape == other.shape)


def _by_place(case: Case) -> tuple[Any, ...]:
    return case.clause.position, case.statement.span[0], case.limit.words.span if case.limit else ()


def _by_figure(case: Case) -> tuple[Any, ...]:
    limit = case.limit
    within = (case.shape[1], limit.words.span[0] if limit.when else 0, _figures(limit.bound)) if limit else ()
    return case.clause.position, case.statement.span[0], within


def _same_result(one: Worked, other: Worked) -> bool:
    """Where only one text gives a direction, or an event to count from, the rest is compared."""
    if isinstance(one.value, date) and isinstance(other.value, date):
        return one.value == other.value and len({one.comparator, other.comparator} - {None}) < 2
    limit, twin = one.case.limit, other.case.limit
    if not (limit and twin and isinstance(one.bound, Decimal) and isinstance(other.bound, Decimal)):
        return True
    found = rates(limit.unit, twin.unit) if limit.unit and twin.unit else (1, 1)
    alike = found is not None and one.bound * found[0] == other.bound * found[1]
    return alike and len({one.case.comparator, other.case.comparator} - {None}) < 2


def contradicts(bridge: Bridge, ours: Outcome, theirs: Outcome) -> bool:
    """Whether, on some matter that both texts deal with, one gives a result that the other does not."""
    if isinstance(ours.value, bool) and isinstance(theirs.value, bool):
        return ours.value != theirs.value
    for matter in ours.matters:
        if twins := [case for twin in bridge.matters([matter]) if twin.runs for case in twin.cases]:
            own = [worked for worked in ours.results if worked.case in matter.cases]
            fewer, more = sorted((own, [worked for worked in theirs.results if worked.case in twins]), key=len)
            if (more and not fewer) or not all(any(_same_result(one, other) for other in more) for one in fewer):
                return True
    return False
