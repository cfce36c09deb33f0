"""Which English words translate which Chinese ones, and how surely each word has a counterpart in a true translation.

The bundled lexicon is made by `benchmarks/make_lexicon.py`.
"""

import re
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
"""Words that carry no content of their own. Those that turn a provision round are compared as parts of its statement."""


class Token(NamedTuple):
    """A content word: an English stem, or a Chinese word."""

    word: str
    span: Span


class Record(NamedTuple):
    """How a word fared in texts from which its renderings were not learnt."""

    uses: int = 0
    absent: int = 0
    """The uses for which the other text had no known rendering."""
    spare: int = 0
    """Those for which it had one, but fewer times than the word stood."""


@dataclass
class Lexicon:
    records: dict[Lang, dict[str, Record]] = field(default_factory=lambda: {"en": {}, "zh": {}})
    renderings: dict[str, dict[str, float]] = field(default_factory=dict)
    """For an English stem, each Chinese word, with a strength from 0 to 1."""

    def tokens(self, text: str, lang: Lang, names: frozenset[str] = frozenset()) -> list[Token]:
        """The content words of a folded text. `names` are Chinese words to know besides the lexicon's."""
        if lang == "en":
            found = ((match[0].lower(), match.span()) for match in _ENGLISH_WORD.finditer(text))
            return [Token(stem(word), span) for word, span in found if word not in _GRAMMAR_WORDS["en"]]
        return [token for token in self._chinese(text, names) if token.word not in _GRAMMAR_WORDS["zh"]]

    def _chinese(self, text: str, names: frozenset[str]) -> Iterator[Token]:
        for run in _CHINESE_RUN.finditer(text):
            if run[0].isascii():
                yield Token(stem(run[0].lower()), run.span())
                continue
            at = run.start()
            for word in self._cut(run[0], names):
                yield Token(word, (at, at + len(word)))
                at += len(word)

    def _cut(self, run: str, names: frozenset[str]) -> list[str]:
        """The likeliest division of some characters into words."""
        costs, rare = self._costs
        best, sizes = [0.0] * (len(run) + 1), [1] * len(run)
        for at in range(len(run) - 1, -1, -1):
            least = costs.get(run[at], rare) + best[at + 1]
            for size in range(2, min(LONGEST_WORD, len(run) - at) + 1):
                word = run[at : at + size]
                cost = costs.get(word) or (word in names and rare * 0.7)
                if cost and cost + best[at + size] < least:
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
                lang, word, uses, absent, spare, *listed = line.split()
                lexicon.records["en" if lang == "en" else "zh"][word] = Record(int(uses), int(absent), int(spare))
                if listed:
                    pairs = (entry.split(":") for entry in listed)
                    lexicon.renderings[word] = {zh: int(strength) / 100 for zh, strength in pairs}
        return lexicon


@cache
def bundled_lexicon() -> Lexicon:
    return Lexicon.read(data_path("corpus", "lexicon.tsv").read_text(encoding="utf-8").splitlines())


@lru_cache(maxsize=30_000)
def stem(word: str) -> str:
    """An English word in lower case, less its ending."""
    from snowballstemmer.english_stemmer import EnglishStemmer

    # A stemmer keeps state, so threads cannot share one.
    return str(EnglishStemmer().stemWord(word))
