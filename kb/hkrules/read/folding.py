"""One spelling for characters that people type in several ways, and the language of a text."""

import re
from collections.abc import Callable
from functools import cache

from hkrules.model import Lang
from hkrules.read.look_alikes import ordinary_characters

HAN = "\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
"""The Chinese characters, to go inside a regular expression's square brackets."""

_HAN_RUN = re.compile(f"([{HAN}]+)")
_HAN_OR_LATER = re.compile("[^\0-\u3006]")
_LATIN_WORD = re.compile(r"[A-Za-zＡ-Ｚａ-ｚ]{2,}")
_LANGUAGE_SAMPLE = 20_000

_FULL_WIDTH = {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_CHINESE_PUNCTUATION = "，；：！？／"
_LOOK_ALIKES = {
    "'": "‘’‚‛",
    '"': "“”„‟",
    " ": "\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000",
    "-": "\u2010\u2011",
    "(": "﹙",
    ")": "﹚",
    "%": "﹪",
    "$": "﹩",
}
_PLAIN = _FULL_WIDTH | {odd: plain for plain, odd_ones in _LOOK_ALIKES.items() for odd in odd_ones}
_ODD_IN_ENGLISH = re.compile(f"[{''.join(_PLAIN)}]")
_ODD_IN_CHINESE = re.compile(f"[{''.join(odd for odd in _PLAIN if odd not in _CHINESE_PUNCTUATION)}]")

_TWO_WORDS = frozenset("并制准系注复只干了借折回冲历里布径搜志面范余舍")
"""Simplified characters that stand for several Traditional ones which rulebooks really use, such as 制 and 製.

Only these are converted by their neighbours. Any other has one form everywhere, or 處長須 would end in a beard (長鬚).
"""
_USUAL_FORM = str.maketrans("説閲税悦兑脱鋭户籤鍾傭枱着祇痺値槪硏淸托敍", "說閱稅悅兌脫銳戶簽鐘佣台著只痹值概研清託敘")
"""Where OpenCC's choice for a lone character is not the form that most people type."""


def fold(text: str) -> str:
    """The text as later stages match it. It has the same length, so a span in one is a span in the other.

    Full-width forms become ASCII (Chinese keeps its own ，；：！？／), quotes are straightened, odd spaces become a
    space, and Simplified or variant characters become Hong Kong Traditional.
    """
    if text.isascii():
        return text
    text = ordinary_characters(text)
    if not _HAN_OR_LATER.search(text) or len(pieces := _HAN_RUN.split(text)) == 1:
        return _ODD_IN_ENGLISH.sub(_plain, text)
    pieces[1::2] = _traditional(pieces[1::2])
    return _ODD_IN_CHINESE.sub(_plain, "".join(pieces))


def fold_width(text: str) -> str:
    """`fold` without the Chinese characters: enough for numbers and brackets, and it never loads OpenCC."""
    return text if text.isascii() else _ODD_IN_CHINESE.sub(_plain, ordinary_characters(text))


def detect_language(text: str) -> Lang:
    """Chinese when its characters outnumber the English words; a long text is judged by its start, middle and end."""
    if text.isascii():
        return "en"
    if len(text) > 3 * _LANGUAGE_SAMPLE:
        middle = len(text) // 2
        text = text[:_LANGUAGE_SAMPLE] + text[middle : middle + _LANGUAGE_SAMPLE] + text[-_LANGUAGE_SAMPLE:]
    characters = sum(map(len, _HAN_RUN.findall(text)))
    return "zh" if characters and characters >= len(_LATIN_WORD.findall(text)) else "en"


def _plain(match: re.Match[str]) -> str:
    return _PLAIN[match[0]]


def _traditional(runs: list[str]) -> list[str]:
    convert = _converter()
    converted = convert("\n".join(runs)).split("\n")
    # The few phrases that OpenCC rewrites at another length are left as they are.
    return [new if len(new) == len(old) else old for old, new in zip(runs, converted, strict=True)]


@cache
def _converter() -> Callable[[str], str]:
    from opencc import OpenCC

    simplify, restore = OpenCC("t2s").convert, OpenCC("s2hk").convert
    usual = _UsualForms(simplify, restore)
    # Going by way of Simplified is what makes a text and its Simplified copy fold to exactly the same string.
    return lambda text: restore(simplify(text.translate(_USUAL_FORM))).translate(usual)


class _UsualForms(dict[int, str]):
    """A table for `str.translate`, filled as characters are met."""

    def __init__(self, simplify: Callable[[str], str], restore: Callable[[str], str]) -> None:
        self._simplify, self._restore = simplify, restore

    def __missing__(self, code: int) -> str:
        simple = self._simplify(chr(code))
        self[code] = chr(code) if simple in _TWO_WORDS else self._restore(simple).translate(_USUAL_FORM)
        return self[code]
