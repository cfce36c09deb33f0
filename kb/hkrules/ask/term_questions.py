"""Questions that ask what a term means, or how two terms differ."""

import re

from hkrules.ask.calculation import Asking
from hkrules.ask.collection import Library, singular
from hkrules.ask.question import cue
from hkrules.ask.quoting import Passage, quote
from hkrules.ask.vocabulary import Idea, key, tokens, vocabulary
from hkrules.link.glossary import Glossary
from hkrules.messages.bilingual import Text, sentences
from hkrules.model import Lang
from hkrules.model.answer import Answer
from hkrules.store.catalogue import Entry
from hkrules.store.index_keys import term_key
from hkrules.store.term_lookup import Sense

_MOST_SENSES = 5
_LONGEST_TERM = 12
_DRESS = re.compile(r"^[\W_]*(?:(?:an?|the)\b|一[個名])?[\W_]*|[\W呀啊呢嗎㗎]*$")
_PLACE = re.compile(
    r"\b(?:in|under|according to|for the purposes? of) .*$|^(?:in|under) [^,]*,|^[^，]{0,24}?[中下裏][，的]"
)
_QUOTED = re.compile(r'["「]([^"「」]+)["」]')
_TWO_TERMS = re.compile(
    r"difference between (.+?) and (.+)|(.+?)(?:同埋?|[和與及跟])(.+?)有(?:咩|乜嘢?|何|[甚什]麼)(?:分別|區別|[不唔]同)"
)

_MEANS = Text("“{}” is defined in {}.", "「{}」的定義見 {}。")
_SEVERAL = Text(
    "“{}” has {} definitions in the loaded rules. Each holds only in its own document.",
    "「{}」在已載入的規則中有 {} 個定義，各自只適用於所屬文件。",
)


def define(asking: Asking, text: str, library: Library, within: list[Entry]) -> Answer | None:
    """None unless a `normal` text asks for the meaning of terms that are defined."""
    entries = {(entry.id, entry.lang): entry for entry in within}
    glossary, defined, meanings = library.glossary, library.defined, []
    for names in _terms_asked(text):
        spellings = dict.fromkeys(other for name in names for other in _spellings(name, glossary))
        found = (
            _senses(asking, spelling, entries) for spelling in spellings if singular(term_key(spelling)) in defined
        )
        if not (senses := next(filter(None, found), None)):
            return None
        meanings.append(senses)
    shown = [sense for senses in meanings for sense in senses[:_MOST_SENSES]]
    passages = [Passage(entries[s.document, s.lang], s.citation, s.position, s.text) for s in shown]
    summary = sentences(_MEANS(senses[0].term, senses[0].citation) for senses in meanings)
    marked = [Idea(sense.term, (sense.term.lower(),)) for sense in shown]
    answer = quote("definition", "answered", summary, passages, asking.lang, marked)
    answer.warnings[:0] = [
        _SEVERAL(senses[0].term, len(senses)).render(asking.lang) for senses in meanings if senses[1:]
    ]
    return answer


def _terms_asked(text: str) -> list[list[str]]:
    """For each term, the words that it may be."""
    if two := _TWO_TERMS.search(text):
        first, second = (_DRESS.sub("", words) for words in two.groups() if words)
        return [[first, f"{first} {second.partition(' ')[2]}"], [second]]  # "a primary and a regular market maker"
    if (quoted := _QUOTED.search(text)) and re.search(r"\bdefin|定義|界定", text):
        return [[quoted[1]]]
    wordings = (text, _PLACE.sub("", text).strip())
    return [[_DRESS.sub("", bare) for words in wordings if (bare := cue("DEFINE").sub(" ", words)) != words]]


def _spellings(term: str, glossary: Glossary) -> list[str]:
    if not 0 < len(tokens(term)) <= _LONGEST_TERM:
        return []
    ideas = vocabulary().ideas(term, glossary)
    if len(ideas) == 1 and ideas[0].words == term:
        return [term, *ideas[0].terms[:2], *vocabulary().synonyms.get(key(term), ())[:1]]
    return [term] if len(ideas) < 5 else []


def _senses(asking: Asking, term: str, entries: dict[tuple[str, Lang], Entry]) -> list[Sense]:
    """One language of each definition; those that are a clause of their own come first."""
    senses = [
        sense for sense in asking.kb.define(term, source=asking.source) if (sense.document, sense.lang) in entries
    ]
    best: dict[str, Sense] = {}
    for sense in sorted(senses, key=lambda sense: (not sense.standalone, sense.lang != asking.lang)):
        best.setdefault(sense.citation, sense)
    return list(best.values())
