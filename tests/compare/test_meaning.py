"""Figures, limits, modal words, references and dates, in one clause of each language."""

import pytest

from comparing import brief, rule

AGREEING = [
    ("A pilot shall board within 5 minutes.", "領港員須在五分鐘內登船。"),
    ("A pilot shall board within 5 minutes.", "領港員須在５分鐘內登船。"),
    ("A pilot shall board within 5 minutes.", "领港员须在五分钟内登船。"),
    ("A pilot shall keep the log for 24 months.", "領港員須保存日誌兩年。"),
    ("The levy is 0.3 percent of the freight.", "徵費為運費的千分之三。"),
    ("A master shall pay the fee under Rule 3.", "船長須根據第3項規則繳費。"),
    ("The tariff takes effect on 9 April 2031.", "收費表自民國一百二十年四月九日生效。"),
    ("A tug shall have at least 4 hands.", "拖船的船員不得少於4人。"),
    ("A vessel may sail only after inspection.", "船隻經檢查後，始得開航。"),
    ("A vessel shall not sail until it is inspected.", "船隻經檢查後，始得開航。"),
    ("No master may anchor in the channel.", "船長不得在航道下錨。"),
    ("A master shall not anchor or fish in the channel.", "船長不得在航道下錨，亦不得捕魚。"),
    ("Anchoring in the channel is prohibited.", "不得在航道下錨。"),
    ("The deposit shall be kept at a maximum of $900.", "按金不得超過900元。"),
    ("The Office may close a berth and may remove a vessel from it.", "港務處可關閉泊位及移走該處的船隻。"),
    ("An owner shall file a semi-annual return.", "船東須每半年提交報表。"),
    ("The fee is $40 or 2% of the freight, whichever is higher.", "費用為40元或運費的2%，以較高者為準。"),
]


@pytest.mark.parametrize(("en", "zh"), AGREEING)
def test_one_meaning_in_other_words_raises_nothing(en, zh):
    assert rule(en, zh) == []


@pytest.mark.parametrize(
    ("en", "zh", "kind", "severity", "en_words", "zh_words"),
    [
        (
            "A pilot shall board within 6 minutes.",
            "領港員須在五分鐘內登船。",
            "quantity",
            "error",
            "within 6 minutes",
            "五分鐘內",
        ),
        (
            "A master shall report within 5 days.",
            "船長須在五個營業日內報告。",
            "unit",
            "error",
            "within 5 days",
            "五個營業日內",
        ),
        ("The fee is HK$40.", "費用為40美元。", "unit", "error", "HK$40", "40美元"),
        ("The fee is cut by 20 percent.", "費用降為百分之八十。", "quantity", "warning", "20 percent", "百分之八十"),
        (
            "A tug shall carry at most 4 persons.",
            "拖船須載至少4人。",
            "comparator",
            "error",
            "at most 4 persons",
            "至少4人",
        ),
        (
            "A barge of more than 50 tonnes is towed.",
            "50公噸以上的躉船由拖船拖曳。",
            "boundary",
            "warning",
            "more than 50 tonnes",
            "50公噸以上",
        ),
        ("The log shall state at most the cargo.", "日誌至少應載明貨物。", "comparator", "warning", "at most", "至少"),
        ("A master may notify the Office.", "船長應通知港務處。", "modality", "warning", "may", "應"),
        ("The Office shall close the berth.", "港務處得關閉泊位。", "modality", "warning", "shall", "得"),
        ("A master may anchor in the channel.", "船長不得在航道下錨。", "negation", "warning", "may", "不得"),
        ("A master shall not sound the horn.", "船長須鳴笛。", "negation", "warning", "shall not", "船長須鳴笛。"),
        ("This Rule shall apply to yachts.", "本條不適用於遊艇。", "negation", "warning", "shall apply", "不適用"),
        (
            "The fee is $40 or 2% of the freight, whichever is lower.",
            "費用為40元或運費的2%，以較高者為準。",
            "choice",
            "error",
            "whichever is lower",
            "較高者",
        ),
        (
            "Dues run from arrival or berthing, whichever is later.",
            "港口費由抵港或靠泊起計，以較早者為準。",
            "choice",
            "error",
            "whichever is later",
            "較早者",
        ),
        ("The notice is given 3 days after sailing.", "通知於開航前3日發出。", "timing", "warning", "after", "前3日"),
        (
            "A master shall pay the fee under Rule 1.",
            "船長須根據第3項規則繳費。",
            "reference",
            "error",
            "Rule 1",
            "第3項規則",
        ),
        (
            "The tariff takes effect on 9 April 2031.",
            "收費表自民國一百二十一年四月九日生效。",
            "date",
            "error",
            "9 April 2031",
            "民國一百二十一年四月九日",
        ),
        ("The gate shuts at 4:15 p.m.", "閘門於下午4時30分關閉。", "date", "error", "4:15 p.m.", "下午4時30分"),
        (
            "A master shall report within 12 hours.",
            "船長須作出報告。",
            "missing-quantity",
            "warning",
            "within 12 hours",
            "船長須作出報告。",
        ),
    ],
)
def test_a_difference_is_found_and_its_words_are_marked(en, zh, kind, severity, en_words, zh_words):
    [found] = rule(en, zh)
    assert (found.label, found.kind, found.severity, found.en, found.zh) == ("2", kind, severity, en_words, zh_words)
    assert (en[slice(*found.en_mark.span)], zh[slice(*found.zh_mark.span)]) == (en_words, zh_words)
    assert "英文" in found.message_zh or "中文" in found.message_zh


def test_separate_differences_in_one_clause_are_separate_findings():
    found = rule("A master may report within 6 days under Rule 1.", "船長應根據第3項規則在五日內報告。")
    assert [finding.kind for finding in found] == ["modality", "quantity", "reference"]


def test_a_repeated_figure_does_not_hide_a_changed_one():
    found = rule(
        "A pilot shall board within 6 minutes and leave within 5 minutes.", "領港員須在5分鐘內登船，並在5分鐘內離船。"
    )
    assert brief(found) == [("quantity", "error")]


def test_swapped_figures_are_found():
    found = rule(
        "The fee is $40 for each tug in the harbour, and for a barge $90.",
        "港內每艘拖船收費90元，躉船在港內的收費則為40元。",
    )
    assert brief(found) == [("order", "warning")]


def test_an_instant_between_elapsed_and_exceeded_is_only_a_note():
    assert brief(rule("A licence is refused if 3 years have not elapsed.", "未逾三年者，拒絕發牌。")) == [
        ("boundary", "note")
    ]


def test_a_differing_limit_comes_with_a_value_that_shows_it():
    [found] = rule("A tug shall carry at least 4 persons.", "拖船須載至少5人。")
    assert found.example["topic"] == "threshold"
    assert found.example["inputs"] == {"clause": "port:2", "value": "4", "unit": "person"}
    assert (found.example["en"]["value"], found.example["zh"]["value"]) == (True, False)
