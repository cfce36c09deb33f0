"""The paragraphs and tables that every rich format is read into, and their rendering as plain text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from hkrules.model.text import Repair
from hkrules.read.formats.size_limits import MAX_COLUMNS, Refusal
from hkrules.read.formats.typography import is_label, join_lines


@dataclass(slots=True)
class Paragraph:
    text: str
    gap: int = 1
    """Blank lines before it. None between the rows of a table that was typed with tabs."""


@dataclass(slots=True)
class Box:
    """A table cell, and the columns and rows that it covers."""

    blocks: list["Block"] = field(default_factory=list)
    columns: int = 1
    rows: int = 1


@dataclass(slots=True)
class Grid:
    """As in HTML, a row leaves out the cells that a box above it covers."""

    rows: list[list[Box]]


Block: TypeAlias = Paragraph | Grid | Repair
"""A repair belongs to the paragraph or table before it, and is given that one's span."""

_QUOTED_TERM = re.compile('["“「].+["”」]')
_DEFINING = re.compile(r"(?:means?|includes|shall mean|has the (?:same )?meaning)\b|指(?![定數数明引示令])")
_AMOUNTS = re.compile(r"\d+\.\d+ (?:[A-Z]{0,3}\$|RMB|\d)")
"""A price beside another figure, which only looks like a paragraph's number."""
_UNSEEN = re.compile("[\x00-\x08\x0b-\x1f\xad\u200b\ufeff]")


def removal(kind: str, message: str, words: str) -> Repair:
    return Repair(kind, message, (0, 0), " ".join(words.split()))


def render(blocks: list[Block]) -> tuple[str, list[Repair]]:
    pieces: list[str] = []
    repairs = []
    start = end = 0
    for block in _without_grids(blocks):
        if isinstance(block, Repair):
            repairs.append(replace(block, span=(start, end)))
        elif (text := _UNSEEN.sub("", block.text)).strip():
            separator = "\n" * (block.gap + 1) if pieces else ""
            start = end + len(separator)
            end = start + len(text)
            pieces += separator, text
    return "".join(pieces) + "\n", repairs


def words_of(blocks: list[Block]) -> str:
    """Everything on one line, as a table cell must be."""
    texts = (block.text for block in _without_grids(blocks) if isinstance(block, Paragraph))
    return join_lines(re.sub(r"[ \t]+", " ", line).strip() for text in texts for line in text.split("\n"))


def _without_grids(blocks: list[Block]) -> Iterator[Paragraph | Repair]:
    for block in blocks:
        if not isinstance(block, Grid):
            yield block
            continue
        # Inner tables are rendered once, here: rendering them at each use would double the work at every depth.
        rows = [[replace(box, blocks=list(_without_grids(box.blocks))) for box in row] for row in block.rows]
        if _is_layout(rows):
            for row in rows:
                yield from _layout_row(row)
        else:
            yield Paragraph("\n".join("\t".join(row) for row in _cells(rows) if any(row)))
            yield from (inner for row in rows for box in row for inner in box.blocks if isinstance(inner, Repair))


def _is_layout(rows: list[list[Box]]) -> bool:
    """Some documents use a table only to set numbers or defined terms beside their paragraphs, or to frame a page."""
    for row in rows:
        filled = [words for box in row if (words := words_of(box.blocks))]
        if not _is_definition(filled) and not all(is_label(words) for words in filled[:-1]):
            return False
        if len(filled) > 1 and _AMOUNTS.match(" ".join(filled)):
            return False
    return True


def _is_definition(cells: list[str]) -> bool:
    return len(cells) == 2 and bool(_QUOTED_TERM.fullmatch(cells[0]) or _DEFINING.match(cells[1]))


def _layout_row(row: list[Box]) -> Iterator[Paragraph | Repair]:
    filled = [box for box in row if words_of(box.blocks)]
    term = filled[0] if _is_definition([words_of(box.blocks) for box in filled]) else None
    numbers = words_of(term.blocks) + " " if term else ""
    for block in _without_grids([b for box in row for b in box.blocks if box is not term or isinstance(b, Repair)]):
        if isinstance(block, Repair):
            yield block
        elif is_label(block.text.strip()):
            numbers += block.text.strip() + " "
        elif block.text.strip():
            yield replace(block, text=numbers + block.text)
            numbers = ""
    yield Paragraph(numbers.strip())


def _cells(rows: list[list[Box]]) -> list[list[str]]:
    """A merged cell has its words in its first row and column, and is empty elsewhere."""
    lines = []
    covered_until: dict[int, int] = {}
    for index, row in enumerate(rows):
        line: list[str] = []
        for box in row:
            while covered_until.get(len(line), 0) > index:
                line.append("")
            if len(line) + box.columns > MAX_COLUMNS:
                raise Refusal(f"it has a table wider than the limit of {MAX_COLUMNS} columns")
            covered_until.update(dict.fromkeys(range(len(line), len(line) + box.columns), index + box.rows))
            line += [words_of(box.blocks)] + [""] * (box.columns - 1)
        lines.append(line)
    used = sorted({column for line in lines for column, words in enumerate(line) if words})
    return [[line[column] if column < len(line) else "" for column in used] for line in lines]
