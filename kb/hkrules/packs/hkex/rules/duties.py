"""Sentences on a market maker's duties, to rules. Each reader is named after its shape in `provisions.lark`."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, Literal

from hkrules.model.meaning import Comparator
from hkrules.model.rules import Band, Formula, Operation, Rule, Test
from hkrules.packs.hkex.rules.conditions import Tests, tests_in, together
from hkrules.parse.formulas.tokens import (
    Node,
    Unreadable,
    branches,
    comparator_in,
    count_in,
    extent,
    leaves,
    number_in,
    unit_in,
)

_SUBJECTS = {"contract": "size", "series": "assignment", "contract-month": "assignment", "percent": "rate"}
_SECONDS_IN = {"second": 1, "minute": 60}


def rule(subject: str, node: Node, tests: Tests, detail: dict[str, str] | None = None, **terms: Any) -> Rule:
    return Rule(
        subject, extent(leaves(node)), when=tuple(tests.values()), detail=tuple((detail or {}).items()), **terms
    )


def limits(node: Node) -> Iterator[Rule]:
    """A condition before a limit holds for the limits that follow, until another on the same fact replaces it; one
    after a limit holds for that limit alone. Each numbered item starts again from what came before the first."""
    carried: Tests = {}
    opening: Tests | None = None
    everywhere = tests_in(*branches(node, "everywhere"))
    cues: set[str] = set()
    comparators: dict[str, Comparator | None] = {}
    for child in node.children:
        if isinstance(child, str):
            if child.type == "ITEM":
                opening = dict(carried) if opening is None else opening
                carried = dict(opening)
        elif child.data in ("case", "bare_case"):
            (limit,) = branches(child, "limit")
            carried |= tests_in(*branches(child, "before"))
            cues = {token.type for token in leaves(child, "HOLD", "SELL_SIDE")} or cues
            unit = unit_in(limit)
            comparator = comparators[unit] = comparator_in(limit) or comparators.get(unit)
            if comparator is None:
                raise Unreadable
            yield _limit(node, limit, comparator, cues, carried | tests_in(child) | everywhere)


def _limit(sentence: Node, limit: Node, comparator: Comparator, cues: set[str], tests: Tests) -> Rule:
    unit = unit_in(limit)
    figure: Formula = number_in(limit)
    detail = {}
    if unit in _SECONDS_IN:
        figure, unit = number_in(limit) * _SECONDS_IN[unit], "second"
        if "HOLD" in cues:
            subject = "hold"
            for proviso in branches(sentence, "proviso"):
                if leaves(proviso, "NUMBER") and number_in(proviso) != figure:
                    detail["period"] = str(number_in(proviso))
                detail["unless"] = "underlying_moved"
        elif tests.get("mode") == Test("mode", ("respond",)):
            subject = "response"
        else:
            raise Unreadable
    elif unit == "tick":
        if "SELL_SIDE" not in cues:
            raise Unreadable
        subject, figure, unit = "sell-side", Operation("*", figure, "tick"), ""
    else:
        subject = _SUBJECTS[unit]
        if leaves(sentence, "YIELDS"):
            detail["yields"] = "table"
    if branches(sentence, "proviso") and not leaves(sentence, "HOLD"):
        raise Unreadable
    return rule(subject, limit, tests, detail, comparator=comparator, formula=figure, unit=unit)


def floor(node: Node) -> Iterator[Rule]:
    tests = tests_in(*branches(node, "before"))
    for margin in branches(node, "margin"):
        formula = Operation("+", "underlying_spread", Operation("*", number_in(margin), "tick"))
        yield rule("floor", margin, together([*tests.values(), *tests_in(margin).values()]), formula=formula)
    for prices in branches(node, "prices"):
        yield rule("floor", prices, tests, formula=number_in(prices))


def factor(node: Node) -> Iterator[Rule]:
    yield rule("factor", node, tests_in(node))


def start(node: Node) -> Iterator[Rule]:
    formula: Formula = Operation("+", "market_open", number_in(node) * _SECONDS_IN[unit_in(node)])
    if leaves(node, "TIGHTEST"):
        if not leaves(node, "EARLIER", "LATER"):
            raise Unreadable
        pick: Literal["min", "max"] = "min" if leaves(node, "EARLIER") else "max"
        formula = Operation(pick, formula, "tightest_spread_at")
    yield rule("start", node, {}, formula=formula, unit="second")


def waiver(node: Node) -> Iterator[Rule]:
    yield rule("no-bid", node, tests_in(node))


def waiver_and_limits(node: Node) -> Iterator[Rule]:
    yield from waiver(branches(node, "waiver")[0])
    yield from limits(branches(node, "limits")[0])


def offer(node: Node) -> Iterator[Rule]:
    (bound,) = branches(node, "offer_bound")
    formula = Operation("*", number_in(bound), "tick")
    yield rule("offer-alone", bound, tests_in(node), comparator=comparator_in(bound), formula=formula)


def exemptions(node: Node) -> Iterator[Rule]:
    for exemption in branches(node, "exemption"):
        tests = tests_in(exemption)
        for occasion in branches(exemption, "occasion"):
            if leaves(occasion, "LAST_DAY"):
                tests["last_day"] = Test("last_day", (True,))
            else:  # the first five minutes are over when five have passed
                tests["minutes_after_open"] = Test("minutes_after_open", Band.of("<", number_in(occasion)))
        if not leaves(exemption, "NEED_NOT", "NOT_APPLY") or tests.keys() <= {"maker", "kind", "mode"}:
            raise Unreadable
        yield rule("exemption", exemption, tests)


def only_short_dated(node: Node) -> Iterator[Rule]:
    yield rule("exemption", node, tests_in(node) | {"expiry": Test("expiry", ("long-dated",))})


def revocation(node: Node) -> Iterator[Rule]:
    """Each way of failing has its own run of months, or shares the only one that is stated."""
    runs = list(node.find_data("run"))
    for failure in branches(node, "failure"):
        own = branches(failure, "run") or runs
        if len(own) != 1 or not count_in(own[0]):
            raise Unreadable
        (rate,) = branches(failure, "rate")
        detail = {"months": str(count_in(own[0])), "excuse": "reasonable grounds" if leaves(node, "GROUNDS") else ""}
        terms = {"comparator": comparator_in(rate), "formula": number_in(rate), "unit": "percent"}
        yield rule("revocation", failure, tests_in(failure), detail, **terms)


def tariff(node: Node) -> Iterator[Rule]:
    yield rule("tariff", node, {})


def permit(node: Node) -> Iterator[Rule]:
    for part in branches(node, "term", "renewal"):
        yield _period(str(part.data), part)


def surrender(node: Node) -> Iterator[Rule]:
    yield _period("surrender", node)


def _period(subject: str, node: Node) -> Rule:
    (period,) = branches(node, "period")
    return rule(subject, node, tests_in(node), comparator=">=", formula=Decimal(count_in(period)), unit=unit_in(period))


READERS = [limits, floor, factor, start, waiver, waiver_and_limits, offer, exemptions, only_short_dated]
READERS += [revocation, tariff, permit, surrender]
