"""English statements paired with their Chinese twins, within clauses that are twins."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from hkrules.link.sequence import pair_up
from hkrules.link.twins import Twin
from hkrules.model.meaning import FORBIDDING
from hkrules.model.statement import Statement
from hkrules.model.text import Document

Place = tuple[int, int]
"""A clause's position, and an index into its `statements`."""


def pair_statements(en: Document, zh: Document, twins: Iterable[Twin]) -> Iterator[tuple[Place | None, Place | None]]:
    """Each statement that binds or sets something, once; a side is None where that text has nothing to match.

    Paragraphs under one label are taken together, since a translation may divide them differently.
    """

    latest: str | Twin = ""

    def label(twin: Twin) -> str | Twin:
        nonlocal latest
        if (en_position := twin.within if twin.en is None else twin.en) is not None:
            latest = en.clauses[en_position].label or (latest if twin.within is not None else twin)
        elif zh.clauses[twin.zh or 0].kind == "clause" or not isinstance(latest, str):
            return twin  # its own label may be another provision's in the English
        return latest

    for _, group in groupby(twins, label):
        run = list(group)
        left, right = _operative(en, (twin.en for twin in run)), _operative(zh, (twin.zh for twin in run))
        if left or right:
            held = {(t.within if t.en is None else t.en, t.within if t.zh is None else t.zh) for t in run}
            yield from _paired(left, right, held)


def _operative(document: Document, positions: Iterable[int | None]) -> list[tuple[Place, Statement]]:
    return [
        ((position, index), found)
        for position in positions
        if position is not None
        for index, found in enumerate(document.clauses[position].statements)
        if found.limits or found.kind not in ("declaration", "unread")
    ]


def _paired(
    left: list[tuple[Place, Statement]], right: list[tuple[Place, Statement]], twins: set[tuple[int | None, int | None]]
) -> list[tuple[Place | None, Place | None]]:
    if len(left) == len(right) == 1:
        return [(left[0][0], right[0][0])]

    def score(a: int, b: int) -> float:
        return _likeness(left[a][1], right[b][1]) + (2.0 if (left[a][0][0], right[b][0][0]) in twins else -1.0)

    pairs = pair_up(range(len(left)), range(len(right)), score, ())
    return [(None if a is None else left[a][0], None if b is None else right[b][0]) for a, b in pairs]


def _likeness(en: Statement, zh: Statement) -> float:
    score = 0.5 * (en.kind == zh.kind) + 0.25 * (bool(en.when) == bool(zh.when))
    if en.modality == zh.modality:
        score += 1.0
    elif (en.modality in FORBIDDING) != (zh.modality in FORBIDDING):
        score -= 0.5
    left, right = ({limit.bound for limit in found.limits} for found in (en, zh))
    return score + (3.0 * len(left & right) / len(left | right) if left or right else 0.0)
