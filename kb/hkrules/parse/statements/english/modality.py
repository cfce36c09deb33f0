"""The force of a modal with its negations and turns, and the kind of statement that a verb makes."""

from collections.abc import Sequence

from hkrules.model.meaning import Modality

_PLAIN: dict[str, Modality] = {"MAY": "may", "SHOULD": "should", "NEED_NOT": "need-not"}
_TURNED: dict[str, Modality] = {
    "BOUND": "must",
    "BARRED": "must-not",
    "OUTLAWED": "must-not",
    "NOT_TO": "must-not",
    "DISCOURAGED": "should-not",
    "PERMITTED": "may",
    "DISENTITLED": "must-not",
    "ALLOWED": "may",
    "EXEMPT": "need-not",
    "ENTITLED": "entitled",
    "EXPECTED": "should",
}
_NOT_TO: dict[Modality, Modality] = {
    "must": "must-not",
    "must-not": "must",
    "should": "should-not",
    "should-not": "should",
    "may": "must-not",
    "entitled": "must-not",
    "need-not": "may",
}
"""Where the negation falls on the action: "shall not". "May not" forbids too."""
_NOT_SO: dict[Modality, Modality] = {
    "must": "need-not",
    "must-not": "may",
    "should": "need-not",
    "should-not": "may",
    "may": "must-not",
    "entitled": "must-not",
    "need-not": "must",
}
"""Where it falls on the turn: "is not required to", "shall not be prohibited from"."""


def modality(modal: str, turns: Sequence[str], *, negated: bool) -> Modality:
    """`modal` and `turns` are the names of word lists. This is the only place where English negation is decided."""
    force = _PLAIN.get(modal, "must")
    if not turns:
        return _NOT_TO[force] if negated else force
    first, *later = turns
    if first == "FAIL" or (first == "BARRED" and modal == "SHOULD"):  # "shall not fail to", "should refrain from"
        return force if negated else _NOT_TO[force]
    force = _TURNED[first]
    if negated:
        force = _NOT_SO[force]
    for turn in later:  # "is required to refrain from"
        if turn in ("BARRED", "FAIL"):
            force = "need-not" if force in ("may", "entitled") else _NOT_TO[force]
    return force
