"""Who or what a phrase before the modal speaks of."""

from functools import lru_cache
from typing import NamedTuple

from hkrules.model import Span
from hkrules.parse.statements.chinese.lexicon import WORD, Token, parser, tokens
from hkrules.parse.token_parser import Node, Types

_PARTIES = ("STAFF", "BODY", "PERSON")
_LONGEST_QUALIFIER = 10
"""Characters of a name that can stand before a word for a party."""
_OFFERS: dict[str, Types] = {
    **dict.fromkeys(_PARTIES, ("PART", "HEAD", WORD)),
    "CONJUNCTION": ("CONJUNCTION", WORD),
    "DETERMINER": ("DETERMINER", WORD),
    "DE": ("DE", WORD),
}


class Party(NamedTuple):
    span: Span
    sort: str
    """The terminal of its last word: `STAFF`, `BODY` or `PERSON`."""


class Phrase(NamedTuple):
    """Spans are offsets into the phrase."""

    party: Party | None = None
    """The head of its subject, where that can act."""
    last_party: Party | None = None
    """One that it ends in, and that is its head if the whole is a noun phrase: 船公司僱用之船員."""
    owner: Party | None = None
    """Whose thing it names: the 船公司 of 船公司之帳冊."""
    thing: Span | None = None
    """What it names, where that cannot act."""
    clause: bool = False
    """It has a verb or a preposition, and so is a scope too."""
    bare: bool = False
    """It names a party and says no more."""
    refers_back: bool = False
    """It begins with 其 or 他."""
    agent: Party | None = None
    """The party that it names first, taken as a clause whose verb may be unknown: what follows 由."""


class _Segment(NamedTuple):
    party: Party | None
    thing: Span | None
    doing: str
    """The terminal that its verb phrase begins with."""

    @property
    def names_a_party(self) -> bool:
        return bool(self.party and not self.thing)


@lru_cache(maxsize=16384)
def read_phrase(text: str) -> Phrase:
    found = list(tokens(text, "phrase_word"))
    tree = parser("noun_phrase").parse(tuple(map(_offers, found)))
    if tree is None:
        return Phrase(clause=True)
    segments = [_segment(node, found) for node in tree.children if node.name == "segment"]
    first, last = segments[0], segments[-1]
    clause = any(segment.doing for segment in segments)
    ends_in_noun = not last.doing and tree.children[-1].name == "segment"
    head = _head(segments)
    thing = None
    if ends_in_noun and last.thing:
        thing = ((last.party.span if last.party else last.thing)[0] if clause else 0), len(text)
    elif not head and first.thing and not first.party and len(segments) == 1:
        thing = 0, first.thing[1]
    return Phrase(
        head,
        last.party if ends_in_noun and last.names_a_party and first.doing != "OBJECT_MARK" else None,
        None if head else first.party,
        thing,
        clause,
        len(segments) == 1 and bool(head) and not clause,
        found[0][0] == "PRONOUN",
        (head if not first.party or first.names_a_party else None) or first.party or _described(segments),
    )


def _offers(token: Token) -> Types:
    name, start, end = token
    if name == WORD:
        return ("NOUN", WORD) if end - start <= _LONGEST_QUALIFIER else (WORD,)
    return _OFFERS.get(name) or (name,)


def _segment(node: Node, found: list[Token]) -> _Segment:
    parts = {child.name: child for child in node.children}
    party, thing, doing = parts.get("party"), parts.get("thing"), parts.get("doing")
    return _Segment(
        party and Party((found[party.start][1], found[party.end - 1][2]), found[party.end - 1][0]),
        thing and (found[thing.start][1], found[thing.end - 1][2]),
        doing.children[0].name if doing else "",
    )


def _head(segments: list[_Segment]) -> Party | None:
    """The party that acts: one that has a verb of its own, or that all before it owns or describes."""
    if segments[0].doing == "OBJECT_MARK" and not segments[0].party:
        return None
    for segment in segments:
        if segment.names_a_party and (segment.doing or segment is segments[-1]):
            return segment.party
        if segment.party and segment.doing:
            return None
    return None


def _described(segments: list[_Segment]) -> Party | None:
    return next((segment.party for segment in segments if segment.party), None)
