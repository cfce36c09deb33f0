"""What a plain word, or a run of them, can be. There is no tagger: closed lists, endings and capitals decide."""

import re
from functools import lru_cache
from itertools import pairwise

from hkrules.parse.statements.english.vocabulary import named, pattern, phrases

WORD = re.compile(r"[\w§$][\w§$/-]*")
BEFORE_NOUN = ("determiner", "preposition")
_LISTS = ("DETERMINER", "PRONOUN", "VERB", "FINITE", "PREPOSITION", "PARTICIPLE", "VERB_OR_NOUN", "ADVERB")
_OPENINGS = ("NOT_NEGATING", "OVERRIDE", "RESERVATION", "SCOPE", "EXCLUDING", "DETERMINER", "PREPOSITION")
_INITIALS = re.compile(r"[A-Z]{2,6}s?")


@lru_cache(maxsize=16384)
def word_class(word: str) -> str:
    """A list's name in lower case, or `participle`, `gerund`, `plural` (or a verb in -s), `name` or `other`."""
    if not word[0].islower():
        return "name"
    if listed := named(*_LISTS).get(word):
        return listed.lower()
    if word.endswith("s") and not word.endswith(("ss", "us", "is")):
        stems = {word[:-1], word.removesuffix("es"), word.removesuffix("ies") + "y"}
        return "finite" if phrases("VERB") & stems else "plural"
    endings = (("ly", "adverb"), ("ed", "participle"), ("ing", "gerund"))
    return next((name for ending, name in endings if word.endswith(ending) and len(word) > 3), "other")


def first_class(lower: str, text: str, start: int, end: int, *, initial: bool) -> str:
    """How a run begins: with a word's class, or `scope`, `override`, `reservation` or `excluding`.

    Adverbs give way to a verb after them. An `initial` capital says nothing.
    """
    listed = pattern(*_OPENINGS).match(lower, start, end)
    if listed and listed[0] not in phrases("BEFORE_VERB"):
        opener = named(*_OPENINGS)[listed[0]].lower()
        if opener == "not_negating":
            return "preposition" if listed[0] in phrases("PREPOSITION") else "name"
        return opener
    if not (word := WORD.match(lower if initial else text, start, end)):
        return "name"
    if (verb := past_adverbs(text, word.end(), end) if _is_adverb(word[0]) else start) > start:
        after = WORD.match(text, verb, end)
        if after and word_class(after[0]).startswith("verb"):
            return word_class(after[0])
        if after and word[0].endswith("ly") and word_class(after[0]) == "other" and not negates(lower, verb, end):
            return "other"  # a verb that is not listed
        return named(*_OPENINGS)[listed[0]].lower() if listed else "preposition"
    found = word_class(word[0])
    if found == "other" and not initial and negates(lower, word.end() + 1, end) and word[0] not in phrases("AND", "OR"):
        return "preposition"  # an adverb that is not listed: "shall henceforth not"
    has_object = found == "verb_or_noun" and pattern("DETERMINER").match(lower, word.end() + 1, end)
    return "verb" if has_object and not lower.startswith(" that", word.end()) else found


def _is_adverb(word: str) -> bool:
    return word_class(word) == "adverb" or word in phrases("BEFORE_VERB")


def past_adverbs(text: str, start: int, end: int) -> int:
    """Where the first word is that is no adverb; `start` if there is none."""
    return next((word.start() for word in WORD.finditer(text, start, end) if not _is_adverb(word[0])), start)


def verb_in(text: str, start: int, end: int) -> str:
    """Whether a run has a finite verb: `yes`, `perhaps` or `no`."""
    found, last = "no", ""
    for word in WORD.findall(text, start, end):
        kind = word_class(word)
        if last not in BEFORE_NOUN:
            if kind == "finite":
                return "yes"
            if kind in ("plural", "participle", "verb", "verb_or_noun") or last == "pronoun":
                found = "perhaps"
        last = kind
    return found


def negates(lower: str, start: int, end: int) -> bool:
    return bool(pattern("NOT", "BARRED").match(lower, start, end)) and not pattern("NOT_NEGATING").match(lower, start)


def verb_start(lower: str, text: str, start: int, end: int) -> int | None:
    """Where the verb is in "within two days file a return", when no comma sets the phrase off."""
    words = list(WORD.finditer(text, start, end))
    kinds = [*(word_class(word[0]) for word in words), "end"]
    likely = None
    for index, (before, word) in enumerate(pairwise(words), 1):
        if negates(lower, word.start(), end) and before[0] not in phrases("OR"):
            return likely or word.start()
        if kinds[index - 1] in BEFORE_NOUN and before[0] not in phrases("BEFORE_VERB"):
            continue
        if kinds[index] == "verb":
            return likely or word.start()
        if kinds[index] == "verb_or_noun" and kinds[index + 1] in ("determiner", "end", "name"):
            likely = likely or word.start()
    return likely


def subject_starts(text: str, start: int, end: int) -> list[int]:
    """Where a subject could begin inside a run: "if it defaults ‸the Board may"."""
    return [
        word.start()
        for before, word in pairwise(WORD.finditer(text, start, end))
        if (word_class(word[0]) in ("determiner", "pronoun") or (before[0].islower() and _names_party(word[0])))
        and word_class(before[0]) not in (*BEFORE_NOUN, "gerund", "verb")
    ]


def _names_party(word: str) -> bool:
    return word.istitle() and word.endswith("s") and is_party(word)


@lru_cache(maxsize=4096)
def is_party(name: str) -> bool:
    """Whether the head of a noun phrase names someone who can act."""
    for one in re.split(r",? (?:and|or|and/or) |, |/", name.partition(" of ")[0]):
        last = (WORD.findall(one) or [""])[-1].rpartition("-")[2]
        word = last.lower()
        if _INITIALS.fullmatch(last) or phrases("PARTY") & {word, _singular(word)}:
            return True
        one_of = _singular(word)
        if last.istitle() and one_of.endswith(tuple(phrases("PARTY_ENDING"))) and one_of not in phrases("NO_PARTY"):
            return True
    return False


def _singular(noun: str) -> str:
    if noun.endswith(("ies", "ches")):
        return noun[:-3] + "y" if noun.endswith("ies") else noun[:-2]
    return noun if noun.endswith("ss") else noun.removesuffix("s")
