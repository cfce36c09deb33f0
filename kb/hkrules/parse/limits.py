"""What a quantity's surroundings add to it: a comparator that stands apart, a negation, and the thing limited."""

import re
from itertools import pairwise
from typing import NamedTuple

from hkrules.model import Lang, Span
from hkrules.model.meaning import Comparator, Quantity
from hkrules.parse.figures import scanner, wording
from hkrules.parse.sentences import trimmed
from hkrules.parse.units import DOLLAR, DOLLARS, PERIODS, is_money

COMPARATORS: dict[str, Comparator] = {
    **dict.fromkeys(("AT_LEAST", "OR_MORE", "FLOOR", "REACHING", "ELAPSED"), ">="),
    **dict.fromkeys(("AT_MOST", "OR_LESS", "CEILING", "WITHIN", "AS_LIMIT", "LOOKING_BACK"), "<="),
    "MORE_THAN": ">",
    "LESS_THAN": "<",
    "NOT_ELAPSED": "<",
    "EXACTLY": "=",
}
_OPPOSITE: dict[Comparator, Comparator] = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "="}
_MIRROR: dict[Comparator, Comparator] = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}
_TIME_ORDER = re.compile(r"later|earlier|sooner|[遲晚早]", re.IGNORECASE)
_LOOK_BACK = {"en": 200, "zh": 90}
_LONGEST_LIST_OPENING = 60
_NO_LIMIT_ON_A_LIST = frozenset({"above", "below", "under", "over", "within", "minimum", "a minimum", "至少", "最少"})
"""These end a lead-in without limiting its items: "as set out below:", "as a minimum:"."""
_SENTENCE_END = re.compile(r".*(?:[。；;\t\n]|\. (?=[A-Z]))", re.DOTALL)
_FLOOR = re.compile(r"min|最[低少短]|下限", re.IGNORECASE)
_HEADER_LIMIT = re.compile(
    r"\b(?:min|max)(?:imum)?\b(?! price fluc)"
    r"|最[低少高多大](?!價格波幅)|[上下]限",
    re.IGNORECASE,
)
_SHARED_NEGATION: dict[tuple[str | None, str | None], Comparator] = {(">=", ">"): "<=", ("<=", "<"): ">="}
_NEGATED = re.compile(r"no|不", re.IGNORECASE)
_NOR = re.compile(r",? n?or |[，、或]")
_ASIDE = re.compile(r" ?\([^()]*\)")
_SUBJECT_START = re.compile(
    r".*(?:[,:(，：]|\b(?:if|where|when|unless|(?:event|such) that|provided(?: that)?|and|but|whose)\b"
    r"|\b(?:shall|must|may|will)\b(?: not\b)?|不得|[應須如倘但且])",
    re.DOTALL | re.IGNORECASE,
)
_NO_SUBJECT = re.compile(r"(?:be (?:\w+ed|kept|held|made))?")
_LAST_MODAL = re.compile(r".*(?= (?:shall|must|may)\b)", re.DOTALL)
_ARTICLE = re.compile(r"(?:(?:an?|the|its|any|each|be|have|for|on|with)\s+)*", re.IGNORECASE)
_LONGEST_SUBJECT = {"en": 60, "zh": 30}


def clause_start(text: str, at: int, lang: Lang) -> int:
    """Where the sentence, or its part after a semicolon, begins; no further back than a limit can reach."""
    start = max(at - _LOOK_BACK[lang], 0)
    if start and lang == "en":
        start = text.find(" ", start, at) + 1 or start
    stop = _SENTENCE_END.match(text, start, at + 1)
    return min(stop.end(), at) if stop else start


class Above(NamedTuple):
    """What a lead-in gives the figures in its items."""

    denies: bool = False
    """It ends in a prohibition: "A member shall not:"."""
    comparator: Comparator | None = None
    """It ends in a limit: "The fee shall not exceed:"."""


def lead_in_limit(text: str, lang: Lang) -> Above:
    start = clause_start(text, len(text), lang)
    follows = wording(lang, "LIST_FOLLOWS")
    for phrase in scanner(lang, "comparator").scan(text, max(start, len(text) - _LONGEST_LIST_OPENING)):
        word = phrase.words[0]
        listing = text.endswith(("include ", "contain ", "including "), 0, word.start)
        if (
            follows.match(text, word.end)
            and not listing
            and word.type != "EXACTLY"
            and word.text.lower() not in _NO_LIMIT_ON_A_LIST
        ):
            comparator = COMPARATORS[word.type]
            return Above(
                comparator=denied(comparator, text, word.start, lang) if is_turnable(word.type) else comparator
            )
    return Above(
        denies=any(follows.match(text, denial.end()) for denial in wording(lang, "DENIAL").finditer(text, start))
    )


def denied(comparator: Comparator, text: str, at: int, lang: Lang, *, from_above: bool = False) -> Comparator:
    """The comparator that stands at `at`, turned round if a prohibition or a "not" governs it."""
    start = clause_start(text, at, lang)
    denials = [0] if from_above and not start else []
    denials += [denial.end() for denial in wording(lang, "DENIAL").finditer(text, start, at)]
    if denials and not wording(lang, "BARRIER").search(text, denials[-1], at):
        return _OPPOSITE[comparator]
    return comparator


def distant_comparator(
    quantity: Quantity, text: str, floor: int, lang: Lang, above: Above
) -> tuple[Comparator, int] | None:
    """A comparator that governs a quantity from further back, though not before `floor`, and where it stands."""
    at = quantity.span[0]
    start = max(clause_start(text, at, lang), floor)
    if limiter := wording(lang, "LIMITER").search(text, start, at):
        return (">=" if _FLOOR.match(limiter[0]) else "<="), at
    if lang == "en":
        return None
    is_share = quantity.unit in ("percent", "times") or (not quantity.unit and quantity.value < 1)
    for phrase in reversed(list(scanner(lang, "comparator").scan(text, start, at))):
        word = phrase.words[0]
        near = at - word.end <= (8 if is_money(quantity.unit) else 4) and word.type != "REACHING"
        after_event = quantity.unit in PERIODS and text.endswith(("後", "後的", "前", "前的", "起", "開始"), 0, at)
        if (is_share or near or (after_event and word.type != "REACHING")) and wording(lang, "BASE").fullmatch(
            text, word.end, at
        ):
            comparator = COMPARATORS[word.type]
            if text.endswith(("前", "前的"), 0, at):
                comparator = counted_back(comparator, word.text)
            if is_turnable(word.type):
                comparator = denied(comparator, text, word.start, lang, from_above=above.denies)
            return comparator, word.start
    return None


def counted_back(comparator: Comparator, words: str) -> Comparator:
    """The comparator of a period that ends at an event: "no later than 7 days before" means 7 days or more."""
    return _MIRROR[comparator] if _TIME_ORDER.search(words) else comparator


def header_comparator(header: str) -> Comparator | None:
    """The comparator in a column's header, as in "Minimum size" or 最高金額."""
    limit = _HEADER_LIMIT.search(header)
    return None if limit is None else ">=" if _FLOOR.match(limit[0]) else "<="


def is_turnable(terminal: str) -> bool:
    """Whether a negation turns the comparator round. "May not trade within 5 days" still speaks of those days."""
    return terminal in ("MORE_THAN", "LESS_THAN", "REACHING", "OR_MORE", "OR_LESS")


def share_across(found: list[Quantity], text: str, lang: Lang) -> None:
    """Lets neighbours share what is written once: "below $5 or €4", 三或五日, "over 2 but under 5 years"."""
    for first, second in pairwise(found):
        gap = first.span[1], second.span[0]
        if not first.unit and first.value >= 1 and wording(lang, "CHAIN").fullmatch(text, *gap):
            first.unit = "" if is_money(second.unit) and first.value * 1000 < second.value else second.unit
        if first.comparator and not second.subject and not _SENTENCE_END.match(text, *gap) and second.comparator:
            second.subject = first.subject
        if _NOR.fullmatch(text, *gap) and _NEGATED.match(text, first.span[0]):  # "not under 2 or over 9"
            second.comparator = _SHARED_NEGATION.get((first.comparator, second.comparator), second.comparator)
        if second.unit == DOLLAR and first.unit in DOLLARS and gap[1] - gap[0] <= 5:
            second.unit = first.unit
        listed = first.unit == second.unit and wording(lang, "SERIES_GAP").fullmatch(text, *gap)
        if listed or wording(lang, "ALTERNATIVE").fullmatch(text, *gap):
            if second.comparator is None:
                second.comparator, second.subject = first.comparator, first.subject
            elif first.comparator is None and wording(lang, "OR_MORE").search(text, *second.span):
                first.comparator = second.comparator


def subject_before(text: str, at: int, floor: int, lang: Lang) -> Span:
    """The words that name what a limit at `at` is on: the noun phrase, or the verb and object, that leads up to it."""
    start = clause_start(text, at, lang)
    if limiter := wording(lang, "LIMITER").search(text, max(start, floor), at):
        stop = wording(lang, "HEAD_END").search(text, limiter.start(), at)
        return limiter.start(), stop.start() if stop else at - 1
    before = _ASIDE.sub(lambda aside: " " * len(aside[0]), text[start:at]).rstrip()
    if verb := wording(lang, "PREDICATE").search(before, max(len(before) - 40, 0)):
        before = before[: verb.start()]
    first, last = _last_phrase(before)
    if _NO_SUBJECT.fullmatch(before, first, last) and (modal := _LAST_MODAL.match(before, max(last - 60, 0), last)):
        before = before[: modal.end()]  # in "records must be kept for", it is the records
        first, last = _last_phrase(before)
    if start + first < floor:  # it would take in the last quantity, so the two limit the same thing
        return at, at
    if article := _ARTICLE.match(before, first, last):
        first = article.end()
    if last - first > _LONGEST_SUBJECT[lang]:
        if lang == "zh":
            first = last - _LONGEST_SUBJECT[lang]
        elif (space := before.rfind(" ", first, first + _LONGEST_SUBJECT[lang])) > 0:
            last = space
    return start + first, start + last


def _last_phrase(text: str) -> Span:
    opening = _SUBJECT_START.match(text)
    return trimmed(text, opening.end() if opening else 0, len(text), " )")
