"""A yes or no made of several checks, with every breach."""

from collections.abc import Callable
from decimal import Decimal

from hkrules.evaluate.arithmetic import SIGNS, Number, Unknown, difference, meets, shown
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.working import Lifted, Result, Silent, Working, stated
from hkrules.messages.bilingual import COMPARISONS, Text, sentences
from hkrules.packs.hkex.topics.checks import Check

_MET = Text("The {} is {}, and must be {} {}: met.", "{}為 {}，須{} {}：符合。")
_BREACH = Text("The {} is {}, but must be {} {} ({}).", "{}為 {}，但須{} {}（{}）。")
_QUOTED = Text("The quote's spread is the offer less the bid.", "報價的差價為賣盤價減買盤價。")
_COMPLIES = Text("It complies.", "符合規定。")
_FAILS = Text("It does not comply.", "不符合規定。")
_UNCHECKED = Text(
    "There may be further breaches: checking the rest takes {}.", "或許還有其他違規之處：須提供 {} 方能核對其餘規定。"
)
_UNJUDGED = Text("One requirement could not be checked. {}", "有一項規定未能核對。{}", kind="unread")
_HOLD = Text("time for which a quote must stand", "報價保留時間")
_EXCUSED = Text(
    "The underlying moved, so the quote did not have to stand for the full time.",
    "相關資產價格有變動，故毋須保留報價至時限屆滿。",
)
_TWO_PERIODS = Text("{} gives two different display periods: “{}”", "{} 訂明了兩個不同的顯示時間：「{}」")


class Verdict:
    """`checks` are those that the topic declares. Any other is refused, as an audit would not know to make it."""

    def __init__(self, working: Working, checks: tuple[Check, ...]) -> None:
        self.working, self._checks = working, checks
        self._breaches: list[tuple[str, Number, Number, Provision, Text]] = []
        self._open: list[Unknown] = []
        self._silences: list[Silent] = []

    def check(self, check: Check, rule: Provision, limit: Number | None = None) -> bool | Unknown:
        """Compare the check's figure with `limit`, or else with the plain figure that the rule states."""
        if check not in self._checks or rule.rule.subject not in (*check.subjects, check.floor):
            raise ValueError(f"the topic declares no check of {check.key} by a rule on {rule.rule.subject}")
        limit = stated(rule) if limit is None else limit
        value, comparator = self._figure(check), check.comparator_in(rule.rule)
        met = meets(value, comparator, limit)
        if isinstance(met, Unknown):
            self._open.append(met)
            self.working.cite(rule)
            return met
        text = (_MET if met else _BREACH)(check.label, value, COMPARISONS[comparator], limit, rule.citation)
        self.working.step(text, rule, lambda: f"{shown(value)} {SIGNS[comparator][bool(met)]} {shown(limit)}")
        if not met:
            self._breaches.append((check.key, value, limit, rule, text))
        return met

    def _figure(self, check: Check) -> Number:
        if check.difference is None:
            return self.working.number(check.key)
        larger, smaller = map(self.working.number, check.difference)
        figure = difference(larger, smaller)
        if isinstance(figure, Decimal):
            self.working.step(_QUOTED, sum=lambda: f"{shown(larger)} − {shown(smaller)} = {shown(figure)}")
        return figure

    def held(self, check: Check) -> None:
        """Check how long a quote stood. Whether the underlying moved is asked only if that could excuse it."""
        working = self.working
        rule = working.one(check.subjects[0], _HOLD, "timing")
        if "period" in rule.detail:
            working.unread.append(_TWO_PERIODS(rule.citation, rule.words))
        enough = meets(working.number(check.key), check.comparator_in(rule.rule), stated(rule)) is True
        if not enough and "unless" in rule.detail and working.need(rule.detail["unless"]):
            working.step(_EXCUSED, rule)
        else:
            self.check(check, rule)

    def result(self, *checks: Callable[[], object]) -> Result:
        """Run the checks. One breach settles it, even if another check cannot be made."""
        lifted = []
        for check in checks:
            try:
                check()
            except Lifted as relief:
                lifted.append(relief)
            except Silent as silent:
                self._silences.append(silent)
        if len(lifted) == len(checks):
            raise lifted[0]
        for each in lifted:
            self.working.step(each.why)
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
