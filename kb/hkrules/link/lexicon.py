"""Which English words translate which Chinese ones, and how surely each word has a counterpart in a true translation.

The bundled lexicon is made by `benchmarks/make_lexicon.py`.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from math import log
from typing import NamedTuple

from hkrules.model import LANGS, Lang, Span
from hkrules.read.folding import HAN
from hkrules.resources import data_path

LONGEST_WORD = 3
"""In Chinese characters. A longer name is several words."""

_SIZES = tuple(range(2, LONGEST_WORD + 1))
_ENGLISH_WORD = re.compile(r"[A-Za-z]{2,}")
_CHINESE_RUN = re.compile(f"[{HAN}]+|[A-Za-z]{{2,}}")
_GRAMMAR_WORDS = {
    "en": frozenset(
        re.findall(
            r"\w+",
            """an the of to in on at by for from with as into upon under and or nor is are was were be been being has
            have had having do does did shall may must will would should can could it its they their them he his him she
            her that which who whom whose this these those such there so not no any than thereof therein thereto""",
        )
    ),
    "zh": frozenset("之的及或與和暨於在應須得可為其者所並而且亦以該此等對就由將不有是了第"),
}
"""Words with no content of their own. Those that turn a provision round are compared as parts of its statement."""
_BREAK = re.compile(r"[,;:.，；：。、()及或]|\b(?:and|or)\b")


class Token(NamedTuple):
    """A content word: an English stem, or a Chinese word."""

    word: str
    span: Span
    phrase: int = 0
    """Words share this number unless a comma, a stop or a conjunction parts them."""


class Record(NamedTuple):
    """How a word fared in texts from which its renderings were not learnt."""

    uses: int = 0
    absent: int = 0
    """The uses for which the other text had no known rendering."""
    spare: int = 0
    """Those for which it had one, but fewer times than the word stood."""
    dropped: int = 0
    """Those, of either sort, for which nothing stood in its place."""
    actor: int = 0
    """The uses in which it named who is bound."""
    verb: int = 0
    """Those in which it began an action."""


@dataclass
class Lexicon:
    records: dict[Lang, dict[str, Record]] = field(default_factory=lambda: {"en": {}, "zh": {}})
    renderings: dict[str, dict[str, float]] = field(default_factory=dict)
    """For an English stem, each Chinese word, with a strength from 0 to 1."""

    def tokens(self, text: str, lang: Lang, names: frozenset[str] = frozenset()) -> list[Token]:
        """The content words of a folded text. `names` are Chinese words to know besides the lexicon's."""
        breaks = [match.start() for match in _BREAK.finditer(text)]
        words = _english(text) if lang == "en" else self._chinese(text, names)
        return [Token(word, span, bisect_left(breaks, span[0])) for word, span in words]

    def _chinese(self, text: str, names: frozenset[str]) -> Iterator[tuple[str, Span]]:
        for run in _CHINESE_RUN.finditer(text):
            if run[0].isascii():
                yield stem(run[0].lower()), run.span()
                continue
            at = run.start()
            for word in self._cut(run[0], names):
                if not _GRAMMAR_WORDS["zh"].issuperset(word):
                    yield word, (at, at + len(word))
                at += len(word)

    def _cut(self, run: str, names: frozenset[str]) -> list[str]:
        """The likeliest division of some characters into words."""
        costs, rare = self._costs
        best, sizes = [0.0] * (len(run) + 1), [1] * len(run)
        for at in range(len(run) - 1, -1, -1):
            least = costs.get(run[at], rare) + best[at + 1]
            for size in _SIZES:
                word = run[at : at + size]
                cost = costs.get(word) or (word in names and rare * 0.7)
                if cost and len(word) == size and cost + best[at + size] < least:
                    least, sizes[at] = cost + best[at + size], size
            best[at] = least
        words, at = [], 0
        while at < len(run):
            words.append(run[at : at + sizes[at]])
            at += sizes[at]
        return words

    @cached_property
    def _costs(self) -> tuple[dict[str, float], float]:
        """How unlikely each Chinese word is, and a character that is not listed."""
        total = sum(record.uses for record in self.records["zh"].values()) + 100
        return {word: log(total / (record.uses + 1)) for word, record in self.records["zh"].items()}, log(total)

    def kinship(self, en: str, zh: str) -> float:
        """From 0 to 1, how near two words are in meaning, though neither is known to render the other.

        They are near if a third word renders each (overseas, 國外, foreign, 外國), or if the Chinese shares characters
        with a known rendering, or the English its first letters.
        """
        ours, theirs = self.renderings.get(en, {}), self._sources.get(zh, {})
        near = 4 * ours.get(zh, 0.0)
        for word, strength in ours.items():
            if strength >= 0.05 and (shared := len(set(word) & set(zh))):
                near = max(near, strength**0.5 * shared / max(len(word), len(zh)))
        for word, strength in theirs.items():
            if word[:5] == en[:5]:
                near = max(near, 1.5 * strength**0.5)
            if strength >= 0.1 and (common := ours.keys() & self.renderings[word].keys()):
                near = max(near, 2 * (strength * max(ours[via] * self.renderings[word][via] for via in common)) ** 0.5)
        return float(min(near, 1.0))

    @cached_property
    def _sources(self) -> dict[str, dict[str, float]]:
        sources: dict[str, dict[str, float]] = {}
        for en, known in self.renderings.items():
            for zh, strength in known.items():
                sources.setdefault(zh, {})[en] = strength
        return sources

    def lines(self) -> Iterator[str]:
        """The lexicon as its file holds it."""
        for lang in LANGS:
            for word, record in sorted(self.records[lang].items()):
                ranked = sorted(self.renderings.get(word, {}).items(), key=lambda pair: (-pair[1], pair[0]))
                listed = " ".join(f"{zh}:{round(100 * strength)}" for zh, strength in ranked) if lang == "en" else ""
                yield "\t".join([lang, word, *map(str, record), listed]).rstrip()

    @classmethod
    def read(cls, lines: Iterable[str]) -> "Lexicon":
        lexicon = cls()
        for line in lines:
            if not line.startswith("#"):
                lang, word, *rest = line.split()
                counts, listed = rest[: len(Record._fields)], rest[len(Record._fields) :]
                lexicon.records["en" if lang == "en" else "zh"][word] = Record(*map(int, counts))
                if listed:
                    pairs = (entry.split(":") for entry in listed)
                    lexicon.renderings[word] = {zh: int(strength) / 100 for zh, strength in pairs}
        return lexicon


def _english(text: str) -> Iterator[tuple[str, Span]]:
    for match in _ENGLISH_WORD.finditer(text):
        if (word := match[0].lower()) not in _GRAMMAR_WORDS["en"]:
            yield stem(word), match.span()


@cache
def bundled_lexicon() -> Lexicon:
    return Lexicon.read(data_path("corpus", "lexicon.tsv").read_text(encoding="utf-8").splitlines())


@lru_cache(maxsize=30_000)
def stem(word: str) -> str:
    """An English word in lower case, less its ending."""
    from snowballstemmer.english_stemmer import EnglishStemmer

    # A stemmer keeps state, so threads cannot share one.
    return str(EnglishStemmer().stemWord(word))
