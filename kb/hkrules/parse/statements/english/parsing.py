"""Runs `sentence-en.lark` over a sentence's tokens."""

from functools import cache

from hkrules.parse.scanner import load
from hkrules.parse.statements.english.offers import LATITUDES, offers
from hkrules.parse.statements.english.tokens import MOST_TOKENS, Tokens
from hkrules.parse.token_parser import Node, TokenParser

_STARTS = ("sentence", "continuation", "item", "noun_phrase")
_MOST_LETTERS = 8000


@cache
def parser(start: str) -> TokenParser:
    return TokenParser(load("sentence-en", *_STARTS), start)


def parse(tokens: Tokens, *starts: str, latitudes: tuple[int, ...] = LATITUDES) -> Node | None:
    """The first of the start rules that reads the sentence, with the least latitude. Its nodes index `tokens.row`."""
    if tokens.end > _MOST_LETTERS:
        return None
    for latitude in latitudes:
        if latitude < 2 and len(tokens.cut(gaps=latitude > 0)) > MOST_TOKENS:
            return None
        row = offers(tokens, latitude)
        for start in starts:
            if tree := parser(start).parse(row):
                return tree
    return None
