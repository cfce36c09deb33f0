"""Facts that a question states in words: the level, the expiry, the kind of maker, and what is or is not so."""

import re

from hkrules.ask.facts import Facts, Value
from hkrules.ask.question import Mention, Question, cue
from hkrules.packs.hkex.topics.expiries import BUCKETS
from hkrules.parse.numerals import numeral, ordinal
from hkrules.parse.scanner import Word

_FLAGS = {
    "ETF": ("etf", True),
    "ORDINARY_STOCK": ("etf", False),
    "FAR_OTM": ("far_otm", True),
    "UNDERLYING_MOVED": ("underlying_moved", True),
    "UNDERLYING_STILL": ("underlying_moved", False),
    "LAST_DAY": ("last_day", True),
    "SAME_GCP": ("same_gcp", True),
    "OTHER_GCP": ("same_gcp", False),
    "DEFAULTING": ("defaulting", True),
    "ACCEPTED": ("accepted", True),
    "REJECTED": ("accepted", False),
    "NO_BID": ("no_bid", True),
}
# The fact, its value, and its value when it is denied, if that settles it.
_CHOICES = {
    "SPOT_MONTH": ("expiry", "spot-month", ""),
    "LONG_DATED": ("expiry", "long-dated", ""),
    "FLEXIBLE": ("expiry", "flexible", ""),
    "SPOT_WEEK": ("expiry", "spot-week", ""),
    "NEXT_WEEK": ("expiry", "next-week", ""),
    "WEEKLY": ("cycle", "weekly", "monthly"),
    "MONTHLY": ("cycle", "monthly", "weekly"),
    "PRIMARY": ("maker", "primary", "regular"),
    "REGULAR": ("maker", "regular", "primary"),
    "RESPOND": ("mode", "respond", ""),
    "CONTINUOUS": ("mode", "continuous", ""),
    "PENNY": ("tick", "0.01", ""),
    "RENMINBI": ("currency", "RMB", ""),
    "RENEW": ("renewal", "renew", "not-renew"),
    "NOT_RENEW": ("renewal", "not-renew", ""),
    "SURRENDER": ("action", "surrender", ""),
    "NEW_MONTH": ("occasion", "new-month", ""),
}
_SMALL = re.compile(r"\d|[一二兩三四五六]|\b(?:one|two|three|four|five|six|first|second|third|fourth|fifth|sixth|i+)\b")
_GROUP_LETTER = re.compile(r"\b[a-z]\b|[甲乙]")
_TWO_AHEAD = re.compile("after next|下下|再下")


def read_choices(question: Question, facts: Facts) -> None:
    for mention in question.of_kind("flag", "choice"):
        word = _head(mention)
        denied = sum(word.type in ("NOT", "NO") for word in mention.words) % 2 == 1
        # A denial from further off ("I don't think it is an ETF") leaves the fact open.
        doubted = cue("DENIAL").search(question.around(mention, question.mentions)[0])
        if word.type in _FLAGS:
            name, holds = _FLAGS[word.type]
            facts.add(name, mention.text, *((True, False) if doubted and name != "no_bid" else (holds != denied,)))
        elif word.type in _CHOICES:
            name, value, opposite = _CHOICES[word.type]
            if chosen := opposite if denied else value:
                facts.add(name, mention.text, chosen)
        elif not denied:
            name, values = _counted(word.type, mention)
            facts.add(name, mention.text, *values)
    if "not-renew" in facts.drop("renewal"):
        facts.add("action", "", "not-renew")


def fact_of(mention: Mention) -> str:
    """The name of the fact that a flag or a choice speaks of, even if it only rules a value out."""
    kind = _head(mention).type
    return (_FLAGS.get(kind) or _CHOICES.get(kind) or _counted(kind, mention))[0]


def _head(mention: Mention) -> Word:
    return next(word for word in mention.words if word.type not in ("NOT", "GLUE"))


def _counted(kind: str, mention: Mention) -> tuple[str, list[Value]]:
    numbers = [len(n) if n[0] == "i" else ordinal(n) or int(numeral(n) or 0) for n in _SMALL.findall(mention.text)]
    if kind == "LEVEL":
        return "level", list(map(str, numbers))
    if kind == "GROUP":
        letter = _GROUP_LETTER.findall(mention.text)[-1]
        return "group", [{"甲": "A", "乙": "B"}.get(letter, letter.upper())]
    if kind == "QUARTERS" and not numbers:
        return "expiry", [bucket for bucket in BUCKETS if bucket.startswith("quarter")]
    count = numbers[0] if numbers else 1 + bool(_TWO_AHEAD.search(mention.text))
    if "QUARTER" in kind:
        return "expiry", [f"quarter-{n}" for n in (range(1, count + 1) if kind == "QUARTERS" else [count])]
    ahead = {
        "MONTH_AFTER_SPOT": [count],
        "NTH_MONTH": [count - 1],
        "FIRST_MONTHS": list(range(count)),
        "NEXT_MONTHS": list(range(1, count + 1)),
    }[kind]
    return "expiry", [f"next-month-{months}" if months else "spot-month" for months in ahead]
