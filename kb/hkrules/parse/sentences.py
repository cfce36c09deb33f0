"""Where sentences begin and end."""

import re

from hkrules.model import Lang, Span

_CLOSERS = "\"'”’)）」』"
_STOPS = {
    "en": re.compile(rf"[.?!\n\t](?:(?<=[\n\t])|[{_CLOSERS}]*(?= +[\"'“‘(]?[A-Z]))"),
    "zh": re.compile(r"[。？！｡?!]+[」』”]*|[\n\t]"),
}
_ABBREVIATION = re.compile(
    r"(?:\b(?:Nos?|Caps?|Arts?|Co|Mr|Mrs|Ms|Dr|Messrs|St|Sch|Ord|paras?|ss?|vs?|viz|cf)|\b[A-Za-z]\.[A-Za-z])$"
)
_LONGEST_ABBREVIATION = 7
_CHINESE_ASIDE = re.compile(r"[(（][^()（）]{1,300}[)）]")


def sentences(text: str, lang: Lang) -> list[Span]:
    """The sentences of a paragraph, each with its full stop. A line or a table cell also ends one."""
    stops = text
    if lang == "zh":  # a full stop inside brackets ends only the aside
        stops = _CHINESE_ASIDE.sub(lambda aside: "_" * len(aside[0]), text)
    spans = []
    start = 0
    for stop in _STOPS[lang].finditer(stops):
        at = stop.start()
        if text[at] != "." or not _ABBREVIATION.search(text, max(at - _LONGEST_ABBREVIATION, 0), at):
            spans.append(trimmed(text, start, stop.end()))
            start = stop.end()
    spans.append(trimmed(text, start, len(text)))
    return [span for span in spans if span[0] < span[1]]


def trimmed(text: str, start: int, end: int, chars: str | None = None) -> Span:
    """A span less the space, or the given characters, at each end."""
    piece = text[start:end].lstrip(chars)
    start = end - len(piece)
    return start, start + len(piece.rstrip(chars))
