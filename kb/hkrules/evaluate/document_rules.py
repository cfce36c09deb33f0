"""One document's rules, indexed for evaluation, and the unread sentences that bear on them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from typing import Any

from hkrules.evaluate.provision import Index, Provision, boundaries, stretches
from hkrules.messages.bilingual import Text
from hkrules.model.rules import NOTE, Band, Rule, Test
from hkrules.model.text import Clause, Document

_RESTATEMENT = Text("This rests on a restatement, not the official text.", "本答案依據重述本，並非官方文本。")
_PART_UNREAD = Text("Part of {} could not be read: {}.", "未能讀取 {} 的部分內容：{}。")


class Book:
    """`subjects` are those that some topic on this document reads. A rule on any other is quoted with every answer."""

    def __init__(self, document: Document, subjects: frozenset[str]) -> None:
        self.document = document
        self.rules: dict[str, list[Provision]] = defaultdict(list)
        self.kept: dict[Hashable, Any] = {}
        """What a topic has worked out from the text alone."""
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
            # Unknown words may widen a rule as well as narrow it, so they are quoted with its neighbours' answers too.
            for span in dict.fromkeys(rule.span for rule in clause.rules if rule.unread and not rule.cell):
                partly = Rule(NOTE, span, detail=(("kind", "partly"), ("about", "")))
                self._notes.append(Provision(document, clause, partly))
        self.rules = dict(self.rules)
        self.indexes = {subject: Index(self.rules.get(subject, [])) for subject in subjects}
        lost = [repair for repair in document.source.repairs if repair.kind == "unread-page"]
        self.notices = [_PART_UNREAD(document.source.name, repair.message) for repair in lost]
        """Warnings for every answer from this text."""
        self.notices += [_RESTATEMENT] * document.restatement
        self.named: dict[str, list[Any]] = {
            fact: list(dict.fromkeys(v for test in tests if not isinstance(test.accepts, Band) for v in test.accepts))
            for fact, tests in self._tests.items()
        }
        """For each fact, the values that the text names."""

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
        start = note.rule.span[0]
        within = any(p.clause is note.clause and p.rule.span[0] <= start < p.rule.span[1] for p in used)
        if note.detail["kind"] == "otherwise":
            return within
        if note.detail["kind"] == "partly":
            return not within and _is_beside(note, used)
        tags = set(note.detail["about"].split())
        if _is_beside(note, used) or any(f"@{p.family}" in tags or f"@{p.clause.label}" in tags for p in used):
            return True
        if used and self._is_stranger(note):
            return True
        same_part = not used or any(self._part(note.clause) is self._part(p.clause) for p in used)
        return same_part and (bool(tags & about) or ("all" in tags and bool(used)))

    def _is_stranger(self, note: Provision) -> bool:
        """A rule of which nothing is understood, in a schedule with no headings to show that it is a matter apart."""
        lineage = self.document.lineage(note.clause)
        rule = next((clause for clause in reversed(lineage) if clause.kind == "clause"), None)
        if rule is None or any(clause.titled or clause.kind == "part" for clause in lineage):
            return False
        kinds = {dict(found.detail).get("kind") for clause in self.document.subtree(rule) for found in clause.rules}
        return kinds <= {"text", "figures"} and not note.detail["about"]

    def _part(self, clause: Clause) -> Clause | None:
        return next((holder for holder in self.document.lineage(clause) if holder.kind == "part"), None)


def _is_beside(note: Provision, used: tuple[Provision, ...]) -> bool:
    return any(f"{note.family}.".startswith(f"{provision.family}.") for provision in used)
