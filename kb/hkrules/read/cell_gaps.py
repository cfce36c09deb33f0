"""Works out which spaces in a table's rows once were tabs."""

import re
from collections.abc import Iterable, Iterator

from hkrules.model import Span
from hkrules.read.grid import shape
from hkrules.read.lines import Block

Gaps = list[Span]
"""Where one row's cell breaks are. Two side by side have an empty cell between them."""

_WIDE = re.compile(r" {2,}")
_CELL = re.compile(r"\S+(?: \S+)*")
_INNER_GAP = re.compile(r"[^\s.:;?!] {2,}\S|\S {3,}\S")
_TAG = re.compile(r"</?\w+>|\\")
_TAB_STOPS = (8, 4)
_EDGE_WORDS = 4
_LIKELY = 4
_SURE = 20
_ROWS_COMPARED = 50


def has_gap(line: Block) -> bool:
    """It has a run of spaces that is not an indent, or the gap after a number or a sentence."""
    return bool(_INNER_GAP.search(line.raw, line.indent + (line.marker.length if line.marker else 0)))


class Edges:
    """How a file's cells are seen to start and end, at the gaps that are certain."""

    def __init__(self, rows: Iterable[str]) -> None:
        self._starts: set[tuple[str, ...]] = set()
        self._ends: set[tuple[str, ...]] = set()
        for row in rows:
            for place, cell in enumerate(_WIDE.split(row.rstrip())):
                words = _words(cell)
                self._ends.update(tuple(words[-length:]) for length in range(1, _EDGE_WORDS + 1))
                if place:
                    self._starts.update(tuple(words[:length]) for length in range(1, _EDGE_WORDS + 1))

    def likeness(self, row: str, gap: Span) -> int:
        """How much a single space looks like the break between two cells."""
        left, right = row[max(gap[0] - 60, 0) : gap[0]], _WIDE.split(row[gap[1] : gap[1] + 60])[0]
        before, after = _words(left), _words(right)
        if left.endswith(">") and right.startswith("<"):
            return _SURE
        opens = sum(tuple(after[:length]) in self._starts for length in range(1, min(len(after), _EDGE_WORDS) + 1))
        closes = sum(tuple(before[-length:]) in self._ends for length in range(1, min(len(before), _EDGE_WORDS) + 1))
        is_whole_value = len(after) > 2 and tuple(after) in self._ends and right[0].isdigit()
        capital = right[0].isupper() * (3 if before and before[-1].islower() else 1)
        return 2 * bool(opens) + opens + bool(closes) + closes + capital + 4 * is_whole_value


def find_gaps(rows: list[str], edges: Edges) -> list[Gaps]:
    """Tabs may have been padded to tab stops or each swapped for so many spaces, or the columns lined up by hand."""
    indent = min(len(row) - len(row.lstrip(" ")) for row in rows)
    runs = [[match.span() for match in _WIDE.finditer(row.rstrip(), indent)] for row in rows]
    columns = sorted({end for own in runs for _, end in own})
    unit = min((end - start for own in runs for start, end in own), default=2)
    stop = next((stop for stop in _TAB_STOPS if all(end % stop == 0 for end in columns)), None)
    if len(columns) == max(map(len, runs)):  # each column starts at one place
        gaps = [_aligned(own, columns) for own in runs]
    elif stop:
        gaps = [[piece for span in own for piece in _cut(span, _stops_within(span, stop))] for own in runs]
    elif all((end - start) % unit == 0 for own in runs for start, end in own):
        gaps = [[piece for span in own for piece in _cut(span, range(span[0] + unit, span[1], unit))] for own in runs]
    else:
        gaps = runs
    return _with_narrow_gaps(rows, gaps, stop, edges) if stop else gaps


def _stops_within(span: Span, stop: int) -> range:
    return range(span[0] // stop * stop + stop, span[1], stop)


def _cut(span: Span, places: range) -> Iterator[Span]:
    return zip([span[0], *places], [*places, span[1]], strict=True)


def _aligned(runs: Gaps, columns: list[int]) -> Gaps:
    gaps: Gaps = []
    for start, end in runs:
        gaps += [(start, start)] * (columns.index(end) - len(gaps)) + [(start, end)]
    return gaps


def _words(text: str) -> list[str]:
    return shape(_TAG.sub("", text)).split()


def _with_narrow_gaps(rows: list[str], certain: list[Gaps], stop: int, edges: Edges) -> list[Gaps]:
    """A tab just before a tab stop becomes a single space.

    A row that is short of cells is cut again at such a space, if the words there are clearly like those at other cuts.
    """
    most = max(map(len, certain))
    full = [row for row, gaps in zip(rows, certain, strict=True) if len(gaps) == most][:_ROWS_COMPARED]
    whole_cells = {" ".join(["", *_words(cell)]) for row in full for cell in _WIDE.split(row)}
    found = []
    for row, gaps in zip(rows, certain, strict=True):
        missing, options = most - len(gaps), []
        for cell in _CELL.finditer(row if missing else ""):
            if not any(whole.endswith(" ".join(["", *_words(cell[0])])) for whole in whole_cells):
                ends = (end for end in _stops_within(cell.span(), stop) if row[end - 1] == " ")
                options += [(edges.likeness(row, (end - 1, end)), (end - 1, end)) for end in ends]
        options.sort(reverse=True)
        runner_up = options[missing][0] if missing < len(options) else 0
        found.append(sorted(gaps + [gap for score, gap in options[:missing] if score >= max(_LIKELY, runner_up + 1)]))
    return found
