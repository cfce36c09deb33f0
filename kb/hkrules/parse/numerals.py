"""The value of a number phrase, in digits, English words or Chinese characters."""

import re
from decimal import Decimal
from functools import lru_cache

from hkrules.read.folding import fold

_LONGEST = 120
"""Characters in a number phrase. Anything longer is a serial number or noise."""

_BELOW_TWENTY = (
    "zero one two three four five six seven eight nine ten "
    "eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
    "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
_ENGLISH = {word: value for value, word in enumerate(_BELOW_TWENTY.split())} | {"a": 1}
_ENGLISH |= {word: 10 * value for value, word in enumerate(_TENS.split(), 2)}
_ENGLISH_SCALES = {"thousand": 10**3, "million": 10**6, "billion": 10**9, "trillion": 10**12}
_ENGLISH_SCALES |= {"millions": 10**6, "billions": 10**9, "trillions": 10**12}
_ENGLISH_SCALES |= {"k": 10**3, "m": 10**6, "mn": 10**6, "bn": 10**9}
_PLACES = {word: value for value, word in enumerate(_ORDINALS.split(), 1)} | {"thirtieth": 30}
_PARTS = {word: value for word, value in _PLACES.items() if value > 2}
_PARTS |= {"half": 2, "halve": 2, "quarter": 4, "hundredth": 100, "thousandth": 1000}

_CHINESE_DIGITS = ("零〇○", "一壹", "二兩貳", "三參叁叄", "四肆", "五伍", "六陸", "七柒", "八捌", "九玖")
_TO_ARABIC = str.maketrans(
    {char: str(value) for value, chars in enumerate(_CHINESE_DIGITS) for char in chars}
    | {"廿": "2十", "卅": "3十", "拾": "十", "佰": "百", "仟": "千", " ": None}
    | dict.fromkeys("點‧・·", ".")
)
_CHINESE_STEPS = {"十": 10, "百": 100, "千": 1000}
_CHINESE_SCALES = {"萬": 10**4, "億": 10**8, "兆": 10**12}

_DIGITS = re.compile(r"(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?|\.[0-9]+")
_THOUSANDS_GAP = re.compile(r"(?<=[0-9]) (?=[0-9]{3}(?![0-9/⁄]))")
_ECHOED = re.compile(r"([^()]+)\(([^()]+)\)")
_SLASHED = re.compile(r"(?:([0-9]+) )?([0-9]+)[/⁄]([0-9,]+)(?:(?:rd|th)s?)?")


def numeral(text: str) -> Decimal | None:
    """The value of one number phrase; None if the text is anything else. In "five (6)" the digits decide."""
    return readings(text)[0]


@lru_cache(maxsize=4096)
def readings(text: str) -> tuple[Decimal | None, Decimal | None]:
    """A phrase's value, and the value of its words where they disagree with the digits beside them."""
    text = " ".join(fold(text).lower().split())
    if len(text) > _LONGEST:
        return None, None
    if not (echoed := _ECHOED.fullmatch(text)):
        return _value(text), None
    words, digits = echoed[1].strip(), echoed[2].strip()
    if words[:1].isdigit():
        words, digits = digits, words
    spelled, value = _value(words), _value(digits)
    if spelled is None or value is None:
        return None, None
    return value, None if spelled == value else spelled


def ordinal(text: str) -> int | None:
    """The place that "3rd", "third" or "twenty-first" names."""
    if digits := re.match(r"[0-9]{1,4}", text):
        return int(digits[0])
    *tens, last = re.split(r"[- ]", text.lower())
    return _PLACES[last] + sum(_ENGLISH.get(word, 0) for word in tens) if last in _PLACES else None


def _value(text: str) -> Decimal | None:
    text = _THOUSANDS_GAP.sub("", text)
    if _DIGITS.fullmatch(text):
        return Decimal(text.replace(",", ""))
    if slashed := _SLASHED.fullmatch(text):
        part = _ratio(_value(slashed[2]), _value(slashed[3]))
        return None if part is None else int(slashed[1] or 0) + part
    value = _english(re.findall(r"[a-z]+|[^a-z \-]+", text)) if text.isascii() else _chinese(text)
    if value is None or text.startswith("-"):
        return None
    return Decimal(int(value)) if value == value.to_integral_value() else value.normalize()


def _ratio(top: Decimal | None, bottom: Decimal | None) -> Decimal | None:
    return top / bottom if top is not None and bottom else None


def _english(words: list[str]) -> Decimal | None:
    if not words or words == ["a"]:
        return None
    if words[0] == "half" and words[1:] in (["a"], ["an"]):
        return Decimal("0.5")
    *head, last = words
    if head and last in _ENGLISH_SCALES and {"half", "point"} & {*head}:  # "half a million"
        value = _english(head[:-1] if head[-1] == "a" else head)
        return None if value is None else value * _ENGLISH_SCALES[last]
    if parts := _PARTS.get(last.removesuffix("s")):
        return _english_fraction(head, parts)
    if "point" in words:
        at = words.index("point")
        whole, decimals = _english_whole(words[:at]), [_ENGLISH.get(word, 10) for word in words[at + 1 :]]
        if whole is None or not decimals or max(decimals) > 9:
            return None
        return whole + Decimal("0." + "".join(map(str, decimals)))
    return _english_whole(words)


def _english_fraction(head: list[str], parts: int) -> Decimal | None:
    if not head:
        return Decimal("0.5") if parts == 2 else None
    if parts == 1000 and len(head) == 2 and _english_whole(head) is None:  # "one four-thousandth"
        return _ratio(_english_whole(head[:1]), (_english_whole(head[1:]) or Decimal(0)) * parts)
    if head[-2:-1] != ["and"]:
        return _ratio(_english_whole(head), Decimal(parts))
    whole, part = _english_whole(head[:-2]), _ratio(_english_whole(head[-1:]), Decimal(parts))
    return None if whole is None or part is None else whole + part


def _english_whole(words: list[str]) -> Decimal | None:
    if not words or "and" in (words[0], words[-1]):
        return None
    total = group = Decimal(0)
    for word in words:
        if word in _ENGLISH:
            if group % (10 if _ENGLISH[word] < 10 else 100):  # "two three" is two numbers
                return None
            group += _ENGLISH[word]
        elif word == "hundred":
            group = (group or Decimal(1)) * 100
        elif word in _ENGLISH_SCALES and group:
            total, group = total + group * _ENGLISH_SCALES[word], Decimal(0)
        elif _DIGITS.fullmatch(word) and not group:
            group = Decimal(word.replace(",", ""))
        elif word != "and":
            return None
    return total + group


def _chinese(text: str) -> Decimal | None:
    if text in ("半", "一半", "半數"):
        return Decimal("0.5")
    whole, mixed, rest = text.partition("又")
    if mixed:
        first, second = _chinese(whole), _chinese(rest)
        return None if first is None or second is None else first + second
    bottom, fraction, top = text.partition("分之")
    if fraction:
        return _ratio(_chinese(top), _chinese(bottom))
    arabic = text.translate(_TO_ARABIC)
    if decimals := re.fullmatch(r"(.*[十百千][0-9]*)(\.[0-9]+)([萬億兆]?)", arabic):  # 十二點五
        value = _chinese_whole(decimals[1])
        return None if value is None else (value + Decimal(decimals[2])) * _CHINESE_SCALES.get(decimals[3], 1)
    value = _chinese_whole(arabic)
    if value is not None and (clipped := re.search(r"([百千萬])([一二三四五六七八九])$", text)):  # 一萬五 is 15,000
        step = (_CHINESE_STEPS | _CHINESE_SCALES)[clipped[1]] // 10
        value += int(clipped[2].translate(_TO_ARABIC)) * (step - 1)
    return value


def _chinese_whole(text: str) -> Decimal | None:
    """Reads Chinese place words between Arabic digits: 3萬4千, 1萬012 (from 一萬零十二)."""
    pieces = re.findall(rf"{_DIGITS.pattern}|.", text)
    total = group = digits = Decimal(0)
    for piece in pieces:
        if piece in _CHINESE_STEPS:
            group, digits = group + (digits or 1) * _CHINESE_STEPS[piece], Decimal(0)
        elif scale := _CHINESE_SCALES.get(piece):
            lower = total % scale  # the 萬 of 三萬億 is scaled too
            total += (lower + group + digits or 1) * scale - lower
            group = digits = Decimal(0)
        elif _DIGITS.fullmatch(piece) and not digits:
            digits = Decimal(piece.replace(",", ""))
        else:
            return None
    return total + group + digits if pieces else None
