"""Dates and times of day, in one form for both languages."""

import re
from typing import NamedTuple

from hkrules.model import Lang, Span
from hkrules.parse.figures import figures, prepared
from hkrules.parse.numerals import numeral, ordinal
from hkrules.parse.scanner import Phrase

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = {
    "Monday": "一",
    "Tuesday": "二",
    "Wednesday": "三",
    "Thursday": "四",
    "Friday": "五",
    "Saturday": "六",
    "Sunday": "日天",
}
_REPUBLIC_OF_CHINA = 1911
"""Its year 1 is 1912."""
_FIGURES = re.compile(r"[0-9]+|[零〇○一二三四五六七八九十百廿卅]+")
_AFTERNOON = re.compile(r"p\.?m|noon|midday|[下中正]午|晚|深夜", re.IGNORECASE)
_MORNING = re.compile(r"a\.?m|凌晨|midnight|[午半]夜|[晚夜]上? ?(?:12|十二)", re.IGNORECASE)


class Date(NamedTuple):
    value: str
    """As in XML Schema: `2031-04-09`, `2031-04`, `2031`, `--04-09` (yearly), `---09` (monthly) or `16:15`.

    A weekday is its English name, and a day counted from a trade is `T+2`.
    """
    span: Span


def dates(text: str, lang: Lang) -> list[Date]:
    """The dates, years and times of day in a text, less those of amendment notes. A month alone is left out."""
    phrases = (found for found in figures(prepared(text), lang) if isinstance(found, Phrase) and found.rule == "date")
    return [Date(value, phrase.span) for phrase in phrases if (value := _value(phrase))]


def _value(phrase: Phrase) -> str:
    parts = {word.type: word.text for word in phrase.words}
    if "CLOCK" in parts:
        return _clock(parts["CLOCK"])
    if day_name := parts.get("WEEKDAY"):
        return next(
            name for name, last in _WEEKDAYS.items() if day_name.title().startswith(name) or day_name[-1] in last
        )
    if "TRADE_DAY" in parts:
        return parts["TRADE_DAY"].replace(" ", "").replace("−", "-")
    if "ISO_DATE" in parts:
        first, month, last = _numbers(parts["ISO_DATE"])
        return f"{max(first, last)}-{month:02}-{min(first, last):02}"
    year, day = _number(parts.get("YEAR_NUMBER", "")), _number(parts.get("DAY_NUMBER", ""))
    if name := parts.get("MONTH_NAME"):
        month = _MONTHS.index(name[:3].lower()) + 1
    else:
        month = _number(parts.get("MONTH_NUMBER", "").replace("元", "一"))
    if year:
        year += _REPUBLIC_OF_CHINA if year < 1000 else 0
        return "-".join([str(year), *(f"{part:02}" for part in (month, day) if part)])
    if not day:
        return ""
    return f"--{month:02}-{day:02}" if month else f"---{day:02}"


def _clock(text: str) -> str:
    hour, minute, *_ = *(_numbers(text) or [12]), 30 if text.endswith("半") else 0
    if _MORNING.search(text):
        hour %= 12
    elif _AFTERNOON.search(text) and not (text.startswith("中午") and hour == 11):
        hour = hour % 12 + 12
    return f"{hour:02}:{minute:02}"


def _numbers(text: str) -> list[int]:
    return [int(numeral(figure) or 0) for figure in _FIGURES.findall(text)]


def _number(text: str) -> int:
    return next(iter(_numbers(text)), 0) or ordinal(text) or 0
