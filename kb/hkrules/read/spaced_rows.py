"""Finds tables whose tabs became spaces, or whose rows were hard-wrapped, and says so when one is past repair."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from hkrules.model.text import Repair
from hkrules.read.cell_gaps import Gaps, find_gaps, has_gap
from hkrules.read.cues import ending
from hkrules.read.grid import has_figures, shape, width_of
from hkrules.read.lines import Block
from hkrules.read.rows import Run, is_tabbed_row, split_at
from hkrules.read.wrapping import Margin

_SEPARATOR = re.compile(r"\t|(?<=\S) {2,}(?=\S)")
_FEWEST_ROWS = 3
_LONGEST_HEADER_CELL = 120


def find_spaced_runs(text: str, lines: list[Block], margin: Margin | None, repairs: list[Repair]) -> list[Run]:
    tab_lines = (line.raw.rstrip() for line in lines if "\t" in line.raw)
    tabs_wrapped = margin is not None and all(margin.measure(raw) <= margin.width for raw in tab_lines)
    runs: list[Run] = []
    for region in _regions(lines, tabs_wrapped):
        originals = [lines[first:end] for first, end in region]
        stretches = _rejoined(text, originals, margin) if margin else originals
        rows = [line for stretch in stretches for line in stretch]
        rewrapped = len(rows) < sum(map(len, originals))
        tabbed = any("\t" in line.raw for line in rows)
        if tabbed and not rewrapped:
            continue
        span = rows[0].start, rows[-1].start + len(rows[-1].raw)
        gaps = find_gaps([line.raw for line in rows])
        if _makes_a_table(rows, gaps):
            later = iter(gaps)
            for (first, end), stretch in zip(region, stretches, strict=True):
                runs.append(Run(first, end, [split_at(line, next(later)) for line in stretch]))
            cause = "rows were wrapped" if rewrapped else "columns were set apart by spaces"
            repairs.append(Repair("spaced-table", f"Rebuilt a table whose {cause}", span))
        elif tabbed or (_has_header(rows[0], gaps[0]) and len(rows) >= _FEWEST_ROWS and _repeats_itself(rows)):
            _give_up([line for stretch in originals for line in stretch], repairs)
    return runs


def note_flattened_tables(blocks: list[Block], repairs: list[Repair]) -> None:
    """With single spaces for tabs, a guess at the cells could put a figure in the wrong column, so none is made."""
    first = 0
    for index in range(1, len(blocks) + 1):
        if index < len(blocks) and not blocks[index].gap and _may_be_row(blocks[index]):
            continue
        if index - first >= _FEWEST_ROWS:
            rows = blocks[first + (not _may_be_row(blocks[first])) : index]
            if len(rows) >= _FEWEST_ROWS and ending(rows[0].words.text) == "open" and _repeats_itself(rows):
                _give_up(rows, repairs)
        first = index


def _give_up(lines: list[Block], repairs: list[Repair]) -> None:
    for line in lines:
        line.alone, line.marker = True, None
    span = lines[0].start, lines[-1].start + len(lines[-1].raw)
    message = "A table could not be rebuilt, as its cell breaks are lost; its lines are kept as text"
    repairs.append(Repair("unread-table", message, span))


def _repeats_itself(rows: list[Block]) -> bool:
    """Rows hold figures, and several end alike."""
    with_figures = [line for line in rows if has_figures([line.words])]
    endings = Counter(shape(line.words.text[-40:].rpartition(" ")[2]) for line in with_figures)
    return len(with_figures) * 2 >= len(rows) and max(endings.values()) >= max(2, len(with_figures) // 3)


def _may_be_row(line: Block) -> bool:
    if line.bullet or line.heading or line.alone or line.raw.startswith("|") or line.words.text.endswith((":", "：")):
        return False
    return line.marker is None or line.marker.doubtful or line.words.text[:2] in ("A.", "B.", "C.", "D.", "E.", "F.")


def _regions(lines: list[Block], tabs_wrapped: bool) -> Iterator[list[tuple[int, int]]]:
    """Unbroken stretches of lines with gaps in them; those that only blank lines part are one region."""
    region: list[tuple[int, int]] = []
    end = 0
    for index, line in enumerate(lines):
        if index < end or not ("  " in line.raw or "\t" in line.raw) or not _may_be_row(line):
            continue
        if not (tabs_wrapped and is_tabbed_row(line) if "\t" in line.raw else has_gap(line)):
            continue
        first = index
        while first > end and not lines[first].gap and _may_be_row(lines[first - 1]):
            if ending(lines[first - 1].words.text) not in ("open", "comma"):
                break
            first -= 1
        if region and first > end:
            yield region
            region = []
        end = index + 1
        while end < len(lines) and not lines[end].gap and _may_be_row(lines[end]):
            end += 1
        while not lines[end - 1].raw[0].isspace() and _is_sentence_after_table(lines[end - 2], lines[end - 1]):
            end -= 1
        region.append((first, end))
    if region:
        yield region


def _is_sentence_after_table(before: Block, line: Block) -> bool:
    if "\t" in line.raw or has_gap(line) or not line.words.text[0].isupper():
        return False
    return ending(line.words.text) != "open" and not (ending(before.words.text) == "open" and line.gap)


def _rejoined(text: str, stretches: list[list[Block]], margin: Margin) -> list[list[Block]]:
    """Rejoin rows that ran into the margin, but never into a row with more cells than most have."""
    if any(margin.measure(line.raw.rstrip()) > margin.width + 1 for stretch in stretches for line in stretch):
        return stretches
    loose = [row for stretch in stretches for row in _rows(text, stretch, margin, None)]
    counts = Counter(len(_SEPARATOR.findall(row.raw)) for row in loose)
    usual = max(counts, key=lambda count: (counts[count] * bool(count), count))
    widest = max(usual, *(len(_SEPARATOR.findall(line.raw)) for stretch in stretches for line in stretch))
    return [_rows(text, stretch, margin, widest) for stretch in stretches]


def _rows(text: str, lines: list[Block], margin: Margin, most_gaps: int | None) -> list[Block]:
    groups, gaps = [[lines[0]]], len(_SEPARATOR.findall(lines[0].raw))
    for before, line in pairwise(lines):
        own = len(_SEPARATOR.findall(line.raw))
        if "\t" in before.raw + line.raw[:1] and before.raw.endswith(("\t", " ")):
            forced = margin.forced(before.raw.expandtabs(), line.raw + "\t") or margin.forced(before.raw, line.raw)
        else:
            forced = margin.forced(before.raw, line.raw)
        starts_a_row = ending(before.words.text) == "stop" and line.words.text[0].isupper() and not own
        is_full = most_gaps is not None and (gaps + own > most_gaps or (gaps == most_gaps and starts_a_row))
        if forced and not is_full and not (line.marker and not line.marker.doubtful):
            groups[-1].append(line)
            gaps += own
        else:
            groups.append([line])
            gaps = own
    return [replace(group[0], raw=text[group[0].start : group[-1].start + len(group[-1].raw)]) for group in groups]


def _has_header(line: Block, gaps: Gaps) -> bool:
    names = [cell.text for cell in split_at(line, gaps) if cell.text]
    return len(names) > 1 and all(
        len(name) <= _LONGEST_HEADER_CELL and not name[0].islower() and not name.endswith((",", ";", "。"))
        for name in names
    )


def _makes_a_table(lines: list[Block], gaps: list[Gaps]) -> bool:
    """There is a header, and the rows agree on how many columns there are."""
    if len(lines) < 2 or not _has_header(lines[0], gaps[0]):
        return False
    rows = [split_at(line, own) for line, own in zip(lines, gaps, strict=True)]
    width = width_of(rows)
    if width > max(width_of(rows[:2]), 2) or (width == 2 and len(rows) < _FEWEST_ROWS):
        return False
    full = sum(width_of([row]) == width for row in rows)
    # A row that is short of cells and yet long has probably lost a gap, and would put its figures in the wrong column.
    longest = max(len(cell.text) for row in rows if width_of([row]) == width for cell in row)
    lost_a_gap = any(
        1 < width_of([row]) < width and max(len(cell.text) for cell in row) > 1.5 * longest for row in rows
    )
    return full >= 2 and full * 5 >= len(rows) and not lost_a_gap
