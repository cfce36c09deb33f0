"""The audit and `evaluate` agree row for row: on the limits, with blanks and bad values, and on amended texts."""

import random
from decimal import Decimal

import pytest

import hkrules
from auditing import read_rows, write_log
from evaluating import MONTHS, QUOTE, texts
from hkrules.audit import audit
from support import needs_shared

EN, ZH, PROCEDURES = "otr-sch2.en", "otr-sch2.zh", "hkfe-procedures.en"
AMENDMENTS = {
    "amended": [
        (EN, "The lower of 10%", "The higher of 12.5%"),
        (ZH, "買盤價的 10%，取較低者", "買盤價的 12.5%，取較高者"),
        (EN, "at least 30", "more than 29"),
        (PROCEDURES, "750 points", "300 points"),
        (PROCEDURES, "0.2% of", "one-third of"),
        (PROCEDURES, "20 seconds", "15 seconds"),
    ],
    "circulars": [],
    "conflicting": [
        (EN, "plus 10 minimum", "plus 25 minimum"),
        (ZH, "至少 15 張", "至少 30 張"),
        (EN, "RMB0.03", "RMB0.09"),
    ],
}
CIRCULAR = """Circular

1. From 20 March 2027, the minimum quantity for Liquidity Level 2 option classes is increased to 40 contracts.

2. Rule 4 of the Second Schedule to the Options Trading Rules does not apply to Liquidity Level 3.

3. Until 25 March 2027, the maximum spread of 75 points in procedure 3.2.2.2 is reduced to 60 points.

4. The period in procedure 3.2.1.5 is extended to 8 minutes.
"""
DATES = [("2027-03-24", "2027-03-30"), ("2027-03-01", "2027-06-29"), ("2027-03-30", "2027-03-30")]


@pytest.fixture(scope="module", params=["bundled", pytest.param("official", marks=needs_shared), *AMENDMENTS])
def kb(request, tmp_path_factory):
    if request.param not in AMENDMENTS:
        return request.getfixturevalue(request.param)
    folder, files = tmp_path_factory.mktemp("amended"), {name: texts()[name] for name in (EN, ZH, PROCEDURES)}
    for name, old, new in AMENDMENTS[request.param]:
        assert old in files[name]
        files[name] = files[name].replace(old, new)
    for name, text in files.items():
        (folder / f"{name}.md").write_text(text, encoding="utf-8")
    if request.param == "circulars":
        (folder / "circular.txt").write_text(CIRCULAR, encoding="utf-8")
    return hkrules.KnowledgeBase(hkrules.build(folder, folder / "rules.db").db)


def _near_limit(kb, topic, inputs, pick):
    """An offer that puts the spread on its limit, or a hair to either side."""
    answer = kb.evaluate(topic, source="en", **inputs)
    spread = Decimal(answer.value or 1) + Decimal(pick(["0", "0", "0.001", "-0.001", "1e-9", "1e-10", "7"]))
    return f"{Decimal(inputs['bid']) + max(spread, Decimal(0)).quantize(Decimal('1e-10')).normalize():f}"


def _expiry(pick):
    if pick(range(6)):
        return {"expiry": pick([*MONTHS, "spot-month", "spot-week", "next-week", "long-dated", "flexible"])}
    return dict(zip(("trade_date", "expiry_date"), pick(DATES), strict=True))


def _stock_row(kb, pick):
    row = _expiry(pick) | {
        "level": pick([1, 2, 3]),
        "bid": pick(["0.01", "0.35", "2.26", "5", "7.82", "41.07"]),
        "underlying_spread": pick(["0.01", "0.05", "0.2"]),
        "underlying_price": pick(["99.95", "100", "412.6"]),
        "tick": pick(["0.01", "0.01", "0.001", "0.05"]),
        "etf": pick(["yes", "no", "false"]),
        "etf_factor": pick([None, None, None, "1.5"]),
        "currency": pick([None, None, "RMB"]),
    }
    row["days_to_expiry"] = pick([0, 3, 4, 30]) if "expiry" in row else None
    row["ask"] = _near_limit(kb, "stock-option-spread", row, pick)
    if not pick(range(6)):
        row |= {"bid": None, "ask": pick(["0.01", "0.011", "0.03", "0.031", "0.1", "0.11"])}
    sizes = {"bid_size": pick([14, 15, 30, 30, 50]), "ask_size": pick([29, 30, 50, 50])}
    return row | sizes | {"far_otm": pick([None, "yes", "no"]), "maker": pick([None] * 30 + ["primary"])}


def _index_row(kb, pick):
    kind, bid = pick(["future", "option"]), pick(["0.5", "22.4", "300", "601", "750", "750.5", "751", "11000"])
    own = {"product": pick(["VHSI", "Banks", "HSI Dividend Point Index Futures", "HSI"])}
    row = (own if kind == "future" else _expiry(pick) | {"mini": pick(["yes", "no"])}) | {"bid": bid}
    return row | {
        "ask": _near_limit(kb, f"index-{kind}-spread", row, pick),
        "kind": kind,
        "size": pick([2, 3, 5, 5, 50]),
        "display_seconds": pick(["9.9", "10", "15", "20", "60"]),
        "underlying_moved": pick(["yes", "no"]),
        "mode": pick([None, "respond", "continuous"]),
        "minutes_after_open": pick([None, None, None, "4.99", "5", "90"]),
        "last_day": pick([None] * 9 + ["no", "yes"]),
    }


def _spoiled(row, pick):
    name = pick(list(row))
    dressed = f"HK${row[name]}" if name in ("bid", "ask") and row[name] else row[name]
    return row | {name: pick([row[name]] * 5 + [None, None, None, dressed, pick(["n/a", "-1", "0", "１５"])])}


def _expected(kb, topic, row):
    try:
        answer = kb.evaluate(topic, **row)
    except hkrules.BadInput:
        return "bad-value"
    if answer.status != "answered" or answer.value:
        return None if answer.status in ("answered", "exempt") else answer.status
    breach = answer.details["breaches"][0]
    return breach["check"], breach["citation"]


@pytest.mark.parametrize(("topic", "make"), [("stock-option-quote", _stock_row), ("index-quote", _index_row)])
def test_audit_and_evaluate_agree(kb, tmp_path, topic, make):
    pick = random.Random(topic).choice
    rows = [_spoiled(make(kb, pick), pick) for _ in range(1200)]
    out, unjudged = tmp_path / "out.csv", tmp_path / "unjudged.csv"
    result = audit(kb, write_log(tmp_path / "log.csv", rows), out=out, unjudged=unjudged)

    breaches = {int(row["row"]): row for row in read_rows(out)}
    found = {number: (row["check"], row["clause"]) for number, row in breaches.items()}
    found |= {int(row["row"]): row["status"] for row in read_rows(unjudged)}
    for number, row in enumerate(rows, 1):
        assert found.get(number) == _expected(kb, topic, row), row
    for number, listed in breaches.items():
        breach = kb.evaluate(topic, **rows[number - 1]).details["breaches"][0]
        if breach["limit"][-1].isdigit() and breach["limit"].replace(".", "").isdigit():
            assert (listed["actual"], listed["limit"]) == (breach["actual"], breach["limit"]), rows[number - 1]
    assert (result.quotes, result.breaches, result.unjudged) == (len(rows), len(breaches), len(found) - len(breaches))
    assert min(result.passed, result.breaches, result.unjudged) > 50


def test_each_row_is_judged_by_the_circular_in_force_at_its_time(tmp_path):
    (tmp_path / f"{EN}.md").write_text(texts()[EN], encoding="utf-8")
    (tmp_path / "circular.txt").write_text(CIRCULAR, encoding="utf-8")
    dated = hkrules.KnowledgeBase(hkrules.build(tmp_path, tmp_path / "rules.db").db)
    quote = QUOTE | {"level": 2, "ask": "5.1", "bid_size": 20, "ask_size": 20}
    rows = [quote | {"time": f"2027-03-{day} 11:00:00"} for day in (19, 22)]
    result = audit(dated, write_log(tmp_path / "log.csv", rows))
    assert (result.passed, result.breaches) == (1, 1)
    assert any("40 contracts" in caveat.text for caveat in result.warnings)
