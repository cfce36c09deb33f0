"""The best way to cut two sequences into steps that match, one to one or one to many, and how sure each step is."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

_BAND = 24
"""How far from the diagonal a path may stray between two landmarks."""
_LEEWAY = 2
"""How far it may pass from a landmark, which is a guide and may be wrong."""
_WIDEST_MARGIN = 3.0
_NOTHING = float("-inf")

Move = tuple[int, int, float]
"""How many to take from each side, and the score for doing so."""


class Step(NamedTuple):
    """Indexes that match. One range is empty where the other has no match."""

    left: range
    right: range
    score: float
    margin: float
    """How much worse the best path is that matches these indexes with others, up to 3."""


def heaviest_chain(candidates: Iterable[tuple[int, int, float]], width: int) -> list[tuple[int, int]]:
    """Of some weighted pairs, those that ascend on both sides and weigh most. `width` is the right side's length."""
    pairs = sorted(candidates, key=lambda pair: (pair[0], -pair[1]))
    tree = [(0.0, -1)] * (width + 1)  # a Fenwick tree of the heaviest chain that ends before each right index
    before = []

    def heaviest(end: int) -> tuple[float, int]:
        best = (0.0, -1)
        while end:
            best, end = max(best, tree[end]), end & (end - 1)
        return best

    for index, (_, right, weight) in enumerate(pairs):
        total, last = heaviest(right)
        before.append(last)
        at = right + 1
        while at <= width:
            tree[at], at = max(tree[at], (total + weight, index)), at + (at & -at)
    chain, last = [], heaviest(width)[1]
    while last >= 0:
        chain.append(pairs[last][:2])
        last = before[last]
    return chain[::-1]


def best_path(
    rows: int, columns: int, moves: Callable[[int, int], Iterable[Move]], landmarks: Sequence[tuple[int, int]] = ()
) -> list[Step]:
    """The steps that take in both sequences and score most. Time grows with the length, since it keeps near landmarks.

    `moves(i, j)` gives what may be taken after `i` of the left and `j` of the right. It must offer each side's next
    index alone. Of equal paths, the one that matches sooner wins.
    """
    remembered = cache(lambda i, j: list(moves(i, j)))
    steps = _best_within(_corridor(rows, columns, landmarks), remembered)
    # Where a text says much the same in several places, a false landmark shows as lone indexes on both sides of it.
    lone = [[step.left.start for step in steps if not step[side]] for side in (0, 1)]
    kept = [(i, j) for i, j in landmarks if not all(_is_near(i, places) for places in lone)]
    return steps if len(kept) == len(landmarks) else _best_within(_corridor(rows, columns, kept), remembered)


def _is_near(index: int, places: list[int]) -> bool:
    return bisect_left(places, index - _BAND) < bisect_left(places, index + _BAND)


def _best_within(corridor: list[range], moves: Callable[[int, int], Iterable[Move]]) -> list[Step]:
    rows, columns = len(corridor) - 1, corridor[-1][-1]
    width = columns + 1
    edges = [
        (i * width + j, (i + down) * width + j + across, score)
        for i, row in enumerate(corridor)
        for j in row
        for down, across, score in moves(i, j)
        if j + across in corridor[i + down]
    ]
    last = rows * width + columns
    so_far, to_come, onward = {0: 0.0}, {last: 0.0}, {}
    for start, end, score in edges:
        if (total := so_far.get(start, _NOTHING) + score) > so_far.get(end, _NOTHING):
            so_far[end] = total
    for start, end, score in reversed(edges):
        if (total := to_come.get(end, _NOTHING) + score) >= to_come.get(start, _NOTHING) - 1e-9:
            to_come[start], onward[start] = total, (end, score)

    def ranges(start: int, end: int) -> tuple[range, range]:
        return range(start // width, end // width), range(start % width, end % width)

    path, at = [], 0
    while at != last:
        end, score = onward[at]
        path.append((*ranges(at, end), score))
        at = end
    owners = (
        [number for number, (left, _, _) in enumerate(path) for _ in left],
        [number for number, (_, right, _) in enumerate(path) for _ in right],
    )
    margins = [_WIDEST_MARGIN] * len(path)
    for start, end, score in edges:
        if (loss := to_come[0] - so_far.get(start, _NOTHING) - score - to_come.get(end, _NOTHING)) < _WIDEST_MARGIN:
            left, right = ranges(start, end)
            for side, (own, other) in enumerate([(left, right), (right, left)]):
                for number in {owners[side][index] for index in own}:
                    if _is_rival(other, path[number][:2][side], path[number][:2][1 - side]):
                        margins[number] = min(margins[number], loss)
    return [Step(*step, margin) for step, margin in zip(path, margins, strict=True)]


def _is_rival(offered: range, own: range, matched: range) -> bool:
    """Whether `offered` is another match for `own`. To take in a little more or less of `matched` is none."""
    if (len(own) > 1 and matched) or not (offered or matched):
        return False
    return not set(offered) & set(matched)


def _corridor(rows: int, columns: int, landmarks: Sequence[tuple[int, int]]) -> list[range]:
    """For each count taken from the left, the counts that may have been taken from the right."""
    lows, highs = [columns] * (rows + 1), [0] * (rows + 1)
    starts = [(0, 0), *((i + 1, j + 1) for i, j in landmarks)]
    for (top, first), (bottom, last) in zip(starts, [*landmarks, (rows, columns)], strict=True):
        height, breadth = max(bottom - top, 1), last - first
        for i in range(max(top - 1, 0), min(bottom + 1, rows) + 1):
            low = max(first + (i - top) * breadth // height - _BAND, first)
            high = min(first + (i - top + 1) * breadth // height + _BAND, last)
            lows[i] = min(lows[i], max(min(low, last) - _LEEWAY + 1, 0))
            highs[i] = max(highs[i], min(max(high, first) + _LEEWAY - 1, columns))
    return [range(low, high + 1) for low, high in zip(lows, highs, strict=True)]
