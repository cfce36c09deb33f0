"""A rule in its place, and the index that finds the rules that some facts leave standing."""

from bisect import bisect_left, bisect_right
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from hkrules.evaluate.arithmetic import Sum
from hkrules.messages.bilingual import Text
from hkrules.model.qualification import Qualification
from hkrules.model.rules import NOTE, Band, Formula, Operation, Rule, Test, formula_text
from hkrules.model.text import Clause, Document

_DISCRETION = Text("Discretion under {}: “{}”", "{} 訂明的酌情權：「{}」", kind="discretion")
_CAVEATS = {
    "discretion": _DISCRETION,
    "otherwise": _DISCRETION,
    "partly": Text(
        "{} also has this, in which some words were not understood: “{}”",
        "{} 另有以下條文，其中有字句未能理解：「{}」",
        kind="unread",
    ),
}
_NOT_RUN = Text(
    "{} also has this, which was not read as a rule: “{}”", "{} 另有以下條文，未能解讀為規則：「{}」", kind="unread"
)
_UNREAD_WORDS = Text(
    "These words in {} were not understood, and may change the answer: “{}”. It reads: “{}”",
    "未能理解 {} 中的以下字句，答案或會因此不同：「{}」。原文：「{}」",
    kind="unread",
)
_BY_CURRENCY = Text(
    "{} differs by currency, and this answer is for currency={}: “{}”",
    "{} 因貨幣而異，本答案以 currency={} 計算：「{}」",
    kind="assumption",
)


class Provision:
    __slots__ = (
        *(
            "cell",
            "citation",
            "clause",
            "detail",
            "doubts",
            "family",
            "lang",
            "link",
            "origin",
            "quoted",
            "rule",
            "sum",
        ),
        *("voids", "words"),
    )

    def __init__(self, document: Document, clause: Clause, rule: Rule) -> None:
        self.rule, self.clause, self.citation = rule, clause, document.cite(clause)
        self.detail = dict(rule.detail)
        self.words = clause.words(rule.span).replace("\t", " | ").replace("\n", " / ")
        self.family = clause.label.partition("(")[0]
        self.cell = rule.cell and (clause.position, *rule.cell)
        self.sum = None if rule.formula is None else Sum(rule.formula)
        self.lang = document.lang
        self.link: Qualification | None = None
        """The qualification that it comes from, if it is not in the text at its place."""
        self.origin: Provision | None = None
        """The rule that it takes the place of."""
        self.voids = False
        """It states nothing, and only sets `origin` aside."""
        kind = self.detail.get("kind", "") if rule.subject == NOTE else ""
        self.quoted = _CAVEATS.get(kind, _NOT_RUN)(self.citation, self.words).filled()
        """The warning for an answer that it bears on, but that did not use it."""
        self.doubts = [_UNREAD_WORDS(self.citation, "”, “".join(rule.unread), self.words)] if rule.unread else []
        """The warnings for an answer that used it."""
        if currency := self.test_of("currency"):
            self.doubts.append(_BY_CURRENCY(self.citation, currency.accepts, self.words))

    def resting_on(self, link: Qualification, origin: "Provision | None", voids: bool = False) -> "Provision":
        """Make it cite and quote the words that brought it in."""
        self.link, self.origin, self.voids, self.cell = link, origin, voids, None
        self.citation, self.words, self.lang = link.by.citation, link.by.words, link.by.lang
        self.doubts = [] if voids or origin is None else origin.doubts
        return self

    def ruled_out(self, facts: dict[str, Any]) -> bool:
        return any(test.fact in facts and not test.holds(facts[test.fact]) for test in self.rule.when)

    def test_of(self, fact: str) -> Test | None:
        return next((test for test in self.rule.when if test.fact == fact), None)


class Selection(NamedTuple):
    """The rules that no known fact rules out: those that are sure, and those that wait on further facts."""

    sure: list[Provision]
    waiting: list[tuple[Provision, list[str]]]
    gist: str | None
    """What the sure rules say, if that is all there is to know. The same rules in either language give the same."""
    ended: list[Provision]
    """The amendments that have set a rule aside, and put none in its place."""


class Index:
    """One subject's rules. Each value of each fact has a bit mask of the rules that it passes."""

    def __init__(self, provisions: list[Provision]) -> None:
        self.provisions = provisions
        self._facts: list[tuple[str, list[Decimal] | None, Any, int]] = []
        self._selections: dict[tuple[int, str], Selection] = {}
        for fact in dict.fromkeys(test.fact for provision in provisions for test in provision.rule.when):
            tests = [provision.test_of(fact) for provision in provisions]
            stated = [test for test in tests if test]
            if cuts := boundaries(stated):
                self._facts.append((fact, cuts, [_mask(tests, point) for point in stretches(cuts)], 0))
            else:
                masks = {value: _mask(tests, value) for test in stated for value in test.accepts}
                self._facts.append((fact, None, masks, _mask(tests, None)))

    def select(self, facts: dict[str, Any]) -> Selection:
        mask, absent = -1, ""
        for fact, cuts, masks, untested in self._facts:
            value = facts.get(fact)
            if value is None:
                absent += f"{fact} "
            elif cuts:
                mask &= masks[bisect_left(cuts, value) + bisect_right(cuts, value)]
            else:
                mask &= masks.get(value, untested)
        return self._selections.get((mask, absent)) or self._selection(mask, absent)

    def _selection(self, mask: int, absent: str) -> Selection:
        standing = [provision for bit, provision in enumerate(self.provisions) if mask >> bit & 1]
        needs = [(p, [test.fact for test in p.rule.when if test.fact in absent.split()]) for p in standing]
        gone = _displaced([provision for provision, facts in needs if not facts], standing)
        ended = [
            p
            for p, facts in needs
            if p.voids and not facts and all(o.origin is not p.origin or o.voids for o in standing)
        ]
        needs = [(p, facts) for p, facts in needs if p not in gone and not (p.voids and p.origin in gone)]
        sure = [provision for provision, facts in needs if not facts]
        plain = len(sure) == len(needs) and not any(p.doubts or p.detail.keys() & {"unsure", "period"} for p in sure)
        gist = [(p.citation, p.rule.comparator, _canonical(p.rule.formula), p.rule.unit, p.detail) for p in sure]
        selection = Selection(sure, [pair for pair in needs if pair[1]], repr(gist) if plain else None, ended)
        self._selections[mask, absent] = selection
        return selection


def _displaced(sure: list[Provision], standing: list[Provision]) -> set[Provision | None]:
    """The rules that give way: to an amendment, to a later amendment, or to an exception that prevails."""
    gone: set[Provision | None] = {provision.origin for provision in sure if provision.voids}
    for later in (p for p in sure if p.link and p.origin):
        assert later.link
        ends = later.voids and not any(p.link is later.link and not p.voids for p in standing)
        earlier = (
            p for p in standing if p.link and p.origin is later.origin and (ends or p.link.start < later.link.start)
        )
        gone.update(p for p in earlier if not p.voids)
    if any("prevails" in provision.detail for provision in sure if provision not in gone):
        gone.update(provision for provision in standing if "prevails" not in provision.detail)
    return gone


def boundaries(tests: list[Test]) -> list[Decimal]:
    """The numbers at which any of some tests changes its result, ascending."""
    named = (test.accepts[:2] if isinstance(test.accepts, Band) else test.accepts for test in tests)
    return sorted({value for values in named for value in values if isinstance(value, Decimal)})


def stretches(cuts: list[Decimal]) -> list[Decimal]:
    """A number below the first boundary, then each boundary and a number between it and the next."""
    inner = [point for low, high in pairwise(cuts) for point in (low, (low + high) / 2)]
    return [cuts[0] / 2 if cuts[0] else Decimal(-1), *inner, cuts[-1], cuts[-1] + 1]


def _mask(tests: list[Test | None], value: Any) -> int:
    return sum(1 << bit for bit, test in enumerate(tests) if test is None or test.holds(value))


def _canonical(formula: Formula | None) -> str:
    if not isinstance(formula, Operation):
        return "" if formula is None else formula_text(formula)
    operands = _canonical(formula.left), _canonical(formula.right)
    return f"{formula.operator}{sorted(operands)}"
