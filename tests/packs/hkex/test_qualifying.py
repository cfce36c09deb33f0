"""Circulars, notes and added provisions that bear on the pack's topics."""

import copy
import pickle

import pytest

from evaluating import QUOTE, evaluator, read, texts

SIZE = "stock-option-size", {"level": 2}
VOLATILITY = "index-future-spread", {"product": "HSI Volatility", "bid": 20}
RAISED = "The minimum quantity for Liquidity Level 2 option classes is increased to 25 contracts"


def loaded(*notices, added="", day="2031-06-01"):
    """The bundled texts, with words added to the trading procedures, and some circulars."""
    files = {name: text + added * ("3.2.1.4" in text) for name, text in texts().items()}
    found = [document for text in files.values() for document in read(text)]
    found += [one for at, words in enumerate(notices) for one in read(f"Circular\n\n1. {words}\n", f"c{at}.txt")]
    return evaluator(*found, day=day)


@pytest.mark.parametrize(
    ("words", "question", "status", "value"),
    [
        (f"{RAISED}.", SIZE, "answered", "25"),
        (f"{RAISED}.", ("stock-option-size", {"level": 3}), "answered", "15"),
        (f"From 1 July 2031, {RAISED}.", SIZE, "answered", "15"),
        ("Rule 4 of the Second Schedule to the Options Trading Rules is suspended.", SIZE, "not-covered", None),
        ("Rule 4 of the Second Schedule to the Options Trading Rules does not apply to Level 2.", SIZE, "exempt", None),
        ("The maximum spread for HSI Volatility Index Futures is 3 points.", VOLATILITY, "answered", "3"),
        (
            "The period in procedure 3.2.1.5 is extended to 10 minutes.",
            (VOLATILITY[0], VOLATILITY[1] | {"minutes_after_open": 7}),
            "exempt",
            None,
        ),
    ],
)
def test_a_circular_is_applied_to_both_languages(words, question, status, value):
    answer = loaded(words).evaluate(*question)
    assert (answer.status, answer.value) == (status, value)
    assert not {"qualified", "language"} & {caveat.kind for caveat in answer.caveats}


def test_the_latest_circular_holds_on_the_trade_date():
    books = loaded(f"From 3 March 2031, {RAISED}.", f"From 1 April 2031, {RAISED.replace('25', '18')}.")
    quote = QUOTE | {"level": 2, "ask": "5.1", "bid_size": 20, "ask_size": 20, "expiry": None, "days_to_expiry": None}
    verdicts = [
        books.evaluate("stock-option-quote", quote | {"trade_date": day, "expiry_date": "2031-04-29"}).value
        for day in ("2031-02-28", "2031-03-03", "2031-04-01")
    ]
    assert verdicts == [True, False, True]


@pytest.mark.parametrize(
    "words",
    [
        f"{RAISED} after lunch.",
        RAISED.replace(" to ", " by ") + ".",
        "Stock option market makers need not quote today.",
    ],
)
def test_a_circular_that_is_not_wholly_read_is_quoted_first(words):
    answer = loaded(words).evaluate(*SIZE)
    assert answer.value == "15"
    assert (answer.caveats[0].kind, answer.caveats[0].quotes) == ("qualified", (("c0:1", words),))


def test_other_markets_and_housekeeping_change_nothing():
    chapter = (
        "\n\nCHAPTER 9\n\nMARKET MAKERS IN GRAIN FUTURES CONTRACTS\n\n9.1 A Regular Market Maker need not meet the"
        " market making requirements during the first 30 minutes of each morning trading session.\n"
    )
    question = VOLATILITY[0], VOLATILITY[1] | {"minutes_after_open": 10}
    amended = loaded(f"{RAISED}.", "A Market Maker shall name at least 2 contacts.", added=chapter)
    assert amended.evaluate(*question).to_dict() == loaded().evaluate(*question).to_dict()


def test_caveats_have_kinds_and_discretions_fold():
    answer = loaded().evaluate("index-future-spread", VOLATILITY[1] | {"mode": "respond"})
    by_kind = {caveat["kind"]: caveat for caveat in answer.to_dict()["caveats"]}
    assert list(by_kind) == ["exception", "unused-input", "discretion", "source"]
    assert "mode" in by_kind["unused-input"]["text"]
    assert "Unusual" in by_kind["discretion"]["quotes"][0]["words"]


def test_an_answer_whose_steps_are_unread_can_be_copied():
    books = loaded()
    first, second = (books.evaluate("stock-option-spread", QUOTE) for _ in range(2))
    assert pickle.loads(pickle.dumps(first)).to_dict() == copy.deepcopy(second).to_dict() == first.to_dict()
    assert first.steps


def with_words(words, before):
    amended = [text.replace(before, f"{words}\n\n{before}") for text in texts().values()]
    return evaluator(*(document for text in amended for document in read(text)))


def test_a_text_that_suspends_itself_is_quoted_first():
    words = "These Procedures are suspended for the duration of the review."
    answer = with_words(words, "### 3.1 Applying").evaluate(*VOLATILITY)
    assert words in answer.warnings[0]


def test_a_rule_may_cite_a_procedure_under_it_by_number_alone():
    words = "11A15. A Market Maker quotes as its permit says. This Rule prevails over procedure 3.2.1.4."
    answer = with_words(words, "### Ending a permit").evaluate(*VOLATILITY)
    assert any("prevails over procedure 3.2.1.4" in warning for warning in answer.warnings)


def test_a_banner_that_was_read_as_part_of_the_title_is_quoted():
    answer = with_words("(This Schedule awaits approval.)", "1. Under Clearing Rule 210").evaluate(
        "give-up", {"accepted": False}
    )
    assert any("awaits approval" in warning for warning in answer.warnings)
