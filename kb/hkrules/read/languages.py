"""How much English and how much Chinese a piece of text holds, for sources that have both."""

import re

from hkrules.model import Lang
from hkrules.read.folding import HAN

_CHARACTER = re.compile(f"[{HAN}]")
_WORD = re.compile(r"[A-Za-z]{2,}")
_NOT_PROSE = re.compile(r"\[\^[^\s\[\]]+\]|https?://\S+|</?\w+>|[(（][a-z]{1,4}[)）]")
_GLOSS = re.compile(r"(?<=\S) ?[(（][^()（）]*[)）]")
_ENDS = re.compile(r"""(?:[.;:,。；：，!?—–-]|\b(?:and|or)|[及或和並并])["'”’」)）\]\s]*$""")
CHARACTERS_A_WORD = 1.6
"""Chinese characters to an English word, in a translation."""
_SHORTEST_SENTENCE = 4


def amounts(text: str) -> dict[Lang, float]:
    """The words of each language, with Chinese counted in English words."""
    text = _NOT_PROSE.sub("", text)
    return {"en": len(_WORD.findall(text)), "zh": len(_CHARACTER.findall(text)) / CHARACTERS_A_WORD}


def language_of(text: str) -> Lang | None:
    """That of most of its words, less those in brackets; None for figures and signs alone.

    Chinese quotes English names freely, and English seldom quotes Chinese, so a close call goes to Chinese.
    """
    for counted in (_GLOSS.sub("", text), text):
        if any((held := amounts(counted)).values()):
            return "zh" if 2 * held["zh"] >= held["en"] else "en"
    return None


def ends_a_sentence(text: str) -> bool:
    """It ends as a sentence does, or as an item or a lead-in that is part of one."""
    return _ENDS.search(_NOT_PROSE.sub("", text[-40:])) is not None


def is_sentence(text: str) -> bool:
    return ends_a_sentence(text) and sum(amounts(text[:400]).values()) >= _SHORTEST_SENTENCE
