"""A question's words as ideas, each with the ways in which a rulebook may put it in either language."""

import re
import tomllib
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from math import log
from typing import NamedTuple

import snowballstemmer

from hkrules.link.glossary import Entry, Glossary
from hkrules.model import LANGS
from hkrules.read.folding import HAN, fold
from hkrules.resources import data_path

Key = tuple[str, ...]

TOKEN = re.compile(rf"[{HAN}]|[^\W_{HAN}]+")
_CHINESE = re.compile(f"[{HAN}]")
_LONGEST_PHRASE = 8
_PARTICLES = frozenset("的嘅之了咗嗎呢呀啊是係在喺和及或嗎要須需應可會不唔我你佢")
# Folding chooses these by their neighbours, so the same word can come out either way.
_USUAL = str.maketrans(
    "恆鍾佈麽几后于裡註復複準幹鬱隻錶齣迴閤昇摺傢弔价据适种万划确极愿么挂",
    "恒鐘布麼幾後於裏注覆覆准干郁只表出回合升折家吊價據適種萬劃確極願麼掛",
)


class Idea(NamedTuple):
    words: str
    """As the question has it."""
    forms: tuple[str, ...]
    """Phrases, any of which says it."""
    terms: tuple[str, ...] = ()
    """English terms of art, whose words need not stand together."""
    light: bool = False
    essential: bool = False
    place: bool = False
    """It names a market or a jurisdiction, and so says which documents are meant."""


class Query(list[Idea]):
    """A question's ideas, with what else bears on the ranking."""

    text = ""
    figures: tuple[str, ...] = ()
    """The kinds of figure that are asked for."""
    cited: tuple[str, ...] = ()
    """The provisions that it names."""


def normal(text: str) -> str:
    """Folded, in lower case, and with one form for each Chinese character."""
    return fold(text).lower().translate(_USUAL)


def is_chinese(text: str) -> bool:
    return bool(_CHINESE.search(text))


def tokens(text: str) -> list[str]:
    """English words and single Chinese characters."""
    return TOKEN.findall(text)


@lru_cache(maxsize=20_000)
def stem(word: str) -> str:
    # A stemmer keeps state, so threads cannot share one.
    return str(snowballstemmer.stemmer("porter").stemWord(word)) if word.isascii() and len(word) > 2 else word


def key(phrase: str) -> Key:
    return tuple(map(stem, tokens(phrase.translate(_USUAL))))


def listed_words(text: str) -> list[str]:
    return [entry for entry in re.split(r"[|\n]", text) if entry]


class Vocabulary:
    """What `corpus/vocabulary.toml` holds. Its `everyday` words are too loose for anything but a search."""

    def __init__(self, everyday: bool = False) -> None:
        data = tomllib.loads(fold(data_path("corpus", "vocabulary.toml").read_text(encoding="utf-8")))
        self.idle = {tuple(tokens(normal(entry))) for entry in listed_words(data["idle"])}
        self.idle_stems = {stem(words[0]) for words in self.idle if len(words) == 1}
        self.light = set(map(key, listed_words(data["light"])))
        self.desk = set() if everyday else set(map(key, listed_words(data["desk"])))
        if everyday:
            self.idle |= {tuple(tokens(normal(entry))) for entry in listed_words(data["chatter"])}
        self.essential = set(map(key, listed_words(data["essential"])))
        self.places = set(map(key, listed_words(data["places"] * everyday)))
        self.synonyms: dict[Key, list[str]] = {}
        for line in (
            data["synonyms"] + data["essential"] + (data["everyday"] + data["places"]) * everyday
        ).splitlines():
            forms = listed_words(line)
            for form in forms:
                self.synonyms.setdefault(key(form), []).extend(forms)

    def is_idle(self, word: str) -> bool:
        return tuple(tokens(word)) in self.idle

    def ideas(self, text: str, glossary: Glossary, occurs: Callable[[str], int] = lambda pair: 0) -> list[Idea]:
        """The ideas in a text that is `normal`, in order. The longest phrase wins.

        `occurs` says how often the rules have a pair of Chinese characters, which is how unlisted words are found.
        """
        found = list(TOKEN.finditer(text))
        words = tuple(token[0] for token in found)
        stems = tuple(map(stem, words))
        terms = {use.span[0]: use for lang in LANGS for use in glossary.find(text, lang)}
        ideas: list[Idea] = []
        at, run = 0, ""
        while at < len(found):
            start, length = found[at].start(), self._longest(words, stems, at)
            use = terms.get(start)
            in_term = sum(token.end() <= use.span[1] for token in found[at : at + 20]) if use else 0
            end = at + max(length, in_term, 1)
            phrase = text[start : found[end - 1].end()]
            alone = end == at + 1 and is_chinese(phrase)
            if not alone or found[at - 1].end() != start:
                ideas += self._cut(run, occurs)
                run = ""
            if alone:
                run += phrase
            elif words[at:end] not in self.idle:
                ideas.append(self._idea(phrase, use.entries if use and in_term >= length else ()))
            at = end
        return list({idea.forms: idea for idea in [*ideas, *self._cut(run, occurs)]}.values())

    def _cut(self, run: str, occurs: Callable[[str], int]) -> Iterator[Idea]:
        """Most Chinese words have two characters. Of pairs that overlap, those that the rules use more are taken."""
        idle = [(character,) in self.idle for character in run]
        best: list[tuple[float, dict[int, str]]] = [(0, {}), (0, {})]
        for at in range(len(run) - 1):
            pair, joining = run[at : at + 2], idle[at] + idle[at + 1]
            count = occurs(pair) if joining < 2 and pair[0] not in _PARTICLES and pair[1] not in _PARTICLES else 0
            worth = best[-2][0] + (2 + log(count)) / (1 + 2 * joining) if count else -1
            best.append((worth, best[-2][1] | {at: pair}) if worth > best[-1][0] else best[-1])
        pairs = best[-1][1]
        left = ""
        for at, character in enumerate(run + " "):
            listed = (character,) in self.synonyms or (character,) in self.desk or (character,) in self.light
            if not (at == len(run) or idle[at] or listed or at in pairs or at - 1 in pairs):
                left += character
                continue
            yield from (Idea(word, (word,), light=len(word) == 1) for word in re.findall("..?", left))
            left = ""
            if at in pairs:
                yield Idea(pairs[at], (pairs[at],))
            elif listed and not idle[at] and at - 1 not in pairs:
                yield self._idea(character, ())

    def _longest(self, words: Key, stems: Key, at: int) -> int:
        for length in range(min(_LONGEST_PHRASE, len(words) - at), 0, -1):
            phrase = stems[at : at + length]
            if words[at : at + length] in self.idle or phrase in self.synonyms or phrase in self.light:
                return length
            if phrase in self.desk:
                return length
        return 0

    def _idea(self, phrase: str, entries: tuple[Entry, ...]) -> Idea:
        own = key(phrase)
        terms = tuple(name.lower() for entry in entries for name in (entry.en, *entry.variants))
        names = [own] if own in self.synonyms else map(key, terms)
        forms = {phrase, *(form for name in names for form in self.synonyms.get(name, ()))}
        forms |= {name for entry in entries for name in entry.zh}
        essential = own in self.essential
        place = own in self.places
        light = place or own in self.light
        return Idea(phrase, tuple(sorted(forms)), () if essential else terms, light, essential, place)


@cache
def vocabulary(everyday: bool = False) -> Vocabulary:
    return Vocabulary(everyday)
