import pytest

from hkrules.read.formats import decode, load
from sample_files import PICTURE, lines, pdf, printed, rules, table, text, wrapped
from support import PUBLIC, needs_shared

LONG = (
    "A dealer who holds a permit shall keep a record of every quote that it makes, and shall give that record to the "
    "registrar within five days after the registrar asks for it in writing."
)
FULL = "The registrar shall publish the name of each dealer whose permit has been ended by"[:-3]
"""It leaves no room on its line for another word."""
COLUMNS = [60, 188, 316, 444]
HEADER = ["Month", "Spread", "Size"]


def read(*pages):
    return decode(pdf(*pages), "rules.txt")


def test_wrapped_lines_are_rejoined_under_their_number():
    page = text(60, 100, "1.", bold=True) + text(96, 100, "Records", bold=True)
    page += text(96, 120, "(1)") + wrapped(132, 120, LONG) + text(96, 156, "(2)") + text(132, 156, "None is exempt.")
    source = read(page)
    assert (source.format, source.text) == ("pdf", f"1. Records\n\n(1) {LONG}\n\n(2) None is exempt.\n")


def test_short_lines_stay_apart():
    assert printed(read(lines(60, 100, ["Kite Fund", "Glider Fund"]))) == ["Kite Fund", "Glider Fund"]


@pytest.mark.parametrize("following", ["2. A fee is due.", "RULES FOR KITE DEALERS", '"Day" means a weekday.'])
def test_a_paragraph_may_end_on_a_full_line(following):
    assert printed(read(lines(60, 100, [f"{FULL}.", following]))) == [f"{FULL}.", following]


def test_an_item_inside_a_sentence_may_start_a_line():
    first = "The dealer shall (i) keep a record of every quote that it makes in the month; and"[1:]
    assert printed(read(lines(60, 100, [first, "(ii) file it."]))) == [f"{first} (ii) file it."]


@pytest.mark.parametrize(
    ("end", "start", "joined"),
    [("regis-", "trar", "registrar"), ("out-of-", "hours", "out-of-hours"), ("Mini-", "Index", "Mini-Index")],
)
def test_a_hyphen_goes_only_from_a_word_that_is_whole_elsewhere(end, start, joined):
    assert printed(read(lines(60, 100, [f"{FULL[:72]} {end}", start]))) == [f"{FULL[:72]} {joined}"]


def test_chinese_is_rejoined_with_no_space():
    words = "交易商須備存每項報價的紀錄，並須在登記處以書面要求後的五日內，將該紀錄交予登記處，已遺失者除外。"
    page = (
        text(60, 100, "(1)")
        + lines(100, 100, [words[:44], words[44:]])
        + text(60, 124, "(2)")
        + text(100, 124, "並無例外。")
    )
    assert printed(read(page)) == [f"(1) {words}", "(2) 並無例外。"]


def test_superscripts():
    page = text(60, 100, "The 1") + text(90, 96, "st", 6) + text(103, 100, "fee is $15") + text(163, 96, "2", 6)
    assert printed(read(page)) == ["The 1st fee is $15²"]


def furnished(number, body):
    head = text(250, 30, "Kite Ordinance") + text(60, 60, f"Section {number * 3}") + text(500, 60, f"1-{number * 2}")
    return body + head + text(250, 800, f"Page {number} of 3")


def test_furniture_is_dropped_and_a_sentence_runs_over_it():
    bodies = [text(60, 740, FULL), text(60, 100, "notice."), text(60, 100, "The end.")]
    source = read(*(furnished(number, body) for number, body in enumerate(bodies, 1)))
    assert printed(source) == [f"{FULL} notice.", "The end."]
    assert [repair.result for repair in source.repairs][:2] == ["Kite Ordinance Section 3 1-2", "Page 1 of 3"]
    assert [repair.kind for repair in source.repairs] == ["page-furniture"] * 6


@pytest.mark.parametrize(
    "headings", [["Article 4", "Article 9", "Article 11"], ["Article 1", "Article 2", "Article 3"]]
)
def test_headings_that_start_pages_are_kept(headings):
    pages = [
        text(60, 80, heading) + text(60, 104, f"The {word} rule.")
        for heading, word in zip(headings, "ABC", strict=True)
    ]
    assert printed(read(*pages))[::2] == headings


def test_a_lone_page_loses_its_number_and_its_watermark():
    watermark = "BT /R 60 Tf .7 .7 -.7 .7 150 300 Tm (DRAFT) Tj ET\n"
    source = read(watermark + wrapped(60, 100, LONG) + text(290, 810, "- 1 -"))
    assert printed(source) == [LONG]
    assert {repair.result for repair in source.repairs} == {"- 1 -", "DRAFT"}


def test_a_sentence_runs_over_a_footnote():
    first = text(60, 640, FULL) + text(60, 690, "1 As amended.", 7)
    assert printed(read(first, text(60, 100, "notice."))) == [f"{FULL} notice.", "1 As amended."]


def test_a_scanned_page_among_others_is_recorded():
    source = read(wrapped(60, 100, LONG), PICTURE, text(60, 100, "The end."))
    assert [(repair.kind, repair.message[:6]) for repair in source.repairs] == [("unread-page", "Page 2")]


def test_a_page_on_its_side():
    assert printed(read("q 0 1 -1 0 842 0 cm\n" + lines(60, 400, ["One.", "Two."]) + "Q")) == ["One.", "Two."]


def test_two_columns_are_read_one_after_the_other():
    left, right = ([f"{side} line {n} of a column that runs on" for n in range(10)] for side in ("east", "west"))
    assert " ".join(printed(read(lines(60, 100, left) + lines(324, 100, right)))) == " ".join(left + right)


@pytest.mark.parametrize("ruled", [True, False])
def test_a_table_has_its_wrapped_cells_rejoined(ruled):
    rows = [HEADER, ["The spot month and|the next", "10% of the bid or|$2, whichever is|lower", "5"], ["", "20%", "3"]]
    page = text(60, 90, "The limits are:") + table(COLUMNS, 100, rows, ruled) + wrapped(60, 220, LONG)
    expected = "Month\tSpread\tSize\nThe spot month and the next\t10% of the bid or $2, whichever is lower\t5\n\t20%\t3"
    assert read(page).text == f"The limits are:\n\n{expected}\n\n{LONG}\n"


def test_merged_cells_leave_empty_ones():
    grid = rules([60, 188], [100, 140]) + rules([188, 444], [100, 120]) + rules([188, 316, 444], [120, 140])
    words = text(64, 123, "Month") + text(300, 113, "Class") + text(192, 133, "A") + text(320, 133, "B")
    page = grid + words + table(COLUMNS, 140, [["Spot", "$5", "$6"]])
    assert printed(read(page)) == ["Month\tClass\t", "\tA\tB", "Spot\t$5\t$6"]


@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize(
    ("last", "first", "expected"),
    [
        (["Spot", "10%", "5"], ["Next", "20%", "3"], ["Spot\t10%\t5", "Next\t20%\t3"]),
        (["Spot", "10%", "5"], ["", "20%", "3"], ["Spot\t10%\t5", "\t20%\t3"]),
        (
            ["The spot month and", "10% of the bid price", "5"],
            ["the next", "or $2", ""],
            ["The spot month and the next\t10% of the bid price or $2\t5"],
        ),
    ],
    ids=["whole-rows", "merged-cell", "split-row"],
)
def test_a_table_over_two_pages_is_one_table(ruled, last, first, expected):
    source = read(table(COLUMNS, 600, [HEADER, last], ruled), table(COLUMNS, 150, [HEADER, first], ruled))
    assert source.text == "\n".join(["Month\tSpread\tSize", *expected, ""])


def test_rows_with_no_rule_between_them():
    page = table(COLUMNS, 100, [HEADER, ["Spot|Next|Later", "10%|20%|30%", "5|3|1"]])
    assert printed(read(page))[1:] == ["Spot\t10%\t5", "Next\t20%\t3", "Later\t30%\t1"]


def test_columns_of_figures_set_to_the_right():
    rows = [("Price", "Step"), ("0.50", "0.01"), ("100.00", "0.25")]
    page = "".join(
        text(x - 6 * len(cell), 100 + 14 * n, cell)
        for n, row in enumerate(rows)
        for x, cell in zip((150, 250), row, strict=True)
    )
    assert printed(read(page)) == ["\t".join(row) for row in rows]


def test_typed_tabs_come_back_even_in_a_row_that_wraps():
    cell = "10% of the bid price or twice the spread of the underlying security, if"
    page = text(60, 100, "Month") + text(96, 100, "Spread of a quote") + text(204, 100, "Size")
    page += text(60, 112, "Spot") + text(96, 112, cell) + text(60, 124, "that is lower") + text(168, 124, "5")
    page += text(96, 136, "20%") + text(132, 136, "3") + text(60, 160, "The end.")
    assert read(page).text == f"Month\tSpread of a quote\tSize\nSpot\t{cell} that is lower\t5\n\t20%\t3\n\nThe end.\n"


@needs_shared
def test_a_published_ordinance_is_free_of_furniture():
    source = load(PUBLIC / "pdf" / "cap2.en.pdf")
    body = printed(source)[printed(source).index("1. Short title") :]
    assert not [line for line in body if "\t" in line or "Verified" in line or "updated" in line or "Cap. 2" in line]
    sections = [line.split(".")[0] for line in body if line[0].isdigit()]
    assert [number for number in sections if number.isdigit()] == [str(number) for number in range(1, 44)]
    assert len(source.repairs) == 2 * 41
