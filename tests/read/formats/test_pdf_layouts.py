"""What a page's layout says: footnotes, margins, boxed heads, titles, columns and long schedules."""

import random
import re
import textwrap
import unicodedata
from collections import Counter

import pypdfium2
import pytest

from hkrules.read.formats import decode, load
from hkrules.structure import documents
from sample_files import lines, pdf, printed, rules, table, text, wrapped
from support import PUBLIC, needs_shared

RULE = (
    "A keeper shall inspect each hive twice in every season, and shall tell the warden of any disease that is found "
    "in it before the next market day."
)
FULL = "The warden shall publish the name of each keeper whose licence has been ended by"
"""It fills its line."""
CHINESE = "養蜂人須在每季檢查每個蜂箱兩次，並須在下一個市集日之前，將所發現的任何疾病通知管理員。"


def read(*pages):
    return decode(pdf(*pages), "rules.pdf")


def marked(y, before, mark, after=""):
    end = 60 + 6 * len(before)
    return text(60, y, before) + text(end, y - 4, mark, 6) + (text(end + 3.6 * len(mark), y, after) if after else "")


def note(y, mark, *words, raised=True):
    opening = text(60, y - 3, mark, 5) if raised else text(60, y, mark, 8)
    return opening + "".join(text(72, y + 10 * n, line, 8) for n, line in enumerate(words))


def separator(y):
    return f"60 {842 - y} m 200 {842 - y} l S\n"


def numbered(x, y, number, words, width=50):
    return text(x, y, number) + lines(x + 36, y, textwrap.wrap(words, width))


@pytest.mark.parametrize("raised", [True, False])
def test_a_footnote_follows_its_paragraph_and_its_mark_joins_no_figure(raised):
    page = marked(100, "1. The fee is $30", "1", " a hive.") + text(60, 130, "2. " + RULE[:59])
    source = read(page + note(760, "1", "It was $20 until", "last spring.", raised=raised))
    expected = ["1. The fee is $30[^1] a hive.", "[^1]: It was $20 until last spring.", "2. " + RULE[:59]]
    assert printed(source) == expected
    clauses = documents(source)[0].clauses
    assert [clause.text for clause in clauses[:2]] == ["The fee is $30 a hive.", "It was $20 until last spring."]


def test_notes_in_the_same_words_on_every_page_are_no_running_foot():
    pages = [
        marked(200, f"{n}. {RULE[: 40 + n]}.", str(n)) + note(780, str(n), "As amended.") + text(290, 815, str(n))
        for n in (1, 2, 3)
    ]
    assert printed(read(*pages))[1::2] == [f"[^{n}]: As amended." for n in (1, 2, 3)]


def test_a_sentence_and_a_note_both_run_over_the_page():
    first = marked(670, "Fees are due.", "7") + text(60, 700, FULL) + separator(740)
    first += note(
        755, "7", "A fee is late when it reaches the warden after noon on the day on which it is due to be paid"
    )
    second = text(60, 100, "notice.") + wrapped(60, 130, RULE) + separator(740) + text(72, 755, "by the keeper.", 8)
    found = printed(read(first, second))
    assert found[1].endswith("due to be paid by the keeper.")
    assert found[2:] == [f"{FULL} notice.", RULE]


def test_one_place_may_have_two_marks_and_a_square_metre_has_none():
    page = (
        marked(100, "A plot is 40 m", "2", " at least.") + marked(130, "It is fenced.", "1,2") + wrapped(60, 160, RULE)
    )
    found = printed(read(page + note(760, "1", "With wire.") + note(772, "2", "Or a hedge.")))
    assert found[:4] == ["A plot is 40 m² at least.", "It is fenced.[^1][^2]", "[^1]: With wire.", "[^2]: Or a hedge."]


def test_a_star_is_a_mark_though_it_is_not_raised():
    found = printed(read(text(60, 100, "The fee* is $30.") + wrapped(60, 130, RULE) + text(60, 760, "* In cash.", 8)))
    assert found[:2] == ["The fee[^*] is $30.", "[^*]: In cash."]


def test_a_mark_that_is_drawn_after_its_line():
    page = text(60, 100, "The fee is $30") + wrapped(60, 130, RULE) + text(144, 96, "4", 6) + note(760, "4", "A hive.")
    assert printed(read(page))[:2] == ["The fee is $30[^4]", "[^4]: A hive."]


def test_a_numbered_list_in_small_type_is_no_footnote():
    page = wrapped(60, 100, RULE) + note(740, "1.", "Name", raised=False) + note(752, "2.", "Address", raised=False)
    assert printed(read(page)) == [RULE, "1. Name", "2. Address"]


def test_a_raised_o_after_a_figure_is_degrees():
    assert printed(read(marked(100, "A roof of 20", "o", " or less."))) == ["A roof of 20° or less."]


WITH_MARGINS = [f"1.1 {RULE}", f"1.2 {RULE}", "[^margin]: s.4(2), Bees Act", f"1.3 {RULE}"]


@pytest.mark.parametrize("ruled", [True, False])
def test_a_column_of_references_is_no_table(ruled):
    body = "|".join(textwrap.wrap(RULE, 58))
    rows = [["", "1.1", body], ["s.4(2),|Bees Act", "1.2", body], ["", "1.3", body]]
    assert printed(read(table([60, 140, 180, 540], 200, rows, ruled))) == WITH_MARGINS


def test_a_ruled_paragraph_keeps_its_items_and_runs_over_the_page():
    start, *rest = textwrap.wrap(RULE, 58)
    first = table([60, 140, 180, 540], 600, [["", "1.1", "Hives are:|(a) white; or|(b) green."], ["s.9", "1.2", start]])
    second = table([60, 140, 180, 540], 200, [["", "", "|".join(rest)], ["", "1.3", "None is exempt."]])
    expected = ["1.1 Hives are:", "(a) white; or", "(b) green.", f"1.2 {RULE}", "[^margin]: s.9", "1.3 None is exempt."]
    assert printed(read(first, second)) == expected


def test_references_in_the_right_margin():
    page = "".join(numbered(60, 200 + 60 * n, f"1.{n + 1}", RULE, 58) for n in range(3))
    assert printed(read(page + text(480, 260, "s.4(2), Bees Act", 7))) == WITH_MARGINS


def test_side_headings_in_a_file_whose_schedules_have_no_margin():
    first = "".join(
        text(60, y, word, 8) + numbered(160, y, n, RULE) for y, word, n in ((200, "Hives", "1."), (260, "Fees", "2."))
    )
    schedule = "".join(numbered(60, 200 + 50 * n, f"({letter})", RULE, 70) for n, letter in enumerate("abcdef"))
    found = printed(read(first, schedule, schedule.replace(" 60 ", " 61 ")))
    assert found[:5] == [f"1. {RULE}", "[^margin]: Hives", f"2. {RULE}", "[^margin]: Fees", f"(a) {RULE}"]


def test_a_heading_that_hangs_in_the_margin_stays_a_heading():
    page = text(60, 180, "Hives") + "".join(numbered(160, 200 + 60 * n, f"1.{n + 1}", RULE) for n in range(2))
    assert printed(read(page)) == ["Hives", f"1.1 {RULE}", f"1.2 {RULE}"]


@pytest.mark.parametrize("ruled", [True, False])
def test_a_glossary_stays_a_table_over_the_page(ruled):
    start, *rest = textwrap.wrap(RULE, 58)
    first = table(
        [60, 180, 540], 600, [["Term", "Meaning"], ["Hive", "A box of bees."], ["Duty to|inspect", start]], ruled
    )
    second = table([60, 180, 540], 200, [["", "|".join(rest)], ["Warden", "The officer."]], ruled)
    expected = ["Term\tMeaning", "Hive\tA box of bees.", f"Duty to inspect\t{RULE}", "Warden\tThe officer."]
    assert printed(read(first, second)) == expected


def test_a_justified_term_adds_no_columns_to_a_glossary():
    page = table([60, 220, 540], 200, [[f"Hive {letter}", "A box of bees."] for letter in "ABCDE"], ruled=False)
    page += text(64, 313, "Queen ") + text(130, 313, "of ") + text(184, 313, "bees") + text(224, 313, "Its mother.")
    assert printed(read(page))[-2:] == ["Hive E\tA box of bees.", "Queen of bees\tIts mother."]


def boxed(number, body):
    cells = text(64, 130, "BK-2", bold=True) + text(160, 130, "Bee Keeping", bold=True)
    return rules([60, 150, 440, 540], [110, 140]) + cells + text(444, 130, f"Page {number}", 7) + body


def test_a_boxed_head_is_furniture_and_the_title_when_there_is_no_other():
    source = read(boxed(1, text(60, 700, FULL)), boxed(2, text(60, 200, "notice.")), boxed(3, text(60, 300, "End.")))
    assert printed(source) == ["# BK-2 Bee Keeping", f"{FULL} notice.", "End."]
    assert [repair.result for repair in source.repairs] == [f"BK-2 Bee Keeping Page {n}" for n in (1, 2, 3)]


def test_body_lines_that_come_again_by_chance_are_kept():
    ends = [(760, "It is repealed."), (770, "Fees are due."), (760, "It is repealed."), (775, "Hives are white.")]
    pages = [wrapped(60, 300, RULE) + text(60, y, words) for y, words in ends]
    assert printed(read(*pages))[1::2] == [words for _, words in ends]


def test_a_title_is_whole_on_one_line():
    cover = text(60, 100, "Issued by the warden") + text(150, 300, "Code for the Keeping", 24)
    cover += text(220, 332, "of Bees", 24) + text(220, 390, "(Third edition)", 14) + text(240, 700, "May 2031", 14)
    found = printed(read(cover, wrapped(60, 100, f"1. {RULE}")))
    assert found == ["Issued by the warden", "# Code for the Keeping of Bees (Third edition)", "May 2031", f"1. {RULE}"]


def test_the_files_own_title_tells_the_title_from_a_larger_name():
    cover = text(150, 100, "Office of the Warden", 28) + text(150, 300, "Code for Bees", 18)
    data = pdf(cover, wrapped(60, 100, RULE), trailer="/Info 7 0 R", others=["<</Title (Code for Bees)>>"])
    assert printed(decode(data, "rules.pdf"))[:2] == ["Office of the Warden", "# Code for Bees"]


def test_prose_under_a_head_of_three_parts_is_no_schedule():
    head = text(60, 200, "Annex") + text(250, 200, "Forms") + text(480, 200, "Bees")
    pages = [head + wrapped(60, 240, f"{n}. {RULE}") + wrapped(60, 280, RULE) for n in (1, 2)]
    assert printed(read(*pages))[1:3] == [f"1. {RULE}", RULE]


def test_a_deep_head_on_every_page_is_furniture():
    pages = [text(60, 170, "Manual of Bee Keeping") + wrapped(60, 240, f"{n}. {RULE}") for n in (1, 2, 3)]
    assert printed(read(*pages)) == [f"{n}. {RULE}" for n in (1, 2, 3)]


def test_a_large_heading_after_the_first_rule_is_no_title():
    page = wrapped(60, 100, f"1. {RULE}") + text(60, 160, "Fees", 18) + wrapped(60, 190, f"2. {RULE}")
    assert printed(read(page)) == [f"1. {RULE}", "Fees", f"2. {RULE}"]


def test_a_printed_hash_is_no_heading():
    assert printed(read(wrapped(60, 100, RULE) + text(60, 160, "# See the Act."))) == [RULE, "#See the Act."]


def test_an_indented_line_after_a_full_stop_starts_a_paragraph():
    words = (CHINESE * 3)[:93] + "。"
    paragraphs = ["第一条" + words[3:], words, words, "第二条" + words[3:]]
    page = "".join(text(80, 100 + 24 * n, p[:46]) + text(60, 112 + 24 * n, p[46:]) for n, p in enumerate(paragraphs))
    assert printed(read(page)) == paragraphs


def test_columns_under_a_title_and_over_a_page():
    rows = [row for n in range(1, 8) for row in textwrap.wrap(f"{n}. {RULE}", 36)]
    first = text(100, 60, "Code for the Keeping of Bees", 24) + lines(60, 200, rows[:13]) + lines(324, 200, rows[13:26])
    second = lines(60, 200, rows[26:31]) + lines(324, 200, rows[31:])
    assert printed(read(first, second))[1:] == [f"{n}. {RULE}" for n in range(1, 8)]


@pytest.mark.parametrize("ruled", [True, False])
def test_two_languages_side_by_side_are_kept_apart(ruled):
    chinese = "|".join(textwrap.wrap(CHINESE, 18))
    rows = [["|".join(textwrap.wrap(f"{n}. {RULE}", 38)), f"{n}.{chinese}"] for n in (1, 2, 3)]
    source = read(table([60, 310, 520], 200, rows, ruled))
    assert printed(source) == [words for n in (1, 2, 3) for words in (f"{n}. {RULE}", f"{n}.{CHINESE}")]
    assert [(d.lang, len(d.clauses)) for d in documents(source)] == [("en", 3), ("zh", 3)]


def test_a_schedule_with_no_rules_runs_over_pages():
    def heading(y):
        return text(60, y + 12, "Item") + text(200, y + 12, "Matter") + lines(440, y, ["Fee in", "dollars"])

    first = heading(560) + text(60, 600, "1") + text(120, 600, "Licence for-") + text(120, 620, "(a)  one hive")
    first += text(450, 620, "30") + text(120, 640, "(b)  more") + text(450, 640, "50")
    first += text(60, 660, "2") + lines(120, 660, ["Copy of the entry that is", "made in the register of"])
    first += text(450, 660, "5")
    second = heading(200) + text(120, 240, "keepers") + text(60, 260, "3") + text(120, 260, "Appeal")
    second += text(450, 260, "90") + wrapped(60, 300, RULE)
    assert printed(read(first, second)) == [
        "Item\tMatter\tFee in dollars",
        "1\tLicence for-\t",
        "\t(a) one hive\t30",
        "\t(b) more\t50",
        "2\tCopy of the entry that is made in the register of keepers\t5",
        "3\tAppeal\t90",
        RULE,
    ]


def test_stretched_spaces_make_no_table():
    above, under = "A keeper shall inspect each hive twice in any season, and shall tell the warden,", "at once."
    spread = text(60, 112, "whoever-that-may-be-at-the-time ") + text(276, 112, "notwithstanding ")
    spread += text(402, 112, "arrangements-in-writing")
    expected = f"{above} whoever-that-may-be-at-the-time notwithstanding arrangements-in-writing {under}"
    assert printed(read(text(60, 100, above) + spread + text(60, 124, under))) == [expected]


def test_signs_in_the_symbol_font():
    page = text(60, 100, "A hive weighs") + "BT /S 10 Tf 144 742 Td <A3> Tj ET\n" + text(156, 100, "40 kg, 2")
    page += "BT /S 10 Tf 210 742 Td <B4> Tj ET\n" + text(222, 100, "3 m.")
    assert printed(read(page)) == ["A hive weighs ≤ 40 kg, 2 × 3 m."]


def test_a_ring_in_a_chinese_figure_is_no_bullet():
    assert printed(read(text(60, 100, "百分之") + text(90, 100, "○", chinese=True) + text(100, 100, "．五"))) == [
        "百分之○．五"
    ]


def letters(words):
    return Counter(filter(str.isalnum, unicodedata.normalize("NFKC", words)))


def drawn_letters(data):
    return letters("".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(data)))


@pytest.mark.parametrize("seed", range(40))
def test_no_word_of_a_jumbled_page_is_lost(seed):
    chance = random.Random(seed)
    scraps = [RULE[:70], RULE[:30], CHINESE[:18], "1", "2", "1.1", "(a)", "*", "s.4", "Fee", "30", "第一條", "2. Bees"]

    def scrap():
        x, y = chance.choice([60, 60, 96, 140, 330, 480]), chance.choice([60, 200, 740]) + 4 * chance.randrange(14)
        return text(x, y, chance.choice(scraps), chance.choice([10, 10, 10, 8, 6, 16]))

    repeated = "".join(scrap() for _ in range(chance.randrange(5))) + rules([56, 136, 590], [190, 220, 260]) * (
        seed % 2
    )
    data = pdf(*(repeated + "".join(scrap() for _ in range(chance.randrange(1, 30))) for _ in range(3)))
    source = decode(data, "rules.pdf")
    assert not drawn_letters(data) - letters(source.text + "".join(repair.result for repair in source.repairs))


@needs_shared
@pytest.mark.parametrize("path", sorted(PUBLIC.glob("*/*.pdf")), ids=lambda path: path.name)
def test_every_word_of_a_published_file_is_in_a_clause_a_note_or_a_repair(path):
    source = load(path)
    kept = [repair.result for repair in source.repairs]
    for document in documents(source):
        kept += document.title, *(clause.number + clause.text for clause in document.clauses)
        kept += (repair.result for repair in document.repairs if repair not in source.repairs)
    # A raised "o" is read as a degree sign.
    assert drawn_letters(path.read_bytes()) - letters("".join(kept).replace("°", "o")) == {}


@needs_shared
def test_a_published_guideline_has_every_footnote_after_its_mark():
    words = load(PUBLIC / "published" / "aml-svf.en.pdf").text
    notes = re.findall(r"^\[\^(\d+)\]: ", words, re.M)
    assert notes == [str(number) for number in range(1, 76)]
    assert all(words.index(f"[^{name}]") < words.index(f"\n[^{name}]: ") for name in notes)
