"""Which clause leads in to each item of a list."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from hkrules.model.text import Clause, Document

_COLONS = tuple(":：︰—–-")
_CLOSING_NOTE = re.compile(r"\s*[(（](?:[^()（）]|[(（][^()（）]*[)）])*[)）]$")
_LONGEST_NOTE = 200


def _without_note(text: str) -> str:
    """The text less a closing note in brackets, such as the record of an amendment."""
    text = text.rstrip()
    note = text.endswith((")", "）")) and _CLOSING_NOTE.search(text, max(len(text) - _LONGEST_NOTE, 0))
    return text[: note.start()] if note else text


def leads_in(clause: Clause) -> bool:
    return _without_note(clause.text).endswith(_COLONS)


def unfinished(clause: Clause) -> bool:
    """Whether its last sentence goes on in the next paragraph."""
    return not _without_note(clause.text).endswith((".", "。"))


def _runs_on(clause: Clause, following: Clause | None) -> bool:
    """A first item that begins in lower case continues the words above it, though they end in no colon."""
    if not (following and following.number and following.text[:1].islower() and clause.text) or clause.titled:
        return False
    if following.parent == clause.position:
        return clause.kind not in ("part", "heading")
    return not clause.number and following.parent == clause.parent and clause.text.endswith(",")


def with_lead_ins(document: Document) -> Iterator[tuple[Clause, Clause | None]]:
    """Each clause, and the one that leads in to it: its parent, or a later paragraph of its parent."""
    latest: dict[int | None, Clause | None] = {}
    for clause, following in zip_longest(document.clauses, document.clauses[1:]):
        yield clause, latest.get(clause.parent) if clause.number else None
        latest[clause.position] = lead_in = clause if leads_in(clause) or _runs_on(clause, following) else None
        ends_list = clause.kind in ("part", "heading") or clause.text.endswith((".", "。"))
        if not clause.number and (lead_in or ends_list):
            latest[clause.parent] = lead_in
