"""The Datasette hooks. They do nothing in a Datasette that is not a `Site`."""

import asyncio
from contextlib import suppress
from typing import Any

from datasette import NotFound, Request
from markupsafe import Markup
from pluggy import HookimplMarker

from hkrules.errors import HkrulesError
from hkrules.store.catalogue import RESTATEMENT
from hkrules.store.taken_names import stored_sql
from hkrules.web.current_build import Shelf
from hkrules.web.guard import guarded
from hkrules.web.page_request import SignInNeeded, Visit, clause_path
from hkrules.web.privacy import SEES_PRIVATE, is_private
from hkrules.web.rendering import frame, refusal, tag_of
from hkrules.web.routes import routes
from hkrules.web.saved_queries import saved_queries

hookimpl = HookimplMarker("datasette")
"""The same as Datasette's own, but typed."""
DATABASE = "rules"
_CITATION_COLUMNS = ("citation", "target", "other_citations")


def _shelf(datasette: Any) -> Shelf | None:
    return getattr(datasette, "shelf", None)


@hookimpl
def register_routes(datasette: Any) -> Any:
    return routes(shelf) if (shelf := _shelf(datasette)) else []


@hookimpl
def asgi_wrapper(datasette: Any) -> Any:
    return lambda app: guarded(app, datasette, shelf) if (shelf := _shelf(datasette)) else app


@hookimpl
def permission_allowed(datasette: Any, action: str, resource: Any) -> bool | None:
    """This keeps private tables off the lists and gives their pages a plain refusal; `privacy` guards the rows."""
    if not _shelf(datasette) or SEES_PRIVATE.get() or action not in ("view-database", "view-table", "execute-sql"):
        return None
    return False if is_private(*([resource] if isinstance(resource, str) else resource)) else None


@hookimpl(tryfirst=True)
def forbidden(datasette: Any, request: Request) -> Any:
    if not (shelf := _shelf(datasette)) or SEES_PRIVATE.get():
        return None
    visit = Visit(shelf, request, own=False)
    return refusal(visit, 403, str(SignInNeeded.of(visit)))


@hookimpl
def skip_csrf(datasette: Any, scope: dict[str, Any]) -> bool:
    return bool(_shelf(datasette) and scope["path"].startswith("/api/"))


@hookimpl
def extra_template_vars(datasette: Any, request: Request | None) -> Any:
    async def around(shelf: Shelf) -> dict[str, Any]:
        with suppress(HkrulesError):  # Datasette reports a file that has gone
            await asyncio.to_thread(shelf.open)
        return frame(Visit(shelf, request or Request.fake("/"), own=False), shelf.latest.restated())

    return around(shelf) if (shelf := _shelf(datasette)) else {}


@hookimpl
def get_metadata(datasette: Any) -> dict[str, Any]:
    """Datasette puts `source` in its JSON."""
    shelf = _shelf(datasette)
    return {"source": RESTATEMENT["en"]} if shelf and shelf.latest.restated() else {}


@hookimpl
def canned_queries(datasette: Any, database: str) -> dict[str, Any]:
    if not (shelf := _shelf(datasette)) or database != DATABASE:
        return {}
    taken = shelf.latest.kb.reader.taken
    return {
        name: {
            "sql": stored_sql(query.sql, taken),
            "title": query.title[0],
            "description": query.about[0],
            "hide_sql": True,
        }
        for name, query in saved_queries().items()
    }


@hookimpl
def render_cell(datasette: Any, column: str, value: Any) -> Markup | None:
    if not (_shelf(datasette) and isinstance(value, str) and value):
        return None
    if column in _CITATION_COLUMNS:
        citations = value.split() if column == "other_citations" else [value]
        return Markup(" ").join(Markup('<a class="cite" href="{}">{}</a>').format(clause_path(c), c) for c in citations)
    if not value.isascii() and len(value) <= datasette.setting("truncate_cells_html") and tag_of(value) != "en":
        return Markup('<span lang="zh-Hant">{}</span>').format(value)
    return None


@hookimpl
def handle_exception(datasette: Any, request: Request, exception: Exception) -> Any:
    """Datasette renders its own error page without the request, and so without the reader's language."""
    shelf = _shelf(datasette)
    if shelf and isinstance(exception, NotFound) and not request.path.endswith(".json"):
        visit = Visit(shelf, request)
        return refusal(visit, 404, visit.say("there is no page at this address", "此網址沒有頁面"))
    return None
