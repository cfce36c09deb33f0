"""Cuts Chinese into the tokens of `sentence-zh-words.lark`, and parses them by `sentence-zh.lark`."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby

from lark import Lark

from hkrules.parse.openings import Openings
from hkrules.parse.scanner import load, terminal
from hkrules.parse.token_parser import TokenParser

Token = tuple[str, int, int]
"""A terminal's name, and where it matched."""

WORD = "WORD"
"""A run of words that the grammar has no name for."""

_FALSE_FRIENDS = ("PLAIN", "COMPOUND")


def words_grammar() -> Lark:
    return load("sentence-zh-words", "stretch_word", "phrase_word", "cue")


@cache
def parser(start: str) -> TokenParser:
    return TokenParser(load("sentence-zh", "sentence", "stretch", "noun_phrase"), start)


@cache
def cue(name: str) -> re.Pattern[str]:
    return terminal(words_grammar(), name)


def tokens(text: str, rule: str) -> Iterator[Token]:
    """The text as the terminals that a rule lists, with a `WORD` for each run between them."""
    done = 0
    for found in _any_of(rule).finditer(text):
        if found.lastgroup and found.lastgroup not in _FALSE_FRIENDS:
            if found.start() > done:
                yield WORD, done, found.start()
            yield found.lastgroup, *found.span()
            done = found.end()
    if done < len(text):
        yield WORD, done, len(text)


@cache
def _any_of(rule: str) -> re.Pattern[str]:
    grammar = words_grammar()
    listed = sorted((each for each in grammar.rules if each.origin.name == rule), key=lambda each: each.order)
    regexps = {name: grammar.get_terminal(name).pattern.to_regexp() for name in (r.expansion[0].name for r in listed)}
    first = dict(zip(regexps, map(Openings(regexps).first_characters, regexps), strict=True))
    choices = []
    for known, run in groupby(regexps, lambda name: first[name] is not None):
        names = list(run)
        either = "|".join(f"{_ahead(first[name])}(?P<{name}>{regexps[name]})" for name in names)
        choices.append(
            f"{_ahead({char for name in names for char in first[name] or ()} if known else None)}(?:{either})"
        )
    return re.compile("|".join(choices))


def _ahead(characters: set[str] | None) -> str:
    """A look at one character, which spares trying each word in turn."""
    return f"(?=[{re.escape(''.join(sorted(characters)))}])" if characters else ""
