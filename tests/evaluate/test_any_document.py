"""The `table` and `threshold` topics, on a rulebook that no code knows."""

import pytest

from evaluating import evaluator, read
from hkrules.link import link

ENGLISH = """Mooring Rules

1. The fee for a berth is:

Length\tDay fee\tNight fee
up to 10\tHK$40\tnone
over 10 up to 25\t2% of the vessel value or HK$100, whichever is higher\t3 times the base rate plus HK$5
25 or more\tHK$900\tof the vessel value or HK$5, whichever is lower

2. A master must report within 2 hours of arriving.

3. A crew must have at least 3 persons but not more than 7 persons.

4. A tug must give at least 10 days' notice in summer, and must wait no more than 4 days in winter.

5. A deposit must be not less than five (6) percent of the fee.

6. Flags are flown at dawn.
"""
CHINESE = """繫泊規則

1. 泊位費用如下：

長度\t日間費用\t夜間費用
不超過 10\t40 港元\t免收
超過 10 但不超過 25\t船隻價值的 2% 或 100 港元，以較高者為準\t基本費率的 4 倍加 5 港元
25 或以上\t900 港元\t8 港元

2. 船長須在抵達後三小時內報告。
"""


def engine(*texts):
    found = [document for text in texts for document in read(text, "mooring.txt")]
    link(found)
    return evaluator(*found)


@pytest.mark.parametrize(
    ("inputs", "status", "result"),
    [
        ({"row": 8, "column": "day"}, "answered", "40"),
        ({"length": "10", "column": "Day fee"}, "answered", "40"),
        ({"row": 12, "column": "day", "vessel_value": "HK$9,000"}, "answered", "180"),
        ({"row": "over 10", "column": "day", "value": 1}, "answered", "100"),
        ({"row": 12, "column": "night", "base_rate": 7}, "answered", "26"),
        ({"row": 8, "column": "night"}, "answered", None),
        ({"row": 12, "column": "day"}, "needs-input", ["vessel_value"]),
        ({"row": 12}, "needs-input", ["column"]),
        ({}, "needs-input", ["row", "column"]),
        ({"row": 25, "column": "day"}, "not-covered", None),
        ({"row": 30, "column": "night"}, "not-covered", None),
        ({"row": "barge", "column": "day"}, "not-covered", None),
        ({"row": 8, "column": "weekend"}, "not-covered", None),
        ({"clause": "mooring:2"}, "not-covered", None),
        ({"clause": "mooring:99"}, "not-covered", None),
    ],
)
def test_table(inputs, status, result):
    answer = engine(ENGLISH).evaluate("table", {"clause": "mooring:1"} | inputs)
    assert (answer.status, answer.missing or answer.value) == (status, result)


@pytest.mark.parametrize(
    ("inputs", "status", "value"),
    [
        ({"row": 12, "column": "day", "vessel_value": 9000}, "answered", "180"),
        ({"row": 12, "column": "日间", "船隻價值": 9000}, "answered", "180"),
        ({"row": 12, "column": "night", "base_rate": 7}, "conflict", None),
        ({"row": 30, "column": "night"}, "answered", "8"),
    ],
)
def test_a_table_is_read_in_both_languages_whichever_the_keys_are_in(inputs, status, value):
    answer = engine(ENGLISH, CHINESE).evaluate("table", {"clause": "mooring:1"} | inputs)
    assert (answer.status, answer.value) == (status, value)


@pytest.mark.parametrize(
    ("label", "inputs", "status", "result"),
    [
        ("2", {"value": 2, "unit": "hours"}, "answered", True),
        ("2", {"value": 121, "unit": "分鐘"}, "answered", False),
        ("2", {"value": 1}, "answered", True),
        ("2", {"value": 1, "unit": "days"}, "not-covered", None),
        ("2", {}, "needs-input", ["value"]),
        ("3", {"value": 7}, "answered", True),
        ("3", {"value": 2}, "answered", False),
        ("4", {"value": 12, "unit": "days"}, "needs-input", ["limit"]),
        ("4", {"value": 12, "unit": "days", "limit": 2}, "answered", False),
        ("4", {"value": 12, "unit": "business days"}, "not-covered", None),
        ("5", {"value": "9%"}, "not-covered", None),
        ("6", {"value": 1}, "not-covered", None),
    ],
)
def test_threshold(label, inputs, status, result):
    answer = engine(ENGLISH).evaluate("threshold", {"clause": f"mooring:{label}"} | inputs)
    assert (answer.status, answer.missing or answer.value) == (status, result)


def test_a_threshold_that_differs_between_the_languages_is_a_conflict():
    assert engine(ENGLISH, CHINESE).evaluate("threshold", {"clause": "mooring:2", "value": 3}).status == "conflict"
