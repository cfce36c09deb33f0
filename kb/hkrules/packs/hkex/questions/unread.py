"""Finds the words of a question that were given no part, and withholds the value while there are any.

A word has a part if the grammar read it as a fact that bears on the topic. It is harmless if
`corpus/hkex/question-words.toml` has it for that topic, in that place. Any other word could turn the question.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from hkrules.ask.facts import Facts
from hkrules.ask.question import Mention, Question
from hkrules.ask.vocabulary import listed_words, normal
from hkrules.messages.bilingual import Text
from hkrules.model import Lang, Span
from hkrules.model.answer import Answer
from hkrules.packs.hkex.questions.choices import fact_of
from hkrules.packs.hkex.questions.trader_names import trader_names
from hkrules.resources import data_path

_TABLES = {
    "spread": "demand verdict quote session spread",
    "size": "demand verdict quote session size",
    "quote": "demand verdict quote session timing",
    "timing": "verdict quote session timing",
    "series": "demand series",
    "stock-option-standing": "verdict standing",
    "stock-option-start": "demand start",
    "strike-interval": "demand strikes interval",
    "strike-ladder": "demand strikes",
    "contract-months": "demand months",
    "fee-cap": "fees",
    "permit-notice": "demand verdict notice",
    "give-up": "give-up",
}
"""For each subject of `intent.subject_of`, its tables of harmless words besides `any`."""

_QUOTING = ("spread", "size", "quote", "timing")
_EVENTS = {
    "accepted": ("give-up",),
    "defaulting": ("give-up",),
    "action": ("permit-notice",),
    "renewal": ("permit-notice",),
    "underlying_moved": _QUOTING,
    "last_day": (*_QUOTING, "strike-ladder", "permit-notice"),
}
"""Facts that tell of something happening, and the subjects that know what follows: a suspension, in a give-up."""

_LONGEST_PHRASE = 7
"""In English words or Chinese characters."""
_TOKEN = re.compile(r"[a-z]+|\S")
_WORDS = re.compile(r"[^\W_]+(?:[ '-][^\W_]+)*")
_DAY_BESIDE = re.compile(r"\b(?:before|after)\b|[前後]")
_NOT_UNDERSTOOD = Text("These words were not understood: {}.", "未能理解以下字詞：{}。")
_WITHHELD = Text(
    "{} No value is given, because they could change the answer. Put it another way, or leave them out.",
    "{}由於它們可能影響答案，故不提供數值。請換個說法，或把它們刪去。",
)


def unread_words(question: Question, facts: Facts, subject: str) -> list[str]:
    """Each run of words that has no part in a question on this subject."""
    left = list(question.text)
    companies = [found.span() for found in trader_names().companies.finditer(question.text)]
    for start, end in (*companies, *_listed(question.text, subject), *_matched(question.text, subject, "placed")):
        left[start:end] = "|" * (end - start)
    for mention in question.mentions:
        if _has_a_part(mention, facts, subject):
            left[mention.start : mention.end] = "|" * len(mention.text)
        elif mention.kind != "idiom" or _DAY_BESIDE.search(mention.text):
            left[mention.start : mention.end] = mention.text
    for start, end in _matched(question.text, subject, "turning"):
        left[start:end] = question.text[start:end]
    return list(dict.fromkeys(_WORDS.findall("".join(left))))


def withheld(answer: Answer, words: Sequence[str], lang: Lang) -> Answer:
    """The answer, asking back about the words in place of any result. With no result, they are a warning."""
    if not words:
        return answer
    note = _NOT_UNDERSTOOD([Text("“{}”", "「{}」")(one) for one in words])
    if "understood" in answer.details:
        answer.details["understood"]["unused"] += words
    if answer.status in ("needs-input", "not-covered"):
        answer.warnings.insert(0, note.render(lang))
        return answer
    asked = Answer(answer.topic, "needs-input", summary=_WITHHELD(note).render(lang), citations=answer.citations)
    if "understood" in answer.details:
        asked.steps, asked.details["understood"] = answer.steps[:1], answer.details["understood"]
    return asked


def _has_a_part(mention: Mention, facts: Facts, subject: str) -> bool:
    """A figure always has: one that cannot be placed is a stray, which withholds the value by itself."""
    if mention.kind == "idiom":
        return not _DAY_BESIDE.search(mention.text)
    if mention.kind not in ("flag", "choice"):
        return True
    name = fact_of(mention)
    if name == "renewal" and "action" not in facts:
        return False  # the rule's notice is for a permit that is not to be renewed
    if name in _EVENTS:
        return subject in _EVENTS[name]
    # "Not the spot month" only rules a value out, and "did not respond" is no way of quoting.
    return not mention.has("NOT") or (name in facts and name != "mode")


def _listed(text: str, subject: str) -> Iterator[Span]:
    """Where the text has a word or phrase of the subject's tables. They may overlap."""
    tables, tokens = [_forms(name) for name in _tables_for(subject)], list(_TOKEN.finditer(text))
    for at, first in enumerate(tokens):
        for last in tokens[at : at + _LONGEST_PHRASE]:
            if any(text[first.start() : last.end()] in forms for forms in tables):
                yield first.start(), last.end()


def _matched(text: str, subject: str, part: str) -> Iterator[Span]:
    """Where the text matches an expression under `placed` or `turning`."""
    for name in _tables_for(subject):
        for pattern in _patterns(name, part):
            yield from (found.span(1) for found in pattern.finditer(text))


def _tables_for(subject: str) -> list[str]:
    return ["any", *_TABLES[subject].split()]


@cache
def _tables() -> dict[str, dict[str, Any]]:
    return tomllib.loads(data_path("corpus", "hkex", "question-words.toml").read_text(encoding="utf-8"))


@cache
def _forms(name: str) -> frozenset[str]:
    return frozenset(form for word in listed_words(normal(_tables()[name]["words"])) for form in _with_endings(word))


def _with_endings(word: str) -> list[str]:
    """A short word takes none, or "be" would let "bed" through."""
    if not word.isascii() or len(word) < 3:
        return [word]
    stems = (word[:-1],) if word.endswith("e") else (word, word + word[-1])
    return [word, f"{word}s", *(stem + ending for stem in stems for ending in ("es", "ed", "ing"))]


@cache
def _patterns(name: str, part: str) -> list[re.Pattern[str]]:
    """They look ahead, so that matches may overlap. None begins or ends inside an English word."""
    edge = r"(?!(?<=[a-z])[a-z])"
    return [re.compile(rf"{edge}(?=({normal(source)}){edge})") for source in _tables()[name].get(part, ())]
