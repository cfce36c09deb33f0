"""Capitalised English terms that no loaded definition explains. Chinese has no such signal."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from hkrules.lint.defect import Place
from hkrules.model import Span
from hkrules.model.finding import Finding
from hkrules.model.text import Clause, Document

_CAPITALISED = re.compile(r"[A-Z][A-Za-z]*(?:-[A-Za-z]+)*(?: [A-Z][A-Za-z]+(?:-[A-Za-z]+)*)*")
_OPENERS = {
    *("A", "An", "The", "Each", "Every", "Any", "Such", "No", "All"),
    *("If", "Where", "When", "For", "In", "On", "Upon", "During", "Unless"),
}
_NEVER_A_TERM = re.compile(
    "January|February|March|April|May|June|July|August|September|October|November|December"
    "|(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day"
    "|English|Chinese|Kong|China|Taiwan|Republic|Kingdom|Dhabi|Dollar|Limited|Ltd|Act|Ordinance|Law|Code|Regulation"
    "|Procedure|Guidance|Rule|Article|Section|Chapter|Part|Division|Schedule|Appendix|Annex|Note|Paragraph"
    "|Subparagraph|Item|Table|Form|Cap"
)
"""A name that ends in one of these is a date, a place, a company, a statute or a part of a document."""
_RUNS_ON = re.compile(r" (?:(?:of|for|and|&) (?:the )?[A-Z]|[A-Z]\b(?!-))")
_MANY = 40
"""With more terms than this, one that is used only once is left out."""
_GROUP = ("Capitalised terms with no definition loaded", "未有載入定義的大寫用語")


def undefined_terms(document: Document) -> Iterator[Finding]:
    if document.lang != "en":
        return
    defined = {_singular(definition.term).lower() for clause in document.clauses for definition in clause.definitions}
    uses: defaultdict[str, list[tuple[Clause, Span]]] = defaultdict(list)
    for clause in document.clauses:
        if not clause.titled and clause.kind not in ("part", "heading", "contents"):
            for span in _names(clause):
                uses[_singular(clause.words(span))].append((clause, span))
    undefined = {term: found for term, found in uses.items() if _may_be_term(term) and term.lower() not in defined}
    for found in undefined.values():
        if len(found) > 1 or len(undefined) <= _MANY:
            clause, span = found[0]
            words, times = clause.words(span), "once" if len(found) == 1 else f"{len(found)} times"
            message = (
                f"“{words}” is capitalised like a defined term, but no definition of it is loaded (used {times}).",
                f"「{words}」以大寫書寫，看似已界定的用語，但未有載入其定義（共用 {len(found)} 次）。",
            )
            yield Place(document, clause, span).defect("undefined-term", "note", message, _GROUP, {"term": words})


def _names(clause: Clause) -> Iterator[Span]:
    """Runs of capitalised words inside a sentence, other than defined terms and references."""
    text = clause.text
    known = [item.span for items in (clause.terms, clause.references, clause.definitions) for item in items]
    # A table's headings are capitalised whether or not they are terms.
    known += [row.group.span for row in clause.table.rows if row.group] if clause.table else []
    skip_to = max((cell.span[1] for cell in clause.table.header), default=0) if clause.table else 0
    taken = bytearray(len(text))
    for low, high in known:
        taken[low:high] = b"\1" * (high - low)
    for found in _CAPITALISED.finditer(text):
        start, end = found.span()
        if start < skip_to:
            continue
        opener, _, rest = found[0].partition(" ")
        if opener in _OPENERS:
            start = end - len(rest)
        elif start < 2 or text[start - 1] != " " or not (text[start - 2].isalnum() or text[start - 2] == ","):
            continue
        if longer := _RUNS_ON.match(text, end):  # a piece of a longer name: "Chairman of the Exchange"
            skip_to = longer.end()
        elif start < end and taken.find(1, start, end) < 0:
            yield start, end


@lru_cache(maxsize=4096)
def _singular(term: str) -> str:
    return term[:-3] + "y" if term.endswith("ies") else term if term.endswith("ss") else term.removesuffix("s")


def _may_be_term(term: str) -> bool:
    return not term.isupper() and len(term) > 2 and not _NEVER_A_TERM.fullmatch(term.rpartition(" ")[2])
