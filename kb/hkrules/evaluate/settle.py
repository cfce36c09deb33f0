"""Works a topic on one language's text, trying each value of a missing fact to see whether it can still matter."""

from typing import Any, NamedTuple

from hkrules.evaluate.arithmetic import Unknown
from hkrules.evaluate.book import Book
from hkrules.evaluate.topic import Facts, Topic
from hkrules.evaluate.working import Fork, Result, Silent, Working


class Outcome(NamedTuple):
    """One way through a topic, and the values that were tried to get there."""

    result: Result
    working: Working
    tried: Facts
    look: tuple[Any, ...] = ()

    @property
    def verdict(self) -> tuple[str, Any]:
        return self.result.status, self.result.value


class Reading(NamedTuple):
    """What one language's text makes of a question. When nothing is `missing`, all of its outcomes agree."""

    outcomes: list[Outcome]
    missing: set[str]


def settle(topic: Topic, book: Book, twin: Book | None, facts: Facts) -> Reading:
    missing: set[str] = set()

    def explore(tried: Facts, vague: frozenset[str]) -> list[Outcome]:
        working = Working(topic, book, twin, facts | tried if tried else facts, vague)
        try:
            result = topic.work(working)
        except Silent as silent:
            return [Outcome(Result(None, silent.why, status="not-covered"), working, tried, silent.look)]
        except Fork as fork:
            inner = vague if fork.exact else vague | {fork.fact}
            ways = [explore(tried | {fork.fact: option}, inner) for option in fork.options]
            if fork.fact not in missing and any(_differ(ways[0], other, fork.fact) for other in ways[1:]):
                missing.add(fork.fact)
            return [outcome for way in ways for outcome in way]
        if isinstance(result.value, Unknown):
            missing.update(result.value.names)
        return [Outcome(result, working, tried)]

    return Reading(explore({}, frozenset()), missing)


def _differ(ones: list[Outcome], others: list[Outcome], fact: str) -> bool:
    """Whether changing only this fact can change the answer."""
    return any(
        one.verdict != other.verdict
        and all(name == fact or other.tried.get(name, value) == value for name, value in one.tried.items())
        for one in ones
        for other in others
    )
