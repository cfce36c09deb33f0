"""Who is bound or empowered: the head of the subject, the agent of a passive, or whom a pronoun stands for."""

import re

from hkrules.model.condition import words_of
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.statements.english.noun_phrases import noun_phrase
from hkrules.parse.statements.english.source import Source
from hkrules.parse.statements.english.vocabulary import lowered, named, pattern, phrases
from hkrules.parse.statements.english.word_classes import WORD, past_adverbs, word_class
from hkrules.parse.statements.reading import LeadIn

_LONGEST_PHRASE = 160


def party_at(source: Source, start: int, end: int) -> Words | None:
    """The party that the words at `start` name, if they name one."""
    found = noun_phrase(source.text[start : min(end, start + _LONGEST_PHRASE)].partition(", ")[0])
    if not (found and found.party):
        return None
    return source.between(start + (found.owner or found.head)[0], start + found.head[1])


def participle(source: Source, verb: int) -> re.Match[str] | None:
    """The "filed" of "be promptly filed"; None if the verb is not passive."""
    if not source.text.startswith("be ", verb):
        return None
    word = WORD.match(source.text, past_adverbs(source.text, verb + len("be "), len(source.text)))
    return word if word and (word_class(word[0]) == "participle" or word[0] in phrases("PARTICIPLE")) else None


def agent(source: Source, start: int, end: int) -> Words | None:
    """The party after "by", unless a nearer verb claims it: "be sent to the address given by the client"."""
    for word in WORD.finditer(source.text, start, end):
        if word[0] in phrases("BY"):
            if found := party_at(source, word.end(), end):
                return found
            if pattern("DETERMINER").match(source.lower, word.end() + 1):  # "by a letter signed by", not "by post by"
                break
        kind = word_class(word[0])
        if word[0] in phrases("RELATIVE", "THAT", "IF", "UNLESS") or kind == "finite":
            break
        joined = word.start() <= start + 2 or source.text.endswith((" and ", " or ", ", "), start, word.start())
        if kind == "participle" and not joined and pattern("PREPOSITION").match(source.lower, word.end() + 1):
            break
    return None


def antecedent(source: Source, start: int, pronoun: int, earlier: Statement | None) -> Words | None:
    """Whom "it" means: the first party that its own clause names, else whoever acted last."""
    carried = earlier.actor if earlier else None
    for found in pattern("DETERMINER", "PRONOUN").finditer(source.lower, start, pronoun):
        before = source.lower[max(found.start() - 14, start) : found.start()].split()[-1:]
        governed = bool(before) and before[0] in phrases("PREPOSITION")
        if carried and (governed or found[0] in phrases("PRONOUN")):
            return carried
        if party := party_at(source, found.start(), pronoun):
            return party
    return carried


def named_above(above: LeadIn | None) -> Words | None:
    """The first party in the conditions of a lead-in."""
    for words in (words for part in (above.statement.when if above else ()) for words in words_of(part)):
        for found in pattern("DETERMINER").finditer(lowered(words.text)):
            phrase = noun_phrase(words.text[found.start() : found.start() + _LONGEST_PHRASE])
            if phrase and phrase.party:
                start, end = (found.start() + offset for offset in phrase.head)
                return Words(words.text[start:end], (words.span[0] + start, words.span[0] + end), words.position)
    return None


def discretion(source: Source, start: int, end: int, actor: Words | None) -> str:
    """Who holds a discretion over what a stretch of the sentence says."""
    cues, own = ("DISCRETION_OF", "OWN_DISCRETION", "AS_THE"), ""
    for cue in pattern(*cues).finditer(source.lower, start, end):
        kind = named(*cues)[cue[0]]
        if kind == "OWN_DISCRETION":
            own = actor.text if actor else ""
        elif holder := party_at(source, cue.end(), end):
            after = holder.span[1] - source.shift + 1
            if kind == "DISCRETION_OF" or pattern("THINKS").match(source.lower, after):
                return holder.text
    return own
