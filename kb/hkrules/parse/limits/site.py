"""One figure where it stands in a statement, and what has been read around it so far."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from hkrules.model import Lang, Span
from hkrules.model.condition import Condition
from hkrules.model.limit import Limit, Role
from hkrules.model.meaning import FORBIDDING, Quantity
from hkrules.model.rules import Formula
from hkrules.model.statement import Statement
from hkrules.model.text import Clause
from hkrules.model.words import Words
from hkrules.parse.comparators import Figure
from hkrules.parse.quantities import Figures
from hkrules.parse.scanner import load, terminal
from hkrules.parse.sentences import sentences, trimmed
from hkrules.parse.units import PERIODS
from hkrules.read.folding import fold

Slot = Literal["action", "when", "unless", "other"]

EDGES = " ,;.:—–-，；。：︰、"
_LONGEST_LOOK = 400
"""No words further than this from a figure are searched, which keeps a sentence with many figures linear."""


@cache
def cue(lang: Lang, name: str) -> re.Pattern[str]:
    """A terminal of `limits-en.lark` or `limits-zh.lark`."""
    return terminal(load(f"limits-{lang}"), name)


@dataclass(slots=True)
class Site:
    """Offsets are into `text`, the clause as the grammars read it."""

    figure: Figure
    clause: Clause
    figures: Figures
    lang: Lang
    statement: Statement
    slot: Slot
    piece: Words
    """The part of the statement that holds it."""
    previous: "Site | None"
    """The one before it in `piece`."""
    start: int
    end: int
    """`start:end` is its phrase, which grows to take in a base, a formula or an event."""
    bound: Formula
    unit: str
    members: list[Figure] = field(default_factory=list)
    """The later figures of its formula."""
    terms: dict[str, Words] = field(default_factory=dict)
    base: Span | None = None
    """What it is a share of."""
    event: Span | None = None
    before_event: bool = False
    counts_event_day: bool = False
    timing: bool = False
    """It says when something is done, and not how long or how much."""
    per: Span | None = None
    scope: Span | None = None
    """Its own "for level 1"."""
    other_scopes: list[Span] = field(default_factory=list)
    """Those of the figures beside it."""
    when: Condition | None = None
    measures: Words | None = None
    about: Words | None = None
    label: str = ""
    """The words that name its fact, where they are not those of `measures`."""
    role: Role | None = None
    doubt: str = ""
    caveats: list[Words] = field(default_factory=list)
    limit: Limit | None = None

    @property
    def text(self) -> str:
        return self.figures.text

    @property
    def quantity(self) -> Quantity:
        return self.figure.quantity

    @property
    def is_period(self) -> bool:
        return self.quantity.unit in PERIODS

    @property
    def forbidden(self) -> bool:
        return self.statement.modality in FORBIDDING

    @property
    def sentence_start(self) -> int:
        stop = self.find_last("FULL_STOP", max(self.start - 2 * _LONGEST_LOOK, 0), self.start + 1)
        return stop.end() if stop else 0

    @property
    def first(self) -> int:
        """Where its piece begins, or the phrase itself if that begins in the modal, as "not exceed" does."""
        return max(min(self.piece.span[0], self.start), self.start - _LONGEST_LOOK)

    @property
    def last(self) -> int:
        return min(max(self.piece.span[1], self.end), self.end + _LONGEST_LOOK)

    @property
    def floor(self) -> int:
        """Where the words that may be its own begin."""
        earlier = self.previous
        done = max(earlier.end, earlier.scope[1] if earlier.scope else 0) if earlier else 0
        return min(max(done if done <= self.start or not earlier else earlier.end, self.first), self.start)

    @property
    def ceiling(self) -> int:
        """Where they end: at the next figure, or with the piece."""
        later = (figure.quantity.span[0] for figure in self.figures.found if figure.amount[0] >= self.end)
        return max(min(next(later, self.last), self.last), self.end)

    def find(self, name: str, start: int, end: int) -> re.Match[str] | None:
        return cue(self.lang, name).search(self.text, start, end)

    def find_last(self, name: str, start: int, end: int) -> re.Match[str] | None:
        found = list(cue(self.lang, name).finditer(self.text, start, end))
        return found[-1] if found else None

    def at(self, name: str, start: int, end: int | None = None) -> re.Match[str] | None:
        return cue(self.lang, name).match(self.text, start, self.last if end is None else end)

    def until(self, name: str, start: int, end: int) -> Span:
        """The words from `start` to the first match of a terminal outside brackets, or to `end`."""
        for stop in cue(self.lang, name).finditer(self.text, start, end):
            if self.text.count("(", start, stop.start()) <= self.text.count(")", start, stop.start()):
                return self.trim(start, stop.start())
        return self.trim(start, end)

    def trim(self, start: int, end: int) -> Span:
        return trimmed(self.text, start, max(start, end), EDGES)

    def words(self, span: Span) -> Words:
        return Words(self.clause.words(span), span, self.clause.position)

    def led_in_by(self, name: str) -> bool:
        """Whether the last sentence of a lead-in above its clause holds a terminal."""
        for lead_in in self.figures.lead_ins:
            start = sentences(lead_in.text, self.lang)[-1][0]
            if cue(self.lang, name).search(fold(lead_in.text), start):
                return True
        return False

    def leading_words(self) -> Words | None:
        """The part of the action before its piece, less any comparator or "the higher of" that ends it."""
        action, sign = self.statement.action, self.figure.sign
        if self.piece not in action[1:]:
            return None
        words = action[0]
        end = len(words.text)
        if sign and self.figure.sign_position == words.position:
            end = max(min(end, sign.start - words.span[0]), 0)
        if choice := cue(self.lang, "CHOICE_OF").search(words.text, 0, end):
            end = choice.start()
        if links := cue(self.lang, "LINKS").search(words.text, max(end - 80, 0), end):
            end = links.start()
        text = words.text[:end].rstrip(EDGES)
        return Words(text, (words.span[0], words.span[0] + len(text)), words.position) if text else None

    def doubts(self, why: str) -> None:
        self.doubt = self.doubt or why
