"""Words of one language set beside the words that should say the same in the other."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from hkrules.messages.bilingual import Text
from hkrules.model import Lang, Span
from hkrules.model.finding import Finding, Mark, Severity
from hkrules.model.meaning import Quantity, Reference
from hkrules.model.statement import Statement
from hkrules.model.text import Clause, Document
from hkrules.model.words import Words
from hkrules.read.folding import fold

Item = TypeVar("Item", Quantity, Reference)

OTHER: dict[Lang, Lang] = {"en": "zh", "zh": "en"}
EACH_SAYS = Text("The English says {} and the Chinese says {}. {}", "英文本為{}，中文本為{}。{}")
_LONGEST_QUOTATION = {"en": 90, "zh": 40}
_PLACED = Text("{}. {}", "{}：{}")


class Piece(NamedTuple):
    """A clause, or one cell of a table."""

    clause: Clause
    span: Span

    @classmethod
    def whole(cls, clause: Clause) -> "Piece":
        return cls(clause, (0, len(clause.text)))


@dataclass
class Side:
    """One language's pieces, read as one text. Spans are offsets into `text`, which is folded."""

    lang: Lang
    pieces: list[Piece]

    @cached_property
    def original(self) -> str:
        return " ".join(clause.words(span) for clause, span in self.pieces)

    @cached_property
    def text(self) -> str:
        return fold(self.original)

    @cached_property
    def quantities(self) -> list[Quantity]:
        return [item for piece, shift in self.placed() for item in _inside(piece, piece.clause.quantities, shift)]

    @cached_property
    def references(self) -> list[Reference]:
        return [item for piece, shift in self.placed() for item in _inside(piece, piece.clause.references, shift)]

    @cached_property
    def statements(self) -> list[Statement]:
        """Their spans are still those of their clauses: see `span_of`."""
        return [found for clause, span in self.pieces for found in clause.statements if overlap(found.span, span)]

    @property
    def whole(self) -> Span:
        return 0, len(self.original)

    def span_of(self, words: Words | None) -> Span | None:
        """Where a part of a statement stands in `text`; None if it is elsewhere, as in a lead-in."""
        for (clause, span), shift in self.placed() if words else ():
            if words and words.position == clause.position and span[0] <= words.span[0] < span[1]:
                return words.span[0] + shift, min(words.span[1], span[1]) + shift
        return None

    def placed(self) -> Iterator[tuple[Piece, int]]:
        """Each piece, and what must be added to an offset in its clause to make it an offset in `text`."""
        at = 0
        for piece in self.pieces:
            yield piece, at - piece.span[0]
            at += piece.span[1] - piece.span[0] + 1

    def words(self, span: Span) -> str:
        return self.original[span[0] : span[1]]

    def mark(self, span: Span) -> Mark | None:
        """Where the words stand in their clause. A mark cannot run on into the next piece."""
        for (clause, (start, end)), shift in self.placed():
            if span[0] - shift < end or span[1] - shift <= end:
                return Mark(clause.position, (max(span[0] - shift, start), min(span[1] - shift, end)))
        return None


def _inside(piece: Piece, items: Iterable[Item], shift: int) -> Iterator[Item]:
    for item in items:
        if piece.span[0] <= item.span[0] and item.span[1] <= piece.span[1]:
            yield replace(item, span=(item.span[0] + shift, item.span[1] + shift)) if shift else item


@dataclass(slots=True)
class Absence(Finding):
    """A finding on words that only one language has, with what is needed to look for its cause."""

    only_in: Lang = "en"
    context: str = ""
    """The words, and the heading that they stand under."""

    def plain(self) -> Finding:
        return Finding(*(getattr(self, one.name) for one in fields(Finding)))


@dataclass(eq=False)
class Passage:
    """A side has no pieces where its language lacks the passage."""

    document: str
    label: str
    en: Side
    zh: Side
    place: Text | None = None
    """The row and column, in a table."""
    kin: list["Passage"] = field(default_factory=list, repr=False)
    """Its lead-in and its items. Translators move words between these."""

    @classmethod
    def of(cls, document: Document, en: Iterable[Piece], zh: Iterable[Piece], place: Text | None = None) -> "Passage":
        left, right = Side("en", list(en)), Side("zh", list(zh))
        return cls(document.id, (left.pieces or right.pieces)[0].clause.label, left, right, place)

    @property
    def provision(self) -> str:
        """The label of the rule, section or Article that holds it."""
        return self.label.partition("(")[0]

    def side(self, lang: Lang) -> Side:
        return self.en if lang == "en" else self.zh

    def finding(self, kind: str, severity: Severity, message: Text, spans: dict[Lang, Span]) -> Finding:
        """A finding on some words. Where `spans` leaves a language out, that text has no such words."""
        return self._point(Finding(kind, severity, self.document, self.label, ""), message, spans)

    def absence(self, kind: str, severity: Severity, message: Text, lang: Lang, span: Span, under: str = "") -> Finding:
        """A finding on words that only `lang` has. In the other language it points at where they would be."""
        context = f"{under} {self.side(lang).words(span)}".strip()
        found = Absence(kind, severity, self.document, self.label, "", only_in=lang, context=context)
        return self._point(found, message, {lang: span, OTHER[lang]: self.side(OTHER[lang]).whole})

    def marked(self, findings: Iterable[Finding], lang: Lang) -> list[Span]:
        """The words of one side that some findings point at."""
        marks = [mark for finding in findings if (mark := finding.en_mark if lang == "en" else finding.zh_mark)]
        return [
            (mark.span[0] + shift, mark.span[1] + shift)
            for piece, shift in self.side(lang).placed()
            for mark in marks
            if mark.position == piece.clause.position and overlap(mark.span, piece.span)
        ]

    def _point(self, found: Finding, message: Text, spans: dict[Lang, Span]) -> Finding:
        message = _PLACED(self.place, message) if self.place and found.kind != "rendering" else message
        found.message, found.message_zh = message.render("en"), message.render("zh")
        if (span := spans.get("en")) and self.en.pieces:
            found.en, found.en_mark = self.en.words(span), self.en.mark(span)
        if (span := spans.get("zh")) and self.zh.pieces:
            found.zh, found.zh_mark = self.zh.words(span), self.zh.mark(span)
        return found


def quoted(side: Side, span: Span) -> Text:
    """Some words in quotation marks, cut short if they are long."""
    return Text("“{}”", "「{}」")(opening(" ".join(side.words(span).split()), _LONGEST_QUOTATION[side.lang]))


def opening(words: str, longest: int) -> str:
    """The first words of a text, with no English word cut in two."""
    if len(words) <= longest:
        return words
    return re.sub(r"(?<= )[A-Za-z]+$", "", words[: longest + 1]).rstrip(" ,") + "…"


def overlap(a: Span, b: Span) -> bool:
    return a[0] < b[1] and b[0] < a[1]
