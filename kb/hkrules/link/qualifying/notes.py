"""Notes, banners and tagged headings: words that qualify a provision by where they stand, without citing it."""

import re
from collections.abc import Iterator

from hkrules.link.qualifying import cues
from hkrules.link.qualifying.changes import is_all_said
from hkrules.link.qualifying.passages import Passage, Text, is_title
from hkrules.model.qualification import DAY, Edit, Qualification, Wording
from hkrules.model.rules import Band, Test
from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold

_MARKED = re.compile(r"(?P<mark>[*†‡#^]+)|(?:Notes?|N\.?B\.?|Remarks?|附?註|備註) ?(?P<number>\d*) ?[:：.]")
_HISTORY = re.compile(r"\b(?:\d+ of \d{4}|L\.N\.|s\. ?\d)|\d{4} ?年第|^\W*(?:added|amended|replaced|inserted)\b", re.I)
_TAG = re.compile(r"[(\[（【]([^)\]）】]+)[)\]）】]| [—–-] (.+)$")
_OPENING, _LONGEST_BANNER = 3, 80
_APPLICABLE = re.compile(r"\b(?:applicable|applies|valid|in force|effective|only)\b|適用|有效", re.IGNORECASE)
_THIS_TEXT = re.compile(
    r"\b(?:[Tt]his|[Tt]hese) (?:[A-Z]\w+ ){0,3}(?:Schedule|Appendix|Annex|Chapter|Part|Rules|Procedures|Regulations)\b"
    r"|本(?:附[表錄件]|章|規則|程序|辦法)(?! ?\d)"
)


def notes_in(text: Text) -> Iterator[tuple[Passage, Qualification]]:
    document = text.document
    marked = {mark: position for position, marks in document.note_marks().items() for _, mark in marks}
    if document.clauses and not text.is_notice and _is_withheld(fold(document.title)):
        title = Wording(document.id, document.id, document.lang, 0, (0, 0), document.title)
        yield Passage(text, document.clauses[0], (0, 0)), Qualification("note", None, title)
    yield from _ended_by_itself(text)
    for clause in document.clauses:
        if clause.kind in ("clause", "item", "definition", "table") and not clause.titled:
            continue
        if len(clause.text) < 200 and _HISTORY.search(clause.text):
            continue
        is_opening = clause.position < _OPENING and clause.parent is None and clause.kind in ("heading", "paragraph")
        if is_opening and not text.is_notice and len(clause.text) < _LONGEST_BANNER and cues.DRAFT.search(clause.text):
            yield from ((passage, passage.link("note", None)) for passage in text.of(clause))
        elif is_title(clause):
            yield from _tagged(text, clause)
        elif clause.kind == "note" or (clause.kind == "paragraph" and _MARKED.match(clause.text)):
            for passage in text.of(clause):
                # Guidance explains; it is linked only where it has the words of an exception.
                explains = clause.kind == "note" and not (clause.is_footnote or _MARKED.match(f"{clause.number}:"))
                if not explains or cues.PREVAILS.search(passage.text):
                    for position in _annotated(document, clause, marked):
                        yield passage, passage.link("note", position, passage.alters and not explains)
        elif clause.kind == "paragraph" and cues.BANNER.match(clause.text):
            yield from _banner(text.of(clause)[0], clause.parent, clause.position == _first_under(clause.parent))


def _ended_by_itself(text: Text) -> Iterator[tuple[Passage, Qualification]]:
    """A text that says "This Schedule is suspended" speaks of the part that holds those words, or else of all of it."""
    for clause in () if text.is_notice else text.document.clauses:
        if clause.table or not _THIS_TEXT.search(clause.text):
            continue
        for passage in text.of(clause):
            masked = _THIS_TEXT.sub("§", passage.text)
            if ending := next((cue for cue in (cues.REPEALS, cues.SUSPENDS) if cue.search(masked)), None):
                holders = text.document.lineage(clause) if re.search("Chapter|Part|本章", passage.text) else []
                part = next((holder.position for holder in holders if holder.kind == "part"), None)
                yield passage, passage.link("repeal" if ending is cues.REPEALS else "suspension", part)


def _is_withheld(title: str) -> bool:
    """A title that ends in a bracketed sentence about the text itself has taken in a banner, whatever that says."""
    if title.endswith((".)", "。)")) and _THIS_TEXT.search(title):
        return True
    return bool(
        cues.BANNER.search(title) or any(cues.DRAFT.match(part.strip()) for part in re.split(r"[:(\[—]", title))
    )


def _first_under(parent: int | None) -> int:
    return 0 if parent is None else parent + 1


def _annotated(document: Document, note: Clause, marked: dict[str, int]) -> list[int | None]:
    """The clauses that bear a note's mark, or else the one that holds it."""
    found = _MARKED.match(note.text) if note.kind == "paragraph" else _MARKED.match(f"{note.number}:")
    if note.is_footnote and note.number in marked and note.parent is None:
        return [marked[note.number]]
    sign = found and (found["mark"] or found["number"])
    if found and sign:
        mark = rf"(?<=\S) ?{re.escape(sign)}(?![*†‡#^])" if found["mark"] else rf"(?:[Nn]ote|註) ?{sign}\b"
        earlier = document.clauses[: note.position]
        if bearing := [c.position for c in earlier if c.kind != "note" and re.search(mark, c.text)]:
            return [*bearing[-8:]]
    return [marked.get(note.number, note.parent) if note.is_footnote else note.parent]


def _tagged(text: Text, title: Clause) -> Iterator[tuple[Passage, Qualification]]:
    """A heading with "(suspended)", "(until 30 June 2031)" or "(gold only)" after it."""
    following = text.document.clauses[title.position + 1 : title.position + 2]
    # A title that is only "(Deleted)" marks where a chapter used to be.
    if text.is_notice or _TAG.fullmatch(title.text) or not any(clause.parent == title.position for clause in following):
        return
    for tag in _TAG.finditer(title.text):
        words = Passage(text, title, tag.span(tag.lastindex or 0))
        period, whole = words.own_period, text.of(title)[0]
        if cues.BANNER.match(words.text):
            for _, found in _banner(words, title.position, True):
                found.by = whole.wording
                yield whole, found
        elif period and (period.start or period.end) and is_all_said(words, _APPLICABLE):
            low, high, *_ = period.band
            outside = [Band(None, low, True, False)] * bool(low) + [Band(high, None, False)] * bool(high)
            edits = tuple(Edit((Test(DAY, band),)) for band in outside)
            yield whole, Qualification("period", title.position, whole.wording, True, *period[:2], edits=edits)
        elif (alters := words.alters or bool(re.search(r"\d{4}", words.text))) or (tag[1] and " " in tag[1]):
            yield whole, Qualification("note", title.position, whole.wording, alters)


def _banner(passage: Passage, position: int | None, heads_it: bool) -> Iterator[tuple[Passage, Qualification]]:
    """Further down, "[Repealed]" only marks where a paragraph used to be."""
    banner, clauses = cues.BANNER.match(passage.text), passage.document.clauses
    tag = is_title(passage.clause)
    if banner and (banner["suspended"] or tag or (heads_it and (position is None or is_title(clauses[position])))):
        found = passage.link("suspension" if banner["suspended"] else "repeal", position)
        if heads_it and (tag or banner["suspended"]) and is_all_said(passage, cues.BANNER):
            found.edits = (Edit(passage.period.tests),)
        yield passage, found
