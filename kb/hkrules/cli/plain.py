"""Plain output that lines up in a terminal, where a Chinese character takes two columns."""

import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from unicodedata import east_asian_width

import click

from hkrules.model import Lang
from hkrules.model.text import Clause, Table
from hkrules.store.catalogue import RESTATEMENT

_UNBROKEN = re.compile(r" +|[\u2e80-\U0003ffff][，。；：、）」』！？]*|[^ \u2e80-\U0003ffff]+")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_NARROWEST_COLUMN = 8


def say(lang: Lang | None, en: str, zh: str) -> str:
    return zh if lang == "zh" else en


def language(code: str, lang: Lang | None) -> str:
    return say(lang, "Chinese", "中文") if code == "zh" else say(lang, "English", "英文")


def notice(restatement: bool, lang: Lang | None) -> str:
    return f" [{RESTATEMENT[lang or 'en']}]" if restatement else ""


def inert(text: str) -> str:
    """A rulebook's text without the control characters that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def echo_lines(lines: Iterable[str]) -> None:
    click.echo(inert("\n".join(lines)))


def width(text: str) -> int:
    return len(text) if text.isascii() else sum(2 if east_asian_width(c) in "WF" else 1 for c in text)


def page_width() -> int:
    return min(max(shutil.get_terminal_size((120, 24)).columns, 40), 140)


def wrap(text: str, room: int) -> list[str]:
    """Break at spaces, or between Chinese characters but never before their punctuation."""
    lines, used = [""], 0
    for piece in _UNBROKEN.findall(" ".join(text.split())):
        if used and used + width(piece) > room:
            lines.append("")
            used = 0
        if used or piece != " ":
            lines[-1] += piece
            used += width(piece)
    return [line.rstrip() for line in lines]


def columns(rows: Sequence[Sequence[str] | str], indent: str = "", spaced: bool = False) -> Iterator[str]:
    """A table whose first row is its header. A row that is a string runs the full width."""
    grid = [row for row in rows if not isinstance(row, str)]
    count = max(map(len, grid))
    widths = [max(width(row[i]) for row in grid if i < len(row)) for i in range(count)]
    room = page_width() - len(indent) - 2 * (count - 1)
    cap = max(widths, default=0)
    while cap > _NARROWEST_COLUMN and sum(min(w, cap) for w in widths) > room:
        cap = min(cap - 1, room)
    wrapped = [row if isinstance(row, str) else [wrap(cell, max(cap, 1)) for cell in row] for row in rows]
    cells = [row for row in wrapped if not isinstance(row, str)]
    widths = [max(width(line) for row in cells if i < len(row) for line in row[i]) for i in range(count)]
    spaced = spaced and any(len(cell) > 1 for row in cells[1:] for cell in row)
    for number, row in enumerate(wrapped):
        if spaced and number > 1:
            yield ""
        if isinstance(row, str):
            yield indent + row
            continue
        for depth in range(max(map(len, row), default=0)):
            parts = [cell[depth] if depth < len(cell) else "" for cell in row]
            padded = (part + " " * (w - width(part)) for part, w in zip(parts, widths, strict=False))
            yield (indent + "  ".join(padded)).rstrip()
        if number == 0:
            yield indent + "  ".join("-" * w for w in widths)


def clause_lines(clauses: list[Clause]) -> Iterator[str]:
    """Clauses indented by depth. A paragraph stays on one line, so that it can be searched for and copied."""
    depths: dict[int | None, int] = {}
    for clause in clauses:
        depths[clause.position] = depths.get(clause.parent, -1) + 1
        indent = "  " * depths[clause.position]
        if clause.table:
            yield from ("", *_table_lines(clause.table, indent), "")
        else:
            yield indent + f"{clause.number} {clause.text}".strip()


def _table_lines(table: Table, indent: str) -> Iterator[str]:
    if table.spanner:
        yield indent + table.spanner.text
    rows: list[list[str] | str] = [[cell.text for cell in table.header]]
    group = None
    for row in table.rows:
        if row.group and row.group != group:
            rows.append(row.group.text)
        group = row.group
        rows.append([cell.text for cell in row.cells])
    yield from columns(rows, indent, spaced=True)
