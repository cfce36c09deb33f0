"""The saved queries in queries/. A file starts with its title, then what it shows, each as `-- English | 中文`."""

from functools import cache
from typing import NamedTuple

from datasette import Response

from hkrules.resources import data_path
from hkrules.web.page_request import Visit
from hkrules.web.rendering import page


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
