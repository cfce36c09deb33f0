"""The units that rulebooks are divided into, and arithmetic on the numbers that references give them."""

import re
from functools import lru_cache

from hkrules.parse.numerals import numeral, ordinal
from hkrules.read.folding import fold

DOCUMENT, ANNEX, PROVISION, PARAGRAPH = 0, 1, 6, 8
RANKS = {
    "document": DOCUMENT,
    **dict.fromkeys(("schedule", "appendix", "annex", "attachment"), ANNEX),
    "part": 2,
    "chapter": 3,
    "division": 4,
    **dict.fromkeys(("subdivision", "table", "note"), 5),
    **dict.fromkeys(("article", "section", "rule", "regulation", "procedure", "clause"), PROVISION),
    "subsection": 7,
    "paragraph": PARAGRAPH,
    "subparagraph": 9,
    "item": 10,
    "subitem": 11,
}
"""A unit lies inside those of a lower rank."""

ANNEXES = tuple(unit.capitalize() for unit, rank in RANKS.items() if rank == ANNEX)

_SYNONYMS = {
    "subsection": "subrule subclause",
    "section": "s ss",
    "article": "art 條",
    "rule": "規則 項規則 條規則",
    "procedure": "程序 項程序 條程序",
    "paragraph": "para 項 段",
    "subparagraph": "subpara 款",
    "item": "subsubparagraph 目",
    "schedule": "附表",
    "appendix": "appendice app 附錄",
    "annex": "annexe 附件",
    "part": "部 部分 編",
    "chapter": "章",
    "division": "分部 節",
    "subdivision": "次分部",
    "note": "註 注 附註 附注",
}
_UNITS = {word: unit for unit, words in _SYNONYMS.items() for word in words.split()}
_ROMAN = re.compile(r"(?=[IVXL])(XL|L?X{0,3})(IX|IV|V?I{0,3})([A-D]?)")
_ONES = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]
_TENS = ["", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX"]
_SMALL_ROMANS = [(tens + ones).lower() for tens in _TENS[:4] for ones in _ONES][1:]
_LETTERS = list("abcdefghijklmnopqrstuvwxyz")
_SEQUENCES = [_SMALL_ROMANS, _LETTERS, [name.upper() for name in _SMALL_ROMANS], [name.upper() for name in _LETTERS]]
_BRACKETED = re.compile(r"\(([^()]+)\)")
_LAST_FIGURE = re.compile(r"(.*?)([0-9]+)")
_LONGEST_RANGE = 50
_HAN_NUMBER = "[0-9A-Z]+|[一二三四五六七八九十百]+"
_CAPTION = re.compile(
    r"(?P<unit>(?i:schedule|appendix|app|annex|attachment|part|chapter|(?:sub)?division|section|table|note))"
    r" ?(?P<number>[0-9]+[A-Z]{0,2}(?:[.-][0-9]+)*|(?<= )(?:[IVXL]+[A-D]?|[A-Z][0-9]*))\b"
    r"|(?:(?i:the) )?(?P<nth>(?i:[a-z]+(?:st|nd|rd|th))) (?P<unit2>(?i:schedule|appendix))\b"
    rf"|第 ?(?P<number2>{_HAN_NUMBER}) ?(?P<unit3>次分部|分部|部|章|編|節)"
    rf"|(?P<unit4>附[表錄件註注]|[註注]) ?(?P<number3>{_HAN_NUMBER})"
)


@lru_cache(maxsize=256)
def unit_named(word: str, in_articles: bool) -> str:
    """The unit that a word of either language names."""
    word = word.lower().replace("-", "").rstrip(".")
    word = word.removesuffix("s") if len(word) > 2 else word
    unit = _UNITS.get(word, word if word in RANKS else "subitem")
    if in_articles and (RANKS[unit] == ANNEX or unit == "table"):
        return "attachment"  # translators render 附表 and 附件 by any of these words
    return unit


@lru_cache(maxsize=4096)
def plain_number(printed: str) -> str:
    """A number as labels write it: 十四 is "14", "3.6.(二)" is "3.6(2)"."""
    printed = re.sub(r"[ \u200e]|\.(?=\()", "", printed).replace("ㄧ", "一")
    return re.sub(r"[〇零一二三四五六七八九十百千]+|^[A-Za-z][a-z]{2,}$", _in_digits, printed)


def _in_digits(words: re.Match[str]) -> str:
    value = numeral(words[0])
    return words[0] if value is None else str(value)


def division_label(unit: str, number: str) -> str:
    """ "Chapter XIA" and 第11A章 are both "Chapter 11A". Appendix C keeps its letter."""
    if roman := _ROMAN.fullmatch(number):
        number = f"{10 * _TENS.index(roman[1]) + _ONES.index(roman[2])}{roman[3]}"
    return f"{unit.capitalize()} {number}"


def division_of(caption: str, in_articles: bool = False) -> str:
    """The label of the division that a heading opens, or ""."""
    if not (found := _CAPTION.match(caption if caption.isascii() else fold(caption[:12]) + caption[12:])):
        return ""
    unit = unit_named(found["unit"] or found["unit2"] or found["unit3"] or found["unit4"], in_articles)
    number = found["number"] or found["number2"] or found["number3"] or str(ordinal(found["nth"]) or "")
    return division_label("division" if unit == "section" else unit, plain_number(number)) if number else ""


@lru_cache(maxsize=4096)
def split_label(label: str) -> tuple[str, tuple[str, ...]]:
    """ "5(a)(i)" as its provision and its items."""
    return label.partition("(")[0], tuple(_BRACKETED.findall(label))


def continued(previous: str, number: str) -> str | None:
    """The whole of a number that leans on the one before: after "5(a)(i)", "(b)" is "5(b)". None if it cannot."""
    if not number.startswith("("):
        return None if previous.startswith("(") else number
    provision, items = split_label(previous)
    first = split_label(number)[1][0]
    gaps = [(gap, -level) for level, item in enumerate(items) if (gap := _gap(item, first)) is not None]
    if not gaps:
        return None
    return provision + "".join(f"({item})" for item in items[: -min(gaps)[1]]) + number


def _gap(earlier: str, later: str) -> int | None:
    """How far one item's number comes after another's; None if they are not of one series."""
    if earlier[0].isdigit() or later[0].isdigit():
        return 1 if earlier[0].isdigit() and later[0].isdigit() else None
    gaps = [s.index(later) - s.index(earlier) for s in _SEQUENCES if earlier in s and later in s]
    if gaps:
        return min(gap if gap > 0 else 100 - gap for gap in gaps)
    # An inserted item, such as (ea), follows a letter.
    return 50 if earlier.islower() == later.islower() and not {earlier, later} & {*_SMALL_ROMANS[1:4]} else None


def numbers_between(first: str, last: str) -> list[str]:
    """The numbers inside a range, so far as counting gives them."""
    for sequence in _SEQUENCES:
        if first in sequence and last in sequence:
            return sequence[sequence.index(first) + 1 : sequence.index(last)]
    start, stop = _LAST_FIGURE.fullmatch(first), _LAST_FIGURE.fullmatch(last)
    if not start or not stop or start[1] != stop[1] or int(stop[2]) - int(start[2]) > _LONGEST_RANGE:
        return []
    return [f"{start[1]}{number:0{len(start[2])}}" for number in range(int(start[2]) + 1, int(stop[2]))]
