"""The expiry of an option: given as a bucket, or worked out from two dates."""

from datetime import date
from decimal import Decimal

from hkrules.errors import BadInput
from hkrules.evaluate import calendar
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.working import Silent, Working
from hkrules.messages.bilingual import Text, amount

BUCKETS = {
    "spot-month": Text("spot month", "即月"),
    "next-month-1": Text("1st month after the spot month", "即月後第一個月"),
    "next-month-2": Text("2nd month after the spot month", "即月後第二個月"),
    "next-month-3": Text("3rd month after the spot month", "即月後第三個月"),
    "quarter-1": Text("1st quarter month", "第一個季月"),
    "quarter-2": Text("2nd quarter month", "第二個季月"),
    "quarter-3": Text("3rd quarter month", "第三個季月"),
    "long-dated": Text("long-dated", "長期"),
    "spot-week": Text("spot week", "即周"),
    "next-week": Text("next week", "下周"),
    "flexible": Text("flexible", "自訂條款"),
}
EXPIRY = Input("expiry", "choice", Text("expiry", "到期類別"), BUCKETS, from_text=True)
DAYS = Input("days_to_expiry", "integer", Text("Business Days to expiry", "距離到期日的營業日數"))
DATES = (
    Input(
        "trade_date",
        "date",
        Text("trade date, in place of an expiry bucket", "交易日期（可代替到期類別）"),
        optional=True,
    ),
    Input(
        "expiry_date",
        "date",
        Text("expiry date, with the trade date", "到期日（連同交易日期）"),
        optional=True,
        not_under="trade_date",
    ),
)
PLACED = (*(day.name for day in DATES), DAYS.name, EXPIRY.name)
"""What `count_days` and `place_expiry` read and set."""

_DAYS = Text("From {} to {} there are {} on the exchange's calendar.", "按交易所日曆，{} 至 {} 之間有 {}。")
_BUCKET = Text("On {}, an option that expires on {} is: {}.", "在 {}，於 {} 到期的期權屬於：{}。")
_CONVENTION = Text(
    "The rules do not give expiry days. The dates were placed by market convention: a month expires on its "
    "second-last Business Day, a week on its last. The calendar has past whole-day closures for severe weather, "
    "but no closure announced since it was published.",
    "規則沒有訂明到期日。日期按市場慣例歸類：每月合約於該月倒數第二個營業日到期，每周合約於該周最後一個營業日到期。"
    "日曆已包括過往因惡劣天氣全日休市的日子，但不包括日曆發布後才公布的休市。",
    kind="assumption",
)
_CLOSED = Text("{} is not a Business Day.", "{} 並非營業日。")
_UNUSUAL = Text(
    "That month's usual expiry day is {}, not {}. Check the date.", "該月的慣常到期日是 {}，而非 {}，請核對日期。"
)
_UNLISTED = Text(
    "On {}, {} is neither one of the calendar months nor a quarter month that the table names.",
    "在 {}，{} 既非表中所列的曆月，亦非季月。",
)


def dates_wanted(working: Working, instead: str) -> list[str]:
    """The other date, when one is given and what the two would stand in for is not."""
    absent = [] if instead in working.facts else [day.name for day in DATES if day.name not in working.facts]
    return absent if len(absent) == 1 else []


def count_days(working: Working) -> bool:
    """Set `days_to_expiry` from the dates, if both were given."""
    facts = working.facts
    if "trade_date" not in facts or "expiry_date" not in facts:
        return False
    trade, expiry = facts["trade_date"], facts["expiry_date"]
    days = Decimal(calendar.business_days(trade, expiry))
    if facts.setdefault("days_to_expiry", days) != days:
        raise BadInput(f"days_to_expiry is {facts['days_to_expiry']}, but the dates are {days} Business Days apart")
    working.step(_DAYS(trade, expiry, amount(days, "business-day")))
    working.warnings += [_CLOSED(day) for day in (trade, expiry) if not calendar.is_business_day(day)]
    return True


def place_expiry(working: Working, rows: list[Provision], weeklies: bool) -> None:
    """Set `expiry` from the dates. `rows` say how many calendar months come before the quarter months."""
    facts = working.facts
    trade, expiry, given = facts["trade_date"], facts["expiry_date"], facts.get("expiry")
    if given == "flexible":
        return
    usual = calendar.monthly_expiry(calendar.month_number(expiry))
    weeks = calendar.weeks_ahead(trade, expiry)
    looks_weekly = weeklies and expiry != usual and calendar.ends_week(expiry) and weeks < 2
    if "week" in given if given else looks_weekly:
        bucket = ("spot-week", "next-week")[weeks] if weeks < 2 else f"next-week-{weeks}"
    else:
        bucket = _month_bucket(trade, expiry, rows)
        if expiry != usual:
            working.warnings.append(_UNUSUAL(usual, expiry))
    if facts.setdefault("expiry", bucket) != bucket:
        raise BadInput(f"expiry is {given}, but by the dates it is {bucket}")
    working.step(_BUCKET(trade, expiry, BUCKETS.get(bucket, bucket)))
    working.warnings.append(_CONVENTION)


def _month_bucket(trade: date, expiry: date, rows: list[Provision]) -> str:
    named = [str(bucket) for row in rows if (test := row.test_of("expiry")) for bucket in test.accepts]
    month, spot = calendar.month_number(expiry), calendar.spot_month(trade)
    if month <= spot:
        return "spot-month"
    last_serial = spot + _highest(named or list(BUCKETS), "next-month-")
    if month <= last_serial:
        return f"next-month-{month - spot}"
    quarters = sum(later % 3 == 2 for later in range(last_serial + 1, month + 1))
    is_quarter = month % 3 == 2
    if quarters + (not is_quarter) > _highest([*named, *BUCKETS], "quarter-"):
        return "long-dated"
    if not is_quarter:
        raise Silent(_UNLISTED(trade, f"{expiry:%Y-%m}"), *rows)
    return f"quarter-{quarters}"


def _highest(buckets: list[str], prefix: str) -> int:
    return max((int(bucket.removeprefix(prefix)) for bucket in buckets if bucket.startswith(prefix)), default=0)
