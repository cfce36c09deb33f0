"""The statement that one predicate makes, as yet without the scopes that lead up to it."""

from hkrules.model import Span
from hkrules.model.statement import Statement
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.chinese.phrases import read_phrase
from hkrules.parse.statements.chinese.setting import Setting
from hkrules.parse.statements.chinese.stretches import Placed, Predicate
from hkrules.parse.statements.reading import Sentence
from hkrules.read.folding import fold

_LONGEST_HOLDER = 12


def read_predicate(placed: Placed, predicate: Predicate, setting: Setting) -> Statement:
    statement = Statement(predicate.kind, placed.words(predicate.span).span, predicate.modality)
    statement.marker = predicate.marker and placed.exactly(predicate.marker)
    action = predicate.action
    if action and _is_said_of_a_thing(placed, predicate, action):
        setting.topic_as_subject()
    statement.subject = setting.subject
    if predicate.kind in ("duty", "offence"):
        statement.actor = setting.actor
    elif _named_here(setting, placed):
        statement.subject = setting.actor
    elif setting.actor and setting.actor.span[0] >= placed.line.sentence.span[0] and not setting.holds(setting.actor):
        statement.actor = setting.actor
    if predicate.kind == "duty" and action:
        action = _find_actor_in(action, statement, placed, predicate, setting)
    statement.action = [placed.words(span) for span in (predicate.degree, action) if span]
    statement.when = [placed.words(predicate.when)] if predicate.when else []
    if (
        predicate.marker
        and statement.marker
        and not placed.stretch.pieces
        and predicate is placed.stretch.predicates[0]
    ):
        start, end = placed.words(predicate.marker).span[0], statement.marker.span[0]
        if start < end and not predicate.degree:  # an aside that nothing else holds: 並(在可行範圍內)須
            statement.when.insert(0, placed.line.sentence.words(start, end))
    if predicate.marker and statement.marker and not action:  # an aside is all that follows the modal
        start, end = statement.marker.span[1], placed.words(predicate.marker).span[1]
        statement.action += [placed.line.sentence.words(start, end)] if start < end else []
    statement.unless = [placed.words(predicate.unless)] if predicate.unless else []
    return statement


def _is_said_of_a_thing(placed: Placed, predicate: Predicate, action: Span) -> bool:
    """A measure is said of a thing, and so is a passive or an application that stands right after one."""
    text = placed.stretch.text
    passive = predicate.kind != "duty" or text.startswith(("由", "被"), action[0])
    return bool(cue("STATIVE").match(text, *action) or (passive and placed.stretch.pieces))


def _named_here(setting: Setting, placed: Placed) -> bool:
    """Whether the actor is this sentence's subject, and in no other part."""
    actor, sentence = setting.actor, placed.line.sentence
    if not actor or setting.subject or actor.position != sentence.clause.position:
        return False
    return actor.span[0] >= sentence.span[0] and not setting.holds(actor)


def _find_actor_in(action: Span, statement: Statement, placed: Placed, predicate: Predicate, setting: Setting) -> Span:
    """The words after the modal may name the actor, or show that the subject is none. Returns the action's span."""
    text, (start, end) = placed.stretch.text, action
    if "FORBIDS" in predicate.words:
        party = read_phrase(text[start:end]).first_party
        before = text[start : start + party.span[0]] if party else ""
        comes_first = not before or cue("SAYS_NO_MORE").fullmatch(before)
        if party and comes_first and start + party.span[1] < end and not _named_here(setting, placed):
            statement.actor = placed.exactly(party.span, start)
            return start + party.span[1], end
    elif agent := cue("AGENT").match(text, start, end):
        if agent.end() < end and (party := read_phrase(text[agent.end() : end]).first_party):
            statement.subject = setting.actor if _named_here(setting, placed) else statement.subject
            statement.actor = placed.exactly(party.span, agent.end())
    elif statement.modality == "may" and not placed.stretch.pieces and cue("SANCTION").match(text, start, end):
        if statement.actor and not cue("REGULATOR").search(fold(statement.actor.text)):
            statement.actor = None
    elif text.startswith("被", start):
        statement.actor, statement.subject = None, statement.subject or statement.actor
    return action


def read_plain(head: Placed, end: int, setting: Setting) -> Statement:
    """A clause with no modal, which runs to `end`: a standard if it sets a figure, and otherwise a declaration."""
    line, stretch = head.line, head.stretch
    start = head.at + stretch.start
    if len(stretch.pieces) > 1 and stretch.pieces[-1].role == "phrase" and not stretch.predicates:
        setting.take(head, stretch.pieces[:-1])
        start = head.at + stretch.pieces[-1].span[0]
    statement = Statement("declaration", (0, 0))
    figures, bounds = line.figures(start, end), cue("BOUNDS").search(line.text, start, end)
    announced = bounds and end == len(line.text) and cue("ANNOUNCES").search(line.text, start)
    if announced or (figures and (bounds or cue("FIXES").search(line.text, start, end))):
        statement.kind, statement.modality = "standard", "must" if bounds else None
        copula = cue("COPULA").search(line.text, start, head.end)
        if copula and start < copula.start() and not line.figures(start, copula.start()):
            setting.name_subject(line.words(start, copula.start()))
            start = copula.start()
    statement.subject, statement.actor = setting.subject, setting.actor
    statement.action = [line.words(start, head.end)]
    goes_on = end < len(line.text) and not setting.actor
    if goes_on and (party := read_phrase(line.text[start : head.end]).party) and not party.span[0]:
        setting.actor = line.exactly(start + party.span[0], start + party.span[1])
    return statement


def discretion(statement: Statement, sentence: Sentence) -> str:
    """Who holds a discretion over a duty."""
    text, (start, end) = sentence.text, statement.span
    for found in cue("DISCRETION").finditer(text, start, end):
        if holder := cue("HOLDER").search(text, max(found.start() - _LONGEST_HOLDER, start), found.start()):
            return sentence.words(*holder.span()).text
    return statement.actor.text if statement.actor and cue("OWN_DISCRETION").search(text, start, end) else ""
