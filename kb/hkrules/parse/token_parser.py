"""Parses a row of tokens, each of which may be of several types, by a Lark grammar.

A word's job depends on the sentence: a comma may close a condition or stand inside one, and "may" may be the main
modal or part of "as it may think fit". So a token offers its possible types, likeliest first, and the first choice of
types that the grammar's LALR table accepts for the whole row wins. Dead ends are remembered, so it is near linear.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from lark import Lark

from hkrules.parse.lalr import Stack, Table

Types = tuple[str, ...]

_STEPS_A_TOKEN = 200


class Node(NamedTuple):
    """A rule that matched the tokens `start:end`, or one token under the type that was chosen for it.

    `name` is the rule's alias if it has one. A rule whose name starts with `_` gives its children in its place.
    """

    name: str
    start: int
    end: int
    children: tuple["Node", ...] = ()


class TokenParser:
    """The grammar `%declare`s its terminals."""

    def __init__(self, lark: Lark, start: str) -> None:
        self._table = Table(lark, start)
        self._shift = lru_cache(maxsize=65536)(self._table.shift)
        self.parse = lru_cache(maxsize=8192)(self._parse)

    def _parse(self, tokens: tuple[Types, ...]) -> Node | None:
        """None if no choice of types makes a sentence."""
        chosen = self._choose(tokens)
        return None if chosen is None else self._tree(chosen)

    def _choose(self, tokens: Sequence[Types]) -> list[str] | None:
        tried: set[tuple[int, Stack]] = set()
        chosen: list[str] = []
        waiting: list[tuple[int, Stack, str]] = [(0, self._table.empty, "")]
        while waiting and len(tried) <= _STEPS_A_TOKEN * len(tokens):
            at, stack, last = waiting.pop()
            if (at, stack) in tried:
                continue
            tried.add((at, stack))
            chosen[max(at - 1, 0) :] = [last] if at else []
            if at == len(tokens):
                if self._table.completed(stack):
                    return chosen
                continue
            for name in reversed(tokens[at]):
                if after := self._shift(stack, name):
                    waiting.append((at + 1, after, name))
        return None

    def _tree(self, types: list[str]) -> Node:
        values: list[tuple[Node, ...]] = []
        at = 0
        for rule in self._table.derivation(types):
            if rule is None:
                values.append((Node(types[at], at, at + 1),))
                at += 1
                continue
            first = len(values) - len(rule.expansion)
            children = tuple(child for value in values[first:] for child in value)
            name = str(rule.alias or rule.origin.name)
            node = Node(name, children[0].start if children else at, at, children)
            values[first:] = [children if name.startswith("_") else (node,)]
        return values[0][0]
