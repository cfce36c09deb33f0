"""What stands between two commas: its links, scopes and predicates."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hkrules.model import Span
from hkrules.model.meaning import Modality
from hkrules.model.statement import StatementKind
from hkrules.model.words import Words
from hkrules.parse.statements.chinese.lexicon import WORD, Token, parser, tokens
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.token_parser import Node, Types

_MODALITIES: dict[str, Modality] = {
    "MUST": "must",
    "WILL": "must",
    "MUST_NOT": "must-not",
    "FORBIDS": "must-not",
    "MAY": "may",
    "NEED_NOT": "need-not",
    "ENTITLED": "entitled",
    "SHOULD": "should",
    "SHOULD_NOT": "should-not",
}
_KINDS: dict[str, StatementKind] = {"application": "application", "offence": "offence", "deeming": "declaration"}
_LINKS = ("AND", "OR", "BUT", "THEN", "ELSE", "FILLER")
_PIECES = ("phrase", "reported", "condition", "time", "exception", "excepting", "unless", "despite", "subject_to")
_ENDINGS = ("CASE", "MAINLAND_CASE", "TIME", "OUTSIDE")
_OFFERS: dict[str, Types] = {
    WORD: (WORD,),
    "ATTRIBUTE": ("ATTRIBUTE",),
    "NOT_SO": ("NOT_SO",),
    **{name: (name, "INNER") for name in _MODALITIES},
}
"""Any other token is what its terminal says, or else a plain word."""


class Piece(NamedTuple):
    """A phrase or a scope before the modal. `role` is its rule in the grammar."""

    role: str
    span: Span
    inner: Span | None = None
    """A scope's words, less those that open and close it."""
    opener: str = ""
    closed: bool = False


class Predicate(NamedTuple):
    kind: StatementKind
    span: Span
    words: frozenset[str]
    """The terminals of its modal and adverbs."""
    modality: Modality | None = None
    marker: Span | None = None
    degree: Span | None = None
    action: Span | None = None
    when: Span | None = None
    unless: Span | None = None


class Stretch(NamedTuple):
    """Spans are offsets into `text`."""

    text: str
    links: frozenset[str]
    start: int
    """Where its links end."""
    pieces: tuple[Piece, ...]
    predicates: tuple[Predicate, ...]
    ending: str
    """The terminal of a last word that can close a scope."""
    carves: bool
    """It ends in 不在此限 or the like."""

    @property
    def plain(self) -> bool:
        return not (self.predicates or self.carves) and all(piece.role == "phrase" for piece in self.pieces)

    @property
    def linked(self) -> bool:
        """Its predicate is joined to an earlier one, as in 並應."""
        bare = not self.pieces and bool(self.predicates) and "ALSO" in self.predicates[0].words
        return bare or not self.links.isdisjoint(("AND", "OR"))

    @property
    def open_scope(self) -> Piece | None:
        """A scope that a word opens and none closes: 如有大霧, 除非獲准."""
        return next((piece for piece in self.pieces if piece.opener and not piece.closed), None)


class Placed(NamedTuple):
    """A stretch, and where it begins in its line."""

    stretch: Stretch
    at: int
    line: Line

    @property
    def end(self) -> int:
        return self.at + len(self.stretch.text)

    def words(self, span: Span | None = None) -> Words:
        """Some of the stretch, or all that follows its links."""
        start, end = span or (self.stretch.start, len(self.stretch.text))
        return self.line.words(self.at + start, self.at + end)

    def is_only_an_opener(self, piece: Piece) -> bool:
        """A bare 如 or 除非 leaves its case to the items of a list."""
        bare = piece.opener in ("IF", "UNLESS") and not (piece.inner or piece.closed)
        return bare and self.words(piece.span) == self.exactly(piece.span)

    def exactly(self, span: Span, within: int = 0) -> Words:
        """Without the asides beside them. `span` counts from `within`."""
        return self.line.exactly(self.at + within + span[0], self.at + within + span[1])


def stretch_tree(found: list[Token]) -> Node | None:
    return parser("stretch").parse(tuple(_OFFERS.get(name) or (name, WORD) for name, _, _ in found))


@lru_cache(maxsize=16384)
def read_stretch(text: str, linked_by: frozenset[str] = frozenset()) -> Stretch | None:
    """None if the grammar cannot read it. `linked_by` has the links that a comma parts from it, as in 否則，."""
    found = list(tokens(text, "stretch_word"))
    if (tree := stretch_tree(found)) is None:
        return None
    bounds = [*(start for _, start, _ in found), len(text)]
    links = [node for node in tree.children if node.name in _LINKS]
    scopes = [node for node in tree.children if node.name in _PIECES]
    return Stretch(
        text,
        linked_by.union(node.name for node in links),
        bounds[len(links)],
        tuple(_piece(node, bounds) for node in scopes),
        tuple(_predicates(tree, bounds)),
        found[-1][0] if found[-1][0] in _ENDINGS else "",
        tree.children[-1].name == "carving",
    )


def _child(node: Node, name: str) -> Node | None:
    return next((child for child in node.children if child.name == name), None)


def _span(node: Node | None, bounds: list[int]) -> Span | None:
    return node and (bounds[node.start], bounds[node.end])


def _piece(node: Node, bounds: list[int]) -> Piece:
    span, first, last = (bounds[node.start], bounds[node.end]), node.children[0], node.children[-1]
    if node.name in ("phrase", "reported"):
        return Piece("phrase", span)
    opener = first.name if first.name != "phrase" else ""
    closed = last.name in (*_ENDINGS, "UNDER", "REGARDS")
    return Piece(node.name, span, _span(_child(node, "phrase"), bounds), opener, closed)


def _predicates(tree: Node, bounds: list[int]) -> Iterator[Predicate]:
    for node in tree.children:
        if node.name == "besides":
            duty = _duty(node.children[1], bounds)
            yield duty._replace(span=(bounds[node.start], bounds[node.end]))
        elif node.name in ("duty", "serial"):
            duty = _duty(node, bounds)
            if node.end == tree.end - 1 and duty.action and not duty.unless:  # a last 者 or 時 is the action's
                duty = duty._replace(span=(duty.span[0], bounds[-1]), action=(duty.action[0], bounds[-1]))
            yield duty
        elif node.name in _KINDS:
            yield _saying(node, bounds)


def _duty(node: Node, bounds: list[int]) -> Predicate:
    parts = {child.name: _span(child, bounds) for child in node.children}
    modal = next(child for child in node.children if child.name == "modal").children[0].name
    return Predicate(
        "duty",
        (bounds[node.start], bounds[node.end]),
        frozenset([modal, *parts]),
        _MODALITIES[modal],
        *(parts.get(name) for name in ("modal", "DEGREE", "action", "circumstance", "unless")),
    )


def _saying(node: Node, bounds: list[int]) -> Predicate:
    """A predicate with no modal. Its verb is part of its action."""
    span, first = (bounds[node.start], bounds[node.end]), node.children[0]
    said = Predicate(_KINDS[node.name], span, frozenset([first.name]), action=span)
    if first.name in ("AS_TO", "NOT_AS_TO"):
        as_to = bounds[first.end] - 1
        said = said._replace(when=(as_to, bounds[node.end - 1]), action=(span[1] - len("適用"), span[1]))
        if first.name == "NOT_AS_TO":
            return said._replace(modality="need-not", marker=(span[0], as_to))
    elif first.name == "APPLIES_NOT":
        verb = bounds[first.end] - len("適用")
        return said._replace(modality="need-not", marker=(span[0], verb), action=(verb, span[1]))
    return said
