"""Each topic's answers, as tables of inputs and results. Both corpora must give the same."""

import json
from decimal import Decimal

import pytest

from evaluating import CORPORA, QUOTE
from hkrules.evaluate import TOPICS
from support import PUBLIC, SHARED, needs_shared


def inputs(words, base=()):
    return dict(base) | {name: value.replace("_", " ") for name, value in (pair.split("=") for pair in words.split())}


def rows(table):
    return [tuple(cell.strip() for cell in line.split("|")) for line in table.strip().splitlines()]


def outcome(answer):
    """An answer in a word or two: its value, or else its status and what is missing."""
    if answer.status != "answered":
        return " ".join([answer.status, *answer.missing])
    if isinstance(answer.value, list):
        return " ".join(v if isinstance(v, str) else f"{v['action']}-{v['contract']}" for v in answer.value) or "none"
    return str(answer.value)


@pytest.fixture(params=CORPORA)
def kb(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize(
    ("changes", "expected", "deciding"),
    rows("""
    bid=4.4                                         | 0.44  | 3
    bid=4.4 days_to_expiry=3                        | 0.6   | 3
    bid=2.5 days_to_expiry=3                        | 0.5   | 3
    bid=2.5 days_to_expiry=4                        | 0.3   | 3(a)
    bid=0.5 underlying_price=99.99                  | 0.25  | 3(a)
    bid=0.5 underlying_price=100                    | 0.3   | 3(a)
    bid=0.5 underlying_price=99.99 etf=yes          | 0.27  | 3(b)
    bid=0.5 etf=yes                                 | 0.35  | 3(b)
    bid=50 etf=yes etf_factor=2.5                   | 1.5   | 3
    bid=50 etf_factor=2.5                           | 0.6   | 3
    bid=0.1 tick=0.001                              | 0.03  | 3(c)
    bid=0.1 tick=0.05                               | 0.01  | 3
    bid=50 level=2 expiry=quarter-2                 | 1.2   | 3
    bid=50 level=3 expiry=long-dated                | 4     | 3
    bid=50 level=3 expiry=next-week                 | 1.4   | 3
    bid=HK$1,250.50 level=２ etf=否 expiry=Next_Month_3 | 0.8   | 3
    expiry=flexible                                 | not-covered | 3
    maker=primary                                   | not-covered | 1
    """),
)
def test_stock_option_spread(kb, changes, expected, deciding):
    answer = kb.evaluate("stock-option-spread", **inputs(changes, QUOTE))
    assert (outcome(answer), answer.citations[0]) == (expected, f"otr-sch2:{deciding}")


@pytest.mark.parametrize(
    ("changes", "breaches"),
    rows("""
    ask=5.5 bid_size=30 ask_size=30                     |
    ask=5.51 bid_size=30 ask_size=30                    | spread
    ask=5.51 bid_size=29 ask_size=1                     | spread bid_size ask_size
    ask=5 bid_size=15 ask_size=14 level=2               | ask_size
    bid= ask=0.1 ask_size=30                            |
    bid= ask=0.11 ask_size=29 far_otm=yes               | ask ask_size
    bid= ask=0.011 ask_size=30 tick=0.001               | ask
    bid= ask=0.03 ask_size=30 tick=0.001 far_otm=yes    |
    bid= ask=0.031 ask_size=30 tick=0.001 far_otm=yes   | ask
    bid= ask=0.03 ask_size=30 tick=0.001 far_otm=yes mode=continuous | ask
    """),
)
def test_stock_option_quote_lists_every_breach(kb, changes, breaches):
    answer = kb.evaluate("stock-option-quote", **inputs(changes, QUOTE))
    assert answer.value is (not breaches)
    assert [breach["check"] for breach in answer.details["breaches"]] == breaches.split()


@pytest.mark.parametrize(
    ("topic", "given", "expected"),
    rows("""
    stock-option-size     | level=1                                                     | 30
    stock-option-size     | level=3                                                     | 15
    stock-option-timing   | response_seconds=20 hold_seconds=20                         | True
    stock-option-timing   | response_seconds=20.1 hold_seconds=90                       | False
    stock-option-timing   | response_seconds=2 hold_seconds=19.9 underlying_moved=no    | False
    stock-option-timing   | response_seconds=2 underlying_moved=yes                     | True
    stock-option-start    | market_open=1:00pm                                          | 13:05:00
    stock-option-start    | market_open=9:30 tightest_spread_at=09:34:59                | 09:34:59
    stock-option-start    | market_open=9:30 tightest_spread_at=10:00                   | 09:35:00
    stock-option-start    | market_open=9:30 tightest_spread_at=09:10                   | 09:30:00
    stock-option-series   | cycle=monthly                                               | 50
    stock-option-series   | cycle=weekly                                                | 15
    stock-option-standing | mode=respond rates=10,10,50                                 | met
    stock-option-standing | mode=respond rates=49.99                                    | missed
    stock-option-standing | mode=continuous rates=10,50,10                              | missed
    stock-option-standing | mode=continuous rates=90%,49%,49%                           | revocable
    index-future-spread   | product=VHSI bid=9                                          | 0.5
    index-future-spread   | product=VHSI bid=31                                         | 1.55
    index-future-spread   | product=software_and_services bid=8000                      | 16
    index-future-spread   | product=HSI bid=8000                                        | not-covered
    index-future-spread   | product=HSCEI_futures bid=8000                              | not-covered
    index-future-spread   | product=Hang_Seng_Properties_Index_Futures bid=8000         | not-covered
    index-future-size     | product=HSCEI_dividend                                      | 50
    index-future-size     | product=gaming                                              | 5
    index-option-spread   | mini=no expiry=next-month-3 bid=299                         | 30
    index-option-spread   | mini=no expiry=next-month-3 bid=750                         | 75
    index-option-spread   | mini=no expiry=quarter-3 bid=700                            | 175
    index-option-spread   | mini=yes expiry=quarter-2 bid=751 mode=continuous           | 150
    index-option-spread   | mini=yes expiry=next-month-2 bid=100                        | not-covered
    index-option-spread   | mini=no expiry=spot-month bid=0.5                           | not-covered
    index-option-spread   | expiry=long-dated                                           | exempt
    index-option-size     | mini=no expiry=next-month-3                                 | 5
    index-option-size     | mini=no expiry=quarter-3                                    | 3
    index-option-size     | expiry=flexible                                             | exempt
    index-quote           | kind=future product=banks bid=4000 ask=4008 size=5 display_seconds=10 | True
    index-quote           | kind=future product=banks bid=4000 ask=4008.1 size=5 display_seconds=10 | False
    index-quote           | kind=future product=HSI_dividend bid=900 ask=901 size=49 display_seconds=10 | False
    index-quote           | kind=option mini=no expiry=spot-month bid=90 ask=99 size=5 underlying_moved=yes | True
    index-quote           | minutes_after_open=4.99                                     | exempt
    index-quote           | kind=option mini=no expiry=spot-month size=1 minutes_after_open=5 | False
    index-quote           | kind=option last_day=yes                                    | exempt
    index-quote           | kind=option maker=primary                                   | not-covered
    index-assignment      | kind=future                                                 | 2
    index-assignment      | kind=option mini=yes                                        | 25
    contract-months       | product=hscei spot_month=2026-11 | 2026-11 2026-12 2027-01 2027-02 2027-03 2027-06 2027-09 2027-12 2028-06 2028-12
    fee-cap               | made=mini-hscei-options other=hscei-futures volume=1004     | 200
    fee-cap               | made=hsi-options other=mini-hsi-options volume=7            | 35
    fee-cap               | made=hsi-futures other=mini-hsi-options volume=7            | 7
    fee-cap               | made=hsi-futures other=hsi-futures volume=7                 | 7
    fee-cap               | made=hsi-futures other=hscei-options                        | 0
    permit-notice         | action=not-renew date=2028-03-15                            | 2028-02-14
    permit-notice         | action=surrender date=2027年1月10日                          | 2026-12-11
    strike-interval       | group=a strike=2                                            | 0.2
    strike-interval       | group=B strike=500                                          | 10
    strike-interval       | group=B strike=500.01                                       | not-covered
    strike-ladder         | group=A close=10.2                                          | 9 9.5 10 11 12
    strike-ladder         | group=A close=21                                            | 18 19 20 22 24
    strike-ladder         | group=A close=21.01 days_to_expiry=6                        | 19 20 22 24 26
    strike-ladder         | group=A close=495                                           | 460 480 500
    strike-ladder         | group=A close=0.02                                          | 0.1 0.2 0.3
    strike-ladder         | group=A close=501                                           | not-covered
    strike-ladder         | days_to_expiry=5                                            | exempt
    give-up               | accepted=no                                                 | none
    give-up               | accepted=yes requester=participant acceptor=ncp             | novate-OCH create-NCP
    give-up               | accepted=yes requester=ncp acceptor=ncp                     | discharge-NCP novate-OCH create-NCP
    give-up               | accepted=yes requester=ncp acceptor=ncp same_gcp=yes        | not-covered
    give-up               | accepted=yes defaulting=yes                                 | novate-OCH
    """),
)
def test_topic(kb, topic, given, expected):
    for lang in ("en", "zh"):
        answer = kb.evaluate(topic, lang=lang, **inputs(given))
        assert outcome(answer) == expected
        assert answer.citations
        assert "{" not in answer.summary + "".join(step.text for step in answer.steps)


@pytest.mark.parametrize(
    ("topic", "given", "expected"),
    rows("""
    stock-option-spread | level=1 | needs-input expiry days_to_expiry bid underlying_spread underlying_price tick etf
    stock-option-spread | level=1 expiry=quarter-1 bid=1 underlying_spread=0.2 tick=0.01 | needs-input underlying_price etf
    stock-option-spread | level=1 expiry=quarter-1 underlying_spread=0.2 tick=0.001      | needs-input bid
    stock-option-spread | level=1 expiry=quarter-1 bid=9 underlying_spread=0.2           | 0.8
    stock-option-spread | level=1 expiry=spot-month bid=9 underlying_spread=0.2          | 0.6
    stock-option-spread | level=1 expiry=spot-month bid=4 underlying_spread=0.2          | needs-input days_to_expiry
    stock-option-spread | level=1 expiry=quarter-1 underlying_spread=0.01 tick=0.01 etf=no underlying_price=8 | 0.06
    stock-option-spread | level=1 trade_date=2027-03-01                   | needs-input expiry_date
    stock-option-quote  | level=1 bid=1 bid_size=2                        | False
    stock-option-quote  | ask=0.05 ask_size=30                            | needs-input tick
    stock-option-timing | response_seconds=2 hold_seconds=3               | needs-input underlying_moved
    stock-option-timing | response_seconds=25                             | False
    index-option-spread | expiry=spot-month bid=400                       | 40
    index-option-spread | expiry=next-month-2 bid=400                     | needs-input mini
    index-option-size   | mini=no                                         | needs-input expiry
    index-future-spread | bid=400                                         | needs-input product
    index-assignment    | kind=option                                     | needs-input mini
    contract-months     |                                                 | needs-input product spot_month
    strike-ladder       |                                                 | needs-input group close
    give-up             | accepted=yes requester=ncp                      | needs-input acceptor
    """),
)
def test_asks_only_for_what_can_still_matter(kb, topic, given, expected):
    assert outcome(kb.evaluate(topic, **inputs(given))) == expected


@pytest.mark.parametrize(
    ("topic", "given", "expected", "shown"),
    rows("""
    stock-option-spread | trade_date=2026-03-25 expiry_date=2026-03-30 | 0.6 | 3 Business Days
    stock-option-spread | trade_date=2026-03-24 expiry_date=2026-03-30 | 0.4 | 4 Business Days
    stock-option-spread | trade_date=2026-02-13 expiry_date=2026-02-20 | 0.4 | next week
    stock-option-spread | trade_date=2026-09-28 expiry_date=2026-10-02 | 0.6 | 3 Business Days
    stock-option-spread | trade_date=2026-03-31 expiry_date=2026-04-29 | 0.4 | is: spot month
    stock-option-spread | trade_date=2026-03-02 expiry_date=2026-06-29 | 0.4 | 3rd month after
    stock-option-spread | trade_date=2026-03-02 expiry_date=2026-09-29 | 0.8 | 1st quarter month
    stock-option-spread | trade_date=2026-03-02 expiry_date=2027-06-29 | 0.8 | long-dated
    stock-option-spread | trade_date=2026-03-02 expiry_date=2026-08-28 | not-covered | Business Days
    index-option-spread | trade_date=2026-03-02 expiry_date=2026-06-29 mini=no bid=100  | 30 | 3rd month after
    index-option-spread | trade_date=2026-03-02 expiry_date=2026-06-29 mini=yes bid=100 | 40 | 1st quarter month
    index-option-spread | trade_date=2026-03-30 expiry_date=2026-03-30 mini=no bid=100  | exempt | 0 Business Days
    strike-ladder       | trade_date=2026-03-23 expiry_date=2026-03-30 group=A close=9  | exempt | 5 Business Days
    """),
)
def test_dates_stand_in_for_buckets(kb, topic, given, expected, shown):
    base = QUOTE | {"expiry": None, "days_to_expiry": None, "bid": 4} if topic == "stock-option-spread" else {}
    answer = kb.evaluate(topic, **inputs(given, base))
    assert outcome(answer) == expected
    assert any(shown in step.text for step in answer.steps)


@pytest.mark.parametrize(
    ("topic", "given", "warning"),
    rows("""
    stock-option-size   | level=1                                            | Unusual Market Condition
    stock-option-series | cycle=weekly                                       | rests on the English alone
    stock-option-start  | market_open=9:30                                   | tightest_spread_at
    stock-option-quote  | ask=0.02 tick=0.001 level=1 ask_size=30            | far_otm
    stock-option-spread | level=1 expiry=quarter-1 bid=9 underlying_spread=1 etf=yes | etf_factor
    index-future-size   | product=banks                                      | minutes_after_open
    index-option-size   | mini=no expiry=spot-month                          | last_day
    fee-cap             | made=hsi-futures other=mini-hsi-futures volume=7   | No multiplier names
    permit-notice       | action=surrender date=2027-03-01                   | shorter period
    strike-interval     | group=A strike=5                                   | the step down is 0.2
    strike-ladder       | group=B close=490                                  | only 6 of the 9
    strike-ladder       | group=B close=40                                   | days_to_expiry
    give-up             | accepted=yes requester=ncp acceptor=ncp            | same_gcp
    """),
)
def test_caveat(kb, topic, given, warning):
    answer = kb.evaluate(topic, **inputs(given))
    assert answer.status == "answered"
    assert any(warning in text for caveat in answer.caveats for text in (caveat, *dict(caveat.quotes).values()))


@pytest.mark.parametrize(
    ("requester", "acceptor", "side", "sides"),
    [
        ("participant", "participant", "sell", [("SEOCH", "accepting participant")]),
        ("participant", "ncp", "buy", [("accepting GCP", "SEOCH"), ("accepting NCP", "accepting GCP")]),
        ("participant", "ncp", "sell", [("SEOCH", "accepting GCP"), ("accepting GCP", "accepting NCP")]),
        ("ncp", "participant", "buy", [("requesting NCP", "requesting GCP"), ("accepting participant", "SEOCH")]),
    ],
)
def test_give_up_says_who_buys_and_sells(kb, requester, acceptor, side, sides):
    answer = kb.evaluate("give-up", accepted=True, requester=requester, acceptor=acceptor, side=side)
    assert [(effect["buyer"], effect["seller"]) for effect in answer.value] == sides


def test_steps_show_the_sum_and_the_words(bundled):
    steps = bundled.evaluate("stock-option-spread", **QUOTE | {"bid": "4.25"}).steps
    assert [step.sum for step in steps] == [
        "min(10% × 4.25, 3 × 0.2) = min(0.425, 0.6) = 0.425",
        "0.2 + 10 × 0.01 = 0.2 + 0.1 = 0.3",
        "max(0.425, 0.3) = 0.425",
        "4.25 + 0.425 = 4.675",
    ]
    assert steps[-1].text == "The highest offer on the tick is 4.67."
    position, row, column = steps[0].cell
    assert bundled.document("otr-sch2", "en").clauses[position].table.rows[row].cells[column].text == steps[0].words


@pytest.mark.parametrize("name", TOPICS)
def test_example_is_answered_and_says_when_it_rests_on_the_restatement(kb, name):
    answer = kb.evaluate(name, **TOPICS[name].example)
    assert answer.status == "answered"
    assert ("restatement, not the official text" in " ".join(answer.warnings)) == kb.documents()[0].restatement
    assert "not understood" not in " ".join(answer.warnings)
    assert json.loads(json.dumps(answer.to_dict())) == answer.to_dict()


@needs_shared
def test_the_chinese_answers_where_the_official_english_cell_is_cut_short(official):
    asked = QUOTE | {"expiry": "quarter-3", "bid": 6}
    answer = official.evaluate("stock-option-spread", **asked)
    assert answer.value == "1.2"
    assert "damaged" in answer.warnings[0]
    assert official.evaluate("stock-option-spread", source="en", **asked).status == "not-covered"


@needs_shared
def test_worked_cases(kb):
    for line in (SHARED / "cases/answers.jsonl").read_text(encoding="utf-8").splitlines():
        case = json.loads(line)
        answer = kb.evaluate(case["topic"], **case["inputs"])
        assert answer.status == case["status"], case
        if "value" in case:
            value = case["value"]
            expected = " ".join(v.replace(" ", "-") for v in value) or "none" if isinstance(value, list) else str(value)
            assert outcome(answer) == expected, case


@needs_shared
def test_ladders_are_among_the_strikes_that_were_really_listed(kb):
    def on_grid(strike):
        interval = kb.evaluate("strike-interval", group="B", strike=strike).value
        return interval is None or strike % Decimal(interval) == 0

    matched = 0
    for line in (PUBLIC / "strikes-20180301.jsonl").read_text(encoding="utf-8").splitlines():
        day = json.loads(line)
        listed = set(map(Decimal, day["strikes"]))
        ladder = kb.evaluate("strike-ladder", group="B", close=day["close"]).value
        unlisted = set(map(Decimal, ladder)) - listed
        # Two classes on the grid had listings that stopped short of the ladder. None skips a strike in it.
        skipped = [strike for strike in unlisted if min(listed) < strike < max(listed)]
        assert not (skipped and all(map(on_grid, listed))), day["class"]
        matched += not unlisted
    assert matched >= 89
