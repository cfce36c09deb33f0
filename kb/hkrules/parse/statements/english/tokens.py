"""Cuts an English sentence into markers and the runs of plain words between them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from hkrules.parse.statements.english import word_classes
from hkrules.parse.statements.english.vocabulary import (
    WORD_END,
    WORD_START,
    expression,
    lowered,
    named,
    opening,
    pattern,
    phrases,
)

VERDICTS = ("OUTLAWED", "PERMITTED")
"""Turns that are the whole predicate."""
TURNS = (
    "BOUND",
    "BARRED",
    "NOT_TO",
    "ALLOWED",
    "EXEMPT",
    "ENTITLED",
    "DISENTITLED",
    "EXPECTED",
    "DISCOURAGED",
    *VERDICTS,
    "FAIL",
)
MODALS = ("MUST", "MAY", "WILL", "SHOULD", "NEED_NOT", "CANNOT", "HAS_TO", "AUXILIARY", "HAS")
STATING = ("OFFENDS", "DISAPPLIES", "APPLIES", "IS")
HEADS = frozenset((*MODALS, *STATING, "END"))
"""The tokens that a predicate begins with. `END` closes a lead-in, whose items supply the rest."""
BRACKETED = "¤"
MOST_TOKENS = 500
"""A longer sentence is left unread."""

_JOINTS = ("THEN", "AND", "OR", "PROVIDED", "IN_WHICH_CASE")
_BEFORE_A_MODAL = ("RELATIVE", "THAT", "WHETHER", "AS", "NEVER")
_PROVISOS = ("PLAIN", "SHORT_IF", "IF", "IF_BEFORE_SUBJECT", "DURING", "UNLESS", "WITHOUT")
_MARKERS = (*_PROVISOS, *_JOINTS, *_BEFORE_A_MODAL)
_VERB_GROUP = ("NOT_NEGATING", "NOT", "ADVERB", *TURNS)
_ASIDE = re.compile(r"\((?:[^()]{0,400}(?:\([^()]{0,60}\)[^()]{0,300}){0,4})\)")
_CONTENT = re.compile(r"[\w§$]")
_CLOSING = " \t\n,;:.—–-"


@dataclass(slots=True)
class Token:
    kind: str
    """A word list's name, `JOINT`, `GAP`, `END`, `BRACKETS`, or `RUN` for plain words."""
    start: int
    end: int
    begins: str = ""
    """A run's `first_class`. For a joint, its strongest part: a list's name, `;`, `:` or `,`."""
    comma: bool = False
    """It is a joint with punctuation."""


@cache
def _modal() -> re.Pattern[str]:
    between = f"(?: (?:{expression('ADVERB', 'NOT')}))*"
    nouns = "(?=an? |the |no |sole |absolute |full |discretion|power)"
    return re.compile(
        f"{WORD_START}(?:{expression(*MODALS[:-2])}"
        f"|{expression('AUXILIARY')}(?={between} (?!{nouns}){expression(*TURNS[:-1])}{WORD_END})"
        f"|{expression('HAS')}(?= {nouns}{expression(*TURNS[:-1])}{WORD_END})){WORD_END}"
    )


@cache
def _marker() -> re.Pattern[str]:
    return re.compile(rf"[,;:](?![0-9]{{2}})|{WORD_START}{expression(*_MARKERS)}{WORD_END}")


def _end(lower: str) -> int:
    """Where the words end: before the closing punctuation, a list's "and", or a note that follows the punctuation."""
    noted = lower.rstrip(BRACKETED + " ")
    words = (noted if noted.endswith((*_CLOSING.strip(), " and", " or")) else lower).rstrip(_CLOSING)
    for _ in range(2):
        body, _, last = words.rpartition(" ")
        if body and last in phrases("AND", "OR", "PLUS"):
            words = body.rstrip(_CLOSING)
    return len(words)


class Tokens:
    """`text` is the sentence with its bracketed asides masked, and `lower` the same in lower case.

    Offsets are the sentence's own. `limits` are those of the figures that have a comparator.
    """

    def __init__(self, text: str, *, leads_in: bool = False, limits: Sequence[int] = ()) -> None:
        self.original, self.limits = text, limits
        self.text = _ASIDE.sub(lambda aside: BRACKETED * len(aside[0]), text) if "(" in text else text
        self.lower = lowered(self.text)
        self.end = _end(self.lower)
        self._leads_in = leads_in
        self.heads = [head for found in _modal().finditer(self.lower, 0, self.end) if (head := self._head(found))]
        self.has_modal = bool(self.heads)
        self.row: list[Token] = []
        self._awaiting_verb = self._gaps = False
        self._last_head = 0

    def _head(self, found: re.Match[str]) -> Token | None:
        """None for the month of May, a last will, and "as the case may be"."""
        start, end = found.span()
        kind = named(*MODALS)[found[0]]
        if kind in ("MAY", "WILL"):
            month = self.text[start:end].istitle() and (start > 0 or not self.text[end + 1 : end + 2].islower())
            before = self.lower[max(start - 12, 0) : start]
            if month or before.endswith(("as the case ", " at ", " a ", " the ", " free ")):
                return None
        return Token(kind, start, end)

    def find_stating_verbs(self) -> None:
        """In a sentence with no modal, the verbs that set an offence, an application or a standard are the heads."""
        lists = STATING if pattern("MEASURE").search(self.lower) else STATING[:-1]
        found = pattern(*lists).finditer(self.lower, 0, self.end)
        self.heads = [Token(named(*lists)[verb[0]], *verb.span()) for verb in found]

    def has_markers(self) -> bool:
        """Whether words with no modal could still hold a scope or a proviso."""
        return bool(pattern(*_PROVISOS[1:], "PROVIDED").search(self.lower)) or (
            "," in self.lower[: self.end]
            and bool(opening(self.lower, 0, "SCOPE", "OVERRIDE", "RESERVATION", "EXCLUDING"))
        )

    def cut(self, *, gaps: bool = False) -> list[Token]:
        """With `gaps`, a run is also cut wherever a subject could begin with no comma before it."""
        self.row, self._awaiting_verb, self._gaps, done = [], False, gaps, 0
        self._last_head = self.end if self._leads_in else self.heads[-1].start if self.heads else 0
        for head in (*self.heads, None):
            if head and head.start < done:
                continue
            done = self._stretch(done, head.start if head else self.end)
            if head:
                self._close_phrase(head)
                inverted = head.kind == "SHOULD" and not self.row and len(self.heads) > 1  # "Should it fail, ..."
                self.row.append(Token("IF", head.start, head.end) if inverted else head)
                self._awaiting_verb = head.kind in MODALS and not inverted
                done = self._verb_group(head.end, self.end) if self._awaiting_verb else head.end
        if self._leads_in:
            if self.row and self.row[-1].kind == "JOINT" and self.row[-1].begins != "PROVIDED":
                self.row.pop()
            self.row += [Token("JOINT", self.end, self.end, ":", True), Token("END", self.end, self.end)]
        return self.row

    def _close_phrase(self, modal: Token) -> None:
        """In "and within a month shall file" the phrase has no comma after it."""
        if modal.kind in MODALS and len(self.row) > 2 and self.row[-1].kind == "RUN":
            conditional = self.row[-2].kind == "IF" and self.row[-1].begins not in ("determiner", "pronoun", "name")
            before = self.row[-3 if conditional else -2]
            joined = (
                before.kind == "JOINT" and before.begins == "AND" and (conditional or self.row[-1].begins in PHRASES)
            )
            if joined and any(token.kind in MODALS for token in self.row):
                self.row.append(Token("GAP", modal.start, modal.start, "modal"))

    def _stretch(self, done: int, end: int) -> int:
        at = done
        while found := _marker().search(self.lower, at, end):
            start, at = found.span()
            kind = named(*_MARKERS).get(found[0], found[0])
            if not self._marks(kind, start, at, done):
                continue
            self._run(done, start)
            if kind in _JOINTS or (not kind.isalpha() and len(kind) == 1):
                at = self._joint("," if kind == "THEN" else kind, start, at, end)
            else:
                self.row.append(Token("IF" if kind == "IF_BEFORE_SUBJECT" else kind, start, at))
            done = at
        self._run(done, end)
        return end

    def _marks(self, kind: str, start: int, end: int, run: int) -> bool:
        """Whether a listed word is a marker here. `run` is where the plain words before it begin."""
        first = not _CONTENT.search(self.lower, run, start) and (not self.row or self.row[-1].kind == "JOINT")
        if kind == "PLAIN":
            return False
        if kind in ("AND", "OR"):
            return first or start < self._last_head
        if kind == "THEN":
            subject = bool(opening(self.lower, end + 1, "DETERMINER", "PRONOUN"))
            return subject and start < self._last_head and not self.lower.startswith(" that ", end)
        if kind == "WITHOUT":
            return bool(pattern("CONSENT").search(self.lower[end : end + 60].partition(",")[0]))
        if kind in ("IF_BEFORE_SUBJECT", "THAT"):
            subject = bool(opening(self.lower, end + 1, "DETERMINER", "PRONOUN"))
            if kind == "IF_BEFORE_SUBJECT":
                return (subject or first) and not self.lower.endswith(("be ", "has ", "have ", "is "), 0, start)
            before = self.lower[run:start].split()[-1:]
            compared = self.lower.endswith(" as ", 0, start)  # "the same series as that bond"
            points = not subject and (first or compared or (before and before[0] in phrases("PREPOSITION")))
            return not points and (start < self._last_head or self.lower.startswith((",", " if", " wh"), end))
        if kind == "NEVER":
            return self.heads != [] and any(head.start == end + 1 for head in self.heads)
        if kind == "IN_WHICH_CASE":
            return (
                first
                if self.lower.startswith(("in such", "in that"), start) and self.row
                else "which" in self.lower[start:end]
            )
        if kind == "PROVIDED":
            return first or not self.lower.endswith(",", 0, end)
        return kind not in _BEFORE_A_MODAL or start < self._last_head

    def _joint(self, kind: str, start: int, end: int, limit: int) -> int:
        """Commas and conjunctions that stand together are one token."""
        if not (self.row and self.row[-1].kind == "JOINT"):
            self.row.append(Token("JOINT", start, end, kind))
        joint = self.row[-1]
        order = (",", "OR", "AND", ":", ";", "IN_WHICH_CASE", "PROVIDED")
        joint.begins = max(joint.begins, kind, key=order.index)
        joint.comma = joint.comma or len(kind) == 1
        if not self._awaiting_verb and (then := pattern("THEN").match(self.lower, end + 1, limit)):
            end = then.end()
        joint.end = end
        return self._verb_group(end, limit) if self._awaiting_verb and kind == "," else end

    def _verb_group(self, at: int, limit: int) -> int:
        """Take the negations, adverbs and turns that stand at `at`."""
        while True:
            start = at + len(gap := self.lower[at : at + 8]) - len(gap.lstrip())
            found = pattern(*_VERB_GROUP).match(self.lower, start, limit)
            kind = named(*_VERB_GROUP)[found[0]] if found else "NOT_NEGATING"
            if self.lower.startswith(BRACKETED, start, limit):
                kind, at = "BRACKETS", limit - len(self.lower[start:limit].lstrip(BRACKETED))
            elif found and kind != "NOT_NEGATING":
                at = found.end()
            else:
                return at
            self.row.append(Token(kind, start, at))
            if kind in VERDICTS:
                self._awaiting_verb = False
                return at

    def _run(self, start: int, end: int) -> None:
        if not (content := _CONTENT.search(self.lower, start, end)):
            if self.row and self.row[-1].kind not in ("JOINT", *HEADS) and BRACKETED in self.lower[start:end]:
                self.row[-1].end = end
            return
        first = content.start()
        begins = word_classes.first_class(self.lower, self.text, first, end, initial=not self.row)
        if self._awaiting_verb:
            last = self.row[-1]
            direct = last.kind in (*MODALS, *_VERB_GROUP, "BRACKETS")
            if (begins.startswith("verb") and last.kind in ("JOINT", "GAP")) or (
                direct and begins not in PHRASES and not (len(self.row) > 1 and self.row[-2].kind == "NEVER")
            ):
                self._awaiting_verb = False
            elif len(self.row) < MOST_TOKENS and (verb := word_classes.verb_start(self.lower, self.text, first, end)):
                self.row += [Token("RUN", start, verb, begins), Token("GAP", verb, verb, "verb")]
                self._run(self._verb_group(verb, end), end)
                return
        if self._gaps and start < self._last_head:
            for gap in word_classes.subject_starts(self.text, first, end):
                self.row += [Token("RUN", start, gap, begins), Token("GAP", gap, gap)]
                start, begins = gap, word_classes.first_class(self.lower, self.text, gap, end, initial=False)
        self.row.append(Token("RUN", start, end, begins))


PHRASES = ("preposition", "scope", "override", "reservation", "excluding")
"""How a run begins that is neither a noun nor a verb."""
