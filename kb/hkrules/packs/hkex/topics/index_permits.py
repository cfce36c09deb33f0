"""Index market making permits: what is assigned, which months are listed, the fee cap, and giving notice."""

from datetime import date, timedelta
from decimal import Decimal

from hkrules.evaluate import calendar
from hkrules.evaluate.arithmetic import Number
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Result, Working, stated, waiting
from hkrules.messages.bilingual import Text, amount
from hkrules.packs.hkex.topics.index_quotes import KIND, MINI
from hkrules.packs.hkex.topics.makers import MAKER, fewest, regular_only

_INDEXES = {"hsi": Text("HSI", "恒指"), "hscei": Text("HSCEI", "國指")}
_CONTRACTS = {
    f"{size}{index}-{kind}": Text(f"{size_name.en}{name.en} {kind}", f"{size_name.zh}{name.zh}{kind_name}")
    for index, name in _INDEXES.items()
    for size, size_name in (("", Text("", "")), ("mini-", Text("Mini-", "小型")))
    for kind, kind_name in (("futures", "期貨"), ("options", "期權"))
}

_ASSIGNMENT = Text("assignment", "編配數目")
_ASSIGNED = Text("It is assigned at least {} ({}).", "莊家最少獲編配 {}（{}）。")
_MONTHS = Text("list of contract months", "合約月份")
_SPOT = Text("The spot month is {}.", "即月是 {}。")
_RUNS = {
    "short": Text("Short-dated, the next {}: {}.", "短期期權，其後 {} 個：{}。"),
    "long": Text("Long-dated, the next {}: {}.", "長期期權，其後 {} 個：{}。"),
}
_LISTED = Text("{} months are listed: {}.", "共有 {} 個合約月份：{}。")
_FEE = Text("cap on reduced fees", "減收費用的上限")
_OWN = Text(
    "That is the contract in which it makes the market, so no cap applies.", "這是莊家本身報價的合約，不設上限。"
)
_OTHER_INDEX = Text("The reduced fee reaches only contracts on the same index.", "減收費用只適用於同一相關指數的合約。")
_CAP = Text("The cap is the volume traded as a market maker: {}.", "上限為以莊家身分成交的張數：{}。")
_MULTIPLIED = Text("For this pair of contracts it becomes {}.", "就這兩種合約而言，上限調整為 {}。")
_WHOLE = Text("Only whole contracts count.", "只計算整數張合約。")
_NOT_NAMED = Text(
    "No multiplier names a market maker in {}, so none was applied. Check with the Exchange: {} has one for “{}”",
    "沒有任何乘數提及{}的莊家，故未有採用乘數，請向交易所查證。{} 所載的乘數是：「{}」",
    kind="assumption",
)
_ELIGIBLE = Text("Up to {} in {} get the reduced fee that month ({}).", "該月最多 {}{}可獲減收費用（{}）。")
_NOTICE = Text("notice period", "通知期")
_COUNT_BACK = Text("Notice is due {} before {}.", "須於 {1} 前 {0}給予通知。")
_TERM = Text("The minimum term of a permit is {}.", "執照的最短有效期為 {}。")
_CLOSED = Text(
    "{} is not a Business Day, and the text does not extend the time.", "{} 並非營業日，文本亦沒有訂明可順延。"
)
_LAST_DAY = Text("The last day to give notice is {} ({}).", "給予通知的最後日期是 {}（{}）。")


def _assignment(working: Working) -> Result:
    regular_only(working, "assignment")
    rule = working.one("assignment", _ASSIGNMENT, "assignment")
    least = fewest(working, rule)
    return Result(least, _ASSIGNED(amount(least, rule.rule.unit), rule.citation), rule.rule.unit)


def _contract_months(working: Working) -> Result:
    runs = working.matching("months", _MONTHS) or [working.one("months", _MONTHS, "months")]
    if "spot_month" not in working.facts:
        return waiting("spot_month")
    month = calendar.month_number(working.facts["spot_month"])
    listed = [f"{calendar.first_day(month):%Y-%m}"]
    working.step(_SPOT(listed[0]), runs[0])
    for run in runs:
        counted = {int(number) for number in run.detail["months"].split()}
        added: list[str] = []
        while len(added) < stated(run):
            month += 1
            if month % 12 + 1 in counted:
                added.append(f"{calendar.first_day(month):%Y-%m}")
        working.step(_RUNS[run.detail["dated"]](len(added), added), run)
        listed += added
    return Result(listed, _LISTED(len(listed), listed), "month")


def _fee_cap(working: Working) -> Result:
    made, other = working.need("made"), working.need("other")
    rule = working.one("own-fee" if made == other else "fee-cap", _FEE, "fee")
    cap: Number
    if made == other:
        working.step(_OWN, rule)
        cap = working.number("volume")
    elif _index_of(made) != _index_of(other):
        working.step(_OTHER_INDEX, rule)
        cap = Decimal(0)
    else:
        cap = working.figure(_CAP, rule)
        if multiples := working.matching("fee-multiple", _FEE):
            cap = working.figure(_MULTIPLIED, working.one("fee-multiple", _FEE, "fee", multiples))
        elif made.startswith("mini") != other.startswith("mini"):
            _warn_of_no_multiple(working, made, other)
    if isinstance(cap, Decimal) and cap % 1:
        cap = round(cap, 9) // 1  # a third of three is one, though a third is not exact
        working.step(_WHOLE, sum=str(cap))
    return Result(cap, _ELIGIBLE(amount(cap, "contract"), _CONTRACTS[other], rule.citation), "contract")


def _index_of(contract: str) -> str:
    return contract.split("-")[-2]


def _warn_of_no_multiple(working: Working, made: str, other: str) -> None:
    working.suspect(_FEE, "multiple")
    for rule in working.book.rules.get("fee-multiple", []):
        if not rule.ruled_out({"other": other}):
            working.warnings.append(_NOT_NAMED(_CONTRACTS[made], rule.citation, rule.words))


def _permit_notice(working: Working) -> Result:
    subject = "renewal" if working.need("action") == "not-renew" else "surrender"
    regular_only(working, subject)
    rule = working.one(subject, _NOTICE, "permit")
    if (day := working.facts.get("date")) is None:
        working.cite(rule)
        return waiting("date")
    period = amount(stated(rule), rule.rule.unit)
    last = _before(day, int(stated(rule)), rule.rule.unit)
    working.step(_COUNT_BACK(period, day), rule, f"{day} − {period.render('en')} = {last}")
    for term in working.matching("term", _NOTICE)[:1]:
        working.step(_TERM(amount(stated(term), term.rule.unit)), term)
    if last.weekday() > 4:
        working.warnings.append(_CLOSED(last))
    return Result(last.isoformat(), _LAST_DAY(last, rule.citation), "date")


def _before(day: date, count: int, unit: str) -> date:
    if unit in ("month", "year"):
        return calendar.months_before(day, count * (12 if unit == "year" else 1))
    if unit in ("day", "week"):
        return day - timedelta(**{f"{unit}s": count})
    return calendar.business_days_before(day, count)


TOPICS = [
    Topic(
        "index-assignment",
        Text("Fewest months or series assigned to an index market maker", "指數莊家最少獲編配的合約月份或期權系列"),
        _assignment,
        documents="hkfe-procedures",
        inputs=(KIND, MINI, MAKER),
        example={"kind": "option", "mini": "yes"},
        reads="assignment",
        about="assignment",
    ),
    Topic(
        "contract-months",
        Text("Listed months of an index option", "指數期權的合約月份"),
        _contract_months,
        documents=("product", {"HSI": "hkfe-hsi-options", "HSCEI": "hkfe-hscei-options"}),
        inputs=(
            Input("product", "choice", Text("index", "指數"), {name.en: name for name in _INDEXES.values()}),
            Input("spot_month", "month", Text("spot month", "即月")),
        ),
        example={"product": "HSI", "spot_month": "2027-02"},
        reads="months",
        about="months",
        dated_by="spot_month",
        uses="product",
    ),
    Topic(
        "fee-cap",
        Text("How many other contracts get the reduced fee", "其他合約可獲減收費用的張數"),
        _fee_cap,
        documents="hkfe-procedures",
        inputs=(
            Input("made", "choice", Text("contract in which it makes the market", "擔任莊家的合約"), _CONTRACTS),
            Input("other", "choice", Text("other contract that it trades", "買賣的其他合約"), _CONTRACTS),
            Input(
                "volume", "integer", Text("contracts traded that month as a market maker", "該月以莊家身分成交的張數")
            ),
        ),
        example={"made": "hsi-options", "other": "mini-hsi-futures", "volume": "1200"},
        reads="own-fee fee-cap fee-multiple",
        about="fee",
    ),
    Topic(
        "permit-notice",
        Text("Last day to give notice on a futures exchange permit", "就期交所莊家執照給予通知的最後日期"),
        _permit_notice,
        documents="hkfe-rules",
        inputs=(
            Input(
                "action",
                "choice",
                Text("what the market maker wants", "莊家的意向"),
                {"not-renew": Text("not to renew", "不續期"), "surrender": Text("to surrender", "交回執照")},
            ),
            Input(
                "date", "date", Text("day on which the permit expires, or is to be surrendered", "執照屆滿或交回的日期")
            ),
            MAKER,
        ),
        example={"action": "not-renew", "date": "2027-09-30"},
        reads="term renewal surrender",
        about="permit",
        dated_by="date",
    ),
]
