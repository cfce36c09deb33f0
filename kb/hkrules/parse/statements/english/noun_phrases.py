"""The head of an English noun phrase, who owns it, and what narrows it."""

import re
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from hkrules.model import Span
from hkrules.parse.statements.english.parsing import parser
from hkrules.parse.statements.english.vocabulary import lowered, pattern, phrases
from hkrules.parse.statements.english.word_classes import is_party, word_class
from hkrules.parse.token_parser import Types

_PIECE = re.compile(r"'s\b|(?<=s)'(?= )|[\w§$](?:[\w§$/&%-]|[.,](?=\w))*|[,;:]")
_MOST_WORDS = 20
_MODIFIER: Types = ("MODIFIER", "WORD")
_NAME: Types = ("NAME", "WORD")
_JOIN: Types = ("JOIN", "MODIFIER", "WORD")


class NounPhrase(NamedTuple):
    """Spans in the words that were given."""

    head: Span
    party: bool
    """The head names someone who can act."""
    owner: Span | None
    """The "issuer" of "the issuer's accounts"."""
    modifier: int | None
    """Where the words after the head begin."""


@lru_cache(maxsize=8192)
def noun_phrase(text: str) -> NounPhrase | None:
    """The noun phrase with which some words begin; None if they begin with none."""
    pieces = list(islice(_PIECE.finditer(text), _MOST_WORDS))
    words = [piece[0] for piece in pieces]
    if not words:
        return None
    opener = pattern("DETERMINER").match(lowered(text), pieces[0].start())
    opened = sum(piece.end() <= opener.end() for piece in pieces) if opener else 0
    row: list[Types] = []
    for at in range(len(words)):
        row.append(("DETERMINER", *_NAME) if at < opened else _offer(words, at, opened))
        if row[-1] is _MODIFIER:  # nothing after it can change the head
            break
    tree = parser("noun_phrase").parse(tuple(row))
    if tree is None:
        return None
    spans = {node.name: (pieces[node.start].start(), pieces[node.end - 1].end()) for node in tree.children}
    owner, head = spans.get("owner"), spans["head"]
    return NounPhrase(
        head,
        is_party(text[slice(*head)]),
        owner and (owner[0], text.rindex("'", *owner)),
        spans["modifier"][0] if "modifier" in spans else None,
    )


def _offer(words: list[str], at: int, first: int) -> Types:
    word = words[at] if at else words[at].lower()
    kind, following = word_class(word), word_class(words[at + 1]) if at + 1 < len(words) else "end"
    last = words[at - 1] if at > first else ""
    if word[0] == "'":
        return ("POSSESSIVE", "WORD")
    if word in phrases("AND", "OR", "NOR") or word == ",":
        ahead = word_class(words[at + 2]) if at + 2 < len(words) else "end"
        joins = following not in ("preposition", "participle", "gerund", "verb", "finite", "end") or ahead == "other"
        return _JOIN if joins and following != "preposition" else _MODIFIER
    if word == "of":
        return (
            _JOIN
            if following in ("name", "plural") and last and is_party(words[at + 1]) and is_party(last)
            else _MODIFIER
        )
    joined = last in phrases("AND", "OR", "NOR", "DETERMINER") or last == ","
    if kind == "determiner" or (joined and word in phrases("AND", "OR")):
        return ("DETERMINER", *_NAME) if joined or not last else _MODIFIER
    if not last or joined:
        return _MODIFIER if kind == "preposition" and word != "following" and following != "other" else _NAME
    if kind in ("preposition", "finite", "pronoun", "adverb", "verb") or word in (";", ":"):
        return _MODIFIER
    if word in phrases("RELATIVE", "IF", "UNLESS", "NOT", "MUST", "MAY", "WILL", "DURING") or " ".join(
        words[at : at + 2]
    ) in phrases("EXCLUDING"):
        return _MODIFIER
    if kind in ("participle", "gerund") or word in phrases("POSTPOSED"):
        if following == "end" and kind == "gerund":
            return _NAME
        alone = following in ("preposition", "determiner") and kind != "gerund"
        after_party = is_party(last) and not (at + 2 == len(words) and is_party(words[-1]) and following != "name")
        return _MODIFIER if alone or after_party or following == "determiner" else _NAME
    if (
        kind == "plural"
        and is_party(last)
        and words[0].lower() in ("a", "an", "each")
        and not any(map(is_party, words[at:][:3]))
    ):
        return _MODIFIER  # "a dealer errs"
    if kind == "plural" and is_party(last) and (following == "determiner" or word[:-1] in phrases("VERB_OR_NOUN")):
        return _MODIFIER if following != "end" else _NAME
    return _NAME
