"""Sentences that stand among the rules but are not executable: what each is about, so that answers can quote it."""

from itertools import pairwise

from lark import Token

from hkrules.model import Span
from hkrules.model.rules import NOTE, Rule, Test
from hkrules.model.text import Clause
from hkrules.packs.hkex.rules.conditions import Tests

_ABOUT = {
    "spread": {"ASIDE_SPREAD", "MAX_SPREAD", "UNDERLYING_SPREAD", "UNIT_TICK"},
    "size": {"ASIDE_SIZE", "MIN_SIZE", "UNIT_CONTRACT"},
    "bid": {"BID_SIDE", "SELL_SIDE", "FAR_OTM"},
    "timing": {"UNIT_SECOND"},
    "start": {"COMMENCE", "AFTER_OPEN"},
    "assignment": {"UNIT_SERIES", "UNIT_CONTRACT_MONTH", "SERIES_COUNT", "MONTH_COUNT"},
    "standing": {"UNIT_PERCENT", "CONSECUTIVE", "TARIFF"},
    "fee": {"FEE", "OTHER_COUNT", "ASIDE_INCENTIVES"},
    "multiple": {"MULTIPLIED", "DIVIDED", "PRODUCT", "MADE_PRODUCT"},
    "months": {"MONTH_NAME", "UNIT_QUARTER"},
    "permit": {"NOT_RENEW", "RENEWED", "SURRENDER", "MIN_TERM"},
    "strike": {"ASIDE_STRIKE", "UNIT_STRIKE", "AT_MONEY", "ADDITION"},
    "interval": {"INTERVAL"},
    "freeze": {"FINAL", "BEFORE_EXPIRY"},
    "give-up": {"ASIDE_GIVE_UP", "OCH_CONTRACT", "NCP_CONTRACT", "ACCEPTED", "NOT_ACCEPTED", "REMAINS"},
    "exemption": {"NEED_NOT", "NOT_APPLY"},
    "all": {"NEED_NOT", "NOT_APPLY", "NOTWITHSTANDING", "ASIDE_SELF"},
}
_PRIMARY = Test("maker", ("primary",))
_SCALING = ("SCALED", "FACTOR", "INCREASED")
_DECIDING = {"NEED_NOT", "NOT_APPLY", "MULTIPLE", *_SCALING}
"""With one of these, a sentence that gives a discretion also changes a sum."""
_OPERATIVE = {"NUMBER", "NEED_NOT", "NOT_APPLY", "NOT", "ONLY", "UNTIL", "WITHOUT", "UNLESS", "EXCEPT_THAT", *_SCALING}


def note(clause: Clause, span: Span, tokens: list[Token], tests: Tests) -> Rule | None:
    """What to keep of an unread sentence. One that only says how a change is announced bears on no answer."""
    types = {token.type for token in tokens}
    figures = any(a.type == "NUMBER" and b.type.startswith(("UNIT_", "CONSECUTIVE")) for a, b in pairwise(tokens))
    if ("PRIMARY" in types or tests.get("maker") == _PRIMARY) and not figures and _is_for_primaries(tokens):
        return Rule("letter", span) if "ASIDE_LETTER" in types else None
    about = [subject for subject, signs in _ABOUT.items() if types & signs]
    if {"NOT", "ADDITION"} <= types and "freeze" not in about:
        about.append("freeze")
    if "ASIDE_NOTIFIED" in types and not types & {*_OPERATIVE, "MAY"} and set(about) <= {"strike"}:
        return None
    if "FEE" in types and "ASIDE_DUTIES" not in types:  # what does not apply is a fee, not a duty
        about = [subject for subject in about if subject not in ("exemption", "all")]
    if not types & _OPERATIVE and any(span[0] <= found.span[0] < span[1] for found in clause.definitions):
        about = [subject for subject in about if subject != "all"]
    discretion = "ASIDE_DISCRETION" in types or {"MAY", "ASIDE_AUTHORITY"} <= types
    if discretion and "ASIDE_UNUSUAL" in types:
        about.append("unusual")
    elif discretion and {"ASIDE_REVISION", "ASIDE_DUTIES"} <= types:
        about.append("all")
    about += [f"@{ref.label}" for ref in clause.references if span[0] <= ref.span[0] < span[1] and not ref.document]
    if not about and types & {"ASIDE_BACK", *_SCALING}:  # it changes something, and does not say what
        about.append("all")
    kind = "figures" if figures else "discretion" if discretion and types.isdisjoint(_DECIDING) else "text"
    if "NOT_ACCEPTED" in types:  # whatever else it says, it is not about a give-up that went through
        tests = tests | {"accepted": Test("accepted", (False,))}
    return Rule(NOTE, span, when=tuple(tests.values()), detail=(("kind", kind), ("about", " ".join(about))))


def _is_for_primaries(tokens: list[Token]) -> bool:
    """It sends Primary Market Makers to their appointment letters, or leaves them out."""
    types = [token.type for token in tokens if not token.type.startswith("ASIDE") or token.type == "ASIDE_LETTER"]
    leaves_out = ("NOT_APPLY", "PRIMARY") in pairwise(types)
    return leaves_out or ("ASIDE_LETTER" in types and not {"REGULAR", "NEED_NOT", "ENTITLED"} & set(types))
