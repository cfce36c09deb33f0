"""The number at the start of a line: its form, and every place in a list that it could stand for."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from hkrules.read.folding import HAN, fold_width


class Reading(NamedTuple):
    """One way to count a list marker: "(i)" is the ninth letter or the first roman numeral."""

    style: str
    """The first marker of such a list: "(a)", "i)", "1.", "(一)"."""
    ordinal: int
    suffix: str = ""
    """What an inserted item adds: the "A" of "(1A)", the second letter of "(ea)"."""


class Marker(NamedTuple):
    """A number as found. Whether it makes a clause, and at what depth, is for the structure stage."""

    form: Literal["part", "article", "path", "number", "item"]
    """In turn: "Chapter 3", "Article 14-1", "3.2.1" or "B5", "7." (a section or an item), "(a)"."""
    length: int
    value: str
    """The same in both languages: "14-1", "3.2.1", "a"."""
    readings: tuple[Reading, ...] = ()
    rank: str = ""
    """What kind of part it is: "chapter", "schedule"."""
    doubtful: bool = False
    """It could as well be a figure that starts a sentence."""


_ZH_DIGITS = dict(zip("〇零一二兩两三四五六七八九", (0, 0, 1, 2, 2, 2, 3, 4, 5, 6, 7, 8, 9), strict=True))
_ZH_POWERS = {"十": 10, "百": 100, "千": 1000}
_ZH = "[〇零一二三四五六七八九十百千]{1,8}"
_STEMS = "甲乙丙丁戊己庚辛壬癸"
_FORMAL = "壹貳參肆伍陸柒捌玖拾"
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_ORDINAL_VALUES = {word: str(value) for value, word in enumerate(_ORDINALS.split(), 1)}
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_TENS = ("", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx")
_ROMAN = {_TENS[value // 10] + _UNITS[value % 10]: value for value in range(1, 90)}

_RANKS = {
    "schedule": "schedule 附表",
    "appendix": "appendix app annex 附錄 附录 附件",
    "book": "book title 編 编 篇",
    "part": "part 部 部分",
    "chapter": "chapter 章",
    "division": "division 分部",
    "subdivision": "subdivision 次分部",
    "section": "section 節 节",
    "subsection": "subsection 款 目",
}
_RANK_OF = {word: rank for rank, words in _RANKS.items() for word in words.split()}
_EN_RANKS = "|".join(word for word in _RANK_OF if word.isascii())
_EN_PART = re.compile(
    rf"(?:(?P<rank>(?i:{_EN_RANKS})) ?(?P<value>(?:\d{{1,3}}|(?<= )[IVXL]{{1,7}}|(?<= )[A-Z])[A-Z]{{0,2}}(?:-\d+)?"
    rf"|(?i:one|two|three|four|five|six|seven|eight|nine|ten))"
    rf"|(?i:(?:the )?(?P<ordinal>{_ORDINALS.replace(' ', '|')}) (?P<last>schedule|appendix))"
    r"|SCHEDULE|Schedule$|(?P<lone>APPENDIX|ANNEX|(?:Appendix|Annex)(?=$| ?[:—–-] )))"
    r"(?:\.?$|\.? ?[:：—–-] ?(?=[A-Z(\[])|\.? (?=[A-Z\[]|\((?![a-z\d]{1,4}\))))"
)
_ZH_PART = re.compile(
    rf"(?:第 ?(?P<value>{_ZH}|[\dA-Z]{{1,6}}) ?(?P<rank>次分部|分部|部分|[部章節节編编篇款目])(?:之{_ZH})?"
    rf"|(?P<last>附[表錄录件]) ?(?P<ordinal>{_ZH}|[\dA-Z]{{1,4}})|(?P<lone>附[表錄录件])$)(?:$| ?[:：—–]+ ?| )"
)
_EN_ARTICLE = re.compile(
    r"(?:Article|ARTICLE|Art\.|Rule|RULE|Regulation|Clause|Section|SECTION|§) ?"
    r"(?P<value>\d{1,4}[A-Z]{0,2}\d{0,3}(?:[-.]\d{1,3}[A-Z]?){0,5})"
    r"(?:[.:]?$|(?:[.:]| ?[—–]| -)? (?=[A-Z\[〈]|\((?:[A-Z][a-z]|deleted|1\) [A-Z])))"
)
_ZH_ARTICLE = re.compile(
    rf"第 ?(?P<value>{_ZH}(?: {_ZH}){{0,5}}|\d{{1,4}}[A-Z]{{0,2}}(?:[-.]\d{{1,3}}){{0,4}}) ?[條条]"
    rf"(?: ?之 ?(?P<sub>{_ZH}|\d+))?"
    rf"(?:$| (?![第之及至或的])|[:：] ?|(?=[【〔]|\([{HAN}]{{2}}))"
)
_PATH = re.compile(
    r"(?:APP ?(?=\d)(?:\d+\.(?=A\d))?(?P<appendix>))?"
    r"(?P<value>(?:[A-Z]{1,2}\d{1,3}[A-Z]?|\d{1,4}(?:[A-Z]{1,3}(?:\d{1,3}[A-Z]{0,2})?)?)"
    r"(?:\.\d{1,3}[A-Z]{0,2}){0,40}"
    r"(?:\.?\((?:\d{1,3}[A-Z]?|[a-z]{1,4})\)|\. ?Guidance|\.\d{1,3}"
    r"|\.[A-Z][a-z]{3,20}(?=\.Guidance|\.\(|$)|(?:(?<=\.\d)|(?<=\.\d\d))\.[A-Z][a-z]{3,20}(?=\.$)){0,12})"
    rf"(?P<range> ?[-–—] ?\d{{1,4}}[A-Z]{{0,3}}(?=\. \())?(?P<stop>[.、](?!\d))?(?:$| |(?<=[.、])|(?=[{HAN}]))"
)
_BODY = rf"\d{{1,3}}[A-Z]{{0,3}}|[a-z]{{1,7}}|[A-Z]{{1,5}}|{_ZH}(?: {_ZH})?|[{_STEMS}{_FORMAL}]"
_ITEM = re.compile(
    rf"(?P<open>\( ?)?(?P<value>{_BODY})(?P<inserted>之{_ZH})?(?P<close>(?(open) ?\)|[).、]))"
    rf"(?:[-–—]\((?:{_BODY})\)(?= \())?(?:(?<=\))\.)?(?P<gap> ?)"
)
_PLAIN_NUMBER = re.compile(r"(\d+)([A-Z]*)")
_DIGITS = re.compile(r"\d+")
_NUMBER_AND_WORD = re.compile(r"\d+\.[A-Za-z]+")
_NAMED_DIVISIONS = ("Guidance", "Introduction")
_ABBREVIATION = re.compile(r"[A-Za-z]\.|[a-z]+\.[a-z]|\d")
_CITED = re.compile(r"[款段節节條条項项][^款件目]|[,;，；、)]|(?:and|or|to) \(\w+\)|[及或至和] ?\(\w+\)")
_FOOTNOTED = re.compile(r"[*#†@^]\[?[(\d]|\[(?:\(\w{1,4}\)|\d{1,3}[A-Z]?(?:\.\d{1,3})*\.?) .{8}")
"""A sign before the number, or the bracket that opens an optional clause."""
_DATE = re.compile(r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-zA-Z]*\.?,? \d{4}\b|年")
_LONGEST = 100
_STARTS_A_NUMBER = re.compile(
    rf"[\d(（第附§ａ-ｚＡ-Ｚ{_STEMS}{_FORMAL}]|{_ZH} ?十?[、之.．)）]|[A-Za-z]{{1,7}}[.)）．]|[A-Z]{{1,3}}\d"
    rf"|(?i:{_EN_RANKS}|art|rule|regulation|clause|(?:the )?\w+ (?:schedule|appendix))"
)


def leading_marker(text: str) -> Marker | None:
    """The number that starts a line of plain text, if one does."""
    if not _STARTS_A_NUMBER.match(text):
        footnoted = leading_marker(text[1:_LONGEST]) if _FOOTNOTED.match(text) else None
        return footnoted._replace(length=footnoted.length + 1) if footnoted else None
    head = fold_width(text[:_LONGEST])
    if head[0] == "(":
        return _item(head)
    if head[0].isdigit():
        return _path(head) or _item(head)
    return _part(head, text) or _article(head) or _path(head) or _item(head)


def follows(before: Reading, after: Reading) -> bool:
    """Whether one is the very next item after the other."""
    if before.style != after.style:
        return False
    if after.ordinal == before.ordinal:
        return after.suffix > before.suffix
    return after.ordinal == before.ordinal + 1 and not after.suffix


def path_follows(before: str, after: str) -> bool:
    """Whether a number such as "3.2.1" can be the very next after another: its sibling, its first child, or higher."""
    first, second = ([int(number) for number in _DIGITS.findall(value)] for value in (before, after))
    place = next((index for index, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), None)
    if place is None:
        return set(second[len(first) :]) == {1} or (len(first) == len(second) and before < after)
    return second[place] == first[place] + 1 and set(second[place + 1 :]) <= {1}


def _part(head: str, text: str) -> Marker | None:
    match = _ZH_PART.match(head) or _EN_PART.match(head)
    if not match or (len(text) > match.end() and text[-1] in ".。;；:：,，" and not text.endswith("etc.")):
        return None
    value = match["value"] or match["ordinal"] or ""
    rank = _RANK_OF[(match["rank"] or match["last"] or match["lone"] or "schedule").lower()]
    return Marker("part", match.end(), _ORDINAL_VALUES.get(value.lower()) or _arabic(value), rank=rank)


def _article(head: str) -> Marker | None:
    if match := _EN_ARTICLE.match(head):
        return Marker("article", match.end(), match["value"])
    if match := _ZH_ARTICLE.match(head):
        return Marker("article", match.end(), "-".join(_arabic(part) for part in match.group("value", "sub") if part))
    return None


def _path(head: str) -> Marker | None:
    match = _PATH.match(head)
    if not match:
        return None
    value, rest = match["value"], head[match.end() :]
    if _NUMBER_AND_WORD.fullmatch(value) and not value.endswith(_NAMED_DIVISIONS):
        return _path(head[: value.index(".") + 1])
    if match["appendix"] is not None and value[0] != "A":
        value = "A" + value
    if number := _PLAIN_NUMBER.fullmatch(value):
        if not match["stop"] and not (head[match.end() - 1] == " " and _starts_a_sentence(rest)):
            return None
        if not match["stop"] and _DATE.match(rest):
            return None
        reading = Reading("1.", int(number[1]), number[2])
        return Marker("number", match.end(), value, (reading,), doubtful=not match["stop"])
    if value[0] == "0" or _CITED.match(rest):
        return None
    is_figure = value.count(".") == 1 and value.replace(".", "").isdigit()
    doubtful = (
        not match["stop"]
        and (is_figure or "." not in value)
        and not (
            rest[:1].isupper() or (value[0].isalpha() and head[match.end() - 1] == " " and _starts_a_sentence(rest))
        )
    )
    return Marker("path", match.end(), value.replace(".(", "(").replace(" ", ""), doubtful=doubtful)


def _starts_a_sentence(text: str) -> bool:
    return text[:1].isupper() or (text[:1].isalpha() and not text[0].isascii())


def _item(head: str) -> Marker | None:
    match = _ITEM.match(head)
    if not match:
        return None
    value, close, rest = match["value"].replace(" ", ""), match["close"].strip(), head[match.end() :]
    if close == "." and not match["gap"] and (_ABBREVIATION.match(rest) or (len(value) > 1 and rest[:1].islower())):
        return None
    if value.isascii() and (close == "、" or _CITED.match(rest)) and not (match["gap"] and rest[:1] > "\u4e00"):
        return None
    readings = readings_of(value, "({})" if match["open"] else "{}" + close)
    if close == ".":  # "Mr." and "No." are no inserted items
        readings = tuple(reading for reading in readings if not reading.suffix)
    if not readings:
        return None
    if not value.isascii():
        value = str(readings[0].ordinal)
    if match["inserted"]:
        suffix = "-" + _arabic(match["inserted"][1:])
        value, readings = value + suffix, (readings[0]._replace(suffix=suffix),)
    return _item_marker(match.end(), value, readings)


@lru_cache(maxsize=4096)
def _item_marker(length: int, value: str, readings: tuple[Reading, ...]) -> Marker:
    """Shared, since a long rulebook has the same few item markers many thousands of times."""
    return Marker("item", length, value, readings)


@lru_cache(maxsize=4096)
def readings_of(value: str, frame: str = "({})") -> tuple[Reading, ...]:
    """Every way to count what stands in a marker's brackets."""
    if number := _PLAIN_NUMBER.fullmatch(value):
        return (Reading(frame.format("1"), int(number[1]), number[2]),)
    for series in (_STEMS, _FORMAL):
        if value in series:
            return (Reading(frame.format(series[0]), series.index(value) + 1),)
    if not value.isascii():
        return (Reading(frame.format("一"), int(_arabic(value))),)
    lower = value.lower()
    letter, roman = (frame.format(first if value.islower() else first.upper()) for first in "ai")
    readings = []
    if lower in _ROMAN:
        readings.append(Reading(roman, _ROMAN[lower]))
    elif (stem := lower.rstrip("abcdefgh")) in _ROMAN and len(lower) - len(stem) <= 2:
        readings.append(Reading(roman, _ROMAN[stem], lower[len(stem) :]))
    place = ord(lower[0]) - ord("a") + 1
    may_be_inserted = len(lower) == 2 or (
        len(lower) == 3 and ((value.islower() and lower[1] in "ab") or lower[0] == "z")
    )
    if len(lower) == 1 or (may_be_inserted and lower not in _ROMAN):
        readings.append(Reading(letter, place, lower[1:]))
    if len(lower) in (2, 3) and len(set(lower)) == 1:  # (aa), (bb) after (z), or as a list of their own
        readings.append(Reading(letter, place + 26 * (len(lower) - 1)))
        if frame != "{}.":
            readings.append(Reading(frame.format("aa"), place))
    return tuple(readings)


def _arabic(numeral: str) -> str:
    """A Chinese numeral in digits; anything else as it is."""
    if numeral.isascii():
        return numeral
    total = digits = 0
    for character in numeral.replace(" ", ""):
        if character in _ZH_POWERS:
            total, digits = total + (digits or 1) * _ZH_POWERS[character], 0
        else:
            digits = digits * 10 + _ZH_DIGITS.get(character, 0)
    return str(total + digits)
