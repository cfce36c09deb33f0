"""Who or what a phrase before the modal speaks of."""

from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from hkrules.model import Span
from hkrules.parse.statements.chinese.lexicon import WORD, Token, parser, tokens
from hkrules.parse.token_parser import Node, Types

_PARTIES = ("STAFF", "BODY", "PERSON")
_LONGEST_QUALIFIER = 10
"""Characters of a name that can stand before a word for a party."""
_LONGEST_COMPOUND = 4
"""More unknown characters than this beside a party are taken to hold a verb."""
_FIRM: dict[str, Types] = {
    "PREPOSITION": ("VERB",),
    **{name: (name,) for name in ("VERB", "OBJECT_MARK", "PLACE_MARK")},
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
    """One that it ends in, which is its head if the whole is a noun phrase."""
    owner: Party | None = None
    """A body whose thing it names: the 船公司 of 船公司之帳冊."""
    first_party: Party | None = None
    """The first that it names, whatever its job. After 由, that is the agent."""
    thing: Span | None = None
    """What it names, where that cannot act."""
    scope: bool = False
    """It has a verb, a preposition or a description, and so narrows the statement."""
    bare: bool = False
    """It names a party and says no more."""
    opening: str = ""
    """The terminal of its first word."""

    @property
    def adverbial(self) -> bool:
        return self.opening in ("OBJECT_MARK", "PLACE_MARK", "PREPOSITION")


class _Segment(NamedTuple):
    party: Party | None
    thing: Span | None
    doing: tuple[str, ...]
    """The types of the words of its verb phrase."""

    @property
    def names_a_party(self) -> bool:
        return bool(self.party and not self.thing)


def phrase_tree(found: list[Token]) -> Node | None:
    return parser("noun_phrase").parse(tuple(_offers(*pair) for pair in zip_longest(found, found[1:])))


@lru_cache(maxsize=16384)
def read_phrase(text: str) -> Phrase:
    found = list(tokens(text, "phrase_word"))
    if [name for name, _, _ in found[-2:]] == ["DE", "VERB"]:  # 泊位之變更: the verb is a noun
        found[-1] = WORD, *found[-1][1:]
    found = _without_objects(found)
    if (tree := phrase_tree(found)) is None:
        return Phrase(scope=True)
    segments = [_segment(node, found) for node in tree.children if node.name == "segment"]
    first, last = segments[0], segments[-1]
    adverbial = not (first.party or first.thing) and first.doing[:1] in (("OBJECT_MARK",), ("PLACE_MARK",))
    ends_in_noun = not last.doing and tree.children[-1].name == "segment"
    head = None if adverbial and first.doing[0] == "OBJECT_MARK" else _head(segments)
    described = bool(head) and not all(each.names_a_party for each in segments if each.party != head and each != last)
    scope = described or any(segment.doing for segment in segments)
    thing = None
    if ends_in_noun and not last.names_a_party and not adverbial:
        thing = found[tree.children[-1].start][1] if scope else 0, len(text)
    return Phrase(
        head,
        last.party if ends_in_noun and last.names_a_party and first.doing[:1] != ("OBJECT_MARK",) else None,
        None if head else _owner(first),
        first.party or head or next((segment.party for segment in segments if segment.party), None),
        thing,
        scope,
        len(segments) == 1 and bool(head) and not scope,
        found[0][0],
    )


def _without_objects(found: list[Token]) -> list[Token]:
    """All that follows a segment's first verb is one token, so that more phrases share one parse."""
    kept: list[Token] = []
    doing = 0
    for token in found:
        name, _, end = token
        doing = 0 if name == "DE" else doing + bool(doing or name in _FIRM)
        if doing > 2:
            kept[-1] = name if name in _FIRM else WORD, kept[-1][1], end
        else:
            kept.append(token)
    return kept


def _offers(token: Token, following: Token | None) -> Types:
    name, start, end = token
    if name == WORD:
        if end - start <= _LONGEST_COMPOUND:
            return "NOUN", "SHORT_NOUN", WORD
        return ("NOUN", WORD) if end - start <= _LONGEST_QUALIFIER else (WORD,)
    if name in _PARTIES:  # a body's name may go on (公司稽核人員), but a person's only to another's
        goes_on = following and (name == "BODY" or following[0] in (*_PARTIES, "CONJUNCTION"))
        return ("PART", "HEAD", WORD) if goes_on else ("HEAD", WORD)
    return _FIRM.get(name) or (name, WORD)


def _segment(node: Node, found: list[Token]) -> _Segment:
    parts = {child.name: child for child in node.children}
    party, thing, doing = parts.get("party"), parts.get("thing"), parts.get("doing")
    name = None
    if party:
        start, end = found[party.start][1], found[party.end - 1][2]
        name = Party(
            (found[node.start][1] if found[party.start][2] - start == 1 else start, end), found[party.end - 1][0]
        )  # 任何人
    return _Segment(
        name,
        thing and (found[thing.start][1], found[thing.end - 1][2]),
        tuple(child.name for child in doing.children) if doing else (),
    )


def _head(segments: list[_Segment]) -> Party | None:
    """The party that acts: one with a verb of its own, or one that all before it owns or describes."""
    last = segments[-1]
    for segment in segments:
        if segment.names_a_party and (segment.doing or segment is last):
            is_relative = segment.doing[-1:] == ("VERB",) and segment is not last  # 港務局指定之船公司
            return last.party if is_relative and last.names_a_party else segment.party
        if segment.party and segment.doing:
            return None
    return None


def _owner(first: _Segment) -> Party | None:
    if not first.party or first.party.sort == "PERSON":
        return None
    return first.party if not first.thing or first.thing[1] - first.thing[0] > _LONGEST_COMPOUND else None
