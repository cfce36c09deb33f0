"""A sentence's part in a list: what an item adds to its lead-in, and what a lead-in asks of its items."""

from collections.abc import Iterator
from typing import Literal

from hkrules.model.condition import words_of
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.lead_ins import unfinished
from hkrules.parse.statements.chinese.lexicon import cue
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.statements.chinese.parsing import GAP, SEMICOLON, can_describe
from hkrules.parse.statements.chinese.phrases import read_phrase
from hkrules.parse.statements.chinese.setting import EXCEPTIONS
from hkrules.parse.statements.chinese.stretches import Placed
from hkrules.parse.statements.reading import LeadIn, Reading, Sentence, Slot
from hkrules.parse.token_parser import Types
from hkrules.read.folding import fold

_BEFORE_POINTER = 6
"""How far before 下列 its 任何一 can stand."""


def in_list(line: Line, placed: list[Placed], offers: list[Types]) -> list[Types]:
    """The stretches' types, as the sentence's place in a list narrows them. It may add a `GAP` to `placed`."""
    sentence, above = line.sentence, line.sentence.above
    in_definition = not above and sentence.clause.kind == "item" and not sentence.earlier
    if in_definition or (above and above.slot in ("when", "unless") and not _has_its_own_rule(placed, above)):
        end = next((at for at, each in enumerate(placed) if at and _begins_proviso(placed, at)), len(placed))
        end -= placed[end - 1].stretch is SEMICOLON
        return [("SAYS",), *[("GOES_ON",)] * (end - 1), *offers[end:]]
    if above and above.slot != "statement" and placed[0].stretch.predicates and _only_describes(placed, above):
        offers = [("SAYS",), *offers[1:]]
    elif above and above.slot == "action" and above.statement.modality and (end := _named_thing(line, placed)):
        offers = [("SAYS",), *[("GOES_ON",)] * (end - 1), *offers[end:]]
    if above and above.slot == "action" and above.statement.modality:
        offers = _closed_before_its_case(placed, offers)
    if sentence.leads_in and _breaks_off(line, placed):
        last = ("TOPIC",) if placed[-1].stretch.predicates else offers[-1]
        placed.append(Placed(GAP, len(line.text), line))
        return [*offers[:-1], last, ("STATES",)]
    return offers


def _closed_before_its_case(placed: list[Placed], offers: list[Types]) -> list[Types]:
    """What stands before 在此情況下 completes the lead-in, and is no condition of the modal that comes after."""
    end = next((at for at, each in enumerate(placed) if cue("IN_WHICH_CASE").match(each.stretch.text)), 0)
    first = next((at for at in range(end) if placed[at].stretch.plain), None)
    if first is None or any(each.stretch.predicates for each in placed[:end]):
        return offers
    tails: list[Types] = [("GOES_ON",) if each.stretch.plain else ("AFTERTHOUGHT",) for each in placed[first + 1 : end]]
    return [*offers[:first], ("SAYS",), *tails, *offers[end:]]


def _named_thing(line: Line, placed: list[Placed]) -> int:
    """How many stretches at the start of an item only fill the lead-in's action, before any rule of its own."""
    if not placed[0].stretch.plain:
        return 0
    for at, each in enumerate(placed):
        stretch = each.stretch
        if stretch is SEMICOLON or "BUT" in stretch.links:
            return at
        if stretch.predicates or stretch.carves or stretch.ending == "CASE" or stretch.open_scope:
            labelled = at > 1 and line.text[placed[0].end] in "：:"
            last = at == len(placed) - 1 and not (stretch.predicates or stretch.carves)
            return at + last if last or stretch.linked or (labelled and stretch.open_scope) else 0
    return len(placed)


def _begins_proviso(placed: list[Placed], at: int) -> bool:
    return "BUT" in placed[at].stretch.links and any(each.stretch.carves for each in placed[at:])


def _has_its_own_rule(placed: list[Placed], above: LeadIn) -> bool:
    """Whether an item is no condition, but has its own modal, as it may after 如某人 or a bare subject."""
    lead, sentence, last = above.statement, placed[0].line.sentence, placed[-1].stretch
    if lead.modality or lead.action:  # the lead-in has a rule, but 逾期者，應補繳 has another
        has_case = any(each.stretch.ending == "CASE" for each in placed[:-1])
        return has_case and bool(last.predicates) and not (last.ending or last.linked) and bool(lead.modality)
    cases = (fold(words.text) for part in lead.when[-1:] for words in words_of(part))
    opened = above.slot == "unless" or not (lead.actor or lead.subject) or any(map(cue("OPENS_A_CASE").match, cases))
    if sentence.leads_in and (placed[0].stretch.open_scope or not opened):
        return True
    if not any(each.stretch.predicates for each in placed):
        return False
    if not opened or not unfinished(sentence.clause):
        return True
    goes_on = sentence.text[slice(*sentence.span)].endswith(("，", "而"))
    return len(placed) > 1 and bool(last.predicates) and not last.linked and not goes_on


def _only_describes(placed: list[Placed], above: LeadIn) -> bool:
    """Whether the modal of an item's first stretch stands inside what the lead-in's own modal governs."""
    first, lead = placed[0].stretch, above.statement
    if first.pieces and first.pieces[-1].role == "phrase" and cue("ITEM_RELATIVE").match(first.text):
        return len(placed) == 1
    if not lead.modality or first.open_scope:
        return False
    asked = fold(lead.action[-1].text) if lead.action else ""
    if first.predicates[0].kind != "duty" or (cue("CAUSES").search(asked) and not cue("FOLLOWING").search(asked)):
        return True
    if asked and can_describe(first) and not cue("WAYS").search(asked):
        return True
    if not first.pieces or first.pieces[-1].role != "phrase":
        return False
    if not asked:
        return above.slot == "action"
    named = read_phrase(first.text[slice(*first.pieces[-1].span)]).bare
    return len(placed) == 1 and not (named or cue("WAYS").search(asked)) and bool(cue("NOUN_END").search(first.text))


def _breaks_off(line: Line, placed: list[Placed]) -> bool:
    """Whether a lead-in stops before its predicate, as Hong Kong's do at a subject or in a condition."""
    last, above = placed[-1].stretch, line.sentence.above
    if last.predicates:
        return last.ending == "MAINLAND_CASE"
    if last.carves or cue("FOLLOWING").search(line.text) or cue("ANNOUNCES").search(last.text):
        return False
    if not last.plain:
        return True
    phrase = read_phrase(last.text[last.start :])
    completes = above is not None and above.slot == "action"
    return not completes and bool(phrase.bare or phrase.last_party or line.ends_in_dash)


def take_fragment(placed: list[Placed], reading: Reading, above: LeadIn) -> None:
    """An item that begins with no modal of its own completes the lead-in."""
    sentence = placed[0].line.sentence
    if above.slot in ("when", "unless") and _has_its_own_rule(placed, above):
        return
    if not reading.statements or (first := reading.statements[0]).kind not in ("declaration", "standard"):
        return
    if not first.action or (above.slot == "statement" and (first.kind == "standard" or not above.statement.modality)):
        return
    reading.fragment = reading.statements.pop(0)
    if (named := first.subject or first.actor) and named.position == sentence.clause.position:
        if any(words.span[1] > named.span[0] for part in (*first.when, *first.unless) for words in words_of(part)):
            first.action.insert(0, named)
        else:
            first.action[0] = sentence.words(named.span[0], first.action[0].span[1])
    first.subject, first.actor = None, above.statement.actor


def lead_in(sentence: Sentence, reading: Reading, placed: list[Placed]) -> LeadIn | None:
    """What a sentence that ends in a colon hands to its items. The statement that they complete leaves the reading."""
    own = [*filter(None, [reading.fragment]), *reading.statements]
    pointers = [
        (words, slot, statement)
        for statement in (*sentence.earlier, *own)
        for slot, words in _parts(statement)
        if words.position == sentence.clause.position and cue("FOLLOWING").search(sentence.text, *words.span)
    ]
    if pointers and placed[-1].stretch is not GAP:
        words, slot, statement = max(pointers[::-1], key=lambda each: (each[0].span[0], each[2].kind == "duty"))
        pointer = sentence.text[slice(*words.span)]
        slot = _pointed_slot(pointer, slot, statement)
        found = LeadIn(statement, slot, _joiner(placed[0].line, pointer, slot))
    elif own or sentence.earlier:
        statement = (own or sentence.earlier)[-1]
        found = LeadIn(statement, _open_slot(statement, placed))
    else:
        return None
    if not statement.modality and statement is not reading.fragment and found.slot in ("action", "subject"):
        found.slot = "statement"
    reading.statements = [each for each in reading.statements if each is not statement]
    return found


def _parts(statement: Statement) -> Iterator[tuple[Slot, Words]]:
    yield from (("when", words) for part in statement.when for words in words_of(part))
    yield from (("unless", words) for part in statement.unless for words in words_of(part))
    yield from (("action", words) for words in statement.action)
    yield from (("subject", words) for words in (statement.subject, statement.actor) if words)


def _pointed_slot(pointer: str, slot: Slot, statement: Statement) -> Slot:
    """依下列規定辦理 leads to rules wherever it stands, and a definition's 下列條件 to conditions."""
    after = _after_pointer(pointer)
    if slot == "when" and cue("WAYS").search(pointer, after) and not cue("CRITERIA").search(pointer, after):
        return "statement"
    return "when" if slot == "action" and not statement.modality and cue("CRITERIA").match(pointer, after) else slot


def _after_pointer(pointer: str) -> int:
    return max((found.end() for found in cue("FOLLOWING").finditer(pointer)), default=0)


def _joiner(line: Line, pointer: str, slot: Slot) -> Literal["", "and", "or"]:
    """Taiwan's items have no "and" or "or". Any one of several cases is enough, and all of several requirements."""
    after = _after_pointer(pointer)
    if cue("ANY_ONE").search(pointer, max(after - _BEFORE_POINTER, 0)):
        return "or"
    if line.ends_in_dash or "列" not in pointer:  # Hong Kong's items have their own
        return ""
    if cue("EACH").search(pointer, max(after - _BEFORE_POINTER, 0)):
        return "and"
    return "" if slot in ("action", "statement") else "or"


def _open_slot(statement: Statement, placed: list[Placed]) -> Slot:
    """With no 下列, the items go on from wherever the sentence broke off."""
    broke_off = placed[-1].stretch is GAP
    last = placed[-1 - broke_off].stretch
    scope = None if last.predicates else last.open_scope
    if last.carves or (scope and scope.role in EXCEPTIONS):
        return "unless"
    describes_its_subject = broke_off and not (statement.modality or statement.action) and bool(statement.actor)
    return "when" if scope or describes_its_subject else "action"
