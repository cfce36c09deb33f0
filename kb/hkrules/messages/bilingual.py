"""Sentences in both languages. They are filled in only when an answer is written out."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from hkrules.model import Lang
from hkrules.model.rules import plain


class Text(NamedTuple):
    """A sentence with `{}` or `{0}` slots. Calling it gives the same sentence with values for them."""

    en: str
    zh: str
    values: tuple[Any, ...] = ()
    kind: str = ""
    """For a warning, its kind of caveat."""

    def __call__(self, *values: Any) -> "Text":
        return tuple.__new__(Text, (self.en, self.zh, values, self.kind))  # half the cost of calling Text

    def render(self, lang: Lang) -> str:
        words, values = self.zh if lang == "zh" else self.en, self.values
        if len(values) == 1:
            return words.format(say(values[0], lang))
        return words.format(*[say(value, lang) for value in values]) if values else words

    def filled(self) -> "Text":
        """The finished sentence, for one that will be written out many times."""
        return Text(self.render("en"), self.render("zh"), kind=self.kind)


Lazy = Callable[[], str]

_UNITS = {
    "contract": ("contract", "contracts", "張"),
    "point": ("point", "points", "點"),
    "series": ("series", "series", "個期權系列"),
    "contract-month": ("contract month", "contract months", "個合約月份"),
    "second": ("second", "seconds", "秒"),
    "minute": ("minute", "minutes", "分鐘"),
    "day": ("day", "days", "日"),
    "business-day": ("Business Day", "Business Days", "個營業日"),
    "trading-day": ("trading day", "trading days", "個交易日"),
    "week": ("week", "weeks", "個星期"),
    "month": ("month", "months", "個月"),
    "year": ("year", "years", "年"),
}
_CURRENCIES = {"HKD": Text("HK${}", "{} 港元"), "RMB": Text("RMB{}", "人民幣 {} 元"), "percent": Text("{}%", "{}%")}

COMPARISONS = {
    "<": Text("under", "少於"),
    "<=": Text("at most", "不多於"),
    "=": Text("exactly", "等於"),
    ">=": Text("at least", "不少於"),
    ">": Text("more than", "多於"),
}
LANGUAGES = {"en": Text("English", "英文"), "zh": Text("Chinese", "中文")}


def say(value: Any, lang: Lang) -> str:
    kind = type(value)
    if kind is str:
        return value  # type: ignore[no-any-return]
    if kind is Decimal:
        return plain(value)
    if kind is Text:
        return value.render(lang)  # type: ignore[no-any-return]
    if kind is bool:
        return (("no", "yes") if lang == "en" else ("否", "是"))[value]
    if kind in (list, tuple):
        return (", " if lang == "en" else "、").join(say(part, lang) for part in value)
    return str(value)


def amount(value: Any, unit: str) -> Text:
    """A number with its unit: "HK$0.5", "30 contracts"."""
    if unit in _CURRENCIES:
        return _CURRENCIES[unit](value)
    one, many, chinese = _UNITS.get(unit, (unit, unit, unit))
    return (
        Text("{} {}", "{} {}")(value, Text(one if value == 1 else many, chinese)) if unit else Text("{}", "{}")(value)
    )


def sentences(parts: Iterable[Text]) -> Text:
    """Several sentences, one after another."""
    values = tuple(parts)
    return Text(" ".join(["{}"] * len(values)), "{}" * len(values), values)
