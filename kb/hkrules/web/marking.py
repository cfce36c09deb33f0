"""A clause's words as HTML, with its links and marks. Every character of the text is escaped here."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from markupsafe import Markup

from hkrules.model import Span

_LONGEST_EXCERPT = 420
_LEAD = 110
_CITATION = re.compile(r"[a-z0-9]+(?:-[a-z0-9]+)+:")


class Anchor(NamedTuple):
    """Words that lead somewhere, or that explain themselves on hover and focus."""

    span: Span
    kind: str
    href: str = ""
    tip: str = ""


class Tint(NamedTuple):
    """Words that are only marked. Tints may overlap one another and anchors."""

    span: Span
    kind: str


def marked(text: str, within: Span, anchors: Iterable[Anchor], tints: Sequence[Tint]) -> Markup:
    """Of anchors that overlap, the one that starts first is kept, and of those the one given first."""
    parts, (done, end) = [], within
    for anchor in sorted(anchors, key=lambda anchor: anchor.span[0]):
        start, stop = anchor.span
        if done <= start < stop <= end:
            parts += [_tinted(text, done, start, tints), _anchored(anchor, _tinted(text, start, stop, tints))]
            done = stop
    return Markup().join([*parts, _tinted(text, done, end, tints)])


def _anchored(anchor: Anchor, words: Markup) -> Markup:
    tip = Markup(' aria-description="{}"').format(anchor.tip) if anchor.tip else ""
    if anchor.href:
        return Markup('<a class="{}" href="{}"{}>{}</a>').format(anchor.kind, anchor.href, tip, words)
    return Markup('<span class="{}" tabindex="0"{}>{}</span>').format(anchor.kind, tip, words)


def _tinted(text: str, start: int, end: int, tints: Sequence[Tint]) -> Markup:
    cuts = sorted({start, end, *(cut for tint in tints for cut in tint.span if start < cut < end)})
    parts = []
    for low, high in pairwise(cuts):
        kinds = " ".join(sorted({kind for (first, last), kind in tints if first <= low and high <= last}))
        parts.append(Markup('<mark class="{}">{}</mark>').format(kinds, text[low:high]) if kinds else text[low:high])
    return Markup().join(parts)


def unbroken(text: str) -> Markup:
    """A sentence whose citations are kept whole, since a line would otherwise break at the hyphen in an id."""
    return _tinted(text, 0, len(text), [Tint(found.span(), "unbroken") for found in _CITATION.finditer(text)])


def highlighted(text: str, spans: Sequence[Sequence[int]], whole: bool = False) -> Markup:
    """A passage with the words that matched. A long one is cut to the stretch where the matches begin."""
    start, end = 0, len(text)
    if not whole and end > _LONGEST_EXCERPT:
        start = min(max(spans[0][0] - _LEAD, 0) if spans else 0, end - _LONGEST_EXCERPT)
        end = start + _LONGEST_EXCERPT
        # Cut between words, in a language that has spaces.
        start = start and (text.find(" ", start, start + 20) + 1 or start)
        end = end if end == len(text) else max(text.rfind(" ", end - 20, end), 0) or end
    words = _tinted(text, start, end, [Tint((first, last), "hit") for first, last in spans])
    return ("… " if start else "") + words.replace("\t", " · ") + (" …" if end < len(text) else "")
