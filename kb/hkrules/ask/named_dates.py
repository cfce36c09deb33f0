"""The days, months and times of day that a question names."""

import re
from calendar import monthrange
from datetime import date

from hkrules.ask.question import Mention
from hkrules.parse.numerals import numeral, ordinal

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = re.compile(rf"\b(?:{'|'.join(_MONTHS)})")
_NUMBERS = re.compile(r"\d+|[零〇○一二兩三四五六七八九十廿卅]+|(?:\w+ty[- ])?(?:first|second|third|[a-z]+th)\b")
_YEARS_AHEAD = {"今年": 0, "明年": 1, "出年": 1, "去年": -1}
_MONTH_END = re.compile("end of|[底尾]")


def _numbers(text: str) -> list[int]:
    return [ordinal(words) or int(numeral(words) or 0) for words in _NUMBERS.findall(text)]


def parts(mention: Mention, today: date) -> tuple[int | None, int, int | None]:
    """The year, month and day. Figures alone are read day first, as in Hong Kong, unless that cannot be."""
    text = mention.text
    numbers = _numbers(text)
    year = next((number for number in numbers if number > 999), None)
    small = [number for number in numbers if number <= 999]
    if "'" in text:
        year = 2000 + small.pop()
    year = year or next((today.year + ahead for words, ahead in _YEARS_AHEAD.items() if words in text), None)
    if name := _MONTH_NAME.search(text):
        small.insert(0, _MONTHS.index(name[0]) + 1)
    elif len(small) == 2 and numbers[-1] == year and small[1] <= 12:
        small.reverse()
    return year, small[0], small[1] if len(small) > 1 else None


def day(mention: Mention, today: date, usual_year: int | None = None) -> date | None:
    """None if the mention is no whole date, or no real one."""
    year, month, number = parts(mention, today)
    if (year := year or usual_year) is None or not 1 <= month <= 12:
        return None
    if _MONTH_END.search(mention.text):
        number = monthrange(year, month)[1]
    try:
        return date(year, month, number or 0)
    except ValueError:
        return None


def clock(mention: Mention) -> str:
    text = mention.text
    hour, minute, second, *_ = *_numbers(text), 30 if "半" in text else 0, 0, 0
    if hour < 12 and re.search(r"p\.?m|下午", text):
        hour += 12
    return f"{hour:02}:{minute:02}:{second:02}"
