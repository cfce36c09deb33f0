"""Definitions that are laid out in two columns, the term beside its meaning: in a table, or on lines with a tab.

Two columns alone prove nothing. The evidence is the columns' headings, the words that introduce them, or the entries
themselves: quotation marks, "means", or initials beside what they stand for.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from hkrules.model import Span
from hkrules.model.meaning import Definition
from hkrules.model.text import Cell, Clause, Document, Table
from hkrules.parse.scopes import Scopes
from hkrules.parse.sentences import trimmed
from hkrules.read.cues import ending
from hkrules.read.folding import fold
from hkrules.read.languages import amounts, language_of
from hkrules.read.markers import leading_marker

_TERMS = (
    r"terms?|expressions?|words?|phrases?|abbreviations?|acronyms?"
    "|詞語|詞彙|詞匯|用詞|用語|名詞|術語|字詞|簡稱|縮寫|縮略語"
)
_TERM_COLUMN = re.compile(
    rf"(?i)(?:(?:defined|key|english|chinese|[中英]文)? ?(?:{_TERMS})(?:\(s\))?(?:[ /／,、及或&]|and|or)*)+"
)
_MEANING_COLUMN = re.compile(
    r"(?i)(?:(?:definitions?|meanings?|interpretations?|explanations?|descriptions?|full (?:name|form|term)|in full"
    r"|stands for|定義|釋義|[涵含意]義|意思|解釋|說明|全稱|全名|內容)(?:\(s\))?(?:[ /／,、及或&]|and|or)*)+"
)
_TITLE = re.compile(
    r"(?i)\bglossary\b|\b(?:definitions|defined terms|abbreviations|acronyms|terminology)\b|^interpretation$"
    r"|釋義|定義|詞彙|詞匯|術語|名詞解釋|簡稱|縮略語"
)
_LEAD_IN = re.compile(
    r"(?i:\b(?:terms|expressions|words|abbreviations)\b.{0,120}\b(?:defined|mean|meanings?|used)\b|\bdefinitions\b"
    r"|context otherwise requires)|文[意義]另有|(?:用詞|名詞|用語|詞語|詞彙|術語|簡稱).{0,20}(?:定義|[涵含意釋]義|意思)"
)
_CHINESE_MEANS = "[係系是意]?指(?![定數数標标明引示令揮挥導导派出控])"
_MEANS = re.compile(rf"(?i:(?:shall )?means?\b|refers to\b)[:,]?|{_CHINESE_MEANS}[：:]?")
_DEFINES = re.compile(
    rf"{_MEANS.pattern}|(?i:includes\b|(?:has|have|shall have) the (?:same )?meaning"
    r"|in relation to\b.{{3,80}}\bmeans)|具有.{{0,40}}[涵含]義"
)
_BEFORE_THE_VERB = re.compile(rf"[^\s\d,.;:，。；：][^,.;:，。；：]{{0,50}}?(?= (?:means\b|{_CHINESE_MEANS}))")
_BEFORE_A_SENTENCE = re.compile(r"[\"“「][^\"“”「」]{1,80}[\"”」](?= [A-Z\u4e00-\u9fff])")
_QUOTES = " \"“”「」『』‘’'*:："
_QUOTED = re.compile(r"[\"「『]([^\"「」『』]+)[\"」』]")
_BRACKETED = re.compile(r"(.+?) ?\((?:or )?([^()]+)\)")
_OR_INITIALS = re.compile(r"(.*[a-z]) or ([A-Z]{2,})")
_NUMBER = re.compile(r"\(?(?:\d{1,3}|[a-z])[.)、]?|No\.?|Item|#|序號|編號|項目?")
_LONGEST_TERM = 12
"""In words."""
_FARTHEST_TAB = 120


@dataclass(slots=True)
class _Entry:
    clause: Clause
    term: Span
    meaning: str
    translation: str = ""
    headed: bool = False
    """Its table's headings say that it is a glossary."""

    @property
    def words(self) -> str:
        return self.clause.words(self.term)


def read_glossaries(document: Document, scopes: Scopes) -> Iterator[tuple[Clause, Definition]]:
    """Each definition, with the clause that it stands in."""
    for _, group in groupby(list(_lists(document)), key=lambda found: found[0]):
        lists = [entries for _, entries in group]
        is_introduced = _is_introduced(document, lists[0][0].clause)
        loose = [entry for entries in lists for entry in entries if not entry.clause.table]
        headed = False
        for entries in lists:
            # A table that a long meaning has broken in pieces has its headings only once.
            headed = entries[0].headed or (headed and not _is_heading_row(entries[0]))
            if _is_glossary(entries if entries[0].clause.table else loose, is_introduced or headed):
                for entry in entries[not entries[0].headed and _is_heading_row(entries[0]) :]:
                    scope = scopes.of_entry(entry.clause, [(0, 0), (0, 0)], False)
                    yield from ((entry.clause, found) for found in _definitions(entry, scope))


def _lists(document: Document) -> Iterator[tuple[int, list[_Entry]]]:
    """The entries of each table or line that has two columns, with the position of the heading or provision above."""
    above, open_entry = -1, None
    for clause in document.clauses:
        entries = [] if clause.kind in ("contents", "note", "part") else _entries(document, clause)
        if entries:
            open_entry = entries[-1]
            yield above, entries
        elif open_entry and clause.kind != "note" and _carries_on(open_entry.meaning, clause):
            open_entry.meaning += f" {clause.number} {clause.text}".replace("  ", " ")
        elif clause.kind != "note":
            open_entry = None
            if clause.kind in ("part", "heading", "clause") and len(clause.text) != 1:
                above = clause.position


def _carries_on(meaning: str, clause: Clause) -> bool:
    """It is an item that an unfinished meaning leads into."""
    is_item = clause.number.endswith((")", "）")) or clause.text[:1].islower()
    is_a_list = ending(meaning) == "lead-in" or re.search(r"[(（]\w+[)）] ", meaning) is not None
    return is_item and is_a_list and not meaning.endswith((".", "。")) and not clause.table


def _entries(document: Document, clause: Clause) -> list[_Entry]:
    if clause.table:
        return _rows(clause, clause.table)
    start, end = clause.source_span((0, min(len(clause.text), _FARTHEST_TAB)))
    before, tab, _ = document.source.text[start:end].partition("\t")
    term = " ".join(before.replace("*", "").split())
    if not (tab and term and clause.text.startswith(term)):
        term = _opening_term(clause.text) if clause.kind in ("paragraph", "definition") else ""
    meaning = clause.text[len(term) :].strip()
    return [_Entry(clause, (0, len(term)), meaning)] if term and meaning else []


def _opening_term(text: str) -> str:
    """Of a paragraph that was a row in a Word file or a web page: a space is all that is left of the columns."""
    if quoted := _BEFORE_A_SENTENCE.match(text):
        return quoted[0]
    found = _BEFORE_THE_VERB.match(text)
    return found[0] if found and not _QUOTED.search(fold(found[0])) and sum(amounts(found[0]).values()) < 7 else ""


def _rows(clause: Clause, table: Table) -> list[_Entry]:
    lines = [(None, table.header), *((row.group, row.cells) for row in table.rows)]
    first = int(len(table.header) > 2 and all(_NUMBER.fullmatch(row.cells[0].text or "1") for row in table.rows))
    rows = [
        [cell.text for cell in cells[first:] if cell.text and not _MEANS.fullmatch(cell.text)] for _, cells in lines
    ]
    # Tables with nothing between them are read as one, so a glossary may start at a later row, or end at a wider one.
    start = next((n + 1 for n, row in enumerate(rows) if len(row) > 1 and _are_headings(row[0], row[-1])), 0)
    end = next((n for n in range(start, len(rows)) if len(rows[n]) > 3), len(rows))
    rows, headed = rows[start:end], start > 0
    translated = all(len(row) == 3 and {"en", "zh"} == set(map(language_of, row[:2])) for row in rows)
    if not translated and 2 * sum(len(row) > 2 for row in rows) > len(rows):
        return []
    entries: list[_Entry] = []
    seen: set[Span] = set()
    for group, cells in lines[start:end]:
        # A line of a long meaning comes as a row of its own, or as a line that seems to head the rows after it.
        fresh = [cell for cell in ([group] if group else []) + cells[first:] if cell.text and cell.span not in seen]
        seen |= {cell.span for cell in fresh}
        term, own = cells[first], [cell for cell in fresh if cell is not group]
        starts = len(own) > 1 and own[0] is term and not _is_item_number(term)
        if entries:
            more = (cell.text for cell in fresh if len(cell.text) > 1 and (cell is group or not starts))
            entries[-1].meaning = " ".join([entries[-1].meaning, *more])
        if starts:
            translation = own.pop(1).text if translated and len(own) > 2 else ""
            entries.append(_Entry(clause, term.span, " ".join(cell.text for cell in own[1:]), translation, headed))
    return entries


def _is_item_number(cell: Cell) -> bool:
    marker = leading_marker(cell.text)
    return marker is not None and marker.form == "item"


def _are_headings(term: str, meaning: str) -> bool:
    return bool(
        _TERM_COLUMN.fullmatch(fold(term).strip(_QUOTES)) and _MEANING_COLUMN.fullmatch(fold(meaning).strip(_QUOTES))
    )


def _is_heading_row(entry: _Entry) -> bool:
    """The first row of a table, if it names the columns, as "Market" and "Opening hours" do."""
    table, meaning = entry.clause.table, fold(entry.meaning)
    if table is None or entry.term[0] > table.header[-1].span[0] or _shows_a_definition(entry):
        return False
    return sum(amounts(meaning).values()) <= 3 and ending(meaning) == "open"


def _is_introduced(document: Document, clause: Clause) -> bool:
    """Whether the words just before it, or with nothing between a title over it, announce definitions."""
    earlier = [c for c in document.clauses[max(clause.position - 4, 0) : clause.position] if c.kind != "note"]
    for before in reversed(earlier):
        text = fold(before.text)
        if before.titled or before.kind in ("heading", "part"):
            if len(text) > 1:
                return _TITLE.search(text) is not None
        elif _LEAD_IN.search(text[-300:]) or (len(text) < 40 and _TITLE.search(text)):
            return True
        elif ending(text) == "lead-in" or before.table:
            return False
    return clause.position < 4 and _TITLE.search(fold(document.title)) is not None


def _shows_a_definition(entry: _Entry) -> bool:
    term, meaning = fold(entry.words), fold(entry.meaning[:120])
    if _QUOTED.match(term) or _DEFINES.match(meaning):
        return True
    initials = iter(word[0] for word in re.findall(r"[A-Z]+", meaning.upper()))
    letters = re.sub(r"\(s\)|s$|[/.&-]", "", term)
    is_short_form = letters.isupper() and letters.isalpha() and 1 < len(letters) >= len(meaning.split()) / 2
    return is_short_form and all(letter in initials for letter in letters)


def _is_term(words: str) -> bool:
    size = sum(amounts(words).values())
    is_band = re.match(r"\W*\d", words) and not re.search(r"[A-Z]", words)
    return 0 < size <= _LONGEST_TERM and not is_band and not words.endswith(("。", ";", "；"))


def _is_in_words(meaning: str) -> bool:
    """It is no bare amount, time or code."""
    return sum(amounts(meaning).values()) >= 2 and not re.match(r"\W*(?:[A-Z]{2,3}\W*)?\d", meaning)


def _is_glossary(entries: list[_Entry], is_announced: bool) -> bool:
    has_headings = not entries[0].headed and _is_heading_row(entries[0])
    entries = entries[has_headings:]
    if not entries or sum(_is_term(entry.words) for entry in entries) < 0.7 * len(entries):
        return False
    shown = sum(map(_shows_a_definition, entries))
    worded = sum(_is_in_words(entry.meaning) for entry in entries)
    if entries[0].headed or (is_announced and not has_headings and (shown or 2 * worded > len(entries))):
        return True
    return shown > 1 and 2 * shown >= len(entries) and 2 * worded >= len(entries)


def _definitions(entry: _Entry, scope: list[str]) -> Iterator[Definition]:
    verb = _MEANS.match(fold(entry.meaning[:20]))
    meaning = entry.meaning[verb.end() if verb else 0 :].lstrip(" ,，:：—").rstrip(" ;；.。")
    if meaning and _is_term(entry.words):
        spans, translation = _names(entry.words)
        for start, end in spans:
            span = entry.term[0] + start, entry.term[0] + end
            yield Definition(entry.clause.words(span), meaning, span, entry.translation or translation, list(scope))


def _names(cell: str) -> tuple[list[Span], str]:
    """The terms in a cell, and their translation: `Member(s)`, `Gross Tonnage (GT)`, `berth (泊位)`, `"A" or "B"`."""
    text, translation = fold(cell), ""
    end = len(text.rstrip(" :：*"))
    spans = [(0, end)]
    if parts := _BRACKETED.fullmatch(text, 0, end):
        aside = parts[2].strip(_QUOTES)
        if aside in ("s", "es", "ies"):
            spans = [parts.span(1)]
        elif re.fullmatch(r"[A-Z][A-Z/&]+s?", aside) or parts[2] != aside:
            spans = [parts.span(1), parts.span(2)]
        elif language_of(aside) != language_of(parts[1]) and language_of(aside):
            spans, translation = [parts.span(1)], cell[slice(*parts.span(2))]
    elif parts := _OR_INITIALS.fullmatch(text, 0, end):
        spans = [parts.span(1), parts.span(2)]
    if quoted := [found.span(1) for found in _QUOTED.finditer(text, *spans[0])]:
        spans[:1] = quoted
    return [span for start, end in spans if (span := trimmed(text, start, end, _QUOTES))[0] < span[1]], translation
