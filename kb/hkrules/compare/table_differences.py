"""Two versions of a table, cell by cell, and the rows, columns and cells that only one has."""

import re
from collections import Counter
from itertools import groupby

from hkrules.compare.passages import OTHER, Passage, Piece, opening, quoted
from hkrules.link.sequence import Pair, pair_up
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang
from hkrules.model.finding import Finding, Severity
from hkrules.model.text import Cell, Clause, Document, Row, Table
from hkrules.read.folding import fold_width

_FIGURE = re.compile(r"[0-9][0-9,.]*")
_CELL = Text("Row {}, column {}", "{}一行、{}一欄")
_HEADER = Text("Table heading", "表頭")
_ROW = Text(
    "Only the {} table has the row {}{}. The {} sets no requirement for that case.",
    "只有{}本的表載有{}一行{}，{}本沒有就此情況訂明規定。",
)
_REPEATED_ROW = Text(
    "The {} table has the row {}{} twice, and the {} does not.", "{}本的表重複載有{}一行{}，{}本則沒有重複。"
)
_UNDER = Text(", under {}", "（在{}之下）")
_COLUMN = Text(
    "Only the {} table has the column {}. A reader of the {} is not told what it holds.",
    "只有{}本的表載有{}一欄，{}本的讀者無從得知其內容。",
)
_EMPTY = Text("The {} cell is empty, but the {} has {}.", "{}本此格空白，但{}本載有{}。")


def table_passages(document: Document, en: Clause, zh: Clause, rows: list[Pair]) -> tuple[list[Passage], list[Finding]]:
    """A passage for each pair of cells, and a finding for each row, column or cell with no twin."""
    assert en.table
    assert zh.table
    tables: dict[Lang, tuple[Clause, Table]] = {"en": (en, en.table), "zh": (zh, zh.table)}
    paired = [(en.table.rows[a], zh.table.rows[b]) for a, b in rows if a is not None and b is not None]
    columns = _columns(en.table, zh.table, paired)
    shared = [(a, b) for a, b in columns if a is not None and b is not None]

    cells = [(en.table.header[a], zh.table.header[b], _HEADER) for a, b in shared]
    for left, right in paired:
        if left.group and right.group:
            cells.append((left.group, right.group, _HEADER))
        for a, b in shared:
            names = _name(left.cells[0], right.cells[0]), _name(en.table.header[a], zh.table.header[b])
            cells.append((left.cells[a], right.cells[b], _CELL(*names)))
    passages, findings = [], []
    # A merged cell stands in several rows, with one span.
    for left_cell, right_cell, place in {(a.span, b.span): (a, b, place) for a, b, place in cells}.values():
        passage = Passage.of(document, [Piece(en, left_cell.span)], [Piece(zh, right_cell.span)], place)
        if left_cell.text and right_cell.text:
            passages.append(passage)
        elif place is not _HEADER and any(map(str.isalnum, left_cell.text + right_cell.text)):
            findings.append(_empty_cell(passage))
    for at, lang in enumerate(LANGS):
        clause, table = tables[lang]
        lone = [index for pair in rows if pair[1 - at] is None and (index := pair[at]) is not None]
        findings += _lone_rows(document, lang, clause, table, lone)
        for index in (index for pair in columns if pair[1 - at] is None and (index := pair[at]) is not None):
            passage = _alone(document, lang, Piece(clause, table.header[index].span))
            side = passage.side(lang)
            message = _COLUMN(LANGUAGES[lang], quoted(side, side.whole), LANGUAGES[OTHER[lang]])
            findings.append(passage.absence("missing-column", "warning", message, lang, side.whole))
    return passages, findings


def _columns(en: Table, zh: Table, rows: list[tuple[Row, Row]]) -> list[Pair]:
    if len(en.header) == len(zh.header):
        return [(index, index) for index in range(len(en.header))]

    def score(a: int, b: int) -> float:
        left = _figures([en.header[a], *(row.cells[a] for row, _ in rows)])
        right = _figures([zh.header[b], *(row.cells[b] for _, row in rows)])
        return 0.1 + ((left & right).total() + 1) / ((left | right).total() + 1)

    return pair_up(range(len(en.header)), range(len(zh.header)), score, ())


def _figures(cells: list[Cell]) -> Counter[tuple[int, str]]:
    return Counter((row, found) for row, cell in enumerate(cells) for found in _FIGURE.findall(fold_width(cell.text)))


def _name(en: Cell, zh: Cell) -> Text:
    """A row or column by its own words, in the language of the message."""
    return Text(f"“{opening(en.text, 50)}”", f"「{opening(zh.text, 20)}」")


def _alone(document: Document, lang: Lang, piece: Piece) -> Passage:
    return Passage.of(document, [piece] if lang == "en" else [], [piece] if lang == "zh" else [])


def _empty_cell(passage: Passage) -> Finding:
    full = passage.en if passage.en.original.strip() else passage.zh
    message = _EMPTY(LANGUAGES[OTHER[full.lang]], LANGUAGES[full.lang], quoted(full, full.whole))
    return passage.finding("missing-cell", "error" if full.quantities else "warning", message, {full.lang: full.whole})


def _lone_rows(document: Document, lang: Lang, clause: Clause, table: Table, lone: list[int]) -> list[Finding]:
    kept = [[cell.text for cell in row.cells] for index, row in enumerate(table.rows) if index not in lone]
    findings = []
    for group, rows in groupby((table.rows[index] for index in lone), lambda row: row.group):
        under = _UNDER(Text("“{}”", "「{}」")(group.text)) if group else ""
        for row in rows:
            # A merged cell's span is in the first row that it covers.
            start = min(cell.span[0] for cell in row.cells if "\n" not in clause.text[cell.span[0] : _end(row)])
            passage = _alone(document, lang, Piece(clause, (start, _end(row))))
            side = passage.side(lang)
            values = LANGUAGES[lang], _name(row.cells[0], row.cells[0]), under, LANGUAGES[OTHER[lang]]
            if [cell.text for cell in row.cells] in kept:
                findings.append(passage.finding("repeated", "warning", _REPEATED_ROW(*values), {lang: side.whole}))
            else:
                severity: Severity = "error" if side.quantities else "warning"
                findings.append(
                    passage.absence(
                        "missing-row", severity, _ROW(*values), lang, side.whole, group.text if group else ""
                    )
                )
    return findings


def _end(row: Row) -> int:
    return max(cell.span[1] for cell in row.cells)
