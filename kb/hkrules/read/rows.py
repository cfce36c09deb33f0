"""Finds the runs of lines that are tables, and cuts each line into cells."""

import re
from dataclasses import dataclass

from hkrules.read.cues import ending
from hkrules.read.folding import HAN
from hkrules.read.inline_markup import plain
from hkrules.read.lines import Block
from hkrules.read.traced import Traced, traced

Cells = list[Traced]

_DELIMITER_ROW = re.compile(r"\s*\|?(?: *:?-+:? *\|)+(?: *:?-+:? *)?\s*")
_PIPE = re.compile(r"(?<!\\)\|")
_TAB = re.compile("\t")
_BREAK_IN_A_WORD = re.compile(rf"(?:(?<=\w-)|(?<=[{HAN}，。；]))\n|\n(?=[{HAN}，。；])")
_FENCE = re.compile(r"/Table (Start|End)")


@dataclass(slots=True)
class Run:
    """The lines from `first` up to `end`, as rows."""

    first: int
    end: int
    rows: list[Cells]
    fenced: bool = False
    """The source marks where it starts and ends, so nothing next to it is part of it."""
    headed: bool = False
    """Markdown marks its first row as a header."""


def split_at(line: Block, gaps: list[tuple[int, int]]) -> Cells:
    """The cells between the gaps."""
    edges = [0, *(edge for gap in gaps for edge in gap), len(line.raw)]
    spans = zip(edges[::2], edges[1::2], strict=True)
    cells = (traced(line.raw[start:end], line.start + start) for start, end in spans)
    return [plain(cell.replace(_BREAK_IN_A_WORD, lambda _: "") if "\n" in cell.text else cell) for cell in cells]


def find_runs(lines: list[Block], spaced: list[Run]) -> list[Run]:
    """Tables marked by tabs, by pipes, or by a line at each end, in order among those already found by their spaces."""
    found = {run.first: run for run in spaced}
    runs: list[Run] = []
    index = 0
    while index < len(lines):
        line, run = lines[index], found.get(index)
        if run is None and not line.alone:
            if line.raw.startswith("/Table Start"):
                run = _fenced(lines, index)
            elif "|" in line.raw:
                run = _piped(lines, index)
            if run is None and "\t" in line.raw:
                after_table = bool(runs) and runs[-1].end == index
                if is_tabbed_row(line) or (after_table and line.raw.endswith("\t") and not line.bullet):
                    run = _tabbed(lines, index)
        if run:
            runs.append(run)
        index = run.end if run else index + 1
    return runs


def by_tabs(line: Block) -> Cells:
    return split_at(line, [match.span() for match in _TAB.finditer(line.raw)])


def _fenced(lines: list[Block], first: int) -> Run | None:
    for index in range(first + 1, len(lines)):
        if fence := _FENCE.fullmatch(lines[index].words.text):
            rows = [by_tabs(line) for line in lines[first + 1 : index]]
            return Run(first, index + 1, rows, fenced=True) if fence[1] == "End" and len(rows) > 1 else None
    return None


def _piped(lines: list[Block], first: int) -> Run | None:
    bordered = lines[first].raw.lstrip().startswith("|")
    if not bordered and not (first + 1 < len(lines) and _DELIMITER_ROW.fullmatch(lines[first + 1].raw)):
        return None
    rows, end = [], first
    while end < len(lines) and "|" in lines[end].raw and (end == first or not lines[end].gap):
        line = lines[end]
        if not _DELIMITER_ROW.fullmatch(line.raw):
            cells = split_at(line, [match.span() for match in _PIPE.finditer(line.raw)])
            rows.append(cells[line.raw.lstrip().startswith("|") :])
        end += 1
    rows = [row for row in rows if any(cell.text for cell in row)]
    return Run(first, end, rows, headed=len(rows) < end - first) if rows else None


def is_tabbed_row(line: Block) -> bool:
    """A tab that only indents a line, or sets off its number or bullet, makes no table."""
    filled = [cell for cell in line.raw.split("\t") if cell.strip()]
    if line.bullet and len(filled[0].strip()) == 1:
        del filled[0]
    if line.marker and filled and len(filled[0].strip(" -*#")) <= line.marker.length:
        del filled[0]
    return len(filled) > 1


def _tabbed(lines: list[Block], first: int) -> Run:
    rows, end = [by_tabs(lines[first])], first + 1
    while end < len(lines) and not lines[end].gap and _stays_in_table(lines, end, len(rows[0])):
        rows.append(by_tabs(lines[end]))
        end += 1
    return Run(first, end, rows)


def _stays_in_table(lines: list[Block], index: int, width: int) -> bool:
    line = lines[index]
    if line.alone:
        return False
    if "\t" in line.raw and is_tabbed_row(line):
        return True
    if line.heading or line.bullet:
        return False
    is_sentence = ending(line.words.text) not in ("open", "comma")
    if "\t" in line.raw:
        full_width = line.raw.count("\t") + 1 == width
        if line.marker and line.raw[0] != "\t" and not line.raw.endswith("\t"):
            return full_width and not is_sentence and line.words.text[line.marker.length - 2] not in ".)"
        return full_width or not is_sentence
    # A row with only its first cell filled loses its tabs when an editor trims the line.
    following = lines[index + 1] if index + 1 < len(lines) else None
    if is_sentence or following is None or following.gap or (line.marker and line.marker.form != "item"):
        return False
    return "\t" in following.raw and is_tabbed_row(following) and any(map(str.isdigit, following.raw))
