"""Gaps, overlaps and damage in tables, and among the conditions of executable rules."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.lint import lint, ranges
from hkrules.model.rules import Band
from rulebooks import bundled_text, read
from support import needs_shared


def table(*rows, header="Cargo value\tFee"):
    return lint(read("Cargo Rules\n\n1. The fees are these:\n\n" + "\n".join((header, *rows)) + "\n"))


def values(findings):
    return [(f.kind, f.severity, f.example["value"]) for f in findings if f.kind.startswith("band")]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["up to $100\t$1", "over $100\t$2"], []),
        (["up to $100\t$1", "$100 or more\t$2"], [("band-overlap", "warning", "100")]),
        (["up to $100\t$1", "$100 or more\t$1"], [("band-overlap", "note", "100")]),
        (["up to $100\t$1", "$80 to $200\t$2", "over $200\t$3"], [("band-overlap", "error", "80")]),
        (["under $100\t$1", "over $100\t$2"], [("band-gap", "warning", "100")]),
        (["up to $100\t$1", "$101 or more\t$2"], [("band-gap", "warning", "100.5")]),
        (["up to $100\t$1", "$150 or more\t$2"], [("band-gap", "warning", "101")]),
        (["up to $99.99\t$1", "$100 or more\t$2"], []),
        (["under $10\t$1", "$10 to $70\t$2"], [("band-gap", "warning", "71")]),
        (["$50 to $99.99\t$1", "$100 or more\t$2"], [("band-gap", "note", "49")]),
        (["over $200\t$3", "up to $100\t$1"], [("band-gap", "warning", "101")]),
        (["up to $5\t$1", "up to $10\t$2", "over $10\t$3"], []),
        (["1 to 5 contracts\t$1", "6 contracts or more\t$2"], []),
        (["1 to 5 contracts\t$1", "8 contracts or more\t$2"], [("band-gap", "warning", "6")]),
        (["under 50%\t$1", "50% to 100%\t$2"], []),
        (["up to $10\t$1", "anything in between\t$2", "over $20\t$3"], []),
    ],
)
def test_bands_down_a_column(rows, expected):
    assert values(table(*rows)) == expected


def test_bands_start_afresh_under_each_row_heading_and_are_reported_once():
    rows = [f"{name}\t{band}\t$1" for name in ("Dry", "Liquid") for band in ("up to $10", "$11 or more")]
    assert values(table(*rows, header="Cargo\tValue\tFee")) == [("band-gap", "warning", "10.5")]


def test_named_tiers_share_one_scale_but_products_with_limits_do_not():
    header = "Name\tValue\tFee"
    tiers = table("Bronze\tup to $10\t$1", "Silver\t$10 or more\t$2", header=header)
    assert values(tiers) == [("band-overlap", "warning", "10")]
    assert values(table("Tugs\tup to $10\t$1", "Barges\tup to $20\t$2", header=header)) == []


def test_a_finding_names_the_value_and_marks_the_cell_in_both_languages():
    [found] = lint(read("貨運規則\n\n1. 費用如下：\n\n貨值\t費用\n不多於$100\t$1\n$100或以上\t$2\n"))
    assert (found.label, found.en, found.zh, found.en_mark) == ("1", "", "$100或以上", None)
    assert found.message.startswith("$100 is in two bands")
    assert found.message_zh.startswith("$100 同屬")


@pytest.mark.parametrize(
    ("cell", "kind", "severity"),
    [("the cargo value or $9, whichever is higher of", "damaged-cell", "error"), ("", "empty-cell", "warning")],
)
def test_a_cell_that_has_lost_its_words(cell, kind, severity):
    whole = "2% of the cargo value or $5, whichever is higher"
    found = table(f"Dry\t{whole}\t$1", f"Liquid\t{cell}\t$1", f"Gas\t{whole}\t$1", header="Cargo\tFee\tDeposit")
    assert [(f.kind, f.severity, f.example) for f in found] == [(kind, severity, {"row": "Liquid", "column": "Fee"})]


def amended(*amendments):
    found = lint(read(bundled_text("otr-sch2.en.md", *amendments)))
    return [(f.kind, f.label, f.example) for f in found if f.kind.startswith("rule")]


@pytest.mark.parametrize(
    ("old", "new", "kind", "label", "facts"),
    [
        ("with at most 3 Business", "with at most 4 Business", "rule-overlap", "3", {"days_to_expiry": "4"}),
        ("with at least 4 Business", "with at least 6 Business", "rule-gap", "3", {"days_to_expiry": "4"}),
        ("The next 2 quarter months", "The next 3 quarter months", "rule-overlap", "3", {"expiry": "quarter-3"}),
        ("The next 2 quarter months", "The 1st quarter month", "rule-gap", "3", {"expiry": "quarter-2"}),
        ("is under 100", "is under 90", "rule-gap", "3(a)", {"underlying_price": "90"}),
        ("is under 100", "is under 120", "rule-overlap", "3(a)", {"underlying_price": "100"}),
        ("Level 2 or 3 option", "Level 1 or 3 option", "rule-overlap", "4", {"level": "1"}),
    ],
)
def test_rows_and_floors_that_collide_or_leave_a_case_out(old, new, kind, label, facts):
    [(found_kind, found_label, example)] = amended((old, new))
    assert (found_kind, found_label) == (kind, label)
    assert example.items() >= facts.items()


def test_the_bundled_corpus_has_only_the_defects_of_the_tables_that_it_restates(bundled):
    kinds = {finding.kind for finding in bundled.findings(origin="lint") if finding.severity != "note"}
    assert kinds == {"band-gap", "band-overlap"}


@needs_shared
def test_the_official_texts(official):
    found = [finding for finding in official.findings(origin="lint") if finding.severity != "note"]
    assert {(f.citation, f.kind, f.example.get("value")) for f in found} == {
        *(("options-appb:B5", "band-overlap", value) for value in ("2", "5", "10", "20", "50", "200", "300")),
        ("options-appb:B5", "band-gap", "501"),
        ("hkfe-procedures:3.2.2.2", "band-gap", "750.5"),
        ("hkfe-procedures:3.2.2.3", "band-gap", "750.5"),
        ("otr-sch2:3", "damaged-cell", None),
        ("otr-sch2:3", "repeated-paragraph", None),
    }
    assert [finding.kind for finding in found if finding.fails] == ["damaged-cell"]


ENDS = st.none() | st.integers(0, 12).map(Decimal)
BANDS = st.builds(Band, ENDS, ENDS, st.booleans(), st.booleans()).filter(lambda band: ranges.sample(band) is not None)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(BANDS, min_size=1, max_size=4))
def test_the_gaps_are_exactly_what_no_band_holds(bands):
    gaps = [gap for _, _, gap in ranges.gaps(bands)]
    for value in (Decimal(half) / 2 for half in range(1, 28)):
        assert any(gap.holds(value) for gap in gaps) != any(band.holds(value) for band in bands)
