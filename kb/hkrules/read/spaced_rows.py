"""Finds tables whose tabs became spaces, or whose rows were hard-wrapped, and says so when one is past repair."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from hkrules.model import Span
from hkrules.model.text import Repair
from hkrules.read.cell_gaps import Edges, find_gaps, has_gap
from hkrules.read.cues import ending
from hkrules.read.flat_rows import find_flat_gaps
from hkrules.read.grid import has_figures, shape, width_of
from hkrules.read.lines import Block
from hkrules.read.margin import Margin
from hkrules.read.rows import Cells, Run, is_tabbed_row, split_at
from hkrules.read.wrapped_rows import hit_margin, rejoin_tabbed_rows

_FEWEST_ROWS = 3
_LONGEST_HEADER_CELL = 120


def find_spaced_runs(text: str, lines: list[Block], margin: Margin | None, repairs: list[Repair]) -> list[Run]:
    tab_lines = (line.raw.rstrip() for line in lines if "\t" in line.raw)
    tabs_wrapped = margin is not None and all(margin.measure(raw) <= margin.width for raw in tab_lines)
    regions = list(_regions(lines, tabs_wrapped))
    edges = Edges(line.raw for region in regions for first, end in region for line in lines[first:end])
    runs: list[Run] = []
    for region in regions:
        stretches = [lines[first:end] for first, end in region]
        every = [line for stretch in stretches for line in stretch]
        tabbed = any("\t" in line.raw for line in every)
        wrapped = margin is not None and _was_wrapped(stretches, margin, tabbed)
        if tabbed and not wrapped:
            continue
        if margin and tabbed:
            rows = rejoin_tabbed_rows(text, stretches, margin)
            readable = bool(rows)
        else:
            gaps = iter(find_gaps([line.raw for line in every], edges))
            rows = [[split_at(line, next(gaps)) for line in stretch] for stretch in stretches]
            readable = not wrapped and _makes_a_table([row for stretch in rows for row in stretch])
        if readable:
            runs += [Run(first, end, own) for (first, end), own in zip(region, rows, strict=True)]
            cause = "rows were wrapped" if wrapped else "columns were set apart by spaces"
            repairs.append(Repair("spaced-table", f"Rebuilt a table whose {cause}", _span(every)))
        elif tabbed or (sum(map(has_gap, every)) * 3 >= len(every) and _repeats_itself(every)):
            _give_up(every, repairs)
    return runs


def _span(lines: list[Block]) -> Span:
    return lines[0].start, lines[-1].start + len(lines[-1].raw)


def find_flat_runs(lines: list[Block], taken: list[Run], repairs: list[Repair]) -> list[Run]:
    """Tables with single spaces for tabs, in a file that is not wrapped."""
    in_tables = {index for run in taken for index in range(run.first, run.end)}
    runs = []
    for region in _flat_regions(lines, in_tables):
        every = [line for first, end in region for line in lines[first:end]]
        if found := find_flat_gaps(every):
            gaps = iter(found)
            runs += [Run(a, b, [split_at(line, next(gaps)) for line in lines[a:b]]) for a, b in region]
            repairs.append(Repair("spaced-table", "Rebuilt a table whose tabs had become single spaces", _span(every)))
        else:
            _give_up(every, repairs)
    return runs


def _flat_regions(lines: list[Block], in_tables: set[int]) -> Iterator[list[tuple[int, int]]]:
    stretches: list[tuple[int, int]] = []
    for index, line in enumerate(lines):
        if index not in in_tables and _may_be_row(line) and "\t" not in line.raw and "|" not in line.raw:
            joins = stretches and stretches[-1][1] == index and not line.gap
            stretches.append((stretches.pop()[0] if joins else index, index + 1))
    region: list[tuple[int, int]] = []
    for first, end in stretches:
        is_table = end - first >= _FEWEST_ROWS and _repeats_itself(lines[first:end])
        if region and not (is_table and region[-1][1] == first):
            yield region
            region = []
        if is_table and (region or ending(lines[first].words.text) == "open"):
            region.append((first, end))
    if region:
        yield region


def _give_up(lines: list[Block], repairs: list[Repair]) -> None:
    for line in lines:
        line.alone, line.marker = True, None
    message = "A table could not be rebuilt, as its cell breaks are lost; its lines are kept as text"
    repairs.append(Repair("unread-table", message, _span(lines)))


def _repeats_itself(rows: list[Block]) -> bool:
    """Most of the lines hold figures, and several end alike."""
    with_figures = [line for line in rows if has_figures([line.words])]
    if len(rows) < _FEWEST_ROWS or len(with_figures) * 2 < len(rows):
        return False
    endings = Counter(shape(line.words.text[-40:].rpartition(" ")[2]) for line in with_figures)
    return max(endings.values()) >= max(2, len(with_figures) // 3)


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


def _was_wrapped(stretches: list[list[Block]], margin: Margin, tabbed: bool) -> bool:
    """Whether the wrapping of a file broke this table's rows too."""
    lines = [line for stretch in stretches for line in stretch]
    if any(margin.measure(line.raw.rstrip()) > margin.width for line in lines):
        return False
    pairs = [pair for stretch in stretches for pair in pairwise(stretch)]
    if tabbed:
        uneven = len({line.raw.count("\t") for line in lines}) > 1
        return uneven and any(hit_margin(line, following, margin) for line, following in pairs)
    return any(
        margin.forced(line.raw, following.raw)
        and not following.indent
        and not (following.words.text[0].isupper() and has_gap(following))
        for line, following in pairs
    )


def _is_header(row: Cells) -> bool:
    names = [cell.text for cell in row if cell.text]
    return len(names) > 1 and all(
        len(name) <= _LONGEST_HEADER_CELL and not name[0].islower() and not name.endswith((",", ";", "。"))
        for name in names
    )


def _makes_a_table(rows: list[Cells]) -> bool:
    """There is a header, and the rows agree on how many columns there are."""
    if len(rows) < 2 or not _is_header(rows[0]):
        return False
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
