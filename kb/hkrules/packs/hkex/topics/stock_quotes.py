"""Stock option quotes: the spread, the size, and whether a quote meets both."""

from decimal import Decimal
from functools import partial

from hkrules.evaluate.arithmetic import Lookup, Number, combine, meets, shown
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Result, Working, waiting
from hkrules.messages.bilingual import Text, amount
from hkrules.model.rules import plain
from hkrules.packs.hkex.topics.checks import Check, Placing, QuoteTopic, Scaling
from hkrules.packs.hkex.topics.expiries import DATES, DAYS, EXPIRY, PLACED, count_days, dates_wanted, place_expiry
from hkrules.packs.hkex.topics.makers import (
    ASK,
    BID,
    MAKER,
    MODE,
    QUOTED_SPREAD,
    SIZE,
    SPREAD,
    WIDEST,
    quote_size,
    regular_only,
)
from hkrules.packs.hkex.topics.verdict import Verdict

_LEVEL = Input("level", "integer", Text("liquidity level of the option class", "期權類別的流通量水平"), from_text=True)
_SPREAD_INPUTS = (
    _LEVEL,
    EXPIRY,
    DAYS,
    BID,
    Input("underlying_spread", "number", Text("best bid/offer spread of the underlying", "正股的最佳買賣盤差價")),
    Input("underlying_price", "number", Text("nominal price of the underlying", "正股的按盤價"), positive=True),
    Input("tick", "number", Text("minimum price fluctuation of the option", "期權的最低價格波幅"), positive=True),
    Input("etf", "boolean", Text("whether the underlying is an ETF", "相關證券是否交易所買賣基金")),
    Input(
        "etf_factor",
        "number",
        Text("factor by which the Exchange has adjusted an ETF's multiple", "交易所就基金調整倍數的系數"),
        optional=True,
        positive=True,
    ),
    *DATES,
    Input(
        "currency",
        "choice",
        Text("currency of the option class", "期權類別的貨幣"),
        {"HKD": Text("Hong Kong dollars", "港元"), "RMB": Text("renminbi", "人民幣")},
        default="HKD",
    ),
    MAKER,
)
_QUOTE_INPUTS = (
    ASK,
    Input("bid_size", "integer", Text("contracts bid for", "買盤張數")),
    Input("ask_size", "integer", Text("contracts offered", "賣盤張數")),
    Input(
        "far_otm",
        "boolean",
        Text("whether it is far out of the money and worth almost nothing", "是否價值接近零的極價外合約"),
        default=False,
    ),
    MODE._replace(optional=True),
)

_ETF_FACTOR = Scaling("factor", "etf_factor", "underlying_spread")
_WIDTH = QUOTED_SPREAD._replace(floor="floor", scaling=_ETF_FACTOR, only_with="bid")
_OFFER = Check("ask", Text("offer with no bid", "單邊賣盤價"), ("offer-alone", "sell-side"), moot_if=_WIDTH.key)
_BID_SIZE = Check("bid_size", Text("bid size", "買盤張數"), ("size",), only_with="bid")
_ASK_SIZE = Check("ask_size", Text("offer size", "賣盤張數"), ("size",))
_CHECKS = (_WIDTH, _OFFER, _BID_SIZE, _ASK_SIZE)

_FLOOR = Text("floor on the spread", "差價下限")
_ALONE = Text("limit on an offer with no bid", "單邊賣盤的價格上限")
_CELL = Text("The table allows {}.", "表中容許的差價為 {}。")
_FLOOR_IS = Text("It need not quote narrower than {}.", "莊家毋須提供窄於 {} 的差價。")
_NO_FLOOR = Text("No floor in the text applies at this tick.", "文本所訂的差價下限均不適用於此最低價格波幅。")
_RAISED = Text("The floor is wider than the table's figure, so the floor decides.", "下限闊於表中數字，故以下限為準。")
_STANDS = Text("The floor is no wider, so the table's figure stands.", "下限不闊於表中數字，故以表中數字為準。")
_SCALED = Text("The Exchange's factor of {} is applied to the table's multiple.", "表中倍數乘以交易所訂定的系數 {}。")
_UNSCALED = Text(
    "The Exchange may adjust the multiple for an ETF; if it has, give etf_factor. {} says: “{}”",
    "交易所可調整基金的倍數；如有調整，請提供 etf_factor。{} 訂明：「{}」",
    kind="exception",
)
_FACTOR_UNUSED = Text(
    "etf_factor was not applied: the text allows no such factor here.",
    "文本不容許在此情況採用系數，故未有採用 etf_factor。",
    kind="unused-input",
)
_HIGHEST_OFFER = Text("The highest offer on the tick is {}.", "按最低價格波幅計，最高賣盤價為 {}。")
_OFFER_LIMIT = Text("An offer may stand alone up to {}.", "賣盤價的上限為 {}，方可不落買盤。")
_NO_BID = Text(
    "No bid was given, so this is judged as an offer alone.", "未有提供買盤價，故按單邊賣盤判斷。", kind="assumption"
)
_FAR_OTM = Text("No bid is needed for a far out-of-the-money contract.", "極價外合約毋須落買盤。")
_UNCLAIMED = Text(
    "Another limit applies to a far out-of-the-money contract ({}); give far_otm to claim it.",
    "極價外合約另有上限（{}）；如適用，請提供 far_otm。",
    kind="exception",
)
_ONLY_ON_REQUEST = Text(
    "The far out-of-the-money exception is only for answers to quote requests.",
    "極價外合約的例外只適用於回應報價要求。",
)
_NO_BID_NEEDED = Text(
    "At this offer no bid was needed ({}), but the quote is judged as made.",
    "按此賣盤價本可不落買盤（{}），但現按實際報價判斷。",
    kind="assumption",
)


def _spread(working: Working) -> Result:
    regular_only(working, "spread")
    if wanted := dates_wanted(working, "expiry"):
        return waiting(*wanted)
    _place(working)
    limit, deciding = _widest(working)
    bid, tick = working.number("bid"), working.number("tick")
    if isinstance(limit, Decimal) and isinstance(bid, Decimal) and isinstance(tick, Decimal):
        offer = (bid + limit) // tick * tick
        working.step(_HIGHEST_OFFER(offer), sum=lambda: f"{plain(bid)} + {plain(limit)} = {plain(bid + limit)}")
    unit = working.facts["currency"]
    return Result(limit, WIDEST(amount(limit, unit), deciding.citation), unit)


def _place(working: Working) -> None:
    if count_days(working):
        place_expiry(working, working.book.rules.get("spread", []), weeklies=True)
    working.facts["cycle"] = "weekly" if "week" in working.need("expiry") else "monthly"


def _place_quote(working: Working) -> None:
    """The expiry bears only on the spread, which an offer alone does not have."""
    if _WIDTH.only_with in working.facts:
        _place(working)


def _widest(working: Working) -> tuple[Number, Provision]:
    """The table's cell, raised to the floor, and whichever of the two decides."""
    deciding = working.one("spread", SPREAD, "spread")
    limit = working.figure(_CELL, deciding, _scaled(working))
    floors = working.matching(_WIDTH.floor, _FLOOR)
    if not floors:
        working.suspect(_FLOOR, "spread", "exemption")
        working.step(_NO_FLOOR)
    for floor in floors:
        cell, least = limit, working.figure(_FLOOR_IS, floor)
        limit = combine("max", cell, least)
        raised = meets(least, ">", cell) is True
        deciding = floor if raised else deciding
        working.step(_RAISED if raised else _STANDS, sum=partial(_wider, cell, least, limit))
    working.cite(deciding, deciding=True)
    return limit, deciding


def _wider(cell: Number, floor: Number, limit: Number) -> str:
    return f"max({shown(cell)}, {shown(floor)}) = {shown(limit)}"


def _scaled(working: Working) -> Lookup:
    """The facts for the table's formula. Scaling the underlying's spread there scales its multiple."""
    subject, name, scaled = _ETF_FACTOR
    factor = working.facts.get(name)
    working.read.add(name)
    if factor is None and not working.facts.get("etf"):
        return working.number
    allowed = working.matching(subject, SPREAD)
    if factor is None:
        working.warnings += [_UNSCALED(rule.citation, rule.words) for rule in allowed]
    elif not allowed:
        working.suspect(SPREAD, "spread")
        working.warnings.append(_FACTOR_UNUSED)
    else:
        working.step(_SCALED(factor), allowed[0], f"{shown(working.number(scaled))} × {plain(factor)}")
        return lambda fact: combine("*", working.number(fact), factor if fact == scaled else Decimal(1))
    return working.number


def _size(working: Working) -> Result:
    regular_only(working, "size")
    return quote_size(working, working.one("size", SIZE, "size"))


def _quote(working: Working) -> Result:
    regular_only(working, "spread")
    two_sided = _WIDTH.only_with in working.facts
    if two_sided and (wanted := dates_wanted(working, "expiry")):
        return waiting(*wanted)
    verdict = Verdict(working, _CHECKS)

    def prices() -> None:
        _place_quote(working)
        (_check_spread if two_sided else _check_offer_alone)(working, verdict)

    def sizes() -> None:
        rule = working.one("size", SIZE, "size")
        for check in (_BID_SIZE, _ASK_SIZE):
            if not check.only_with or check.only_with in working.facts:
                verdict.check(check, rule)

    return verdict.result(prices, sizes)


def _check_spread(working: Working, verdict: Verdict) -> None:
    limit, deciding = _widest(working)
    if verdict.check(_WIDTH, deciding, limit) is False:
        waivers = working.book.rules.get("offer-alone", [])
        working.warnings += [_NO_BID_NEEDED(rule.citation) for rule in waivers if _allows(working, rule) is True]


def _check_offer_alone(working: Working, verdict: Verdict) -> None:
    """A low enough offer needs no bid. A far out-of-the-money contract has a limit of its own; either will do."""
    facts = working.facts
    working.warnings.append(_NO_BID)
    facts.setdefault("mode", "respond")
    working.read.add("far_otm")
    usual = working.matching("offer-alone", _ALONE)
    if facts["far_otm"] and not any(_allows(working, rule) is True for rule in usual):
        working.warnings.append(_ONLY_ON_REQUEST)
        waivers = working.matching("no-bid", _ALONE)
        if not waivers and facts["mode"] == "respond":
            working.suspect(_ALONE, "bid")
        for waiver in waivers[:1]:
            working.step(_FAR_OTM, waiver)
            return _check_offer(working, verdict, working.one("sell-side", _ALONE, "bid"))
    rule = working.one("offer-alone", _ALONE, "bid", usual)
    if not facts["far_otm"]:
        working.warnings += [_UNCLAIMED(other.citation) for other in working.book.rules.get("no-bid", [])]
    return _check_offer(working, verdict, rule)


def _check_offer(working: Working, verdict: Verdict, rule: Provision) -> None:
    verdict.check(_OFFER, rule, working.figure(_OFFER_LIMIT, rule))


def _allows(working: Working, rule: Provision) -> object:
    assert rule.sum
    return meets(working.number(_OFFER.key), _OFFER.comparator_in(rule.rule), rule.sum.value(working.number))


_EXAMPLE = {
    "level": "1",
    "expiry": "spot-month",
    "days_to_expiry": "12",
    "bid": "4.20",
    "underlying_spread": "0.20",
    "underlying_price": "380",
    "tick": "0.01",
    "etf": "no",
}
TOPICS = [
    Topic(
        "stock-option-spread",
        Text("Widest spread for a stock option quote", "股票期權報價的最大差價"),
        _spread,
        documents="otr-sch2",
        inputs=_SPREAD_INPUTS,
        example=_EXAMPLE,
        reads="spread floor factor",
        about="spread unusual",
    ),
    Topic(
        "stock-option-size",
        Text("Fewest contracts in a stock option quote", "股票期權報價的最低張數"),
        _size,
        documents="otr-sch2",
        inputs=(_LEVEL, MAKER),
        example={"level": "2"},
        reads="size",
        about="size unusual",
    ),
    QuoteTopic(
        "stock-option-quote",
        Text("Does a stock option quote comply?", "股票期權報價是否符合規定？"),
        _quote,
        documents="otr-sch2",
        inputs=(*_SPREAD_INPUTS[:4], *_QUOTE_INPUTS[:3], *_SPREAD_INPUTS[4:], *_QUOTE_INPUTS[3:]),
        example=_EXAMPLE | {"ask": "4.70", "bid_size": "40", "ask_size": "20"},
        reads="spread floor factor size offer-alone no-bid sell-side",
        about="spread size bid unusual",
        checks=_CHECKS,
        placing=Placing(_place_quote, reads=PLACED, settles=PLACED),
    ),
]
