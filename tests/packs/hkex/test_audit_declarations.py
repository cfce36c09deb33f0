"""A quote topic declares its comparisons once, and the audit compiles them or refuses to."""

from decimal import Decimal

import pytest

from auditing import GOOD, read_rows, write_log
from hkrules import BadInput
from hkrules.audit import audit
from hkrules.audit.numbers import USUAL
from hkrules.audit.sql_formulas import compiled, is_compilable
from hkrules.evaluate import TOPICS
from hkrules.messages.bilingual import Text
from hkrules.model.rules import Operation
from hkrules.packs.hkex.topics import stock_quotes
from hkrules.packs.hkex.topics.checks import Check

WIDE = {"kind": "future", "product": "VHSI", "bid": 20, "ask": 29, "size": 5, "mode": "continuous"}


def test_a_newly_declared_check_is_audited_with_no_other_change(bundled, tmp_path, monkeypatch):
    extra = Check("underlying_price", Text("price", "價格"), ("size",))
    monkeypatch.setattr(stock_quotes, "_ASK_SIZE", extra)
    monkeypatch.setattr(stock_quotes, "_CHECKS", (*stock_quotes._CHECKS[:3], extra))
    monkeypatch.setattr(TOPICS["stock-option-quote"], "checks", stock_quotes._CHECKS)
    rows = [GOOD | {"underlying_price": price} for price in (31, 29, 30, 12)]
    audit(bundled, write_log(tmp_path / "log.csv", rows), out=tmp_path / "out.csv")
    found = [(row["row"], row["check"], row["actual"], row["limit"]) for row in read_rows(tmp_path / "out.csv")]
    assert found == [("2", "underlying_price", "29", "30"), ("4", "underlying_price", "12", "30")]


def test_a_check_that_is_not_declared_cannot_be_made(bundled, monkeypatch):
    monkeypatch.setattr(stock_quotes, "_CHECKS", stock_quotes._CHECKS[:3])
    with pytest.raises(ValueError, match="declares no check of ask_size"):
        bundled.evaluate("stock-option-quote", **GOOD)


@pytest.mark.parametrize("operator", ["/", "excess", "started", "not-yet-invented"])
def test_an_operator_that_sql_does_not_have_is_refused(operator):
    step = Operation(operator, "bid", Decimal(3))
    assert not is_compilable(Operation("min", Decimal(1), step))
    with pytest.raises(OverflowError):
        compiled(step, USUAL)


@pytest.mark.parametrize(
    ("minutes", "seconds", "status"), [(4, 60, "exempt"), (4, 61, "answered"), (0, 9e3, "answered")]
)
def test_a_quote_that_outlasts_the_grace_is_judged(bundled, minutes, seconds, status):
    answer = bundled.evaluate("index-quote", **WIDE, minutes_after_open=minutes, display_seconds=seconds)
    assert (answer.status, bool(answer.value)) == (status, False)


def test_the_last_day_cannot_be_claimed_against_the_dates(bundled):
    with pytest.raises(BadInput, match="last_day"):
        bundled.evaluate("index-quote", **WIDE, last_day="yes", trade_date="2027-03-02", expiry_date="2027-03-30")


def test_what_the_caveat_says_of_weather_closures_is_true(bundled):
    inputs = {name: value for name, value in GOOD.items() if name not in ("expiry", "days_to_expiry")}
    warnings = bundled.evaluate(
        "stock-option-quote", **inputs, trade_date="2023-09-08", expiry_date="2023-09-28"
    ).warnings
    assert "2023-09-08 is not a Business Day." in warnings  # a Friday lost to a rainstorm
    assert any("has past whole-day closures" in warning for warning in warnings)
