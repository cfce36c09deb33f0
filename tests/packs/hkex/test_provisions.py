"""The phrases of provisions and the shapes of cells, run on the examples beside them."""

import re
from decimal import Decimal

import pytest

from evaluating import read
from hkrules.model.rules import Band, formula_text
from hkrules.packs.hkex.rules.terms import is_meant, phrases
from hkrules.parse.formulas.shapes import shapes
from hkrules.parse.formulas.tokens import vocabulary
from hkrules.read.folding import detect_language, fold
from hkrules.resources import data_path


def examples(name):
    grammar = data_path("grammar", f"{name}.lark").read_text(encoding="utf-8")
    blocks = re.findall(r"((?:// e\.g\. .*\n)+)(\w+):", grammar)
    return [(rule, example) for lines, rule in blocks for example in re.findall(r"// e\.g\. (.*)", lines)]


def tokens(family, text):
    return vocabulary(family, detect_language(text)).tokens(fold(text))


@pytest.mark.parametrize(("rule", "example"), examples("hkex/provisions"))
def test_provision_example(rule, example):
    found = tokens("hkex/provisions", example)
    assert [token.value for token in found if token.type == "WORD"] == []
    start = rule if rule in ("row_label", "months") else "phrase"
    tree = phrases().parse([token for token in found if is_meant(token)], start)
    assert any(tree.find_data(rule))


@pytest.mark.parametrize(("rule", "example"), examples("cells"))
def test_cell_example(rule, example):
    assert shapes("cells", "cell").parse(tokens("cells", example), "cell").children[0].data == rule


def cell(text):
    heading = "1. Fees:\n\nItem\tFee\nFirst" if detect_language(text) == "en" else "1. 收費如下：\n\n項目\t收費\n甲類"
    (document,) = read(f"{heading}\t{text}\nX\t1\n")
    return document.clauses[-1].table.rows[0].cells[1]


@pytest.mark.parametrize(
    ("text", "formula", "unit"),
    [
        ("HK$1,250.50", "1250.5", "HKD"),
        ("twelve (12) contracts", "12", "contract"),
        ("2.5%", "2.5", "percent"),
        ("HK$3 per page", "3", "HKD per page"),
        ("one-fifth of the turnover", "0.2 * turnover", ""),
        ("the greater of 8 points and 3% of the last price", "max(8, 3% * last_price)", "point"),
        ("HK$5 or HK$9 or 1% of turnover, whichever is the lowest", "min(min(5, 9), 1% * turnover)", "HKD"),
        ("HK$20 plus 2 times the tariff", "20 + 2 * tariff", "HKD"),
        ("成交額的百分之三或五十港元，以較高者為準", "max(3% * 成交額, 50)", "HKD"),
    ],
)
def test_cell_formula(text, formula, unit):
    found = cell(text)
    assert (formula_text(found.formula), found.unit) == (formula, unit)


@pytest.mark.parametrize(
    ("text", "low", "high", "ends"),
    [
        ("up to $8", None, 8, (True, True)),
        ("3 – 90 points", 3, 90, (True, True)),
        ("over $3 but less than $8", 3, 8, (False, False)),
        ("91 points or more", 91, None, (True, True)),
        ("超過 3 元至 8 元", 3, 8, (False, True)),
    ],
)
def test_cell_band(text, low, high, ends):
    assert cell(text).band == Band(low and Decimal(low), high and Decimal(high), *ends)


@pytest.mark.parametrize(
    ("text", "damaged"),
    [
        ("the price or 4 times the tariff, whichever is lower", True),
        ("5% of the price or 4 times the", True),
        ("5% of the price or 4 points", True),
        ("HK$5 except on Sundays", False),
        ("3 copies of the report signed by the auditor", False),
        ("See Form 7", False),
        ("91 points or more after lunch", False),
    ],
)
def test_a_cell_that_is_no_whole_formula_gives_none(text, damaged):
    found = cell(text)
    assert (found.formula, found.band, found.damaged) == (None, None, damaged)
