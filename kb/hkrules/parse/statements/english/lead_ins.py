"""What the items under an English lead-in supply."""

from hkrules.model.condition import Condition
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.vocabulary import lowered, opening, pattern, phrases
from hkrules.parse.statements.english.word_classes import WORD, first_class, word_class
from hkrules.parse.statements.reading import Joiner, LeadIn, Sentence, Slot


def joiner(words: Words) -> Joiner:
    return "or" if pattern("ANY_OF").search(lowered(words.text)) else ""


def lead_in(source: Source, statement: Statement, *, fragment: bool) -> LeadIn:
    """The items finish whatever its last words leave open, or are what "the following" stands for."""
    sentence = source.sentence
    if found := _open_proviso(source, statement):
        return found
    if statement.marker is None and not fragment:
        if sentence.tail and not statement.action:
            return LeadIn(statement, "when")
        return LeadIn(statement, "action" if statement.action else "statement")
    if statement.actor and not statement.subject and pattern("FOLLOWING").match(statement.actor.text):
        return LeadIn(statement, "when", "or")
    if _are_conditions(sentence, statement):
        return LeadIn(statement, "when")
    return LeadIn(statement, "action")


def _open_proviso(source: Source, statement: Statement) -> LeadIn | None:
    sentence, end = source.sentence, source.between(0, source.tokens.end).span[1]
    points = any(pattern("THE_FOLLOWING").search(words.text) for words in statement.action)
    places: tuple[tuple[Slot, list[Condition]], ...] = (("unless", statement.unless), ("when", statement.when))
    for slot, conditions in places:
        for words in conditions:
            if not isinstance(words, Words) or words.position != sentence.clause.position:
                continue
            lower = lowered(words.text)
            bare = lower in phrases("IF", "UNLESS", "RELATIVE", "THAT", "PROVIDED", "DURING")
            closes = words.span[1] == end and lower not in phrases("SHORT_IF") and (bare or not points)
            governed = bare or (statement.action if statement.marker else sentence.tail or sentence.above)
            whole = not (statement.marker or bare or sentence.tail) and _are_rules(sentence)
            if ((closes and governed) or pattern("THE_FOLLOWING").search(lower)) and not whole:
                if bare and "following" not in lower and not lower.endswith(" of"):
                    conditions.remove(words)
                return LeadIn(statement, slot, joiner(words))
    return None


def _are_rules(sentence: Sentence) -> bool:
    return any(pattern("MUST", "MAY").search(item.text) for item in sentence.items)


def _are_conditions(sentence: Sentence, statement: Statement) -> bool:
    """ "may be revoked: (a) if ...; or (b) if ...", and "shall: (a) on payment; and (b) on request, issue it"."""
    texts = [item.text for item in sentence.items]
    if not statement.action:
        tail = sentence.tail.text if sentence.tail else ""
        return first_class(lowered(tail), tail, 0, len(tail), initial=False).startswith("verb")
    last = WORD.findall(statement.action[-1].text)[-1:]
    if not last or word_class(last[0]) in ("preposition", "determiner") or last[0] in phrases("FOLLOWING"):
        return False
    conditional = all(opening(lowered(text), 0, "IF") for text in texts)
    return (conditional and 2 * sum("," not in text[:-6] for text in texts) >= len(texts)) or (
        conditional and word_class(last[0]) == "participle"
    )
