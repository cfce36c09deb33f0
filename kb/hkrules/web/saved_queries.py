"""The saved queries in queries/. A file starts with its title, then what it shows, each as `-- English | 中文`."""

import re
from functools import cache
from typing import Any, NamedTuple

from datasette import Response

from hkrules.errors import NotFound
from hkrules.messages.bilingual import COMPARISONS, LANGUAGES
from hkrules.messages.column_names import COLUMNS
from hkrules.messages.finding_names import MODALITIES
from hkrules.resources import data_path
from hkrules.web.declarations import Pages, Route
from hkrules.web.facets import column, listing
from hkrules.web.page_request import Visit
from hkrules.web.registers import ROLES, UNITS
from hkrules.web.rendering import page

_PARAMETER = re.compile(r"'[^']*'|:(\w+)")
_VALUES = {
    "modality": MODALITIES,
    "comparator": COMPARISONS,
    "lang": LANGUAGES,
    "only_in": LANGUAGES,
    "role": ROLES,
    "unit": UNITS,
}
"""For some columns, the names of their values."""


class Query(NamedTuple):
    title: list[str]
    about: list[str]
    sql: str


@cache
def saved_queries() -> dict[str, Query]:
    found = {}
    for path in sorted(data_path("queries").glob("*.sql")):
        *heading, sql = path.read_text(encoding="utf-8").split("\n", 2)
        title, about = (line.removeprefix("-- ").split(" | ") for line in heading)
        found[path.stem] = Query(title, about, sql.strip())
    return found


def queries(visit: Visit) -> Response:
    return page(visit, "queries.html", queries=saved_queries())


def query(visit: Visit) -> Response:
    """A saved query's rows in the reader's words, from the editions in force."""
    name = visit.path_args["name"]
    if not (saved := saved_queries().get(name)):
        raise NotFound(f"there is no saved query {name[:60]!r}")
    given = {found: visit.args.get(found, "") for found in _PARAMETER.findall(saved.sql) if found}
    numbers = {found: f"?{number}" for number, found in enumerate(given, 1)}
    sql = _PARAMETER.sub(lambda found: numbers.get(found[1], found[0]), saved.sql)
    rows = [row for row in visit.kb.reader.rows(sql, list(given.values())) if _in_force(visit, dict(row))]
    columns = [key for key in dict(rows[0]) if key != "edition"] if rows else []
    found = listing(visit, rows, [], lambda row: " ".join(str(column(row, key)) for key in columns))
    shown: dict[str, Any] = {"name": name, "query": saved, "given": given, "columns": columns}
    return page(visit, "saved_query.html", found=found, names=COLUMNS, values=_VALUES, **shown)


def _in_force(visit: Visit, row: dict[str, str]) -> bool:
    document = (row.get("citation") or row.get("document") or "").partition(":")[0]
    return "edition" not in row or visit.kb.catalogue.edition_of.get(document, row["edition"]) == row["edition"]


PAGES = Pages(routes=(Route("/queries/{name}", query),))
