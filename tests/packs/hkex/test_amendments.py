"""What answers do when the text is amended, in one language or both, or reworded past the grammar."""

import pytest

from evaluating import QUOTE, amended, evaluator, read, texts
from hkrules.errors import BadInput
from hkrules.model.text import Repair

EN, ZH, PROCEDURES, STRIKES = "otr-sch2.en", "otr-sch2.zh", "hkfe-procedures.en", "options-appb.en"
GIVE_UPS, RULES = "seoch-sch2.en", "hkfe-rules.en"
RULE_4 = "in a Liquidity Level 2 or 3 option class."
BOTH_SEOCH = {"accepted": True, "requester": "participant", "acceptor": "participant"}


@pytest.mark.parametrize(
    ("change", "topic", "inputs", "value"),
    [
        ((EN, "The lower of", "The higher of"), "stock-option-spread", QUOTE, "0.6"),
        ((ZH, "取較低者", "取較高者"), "stock-option-spread", QUOTE, "0.6"),
        ((EN, "plus 10 minimum", "plus forty (40) minimum"), "stock-option-spread", QUOTE, "0.6"),
        ((EN, " 100", " 500"), "stock-option-spread", QUOTE | {"bid": 1}, "0.25"),
        ((EN, "HK$0.03 or", "HK$0.07 or"), "stock-option-spread", QUOTE | {"bid": 0, "tick": "0.001"}, "0.07"),
        ((EN, "at least 30", "more than 30"), "stock-option-size", {"level": 1}, "31"),
        ((EN, "Level 2 or 3", "Level 2, 3 or 4"), "stock-option-size", {"level": 4}, "15"),
        ((EN, "\n4. Each", "\n3A. Each"), "stock-option-size", {"level": 1}, "30"),
        ((EN, "comes first", "is later"), "stock-option-start", {"market_open": "9:30", "tightest_spread_at": "9:31"}, "09:35:00"),
        ((EN, "within 20 seconds", "within one minute"), "stock-option-timing", {"response_seconds": 60, "hold_seconds": 20}, True),
        ((EN, "two consecutive", "three consecutive"), "stock-option-standing", {"mode": "respond", "rates": [1, 1]}, "missed"),
        (
            (PROCEDURES, "| CES Gaming", "| Harbour Index Futures Contracts | 9 points | 7 contracts |\n| CES Gaming"),
            "index-future-size",
            {"product": "Harbour"},
            "7",
        ),
        ((PROCEDURES, "one-fifth", "one-third"), "fee-cap", {"made": "mini-hsi-futures", "other": "hsi-futures", "volume": 300}, "100"),
        ((RULES, "30 days before", "two months before"), "permit-notice", {"action": "not-renew", "date": "2027-04-30"}, "2027-02-28"),
        ((RULES, "30 days before", "3 Business Days before"), "permit-notice", {"action": "not-renew", "date": "2026-12-29"}, "2026-12-23"),
        ((STRIKES, "$10.00 |\n\n", "$10.00 |\n| over $500 | $50 | $25 |\n\n"), "strike-interval", {"group": "B", "strike": 900}, "25"),
        ((STRIKES, "the lower one", "the higher one"), "strike-ladder", {"group": "A", "close": 31}, ["28", "30", "32", "34", "36"]),
        ((STRIKES, "least two in-the", "least three in-the"), "strike-ladder", {"group": "A", "close": 30}, ["24", "26", "28", "30", "32", "34", "36"]),
    ],
)  # fmt: skip
def test_an_amendment_changes_the_answer(change, topic, inputs, value):
    answer = amended(change).evaluate(topic, inputs)
    assert (answer.status, answer.value) == ("answered", value)


def test_give_up_effects_come_from_the_text():
    old = "request is novated into an OCH Contract on identical terms between the accepting participant and SEOCH"
    (effect,) = amended((GIVE_UPS, old, "request is discharged")).evaluate("give-up", BOTH_SEOCH).value
    assert effect["action"] == "discharge"


def test_a_level_is_valid_only_if_the_text_names_it():
    with pytest.raises(BadInput, match="level cannot be '4'; valid: 1, 2, 3"):
        amended((EN,)).evaluate("stock-option-size", {"level": 4})


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize(
    ("changes", "values"),
    [
        ([(EN, "lower of 10%", "lower of 11%"), (ZH,)], ("0.55", "0.5")),
        ([(EN,), (ZH, "取較低者", "取較高者")], ("0.5", "0.6")),
        ([(EN,), (ZH, "加 10 個", "加 50 個")], ("0.5", "0.7")),
    ],
)
def test_an_amendment_in_one_language_is_a_conflict(changes, values, lang):
    engine = amended(*changes)
    answer = engine.evaluate("stock-option-spread", QUOTE, lang)
    assert (answer.status, answer.value) == ("conflict", None)
    assert tuple(version["value"] for version in answer.details["versions"].values()) == values
    assert all(value in answer.summary for value in values)
    assert engine.evaluate("stock-option-spread", QUOTE, lang, "zh").value == values[1]


def test_an_amendment_in_both_languages_is_none():
    engine = amended((EN, "at least 30", "at least 45"), (ZH, "至少 30 張", "至少四十五張"))
    assert engine.evaluate("stock-option-size", {"level": 1}).value == "45"


@pytest.mark.parametrize(
    ("change", "topic", "inputs", "quoted"),
    [
        ((EN, RULE_4, RULE_4[:-1] + ", except on Fridays."), "stock-option-size", {"level": 1}, "Fridays"),
        ((EN, "Maker must be for", "Maker need not be for"), "stock-option-size", {"level": 1}, "need not"),
        ((EN, "Maker must be for", "Maker may be for"), "stock-option-size", {"level": 1}, "may be"),
        ((EN, "at least 30", "at least twenty (30)"), "stock-option-size", {"level": 1}, "twenty (30)"),
        ((PROCEDURES, "| 50 contracts", "| five (50) contracts"), "index-future-size", {"product": "HSI dividend"}, "five (50)"),
        ((EN, "at least 30", "at most 30"), "stock-option-size", {"level": 1}, "at most 30"),
        ((EN, "30 contracts in", "30 contracts, if it is an ETF, in"), "stock-option-size", {"level": 1}, "ETF"),
        ((EN, "plus 10 minimum", "less 10 minimum"), "stock-option-spread", QUOTE, "less 10"),
        ((EN, "Despite the table,", "Despite the table, but only at dawn,"), "stock-option-spread", QUOTE, "dawn"),
        ((EN, "10% of the bid price", "10% of the mid price"), "stock-option-spread", QUOTE, "mid price"),
        ((EN, "at most 3 Business", "at most 12 Business"), "stock-option-spread", QUOTE, "more than one"),
        ((PROCEDURES, "multiplied by five", "raised by five"), "fee-cap", {"made": "hsi-options", "other": "mini-hsi-options", "volume": 5}, "raised"),
        ((STRIKES, "| $2.00 | $1.00 |", "| $2.00 | see the notice |"), "strike-ladder", {"group": "B", "close": 19}, "notice"),
        ((STRIKES, "| $20 to $50 | $2.00 | $1.00 |\n", ""), "strike-ladder", {"group": "B", "close": 19}, "no band"),
        ((GIVE_UPS, "are both SEOCH Participants", "are both solvent"), "give-up", BOTH_SEOCH, "solvent"),
    ],
)  # fmt: skip
def test_words_past_the_grammar_are_not_covered_and_quoted(change, topic, inputs, quoted):
    answer = amended(change).evaluate(topic, inputs)
    assert (answer.status, answer.value) == ("not-covered", None)
    assert quoted in answer.summary


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize(
    ("changes", "quoted"),
    [
        ([(EN, "Each quote of", "Each electronic quote of")], "electronic"),
        ([(EN, RULE_4, RULE_4 + " This is doubled in December.")], "December"),
        ([(EN, "\n5. ", "\n4A. For an Exchange Traded Fund a quote must be for at least 5 contracts.\n\n5. ")], "at least 5"),
        ([(EN, "\n5. ", "\n4A. The size is halved after lunch.\n\n5. ")], "lunch"),
        ([(EN, "\n5. ", "\n4A. Trusts are treated more gently.\n\n5. ")], "gently"),
        ([(EN, "\n5. ", "\n4A. The size is lower on days that are announced.\n\n5. ")], "announced"),
        ([(EN, "\n5. ", "\n4A. Rule 4 lapses in June.\n\n5. ")], "June"),
        ([(EN, "\n5. ", "\n4A. A Market Maker need not quote in a typhoon.\n\n5. ")], "typhoon"),
        ([(EN, "\n5. ", "\n4A. A Market Maker need not quote on the Expiry Date.\n\n5. ")], "Expiry Date"),
        ([(EN, RULE_4, RULE_4[:-1] + ", except on Fridays."), (ZH,)], "Fridays"),
        ([(EN,), (ZH, "至少 15 張合約。", "至少 15 張合約，星期五除外。")], "星期五"),
        ([(EN,), (ZH, "莊家的報價，", "莊家的電子報價，")], "電子"),
        ([(EN,), (ZH, "至少 15 張合約。", "至少 15 張合約。十二月加倍。")], "加倍"),
    ],
)  # fmt: skip
def test_an_old_answer_is_never_given_unremarked(changes, quoted, lang):
    answer = amended(*changes).evaluate("stock-option-size", {"level": 1}, lang)
    assert answer.value == "30"
    assert any(quoted in warning for warning in answer.warnings)


def test_a_new_procedure_that_points_back_is_quoted():
    added = "3.2.2.5 On half days the above limits are doubled.\n\n#### 3.2.3 "
    answer = amended((PROCEDURES, "#### 3.2.3 ", added)).evaluate("index-option-size", {"expiry": "spot-month"})
    assert any("half days" in warning for warning in answer.warnings)


def test_a_figure_that_differs_by_currency_is_named():
    engine, asked = amended((EN, "or RMB0.03", "or RMB0.04")), QUOTE | {"bid": 0, "tick": "0.001"}
    answer = engine.evaluate("stock-option-spread", asked)
    assert answer.value == "0.03"
    assert "differs by currency" in answer.warnings[0]
    assert engine.evaluate("stock-option-spread", asked | {"currency": "rmb"}).value == "0.04"


def test_mode_is_asked_for_once_the_two_tables_differ():
    head, tail = texts()[PROCEDURES].split("3.2.2.3 Quoting")
    engine = evaluator(*read(f"{head}3.2.2.3 Quoting{tail.replace('75 points', '80 points')}"))
    asked = {"mini": False, "expiry": "spot-month", "bid": 900}
    assert engine.evaluate("index-option-spread", asked).missing == ["mode"]
    assert engine.evaluate("index-option-spread", asked | {"mode": "continuous"}).value == "80"


def test_a_page_that_could_not_be_read_is_a_warning():
    (document,) = read(texts()[EN])
    document.source.repairs.append(Repair("unread-page", "Page 2 is a picture", (0, 0)))
    assert "Page 2" in " ".join(evaluator(document).evaluate("stock-option-size", {"level": 1}).warnings)


def test_a_text_that_is_not_loaded_is_not_covered():
    assert "options-appb is not loaded" in amended((EN,)).evaluate("strike-interval", {}).summary
    assert "No Chinese text" in amended((EN,)).evaluate("stock-option-size", {}, source="zh").summary
