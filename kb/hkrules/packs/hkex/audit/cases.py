"""Sorts rows into cases, and finds the limits that can bear on each.

Two rows are one case when the same rules survive their facts, and a topic would treat them alike. They can then differ
only in how their prices and sizes compare with the case's limits, which is the part that SQL works out.
"""

from collections.abc import Hashable, Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

from hkrules.audit.sql_formulas import INFINITY, ZERO, bound, is_compilable, is_held
from hkrules.errors import BadInput
from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.working import Fork, Silent, Working
from hkrules.model.qualification import DAY
from hkrules.model.rules import Formula, Rule, formula_facts
from hkrules.packs.hkex.topics.checks import Check, QuoteTopic

STOCK, INDEX = "stock-option-quote", "index-quote"


class Case(NamedTuple):
    number: int
    limits: dict[str, list[Formula]]
    """By role. Each formula names only facts that SQL holds."""
    held: bool = True
    """False if SQL cannot work a limit out exactly, so that each row must be evaluated."""
    cycle: str | None = None
    is_plain: bool = False
    """Every text gives it the same limits, and none of them waits on a fact that is missing."""


def roles_of(check: Check) -> dict[str, str]:
    """For each subject that sets a check's limit, a name in SQL for the part that it plays: the limit, or a floor."""
    roles = dict.fromkeys(check.subjects, "_or_".join(check.subjects)) | {check.floor: check.floor}
    return {subject: f"{role.replace('-', '_')}_limit" for subject, role in roles.items() if subject}


class _Text:
    """One language's rules, with a bit for each, so that those which survive some facts are found by `&`."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.rules = book.stated
        self._tested = {test.fact for rule in self.rules for test in rule.when}
        self._masks: dict[tuple[str, Any], int] = {}

    def survivors(self, facts: Facts) -> int:
        mask = (1 << len(self.rules)) - 1
        for pair in facts.items():
            if pair[0] in self._tested:
                if pair not in self._masks:
                    self._masks[pair] = self._allowed(*pair)
                mask &= self._masks[pair]
        return mask

    def _allowed(self, fact: str, value: Any) -> int:
        holds = (all(test.holds(value) for test in rule.when if test.fact == fact) for rule in self.rules)
        return sum(1 << place for place, held in enumerate(holds) if held)

    def among(self, mask: int) -> list[Rule]:
        return [rule for place, rule in enumerate(self.rules) if mask >> place & 1]


class Cases:
    """`measured` are the inputs that vary from row to row within a case."""

    def __init__(self, topic: QuoteTopic, books: list[Book], measured: list[str]) -> None:
        self._topic, self._measured = topic, measured
        self._texts = [_Text(book) for book in books]
        self._known: dict[Hashable, Case] = {}
        self._placings: dict[Hashable, tuple[Facts, Hashable, bool]] = {}

    def of(self, inputs: Mapping[str, str]) -> Case:
        try:
            facts = self._topic.defaults | self._topic.parse(inputs)
        except BadInput as error:
            return self._known.setdefault(str(error), Case(len(self._known), {}))
        readings = [self._reading(text, facts) for text in self._texts]
        identity = tuple(marks for _, _, marks in readings)
        if identity not in self._known:
            self._known[identity] = self._new([(placed, mask) for placed, mask, _ in readings])
        return self._known[identity]

    def _reading(self, text: _Text, given: Facts) -> tuple[Facts, int, Hashable]:
        """The facts once the topic has placed them, the rules that survive those, and all that sets the case apart."""
        if text.book.is_dated:
            given = given | {DAY: text.book.day_of(given.get(self._topic.dated_by))}
        derived, remarks, is_placed = self._placed(text, given)
        facts = given | derived
        marks = tuple(
            name if name in self._measured or (is_placed and self._is_settled(name, value)) else (name, value)
            for name, value in facts.items()
            if name != DAY
        )
        mask = text.survivors(facts)
        return facts, mask, (mask, remarks, marks)

    def _is_settled(self, name: str, value: Any) -> bool:
        """A value that is not among an input's usual choices may be refused, whatever rules it selects."""
        declared = self._topic.inputs.get(name)
        return name in self._topic.placing.settles and (not declared or value in (declared.choices or [value]))

    def _placed(self, text: _Text, facts: Facts) -> tuple[Facts, Hashable, bool]:
        """What the topic's placing works out, what it says, and whether it could finish."""
        placing = self._topic.placing
        key = (text, *facts, *map(facts.get, placing.reads))
        if key not in self._placings:
            working = Working(self._topic.inputs, text.book, None, facts, frozenset())
            try:
                placing.work(working)
            except (BadInput, Silent, Fork) as stop:
                self._placings[key] = {}, type(stop).__name__, False
            else:
                derived = {name: value for name, value in working.facts.items() if facts.get(name) != value}
                self._placings[key] = derived, tuple(map(repr, working.warnings)), True
        return self._placings[key]

    def _new(self, readings: list[tuple[Facts, int]]) -> Case:
        unheld = Case(len(self._known), {}, held=False, cycle=readings[0][0].get("cycle"))
        found: list[dict[tuple[str, Formula], None]] = []
        waits = False
        for text, (facts, mask) in zip(self._texts, readings, strict=True):
            found.append({})
            for role, rule, variants in self._limiting(text.among(mask), facts):
                if not all(map(is_compilable, variants)):
                    return unheld
                waits |= not variants or not facts.keys() >= {
                    *formula_facts(rule.formula),
                    *(t.fact for t in rule.when),
                }
                found[-1] |= {(role, form): None for form in self._forms(variants, facts, text.book)}
        limits: dict[str, list[Formula]] = {}
        for role, form in dict.fromkeys(pair for own in found for pair in own if pair[1] != INFINITY):
            if not is_held(form):
                return unheld
            limits.setdefault(role, []).append(form)
        return unheld._replace(limits=limits, held=True, is_plain=not waits and found[0] == found[-1])

    def _limiting(self, rules: list[Rule], facts: Facts) -> Iterator[tuple[str, Rule, list[Formula]]]:
        """Each rule that sets a check's limit, with its role, and its formula as it stands and as it may be scaled."""
        for check in self._topic.checks:
            roles = roles_of(check) if not check.only_with or check.only_with in facts else {}
            for rule in (rule for rule in rules if rule.subject in roles):
                variants = [] if rule.formula is None else [rule.formula]
                if variants and check.scaling and check.scaling.factor in facts and rule.subject in check.subjects:
                    variants.append(check.scaling.applied(variants[0], facts[check.scaling.factor]))
                yield roles[rule.subject], rule, variants

    def _forms(self, variants: list[Formula], facts: Facts, book: Book) -> Iterator[Formula]:
        """A limit for each value that `evaluate` may give a missing fact: its two ends, and those the text names."""
        choices = {}
        for name in formula_facts(next(iter(variants), None)):
            if name not in facts:
                choices[name] = [ZERO, INFINITY, *(book.samples(name, False) if book.named.get(name) else ())]
            elif name not in self._measured:
                choices[name] = [facts[name]]
        for variant, values in product(variants, product(*choices.values())):
            yield bound(variant, dict(zip(choices, values, strict=True)))
