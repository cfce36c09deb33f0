"""A long list, narrowed by facets and words and cut into pages."""

import sqlite3
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from hkrules.model import LANGS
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
        return self.several(row) if self.several else [self.read(row) if self.read else column(row, self.name)]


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


def document_facet(visit: Visit) -> Facet:
    """For rows that have a `document`, which is shown by its name."""
    words = visit.kb.citation_words
    names = visit.snapshot.keep(
        "document names", lambda: {id: [words.document(id, lang) for lang in LANGS] for id in visit.snapshot.documents}
    )
    return Facet("document", visit.say("Document", "文件"), names, lambda row: column(row, "document"))


def column(row: Any, name: str) -> str:
    """Of a row of SQL, or a typed one."""
    return (row[name] if isinstance(row, sqlite3.Row | Mapping) else getattr(row, name)) or ""


def narrowed(visit: Visit, rows: Sequence[Any], facets: Sequence[Facet], text: Callable[[Any], str]) -> Sequence[Any]:
    """The rows of every page of a `listing`."""
    return _left_by(visit, _containing(visit, rows, text), facets)


def _containing(visit: Visit, rows: Sequence[Any], text: Callable[[Any], str]) -> Sequence[Any]:
    if not (words := fold(visit.args.get("q", "")).lower().split()):
        return rows
    folded = fold("\n".join(text(row).replace("\n", " ") for row in rows)).lower().split("\n")
    return [row for row, said in zip(rows, folded, strict=False) if all(word in said for word in words)]


def _left_by(visit: Visit, rows: Sequence[Any], facets: Sequence[Facet]) -> Sequence[Any]:
    for facet in facets:
        if facet.name in visit.args:
            rows = [row for row in rows if visit.args[facet.name] in facet.of(row)]
    return rows


def listing(visit: Visit, rows: Sequence[Any], facets: Sequence[Facet], text: Callable[[Any], str]) -> Listing:
    """Each facet counts the rows that the others leave, so that one choice can be swapped for another."""
    rows = _containing(visit, rows, text)
    shown = [
        (facet.title, _choices(visit, facet, _left_by(visit, rows, [other for other in facets if other is not facet])))
        for facet in facets
    ]
    rows = _left_by(visit, rows, facets)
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
