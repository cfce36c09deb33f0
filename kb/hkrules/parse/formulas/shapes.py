"""Tokens to a tree, by the language-neutral shapes of a grammar."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput, UnexpectedToken
from lark.lexer import Lexer

from hkrules.parse.formulas.tokens import Node, start_of
from hkrules.resources import data_path

_LONGEST_DEAD_END = 6


class _Given(Lexer):
    def __init__(self, _: Any) -> None:
        pass

    def lex(self, tokens: Sequence[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


class Shapes:
    """Earley parsing takes any grammar but is slow, so it runs only where the tokens could possibly fit."""

    def __init__(self, name: str, starts: tuple[str, ...]) -> None:
        self._lark = Lark.open(
            str(data_path("grammar", f"{name}.lark")), parser="earley", lexer=_Given, start=list(starts)
        )
        self._allowed, self._required = self._terminals()
        self._dead_ends: set[tuple[str, tuple[str, ...]]] = set()
        """For a start rule, the first tokens of something that failed at the last of them."""
        self._parse = lru_cache(maxsize=4096)(self._parse_types)

    def parse(self, tokens: Sequence[Token], *starts: str) -> Node | None:
        """The tree of the first start rule that takes in all of the tokens."""
        types = tuple(token.type for token in tokens)
        for start in starts:
            if self._required[start] <= set(types) <= self._allowed[start] and (tree := self._parse(start, types)):
                return _filled(tree, tokens)
        return None

    def _parse_types(self, start: str, types: tuple[str, ...]) -> Node | None:
        if any((start, types[:length]) in self._dead_ends for length in range(1, _LONGEST_DEAD_END + 1)):
            return None
        try:
            return self._lark.parse([Token(name, "", index) for index, name in enumerate(types)], start)
        except UnexpectedInput as failure:
            if isinstance(failure, UnexpectedToken) and (at := start_of(failure.token)) < _LONGEST_DEAD_END:
                self._dead_ends.add((start, types[: at + 1]))
            return None

    def _terminals(self) -> tuple[dict[str, set[str]], dict[str, set[str]]]:
        """For each rule, the terminals that it can hold, and those that it always does."""
        ways: dict[str, list[list[str]]] = {}
        for rule in self._lark.rules:
            ways.setdefault(rule.origin.name, []).append([symbol.name for symbol in rule.expansion])
        terminals = {name: {name} for each in ways.values() for way in each for name in way if name not in ways}
        allowed = terminals | {name: set() for name in ways}
        required = dict(allowed)
        changed = True
        while changed:
            changed = False
            for name, each in ways.items():
                can = set().union(*(allowed[symbol] for way in each for symbol in way))
                must = set.intersection(*(set[str]().union(*(required[symbol] for symbol in way)) for way in each))
                changed |= (can, must) != (allowed[name], required[name])
                allowed[name], required[name] = can, must
        return allowed, required


@cache
def shapes(name: str, *starts: str) -> Shapes:
    return Shapes(name, starts)


def _filled(tree: Node, tokens: Sequence[Token]) -> Node:
    """A cached tree of token types, with the tokens themselves put in."""
    return Tree(tree.data, [_filled(c, tokens) if isinstance(c, Tree) else tokens[start_of(c)] for c in tree.children])
