"""Replaces the lines of each table with one block, rejoining the parts that a page break split."""

from hkrules.model.text import Repair
from hkrules.read.cues import ending
from hkrules.read.grid import build_table, has_figures, shape, unscramble, width_of
from hkrules.read.lines import Block
from hkrules.read.rows import Cells, Run
from hkrules.read.traced import Traced, concatenate

_MOST_SCRAMBLED_LINES = 3
_LONGEST_SCRAMBLED_ROW = 300


def read_tables(lines: list[Block], runs: list[Run], repairs: list[Repair]) -> list[Block]:
    blocks: list[Block] = []
    done = 0
    for run in _rejoined(lines, runs, repairs):
        if len(run.rows) > 1 and width_of(run.rows) > 1:
            words, table = build_table(run.rows, repairs)
            blocks += lines[done : run.first]
            blocks.append(Block(words, start=lines[run.first].start, gap=1, alone=True, table=table))
            done = run.end
    return blocks + lines[done:]


def _rejoined(lines: list[Block], runs: list[Run], repairs: list[Repair]) -> list[Run]:
    tables: list[Run] = []
    for index, run in enumerate(runs):
        if not (tables and _extend(tables[-1], run, lines, repairs)):
            tables.append(run)
        limit = runs[index + 1].first if index + 1 < len(runs) else len(lines)
        while not run.fenced and len(tables[-1].rows) > 1 and _take_scrambled_row(tables[-1], lines, limit, repairs):
            pass
    return tables


def _texts(row: Cells) -> list[str]:
    return [cell.text for cell in row if cell.text]


def _extend(table: Run, run: Run, lines: list[Block], repairs: list[Repair]) -> bool:
    """Add a run to the table just before it, unless it has a header of its own."""
    between = lines[table.end : run.first]
    if table.fenced or run.fenced or len(between) > 1 or not all(map(_is_stray_row, between)):
        return False
    sample = table.rows[:20]
    if width_of(run.rows) > max(map(len, sample)):
        return False
    repeated = 0
    while repeated < min(2, len(run.rows), len(sample)) and _texts(run.rows[repeated]) == _texts(sample[repeated]):
        repeated += 1
    first = run.rows[0]
    if (
        not repeated
        and len(table.rows) > 1
        and not _starts_with_body_row(run, table.rows[max(len(table.rows) - 20, 1) :])
    ):
        return False
    span = lines[table.end].start, lines[run.first].start + len(lines[run.first].raw)
    if repeated:
        span = span[0], max(cell.span[1] for cell in run.rows[repeated - 1])
        repairs.append(Repair("split-table", "Rejoined a table split by a page break, less its repeated header", span))
    elif lines[run.first].gap > 1 or len(run.rows) > 1:
        repairs.append(Repair("split-table", "Rejoined a table split by a page break", span, " | ".join(_texts(first))))
    table.rows += [[line.words] for line in between] + run.rows[repeated:]
    table.end = run.end
    return True


def _is_stray_row(line: Block) -> bool:
    """A lettered group row that a break cut off from the rows on both sides."""
    lettered = line.marker is not None and line.marker.form == "item" and line.marker.readings[0].style == "A."
    return not line.heading and ending(line.text) == "open" and (lettered or line.raw.endswith("\t"))


def _starts_with_body_row(run: Run, body: list[Cells]) -> bool:
    row = run.rows[0]
    body = [above for above in body if above[0].text]
    if not any(has_figures(above[1:]) for above in body):
        return not run.headed
    if len(_texts(row)) < width_of(body):
        return not run.headed or bool(row[0].text)
    openings = [{shape(above[place].text)[:3] for above in body if place < len(above)} for place in range(len(row))]
    alike = any(shape(cell.text)[:3] in seen for cell, seen in zip(row[1:], openings[1:], strict=True))
    return has_figures(row[1:]) and alike


def _take_scrambled_row(table: Run, lines: list[Block], limit: int, repairs: list[Repair]) -> bool:
    pieces: list[Traced | str] = []
    end = table.end
    while end < min(limit, table.end + _MOST_SCRAMBLED_LINES) and not (pieces and lines[end].gap):
        line = lines[end]
        if (
            line.bullet
            or line.heading
            or (line.marker and not line.marker.doubtful)
            or ending(line.words.text) != "open"
        ):
            break
        pieces += [" ", line.words]
        end += 1
    if not pieces:
        return False
    words = concatenate(pieces[1:])
    row = unscramble(words, table.rows) if len(words.text) < _LONGEST_SCRAMBLED_ROW else None
    if row is None:
        if words.text[0].islower() and has_figures([words]) and not lines[table.end].alone:
            message = "A table's last row could not be rebuilt, as its cell breaks are lost; it is kept as text"
            repairs.append(Repair("unread-table", message, words.span))
            lines[table.end].alone = True
        return False
    message = "Put back in its columns a table row that had lost its cell breaks"
    repairs.append(Repair("scrambled-row", message, words.span, " | ".join(cell.text for cell in row)))
    table.rows.append(row)
    table.end = end
    return True
