"""Reads the actor, action, conditions and exceptions around each modal of a Chinese sentence."""

import re
from functools import partial
from itertools import zip_longest

from hkrules.model import Span
from hkrules.model.meaning import Obligation
from hkrules.parse.figures import prepared, wording
from hkrules.parse.modals import Modal, Sentence

_wording = partial(wording, "zh")
_LOOK_BACK = 300
_LONGEST_ACTOR = 14
_STRETCH = re.compile(r"[^，；：]+")
_POSSESSIVE = re.compile(r"[的之]")
_JOINER = "並且但而或及亦也仍則，；"


def read(sentence: Sentence, modals: list[Modal]) -> list[Obligation]:
    """The sentence's obligations. The actor is empty where the sentence names no one."""
    modals = [modal for modal in modals if _binds(sentence, modal)]
    found: list[Obligation] = []
    start = sentence.start
    for modal, following in zip_longest(modals, modals[1:]):
        end = _clause_start(sentence, modal.end, following.start) if following else sentence.end
        obligation = Obligation("", modal.modality, "", (start, end), (modal.start, modal.end))
        obligation.conditions, obligation.exceptions, _ = provisos(sentence, start, modal.start)
        obligation.action = predicate(obligation, sentence, modal.end, end)
        obligation.actor = _agent(sentence, modal) or _actor(sentence, start, modal.start)
        if not obligation.actor and not _has_subject(sentence, start, modal.start):
            obligation.actor = found[-1].actor if found else sentence.earlier_actor
        passive = sentence.text.startswith("被", modal.end)
        if (passive or not obligation.actor) and _has_subject(sentence, start, modal.start):
            subject = max(sentence.text.rfind("，", start, modal.start) + 1, start)
            obligation.action = sentence.words((subject, modal.end)) + obligation.action
        obligation.discretion = discretion(sentence, obligation.span, obligation.actor)
        if not modal.forecast or is_party(obligation.actor):
            found.append(obligation)
        start = end
    return found


def is_party(actor: str) -> bool:
    return any(party.end() == len(actor) for party in _wording("PARTY").finditer(prepared(actor)))


def lone_subject(sentence: Sentence) -> str:
    """The subject of a lead-in that leaves the modal to its items."""
    return _actor(sentence, sentence.start, sentence.end)


def provisos(sentence: Sentence, start: int, end: int) -> tuple[list[str], list[str], int]:
    """The conditions and the exceptions in a stretch of the sentence, and where the first of them begins."""
    piece = sentence.text[start:end]
    exceptions = [found.span() for found in _wording("EXCEPTION").finditer(piece)]
    conditions = [
        found.span()
        for found in _wording("CONDITION").finditer(piece)
        if not any(first < found.end() and found.start() < last for first, last in exceptions)
    ]

    def words(spans: list[Span]) -> list[str]:
        return [sentence.words((start + first, start + last)) for first, last in spans]

    return words(conditions), words(exceptions), start + min(conditions + exceptions, default=(len(piece), 0))[0]


def predicate(obligation: Obligation, sentence: Sentence, start: int, end: int) -> str:
    """The action in the words after a modal. Their conditions and exceptions go to the obligation."""
    comma = sentence.text.find("，", start, end)
    conditions, exceptions, first = provisos(sentence, end if comma < 0 else comma, end)
    obligation.conditions += conditions
    obligation.exceptions += exceptions
    return sentence.words((start, first)).rstrip(_JOINER)


def discretion(sentence: Sentence, span: Span, actor: str) -> str:
    """Who holds a discretion over what a stretch of the sentence says."""
    text = sentence.text
    for cue in _wording("DISCRETION").finditer(text, *span):
        for party in _wording("PARTY").finditer(text, max(cue.start() - 6, span[0]), cue.start()):
            if party.end() == cue.start():
                return sentence.words(party.span())
    return actor if _wording("OWN_DISCRETION").search(text, *span) and is_party(actor) else ""


def _binds(sentence: Sentence, modal: Modal) -> bool:
    """False for a modal that only describes a noun, as in 其他應注意之事項."""
    text = sentence.text
    if modal.modality in ("must-not", "need-not"):
        return True
    if _wording("SUBORDINATE").search(text, max(modal.start - 4, sentence.start), modal.start):
        return False
    after = _wording("ATTRIBUTIVE").match(text, modal.end, sentence.end)
    stretch = _STRETCH.match(text, modal.end, min(sentence.end, modal.end + _LOOK_BACK))
    in_condition = bool(stretch and stretch[0].endswith(("者", "時")) and text.startswith("，", stretch.end()))
    if stretch and stretch[0].endswith("者。") and "之一" not in stretch[0] and modal.start > sentence.start:
        return False
    return not after and not in_condition


def _clause_start(sentence: Sentence, floor: int, modal: int) -> int:
    """Where a later modal's clause begins: after a semicolon, else at its conditions, else after the last comma."""
    text = sentence.text
    if (semicolon := text.rfind("；", floor, modal)) >= 0:
        return semicolon + 1
    start = text.rfind("，", floor, modal) + 1
    if not start:
        return modal
    while (comma := text.rfind("，", floor, start - 1)) >= 0 and _wording("CONDITION").match(text[comma + 1 : start]):
        start = comma + 1
    return start


def _agent(sentence: Sentence, modal: Modal) -> str:
    agent = _wording("AGENT").match(sentence.text, modal.end)
    return _party(sentence, agent.end(), sentence.end) if agent else ""


def _actor(sentence: Sentence, start: int, end: int) -> str:
    """The party just before the modal; else the party that opens the clause."""
    text = sentence.text
    stretches = [found.span() for found in _STRETCH.finditer(text, max(start, end - _LOOK_BACK), end)]
    if not stretches:
        return ""
    last = stretches[-1] if stretches[-1][1] == end else (end, end)
    first, stop = _bare(text, *last)
    owned = max((found.end() for found in _POSSESSIVE.finditer(text, first, stop)), default=first)
    near = _party(sentence, owned, stop) if owned > first else ""
    if near and owned + len(near) == stop and not _party(sentence, first, owned):
        return near
    for stretch in (last, *stretches):
        if party := _party(sentence, *stretch):
            return party
    return near


def _has_subject(sentence: Sentence, start: int, end: int) -> bool:
    """Whether some thing, and not just an adverb, stands just before a modal."""
    first, last = _bare(sentence.text, max(sentence.text.rfind("，", start, end) + 1, start), end)
    return last - first > 1 and not _wording("HEAD_END").match(sentence.text, first)


def _bare(text: str, start: int, end: int) -> Span:
    """A stretch less the connectives and adverbs at each end."""
    opener = _wording("OPENER")
    if leading := opener.match(text, start, end):
        start = leading.end()
    for trailing in opener.finditer(text, max(start, end - 6), end):
        if trailing.end() == end:
            return start, trailing.start()
    return start, end


def _party(sentence: Sentence, start: int, end: int) -> str:
    """The party with which a stretch begins, if it does."""
    start, end = _bare(sentence.text, start, end)
    end = min(end, start + _LONGEST_ACTOR)
    stop = start
    for party in _wording("PARTY").finditer(sentence.text, start, end):
        gap = sentence.text[stop : party.start()]
        if (stop > start and gap not in ("", "或", "及", "、")) or _wording("HEAD_END").search(gap.replace("提供", "")):
            break
        stop = party.end()
    return sentence.words((start, stop))
