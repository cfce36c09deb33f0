"""Permits and fees: the term of a permit, the notice to end one, and how far a reduced fee reaches."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from hkrules.model.rules import Formula, Operation, Rule, Test
from hkrules.packs.hkex.rules.claim import WHO, Claim
from hkrules.packs.hkex.rules.terms import Term
from hkrules.parse.formulas.tokens import Unreadable

_FACTORS = {"trebled": "3", "tripled": "3", "halved": "0.5", "減半": "0.5"}
_PERIODS = ("day", "business-day", "trading-day", "week", "month", "year")


def term(claim: Claim) -> Iterator[Rule]:
    named = claim.take("MIN_TERM")
    if not claim.take("TERM") and not named:
        raise Unreadable
    yield _period("term", claim, implied=bool(named))


def renewal(claim: Claim) -> Iterator[Rule]:
    claim.need("NOT_RENEW")
    claim.need("BEFORE_EXPIRY")
    if claim.take("RENEWED"):
        claim.need("UNLESS")
    claim.take("NOTICE", "MAY")
    yield _period("renewal", claim)


def surrender(claim: Claim) -> Iterator[Rule]:
    claim.need("NOTICE")
    if not claim.mentions("SURRENDER"):
        raise Unreadable
    if claim.take("MUST_NOT"):
        claim.need("UNLESS", "WITHOUT")
    claim.take("SURRENDER", "MAY", "ENTITLED", "ONLY")
    yield _period("surrender", claim)


def _period(subject: str, claim: Claim, implied: bool = True) -> Rule:
    """A period that is a floor. With `implied` it is one even if no word says so, as a period of notice is."""
    period = claim.figure(*_PERIODS)
    if period.value % 1 or not (period.comparator == ">=" or period.turned or (implied and not period.comparator)):
        raise Unreadable
    if period.turned and subject != "surrender" and claim.need("MUST_NOT") and period.comparator != ">=":
        raise Unreadable
    return claim.rule(subject, claim.tests(), comparator=">=", formula=period.value, unit=period.unit)


def reduced_fee(claim: Claim) -> Iterator[Rule]:
    """The fee on its own contract. That on others of the same index is only the opening of the cap's sentence."""
    claim.need("FEE")
    claim.take("ENTITLED", "MAY")
    if claim.tests().keys() - WHO:
        raise Unreadable
    if claim.take("OTHER", "OTHERWISE"):
        claim.need("SAME_INDEX")
    else:
        yield claim.rule("own-fee")


def fee_cap(claim: Claim) -> Iterator[Rule]:
    """At most the volume traded as a market maker, or a share or multiple of it."""
    for needed in ("OTHER_COUNT", "VOLUME", "AS_MAKER"):
        claim.need(needed)
    _take_opening(claim)
    formula: Formula = "volume"
    _count_factors(claim)
    if shares := claim.figures("", "percent", "times"):
        share = shares[0]
        formula = Operation("*", formula, share.value / (100 if share.unit == "percent" else 1))
    signs = claim.take("AT_MOST", "MORE_THAN")
    forbidden = bool(claim.take("MUST_NOT"))
    capped = [sign.type == "AT_MOST" or forbidden for sign in signs] + [
        s.comparator == "<=" for s in shares if not signs
    ]
    if capped != [True] or shares[1:]:
        raise Unreadable
    yield claim.rule("fee-cap", comparator="<=", formula=formula, unit="contract")


def fee_multiple(claim: Claim) -> Iterator[Rule]:
    operators = claim.need("MULTIPLIED", "DIVIDED") if not _count_factors(claim) else []
    figure = claim.figure("", "times")
    claim.need("OTHER_COUNT")
    lists = _product_lists(claim)
    _take_opening(claim)
    if sorted(made for made, _ in lists) != [False, True] or figure.comparator or not figure.value or operators[1:]:
        raise Unreadable
    tests = {fact: Test(fact, names) for made, names in lists for fact in ["made" if made else "other"]}
    factor = Decimal(1) / figure.value if claim.has("DIVIDED") else figure.value
    yield claim.rule(
        "fee-multiple", dict(sorted(tests.items())), formula=Operation("*", "volume", factor), unit="contract"
    )


def within_cap(rules: list[Rule]) -> list[Rule]:
    """A multiplier applies to the cap that is stated beside it, which need not be the whole volume."""
    caps = [rule.formula for rule in rules if rule.subject == "fee-cap"]
    return [
        replace(rule, formula=rule.formula._replace(left=caps[0]))
        if rule.subject == "fee-multiple" and isinstance(rule.formula, Operation) and caps and caps[0]
        else rule
        for rule in rules
    ]


def _count_factors(claim: Claim) -> bool:
    """Make a figure of each "twice" or "halved", and say whether there was one."""
    factors = [each for each in claim.left if each.type == "FACTOR"]
    for each in factors:
        each.type, each.value = "FIGURE", Decimal(_FACTORS.get(each.text.lower(), "2"))
    return bool(factors)


def _take_opening(claim: Claim) -> None:
    claim.take("ENTITLED", "FEE", "OTHER", "OTHERWISE", "SAME_INDEX")
    if claim.tests().keys() - WHO:
        raise Unreadable


def _product_lists(claim: Claim) -> list[tuple[bool, tuple[str, ...]]]:
    """Each run of products, and whether they are those in which the market is made."""
    runs: list[list[Term]] = []
    listing = False
    for each in claim.terms:
        if each.type in ("PRODUCT", "MADE_PRODUCT"):
            if not listing or (each.pause and runs[-1][-1].type == "MADE_PRODUCT" and _closes(runs[-1][-1])):
                runs.append([])
            runs[-1].append(each)
        listing = each.type in ("PRODUCT", "MADE_PRODUCT") or (listing and each.type in ("AND", "OR"))
    claim.take("PRODUCT", "MADE_PRODUCT")
    return [
        (any(each.type == "MADE_PRODUCT" for each in run), tuple(_product(each.text) for each in run)) for run in runs
    ]


def _closes(product: Term) -> bool:
    return product.text.endswith("莊家")


def _product(name: str) -> str:
    size = "mini-" if re.search("mini|小型", name, re.IGNORECASE) else ""
    index = "hscei" if re.search("china|hscei|國", name, re.IGNORECASE) else "hsi"
    return f"{size}{index}-{'futures' if re.search('futures|期貨', name, re.IGNORECASE) else 'options'}"


READERS = [term, renewal, surrender, fee_cap, fee_multiple, reduced_fee]
