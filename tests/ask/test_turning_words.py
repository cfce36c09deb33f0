"""No word turns a question on a topic unseen: it is understood, or the value is withheld and the word is named."""

import pytest

import hkrules
from hkrules.resources import data_path
from samples import write

SIZE = "What is the minimum size for a level 2 stock option?"
TIMING = "Stock option RFQ: responded in 9 seconds and held the quote for 40 seconds. OK?"
RATE = "We answered 64% of stock option quote requests this month. Did we meet the obligation?"
SPREAD = "Max spread for a spot month HSI option bid at 450?"
GIVE_UP = "A SEOCH participant gives up a trade to another SEOCH participant. What is the effect?"


@pytest.mark.parametrize("question", [SIZE, TIMING, RATE, SPREAD, GIVE_UP])
@pytest.mark.parametrize(
    "word", ["late", "almost", "never", "other than", "reversed", "half of", "zorbly", "差一點", "並非如此"]
)
def test_a_word_with_no_part_withholds_the_value(bundled, question, word):
    assert bundled.ask(question).value is not None
    assert bundled.ask(f"{question} ({word})").value is None


@pytest.mark.parametrize(
    ("question", "word"),
    [
        ("What is triple the minimum size for a level 2 stock option?", "triple"),
        ("Our stock option response rate slid by 55% this month. Did we meet the obligation?", "slid by"),
        ("Max spread for Mainland Banks futures bid at 4500, the day after the last trading day?", "day after"),
        ("We are in default. What is the minimum size for a level 2 stock option?", "default"),
        ("What is the max spread in ticks for a spot month HSI option bid at 450?", "in ticks"),
        ("An NCP wants to give up a trade to a SEOCH participant. Is the contract novated?", "wants"),
        (
            "The last trading day is next week. Max spread for Mainland Banks futures bid at 4500?",
            "last trading day is",
        ),
        ("流通量水平2的股票期權，散戶最少要報多少張？", "散戶"),
    ],
)
def test_it_asks_back_and_names_the_word(bundled, question, word):
    answer = bundled.ask(question)
    assert (answer.status, answer.value) == ("needs-input", None)
    assert word in answer.summary
    assert any(word in words for words in answer.details["understood"]["unused"])
    assert len(answer.steps) == 1


def test_a_word_is_harmless_only_with_its_own_topic_and_in_its_own_place(bundled):
    assert bundled.ask("Smallest size for a level 2 stock option?").value == "15"
    assert bundled.ask("Smallest spread, spot month HSI option bid at 450?").value is None
    assert bundled.ask("Stock options: responded 9 seconds after the request, held 40 seconds. OK?").value is True
    assert bundled.ask("Stock options: responded 9 seconds after the warning, held 40 seconds. OK?").value is None


@pytest.mark.parametrize(
    ("question", "value"),
    [
        ("65% of stock option quote requests went unanswered this month. Status?", "missed"),
        ("We ignored 3 out of 10 stock option RFQs this month. Status?", "met"),
        ("Continuous stock option quoting was offline for 75% of trading hours this month. Status?", "missed"),
        ("本月六成股票期權開價要求沒有回應，是否達標？", "missed"),
        ("Stock option RFQ: we replied 2 seconds late and held for 40 seconds. OK?", False),
        ("Stock option RFQ: we replied 2 seconds before the deadline and held for 40 seconds. OK?", True),
        ("股票期權開價要求遲了2秒回應，保留40秒，合規嗎？", False),
        ("Stock option RFQ answered in 1 minute 2 seconds, held 40 seconds. OK?", False),
        ("Stock option RFQ answered in 800 ms, held for half a minute. OK?", True),
        ("Penultimate trading day: max spread for Mainland Banks futures bid at 4500?", "9"),
        ("倒數第三個交易日，內地銀行指數期貨買盤價4500，最大差價？", "9"),
        (f"4 minutes after lunch. {SPREAD}", "45"),
        (f"Past the first 5 minutes. {SPREAD}", "45"),
        ("Earlier we bid 800 but now we bid 450 on the spot month HSI option. Max spread?", "45"),
        ("Minimum size for a stock option that is not level 1?", "15"),
        ("Is fewer than 15 contracts enough for a level 2 stock option?", False),
        ("Is the minimum size for a level 2 stock option 40 contracts?", "15"),
        ("Group B strike interval slightly under $50?", "1"),
        ("Group A, close 14, 3 weeks to expiry: which strikes?", ["12", "13", "14", "15", "16"]),
        ("An NCP's give-up to a SEOCH participant was withdrawn. What happens?", []),
        ("兩名結算所參與者之間的過戶仍在等候接納，合約會怎樣？", []),
    ],
)
def test_a_sound_turn_is_understood(bundled, question, value):
    answer = bundled.ask(question)
    assert (answer.status, answer.value) == ("answered", value)


def test_an_offset_counts_from_the_limit_in_the_loaded_text(tmp_path):
    text = data_path("corpus", "otr-sch2.en.md").read_text(encoding="utf-8")
    folder = write(tmp_path, {"otr-sch2.en.txt": text.replace("20 seconds", "35 seconds")})
    with hkrules.KnowledgeBase(hkrules.build(folder, tmp_path / "rules.db").db) as kb:
        answer = kb.ask("Stock option RFQ: we replied 2 seconds late and held for 40 seconds. OK?")
    assert (answer.value, answer.steps[1].sum) == (False, "35 + 2 = 37")


def test_a_restatement_is_a_step_with_its_sum(bundled):
    step = bundled.ask("65% of stock option quote requests went unanswered this month. Status?").steps[1]
    assert "unanswered" in step.text
    assert step.sum == "100% − 65% = 35%"


@pytest.mark.parametrize(
    "question",
    [
        "Is more than 10 contracts enough for a level 2 stock option?",
        "We missed 70% of stock option RFQs in March, and 45% in April. Status?",
        "Is 40 days late within rule 11A17?",
        "By how much do Group A strikes increase near 250?",
        "We missed the target with 45% of stock option RFQs this month. Status?",
        "We answered 45% of stock option RFQs this month. Is that below 50%?",
        "An NCP's give-up to a SEOCH participant was accepted and then cancelled. What happens?",
    ],
)
def test_a_turn_that_leaves_the_answer_open_gives_no_value(bundled, question):
    assert bundled.ask(question).value is None


@pytest.mark.parametrize(
    "question",
    [
        "What is the largest size that we may quote in a level 2 stock option?",
        "流通量水平2的股票期權，報價張數上限是多少？",
        "What is the longest I can keep a stock option quote?",
        "If the Exchange doubled the minimum, would 20 lots do for a level 2 stock option?",
        "Group B strike interval at US$12?",
    ],
)
def test_a_limit_that_the_rules_do_not_set_is_not_covered(bundled, question):
    assert bundled.ask(question).status == "not-covered"
