"""A period from an event, as a date."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from hkrules.errors import BadInput
from hkrules.evaluate.calendar import months_before
from hkrules.evaluate.statements import wording
from hkrules.evaluate.statements.units import smallest
from hkrules.messages.bilingual import Text
from hkrules.model.limit import Limit
from hkrules.model.meaning import Comparator

CLOCK = frozenset({"hour", "minute", "second"})
WORKING_DAYS = frozenset({"business-day", "trading-day"})
CALENDARS = {
    "hkex": Text("HKEX's trading calendar", "香港交易所的交易日曆"),
    "hong-kong": Text("Monday to Friday, less Hong Kong's general holidays", "星期一至五，香港公眾假期除外"),
    "hong-kong-saturdays": Text(
        "Monday to Saturday, less Hong Kong's general holidays", "星期一至六，香港公眾假期除外"
    ),
    "taiwan": Text("Taiwan's working days", "台灣的工作日"),
    "uae": Text("working days in the United Arab Emirates", "阿聯酋的工作日"),
    "weekdays": Text("Monday to Friday, with no holidays", "星期一至五，不計任何假期"),
}
"""Any other is named by its market's or country's code, such as XNYS or SG."""

_CODES = {"hkex": "XHKG", "hong-kong": "HK", "hong-kong-saturdays": "HK", "taiwan": "TW", "uae": "AE"}
_DAY = timedelta(days=1)
_MOST_WORKING_DAYS = 10_000
_TURNED: dict[Comparator, Comparator] = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}


class Due(NamedTuple):
    """A date that complies stands to `day` as `comparator` says."""

    day: date
    comparator: Comparator
    sum: str
    steps: list[Text]
    warnings: list[Text]


class Uncountable(Exception):
    """The period is no whole number of days or months, or ends past the calendar."""


def calendar_named(text: str) -> str:
    name = re.sub("[ _]", "-", text.strip().lower())
    name = {"hk": "hong-kong", "香港": "hong-kong", "台灣": "taiwan", "臺灣": "taiwan", "tw": "taiwan"}.get(name, name)
    if name not in CALENDARS and _holidays(name := name.upper()) is None:
        valid = ", ".join(CALENDARS)
        raise BadInput(f"calendar cannot be {text[:60]!r}; give {valid}, or a market's or country's code such as XNYS")
    return name


@cache
def _holidays(name: str) -> Any:
    import holidays

    code = _CODES.get(name, name)
    if code in holidays.list_supported_financial():
        return holidays.financial_holidays(code)
    if code not in holidays.list_supported_countries():
        return None
    if code != "HK":
        return holidays.country_holidays(code)
    general = holidays.country_holidays(code, categories=("public", "optional"))
    general.weekend = {6} if name == "hong-kong-saturdays" else {5, 6}
    return general


def _working_days(name: str) -> Callable[[date], bool]:
    def is_working(day: date) -> bool:
        if name == "weekdays":
            return day.weekday() < 5
        known = _holidays(name)
        if not known.start_year <= day.year <= known.end_year:
            raise BadInput(f"calendar {name} does not cover {day.year}")
        return bool(known.is_working_day(day))

    return is_working


def due(limit: Limit, comparator: Comparator, length: Decimal, event: date, calendar: str) -> Due:
    """The last or first day that complies. The day of the event is left out, unless the text counts it."""
    unit, parts = smallest(limit.unit)
    count, sign = length * parts, -1 if limit.before_event else 1
    if count != int(count):
        raise Uncountable
    steps: list[Text] = []
    warnings: list[Text] = []
    total = f"{written(event)} {'+' if sign > 0 else '−'} {{}}"
    comparator = comparator if sign > 0 else _TURNED[comparator]
    try:
        if unit == "second":
            end: date = event + sign * timedelta(seconds=int(count))
            return Due(end, comparator, f"{total} = {written(end)}", steps, warnings)
        end = _end(unit, int(count), sign, event, limit.counts_event_day, calendar, steps, warnings)
        total += f" {'−' if sign > 0 else '+'} 1" * limit.counts_event_day + f" = {end}"
        if comparator in ("<", ">"):
            end, comparator = (end - _DAY, "<=") if comparator == "<" else (end + _DAY, ">=")
    except (OverflowError, ValueError):
        raise Uncountable from None
    if comparator == "<=" and sign > 0 and unit not in WORKING_DAYS and end.weekday() >= 5:
        warnings.append(wording.WEEKEND(end))
    return Due(end, comparator, total, steps, warnings)


def _end(
    unit: str, count: int, sign: int, event: date, counted: bool, calendar: str, steps: list[Text], warnings: list[Text]
) -> date:
    steps.append((wording.EVENT_DAY_COUNTED if counted else wording.EVENT_DAY_LEFT_OUT)(event))
    if unit == "day":
        return event + sign * (count - counted) * _DAY
    if unit == "month":
        end = months_before(event, -sign * count)
        if counted:
            return end - sign * _DAY if end.day == event.day or sign < 0 else end
        if sign > 0 and (event + _DAY).day == 1 and (end + _DAY).day != 1:
            warnings.append(wording.MONTH_END(end, months_before(event + _DAY, -count) - _DAY))
        return end
    if count > _MOST_WORKING_DAYS:
        raise Uncountable
    is_working, day, holidays = _working_days(calendar), event - sign * counted * _DAY, []
    for _ in range(count):
        while not is_working(day := day + sign * _DAY):
            holidays += [day] * (day.weekday() < 5)
    name = CALENDARS.get(calendar, calendar)
    steps.append(wording.SKIPPED(name, tuple(holidays)) if holidays else wording.COUNTED_ON(name))
    warnings.append(wording.OWN_CALENDAR)
    return day


def written(day: date) -> str:
    return day.isoformat(" ", "seconds" if day.second else "minutes") if isinstance(day, datetime) else day.isoformat()
