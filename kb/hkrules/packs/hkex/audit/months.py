"""Each class's month: its rates, gathered from the measures."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from hkrules.audit.moments import SECOND
from hkrules.audit.result import Audit, Day, Month, Share
from hkrules.errors import BadInput, UnreadableFile
from hkrules.evaluate import calendar
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit import measures
from hkrules.packs.hkex.audit.hours import Hours, Window
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.measures import Tally
from hkrules.packs.hkex.audit.schedule import Assignment, Schedule
from hkrules.packs.hkex.audit.standing import Standings, percent, rate_of

_UNPLACED = {
    "unnamed": Text(
        "Quotes with no class, series or readable time: {}. They count toward no monthly rate, which may be too low.",
        "欠缺類別、系列或可讀時間的報價：{} 個。這些報價不計入每月比率，比率或因此偏低。",
    ),
    "endless": Text(
        "Quotes with no readable end: {}. They count only toward the most that a rate could be.",
        "欠缺可讀結束時間的報價：{} 個。這些報價只計入比率的上限。",
    ),
    "dayless": Text(
        "Quotes on days that have no session: {}. They count toward no monthly rate.",
        "在沒有交易時段的日子作出的報價：{} 個。這些報價不計入每月比率。",
    ),
    "dutiless": Text(
        "Quotes in classes with no requests or assigned series: {}. Those classes have no monthly rate.",
        "所屬類別沒有報價要求或獲編配系列的報價：{} 個。該等類別沒有每月比率。",
    ),
}
_PART_OF_A_MONTH = Text(
    "The sessions leave out Business Days of {} ({} of them, from {}). Its rates are for the days that are listed.",
    "交易時段未包括 {} 的部分營業日（共 {} 日，由 {} 起）。該月的比率只按所列日子計算。",
)
_OUTSIDE = Text(
    "Requests outside the hours of obligation, which are left out: {}. Check the time zone if that is unexpected.",
    "在莊家責任時段以外、因而不予計算的報價要求：{} 個。如非預期，請核對時區。",
)


def _date(day: int) -> date:
    return date(1970, 1, 1) + timedelta(days=day)


def _month(day: int) -> str:
    return _date(day).isoformat()[:7]


def measure_months(judge: Judge, schedule: Schedule, result: Audit) -> list[Text]:
    """Fill in the result's months, series and days. Returns notes on what could not be counted."""
    engine, hours = judge.engine, Hours(judge.rulebook, schedule)
    classes = {assignment.option_class for assignment in schedule.assignments}
    classes |= {name for (name,) in engine.run("SELECT DISTINCT class FROM requests")}
    windows = {name: list(hours.windows(name)) for name in sorted(classes)}
    if closed := [name for name, own in windows.items() if not own]:
        raise UnreadableFile(f"{schedule.tables['sessions'].path} has no sessions for the class {closed[0][:60]!r}")
    measures.load_windows(engine, (window for own in windows.values() for window in own))
    measures.load_quotes(judge)
    if result.quotes and not engine.run("FROM quotes WHERE entered IS NOT NULL LIMIT 1"):
        raise UnreadableFile(f"{judge.table.path}: no time could be read; write them as 2027-06-30 09:30:00")

    standings = Standings(judge.rulebook, schedule.history)
    answered = measures.requests_answered(engine, judge.rulebook)
    months = list(_responses(answered, standings))
    if schedule.assignments:
        quoted = measures.time_quoted(engine)
        for month, shares in _continuous(schedule.assignments, windows, quoted, standings):
            months.append(month)
            result.series += shares
    result.months = sorted(months, key=lambda month: (month.option_class, month.cycle, month.month, month.mode))
    standings.settle(result)
    _count_quotes(judge, result)

    notes = [_UNPLACED[cause](count) for cause, count in measures.unplaced(engine).items()]
    if outside := sum(tally.total for key, tally in answered.items() if key[3] is None):
        notes.append(_OUTSIDE(outside))
    return [*_missing_days({session.day for session in schedule.sessions}), *notes]


def _responses(answered: dict[tuple[str, str, int, bool | None], Tally], standings: Standings) -> Iterator[Month]:
    tallies: dict[tuple[str, str, str], dict[bool | None, Tally]] = defaultdict(lambda: defaultdict(Tally))
    for (option_class, cycle, day, conditions), tally in answered.items():
        tallies[option_class, cycle, _month(day)][conditions] += tally
    for key, parts in tallies.items():
        usual, unusual = parts[False], parts[True]
        if usual.total or unusual.total:
            month = Month(*key, "respond", rate_of(usual + unusual), rate_of(usual), rate_of(unusual))
            month.requests_outside_hours = parts[None].total
            standings.record(month, [usual + unusual], [usual])
            yield month


def _continuous(
    assignments: list[Assignment],
    windows: dict[str, list[Window]],
    quoted: dict[tuple[str, str, int, bool], Tally],
    standings: Standings,
) -> Iterator[tuple[Month, list[Share]]]:
    permits: dict[tuple[str, str], list[Assignment]] = defaultdict(list)
    for assignment in assignments:
        permits[assignment.option_class, assignment.cycle].append(assignment)
    for (option_class, cycle), own in permits.items():
        for name, hours in _hours_by_month(windows[option_class]).items():
            dates = {day: _date(day) for day, _ in hours}
            days: dict[str, set[int]] = defaultdict(set)
            for one in own:
                days[one.series].update(day for day, on in dates.items() if one.first <= on <= one.last)
            parts = {
                series: [_time(quoted, option_class, series, on, hours, unusual) for unusual in (False, True)]
                for series, on in sorted(days.items())
                if on
            }
            if not parts:
                continue
            wholes = {series: usual + unusual for series, (usual, unusual) in parts.items()}
            worst = min(wholes, key=lambda series: percent(wholes[series].sure, wholes[series].total))
            whole, outside, inside = (rate_of(tally, SECOND) for tally in (wholes[worst], *parts[worst]))
            month = Month(option_class, cycle, name, "continuous", whole, outside, inside)
            month.series = min(Counter(day for on in days.values() for day in on).values())
            standings.record(month, list(wholes.values()), [usual for usual, _ in parts.values()])
            standings.count_series(month, own[0])
            yield month, [standings.share(month, series, wholes[series], parts[series][0]) for series in parts]


def _hours_by_month(windows: Iterable[Window]) -> dict[str, Counter[tuple[int, bool]]]:
    hours: dict[str, Counter[tuple[int, bool]]] = defaultdict(Counter)
    for window in windows:
        hours[_month(window.day)][window.day, window.unusual] += window.end - window.start
    return hours


def _time(
    quoted: dict[tuple[str, str, int, bool], Tally],
    option_class: str,
    series: str,
    days: set[int],
    hours: Counter[tuple[int, bool]],
    unusual: bool,
) -> Tally:
    found = (quoted.get((option_class, series, day, unusual)) for day in days)
    return sum(filter(None, found), Tally(total=sum(hours[day, unusual] for day in days)))


def _count_quotes(judge: Judge, result: Audit) -> None:
    months = defaultdict(list)
    for month in result.months:
        months[month.option_class, month.month].append(month)
    days: dict[int, Day] = {}
    for option_class, number, quotes, breaches, unjudged, unusual in measures.quote_counts(judge.engine):
        day = days.setdefault(number, Day(_date(number).isoformat(), 0, 0, 0))
        own = months[option_class, _month(number)]
        totals: list[Day | Month] = [day, *own]
        for total in totals:
            total.quotes += quotes
            total.breaches += breaches
            total.unjudged += unjudged
        for month in own:
            month.breaches_in_unusual += unusual
    result.days = list(days.values())


def _missing_days(listed: set[date]) -> Iterator[Text]:
    for month in sorted({calendar.month_number(day) for day in listed}):
        first = calendar.first_day(month)
        days = (first + timedelta(days=offset) for offset in range((calendar.first_day(month + 1) - first).days))
        try:
            absent = [day for day in days if day not in listed and calendar.is_business_day(day)]
        except BadInput:  # a year that the calendar does not cover
            continue
        if absent:
            yield _PART_OF_A_MONTH(f"{first:%Y-%m}", len(absent), absent[0])
