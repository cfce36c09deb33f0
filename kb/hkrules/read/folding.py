"""One spelling for characters that people type in several ways, and the language of a text."""

import re
from collections.abc import Callable
from functools import cache

from hkrules.model import Lang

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

# OpenCC picks the first of each pair by the characters around it (it takes 小价 for an old word), or as a glyph that
# few people type.
_USUAL_FORM = dict(
    zip(
        "説閲税悦兑脱鋭户籤捲牴侷儘彙週价万适党种确据极",
        "說閱稅悅兌脫銳戶簽卷抵局盡匯周價萬適黨種確據極",
        strict=True,
    )
)
_UNUSUAL_FORM = re.compile(f"[{''.join(_USUAL_FORM)}]")


def fold(text: str) -> str:
    """The text as later stages match it. It has the same length, so a span in one is a span in the other.

    Full-width forms become ASCII (Chinese keeps its own ，；：！？／), quotes are straightened, odd spaces become a
    space, and Simplified or variant characters become Hong Kong Traditional.
    """
    if text.isascii():
        return text
    if not _HAN_OR_LATER.search(text) or len(pieces := _HAN_RUN.split(text)) == 1:
        return _ODD_IN_ENGLISH.sub(_plain, text)
    pieces[1::2] = _traditional(pieces[1::2])
    return _ODD_IN_CHINESE.sub(_plain, "".join(pieces))


def fold_width(text: str) -> str:
    """`fold` without the Chinese characters: enough for numbers and brackets, and it never loads OpenCC."""
    return text if text.isascii() else _ODD_IN_CHINESE.sub(_plain, text)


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
    # Going by way of Simplified is what makes a text and its Simplified copy fold to exactly the same string.
    return lambda text: _UNUSUAL_FORM.sub(lambda match: _USUAL_FORM[match[0]], restore(simplify(text)))
