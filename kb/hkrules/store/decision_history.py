"""Which earlier decisions are about which of today's findings, and whether they still hold."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from hkrules.store.decisions import BUNDLED, Decision
from hkrules.store.grounds import plain
from hkrules.store.tracked_findings import State, TrackedFinding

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
_TELLING = 30
"""Fewer characters than this may stand in many clauses."""


def _words(seen: Seen) -> tuple[str, str]:
    return plain(seen.en), plain(seen.zh)


def _changed(decision: Decision, finding: TrackedFinding) -> tuple[bool, bool]:
    """Whether the English and the Chinese differ from what was decided on.

    A file with the same bytes has not changed, though a later release may read it otherwise.
    """
    if finding.bundled and BUNDLED in decision.grounds:
        return False, False
    now = finding.grounds
    if not (decision.grounds and any(now)):
        return decision.en_digest != finding.en_digest, decision.zh_digest != finding.zh_digest
    changes = (
        (
            then.en_scope != now.en_scope and not then.en_file == now.en_file != "",
            then.zh_scope != now.zh_scope and not then.zh_file == now.zh_file != "",
        )
        for then in decision.grounds
    )
    return min(changes, key=sum)


def _scopes(decision: Decision, finding: TrackedFinding) -> list[bool]:
    """For each language that the finding rests on, whether its provision reads just as it did."""
    if decision.grounds and any(finding.grounds):
        now = finding.grounds[:2]
        return max(([a == b for a, b in zip(then, now, strict=False) if a or b] for then in decision.grounds), key=sum)
    digests = (decision.en_digest, finding.en_digest), (decision.zh_digest, finding.zh_digest)
    return [a == b for a, b in digests if a or b]


def _same_point(decision: Decision, finding: TrackedFinding) -> bool:
    """Whether both are about the same words. A later release may mark more or fewer of them, or name another kind."""
    then, now = _words(decision), _words(finding)
    if then == now:
        return decision.kind == finding.kind or any(now)
    shared = [(a, b) for a, b in zip(then, now, strict=True) if a and b]
    return decision.kind == finding.kind and bool(shared) and all(a in b or b in a for a, b in shared)


def _holds(decision: Decision, finding: TrackedFinding) -> bool:
    return not any(_changed(decision, finding)) and _same_point(decision, finding)


def _in_place(decision: Decision, finding: TrackedFinding) -> bool:
    """Whether it holds, and something other than the file's being the same shows that this is its clause."""
    placed = decision.label == finding.label or any(_scopes(decision, finding))
    # `lint` reports a term or a title once, wherever it first meets it.
    placed = placed or (finding.origin == "lint" and _words(decision) == _words(finding))
    return (placed or len(decision.en) + 3 * len(decision.zh) >= _TELLING) and _holds(decision, finding)


def _id(seen: Seen) -> str:
    return seen.finding if isinstance(seen, Decision) else seen.id


def _languages(seen: Seen) -> Hashable:
    return (bool(seen.en_digest), bool(seen.zh_digest)) if seen.origin == "lint" else ()


class _Way(NamedTuple):
    """A way to know a finding again: it has the same `key` as a decision, and they pass the `test`."""

    key: Callable[[Seen], Hashable]
    test: Callable[[Decision, TrackedFinding], bool] = lambda decision, finding: True


def _worded(seen: Seen) -> Hashable:
    return seen.document, seen.kind, _words(seen)


def _labelled(seen: Seen) -> Hashable:
    return seen.document, seen.label, seen.kind, _languages(seen)


_WAYS = (
    _Way(_id, _holds),  # untouched
    _Way(_labelled, lambda d, f: _words(d) == _words(f) and _holds(d, f)),  # in another script
    _Way(_worded, lambda d, f: all(_scopes(d, f))),  # renumbered
    _Way(_id),  # amended
    _Way(_worded, lambda d, f: any(_scopes(d, f))),  # renumbered, and amended in one language
    _Way(_labelled, _holds),  # marked at more words or fewer
    _Way(lambda seen: (seen.document, seen.kind, _languages(seen)), _in_place),  # and labelled otherwise
    _Way(lambda seen: (seen.document, _words(seen)), _in_place),  # named as another kind
    _Way(_worded, lambda d, f: len(d.en) + 3 * len(d.zh) >= _TELLING),  # renumbered and amended
    _Way(_labelled, lambda d, f: any(_changed(d, f))),  # amended at the very words
)
"""Surest first."""
_UNDER_ANOTHER_NAME = _Way(lambda seen: (seen.label, seen.kind, _words(seen)), lambda d, f: all(_scopes(d, f)))


def apply_decisions(findings: list[TrackedFinding], decisions: Iterable[Decision], renamed: bool = False) -> None:
    """Set each finding's history and state. Give it all of a document's findings, or one may take another's history.

    Call `set_grounds` first. With `renamed`, the documents are files that may have been built under other names.
    """
    threads: defaultdict[int, list[Decision]] = defaultdict(list)
    for decision in decisions:
        threads[decision.thread].append(decision)
    for finding in findings:
        finding.history, finding.state, finding.reason, finding.reason_zh = [], "open", "", ""
    waiting = findings
    for key, test in (*_WAYS, *([_UNDER_ANOTHER_NAME] if renamed else [])):
        candidates = defaultdict(list)
        for number, thread in threads.items():
            for decision in thread:
                if key is _id or decision.origin != "reviewer":  # a reviewer's finding keeps its id
                    candidates[decision.origin, key(decision)].append((number, decision))
        for finding in waiting if candidates else ():
            alike = candidates.get((finding.origin, key(finding)), ())
            if (found := next((n for n, d in alike if n in threads and test(d, finding)), None)) is not None:
                finding.history = threads.pop(found)
        waiting = [finding for finding in waiting if not finding.history]
    for finding in findings:
        _settle(finding)


def _settle(finding: TrackedFinding) -> None:
    """The last decision that was made on these very words holds. One made on others is reported as lapsed."""
    verdicts = [decision for decision in finding.history if decision.action in _STATES]
    standing = [decision for decision in verdicts if _holds(decision, finding)]
    if standing or (verdicts and verdicts[-1].action == "reopen"):
        finding.state = _STATES[(standing or verdicts)[-1].action]
    elif verdicts:
        _lapse(finding, verdicts[-1], _STATES[verdicts[-1].action], _VERDICTS_ZH[verdicts[-1].action])
    elif finding.added and any(_changed(finding.added, finding)):
        _lapse(finding, finding.added, "added", "加入")


def _lapse(finding: TrackedFinding, decision: Decision, done: str, done_zh: str) -> None:
    en, zh = _CHANGES[_changed(decision, finding)]
    day = decision.decided_at[:10]
    finding.state = "reopened"
    finding.reason = f"{decision.who} {done} it on {day}, but {en}."
    finding.reason_zh = f"{decision.who} 曾於 {day} {done_zh}此項，但{zh}。"
