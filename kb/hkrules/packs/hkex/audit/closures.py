"""Holds the listed sessions against the exchange's calendar, which has the last word on holidays and half days."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

from hkrules.errors import BadInput
from hkrules.evaluate import calendar
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit.schedule import NOON, Session

_AFTERNOON = NOON + 3600
"""A half day's session that is listed as closing later than this was copied from a full day."""

_CLOSED = Text(
    "The sessions list days on which the exchange's calendar has no trading: {}. They are not trading hours, "
    "and are left out.",
    "交易時段列有交易所日曆上的休市日：{}。該等日子並非交易時間，故不予計算。",
)
_HALF_DAYS = Text(
    "The sessions run past noon on half days: {}. The afternoon and night of a half day are not trading hours, "
    "and are left out.",
    "交易時段在以下半日市延續至午後：{}。半日市的下午及晚上並非交易時間，故不予計算。",
)
_PART_OF_A_MONTH = Text(
    "The sessions leave out Business Days of {} ({} of them, from {}). Its rates are for the days that are listed.",
    "交易時段未包括 {} 的部分營業日（共 {} 日，由 {} 起）。該月的比率只按所列日子計算。",
)


@cache
def _half_days(year: int) -> frozenset[date]:
    from holidays import financial_holidays

    return frozenset(financial_holidays("XHKG", years=year, categories=("half_day",)))


def _is_open(day: date) -> bool | None:
    """None for a year that the calendar does not cover."""
    try:
        return calendar.is_business_day(day)
    except BadInput:
        return None


def trading_sessions(listed: list[Session], notes: list[Text]) -> list[Session]:
    """The sessions, less any time at which the market was shut."""
    kept, closed, halved = [], set(), set()
    for session in listed:
        if _is_open(session.day) is False:
            closed.add(session.day)
        elif session.day in _half_days(session.day.year) and session.close > _AFTERNOON:
            halved.add(session.day)
            kept += [session._replace(close=Decimal(NOON))] * (session.open < NOON)
        else:
            kept.append(session)
    notes += [
        text(", ".join(map(str, sorted(days)))) for text, days in ((_HALF_DAYS, halved), (_CLOSED, closed)) if days
    ]
    return kept


def missing_days(sessions: list[Session]) -> Iterator[tuple[str, Text]]:
    """Each month of which the sessions cover only a part, with a note that says so."""
    listed = {session.day for session in sessions}
    for month in sorted(set(map(calendar.month_number, listed))):
        first = calendar.first_day(month)
        days = (first + timedelta(days=offset) for offset in range((calendar.first_day(month + 1) - first).days))
        if absent := [day for day in days if day not in listed and _is_open(day)]:
            yield f"{first:%Y-%m}", _PART_OF_A_MONTH(f"{first:%Y-%m}", len(absent), absent[0])
