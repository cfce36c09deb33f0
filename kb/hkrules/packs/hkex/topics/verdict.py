"""A yes or no made of several checks, with every breach."""

from collections.abc import Callable
from decimal import Decimal

from hkrules.evaluate.arithmetic import SIGNS, Number, Unknown, difference, meets, shown
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.working import Result, Silent, Working, stated
from hkrules.messages.bilingual import COMPARISONS, Text, sentences
from hkrules.model.meaning import Comparator

_MET = Text("The {} is {}, and must be {} {}: met.", "{}為 {}，須{} {}：符合。")
_BREACH = Text("The {} is {}, but must be {} {} ({}).", "{}為 {}，但須{} {}（{}）。")
_QUOTED = Text("The quote's spread is the offer less the bid.", "報價的差價為賣盤價減買盤價。")
_COMPLIES = Text("It complies.", "符合規定。")
_FAILS = Text("It does not comply.", "不符合規定。")
_UNCHECKED = Text(
    "There may be further breaches: checking the rest takes {}.", "或許還有其他違規之處：須提供 {} 方能核對其餘規定。"
)
_UNJUDGED = Text("One requirement could not be checked. {}", "有一項規定未能核對。{}")
_HELD = Text("time on display, in seconds,", "報價保留秒數")
_HOLD = Text("time for which a quote must stand", "報價保留時間")
_EXCUSED = Text(
    "The underlying moved, so the quote did not have to stand for the full time.",
    "相關資產價格有變動，故毋須保留報價至時限屆滿。",
)
_TWO_PERIODS = Text("{} gives two different display periods: “{}”", "{} 訂明了兩個不同的顯示時間：「{}」")


class Verdict:
    def __init__(self, working: Working) -> None:
        self.working = working
        self._breaches: list[tuple[str, Number, Number, Provision, Text]] = []
        self._open: list[Unknown] = []
        self._silences: list[Silent] = []

    def check(
        self, key: str, name: Text, value: Number, comparator: Comparator, limit: Number, rule: Provision
    ) -> None:
        """Compare a value with its limit. `key` names the check in the answer's `breaches`."""
        met = meets(value, comparator, limit)
        if isinstance(met, Unknown):
            self._open.append(met)
            self.working.cite(rule)
            return
        text = (_MET if met else _BREACH)(name, value, COMPARISONS[comparator], limit, rule.citation)
        self.working.step(text, rule, lambda: f"{shown(value)} {SIGNS[comparator][bool(met)]} {shown(limit)}")
        if not met:
            self._breaches.append((key, value, limit, rule, text))

    def against(self, key: str, name: Text, rule: Provision) -> None:
        """Check an input against the plain figure that a rule states."""
        self.check(key, name, self.working.number(key), rule.rule.comparator or "=", stated(rule), rule)

    def spread(self, limit: Number, rule: Provision) -> Number:
        """Check the offer less the bid, and return it."""
        ask, bid = self.working.number("ask"), self.working.number("bid")
        quoted = difference(ask, bid)
        if isinstance(quoted, Decimal):
            self.working.step(_QUOTED, sum=f"{shown(ask)} − {shown(bid)} = {shown(quoted)}")
        self.check("spread", Text("spread", "差價"), quoted, "<=", limit, rule)
        return quoted

    def held(self, key: str) -> None:
        """Check how long a quote stood. Whether the underlying moved is asked only if that could excuse it."""
        working = self.working
        rule = working.one("hold", _HOLD, "timing")
        if "period" in rule.detail:
            working.unread.append(_TWO_PERIODS(rule.citation, rule.words))
        enough = meets(working.number(key), rule.rule.comparator or "=", stated(rule)) is True
        if not enough and "unless" in rule.detail and working.need(rule.detail["unless"]):
            working.step(_EXCUSED, rule)
        else:
            self.against(key, _HELD, rule)

    def result(self, *checks: Callable[[], object]) -> Result:
        """Run the checks. One breach settles it, even if another check cannot be made."""
        for check in checks:
            try:
                check()
            except Silent as silent:
                self._silences.append(silent)
        names = frozenset(name for unknown in self._open for name in unknown.names)
        if self._breaches:
            return self._failure(names)
        if self._silences and not names:
            raise self._silences[0]
        if names:
            return Result(Unknown(names, " & ".join(map(str, self._open))), _FAILS)
        self.working.details["breaches"] = []
        return Result(True, _COMPLIES)

    def _failure(self, unchecked: frozenset[str]) -> Result:
        working = self.working
        working.details["breaches"] = [
            {"check": key, "actual": value, "limit": limit, "citation": rule.citation, "message": text}
            for key, value, limit, rule, text in self._breaches
        ]
        for *_, rule, _ in reversed(self._breaches):
            working.cite(rule, deciding=True)
        working.warnings += [_UNJUDGED(silent.why) for silent in self._silences]
        if unchecked:
            working.warnings.append(_UNCHECKED(sorted(unchecked)))
        return Result(False, sentences([_FAILS, *(text for *_, text in self._breaches)]))
