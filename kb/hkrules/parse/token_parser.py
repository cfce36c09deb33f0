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
_REMEMBERED = 16384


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
        self._moves = lru_cache(maxsize=_REMEMBERED)(self._work_out_moves)
        self._completed = lru_cache(maxsize=_REMEMBERED)(self._table.completed)
        self._tree = lru_cache(maxsize=_REMEMBERED)(self._build)
        self._shapes: dict[int, tuple[int, str]] = {}
        """Each rule's length and name, by its `id`: Lark is slow to hash a rule."""
        self.parse = lru_cache(maxsize=_REMEMBERED)(self._parse)

    def _parse(self, tokens: tuple[Types, ...]) -> Node | None:
        """None if no choice of types makes a sentence."""
        chosen = self._choose(tokens)
        return None if chosen is None else self._tree(chosen)

    def _work_out_moves(self, stack: Stack, types: Types) -> tuple[tuple[Stack, str], ...]:
        """Each of the types that can come next, with the stack after it; the likeliest is last."""
        return tuple((after, name) for name in reversed(types) if (after := self._table.shift(stack, name)))

    def _choose(self, tokens: Sequence[Types]) -> Types | None:
        tried: set[tuple[int, Stack]] = set()
        chosen = [""] * (len(tokens) + 1)
        waiting: list[tuple[int, Stack, str]] = [(0, self._table.empty, "")]
        most = _STEPS_A_TOKEN * len(tokens)
        while waiting and len(tried) <= most:
            at, stack, last = waiting.pop()
            if (at, stack) in tried:
                continue
            tried.add((at, stack))
            chosen[at] = last
            if at < len(tokens):
                for after, name in self._moves(stack, tokens[at]):
                    waiting.append((at + 1, after, name))
            elif self._completed(stack):
                return tuple(chosen[1:])
        return None

    def _build(self, types: Types) -> Node:
        """`nodes` have no parent yet, and `firsts` says where each symbol on the stack begins among them."""
        nodes: list[Node] = []
        firsts: list[int] = []
        at = 0
        for rule in self._table.derivation(types):
            if rule is None:
                firsts.append(len(nodes))
                nodes.append(Node(types[at], at, at + 1))
                at += 1
                continue
            if id(rule) not in self._shapes:
                self._shapes[id(rule)] = len(rule.expansion), str(rule.alias or rule.origin.name)
            length, name = self._shapes[id(rule)]
            if not length:
                firsts.append(len(nodes))
            elif length > 1:
                del firsts[1 - length :]
            if name[0] != "_":
                children = tuple(nodes[firsts[-1] :])
                nodes[firsts[-1] :] = [Node(name, children[0].start if children else at, at, children)]
        return nodes[0]
