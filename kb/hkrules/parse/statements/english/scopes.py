"""Puts each phrase that opens, interrupts or closes a clause in its place in a statement."""

from collections.abc import Iterable

from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.vocabulary import opening, phrases
from hkrules.parse.statements.english.word_classes import WORD, word_class
from hkrules.parse.token_parser import Node

_OPENINGS = ("condition", "exception", "scope", "override", "reservation", "adjunct")
_CONDITIONS = ("IF", "SHORT_IF", "DURING", "SCOPE")


def add_openings(source: Source, statement: Statement, nodes: Iterable[Node]) -> list[Words]:
    """Returns those that say how or by when, which belong to the action."""
    adjuncts: list[Words] = []
    for node in nodes:
        if node.name == "BRACKETS":
            place(statement, source.words(node), adjuncts)
        if node.name not in _OPENINGS:
            continue
        words = source.words(node)
        if words.text.lower() in phrases("THEN", "ADVERB", "CONNECTIVE"):
            continue
        if node.name in ("condition", "scope") or (node.name == "adjunct" and _sets_scene(source, words)):
            statement.when.append(words)
        elif node.name == "exception":
            statement.unless.append(words)
        elif node.name == "override":
            statement.overrides.append(words)
        elif node.name == "reservation":
            statement.subject_to.append(words)
        else:
            adjuncts.append(words)
    return adjuncts


def _sets_scene(source: Source, words: Words) -> bool:
    """Whether a phrase says when a duty arises: "In assessing a claim", "To open an account"."""
    first = WORD.findall(source.lowered(words)[:40])[:2]
    if len(first) < 2:
        return False
    kind = word_class(first[1])
    return kind.startswith("verb") if first[0] == "to" else first[0] in phrases("SETTING") and kind == "gerund"


def place(statement: Statement, words: Words, otherwise: list[Words] | None = None) -> None:
    """An aside goes where its first words say: among the exceptions, or else the conditions or `otherwise`."""
    lower = words.text.lower().lstrip("( ")
    if opening(lower, 0, "EXCLUDING", "UNLESS"):
        statement.unless.append(words)
    elif otherwise is None or opening(lower, 0, *_CONDITIONS):
        statement.when.append(words)
    else:
        otherwise.append(words)


def add_action(source: Source, statement: Statement, node: Node) -> None:
    """Add the pieces of an action or a description, and the provisos that close them."""
    row, start, pieces = source.tokens.row, node.start, []
    for child in node.children:
        if child.name.startswith("closing_"):
            pieces.append((start, child.start))
            start = _add_proviso(source, statement, child)
    for first, last in (*pieces, (start, node.end)):
        while first < last and row[first].kind == "JOINT" and row[first].begins not in ("AND", "OR"):
            first += 1
        if first < last and (words := source.words(Node("", first, last))).text:
            statement.action.append(words)


def _add_proviso(source: Source, statement: Statement, node: Node) -> int:
    """Returns the token at which the action goes on."""
    token, end = source.token(node), node.end
    if token.kind == "SHORT_IF":
        end = node.start + 1
    words = source.words(Node("", node.start, end))
    if node.name == "closing_exception":
        statement.unless.append(words)
    else:
        statement.when.append(words)
    return end
