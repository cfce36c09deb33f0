"""The `rule` topic, on a rulebook that no code knows."""

from datetime import date
from functools import cache

import pytest

from evaluating import evaluator, read
from hkrules.errors import BadInput
from hkrules.evaluate.statements import Plan, read_facts, run
from hkrules.link import link

ENGLISH = """Barge Rules

1. A Carrier shall not load more than 400 tonnes.

2. If the Carrier is a tanker operator, it shall not load more than 900 tonnes.

3. A Carrier shall pay a toll of HK$30 or 2% of the cargo value, whichever is higher.

4. A Carrier must file a log within 10 days after the voyage ends.

5. Rule 4 does not apply if the Harbour Master has granted a waiver.

6. No Carrier shall, unless the Harbour Master consents, load more than 50 tonnes.

7. A Pilot must give notice at least 3 business days before the sailing.

8. A Pilot must keep a deposit of not less than—
(a) for a senior Pilot, HK$9,000;
(b) in any other case, HK$4,000.

9. Where the draught exceeds 6 metres, a Pilot must call a tug.

10. A Pilot must not borrow more than 20% of its capital.

11. A crew must have at least 3 persons but not more than 7 persons.

12. A bond must be not less than five (6) percent of the toll.

13. Flags are flown at dawn.

14. A Master must report a leak within 2 hours after the leak is found.

15. The dues are as follows:

| Berth | Dues |
| --- | --- |
| Inner | HK$10 or 1% of the hull value, whichever is higher |
| Outer | HK$5 |

16. A Master must renew a permit within 1 month after the survey. A Master must carry at least 2 lamps.

17. A Tug must not trade within 5 days after a collision.
"""
CHINESE = """駁船規則

1. 承運人不得裝載超過400噸。

3. 承運人須繳付通行費30港元或貨物價值的2%，以較高者為準。

4. 承運人須於航程結束後十二日內提交日誌。

6. 除非港務長同意，否則承運人不得裝載超過50噸。

18. 船長應於事實發生之即日起算二日內申報。
"""


@cache
def engine(*texts):
    found = [document for text in texts for document in read(text, "barge.txt")]
    link(found)
    return evaluator(*found)


def rule(label, texts=(ENGLISH,), lang="en", **inputs):
    return engine(*texts).evaluate("rule", {"clause": f"barge:{label}", **inputs}, lang)


@pytest.mark.parametrize(
    ("label", "inputs", "status", "result"),
    [
        (1, {}, "needs-input", ["carrier_tanker_operator"]),
        (1, {"tanker": False}, "answered", "400"),
        (1, {"tanker": True}, "answered", "900"),
        (1, {"value": 500}, "needs-input", ["carrier_tanker_operator"]),
        (1, {"value": 400}, "answered", True),
        (1, {"value": 901}, "answered", False),
        (2, {"tanker": "no"}, "exempt", None),
        (3, {}, "needs-input", ["cargo_value"]),
        (3, {"cargo_value": "HK$5,000"}, "answered", "100"),
        (3, {"cargo value": 10}, "answered", "30"),
        (3, {"cargo_value": "1.5 million"}, "answered", "30000"),
        (4, {"waiver": "yes"}, "exempt", None),
        (4, {"waiver": "no"}, "needs-input", ["voyage_ends_date"]),
        (4, {"waiver": "no", "date": date(2027, 2, 25)}, "answered", "2027-03-07"),
        (4, {"date": "2027-02-25", "value": "2027-03-07"}, "answered", True),
        (4, {"waiver": "no", "date": "2027-02-25", "value": "2027-03-08"}, "answered", False),
        (4, {"waiver": "no", "value": "2 weeks"}, "answered", False),
        (6, {"value": 50}, "answered", True),
        (6, {"value": 51}, "needs-input", ["harbour_master_consents"]),
        (6, {"value": 51, "consents": "yes"}, "exempt", None),
        (6, {"value": 51, "consents": "no"}, "answered", False),
        (7, {"sailing": "2027-03-31"}, "needs-input", ["calendar"]),
        (7, {"sailing": "2027-03-31", "calendar": "weekdays"}, "answered", "2027-03-26"),
        (7, {"sailing": "2027-03-31", "calendar": "hkex"}, "answered", "2027-03-24"),
        (7, {"sailing": "2027-03-31", "calendar": "hkex", "value": "2027-04-20"}, "answered", False),
        (8, {"senior": "yes"}, "answered", "9000"),
        (8, {"senior": "no"}, "answered", "4000"),
        (8, {"value": 3999}, "answered", False),
        (9, {}, "needs-input", ["draught"]),
        (9, {"draught": 6}, "exempt", None),
        (9, {"draught": "6.1"}, "answered", None),
        (10, {"value": "21%"}, "answered", False),
        (10, {"value": 21}, "needs-input", ["capital"]),
        (10, {"value": 21, "capital": 105}, "answered", True),
        (11, {"value": 2}, "answered", False),
        (11, {"value": 7}, "answered", True),
        (12, {"value": "9%"}, "not-covered", None),
        (13, {}, "not-covered", None),
        (14, {"date": "2027-03-01 23:30"}, "answered", "2027-03-02 01:30"),
        (15, {"row": "inner", "hull_value": 5000}, "answered", "50"),
        (16, {"survey": "2027-01-31"}, "answered", "2027-02-28"),
        (16, {"limit": 2}, "answered", "2"),
        (16, {"limit": 2, "value": 1}, "answered", False),
        (17, {"collision": "2027-03-10", "value": "2027-03-15"}, "answered", False),
        (17, {"collision": "2027-03-10", "value": "2027-03-16"}, "answered", True),
        (17, {"collision": "2027-03-10", "value": "2027-03-09"}, "answered", True),
        (99, {}, "not-covered", None),
    ],
)
def test_rule(label, inputs, status, result):
    answer = rule(label, **inputs)
    assert (answer.status, answer.missing or answer.value) == (status, result)


def test_a_limit_gives_way_only_where_the_text_shows_it_and_is_otherwise_quoted():
    answer = rule(1, tanker=True)
    assert answer.citations == ["barge:2", "barge:1"]
    [quoted] = rule(1, tanker=False).warnings
    assert "barge:6" in quoted
    assert "50 tonnes" in quoted


def test_the_steps_show_the_sum_and_the_words():
    [step] = rule(3, cargo_value=5000).steps
    assert (step.sum, step.citation) == ("max(30, 2% × 5000) = max(30, 100) = 100", "barge:3")
    assert step.words.startswith("A Carrier shall pay a toll")


def test_a_question_is_in_the_texts_words():
    answer = rule(6)
    assert "“the Harbour Master consents”?" in answer.summary
    assert [(fact["kind"], fact["measured"]) for fact in answer.details["facts"]] == [
        ("boolean", False),
        ("number", True),
    ]


def test_the_day_of_the_event_is_left_out_unless_the_text_counts_it():
    left_out, counted = rule(4, waiver="no", date="2027-03-01"), rule(18, (CHINESE,), date="2027-03-01")
    assert (left_out.value, counted.value) == ("2027-03-11", "2027-03-02")
    assert any("left out" in step.text for step in left_out.steps)
    assert any("counts the day" in step.text for step in counted.steps)


def test_the_limits_that_an_answer_leaves_out_are_named():
    assert any("limit=2" in warning for warning in rule(16, survey="2027-01-15").warnings)
    assert [(each["comparator"], each["value"]) for each in rule(11).value] == [(">=", "3"), ("<=", "7")]


@pytest.mark.parametrize(
    ("label", "inputs", "message"),
    [
        (3, {"weight": 1}, "the facts are cargo_value"),
        (3, {"cargo_value": "US$5"}, "HKD|cargo_value"),
        (3, {"cargo_value": "lots"}, "must be a number"),
        (1, {"tanker": "perhaps"}, "yes or no"),
        (1, {"not_tanker": "yes"}, "not one fact"),
        (1, {"value": "5%"}, "must be a"),
        (4, {"date": "2027-02-30"}, "a date"),
        (7, {"calendar": "lunar"}, "calendar cannot be"),
        (14, {"date": "2027-03-01"}, "date and time"),
        (16, {"limit": 3}, "from 1 to 2"),
    ],
)
def test_bad_input_is_refused_with_its_cause(label, inputs, message):
    with pytest.raises(BadInput, match=message):
        rule(label, **inputs)


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize(
    ("label", "inputs", "status", "value"),
    [
        (3, {"cargo_value": 5000}, "answered", "100"),
        (3, {"货物价值": 5000}, "answered", "100"),
        (6, {"consents": "no", "裝載": 51}, "answered", False),
        (6, {"港務長同意": "是"}, "exempt", None),
        (4, {"waiver": "no", "voyage_ends_date": "2027-03-01"}, "conflict", None),
        (4, {"waiver": "no", "value": 11}, "conflict", None),
        (4, {"waiver": "no", "value": 9}, "answered", True),
    ],
)
def test_facts_reach_both_texts_under_either_name(label, inputs, status, value, lang):
    answer = rule(label, (ENGLISH, CHINESE), lang, **inputs)
    assert (answer.status, answer.value) == (status, value)
    assert not any("alone" in warning or "只依據" in warning for warning in answer.warnings)


def test_each_fact_is_asked_for_once_in_the_readers_language():
    assert [rule(3, (ENGLISH, CHINESE), lang).missing for lang in ("en", "zh")] == [["cargo_value"], ["貨物價值"]]


def test_one_text_answers_alone_where_the_other_is_silent():
    answer = rule(18, (ENGLISH, CHINESE), date="2027-03-01")
    assert (answer.value, "Chinese alone" in answer.warnings[0]) == ("2027-03-02", True)


def test_the_core_needs_no_topic():
    [document] = read(ENGLISH, "barge.txt")
    plan = Plan(document, [clause for clause in document.clauses if clause.label == "3"])
    outcome = run(plan, read_facts(plan, {"cargo_value": 2000}))
    assert (outcome.status, outcome.value, outcome.unit) == ("answered", 40, "HKD")


@pytest.mark.parametrize(("value", "triggered"), [(7, True), (6, False)])
def test_a_trigger_is_never_a_limit_that_is_met(value, triggered):
    answer = engine(ENGLISH).evaluate("threshold", {"clause": "barge:9", "value": value})
    assert (answer.value, answer.details["triggered"], "meets" in answer.summary) == (None, triggered, False)


def test_a_threshold_under_a_prohibition_quotes_its_exception():
    answer = engine(ENGLISH).evaluate("threshold", {"clause": "barge:6", "value": 5000})
    assert answer.value is False
    assert any("unless the Harbour Master consents" in warning for warning in answer.warnings)


@pytest.mark.parametrize(("days", "in_time"), [(45, True), (29, False)])
def test_a_notice_that_is_only_a_condition_is_still_in_time_or_late(bundled, days, in_time):
    answer = bundled.evaluate("threshold", clause="hkfe-rules:11A08", value=days, unit="days")
    assert (answer.value, "meet" in answer.summary) == (in_time, False)


def test_a_figure_that_only_one_reading_takes_for_a_trigger_is_no_conflict():
    texts = ENGLISH, "駁船規則\n\n9. 吃水不得超過6米。\n\n13. 黎明時升旗。\n"
    answer = engine(*texts).evaluate("threshold", {"clause": "barge:9", "value": 7})
    assert (answer.status, answer.value) == ("answered", False)
    assert "read as a condition" in answer.warnings[0]
