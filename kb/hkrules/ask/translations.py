"""The words of the other language that the bundled lexicon gives for a word."""

from collections import defaultdict
from functools import cache

from hkrules.ask.vocabulary import is_chinese, normal
from hkrules.link.lexicon import bundled_lexicon, stem

_WEAKEST = 0.12
_MOST = 4


def translations(word: str) -> list[tuple[str, float]]:
    """The likeliest renderings of a `normal` word, each with a strength from 0 to 1. English ones are stems."""
    found = _english().get(word, {}) if is_chinese(word) else bundled_lexicon().renderings.get(stem(word), {})
    usable = [(other, strength) for other, strength in found.items() if strength >= _WEAKEST and len(other) > 1]
    return sorted(usable, key=lambda pair: -pair[1])[:_MOST]


@cache
def _english() -> dict[str, dict[str, float]]:
    """The lexicon turned round. A rare English word is no rendering of a common Chinese one that it stood beside."""
    lexicon, found = bundled_lexicon(), defaultdict[str, dict[str, float]](dict)
    chinese = lexicon.records["zh"]
    usual = dict(zip(chinese, normal("\n".join(chinese)).split("\n"), strict=True))
    for english, renderings in lexicon.renderings.items():
        uses = lexicon.records["en"][english].uses
        for word, strength in renderings.items():
            if word in chinese:
                found[usual[word]][english] = strength * min(1, 3 * uses / (chinese[word].uses + 1))
    return dict(found)
