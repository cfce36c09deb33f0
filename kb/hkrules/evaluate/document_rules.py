"""One document's rules, indexed for evaluation, with the amendments and notes that bear on them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from hkrules.evaluate.amendments import added, amending, as_amended
from hkrules.evaluate.provision import Index, Provision, boundaries, stretches
from hkrules.messages.bilingual import Text
from hkrules.model.qualification import DAY, Period, Qualification, day_number
from hkrules.model.rules import NOTE, Band, Rule, Test
from hkrules.model.text import Clause, Document

_RESTATEMENT = Text(
    "This rests on a restatement, not the official text.", "本答案依據重述本，並非官方文本。", kind="source"
)
_PART_UNREAD = Text("Part of {} could not be read: {}.", "未能讀取 {} 的部分內容：{}。", kind="source")


class Link(NamedTuple):
    """A qualification of a pack's rules, those rules, and what it puts in their place."""

    qualification: Qualification
    rules: list[Provision]
    amendments: list[Provision]


class Book:
    """`subjects` are those that some topic on this document reads. `day` is the day for which it is opened."""

    def __init__(self, document: Document, subjects: frozenset[str], day: Decimal) -> None:
        self.day = day
        self.document, self.ended = as_amended(document, day)
        self.rules: dict[str, list[Provision]] = defaultdict(list)
        """As the text states them. `indexes` has their amendments too."""
        self.kept: dict[Hashable, Any] = {}
        """What a topic has worked out from the text alone."""
        self._notes: list[Provision] = []
        self._caveats: dict[tuple[frozenset[str], tuple[Provision, ...]], list[Provision]] = {}
        by_clause: dict[int | None, list[Provision]] = defaultdict(list)
        for clause in document.clauses:
            for rule in clause.rules:
                by_clause[clause.position].append(provision := Provision(document, clause, rule))
                used = rule.subject in subjects or rule.subject == "letter"
                (self.rules[rule.subject] if used else self._notes).append(provision)
            # Unknown words may widen a rule as well as narrow it, so they are quoted with its neighbours' answers too.
            for span in dict.fromkeys(rule.span for rule in clause.rules if rule.unread and not rule.cell):
                partly = Rule(NOTE, span, detail=(("kind", "partly"), ("about", "")))
                self._notes.append(Provision(document, clause, partly))
        self.rules = dict(self.rules)
        self.links = [
            _link(document, link, by_clause[link.position]) for link in document.qualifications if link.subjects
        ]
        amendments = [provision for link in self.links for provision in link.amendments]
        self.indexes = {
            subject: Index([*self.rules.get(subject, ()), *(p for p in amendments if p.rule.subject == subject)])
            for subject in subjects
        }
        self.stated = [rule for clause in document.clauses for rule in clause.rules]
        """Every rule whose tests can change an answer or its caveats."""
        self.stated += [Rule(NOTE, p.rule.span, when=p.rule.when) if p.voids else p.rule for p in amendments]
        self.stated += [
            Rule(NOTE, (0, 0), when=tests) for link in self.links for tests in _tests_of(link.qualification)
        ]
        self._tests: dict[str, list[Test]] = defaultdict(list)
        for test in (test for rule in self.stated for test in rule.when):
            self._tests[test.fact].append(test)
        by_source = [(link.qualification.by, bool(link.amendments)) for link in self.links]
        applied = {by for by, amends in by_source if amends}
        self._quoted = {
            (by.position, by.span[0]) for by, _ in by_source if by.document == document.id and by not in applied
        }
        """Where the document's own sentences start that bear on a rule, and were not read."""
        self.is_dated = DAY in self._tests
        lost = [repair for repair in document.source.repairs if repair.kind == "unread-page"]
        self.notices = [_PART_UNREAD(document.source.name, repair.message) for repair in lost]
        """Warnings for every answer from this text."""
        self.notices += [_RESTATEMENT] * document.restatement
        self.named: dict[str, list[Any]] = {
            fact: list(dict.fromkeys(v for test in tests if not isinstance(test.accepts, Band) for v in test.accepts))
            for fact, tests in self._tests.items()
        }
        """For each fact, the values that the text names."""

    def day_of(self, given: date | None) -> Decimal:
        """The day for dates of effect: that of the question, if it has one."""
        return day_number(given) if given else self.day

    def samples(self, fact: str, whole: bool) -> list[Decimal]:
        """A number from each stretch that the text treats differently."""
        tests = self._tests.get(fact, [])
        points = stretches(boundaries(tests) or [Decimal(1)])
        found: dict[tuple[bool, ...], Decimal] = {}
        for point in (*points[1::2], *points[::2]):
            if (point := point // 1 if whole else point) >= 0:
                found.setdefault(tuple(test.holds(point) for test in tests), point)
        return list(found.values())

    def doubts(self, about: Iterable[str], facts: dict[str, Any]) -> list[Provision]:
        """Unread sentences on a subject that may apply. While there is one, a rule's absence proves nothing.

        One counts if it is linked to a rule, or if the text has no rule left for it to be linked to.
        """
        return [
            note
            for note in self._notes
            if note.detail.get("kind") in ("text", "figures")
            and (note.clause.table or not self.rules or (note.clause.position, note.rule.span[0]) in self._quoted)
            and not set(about).isdisjoint(note.detail["about"].split())
            and not note.ruled_out(facts)
        ]

    def caveats(self, about: frozenset[str], used: tuple[Provision, ...]) -> list[Provision]:
        """The discretions over an answer, and what was left unread in its own rules and tables."""
        if (found := self._caveats.get((about, used))) is None:
            found = [note for note in self._notes if self._bears_on(note, about, used)]
            found.sort(key=lambda note: not _is_beside(note, used))
            self._caveats[about, used] = found
        return found

    def _bears_on(self, note: Provision, about: frozenset[str], used: tuple[Provision, ...]) -> bool:
        if note.rule.subject != NOTE or (note.detail["kind"] in ("text", "figures") and not note.clause.table):
            return False  # a link says which answers it bears on
        start = note.rule.span[0]
        within = any(p.clause is note.clause and p.rule.span[0] <= start < p.rule.span[1] for p in used)
        if note.detail["kind"] == "otherwise":
            return within
        if note.detail["kind"] == "partly":
            return not within and _is_beside(note, used)
        tags = set(note.detail["about"].split())
        if _is_beside(note, used) or any(f"@{p.family}" in tags or f"@{p.clause.label}" in tags for p in used):
            return True
        same_part = not used or any(self._part(note.clause) is self._part(p.clause) for p in used)
        return same_part and (bool(tags & about) or ("all" in tags and bool(used)))

    def _part(self, clause: Clause) -> Clause | None:
        return next((holder for holder in self.document.lineage(clause) if holder.kind == "part"), None)


def _link(document: Document, link: Qualification, held: list[Provision]) -> Link:
    edited = (
        p for edit in link.edits if edit.rule is not None for p in amending(document, link, held[edit.rule], edit)
    )
    return Link(link, [p for p in held if p.rule.subject in link.subjects], [*edited, *added(document, link)])


def _tests_of(link: Qualification) -> list[tuple[Test, ...]]:
    return [tests for tests in (link.when, Period(start=link.start).tests, Period(end=link.end).tests) if tests]


def _is_beside(note: Provision, used: tuple[Provision, ...]) -> bool:
    return any(f"{note.family}.".startswith(f"{provision.family}.") for provision in used)
