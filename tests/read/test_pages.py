"""Text that another program pulled from a PDF, and Chinese that conversion damaged."""

import pytest

from structure_outline import labels, outline, read, repair_kinds

PAGES = [
    "Slipway Rules\n\n"
    "1. An owner must book the slipway before hauling any\nboat out of the water, and must give the yard the",
    "length of the boat and its weight when it is fully\nladen with fuel and stores.\n\n2. The yard may refuse a boat.",
    "3. An owner must clear the slipway within 5 days of\nthe day on which the work on the boat is finished.",
]


@pytest.mark.parametrize(
    "page",
    [
        "Boatyard Board\n\n{text}\n\n- {number} -\n\f",
        "## Page {number}\n\nBoatyard Board\nIssue 4, page {number}\n\n{text}\n\n",
        "{text}\n\nPage {number} of 3\n\n",
    ],
)
def test_pages_read_as_one_text(page):
    text = "".join(page.format(text=text, number=number) for number, text in enumerate(PAGES, 1))
    clauses = [(label, words) for kind, label, words in outline(text) if label.isdigit()]
    whole = " ".join(PAGES[:2]).split("\n\n")[1].replace("\n", " ").removeprefix("1. ")
    assert clauses[:2] == [("1", whole), ("2", "The yard may refuse a boat.")]
    assert len(clauses) == 3
    assert "page-furniture" in repair_kinds(read(text))


def test_an_article_at_the_top_of_each_page_is_no_running_head():
    assert labels("\f".join(f"Article {n}\nA boat of class {n} shall be surveyed.\n" for n in (1, 2, 3))) == "1 2 3"


def test_a_footnote_is_known_by_its_number_stuck_to_a_word():
    text = (
        "1. A hull1 must be scraped.\n\n2. Paint must dry.\n\n1\nBelow the waterline.\n\f3. Tools must be put away.\n"
    )
    assert outline(text)[:2] == [("clause", "1", "A hull must be scraped."), ("note", "1", "Below the waterline.")]


def test_front_matter_is_recorded_and_gives_the_title():
    document = read('---\nid: 7\ntitle: "Slipway Rules"\ntags:\n  - boats\n---\n\n1. Book first.\n\n2. Pay later.')
    assert (document.title, len(document.clauses)) == ("Slipway Rules", 2)
    assert repair_kinds(document) == {"front-matter"}


def test_look_alikes_and_spaces_leave_a_chinese_clause():
    text = "第 十 四 條 船 主 須 於 ⼆⼗ 日 內 申 報 。"
    assert outline(text) == [("clause", "14", "船主須於二十日內申報。")]
    assert repair_kinds(read(text)) == {"look-alike", "spaced-chinese"}


def test_words_that_a_converter_broke_are_mended_by_the_texts_own_spelling():
    whole = "1. An anchor must be stowed along the ready-made rack.\n\n2. An anchor goes along a ready-made track.\n\f"
    broken = "".join(f"{n}. An anc hor needs a long ready -made cable.\n\n" for n in range(3, 9))
    assert outline(whole + broken)[-1] == ("clause", "8", "An anchor needs a long ready-made cable.")
