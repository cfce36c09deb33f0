"""A small month whose totals are worked out by hand in the comments."""

import pytest

from auditing import GOOD, write_log
from hkrules.audit import audit

DAYS = ("2027-03-01", "2027-03-02")
# Each day owes 09:35 to 12:00 and 13:00 to 16:00: 145 + 180 = 325 minutes, so the month owes 650.
SESSIONS = [{"date": day, "open": a, "close": b} for day in DAYS for a, b in (("09:30", "12:00"), ("13:00", "16:00"))]


def quote(series, start, end, day=0, **changes):
    times = {"time": f"{DAYS[day]} {start}", "end_time": f"{DAYS[day]} {end}"}
    return GOOD | times | {"class": "AAA", "series": series, "underlying_moved": "no"} | changes


@pytest.fixture
def month(bundled, tmp_path):
    def month(quotes, **files):
        paths = {name: write_log(tmp_path / f"{name}.csv", rows) for name, rows in files.items()}
        sessions = write_log(tmp_path / "sessions.csv", SESSIONS)
        return audit(bundled, write_log(tmp_path / "quotes.csv", quotes), sessions=sessions, **paths)

    return month


def test_share_of_hours(month):
    quotes = [
        quote("S1", "09:00:00", "10:35:00"),  # 60 minutes: the grace is left out
        quote("S1", "10:00:00", "14:00:00"),  # 85 + 60: the overlap counts once, and lunch not at all
        quote("S1", "14:00:00", "16:00:00", ask="9"),  # too wide
        quote("S1", "14:00:00", "17:00:00", day=1),  # 120, which makes 325 of 650
        quote("S2", "13:00:00", "14:05:00"),  # 65 of 650
        quote("S2", "13:00:00", "14:05:00", day=1, ask="n/a"),  # another 65 if it complied
    ]
    result = month(
        quotes,
        assigned=[{"class": "AAA", "series": series, "cycle": "weekly"} for series in ("S1", "S2")],
        unusual=[{"start": f"{DAYS[1]} 09:00:00", "end": f"{DAYS[1]} 12:00:00"}],  # 145 minutes owed, none quoted
    )
    shares = [(share.rate.percent, share.rate.at_most, share.standing) for share in result.series]
    assert shares == [("50", "50", "met"), ("10", "20", "missed")]
    assert result.series[0].outside_unusual.percent == "64.35"  # 325 of 505
    (found,) = result.months
    assert (found.standing, found.tariff, found.series, found.series_required) == ("missed", False, 2, 15)
    assert (result.quotes, result.breaches, result.unjudged) == (6, 1, 1)


@pytest.mark.parametrize(
    ("extra", "earlier", "expected"),
    [
        ([], "80", ("2", "5", "missed", False)),
        ([], "49", ("2", "5", "revocable", False)),
        ([quote("S1", "15:00:01", "15:01:00")], "49", ("3", "5", "met", True)),
    ],
)
def test_response_rate(month, extra, earlier, expected):
    asked = ["09:32:00", "10:00:00", "11:00:00", "11:30:00", "12:30:00", "14:00:00", "15:00:00"]  # two are out of hours
    quotes = [
        quote("S1", "10:00:20", "10:00:40"),  # on both limits
        quote("S1", "11:00:21", "11:05:00"),  # late
        quote("S1", "11:30:01", "11:30:05", underlying_moved="yes"),  # short, but excused
        quote("S1", "14:00:01", "14:00:20"),  # short
        quote("S1", "15:00:01", "15:01:00", bid_size=29),  # too small
    ]
    (found,) = month(
        quotes + extra,
        requests=[{"time": f"{DAYS[0]} {time}", "class": "AAA", "series": "S1"} for time in asked],
        history=[{"class": "AAA", "month": "2027-02", "mode": "respond", "rate": earlier}],
    ).months
    assert (found.rate.done, found.rate.total, found.standing, found.tariff) == expected
    assert found.requests_outside_hours == 2


def test_times_in_another_zone_are_the_same_moments(month):
    utc = quote("S1", "", "") | {"time": "2027-03-01T05:00:00Z", "end_time": "2027-03-01T06:05:00+00:00"}
    assert month([utc], assigned=[{"class": "AAA", "series": "S1"}]).series[0].rate.percent == "10"


def test_an_index_month_is_measured_and_says_what_the_text_leaves_out(month):
    times = {"time": f"{DAYS[0]} 13:00:00", "end_time": f"{DAYS[0]} 14:05:00", "class": "V", "series": "MAR"}
    row = times | {"kind": "future", "product": "VHSI", "bid": 20, "ask": 21, "size": 5}
    result = month([row], assigned=[{"class": "V", "series": "MAR", "kind": "future"}])
    (found,) = result.months
    assert (found.rate.percent, found.standing, found.series_met) == ("10", "not-covered", False)
    assert any("share of trading hours" in text for text in result.not_covered)
