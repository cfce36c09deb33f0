"""A stock option market maker's other duties: timing, the start of the day, series, and its standing."""

from decimal import Decimal

from hkrules.evaluate.arithmetic import SIGNS, Sum, meets
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Result, Silent, Working, stated, waiting
from hkrules.messages.bilingual import COMPARISONS, Text, amount, sentences
from hkrules.model.rules import Operation, plain
from hkrules.packs.hkex.topics.checks import Check
from hkrules.packs.hkex.topics.makers import MAKER, MODE, MOVED, ON_DISPLAY, fewest, regular_only
from hkrules.packs.hkex.topics.verdict import Verdict

_DELAY = Check("response_seconds", Text("response time, in seconds,", "回應秒數"), ("response",))
_HELD = ON_DISPLAY._replace(key="hold_seconds")

_RESPONSE = Text("response time", "回應時限")
_START = Text("start of the obligations", "莊家責任的開始時間")
_SERIES = Text("number of series", "期權系列數目")
_RATE = Text("monthly rate", "每月比率")
_BY_CLOCK = Text("Counting from the open, they would begin at {}.", "由開市起計，莊家責任於 {} 開始。")
_WHICHEVER = {
    "min": Text("The earlier of that and the tightest spread applies.", "該時間與差價收窄至最低的時間，以較早者為準。"),
    "max": Text("The later of that and the tightest spread applies.", "該時間與差價收窄至最低的時間，以較遲者為準。"),
}
_SOONER = Text(
    "They begin sooner if the underlying's spread is at its minimum before then; give tightest_spread_at.",
    "如正股差價在此之前已收窄至最低，責任會提早開始；請提供 tightest_spread_at。",
    kind="exception",
)
_BEFORE_OPEN = Text(
    "The tightest spread came before the open, so it is counted from the open.",
    "差價在開市前已收窄至最低，故由開市時起計。",
    kind="assumption",
)
_BEGINS = Text("Obligations begin at {} ({}).", "莊家責任於 {} 開始（{}）。")
_NO_WEEKLIES = Text("It does not mention weekly expiries.", "該文本沒有提及每周到期的期權。")
_ASSIGNED = Text("A continuous quoter is assigned at least {} ({}).", "持續報價莊家最少獲編配 {}（{}）。")
_MONTH = {
    True: Text("Month {}: {}% is {} {}%.", "第 {} 個月：{}% {} {}%，達標。"),
    False: Text("Month {}: {}% fails the test of {} {}%.", "第 {} 個月：{}% 未能{} {}%，不達標。"),
}
_RUN = Text(
    "Months missed in a row: {}. The permit is at stake after {}.", "已連續 {} 個月不達標；連續 {} 個月即涉及撤銷執照。"
)
_STANDINGS = {
    "met": Text("The last month met the rate.", "最近一個月達標。"),
    "missed": Text("The last month missed the rate.", "最近一個月不達標。"),
    "revocable": Text(
        "The rate was missed for long enough that the permit is to be revoked ({}).", "連續不達標，執照將被撤銷（{}）。"
    ),
}
_TARIFF = {
    True: Text(
        "The reduced tariff is earned for that month, if the other obligations were met too.",
        "如同時履行其他責任，該月可獲減收交易系統使用費。",
    ),
    False: Text("The reduced tariff is not earned for that month.", "該月不獲減收交易系統使用費。"),
}
_GROUNDS = Text(
    "The permit is kept if the Exchange is satisfied that there were reasonable grounds.",
    "如能令交易所信納有合理理由，執照則不會被撤銷。",
    kind="exception",
)
_EARLIER_MONTHS = Text(
    "Earlier months were not given. If they were missed too, the permit is at stake.",
    "未有提供較早月份的比率；如亦不達標，執照或被撤銷。",
    kind="assumption",
)


def _timing(working: Working) -> Result:
    regular_only(working, "response")
    working.facts["mode"] = "respond"
    verdict = Verdict(working, (_DELAY, _HELD))
    return verdict.result(
        lambda: verdict.check(_DELAY, working.one("response", _RESPONSE, "timing")), lambda: verdict.held(_HELD)
    )


def _clock(seconds: Decimal) -> str:
    minutes, second = divmod(seconds, 60)
    return f"{int(minutes // 60 % 24):02}:{int(minutes % 60):02}:{'0' * (second < 10)}{plain(second)}"


def _start(working: Working) -> Result:
    regular_only(working, "start")
    rule = working.one("start", _START, "start")
    formula, facts = rule.rule.formula, working.facts
    assert isinstance(formula, Operation)
    pick, delay = (formula.operator, formula.left) if formula.operator in _WHICHEVER else ("", formula)
    if wanted := [name for name in ("market_open", "tightest_spread_at")[: 1 + (pick == "max")] if name not in facts]:
        working.cite(rule)
        return waiting(*wanted)
    opens, begins = facts["market_open"], Sum(delay).value(working.number)
    assert isinstance(begins, Decimal)
    working.step(_BY_CLOCK(_clock(begins)), rule, f"{_clock(opens)} + {_clock(begins - opens)} = {_clock(begins)}")
    if pick and "tightest_spread_at" in facts:
        if facts["tightest_spread_at"] < opens:
            working.warnings.append(_BEFORE_OPEN)
        times = begins, max(facts["tightest_spread_at"], opens)
        begins = min(times) if pick == "min" else max(times)
        working.step(_WHICHEVER[pick], rule, f"{pick}({', '.join(map(_clock, times))}) = {_clock(begins)}")
    elif pick:
        working.warnings.append(_SOONER)
    return Result(_clock(begins), _BEGINS(_clock(begins), rule.citation), "time")


def _series(working: Working) -> Result:
    regular_only(working, "assignment")
    working.facts["mode"] = "continuous"
    rule = working.one("assignment", _SERIES, "assignment")
    # A text from before weekly expiries states one figure, which is not a ruling on them.
    named = working.book.named
    knows_weeklies = "weekly" in named.get("cycle", ()) or any("week" in bucket for bucket in named.get("expiry", ()))
    if working.facts.get("cycle") == "weekly" and not knows_weeklies:
        raise Silent(_NO_WEEKLIES, rule)
    least = fewest(working, rule)
    return Result(least, _ASSIGNED(amount(least, "series"), rule.citation), "series")


def _judge_month(working: Working, rule: Provision, month: int, rate: Decimal) -> bool:
    comparator, limit = rule.rule.comparator or "=", stated(rule)
    passed = meets(rate, comparator, limit) is True
    text = _MONTH[passed](month, rate, COMPARISONS[comparator], limit)
    working.step(text, rule, f"{plain(rate)} {SIGNS[comparator][passed]} {plain(limit)}")
    return passed


def _standing(working: Working) -> Result:
    """A month is met when it passes every rate that applies. Only the revocation rule's own rate counts to that."""
    regular_only(working, "revocation")
    if (rates := working.facts.get("rates")) is None:
        return waiting("rates", *{"mode"} - working.facts.keys())
    revocation = working.one("revocation", _RATE, "standing")
    duties = working.matching("rate", _RATE)
    if not duties and working.facts.get("mode") == "continuous":
        working.suspect(_RATE, "standing")
    months = int(revocation.detail["months"])
    passes = [_judge_month(working, revocation, *month) for month in list(enumerate(rates, 1))[-months:]]
    met = all([passes[-1], *[_judge_month(working, duty, len(rates), rates[-1]) for duty in duties]])
    missed = passes[::-1].index(True) if any(passes) else len(passes)
    standing = "met" if met else "revocable" if missed == months else "missed"
    if missed:
        working.step(_RUN(missed, months), revocation)
    if standing == "revocable" and revocation.detail["excuse"]:
        working.warnings.append(_GROUNDS)
    elif missed == len(rates) < months:
        working.warnings.append(_EARLIER_MONTHS)
    summary = [_STANDINGS[standing](revocation.citation)]
    for tariff in working.in_force("tariff")[:1]:
        working.step(_TARIFF[met], tariff)
        summary.append(_TARIFF[met])
    return Result(standing, sentences(summary))


TOPICS = [
    Topic(
        "stock-option-timing",
        Text("Was a quote request answered in time, and the quote held?", "有否及時回應報價要求並保留報價？"),
        _timing,
        documents="otr-sch2",
        inputs=(
            Input("response_seconds", "number", Text("seconds taken to respond", "回應所用秒數")),
            Input("hold_seconds", "number", Text("seconds for which the quote stood", "報價保留秒數")),
            MOVED,
            MAKER,
        ),
        example={"response_seconds": "12", "hold_seconds": "14", "underlying_moved": "no"},
        reads="response hold",
        about="timing unusual",
    ),
    Topic(
        "stock-option-start",
        Text("When a stock option market maker's day begins", "股票期權莊家責任的開始時間"),
        _start,
        documents="otr-sch2",
        inputs=(
            Input("market_open", "time", Text("time at which the market opened", "開市時間")),
            Input(
                "tightest_spread_at",
                "time",
                Text("time at which the underlying's spread was first at its minimum", "正股差價首次收窄至最低的時間"),
                optional=True,
            ),
            MAKER,
        ),
        example={"market_open": "09:30"},
        reads="start",
        about="start unusual",
    ),
    Topic(
        "stock-option-series",
        Text("Fewest series assigned to a continuous quoter", "持續報價莊家最少獲編配的期權系列"),
        _series,
        documents="otr-sch2",
        inputs=(
            Input(
                "cycle",
                "choice",
                Text("expiry cycle", "到期周期"),
                {"monthly": Text("monthly", "每月"), "weekly": Text("weekly", "每周")},
            ),
            MAKER,
        ),
        example={"cycle": "monthly"},
        reads="assignment",
        about="assignment",
    ),
    Topic(
        "stock-option-standing",
        Text("Monthly standing: the tariff and the permit", "每月表現：收費優惠及莊家執照"),
        _standing,
        documents="otr-sch2",
        inputs=(
            MODE,
            Input(
                "rates",
                "numbers",
                Text("per cent achieved each month, oldest first", "每月比率（百分比，由遠至近）"),
                percent=True,
            ),
            MAKER,
        ),
        example={"mode": "respond", "rates": "72, 48, 44"},
        reads="revocation rate tariff",
        about="standing unusual",
    ),
]
