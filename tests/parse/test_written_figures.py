"""Figures as drafters write them: halves, compound periods, spaced thousands, noon, weekdays and T+2."""

from decimal import Decimal

import pytest

from hkrules.parse.dates import dates
from hkrules.parse.quantities import quantities
from hkrules.read.folding import detect_language


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("for a week and a half", [("1.5", "week")]),
        ("within two years and a half", [("2.5", "year")]),
        ("within half an hour", [("0.5", "hour")]),
        ("for 2 years and three months", [("27", "month")]),
        ("after 1 hour 20 minutes", [("80", "minute")]),
        ("2 years and 6 months respectively", [("2", "year"), ("6", "month")]),
        ("5 days and 3 months", [("5", "day"), ("3", "month")]),
        ("US$120 500", [("120500", "USD")]),
        ("2 400 000.50 dollars", [("2400000.5", "dollar")]),
        ("7 500 shares", [("7500", "share")]),
        ("US$4 billions", [("4000000000", "USD")]),
        ("為期兩年半", [("2.5", "year")]),
        ("三個半月內", [("3.5", "month")]),
        ("一個半小時內", [("1.5", "hour")]),
        ("半個月內", [("0.5", "month")]),
        ("處二年六月以下有期徒刑", [("30", "month")]),
        ("一年零三個月", [("15", "month")]),
        ("1小時20分鐘", [("80", "minute")]),
        ("罰款$25 000", [("25000", "dollar")]),
        ("淨值之一點二五倍", [("1.25", "times")]),
        ("有下列情形之一者", []),
        ("半日市不在此限", []),
    ],
)
def test_amounts(text, expected):
    found = [(quantity.value, quantity.unit) for quantity in quantities(text, detect_language(text))]
    assert found == [(Decimal(value), unit) for value, unit in expected]


@pytest.mark.parametrize(
    ("en", "zh", "value"),
    [
        ("by noon", "正午前", "12:00"),
        ("by 12 noon", "中午十二時前", "12:00"),
        ("at 12:00 midnight", "於晚上12時", "00:00"),
        ("at midnight", "於午夜", "00:00"),
        ("at 12:30 p.m.", "於中午12時30分", "12:30"),
        ("on Wednesdays", "每逢週三", "Wednesday"),
        ("on a Sunday", "於星期日", "Sunday"),
        ("on T + 3", "於Ｔ＋３日", "T+3"),
    ],
)
def test_days_and_times_are_the_same_in_both_languages(en, zh, value):
    assert [date.value for date in (*dates(en, "en"), *dates(zh, "zh"))] == [value, value]


def test_a_week_that_is_counted_is_no_weekday():
    assert dates("每周一次，於兩星期日期屆滿前", "zh") == []
