"""Footnotes, their marks, and references in the margin."""

import pytest

from structure_outline import grids, labels, outline, read


def marks(text):
    document = read(text)
    return [
        (document.clauses[position].text[:offset].split()[-1], mark)
        for position, found in document.note_marks().items()
        for offset, mark in found
    ]


def test_a_note_breaks_neither_a_sentence_nor_a_list():
    text = (
        "1. A pilot must board[^1] before the\n\n[^1]: By ladder.\n\n[^margin]: s.7\n\nvessel passes:\n\n"
        "(a) the buoy[^2]; or\n\n[^2]: The red one.\n\n(b) the light.\n\n2. Fees apply."
    )
    assert outline(text) == [
        ("clause", "1", "A pilot must board before the vessel passes:"),
        ("clause", "1(a)", "the buoy; or"),
        ("note", "1(a)", "The red one."),
        ("clause", "1(b)", "the light."),
        ("note", "1", "By ladder."),
        ("note", "1", "s.7"),
        ("clause", "2", "Fees apply."),
    ]
    assert marks(text) == [("board", "1"), ("buoy", "2")]


def test_notes_at_the_end_go_to_their_marks_and_a_number_may_be_used_again():
    text = (
        "1. Tugs[^1] pay.\n\n2. Barges[^*] pay.\n\n[^1]: A.\n[^*]: B.\n\n3. Yachts[^1] pay.\n\n4. All pay.\n\n[^1]: C."
    )
    assert [(label, words) for kind, label, words in outline(text) if kind == "note"] == [
        ("1", "A."),
        ("2", "B."),
        ("3", "C."),
    ]


@pytest.mark.parametrize("mark", ["[^4]", "<sup>4</sup>", "⁴"])
def test_a_mark_never_joins_a_figure(mark):
    assert outline(f"1. Pay HK$60{mark} within 20{mark} days.") == [("clause", "1", "Pay HK$60 within 20 days.")]
    assert grids(read(f"Boat\tFee\nTug\t60{mark}\nBarge\t70"))[0][1] == ["Tug", "60"]


@pytest.mark.parametrize("power", ["40 m²", "9 km²", "3 × 10⁶ litres", "(1+r)² times"])
def test_a_power_is_no_mark(power):
    assert outline(f"1. The most is {power}.") == [("clause", "1", f"The most is {power}.")]


def test_a_raised_number_opens_a_note():
    assert outline("1. Dues² are yearly.\n\n2. Pay early.\n\n² Port dues only.")[1] == ("note", "1", "Port dues only.")


@pytest.mark.parametrize("gap", ["\t", "    "])
def test_a_column_of_references_is_no_table(gap):
    rows = [("", "3.1", "A diver must log each dive."), ("reg. 6", "3.2", "A diver must rest for a day.")]
    text = "\n".join(gap.join([side if gap == "\t" else side.ljust(6), *rest]) for side, *rest in rows)
    assert outline(text) == [("clause", "3.1", rows[0][2]), ("clause", "3.2", rows[1][2]), ("note", "3.2", "reg. 6")]
    assert read(text).clauses[-1].is_margin_note


def test_a_table_with_numbers_in_its_second_column_stays_a_table():
    text = (
        "Area\tItem\tTask\n"
        "Deck\t1.1\tSweep it every single day\n\t1.2\tPaint it once a year\nHold\t2.1\tAir it when it is dry"
    )
    assert labels(text) == ""
    assert len(grids(read(text))[0]) == 4
