"""One sentence, lead-in or label to rules or conditions, with every word accounted for."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from lark import Token

from hkrules.model import Span
from hkrules.model.rules import NOTE, Rule
from hkrules.model.text import Clause
from hkrules.packs.hkex.rules import contracts, duties
from hkrules.packs.hkex.rules.conditions import Tests, by_currency, tests_in
from hkrules.packs.hkex.rules.notes import note
from hkrules.parse.formulas.shapes import shapes
from hkrules.parse.formulas.tokens import Node, Unreadable, extent, leaves

_READERS = {reader.__name__: reader for reader in duties.READERS + contracts.READERS}
_MOST_TOKENS = 90
"""Earley parsing is cubic at worst, and no provision comes near this."""
_MOST_UNKNOWN = 0.4
"""Past this share of unknown words, a sentence that fits a shape does so by accident."""


@dataclass(frozen=True)
class Setting:
    """What the headings and lead-ins above a provision add to it."""

    tests: Tests = field(default_factory=dict)
    unread: tuple[str, ...] = ()
    cues: frozenset[str] = frozenset()
    unsure: bool = False
    """A lead-in could not be read at all, so nobody knows when the provisions under it apply."""

    def __or__(self, inner: "Setting") -> "Setting":
        unsure = self.unsure or inner.unsure
        return Setting(self.tests | inner.tests, self.unread + inner.unread, self.cues | inner.cues, unsure)

    def apply(self, rule: Rule) -> Rule:
        tests = self.tests | {test.fact: test for test in rule.when}
        detail = (*rule.detail, ("unsure", "lead-in")) if self.unsure else rule.detail
        return replace(rule, when=tuple(tests.values()), detail=detail, unread=self.unread + rule.unread)


def shape(tokens: list[Token], *starts: str) -> Node | None:
    """The tree of some tokens, less asides, unknown words, and the "and" that leads on to the next item."""
    meant = [token for token in tokens if not token.type.startswith("ASIDE")]
    if any(first.type in ("IF", "PAUSE_IF") and second.type == "WORD" for first, second in pairwise(meant)):
        return None
    kept = [token for token in meant if token.type != "WORD"]
    while kept and kept[-1].type in ("AND", "OR"):
        kept.pop()
    return (
        shapes("hkex/provisions", "lead_in", "row_label", *_READERS).parse(kept, *starts)
        if len(kept) <= _MOST_TOKENS
        else None
    )


def unknown_words(clause: Clause, tokens: list[Token]) -> tuple[str, ...]:
    return tuple(clause.words(extent([token])) for token in tokens if token.type == "WORD")


def read_lead_in(clause: Clause, tokens: list[Token]) -> Setting | None:
    if (tree := shape(tokens, "lead_in")) is None:
        return None
    try:
        return Setting(tests_in(tree), unknown_words(clause, tokens), frozenset(t.type for t in leaves(tree)))
    except Unreadable:
        return None


def read_sentence(clause: Clause, span: Span, tokens: list[Token], setting: Setting) -> list[Rule]:
    """The rules in a sentence. One with numbered items that no shape takes whole is read an item at a time."""
    if (rules := _rules(clause, span, tokens, setting)) is not None:
        return rules
    starts = [index for index, token in enumerate(tokens) if token.type == "ITEM"]
    opening = tokens[: starts[0]] if starts else []
    items = [tokens[start:end] for start, end in zip(starts, [*starts[1:], len(tokens)], strict=False)]
    readings = [_rules(clause, extent(item), opening + item[1:], setting) for item in items]
    if not any(readings):
        items, readings, opening = [tokens], [None], []
    rules = []
    for item, reading in zip(items, readings, strict=True):
        where = extent(item) if opening or len(items) > 1 else span
        unread = None if reading else note(clause, where, opening + item, setting.tests)
        rules += reading or ([unread] if unread else [])
    return rules


def _rules(clause: Clause, span: Span, tokens: list[Token], setting: Setting) -> list[Rule] | None:
    if any(q.spelled is not None and span[0] <= q.span[0] < span[1] for q in clause.quantities):
        return None  # "five (6)" states no figure
    unread = unknown_words(clause, tokens)
    if sum(map(len, unread)) > _MOST_UNKNOWN * sum(map(len, tokens)) or (tree := shape(tokens, *_READERS)) is None:
        return None
    try:
        rules = [
            (setting | Setting(currency)).apply(replace(rule, span=span, unread=unread))
            for priced, currency in by_currency(tree)
            for rule in _READERS[tree.data](priced)
        ]
    except Unreadable:
        return None
    for token in tokens:
        if token.type == "ASIDE_OTHERWISE" and span[0] <= extent([token])[0]:
            detail = (("kind", "otherwise"), ("about", ""))
            rules.append(Rule(NOTE, extent([token]), when=tuple(setting.tests.values()), detail=detail))
    return rules
