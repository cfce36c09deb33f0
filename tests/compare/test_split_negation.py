"""Words that turn a provision from further off: a negation split around its scope, and a lead-in's modal."""

import pytest

from comparing import brief, rule


@pytest.mark.parametrize(
    ("en", "zh", "wanted"),
    [
        ("Rule 1 does not apply in relation to a tug.", "第1條並不就拖船而適用。", []),
        ("Rule 1 applies in relation to a tug.", "第1條就拖船而適用。", []),
        ("Rule 1 applies in relation to a tug.", "第1條並不就拖船而適用。", [("negation", "warning")]),
        ("Rule 1 does not apply in relation to a tug.", "第1條就拖船而適用。", [("negation", "warning")]),
    ],
)
def test_a_split_negation(en, zh, wanted):
    assert brief(rule(en, zh)) == wanted


def test_a_choice_in_a_lead_in_is_set_against_a_duty():
    en = "A master may submit the following:\n\n(a) the log; and\n\n(b) the manifest."
    assert brief(rule(en, "船長須提交下列文件：\n\n(a) 日誌；及\n\n(b) 艙單。")) == [("modality", "warning")]
