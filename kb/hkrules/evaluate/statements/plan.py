"""What can be worked out from some clauses, and the facts that it turns on."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hkrules.evaluate.statements import wording
from hkrules.evaluate.statements.cases import Case, Gathering, fellow_items, measure_of
from hkrules.evaluate.statements.periods import CALENDARS, CLOCK, WORKING_DAYS
from hkrules.evaluate.statements.questions import asked_words, names_for
from hkrules.evaluate.statements.units import family
from hkrules.messages.bilingual import Text
from hkrules.model.condition import All, AnyOf, Compare, Condition, Is, Not
from hkrules.model.limit import Limit
from hkrules.model.rules import Formula, formula_facts
from hkrules.model.text import Clause, Document
from hkrules.model.words import Words

FactKind = Literal["number", "boolean", "choice", "date", "time", "number-or-date", "calendar"]
OTHER = "other"
"""The choice that is none of those which the text names."""
_RESERVED = frozenset({"clause", "limit", "table", "row", "column", "lang", "source", "as_of", "calendar"})


class Fact(NamedTuple):
    name: str
    kind: FactKind
    label: Text
    unit: str = ""
    choices: tuple[str, ...] = ()
    measured: bool = False
    """It is the value to be judged. It is never asked for."""


@dataclass(slots=True, eq=False)
class Matter:
    """One thing that is limited or due, and each case that gives it a limit or amount."""

    number: int
    cases: list[Case]
    measured: str = ""
    """The name of the fact that is judged against it."""
    inputs: set[str] = field(default_factory=set)
    """The numbers and dates that its limits are worked out from; with no limit, the facts of its conditions."""

    @property
    def has_figures(self) -> bool:
        """There is a limit or amount to work out, or a figure decides whether a duty applies."""
        return any(case.runs and (case.limit or _compares(case)) for case in self.cases)

    @property
    def runs(self) -> bool:
        return any(case.runs for case in self.cases)


class Plan:
    """It depends only on the text, so one serves any number of runs."""

    def __init__(self, document: Document, clauses: list[Clause]) -> None:
        self.document, self.clauses = document, clauses
        self.gathering = Gathering(document, clauses)
        self.matters = _matters(self.gathering.cases)
        self.facts: dict[str, Fact] = {}
        self.questions: dict[Words, tuple[str, str]] = {}
        """For each condition that is only words, the name of its fact and what is asked."""
        self.starts: dict[Case, str] = {}
        """For each period, the name of the date that it runs from."""
        self._named: dict[tuple[str, str], str] = {}
        running = [matter for matter in self.matters if matter.runs]
        for matter in running:
            for case in matter.cases:
                self._add_case(case, matter)
        for matter in running:
            self._add_measured(matter)

    @property
    def has_figures(self) -> bool:
        return any(matter.has_figures for matter in self.matters)

    def cite(self, case: Case) -> str:
        """The clause that holds its figure, which may be a lead-in."""
        return self.document.cite(self.document.clauses[case.limit.words.position] if case.limit else case.clause)

    def _add(self, fact: Fact) -> str:
        return self.facts.setdefault(fact.name, fact).name

    def _unique(self, kind: str, text: str, names: list[str]) -> str:
        """The same name for the same words, and another for other words."""
        key = kind, " ".join(text.casefold().split())
        if key not in self._named:
            numbered = [f"{names[0]}_{number}" for number in range(2, len(self.facts) + 3)]
            free = (name for name in (*names, *numbered) if name not in self.facts and name not in _RESERVED)
            self._named[key] = next(free)
        return self._named[key]

    def _add_case(self, case: Case, matter: Matter) -> None:
        for excepting, conditions in ((False, case.when), (True, case.unless)):
            for condition in conditions:
                for leaf, negated in leaves(condition, excepting):
                    name = self._add_condition(leaf, negated, case)
                    matter.inputs.update([] if case.limit else [name])
        if (limit := case.limit) and case.runs:
            matter.inputs.update(self._add_variables(limit.bound, limit))
            if is_dated(case):
                kind: FactKind = "time" if limit.unit in CLOCK else "date"
                event = limit.event.text if limit.event else ""
                names = [
                    f"{name}_{kind}" if name.isascii() else f"{name}{'時間' if kind == 'time' else '日期'}"
                    for name in names_for(event)
                ]
                name = self._unique(kind, event, names if event else [f"start_{kind}"])
                label = (
                    (wording.EVENT_TIME if kind == "time" else wording.EVENT_DATE)(event) if event else wording.START
                )
                matter.inputs.add(self._add(Fact(name, kind, label)))
                self.starts[case] = name
                if limit.unit in WORKING_DAYS:
                    self._add(Fact("calendar", "calendar", wording.CALENDAR, choices=tuple(CALENDARS)))

    def _add_variables(self, formula: Formula, limit: Limit | None) -> list[str]:
        terms = limit.terms if limit else {}
        said = (
            (name, terms[name].text if name in terms else name.replace("_", " ")) for name in formula_facts(formula)
        )
        return [self._add(Fact(public(name), "number", wording.PLAIN(words))) for name, words in said]

    def _add_condition(self, leaf: Words | Compare | Is, negated: bool, case: Case) -> str:
        if isinstance(leaf, Compare):
            trigger = next((each for each in case.statement.limits if each.fact == leaf.fact), None)
            words = trigger.measures.text if trigger and trigger.measures else leaf.fact.replace("_", " ")
            self._add(Fact(public(leaf.fact), "number", wording.MEASURE(words, leaf.words.text), leaf.unit))
            self._add_variables(leaf.bound, trigger)
        elif isinstance(leaf, Is):
            name = public(leaf.fact)
            known = self.facts[name].choices[:-1] if name in self.facts else ()
            choices = (*dict.fromkeys((*known, leaf.value)), OTHER)
            self.facts[name] = Fact(
                name, "choice", wording.WHICH(leaf.fact.replace("_", " "), choices), choices=choices
            )
        elif leaf not in self.questions:
            asked = asked_words(self.document, leaf, negated, leaf.position > case.clause.position)
            name = self._add(Fact(self._unique("boolean", asked, names_for(asked)), "boolean", wording.IS_IT_SO(asked)))
            self.questions[leaf] = name, asked
        return self.questions[leaf][0] if isinstance(leaf, Words) else public(leaf.fact)

    def _add_measured(self, matter: Matter) -> None:
        case = next(case for case in matter.cases if case.runs)
        if (limit := case.limit) is None:
            return
        name = public(limit.fact or "value")
        # What a condition compares, a limit may bound: "up to 100 lots, or 500 lots for an account over 50 lots".
        if name in self.facts:
            name = self._unique("measured", str(matter.number), [f"{name}_{matter.number}"])
        dated = any(each in self.starts for each in matter.cases)
        label = (wording.ACTUAL_PERIOD if dated else wording.ACTUAL)(subject_of(case))
        matter.measured = self._add(
            Fact(name, "number-or-date" if dated else "number", label, limit.unit, measured=True)
        )


def _compares(case: Case) -> bool:
    return any(isinstance(leaf, Compare) for leaf, _ in leaves(All((*case.when, *case.unless))))


def public(name: str) -> str:
    """The name under which a fact is given, which is not that of one of the topic's own inputs."""
    return f"{name}_value" if name in _RESERVED else name.lower()


def is_dated(case: Case) -> bool:
    """Its period can be turned into a date. One with no event can, if it is a time limit and a start is given."""
    limit = case.limit
    return bool(
        limit and family(limit.unit) == "period" and (limit.event or (case.comparator == "<=" and not limit.per))
    )


def subject_of(case: Case) -> str:
    """What a case is about, in the text's words."""
    statement, limit = case.statement, case.limit
    if limit and limit.measures:
        text = " … ".join(dict.fromkeys(words.text for words in (limit.about, limit.measures) if words))
        room = 90 if limit.measures.text.isascii() else 30
        return text if len(text) <= room else f"{text[:room].rsplit(' ', 1)[0]}…"
    return limit.words.text if limit else case.clause.words(statement.span)


def leaves(condition: Condition, negated: bool = False) -> Iterator[tuple[Words | Compare | Is, bool]]:
    """Each simple condition, and whether it stands in an exception."""
    if isinstance(condition, All | AnyOf):
        for part in condition.parts:
            yield from leaves(part, negated)
    elif isinstance(condition, Not):
        yield from leaves(condition.part, True)
    else:
        yield condition, negated


def _matters(cases: list[Case]) -> list[Matter]:
    groups: list[list[Case]] = []
    for case in cases:
        group = next((group for group in groups if any(_one_matter(case, other) for other in group)), None)
        if group is None:
            groups.append(group := [])
        group += [each for each in (case, *case.displaced_by) if each not in group]
    return [Matter(number, group) for number, group in enumerate(groups, 1)]


def _one_matter(case: Case, other: Case) -> bool:
    if case is other or other in case.displaced_by:
        return True
    if not (case.limit and other.limit):
        return False
    if case.limit.words == other.limit.words:  # a lead-in's figure, under each of its items
        return True
    named_alike = measure_of(case.limit) == measure_of(other.limit)
    named_alike |= fellow_items(case, other) and case.shape == other.shape
    same = named_alike and case.shape[:2] == other.shape[:2] and case.actor == other.actor
    if case.statement is other.statement and case.when == other.when:
        return same and case.comparator != other.comparator  # the two ends of a range
    return same and bool(case.when and other.when) and case.when != other.when
