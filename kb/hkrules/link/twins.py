"""English clauses and table rows paired with their Chinese twins."""

from itertools import zip_longest
from typing import NamedTuple

from hkrules.model.text import Document


class Twin(NamedTuple):
    en: int | None
    zh: int | None
    rows: list[tuple[int | None, int | None]]


def align(en: Document, zh: Document) -> list[Twin]:
    return [Twin(a, b, []) for a, b in zip_longest(range(len(en.clauses)), range(len(zh.clauses)))]
