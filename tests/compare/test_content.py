"""Parties, verbs, connectives, order, frequency and words that are left out."""

from dataclasses import replace

import pytest

from comparing import brief, compared, pair, rule
from hkrules.compare import compare
from hkrules.compare.lint_twins import once
from hkrules.link.lexicon import Lexicon, Record, bundled_lexicon
from hkrules.lint import lint
from hkrules.store.tracked_findings import track


def serious(en, zh):
    return [(found.kind, found.en, found.zh) for found in rule(en, zh) if found.severity != "note"]


@pytest.mark.parametrize(
    ("en", "zh", "kind", "en_words", "zh_words"),
    [
        ("A customer shall notify the issuer.", "發行人應通知客戶。", "party", "customer", "發行人"),
        (
            "The board of directors shall keep the records.",
            "承銷商應保存紀錄。",
            "party",
            "board of directors",
            "承銷商",
        ),
        ("A bank shall increase its capital.", "銀行應減少其資本。", "wording", "increase", "減少"),
        ("A bank shall publish the report.", "銀行應保存報告。", "wording", "publish", "保存"),
        ("A bank shall report after the merger.", "銀行應於合併前申報。", "timing", "after", "前"),
        ("A bank shall report every quarter.", "銀行應每週申報。", "frequency", "every quarter", "每週"),
        ("A bank shall keep the contract and the report.", "銀行應保存契約或報告。", "connective", "and", "或"),
    ],
)
def test_another_word_is_found(en, zh, kind, en_words, zh_words):
    assert serious(en, zh) == [(kind, en_words, zh_words)]


@pytest.mark.parametrize(
    ("en", "zh", "lost"),
    [
        ("A contract shall state the name, address, amount, and date.", "契約應載明名稱、金額及日期。", "address"),
        ("A bank shall keep the records, unless the customer agrees in writing.", "銀行應保存紀錄。", "unless"),
        ("A bank shall refund the fee.", "客戶終止契約時，銀行應退還費用。", "客戶終止契約"),
    ],
)
def test_words_that_are_left_out_are_found(en, zh, lost):
    [(kind, *words)] = serious(en, zh)
    assert kind in ("missing-words", "missing")
    assert any(side.startswith(lost) for side in words)


@pytest.mark.parametrize(
    ("en", "zh"),
    [
        ("A bank or an issuer shall keep the records.", "銀行及發行人應保存紀錄。"),
        ("A bank shall not sell the shares before the approval.", "銀行於核准後，始得出售股份。"),
        ("A bank may sell shares only after it has filed a report.", "銀行應於申報後，始得出售股份。"),
        ("A bank shall comply with laws and regulations.", "銀行應遵守法令。"),
        ("The agency may reject the application.", "機關得不核准其申請。"),
        ("A coxswain shall stow the hawser and the fenders.", "舵手須收妥纜索及碰墊。"),
    ],
)
def test_free_translation_and_unknown_words_raise_nothing(en, zh):
    assert serious(en, zh) == []


def test_a_lost_qualifier_is_pointed_out():
    [found] = rule("A bank shall notify the customer.", "銀行應以書面通知客戶。")
    assert (found.kind, found.zh) == ("missing-words", "書面")


def listed(joiner, first="(a) it holds the cargo"):
    return compared(
        f"Port Rules\n\n1. A tug may sail where—\n{first}; and\n(b) its crew is on board.\n",
        f"港口規則\n\n1. 拖船可在以下情況開航——\n(a) 持有貨物；{joiner}\n(b) 船員在船上。\n",
    )


def test_and_against_or_between_items():
    assert ("1(a)", "connective", "and", "或") in [(f.label, f.kind, f.en, f.zh) for f in listed("或")]
    assert "connective" not in [found.kind for found in listed("及")]


def test_a_negation_lost_from_a_condition():
    assert ("1(a)", "negation", "not") in [
        (f.label, f.kind, f.en) for f in listed("及", "(a) it does not hold the cargo")
    ]


def test_a_lost_sentence_is_one_finding_with_its_figure_and_its_negation():
    found = rule(
        "A bank shall keep the records of each transaction at its place of business.",
        "銀行應於營業處所保存每筆交易之紀錄。客戶不得於30日內轉讓股票或債券。",
    )
    assert len([one for one in found if one.severity != "note"]) == 1


@pytest.mark.parametrize(
    ("en", "zh", "expected"),
    [
        ("A hull shall be painted within two years.", "船體須於兩年半內髹漆。", [("quantity", "error")]),
        ("A pilot shall sail within 150 minutes.", "領港員須於兩個半小時內開航。", []),
        ("A bond shall not exceed HK$70 000.", "保證金不得超過70港元。", [("quantity", "error")]),
        ("A bond shall not exceed HK$2 400 000.", "保證金不得超過2,400,000港元。", []),
        ("The gate shuts at noon.", "閘門於午夜關閉。", [("date", "error")]),
        ("A sale settles on T+3.", "買賣於T+2交收。", [("date", "error")]),
        ("The list is posted every Tuesday.", "名單於每個星期四張貼。", [("date", "error")]),
        ("The Director may issue a permit.", "处长须发出许可证。", [("modality", "warning")]),
        ("A tug may moor at the pier.", "拖船不 得在碼頭繫泊。", [("negation", "warning")]),
        ("The grant is $900 x 2/3.", "津貼為900元 x 2/3。", []),
    ],
)
def test_figures_and_scripts_as_people_write_them(en, zh, expected):
    assert [one for one in brief(rule(en, zh)) if one[1] != "note"] == expected


def test_a_reference_that_is_repeated_is_one_finding():
    found = rule("A tug shall pay under Rule 9. " * 300, "拖船須根據第8項規則繳費。" * 300)
    assert [one.kind for one in found if one.severity == "error"] == ["reference"]


def test_the_pair_teaches_its_own_words():
    en = "".join(
        f"{n}. A coxswain shall keep the {thing}.\n\n"
        for n, thing in enumerate(["records", "contract", "report", "shares"] * 4, 1)
    )
    zh = "".join(f"{n}. 舵手應保存{thing}。\n\n" for n, thing in enumerate(["紀錄", "契約", "報告", "股份"] * 4, 1))
    found = compared(f"Rules\n\n{en}17. A coxswain shall keep the accounts.\n", f"規則\n\n{zh}17. 發行人應保存帳目。\n")
    assert [(one.label, one.kind, one.en, one.zh) for one in found if one.kind == "party"] == [
        ("17", "party", "coxswain", "發行人")
    ]


def test_a_defect_that_both_checks_see_is_put_away_once():
    twice = "A master shall report every collision to the harbour office."
    documents = pair(f"Port Rules\n\n1. {twice} {twice}\n", "港口規則\n\n1. 船長須就每宗碰撞向港務處報告。\n")
    tracked = track("compare", compare(*documents), documents) + track("lint", lint(documents), documents)
    assert [(one.origin, one.severity) for one in once(tracked)] == [("compare", "warning"), ("lint", "note")]
    assert [one.id for one in once(tracked)] == [one.id for one in tracked]
    assert once([replace(tracked[0], severity="note"), tracked[1]])[1].severity == "warning"


def test_a_lexicon_is_read_as_it_was_written():
    lexicon = Lexicon({"en": {"tug": Record(9, 1, 2)}, "zh": {"拖船": Record(8, actor=5)}}, {"tug": {"拖船": 0.75}})
    assert Lexicon.read(lexicon.lines()) == lexicon


def test_chinese_is_cut_into_content_words():
    assert [token.word for token in bundled_lexicon().tokens("發行人應通知其客戶", "zh")] == ["發行人", "通知", "客戶"]
