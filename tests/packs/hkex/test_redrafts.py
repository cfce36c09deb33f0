"""A provision gives the same rules however it is worded, and none when it says something else."""

# ruff: noqa: E501

import pytest

from evaluating import read
from hkrules.model.rules import Band, formula_text
from hkrules.packs.hkex.rules.document import DocumentReader, read_elsewhere

LEVELS = {
    "en": "1. The widest spread is:\n\nSeries\tLevel 1\tLevel 2\tLevel 3\nSpot month\t1\t2\t3\n\n",
    "zh": "1. 最闊差價如下：\n\n期權系列\t水平 1\t水平 2\t水平 3\n即月\t1\t2\t3\n\n",
}


def _test(test):
    if isinstance(band := test.accepts, Band):
        low = "" if band.low is None else f">{'=' * band.low_included}{band.low}"
        return test.fact + low + ("" if band.high is None else f"<{'=' * band.high_included}{band.high}")
    return f"{test.fact}={'/'.join(map(str, test.accepts))}"


def gist(rule):
    """A rule in a line, less who is bound."""
    limit = (rule.comparator or "") + ("" if rule.formula is None else formula_text(rule.formula).replace(" ", ""))
    tests = sorted(_test(test) for test in rule.when if test.fact not in ("maker", "kind", "mode"))
    detail = [value or name for name, value in rule.detail if name != "excuse"]
    return " ".join(filter(None, [rule.subject, limit, *tests, *detail]))


def rules_of(text):
    (document,) = read(LEVELS["en" if text.isascii() else "zh"] + f"2. {text}\n")
    DocumentReader(document).read()
    return [rule for clause in document.clauses[2:] for rule in clause.rules if rule.subject not in ("note", "letter")]


SIZES = "size >=44 level=1; size >=22 level=2/3"
FLOORS = (
    "floor underlying_spread+6*tick etf=False tick=0.01 underlying_price<80; "
    "floor underlying_spread+9*tick etf=False tick=0.01 underlying_price>=80"
)
REVOKED = "revocation >=70 3; revocation >=60 3"
REDRAFTS = {
    SIZES: [
        "A Market Maker must quote at least 44 contracts in Level 1 classes and at least 22 contracts in Level 2 or 3 classes.",
        "For Liquidity Level 1, quotes shall be for 44 lots or more, and for Liquidity Level 2 or 3, 22 lots or more.",
        "No quote may be for less than 44 contracts at Level 1 or 22 contracts at any other level.",
        "The minimum size of a quote is 44 contracts for Level 1 and 22 contracts for Levels 2 and 3.",
        "Not fewer than 44 contracts shall be quoted for Level 1; for Level 2 and Level 3, not fewer than 22 contracts shall be quoted.",
        "Each quote shall be for a minimum of: (a) 44 contracts, if the class is in Level 1; and (b) 22 contracts, if it is in Level 2 or 3.",
        "Each quote must be for at least:\n\n(a) 44 contracts for Level 1; and\n\n(b) 22 contracts for Level 2 or 3.",
        "A Market Maker shall not submit a quote for fewer than forty-four (44) contracts in the case of Level 1, or twenty-two (22) contracts otherwise.",
        "A Market Maker may not quote unless the quote is for at least 44 contracts (Level 1) or 22 contracts (Level 2 or 3).",
        "At Level 1 a quote must be for at least 44 contracts. In any other class it must be for at least 22 contracts.",
        "A minimum size of 44 contracts applies to Level 1, and a minimum size of 22 contracts to Level 2 or 3.",
        "莊家就流通量水平 1 的報價不得少於 44 張，就其餘類別則不得少於 22 張。",
        "報價的最低數量為：水平 1，44 張；水平 2 或 3，22 張。",
        "如屬水平 1，每個報價須有至少四十四張合約；如屬水平 2 及 3，須有至少二十二張合約。",
    ],
    "size >=9 level=1; size >=6 level=2; size >=3 level=3": [
        "Quotes must be for at least 9, 6 and 3 contracts in Levels 1, 2 and 3 respectively."
    ],
    "size >=9 mini=False; size >=4 mini=True": ["Quotes must be for at least 9 lots, or at least 4 lots in a Mini Contract."],
    "response <12": ["A quote request must be answered before 12 seconds have passed."],
    "size >=9 level=1/2": ["Except for Level 3, a quote must be for at least 9 contracts."],
    "size >=9; size >=4 level=3 prevails": [
        "A quote must be for at least 9 contracts, except that the minimum size for Level 3 shall be 4 contracts.",
        "A quote must be for at least 9 contracts, provided that 4 contracts shall suffice for Level 3.",
        "報價須有至少 9 張，但水平 3 的最低數量為 4 張。",
    ],
    "response <=12": [
        "Every quote request must be answered within 12 seconds.",
        "A Market Maker shall take no more than 12 seconds to respond to a quote request.",
        "A Market Maker has 12 seconds to respond to a quote request.",
        "A response to a quote request shall be given not later than twelve seconds after its receipt.",
        "The maximum response time is 12 seconds.",
        "報價要求須在 12 秒內獲回應。",
    ],
    "hold >=25 underlying_moved": [
        "Unless the nominal price changes, a quote must be kept for 25 seconds or more.",
        "A quote shall remain open for a minimum of 25 seconds, except where the price of the underlying security moves.",
        "A Market Maker must not withdraw a quote within 25 seconds unless the underlying price changes.",
        "A quote may not be withdrawn until 25 seconds have passed, unless the underlying index moves.",
        "Quotes shall be displayed for at least 25 seconds, but a Market Maker may change its quote if the level of the underlying index changes.",
        "So long as the nominal price does not change, a quote must be kept for at least 25 seconds.",
        "報價不得在 25 秒內撤回，但正股按盤價有變動者除外。",
        "除非正股按盤價出現變動，否則報價須維持不少於 25 秒。",
    ],
    "start min(market_open+480,tightest_spread_at)": [
        "A Market Maker must begin quoting at the earlier of eight minutes after the open and the time when the underlying security reaches its tightest spread.",
        "When the underlying security is at its tightest spread or 8 minutes after the market opens, whichever happens first, the obligations start.",
    ],
    FLOORS: [
        "For a non-ETF class with a tick of HK$0.01, no Market Maker is required to quote a spread tighter than the underlying security's spread plus 6 ticks if the nominal price is below 80, or plus 9 ticks if it is 80 or more.",
        "Where the underlying is not an ETF and the tick is HK$0.01, a spread narrower than the best bid/offer of the underlying security increased by 6 ticks (where the nominal price is less than 80) or 9 ticks (otherwise) need not be quoted.",
    ],
    "floor 0.05 tick=0.001": [
        "A spread of less than HK$0.05 need not be quoted where the tick size is HK$0.001.",
        "Where the tick is HK$0.001 or RMB0.001, the maximum spread shall not be less than HK$0.05 or RMB0.05.",
        "In no event shall a Market Maker be obliged to quote narrower than HK$0.05 in a class with a tick of HK$0.001.",
    ],
    "offer-alone <=7*tick": [
        "No bid is required where the offer is 7 ticks or less.",
        "If the offer does not exceed 7 ticks, a Market Maker may quote an offer only.",
        "A Market Maker must bid unless its offer is at or below 7 ticks.",
        "A bid need not be provided if the offer price is not more than seven minimum price fluctuations.",
        "A Market Maker has to bid only if its offer is more than 7 ticks.",
        "A Market Maker may omit its bid when the offer is at most 7 ticks.",
        "如賣盤價為 7 個價位或以下，莊家可只提供賣盤。",
    ],
    "no-bid far_otm=True": ["For a far out-of-the-money Contract, a bid need not be quoted."],
    "assignment >=70 cycle=monthly; assignment >=20 cycle=weekly": [
        "At least 70 series with monthly expiries and 20 series with weekly expiries shall be allocated by the Exchange to each Market Maker.",
        "The minimum number of series assigned is 70 series for monthly expiries and 20 series for weekly expiries.",
        "The number of option series assigned shall be not less than 70 for monthly expiries and 20 for weekly expiries.",
    ],
    "rate >=65": ["Continuous quotes must be provided during 65% or more of the trading hours in each month."],
    REVOKED: [
        "The permit shall be revoked if, in three successive months, the Market Maker responds to fewer than 70% of quote requests or quotes continuously for less than 60% of the trading hours.",
        "The Exchange will revoke the permit of a Market Maker that fails to answer at least 70% of quote requests, or fails to provide continuous quotes for at least 60% of trading hours, for 3 months in a row, unless it has reasonable grounds.",
    ],
    "tariff": ["A reduced trading tariff applies to a Market Maker that meets its obligations."],
    "exemption minutes_after_open<8": [
        "The market making requirements do not apply in the first 8 minutes of each morning session.",
        "A Regular Market Maker is relieved of its obligations for the first eight minutes of the morning session.",
        "No market making requirements apply during the first 8 minutes of each morning session.",
        "The obligations of a Market Maker in Stock Index Futures begin 8 minutes after the opening of each morning session.",
        "A Market Maker in Stock Index Options need not quote until 8 minutes after the start of the morning session.",
        "一般莊家在每個上午交易時段的首八分鐘毋須履行莊家責任。",
    ],
    "exemption last_day=True": [
        "No Market Maker need quote on the Last Trading Day.",
        "The quoting obligations are waived on the Expiry Date.",
        "On the Last Trading Day, quotes need not be provided.",
        "Nothing in these procedures requires a Market Maker to quote on the Expiry Date.",
    ],
    "exemption last_day=True mini=False": [
        "Except for a Mini Contract, a Market Maker need not quote on the Expiry Date.",
        "A Market Maker need not quote on the Expiry Date, provided that this procedure does not apply to a Mini Contract.",
    ],
    "exemption expiry=long-dated": ["The Exchange shall assign series in Short-dated Options only."],
    "term >=2": ["A permit shall be granted for at least two years.", "莊家執照的最短有效期為兩年。"],
    "renewal >=45": [
        "A Market Maker that does not wish to renew its permit must notify the Exchange no later than 45 days before expiry.",
        "Unless notice of non-renewal is given 45 days or more before the expiry date, the permit is renewed automatically.",
        "除非莊家在執照屆滿前最少 45 天通知交易所不擬續期，否則執照將自動續期。",
    ],
    "surrender >=21": [
        "A permit may be surrendered on 21 days' written notice.",
        "To surrender its permit, a Market Maker must give the Exchange at least 21 days' notice.",
        "A Market Maker may not surrender its permit unless it gives not less than 21 days' notice.",
        "A Market Maker may surrender its permit by notifying the Exchange in writing at least 21 days in advance.",
        "莊家可給予不少於 21 天書面通知而交回執照。",
    ],
    "fee-cap <=volume*0.5": [
        "The number of other eligible transactions must not exceed 50% of the volume traded as a Market Maker.",
        "The number of other eligible transactions is capped at half the volume traded as a Market Maker.",
    ],
    "fee-cap <=volume*2": ["The number of other eligible transactions is at most twice the volume traded as a Market Maker."],
    "fee-multiple volume*0.25 made=mini-hsi-futures other=hsi-futures/hsi-options": [
        "The number of other eligible transactions in HSI Futures and HSI Options is divided by four for Market Makers in Mini-HSI Futures.",
        "就小型恒指期貨的莊家而言，恒指期貨及恒指期權的其他合資格交易數目須乘以四分之一。",
    ],
    "ladder 7 3 1 3": [
        "The Exchange shall list three out-of-the-money strikes, one at-the-money strike and three in-the-money strikes.",
        "There must be at least three strikes on each side of the at-the-money strike.",
        "須設有七個行使價：三個價外、一個等價及三個價內。",
    ],
    "freeze days_to_expiry<=4": [
        "The Exchange will not add new strikes in the last four trading days before expiry.",
        "New series shall not be listed within 4 trading days of expiry.",
        "到期前最後四個交易日內不會加入新行使價。",
    ],
    "at-the-money higher": [
        "The strike price closest to the closing price is the at-the-money strike. If the closing price is halfway between two strikes, the higher strike is used.",
        "等價行使價是最接近收市價的行使價，如收市價正處於兩個行使價中間，則取較高者。",
    ],
    "effect novate OCH acceptor clearing-house": [
        "An OCH Contract between the accepting participant and SEOCH shall replace, by novation, the OCH Contract between the requesting participant and SEOCH.",
        "該期權結算所合約須以約務更替方式，由接納方與期權結算所之間的期權結算所合約取代。",
    ],
    "effect accepted=False none": ["The original Contracts are unaffected where a give-up is rejected."],
    "months 2 1 2 3 4 5 6 7 8 9 10 11 12 short; months 4 6 12 long": [
        "The Spot Month, the following two calendar months and (for Long-dated Options) the next four June and December months.",
        "現貨月、下兩個曆月及（長期期權）之後四個六月及十二月合約月份。",
    ],
}  # fmt: skip


@pytest.mark.parametrize(("wanted", "text"), [(wanted, text) for wanted, each in REDRAFTS.items() for text in each])
def test_a_redraft_gives_the_same_rules(wanted, text):
    rules = rules_of(text)
    assert "; ".join(map(gist, rules)) == wanted
    assert [rule.unread for rule in rules if rule.unread] == []


@pytest.mark.parametrize(
    "text",
    [
        "A quote should be for at least 9 contracts.",
        "A quote need not be for more than 9 contracts.",
        "If a quote is for at least 90 contracts, it must be kept for at least 5 seconds.",
        "A quote for at least 90 contracts must be kept for at least 5 seconds.",
        "A quote must be for at least 9 contracts or be kept for at least 5 seconds.",
        "A quote must be for at least 9 contracts in Level 1 or an ETF.",
        "A quote must exceed the above by 9 contracts.",
        "The minimum size shall be increased by 9 contracts.",
        "A quote must be kept for at least 9 seconds unless the nominal price does not change.",
        "A quote must be kept for at least 9 seconds unless the nominal price changes by 2%.",
        "A quote must be kept for at least 9 seconds if the nominal price changes.",
        "A quote must not be kept for 9 seconds.",
        "A quote must not be withdrawn unless it is for at least 90 contracts.",
        "A Market Maker need not bid if its offer is more than 7 ticks.",
        "A Market Maker must not bid if its offer is 7 ticks or less.",
        "A Market Maker must quote on the Expiry Date.",
        "A Market Maker need not file on the Expiry Date.",
        "A Market Maker need not comply with the following:\n\nSeries\tMaximum Spread\nSpot month\t5 points",
        "A Market Maker is not relieved of its obligations on the Expiry Date.",
        "A Market Maker need not quote after the first 8 minutes of each morning session.",
        "Procedure 3.2.4 does not apply to a Mini Contract.",
        "This relief does not apply to a Mini Contract.",
        "A permit may not be surrendered on 21 days' notice.",
        "A permit may be surrendered on at most 21 days' notice.",
        "The permit shall not be revoked if the Market Maker fails to answer at least 70% of quote requests in 2 consecutive months.",
        "New strikes are added in the last four trading days before expiry.",
        "No NCP Contract shall arise between the GCP and the NCP.",
        "The obligations begin 8 minutes before the market opens.",
        "報價毋須多於 9 張。",
        "如報價有至少 90 張，須保留至少 5 秒。",
    ],
)
def test_a_sentence_that_says_something_else_gives_no_rule(text):
    assert [gist(rule) for rule in rules_of(text) if "unsure" not in dict(rule.detail)] == []


def test_a_word_from_another_kind_of_rule_is_quoted():
    (rule,) = rules_of("The first quote must be for at least 9 contracts.")
    assert (gist(rule), rule.unread) == ("size >=9", ("first",))


def test_a_lead_in_may_cap_the_spread_in_its_own_words():
    text = "The spread must not exceed the following:\n\nSeries\tLevel 1\nSpot week\t5"
    assert list(map(gist, rules_of(text))) == ["spread <=5 expiry=spot-week level=1"]


def test_a_prohibition_turns_a_comparator_once():
    assert list(map(gist, rules_of("A quote must not be for more than 9 contracts."))) == ["size <=9"]


def test_a_sentence_of_another_document_is_read_wholly_or_not_at_all():
    opening = "From next spring,"
    (document,) = read(f"1. {opening} the minimum size for Level 2 is 8 contracts.\n", "circular.txt")
    (clause,) = document.clauses
    whole = (0, len(clause.text))
    assert list(map(gist, read_elsewhere(document, clause, whole, [(0, len(opening))]))) == ["size >=8 level=2"]
    assert read_elsewhere(document, clause, whole, []) == []
