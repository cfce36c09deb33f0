"""Yes always means that the words of the question are so, however the text frames its exception."""

import pytest

from hkrules.evaluate.statements.questions import asked_words, names_for
from hkrules.model.text import Clause, Document, Source
from hkrules.model.words import Words


@pytest.mark.parametrize(
    ("before", "exception", "below", "asked"),
    [
        ("", "Without the owner's leave", False, "the owner's leave"),
        ("Where, ", "without leave", False, "leave"),
        ("", "without cargo", True, "without cargo"),
        ("unless ", "without cargo", False, "without cargo"),
        ("", "unless the boat is not moored", False, "the boat is not moored"),
        ("", "However, this rule does not apply if the boat is moored", False, "the boat is moored"),
        ("", "However, where it is moored, this restriction shall not apply", False, "it is moored"),
        ("", "非經船主同意", False, "經船主同意"),
        ("", "在未經船主同意的情況下", False, "經船主同意"),
        ("", "除非船主同意", True, "船主同意"),
        ("", "但未經載貨者，不在此限", False, "未經載貨者"),
        ("但", "未經載貨者", False, "未經載貨者"),
        ("", "未經載貨", True, "未經載貨"),
        ("", "除船主另有指示者外", False, "船主另有指示者"),
    ],
)
def test_an_exception_is_asked_as_what_follows_its_unless(before, exception, below, asked):
    text = before + exception
    clauses = [Clause(0, None, "clause", "1", ""), Clause(1, None, "clause", "2", text)]
    document = Document("d", "en", "", Source("d", text), clauses)
    assert asked_words(document, Words(exception, (len(before), len(text)), 1), True, below) == asked


def test_a_short_name_keeps_its_negation():
    text = "a licensed deep sea fishing vessel owner has not paid dues on time"
    assert names_for(text)[0] == "licensed_deep_sea_fishing_vessel_not_paid_dues"
