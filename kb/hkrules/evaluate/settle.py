"""Works a topic on one language's text, trying each value of a missing fact to see whether it can still matter."""

from typing import Any, NamedTuple

from hkrules.evaluate.arithmetic import Unknown
from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Fork, Lifted, Result, Silent, Working
from hkrules.model.answer import Status
from hkrules.model.qualification import DAY

_NONE: frozenset[str] = frozenset()


class Outcome(NamedTuple):
    """One way through a topic, and the values that were tried to get there."""

    result: Result
    working: Working
    tried: Facts
    look: tuple[Provision | str, ...] = ()

    @property
    def verdict(self) -> tuple[str, Any, str]:
        return self.result.status, self.result.value, self.result.gist


class Reading:
    """What one language's text makes of a question. When nothing is `missing`, all of its outcomes agree."""

    __slots__ = ("_facts", "_first", "_topic", "book", "missing", "outcomes", "twin", "twin_used")

    def __init__(self, topic: Topic, book: Book, twin: Book | None, facts: Facts, first: bool = True) -> None:
        if topic.reads and (book.is_dated or (twin and twin.is_dated)):
            facts = facts | {DAY: book.day_of(facts.get(topic.dated_by))}
        self._first = first
        self._topic, self.book, self.twin, self._facts = topic, book, twin, facts
        self.missing: set[str] = set()
        self.twin_used: tuple[Provision, ...] | None = None
        """The other language's rules, when they were seen to be the same, so that it need not be worked again."""
        self.outcomes = self._explore({}, _NONE)

    def _explore(self, tried: Facts, vague: frozenset[str]) -> list[Outcome]:
        facts = self._facts | tried if tried else self._facts
        working = Working(self._topic.inputs, self.book, self.twin, facts, vague, self._first)
        try:
            result = self._topic.work(working)
        except Silent as silent:
            status: Status = "exempt" if isinstance(silent, Lifted) else "not-covered"
            return [Outcome(Result(None, silent.why, status=status), working, tried, silent.look)]
        except Fork as fork:
            inner = vague if fork.exact else vague | {fork.fact}
            ways = [self._explore(tried | {fork.fact: option}, inner) for option in fork.options]
            if fork.fact not in self.missing and any(_differ(ways[0], other, fork.fact) for other in ways[1:]):
                self.missing.add(fork.fact)
            return [outcome for way in ways for outcome in way]
        if type(result.value) is Unknown:
            self.missing |= result.value.names
        elif working.mirror is not None and not tried:
            self.twin_used = tuple(map(working.mirror.__getitem__, working.used))
        return [Outcome(result, working, tried)]


def _differ(ones: list[Outcome], others: list[Outcome], fact: str) -> bool:
    """Whether changing only this fact can change the answer."""
    return any(
        one.verdict != other.verdict
        and all(name == fact or other.tried.get(name, value) == value for name, value in one.tried.items())
        for one in ones
        for other in others
    )
