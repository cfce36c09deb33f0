"""Number phrases, units, dates and sentence ends, in both languages."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.parse.dates import dates
from hkrules.parse.figures import wording
from hkrules.parse.numerals import numeral, readings
from hkrules.parse.sentences import sentences
from hkrules.parse.units import unit_named
from hkrules.read.folding import detect_language, fold


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,250.50", "1250.5"),
        (".75", "0.75"),
        ("１２", "12"),
        ("forty-two (42)", "42"),
        ("7 (seven)", "7"),
        ("Nineteen", "19"),
        ("three hundred and six", "306"),
        ("two million four hundred thousand", "2400000"),
        ("a hundred", "100"),
        ("1.5 billion", "1500000000"),
        ("half a million", "500000"),
        ("one-fifth", "0.2"),
        ("three-quarters", "0.75"),
        ("two and a half", "2.5"),
        ("one four-thousandth", "0.00025"),
        ("1/4,000th", "0.00025"),
        ("1 1/2", "1.5"),
        ("zero point two five", "0.25"),
        ("3萬4000", "34000"),
        ("1,100萬", "11000000"),
        ("2.5億", "250000000"),
        ("一萬零十二", "10012"),
        ("一万零十二", "10012"),
        ("一億二千萬", "120000000"),
        ("三萬億", "3000000000000"),
        ("一萬五", "15000"),
        ("一百零五", "105"),
        ("一○五", "105"),
        ("十二點五", "12.5"),
        ("○．七五", "0.75"),
        ("兩", "2"),
        ("廿五", "25"),
        ("伍佰", "500"),
        ("四分之三", "0.75"),
        ("一又二分之一", "1.5"),
    ],
)
def test_numeral(text, value):
    assert numeral(text) == Decimal(value)
    assert wording(detect_language(text), "NUMBER").fullmatch(fold(text)), "the grammar's NUMBER takes it whole"


@pytest.mark.parametrize(
    "text",
    ["", "a", "and", "third", "two three", "1,23", "1.2.3", "1/0", "零分之一", "NaN", "1e9", "-4", "隊伍", "9" * 200],
)
def test_not_a_numeral(text):
    assert numeral(text) is None


def test_thirds_agree_across_languages():
    assert numeral("two-thirds") == numeral("三分之二") == numeral("2/3")


def test_digits_decide_and_words_that_disagree_are_kept():
    assert readings("eight (9)") == (9, 8)
    assert readings("eight (8)") == (8, None)


def in_chinese(number):
    for size, word in ((10**8, "億"), (10**4, "萬"), (1000, "千"), (100, "百"), (10, "十")):
        if number >= size:
            high, low = divmod(number, size)
            return in_chinese(high) + word + ("零" if 0 < low < size // 10 else "") + (in_chinese(low) if low else "")
    return "零一二三四五六七八九"[number]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.integers(0, 10**12 - 1))
def test_any_chinese_whole_number(number):
    assert numeral(in_chinese(number)) == number


@pytest.mark.parametrize(
    ("words", "unit"),
    [
        ("Business Days", "business-day"),
        ("business-day", "business-day"),
        ("个营业日", "business-day"),
        ("%", "percent"),
        ("HK$", "HKD"),
        ("港元", "HKD"),
        ("張", "contract"),
        ("widgets", None),
        ("", None),
    ],
)
def test_unit_named(words, unit):
    assert unit_named(words) == unit


@pytest.mark.parametrize(
    ("english", "chinese", "value"),
    [
        ("from 9 April 2031", "自2031年4月9日起", "2031-04-09"),
        ("on April 9, 2019", "中華民國一百零八年四月九日", "2019-04-09"),
        ("amended on 1 July 2004", "九十三年七月一日修正", "2004-07-01"),
        ("for fiscal year 2019", "自一百零八會計年度施行", "2019"),
        ("in March 2027", "二零二七年三月", "2027-03"),
        ("by 30 June", "於六月三十日前", "--06-30"),
        ("by the 15th day of each month", "每月十五日前", "---15"),
        ("before 4:15 p.m.", "下午四時十五分前", "16:15"),
        ("on 09/04/2031", "於2031-04-09", "2031-04-09"),
    ],
)
def test_dates_have_one_form(english, chinese, value):
    assert [date.value for date in dates(english, "en")] == [value]
    assert [date.value for date in dates(chinese, "zh")] == [value]


@pytest.mark.parametrize(
    ("text", "lang"),
    [("within 30 days", "en"), ("2000 lots", "en"), ("(Added 4 of 2031 s. 9)", "en"), ("不得超過九十九年", "zh")],
)
def test_no_date(text, lang):
    assert dates(text, lang) == []


@pytest.mark.parametrize(
    ("lang", "wanted"),
    [
        ("en", ["Pay $0.50 under Cap. 7.", "Ask Mr. Lee, e.g. By post.", '"Fee" means this.']),
        ("en", ["It ends (see below).", "(The rest follows.)"]),
        ("zh", ["會員須繳費（見附表。另有規定者除外）。", "交易所可豁免。"]),
        ("en", []),
    ],
)
def test_sentences(lang, wanted):
    text = " ".join(wanted)
    assert [text[start:end] for start, end in sentences(text, lang)] == wanted
