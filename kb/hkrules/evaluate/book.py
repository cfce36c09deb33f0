"""One document's rules, indexed for evaluation, and the unread sentences that bear on them."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import Any

from hkrules.evaluate.wording import Text
from hkrules.model.rules import NOTE, Band, Rule, Test
from hkrules.model.text import Clause, Document

_DISCRETION = Text("Discretion under {}: “{}”", "{} 訂明的酌情權：「{}」")
_CAVEATS = {
    "discretion": _DISCRETION,
    "otherwise": _DISCRETION,
    "text": Text("{} also says this, which is not part of the sum: “{}”", "{} 另有以下規定，未計入本答案：「{}」"),
    "figures": Text("{} also has this, which was not read as a rule: “{}”", "{} 另有以下條文，未能解讀為規則：「{}」"),
}


class Provision:
    """A rule in its place."""

    __slots__ = ("citation", "clause", "detail", "family", "quoted", "rule", "tests", "words")

    def __init__(self, document: Document, clause: Clause, rule: Rule) -> None:
        self.rule, self.clause, self.citation = rule, clause, document.cite(clause)
        self.detail = dict(rule.detail)
        self.words = clause.words(rule.span).replace("\t", " | ").replace("\n", " / ")
        self.family = clause.label.partition("(")[0]
        self.tests = [(test.fact, _checker(test)) for test in rule.when]
        caveat = _CAVEATS[self.detail["kind"] if rule.subject == NOTE else "figures"](self.citation, self.words)
        self.quoted = Text(caveat.render("en"), caveat.render("zh"))

    def ruled_out(self, facts: dict[str, Any]) -> bool:
        for fact, holds in self.tests:  # noqa: SIM110 (the hot path; a generator costs twice as much)
            if fact in facts and not holds(facts[fact]):
                return True
        return False

    def test_of(self, fact: str) -> Test | None:
        return next((test for test in self.rule.when if test.fact == fact), None)


def _checker(test: Test) -> Any:
    return test.accepts.holds if isinstance(test.accepts, Band) else test.accepts.__contains__


class Book:
    """`subjects` are those that some topic on this document reads. A rule on any other is quoted with every answer."""

    def __init__(self, document: Document, subjects: frozenset[str]) -> None:
        self.document = document
        self.rules: dict[str, list[Provision]] = defaultdict(list)
        self._notes: list[Provision] = []
        self._tests: dict[str, list[Test]] = defaultdict(list)
        self._caveats: dict[tuple[frozenset[str], tuple[Provision, ...]], list[Provision]] = {}
        for clause in document.clauses:
            for rule in clause.rules:
                provision = Provision(document, clause, rule)
                used = rule.subject in subjects or rule.subject == "letter"
                (self.rules[rule.subject] if used else self._notes).append(provision)
                for test in rule.when:
                    self._tests[test.fact].append(test)
        self.rules = dict(self.rules)
        self.named: dict[str, list[Any]] = {
            fact: list(dict.fromkeys(v for test in tests if not isinstance(test.accepts, Band) for v in test.accepts))
            for fact, tests in self._tests.items()
        }
        """For each fact, the values that the text names."""

    def samples(self, fact: str, whole: bool) -> list[Decimal]:
        """A number from each stretch that the text treats differently."""
        tests = self._tests.get(fact, [])
        ends = {end for test in tests if isinstance(test.accepts, Band) for end in test.accepts[:2] if end is not None}
        points = sorted({Decimal(0), *ends, *self.named.get(fact, [])})
        between = [(low + high) // 2 if whole else (low + high) / 2 for low, high in pairwise(points)]
        found: dict[tuple[bool, ...], Decimal] = {}
        for point in (*points[1:], *between, points[-1] + 1, points[0]):
            found.setdefault(tuple(test.holds(point) for test in tests), point)
        return list(found.values())

    def doubts(self, about: Iterable[str], facts: dict[str, Any]) -> list[Provision]:
        """Unread sentences on a subject that may apply. While there is one, a rule's absence proves nothing."""
        return [
            note
            for note in self._notes
            if note.detail.get("kind") in ("text", "figures")
            and not set(about).isdisjoint(note.detail["about"].split())
            and not note.ruled_out(facts)
        ]

    def caveats(self, about: frozenset[str], used: tuple[Provision, ...]) -> list[Provision]:
        """The unread sentences to quote with an answer: in its clauses, on its subject, or cutting across all rules."""
        if (found := self._caveats.get((about, used))) is None:
            found = [note for note in self._notes if self._bears_on(note, about, used)]
            unusual = [note for note in found if "unusual" in note.detail.get("about", "").split()]
            found = [note for note in found if note not in unusual[1:]]
            found.sort(key=lambda note: (note.detail.get("kind") == "discretion", not _is_beside(note, used)))
            self._caveats[about, used] = found
        return found

    def _bears_on(self, note: Provision, about: frozenset[str], used: tuple[Provision, ...]) -> bool:
        if note.rule.subject != NOTE:
            return True
        if note.detail["kind"] == "otherwise":
            start = note.rule.span[0]
            return any(p.clause is note.clause and p.rule.span[0] <= start < p.rule.span[1] for p in used)
        tags = set(note.detail["about"].split())
        if _is_beside(note, used) or any(f"@{p.family}" in tags or f"@{p.clause.label}" in tags for p in used):
            return True
        same_part = not used or any(self._part(note.clause) is self._part(p.clause) for p in used)
        return same_part and (bool(tags & about) or ("all" in tags and bool(used)))

    def _part(self, clause: Clause) -> Clause | None:
        return next((holder for holder in self.document.lineage(clause) if holder.kind == "part"), None)


def _is_beside(note: Provision, used: tuple[Provision, ...]) -> bool:
    return any(f"{note.family}.".startswith(f"{provision.family}.") for provision in used)
