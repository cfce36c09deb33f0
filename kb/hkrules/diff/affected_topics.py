"""The topics whose answers an amendment can move."""

from collections import Counter
from collections.abc import Hashable, Iterator

from hkrules.diff.changes import ClauseChange, DocumentDiff, TopicChange
from hkrules.diff.word_changes import wording
from hkrules.evaluate import TOPICS
from hkrules.evaluate.topic import Topic
from hkrules.model import LANGS
from hkrules.model.rules import NOTE, Rule
from hkrules.model.text import Clause, Document

_KINDS = frozenset({"future", "option"})


def affected_topics(documents: list[DocumentDiff]) -> list[TopicChange]:
    found: dict[str, TopicChange] = {}
    for diff in documents:
        for topic, citation, unreadable in _causes(diff):
            titles = {lang: topic.title.render(lang) for lang in LANGS}
            change = found.setdefault(topic.name, TopicChange(topic.name, titles))
            for citations in (change.citations, *([change.unreadable] if unreadable else [])):
                if citation not in citations:
                    citations.append(citation)
    return [found[name] for name in TOPICS if name in found]


def _causes(diff: DocumentDiff) -> Iterator[tuple[Topic, str, bool]]:
    if diff.status == "same":
        return
    ids = {document.id for document in (diff.old, diff.new) if document}
    topics = [topic for topic in TOPICS.values() if ids.intersection(topic.document_ids)]
    successors = {change.old.position: change.new for change in diff.changes if change.old and change.new}
    for clause, rule in _only_in(diff.old, diff.new):
        now = successors.get(clause.position)
        lost = now is not None and _stopped_being_read(rule.subject, clause, now)
        yield from ((topic, diff.document.cite(now or clause), lost) for topic in topics if _reads(topic, rule))
    for clause, rule in _only_in(diff.new, diff.old):
        yield from ((topic, diff.document.cite(clause), False) for topic in topics if _reads(topic, rule))
    for change in diff.changes:
        if name := _general_topic(change):
            yield TOPICS[name], diff.document.cite(change.clause), False


def _only_in(one: Document | None, other: Document | None) -> Iterator[tuple[Clause, Rule]]:
    """The rules that the other version lacks, wherever they stand: renumbering or rewording changes no answer."""
    others = Counter(_sense(clause, rule) for clause in (other.clauses if other else ()) for rule in clause.rules)
    rules = [(clause, rule) for clause in (one.clauses if one else ()) for rule in clause.rules]
    texts = {wording(clause.text) for clause in other.clauses if clause.rules} if other else set()
    # Of two clauses with the same rule, it is the amended one that has lost it.
    for clause, rule in sorted(rules, key=lambda found: wording(found[0].text) not in texts):
        others[_sense(clause, rule)] -= 1
        if others[_sense(clause, rule)] < 0:
            yield clause, rule


def _sense(clause: Clause, rule: Rule) -> Hashable:
    if rule.subject == NOTE:
        return wording(clause.words(rule.span))
    when = frozenset(rule.when)
    return rule.subject, rule.comparator, rule.formula, rule.unit, when, frozenset(rule.detail), rule.unread


def _reads(topic: Topic, rule: Rule) -> bool:
    """Whether the topic runs the rule, or would quote it as a sentence on its subject that it could not run."""
    kinds = _KINDS.intersection(topic.name.split("-"))
    if kinds and any(test.fact == "kind" and not any(map(test.holds, kinds)) for test in rule.when):
        return False
    if rule.subject != NOTE:
        return rule.subject in topic.reads
    return _is_unread(rule) and not topic.about.isdisjoint(dict(rule.detail).get("about", "").split())


def _stopped_being_read(subject: str, old: Clause, new: Clause) -> bool:
    """Fewer rules on the subject can be run, and not merely because a row or a sentence was deleted."""
    before, after = (sum(r.subject == subject and not _is_unread(r) for r in c.rules) for c in (old, new))
    unread_before, unread_after = (sum(map(_is_unread, clause.rules)) for clause in (old, new))
    return subject != NOTE and after < before and (not new.rules or unread_after > unread_before)


def _is_unread(rule: Rule) -> bool:
    if rule.subject == NOTE:
        return dict(rule.detail).get("kind") in ("text", "figures")
    return bool(rule.unread) or (rule.cell is not None and rule.formula is None)


def _general_topic(change: ClauseChange) -> str:
    """`table` and `threshold` work on any document."""
    if change.clause.table:
        return "table" if change.status != "same" else ""
    limits = (q for threshold in change.thresholds for q in (threshold.old, threshold.new) if q and q.comparator)
    return "threshold" if any(limits) else ""
