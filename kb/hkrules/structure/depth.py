"""Solves the depth of each item and paragraph in a section, over the whole sequence of its labels.

"(i)" may follow "(h)" or start a list under it, and only what comes later tells which. So every reading is carried
forward, each paying for the preferences that it goes against, and the cheapest at the end wins.

The hard constraints are in the moves themselves: an item either continues an open list of its own style or starts a
list directly under the last thing read, and a list that is closed never reopens.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from hkrules.read.markers import Reading, follows

MAX_DEPTH = 32

# The preferences, as what it costs to go against each.
NUMBERS_RUN_ON = 3.0
NUMBERS_NEVER_GO_BACK = 7.0
LISTS_START_AT_ONE = 4.5
LISTS_HAVE_TWO_ITEMS = 1.5
LISTS_HAVE_A_LEAD_IN = 1.0
A_LEAD_IN_HAS_A_LIST = 2.0
A_STYLE_HAS_ONE_DEPTH = 2.5
PARAGRAPHS_SIT_AS_PUNCTUATED = 1.0
THE_NEAREST_LIST_CONTINUES = 0.05
INSERTED_ITEMS_ARE_RARE = 0.2

_BEAM_WIDTH = 8
_BEAM_MARGIN = 7.0
_DEFINITION = Reading("definition", 0)

After = Literal["lead-in", "title", "sentence", "fragment", "paragraph"]


class TooDeep(Exception):
    def __init__(self) -> None:
        super().__init__(f"its clauses are nested more than {MAX_DEPTH} deep")


class Step(NamedTuple):
    """One block, as far as depth is concerned."""

    kind: Literal["item", "definition", "paragraph"]
    after: After
    """What comes before it. "paragraph" is one that this block, if also a paragraph, should stay level with."""
    readings: tuple[Reading, ...] = ()


class Place(NamedTuple):
    depth: int
    """How many open items and definitions hold it."""
    reading: Reading | None = None
    starts_list: bool = False


class _Level(NamedTuple):
    last: Reading
    single: bool


_Stack = tuple[_Level, ...]
_Trail = tuple[Place, "_Trail"] | None
_Move = tuple[float, _Stack, Place]


def solve(steps: list[Step]) -> list[Place]:
    """The place of each step."""
    beam: list[tuple[_Stack, tuple[float, _Trail]]] = [((), (0.0, None))]
    for step in steps:
        reached: dict[_Stack, tuple[float, _Trail]] = {}
        for stack, (cost, trail) in beam:
            for price, after, place in _moves(stack, step):
                if after not in reached or cost + price < reached[after][0]:
                    reached[after] = cost + price, (place, trail)
        beam = list(reached.items())
        if len(beam) > 1:
            beam.sort(key=lambda entry: entry[1][0])
            limit = beam[0][1][0] + _BEAM_MARGIN
            beam = [entry for entry in beam[:_BEAM_WIDTH] if entry[1][0] <= limit]
        if len(beam[0][0]) > MAX_DEPTH:
            raise TooDeep
    _, (_, trail) = min(beam, key=lambda entry: entry[1][0] + _closing(entry[0], 0))
    places = []
    while trail:
        place, trail = trail
        places.append(place)
    return places[::-1]


@lru_cache(maxsize=50_000)
def _moves(stack: _Stack, step: Step) -> list[_Move]:
    if step.kind == "item":
        moves = [move for reading in step.readings for move in _item_moves(stack, reading, step.after)]
    else:
        moves = list(_unnumbered_moves(stack, step))
    cheapest = min(price for price, _, _ in moves)
    return [move for move in moves if move[0] <= cheapest + _BEAM_MARGIN / 2 + 0.5]


def _closing(stack: _Stack, depth: int) -> float:
    """What it costs to close every list below a depth."""
    return LISTS_HAVE_TWO_ITEMS * sum(level.single for level in stack[depth:])


def _item_moves(stack: _Stack, reading: Reading, after: After) -> Iterator[_Move]:
    is_first = reading.ordinal == 1 and not reading.suffix
    base = INSERTED_ITEMS_ARE_RARE * bool(reading.suffix)
    for depth, level in enumerate(stack):
        if level.last.style != reading.style:
            continue
        price = base + _closing(stack, depth + 1) + THE_NEAREST_LIST_CONTINUES * (len(stack) - depth - 1)
        price += A_LEAD_IN_HAS_A_LIST * (after == "lead-in")
        if reading.ordinal > level.last.ordinal and not follows(level.last, reading):
            price += NUMBERS_RUN_ON + min(reading.ordinal - level.last.ordinal, 20) / 10
        elif not follows(level.last, reading):
            price += NUMBERS_RUN_ON if is_first else NUMBERS_NEVER_GO_BACK
        yield price, (*stack[:depth], _Level(reading, is_first)), Place(depth, reading, is_first)
    price = base + (0 if is_first else LISTS_START_AT_ONE + min(reading.ordinal, 20) / 20)
    price += LISTS_HAVE_A_LEAD_IN * (bool(stack) and after not in ("lead-in", "title"))
    styles = [level.last.style for level in stack]
    if reading.style in styles and "definition" not in styles[styles.index(reading.style) :]:
        price += A_STYLE_HAS_ONE_DEPTH
    yield price, (*stack, _Level(reading, True)), Place(len(stack), reading, True)


def _unnumbered_moves(stack: _Stack, step: Step) -> Iterator[_Move]:
    """Words stay under a lead-in or title, finish the sentence of a list, or start afresh outside every list."""
    entries = [depth for depth, level in enumerate(stack) if level.last == _DEFINITION]
    if step.kind == "definition" and entries:
        yield _closing(stack, entries[0] + 1), stack[: entries[0] + 1], Place(entries[0])
        return
    if step.after == "sentence":
        preferred = 0
    elif step.after == "fragment" and entries != [len(stack) - 1]:
        preferred = max(len(stack) - 1, 0)
    else:
        preferred = len(stack)
    for depth in range(len(stack) + 1):
        price = _closing(stack, depth)
        if depth != preferred:
            price += PARAGRAPHS_SIT_AS_PUNCTUATED * (1 + abs(depth - preferred) / 10)
        entry = (_Level(_DEFINITION, False),) if step.kind == "definition" else ()
        yield price, stack[:depth] + entry, Place(depth)
