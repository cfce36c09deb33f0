"""Strike prices: the interval at a price, and the strikes that must be listed."""

from decimal import Decimal
from itertools import pairwise

from hkrules.evaluate.arithmetic import Unknown
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Result, Silent, Working, band_of, stated, waiting
from hkrules.messages.bilingual import Text, amount
from hkrules.model.rules import plain
from hkrules.packs.hkex.topics.expiries import DATES, DAYS, count_days, dates_wanted

_GROUP = Input("group", "choice", Text("interval group", "行使價間距組別"), from_text=True)

_INTERVAL = Text("strike interval", "行使價間距")
_LADDER = Text("number of strikes", "行使價數目")
_AT_THE_MONEY = Text("at-the-money strike", "等價行使價")
_BAND = Text("In the band “{}” the interval is {}.", "「{}」一欄的間距為 {}。")
_OUTSIDE = Text("The table in {} has no band for {}.", "{} 的表中沒有涵蓋 {} 的價格範圍。")
_BOUNDARY = Text(
    "{} is on the boundary of two bands. This is the step up; the step down is {}.",
    "{} 位於兩個價格範圍的分界。本答案是向上的間距；向下的間距為 {}。",
    kind="assumption",
)
_INTERVAL_IS = Text("The interval is {} ({}).", "行使價間距是 {}（{}）。")
_FROZEN = Text("No strikes need be added this close to expiry ({}).", "臨近到期，毋須加入新行使價（{}）。")
_IN_FINAL_DAYS = Text("With {} left, it is within the final days.", "尚餘 {}，屬到期前的最後交易日。")
_UNCLAIMED = Text(
    "None are added in the final days before expiry ({}); give days_to_expiry.",
    "到期前的最後數個交易日不會加入新行使價（{}）；如適用，請提供 days_to_expiry。",
    kind="exception",
)
_NEAREST = Text("At the money: {}, the strike nearest to the close.", "等價：{}，即最接近收市價的行使價。")
_MIDWAY = Text("At the money: {}. The close is midway between {} and {}.", "等價：{}。收市價正處於 {} 與 {} 的中間。")
_NO_TIE_BREAK = Text(
    "The close is midway between {} and {}, and the text does not say which is at the money.",
    "收市價正處於 {} 與 {} 的中間，文本沒有訂明以何者為等價。",
)
_BELOW = Text("In the money for calls, out of it for puts: {}.", "認購期權的價內、認沽期權的價外行使價：{}。")
_ABOVE = Text("Out of the money for calls, in it for puts: {}.", "認購期權的價外、認沽期權的價內行使價：{}。")
_CUT_SHORT = Text(
    "The table ends before the ladder does: only {} of the {} strikes exist.",
    "行使價已到表的盡頭：應有 {1} 個，實際只有 {0} 個。",
)
_MISCOUNTED = Text("{} states a total that its parts do not add up to: “{}”", "{} 所載的總數與各項之和不符：「{}」")
_OTHER_OCCASION = Text(
    "{} gives other numbers for another occasion: “{}”", "{} 就另一情況訂明不同數目：「{}」", kind="related"
)
_LISTED = Text("These strikes must be listed: {} ({}).", "須設有以下行使價：{}（{}）。")


def _band_step(working: Working, rule: Provision) -> Decimal:
    if rule.clause.table and rule.rule.cell:
        working.step(_BAND(rule.clause.table.rows[rule.rule.cell[0]].cells[0].text, stated(rule)), rule)
    else:
        working.step(_INTERVAL_IS(stated(rule), rule.citation), rule)
    return stated(rule)


def _bands(working: Working) -> list[Provision]:
    """The table's rows for the group, lowest first."""
    rows = working.in_force("interval", group=working.need("group"))
    rows = rows or [working.one("interval", _INTERVAL, "interval", [])]
    return sorted(rows, key=_lower_end)


def _lower_end(row: Provision) -> Decimal:
    return band_of(row, "strike").low or Decimal(0)


def _holding(working: Working, price: Decimal) -> list[Provision]:
    """The band that holds a price; on a shared boundary, the upper one and then the lower."""
    rows = _bands(working)
    working.facts["strike"] = price
    found = sorted(working.matching("interval", _INTERVAL), key=_lower_end, reverse=True)
    if not found:
        working.check_in_force("interval")
        working.suspect(_INTERVAL, "interval")
        raise Silent(_OUTSIDE(rows[0].citation, price), *rows)
    if len(found) == 2 and band_of(found[0], "strike").low == price == band_of(found[1], "strike").high:
        return found
    return [working.one("interval", _INTERVAL, "strike", found)]


def _interval(working: Working) -> Result:
    if "strike" not in working.facts:
        return waiting("strike", *{"group"} - working.facts.keys())
    strike = working.facts["strike"]
    rule, *below = _holding(working, strike)
    interval = _band_step(working, rule)
    working.warnings += [_BOUNDARY(strike, stated(other)) for other in below]
    return Result(interval, _INTERVAL_IS(amount(interval, "HKD"), rule.citation), "HKD")


def _grid(rows: list[Provision], price: Decimal, reach: int) -> dict[Decimal, Provision]:
    """Each band's strikes nearest to a price, ascending. A band's strikes step up from its lower end."""
    grid: dict[Decimal, Provision] = {}
    for row in rows:
        band = band_of(row, "strike")
        nearest = min(price, band.high) if band.high is not None else price
        if not isinstance(step := row.rule.formula, Decimal) or not step:
            continue
        base = band.low or Decimal(0)
        middle = int(max(nearest - base, Decimal(0)) // step)
        strikes = (base + step * count for count in range(max(middle - reach - 1, 0), middle + reach + 3))
        grid |= {strike: row for strike in strikes if strike and band.holds(strike)}
    return dict(sorted(grid.items()))


def _at_the_money(working: Working, close: Decimal, strikes: list[Decimal]) -> Decimal:
    rule = working.one("at-the-money", _AT_THE_MONEY, "strike")
    distance = min(abs(strike - close) for strike in strikes)
    nearest = [strike for strike in strikes if abs(strike - close) == distance]
    if len(nearest) == 1:
        working.step(_NEAREST(nearest[0]), rule, f"|{plain(close)} − {plain(nearest[0])}| = {plain(distance)}")
        return nearest[0]
    if not rule.detail["tie"]:
        raise Silent(_NO_TIE_BREAK(*nearest), rule)
    chosen = nearest[rule.detail["tie"] == "higher"]
    working.step(_MIDWAY(chosen, *nearest), rule, f"({plain(nearest[0])} + {plain(nearest[1])}) ÷ 2 = {plain(close)}")
    return chosen


def _frozen(working: Working) -> Result | None:
    facts = working.facts
    count_days(working)
    for freeze in working.matching("freeze", _LADDER)[:1]:
        working.step(_IN_FINAL_DAYS(amount(facts["days_to_expiry"], "trading-day")), freeze)
        return Result(None, _FROZEN(freeze.citation), status="exempt")
    if "days_to_expiry" in facts:
        working.suspect(_LADDER, "freeze")
    else:
        freezes = working.book.rules.get("freeze", [])
        working.warnings += [_UNCLAIMED(freeze.citation) for freeze in freezes if not freeze.ruled_out(facts)]
    return None


def _rungs(working: Working) -> tuple[Provision, int]:
    """The rule, and how many strikes each side of the money. Calls and puts mirror each other, so the larger count."""
    rule = working.one("ladder", _LADDER, "strike")
    counts = [int(rule.detail[name]) for name in ("in", "at", "out")]
    if sum(counts) != stated(rule):
        working.unread.append(_MISCOUNTED(rule.citation, rule.words))
    for other in working.book.rules["ladder"]:
        if other.detail != rule.detail and not other.ruled_out({"group": working.facts["group"]}):
            working.warnings.append(_OTHER_OCCASION(other.citation, other.words))
    return rule, max(counts[0], counts[2])


def _ladder(working: Working) -> Result:
    if wanted := dates_wanted(working, "days_to_expiry"):
        return waiting(*wanted)
    working.need("group")
    if frozen := _frozen(working):
        return frozen
    rule, reach = _rungs(working)
    working.cite(rule)
    if (close := working.facts.get("close")) is None:
        return Result(Unknown(frozenset({"close"}), working.facts["group"]), _LISTED)
    rows = _bands(working)
    stated(_holding(working, close)[0])
    grid = _grid(rows, close, reach)
    if not (strikes := list(grid)):
        raise Silent(_OUTSIDE(rows[0].citation, close), *rows)
    middle = strikes.index(_at_the_money(working, close, strikes))
    below, above = strikes[max(middle - reach, 0) : middle], strikes[middle + 1 : middle + 1 + reach]
    ladder = [*below, strikes[middle], *above]
    for row in dict.fromkeys(grid[strike] for strike in ladder):
        _band_step(working, row)
    _check_unbroken(working, rows, ladder, 2 * reach + 1)
    for text, side in ((_BELOW, below), (_ABOVE, above)):
        if side:
            working.step(text(side), rule)
    working.details["at_the_money"] = strikes[middle]
    return Result(ladder, _LISTED(ladder, rule.citation), "HKD")


def _check_unbroken(working: Working, rows: list[Provision], ladder: list[Decimal], wanted: int) -> None:
    """A ladder may stop at the table's end, but not step over a hole or a damaged cell in it."""
    short = len(ladder) < wanted
    for row in rows:
        band = band_of(row, "strike")
        if short or ((band.low or 0) < ladder[-1] and (band.high is None or ladder[0] < band.high)):
            stated(row)
    for lower, upper in pairwise(rows):
        top, bottom = band_of(lower, "strike").high, band_of(upper, "strike").low
        if top and bottom and ladder[0] <= top and bottom <= ladder[-1] and bottom - top > stated(upper):
            working.suspect(_INTERVAL, "interval")
            raise Silent(_OUTSIDE(upper.citation, (top + bottom) / 2), upper)
    if short:
        working.suspect(_INTERVAL, "interval")
        working.warnings.append(_CUT_SHORT(len(ladder), wanted))


TOPICS = [
    Topic(
        "strike-interval",
        Text("Interval between strike prices", "行使價間距"),
        _interval,
        documents="options-appb",
        inputs=(_GROUP, Input("strike", "number", Text("strike price", "行使價"), positive=True)),
        example={"group": "B", "strike": "62.50"},
        reads="interval",
        about="interval",
        uses="strike",
    ),
    Topic(
        "strike-ladder",
        Text("Strikes that must be listed", "須設有的行使價"),
        _ladder,
        documents="options-appb",
        inputs=(
            _GROUP,
            Input("close", "number", Text("closing price of the underlying", "正股收市價"), positive=True),
            DAYS._replace(optional=True),
            *DATES,
            Input(
                "occasion",
                "choice",
                Text("why strikes are added", "加入行使價的原因"),
                {
                    "daily": Text("the daily price movement", "每日價格變動"),
                    "new-month": Text("a new month", "新合約月份"),
                },
                default="daily",
            ),
        ),
        example={"group": "B", "close": "19.20"},
        reads="interval ladder freeze at-the-money",
        about="strike interval",
        uses="close",
    ),
]
