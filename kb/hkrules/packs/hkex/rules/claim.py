"""The terms of one statement, as a reader takes them up. A rule is made only when none is left over."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, takewhile
from typing import Any

from hkrules.model import Span
from hkrules.model.rules import Band, Rule, Test
from hkrules.packs.hkex.rules.conditions import Tests, Value, excluding, together
from hkrules.packs.hkex.rules.terms import Term, holds
from hkrules.parse.formulas.tokens import Unreadable

WHO = frozenset({"maker", "kind", "mode"})
"""The facts that say who is bound. Alone they tell no case from another."""
_JOINING = {
    "AND",
    "OR",
    "BUT",
    "IF",
    "PAUSE_IF",
    "ITEM",
    "DURING",
    "GLOSS",
    "NOTWITHSTANDING",
    "EXCEPT_THAT",
    "INSTEAD",
}
_NAMES = {"HOLD", "FIRST", "NEXT", "BETWEEN", "AMONG", "ARISES", "TERM", "NOTICE", "MULTIPLE", "THAT_IS", "MEETING"}
_NAMES |= {"VOLUME", "CLEARING_HOUSE", "REQUESTER", "ACCEPTOR", "GCP", "NCP", "BID", "OFFER"}
"""Terms that name something in one kind of rule, and are ordinary words in another."""
_EITHER = ("kind", "mode", "maker", "cycle")
"""Facts with two values: to name both is to set no condition."""


@dataclass
class Context:
    """What a statement is read with, from its sentence and the text before it."""

    cues: frozenset[str] = frozenset()
    """The types of the terms in its lead-in and its paragraph so far."""
    tests: Tests = field(default_factory=dict)
    """Conditions that its headings and lead-in set."""
    values: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    """What each fact can be, for "any other"."""
    earlier: Sequence[Rule] = ()
    """The rules just before it, for "any other"."""
    unknown: Sequence[Span] = ()
    cited: Sequence[Span] = ()
    """Where it names a provision."""


class Claim:
    def __init__(self, terms: Sequence[Term], context: Context, shared: Sequence[Term] = ()) -> None:
        """`shared` are conditions that stand in an earlier statement and govern this one too."""
        self.terms = [Term(**vars(term)) for term in (*shared, *terms)]  # copies, since a reader may complete them
        self.context = context
        self.left = list(self.terms)
        self.span = terms[0].span[0], terms[-1].span[1]

    def has(self, *types: str) -> bool:
        return any(term.type in types for term in self.terms)

    def mentions(self, *types: str) -> bool:
        """Whether it, its lead-in or its paragraph has such a term."""
        return self.has(*types) or not self.context.cues.isdisjoint(types)

    def take(self, *types: str) -> list[Term]:
        return self.spend([term for term in self.left if term.type in types])

    def need(self, *types: str) -> list[Term]:
        if not (taken := self.take(*types)):
            raise Unreadable
        return taken

    def spend(self, terms: list[Term]) -> list[Term]:
        self.left = [term for term in self.left if term not in terms]
        return terms

    def figures(self, *units: str) -> list[Term]:
        return self.spend([term for term in self.left if term.type == "FIGURE" and term.unit in units])

    def figure(self, *units: str) -> Term:
        if len(found := self.figures(*units)) != 1:
            raise Unreadable
        return found[0]

    def follows_unknown_words(self, term: Term) -> bool:
        start = max((other.span[1] for other in self.terms if other.span < term.span), default=0)
        return any(holds((start, term.span[0]), word) for word in self.context.unknown)

    def exceptions(self) -> Iterator[list[Term]]:
        """The terms after each "unless": to the end of the general exception, or else to the next comma."""
        for word in [term for term in self.left if _opens_an_exception(term)]:
            at, run = self.left.index(word), []
            for term in self.left[at + 1 :]:
                if term.zone != "unless" if word.zone == "unless" else term.pause:
                    break
                run.append(term)
            if not run and word.zone == "unless":  # 除外 follows what it leaves out
                run = list(takewhile(lambda term: term.zone == "unless", reversed(self.left[:at])))[::-1]
            self.spend([word])
            yield run

    def excepted(self, run: list[Term]) -> Tests:
        """The case that an exception leaves out. It must be all conditions, with no unknown word among them."""
        tests = [term for term in run if term.type == "TEST"]
        start = max(
            (t.span[1] for t in self.terms if _opens_an_exception(t) and tests and t.span < tests[0].span), default=0
        )
        if not tests or any(holds((start, tests[-1].span[1]), word) for word in self.context.unknown):
            raise Unreadable
        found = joined([replace(term, zone="") for term in run])
        self.spend(tests)
        return found

    def tests(self) -> Tests:
        """Every condition that is left."""
        found = joined(self.left)
        self.take("TEST")
        return found

    def less(self, tests: Tests, excluded: Sequence[Tests]) -> list[Tests]:
        cases = [tests]
        for each in excluded:
            cases = [case for wider in cases for case in excluding(wider, each, self.context.values)]
        return cases

    def cases(self, figures: list[Term]) -> list[tuple[Term, Tests]]:
        """Each figure with the conditions that govern it.

        One before a figure holds for those that follow, until another on the same fact replaces it; one after a figure
        holds for that figure alone. Each numbered item starts again from what came before the first. "Any other" is
        whatever the other figures of that unit leave.
        """
        if self.take("RESPECTIVELY"):
            return self._in_turn(figures)
        run = [term for term in self.terms if term in self.left or term in figures]
        places = [run.index(figure) for figure in figures]
        cuts = [0]
        for one, other in pairwise(places):
            cuts.append(_cut(run, cuts[-1], one, other))
        limbs = [(run[a:at], run[at + 1 : b]) for a, at, b in zip(cuts, places, [*cuts[1:], len(run)], strict=True)]
        everywhere = _closing_condition(limbs)
        others = _residual(figures, limbs)
        carried: Tests = {}
        opening: Tests | None = None
        found: list[tuple[Term, Tests, Tests]] = []
        for figure, (before, after) in zip(figures, limbs, strict=True):
            if items := [index for index, term in enumerate(before) if term.type == "ITEM"]:
                opening = carried | joined(before[: items[0]]) if opening is None else opening
                carried, before = dict(opening), before[items[0] :]
            own = joined([*before, *after])
            nearest = [
                term.tests
                for term in (after if joined(after).keys() - WHO else before[::-1])
                if term.tests.keys() - WHO
            ]
            carried |= joined(before)
            found.append((figure, carried | own | everywhere, own if figure in others else next(iter(nearest), {})))
        self.take("TEST", "OTHERWISE")
        return [
            (figure, case) for figure, tests, own in found for case in self._rest(figure, tests, own, found, others)
        ]

    def _in_turn(self, figures: list[Term]) -> list[tuple[Term, Tests]]:
        """ "9 and 6 contracts for Level 1 and Level 2 respectively"."""
        named = [test for term in self.left for test in term.tests.values() if test.fact not in WHO]
        if len(named) != len(figures):
            named = [
                Test(test.fact, (value,)) for test in named if test.fact == "level" for value in test.accepts if value
            ]
        who = joined([term for term in self.take("TEST") if term.tests.keys() <= WHO])
        facts = {fact for term in self.terms for fact in term.tests} - WHO
        if len(named) != len(figures) or len(facts) != 1:
            raise Unreadable
        return [(figure, who | {test.fact: test}) for figure, test in zip(figures, named, strict=True)]

    def _rest(
        self, figure: Term, tests: Tests, own: Tests, found: list[tuple[Term, Tests, Tests]], others: list[Term]
    ) -> list[Tests]:
        if figure not in others:
            return [tests]
        rivals = [(every, its) for rival, every, its in found if rival.unit == figure.unit and rival not in others]
        for rule in self.context.earlier if not rivals else ():
            if rule.unit == figure.unit and (its := {t.fact: t for t in rule.when if t.fact not in WHO}):
                rivals.append((its, its))
        if not rivals:
            raise Unreadable
        telling = {fact for _, its in rivals for fact in its.keys() - WHO}
        kept = {fact: test for fact, test in tests.items() if fact in own or fact not in telling}
        return self.less(kept, [{f: t for f, t in every.items() if kept.get(f) != t} for every, _ in rivals])

    def rule(
        self, subject: str, tests: Tests | None = None, detail: dict[str, str] | None = None, **terms: Any
    ) -> Rule:
        return Rule(
            subject, self.span, when=tuple((tests or {}).values()), detail=tuple((detail or {}).items()), **terms
        )

    def stray_words(self) -> tuple[str, ...]:
        """What is left over and can be quoted as unknown words. Anything else leaves the statement unread."""
        left = [term for term in self.left if term.type not in _JOINING]
        if any(term.node or term.type not in _NAMES for term in left):
            raise Unreadable
        return tuple(term.text for term in left)


def _opens_an_exception(term: Term) -> bool:
    return term.type == "UNLESS" or (term.type, term.zone) == ("NOT_APPLY", "unless")


def joined(terms: Sequence[Term]) -> Tests:
    """The conditions among some terms. Values of one fact are alternatives; different facts hold together."""
    named = [term for term in terms if term.type == "TEST"]
    if any(term.zone == "unless" and term.tests.keys() - {"maker"} for term in named):
        raise Unreadable
    for index, (left, word, right) in enumerate(zip(terms, terms[1:], terms[2:], strict=False), 1):
        if (left.type, word.type, right.type) == ("TEST", "OR", "TEST"):
            before, after = ({fact for term in side for fact in term.tests} for side in (terms[:index], terms[index:]))
            if before.isdisjoint(after):
                raise Unreadable
    found: Tests = {}
    for fact in dict.fromkeys(fact for term in named for fact in term.tests):
        each = list(dict.fromkeys(term.tests[fact] for term in named if fact in term.tests))
        if len(each) == 1 or isinstance(each[0].accepts, Band) or isinstance(each[0].accepts[0], bool):
            found |= together(each)
        elif fact == "expiry" and any("days_to_expiry" in term.tests for term in named):
            raise Unreadable  # the days may belong to only one of the expiries
        elif fact not in _EITHER:
            values = (value for test in each if not isinstance(test.accepts, Band) for value in test.accepts)
            found[fact] = Test(fact, tuple(dict.fromkeys(values)))
    return found


def _cut(run: list[Term], start: int, one: int, other: int) -> int:
    """Where the words of the figure at `one` end, and those of the figure at `other` begin."""
    places = range(one + 1, other + 1)
    joiners = [at for at in places if run[at].type in ("AND", "OR", "BUT")]
    fronted = any(term.tests.keys() - WHO for term in run[start:one])
    for found in (
        [
            at
            for at in places
            if run[at].pause == ";" or run[at].type == "ITEM" or run[at].statement != run[one].statement
        ][:1],
        [at for at in joiners if run[at].pause],
        [at for at in joiners if run[at].type != "OR"],
        joiners,
        [at for at in places if run[at].pause],
    ):
        if found:
            # Conditions in front of the first figure are looked for in front of the next, unless some follow it too.
            at = found[0] if fronted and run[one + 1].type not in ("TEST", "IF") else found[-1]
            break
    else:
        if any(run[at].type == "TEST" for at in places) and run[one].unit == run[other].unit and fronted:
            return one + 1
        return other
    if run[at].type == "OR" and run[one].unit != run[other].unit and not run[one].turned:
        raise Unreadable  # either limit would do
    return at


def _closing_condition(limbs: list[tuple[list[Term], list[Term]]]) -> Tests:
    """A last ", if …" governs every figure, unless the others have their own on that fact. It is taken off its limb."""
    last = limbs[-1][1]
    for at, term in enumerate(last):
        if term.type == "PAUSE_IF":
            tests = joined(last[at:])
            if not any(fact in tests for limb in limbs[:-1] for term in limb[1] for fact in term.tests):
                del last[at:]
                return tests
    return {}


def _residual(figures: list[Term], limbs: list[tuple[list[Term], list[Term]]]) -> list[Term]:
    """The figures for "any other" case. In "9 lots, or 4 lots for a Mini Contract" the first is one."""
    named = [figure for figure, limb in zip(figures, limbs, strict=True) if _has("OTHERWISE", *limb[0], *limb[1])]
    if named or len(figures) != 2 or figures[0].unit != figures[1].unit or not _has("OR", *limbs[1][0][:1]):
        return named
    first, second = ({fact for term in (*limb[0], *limb[1]) for fact in term.tests} - WHO for limb in limbs)
    return figures[:1] if second and not first else []


def _has(type: str, *terms: Term) -> bool:
    return any(term.type == type for term in terms)
