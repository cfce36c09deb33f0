"""The shape of what `ask` returns, what it refuses, and how it works on a rulebook that has no topics."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkrules
from hkrules.errors import BadInput
from hkrules.resources import data_path

SPREAD = "widest spread: L2, next month, bid 2.50, stock 85, stock spread 0.05, tick 0.01, non-ETF"
HARBOUR = """# Harbour Launch Rules

1. In these Rules, "launch" means a vessel that carries passengers for hire within the harbour.

2. A launch shall carry not more than 60 passengers.

3. The master shall report a collision to the Director within 24 hours.

4. A client may inspect the register of launches free of charge.

5. The mooring fee is as follows:

| Berth | Daily fee |
| --- | --- |
| Inner basin | $120 |
| Outer buoy | $45 |
"""


@pytest.fixture(scope="module")
def harbour(tmp_path_factory):
    folder = tmp_path_factory.mktemp("harbour")
    (folder / "harbour.en.md").write_text(HARBOUR, encoding="utf-8")
    with hkrules.KnowledgeBase(hkrules.build(folder, folder / "rules.db").db) as kb:
        yield kb


def test_what_was_understood_gives_the_same_answer_again(bundled):
    answer = bundled.ask(SPREAD)
    understood = answer.details["understood"]
    assert understood["inputs"] == {
        "level": "2",
        "expiry": "next-month-1",
        "etf": "no",
        "bid": "2.5",
        "underlying_price": "85",
        "underlying_spread": "0.05",
        "tick": "0.01",
    }
    assert (understood["unused"], answer.value) == ([], "0.2")
    assert answer.steps[0].text.startswith("Understood as")
    assert bundled.evaluate(understood["topic"], **understood["inputs"]).value == "0.2"


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.permutations(SPREAD.partition(": ")[2].split(", ")), st.integers(1000, 99999))
def test_order_does_not_matter_and_a_stray_number_withholds_the_value(bundled, parts, number):
    assert bundled.ask(f"widest spread: {', '.join(parts)}").value == "0.2"
    answer = bundled.ask(f"widest spread: {', '.join(parts)}; {number}")
    assert (answer.status, answer.value) == ("needs-input", None)
    assert str(number) in answer.summary


def test_a_number_that_cannot_matter_is_named(bundled):
    answer = bundled.ask(f"{SPREAD}, strike 90")
    assert answer.value == "0.2"
    assert answer.details["understood"]["unused"] == ["strike 90"]
    assert "strike 90" in answer.warnings[0]


def test_an_unclear_market_offers_each_topic(bundled):
    answer = bundled.ask("How wide can we be with a bid of 7?")
    assert (answer.status, answer.missing) == ("needs-input", ["market"])
    assert {choice["topic"]: choice["inputs"]["bid"] for choice in answer.details["choices"]} == dict.fromkeys(
        ["stock-option-spread", "index-option-spread", "index-future-spread"], "7"
    )


def test_one_market_never_answers_for_the_other(bundled):
    answer = bundled.ask("How soon must an HSCEI futures MM reply to an RFQ?")
    assert answer.status == "not-covered"
    assert not any(citation.startswith("otr-sch2") for citation in answer.citations)


@pytest.mark.parametrize(
    ("text", "lang", "expected"),
    [
        ("水平2最少几张", None, "zh"),
        ("水平2最少几张", "en", "en"),
        ("L2 min size", "zh", "zh"),
        ("L2 min size", None, "en"),
    ],
)
def test_the_language_is_the_questions_unless_given(bundled, text, lang, expected):
    answer = bundled.ask(text, lang=lang)
    assert (answer.value, answer.details["lang"], answer.summary.isascii()) == ("15", expected, expected == "en")


def test_a_term_that_is_only_used_is_not_passed_off_as_defined(bundled):
    answer = bundled.ask("What is an Exchange Participant?")
    assert (answer.topic, answer.warnings[0][:13]) == ("passages", "No definition")


def test_source_restricts_the_passages(bundled):
    passages = bundled.ask("Who declares an unusual market condition?", source="zh").details["passages"]
    assert {passage["lang"] for passage in passages} == {"zh"}
    assert passages[0]["citation"] == "otr-sch2:11"


@pytest.mark.parametrize(
    ("text", "topic", "value", "citation"),
    [
        ("What is a launch?", "definition", None, "harbour:1"),
        ("read me rule 3", "clause", None, "harbour:3"),
        ("Who must be told about collisions, and must we report them?", "passages", None, "harbour:3"),
        ("客戶可以查閱登記冊嗎？", "passages", None, "harbour:4"),
        ("Does 61 meet rule 2?", "threshold", False, "harbour:2"),
        ("Is 20 hours within rule 3?", "threshold", True, "harbour:3"),
        ("rule 5: outer buoy", "table", "45", "harbour:5"),
    ],
)
def test_any_rulebook(harbour, text, topic, value, citation):
    answer = harbour.ask(text)
    assert (answer.topic, answer.status, answer.value, answer.citations[0]) == (topic, "answered", value, citation)


@pytest.mark.parametrize("text", ["May a launch carry dangerous goods?", "minimum size for level 1", "show rule 9"])
def test_what_a_rulebook_does_not_say(harbour, text):
    assert harbour.ask(text).status == "not-covered"


def test_highlights_mark_the_words_of_the_question(harbour):
    passage = harbour.ask("reporting collisions").details["passages"][0]
    assert [passage["text"][start:end] for start, end in passage["highlights"]] == ["report", "collision"]


def test_products_come_from_the_loaded_table(tmp_path):
    text = data_path("corpus", "hkfe-procedures.en.md").read_text(encoding="utf-8")
    (tmp_path / "p.md").write_text(text.replace("Mainland Healthcare", "Shipping Leaders"), encoding="utf-8")
    with hkrules.KnowledgeBase(hkrules.build(tmp_path / "p.md", tmp_path / "rules.db").db) as kb:
        assert kb.ask("max spread for shipping leaders futures, bid 1000").value == "8"
        assert kb.ask("max spread for healthcare futures, bid 1000").status == "not-covered"


@pytest.mark.parametrize("text", ["", " \n", "x" * 1001])
def test_no_question_or_an_endless_one_is_bad_input(bundled, text):
    with pytest.raises(BadInput, match="question"):
        bundled.ask(text)


PIECES = (
    'max spread|size|ok?|L1|HSI|futures|mini|bid|0|5/0|9:99|31 Feb 2031|13月|45%|1e9|3x4|"|*|rule 4|3.2.1.4|第|零|點|'
    "秒|give-up|NCP|fee|permit|surrender|Group Z|strikes|what is|not|3 of 0|months|\0|İ|½|999999999999999999999|"
    "response rate|stock|0 lots|April|opens at|'"
)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split("|")), min_size=2, max_size=9))
def test_any_jumble_gets_an_answer(bundled, pieces):
    answer = bundled.ask("? " + " ".join(pieces))
    assert ("understood" in answer.details) != ("passages" in answer.details)
    assert json.loads(json.dumps(answer.to_dict()))["lang"] in ("en", "zh")
