"""Tabs that were typed in running text. A PDF keeps only the gap, which ends at one of the default tab stops."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from hkrules.read.formats.pdf_layout import Line, Word, blank, is_margin_number
from hkrules.read.formats.typography import is_chinese, untab_label

_INTERVALS = (35.45, 36.0, 35.4, 28.35, 24.0, 21.0)
"""The defaults of LibreOffice and of Word, in its Western and Chinese editions."""
_EXACT = 0.2


@dataclass(frozen=True, slots=True)
class TabStops:
    margin: float
    interval: float

    def has(self, x: float) -> bool:
        stop = round((x - self.margin) / self.interval)
        return stop > 0 and abs(x - self.margin - stop * self.interval) < _EXACT

    def after(self, x: float) -> float:
        return self.margin + ((x - self.margin) // self.interval + 1) * self.interval

    def between(self, start: float, end: float) -> int:
        return max(round((end - self.after(start + _EXACT)) / self.interval) + 1, 1)


def find_tab_stops(lines: list[Line]) -> TabStops | None:
    """The stops, if nearly every wide gap runs just to the next one. Longer gaps are there to line up columns."""
    gaps = [
        (before.right, piece.left)
        for line in lines
        for before, piece in pairwise(line.split_at_gaps())
        if not is_margin_number(before.text)
    ]
    if len(gaps) < 2:
        return None
    margin = min(line.left for line in lines)
    for stops in (TabStops(margin, interval) for interval in _INTERVALS):
        if sum(stops.has(end) and stops.between(start, end) == 1 for start, end in gaps) >= 0.75 * len(gaps):
            return stops
    return None


def mark_tabs(lines: list[Line], stops: TabStops) -> None:
    for line in lines:
        pairs = [pair for pair in pairwise(line.words) if stops.has(pair[1].left) and blank(*pair) > _EXACT / 2]
        for before, word in pairs:
            if not _is_sliver(before, word, line, stops) and (not before.space or blank(before, word) > line.size):
                word.tabs = stops.between(before.right + before.space, word.left)
        line.refresh()
        line.numbered = untab_label(line.text) != line.text
        if stops.has(line.left):
            line.words[0].tabs = stops.between(stops.margin, line.left)


def _is_sliver(before: Word, word: Word, line: Line, stops: TabStops) -> bool:
    """The room left between Chinese and Latin type may end at a stop by chance. The line then has more of its width."""
    width = blank(before, word)
    if width > 0.4 * line.size or is_chinese(before.text[-1]) == is_chinese(word.text[0]):
        return False
    others = [blank(*pair) for pair in pairwise(line.words) if not stops.has(pair[1].left)]
    return any(abs(width - other) < _EXACT for other in others) or (
        len(line.split_at_gaps()) == 1 and not stops.has(line.left)
    )


def split_run_on_rows(rows: list[list[str]]) -> list[str]:
    """Each row is given as its printed lines. One whose last line was full has the next row run on to it."""
    usual = Counter(tabs for row in rows if (tabs := "".join(row).count("\t"))).most_common(1)
    width = usual[0][0] if usual else 0
    result = []
    for row in rows:
        while width and "".join(row).count("\t") >= 2 * width and (cut := _row_end(row, width)):
            result.append("".join(row[:cut]).rstrip(" "))
            row = row[cut:]
        result.append("".join(row))
    return result


def _row_end(lines: list[str], width: int) -> int:
    """Of the line ends in the last cell, the one that leaves it most like the cell before."""

    def unlikeness(cut: int) -> int:
        *_, before, last = "".join(lines[:cut]).split("\t")
        return abs(len(last) - len(before))

    cuts = [cut for cut in range(1, len(lines)) if "".join(lines[:cut]).count("\t") == width]
    return min(cuts, key=unlikeness, default=0)
