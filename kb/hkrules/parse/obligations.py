"""Obligations: who must, may or need not do what, with a lead-in's modal carried down to its items."""

import re
from dataclasses import dataclass, field, replace

from hkrules.model import Lang
from hkrules.model.meaning import Obligation
from hkrules.model.text import Clause, Document
from hkrules.parse import duties_en, duties_zh
from hkrules.parse.figures import prepared, wording
from hkrules.parse.lead_ins import leads_in, with_lead_ins
from hkrules.parse.modals import Sentence, modals
from hkrules.parse.sentences import sentences

_READERS = {"en": duties_en, "zh": duties_zh}
_ASIDE = re.compile(r"\((?:[^()]{0,300}(?:\([^()]{0,60}\)[^()]{0,300})?)\)")
_PASSIVE = re.compile(r" be \w+")
_ITEM_END = re.compile(r"(?:[ ,;:.，；：。—-]|\b(?:and|or|in which case)\b|(?<=[，；])[及或和並])+$")
_ENDS_IN_CONDITION = re.compile(
    r"\b(?:(if|where|when|provided(?: that)?)|unless|except(?: where| that| if)?)[ ,:—–-]*$"
    r"|\b((?:any|one) of the following (?:circumstances|events|conditions|situations))|(下列情[形事況]之一)",
    re.IGNORECASE,
)


@dataclass(slots=True)
class _LeadIn:
    """What a sentence that ends in a colon hands to the items under it."""

    actor: str = ""
    obligation: Obligation | None = None
    conditions: list[str] = field(default_factory=list)
    items_are: str = "actions"
    """`actions`, `conditions` or `exceptions`."""


def read_obligations(document: Document) -> None:
    """Fill each clause's `obligations`."""
    handed_down: dict[int, _LeadIn | None] = {}
    for clause, lead_in in with_lead_ins(document):
        if clause.kind in ("clause", "paragraph", "item") and not clause.titled:
            above = handed_down.get(lead_in.position) if lead_in else None
            handed_down[clause.position] = _read_clause(clause, document.lang, above)


def _read_clause(clause: Clause, lang: Lang, above: _LeadIn | None) -> _LeadIn | None:
    reader = _READERS[lang]
    text = prepared(clause.text, (reference.span for reference in clause.references))
    if "(" in text:
        text = _ASIDE.sub(lambda aside: " " * len(aside[0]), text)
    waiting = modals(text, lang)[::-1]
    clause.obligations = []
    if not (waiting or above or leads_in(clause)):
        return None
    lead_in, actor = None, ""
    for index, (start, end) in enumerate(sentences(clause.text, lang)):
        sentence = Sentence(clause.text, text, start, end, above.actor if above and not index else actor)
        own = []
        while waiting and waiting[-1].start < end:
            own.append(waiting.pop())
        if above and not index:
            sentence.continues = bool(above.obligation and not above.obligation.action)
        found = reader.read(sentence, own) if own else []
        if above and not index:
            found = _under(above, sentence, found, lang)
        if not found and clause.obligations and wording(lang, "CARVE_OUT").match(text, start, end):
            clause.obligations[-1].exceptions.append(sentence.words((start, end)))
        for obligation in found:
            obligation.actor = obligation.actor or _earlier_agent(obligation, clause)
            actor = obligation.actor or actor
        clause.obligations += found
        if end >= len(clause.text.rstrip()) and leads_in(clause):
            lead_in = _lead_in(sentence, found, above, lang)
    return lead_in


def _earlier_agent(obligation: Obligation, clause: Clause) -> str:
    """Who acts in a bare "may be revoked", when the sentence before said "may be revoked by the Board"."""
    if not (obligation.marker and clause.obligations and (earlier := clause.obligations[-1]).marker):
        return ""
    passive = _PASSIVE.match(clause.text, obligation.marker[1])
    return earlier.actor if passive and clause.text.startswith(passive[0], earlier.marker[1]) else ""


def _lead_in(sentence: Sentence, found: list[Obligation], above: _LeadIn | None, lang: Lang) -> _LeadIn:
    reader = _READERS[lang]
    if not found:
        conditions = reader.provisos(sentence, sentence.start, sentence.end)[0]
        subject = reader.lone_subject(sentence) or (above.actor if above else "")
        return _LeadIn(subject, None, [*(above.conditions if above else []), *conditions])
    lead_in = _LeadIn(found[-1].actor, found[-1])
    if ending := _ENDS_IN_CONDITION.search(sentence.text, max(sentence.start, sentence.end - 300), sentence.end):
        lead_in.items_are = "conditions" if ending.lastindex else "exceptions"
    elif above and found[-1].marker is None:
        lead_in.items_are = above.items_are
    elif (
        lang == "en"
        and found[-1].conditions
        and sentence.words((sentence.start, sentence.end)).endswith(found[-1].conditions[-1])
    ):
        lead_in.items_are = "conditions"
    return lead_in


def _under(above: _LeadIn, item: Sentence, own: list[Obligation], lang: Lang) -> list[Obligation]:
    """An item's obligations: the one that its lead-in gives it, unless it has a main modal of its own."""
    lead = above.obligation
    if lead is None or (own and lead.action and own[0].span[0] == item.start and above.items_are == "actions"):
        for obligation in own:
            obligation.conditions = [*above.conditions, *obligation.conditions]
        return own
    reader = _READERS[lang]
    stop = own[0].span[0] if own and own[0].span[0] > item.start else item.end
    joiner = _ITEM_END.search(item.original, max(item.start, stop - 24), stop)
    span = item.start, joiner.start() if joiner else stop
    inherited = replace(lead, span=span, marker=None, conditions=[*lead.conditions], exceptions=[*lead.exceptions])
    if above.items_are == "exceptions":
        inherited.exceptions.append(item.words(span))
    elif above.items_are == "conditions" or (lead.action and wording(lang, "CONDITION").match(item.text, item.start)):
        inherited.conditions = [*lead.conditions, item.words(span)]
    else:
        action = reader.predicate(inherited, item, *span)
        inherited.action = f"{lead.action}{'：' if lang == 'zh' else ': '}{action}" if lead.action else action
    inherited.discretion = lead.discretion or reader.discretion(item, span, lead.actor)
    return [inherited, *own]
