"""Rejoins the rows of a table that was hard-wrapped with its tabs left in."""

from dataclasses import replace

from hkrules.read.cues import ending
from hkrules.read.lines import Block
from hkrules.read.margin import Margin
from hkrules.read.rows import Cells, by_tabs

_MOST_TABS_ON_OTHER_LINES = 8


def hit_margin(line: Block, following: Block, margin: Margin) -> bool:
    """Some programs count a tab as one character, and others as reaching the next tab stop."""
    padded = line.raw.expandtabs()
    return margin.forced(line.raw, following.raw) or len(padded) + len(following.raw.split()[0]) + 8 > margin.width


def rejoin_tabbed_rows(text: str, stretches: list[list[Block]], margin: Margin) -> list[list[Cells]]:
    """Each stretch as rows; nothing, unless there is a way that gives every row the same number of tabs."""
    lines = [line for stretch in stretches for line in stretch]
    if not (margin.mid_word or any(line.raw.strip(" ") != line.raw for line in lines)):
        return []  # the white space at each break was thrown away, and tabs with it
    fewest = max(line.raw.count("\t") for line in lines)
    for tabs in range(fewest, fewest + _MOST_TABS_ON_OTHER_LINES):
        grouped = [_rows(stretch, tabs, margin) for stretch in stretches]
        if all(grouped) and sum(map(len, grouped)) > 1:
            return [[by_tabs(_as_one_line(text, row)) for row in rows] for rows in grouped]
    return []


def _rows(lines: list[Block], tabs: int, margin: Margin) -> list[list[Block]]:
    rows, seen = [[lines[0]]], lines[0].raw.count("\t")
    for line in lines[1:]:
        before, own = rows[-1][-1], line.raw.count("\t")
        if seen < tabs and not hit_margin(before, line, margin):
            return []
        if seen < tabs or (not own and _finishes_last_cell(before, line, margin)):
            rows[-1].append(line)
            seen += own
        else:
            rows.append([line])
            seen = own
    return rows if seen == tabs and not any(_is_cut_short(row) for row in rows) else []


def _finishes_last_cell(before: Block, line: Block, margin: Margin) -> bool:
    if before.raw.endswith("\t") and not line.words.text[0].islower() and not line.words.text[0].isdigit():
        return False
    starts_a_row = line.words.text[0].isupper() or ending(before.words.text) == "stop"
    return " " in (before.raw[-1], line.raw[0]) or (hit_margin(before, line, margin) and not starts_a_row)


def _is_cut_short(row: list[Block]) -> bool:
    """Wrapping that leaves a space at the end of a line shows that the row went on."""
    return row[-1].raw.endswith(" ")


def _as_one_line(text: str, row: list[Block]) -> Block:
    return replace(row[0], raw=text[row[0].start : row[-1].start + len(row[-1].raw)])
