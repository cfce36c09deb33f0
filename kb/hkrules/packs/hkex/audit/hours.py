"""The hours in which a class must be quoted: its sessions, less the opening grace."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from hkrules.audit.moments import DAY, micros, midnight
from hkrules.evaluate import TOPICS
from hkrules.evaluate.working import band_of
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit.cases import STOCK
from hkrules.packs.hkex.audit.rulebook import Rulebook
from hkrules.packs.hkex.audit.schedule import NOON, Schedule, Session

_NO_START = Text(
    "No opening grace was left out, as the text does not settle when obligations begin. {}",
    "文本未能確定莊家責任何時開始，故未有扣除開市寬限期。{}",
)


class Window(NamedTuple):
    option_class: str
    day: int
    """Days since 1970."""
    start: int
    end: int
    unusual: bool


class TradingDay(NamedTuple):
    """Its number is the days since 1970; the rest are moments."""

    number: int
    opens: int | None
    """When the session that has the opening grace opens. None if no session has one."""
    begins: int
    closes: int
    sessions: list[tuple[int, int]]


class Hours:
    def __init__(self, rulebook: Rulebook, schedule: Schedule) -> None:
        self._rulebook, self._schedule = rulebook, schedule
        self._sessions: dict[date, dict[str, list[Session]]] = defaultdict(lambda: defaultdict(list))
        for session in sorted(schedule.sessions, key=lambda session: (session.day, session.open)):
            self._sessions[session.day][session.option_class].append(session)
        self._kinds = {assignment.option_class: assignment.kind for assignment in schedule.assignments}
        self._begins = cache(self._stock_start)
        self.classes = sorted({"", *(session.option_class for session in schedule.sessions), *self._kinds})
        """Those whose hours may be their own. The empty name stands for any other."""

    def days(self, option_class: str) -> Iterator[TradingDay]:
        for day, by_class in self._sessions.items():
            if sessions := by_class.get(option_class) or by_class.get(""):
                origin, first = midnight(day), sessions[0]
                spans = [(origin + micros(one.open), origin + micros(one.close)) for one in sessions]
                # A stock option's day begins whenever its market opens; an index product's grace is for mornings.
                has_grace = self._rulebook.topic.name == STOCK or first.open < NOON
                begins = origin + micros(self._start(option_class, first) if has_grace else first.open)
                closes = max(close for _, close in spans)
                yield TradingDay(origin // DAY, spans[0][0] if has_grace else None, begins, closes, spans)

    def windows(self, option_class: str) -> Iterator[Window]:
        """They never overlap, and each is wholly inside or wholly outside Unusual Market Conditions."""
        declared = [period for period in self._schedule.unusual if period.option_class in ("", option_class)]
        reached = 0
        for day in self.days(option_class):
            for opens, end in day.sessions:
                start = max(reached, day.begins, opens)
                if start < end:
                    cuts = {at for period in declared for at in (period.start, period.end) if start < at < end}
                    for low, high in pairwise(sorted({start, end, *cuts})):
                        unusual = any(period.start <= low < period.end for period in declared)
                        yield Window(option_class, day.number, low, high, unusual)
                    reached = end

    def _start(self, option_class: str, first: Session) -> Decimal:
        if self._rulebook.topic.name == STOCK:
            return self._begins(first.open, first.tightest_spread_at)
        facts = {"kind": kind} if (kind := self._kinds.get(option_class)) else {}
        rules = [rule for rule in self._rulebook.rules("exemption") if not rule.ruled_out(facts)]
        bands = (band_of(rule, "minutes_after_open") for rule in rules)
        minutes = (band.high for band in bands if band.holds(Decimal(0)))
        return first.open + 60 * min(filter(None, minutes), default=Decimal(0))

    def _stock_start(self, opens: Decimal, tightest: Decimal | None) -> Decimal:
        inputs = {"market_open": _clock(opens), "tightest_spread_at": None if tightest is None else _clock(tightest)}
        answer = self._rulebook.consult("stock-option-start", inputs)
        if answer.status != "answered":
            self._rulebook.warn(_NO_START(answer.summary))
            return opens
        begins: Decimal = TOPICS["stock-option-start"].inputs["market_open"].parse(answer.value)
        return begins


def _clock(seconds: Decimal) -> str:
    return (datetime.min + timedelta(microseconds=micros(seconds))).time().isoformat()
