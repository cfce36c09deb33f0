"""The sentences that may qualify a provision, each with its citations and its dates of effect."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from hkrules.link.qualifying import cues
from hkrules.model import Span
from hkrules.model.meaning import Quantity, Reference
from hkrules.model.qualification import Period, Qualification, Relation, Wording
from hkrules.model.text import Clause, Document
from hkrules.parse.effect import first_date, period_in
from hkrules.parse.sentences import sentences
from hkrules.read.folding import fold
from hkrules.structure.known import known_documents

BARE_LABEL = re.compile(r"(?<![\w.$])(?:[A-Z]\d+|\d+[A-Z]\d+[A-Z]?|\d+(?:\.\d+){2,})(?:\(\w{1,4}\))*(?![A-Za-z\d])")
"""A provision's number that is known for one with no "rule" before it: B5, 11A17, 3.2.1."""
_ITSELF = re.compile(
    r"\b(?:this|these) (?:second )?"
    r"(?:rule|procedure|section|article|paragraph|clause|chapter|part|schedule|appendix|table)s?\b"
    r"|本(?:規則|程序|條|章|部|附表|附錄|表)",
    re.IGNORECASE,
)
_MAY_BE_DATED = re.compile(r"\d{4}|年.{1,3}月|urther notice|mmediate effect|另行通知|即時生效")
_LEADS_ON = tuple(":：—-")
_ASIDE = re.compile(r"\([^()]*\)")
_LONGEST_NOTICE = 120
"""In clauses. A longer text is a rulebook, whatever it is called."""
_LONGEST_QUOTE = 1200


def is_notice(document: Document) -> bool:
    """A circular, or the like: a short text that exists to say something about other texts."""
    if document.id in known_documents() or len(document.clauses) > _LONGEST_NOTICE:
        return False
    opening = [clause.text for clause in document.clauses[:3] if clause.kind != "clause" and len(clause.text) < 80]
    names = (fold(words) for words in (document.title, document.id.replace("_", " "), *opening))
    # "(2031 amendment)" after a rulebook's name does not make it one, and nor does having chapters.
    is_named = any(cues.NOTICE.search(_ASIDE.sub("", name)) for name in names)
    return is_named and sum(clause.kind == "part" for clause in document.clauses) < 3


def is_title(clause: Clause) -> bool:
    return clause.titled or clause.kind in ("part", "heading")


class Text:
    """A loaded document, as a source of passages."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.is_notice = is_notice(document)
        self._passages: dict[int, list[Passage]] = {}

    def of(self, clause: Clause) -> list["Passage"]:
        """A clause's sentences. A table, a heading or a note is one passage."""
        if clause.position not in self._passages:
            whole = clause.table or is_title(clause) or clause.kind in ("note", "definition")
            spans = [(0, len(clause.text))] if whole else sentences(clause.text, self.document.lang)
            wanted = clause.text and clause.kind != "contents" and not clause.is_margin_note
            self._passages[clause.position] = [Passage(self, clause, span) for span in spans if wanted]
        return self._passages[clause.position]

    def __iter__(self) -> Iterator["Passage"]:
        return (passage for clause in self.document.clauses for passage in self.of(clause))

    @cached_property
    def datings(self) -> list["Passage"]:
        """A notice's sentences that only say when it takes effect or ends."""
        return [p for p in self if cues.TAKES_EFFECT.search(p.text) and p.own_period and not p.figures]

    @cached_property
    def period(self) -> Period | None:
        """A notice's dates of effect. With no start, it holds from its own date. None if it gives several."""
        periods = [passage.own_period for passage in self.datings if passage.own_period]
        starts, ends = {p.start for p in periods} - {""}, {p.end for p in periods} - {""}
        if len(starts) > 1 or len(ends) > 1:
            return None
        issued = (first_date(p.text, self.document.lang) for p in self if cues.DATED.search(p.text))
        return Period(min(starts, default="") or next(issued, ""), min(ends, default=""))


class Passage:
    def __init__(self, source: Text, clause: Clause, span: Span) -> None:
        self.source, self.document, self.clause, self.span = source, source.document, clause, span
        self.text = fold(clause.words(span))

    def holds(self, span: Span) -> bool:
        return self.span[0] <= span[0] < self.span[1]

    @cached_property
    def references(self) -> list[Reference]:
        return [reference for reference in self.clause.references if self.holds(reference.span)]

    @cached_property
    def figures(self) -> list[Quantity]:
        return [quantity for quantity in self.clause.quantities if self.holds(quantity.span)]

    @cached_property
    def own_period(self) -> Period | None:
        if not _MAY_BE_DATED.search(self.text):
            return None
        text = self.without(self.citing, "§")
        event = bool(cues.REPEALS.search(_tidy(text)) or cues.BANNER.search(self.text))
        return None if self.clause.table else period_in(self.clause.text, self.span, self.document.lang, event=event)

    @cached_property
    def period(self) -> Period:
        """Its own dates of effect, or else those of its lead-in or its notice."""
        outer = self.lead_in.period if self.lead_in else self.source.period if self.source.is_notice else None
        own, outer = self.own_period or Period(), outer or Period()
        if own.end and outer.start > own.end:  # it looks back to before the notice was issued
            return own
        return Period(own.start or outer.start, own.end or outer.end, own.spans)

    @cached_property
    def citing(self) -> list[Span]:
        """Where it names a provision or a document."""
        found = (match.span() for pattern in (BARE_LABEL, _ITSELF) for match in pattern.finditer(self.text))
        return [*(r.span for r in self.references), *((a + self.span[0], b + self.span[0]) for a, b in found)]

    @cached_property
    def masked(self) -> str:
        """Its words, with § for each citation and without its dates of effect."""
        return self.masking(())

    def masking(self, spans: Iterable[Span]) -> str:
        """`masked`, less some more of its words."""
        dropped = self.without([*spans, *(self.own_period.spans if self.own_period else ())], " ")
        return _tidy(self.without(self.citing, "§", dropped))

    def without(self, spans: Iterable[Span], filler: str, text: str | None = None) -> str:
        """Its text at the same length, with some spans of the clause filled in."""
        text = self.text if text is None else text
        for start, end in spans:
            start, end = max(start - self.span[0], 0), min(end - self.span[0], len(text))
            text = text[:start] + filler * (end - start) + text[end:] if start < end else text
        return text

    @cached_property
    def lead_in(self) -> "Passage | None":
        """The sentence that introduces the list, quotation or table that it is in."""
        clauses, clause = self.document.clauses, self.clause
        before = clauses[clause.position - 1 : clause.position] if clause.kind not in ("clause", "item") else []
        for lead in before or self.document.lineage(clause)[1:2]:
            if not is_title(lead) and (lead.text.endswith(_LEADS_ON) or (clause.table and not lead.table)):
                return next(reversed(self.source.of(lead)), None)
        return None

    @cached_property
    def headings(self) -> list[str]:
        """The titles above it, nearest first. All of a notice's unnumbered headings stand over the whole of it."""
        above = [clause for clause in self.document.lineage(self.clause)[1:] if is_title(clause)]
        if self.source.is_notice:
            opening = self.document.clauses[: self.clause.position][:8]
            above += [
                c for c in opening if c.parent is None and c.kind != "clause" and not c.text.endswith((".", "。"))
            ]
        return [fold(words) for words in dict.fromkeys([*(clause.text for clause in above), self.document.title])]

    @cached_property
    def changes(self) -> bool:
        """Whether it has a date, or a word that changes, lifts or narrows something."""
        signs = cues.NARROWS, cues.PREVAILS, cues.RELIEVES, cues.SCALES, cues.REPEALS
        return bool(self.own_period or any(sign.search(self.masked) for sign in signs))

    @property
    def alters(self) -> bool:
        return bool(self.figures) or self.changes

    @cached_property
    def wording(self) -> Wording:
        """A lead-in or a definition is quoted with its items."""
        clause, words = self.clause, self.clause.words(self.span)
        if clause.kind == "definition" or (words.endswith(_LEADS_ON) and not self.source.is_notice):
            items = self.document.subtree(clause)[1:]
            words = " ".join([words, *(f"{item.number} {item.text}".strip() for item in items)])
        words = words.replace("\t", " | ").replace("\n", " / ")
        words = words if len(words) <= _LONGEST_QUOTE else words[:_LONGEST_QUOTE] + "…"
        document = self.document
        return Wording(document.cite(clause), document.id, document.lang, clause.position, self.span, words)

    def link(self, relation: Relation, position: int | None, alters: bool = True) -> Qualification:
        return Qualification(relation, position, self.wording, alters, self.period.start, self.period.end)


def _tidy(masked: str) -> str:
    joined = re.sub(r"§+(?: (?:of|to|in) (?:the )?§+)*", "§", " ".join(masked.split()))
    return (
        re.sub(r"(?<=[^\x00-\x7f]) | (?=[^\x00-\x7f§])", "", joined.replace("§", "\0")).replace("\0", "§").strip(" ,，")
    )
