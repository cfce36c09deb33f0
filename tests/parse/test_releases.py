"""Releases from a duty, and the scopes that limbs and remaining duties take from what comes before."""

import pytest

from evaluating import read
from hkrules.model.condition import words_of


def statements(text):
    (document,) = read(f"1. {text}\n")
    return [statement for clause in document.clauses for statement in clause.statements]


def scopes(statement):
    return [words.text for part in statement.when for words in words_of(part)]


@pytest.mark.parametrize(
    ("text", "modality"),
    [
        ("No permit is required for a canoe.", "need-not"),
        ("A permit is not necessary for a canoe.", "need-not"),
        ("No skipper need keep a log.", "need-not"),
        ("Nothing in this Part requires a skipper to keep a log.", "need-not"),
        ("A skipper is relieved of the duty to keep a log.", "need-not"),
        ("In no event shall a skipper be obliged to sail.", "need-not"),
        ("In no event shall a dealer lend.", "must-not"),
        ("Canoes need care.", None),
        ("No boat which is needed elsewhere sails.", None),
    ],
)
def test_modality(text, modality):
    assert [statement.modality for statement in statements(text)] == [modality]


def test_a_numbered_limb_keeps_the_scope_before_the_first_number():
    text = "If a ship is foreign, (i) if it is laden, its master shall report; and (ii) in fog, the Harbour Master may detain it."  # noqa: E501
    first, *others = scopes(statements(text)[-1])
    assert first == "If a ship is foreign"
    assert "laden" not in " ".join(others)


@pytest.mark.parametrize(
    ("text", "release"),
    [
        ("A skipper need not sail in fog. The skipper shall still keep watch.", "in fog"),
        ("船長毋須在霧中啟航，但仍須當值。", "在霧中"),
    ],
)
def test_a_duty_that_remains_holds_where_the_release_does(text, release):
    assert release in " ".join(scopes(statements(text)[-1]))


def test_that_after_as_points_and_opens_no_clause():
    (statement,) = statements("A berth of the same size as that quay, to which that owner is party shall be cleared.")
    assert (statement.kind, statement.modality) == ("duty", "must")


def test_a_chinese_item_completes_its_lead_in_before_its_own_case():
    duty, power = statements("船長須：\n\n(a) 停泊不少於十天，除非風向改變，在此情況下船長可啟航。")
    assert (duty.modality, [limit.role for limit in duty.limits], power.modality) == ("must", ["requirement"], "may")
