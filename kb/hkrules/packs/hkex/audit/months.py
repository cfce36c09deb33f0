"""Each class's month: its rates, gathered from the measures."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from hkrules.audit.moments import SECOND
from hkrules.audit.result import Audit, Day, Month, Share
from hkrules.errors import UnreadableFile
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit import cycles, measures
from hkrules.packs.hkex.audit.cases import STOCK
from hkrules.packs.hkex.audit.closures import missing_days
from hkrules.packs.hkex.audit.hours import Hours, Window
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.measures import Tally
from hkrules.packs.hkex.audit.schedule import Assignment, Schedule
from hkrules.packs.hkex.audit.standing import Standings, percent, rate_of
from hkrules.packs.hkex.audit.timetable import Timetable

_UNPLACED = {
    "unnamed": Text(
        "Quotes with no class, series or readable time: {}. They count toward no monthly rate, which may be too low.",
        "欠缺類別、系列或可讀時間的報價：{} 個。這些報價不計入每月比率，比率或因此偏低。",
    ),
    "endless": Text(
        "Quotes with no readable end: {}. They count only toward the most that a rate could be.",
        "欠缺可讀結束時間的報價：{} 個。這些報價只計入比率的上限。",
    ),
    "timeless": Text(
        "Quotes with no readable time: {}. They are judged with no opening grace.",
        "欠缺可讀時間的報價：{} 個。判斷這些報價時不設開市寬限期。",
    ),
    "outside": Text(
        "Quotes that stood only outside the listed trading hours: {}. They are judged all the same, and count toward "
        "no monthly rate. Check the time zone if that is unexpected.",
        "只在所列交易時間以外有效的報價：{} 個。這些報價照常判斷，但不計入每月比率。如非預期，請核對時區。",
    ),
    "dutiless": Text(
        "Quotes in classes with no requests or assigned series: {}. Those classes have no monthly rate.",
        "所屬類別沒有報價要求或獲編配系列的報價：{} 個。該等類別沒有每月比率。",
    ),
}
_OUTLASTED = Text(
    "Breaches that were entered before the day's obligations began, and were still standing then: {}. "
    "The first is a breach from {} on.",
    "在當日莊家責任開始前作出、且屆時仍然有效的違規報價：{} 個。首個由 {} 起屬違規。",
)
_SO_FAR = Text(
    "It is met on the listed days only. The rest of the month may change the standing and the tariff.",
    "只就所列日子而言達標；該月其餘日子或會改變結果及減收使用費的資格。",
)
_NO_REQUESTS = Text(
    "No request falls in the hours of obligation, so no response rate was judged. Check the dates and the time zone.",
    "沒有任何報價要求在莊家責任時段內，故未有判斷回應率。請核對日期及時區。",
)
_NO_ASSIGNMENTS = Text(
    "No series is assigned on a day that has a session, so no share of hours was judged. Check the dates.",
    "在有交易時段的日子均沒有獲編配的系列，故未有判斷持續報價時間比率。請核對日期。",
)
_OUTSIDE = Text(
    "Requests outside the hours of obligation, which are left out: {}. Check the time zone if that is unexpected.",
    "在莊家責任時段以外、因而不予計算的報價要求：{} 個。如非預期，請核對時區。",
)


def _date(day: int) -> date:
    return date(1970, 1, 1) + timedelta(days=day)


def _month(day: int) -> str:
    return _date(day).isoformat()[:7]


def measure_months(judge: Judge, schedule: Schedule, hours: Hours, timetable: Timetable, result: Audit) -> list[Text]:
    """Fill in the result's months, series and days. Returns notes on what could not be counted."""
    engine = judge.engine
    classes = {assignment.option_class for assignment in schedule.assignments}
    classes |= {name for (name,) in engine.run("SELECT DISTINCT class FROM requests")}
    windows = {name: list(hours.windows(name)) for name in sorted({*classes, *hours.classes})}
    if closed := [name for name in sorted(classes) if not windows[name]]:
        raise UnreadableFile(f"{schedule.tables['sessions'][0].path} has no sessions for the class {closed[0][:60]!r}")
    measures.load_windows(engine, (window for own in windows.values() for window in own))
    measures.load_quotes(judge)
    if result.quotes and not engine.run("FROM quotes WHERE entered IS NOT NULL LIMIT 1"):
        raise UnreadableFile(f"{judge.table.path}: no time could be read; write them as 2027-06-30 09:30:00")

    assignments = cycles.with_cycles(engine, schedule.assignments)
    day = timetable.day_of("asked", timetable.class_of("class"))
    notes = cycles.sort_requests(engine, day, has_cycles=judge.rulebook.topic.name == STOCK)
    standings = Standings(judge.rulebook, schedule.history)
    answered = measures.requests_answered(engine, judge.rulebook)
    months = list(_responses(answered, standings))
    if schedule.assignments:
        quoted = measures.time_quoted(engine)
        for month, shares in _continuous(assignments, windows, quoted, standings):
            months.append(month)
            result.series += shares
    result.months = sorted(months, key=lambda month: (month.option_class, month.cycle, month.month, month.mode))
    standings.settle(result)
    _count_quotes(judge, result)

    notes += [_UNPLACED[cause](count) for cause, count in measures.unplaced(engine, classes).items()]
    if (outlasting := measures.outlasting(engine))[0]:
        notes.append(_OUTLASTED(*outlasting))
    if outside := sum(tally.total for key, tally in answered.items() if key[3] is None):
        notes.append(_OUTSIDE(outside))
    modes = {month.mode for month in months}
    if schedule.assignments and "continuous" not in modes:
        result.inconclusive = _NO_ASSIGNMENTS.render(judge.rulebook.lang)
    if answered and "respond" not in modes:
        result.inconclusive = _NO_REQUESTS.render(judge.rulebook.lang)
    partial = dict(missing_days(schedule.sessions if classes else []))
    for month in months:
        if month.standing == "met" and month.month in partial:
            month.warnings.append(_SO_FAR.render(judge.rulebook.lang))
    return [*partial.values(), *notes]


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
    for option_class, cycle, number, quotes, breaches, unjudged, unusual in measures.quote_counts(judge.engine):
        day = days.setdefault(number, Day(_date(number).isoformat(), 0, 0, 0))
        own = [one for one in months[option_class, _month(number)] if not cycle or one.cycle in ("", cycle)]
        totals: list[Day | Month] = [day, *own]
        for total in totals:
            total.quotes += quotes
            total.breaches += breaches
            total.unjudged += unjudged
        for month in own:
            month.breaches_in_unusual += unusual
    result.days = list(days.values())
