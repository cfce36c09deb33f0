"""Which old item is which new one, for paragraphs, rows and columns alike, even when it was renumbered or moved."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

from hkrules.diff.word_changes import likeness, vocabulary, wording
from hkrules.link.sequence import pair_up

_ALIKE = 0.5
_ALIKE_IF_MOVED = 0.7
_FEWEST_WORDS_IF_MOVED = 5
_MOST_COMPARISONS = 250_000


class Item:
    """`name` is its own label, if any, and `home` is what holds it. Only items of one `sort` can be paired."""

    def __init__(self, texts: Sequence[str], name: str = "", sort: str = "", home: str = "") -> None:
        self.texts, self.name, self.sort, self.home = texts, name, sort, home
        self.wording = "\t".join(map(wording, texts))

    @cached_property
    def words(self) -> frozenset[str]:
        return vocabulary(" ".join(self.texts))


class Match(NamedTuple):
    old: int | None
    new: int | None
    moved: bool = False


def match(old: list[Item], new: list[Item]) -> list[Match]:
    """Every item once, in the new order, with a removed one where it stood."""
    before, after = Counter(item.wording for item in old), Counter(item.wording for item in new)

    def score(a: int, b: int) -> float:
        one, other = old[a], new[b]
        named = bool(one.name) and one.name == other.name
        if one.sort != other.sort:
            return 0.0
        if one.wording == other.wording:
            return 3.0 + named + 0.1 * (one.home == other.home)
        # An item whose very words stand somewhere else was moved there, not amended.
        if before[one.wording] <= after[one.wording] or after[other.wording] <= before[other.wording]:
            return 0.0
        alike = likeness(one.words, other.words)
        if alike >= _ALIKE:
            return 2 * alike + 0.3 * named
        # The same number, or a table in the same place, is the same provision however much of it was rewritten.
        return 0.3 + alike if named or (one.sort == "table" and one.home == other.home) else 0.0

    keys: list[tuple[list[Hashable], list[Hashable]]] = [
        ([item.wording for item in old], [item.wording for item in new]),
        ([(item.home, item.wording) for item in old], [(item.home, item.wording) for item in new]),
        ([item.name for item in old], [item.name for item in new]),
    ]
    pairs = pair_up(range(len(old)), range(len(new)), score, keys)
    moves = _moves(old, new, [a for a, b in pairs if b is None and a is not None], [b for a, b in pairs if a is None])
    left = set(moves.values())
    return [Match(moves[b], b, True) if b in moves else Match(a, b) for a, b in pairs if b is not None or a not in left]


def _moves(old: list[Item], new: list[Item], removed: list[int], added: list[int | None]) -> dict[int | None, int]:
    """New index to old, among the items that have no partner where they stand."""
    by_wording = defaultdict(list)
    for a in removed:
        by_wording[old[a].sort, old[a].wording].append(a)
    moves: dict[int | None, int] = {}
    rest = []
    for b in (b for b in added if b is not None):
        if new[b].wording and (same := by_wording[new[b].sort, new[b].wording]):
            moves[b] = same.pop(0)
        elif len(new[b].words) >= _FEWEST_WORDS_IF_MOVED:
            rest.append(b)
    free = {a for same in by_wording.values() for a in same}
    if len(free) * len(rest) <= _MOST_COMPARISONS:
        scored = [
            (likeness(old[a].words, new[b].words), a, b) for a in free for b in rest if old[a].sort == new[b].sort
        ]
        for alike, a, b in sorted(scored, reverse=True):
            if alike >= _ALIKE_IF_MOVED and a in free and b not in moves:
                moves[b] = a
                free.remove(a)
    return moves
