"""How an input is declared, and how a value is understood as people type it."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from hkrules.errors import BadInput
from hkrules.messages.bilingual import Text
from hkrules.model import Lang

Kind = Literal["number", "integer", "boolean", "choice", "text", "date", "time", "month", "numbers"]
Facts = dict[str, Any]
"""Inputs that have been checked, by name."""

_KINDS = {
    "number": Text("number", "數字"),
    "integer": Text("whole number", "整數"),
    "numbers": Text("numbers, with commas between", "數字，以逗號分隔"),
    "boolean": Text("yes, no", "yes, no"),
    "choice": Text("as the text names it", "按文本所列"),
    "text": Text("text", "文字"),
    "date": Text("YYYY-MM-DD", "YYYY-MM-DD"),
    "month": Text("YYYY-MM", "YYYY-MM"),
    "time": Text("HH:MM:SS", "HH:MM:SS"),
}
LARGEST = Decimal(10) ** 15
MOST_DECIMALS = 20
_LONGEST_TEXT = 500
_SIMPLE_NUMBER = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,20})?")
NUMBER = re.compile(
    r"(?P<sign>[-+−]?) ?(?:(?:hk)? ?\$|hkd|rmb|cny|港幣|港币|人民幣|人民币)? ?(?P<inner>[-−]?)"
    r"(?P<digits>(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?P<exponent>e[-+]?\d{1,4})?"
    r" ?(?:(?P<percent>%)|hkd|港?元|points?|pts?|[點点張张]|contracts?|lots?)?"
)
_DATE = re.compile(r"(\d{4}) ?[-/.年] ?(\d{1,2}) ?(?:[-/.月] ?(\d{1,2}) ?日?|月?)")
_TIME = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d{1,6})?))? ?(?:([ap])\.?m\.?)?")
BOOLEANS = {
    **dict.fromkeys(["true", "yes", "y", "t", "1", "on", "是", "有"], True),
    **dict.fromkeys(["false", "no", "n", "f", "0", "off", "否", "不是", "無", "无", "沒有", "没有"], False),
}


class Input(NamedTuple):
    name: str
    kind: Kind
    label: Text
    choices: dict[str, Text] | None = None
    from_text: bool = False
    """The values that the loaded text names are the valid ones, besides any `choices`."""
    default: Any = None
    optional: bool = False
    """Never asked for: an exception that must be claimed, or another way to give some other input."""
    positive: bool = False
    percent: bool = False
    not_under: str = ""
    """Another input that this one cannot be below, or before."""

    def parse(self, value: Any) -> Any:
        """The value in the form that rules test: Decimal, bool, str or date; a time is seconds after midnight."""
        return PARSERS[self.kind](self, value)

    def hint(self, lang: Lang) -> str:
        """What it takes, for help and reference pages."""
        parts = [", ".join(self.choices) if self.choices else _KINDS[self.kind].render(lang)]
        if self.default is not None:
            parts.append(Text("default {}", "預設為 {}")(self.default).render(lang))
        elif self.optional:
            parts.append(Text("optional", "可不填").render(lang))
        return "; ".join(parts)

    def refuse(self, value: Any, expected: str) -> BadInput:
        shown = str(value)
        return BadInput(f"{self.name} must be {expected}, not {shown[:60] + '…' * (len(shown) > 60)!r}")


def nearest(name: str, valid: Iterable[str]) -> str:
    """A hint to follow an unknown name: the nearest valid one, or all of them."""
    from difflib import get_close_matches

    names = list(valid)
    close = get_close_matches(name.lower(), names, 1) or [other for other in names if name and name.lower() in other]
    return f"did you mean {close[0]!r}?" if close else f"valid: {', '.join(names)}"


def _cleaned(declared: Input, value: Any, expected: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal) or _is_huge(value):
        raise declared.refuse("a huge number" if _is_huge(value) else value, expected)
    return " ".join(unicodedata.normalize("NFKC", str(value)).split())


def _is_huge(value: Any) -> bool:
    return isinstance(value, int) and value.bit_length() > 1000


def _number(declared: Input, value: Any) -> Decimal:
    if (type(value) is str and _SIMPLE_NUMBER.fullmatch(value)) or (type(value) is int and 0 <= value < LARGEST):
        number = Decimal(value)
    else:
        found = NUMBER.fullmatch(_cleaned(declared, value, "a number").lower())
        if not found or (found["percent"] and not declared.percent):
            raise declared.refuse(value, "a number such as 1,250.50")
        number = Decimal(found["digits"].replace(",", "") + (found["exponent"] or ""))
        if number and (found["sign"] + found["inner"]).strip("+"):
            raise declared.refuse(value, "zero or more")
        if number >= LARGEST or -int(number.normalize().as_tuple().exponent) > MOST_DECIMALS:
            raise declared.refuse(value, f"below {LARGEST:,f}, with at most {MOST_DECIMALS} decimal places")
    if declared.positive and not number:
        raise declared.refuse(value, "more than zero")
    return number


def _integer(declared: Input, value: Any) -> Decimal:
    number = _number(declared, value)
    if number != number.to_integral_value():
        raise declared.refuse(value, "a whole number")
    return number


def _numbers(declared: Input, value: Any) -> tuple[Decimal, ...]:
    if not isinstance(value, list | tuple):
        value = re.findall(r"[^\s,;、\[\]\"']+", _cleaned(declared, value, "a list of numbers").replace(" %", "%"))
    numbers = tuple(_number(declared, part) for part in value)
    if not numbers or (declared.percent and max(numbers) > 100):
        raise declared.refuse(value, "one or more numbers from 0 to 100")
    return numbers


def _boolean(declared: Input, value: Any) -> bool:
    found = value if isinstance(value, bool) else BOOLEANS.get(_cleaned(declared, value, "yes or no").lower())
    if found is None:
        raise declared.refuse(value, "yes or no")
    return found


def _choice(declared: Input, value: Any) -> str:
    choices = declared.choices or {}
    if type(value) is str and value in choices:
        return value
    word = re.sub(r"[ _]", "-", _cleaned(declared, value, "a name").lower())
    for choice, label in choices.items():
        if word in (choice.lower(), label.zh):
            return choice
    if declared.from_text:
        return word if choices else word.removeprefix("group-").upper()
    raise BadInput(f"{declared.name} cannot be {word[:60]!r}; {nearest(word, choices)}")


def _text(declared: Input, value: Any) -> str:
    if isinstance(value, list | tuple):
        value = "; ".join(map(str, value))
    elif isinstance(value, bool | date):
        value = str(value).lower()
    if len(text := _cleaned(declared, value, "text")) > _LONGEST_TEXT:
        raise declared.refuse(value, f"at most {_LONGEST_TEXT} characters")
    return text


def _date(declared: Input, value: Any) -> date:
    if isinstance(value, date):
        value = (value.date() if isinstance(value, datetime) else value).isoformat()
    expected = "a month such as 2027-06" if declared.kind == "month" else "a date such as 2027-06-30"
    found = _DATE.fullmatch(_cleaned(declared, value, expected))
    try:
        if found and (found[3] or declared.kind == "month") and 1900 <= int(found[1]) < 3000:
            return date(int(found[1]), int(found[2]), int(found[3] or 1))
    except ValueError:
        pass
    raise declared.refuse(value, expected)


def _time(declared: Input, value: Any) -> Decimal:
    expected = "a time such as 09:30:00"
    found = _TIME.fullmatch(
        _cleaned(declared, value.isoformat() if isinstance(value, time) else value, expected).lower()
    )
    if not found or int(found[1]) > (12 if found[4] else 23) or int(found[2]) > 59 or Decimal(found[3] or 0) >= 60:
        raise declared.refuse(value, expected)
    hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    return hour * 3600 + int(found[2]) * 60 + Decimal(found[3] or 0)


PARSERS: dict[Kind, Callable[[Input, Any], Any]] = {
    "number": _number,
    "integer": _integer,
    "numbers": _numbers,
    "boolean": _boolean,
    "choice": _choice,
    "text": _text,
    "date": _date,
    "month": _date,
    "time": _time,
}
