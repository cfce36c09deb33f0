"""What a question asks for, and the figures and dates that it gives as facts."""

import re
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Literal, NamedTuple

from hkrules.ask import named_dates
from hkrules.ask.question import Question, blanked, cue
from hkrules.ask.vocabulary import is_chinese
from hkrules.evaluate.statements.units import family
from hkrules.model.meaning import Quantity
from hkrules.parse.quantities import quantities

Form = Literal["figure", "date", "complies", "obliged", "text"]

_KINDS = {
    "PERIOD": ("period",),
    "SHARE": ("share",),
    "MONEY": ("money",),
    "COUNT": ("count",),
    "AMOUNT": ("money", "share", "count"),
}
_UNITS = {"calendar-day": "day", "hkd": "HKD", "cny": "CNY", "usd": "USD", "twd": "TWD"}
_PERIODS = {
    "business-day": r"(?:business|working|trading) days|[營工交][業作易][日天]",
    "day": "days|[日天]",
    "week": "weeks|週|周|星期|禮拜",
    "month": "months|月",
    "year": "years|年",
    "hour": "hours|小時|鐘頭|時數",
    "minute": "minutes|分鐘",
    "second": "seconds|秒",
}
_CALENDARS = {
    "weekdays": r"weekdays|monday to friday|no (?:public )?holidays|星期一至五|[沒冇]有?假[期日]",
    "hkex": r"(?:hkex|exchange)(?:'s)? (?:trading )?(?:calendar|holidays)|(?:港交所|交易所)的?(?:交易)?[日行]事?[曆歷]",
    "hong-kong": r"(?:hong kong|hk)(?:'s)? (?:public |general )?(?:calendar|holidays)|香港的?(?:公眾假期|日[曆歷])",
    "taiwan": r"taiwan(?:'s|ese)? (?:public )?(?:calendar|holidays)|[台臺]灣的?(?:國定假日|[日行]事?[曆歷])",
    "uae": r"(?:uae|adgm|abu dhabi)(?:'s)? (?:public )?(?:calendar|holidays)|阿聯酋的?(?:假期|日[曆歷])",
}
_SENTENCE_END = re.compile(r"[.?!;] |[。？！；?!]")
_PAUSE = re.compile(r"[，,](?!\d)|[.?!;] |[。？！；?!]")
_NTH_DAY = re.compile(r"第(?=[\d一二三四五六七八九十百]+個?(?:營業|工作|交易)?[日天])")
_YEAR = re.compile(r"(?:19|20)\d\d ?年?")
_PEOPLE = re.compile(r"(?: (?!million|hundred|thousand)[a-z-]+){1,3}$")
_PART_OF_A_WORD = re.compile(
    r"zero|[零一二兩三四五六七八九十百千萬](?![\d零一二三四五六七八九十百千萬億個家間名位席次筆件項份種檔戶])"
)
_A_RATE = re.compile(r"(?:one\b|an?\b|一)(?![十百千萬億半成點]| (?:hundred|thousand|million|billion|and))")


class Given(NamedTuple):
    """A figure that the question states."""

    value: Decimal
    unit: str
    text: str
    beside: str
    """The words of its clause, as far as the next figure."""
    exact: bool
    """False for "more than 30 days", and for "3 days late"."""


class Wanted(NamedTuple):
    form: Form
    kinds: tuple[str, ...] = ()
    """The kinds of figure that would answer: see `kinds_of`."""
    unit: str = ""
    """The unit of time that is asked for."""
    direction: str = ""
    """`<` for the most or latest, and `>` for the least or earliest."""
    focus: str = ""
    """The clause that asks."""
    figures: tuple[Given, ...] = ()
    dates: tuple[date, ...] = ()
    unread: tuple[str, ...] = ()
    """Figures and dates that could not be read."""
    calendar: str = ""
    facts: tuple[str, ...] = ()
    """The words that state figures and dates or that only ask, which are not searched for."""


@cache
def kinds_of(unit: str) -> frozenset[str]:
    """What a figure in some unit can answer. A bare number may be a count or a fraction."""
    if (kind := family(unit)) in ("period", "money"):
        return frozenset({kind})
    return frozenset(
        {"percent": ["share"], "basis-point": ["share"], "": ["count", "share"], "times": ["count", "share"]}.get(
            unit, ["count"]
        )
    )


def wanted_by(question: Question) -> Wanted:
    text, dated = question.text, question.of_kind("date")
    days = {mention: named_dates.day(mention, date.today()) for mention in dated}
    spans = [(mention.start, mention.end) for mention in (*dated, *question.of_kind("clock"))]
    found = _figures(question, blanked(text, spans)) if question.mentions else []
    stated = [figure for figure in found if not _A_RATE.match(text, figure.span[0])]
    rest = blanked(text, [*spans, *(figure.span for figure in stated)])
    if not stated and not cue("WANTS_A_FIGURE").search(rest):  # "Is one day enough?"
        stated = [figure for figure in found if figure.unit]
    unread = [mention.text for mention, day in days.items() if day is None]
    unread += [
        m.text
        for m in question.of_kind("odd", "clock", "pair")
        if not any(a <= m.start < b for a, b in (f.span for f in found))
    ]
    calendars = [(name, named[0]) for name, words in _CALENDARS.items() if (named := re.search(words, text))]
    facts = [text[slice(*span)] for span in (*spans, *(figure.span for figure in stated))]
    known = Wanted(
        "text",
        figures=tuple(_given(text, figure, stated) for figure in stated),
        dates=tuple(day for day in days.values() if day),
        unread=tuple(unread),
        calendar=calendars[0][0] if len(calendars) == 1 else "",
        facts=(*facts, *(words for _, words in calendars)),
    )
    return _asked(known, rest)


def _figures(question: Question, text: str) -> list[Quantity]:
    """They are read as a rule's are, so that the units agree. The question's grammar adds the colloquial ones."""
    found = quantities(_NTH_DAY.sub(" ", text), "zh" if is_chinese(text) else "en")
    for figure in found:
        figure.comparator = None  # a rule's reader takes "ten days' notice" for a minimum
    for mention in question.of_kind("figure", "labelled", "bound"):
        same = [figure for figure in found if figure.span[0] < mention.end and mention.start < figure.span[1]]
        if not same and len(mention.amounts) == 1:
            value, unit = mention.amounts[0]
            same = [Quantity(value, _UNITS.get(unit, unit), None, (mention.start, mention.end))]
            found += same if unit or not _PART_OF_A_WORD.match(text, mention.start) else []
        for figure in same:
            if mention.kind == "bound":
                figure.comparator = ">"
            elif mention.kind == "figure":
                figure.span = max(figure.span[0], mention.start), figure.span[1]
    for figure in found:  # "five managing directors" is a figure and two words to search for
        if figure.unit == "person" and (people := _PEOPLE.search(text, *figure.span)):
            figure.span = figure.span[0], people.start()
    return sorted((f for f in found if not _YEAR.fullmatch(text, *f.span)), key=lambda figure: figure.span)


def _asked(known: Wanted, rest: str) -> Wanted:
    """The last sentence that asks for something decides."""
    for sentence in reversed([part for part in _SENTENCE_END.split(rest) if part.strip()]):
        most, least = (list(cue(name).finditer(sentence)) for name in ("WANTS_MOST", "WANTS_LEAST"))
        wanted = known._replace(direction="" if bool(most) == bool(least) else "<" if most else ">", focus=sentence)
        if found := cue("WANTS_DATE").search(sentence) or (known.dates and cue("WANTS_WHEN").search(sentence)):
            form: Form = "date" if known.dates else "figure"
            wanted = wanted._replace(unread=(*wanted.unread, *_YEAR.findall(rest)))  # a year is no date to count from
            return wanted._replace(
                form=form,
                kinds=("period",),
                direction="",
                focus=_clause(sentence, found),
                facts=(*known.facts, found[0]),
            )
        for name, kinds in _KINDS.items():
            if found := cue(f"WANTS_{name}").search(sentence):
                unit = next((unit for unit, words in _PERIODS.items() if re.search(words, found[0])), "")
                asking = [found[0]] if name == "PERIOD" else []
                return wanted._replace(
                    form="figure",
                    kinds=kinds,
                    unit=unit * (name == "PERIOD"),
                    focus=_clause(sentence, found),
                    facts=(*known.facts, *asking),
                )
        if (known.figures or len(known.dates) > 1) and (found := cue("YES_OR_NO").search(sentence)):
            kinds = tuple(kind for given in known.figures for kind in kinds_of(given.unit)) or ("period",)
            form = "obliged" if cue("HAVE_TO").search(sentence) else "complies"
            return wanted._replace(form=form, kinds=kinds, direction="", focus=_clause(sentence, found))
    return known


def _clause(sentence: str, found: re.Match[str]) -> str:
    return _PAUSE.split(sentence[: found.start()])[-1] + found[0] + _PAUSE.split(sentence[found.end() :])[0]


def _given(text: str, figure: Quantity, peers: list[Quantity]) -> Given:
    start, end = figure.span
    first = max((peer.span[1] for peer in peers if peer.span[1] <= start), default=0)
    last = min((peer.span[0] for peer in peers if peer.span[0] >= end), default=len(text))
    before, after = _PAUSE.split(text[first:start])[-1], _PAUSE.split(text[end:last])[0]
    exact = figure.comparator in (None, "=") and not cue("RELATIVE").search(f"{before}#{after}")
    return Given(figure.value, figure.unit, text[start:end], f"{before} {text[start:end]} {after}", exact)
