"""The names of units, which are the same in both languages."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cache

from hkrules.model import LANGS
from hkrules.parse.figures import grammar, scanner
from hkrules.parse.scanner import Word
from hkrules.read.folding import detect_language, fold

DOLLAR = "dollar"
"""The unit of "$" and 元, until the document shows which dollar it means."""
DOLLARS = frozenset({"HKD", "TWD", "USD", "SGD", "AUD"})
PERIODS = frozenset({"second", "minute", "hour", "day", "business-day", "trading-day", "week", "month", "year"})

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
