"""Finds the cells of a table whose tabs each became one space.

Only repetition is left to go by, so this reads tables whose value columns are all worded alike, and no others: a guess
could put a figure in the wrong column.
"""

import re
from collections import Counter

from hkrules.read.cell_gaps import Gaps
from hkrules.read.cues import dangles
from hkrules.read.grid import shape
from hkrules.read.lines import Block

_WORD = re.compile(r"\S+")
_BETWEEN_TAGS = re.compile(r"(?<=>) (?=<)|(?<=\*\*) (?=\*\*)")
_MOST_COLUMNS = 12
_LONGEST_NAME = 6
_ROWS_COMPARED = 50
_FEWEST_WORDS_OF_A_CUT_CELL = 4

_Words = tuple[str, ...]


def find_flat_gaps(lines: list[Block]) -> list[Gaps] | None:
    """The cell breaks of every line, or None unless every line's are clear."""
    header = _header(lines)
    if header is None:
        return None
    values = len(header[-1])
    body = lines[len(header) :]
    rows = [_shapes(line) for line in body]
    opener = _opener(rows[:_ROWS_COMPARED], values)
    whole = next((row[_places(row, opener)[-1] :] for row in rows if _places(row, opener)), ())
    gaps = []
    for line, row in zip(body, rows, strict=True):
        starts = [] if line.marker and not line.marker.doubtful else _cell_starts(row, opener, whole, values)
        if starts is None:
            return None
        gaps.append(_gaps_before(line, starts))
    return header + gaps if opener else None


def _shapes(line: Block) -> _Words:
    return tuple(shape(word) for word in _WORD.findall(line.raw))


def _gaps_before(line: Block, words: list[int]) -> Gaps:
    starts = [match.start() for match in _WORD.finditer(line.raw)]
    return [(max(starts[word] - 1, 0), starts[word]) for word in words]


def _header(lines: list[Block]) -> list[Gaps] | None:
    """Its cells are each in bold, or are one name with different numbers; then a spanning heading may be above."""
    if len(tags := [match.span() for match in _BETWEEN_TAGS.finditer(lines[0].raw)]) > 1:
        return [tags]
    first, second = _shapes(lines[0]), _shapes(lines[1])
    if (names := _numbered_names(first)) and names[0]:
        return [_gaps_before(lines[0], names)]
    names = _numbered_names(second)
    second_name = [1] if len(first) == 2 else _places(first, first[:1])[1:]
    if names and names[0] == 0 and len(second_name) == 1:
        return [_gaps_before(lines[0], second_name), _gaps_before(lines[1], names)]
    return None


def _numbered_names(words: _Words) -> list[int]:
    """Where each name starts in a line that ends like "Tier 1 Tier 2 Tier 3"."""
    for length in range(2, _LONGEST_NAME + 1):
        starts = [len(words) - length]
        while starts[0] >= length and words[starts[0] - length : starts[0]] == words[-length:]:
            starts.insert(0, starts[0] - length)
        if 1 < len(starts) <= _MOST_COLUMNS:
            return starts
    return []


def _places(row: _Words, opener: _Words) -> list[int]:
    return [place for place in range(len(row)) if opener and row[place : place + len(opener)] == opener]


def _opener(rows: list[_Words], values: int) -> _Words:
    """How a value cell starts, going by the rows that end in the same words once for each value column."""
    votes: Counter[_Words] = Counter()
    for row in rows:
        lengths = [
            size for size in range(1, (len(row) - 1) // values + 1) if row[-size * values :] == row[-size:] * values
        ]
        if lengths:
            votes[row[-lengths[0] :][:2]] += 1
    return next((opener for opener, count in votes.most_common(1) if count > 1), ())


def _cell_starts(row: _Words, opener: _Words, whole: _Words, values: int) -> list[int] | None:
    starts = _places(row, opener)
    if len(whole) == 1:  # bare figures, which the first cell may hold too
        last = list(range(len(row) - values, len(row)))
        return last if starts[-values:] == last and last[0] > 0 and not dangles(" ".join(row[:-values])) else None
    if len(starts) == values - 1 and (kept := _common_ending(row[: starts[0]], whole)) >= _FEWEST_WORDS_OF_A_CUT_CELL:
        starts.insert(0, starts[0] - kept)  # the first value lost its opening words
    return starts if len(starts) == values and starts[0] > 0 else None


def _common_ending(first: _Words, second: _Words) -> int:
    pairs = zip(reversed(first), reversed(second), strict=False)
    return next((count for count, (one, other) in enumerate(pairs) if one != other), min(len(first), len(second)))
