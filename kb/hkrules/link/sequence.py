"""Pairing two sequences in order, in time that grows with their length and not with its square."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Sequence

Pair = tuple[int | None, int | None]

_BAND = 24
"""How far from the diagonal a pairing may stray between two anchors."""
_NOTHING = float("-inf")


def anchors(left: Sequence[Hashable], right: Sequence[Hashable]) -> list[tuple[int, int]]:
    """The longest run, ascending on both sides, of keys that each side holds once. A false key anchors nothing."""
    left_counts, right_counts = Counter(left), Counter(right)
    places = {key: index for index, key in enumerate(right) if key and right_counts[key] == 1}
    pairs = [(index, places[key]) for index, key in enumerate(left) if left_counts[key] == 1 and key in places]
    tails: list[int] = []
    before: list[int | None] = []
    for index, (_, place) in enumerate(pairs):
        length = bisect_left(tails, place, key=lambda tail: pairs[tail][1])
        before.append(tails[length - 1] if length else None)
        tails[length : length + 1] = [index]
    run = []
    last = tails[-1] if tails else None
    while last is not None:
        run.append(pairs[last])
        last = before[last]
    return run[::-1]


def pair_up(
    left: range, right: range, score: Callable[[int, int], float], keys: Sequence[tuple[list[Hashable], list[Hashable]]]
) -> list[Pair]:
    """Every index of both sides once, in order, paired so that the scores add up to the most.

    Each of `keys` gives every index a key. The first always anchors; the later ones only break up long stretches.
    """
    if not keys:
        return _best_path(left, right, score)
    (left_keys, right_keys), *weaker = keys
    pairs: list[Pair] = []
    here, there = left.start, right.start
    fixed = anchors(left_keys[left.start : left.stop], right_keys[right.start : right.stop])
    for a, b in [*fixed, (len(left), len(right))]:
        gap = range(here, left.start + a), range(there, right.start + b)
        pairs += pair_up(*gap, score, weaker if max(map(len, gap)) > _BAND else ())
        pairs.append((left.start + a, right.start + b))
        here, there = left.start + a + 1, right.start + b + 1
    return pairs[:-1]


def _best_path(left: range, right: range, score: Callable[[int, int], float]) -> list[Pair]:
    if not left or not right:
        return [*((a, None) for a in left), *((None, b) for b in right)]
    rows, columns = len(left), len(right)
    # Filled from the end, so that the walk from the start pairs the first of two equal candidates.
    best: list[dict[int, tuple[float, int, int]]] = [{} for _ in range(rows + 1)]
    best[rows][columns] = (0.0, 0, 0)
    for i in range(rows, -1, -1):
        low, high = max(i * columns // rows - _BAND, 0), min((i + 1) * columns // rows + _BAND, columns)
        row, below = best[i], best[i + 1] if i < rows else {}
        for j in range(high, low - 1, -1):
            move = row.get(j, (_NOTHING, 0, 0))
            if j + 1 in row:
                move = (row[j + 1][0], 0, 1)
            if j in below and below[j][0] >= move[0]:
                move = (below[j][0], 1, 0)
            if j + 1 in below and (gain := score(left[i], right[j])) > 0 and below[j + 1][0] + gain >= move[0] - 1e-9:
                move = (below[j + 1][0] + gain, 1, 1)
            row[j] = move
    pairs: list[Pair] = []
    i = j = 0
    while i < rows or j < columns:
        _, down, across = best[i][j]
        pairs.append((left[i] if down else None, right[j] if across else None))
        i, j = i + down, j + across
    return pairs
