"""Provisions, rows and cells that one language lacks or repeats, and documents with no twin."""

import pytest

from comparing import brief, compared, pair, rule
from hkrules.building import read_documents
from hkrules.compare import compare_all
from hkrules.compare.pairing import Pairing
from support import OFFICIAL, PUBLIC, needs_shared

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


RULES = [
    ("A master shall report the arrival of a vessel within 24 hours.", "船長須在24小時內報告船隻抵港。"),
    ("The owner shall pay the annual fee to the Office in cash.", "船東須以現金向港務處繳付年費。"),
    (
        "A company shall keep its financial records and audit reports for 7 years.",
        "公司須保存其財務紀錄及審計報告7年。",
    ),
    ("The board of directors may appoint a committee to review applications.", "董事會可委任委員會審查申請。"),
    ("A licence may be revoked if its holder breaches rule {fee}.", "持牌人如違反第{fee}條，其牌照可被撤銷。"),
]
INSERTED = "船隻不得在水道內排放廢油或傾倒垃圾，亦不得捕魚。"


def numbered(title, texts, numbers, fee):
    return "\n\n".join([title, *(f"{n}. {text.format(fee=fee)}" for n, text in zip(numbers, texts, strict=False))])


def against(chinese, numbers, fee):
    english = numbered("Port Rules", [en for en, _ in RULES], range(1, 9), 2)
    return [f for f in compared(english, numbered("港口規則", chinese, numbers, fee)) if f.severity != "note"]


def test_an_inserted_rule_is_one_finding_though_all_after_it_are_renumbered():
    first, *rest = (zh for _, zh in RULES)
    [found] = against([first, INSERTED, *rest], range(1, 9), fee=3)
    assert (found.kind, found.zh) == ("missing", INSERTED)
    assert "the English 2 is the Chinese 3, and so on until 5 is 6" in found.message


def test_offset_numbering_is_reported_once_and_a_fault_after_it_is_still_found():
    chinese = [zh.replace("7年", "5年") for _, zh in RULES]
    found = against(chinese, [1, 3, 4, 5, 6], fee=3)
    assert [(finding.kind, finding.label) for finding in found] == [("numbering", "2"), ("quantity", "3")]


def test_two_rules_that_have_changed_places_are_one_finding():
    a, b, c, d, e = (zh for _, zh in RULES)
    assert [(f.kind, f.label) for f in against([a, b, d, c, e], range(1, 9), fee=2)] == [("numbering", "3")]


def test_an_inserted_item_is_blamed_itself():
    [found] = rule(
        "A company shall publish—\n\n(a) its financial reports;\n\n(b) its articles; and\n\n(c) its fees.",
        "公司須公告——\n\n(a) 財務報告；\n\n(b) 董事的住址；\n\n(c) 章程；及\n\n(d) 費用。",
    )
    assert (found.kind, found.zh) == ("missing", "董事的住址；")


def test_items_that_one_language_runs_into_their_lead_in_are_not_missing():
    english = "A company shall publish—\n\n(a) its financial reports;\n\n(b) its articles; and\n\n(c) its fees."
    assert rule(english, "公司須公告其財務報告、章程及費用。") == []


def test_text_under_unnumbered_headings_is_compared():
    english = f"# Port Guide\n\n## Arrival\n\n{RULES[0][0]}\n\n## Records\n\n{RULES[2][0]}\n"
    chinese = f"# 港口指南\n\n## 抵港\n\n{RULES[0][1]}\n\n## 紀錄\n\n{RULES[2][1].replace('7', '5')}\n"
    assert brief(compared(english, chinese)) == [("quantity", "error")]


def test_a_note_in_one_language_is_no_missing_provision():
    found = compared(EN.replace("in cash.", "in cash.[^1]\n\n[^1]: Coins must be counted within 3 days."), ZH)
    assert brief(found) == [("lone-note", "note")]


def test_where_the_pairing_is_unsure_that_is_all_that_is_said():
    found = rule(EN_TABLE, "費用如下：\n\n拖船日間10元，夜間15元；躉船日間20元，夜間25元；郵輪日間70元，夜間95元。")
    assert [finding.kind for finding in found] == ["alignment"]


def test_a_last_rule_with_its_items_is_missing_from_a_text_whose_words_are_unknown():
    english = "Kite Rules\n\n1. A flyer must wear a hat.\n\n2. A flyer must avoid—\n\n(a) a tree; and\n\n(b) a wire.\n"
    [found] = compared(english, "風箏規則\n\n1. 放飛者須戴帽子。\n")
    assert (found.kind, found.severity, found.label) == ("missing", "error", "2")


@needs_shared
def test_texts_that_do_not_translate_each_other_raise_few_findings():
    en, zh = read_documents([PUBLIC / "cap486/cap486.en.txt"]) + read_documents([OFFICIAL / "otr-sch2.zh.txt"])
    found = Pairing(en, zh).findings
    assert "alignment" in {finding.kind for finding in found}
    assert len(found) <= 3
