"""How two figures stand as limits: minimum or maximum, and whether the figure itself meets it."""

import re
from collections.abc import Iterator
from decimal import Decimal

from hkrules.compare.passages import OTHER, Passage, quoted
from hkrules.compare.turning_words import ENDS, NEGATIVE
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import Lang
from hkrules.model.finding import Finding, Severity
from hkrules.model.meaning import Quantity
from hkrules.model.rules import Band, plain
from hkrules.parse.units import PERIODS

_SCALES: dict[str, tuple[str, Decimal]] = {
    "percent": ("", Decimal("0.01")),
    "percentage-point": ("", Decimal("0.01")),
    "basis-point": ("", Decimal("0.0001")),
    "millisecond": ("second", Decimal("0.001")),
    "minute": ("second", Decimal(60)),
    "hour": ("second", Decimal(3600)),
    "day": ("second", Decimal(86400)),
    "week": ("second", Decimal(604800)),
    "quarter": ("month", Decimal(3)),
    "year": ("month", Decimal(12)),
}
"""Units that convert exactly. Days do not convert to Business Days or months."""
_ELAPSED = re.compile(r"elapse|passed|within|last|past|最近|[內屆滿]")
_NO_LIMIT_AFTER_ALL = re.compile(r"\bthe above|\bround(?:ed)? up to")
_PASSED = re.compile("elapse|passed|屆滿")
_IMPLIED_LIMIT = re.compile(
    r"within|\bin\b|during|elapse|passed|prior|before|advance|notice|major|[內滿達屆前]|最近|過半"
)
_LIMIT_WORDS = {
    "en": re.compile(
        r"least|most|more|less|fewer|exceed|excess|over\b|under\b|above|below|minimum|maximum|limit|up to|within|quorum"
        r"|reach|only|higher|lower|great|long|short|later|after|full|major"
    ),
    "zh": re.compile(r"以[上下內]|[至最][少多高低遲長]|[超逾]|[低少高多大小]於|[未不][滿達足及]|[限達滿內只僅]|過半"),
}
_OPPOSITE = Text(
    "The English says {} and the Chinese says {}. In its sentence the first is a {}, and the second a {}.",
    "英文本為{}，中文本為{}。按上下文，前者是{}，後者是{}。",
)
_ENDS = {">": Text("minimum", "下限"), "<": Text("maximum", "上限")}
_BOUNDARY = Text(
    "The English says {} and the Chinese says {}. The figure itself meets the limit only in the {}.",
    "英文本為{}，中文本為{}。剛好等於該數字時，只有{}本視為符合。",
)
_NO_LIMIT = Text(
    "The English says {} and the Chinese says {}. Only the {} makes the figure a minimum or maximum.",
    "英文本為{}，中文本為{}。只有{}本把該數字訂為上限或下限。",
)


def compare_limits(passage: Passage, en: Quantity, zh: Quantity) -> Iterator[Finding]:
    """The finding on two figures whose comparators differ, if the difference is real."""
    words = f"{passage.en.text[slice(*en.span)]} {passage.zh.text[slice(*zh.span)]}"
    if not (en.comparator and zh.comparator):
        lang: Lang = "en" if en.comparator else "zh"
        limit, bare = (en, zh) if en.comparator else (zh, en)
        other = passage.side(OTHER[lang])
        reach = 60 if other.lang == "en" else 25
        around = other.text[max(bare.span[0] - reach, 0) : bare.span[1] + reach]
        stated = bool(_LIMIT_WORDS[lang].search(passage.side(lang).text, *limit.span))
        stated = stated and not _NO_LIMIT_AFTER_ALL.search(
            passage.side(lang).text, max(limit.span[0] - 8, 0), limit.span[1]
        )
        if stated and not _IMPLIED_LIMIT.search(words) and not _LIMIT_WORDS[other.lang].search(around):
            yield both_figures(passage, "comparator", "warning", _NO_LIMIT, en, zh, LANGUAGES[lang])
    elif {en.comparator[0], zh.comparator[0]} == {"<", ">"}:
        yield from _opposite(passage, en, zh, words)
    elif "=" not in (en.comparator, zh.comparator):
        # Whether a period "has elapsed" or "is exceeded" differs by an instant.
        instant = en.unit in PERIODS and _ELAPSED.search(words)
        inclusive = LANGUAGES["en" if en.comparator.endswith("=") else "zh"]
        yield both_figures(passage, "boundary", "note" if instant else "warning", _BOUNDARY, en, zh, inclusive)


def _opposite(passage: Passage, en: Quantity, zh: Quantity, words: str) -> Iterator[Finding]:
    """A minimum against a maximum. Whether a negation turns a limit depends on its role, which is easily misread."""
    sides = (passage.en, en), (passage.zh, zh)
    stated = [_stated_end(side.text[slice(*quantity.span)], side.lang) for side, quantity in sides]
    required = en.role == zh.role == "requirement"
    if stated[0] == stated[1] != "" and not required:
        return
    if not _LIMIT_WORDS["en"].search(passage.en.text, max(en.span[0] - 25, 0), en.span[1]) and "內" in words:
        return
    # "Acts within 5 days" and "lets more than 5 days pass" draw one line, from its two sides.
    elapsed = en.unit in PERIODS and _PASSED.search(words)
    same_line = elapsed or (en.comparator in ("<=", ">")) == (zh.comparator in ("<=", ">"))
    denied = any(NEGATIVE.any(side.text[: q.span[0]] + side.text[q.span[1] :], side.lang) for side, q in sides)
    severity: Severity = "note" if same_line and denied and not required else "warning" if same_line else "error"
    if severity == "error" and en.role != zh.role and not all(stated):
        severity = "warning"
    ends = (_ENDS[(quantity.comparator or ">")[0]] for quantity in (en, zh))
    yield both_figures(passage, "comparator", severity, _OPPOSITE, en, zh, *ends)


def _stated_end(words: str, lang: Lang) -> str:
    """Whether a figure's own words make it a minimum or a maximum, whatever the rest of the sentence does."""
    return next((end for end, senses in ENDS.items() if any(sense.firm(words, lang) for sense in senses)), "")


def both_figures(
    passage: Passage, kind: str, severity: Severity, message: Text, en: Quantity, zh: Quantity, *more: Text
) -> Finding:
    words = quoted(passage.en, en.span), quoted(passage.zh, zh.span)
    found = passage.finding(kind, severity, message(*words, *more), {"en": en.span, "zh": zh.span})
    found.example = _telling_value(en, zh)
    return found


def _telling_value(en: Quantity, zh: Quantity) -> dict[str, object]:
    """A value that meets one text's limit and fails the other's."""
    if not (en.comparator and zh.comparator) or measure(en)[0] != measure(zh)[0]:
        return {}
    theirs = measure(zh)[1] / _SCALES.get(en.unit, ("", Decimal(1)))[1]
    left, right = Band.of(en.comparator, en.value), Band.of(zh.comparator, theirs)
    above = en.value + 1 if en.value >= 1 else en.value * Decimal("1.1")
    for value in (en.value, theirs, above):
        if left.holds(value) != right.holds(value):
            met = {"en": left.holds(value), "zh": right.holds(value)}
            return {"value": plain(round(value, 10)), "unit": en.unit, **met}
    return {}


def measure(quantity: Quantity) -> tuple[str, Decimal]:
    """Its unit and size, in the smallest unit that it converts to exactly."""
    unit, scale = _SCALES.get(quantity.unit, (quantity.unit, Decimal(1)))
    return unit, quantity.value * scale
