"""Text to tokens by a vocabulary, and the values that tokens hold."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import cast

import lark
from lark import Token, Tree

from hkrules.model import Lang, Span
from hkrules.model.meaning import Comparator
from hkrules.parse.grammar_cache import kept
from hkrules.parse.numerals import numeral
from hkrules.parse.openings import LENGTH, Openings
from hkrules.resources import data_path

Node = Tree[Token]

COMPARATORS: dict[str, Comparator] = {
    "AT_LEAST": ">=",
    "OR_MORE": ">=",
    "AT_MOST": "<=",
    "OR_LESS": "<=",
    "WITHIN": "<=",
    "MORE_THAN": ">",
    "LESS_THAN": "<",
}
_COUNTING = {"NUMBER", "ORDINAL", "FIRST", "NEXT"}
_PUNCTUATION = set(" \t\n,.;:()[]\"'-–—/&，。；：、「」／")
_UNKNOWN = re.compile(r"[A-Za-z]+|.", re.DOTALL)


class Unreadable(Exception):
    """The words fit a shape, but do not make sense in it."""


class Vocabulary:
    """The terminals of one `.lark` file. The longest match wins, which Lark's own lexers do not promise."""

    def __init__(self, name: str) -> None:
        grammars = sorted(data_path("grammar").rglob("*.lark"))  # one may import any other
        sources = [lark.__version__.encode(), *(path.read_bytes() for path in (Path(__file__), *grammars))]
        self._terminals: dict[str, str] = kept(name, sources, lambda: _terminals(name))
        self._openings = Openings(self._terminals)
        self._likely = lru_cache(maxsize=16384)(self._likely_afresh)
        self._split = lru_cache(maxsize=2048)(self._split_afresh)  # tables repeat their cells

    def tokens(self, text: str, span: Span | None = None) -> list[Token]:
        """The tokens of folded text. Each run of words that the vocabulary lacks is one WORD."""
        offset, end = span or (0, len(text))
        found = self._split(text[offset:end])
        return [Token(name, text[offset + a : offset + b], offset + a, end_pos=offset + b) for name, a, b in found]

    def _split_afresh(self, piece: str) -> list[tuple[str, int, int]]:
        position = 0
        found: list[tuple[str, int, int]] = []
        while position < len(piece):
            counted = bool(found) and found[-1][0] in _COUNTING
            name, stop = ("", position) if piece[position] == " " else self._longest(piece, position, counted)
            if not name:
                if piece[position] in _PUNCTUATION:
                    position += 1
                    continue
                name, stop = "WORD", cast(re.Match[str], _UNKNOWN.match(piece, position)).end()
                if found and found[-1][0] == name:
                    position = found.pop()[1]
            found.append((name, position, stop))
            position = stop
        return found

    def _longest(self, text: str, position: int, counted: bool) -> tuple[str, int]:
        best, stop = "", position
        for name, pattern in self._likely(text[position : position + LENGTH], counted):
            if (found := pattern.match(text, position)) and found.end() > stop:
                best, stop = name, found.end()
        return best, stop

    def _likely_afresh(self, opening: str, counted: bool) -> list[tuple[str, re.Pattern[str]]]:
        """The terminals that might match here. A unit is one only after a number."""
        possible = self._openings.possible(opening)
        return [
            (name, _whole_word(regexp))
            for name, regexp in self._terminals.items()
            if name in possible and (counted or not name.startswith("UNIT_"))
        ]


@cache
def _whole_word(regexp: str) -> re.Pattern[str]:
    return re.compile(f"(?:{regexp})(?!(?<=[a-z])[a-z])", re.IGNORECASE)


def _terminals(name: str) -> dict[str, str]:
    """Each one's regular expression: units first, then in the order in which they win a tie."""
    folder = data_path("grammar")
    grammar = lark.Lark.open(str(folder / f"{name}.lark"), parser=None, lexer="basic", import_paths=[str(folder)])
    terminals = [t for t in grammar.terminals if not t.name.startswith("_") and "__" not in t.name]
    terminals.sort(key=lambda t: (not t.name.startswith("UNIT_"), t.name.startswith("ASIDE"), -t.priority))
    return {terminal.name: terminal.pattern.to_regexp() for terminal in terminals}


@cache
def vocabulary(family: str, lang: Lang) -> Vocabulary:
    return Vocabulary(f"{family}-{lang}")


def start_of(token: Token) -> int:
    return cast(int, token.start_pos)


def extent(tokens: Sequence[Token]) -> Span:
    return start_of(tokens[0]), cast(int, tokens[-1].end_pos)


def leaves(node: Node, *types: str) -> list[Token]:
    """The tokens under a node, in order; only those of the given types, if any are given."""
    found: list[Token] = []
    for child in node.children:
        if isinstance(child, Tree):
            found += leaves(child, *types)
        elif not types or child.type in types:
            found.append(child)
    return found


def branches(node: Node, *names: str) -> list[Node]:
    """A node's own subtrees with the given names."""
    return [child for child in node.children if isinstance(child, Tree) and child.data in names]


def value_of(token: Token) -> Decimal:
    if (value := numeral(token.value)) is None:
        raise Unreadable
    return value


def number_in(node: Node) -> Decimal:
    return value_of(leaves(node, "NUMBER")[0])


def count_in(node: Node) -> int:
    """The whole number in a phrase such as "the next three months"; "the next month" is one."""
    number = number_in(node) if leaves(node, "NUMBER") else Decimal(1)
    if number != int(number) or not 0 <= number < 1000:
        raise Unreadable
    return int(number)


def comparator_in(node: Node) -> Comparator | None:
    return next((COMPARATORS[token.type] for token in leaves(node, *COMPARATORS)), None)
