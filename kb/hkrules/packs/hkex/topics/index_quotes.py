"""Quotes in stock index futures and options: the spread, the size, and whether a quote complies."""

from collections.abc import Callable
from contextlib import suppress

from hkrules.errors import BadInput
from hkrules.evaluate.arithmetic import Number
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Result, Silent, Working, band_of, waiting
from hkrules.messages.bilingual import Text, amount
from hkrules.model.rules import plain
from hkrules.packs.hkex.topics.checks import Check, Elapsed, Placing, QuoteTopic
from hkrules.packs.hkex.topics.expiries import DATES, EXPIRY, PLACED, count_days, dates_wanted, place_expiry
from hkrules.packs.hkex.topics.makers import (
    ASK,
    BID,
    MAKER,
    MODE,
    MOVED,
    ON_DISPLAY,
    QUOTED_SPREAD,
    SIZE,
    SPREAD,
    WIDEST,
    quote_size,
    regular_only,
)
from hkrules.packs.hkex.topics.products import product_named
from hkrules.packs.hkex.topics.verdict import Verdict

KIND = Input(
    "kind",
    "choice",
    Text("futures or options", "期貨或期權"),
    {"future": Text("index futures", "期貨"), "option": Text("index options", "期權")},
)
MINI = Input("mini", "boolean", Text("whether it is a Mini Contract", "是否小型合約"))
_PRODUCT = Input("product", "text", Text("futures contract, as the table names it", "期貨合約名稱（按表中所列）"))
_CLAIMS = (
    Input(
        "minutes_after_open",
        "number",
        Text("minutes since the morning session opened", "上午開市後的分鐘數"),
        optional=True,
    ),
    Input(
        "last_day",
        "boolean",
        Text("whether it is the Last Trading Day or Expiry Date", "是否最後交易日或到期日"),
        optional=True,
    ),
)

_SIZE = Check("size", Text("size", "報價張數"), ("size",))
_CHECKS = (QUOTED_SPREAD, _SIZE, ON_DISPLAY)
_STOOD = Elapsed("minutes_after_open", ON_DISPLAY.key)
_CONTRACT = (KIND.name, MINI.name, MAKER.name)

_OUTLASTED = Text(
    "The quote was still standing when the first {} minutes ended, so it is judged from then.",
    "報價在首 {} 分鐘結束時仍然有效，故由該時起判斷。",
)
_EXEMPTION = Text("exemption", "豁免")
_NOT_LISTED = Text(
    "“{}” is not in the table in {}, so the loaded text sets no requirement for it. The table has: {}.",
    "{1} 的表中沒有「{0}」，故已載入的文本沒有就此訂明規定。表中的合約有：{2}。",
)
_READ_AS = Text("“{}” is read as {}.", "「{}」視作 {}。")
_EXEMPT = Text("No market making requirement applies ({}).", "莊家報價規定不適用（{}）。")
_EXEMPTED = Text("The text exempts this case.", "文本豁免這種情況。")
_UNCLAIMED = Text(
    "There is an exemption in {}; give {} to claim it.", "{} 訂有豁免；如適用，請提供 {}。", kind="exception"
)
_CELL = Text("The table allows {} points.", "表中容許的差價為 {} 點。")


def _unless_exempt(kind: str | None, work: Callable[[Working], Result]) -> Callable[[Working], Result]:
    """What every topic here does first: the maker, the dates, and the exemptions."""

    def worked(working: Working) -> Result:
        facts = working.facts
        regular_only(working, "exemption")
        if kind:
            facts["kind"] = kind
        if working.need("kind") == "option" and (wanted := dates_wanted(working, "expiry")):
            return waiting(*wanted)
        _place(working)
        for exemption in working.matching("exemption", _EXEMPTION, any_one=True)[:1]:
            working.step(_EXEMPTED, exemption)
            return Result(None, _EXEMPT(exemption.citation), status="exempt")
        if "minutes_after_open" in facts or facts.get("last_day"):
            working.suspect(_EXEMPTION, "exemption")
        _mention_claims(working)
        if facts["kind"] == "future":
            _find_product(working)
        return work(working)

    return worked


def _place(working: Working) -> None:
    facts = working.facts
    if working.need("kind") == "future":
        facts["expiry"] = ""
        _name_product(working)
    if count_days(working):
        is_last = facts["trade_date"] == facts["expiry_date"]
        if facts.setdefault("last_day", is_last) and not is_last:
            raise BadInput(f"last_day is yes, but trade_date ({facts['trade_date']}) is before expiry_date")
        if facts["kind"] == "option":
            working.need("mini")
            contract = {name: facts[name] for name in _CONTRACT}
            rows = [row for row in working.book.rules.get("spread", []) if not row.ruled_out(contract)]
            place_expiry(working, rows, weeklies=False)
    if _STOOD.minutes in facts and _STOOD.seconds in facts:
        _outlast_grace(working)


def _name_product(working: Working) -> None:
    """A name that fits no row, or several, is left for `_find_product`: it does not matter to an exempt quote."""
    with suppress(BadInput):
        name = working.facts.get("product")
        if name and (product := product_named(name, working.book.named.get("product", []))) not in (None, name):
            working.step(_READ_AS(name, product))
            working.facts["product"] = product


def _outlast_grace(working: Working) -> None:
    """A quote that is still standing when a grace period ends is judged as at the minute when it was withdrawn."""
    facts = working.facts
    minutes, seconds = facts[_STOOD.minutes], facts[_STOOD.seconds]
    for exemption in working.in_force("exemption"):
        ends = band_of(exemption, _STOOD.minutes).high
        if ends is not None and minutes * 60 + seconds > ends * 60 and not exemption.ruled_out(facts):
            working.step(_OUTLASTED(ends), sum=f"{plain(minutes)} × 60 + {plain(seconds)} > {plain(ends)} × 60")
            facts[_STOOD.minutes] = minutes + seconds / 60


def _mention_claims(working: Working) -> None:
    for exemption in working.in_force("exemption"):
        claims = [claim.name for claim in _CLAIMS if exemption.test_of(claim.name) and claim.name not in working.facts]
        if claims and not exemption.ruled_out(working.facts):
            working.warnings.append(_UNCLAIMED(exemption.citation, claims))


def _find_product(working: Working) -> None:
    products, name = working.book.named.get("product", []), working.need("product")
    if name not in products and product_named(name, products) is None:
        working.suspect(SPREAD, "spread")
        rows = [row for row in working.book.rules.get("spread", []) if row.test_of("product")]
        raise Silent(_NOT_LISTED(name, rows[0].citation if rows else working.book.document.id, products), *rows)


def _widest(working: Working) -> tuple[Number, Provision]:
    rule = working.one("spread", SPREAD, "spread")
    return working.figure(_CELL, rule), rule


def _size_rule(working: Working) -> Provision:
    """A general size that holds "unless specified otherwise" gives way to the table."""
    return working.one("size", SIZE, "size", working.matching("size", SIZE, without="yields"))


def _spread(working: Working) -> Result:
    limit, rule = _widest(working)
    return Result(limit, WIDEST(amount(limit, "point"), rule.citation), "point")


def _size(working: Working) -> Result:
    return quote_size(working, _size_rule(working))


def _quote(working: Working) -> Result:
    verdict = Verdict(working, _CHECKS)

    def spread() -> None:
        limit, rule = _widest(working)
        verdict.check(QUOTED_SPREAD, rule, limit)

    return verdict.result(spread, lambda: verdict.check(_SIZE, _size_rule(working)), lambda: verdict.held(ON_DISPLAY))


_FUTURE = (MODE, *_CLAIMS, MAKER)
_OPTION = (MODE, *DATES, *_CLAIMS, MAKER)
TOPICS = [
    Topic(
        "index-future-spread",
        Text("Widest spread for an index futures quote", "指數期貨報價的最大差價"),
        _unless_exempt("future", _spread),
        documents="hkfe-procedures",
        inputs=(_PRODUCT, BID, *_FUTURE),
        example={"product": "HSI Volatility", "bid": "18.40"},
        reads="spread exemption",
        about="spread unusual",
    ),
    Topic(
        "index-future-size",
        Text("Fewest contracts in an index futures quote", "指數期貨報價的最低張數"),
        _unless_exempt("future", _size),
        documents="hkfe-procedures",
        inputs=(_PRODUCT, *_FUTURE),
        example={"product": "HSCEI Dividend Point"},
        reads="size exemption",
        about="size unusual",
    ),
    Topic(
        "index-option-spread",
        Text("Widest spread for an index option quote", "指數期權報價的最大差價"),
        _unless_exempt("option", _spread),
        documents="hkfe-procedures",
        inputs=(MINI, EXPIRY, BID, *_OPTION),
        example={"mini": "no", "expiry": "quarter-1", "bid": "320"},
        reads="spread exemption",
        about="spread unusual",
    ),
    Topic(
        "index-option-size",
        Text("Fewest contracts in an index option quote", "指數期權報價的最低張數"),
        _unless_exempt("option", _size),
        documents="hkfe-procedures",
        inputs=(MINI, EXPIRY, *_OPTION),
        example={"mini": "yes", "expiry": "quarter-1"},
        reads="size exemption",
        about="size unusual",
    ),
    QuoteTopic(
        "index-quote",
        Text("Does an index futures or options quote comply?", "指數期貨或期權報價是否符合規定？"),
        _unless_exempt(None, _quote),
        documents="hkfe-procedures",
        inputs=(
            *(KIND, _PRODUCT, MINI, EXPIRY, BID, ASK),
            Input("size", "integer", Text("contracts quoted", "報價張數")),
            Input("display_seconds", "number", Text("seconds for which the quote stood", "報價顯示秒數")),
            *(MOVED, *_OPTION),
        ),
        example={"kind": "option", "mini": "no", "expiry": "spot-month", "bid": "520", "ask": "580"}
        | {"size": "10", "display_seconds": "45"},
        reads="spread size hold exemption",
        about="spread size timing unusual",
        checks=_CHECKS,
        placing=Placing(_place, (*PLACED, *_CONTRACT, "product", "last_day", *_STOOD), PLACED, _STOOD),
    ),
]
