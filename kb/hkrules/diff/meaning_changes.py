"""What an amendment does to the figures and the obligations of a clause."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import TypeVar

from hkrules.diff.changes import OBLIGATION_PARTS, ObligationChange, ThresholdChange
from hkrules.diff.word_changes import wording
from hkrules.model import Span
from hkrules.model.meaning import Obligation, Quantity
from hkrules.model.text import Clause

T = TypeVar("T")


def threshold_changes(
    old: Clause | None, new: Clause | None, old_span: Span | None = None, new_span: Span | None = None, where: str = ""
) -> list[ThresholdChange]:
    """Every figure counts, with a comparator or without: the 20% in a formula is as much a limit as any."""
    pairs = _differing(
        _quantities(old, old_span), _quantities(new, new_span), lambda q: (q.value, q.unit, q.comparator)
    )
    return [ThresholdChange(a, b, _words(old, a), _words(new, b), where) for a, b in pairs]


def _quantities(clause: Clause | None, span: Span | None) -> list[Quantity]:
    return [q for q in clause.quantities if not span or span[0] <= q.span[0] < span[1]] if clause else []


def _words(clause: Clause | None, quantity: Quantity | None) -> str:
    return clause.words(quantity.span) if clause and quantity else ""


def obligation_changes(old: Clause | None, new: Clause | None) -> list[ObligationChange]:
    changes = []
    for a, b in _differing(old.obligations if old else [], new.obligations if new else [], _parts):
        differ = zip(OBLIGATION_PARTS, _parts(a), _parts(b), strict=True) if a and b else ()
        changes.append(ObligationChange(a, b, [part for part, one, other in differ if one != other]))
    return changes


def _parts(o: Obligation) -> tuple[str, ...]:
    return tuple(map(wording, (o.actor, o.modality, o.action, "".join(o.conditions), "".join(o.exceptions))))


def _differing(old: Sequence[T], new: Sequence[T], key: Callable[[T], Hashable]) -> Iterator[tuple[T | None, T | None]]:
    keys = list(map(key, old)), list(map(key, new))
    # With as many on each side, they were amended where they stand; a matcher would pair 5, 10 with 10, 15 at the 10.
    if len(old) == len(new):
        yield from ((old[i], new[i]) for i in range(len(old)) if keys[0][i] != keys[1][i])
        return
    for op, a, b, c, d in SequenceMatcher(None, *keys, autojunk=False).get_opcodes():
        if op != "equal":
            yield from zip_longest(old[a:b], new[c:d])
