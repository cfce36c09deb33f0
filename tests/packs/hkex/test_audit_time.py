"""A quote is judged over the time that it stood. Each result is worked out by hand in the comments."""

import pytest

from auditing import GOOD, read_rows, write_log
from hkrules import HkrulesError
from hkrules.audit import audit

MONDAY, TUESDAY = "2027-06-07", "2027-06-08"
STOCK_DAY = (("09:30", "12:00"), ("13:00", "16:00"))  # 145 + 180 = 325 minutes are owed
INDEX_DAY = (("09:15", "12:00"), ("13:00", "16:30"))  # 160 + 210 = 370
NIGHT = ("17:15", "03:00")  # 585
FUTURE = {"kind": "future", "product": "VHSI", "bid": 20, "ask": 21, "size": 5, "mode": "continuous"}
ASSIGNED = [{"class": "X", "series": "A"}]


def day(hours, date=MONDAY, **more):
    return [{"date": date, "open": opens, "close": closes, **more} for opens, closes in hours]


def at(time):
    return time if not time or " " in time else f"{MONDAY} {time}"


def stood(start, end, terms=GOOD, **changes):
    return (
        terms
        | {"time": at(start), "end_time": at(end), "class": "X", "series": "A", "underlying_moved": "no"}
        | changes
    )


def asked(time, series="A", **more):
    return {"time": at(time), "class": "X", "series": series, **more}


@pytest.fixture
def audited(bundled, tmp_path):
    def audited(quotes, sessions, **files):
        paths = {
            name: write_log(tmp_path / f"{name}.csv", rows) for name, rows in (files | {"sessions": sessions}).items()
        }
        outputs = {"out": tmp_path / "out.csv", "unjudged": tmp_path / "unjudged.csv"}
        return audit(bundled, write_log(tmp_path / "quotes.csv", quotes), **paths, **outputs)

    return audited


def noted(result, words):
    return any(words in note for note in result.notes)


def verdicts(result, tmp_path):
    """For each listed row, the time from which it is in breach, or why it was not judged."""
    found = {int(row["row"]): row["in_breach_from"][11:] for row in read_rows(tmp_path / "out.csv")}
    return found | {int(row["row"]): row["status"] for row in read_rows(tmp_path / "unjudged.csv")}


def test_a_stock_quote_is_exempt_only_if_it_was_gone_in_time(audited, tmp_path):
    times = [
        ("09:30:00", "09:35:00"),  # gone on the stroke
        ("09:20:00", "09:33:00"),  # entered before the open, and gone in time
        ("09:34:00", "09:35:01"),
        ("09:10:00", "15:00:00"),
        ("09:31:00", ""),  # may still have stood
        ("13:01:00", "13:02:00"),
        ("02:00:00", "02:30:00"),  # more likely another zone's time than a quote
    ]
    result = audited([stood(*pair, ask=8) for pair in times], day(STOCK_DAY))
    assert verdicts(result, tmp_path) == {3: "09:35:00", 4: "09:35:00", 5: "needs-input", 6: "13:01:00", 7: "02:00:00"}
    assert [(reason.rows, reason.citations) for reason in result.exemptions] == [(2, ["otr-sch2:2"])]
    assert noted(result, "outside the listed trading hours: 1.")


def test_a_tight_underlying_ends_the_grace_for_its_class_alone(audited, tmp_path):
    sessions = day(STOCK_DAY) + day(STOCK_DAY, **{"class": "y", "tightest_spread_at": "09:31:30"})
    quotes = [stood("09:31:00", "09:32:00", ask=8, **{"class": name}) for name in "XY"]
    assert verdicts(audited(quotes, sessions), tmp_path) == {2: "09:31:30"}


def test_a_primary_maker_has_no_grace_in_the_schedule(audited, tmp_path):
    result = audited([stood("09:31:00", "09:32:00", maker="primary")], day(STOCK_DAY))
    assert verdicts(result, tmp_path) == {1: "not-covered"}


def test_an_index_quote_has_its_grace_in_the_morning_only(audited, tmp_path):
    times = [
        ("09:15:30", "09:19:59"),
        ("09:05:00", "09:18:00"),
        ("09:19:00", "11:00:00"),
        ("13:00:10", "13:02:00"),
        ("17:15:10", "17:17:00"),
        (f"{TUESDAY} 13:00:10", f"{TUESDAY} 13:02:00"),  # a day that has no morning
    ]
    quotes = [stood(*pair, FUTURE, ask=26, minutes_after_open=1) for pair in times]
    result = audited(quotes, day([*INDEX_DAY, NIGHT]) + day(INDEX_DAY[1:], TUESDAY))
    assert verdicts(result, tmp_path) == {3: "09:20:00", 4: "13:00:10", 5: "17:15:10", 6: "13:00:10"}
    assert [(reason.rows, reason.citations) for reason in result.exemptions] == [(2, ["hkfe-procedures:3.2.1.5"])]
    assert noted(result, f"from {MONDAY} 09:20:00 on")


@pytest.mark.parametrize(
    "night", [day([NIGHT]), day([("17:15", "24:00")]) + day([("00:00", "03:00")], TUESDAY)], ids=["one row", "two rows"]
)
def test_a_night_session_belongs_to_the_day_on_which_it_opened(audited, night):
    quotes = [
        stood("23:00:00", f"{TUESDAY} 01:00:00", FUTURE),  # 120 minutes
        stood(f"{TUESDAY} 02:00:00", f"{TUESDAY} 09:45:00", FUTURE),  # 60: it dies with its session
    ]
    rate = audited(quotes, day(INDEX_DAY) + night + day(INDEX_DAY, TUESDAY), assigned=ASSIGNED).series[0].rate
    assert (rate.done, rate.total) == (str(180 * 60), str((370 + 585 + 370) * 60))


def test_the_small_hours_of_the_last_day_are_not_yet_the_last_day(audited, tmp_path):
    times = [(f"{TUESDAY} 01:00:00", f"{TUESDAY} 01:30:00"), (f"{TUESDAY} 10:00:00", f"{TUESDAY} 10:30:00")]
    quotes = [stood(*pair, FUTURE, ask=26, expiry_date=TUESDAY) for pair in times]
    result = audited(quotes, day([*INDEX_DAY, NIGHT]) + day(INDEX_DAY, TUESDAY), assigned=ASSIGNED)
    assert (verdicts(result, tmp_path), result.exempt) == ({1: "01:00:00"}, 1)
    assert result.series[0].rate.done == "0"  # being exempt is not quoting


def test_an_end_by_the_clock_may_be_past_midnight(audited):
    quote = stood("", "", FUTURE) | {"date": MONDAY, "time": "23:30:00", "end_time": "00:15:00"}
    assert audited([quote], day([NIGHT]), assigned=ASSIGNED).series[0].rate.done == str(45 * 60)


def test_a_close_and_open_that_were_swapped_are_no_night_session(audited):
    with pytest.raises(HkrulesError, match="row 1: close must be later"):
        audited([stood("10:00:00", "11:00:00")], day([("16:00", "13:00")]))


def test_time_when_the_market_was_shut_earns_and_owes_nothing(audited):
    eve, saturday = "2027-12-31", "2027-12-18"
    quotes = [stood(f"{eve} 11:00:00", f"{eve} 16:00:00"), stood(f"{saturday} 09:30:00", f"{saturday} 16:00:00")]
    result = audited(quotes, day(STOCK_DAY, eve) + day(STOCK_DAY, saturday), assigned=ASSIGNED)
    assert (result.series[0].rate.percent, result.months[0].standing) == ("41.37", "missed")  # 60 of 145 minutes
    assert noted(result, f"half days: {eve}")
    assert noted(result, f"no trading: {saturday}")


def test_only_a_breach_that_ended_with_unusual_conditions_is_put_down_to_them(audited):
    times = [("10:10:00", "10:50:00"), ("10:10:00", "14:00:00"), ("09:50:00", "10:30:00")]
    unusual = [{"start": at("10:00:00"), "end": at("11:00:00")}]
    result = audited([stood(*pair, ask=8) for pair in times], day(STOCK_DAY), assigned=ASSIGNED, unusual=unusual)
    assert (result.months[0].breaches, result.months[0].breaches_in_unusual) == (3, 1)


def test_a_waiver_for_answers_earns_no_continuous_time(audited):
    alone = {"bid": None, "ask": "0.025", "tick": "0.001", "far_otm": "yes"}  # over 10 ticks, and under 30
    result = audited([stood("09:30:00", "16:00:00", **alone)], day(STOCK_DAY), assigned=ASSIGNED)
    assert (result.passed, result.series[0].rate.at_most) == (1, "0")


def test_a_repeated_request_cannot_earn_the_tariff(audited):
    requests = [asked("10:00:00"), asked("10:00:00", "a"), asked("11:00:00"), asked("14:00:00")]
    result = audited([stood("10:00:05", "10:01:00")], day(STOCK_DAY), requests=requests)
    assert [(month.rate.done, month.rate.total, month.tariff) for month in result.months] == [("1", "3", False)]
    assert noted(result, "counted once: 1.")


def test_each_cycle_stands_by_itself(audited):
    quotes = [stood(f"{hour}:00:02", f"{hour}:01:00") for hour in (10, 11, 14)]
    quotes.append(stood("15:00:50", "15:02:00", series="W", expiry="spot-week"))  # late
    requests = [*(asked(f"{hour}:00:00") for hour in (10, 11, 14)), asked("15:00:00", "W"), asked("15:30:00", "Z")]
    history = [{"class": "X", "month": "2027-05", "mode": "respond", "rate": 30}]
    result = audited(quotes, day(STOCK_DAY), requests=requests, history=history)
    # Z was never quoted, so it counts against both.
    found = [(month.cycle, month.rate.done, month.rate.total, month.standing, month.quotes) for month in result.months]
    assert found == [("monthly", "3", "4", "met", 3), ("weekly", "0", "2", "revocable", 1)]
    assert "on the listed days only" in result.months[0].warnings[-1]


def test_weekly_series_do_not_make_up_the_monthly_count(audited):
    expiries = {f"S{number}": "next-week" if number < 20 else "quarter-1" for number in range(55)}
    quotes = [stood("09:30:00", "16:00:00", series=series, expiry=expiry) for series, expiry in expiries.items()]
    result = audited(quotes, day(STOCK_DAY), assigned=[{"class": "X", "series": series} for series in expiries])
    found = [(month.cycle, month.series, month.series_met) for month in result.months]
    assert found == [("monthly", 35, False), ("weekly", 20, True)]


def test_an_earlier_miss_is_not_lost_for_naming_its_cycle(audited):
    history = [{"class": "X", "month": "2027-05", "mode": "respond", "rate": 12, "cycle": "monthly"}]
    result = audited([stood("10:30:00", "10:31:00")], day(STOCK_DAY), requests=[asked("10:00:00")], history=history)
    assert result.months[0].standing == "revocable"


def test_requests_that_all_miss_the_hours_prove_nothing(audited):
    result = audited([stood("10:00:05", "10:01:00")], day(STOCK_DAY), requests=[asked("02:00:00")])
    assert (result.months, result.failed, "time zone" in result.inconclusive) == ([], True, True)


def test_excel_serials_are_dates_and_times(audited):
    # 46545 is the Monday. 0.4375 of a day is 10:30, and 0.5625 is 13:30: 90 minutes before lunch and 30 after.
    quote = stood("", "") | {"time": "46545.4375", "end_time": "46545.5625"}
    sessions = day([("0.395833333", "0.5"), ("0.541666667", "0.666666667")], "46545")
    rate = audited([quote], sessions, assigned=ASSIGNED).series[0].rate
    assert (rate.done, rate.total) == (str(120 * 60), str(325 * 60))
