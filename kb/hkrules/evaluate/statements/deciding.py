"""Whether conditions hold on some facts, and which of the facts that are lacking could change a result."""

from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

from hkrules.errors import BadInput
from hkrules.evaluate.arithmetic import SIGNS, Number, Sum, Unknown, combine, meets, shown
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.statements.cases import Case
from hkrules.evaluate.statements.plan import Plan, public
from hkrules.evaluate.statements.units import Figure, family, rates
from hkrules.model.condition import All, AnyOf, Compare, Condition, Is, Not
from hkrules.model.meaning import Comparator
from hkrules.model.rules import Formula, Operation

T = TypeVar("T", bound=Hashable)
Supposed = dict[Hashable, Any]

_MOST_WAYS = 200
"""Past this many combinations, every fact that was met is asked for."""


class Open(NamedTuple):
    """A condition that the facts leave open: what would settle it, and each way that it could go."""

    key: Hashable
    names: frozenset[str]
    options: tuple[Any, ...] = (True, False)


class Check(NamedTuple):
    holds: bool | Unknown
    sum: str


def number(facts: Facts, name: str, unit: str) -> Number:
    """A fact that a formula names. `unit` is the formula's."""
    figure = facts.get(public(name))
    if isinstance(figure, Figure) and figure.unit == "percent":
        raise BadInput(f"{public(name)} must be a plain number, not a percentage")
    if isinstance(figure, Figure) and family(figure.unit) == family(unit) == "money" and not rates(figure.unit, unit):
        raise BadInput(f"{public(name)} must be a number in {unit}")
    return figure.value if isinstance(figure, Figure) else Unknown.of(public(name))


def check(name: str, comparator: Comparator, bound: Formula, unit: str, facts: Facts) -> Check:
    """A fact against a bound, with the sum. A percentage is set against the rate of a share, not its base."""
    given = facts.get(name)
    value: Number = given.value if given else Unknown.of(name)
    if given and given.unit == "percent" and unit != "percent":
        if not (isinstance(bound, Operation) and bound.operator == "%"):
            raise BadInput(f"{name} must be a plain number, not a percentage")
        bound = bound.left
    limit, working = Sum(bound).worked(lambda fact: number(facts, fact, unit))
    ours, theirs = (rates(given.unit, unit) if given and given.unit and unit else None) or (1, 1)
    if given and given.unit not in ("", "percent") and unit and not rates(given.unit, unit):
        raise BadInput(f"{name} must be a number in {unit}")
    if (ours, theirs) != (1, 1):
        value, limit = combine("*", value, Decimal(ours)), combine("*", limit, Decimal(theirs))
    holds = meets(value, comparator, limit)
    total = f"{shown(value)} {SIGNS[comparator][holds]} {shown(limit)}" if isinstance(holds, bool) else ""
    return Check(holds, "; ".join(filter(None, (total and working(), total))))


class Decider:
    """`follows` says whether a case applies where its own conditions leave that open."""

    def __init__(self, plan: Plan, facts: Facts, follows: dict[Case, bool]) -> None:
        self._plan, self._facts, self._follows = plan, facts, follows
        self._checks: dict[Compare, Check] = {}

    def compared(self, condition: Compare) -> Check:
        if condition not in self._checks:
            name = public(condition.fact)
            self._checks[condition] = check(name, condition.comparator, condition.bound, condition.unit, self._facts)
        return self._checks[condition]

    def holds(self, condition: Condition, supposed: Supposed) -> bool | Open:
        if isinstance(condition, Not):
            inner = self.holds(condition.part, supposed)
            return inner if isinstance(inner, Open) else not inner
        if isinstance(condition, All | AnyOf):
            return _joined((self.holds(part, supposed) for part in condition.parts), isinstance(condition, AnyOf))
        if isinstance(condition, Compare):
            holds = self.compared(condition).holds
            return holds if isinstance(holds, bool) else supposed.get(condition, Open(condition, holds.names))
        name = public(condition.fact) if isinstance(condition, Is) else self._plan.questions[condition][0]
        value = self._facts.get(name, supposed.get(name))
        if value is None:
            return Open(name, frozenset({name}), self._plan.facts[name].choices or (True, False))
        return bool(value == condition.value if isinstance(condition, Is) else value)

    def applies(self, case: Case, supposed: Supposed) -> bool | Open:
        found = self.holds(All((*case.when, *map(Not, case.unless))), supposed)
        return self._follows.get(case, found) if isinstance(found, Open) else found

    def governs(self, case: Case, supposed: Supposed) -> bool | Open:
        """It applies, and none that would take its place does."""
        rivals = (self.applies(rival, supposed) for rival in case.displaced_by)
        unrivalled = (rival if isinstance(rival, Open) else not rival for rival in rivals)
        return _joined((self.applies(case, supposed), *unrivalled), False)


def settled(test: Callable[[Supposed], bool | Open]) -> bool | None:
    """What a test comes to however its open conditions go; None if that depends on them."""
    found, lacking = explore(test)
    return None if lacking else found[0]


def _joined(parts: Iterable[bool | Open], decisive: bool) -> bool | Open:
    """ "Or" when `decisive` is true, and "and" when it is false. It is open only if no part decides it."""
    first = None
    for part in parts:
        if part is decisive:
            return decisive
        first = first or (part if isinstance(part, Open) else None)
    return first or not decisive


def explore(result: Callable[[Supposed], T | Open]) -> tuple[list[T], set[str]]:
    """Each result that the open conditions allow, and the facts of those that make a difference."""
    ways: list[tuple[Supposed, T]] = []
    names: dict[Hashable, frozenset[str]] = {}
    waiting: list[Supposed] = [{}]
    while waiting:
        if len(ways) + len(waiting) > _MOST_WAYS:
            return [found for _, found in ways], set().union(*names.values())
        supposed = waiting.pop()
        if isinstance(found := result(supposed), Open):
            names[found.key] = found.names
            waiting += [supposed | {found.key: option} for option in reversed(found.options)]
        else:
            ways.append((supposed, found))
    matter: set[str] = set()
    for (one, first), (other, second) in combinations(ways, 2):
        if first != second and len(differing := [key for key in one if other.get(key, one[key]) != one[key]]) == 1:
            matter |= names[differing[0]]
    return [found for _, found in ways], matter
