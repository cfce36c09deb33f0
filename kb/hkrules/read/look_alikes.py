"""Signs that look like Chinese characters and are not: radicals, strokes and annotation marks.

A PDF's font often maps one glyph to both, so its text has the radical ⼗ where the page shows 十.
"""

import re
import unicodedata

_DECOMPOSED = (range(0x2E80, 0x2FD6), range(0x3038, 0x303B), range(0x3192, 0x31A0), range(0xF900, 0xFADA))
"""Radicals, Hangzhou tens, annotation marks and compatibility ideographs, where Unicode names the character."""
_UNDECOMPOSED = dict(
    zip(
        "⺇⺎⺐⺒⺓⺝⺞⺠⻁⻄⻅⻆⻉⻋⻑⻓⻔⻗⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻧⻨⻩⻬⻮⻰⻱㇐ㄧ",
        "几兀尢巳幺月歹民虎西见角贝车長长门雨青韦页风飞食马骨鬼鱼鸟卤麦黄齐齿龙龜一一",
        strict=True,
    )
)
_ORDINARY = _UNDECOMPOSED | {
    sign: character
    for block in _DECOMPOSED
    for sign in map(chr, block)
    if (character := unicodedata.normalize("NFKC", sign)) != sign
}
LOOK_ALIKE = re.compile(f"[{''.join(_ORDINARY)}]")


def ordinary_characters(text: str) -> str:
    """The text with each look-alike as the character that it shows. The length stays the same."""
    return LOOK_ALIKE.sub(lambda sign: _ORDINARY[sign[0]], text)
