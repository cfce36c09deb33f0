"""Reads an English sentence by `grammar/sentence-en.lark`."""

from hkrules.model.condition import Condition
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.statements.english.clauses import Clauses
from hkrules.parse.statements.english.parsing import parse
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.tokens import Tokens
from hkrules.parse.statements.english.vocabulary import lowered, pattern, phrases
from hkrules.parse.statements.english.word_classes import is_party
from hkrules.parse.statements.lists import Joiner
from hkrules.parse.statements.reading import LeadIn, Reading, Sentence, Slot


def read_sentence(sentence: Sentence) -> Reading:
    tokens = Tokens(sentence.text[slice(*sentence.span)], leads_in=sentence.leads_in)
    source, above = Source(sentence, tokens), sentence.above
    whole = source.between(0, tokens.end)
    completes = above is not None and (above.slot != "statement" or _is_tail(sentence))
    if not (tokens.heads or completes):
        tokens.find_stating_verbs()
    if above and above.slot in ("when", "unless") and not _has_own_duty(tokens):
        return _condition(sentence, whole)
    if not (tokens.heads or completes or sentence.leads_in) or not whole.text:
        plain = Statement("declaration", whole.span, action=[whole] if whole.text else [])
        return Reading(fragment=plain) if completes else Reading([plain])
    starts = ("item", "continuation") if completes else ("continuation",) if above else ("sentence",)
    if (tree := parse(tokens, *starts)) is None:
        unread = Statement("unread", whole.span, unread=[whole])
        return Reading(lead_in=LeadIn(unread, "when")) if sentence.leads_in else Reading([unread])
    statements = Clauses(source, tree).statements
    reading = Reading(statements)
    if sentence.leads_in:
        reading.lead_in = _lead_in(source, statements[-1], above if tree.name == "item" else None)
    if tree.name == "item":
        reading.fragment = statements[0]
    lead = reading.lead_in and reading.lead_in.statement
    reading.statements = [found for found in statements if found is not reading.fragment and found is not lead]
    return reading


def _is_tail(sentence: Sentence) -> bool:
    return not sentence.clause.number


def _has_own_duty(tokens: Tokens) -> bool:
    """A "shall" in an item that should be a condition: the list is one of rules, or its tail has run on."""
    return any(head.kind == "MUST" for head in tokens.heads) and parse(tokens, "item") is None


def _condition(sentence: Sentence, whole: Words) -> Reading:
    """An item that is one of its lead-in's conditions is taken whole."""
    fragment = Statement("declaration", whole.span, action=[whole] if whole.text else [])
    return Reading(fragment=fragment, lead_in=LeadIn(fragment, "when", _joiner(whole)) if sentence.leads_in else None)


def _joiner(words: Words) -> Joiner:
    return "or" if pattern("ANY_OF").search(lowered(words.text)) else ""


def _lead_in(source: Source, statement: Statement, above: LeadIn | None) -> LeadIn:
    """Its items supply whatever its last words leave open, or what "the following" stands in."""
    end = source.between(0, source.tokens.end).span[1]
    places: tuple[tuple[Slot, list[Condition]], ...] = (("unless", statement.unless), ("when", statement.when))
    for slot, conditions in places:
        for words in conditions:
            if not isinstance(words, Words) or words.position != source.sentence.clause.position:
                continue
            lower = lowered(words.text)
            closes = words.span[1] == end and (statement.action or not statement.marker)
            if (closes and lower not in phrases("SHORT_IF")) or pattern("THE_FOLLOWING").search(lower):
                if (
                    lower in phrases("IF", "UNLESS", "RELATIVE", "THAT", "PROVIDED", "DURING")
                    and "following" not in lower
                ):
                    conditions.remove(words)
                return LeadIn(statement, slot, _joiner(words))
    if statement.marker is None and above is None:
        return LeadIn(statement, "action" if statement.action else "statement")
    if statement.actor and not statement.subject and pattern("FOLLOWING").match(statement.actor.text):
        return LeadIn(statement, "when", "or") if is_party(statement.actor.text) else LeadIn(statement, "action")
    return LeadIn(statement, "action")
