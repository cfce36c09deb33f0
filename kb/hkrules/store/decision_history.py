"""Which earlier decisions are about which of today's findings, and whether they still hold."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

from hkrules.store.decisions import Decision
from hkrules.store.tracked_findings import State, TrackedFinding, bare

Seen = TrackedFinding | Decision
"""A finding as it is now, or as it was when something was decided."""

_STATES: dict[str, State] = {"accept": "accepted", "dismiss": "dismissed", "reopen": "reopened"}
_CHANGES = {
    (True, True): ("both texts of the clause have changed", "該條文的中英文本均已更改"),
    (True, False): ("the English text of the clause has changed", "該條文的英文文本已更改"),
    (False, True): ("the Chinese text of the clause has changed", "該條文的中文文本已更改"),
    (False, False): ("the finding now points at other words", "此發現所指的字眼已不同"),
}
_VERDICTS_ZH = {"accept": "接納", "dismiss": "駁回"}


def _words(seen: Seen) -> Hashable:
    return seen.origin, seen.kind, bare(seen.en), bare(seen.zh)


def _substance(seen: Seen) -> Hashable:
    """All that a decision rests on. The label is no part of it, so renumbering undoes nothing."""
    return _words(seen), seen.en_digest, seen.zh_digest


def _id(seen: Seen) -> str:
    return seen.finding if isinstance(seen, Decision) else seen.id


def _languages(seen: Seen) -> Hashable:
    return (bool(seen.en_digest), bool(seen.zh_digest)) if seen.origin == "lint" else ()


_LIKENESSES: tuple[Callable[[Seen], Hashable], ...] = (
    lambda seen: (_id(seen), _substance(seen)),
    lambda seen: (seen.document, _substance(seen)),
    _id,
    lambda seen: (seen.document, _words(seen), seen.en_digest) if seen.en_digest else None,
    lambda seen: (seen.document, _words(seen), seen.zh_digest) if seen.zh_digest else None,
    lambda seen: (seen.document, seen.label, seen.origin, seen.kind, _languages(seen)),
)
"""The ways to know a finding again, surest first: untouched, renumbered, amended, both, or marked at other words."""


def _under_another_name(seen: Seen) -> Hashable:
    return seen.label, _substance(seen)


def apply_decisions(findings: list[TrackedFinding], decisions: Iterable[Decision], renamed: bool = False) -> None:
    """Set each finding's history and state. Give it all of a document's findings, or one may take another's history.

    With `renamed`, the documents are files that may have been built under other names.
    """
    threads: defaultdict[int, list[Decision]] = defaultdict(list)
    for decision in decisions:
        threads[decision.thread].append(decision)
    for finding in findings:
        finding.history, finding.state, finding.reason, finding.reason_zh = [], "open", "", ""
    decided = {(decision.origin, decision.kind) for thread in threads.values() for decision in thread}
    waiting = [finding for finding in findings if (finding.origin, finding.kind) in decided]
    for likeness in (*_LIKENESSES, *([_under_another_name] if renamed else [])):
        candidates = defaultdict(list)
        for number, thread in threads.items():
            for key in {likeness(decision) for decision in thread} - {None}:
                candidates[key].append(number)
        for finding in waiting if candidates else ():
            if free := [number for number in candidates.get(likeness(finding), ()) if number in threads]:
                finding.history = threads.pop(free[0])
                _settle(finding)
        waiting = [finding for finding in waiting if not finding.history]


def _settle(finding: TrackedFinding) -> None:
    """The last decision that was made on these very words holds. One made on others is reported as lapsed."""
    verdicts = [decision for decision in finding.history if decision.action in _STATES]
    if not verdicts:
        return
    standing = [decision for decision in verdicts if _substance(decision) == _substance(finding)]
    last = (standing or verdicts)[-1]
    if standing or last.action == "reopen":
        finding.state = _STATES[last.action]
        return
    en, zh = _CHANGES[last.en_digest != finding.en_digest, last.zh_digest != finding.zh_digest]
    day = last.decided_at[:10]
    finding.state = "reopened"
    finding.reason = f"{last.who} {_STATES[last.action]} it on {day}, but {en}."
    finding.reason_zh = f"{last.who} 曾於 {day} {_VERDICTS_ZH[last.action]}此項，但{zh}。"
