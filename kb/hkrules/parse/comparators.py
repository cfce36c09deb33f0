"""The comparator of a figure as the text states it, wherever its words stand. No prohibition turns it here."""

import re
from dataclasses import dataclass
from itertools import pairwise

from hkrules.model import Lang, Span
from hkrules.model.meaning import Comparator, Quantity
from hkrules.parse.figures import scanner, wording
from hkrules.parse.scanner import Word
from hkrules.parse.units import DOLLAR, DOLLARS, PERIODS, is_money

COMPARATORS: dict[str, Comparator] = {
    **dict.fromkeys(("AT_LEAST", "OR_MORE", "FLOOR", "REACHING", "ELAPSED"), ">="),
    **dict.fromkeys(("AT_MOST", "OR_LESS", "CEILING", "WITHIN", "AS_LIMIT", "LOOKING_BACK"), "<="),
    "MORE_THAN": ">",
    "LESS_THAN": "<",
    "NOT_ELAPSED": "<",
    "EXACTLY": "=",
}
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
_END_OF_A_PERIOD = re.compile(
    r"\b(?:((?:on or )?before|by|prior to|not? later than)|after) the (?:end|expiry|expiration) of "
    r"(?:(?:a|the) period of )?$",
    re.IGNORECASE,
)
_INTERRUPTION = re.compile(r"(?:, (?:in|at|on|for) [^,;]{1,40},| in (?:the )?(?:total|aggregate|all)|(?<=st) be) $")
_LONGEST_SIGN = 32
_SHARED_NEGATION: dict[tuple[str | None, str | None], Comparator] = {(">=", ">"): "<=", ("<=", "<"): ">="}
_NEGATED = re.compile(r"no|never|cannot|不(?![足滿及達])", re.IGNORECASE)
_LIMB = re.compile(r" (?:if|where|in the case of|for(?! each| every)) ")
_NEXT_LIMB = re.compile(rf"{_LIMB.pattern}[^,;]{{1,80}}(?:,|,? and|,? or) ")
_NOR = re.compile(r",? n?or |[，、或]")


@dataclass(slots=True)
class Figure:
    """A quantity, and how the text writes it."""

    quantity: Quantity
    amount: Span
    """The number and its unit."""
    sign: Word | None = None
    """The words of its comparator. Its type is a terminal's, `RANGE`, or `NAMED` for "the minimum term is"."""
    sign_position: int | None = None
    """The position of the lead-in that holds `sign`, if one does."""
    ahead: Word | None = None
    """The "before" or "notice" after a period."""
    noun: Span | None = None
    """What a number with no unit counts."""
    operator: Word | None = None
    """The "multiplied by" before it."""


def is_negated(sign: Word) -> bool:
    """Whether a comparator has its own "not", as "not exceed" and 不得低於 have."""
    return sign.type in ("AT_LEAST", "AT_MOST") and bool(_NEGATED.match(sign.text))


def lead_in_sign(text: str, lang: Lang) -> Word | None:
    """The comparator that a lead-in gives its items: "The fee shall not exceed:"."""
    start = max(_clause_start(text, len(text), lang), len(text) - _LONGEST_LIST_OPENING)
    for phrase in scanner(lang, "comparator").scan(text, start):
        word = phrase.words[0]
        if (
            wording(lang, "LIST_FOLLOWS").match(text, word.end)
            and not text.endswith(("include ", "contain ", "including "), 0, word.start)
            and word.type != "EXACTLY"
            and word.text.lower() not in _NO_LIMIT_ON_A_LIST
        ):
            return word
    return None


def distant_sign(quantity: Quantity, text: str, floor: int, lang: Lang) -> tuple[Comparator, Word] | None:
    """A comparator that governs a quantity from further back, though not before `floor`, and its words."""
    at = quantity.span[0]
    start = max(_clause_start(text, at, lang), floor)
    if limiter := wording(lang, "LIMITER").search(text, start, at):
        return (">=" if _FLOOR.match(limiter[0]) else "<="), Word("NAMED", limiter[0], *limiter.span())
    if lang == "en":
        if quantity.unit in PERIODS and (end := _END_OF_A_PERIOD.search(text, max(start, at - 60), at)):
            return ("<=" if end[1] else ">"), Word("WITHIN" if end[1] else "MORE_THAN", end[0], *end.span())
        aside = _INTERRUPTION.search(text, max(start, at - 60), at)
        word = sign_ending_at(text, aside.start(), lang) if aside else None
        return (COMPARATORS[word.type], word) if word else None
    is_share = quantity.unit in ("percent", "times") or (not quantity.unit and quantity.value < 1)
    for phrase in reversed(list(scanner(lang, "comparator").scan(text, start, at))):
        word = phrase.words[0]
        near = at - word.end <= (8 if is_money(quantity.unit) else 4) and word.type != "REACHING"
        after_event = quantity.unit in PERIODS and text.endswith(("後", "後的", "前", "前的", "起", "開始"), 0, at)
        if (is_share or near or (after_event and word.type != "REACHING")) and wording(lang, "BASE").fullmatch(
            text, word.end, at
        ):
            comparator = COMPARATORS[word.type]
            return counted_back(comparator, word.text) if text.endswith(("前", "前的"), 0, at) else comparator, word
    return None


def sign_ending_at(text: str, at: int, lang: Lang) -> Word | None:
    """The comparator whose words end just before a place."""
    words = [phrase.words[0] for phrase in scanner(lang, "comparator").scan(text, max(at - _LONGEST_SIGN, 0), at)]
    if words and not text[words[-1].end : at].strip() and words[-1].text.lower() not in _NO_LIMIT_ON_A_LIST:
        return words[-1]
    return None


def counted_back(comparator: Comparator, words: str) -> Comparator:
    """The comparator of a period that ends at an event: "no later than 7 days before" means 7 days or more."""
    return _MIRROR[comparator] if _TIME_ORDER.search(words) else comparator


def header_comparator(header: str) -> Comparator | None:
    """The comparator in a column's header, as in "Minimum size" or 最高金額."""
    limit = _HEADER_LIMIT.search(header)
    return None if limit is None else ">=" if _FLOOR.match(limit[0]) else "<="


def share_across(found: list[Figure], text: str, lang: Lang) -> None:
    """Lets neighbours share what is written once: "below $5 or €4", 三或五日, "over 2 but under 5 years"."""
    for left, right in pairwise(found):
        first, second = left.quantity, right.quantity
        gap = first.span[1], second.span[0]
        if not first.unit and first.value >= 1 and wording(lang, "CHAIN").fullmatch(text, *gap):
            first.unit = "" if is_money(second.unit) and first.value * 1000 < second.value else second.unit
        negated = left.sign and is_negated(left.sign) and _NOR.fullmatch(text, *gap)
        if negated and (turned := _SHARED_NEGATION.get((first.comparator, second.comparator))):
            second.comparator, right.sign = turned, left.sign  # "not under 2 or over 9"
        if second.unit == DOLLAR and first.unit in DOLLARS and gap[1] - gap[0] <= 5:
            second.unit = first.unit
        listed = first.unit == second.unit and bool(wording(lang, "SERIES_GAP").fullmatch(text, *gap))
        if listed and _LIMB.match(text, second.span[1]):  # "$5 if it is below $900, and $8 if it is not"
            continue
        if first.unit == second.unit and _NEXT_LIMB.fullmatch(text, *gap) and _LIMB.match(text, second.span[1]):
            listed = True
        if listed or wording(lang, "ALTERNATIVE").fullmatch(text, *gap):
            if second.comparator is None:
                second.comparator, right.sign, right.sign_position = first.comparator, left.sign, left.sign_position
            elif first.comparator is None and wording(lang, "OR_MORE").search(text, *second.span):
                first.comparator, left.sign = second.comparator, right.sign


def _clause_start(text: str, at: int, lang: Lang) -> int:
    """Where the sentence, or its part after a semicolon, begins; no further back than a comparator can reach."""
    start = max(at - _LOOK_BACK[lang], 0)
    if start and lang == "en":
        start = text.find(" ", start, at) + 1 or start
    stop = _SENTENCE_END.match(text, start, at + 1)
    return min(stop.end(), at) if stop else start
