from hypothesis import given, settings
from hypothesis import strategies as st

import hkrules
from hkrules.link.sequence import pair_up
from hkrules.link.twins import align
from linking import book, books
from samples import write
from support import OFFICIAL, PUBLIC, needs_shared


def openings(english, chinese):
    en, zh = book(english), book(chinese)
    return [
        (
            None if twin.en is None else en.clauses[twin.en].text[:6],
            None if twin.zh is None else zh.clauses[twin.zh].text[:3],
        )
        for twin in align(en, zh)
    ]


def test_provisions_that_share_neither_number_nor_words_stay_alone():
    assert openings("1. Report.\n2. Anchor.\n4. Depart.\n", "1. 須報到。\n3. 須繳費。\n4. 須離港。\n") == [
        ("Report", "須報到"),
        ("Anchor", None),
        (None, "須繳費"),
        ("Depart", "須離港"),
    ]


def test_paragraphs_pair_by_their_figures_past_a_gap_and_a_repeat():
    english = "1. Report at once.\n\nAnchor within 20 minutes.\n\nSettle within 7 days.\n\nDepart within 48 hours.\n"
    chinese = "1. 須立即報到。\n\n繳費須於7日內完成。\n\n離港須於48小時內完成。\n\n離港須於48小時內完成。\n"
    assert openings(english, chinese) == [
        ("Report", "須立即"),
        ("Anchor", None),
        ("Settle", "繳費須"),
        ("Depart", "離港須"),
        (None, "離港須"),
    ]


def test_definitions_pair_by_translation_with_their_items():
    english = (
        "1. In these Rules—\nanchor (船錨) includes—\n(a) hooks of iron;\n"
        "berths (泊位) means piers;\ncargo (貨物) means goods.\n"
    )
    chinese = "1. 在本規則中 ——\n泊位 (berths)指碼頭；\n拖船 (tug)指小船；\n船錨 (anchor)包括 ——\n(a) 鐵製的鈎。\n"
    pairs = openings(english, chinese)
    assert pairs[1:4] == [("anchor", "船錨 "), ("hooks ", "鐵製的"), ("berths", "泊位 ")]
    assert {*pairs[4:]} == {("cargo ", None), (None, "拖船 ")}


def test_rows_pair_by_their_figures():
    en = book("1. Dues are:\n\nShip\tDues\nUp to 10 tons\t$5\nUp to 50 tons\t$9\nUp to 90 tons\t$14\n")
    zh = book("1. 費用如下：\n\n船隻\t費用\n不超過10噸\t5元\n不超過90噸\t15元\n")
    assert align(en, zh)[-1].rows == [(0, 0), (1, None), (2, 1)]


def test_a_long_provision_stays_in_step_after_a_long_gap():
    en = book("1. Dues follow.\n\n" + "\n\n".join(f"A ship pays {n} dollars." for n in range(600)))
    zh = book("1. 費用如下。\n\n" + "\n\n".join(f"船隻須繳付{n}元。" for n in range(200, 600)))
    assert [(twin.en, twin.zh) for twin in align(en, zh)][201:] == [(n + 200, n) for n in range(1, 401)]


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.integers(0, 40), max_size=90), st.lists(st.integers(0, 40), max_size=90))
def test_every_index_comes_once_and_in_order(left, right):
    pairs = pair_up(range(len(left)), range(len(right)), lambda a, b: left[a] == right[b], [(left, right)])
    assert [a for a, _ in pairs if a is not None] == list(range(len(left)))
    assert [b for _, b in pairs if b is not None] == list(range(len(right)))
    assert all(left[a] == right[b] for a, b in pairs if None not in (a, b))


@needs_shared
def test_the_official_schedule_lacks_two_rows_and_repeats_a_paragraph_in_chinese():
    en, zh = books(OFFICIAL / "otr-sch2.en.txt", OFFICIAL / "otr-sch2.zh.txt").values()
    twins = align(en, zh)
    assert [twin.rows for twin in twins if twin.rows] == [[(0, 0), (1, 1), (2, 2), (3, 3), (4, None), (5, None)]]
    [alone] = [twin for twin in twins if None in (twin.en, twin.zh)]
    assert zh.clauses[alone.zh].text == zh.clauses[alone.zh - 1].text


@needs_shared
def test_every_definition_of_an_ordinance_meets_its_translation():
    en, zh = books(PUBLIC / "cap486/cap486.en.txt", PUBLIC / "cap486/cap486.zh.txt").values()
    twins = align(en, zh)
    assert sorted(twin.zh for twin in twins if twin.zh is not None) == list(range(len(zh.clauses)))
    entries = [twin for twin in twins if twin.en is not None and en.clauses[twin.en].definitions]
    assert len(entries) > 50
    for twin in entries:
        assert en.clauses[twin.en].definitions[0].translation == zh.clauses[twin.zh].definitions[0].term


SPLIT_EN = (
    "1. A company shall keep records for 7 years. It shall publish an audit report within 3 months.\n\n2. Fees.\n"
)
SPLIT_ZH = "1. 公司須保存紀錄7年。\n\n公司須在3個月內公告審計報告。\n\n2. 費用。\n"


def test_a_paragraph_that_is_split_says_where_its_words_are():
    twins = align(book(SPLIT_EN), book(SPLIT_ZH))
    assert [(en, zh, twin.within) for twin in twins for en, zh, _ in [twin]] == [
        (0, 0, None),
        (None, 1, 0),
        (1, 2, None),
    ]


def test_the_knowledge_base_keeps_that(tmp_path):
    folder = write(tmp_path / "in", {"dues.en.txt": SPLIT_EN, "dues.zh.txt": SPLIT_ZH})
    with hkrules.KnowledgeBase(hkrules.build(folder, tmp_path / "kb.db").db) as kb:
        assert [(twin.within, twin.sure) for twin in kb.twins("dues")] == [(None, True), (0, True), (None, True)]
        assert kb.reader.rows("SELECT 1 FROM duties_side_by_side WHERE en_action IS NULL OR zh_action IS NULL") == []


PIECES = st.lists(
    st.tuples(st.sampled_from(["", "", "1. ", "2. ", "(a) ", "(b) ", "# "]), st.integers(0, 5)), max_size=40
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(PIECES, PIECES)
def test_every_clause_comes_exactly_once(left, right):
    english = ["Pay 3 fees.", "A company shall—", "keep records; and", "Fees", "as it thinks fit.", "a\tb\n1\t2"]
    chinese = ["繳付3項費用。", "公司須——", "保存紀錄；及", "費用", "則須報告。", "甲\t乙\n1\t2"]
    en = book("\n\n".join(["Port Rules", "Read these.", *(lead + english[n] for lead, n in left)]))
    zh = book("\n\n".join(["港口規則", "請細閱本規則。", *(lead + chinese[n] for lead, n in right)]))
    twins = align(en, zh)
    for side, document in enumerate((en, zh)):
        assert sorted(twin[side] for twin in twins if twin[side] is not None) == list(range(len(document.clauses)))


def test_definitions_meet_their_translations_under_another_number():
    english = "1. In these Rules—\nanchor (船錨) means a hook;\nberth (泊位) means a pier.\n"
    chinese = "2. 在本規則中 ——\n泊位 (berth)指碼頭；\n船錨 (anchor)指鐵鈎。\n"
    assert openings(english, chinese)[1:] == [("anchor", "船錨 "), ("berth ", "泊位 ")]
