"""The register's rows: each duty among a clause's statements, as an `Obligation`."""

from collections.abc import Iterable

from hkrules.model import Lang
from hkrules.model.condition import All, AnyOf, Condition, Not, words_of
from hkrules.model.meaning import Obligation
from hkrules.model.statement import Statement
from hkrules.model.text import Clause
from hkrules.model.words import Words

_JOINERS = {"en": {All: "; and ", AnyOf: "; or "}, "zh": {All: "；及", AnyOf: "；或"}}
_BETWEEN = {"en": (" ", ", ", ": "), "zh": ("", "，", "：")}
"""What stands between two pieces of an action: next to each other, apart, and in different clauses."""


def obligations(clause: Clause, lang: Lang) -> list[Obligation]:
    """A standard has a row when it has a modality. An offence with none forbids the conduct that it describes."""
    return [
        Obligation(
            found.actor.text if found.actor else "",
            found.modality or "must-not",
            action_wording(found, lang),
            found.span,
            found.marker.span if found.marker and found.marker.position == clause.position else None,
            _quoted([*found.overrides, *found.subject_to, *found.when], lang),
            _quoted(found.unless, lang),
            found.discretion,
        )
        for found in clause.statements
        if found.kind == "offence" or (found.kind in ("duty", "standard") and found.modality)
    ]


def action_wording(statement: Statement, lang: Lang) -> str:
    """What is to be done. A subject that is not the actor comes first, with the modal: "records must be kept"."""
    close, apart, listed = _BETWEEN[lang]
    wording, last = "", None
    for words in statement.action:
        if last:
            gap = words.span[0] - last.span[1]
            near = 0 <= gap <= (len(" no ") if lang == "en" else 1)
            wording += listed if words.position != last.position else close if near else apart
        wording, last = wording + words.text, words
    if statement.subject is None:
        return wording
    opening = sorted(
        filter(None, (statement.subject, statement.marker)), key=lambda words: (words.position, words.span)
    )
    return close.join(filter(None, (*(words.text for words in opening), wording)))


def condition_wording(condition: Condition, lang: Lang) -> str:
    """A condition in the text's words. The items of a list keep their "and" or "or"; an exception has its "unless"."""
    if isinstance(condition, Not):
        return condition_wording(condition.part, lang)
    if not isinstance(condition, All | AnyOf):
        return next(words_of(condition)).text
    wording, last = "", None
    for part in condition.parts:
        quoted, first = condition_wording(part, lang), next(words_of(part), None)
        if isinstance(part, All | AnyOf) and len({words.position for words in words_of(part)}) > 1:
            quoted = f"[{quoted}]"
        if last and first:
            wording += _joiner(condition, last, first, lang) if not _leads(last, part) else _BETWEEN[lang][2]
        wording, last = wording + quoted, first
    return wording


def _joiner(condition: All | AnyOf, last: Words, following: Words, lang: Lang) -> str:
    one_item = isinstance(condition, All) and last.position == following.position
    return _BETWEEN[lang][1] if one_item else _JOINERS[lang][type(condition)]


def _leads(last: Words, part: Condition) -> bool:
    """Whether a part is the list under the words before it."""
    positions = {words.position for words in words_of(part)}
    return isinstance(part, AnyOf) and len(positions) > 1 and min(positions) == last.position + 1


def _quoted(conditions: Iterable[Condition], lang: Lang) -> list[str]:
    return list(dict.fromkeys(condition_wording(condition, lang) for condition in conditions))
