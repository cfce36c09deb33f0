"""A list's counter as Word and CSS print it."""

from collections.abc import Callable
from functools import partial

_ROMAN = {
    "m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40, "x": 10, "ix": 9, "v": 5, "iv": 4,
    "i": 1,
}  # fmt: skip
_LARGEST = 9999
"""Past this no style but the decimal one is in use."""


def _roman(count: int) -> str:
    numeral = ""
    for letters, value in _ROMAN.items():
        times, count = divmod(count, value)
        numeral += letters * times
    return numeral


def _word_letters(count: int) -> str:
    """y, z, aa, bb."""
    return chr(ord("a") + (count - 1) % 26) * ((count - 1) // 26 + 1)


def _css_letters(count: int) -> str:
    """y, z, aa, ab."""
    return _css_letters((count - 1) // 26) + chr(ord("a") + (count - 1) % 26) if count else ""


def _chinese(count: int, digits: str = "零一二三四五六七八九", units: str = "十百千") -> str:
    numeral = ""
    for place, figure in zip(range(len(str(count)) - 1, -1, -1), map(int, str(count)), strict=True):
        if figure:
            numeral += digits[figure] + (units[place - 1] if place else "")
        elif not numeral.endswith("零"):
            numeral += "零"
    return numeral.rstrip("零").removeprefix("一" if 10 <= count < 20 else "")


def _digit_by_digit(digits: str, count: int) -> str:
    return "".join(digits[int(figure)] for figure in str(count))


def _series(symbols: str, count: int) -> str:
    return symbols[count - 1] if count <= len(symbols) else str(count)


def _ordinal(count: int) -> str:
    endings = {} if 10 < count % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{count}{endings.get(count % 10, 'th')}"


def _spelt(words: str, count: int) -> str:
    return words.split()[count - 1] if count <= len(words.split()) else str(count)


_CARDINALS = (
    "One Two Three Four Five Six Seven Eight Nine Ten Eleven Twelve Thirteen Fourteen Fifteen Sixteen Seventeen "
    "Eighteen Nineteen Twenty"
)
_ORDINALS = (
    "First Second Third Fourth Fifth Sixth Seventh Eighth Ninth Tenth Eleventh Twelfth Thirteenth Fourteenth Fifteenth "
    "Sixteenth Seventeenth Eighteenth Nineteenth Twentieth"
)
_STYLES: dict[str, Callable[[int], str]] = {
    "none": lambda count: "",
    "decimalZero decimal-leading-zero": lambda count: f"{count:02}",
    "lowerLetter": _word_letters,
    "upperLetter": lambda count: _word_letters(count).upper(),
    "lower-alpha lower-latin": _css_letters,
    "upper-alpha upper-latin": lambda count: _css_letters(count).upper(),
    "lowerRoman lower-roman": _roman,
    "upperRoman upper-roman": lambda count: _roman(count).upper(),
    "ordinal": _ordinal,
    "cardinalText": partial(_spelt, _CARDINALS),
    "ordinalText": partial(_spelt, _ORDINALS),
    "chineseCounting chineseCountingThousand taiwaneseCounting taiwaneseCountingThousand japaneseCounting "
    "cjk-ideographic trad-chinese-informal simp-chinese-informal": _chinese,
    "ideographLegalTraditional trad-chinese-formal": partial(_chinese, digits="零壹貳參肆伍陸柒捌玖", units="拾佰仟"),
    "chineseLegalSimplified simp-chinese-formal": partial(_chinese, digits="零壹贰叁肆伍陆柒捌玖", units="拾佰仟"),
    "ideographDigital taiwaneseDigital cjk-decimal": partial(_digit_by_digit, "〇一二三四五六七八九"),
    "decimalFullWidth decimalFullWidth2": partial(_digit_by_digit, "０１２３４５６７８９"),
    "ideographTraditional cjk-heavenly-stem": partial(_series, "甲乙丙丁戊己庚辛壬癸"),
    "ideographZodiac cjk-earthly-branch": partial(_series, "子丑寅卯辰巳午未申酉戌亥"),
    "decimalEnclosedCircle decimalEnclosedCircleChinese": partial(_series, "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳"),
    "decimalEnclosedParen": lambda count: f"({count})",
    "decimalEnclosedFullstop": lambda count: f"{count}.",
    "ideographEnclosedCircle": lambda count: f"（{_chinese(count)}）",
}
_BY_NAME = {name: style for names, style in _STYLES.items() for name in names.split()}


def counter(count: int, style: str) -> str:
    """`style` is a Word `numFmt` or a CSS `list-style-type`. An unknown one is decimal, as it is in both."""
    return _BY_NAME.get(style, str)(count) if 0 < count <= _LARGEST else str(count)


def is_counter_style(name: str) -> bool:
    return name == "decimal" or name in _BY_NAME
