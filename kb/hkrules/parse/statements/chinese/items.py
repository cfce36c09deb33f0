"""A sentence's part in a list: what an item adds to its lead-in, and what a lead-in asks of its items."""

from collections.abc import Iterator
from typing import Literal

from hkrules.model.condition import words_of
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.statements.chinese.phrases import read_phrase
from hkrules.parse.statements.chinese.provisions import Placed
from hkrules.parse.statements.reading import LeadIn, Reading, Slot
from hkrules.parse.token_parser import Types


def as_item(line: Line, placed: list[Placed], offers: list[Types], above: LeadIn) -> list[Types]:
    """The stretches' types, less those that an item of this list cannot take.

    A modal in an item that is a condition or a noun only describes: the item is one plain clause, up to any 但.
    """
    first = placed[0].stretch
    if above.slot in ("when", "unless"):
        if not above.statement.modality and _has_its_own_result(line, placed):
            return offers
        end = next((i for i, each in enumerate(placed) if i and "BUT" in each.stretch.links), len(placed))
        end -= offers[end - 1] == ("SEMICOLON",)
        return [("SAYS",), *[("GOES_ON",)] * (end - 1), *offers[end:]]
    if above.slot != "statement" and first.predicates and _only_describes(line, placed, above):
        return [("SAYS",), *offers[1:]]
    return offers


def _has_its_own_result(line: Line, placed: list[Placed]) -> bool:
    """After a bare 如, each item may give a case and then its own rule."""
    closing = line.sentence.clause.text[slice(*line.sentence.span)].rstrip()
    last = placed[-1].stretch
    return len(placed) > 1 and bool(last.predicates) and not last.linked and not closing.endswith(("，", "而"))


def _only_describes(line: Line, placed: list[Placed], above: LeadIn) -> bool:
    first, lead = placed[0].stretch, above.statement
    if not first.pieces:
        return first.predicates[0].kind != "duty"
    if first.predicates[0].kind != "duty" or not (lead.action or above.slot != "action"):
        return True
    if any(cue("WAYS").search(words.text) for words in lead.action[-1:]):
        return False
    alone = len(placed) == 1
    named = read_phrase(first.text[slice(*first.pieces[-1].span)]).bare
    return alone and not named and first.pieces[-1].role == "phrase" and bool(cue("NOUN_END").search(first.text))


def take_fragment(line: Line, reading: Reading, above: LeadIn) -> None:
    """An item that begins with no modal of its own completes the lead-in."""
    if not reading.statements or (first := reading.statements[0]).kind not in ("declaration", "standard"):
        return
    if above.slot == "statement" and (first.kind == "standard" or not above.statement.modality):
        return
    reading.fragment = reading.statements.pop(0)
    start = min((words.span[0] for words in (first.subject, first.actor) if words), default=None)
    if start is not None and first.action:
        if any(words.span[0] >= start for part in (*first.when, *first.unless) for words in words_of(part)):
            first.action[:0] = filter(None, [first.subject or first.actor])
        else:
            first.action[0] = line.sentence.words(start, first.action[0].span[1])
    first.subject = first.actor = None


def lead_in(line: Line, reading: Reading, last: Placed) -> LeadIn | None:
    """What a sentence that ends in a colon hands to its items. A statement that they complete leaves the reading."""
    sentence = line.sentence
    own = [*filter(None, [reading.fragment]), *reading.statements]
    pointers = [
        (words, slot, statement)
        for statement in (*sentence.earlier, *own)
        for slot, words in _parts(statement)
        if words.position == sentence.clause.position and cue("FOLLOWING").search(sentence.text, *words.span)
    ]
    if pointers:
        words, slot, statement = max(pointers, key=lambda each: (each[0].span[0], each[2].kind == "duty"))
        found = LeadIn(statement, slot, _joiner(sentence.text[slice(*words.span)], slot))
    elif own:
        found = _left_open(line, own[-1], last)
    else:
        return None
    if not found.statement.modality and found.statement is not reading.fragment and found.slot in ("action", "subject"):
        found.slot = "statement"
    reading.statements = [each for each in reading.statements if each is not found.statement]
    return found


def _parts(statement: Statement) -> Iterator[tuple[Slot, Words]]:
    yield from (("when", words) for part in statement.when for words in words_of(part))
    yield from (("unless", words) for part in statement.unless for words in words_of(part))
    yield from (("action", words) for words in statement.action)
    yield from (("subject", words) for words in (statement.subject, statement.actor) if words)


def _joiner(pointer: str, slot: Slot) -> Literal["", "and", "or"]:
    """Taiwan's items have no "and" or "or". Any one of several cases is enough, and all of several requirements."""
    found = cue("FOLLOWING").search(pointer)
    after = found.end() if found else 0
    if cue("ANY_ONE").search(pointer, max(after - 6, 0)):
        return "or"
    if slot in ("when", "unless") and cue("CASES").search(pointer, after):
        return "or"
    return "and" if cue("EACH").search(pointer, after) else ""


def _left_open(line: Line, statement: Statement, last: Placed) -> LeadIn:
    """With no 下列, the items go on from wherever the sentence broke off."""
    stretch, sentence = last.stretch, line.sentence
    if stretch.carves:
        return LeadIn(statement, "unless")
    if stretch.predicates or not stretch.pieces:
        return LeadIn(statement, "action")
    piece, words = stretch.pieces[-1], line.words(last.at + stretch.start, last.end)
    opened = next((each for each in stretch.pieces if each.opener and not each.closed), None)
    slot: Slot = "statement" if not opened else "when" if opened.role == "condition" else "unless"
    if statement.modality:
        return LeadIn(statement, slot if opened else "action")
    if statement.action and statement.action[-1].span == words.span and statement.kind == "declaration":
        inner = (opened.inner if opened else None) or stretch.pieces[0].span
        phrase = read_phrase(stretch.text[slice(*inner)])
        party = phrase.party or phrase.last_party
        if party and not statement.actor:
            statement.actor = line.exactly(last.at + inner[0] + party.span[0], last.at + inner[0] + party.span[1])
        if sentence.above is None or sentence.above.slot == "statement":
            statement.actor = statement.actor or statement.subject
            if opened or (piece.role != "phrase") or (party and phrase.clause):
                (statement.unless if slot == "unless" else statement.when).append(statement.action.pop())
            elif party and phrase.bare:
                statement.action.pop()
    return LeadIn(statement, slot)
