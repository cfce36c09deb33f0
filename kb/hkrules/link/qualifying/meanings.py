"""Definitions that bear on a figure: those of the words in which it is stated."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hkrules.link.qualifying.changes import words_in
from hkrules.link.qualifying.passages import Passage, Text, is_title
from hkrules.model.text import Clause
from hkrules.read.folding import fold

_DEFINING = re.compile(
    r'"([^"]{2,60}?),?"(?:[^".]{0,60}? )?'
    r"(?:means?|includes?|excludes?|not include|refers? to|be (?:construed|read|taken))\b"
    r"|「([^」]{1,20})」[^「。]{0,20}?(?:指|包括|解釋為)",
    re.IGNORECASE,
)
_CONFINES = re.compile(
    r"\b(?:other than|exclud\w+|except|but not|not (?:include|being)|(?:but|and) only|unless)\b"
    r"|不包括|除外|以外|[只僅]限",
    re.IGNORECASE,
)
_ADDS = re.compile(r"\b(?:and (?:which|who|that|is|has)|provided|if|where|when)\b|並|且", re.IGNORECASE)


class Meaning(NamedTuple):
    passage: Passage
    term: str
    use: re.Pattern[str]
    scope: list[str]
    """The labels of the provisions in which it holds; empty for all."""
    confines: bool
    """It leaves something out, or has a figure."""
    spells_out: bool
    """It says what the term itself suggests, and adds a condition."""

    @property
    def alters(self) -> bool:
        """A term in capitals shows that it is defined. An ordinary word with a meaning of its own does not."""
        return self.confines or not self.term[0].isupper()

    def reaches(self, lineage: list[Clause]) -> bool:
        return not self.scope or any(clause.label in self.scope for clause in lineage)


def meanings_in(text: Text) -> Iterator[Meaning]:
    """Less those that only spell the term out, as "Sea Pilot means a Pilot licensed for the sea" does."""
    for clause in text.document.clauses:
        if (
            clause.table
            or is_title(clause)
            or not (clause.definitions or '"' in clause.text or "“" in clause.text or "「" in clause.text)
        ):
            continue
        for passage in text.of(clause):
            terms = {
                fold(d.term): d.scope
                for d in clause.definitions
                if passage.holds(d.span) and not _is_short_name(d.span[0], clause)
            }
            for found in _DEFINING.finditer(passage.text):
                terms.setdefault(found[1] or found[2], [])
            words = fold(passage.wording.words)
            for term, scope in terms.items():
                confines = bool(passage.figures or _CONFINES.search(_less_its_opposite(words, term)))
                repeats = words_in(term) <= words_in(words.replace(term, " ", 1)) | {"regular", "一", "般"}
                spells_out = repeats and _is_name(term, passage) and not confines
                if not spells_out or (clause.kind == "definition" and _ADDS.search(words)):
                    yield Meaning(passage, term, _use_of(term), scope, confines, spells_out)


def _less_its_opposite(words: str, term: str) -> str:
    """A Sea Harbour Pilot that is one "other than a River Harbour Pilot" is no narrower than its name."""
    _, *kind = term.split()
    return re.sub(rf"other than an? \w+ {re.escape(' '.join(kind))}\W*$", "", words) if len(kind) > 1 else words


def _is_short_name(start: int, clause: Clause) -> bool:
    """It stands in brackets, after what it is short for."""
    before = fold(clause.text[:start])
    return before.count("(") > before.count(")")


def _is_name(term: str, passage: Passage) -> bool:
    """A name in capitals, and not a unit such as Business Day."""
    is_unit = re.search(r"\b(?:day|month|hour|price)s?$|[日價]$", term, re.IGNORECASE)
    return (term[0].isupper() or passage.document.lang == "zh") and not is_unit


def _use_of(term: str) -> re.Pattern[str]:
    if not term.isascii():
        return re.compile(re.escape(term))
    return re.compile(rf"\b{re.escape(term.removesuffix('s'))}s?\b", re.IGNORECASE)
