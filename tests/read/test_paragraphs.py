import textwrap
import unicodedata

import pytest

from hkrules.model.text import Source
from structure_outline import labels, misplaced_characters, outline, read, repair_kinds

ENGLISH = """\
Warehouse Rules

1. A keeper shall weigh each lot on arrival and shall record the weight within five (5) hours, as section 3 requires.
2. A keeper may refuse a lot (i) if its seal is broken or its papers are not in order; and (ii) if it is out-of-season \
stock. The refusal takes effect at once.
3. The register must show, for every lot that the keeper has accepted under rule 2. Each entry gives:
(a) the name of the depositor and of any agent who acts for the depositor under paragraph (b) of this rule; and
(b) the date on which the lot came in,

and the keeper shall sign every page of the register before the end of the day.
"""
CHINESE = """\
倉庫規則

1. 倉管人須於貨物到達後 5 小時內秤重，並按第 3 項規則記錄重量，誤差不得超過 0.25 公斤或總重量的 10%。
2. 倉管人可拒收等級 1、等級 2 或等級 3 的貨物，(i) 如其封條已經損毀或文件不齊全；及 (ii) 如其已經過季。
3. 登記冊須就倉管人已經接收的每一批貨物，載明存貨人及其代理人的姓名，以及貨物入倉的日期。
"""


def wrap(text, width):
    return "\n".join(textwrap.fill(line, width) for line in text.split("\n"))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (r"A fee of HK\$5 is due.", "A fee of HK$5 is due."),
        ("A **late** fee is *always* `due`.", "A late fee is always due."),
        ("The 1<sup>st</sup> fee &amp; <b>levy</b><br>apply.", "The 1st fee & levy apply."),
        ("See [the list](https://example.org/list).", "See the list."),
        ("See rule \u200e4   and\u00a0rule 5.", "See rule 4 and rule 5."),
        (
            "Pay 2 * 3 * rate where a < b and form_no_1 is ______.",
            "Pay 2 * 3 * rate where a < b and form_no_1 is ______.",
        ),
        ("A “fee” of （５） is due.", "A “fee” of （５） is due."),
    ],
)
def test_takes_out_markup_and_keeps_the_authors_characters(typed, words):
    assert outline(f"- 1. {typed}") == [("clause", "1", words)]


@pytest.mark.parametrize("width", range(24, 110, 3))
def test_wrapping_changes_nothing(width):
    assert labels(ENGLISH) == "1 2 3 3(a) 3(b)"
    assert outline(wrap(ENGLISH, width)) == outline(ENGLISH)


@pytest.mark.parametrize("width", range(18, 46, 3))
@pytest.mark.parametrize("at_spaces", [True, False])
def test_wrapping_changes_only_spaces_in_chinese(width, at_spaces):
    cut = "\n".join(line[at : at + width] for line in CHINESE.split("\n") for at in range(0, len(line) or 1, width))
    wrapped = outline(wrap(CHINESE, width) if at_spaces else cut)
    assert [(label, text.replace(" ", "")) for _, label, text in wrapped] == [
        (label, text.replace(" ", "")) for _, label, text in outline(CHINESE)
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A keeper shall report to the", "Registrar."),
        ("A keeper shall report to the Deputy", "Registrar each week."),
        ("A keeper shall report each lot (if its weight is under", "100) at once."),
        ("A keeper shall report", "without delay."),
        ("A keeper shall report as set out in rule", "4.2.1 of the code."),
    ],
)
def test_rejoins_a_sentence_split_by_a_page_break(before, after):
    text = f"1. {before}\n\n\n\n{after}\n\n2. Fees are due."
    document = read(text)
    assert [clause.text for clause in document.clauses] == [f"{before} {after}", "Fees are due."]
    (repair,) = document.repairs
    assert "\n\n\n\n" in text[slice(*repair.span)]


def test_items_in_running_text_stay_there_when_wrapping_starts_lines_with_them():
    text = """\
1. The keeper shall record of each lot:
(i) the weight that it had on arrival,
(ii) the grade, and (iii) the name of
the depositor and that of the agent who
acts for the depositor in the matter of
the lot.
"""
    assert labels(text) == "1"


def test_a_title_is_not_joined_to_its_text():
    assert outline("4.1 Keeper may not Trade\n\nA keeper shall not trade.") == [
        ("clause", "4.1", "Keeper may not Trade"),
        ("paragraph", "4.1", "A keeper shall not trade."),
    ]


def test_spans_lead_back_to_the_source():
    text = wrap(ENGLISH.replace("five", r"**five** \$"), 40)
    clause = read(text).clauses[0]
    start = clause.text.index("hours")
    assert text[slice(*clause.source_span((start, start + 5)))] == "hours"
    assert misplaced_characters(Source("sample", text)) == []
    assert repair_kinds(read(text)) == {"wrapped-lines"}


@pytest.mark.parametrize(
    "page",
    [
        "Contents\nPart 1 General\n1. Name 1\n2. Fees 2\n3. Appeals 4",
        "Contents\n1. Name\n2. Fees\n3. Appeals",
        "1. Name ........ 1\n2. Fees ........ 2\n3. Appeals ........ 4",
        "1.\tName\t1\n2.\tFees\t2\n3.\tAppeals\t4",
    ],
)
def test_a_contents_page_makes_no_clauses(page):
    text = f"Dock Rules\n\n{page}\n\nPart 1 General\n1. Name\nIt is so named.\n2. Fees\nPay.\n3. Appeals\nAsk."
    assert labels(text) == "1 2 3"
    assert sum(kind == "contents" for kind, _, _ in outline(text)) == page.count("\n") + 1


def test_accents_that_are_saved_apart_from_their_letters_read_the_same():
    text = "1. A keeper shall notify the Société Générale attaché\nwithin 5 days.\n2. A café must close.\n"
    assert outline(unicodedata.normalize("NFD", text)) == outline(text)
    assert "attaché" in str(outline(text))
