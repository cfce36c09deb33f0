"""The words on which a duty rests, as a mark keeps them, and how those words have changed since."""

from hashlib import sha256
from itertools import takewhile
from typing import NamedTuple

from hkrules.diff import Piece
from hkrules.diff.word_changes import redline, wording
from hkrules.model.condition import words_of
from hkrules.model.text import Clause, Document
from hkrules.store.lead_ins import lead_ins
from hkrules.store.register_rows import ListedObligation


class Wording(NamedTuple):
    """One duty in one language. Nothing in it is a row's id or a position, which a rebuild would change."""

    rule: str
    """Its paragraph with what leads into it and what it leads into, a paragraph a line, without their numbers."""
    paragraph: str
    headings: str
    modal_at: int
    """How far into the paragraph its modal stands, white space aside. It tells apart the duties of one paragraph."""
    actor: str
    modality: str
    action: str
    source: str
    """A digest of the file's text. While that is the same, only the reading can have changed, and not the rule."""

    @property
    def key(self) -> str:
        return digest(wording(self.headings), wording(self.rule), str(self.modal_at))


def digest(*texts: str) -> str:
    return sha256("\0".join(texts).encode(errors="replace")).hexdigest()[:12]


def wording_of(document: Document, duty: ListedObligation, source: str) -> Wording:
    clause = document.clauses[duty.position]
    headings = [held.text for held in document.lineage(clause)[1:] if _is_title(held)]
    return Wording(
        rule="\n".join(part.text for part in rule_clauses(document, duty)),
        paragraph=clause.text,
        headings="\n".join(headings),
        modal_at=len(wording(clause.text[: duty.modal_at])),
        actor=duty.actor,
        modality=duty.modality,
        action=duty.action or duty.unread,
        source=source,
    )


def rule_clauses(document: Document, duty: ListedObligation) -> list[Clause]:
    """A duty's paragraph, its lead-ins, its items and tables, and any other that lends it words, in reading order."""
    clause = document.clauses[duty.position]
    found = [*lead_ins(document, clause), *document.subtree(clause)]
    later = (c for c in document.clauses[found[-1].position + 1 :] if c.parent == clause.parent)
    if clause.kind == "paragraph":
        for item in takewhile(lambda c: c.kind == "table" or (c.kind == "clause" and c.parent is not None), later):
            found += document.subtree(item)
    elif clause.parent is not None and not _is_title(document.clauses[clause.parent]):
        # The words that close a list hold for each of its items.
        closing = next((c for c in later if c.kind != "clause"), None)
        found += [closing] if closing and closing.kind == "paragraph" else []
    positions = {part.position for part in found if not (part.is_footnote or part.is_margin_note)}
    for statement in (each for each in clause.statements if each.span == duty.span):
        conditions = (words for each in (*statement.when, *statement.unless) for words in words_of(each))
        positions |= {words.position for words in (*statement.action, *conditions)}
    return [document.clauses[at] for at in sorted(positions | {clause.position}) if document.clauses[at].text]


def _is_title(clause: Clause) -> bool:
    return clause.titled or clause.kind in ("part", "heading")


def amendment(then: Wording, now: Wording) -> list[Piece]:
    """A redline from the rule as it was to the rule as it is; empty if it has not changed."""
    if then.source == now.source or wording(then.rule) == wording(now.rule):
        return []
    return redline(then.rule, now.rule)
