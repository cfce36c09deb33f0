"""The names of units, which are the same in both languages."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache

from hkrules.model import LANGS
from hkrules.parse.figures import grammar, scanner
from hkrules.parse.numerals import numeral
from hkrules.parse.scanner import Word
from hkrules.read.folding import detect_language, fold

DOLLAR = "dollar"
"""The unit of "$" and 元, until the document shows which dollar it means."""
DOLLARS = frozenset({"HKD", "TWD", "USD", "SGD", "AUD"})
PERIODS = frozenset({"second", "minute", "hour", "day", "business-day", "trading-day", "week", "month", "year"})

SUBDIVISIONS = {"year": ("month", 12), "week": ("day", 7), "hour": ("minute", 60), "minute": ("second", 60)}
"""The periods that convert exactly. Days do not convert to Business Days or months."""
SECONDS_IN = {"second": 1, "minute": 60, "hour": 3600}

_REMAINDER = re.compile(r"(?:and |[零又] ?)?(.+?) ?(?:[a-z]+|個?月|[日天]|[分秒]鐘?)", re.IGNORECASE)
_IN_PERCENT = {
    "TENTHS": Decimal(10),
    "HUNDREDTHS": Decimal(1),
    "PER_MILLE": Decimal("0.1"),
    "THOUSANDTHS": Decimal("0.1"),
    "TEN_THOUSANDTHS": Decimal("0.01"),
}


@cache
def _names(*kinds: str) -> dict[str, str]:
    """Each terminal under the given rules of the grammar, and the unit that it names."""
    return {
        (name := str(rule.expansion[0].name)): (
            name if rule.origin.name == "currency" and name != "DOLLAR" else name.lower().replace("_", "-")
        )
        for rule in grammar(LANGS[0]).rules
        if rule.origin.name in kinds
    }


def unit_of(words: Iterable[Word]) -> tuple[str, Decimal]:
    """The first unit among some words, and what a number in them must be multiplied by to be in that unit."""
    names = _names("proportion", "time", "count", "currency")
    for word in words:
        if word.type in _IN_PERCENT:
            return "percent", _IN_PERCENT[word.type]
        if word.type in names:
            return names[word.type], Decimal(1)
    return "", Decimal(1)


def measure(number: Decimal, words: Sequence[Word]) -> tuple[Decimal, str]:
    """The value and unit of a number among its words. "A year and a half" is 1.5 years, and 一年六個月 18 months."""
    unit, factor = unit_of(words)
    for word in words:
        if word.type in ("AND_A_HALF", "HALF_MORE"):
            number += Decimal("0.5")
        elif word.type == "REMAINDER" and unit in SUBDIVISIONS and (rest := _REMAINDER.fullmatch(word.text)):
            unit, count = SUBDIVISIONS[unit]
            number = number * count + (numeral(rest[1]) or 0)
    return number * factor, unit


def is_money(unit: str) -> bool:
    return unit in _names("currency").values()


def unit_named(text: str) -> str | None:
    """The unit that some words name, in either language: "Business Days", 個營業日 and "business-day" are one."""
    text = fold(text).strip()
    phrase = scanner(detect_language(text), "unit").fullmatch(text)
    phrase = phrase or scanner("en", "unit").fullmatch(text.replace("-", " "))
    if phrase is None:
        return None
    unit, factor = unit_of(phrase.words)
    return unit if factor == 1 else None
