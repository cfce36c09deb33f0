"""Provisions, rows and cells that one language lacks or repeats, and documents with no twin."""

import pytest

from comparing import brief, compared, pair, rule
from hkrules.compare import compare_all

EN = """Port Rules

1. A master shall give the Office these papers on arrival:

(a) the register of the vessel;

(b) the list of the crew;

(c) the manifest of all cargo that is carried on the deck of the vessel.

2. The Office shall allot a berth to each vessel in the order of its arrival.

A vessel that leaves its berth loses its place, and must join the queue again at the outer anchorage.

3. Fees are payable in cash.
"""
ZH = """港口規則

1. 船長須在抵港時向港務處提交下列文件：

(a) 船隻的登記冊；

(b) 船員名單；

(c) 船隻甲板上所載全部貨物的艙單。

2. 港務處須按抵港次序，為每艘船隻編配泊位。

船隻離開泊位即喪失其位置，並須在外錨地重新排隊。

3. 費用以現金繳付。
"""
EN_QUEUE, ZH_QUEUE = EN.split("\n\n")[-2], ZH.split("\n\n")[-2]
EN_TABLE = """The fees are:

| Vessel | Day | Night |
| --- | --- | --- |
| Tug | $10 | $15 |
| Barge | $20 | $25 |
| Liner | $70 | $95 |"""
ZH_TABLE = """費用如下：

| 船隻 | 日間 | 夜間 |
| --- | --- | --- |
| 拖船 | 10元 | 15元 |
| 躉船 | 20元 | 25元 |
| 郵輪 | 70元 | 95元 |"""


def test_texts_that_agree_raise_nothing():
    assert compared(EN, ZH) == []
    assert rule(EN_TABLE, ZH_TABLE) == []


@pytest.mark.parametrize(
    ("en", "zh", "expected"),
    [
        (EN, ZH.replace("(c) 船隻甲板上所載全部貨物的艙單。\n\n", ""), ("1(c)", "missing", "error", "en")),
        (EN.replace("3. Fees are payable in cash.\n", ""), ZH, ("3", "missing", "error", "zh")),
        (EN.replace(EN_QUEUE + "\n\n", ""), ZH, ("2", "missing", "warning", "zh")),
        (EN, ZH.replace(ZH_QUEUE, f"{ZH_QUEUE}\n\n{ZH_QUEUE}"), ("2", "repeated", "warning", "zh")),
        (EN.replace(EN_QUEUE, f"{EN_QUEUE} {EN_QUEUE}"), ZH, ("2", "repeated", "warning", "en")),
    ],
    ids=["item", "rule", "paragraph", "repeated paragraph", "repeated sentence"],
)
def test_words_in_one_language_only(en, zh, expected):
    [found] = compared(en, zh)
    assert (found.label, found.kind, found.severity, "en" if found.en else "zh") == expected
    assert bool(found.en_mark) != bool(found.zh_mark)


def test_a_paragraph_that_one_language_splits_is_not_missing():
    assert compared(EN, ZH.replace(f"\n\n{ZH_QUEUE}", ZH_QUEUE)) == []


def test_a_lost_sentence_is_found():
    found = compared(EN.replace(f"\n\n{EN_QUEUE}", ""), ZH.replace(f"\n\n{ZH_QUEUE}", ZH_QUEUE))
    assert [(finding.label, finding.kind) for finding in found] == [("2", "missing")]


def test_a_lost_proviso_is_marked():
    [found] = rule(
        "A master shall give the Office the register of the vessel and the list of the crew on arrival.",
        "船長須在抵港時向港務處提交船隻的登記冊及船員名單。但漁船及遊艇另按附例辦理。",
    )
    assert (found.kind, found.zh) == ("missing", "但漁船及遊艇另按附例辦理。")


def test_a_rule_that_only_one_text_has_deleted():
    assert brief(rule("(Deleted)", "船長須在抵港時向港務處提交船員名單及貨物艙單。")) == [("missing", "error")]


def test_several_missing_provisions_share_a_cause():
    found = compared(EN.replace(EN_QUEUE + "\n\n", "").replace("3. Fees are payable in cash.\n", ""), ZH)
    assert len(found) == 2
    assert {finding.group for finding in found} == {
        "Several provisions are only in the Chinese, so the texts may be of different dates"
    }


@pytest.mark.parametrize(
    ("zh", "kind", "words"),
    [
        (ZH_TABLE.replace("| 躉船 | 20元 | 25元 |\n", ""), "missing-row", "Barge\t$20\t$25"),
        (ZH_TABLE.replace("25元", "26元"), "quantity", "$25"),
        (ZH_TABLE.replace("| 15元 ", "| "), "missing-cell", "$15"),
        (ZH_TABLE + "\n| 郵輪 | 70元 | 95元 |", "repeated", ""),
        (
            "費用如下：\n\n| 船隻 | 夜間 |\n| --- | --- |\n| 拖船 | 15元 |\n| 躉船 | 25元 |\n| 郵輪 | 95元 |",
            "missing-column",
            "Day",
        ),
    ],
    ids=lambda value: value if value.isascii() else "",
)
def test_tables_are_compared_by_row_and_cell(zh, kind, words):
    assert [(finding.kind, finding.en) for finding in rule(EN_TABLE, zh)] == [(kind, words)]


def test_a_finding_in_a_cell_names_its_row_and_column_in_each_language():
    [found] = rule(EN_TABLE, ZH_TABLE.replace("25元", "26元"))
    assert found.message.startswith("Row “Barge”, column “Night”.")
    assert found.message_zh.startswith("「躉船」一行、「夜間」一欄")


def test_a_document_with_no_twin_is_a_note():
    en, zh = pair(EN, ZH)
    assert compare_all([zh, en]) == []
    [found] = compare_all([zh])
    assert (found.kind, found.severity, found.document) == ("no-twin", "note", "port")
    assert found.message.startswith("No English text")
