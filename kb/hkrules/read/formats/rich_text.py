"""The paragraphs and tables that every rich format is read into, and their rendering as plain text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from hkrules.model.text import Repair
from hkrules.read.formats.layout_tables import Role, layout_of
from hkrules.read.formats.size_limits import MAX_COLUMNS, Refusal
from hkrules.read.formats.typography import is_label, join_lines


@dataclass(slots=True)
class Paragraph:
    text: str
    gap: int = 1
    """Blank lines before it. None between the rows of a table that was typed with tabs."""
    title: bool = False
    """Its style says that it is the document's title."""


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

_NOTE = re.compile(r"\[\^[^\s\[\]]+\]: ")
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
            text = "# " + join_lines(map(str.strip, text.split("\n"))).replace("\t", " ") if block.title else text
            separator = "\n" * (block.gap + 1) if pieces else ""
            start = end + len(separator)
            end = start + len(text)
            pieces += separator, text
    return "".join(pieces) + "\n", repairs


def words_of(blocks: list[Block]) -> str:
    """Everything but the notes on one line, as a table cell must be."""
    texts = (block.text for block in _without_grids(blocks) if isinstance(block, Paragraph) and not _is_aside(block))
    return join_lines(re.sub(r"[ \t]+", " ", line).strip() for text in texts for line in text.split("\n"))


def note_blocks(mark: str, blocks: list[Block]) -> list[Block]:
    """A footnote or endnote, to follow the paragraph that holds `[^mark]`."""
    return [Paragraph(f"[^{mark}]: {words_of(blocks)}"), *filter(_is_aside, _without_grids(blocks))]


def _is_aside(block: Block) -> bool:
    """A note or a repair: it goes with a cell, but is none of the cell's words."""
    return isinstance(block, Repair) or (isinstance(block, Paragraph) and _NOTE.match(block.text) is not None)


def _without_grids(blocks: list[Block]) -> Iterator[Paragraph | Repair]:
    for block in blocks:
        if not isinstance(block, Grid):
            yield block
            continue
        # Inner tables are rendered once, here: rendering them at each use would double the work at every depth.
        rows = [[replace(box, blocks=list(_without_grids(box.blocks))) for box in row] for row in block.rows]
        if layout := layout_of([[words_of(box.blocks) for box in row] for row in rows]):
            for row, roles in zip(rows, layout, strict=True):
                yield from _layout_row(row, roles)
        else:
            yield Paragraph("\n".join("\t".join(row) for row in _cells(rows) if any(row)))
            yield from filter(_is_aside, _without_grids([inner for row in rows for box in row for inner in box.blocks]))


def _layout_row(row: list[Box], roles: list[Role]) -> Iterator[Paragraph | Repair]:
    """The row as running text, with its numbers or its term in front of the words that stand beside them."""
    leading = shared = ""
    held: list[Block] = []
    for box, role in zip(row, roles, strict=True):
        if role in ("number", "term", "title"):
            words = words_of(box.blocks)
            # After a bare figure, a tab says that it is a number and not the start of the sentence.
            leading = shared = leading + words + ("\t" if words.isdigit() and not leading else " ")
            held += filter(_is_aside, box.blocks)
            if role == "title":
                yield Paragraph(leading.strip())
                leading = ""
            continue
        leading = shared if role == "translation" else leading
        for block in _without_grids(box.blocks):
            if isinstance(block, Repair) or _is_aside(block):
                yield block
            elif is_label(block.text.strip()):
                leading += block.text.strip() + " "
            elif block.text.strip():
                yield replace(block, text=leading + block.text)
                leading = ""
    yield Paragraph(leading.strip())
    yield from _without_grids(held)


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
