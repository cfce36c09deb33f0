"""The exchange's calendar: Business Days, and which expiry a date is."""

from calendar import monthrange
from datetime import date, timedelta
from functools import cache

from hkrules.errors import BadInput

_DAY = timedelta(days=1)


@cache
def _holidays(year: int) -> frozenset[date]:
    from holidays import financial_holidays

    closed = frozenset(financial_holidays("XHKG", years=year))
    if not closed:
        raise BadInput(f"the exchange's calendar does not cover {year}")
    return closed


def is_business_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _holidays(day.year)


def business_days(start: date, end: date) -> int:
    """How many there are after `start`, up to and including `end`: none on the day itself."""
    return sum(is_business_day(start + _DAY * offset) for offset in range(1, (end - start).days + 1))


def business_days_before(day: date, count: int) -> date:
    for _ in range(count):
        day -= _DAY
        while not is_business_day(day):
            day -= _DAY
    return day


def month_number(day: date) -> int:
    """Months counted from year 0, so that they subtract."""
    return day.year * 12 + day.month - 1


def first_day(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


def months_before(day: date, count: int) -> date:
    start = first_day(month_number(day) - count)
    return start.replace(day=min(day.day, monthrange(start.year, start.month)[1]))


def monthly_expiry(month: int) -> date:
    """The market's convention, which the rule texts do not state: the Business Day before the month's last."""
    return business_days_before(first_day(month + 1), 2)


def spot_month(day: date) -> int:
    return month_number(day) + (day > monthly_expiry(month_number(day)))


def weeks_ahead(day: date, expiry: date) -> int:
    """How many weekly expiries come first. A week's is on its last Business Day."""
    spot = day if is_business_day(day) or not ends_week(day) else day + timedelta(days=7 - day.weekday())
    return max((expiry - timedelta(days=expiry.weekday()) - spot + timedelta(days=spot.weekday())).days // 7, 0)


def ends_week(day: date) -> bool:
    return not business_days(day, day + timedelta(days=6 - day.weekday()))
