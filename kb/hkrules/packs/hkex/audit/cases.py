"""Sorts rows into cases, and finds the limits that can bear on each.

Two rows are one case when the same rules survive their facts, and a topic would treat them alike. They can then differ
only in how their prices and sizes compare with the case's limits, which is the part that SQL works out.
"""

from collections.abc import Hashable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from hkrules.audit.sql_formulas import INFINITY, ZERO, bound, is_held
from hkrules.errors import BadInput
from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Silent, Working
from hkrules.model.rules import Formula, Operation, Rule, formula_facts
from hkrules.packs.hkex.topics.expiries import BUCKETS, count_days, place_expiry
from hkrules.packs.hkex.topics.products import product_named

STOCK, INDEX = "stock-option-quote", "index-quote"
ROLES = {
    "spread": "cell",
    "floor": "floor",
    "offer-alone": "offer",
    "sell-side": "offer",
    "size": "size",
    "hold": "hold",
}
"""For each subject that sets a limit, the part that the limit plays."""
DATES = ("trade_date", "expiry_date")

_PLACING = (*DATES, "expiry", "days_to_expiry", "last_day", "kind")


class Case(NamedTuple):
    number: int
    limits: dict[str, list[Formula]]
    """By role. Each formula names only facts that SQL holds."""
    held: bool = True
    """False if a limit is past SQL's decimals, so that each row must be evaluated."""


class _Text:
    """One language's rules, with a bit for each, so that those which survive some facts are found by `&`."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.rules = [rule for clause in book.document.clauses for rule in clause.rules]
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

    def __init__(self, topic: Topic, books: list[Book], measured: list[str]) -> None:
        self._topic, self._measured = topic, measured
        self._texts = [_Text(book) for book in books]
        self._known: dict[Hashable, Case] = {}
        self._placings: dict[Hashable, tuple[Facts, Hashable]] = {}

    def of(self, inputs: Mapping[str, str]) -> Case:
        try:
            facts = self._topic.defaults | self._topic.parse(inputs)
        except BadInput as error:
            return self._known.setdefault(str(error), Case(len(self._known), {}))
        readings = [self._reading(text, facts) for text in self._texts]
        # These count only through the rules that they leave standing, and through what `_reading` returns.
        indirect = {*self._measured, *DATES, "days_to_expiry", "product"}
        if facts.get("expiry") in BUCKETS:
            indirect.add("expiry")
        identity = (*(name if name in indirect else (name, value) for name, value in facts.items()), *readings)
        if identity not in self._known:
            self._known[identity] = self._new(facts, [mask for mask, _ in readings])
        return self._known[identity]

    def _reading(self, text: _Text, given: Facts) -> tuple[int, Hashable]:
        """The rules that survive, with the facts that a topic derives; and whatever else sets this case apart."""
        facts = dict(given)
        derived, remarks = self._placed(text, facts)
        facts |= derived
        name = facts.pop("product", None)
        if name is not None:
            try:
                name = product_named(name, text.book.named.get("product", [])) or name
                facts["product"] = name
            except BadInput:
                pass
        return text.survivors(facts), (remarks, name, "week" in facts.get("expiry", ""), facts.get("last_day"))

    def _placed(self, text: _Text, facts: Facts) -> tuple[Facts, Hashable]:
        """What two dates stand for, and the warnings about them. Dates that cannot be placed are a case apart."""
        is_stock = self._topic.name == STOCK
        if not all(name in facts for name in DATES) or (is_stock and "bid" not in facts):
            return {}, ()
        given = tuple(facts.get(name) for name in _PLACING)
        is_option = is_stock or facts.get("kind") == "option"
        if not is_stock and ("kind" not in facts or (is_option and "mini" not in facts)):
            return {}, given
        rows = text.book.rules.get("spread", [])
        rows = rows if is_stock else [row for row in rows if not row.ruled_out(facts)]
        key = (text, given, *([] if is_stock else rows))
        if key not in self._placings:
            working = Working(self._topic.inputs, text.book, None, facts, frozenset())
            try:
                count_days(working)
                if is_option:
                    place_expiry(working, rows, weeklies=is_stock)
            except (BadInput, Silent):
                self._placings[key] = {}, given
            else:
                if not is_stock:
                    working.facts.setdefault("last_day", given[0] == given[1])
                dated = [text for text in working.warnings if any(isinstance(value, date) for value in text.values)]
                derived = {name: working.facts[name] for name in _PLACING if name in working.facts}
                self._placings[key] = derived, (len(working.warnings), *dated)
        return self._placings[key]

    def _new(self, facts: Facts, masks: list[int]) -> Case:
        found: dict[str, dict[Formula, None]] = {}
        for text, mask in zip(self._texts, masks, strict=True):
            for rule in text.among(mask):
                if rule.subject in ROLES and rule.formula is not None:
                    forms = self._forms(rule.formula, facts, text.book, scalable=rule.subject == "spread")
                    found.setdefault(ROLES[rule.subject], {}).update(dict.fromkeys(forms))
        if self._topic.name == STOCK and "bid" not in facts:
            found = {role: forms for role, forms in found.items() if role not in ("cell", "floor")}
        limits = {role: [form for form in forms if form != INFINITY] for role, forms in found.items()}
        if all(is_held(form) for forms in limits.values() for form in forms):
            return Case(len(self._known), limits)
        return Case(len(self._known), {}, held=False)

    def _forms(self, formula: Formula, facts: Facts, book: Book, scalable: bool) -> Iterator[Formula]:
        """A limit for each value that `evaluate` may give a missing fact: its two ends, and those the text names."""
        choices = {}
        for name in formula_facts(formula):
            if name not in facts:
                choices[name] = [ZERO, INFINITY, *(book.samples(name, False) if book.named.get(name) else ())]
            elif name not in self._measured:
                choices[name] = [facts[name]]
        variants = [formula, scaled(formula, facts["etf_factor"])] if scalable and "etf_factor" in facts else [formula]
        for variant, values in product(variants, product(*choices.values())):
            yield bound(variant, dict(zip(choices, values, strict=True)))


def scaled(formula: Formula, factor: Decimal) -> Formula:
    """A cell of the table, with the Exchange's factor for an ETF."""
    return bound(formula, {"underlying_spread": Operation("*", factor, "underlying_spread")})
