"""A question's words as ideas, each with the ways in which a rulebook may put it in either language."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import snowballstemmer

from hkrules.glossary import Glossary
from hkrules.read.folding import HAN, fold
from hkrules.resources import data_path

Key = tuple[str, ...]

_TOKEN = re.compile(rf"[{HAN}]|[^\W_{HAN}]+")
_CHINESE = re.compile(f"[{HAN}]")
_LONGEST_PHRASE = 8
# Folding chooses these by their neighbours, so the same word can come out either way.
_USUAL = str.maketrans("恆鍾佈麽几后于裡註復複準幹", "恒鐘布麼幾後於裏注覆覆准干")


class Idea(NamedTuple):
    words: str
    """As the question has it."""
    forms: tuple[str, ...]
    """Phrases, any of which says it."""
    terms: tuple[str, ...] = ()
    """English terms of art, whose words need not stand together."""
    light: bool = False
    essential: bool = False
    known: bool = True
    """False for a run of Chinese that no list holds, and that is yet to be cut into words."""


def normal(text: str) -> str:
    """Folded, in lower case, and with one form for each Chinese character."""
    return fold(text).lower().translate(_USUAL)


def is_chinese(text: str) -> bool:
    return bool(_CHINESE.search(text))


def tokens(text: str) -> list[str]:
    """English words and single Chinese characters."""
    return _TOKEN.findall(text)


@lru_cache(maxsize=20_000)
def stem(word: str) -> str:
    # A stemmer keeps state, so threads cannot share one.
    return str(snowballstemmer.stemmer("porter").stemWord(word)) if word.isascii() and len(word) > 2 else word


def key(phrase: str) -> Key:
    return tuple(map(stem, tokens(phrase.translate(_USUAL))))


def _entries(text: str) -> list[str]:
    return [entry for entry in re.split(r"[|\n]", text) if entry]


class Vocabulary:
    """What `corpus/vocabulary.toml` holds."""

    def __init__(self) -> None:
        data = tomllib.loads(fold(data_path("corpus", "vocabulary.toml").read_text(encoding="utf-8")))
        self.idle = {tuple(tokens(normal(entry))) for entry in _entries(data["idle"])}
        self.light = set(map(key, _entries(data["light"])))
        self.desk = set(map(key, _entries(data["desk"])))
        self.essential = set(map(key, _entries(data["essential"])))
        self.synonyms: dict[Key, list[str]] = {}
        for line in (data["synonyms"] + data["essential"]).splitlines():
            forms = _entries(line)
            for form in forms:
                self.synonyms.setdefault(key(form), []).extend(forms)
        self.companies = _any_of(_entries(data["companies"]))
        self._product_words = {
            normal(name): words for words, names in data["product_words"].items() for name in _entries(names)
        }
        self._product_names = _any_of(list(self._product_words))

    def in_table_words(self, text: str) -> str:
        """The text with traders' names for products put as an English table has them."""
        return self._product_names.sub(lambda name: f" {self._product_words[name[0]]} ", text)

    def is_idle(self, word: str) -> bool:
        return tuple(tokens(word)) in self.idle

    def is_homely(self, idea: Idea) -> bool:
        """Whether a question on a topic can have it without meaning anything more."""
        return idea.light or any(key(form) in self.desk for form in idea.forms)

    def ideas(self, text: str, glossary: Glossary) -> list[Idea]:
        """The ideas in a text that is `normal`, in order. The longest phrase wins."""
        return list({idea.forms: idea for idea in self._ideas(text, glossary)}.values())

    def _ideas(self, text: str, glossary: Glossary) -> Iterator[Idea]:
        found = list(_TOKEN.finditer(text))
        words = tuple(token[0] for token in found)
        stems = tuple(map(stem, words))
        terms = {use.span[0]: use for lang in ("en", "zh") for use in glossary.find(text, lang)}
        at, unknown = 0, ""
        while at < len(found):
            start = found[at].start()
            length = self._longest(words, stems, at)
            use = terms.get(start)
            in_term = sum(token.end() <= use.span[1] for token in found[at : at + 20]) if use else 0
            joins = unknown and found[at - 1].end() == start
            if unknown and (length or in_term or not joins or not is_chinese(words[at])):
                yield Idea(unknown, (unknown,), known=False)
                unknown = ""
            end = at + max(length, in_term, 1)
            phrase = text[start : found[end - 1].end()]
            if not (length or in_term) and is_chinese(phrase):
                unknown += phrase
            elif words[at:end] not in self.idle:
                entries = use.entries if use and in_term >= length else ()
                english = [name for entry in entries for name in (entry.en, *entry.variants)]
                yield self._idea(phrase, english, [name for entry in entries for name in entry.zh])
            at = end
        if unknown:
            yield Idea(unknown, (unknown,), known=False)

    def _longest(self, words: Key, stems: Key, at: int) -> int:
        for length in range(min(_LONGEST_PHRASE, len(words) - at), 0, -1):
            phrase = stems[at : at + length]
            if words[at : at + length] in self.idle or phrase in self.synonyms or phrase in self.light:
                return length
            if phrase in self.desk:
                return length
        return 0

    def _idea(self, phrase: str, english: list[str], chinese: list[str]) -> Idea:
        own = key(phrase)
        names = [own] if own in self.synonyms else [key(name.lower()) for name in english]
        forms = [phrase, *(form for name in names for form in self.synonyms.get(name, ())), *chinese]
        terms = tuple(name.lower() for name in english)
        return Idea(phrase, tuple(sorted(set(forms))), terms, own in self.light, own in self.essential)


def _any_of(names: list[str]) -> re.Pattern[str]:
    longest_first = sorted(map(normal, names), key=len, reverse=True)
    return re.compile(
        "|".join(rf"(?<![a-z]){re.escape(name)}(?![a-z])" if name.isascii() else name for name in longest_first)
    )


@cache
def vocabulary() -> Vocabulary:
    return Vocabulary()
