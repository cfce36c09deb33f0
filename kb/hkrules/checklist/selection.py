"""Which duties belong on a party's checklist. Where the reading is unsure, a duty is listed and not left out."""

import re

from hkrules.checklist.parties import Party
from hkrules.link.party_names import party_key
from hkrules.model import Lang
from hkrules.store.register_rows import ListedObligation, Reach

Twins = dict[Lang, ListedObligation]
"""One duty, in each language that has it."""

BINDING = ("must", "must-not", "should", "should-not", "unread")
"""A sentence that was not read may bind too."""
_AFTER_A_NAME = re.compile(r" \(|, | and | or |[（、及或]")
_OPENING = 80


def join_twins(register: list[ListedObligation]) -> list[Twins]:
    """In the English order. A duty that is only in Chinese follows the twin of the last before it that has one."""
    duties = {duty.id: duty for duty in register}
    documents = {id: index for index, id in enumerate(dict.fromkeys(duty.document for duty in register))}
    found, last = [], {}
    for duty in register:
        twin = duties.get(duty.twin or 0)
        if duty.lang == "en":
            found.append(((documents[duty.document], duty.id, 0), {d.lang: d for d in (duty, twin) if d}))
        elif twin:
            last[duty.document] = twin.id
        else:
            found.append(((documents[duty.document], last.get(duty.document, 0), duty.id), {duty.lang: duty}))
    return [twins for _, twins in sorted(found, key=lambda each: each[0])]


def duties_of(party: Party, joined: list[Twins]) -> list[tuple[Twins, Reach | None]]:
    """Those that reach it in either language; and, in the same documents, those that bind with no party read."""
    keys = party.keys
    reaches = [
        next((duty.parties[key] for duty in twins.values() for key in keys if key in duty.parties), None)
        for twins in joined
    ]
    wider = {party_key(name): name for reach in reaches if reach for name in reach.path.split(" → ")}
    pairs = [(twins, reach or _named_first(twins, wider)) for twins, reach in zip(joined, reaches, strict=True)]
    own = [bool(reach) or opens_with(twins, party) for twins, reach in pairs]
    documents = {_document(twins) for (twins, _), is_own in zip(pairs, own, strict=True) if is_own}
    return [
        (twins, reach)
        for (twins, reach), is_own in zip(pairs, own, strict=True)
        if is_own or (_document(twins) in documents and _binds_no_one_by_name(twins))
    ]


def _document(duties: Twins) -> str:
    return next(iter(duties.values())).document


def _binds_no_one_by_name(duties: Twins) -> bool:
    return not any(duty.actor for duty in duties.values()) and any(d.modality in BINDING for d in duties.values())


def opens_with(duties: Twins, party: Party) -> bool:
    """No actor was read in a duty, but it begins with the party's name, so the reading may have missed it."""
    openings = (party_key(duty.action[:_OPENING]) for duty in duties.values() if not duty.actor)
    return any(opening.startswith(key) for opening in openings for key in party.keys if len(key) > 1)


def _named_first(duties: Twins, names: dict[str, str]) -> Reach | None:
    """For an actor that was tied to no definition, but begins with one of the names: "Pilot and its mate"."""
    for duty in duties.values():
        first, *rest = _AFTER_A_NAME.split(duty.actor)
        if rest and len(duty.parties) == 1 and (name := names.get(party_key(first))):
            return Reach(name, "some", f"{name} → {duty.actor}", [])
    return None
