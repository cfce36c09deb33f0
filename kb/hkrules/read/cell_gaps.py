"""Works out which spaces in a table's rows once were tabs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from hkrules.model import Span
from hkrules.read.grid import shape
from hkrules.read.lines import Block

Gaps = list[Span]
"""Where one row's cell breaks are. Two side by side have an empty cell between them."""

_WIDE = re.compile(r" {2,}")
_TAB = re.compile("\t")
_SINGLE = re.compile(r"(?<=\S)(?: ?\n| )(?=\S)")
_INNER_GAP = re.compile(r"[^\s.:;?!] {2,}\S|\S {3,}\S")
_TAG = re.compile(r"</?\w+>|\\")
_TAB_STOPS = (8, 4)


def has_gap(line: Block) -> bool:
    """It has a run of spaces that is not an indent, or the gap after a number or a sentence."""
    return bool(_INNER_GAP.search(line.raw, line.indent + (line.marker.length if line.marker else 0)))


def find_gaps(rows: list[str]) -> list[Gaps]:
    if any("\t" in row for row in rows):
        return _with_narrow_gaps(rows, [[match.span() for match in _TAB.finditer(row)] for row in rows], 0)
    indent = min(len(row) - len(row.lstrip(" ")) for row in rows)
    runs = [[match.span() for match in _WIDE.finditer(row, indent)] for row in rows]
    if any("\n" in row for row in rows):
        return _with_narrow_gaps(rows, runs, 1)
    inner = [[span for span in own if span[1] < len(row)] for row, own in zip(rows, runs, strict=True)]
    columns = sorted({end for own in inner for _, end in own})
    unit = min((end - start for own in inner for start, end in own), default=2)
    if len(columns) == max(map(len, inner)):  # every column starts at one place
        return [_aligned(own, columns) for own in inner]
    if all((end - start) % unit == 0 for own in inner for start, end in own):
        return [[piece for span in own for piece in _cut(span, range(span[0] + unit, span[1], unit))] for own in runs]
    for stop in _TAB_STOPS:
        if all(end % stop == 0 for end in columns):
            tabs = [[piece for span in own for piece in _cut(span, _stops_within(span, stop))] for own in runs]
            return _with_narrow_gaps(rows, tabs, stop)
    return inner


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


@dataclass(slots=True)
class _Edges:
    """How the table's cells are seen to start and end, at the gaps that are certain."""

    starts: set[tuple[str, ...]] = field(default_factory=set)
    ends: set[str] = field(default_factory=set)

    def learn(self, row: str, gaps: Gaps) -> None:
        for (start, end), following in zip(gaps, [*gaps[1:], (len(row), 0)], strict=False):
            words = _words(row[end : following[0]])
            self.starts |= {tuple(words[:length]) for length in (1, 2, 3) if len(words) >= length}
            self.ends.update(_words(row[max(start - 40, 0) : start])[-1:], words[-1:])

    def likeness(self, row: str, gap: Span) -> int:
        before, after = _words(row[max(gap[0] - 40, 0) : gap[0]]), _words(row[gap[1] : gap[1] + 60])
        if not before or not after:
            return 0
        opens = sum(tuple(after[:length]) in self.starts for length in (1, 2, 3) if len(after) >= length)
        is_tagged = row[gap[0] - 1] == ">" and row[gap[1]] == "<"
        return 2 * bool(opens) + opens + 2 * (before[-1] in self.ends) + after[0][0].isupper() + 5 * is_tagged


def _with_narrow_gaps(rows: list[str], certain: list[Gaps], stop: int) -> list[Gaps]:
    """A tab just before a tab stop becomes one space, and wrapping swallows one at the margin.

    A row that is short of cells is cut again at such a place, where the words are like those at the other cuts.
    """
    edges = _Edges()
    for row, gaps in zip(rows, certain, strict=True):
        edges.learn(row, gaps)
    inner = [[gap for gap in gaps if row[gap[1] :].strip()] for row, gaps in zip(rows, certain, strict=True)]
    options = []
    for row in rows:
        places = [
            match.span() for match in _SINGLE.finditer(row) if "\n" in match[0] or (stop and match.end() % stop == 0)
        ]
        options.append(sorted(((edges.likeness(row, place), place) for place in places), reverse=True))
    most = max(map(len, inner))
    # Where every row has lost a gap, the table is wider than its widest row.
    surest = [len(gaps) + sum(score >= 7 for score, _ in own) for gaps, own in zip(inner, options, strict=True)]
    most = max(most, sorted(surest)[len(surest) // 2])
    untrimmed = any(row[-1].isspace() for row in rows)
    found = []
    for index, (row, gaps, own) in enumerate(zip(rows, certain, options, strict=True)):
        missing = most - len(gaps if untrimmed and "\n" not in row else inner[index])
        if row[-1] == " " and row[-2:-1] != " " and untrimmed:
            missing -= 1
        enough = 1 if index == 0 and len(inner[0]) + 1 == most else 3 if untrimmed and stop > 1 else 4
        found.append(sorted(gaps + [place for score, place in own[: max(missing, 0)] if score >= enough]))
    return found
