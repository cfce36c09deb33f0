"""One figure of a rule tried on the facts of a question: which fact goes where, and what comes of it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from hkrules.ask.stated_figures import Stated
from hkrules.ask.wanted import Given, Wanted, kinds_of
from hkrules.errors import BadInput
from hkrules.evaluate.arithmetic import Unknown
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.statements import Plan
from hkrules.evaluate.statements.cases import Case, measure_of
from hkrules.evaluate.statements.deciding import check
from hkrules.evaluate.statements.periods import CLOCK, WORKING_DAYS, written
from hkrules.evaluate.statements.plan import public
from hkrules.evaluate.statements.units import Figure, family, rates
from hkrules.evaluate.statements.working_out import Worked, work_out
from hkrules.model.condition import All, AnyOf, Compare, Condition, Not, words_of
from hkrules.model.limit import Limit
from hkrules.model.meaning import FORBIDDING
from hkrules.model.rules import Operation, formula_facts, plain

Likeness = Callable[[str, str], float]
"""How much some words of the question, and some of a rule, have in common."""

MEASURED = "measured"
_PLACES = 12


@dataclass(slots=True)
class Trial:
    plan: Plan
    stated: Stated
    facts: Facts = field(default_factory=dict)
    placed: dict[str, Given] = field(default_factory=dict)
    """The figure of the question that stands for each fact."""
    worked: list[Worked] = field(default_factory=list)
    """The limit that decides comes first. Others on the same measure follow, such as the far end of a range."""
    value: str | bool | None = None
    unit: str = ""
    tested: list[tuple[Compare, bool, str]] = field(default_factory=list)
    """Each condition that a figure settled, whether it holds, and the sum."""
    missing: list[str] = field(default_factory=list)
    guessed: list[str] = field(default_factory=list)
    """Figures that were placed with nothing but their unit to go by."""
    unused: list[str] = field(default_factory=list)

    @property
    def case(self) -> Case:
        return self.stated.case

    @property
    def citation(self) -> str:
        return self.plan.cite(self.case)


def try_on(plan: Plan, stated: Stated, wanted: Wanted, likeness: Likeness) -> Trial | None:
    """None if the figure is not of the kind that is wanted, or the facts rule it out."""
    limit = stated.limit
    if not _kinds(limit) & set(wanted.kinds):
        return None
    if wanted.unit and (wanted.unit in CLOCK) != (limit.unit in CLOCK) and {wanted.unit, limit.unit} != {"hour", "day"}:
        return None
    trial = Trial(plan, stated)
    try:
        return trial if _Placing(trial, wanted, likeness).run() else None
    except (BadInput, ArithmeticError):  # the question's figure is in a unit that this limit cannot take
        return None


def _kinds(limit: Limit) -> frozenset[str]:
    """A share of something can be asked for as the share, or as what it comes to."""
    if (formula_facts(limit.bound) and not limit.unit) or limit.unit == "percent":
        return frozenset({"money", "count", "share"})
    return kinds_of(limit.unit)


def _fits(given: Given, unit: str) -> bool:
    if not (given.unit and unit):
        return family(given.unit or unit) not in ("period", "percent") or given.unit == unit
    return bool(rates(given.unit, unit)) or {given.unit, unit} in ({"dollar", "CNY"}, {"business-day", "trading-day"})


class _Placing:
    def __init__(self, trial: Trial, wanted: Wanted, likeness: Likeness) -> None:
        self._trial, self._wanted, self._likeness = trial, wanted, likeness
        self._case, self._limit = trial.case, trial.stated.limit
        self._free = list(wanted.figures)

    def run(self) -> bool:
        trial, form = self._trial, self._wanted.form
        judging = form in ("complies", "obliged")
        if (judging and not self._place_measured()) or (form == "date" and not self._place_event()):
            return False
        if self._test(All((*self._case.when, *map(Not, self._case.unless)))) is False:
            return False
        if any(rival.when and self._test(All(tuple(rival.when)), record=False) for rival in self._case.displaced_by):
            return False
        if not (self._judge() if judging else self._amount()):
            return False
        quoted = {q.value for q in self._case.clause.quantities} | {given.value for given in trial.placed.values()}
        trial.unused = [given.text for given in self._wanted.figures if given.value not in quoted]
        return True

    def _take(self, name: str, options: list[Given], words: str, unit: str = "") -> Given | None:
        """The figure whose own words are most like a fact's."""
        if name in self._trial.placed or not options:
            return self._trial.placed.get(name)
        liked = sorted(((self._likeness(given.beside, words), given) for given in options), key=lambda pair: -pair[0])
        given = liked[0][1]
        if len(liked) > 1 and liked[0][0] == liked[1][0] and given.value != liked[1][1].value:
            self._trial.guessed.append(given.text)
        self._trial.placed[name] = given
        self._trial.facts[name] = Figure(given.value, given.unit if not unit or rates(given.unit, unit) else "")
        return given

    def _place_measured(self) -> bool:
        limit, dates = self._limit, sorted(self._wanted.dates)
        if self._case.comparator is None:
            return False
        if len(dates) == 2 and self._place_event(dates[limit.before_event]):
            self._trial.facts[MEASURED] = dates[not limit.before_event]
            return True
        options = [given for given in self._free if _fits(given, limit.unit)]
        if isinstance(limit.bound, Operation) and not limit.unit:
            shares = [given for given in self._free if given.unit == "percent" and _rate(limit) is not None]
            options = shares or sorted(options, key=lambda given: given.value)[:-1]
        elif not limit.unit and limit.figure is not None and limit.figure < 1:
            options = [given for given in self._free if given.unit == "percent" or (not given.unit and given.value < 1)]
        words = " ".join(part.text for part in (limit.about, limit.measures, limit.words) if part)
        if given := self._take(MEASURED, options, words, limit.unit):
            self._free.remove(given)
        return given is not None

    def _place_event(self, day: date | None = None) -> bool:
        start = self._trial.plan.starts.get(self._case)
        if not start or self._limit.unit in CLOCK:
            return False
        self._trial.facts[start] = day or self._wanted.dates[-1]
        if not day and len(set(self._wanted.dates)) > 1:
            self._trial.guessed += map(str, self._wanted.dates)
        if self._limit.unit in WORKING_DAYS:
            self._trial.facts["calendar"] = self._wanted.calendar or "weekdays"
            self._trial.missing += ["calendar"] * (not self._wanted.calendar)
        return True

    def _test(self, condition: Condition, record: bool = True) -> bool | None:
        """None where the question's figures leave it open."""
        if isinstance(condition, Not):
            return None if (inner := self._test(condition.part, record)) is None else not inner
        if isinstance(condition, All | AnyOf):
            parts, decisive = [self._test(part, record) for part in condition.parts], isinstance(condition, AnyOf)
            return decisive if decisive in parts else None if None in parts else not decisive
        if not isinstance(condition, Compare) or formula_facts(condition.bound):
            return None
        name, options = public(condition.fact), [given for given in self._free if _fits(given, condition.unit)]
        options = [
            given for given in options if bool(given.unit) == bool(condition.unit) or self._likeness(given.beside, name)
        ]
        if not self._take(name, options, name.replace("_", " "), condition.unit):
            return None
        holds, total = check(name, condition.comparator, condition.bound, condition.unit, self._trial.facts)
        if record and isinstance(holds, bool):
            self._trial.tested.append((condition, holds, total))
        return holds if isinstance(holds, bool) else None

    def _place_variables(self, limit: Limit) -> None:
        for name in formula_facts(limit.bound):
            words = limit.terms[name].text if name in limit.terms else name.replace("_", " ")
            used = [
                given for fact, given in self._trial.placed.items() if fact in map(public, formula_facts(limit.bound))
            ]
            options = [g for g in self._free if g not in used and _is_size(g)]
            given = self._take(public(name), options, words)
            sentence = self._case.clause.words(self._case.statement.span) if len(self._wanted.figures) == 1 else ""
            if given and not self._likeness(given.beside, f"{words} ; {sentence}"):
                self._trial.guessed.append(given.text)

    def _fellows(self) -> list[Case]:
        """The limits that its statement sets on the same measure, under the same conditions."""
        case, limit = self._case, self._limit
        return [case] + [
            other
            for other in self._trial.plan.gathering.cases
            if other is not case and other.statement is case.statement and other.when == case.when and other.limit
            if other.comparator and case.comparator and other.limit.measures == limit.measures and limit.measures
            if measure_of(other.limit) == measure_of(limit) and _kinds(other.limit) & _kinds(limit)
        ]

    def _work(self, case: Case, bound: Limit | None = None) -> Worked:
        assert case.limit
        limit = replace(
            bound or case.limit, doubt=""
        )  # a doubt keeps its value from being stated, not from being offered
        self._place_variables(limit)
        tried = replace(case, limit=limit)
        if limit.role == "requirement" and not tried.comparator:
            limit.role = "amount"
        start = self._trial.plan.starts.get(case)
        plan = _Dated(self._trial.plan, {tried: start} if start in self._trial.facts else {})
        return work_out(plan, tried, MEASURED, self._trial.facts)

    def _judge(self) -> bool:
        trial, limit, given = self._trial, self._limit, self._trial.placed.get(MEASURED)
        rate = _rate(limit) if given and given.unit == "percent" else None
        as_share = replace(limit, bound=rate, unit="percent") if rate is not None else None
        worked = [self._work(case, as_share if case is self._case else None) for case in self._fellows()]
        trial.worked = sorted(worked, key=lambda one: one.complies is not False)
        complies = trial.worked[0].complies
        trial.missing += sorted(
            {name for one in worked if isinstance(one.complies, Unknown) for name in one.complies.names}
        ) * (complies is not False)
        if not isinstance(complies, bool):
            return False
        trial.value = complies if trial.stated.origin != "trigger" else self._what_follows(complies)
        return trial.stated.origin == "trigger" or self._wanted.form == "complies"

    def _what_follows(self, reached: bool) -> bool:
        """The answer where the figure is a threshold at which a duty, a ban or a permission begins."""
        holder, words = self._trial.stated.holder, self._limit.words
        if holder is None:
            return reached
        excepting = any(
            other.position == words.position and other.span[0] <= words.span[0] < other.span[1]
            for condition in holder.unless
            for other in words_of(condition)
        )
        against = ("need-not",) if self._wanted.form == "obliged" else FORBIDDING
        return (reached != excepting) != (holder.modality in against or holder.kind == "offence")

    def _amount(self) -> bool:
        trial, limit, kinds = self._trial, self._limit, self._wanted.kinds
        bases = [given for given in self._free if _is_size(given) and given not in trial.placed.values()]
        rate = _rate(limit)
        if rate is not None and (kinds == ("share",) or not bases):
            trial.worked = [self._work(self._case, replace(limit, bound=rate, unit="percent"))]
            trial.missing += [] if "share" in kinds else [*map(public, formula_facts(limit.bound))] or ["base"]
        elif rate is not None and isinstance(limit.bound, Decimal):  # what it is a share of was not read
            terms = {"base": limit.measures or limit.words}
            share = replace(limit, bound=Operation("%", rate, "base"), unit="", terms=terms)
            trial.worked = [self._work(self._case, share)]
            trial.guessed += [given.text for given in bases] * (len(bases) > 1)
        else:
            trial.worked = self._strictest_first()
        first = trial.worked[0]
        if isinstance(first.value, Decimal):
            names = formula_facts(first.case.limit.bound) if first.case.limit else []
            units = [trial.placed[name].unit for name in map(public, names) if name in trial.placed]
            trial.value, trial.unit = plain(round(first.value, _PLACES)), first.unit or next(iter(units), "")
        elif isinstance(first.value, date):
            trial.value = written(first.value)
        return not first.obstacle and (trial.value is not None or bool(trial.missing))

    def _strictest_first(self) -> list[Worked]:
        """ "Not fewer than two, and not less than a fifth" comes to the greater."""
        side = (self._case.comparator or "")[:1]
        worked = [self._work(case) for case in self._fellows() if (case.comparator or "")[:1] == side]
        unknown = {name for one in worked if isinstance(one.value, Unknown) for name in one.value.names}
        self._trial.missing += sorted(unknown)
        values = [one.value for one in worked if isinstance(one.value, Decimal)]
        if len(values) < 2 or len({one.unit for one in worked} - {""}) > 1:
            return worked
        return sorted(worked, key=lambda one: one.value != (min if side == "<" else max)(values))


def _is_size(given: Given) -> bool:
    """It is something that a share can be taken of."""
    return family(given.unit) not in ("period", "percent")


def _rate(limit: Limit) -> Decimal | None:
    """The percentage that a limit is, where it is one share and no more."""
    bound = limit.bound
    if isinstance(bound, Decimal):
        return bound if limit.unit == "percent" else bound * 100 if not limit.unit and 0 < bound < 1 else None
    if not isinstance(bound, Operation):
        return None
    if bound.operator in ("%", "*") and isinstance(bound.left, Decimal) and isinstance(bound.right, str):
        return bound.left if bound.operator == "%" else bound.left * 100 if bound.left < 1 else None
    if bound.operator == "/" and isinstance(bound.right, Decimal) and isinstance(inner := bound.left, Operation):
        return (
            inner.left * 100 / bound.right
            if inner.operator == "*" and isinstance(inner.left, Decimal) and isinstance(inner.right, str)
            else None
        )
    return None


class _Dated(Plan):
    """A plan in which only some periods are turned into dates."""

    def __init__(self, plan: Plan, starts: dict[Case, str]) -> None:
        vars(self).update(vars(plan), starts=starts)
