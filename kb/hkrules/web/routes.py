"""Which function answers which path. Each runs in a worker thread, so none can hold up the event loop."""

import asyncio
import re
from typing import Any

from datasette import Request, Response

from hkrules.errors import HkrulesError, NotFound
from hkrules.web import answer_pages, api, exports, openapi, reader, registers, review_queue, saved_queries, uploads
from hkrules.web.current_build import Shelf
from hkrules.web.declarations import Route, View, declared
from hkrules.web.page_request import LANGUAGE_COOKIE, SignInNeeded, Visit
from hkrules.web.rendering import refusal

_YEAR = 365 * 24 * 3600


def _switch_language(visit: Visit) -> Response:
    back = visit.args.get("next", "")
    response = Response.redirect(back if re.fullmatch(r"/(?![/\\])[!-~]*", back) else "/")
    response.set_cookie(LANGUAGE_COOKIE, visit.language_arg("to") or "en", max_age=_YEAR)
    return response


def _no_endpoint(visit: Visit) -> Response:
    raise NotFound(f"there is no such route; there are {', '.join(endpoint.path for endpoint in api.ENDPOINTS)}")


_ROUTES = (
    Route("/", answer_pages.home),
    Route("/ask", answer_pages.ask),
    Route("/search", answer_pages.search),
    Route("/calculators", answer_pages.calculators),
    Route("/calculators/{topic}", answer_pages.calculator),
    Route("/read", reader.documents),
    Route("/read/{id}", reader.read),
    Route("/clause/{citation}", reader.clause),
    Route("/register", registers.obligations),
    Route("/thresholds", registers.thresholds),
    Route("/coverage", registers.coverage),
    Route("/definitions", registers.definitions),
    Route("/glossary", registers.glossary),
    Route("/review", review_queue.queue, review_queue.decide),
    Route("/review/{id}", review_queue.finding, review_queue.decide),
    Route("/compare", uploads.compare_form, uploads.compare_files),
    Route("/redlines", uploads.redlines_form, uploads.redline_files),
    Route("/redlines/editions", uploads.redline_editions),
    Route("/queries", saved_queries.queries),
    Route("/exports", exports.exports),
    Route("/exports/{name}", exports.export),
    Route("/language", _switch_language),
    Route("/api", openapi.reference),
    Route("/api/openapi.json", openapi.document),
    *(Route(one.path, one.respond, one.respond if one is api.EVAL else None) for one in api.ENDPOINTS),
    Route("/api/{rest}", _no_endpoint),
)


def routes(shelf: Shelf) -> list[tuple[str, Any]]:
    """Declared routes come first, so that one may stand under a path that is here."""
    return [
        ("^" + re.sub(r"{(\w+)}", r"(?P<\1>.*[^/])", re.sub(r"\.", r"\.", route.path)) + "$", _handler(shelf, route))
        for route in (*declared().routes, *_ROUTES)
    ]


def _handler(shelf: Shelf, route: Route) -> Any:
    async def handle(request: Request) -> Response:
        visit = Visit(shelf, request)
        view = {"GET": route.get, "HEAD": route.get, "POST": route.post}.get(request.method)
        if not view:
            response = refusal(visit, 405, f"{request.method} is not allowed here")
            response.headers["allow"] = "GET, HEAD, POST" if route.post else "GET, HEAD"
            return response
        writes = request.method == "POST" and not route.path.startswith("/api/")
        if (writes and not visit.signed_in) or (route.private and not visit.sees_private):
            return refusal(visit, 403, str(SignInNeeded.of(visit)))
        if request.method == "POST":
            visit.body = await request.post_body()
        return await asyncio.to_thread(_answered, view, visit)

    return handle


def _answered(view: View, visit: Visit) -> Response:
    try:
        return view(visit)
    except HkrulesError as error:
        return refusal(
            visit, 404 if isinstance(error, NotFound) else 403 if isinstance(error, SignInNeeded) else 400, str(error)
        )
