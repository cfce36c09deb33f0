"""Lowers a modal and the words that turn it to a statement's modality, marker and action."""

from typing import NamedTuple

from hkrules.model.statement import Statement
from hkrules.parse.statements.english.modality import modality
from hkrules.parse.statements.english.scopes import add_action, add_openings
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.tokens import VERDICTS, Token
from hkrules.parse.statements.english.vocabulary import opening, pattern, phrases
from hkrules.parse.statements.english.word_classes import WORD, past_adverbs, word_class
from hkrules.parse.token_parser import Node


class VerbGroup(NamedTuple):
    modal: str
    """The name of its word list, as is `turn`."""
    turn: str
    negated: bool
    verb: int
    """Where the action's verb is."""


def add_verb_group(
    source: Source, statement: Statement, node: Node, *, never: Token | None, nobody: bool, party: bool
) -> VerbGroup:
    """`never` is the "nor" before an inversion, and `nobody` says that the subject begins with "No"."""
    group = node.children[0].children or node.children[:1]
    modal, *rest = (source.token(part) for part in group if part.name in ("MODAL", "PENDING", "NOT", "TURN"))
    adjuncts = add_openings(source, statement, group)
    turns = [token for token in rest if token.kind != "NOT"]
    negated = never is not None or nobody or modal.kind == "CANNOT" or bool(rest and rest[0].kind == "NOT")
    refrains = bool(turns) and rest[-1].kind == "NOT"  # "is entitled to not accept"
    end = (rest or [modal])[-1].end
    if group[-1].name == "ADVERB" and len(group) == len(rest) + 2:
        end = source.token(group[-1]).end
    if node.children[-1].name == "action":
        add_action(source, statement, node.children[-1])
        first = source.token(node.children[-1])
        turns += [first] if first.kind in VERDICTS else []
    if turns and turns[0].kind not in VERDICTS and _is_action(source, statement, modal, turns[0], negated=negated):
        end = max(token.end for token in (modal, *rest) if token.start < turns[0].start)
        _begin_action_with(source, statement, turns)
        turns = turns[:1] if modal.kind != "MAY" else []
    elif never and statement.action and source.token(node.children[-1]).kind == "BOUND":
        turns.append(source.token(node.children[-1]))  # "in no event shall a dealer be obliged to"
    verb = _start(source, statement)
    if not (negated or turns) and (no := _take_no(source, statement, keep_verb=party)):
        negated, end = True, end if party else no
    statement.modality = modality(modal.kind, [turn.kind for turn in turns] + ["FAIL"] * refrains, negated=negated)
    if negated and modal.kind in ("MUST", "WILL") and not turns and opening(source.lower, verb, "RELIEVES"):
        statement.modality = "need-not"
    statement.marker = source.between((never or modal).start, end)
    statement.action += adjuncts
    return VerbGroup(
        modal.kind, turns[0].kind if turns else "", negated, past_adverbs(source.text, verb, len(source.text))
    )


def _start(source: Source, statement: Statement) -> int:
    return source.start_of(statement.action[0]) if statement.action else source.tokens.end


def _is_action(source: Source, statement: Statement, modal: Token, turn: Token, *, negated: bool) -> bool:
    """Whether a turn is also the action: "may be required to sign", "is not entitled to a rebate"."""
    if modal.kind == "MAY":
        return turn.kind != "EXEMPT" and not (negated and turn.kind in ("ALLOWED", "ENTITLED", "FAIL"))
    if turn.kind == "ENTITLED" and negated and statement.action:
        word = WORD.search(source.text, _start(source, statement))
        return not (word and word_class(word[0]).startswith(("verb", "adverb")))
    return False


def _begin_action_with(source: Source, statement: Statement, turns: list[Token]) -> None:
    adjoining = statement.action[:1] if turns[-1].end + 1 >= _start(source, statement) else []
    end = adjoining[0].span[1] - source.shift if adjoining else turns[-1].end
    statement.action[: len(adjoining)] = [source.between(turns[0].start, end)]


def _take_no(source: Source, statement: Statement, *, keep_verb: bool) -> int | None:
    """Take the "no" of "shall make no charge" out of the action, for it forbids. Returns where it ends."""
    start = _start(source, statement)
    verb = WORD.match(source.lower, start) if statement.action else None
    no = verb and pattern("NO", "NOT_NEGATING").match(source.lower, verb.end() + 1)
    if not (verb and no and no[0] in phrases("NO")):
        return None
    rest = source.between(no.end(), statement.action[0].span[1] - source.shift)
    statement.action[:1] = [source.between(start, verb.end()), rest] if keep_verb else [rest]
    return no.end()
