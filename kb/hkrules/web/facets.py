"""A long list, narrowed by facets and words and cut into pages."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from hkrules.read.folding import fold
from hkrules.web.page_request import Visit

_ROWS_A_PAGE = 50
_MOST_VALUES = 60


class Facet(NamedTuple):
    """`name` is both the argument and, unless `read` is given, the row's column."""

    name: str
    title: str
    labels: Mapping[str, Sequence[Any]] = {}
    """The English and Chinese names of the values that have any."""
    read: Callable[[Any], str] | None = None

    several: Callable[[Any], Sequence[str]] | None = None
    """In place of `read`, where a row may stand under more than one value."""

    def of(self, row: Any) -> Sequence[str]:
        return self.several(row) if self.several else [self.read(row) if self.read else row[self.name] or ""]


class Choice(NamedTuple):
    label: str
    rows: int
    chosen: bool
    url: str


class Listing(NamedTuple):
    rows: Sequence[Any]
    total: int
    page: int
    pages: int
    facets: list[tuple[str, list[Choice]]]


def listing(visit: Visit, rows: Sequence[Any], facets: Sequence[Facet], text: Callable[[Any], str]) -> Listing:
    """Each facet counts the rows that the others leave, so that one choice can be swapped for another."""
    if words := fold(visit.args.get("q", "")).lower().split():
        folded = fold("\n".join(text(row).replace("\n", " ") for row in rows)).lower().split("\n")
        rows = [row for row, said in zip(rows, folded, strict=False) if all(word in said for word in words)]

    def left_by(others: list[Facet]) -> Sequence[Any]:
        left = rows
        for facet in others:
            if facet.name in visit.args:
                left = [row for row in left if visit.args[facet.name] in facet.of(row)]
        return left

    shown = [(facet.title, _choices(visit, facet, left_by([f for f in facets if f is not facet]))) for facet in facets]
    rows = left_by(list(facets))
    pages = max((len(rows) - 1) // _ROWS_A_PAGE + 1, 1)
    page = min(visit.number("page", 1), pages)
    return Listing(rows[(page - 1) * _ROWS_A_PAGE : page * _ROWS_A_PAGE], len(rows), page, pages, shown)


def _choices(visit: Visit, facet: Facet, rows: Sequence[Any]) -> list[Choice]:
    counts, chosen = Counter(value for row in rows for value in facet.of(row) if value), visit.args.get(facet.name)
    values = [value for value in facet.labels if value in counts]
    values += [value for value, _ in counts.most_common(_MOST_VALUES) if value not in facet.labels]
    if chosen and chosen not in values[:6]:
        values = [chosen, *(value for value in values if value != chosen)]
    return [
        Choice(
            visit.say(*facet.labels[value][:2]) if value in facet.labels else value,
            counts[value],
            value == chosen,
            visit.here(**{facet.name: None if value == chosen else value, "page": None}),
        )
        for value in values
    ]
