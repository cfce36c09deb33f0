import textwrap

import pytest

from hkrules.model.text import Source
from structure_outline import grids, misplaced_characters, read, repair_kinds

GROUPED = """\
1. Storage is charged as follows:

Goods\tWarehouse Grade\t\t
\tGrade 1\tGrade 2\tGrade 3
A. Dry goods\t\t\t
Rice in sacks\t2% of the value or 5 dollars.\t3% of the value or 6 dollars.\t4% of the value or 7 dollars.
Tea\t5% of the value or 8 dollars.\t6% of the value or 9 dollars.\t7% of the value or 10 dollars.



Sugar held over 3 months\t1% of the value or 2 dollars.\t2% of the value or 3 dollars.\t3% of the value or 4 dollars.
B. Cold goods\t\t\t
Fish\t8% of the value or 20 dollars.\t9% of the value or 30 dollars.\t10% of the value or 40 dollars.

2. A keeper shall weigh each lot on arrival and shall record the weight in the register before the end of that day, \
and shall then give the depositor a receipt that shows the weight, the grade and the charge that is due for the month.
"""
WRAPPED = """\
1. The limits are:

Kinds of\tGreatest\tSmallest
Cargo\tDiscount\tLot
Frozen Ocean\t4 dollars or\t10 crates
Fish Fillets\t2% of price,\t
\twhichever is lower\t
Copper &\t9 dollars\t5 crates



Brass Wire\tor 1% of price\t
"""
MERGED = """\
1. The limits are:

Delivery Week 1 st to 3 rd weeks\tLot Size 1 – 40 crates\tLargest Discount 6 dollars or 2% of price
\t41 crates or more\t9 dollars
4 th and 5 th weeks following\t1 – 40 crates\t7 dollars or 3% of price
the sale\t41 crates or more\t11 dollars
6 th week following\t1 – 40 crates\t8 dollars or 4% of price


the final 41 crates or more 12 dollars auction
"""


def as_pipes(text):
    return "\n".join("| " + line.replace("\t", " | ") + " |" if "\t" in line else line for line in text.split("\n"))


def test_reads_a_spanner_and_groups_across_a_page_break():
    document = read(GROUPED)
    (clause,) = [clause for clause in document.clauses if clause.table]
    table = clause.table
    assert (clause.label, table.spanner.text) == ("1", "Warehouse Grade")
    assert [cell.text for cell in table.header] == ["Goods", "Grade 1", "Grade 2", "Grade 3"]
    assert [row.group.text for row in table.rows] == ["A. Dry goods"] * 3 + ["B. Cold goods"]
    assert all(clause.words(cell.span) == cell.text for row in table.rows for cell in (row.group, *row.cells))
    assert repair_kinds(document) == {"table-header", "split-table"}


def test_rejoins_wrapped_cells():
    assert grids(read(WRAPPED)) == [
        [
            ["Kinds of Cargo", "Greatest Discount", "Smallest Lot"],
            ["Frozen Ocean Fish Fillets", "4 dollars or 2% of price, whichever is lower", "10 crates"],
            ["Copper & Brass Wire", "9 dollars or 1% of price", "5 crates"],
        ]
    ]


def test_parts_a_merged_header_shares_merged_cells_and_unscrambles_a_row():
    document = read(MERGED)
    assert grids(document) == [
        [
            ["Delivery Week", "Lot Size", "Largest Discount"],
            ["1st to 3rd weeks", "1 – 40 crates", "6 dollars or 2% of price"],
            ["1st to 3rd weeks", "41 crates or more", "9 dollars"],
            ["4th and 5th weeks following the sale", "1 – 40 crates", "7 dollars or 3% of price"],
            ["4th and 5th weeks following the sale", "41 crates or more", "11 dollars"],
            ["6th week following the final auction", "1 – 40 crates", "8 dollars or 4% of price"],
            ["6th week following the final auction", "41 crates or more", "12 dollars"],
        ]
    ]
    assert repair_kinds(document) == {"table-header", "split-ordinal", "merged-cell", "scrambled-row"}
    assert misplaced_characters(Source("sample", MERGED)) == []


@pytest.mark.parametrize("text", [GROUPED, WRAPPED, MERGED], ids=["grouped", "wrapped", "merged"])
@pytest.mark.parametrize(
    "resave",
    [
        as_pipes,
        lambda text: text.replace("\t", "  "),
        lambda text: text.replace("\t", "    "),
        lambda text: text.expandtabs(4),
        lambda text: text.expandtabs(8),
        lambda text: "\n".join(line.rstrip() for line in text.split("\n")),
        lambda text: text.replace("\n", "\n\n"),
    ],
    ids=["pipes", "two-spaces", "four-spaces", "stops-of-4", "stops-of-8", "trimmed", "blank-lines"],
)
def test_the_same_table_however_it_is_saved(text, resave):
    assert grids(read(resave(text))) == grids(read(text))


def test_rows_wrapped_with_their_tabs_left_in():
    keep = {"expand_tabs": False, "replace_whitespace": False, "drop_whitespace": False}
    wrapped = "\n".join(textwrap.fill(line, 70, **keep) for line in GROUPED.split("\n"))
    assert grids(read(wrapped)) == grids(read(GROUPED))


def test_single_spaces_are_enough_when_the_columns_are_worded_alike():
    assert grids(read(GROUPED.replace("Goods\tWarehouse Grade", "Goods\tWarehouse").replace("\t", " "))) == grids(
        read(GROUPED)
    )


@pytest.mark.parametrize(
    "damaged",
    [MERGED.replace("\t", " "), "\n".join(textwrap.fill(line, 60) for line in GROUPED.split("\n"))],
    ids=["single-spaces", "wrapped-without-tabs"],
)
def test_says_when_a_table_is_past_repair(damaged):
    document = read(damaged)
    assert grids(document) == []
    assert "unread-table" in repair_kinds(document)


def test_a_scrambled_row_unlike_the_others_is_not_guessed():
    document = read(MERGED.replace("41 crates or more 12", "above 40 crates 12"))
    assert len(grids(document)[0]) == 6
    assert "unread-table" in repair_kinds(document)


def test_a_repeated_header_is_not_a_row():
    text = "1. Fees:\n\nLot\tFee\nSmall\t$1\n\n\nLot\tFee\nLarge\t$2\n"
    assert grids(read(text)) == [[["Lot", "Fee"], ["Small", "$1"], ["Large", "$2"]]]


def test_tables_with_headers_of_their_own_stay_apart():
    text = "| Lot | Fee |\n|---|---|\n| up to 5 | $1 |\n| over 5 | $2 |\n\n| Day | Hours |\n|---|---|\n| Monday | 8 |"
    assert grids(read(text)) == [
        [["Lot", "Fee"], ["up to 5", "$1"], ["over 5", "$2"]],
        [["Day", "Hours"], ["Monday", "8"]],
    ]


@pytest.mark.parametrize(
    "text",
    ["1.\tFees\n(a)\tare due;\n(b)\tare final.", "A fee is due.  It is final.\nA levy is due.  It may be waived."],
)
def test_tabs_after_numbers_and_spaces_after_sentences_make_no_table(text):
    assert grids(read(text)) == []
