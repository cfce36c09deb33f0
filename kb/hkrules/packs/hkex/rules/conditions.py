"""The conditions in a provision, as tests on the facts that topics take as inputs."""

import re
from collections.abc import Iterable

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
}
_EXPIRIES = ("next_expiries", "first_months", "nth_months", "nth_quarters")
_KINDS = ("flag", "either", "levels", "group", "tick", "price", "days", "acting", *_EXPIRIES)
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def tests_in(*nodes: Node) -> Tests:
    """Every condition under some nodes. Two that contradict each other make the words unreadable."""
    return together(test for node in nodes for test in _conditions(node))


def _conditions(node: Node) -> list[Test]:
    """A gloss ("i.e. the spot month and the next") explains a figure and sets no condition on it."""
    if node.data in _KINDS:
        return _read(node)
    inner = [child for child in node.children if isinstance(child, Tree) and child.data != "gloss"]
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


def band_in(node: Node) -> Band:
    comparator = comparator_in(node)
    assert comparator, "the shape has a comparator"
    return Band.of(comparator, number_in(node))


def by_currency(tree: Node) -> list[tuple[Node, Tests]]:
    """A sentence whose "HK$1 or RMB2" differ is two sentences, one for each currency."""
    if all(len(set(map(number_in, branches(prices, "money")))) == 1 for prices in tree.find_data("prices")):
        return [(tree, {})]
    return [(_priced_in(tree, currency), {"currency": Test("currency", (currency,))}) for currency in ("HKD", "RMB")]


def _priced_in(node: Node, currency: str) -> Node:
    if node.data == "prices":
        amounts = branches(node, "money")
        own = [money for money in amounts if bool(leaves(money, "YUAN")) == (currency == "RMB")]
        if len(own) != 1:
            raise Unreadable
        return Tree(node.data, [own[0]])
    return Tree(
        node.data, [_priced_in(child, currency) if isinstance(child, Tree) else child for child in node.children]
    )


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
        case "flag" | "either":
            return list(flags_in(leaves(node)).values())
        case "levels":
            return [Test("level", tuple(map(value_of, leaves(node, "NUMBER"))))]
        case "group":
            return [Test("group", (leaves(node)[0].value[-1].upper(),))]
        case "tick":
            return [Test("tick", (number_in(node),))]
        case "price":
            return [Test("underlying_price", band_in(node))]
        case "days":
            return [Test("days_to_expiry", band_in(node))]
        case "acting":
            role = Test("requester" if leaves(node, "REQUESTED_BY") else "acceptor", ("ncp",))
            return [role, Test("same_gcp", (False,))] if leaves(node, "ANOTHER") else [role]
    if not (expiries := _expiries(node)):
        raise Unreadable
    return [Test("expiry", tuple(expiries))]


def _expiries(node: Node) -> list[str]:
    if node.data == "first_months":
        return [_month(place) for place in range(1, count_in(node) + 1)]
    if node.data == "next_expiries":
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
