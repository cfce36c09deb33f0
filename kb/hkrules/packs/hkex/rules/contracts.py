"""What needs knowledge of the market: listed months, strike ladders and give-ups."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from lark import Token

from hkrules.model.rules import Band, Rule, Test
from hkrules.packs.hkex.rules.claim import Claim
from hkrules.parse.formulas.tokens import Node, Unreadable, branches, count_in, extent, leaves
from hkrules.parse.numerals import numeral

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_RUNGS = {"OUT_OF_MONEY": "out", "AT_MONEY": "at", "IN_MONEY": "in"}
_PARTIES = ("REQUESTER", "ACCEPTOR", "CLEARING_HOUSE", "GCP", "REQUESTING_GCP", "ACCEPTING_GCP", "NCP")
_ACTIONS = {"NOVATED": "novate", "DISCHARGED": "discharge", "ARISES": "create"}


def months(node: Node) -> Iterator[Rule]:
    """A rule for each run after the spot month: how many, and which months of the year it counts."""
    dated = "short"
    runs = branches(node, "series_run")
    for run in runs:
        if leaves(run, "LONG_DATED") or (run is runs[-1] and leaves(node)[-1].type == "LONG_DATED"):
            dated = "long"
        step = 3 if leaves(run, "UNIT_QUARTER") else 1
        named = list(map(_month, leaves(run, "MONTH_NAME"))) or range(step, 13, step)
        detail = (("months", " ".join(map(str, named))), ("dated", dated))
        yield Rule("months", extent(leaves(run)), formula=Decimal(count_in(run)), unit="month", detail=detail)


def _month(name: Token) -> int:
    if name.endswith("月"):
        return int(numeral(name[:-1].strip()) or 0)
    return _MONTHS.index(name.lower()[:3]) + 1


def ladder(claim: Claim) -> Iterator[Rule]:
    if claim.take("EACH_SIDE"):
        claim.need("AT_MONEY")
        side = claim.figure("strike")
        if side.comparator not in (None, ">=") or side.value % 1:
            raise Unreadable
        counts = {"out": int(side.value), "at": 1, "in": int(side.value)}
    else:
        rungs = [rung.node for rung in claim.need("RUNG") if rung.node]
        counts = {_RUNGS[leaves(rung)[-1].type]: count_in(rung) for rung in rungs}
        if len(counts) != len(_RUNGS) or len(rungs) != len(counts) or counts["at"] != 1:
            raise Unreadable
    claim.take("AT_LEAST", "THAT_IS", "ADDITION", "HOLD", "ARISES")
    totals = claim.figures("strike")
    if len(totals) > 1 or any(total.comparator not in (None, ">=") for total in totals):
        raise Unreadable
    total = totals[0].value if totals else Decimal(sum(counts.values()))
    detail = {name: str(count) for name, count in counts.items()}
    yield claim.rule("ladder", claim.tests(), detail, formula=total, unit="strike")


def freeze(claim: Claim) -> Iterator[Rule]:
    """No strikes are added in the last days before expiry."""
    if len(claim.need("NOT", "MUST_NOT", "NEED_NOT", "CEASES")) > 1 or not claim.mentions("ADDITION"):
        raise Unreadable
    days = claim.figure("trading-day", "business-day")
    claim.need("BEFORE_EXPIRY", "TO_EXPIRY")
    claim.take("ADDITION", "FINAL")
    if not claim.has("FINAL") and days.comparator != (">" if days.turned else "<="):
        raise Unreadable
    yield claim.rule("freeze", claim.tests() | {"days_to_expiry": Test("days_to_expiry", Band.of("<=", days.value))})


def at_the_money(claim: Claim) -> Iterator[Rule]:
    claim.need("AT_MONEY")
    claim.need("NEAREST")
    ties = {tie.type for tie in claim.need("LOWER_STRIKE", "HIGHER_STRIKE")} if claim.take("MIDWAY") else set()
    if len(ties) > 1 or (ties and len(claim.take("UNLESS")) > 1):
        raise Unreadable
    yield claim.rule("at-the-money", detail={"tie": "".join(tie.split("_")[0].lower() for tie in ties)})


def tie_break(claim: Claim) -> Iterator[Rule]:
    """Which strike is at the money midway between two, where that has a sentence to itself."""
    claim.need("MIDWAY")
    ties = {tie.type for tie in claim.need("LOWER_STRIKE", "HIGHER_STRIKE")}
    if len(ties) > 1 or not claim.mentions("NEAREST"):
        raise Unreadable
    claim.take("AT_MONEY")
    yield claim.rule("at-the-money", detail={"tie": ties.pop().split("_")[0].lower()})


def with_tie_breaks(rules: list[Rule]) -> list[Rule]:
    """A tie-break that is stated on its own completes the rule before it."""
    whole: list[Rule] = []
    for rule in rules:
        if whole and whole[-1].subject == rule.subject == "at-the-money" and not dict(whole[-1].detail)["tie"]:
            first = whole.pop()
            unread = tuple(dict.fromkeys(first.unread + rule.unread))
            whole.append(replace(rule, span=(first.span[0], rule.span[1]), unread=unread))
        else:
            whole.append(rule)
    return whole


def effect(claim: Claim) -> Iterator[Rule]:
    """A contract is novated, discharged or created; or all stay as they were."""
    if claim.take("REMAINS"):
        yield claim.rule("effect", claim.tests(), {"action": "none"})
        return
    actions = {_ACTIONS[action.type] for action in claim.need(*_ACTIONS)}
    if "novate" in actions:  # "is discharged and replaced by novation with a contract that arises"
        actions = {"novate"}
    trades = [trade.node for trade in claim.take("TRADE") if trade.node]
    contracts = {each.type.removesuffix("_CONTRACT") for each in claim.need("OCH_CONTRACT", "NCP_CONTRACT")}
    pairs = [leaves(pair.node, *_PARTIES) for pair in claim.take("BETWEEN") if pair.node]
    if len(pairs) > 1:  # the other pair is that of the contract which is given up
        pairs = [pair for pair in pairs if not any(party.type.startswith("REQUEST") for party in pair)]
    if len(actions) > 1 or len(contracts) > 1 or len(pairs) > 1 or not (pairs or actions == {"discharge"}):
        raise Unreadable
    parties = pairs[0] if pairs else []
    claim.take("BY_NOVATION", "CLEARING_HOUSE")
    detail = {"action": actions.pop(), "contract": contracts.pop(), "parties": " ".join(map(_party, parties))}
    yield claim.rule("effect", claim.tests(), detail | _buyers(trades, parties))


def _buyers(trades: list[Node], parties: list[Token]) -> dict[str, str]:
    """Who buys under a new contract, for each side that the requester was on, where the sentence says."""
    buyers, actor = {}, None
    for trade in trades:
        tokens = leaves(trade)
        at = max(index for index, token in enumerate(tokens) if token.type == "REQUESTER")
        side = next(token for token in tokens[at:] if token.type in ("BOUGHT", "SOLD"))
        deal = [token for token in tokens if token is not side and token is not tokens[at]]
        *named, other = [token for token in deal if token.type in _PARTIES]
        actor = named[0] if named else actor
        if actor is None or {actor.type, other.type} != {party.type for party in parties}:
            raise Unreadable
        sells = any(token.type in ("SELLS_TO", "SOLD") for token in deal)
        buyers[f"buyer-if-{'buy' if side.type == 'BOUGHT' else 'sell'}"] = _party(other if sells else actor)
    return buyers


def _party(token: Token) -> str:
    return token.type.lower().replace("_", "-")


def manner(claim: Claim) -> Iterator[Rule]:
    """A kind of give-up is by novation. Its conditions hold for the sentences that follow."""
    claim.need("BY_NOVATION")
    claim.take("OCH_CONTRACT")
    if not (tests := claim.tests()):
        raise Unreadable
    yield claim.rule("manner", tests)


READERS = [ladder, freeze, at_the_money, tie_break, effect, manner]
