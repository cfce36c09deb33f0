"""Lowers a subject and its predicate to a statement: its kind, modality, actor and action."""

from dataclasses import dataclass

from hkrules.model.statement import Statement, StatementKind
from hkrules.model.words import Words
from hkrules.parse.statements.english import actors
from hkrules.parse.statements.english.scopes import add_action, place
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.tokens import VERDICTS, Token
from hkrules.parse.statements.english.verb_groups import VerbGroup, add_verb_group
from hkrules.parse.statements.english.vocabulary import opening, pattern, phrases
from hkrules.parse.statements.english.word_classes import WORD, word_class
from hkrules.parse.token_parser import Node


@dataclass(slots=True)
class Subject:
    words: Words | None = None
    head: Words | None = None
    party: bool = False
    modifier: Words | None = None
    owner: Words | None = None
    """The party behind a thing: the "issuer" of "the issuer's accounts"."""
    thing: Words | None = None
    """What a pronoun stands for, if its verb shows that it is no party."""
    described: bool = False
    """It has an aside that is no condition, so it has to be quoted whole."""
    negative: bool = False
    """It begins with "No"."""
    lower: str = ""


def add_predicate(source: Source, statement: Statement, subject: Subject, node: Node, never: Token | None) -> None:
    """`node` is a `predicate`, or the `inversion` after `never`."""
    group = add_verb_group(source, statement, node, never=never, nobody=subject.negative, party=subject.party)
    if group.turn in VERDICTS:  # "It is unlawful for a dealer to lend"
        after = pattern("FOR").match(source.lower, source.token(node.children[-1]).end + 1)
        statement.actor = actors.party_at(source, after.end(), source.tokens.end) if after else None
        statement.subject = subject.words
    else:
        _name_actor(source, statement, subject, group.verb, source.span(node)[1])
    statement.kind = _kind(source, statement, subject, group)
    if statement.kind == "offence":
        statement.subject = subject.words
    elif statement.kind == "application":
        statement.modality = "need-not" if group.negated else None
        _mark_applies(source, statement, group.verb)
    elif statement.kind == "declaration":
        statement.modality = None
    if statement.kind in ("application", "declaration") and subject.words:
        statement.actor, statement.subject = None, subject.words
        if subject.modifier in statement.when:
            statement.when.remove(subject.modifier)


def _mark_applies(source: Source, statement: Statement, verb: int) -> None:
    """The "apply" of "shall not apply to a bank" belongs to the marker, as that of "does not apply" does."""
    word = pattern("APPLIES").match(source.lower, verb)
    if word and statement.marker and statement.action and statement.marker.span[1] + 1 == verb + source.shift:
        rest = source.between(word.end(), statement.action[0].span[1] - source.shift)
        statement.marker = source.between(source.start_of(statement.marker), word.end())
        statement.action[:1] = [rest] if rest.text else []


def add_finite(source: Source, statement: Statement, subject: Subject, node: Node) -> None:
    """A predicate with no modal: an offence, an application, a standard or a plain statement of fact."""
    verb = source.token(node)
    statement.marker, statement.subject = source.between(verb.start, verb.end), subject.words
    add_action(source, statement, Node("", node.start + 1, node.end, node.children[1:]))
    if verb.kind == "OFFENDS":
        statement.kind, statement.actor = "offence", subject.head if subject.party else None
    elif verb.kind != "IS":
        statement.kind = "application" if not subject.party else "declaration"
        disapplies = verb.kind == "DISAPPLIES" or subject.negative
        statement.modality = "need-not" if disapplies and not subject.party else None
    elif _sets_standard(source, subject, verb.end):
        statement.kind, statement.modality = "standard", "must"


def _sets_standard(source: Source, subject: Subject, verb_end: int) -> bool:
    measured = subject.head and pattern("MEASURE").search(source.lowered(subject.head))
    if not measured or subject.party or subject.negative:
        return False
    if pattern("AS_FOLLOWS").match(source.lower, verb_end + 1) or verb_end >= source.tokens.end:
        return True
    figures = (found.span[0] - source.shift for found in source.sentence.clause.quantities)
    first = next((at for at in figures if verb_end <= at < source.tokens.end), None)
    return first is not None and not any(
        word_class(word) == "participle" and word not in phrases("FIXED")
        for word in WORD.findall(source.text, verb_end, first)
    )


def _name_actor(source: Source, statement: Statement, subject: Subject, verb: int, end: int) -> None:
    passive = actors.participle(source, verb)
    stop = statement.action[0].span[1] - source.shift if statement.action else end
    if passive and (agent := actors.agent(source, passive.end(), stop)):
        statement.actor = agent
    elif subject.party:
        benefits = passive is not None and (
            statement.modality == "may" or bool(opening(source.lower, passive.start(), "BENEFITS"))
        )
        if passive and subject.lower in phrases("PRONOUN"):  # "it shall be kept" is seldom said of a party
            benefits = not pattern("BORNE").match(source.lower, passive.start())
        if not benefits or statement.modality in ("entitled", "need-not"):
            statement.actor = subject.head
            _add_modifier(statement, subject)
            return
    elif subject.head and statement.action and _can_act(source, subject, subject.head, verb):
        statement.actor = subject.head
        _add_modifier(statement, subject)
        return
    elif statement.modality != "may":
        statement.actor = subject.owner
    statement.subject = subject.thing or subject.words


def _add_modifier(statement: Statement, subject: Subject) -> None:
    if subject.modifier:
        place(statement, subject.modifier)


def _can_act(source: Source, subject: Subject, head: Words, verb: int) -> bool:
    """A noun that is not known for a party is taken for one when it does something: "a warehouse must insure"."""
    last = head.text.rpartition(" ")[2].lower()
    if (
        subject.owner
        or subject.described
        or last in phrases("THING", "PROVISION")
        or "§" in subject.lower[:12]
        or " of " in subject.lower
    ):
        return False
    named = head.text.istitle() and subject.lower.startswith(("a ", "an ")) and source.lower.startswith("have", verb)
    return named or not opening(source.lower, verb, "STATE")


def _kind(source: Source, statement: Statement, subject: Subject, group: VerbGroup) -> StatementKind:
    lower, verb = source.lower, group.verb
    if group.turn in ("EXPECTED", "DISCOURAGED", "NOT_TO") or group.modal in ("CANNOT", "HAS_TO"):
        binds = statement.actor or (group.modal != "AUXILIARY" and any(at > verb for at in source.tokens.limits))
        return "duty" if binds and not opening(lower, verb, "DECLARES", "PERHAPS_NOT") else "declaration"
    if group.turn and group.modal != "MAY":
        return "duty"
    if group.modal in ("AUXILIARY", "HAS"):
        return "declaration"
    head = subject.head.text.lower() if subject.head else subject.lower
    law = not subject.party and ("§" in subject.lower[:12] or bool(pattern("PROVISION").search(head)))
    if group.modal == "MAY":
        return "declaration" if _is_possibility(source, statement, subject, verb, law=law) else "duty"
    says = opening(lower, verb, "OFFENDS", "ALWAYS_GOVERNS", "DECLARES", "GOVERNS", "INCLUDES")
    if says == "OFFENDS":
        return "offence"
    alone = bool(statement.action) and statement.action[0].text in phrases("GOVERNS") and not subject.party
    if says == "ALWAYS_GOVERNS" or (says == "GOVERNS" and (law or alone)) or subject.lower.startswith("nothing "):
        return "application"
    if says == "DECLARES" and not (subject.party and lower.startswith(("refer", "constitute"), verb)):
        return "declaration"
    if says and (pattern("DEFINING").match(subject.lower) or subject.lower.endswith('"')):
        return "declaration"
    if group.modal == "WILL" and not (statement.actor and _acts(statement, subject)):
        sets = lower.startswith("be", verb) and _sets_standard(source, subject, verb + len("be"))
        return "standard" if sets else "declaration"
    return "duty"


def _is_possibility(source: Source, statement: Statement, subject: Subject, verb: int, *, law: bool) -> bool:
    """Whether "may" says what could happen. A thing is permitted only to be done, or to be or hold something."""
    if statement.modality != "may":
        return bool(opening(source.lower, verb, "PERHAPS_NOT"))
    if opening(source.lower, verb, "PERHAPS"):
        return True
    if subject.party or not statement.action or actors.participle(source, verb):
        return False
    return law or subject.lower in ("there", "this", "it") or bool(opening(source.lower, verb, "INCLUDES"))


def _acts(statement: Statement, subject: Subject) -> bool:
    """A plain "will" binds only a party that the sentence names as acting."""
    if statement.subject:
        return statement.actor is not subject.owner
    return subject.party and not (statement.action and statement.action[0].text.startswith("be "))
