import pytest

from hkrules.errors import UnreadableFile
from structure_outline import labels, outline, read


def numbered(numbers):
    """A number that ends in a colon leads in to a list."""
    return "\n".join(f"{n.rstrip(':')} Words{':' if n.endswith(':') else ';'}" for n in numbers.split())


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        ("101. 102. 11A01. 11A01A. 11A02.", "101 102 11A01 11A01A 11A02"),
        ("14A.07 14A.08: (1) (1A) (2)", "14A.07 14A.08 14A.08(1) 14A.08(1A) 14A.08(2)"),
        ("3.2: 3.2.1: 3.2.1.4 3.3", "3.2 3.2.1 3.2.1.4 3.3"),
        ("1.: (a) (aa) (b)", "1 1(a) 1(aa) 1(b)"),
        ("1.: (y) (z) (aa) (bb)", "1 1(y) 1(z) 1(aa) 1(bb)"),
        (
            "1.: (a): (1): (i): (a) (b) (ii) (2) (b)",
            "1 1(a) 1(a)(1) 1(a)(1)(i) 1(a)(1)(i)(a) 1(a)(1)(i)(b) 1(a)(1)(ii) 1(a)(2) 1(b)",
        ),
        ("1.: (g) (h) (i) (j)", "1 1(g) 1(h) 1(i) 1(j)"),
        ("1.: (g) (h) (i) (ii)", "1 1(g) 1(h) 1(h)(i) 1(h)(ii)"),
        ("1.: (g) (h): (i) (ii) (i) (j)", "1 1(g) 1(h) 1(h)(i) 1(h)(ii) 1(i) 1(j)"),
        ("1.: (a) (c) 3.", "1 1(a) 1(c) 3"),
        ("B6: 1.: a): i) ii) b) 2.", "B6 B6(1) B6(1)(a) B6(1)(a)(i) B6(1)(a)(ii) B6(1)(b) B6(2)"),
        ("4. 5.: 1. 2. 6.", "4 5 5(1) 5(2) 6"),
        ("１．: （ａ） （ｂ）", "1 1(a) 1(b)"),
        ("2.1.1: 2.1.1.(1): (a) (b) (2)", "2.1.1 2.1.1(1) 2.1.1(1)(a) 2.1.1(1)(b) 2.1.1(2)"),
        ("1.2 1.2.Guidance.1. 1.2.Guidance.2. 2. 2.1", "1.2 2 2.1"),
        ("1. 2. 2. 3.", "1 2 2~2 3"),
    ],
)
def test_labels(numbers, expected):
    assert labels(numbered(numbers)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Article 14-1\n(Filing)\nFile these:\n1.Accounts:\nA. Yearly.\nB. Monthly.\n2. Plans.\n"
        "Also file:\n1. Maps.\n2. Deeds.",
        "第 14-1 條\n應申報：\n一、帳目：\n（一）年度。\n（二）每月。\n二、計畫。\n另應申報：\n一、地圖。\n二、契據。",
        "第十四条之一 应申报：\n一、账目：\n(一)年度。\n(二)每月。\n二、计划。\n另应申报：\n一、地图。\n二、契据。",
    ],
)
def test_articles_have_the_same_labels_in_both_languages(text):
    assert labels(text) == "14-1 14-1(1) 14-1(1)(1) 14-1(1)(2) 14-1(2) 14-1(1)~2 14-1(2)~2"


def test_an_articles_text_is_its_first_paragraph():
    assert outline('Article 3\n(Terms)\n"Lot" means a crate.\nLots are sealed.') == [
        ("clause", "3", '"Lot" means a crate.'),
        ("heading", "3", "(Terms)"),
        ("paragraph", "3", "Lots are sealed."),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "1. Pay.\n2. Sign.\nFirst Schedule\nForms\n1. Use ink.\nSchedule 2\n1. Use paper.",
        "1. 付款。\n2. 簽署。\n附表一\n表格\n1. 用墨水。\n附表2\n1. 用紙。",
    ],
)
def test_a_schedule_that_numbers_afresh_says_so_in_its_labels(text):
    assert labels(text) == "1 2 Sch1.1 Sch2.1"


def test_a_part_that_numbers_afresh_says_so_in_its_labels():
    assert labels("Part 1 Fees\n1. Pay.\n2. Sign.\nPart 2 Forms\n1. Use ink.") == "1 2 Part2.1"


def test_two_numbers_on_one_line():
    assert labels("5. (1) Pay.\n(2) Sign.") == "5 5(1) 5(2)"


@pytest.mark.parametrize(
    "line", ["0.5 tonnes is the limit.", "30 Days is the limit.", "2.75 per cent is due.", "e.g. a crate."]
)
def test_a_figure_is_no_number(line):
    assert labels(f"7. Limits apply.\n\n{line}\n\n8. Fees apply.") == "7 8"


def test_words_after_a_list_belong_to_what_holds_the_list():
    text = "1. Terms\n(1) If a lot is—\n(a) wet; or\n(b) open,\n"
    text += "the keeper shall—\n(i) dry it; or\n(ii) seal it.\nCosts are shared."
    assert [label for _, label, _ in outline(text)] == [
        "1",
        "1(1)",
        "1(1)(a)",
        "1(1)(b)",
        "1(1)",
        "1(1)(i)",
        "1(1)(ii)",
        "1",
    ]


def test_a_paragraph_stays_in_an_item_whose_list_goes_on():
    assert outline("1. Either:\n(a) pay.\nCash is best.\n(b) leave.")[2] == ("paragraph", "1(a)", "Cash is best.")


def test_a_last_paragraph_unlike_those_under_earlier_titles_is_about_the_whole_list():
    text = "C1 Lots\n\na) Small lots\n\nEach lot has two seals.\n\n"
    text += "b) Large lots\n\nEach lot has four seals.\n\nSeals are red."
    assert [label for kind, label, _ in outline(text) if kind == "paragraph"] == ["C1(a)", "C1(b)", "C1"]


def test_a_table_after_the_last_limb_of_a_sentence_belongs_to_the_sentence():
    text = "2.1 Weighing\n\nA keeper shall:\n\n2.1.3 weigh each lot;\n\nFor tea:\n\nLot\tFee\nSmall\t$1\n"
    assert [(kind, label) for kind, label, _ in outline(text)[-2:]] == [("paragraph", "2.1"), ("table", "2.1")]


@pytest.mark.parametrize(
    "entries",
    [
        '"lot" means—\n(a) a crate; or\n(b) a sack;\n"seal" includes a lock.',
        "lot (貨批) means—\n(a) a crate; or\n(b) a sack;\nseal (封條) includes a lock.",
        "貨批 (lot)指 ——\n(a) 木箱；或\n(b) 麻袋；\n封條 (seal)包括鎖。",
    ],
)
def test_definitions_and_their_items_are_not_clauses(entries):
    found = [(kind, label) for kind, label, _ in outline(f"2. Terms\n(1) Here—\n{entries}\n(2) Pay.")[2:]]
    assert found == [
        ("definition", "2(1)"),
        ("item", "2(1)"),
        ("item", "2(1)"),
        ("definition", "2(1)"),
        ("clause", "2(2)"),
    ]


def test_text_under_an_unnumbered_heading_takes_its_slug():
    assert outline("# Tea Contract\n\n## Delivery Months\n\nMay and June.")[1] == (
        "paragraph",
        "delivery-months",
        "May and June.",
    )


def test_parts_and_cross_headings_hold_their_clauses():
    document = read("Dock Rules\n\nCHAPTER II\n\nKEEPERS\n\nLicences\n\n201. Apply first.")
    assert [(c.kind, c.number, c.text) for c in document.lineage(document.clauses[-1])] == [
        ("clause", "201.", "Apply first."),
        ("heading", "", "Licences"),
        ("part", "CHAPTER II", "KEEPERS"),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("- 1. Pay.\n- Sign here.\n- 3. Leave.", "1 2 3"),
        ("- 1. Pay.\n- Sign here.\n- 4. Leave.", "1 4"),
        ("- 1. Pay.\n\nSign here.\n\n- 3. Leave.", "1 3"),
    ],
)
def test_a_lost_number_is_restored_only_when_nothing_else_fits(text, expected):
    assert labels(text) == expected
    assert [repair.result for repair in read(text).repairs] == ["2"] * ("2" in expected)


def test_refuses_nesting_past_the_limit():
    with pytest.raises(UnreadableFile, match=r"sample\.txt: .* nested more than 32 deep"):
        read("\n".join(f"1{'.1' * depth} Words apply." for depth in range(1, 36)))
