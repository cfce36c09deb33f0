"""A market maker's quoting duties. Each reader takes up the terms that it knows, in whatever order they come."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from hkrules.model.limit import OPPOSITE
from hkrules.model.meaning import Comparator
from hkrules.model.rules import Band, Formula, Operation, Rule, Test
from hkrules.packs.hkex.rules.claim import WHO, Claim
from hkrules.packs.hkex.rules.conditions import Tests
from hkrules.packs.hkex.rules.terms import Term
from hkrules.parse.formulas.tokens import Unreadable
from hkrules.parse.units import SECONDS_IN

_SUBJECTS = {"contract": "size", "series": "assignment", "contract-month": "assignment", "percent": "rate"}
_COUNTED = {"MIN_SIZE": "contract", "SERIES_COUNT": "series", "MONTH_COUNT": "contract-month"}
_IMPLIED: dict[str, tuple[tuple[str, ...], Comparator]] = {
    "size": (("MIN_SIZE", "SUFFICE", "AT_LEAST"), ">="),
    "assignment": (("AT_LEAST",), ">="),
    "hold": (("HOLD", "WITHDRAW"), ">="),
    "response": (("RESPONSE_TIME",), "<="),
    "spread": (("MAX_SPREAD",), "<="),
}
"""The words that make a bare figure a limit."""
_OCCASIONS = {"last_day", "minutes_after_open"}


def limits(claim: Claim) -> Iterator[Rule]:
    """Sizes, times, rates, assignments and offer limits."""
    _undo_double_negative(claim)
    hold, excluded = _exceptions(claim)
    figures = _required(claim)
    yields = claim.take("YIELDS")
    claim.take("SUFFICE")
    if all(figure.comparator in ("<", "<=") for figure in figures):  # "may take at most 9 seconds"
        claim.take("MAY")
    subjects = set()
    for figure, tests in claim.cases(figures):
        subject, formula, unit = _measure(claim, figure, tests)
        names, implied = _IMPLIED.get(subject, ((), None))
        comparator = figure.comparator or (implied if claim.mentions(*names) else None)
        if comparator is None:
            raise Unreadable
        detail = {}
        if subject == "hold" and hold is not None:
            others = [period for period in hold if period != formula]
            detail = ({"period": str(others[0])} if others else {}) | {"unless": "underlying_moved"}
        elif yields and subject in _SUBJECTS.values():
            detail = {"yields": "table"}
        subjects.add(subject)
        if subject == "sell-side":  # it is consulted only where the release from bidding holds
            tests = {fact: test for fact, test in tests.items() if fact not in ("far_otm", "mode")}
        for case in claim.less(tests, excluded):
            yield claim.rule(subject, case, detail, comparator=comparator, formula=formula, unit=unit)
    if hold is not None and "hold" not in subjects:
        raise Unreadable
    claim.take("HOLD", "SELL_SIDE", "OFFER", "RESPONSE_TIME", *["MAX_SPREAD"] * ("spread" in subjects))


def _undo_double_negative(claim: Claim) -> None:
    """ "Must not quote unless it is for at least 9 contracts" requires what its exception states."""
    figures = [term for term in claim.left if term.type == "FIGURE"]
    if claim.has("MUST_NOT") and figures and all(figure.zone == "unless" for figure in figures):
        claim.need("UNLESS")
        claim.need("MUST_NOT")
        if claim.has("CHANGES", "WITHDRAW") or sum(term.type == "UNLESS" for term in claim.terms) > 1:
            raise Unreadable
        for term in claim.left:
            term.zone = ""


def _required(claim: Claim) -> list[Term]:
    """The figures that are to be met, each with its unit."""
    for name, unit in _COUNTED.items():  # "the number of series is at least 9"
        for figure in claim.left if claim.take(name) else ():
            figure.unit = figure.unit or unit
    listed = [term for term in claim.left if term.type == "FIGURE" and claim.has("RESPECTIVELY")]
    for figure in listed:
        figure.unit = figure.unit or listed[-1].unit
    for before, figure in pairwise(term for term in claim.left if term.type == "FIGURE"):
        if figure.comparator and figure.comparator == before.comparator:  # "at least 9 series, and at least 4"
            figure.unit = figure.unit or before.unit
    figures = claim.figures(*_SUBJECTS, *SECONDS_IN, "tick", "point", "money")
    if not figures or any(figure.zone or figure.picks for figure in figures):
        raise Unreadable
    if claim.has("MUST_NOT") and claim.has("WITHDRAW"):  # "not until 9 seconds have passed", "not within 9 seconds"
        claim.take("UNTIL", "NOT_BEFORE", "MUST_NOT", "WITHDRAW")
        for figure in (figure for figure in figures if figure.unit in SECONDS_IN):
            figure.comparator = ">="
    elif not claim.has("MUST_NOT", "HOLD", "WITHDRAW") and len(figures) == 1 and claim.take("NOT_BEFORE"):
        figures[0].comparator = "<"  # "before 9 seconds have passed"
    elif all(figure.turned for figure in figures):
        claim.take("MUST_NOT")
    return figures


def _exceptions(claim: Claim) -> tuple[list[Decimal] | None, list[Tests]]:
    """The periods named in the excuse that the underlying moved, if it is there, and the cases that are left out."""
    excused, excluded, periods = False, [], []
    for run in claim.exceptions():
        if any(term.type == "CHANGES" for term in run):
            excused = True
            periods += claim.spend([term for term in run if term.type == "FIGURE" and term.unit in SECONDS_IN])
        else:
            excluded.append(claim.excepted(run))
    if claim.has("REQUOTE") and claim.has("CHANGES") and claim.need("MAY"):
        excused = True
        periods += claim.spend([t for t in claim.left if t.type == "FIGURE" and t.unit in SECONDS_IN and t.zone])
        claim.take("REQUOTE", "SAME_TERMS")
    steady = [term for term in claim.left if term.zone == "when" and term.type in ("NOT", "CHANGES")]
    if [term.type for term in steady] == ["NOT", "CHANGES"]:  # "so long as the price does not change"
        excused = bool(claim.spend(steady))
    if not excused:
        return None, excluded
    claim.take("CHANGES")
    claim.need("PRICE", "UNDERLYING_PRICE")
    return [_seconds(period) for period in periods], excluded


def _seconds(figure: Term) -> Decimal:
    return figure.value * SECONDS_IN[figure.unit]


def _measure(claim: Claim, figure: Term, tests: Tests) -> tuple[str, Formula, str]:
    """What a figure limits, its formula and its unit."""
    if figure.unit in SECONDS_IN:
        responding = (claim.context.tests | tests).get("mode") == Test("mode", ("respond",))
        is_ceiling = figure.comparator in ("<", "<=") or (not figure.comparator and claim.has("RESPONSE_TIME"))
        if (
            is_ceiling
            and (responding or claim.has("RESPONSE_TIME"))
            and (len(_times(claim)) > 1 or not claim.has("HOLD"))
        ):
            return "response", _seconds(figure), "second"
        if claim.mentions("HOLD", "WITHDRAW"):
            return "hold", _seconds(figure), "second"
    elif figure.unit == "tick":
        if claim.mentions("SELL_SIDE") or (claim.has("OFFER") and claim.mentions("BID_SIDE")):
            return "sell-side", Operation("*", figure.value, "tick"), ""
    elif figure.unit in ("point", "money"):
        if claim.has("MAX_SPREAD") and figure.unit == "point":
            return "spread", figure.value, "point"
    else:
        return _SUBJECTS[figure.unit], figure.value, figure.unit
    raise Unreadable


def _times(claim: Claim) -> list[Term]:
    return [term for term in claim.terms if term.type == "FIGURE" and term.unit in SECONDS_IN]


def floor(claim: Claim) -> Iterator[Rule]:
    """No one need quote narrower than a price, or than the underlying's spread and some ticks."""
    if signs := claim.take("NARROWEST"):
        claim.take("MAY")
        stated = ""
    elif claim.take("NEED_NOT"):
        signs, stated = claim.take("LESS_THAN"), "<"
    else:  # "the maximum spread shall not be less than"
        claim.need("MAX_SPREAD")
        signs, stated = claim.take("LESS_THAN" if claim.take("MUST_NOT") else "AT_LEAST"), ">="
    margins = bool(claim.take("UNDERLYING_SPREAD"))
    figures = claim.figures("tick" if margins else "money")
    if not figures or not (signs or all(figure.comparator == stated for figure in figures)):
        raise Unreadable
    if margins and not (claim.take("PLUS", "INCREASED") or claim.take("MORE_THAN")):
        raise Unreadable
    if any(claim.follows_unknown_words(figure) for figure in figures):  # they may be its operator
        raise Unreadable
    claim.take("MAX_SPREAD")
    for figure, tests in claim.cases(figures):
        margin = Operation("+", "underlying_spread", Operation("*", figure.value, "tick"))
        yield claim.rule("floor", tests, formula=margin if margins else figure.value)


def factor(claim: Claim) -> Iterator[Rule]:
    for needed in ("MAY", "ADJUST", "MULTIPLE"):
        claim.need(needed)
    claim.take("MAX_SPREAD", "UNDERLYING_SPREAD")
    yield claim.rule("factor", claim.tests())


def start(claim: Claim) -> Iterator[Rule]:
    """When the duties begin. Where the text speaks of sessions, the time before that is an exemption."""
    if not claim.take("COMMENCE", "ARISES"):
        claim.need("NEED_NOT", "NOT_APPLY")
        claim.need("UNTIL", "NOT_BEFORE")
    claim.need("AFTER_OPEN")
    delay = claim.figure(*SECONDS_IN)
    if delay.comparator not in (None, "<=") and not claim.has("UNTIL"):
        raise Unreadable
    tests = claim.tests()
    if "kind" in claim.context.tests | tests:
        claim.need("MORNING")
        yield claim.rule("exemption", tests | _grace(delay))
        return
    formula: Formula = Operation("+", "market_open", _seconds(delay))
    if claim.take("TIGHTEST"):
        picks = {term.type for term in claim.need("EARLIER", "LATER")}
        pick: Literal["min", "max"] = "min" if picks == {"EARLIER"} else "max"
        formula = Operation(pick, formula, "tightest_spread_at")
    claim.take("MORNING")
    yield claim.rule("start", {f: t for f, t in tests.items() if f != "maker"}, formula=formula, unit="second")


def _grace(period: Term) -> Tests:
    """The first five minutes are over when five have passed."""
    return {"minutes_after_open": Test("minutes_after_open", Band.of("<", _seconds(period) / 60))}


def no_bid(claim: Claim) -> Iterator[Rule]:
    """An offer may stand alone: in a far out-of-the-money contract, or up to some ticks."""
    if claim.take("OFFER_ALONE"):
        claim.take("MAY", "SUFFICE")
        zones = ["", "when"]
    else:
        claim.need("BID_SIDE")
        zones = ["", "when"] if claim.take("NEED_NOT", "NOT_APPLY") else ["unless"] if claim.take("UNLESS") else []
        if not zones and claim.take("ONLY"):  # "must bid only if the offer is more than"
            zones = ["when"]
            for term in claim.left:
                term.comparator = term.comparator and OPPOSITE.get(term.comparator)
    figures = claim.figures("tick")
    if not figures:
        if "far_otm" not in (tests := claim.tests()) or "" not in zones:
            raise Unreadable
        yield claim.rule("no-bid", tests)
        return
    claim.need("OFFER")
    for figure, tests in claim.cases(figures):
        if figure.comparator not in ("<", "<=") or figure.zone not in zones or "far_otm" in tests:
            raise Unreadable
        yield claim.rule(
            "offer-alone", tests, comparator=figure.comparator, formula=Operation("*", figure.value, "tick")
        )


def exemption(claim: Claim) -> Iterator[Rule]:
    """Nothing is required on some occasion, or in some contracts."""
    excluded = [claim.excepted(run) for run in claim.exceptions()]
    cited = bool(claim.context.cited)
    excused = bool(claim.take("NEED_NOT"))
    if not (excused or (cited and claim.take("NOT_APPLY"))):
        raise Unreadable
    if claim.has("MORNING"):
        claim.need("FIRST", "AFTER_OPEN")
        period = claim.figure(*SECONDS_IN)
        if period.comparator not in (None, "<="):
            raise Unreadable
        claim.take("MORNING")
        claim.left.append(replace(period, type="TEST", tests=_grace(period)))
    tests = claim.tests()
    on_quoting = any("mode" in term.tests for term in claim.terms)
    if not (cited or on_quoting or claim.mentions("ASIDE_DUTIES", "ASIDE_QUOTE", "ASIDE_PERMIT")):
        raise Unreadable  # it is released from something else
    occasions = [fact for fact in tests if fact in _OCCASIONS]
    # "Procedure 9 does not apply to a Mini Contract" lifts that procedure, which may itself be an exemption.
    if tests.keys() <= WHO or (cited and not occasions):
        raise Unreadable
    for occasion in occasions or [""]:
        own = {fact: test for fact, test in tests.items() if fact == occasion or fact not in _OCCASIONS}
        yield from (claim.rule("exemption", case) for case in claim.less(own, excluded))


def only_short_dated(claim: Claim) -> Iterator[Rule]:
    claim.need("ONLY")
    claim.need("SHORT_DATED")
    claim.take("MAY")
    if "expiry" in (tests := claim.tests()):
        raise Unreadable
    yield claim.rule("exemption", tests | {"expiry": Test("expiry", ("long-dated",))})


def revocation(claim: Claim) -> Iterator[Rule]:
    """Each way of failing has its own run of months, or shares the only one that is stated."""
    claim.need("REVOKED")
    claim.need("CONSECUTIVE")
    excuse = "reasonable grounds" if claim.take("GROUNDS") and claim.need("UNLESS") else ""
    runs, rates = claim.figures("month"), claim.figures("percent")
    failures = claim.take("FAILS")
    if not rates or len(runs) not in (1, len(rates)) or (len(rates) > 1 and not claim.has("OR")):
        raise Unreadable
    for (rate, tests), run in zip(claim.cases(rates), runs * len(rates), strict=False):
        failing = any(failure.span < rate.span for failure in failures)
        wanted: dict[Comparator | None, Comparator] = {">=": ">=", ">": ">"} if failing else {"<": ">=", "<=": ">"}
        if rate.comparator not in wanted or run.value < 1 or run.value % 1 or run.comparator not in (None, ">="):
            raise Unreadable
        detail = {"months": str(int(run.value)), "excuse": excuse}
        yield claim.rule(
            "revocation", tests, detail, comparator=wanted[rate.comparator], formula=rate.value, unit="percent"
        )


def tariff(claim: Claim) -> Iterator[Rule]:
    claim.need("TARIFF")
    claim.need("MEETING")
    claim.take("ENTITLED", "MAY")
    if claim.tests().keys() - WHO:
        raise Unreadable
    yield claim.rule("tariff")


READERS = [floor, factor, start, no_bid, exemption, only_short_dated, revocation, tariff, limits]
