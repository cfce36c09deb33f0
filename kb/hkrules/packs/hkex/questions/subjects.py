"""Questions with nothing to test ("how fast must we answer?"), answered by the clause in which that rule was read."""

from collections.abc import Iterator
from typing import NamedTuple

from hkrules.ask.calculation import Asking
from hkrules.ask.facts import Facts
from hkrules.ask.question import Question
from hkrules.ask.quoting import Passage
from hkrules.messages.bilingual import Text
from hkrules.model.rules import Band, Rule
from hkrules.packs.hkex.questions.markets import DOCUMENTS, OURS, Market, other_specifications


class Subject(NamedTuple):
    """`rules` are the subjects of the stored rules that answer; those with `testing` must test that fact."""

    name: Text
    rules: tuple[str, ...]
    testing: str = ""
    whole: bool = True
    """Where no such rule was read, the text does not say."""


_RESPONSE = Subject(Text("the time allowed for a response", "回應時限"), ("response",))
_HOLD = Subject(Text("how long a quote must stand", "報價須保留多久"), ("hold",))
_RATE = Subject(Text("the share of requests or of trading hours", "回應比率或報價時間比率"), ("rate", "revocation"))
_OPENING = Subject(
    Text("when the obligations begin", "莊家責任的開始時間"), ("start", "exemption"), "minutes_after_open"
)
_LAST_DAY = Subject(Text("the last day of a contract", "合約的最後一日"), ("exemption",), "last_day", whole=False)
_SURRENDER = Subject(Text("surrendering a permit", "交回執照"), ("surrender",))
_RENEWAL = Subject(Text("renewing a permit", "執照續期"), ("renewal",))
_TERM = Subject(Text("the term of a permit", "執照的有效期"), ("term",))
_MONTHS = Subject(Text("the contract months", "合約月份"), ("months",))
_NO_BID = Subject(Text("quoting without a bid", "不落買盤的報價"), ("offer-alone", "no-bid"))


def subject_asked(question: Question, facts: Facts) -> Subject | None:
    if question.asks("NEIGHBOUR", "ASKS_MONEY"):
        return None
    opening = question.says("FIRST_MINUTES") or (question.says("START") and question.says("MAKING", "OBLIGED"))
    tests = (
        (_SURRENDER, facts.one("action") == "surrender" and question.says("PERMIT", "MAKING")),
        (_RENEWAL, bool(question.mentioning("RENEW", "NOT_RENEW")) and question.says("PERMIT", "MAKING")),
        (_RESPONSE, question.says("RESPONSE_TIME") and question.says("QUOTING")),
        (_HOLD, question.says("HOLD_TIME") and question.says("QUOTING") and not question.says("PERMIT")),
        (
            _RATE,
            question.says("RATE") and "mode" in facts and question.says("QUOTING") and not question.says("WEIGHING"),
        ),
        (_TERM, question.says("TERM") and question.says("MAKING") and not question.says("FAILING")),
        (_OPENING, opening and question.says("QUOTING", "OBLIGED") and not question.says("PERMIT")),
        (_LAST_DAY, facts.one("last_day") == "yes" and question.says("OBLIGED") and question.says("QUOTING")),
        (_MONTHS, question.asks("LISTED_MONTHS") and bool(facts.one("index")) and not question.says("MAKING")),
        (_NO_BID, (facts.any_of("no_bid", "far_otm") or question.says("WITHOUT_BID")) and question.says("QUOTING")),
    )
    return next((subject for subject, asked in tests if asked), None)


def clauses_on(asking: Asking, subject: Subject, facts: Facts, market: Market) -> list[Passage]:
    """The clauses that hold such a rule for that market, less those that the question's facts rule out."""
    ids = DOCUMENTS.get(market, OURS)
    if subject is _MONTHS:
        if facts.one("kind") == "future" or facts.one("mini") == "yes":
            return []
        ids = ids - other_specifications(facts.one("index") or "")
    found: dict[str, Passage] = {}
    entries = sorted(
        asking.kb.documents(), key=lambda entry: (entry.id not in DOCUMENTS["stock"], entry.lang != asking.lang)
    )
    for entry in entries:
        if (
            entry.id in ids
            and asking.source in (None, entry.lang)
            and (document := asking.kb.document(entry.id, entry.lang))
        ):
            for clause in document.clauses:
                if any(rule.subject in subject.rules and _fits(rule, subject, facts) for rule in clause.rules):
                    citation = document.cite(clause)
                    found.setdefault(citation, Passage(entry, citation, clause.position, clause.text))
    return list(found.values())


def _fits(rule: Rule, subject: Subject, facts: Facts) -> bool:
    if rule.subject == "exemption" and not any(test.fact == subject.testing for test in rule.when):
        return False
    return all(_possible(rule, facts))


def _possible(rule: Rule, facts: Facts) -> Iterator[bool]:
    for test in rule.when:
        if test.fact in ("kind", "mode") and test.fact in facts and not isinstance(test.accepts, Band):
            yield any(value in test.accepts for value in facts.values[test.fact])


def is_in_the_letter(subject: Subject, facts: Facts) -> bool:
    """These are set for a Primary Market Maker by its appointment letter."""
    return facts.one("maker") == "primary" and subject in (_RESPONSE, _HOLD, _RATE)
