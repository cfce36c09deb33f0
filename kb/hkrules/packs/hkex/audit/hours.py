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
from hkrules.packs.hkex.audit.schedule import Schedule, Session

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


def first_opens(schedule: Schedule) -> dict[tuple[str, int], int]:
    opens: dict[tuple[str, int], int] = {}
    for session in sorted(schedule.sessions, key=lambda session: session.open):
        start = midnight(session.day)
        opens.setdefault((session.option_class, start // DAY), start + micros(session.open))
    return opens


class Hours:
    def __init__(self, rulebook: Rulebook, schedule: Schedule) -> None:
        self._rulebook, self._schedule = rulebook, schedule
        self._sessions: dict[date, dict[str, list[Session]]] = defaultdict(lambda: defaultdict(list))
        for session in sorted(schedule.sessions, key=lambda session: (session.day, session.open)):
            self._sessions[session.day][session.option_class].append(session)
        self._kinds = {assignment.option_class: assignment.kind for assignment in schedule.assignments}
        self._begins = cache(self._stock_start)

    def windows(self, option_class: str) -> Iterator[Window]:
        """They never overlap, and each is wholly inside or wholly outside Unusual Market Conditions."""
        declared = [period for period in self._schedule.unusual if period.option_class in ("", option_class)]
        for day, by_class in self._sessions.items():
            if not (sessions := by_class.get(option_class) or by_class.get("")):
                continue
            origin = midnight(day)
            reached = origin + micros(self._start(option_class, sessions[0]))
            for session in sessions:
                start, end = max(reached, origin + micros(session.open)), origin + micros(session.close)
                if start < end:
                    cuts = {at for period in declared for at in (period.start, period.end) if start < at < end}
                    for low, high in pairwise(sorted({start, end, *cuts})):
                        unusual = any(period.start <= low < period.end for period in declared)
                        yield Window(option_class, origin // DAY, low, high, unusual)
                    reached = end

    def _start(self, option_class: str, first: Session) -> Decimal:
        if self._rulebook.topic.name == STOCK:
            return self._begins(first.open, first.tightest_spread_at)
        facts = {"kind": kind} if (kind := self._kinds.get(option_class)) else {}
        rules = [rule for rule in self._rulebook.rules("exemption") if not rule.ruled_out(facts)]
        minutes = (band_of(rule, "minutes_after_open").high for rule in rules)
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
