"""Quantities and thresholds: the same value, unit and comparator from either language."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.model import LANGS
from hkrules.model.rules import plain
from hkrules.model.text import Source
from hkrules.parse import annotate
from hkrules.parse.dates import dates
from hkrules.parse.quantities import quantities, read_quantities
from hkrules.parse.references import read_references
from hkrules.read.formats import load
from hkrules.structure import documents
from support import OFFICIAL, needs_shared


def brief(found):
    return "; ".join(f"{each.comparator or ''}{plain(round(each.value, 6))} {each.unit}".strip() for each in found)


def clauses(text):
    (document,) = documents(Source("rules.txt", text))
    annotate(document)
    return document.clauses


def in_a_rule(text):
    """The quantities of some words that stand as a provision."""
    return [quantity for clause in clauses(f"1. {text}\n") for quantity in clause.quantities]


@pytest.mark.parametrize(
    ("english", "chinese", "wanted"),
    [
        ("no fewer than eight (8) contracts", "不少於8張合約", ">=8 contract"),
        ("60 contracts or more", "60張合約以上", ">=60 contract"),
        ("at or below 12 ticks", "12個價位或以下", "<=12 tick"),
        ("reply within 45 seconds", "於４５秒內回覆", "<=45 second"),
        ("Capital may not be less than NT$1.5 billion", "資本不得低於新臺幣十五億元", ">=1500000000 TWD"),
        ("where losses reach 0.3 percent of assets", "虧損達資產千分之三", ">=0.3 percent"),
        ("overdue for more than six months", "遲延逾半年", ">6 month"),
        ("if two years have not yet elapsed", "未滿二年", "<2 year"),
        ("a person under the age of 18", "未滿十八歲", "<18 year"),
        ("two-thirds or more of the votes", "表決權三分之二以上", ">=0.666667"),
        ("a majority of the votes", "表決權過半數", ">0.5"),
        ("three or more directors", "董事三人以上", ">=3 person"),
        ("4 or more warehouses", "4個或4個以上的倉庫", ">=4"),
        ("five to nine members", "委員五至九人", ">=5 person; <=9 person"),
        ("$3 to $8", "3元至8元", ">=3 dollar; <=8 dollar"),
        ("1 – 600 points", "1 – 600 點", ">=1 point; <=600 point"),
        ("between 2 and 5 million shares", "200至500萬股", ">=2000000 share; <=5000000 share"),
        ("below HK$0.04 or RMB0.04", "少於 0.04 港元或人民幣 0.04 元", "<0.04 HKD; <0.04 CNY"),
        ("not less than 20 days or more than 50 days", "不得少於二十日，多於五十日", ">=20 day; <=50 day"),
        ("over 2 but under 5 years", "超過2但少於5年", ">2 year; <5 year"),
        ("a minimum order size of 40 lots", "最低落盤量為40手", ">=40 lot"),
        ("The maximum term for which a licence runs is two years", "牌照的最長期限為兩年", "<=2 year"),
        ("giving 14 days' prior notice", "給予14日的書面通知", ">=14 day"),
        ("at least once a year", "每年至少辦理一次", ">=1 times"),
        ("not fined in the past 3 years", "最近三年未曾受罰", "<=3 year"),
        ("within a month", "一個月內", "<=1 month"),
        ("for two consecutive trading days", "連續兩個交易日", "2 trading-day"),
        ("multiplied by four", "乘以四", "4"),
        ("twice the margin", "保證金的兩倍", "2 times"),
        ("no later than 7 days before the meeting", "不遲於會議前7日", ">=7 day"),
        ("no later than 7 days after the meeting", "不遲於會議後7日", "<=7 day"),
        ("The position limit is 9,000 contracts", "持倉限額為9,000張合約", "<=9000 contract"),
        ("shall not exceed an amount equal to 7 per cent. of it", "不得超過其7%", "<=7 percent"),
        ("if the basis is below -5 points", "如基差低於 -5 點", "<-5 point"),
        ("NT$1 million to $5 million", "新臺幣一百萬元以上五百萬元以下", ">=1000000 TWD; <=5000000 TWD"),
        ("Level 2 or 3 classes need 25 contracts", "水平 2 或 3 的類別需要 25 張", "25 contract"),
    ],
)
def test_both_languages_agree(english, chinese, wanted):
    assert brief(quantities(english, "en")) == wanted
    assert brief(quantities(chinese, "zh")) == wanted


@pytest.mark.parametrize(
    ("english", "chinese", "wanted"),
    [
        ("Loans shall not exceed 5% of capital", "放款不得超過資本總額之百分之五", "<=5 percent"),
        ("A fund may not hold more than 0.5 per cent", "基金不得持有超過百分之零點五", "<=0.5 percent"),
        ("No member shall lend more than HK$40", "会员不得借出多于40港元", "<=40 HKD"),
        ("If turnover does not reach US$2 million, it may close", "營業額未達200萬美元者，得停業", "<2000000 USD"),
        ("No bank may acquire 10% or more", "銀行不得取得百分之十以上", "<10 percent"),
        (
            "A member may not merge without two-thirds or more of the votes",
            "不得未經三分之二以上同意而合併",
            ">=0.666667",
        ),
        ("If there is no bid the Board shall void orders over 7 lots", "如無買盤，須取消超過7手的訂單", ">7 lot"),
        ("In no case shall the fee exceed $9", "費用不可超過9元", "<=9 dollar"),
        (
            "A member may not sell assets (those worth 30% or more)",
            "不得出售資產（指佔百分之三十以上者）",
            ">=30 percent",
        ),
        ("A member may not trade within 5 days", "不得於五日內買賣", "<=5 day"),
        ("A member shall not admit firms whose capital is below $9", "資本低於9元者，不得加入", "<9 dollar"),
        ("A member must not trade unless it holds more than 7 lots", "不得買賣，除非持有多於7手", ">7 lot"),
    ],
)
def test_a_quantity_says_what_meets_its_limit(english, chinese, wanted):
    assert brief(in_a_rule(f"{english}.")) == wanted
    assert brief(in_a_rule(f"{chinese}。")) == wanted


def test_a_figure_alone_keeps_its_comparator_as_stated():
    assert brief(quantities("may not hold more than 7 lots", "en")) == ">7 lot"


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        *(
            ("en", text)
            for text in (
                "they deal with one another",
                "any one of the members",
                "one third party",
                "from one permit to another",
                "one or more markets",
                "the second half of the day",
                "a two-way price",
                "the 3rd quarter of 2031",
                "on 9 April 2031 at 4:15 p.m.",
                "Tier 1, 2 and 4",
                "(3) the T+2 cycle in 7.3.1",
                "(Amended 7 of 2031 s. 2)",
                "over the preceding period",
            )
        ),
        *(
            ("zh", text)
            for text in (
                "一般會員及參與者",
                "隊伍前往大陸",
                "有下列情事之一者，屬一項違規",
                "十分重要，萬一有誤",
                "評等達一定等級以上",
                "同一人於任一營業日",
                "第十四條之一及前二項",
                "每月十日前",
                "民國九十三年七月一日",
                "（三）零售客戶",
            )
        ),
    ],
)
def test_false_friends_hold_no_quantity(lang, text):
    assert quantities(text, lang) == []


@pytest.mark.parametrize(
    ("text", "subject"),
    [
        ("If the closing price is below 80, stop.", "closing price"),
        ("The total loan (in any currency) shall not exceed $9.", "total loan"),
        ("It needs a minimum order size of 40 lots.", "order size"),
        ("Give 14 days' written notice.", "written notice"),
        ("The records must be kept for at least 6 years.", "records"),
        ("Keep at least 3 warehouses.", "warehouses"),
        ("借款總額不得超過淨值之百分之十。", "借款總額"),
    ],
)
def test_subject(text, subject):
    assert [quantity.subject for quantity in in_a_rule(text)] == [subject]


@pytest.mark.parametrize("text", ["eight (9) days", "eight per cent (9%)"])
def test_words_that_disagree_with_digits(text):
    (quantity,) = quantities(text, "en")
    assert (quantity.value, quantity.spelled) == (9, 8)


def test_span_and_skip():
    text = "Under 12 days, wait at least ６ hours."
    (quantity,) = quantities(text, "en", skip=[(0, 13)])
    assert text[slice(*quantity.span)] == "at least ６ hours"


def test_a_question_keeps_its_bare_numbers():
    assert brief(quantities("Spread with the stock at 310 and a strike of 2000 in 2031?", "en")) == "310; 2000"


def test_only_a_number_that_nothing_accounts_for_is_a_stray():
    clause = clauses("1. Under rule 2, a Nikkei 225 order of 5 lots goes to 7731 by 1 May.\n\n2. It lapses.\n")[0]
    assert brief(clause.quantities) == "5 lot"
    assert [clause.words(span) for span in clause.stray_numbers] == ["7731"]


@pytest.mark.parametrize(
    ("lead_in", "item", "wanted"),
    [
        ("A member shall not:", "hold more than 7 lots.", "<=7 lot"),
        ("No member may do any of the following:", "hold 7 lots or more.", "<7 lot"),
        ("A member shall not:", "trade if it holds more than 7 lots.", ">7 lot"),
        ("A member shall not trade if:", "it holds more than 7 lots.", ">7 lot"),
        ("An order shall not exceed:", "for a bank, 7 lots.", "<=7 lot"),
        ("An order must be at least the greater of:", "7 lots.", ">=7 lot"),
        ("The sizes are set out below:", "7 lots.", "7 lot"),
        ("A report shall include at least:", "the last 7 orders.", "7 order"),
        ("會員不得有下列行為：", "持有超過淨值百分之七。", "<=7 percent"),
        ("會員的訂單不得超過下列數量：", "銀行為7手。", "<=7 lot"),
    ],
)
def test_a_lead_in_limits_its_items(lead_in, item, wanted):
    found = clauses(f"1. {lead_in}\n\n(a) {item}\n\n(b) {item}\n\n2. {item}\n")
    assert [brief(clause.quantities) for clause in found if clause.label == "1(b)"] == [wanted]


def test_a_bare_dollar_is_the_one_that_the_document_names():
    assert brief(clauses("1. The fee is $7.\n\n2. The deposit is HK$90.\n")[0].quantities) == "7 HKD"
    assert brief(clauses("1. The fee is $7.\n\n2. Pay HK$90 or US$12.\n")[0].quantities) == "7 dollar"


def test_a_cell_takes_its_subject_unit_and_limit_from_the_header():
    text = "1. Charges are as follows:\n\nNo.\tMaximum fee (HK$)\tTerm\n1\t250\t3 months\n2\t400\t6 months\n"
    (table,) = [clause for clause in clauses(text) if clause.table]
    assert brief(table.quantities) == "<=250 HKD; 3 month; <=400 HKD; 6 month"
    assert (table.quantities[0].subject, table.stray_numbers) == ("Maximum fee (HK$) / No. 1", [])


PIECES = (
    "0|1|12|2031|1,000|.5|1/0|٣|/|-|.|,| |\t|(|)|$|%|§|:|one |a |half |third|hundred |million |and |or |to |not |over |"
    "days |May |p.m.|once |within |一|十|零|萬|分之|百分之|點|年|月|日|至|或|以上|不得|達|半|元|下午|時|又|民國"
)


@settings(derandomize=True, max_examples=600, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split("|")), max_size=14).map("".join), st.sampled_from(LANGS))
def test_any_text_gives_ordered_spans_inside_it(text, lang):
    for found in (quantities(text, lang), dates(text, lang)):
        ends = [end for each in found for end in each.span]
        assert ends == sorted(ends)
        assert all(0 <= end <= len(text) for end in ends)


@needs_shared
@pytest.mark.parametrize("path", sorted(OFFICIAL.glob("*.txt")), ids=lambda path: path.name)
def test_the_official_texts_have_no_stray_number(path):
    for document in documents(load(path)):
        read_references(document)
        read_quantities(document)
        assert [clause.words(span) for clause in document.clauses for span in clause.stray_numbers] == []
