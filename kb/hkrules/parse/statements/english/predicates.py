"""Lowers a subject and its predicate to a statement: its kind, modality, actor and action."""

from dataclasses import dataclass

from hkrules.model.statement import Statement, StatementKind
from hkrules.model.words import Words
from hkrules.parse.statements.english import actors
from hkrules.parse.statements.english.modality import modality
from hkrules.parse.statements.english.scopes import add_action, add_openings
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.tokens import Token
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
    negative: bool = False
    """It begins with "No"."""
    lower: str = ""


def add_predicate(source: Source, statement: Statement, subject: Subject, node: Node, *, negated: bool = False) -> None:
    """`node` is a `predicate`, or the `inversion` after "nor"."""
    group = node.children[0].children or node.children[:1]
    modal = source.token(group[0])
    tokens = [source.token(part) for part in group if part.name in ("MODAL", "NOT", "TURN")]
    adjuncts = add_openings(source, statement, group)
    turns = [token for token in tokens[1:] if token.kind != "NOT"]
    negations = negated + subject.negative + (len(tokens) - 1 - len(turns))
    if node.children[-1].name == "action":
        add_action(source, statement, node.children[-1])
    if turns and _is_action(source, statement, modal, turns[0], negated=negations > 0):
        tokens = tokens[: tokens.index(turns[0])]
        rest = statement.action[:1] if turns[-1].end + 1 >= _start(source, statement) else []
        end = source.start_of(rest[0]) + len(rest[0].text) if rest else turns[-1].end
        statement.action[: len(rest)] = [source.between(turns[0].start, end)]
        turns = turns[:1] if modal.kind != "MAY" else []
    verb = _start(source, statement)
    if not negations and not turns and _take_no(source, statement):
        negations = 1
    statement.modality = modality(modal.kind, [turn.kind for turn in turns], negated=negations > 0)
    last = source.token(group[-1]) if group[-1].name == "ADVERB" and not adjuncts and len(group) < 4 else tokens[-1]
    statement.marker = source.between(
        modal.start, max(last.end, tokens[-1].end) if last.start < verb else tokens[-1].end
    )
    statement.action += adjuncts
    verb = _past_adverbs(source, verb)
    _name_actor(source, statement, subject, verb, source.span(node)[1])
    statement.kind = "duty" if turns and modal.kind != "MAY" else _kind(source, statement, subject, modal, verb)
    if turns and turns[0].kind == "EXPECTED" and not subject.party:
        statement.kind = "declaration"
    if statement.kind == "offence":
        statement.subject = subject.words
    elif statement.kind == "application":
        statement.modality = "need-not" if negations else None
    elif statement.kind == "declaration":
        statement.modality = None
    if statement.kind in ("application", "declaration") and subject.words:
        statement.actor, statement.subject = None, subject.words
        if subject.party and subject.modifier in statement.when:
            statement.when.remove(subject.modifier)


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
    elif _sets_standard(source, subject, verb):
        statement.kind, statement.modality = "standard", "must"


def _sets_standard(source: Source, subject: Subject, verb: Token) -> bool:
    measured = subject.head and pattern("MEASURE").search(source.lowered(subject.head))
    if not measured or subject.party or subject.negative:
        return False
    if pattern("AS_FOLLOWS").match(source.lower, verb.end + 1) or verb.end >= source.tokens.end:
        return True
    figures = (found.span[0] - source.shift for found in source.sentence.clause.quantities)
    first = next((at for at in figures if verb.end <= at < source.tokens.end), None)
    return first is not None and not any(
        word_class(word) == "participle" and word not in phrases("FIXED")
        for word in WORD.findall(source.text, verb.end, first)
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


def _take_no(source: Source, statement: Statement) -> bool:
    """ "shall make no charge" forbids: the "no" goes to the modality, and leaves the action."""
    if not statement.action:
        return False
    start = _start(source, statement)
    verb = WORD.match(source.lower, start)
    no = verb and verb[0] != "be" and pattern("NO", "NOT_NEGATING").match(source.lower, verb.end() + 1)
    if not (verb and no and no[0] in phrases("NO")):
        return False
    end = statement.action[0].span[1] - source.shift
    statement.action[:1] = [source.between(start, verb.end()), source.between(no.end(), max(end, no.end()))]
    return True


def _past_adverbs(source: Source, verb: int) -> int:
    for word in WORD.finditer(source.text, verb):
        if word_class(word[0]) != "adverb" and word[0] not in phrases("BEFORE_VERB"):
            return word.start()
    return verb


def _name_actor(source: Source, statement: Statement, subject: Subject, verb: int, end: int) -> None:
    passive = actors.participle(source, verb)
    stop = statement.action[0].span[1] - source.shift if statement.action else end
    if passive and (agent := actors.agent(source, passive.end(), stop)):
        statement.actor = agent
    elif subject.party:
        benefits = passive is not None and (statement.modality == "may" or bool(opening(source.lower, passive.start(), "BENEFITS")))
        if passive and subject.lower in phrases("PRONOUN"):  # "it shall be kept" is seldom said of a party
            benefits = not pattern("BORNE").match(source.lower, passive.start())
        if not benefits or statement.modality in ("entitled", "need-not"):
            statement.actor = subject.head
            if subject.modifier:
                exception = opening(source.lowered(subject.modifier), 0, "EXCLUDING")
                (statement.unless if exception else statement.when).append(subject.modifier)
            return
    elif subject.head and statement.action and _can_act(source, subject, subject.head, verb):
        statement.actor = subject.head
        statement.when += [subject.modifier] if subject.modifier else []
        return
    elif statement.modality != "may":
        statement.actor = subject.owner
    statement.subject = subject.thing or subject.words


def _can_act(source: Source, subject: Subject, head: Words, verb: int) -> bool:
    """A noun that is not known for a party is taken for one when it does something: "a warehouse must insure"."""
    last = head.text.rpartition(" ")[2].lower()
    if subject.owner or last in phrases("THING", "PROVISION") or "§" in subject.lower[:12] or " of " in subject.lower:
        return False
    named = head.text.istitle() and subject.lower.startswith(("a ", "an ")) and source.lower.startswith("have", verb)
    return named or not opening(source.lower, verb, "STATE")


def _kind(source: Source, statement: Statement, subject: Subject, modal: Token, verb: int) -> StatementKind:
    lower, head = source.lower, subject.head.text.lower() if subject.head else subject.lower
    says = opening(lower, verb, "OFFENDS", "ALWAYS_GOVERNS", "DECLARES", "GOVERNS", "INCLUDES")
    law = not subject.party and ("§" in subject.lower[:12] or bool(pattern("PROVISION").search(head)))
    if says == "OFFENDS" and modal.kind != "MAY":
        return "offence"
    if modal.kind == "MAY":
        return "declaration" if _is_possibility(source, statement, subject, verb, law=law) else "duty"
    alone = (
        pattern("GOVERNS").fullmatch(lower, verb, verb + len(statement.action[0].text)) if statement.action else None
    )
    if says == "ALWAYS_GOVERNS" or (says == "GOVERNS" and (law or (alone and not subject.party))):
        return "application"
    defined = says and (pattern("DEFINING").match(subject.lower) or subject.lower.endswith('"'))
    if (says == "DECLARES" and not (subject.party and lower.startswith(("refer", "constitute"), verb))) or defined:
        return "declaration"
    if modal.kind == "WILL" and not (statement.actor and _acts(statement, subject)):
        is_token = Token("IS", verb, verb + len("be"))
        return (
            "standard" if lower.startswith("be", verb) and _sets_standard(source, subject, is_token) else "declaration"
        )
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
