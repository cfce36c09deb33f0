"""How likely it is that some English and some Chinese translate each other, from their words, figures and lengths.

Scores are rough logarithms of odds, so they add up: above zero is evidence for a pair, and below it evidence against.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from math import log
from operator import add
from typing import NamedTuple

from hkrules.link.glossary import Entry, load_glossary
from hkrules.link.lexicon import bundled_lexicon, stem
from hkrules.model import Lang
from hkrules.read.folding import fold, fold_width

USUAL_RATIO = 4.0
"""English characters to a Chinese one, for a text too short to measure it on."""
_USUAL_SHARE = 0.55
"""The share of a passage's words that have a known rendering in its translation."""
_SLACK = 30
"""English characters added to every length, since short texts vary most."""
_WEAKEST_RENDERING = 0.1

_FIGURE = re.compile(r"[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?")
_LATIN_WORD = re.compile("[a-z]{3,}")
_LINKING_WORDS = frozenset(["the", "and", "for"])

Renderings = dict[str, set[str]]


class Content(NamedTuple):
    """What a stretch of text offers as evidence."""

    length: float
    """In characters. Latin letters and digits in the Chinese take no more room than they do in the English."""
    words: frozenset[str]
    """English stems, or Chinese characters in ones and twos."""
    renders: frozenset[str]
    """The words of the other language that it could be a rendering of."""
    weight: float
    """How telling its words are, added up."""
    figures: frozenset[Decimal]


def figures_in(text: str) -> list[Decimal]:
    return [Decimal(figure.replace(",", "")) for figure in _FIGURE.findall(fold_width(text))]


def length(text: str, lang: Lang) -> float:
    return len(text) - (len(text.encode("ascii", "ignore")) * (1 - 1 / USUAL_RATIO) if lang == "zh" else 0)


class Likeness:
    """Scores for one pair of documents. A word tells more the fewer passages of the other text could render it."""

    def __init__(self, en: Sequence[str], zh: Sequence[str], terms: Iterable[Entry] = ()) -> None:
        """From the passages of each text, and the translations that they define."""
        english = [_stems(text) for text in en]
        chinese = [_characters(text) for text in fold("\0".join(zh)).split("\0")] if zh else []
        used, written = set[str]().union(*english), set[str]().union(*chinese)
        self._renderings: dict[Lang, Renderings] = {"en": defaultdict(set), "zh": defaultdict(set)}
        own = _term_renderings(terms)
        for word in used:
            for rendering in written & {word, *_known().get(word, ()), *own.get(word, ())}:
                self._renderings["en"][word].add(rendering)
                self._renderings["zh"][rendering].add(word)
        texts: dict[Lang, tuple[Sequence[str], list[set[str]]]] = {"en": (en, english), "zh": (zh, chinese)}
        found = {lang: [self._known_words(one, lang) for one in words] for lang, (_, words) in texts.items()}
        self._weights: dict[Lang, dict[str, float]] = {"en": _weights(found["zh"]), "zh": _weights(found["en"])}
        self.contents = {
            lang: [self._content(text, *pair, lang) for text, pair in zip(passages, found[lang], strict=True)]
            for lang, (passages, _) in texts.items()
        }
        """Of each passage, in order."""
        lengths = sum(map(len, en)) + 200 * USUAL_RATIO, sum(one.length for one in self.contents["zh"]) + 200
        self.ratio = min(max(lengths[0] / lengths[1], 2.5), 5.5)
        self._share = _USUAL_SHARE
        self._figure_uses = Counter(figure for content in self.contents["en"] for figure in content.figures)

    def content(self, text: str, lang: Lang) -> Content:
        """Of any words from one of the two texts, such as a sentence."""
        words = _stems(text) if lang == "en" else _characters(fold(text))
        return self._content(text, *self._known_words(words, lang), lang)

    def joined(self, parts: Sequence[Content], lang: Lang) -> Content:
        if len(parts) == 1:
            return parts[0]
        lengths, words, renders, _, figures = zip(*parts, strict=True)
        together = frozenset[str]().union(*words)
        weight = sum(map(self._weights[lang].__getitem__, together))
        return Content(sum(lengths), together, frozenset().union(*renders), weight, frozenset().union(*figures))

    def calibrate(self, pairs: Sequence[tuple[Content, Content]]) -> None:
        """Learn from some sure pairs how long this translation runs, and how well the lexicon knows its subject."""
        lengths = sum(en.length for en, _ in pairs), sum(zh.length for _, zh in pairs)
        self.ratio = (lengths[0] + 200 * self.ratio) / (lengths[1] + 200)
        weight = sum(en.weight + zh.weight for en, zh in pairs)
        self._share = (sum(self._rendered(*pair) for pair in pairs) + 100 * _USUAL_SHARE) / (weight + 100)

    def skew(self, en: float, zh: float) -> float:
        """How much longer some English is than its Chinese would lead one to expect, as a logarithm."""
        return log((en + _SLACK) / (zh * self.ratio + _SLACK))

    def score(self, en: Content, zh: Content) -> float:
        score = 1.4 - 2.2 * log(1 + (self.skew(en.length, zh.length) / 0.3) ** 2)
        weight = en.weight + zh.weight
        score += 2.0 * (self._rendered(en, zh) - 0.6 * self._share * weight) / (weight + 8) ** 0.5
        if en.figures or zh.figures:
            shared = en.figures & zh.figures
            telling = sum(1.0 + 1.5 / self._figure_uses.get(figure, 1) for figure in shared)
            score += telling**0.85 - 0.6 * len(en.figures ^ zh.figures) ** 0.5
            score -= 1.5 if en.figures and zh.figures and not shared else 0.0
        return float(score)

    def could_hold(self, whole: Content, part: Content, lang: Lang) -> bool:
        """Whether enough words of `part`, which is in `lang`, are rendered in `whole` for it to be worth scoring."""
        rendered = sum(map(self._weights[lang].__getitem__, part.words & whole.renders))
        return rendered >= 0.5 * self._share * (part.weight - 6)

    def _rendered(self, en: Content, zh: Content) -> float:
        """The weight of the words of each that the other renders."""
        english, chinese = self._weights["en"].__getitem__, self._weights["zh"].__getitem__
        return sum(map(english, en.words & zh.renders)) + sum(map(chinese, zh.words & en.renders))

    def _known_words(self, words: set[str], lang: Lang) -> tuple[frozenset[str], frozenset[str]]:
        renderings = self._renderings[lang]
        known = frozenset(filter(renderings.__contains__, words))
        return known, frozenset[str]().union(*map(renderings.__getitem__, known))

    def _content(self, text: str, words: frozenset[str], renders: frozenset[str], lang: Lang) -> Content:
        weight = sum(map(self._weights[lang].__getitem__, words))
        return Content(length(text, lang), words, renders, weight, frozenset(figures_in(text)))


def _weights(others: list[tuple[frozenset[str], frozenset[str]]]) -> dict[str, float]:
    counts: Counter[str] = Counter()
    for _, renders in others:
        counts.update(renders)
    return defaultdict(float, {word: min(log((len(others) + 8) / (n + 0.5)), 4.0) for word, n in counts.items()})


def _stems(text: str) -> set[str]:
    return set(map(stem, _LATIN_WORD.findall(text.lower())))


def _characters(folded: str) -> set[str]:
    """Pairs of characters stand in for words, which spares cutting the text into them. Latin words are kept."""
    return {*folded, *map(add, folded, folded[1:]), *_stems(folded)}


def _pairs(word: str) -> list[str]:
    return list(map(add, word, word[1:])) or [word]


def _term_renderings(terms: Iterable[Entry]) -> Renderings:
    found: Renderings = defaultdict(set)
    for entry in terms:
        for word in _stems(entry.en) - _LINKING_WORDS:
            found[word].update(pair for rendering in entry.zh for pair in _pairs(fold(rendering)))
    return found


@cache
def _known() -> Renderings:
    """The bundled glossary and lexicon. The user's glossary is left out, so that two texts always pair alike."""
    found = _term_renderings(load_glossary().entries)
    for word, renderings in bundled_lexicon().renderings.items():
        for rendering, strength in renderings.items():
            if strength >= _WEAKEST_RENDERING * (2 if len(rendering) == 1 else 1):
                found[word].update(_pairs(rendering))
    return found
