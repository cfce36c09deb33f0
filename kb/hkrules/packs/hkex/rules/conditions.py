"""The conditions in a provision, as tests on the facts that topics take as inputs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from lark import Token, Tree

from hkrules.model.rules import Band, Test
from hkrules.parse.formulas.tokens import (
    Node,
    Unreadable,
    branches,
    comparator_in,
    count_in,
    leaves,
    number_in,
    value_of,
)
from hkrules.parse.numerals import numeral

Value = str | bool | Decimal
Tests = dict[str, Test]
"""Conditions that hold together, by fact."""

FLAGS: dict[str, dict[str, str | bool]] = {
    "MONTHLY": {"cycle": "monthly"},
    "WEEKLY": {"cycle": "weekly"},
    "ETF": {"etf": True},
    "NOT_ETF": {"etf": False},
    "MINI": {"mini": True},
    "NOT_MINI": {"mini": False},
    "FUTURES": {"kind": "future"},
    "OPTIONS": {"kind": "option"},
    "REGULAR": {"maker": "regular"},
    "PRIMARY": {"maker": "primary"},
    "RESPONDING": {"mode": "respond"},
    "CONTINUOUS": {"mode": "continuous"},
    "FAR_OTM": {"far_otm": True},
    "LONG_DATED": {"expiry": "long-dated"},
    "FLEXIBLE": {"expiry": "flexible"},
    "SPOT_MONTH": {"expiry": "spot-month"},
    "SPOT_WEEK": {"expiry": "spot-week"},
    "NEW_MONTH": {"occasion": "new-month"},
    "DAILY": {"occasion": "daily"},
    "ACCEPTED": {"accepted": True},
    "NOT_ACCEPTED": {"accepted": False},
    "BOTH_DIRECT": {"requester": "participant", "acceptor": "participant"},
    "REQUESTER_DIRECT": {"requester": "participant"},
    "ACCEPTOR_DIRECT": {"acceptor": "participant"},
    "DEFAULTING": {"defaulting": True},
    "LAST_DAY": {"last_day": True},
}
VALUES: dict[str, list[Value]] = {
    "cycle": ["monthly", "weekly"],
    "kind": ["future", "option"],
    "mode": ["respond", "continuous"],
    "maker": ["regular", "primary"],
}
"""What each fact can be, where the text need not list it."""
_EXPIRIES = ("next_expiries", "first_months", "nth_months", "nth_quarters")
KINDS = ("flag", "levels", "group", "tick", "price", "days", "acting", *_EXPIRIES)
"""The phrases of `provisions.lark` that are conditions."""
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def tests_in(*nodes: Node) -> Tests:
    """Every condition under some nodes. Two that contradict each other make the words unreadable."""
    return together(test for node in nodes for test in _conditions(node))


def _conditions(node: Node) -> list[Test]:
    if node.data in KINDS:
        return _read(node)
    inner = [child for child in node.children if isinstance(child, Tree)]
    return [test for child in inner for test in _conditions(child)]


def together(tests: Iterable[Test]) -> Tests:
    joined: Tests = {}
    for test in tests:
        joined[test.fact] = _both(joined[test.fact], test) if test.fact in joined else test
    return joined


def flags_in(tokens: Iterable[Token]) -> Tests:
    """The conditions that single words give. A fact named with several values may have any of them.

    Futures or options, and either way of quoting, are all that there is, so they set no condition.
    """
    named: dict[str, dict[str | bool, None]] = {}
    for token in tokens:
        for fact, value in FLAGS.get(token.type, {}).items():
            named.setdefault(fact, {})[value] = None
    return {
        fact: Test(fact, tuple(values))
        for fact, values in named.items()
        if not (fact in ("kind", "mode") and len(values) > 1)
    }


def group_of(token: Token) -> Test:
    return Test("group", (re.findall(r"(?<![A-Z])[A-Z](?![A-Z])", token.value.upper())[-1],))


def band_in(node: Node) -> Band:
    comparator = comparator_in(node)
    assert comparator, "the shape has a comparator"
    return Band.of(comparator, number_in(node))


def price_in(prices: Node, currency: str) -> Decimal:
    """The figure of "HK$1 or RMB2" for one currency. A single figure holds for both."""
    amounts = branches(prices, "money")
    if len(set(map(number_in, amounts))) > 1:
        amounts = [money for money in amounts if bool(leaves(money, "YUAN")) == (currency == "RMB")]
        if len(amounts) != 1:
            raise Unreadable
    return number_in(amounts[0])


def excluding(tests: Tests, excluded: Tests, values: Mapping[str, Sequence[Value]]) -> list[Tests]:
    """The cases that pass `tests` but not all of `excluded`. `values` has what each fact can be."""
    cases: list[Tests] = []
    for fact, test in excluded.items():
        own = tests.get(fact)
        if isinstance(test.accepts, Band):
            if own:
                raise Unreadable
            cases += [tests | {fact: Test(fact, band)} for band in _outside(test.accepts)]
        else:
            possible = own.accepts if own else (False, True) if isinstance(test.accepts[0], bool) else values.get(fact)
            if not possible or isinstance(possible, Band):
                raise Unreadable
            if rest := tuple(value for value in possible if not test.holds(value)):
                cases.append(tests | {fact: Test(fact, rest)})
            if len(rest) == len(possible):  # nothing that passes `tests` is excluded
                return [tests]
        tests = together([*tests.values(), test])
    return cases


def _outside(band: Band) -> list[Band]:
    below = [Band(None, band.low, True, not band.low_included)] if band.low is not None else []
    return below + ([Band(band.high, None, not band.high_included)] if band.high is not None else [])


def ordinal_of(token: Token) -> int:
    word = token.value.lower()
    if word in _ORDINALS:
        return _ORDINALS.index(word) + 1
    value = numeral(re.sub(r"^第|(?:st|nd|rd|th)$", "", word).strip())
    if value is None or not 0 < value < 1000:
        raise Unreadable
    return int(value)


def _read(node: Node) -> list[Test]:
    match node.data:
        case "flag":
            return list(flags_in(leaves(node)).values())
        case "levels":
            return [Test("level", tuple(map(value_of, leaves(node, "NUMBER"))))]
        case "group":
            return [group_of(leaves(node)[0])]
        case "tick":
            return [Test("tick", (number_in(node),))]
        case "price":
            return [Test("underlying_price", band_in(node))]
        case "days":
            return [Test("days_to_expiry", band_in(node))]
        case "acting":
            role = Test("requester" if leaves(node, "REQUESTED_BY", "REQUESTS") else "acceptor", ("ncp",))
            return [role, Test("same_gcp", (False,))] if leaves(node, "ANOTHER") else [role]
    if not (expiries := _expiries(node)):
        raise Unreadable
    return [Test("expiry", tuple(expiries))]


def _expiries(node: Node) -> list[str]:
    if node.data == "first_months" and leaves(node, "UNIT_MONTH"):
        return [_month(place) for place in range(1, count_in(node) + 1)]
    if node.data in ("first_months", "next_expiries"):
        places = range(1, count_in(node) + 1)
        if leaves(node, "UNIT_WEEK"):
            return ["next-week" if place == 1 else f"next-week-{place}" for place in places]
        return [f"{'quarter' if leaves(node, 'UNIT_QUARTER') else 'next-month'}-{place}" for place in places]
    listed: list[int] = []
    ranged = False
    for token in leaves(branches(node, "ordinals")[0]):
        if token.type in ("ORDINAL", "FIRST"):
            listed += range(listed[-1] + 1, ordinal_of(token) + 1) if ranged else [ordinal_of(token)]
        ranged = token.type == "TO"
    return [_month(place) if node.data == "nth_months" else f"quarter-{place}" for place in listed]


def _month(place: int) -> str:
    """The first calendar month is the spot month."""
    return "spot-month" if place == 1 else f"next-month-{place - 1}"


def _both(one: Test, other: Test) -> Test:
    first, second = one.accepts, other.accepts
    if isinstance(first, Band) and isinstance(second, Band):
        low, high = (first, second) if first.high is None else (second, first)
        if low.high is None and high.low is None:
            return Test(one.fact, Band(low.low, high.high, low.low_included, high.high_included))
    elif not isinstance(first, Band) and (shared := tuple(value for value in first if other.holds(value))):
        return Test(one.fact, shared)
    raise Unreadable
