"""A formula in running text, read by the grammar of table cells.

Prose differs from a cell in two ways. Its figures are already known, so they are taken as read; and a name may hold
any word ("the price of shares and bonds"), so a joining word counts as one only where it joins something.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lark import Token, Tree

from hkrules.model import Lang, Span
from hkrules.model.meaning import Quantity
from hkrules.model.rules import Formula, plain
from hkrules.parse.formulas.cells import formula_tokens
from hkrules.parse.formulas.reader import FormulaReader
from hkrules.parse.formulas.shapes import shapes
from hkrules.parse.formulas.tokens import COMPARATORS, Unreadable, extent, start_of

_MOST_TOKENS = 40
_STARTS = ("formula", "operand")
_OPENS_A_TERM = {"NUMBER", "CAP", "FLOOR", "LOWER_OF", "HIGHER_OF", "PROVISO", *COMPARATORS}
_SWALLOWS_FIGURES = {"OR_PART", "LOWER", "HIGHER"}
_CHOICES = {"LOWER", "HIGHER", "LOWER_OF", "HIGHER_OF"}
_NEVER_IN_A_NAME = frozenset(",;，；：")


class Prose(NamedTuple):
    """Folded text, and its figures with the span of each one's number and unit."""

    text: str
    lang: Lang
    figures: Sequence[tuple[Quantity, Span]]

    def formula(self, span: Span, name: Callable[[Span], str], start: str = "formula") -> Formula | None:
        """What all the words in a span state; None if they are no formula."""
        tokens = self._tokens(span)
        tree = shapes("cells", *_STARTS).parse(tokens, start) if 0 < len(tokens) <= _MOST_TOKENS else None
        if tree is None:
            return None

        def checked(words: Span) -> str:
            if not _NEVER_IN_A_NAME.isdisjoint(self.text[slice(*words)]):
                raise Unreadable
            return name(words)

        (node,) = tree.children
        assert isinstance(node, Tree)
        try:
            return FormulaReader(self.text, checked, ()).formula(node)
        except Unreadable:
            return None

    def _tokens(self, span: Span) -> list[Token]:
        whole = [t for t in formula_tokens(self.text, span, self.lang) if t.type in _SWALLOWS_FIGURES]
        tokens, done = [], span[0]
        for quantity, (start, end) in self.figures:
            if done <= start < span[1] and not any(start_of(t) <= start < extent([t])[1] for t in whole):
                tokens += self._between(done, start, span[1])
                tokens.append(Token("NUMBER", plain(quantity.value), start, end_pos=end))
                if kind := {"percent": "PERCENT", "times": "TIMES"}.get(quantity.unit):
                    tokens.append(Token(kind, "", end, end_pos=end))
                done = end
        return _with_names(tokens + self._between(done, span[1], span[1]))

    def _between(self, start: int, end: int, last: int) -> list[Token]:
        """The tokens between two figures. The words after them are looked at too, as some terminals look ahead."""
        found = []
        for token in formula_tokens(self.text, (start, last), self.lang):
            first, stop = start_of(token), min(extent([token])[1], end)
            if first >= end:
                break
            kind = "WORD" if token.type in ("NUMBER", "CURRENCY", "PERCENT", "TIMES") else token.type
            found.append(Token(kind, self.text[first:stop], first, end_pos=stop))
        return found


def _with_names(tokens: list[Token]) -> list[Token]:
    """The tokens, with each "and", "or" or "to" that joins nothing made a word of the name that it stands in."""
    types = [token.type for token in tokens]
    joiners = [at for at, kind in enumerate(types) if kind in ("AND", "OR", "TO")]
    joining = {
        at
        for at in joiners
        if not _OPENS_A_TERM.isdisjoint(types[at + 1 : at + 2])
        or types[at - 1] in ("NUMBER", "PERCENT", "TIMES", "OR_MORE", "OR_LESS")
    }
    if not joining and not _CHOICES.isdisjoint(types):
        joining = {at for at in joiners if types[at] != "TO"}
        joining = joining if len(joining) == 1 else set()
    named: list[Token] = []
    for at, token in enumerate(tokens):
        kind = "WORD" if at in joiners and at not in joining else token.type
        start, end = extent([token])
        if kind == "WORD" and named and named[-1].type == "WORD":
            start = start_of(named.pop())
        named.append(Token(kind, token.value, start, end_pos=end))
    return named
