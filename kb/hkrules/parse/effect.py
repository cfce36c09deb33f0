"""Dates of effect: "with effect from 1 April 2031", "until 30 June 2031", 由2031年4月1日起."""

import re
from datetime import date, timedelta

from hkrules.model import Lang, Span
from hkrules.model.qualification import Period
from hkrules.parse.dates import dates
from hkrules.read.folding import fold

_WHOLE_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_WEEKDAY = r"(?:(?:the )?(?:trading day of )?(?:\w+day,? )?(?:the )?)$"
_FROM = re.compile(
    r"(?:\b(?:(?:(?:with )?effect(?:ive)?|starting|commencing|beginning|as) )?from(?: and including)?"
    r"|\bon (?:and|or) after"
    r"|\b(?:effective(?: date:| on| as of)?|(?:starting|commencing|beginning)(?: on)?|as of|between)"
    r"|\b(?:effect|force|operation|effective) on)"
    rf" {_WEEKDAY}|(?:[由自從]|生效日期[:：]) ?$",
    re.IGNORECASE,
)
_UNTIL = re.compile(
    r"\b(?:(?:until|till|up to|through)(?: and including)?|(?:ending|expires?|lapses?|ends?)(?: on| after)?)"
    rf" {_WEEKDAY}|(?:直至|直到|截至|有效期至|適用至) ?$",
    re.IGNORECASE,
)
_ONWARD = re.compile(r" ?(?:起|開始|生效)(?:生效|實施|施行)?| onwards?")
_RANGE = re.compile(r" ?(?:起 ?)?(?:to(?: and including)?|and|[-–]|至|到) ?")
_CLOSING = re.compile(
    r"(?: ?\((?:both \w+ )?inclusive\)|,? inclusive| ?(?:為?止|期間|\((?:包括)?首尾兩[日天](?:包括在內)?\)))+"
)
_ON = re.compile(rf"\b(?:(?P<after>after)|on) {_WEEKDAY}|[於在] ?$", re.IGNORECASE)
_OPEN = re.compile(r"until further notice|with immediate effect|(?:直至)?另行通知(?:為止)?|即時生效", re.IGNORECASE)
_AND_THEN = re.compile(r"thereafter|after (?:which|that)|afterwards|其後|此後|之後", re.IGNORECASE)


def period_in(text: str, span: Span, lang: Lang, *, event: bool = False) -> Period | None:
    """The dates of effect that some words of a text give. None if they give none, or any date has another part.

    With `event`, the words tell of something that happens once, as a repeal does, so "on" a date is a start too.
    """
    words, shift = fold(text[slice(*span)]), span[0]
    spans = [found.span() for found in _OPEN.finditer(words)]
    ends: dict[str, str] = {}
    last = 0
    for value, (start, stop) in dates(words, lang) if any(map(str.isdigit, words)) or "年" in words else ():
        if value.isalpha():
            continue
        day, before = _day(value), words[:start]
        opening, onward = _FROM.search(before), _ONWARD.match(words, stop)
        if closing := _UNTIL.search(before) or ("start" in ends and _RANGE.fullmatch(words, last, start)):
            side, start = "end", closing.start()
        elif event and day and (once := _ON.search(before)) and not before.endswith(("and after ", "or after ")):
            side, start, day = "start", once.start(), day + timedelta(days=bool(once["after"]))
        elif opening or onward:
            side, start, stop = "start", opening.start() if opening else start, onward.end() if onward else stop
        else:
            return None
        if day is None or side in ends:
            return None
        ends[side], last = day.isoformat(), stop
        spans.append((start, tail.end() if (tail := _CLOSING.match(words, stop)) else stop))
    if not spans or _AND_THEN.search(words) or ends.get("start", "") > ends.get("end", "9"):
        return None
    return Period(ends.get("start", ""), ends.get("end", ""), tuple((a + shift, b + shift) for a, b in spans))


def first_date(text: str, lang: Lang) -> str:
    """The first whole date in some words, or ""."""
    return next((found.value for found in dates(fold(text), lang) if _day(found.value)), "")


def _day(value: str) -> date | None:
    try:
        return date.fromisoformat(value) if _WHOLE_DATE.fullmatch(value) else None
    except ValueError:
        return None
