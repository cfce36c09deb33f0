"""Lark's LALR table, run a terminal at a time. It is the only module that knows how Lark keeps the table."""

from collections.abc import Iterator, KeysView, Sequence
from typing import Any

from lark import Lark
from lark.grammar import Rule
from lark.parsers.lalr_analysis import Shift

END = "$END"

Stack = tuple[int, ...]


class Table:
    def __init__(self, lark: Lark, start: str) -> None:
        table = lark.parse_interactive(start=start).parser_state.parse_conf
        self._actions: dict[int, dict[str, tuple[Any, Any]]] = table.states
        self._last_state: int = table.end_state
        self.empty: Stack = (table.start_state,)

    def expected(self, stack: Stack) -> KeysView[str]:
        """The symbols that might come next."""
        return self._actions[stack[-1]].keys()

    def shift(self, stack: Stack, terminal: str) -> Stack | None:
        """The stack after a terminal; None if it cannot come next."""
        while entry := self._actions[stack[-1]].get(terminal):
            action, argument = entry
            if action is Shift:
                return (*stack, argument)
            stack = self._reduce(stack, argument)
        return None

    def completed(self, stack: Stack) -> str | None:
        """The name of the rule that the terminals so far complete, if they do."""
        while entry := self._actions[stack[-1]].get(END):
            rule = entry[1]
            stack = self._reduce(stack, rule)
            if stack[-1] == self._last_state:
                return str(rule.alias or rule.origin.name)
        return None

    def derivation(self, terminals: Sequence[str]) -> Iterator[Rule | None]:
        """For terminals that are known to parse: None as each is taken, and each rule as it is completed."""
        stack = self.empty
        for terminal in (*terminals, END):
            while terminal != END or stack[-1] != self._last_state:
                action, argument = self._actions[stack[-1]][terminal]
                if action is Shift:
                    stack = (*stack, argument)
                    yield None
                    break
                stack = self._reduce(stack, argument)
                yield argument

    def _reduce(self, stack: Stack, rule: Rule) -> Stack:
        below = stack[: len(stack) - len(rule.expansion)]
        return (*below, self._actions[below[-1]][rule.origin.name][1])
