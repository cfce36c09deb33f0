"""Sentences on listed months, fees, strikes and give-ups, to rules. Each reader is named after its shape."""

import re
from collections.abc import Iterator
from decimal import Decimal

from lark import Token

from hkrules.model.rules import Band, Operation, Rule, Test
from hkrules.packs.hkex.rules.conditions import tests_in
from hkrules.packs.hkex.rules.duties import rule
from hkrules.parse.formulas.tokens import Node, Unreadable, branches, comparator_in, count_in, leaves, number_in

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_RUNGS = {"OUT_OF_MONEY": "out", "AT_MONEY": "at", "IN_MONEY": "in"}
_PARTIES = ("REQUESTER", "ACCEPTOR", "CLEARING_HOUSE", "GCP", "REQUESTING_GCP", "ACCEPTING_GCP", "NCP")
_ACTIONS = {"novation": "novate", "discharge": "discharge", "creation": "create"}


def months(node: Node) -> Iterator[Rule]:
    """A rule for each run after the spot month: how many, and which months of the year it counts."""
    dated = "short"
    for run in branches(node, "series_run"):
        dated = "long" if leaves(run, "LONG_DATED") else "short" if leaves(run, "SHORT_DATED") else dated
        step = 3 if leaves(run, "UNIT_QUARTER") else 1
        named = [_MONTHS.index(token.lower()[:3]) + 1 for token in leaves(run, "MONTH_NAME")] or range(step, 13, step)
        detail = {"months": " ".join(map(str, named)), "dated": dated}
        yield rule("months", run, {}, detail, formula=Decimal(count_in(run)), unit="month")


def own_fee(node: Node) -> Iterator[Rule]:
    yield rule("own-fee", node, {})


def fee_cap(node: Node) -> Iterator[Rule]:
    yield rule("fee-cap", node, {}, comparator=comparator_in(node), formula="volume", unit="contract")


def fee_multiple(node: Node) -> Iterator[Rule]:
    made, other = (tuple(map(_product, leaves(products, "PRODUCT"))) for products in branches(node, "products"))
    tests = {"made": Test("made", made), "other": Test("other", other)}
    yield rule("fee-multiple", node, tests, formula=Operation("*", "volume", number_in(node)), unit="contract")


def _product(name: Token) -> str:
    words = set(re.findall(r"\w+", name.lower()))
    index = "hscei" if words & {"china", "hscei"} else "hsi"
    return f"{'mini-' if 'mini' in words else ''}{index}-{'futures' if 'futures' in words else 'options'}"


def ladder(node: Node) -> Iterator[Rule]:
    rungs = branches(node, "rung")
    counts = {_RUNGS[leaves(rung)[-1].type]: count_in(rung) for rung in rungs}
    if len(counts) != len(_RUNGS) or len(rungs) != len(counts) or counts["at"] != 1:
        raise Unreadable
    total = number_in(node) if leaves(node, "UNIT_STRIKE") else Decimal(sum(counts.values()))
    detail = {name: str(count) for name, count in counts.items()}
    yield rule("ladder", node, tests_in(node), detail, formula=total, unit="strike")


def freeze(node: Node) -> Iterator[Rule]:
    days = Test("days_to_expiry", Band.of("<=", number_in(node)))
    yield rule("freeze", node, tests_in(node) | {days.fact: days})


def at_the_money(node: Node) -> Iterator[Rule]:
    tie = "lower" if leaves(node, "LOWER_STRIKE") else "higher" if leaves(node, "HIGHER_STRIKE") else ""
    yield rule("at-the-money", node, {}, {"tie": tie})


def effect(node: Node) -> Iterator[Rule]:
    detail = {"action": "none"}
    for change in branches(node, *_ACTIONS):
        contracts = {token.type.removesuffix("_CONTRACT") for token in leaves(change, "OCH_CONTRACT", "NCP_CONTRACT")}
        if len(contracts) > 1:
            raise Unreadable
        parties = [party for between in branches(change, "between")[-1:] for party in leaves(between, *_PARTIES)]
        detail = {
            "action": _ACTIONS[change.data],
            "contract": contracts.pop(),
            "parties": " ".join(map(_party, parties)),
        }
        detail |= _buyers(change, parties)
    yield rule("effect", node, tests_in(node), detail)


def _buyers(change: Node, parties: list[Token]) -> dict[str, str]:
    """Who buys under a new contract, for each side that the requester was on, where the sentence says."""
    buyers, actor = {}, None
    for trade in branches(change, "trade"):
        *named, other, _ = leaves(trade, *_PARTIES)
        actor = named[0] if named else actor
        if actor is None or {actor.type, other.type} != {party.type for party in parties}:
            raise Unreadable
        side = "buy" if leaves(trade, "BOUGHT") else "sell"
        buyers[f"buyer-if-{side}"] = _party(other if leaves(trade, "SELLS_TO") else actor)
    return buyers


def _party(token: Token) -> str:
    return token.type.lower().replace("_", "-")


def manner(node: Node) -> Iterator[Rule]:
    yield rule("manner", node, tests_in(node))


READERS = [months, own_fee, fee_cap, fee_multiple, ladder, freeze, at_the_money, effect, manner]
