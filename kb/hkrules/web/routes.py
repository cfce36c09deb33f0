"""Which function answers which path. Each runs in a worker thread, so none can hold up the event loop."""

import asyncio
import errno
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

from datasette import Request, Response

from hkrules.errors import HkrulesError, NotFound
from hkrules.web import answer_pages, api, exports, openapi, reader, registers, review_queue, saved_queries, uploads
from hkrules.web.current_build import Shelf
from hkrules.web.declarations import Route, Uploads, View, declared
from hkrules.web.page_request import LANGUAGE_COOKIE, SignInNeeded, Visit
from hkrules.web.receiving import UPLOAD_TYPE, receive
from hkrules.web.rendering import refusal
from hkrules.web.work_queue import ARRIVING

_YEAR = 365 * 24 * 3600
_KEEPING, _READING = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
"""Uploads wait their turn here, and not in the threads that answer other pages."""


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
    Route("/compare", uploads.compare_form, uploads.compare_files, uploads=uploads.PAIR),
    Route("/redlines", uploads.redlines_form, uploads.redline_files, uploads=uploads.PAIR),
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


def all_routes() -> tuple[Route, ...]:
    """Declared routes come first, so that one may stand under a path that is here."""
    return (*declared().routes, *_ROUTES)


def routes(shelf: Shelf) -> list[tuple[str, Any]]:
    return [(route.pattern, _handler(shelf, route)) for route in all_routes()]


def _handler(shelf: Shelf, route: Route) -> Any:
    async def handle(request: Request) -> Response:
        visit = Visit(shelf, request)
        view = {"GET": route.get, "HEAD": route.get, "POST": route.post}.get(request.method)
        if not view:
            response = refusal(visit, 405, f"{request.method} is not allowed here")
            response.headers["allow"] = ", ".join(["GET, HEAD"] * bool(route.get) + ["POST"] * bool(route.post))
            return response
        writes = request.method == "POST" and not route.path.startswith("/api/")
        try:
            if (writes and not visit.signed_in) or (route.private and not visit.sees_private):
                raise SignInNeeded.of(visit)
            if writes and route.uploads and UPLOAD_TYPE in request.headers:
                return await _with_files(view, visit, route.uploads)
            if request.method == "POST":
                visit.body = await request.post_body()
            return await asyncio.to_thread(view, visit)
        except (HkrulesError, OSError) as error:
            return await asyncio.to_thread(_refused, visit, error)

    return handle


async def _with_files(view: View, visit: Visit, taken: Uploads) -> Response:
    beside = visit.shelf.desk.make_folder() if taken.kept else None
    with TemporaryDirectory(prefix=ARRIVING, dir=beside) as folder:
        visit.files, fields = await receive(visit.request, Path(folder))
        visit.body = urlencode(fields).encode()
        return await asyncio.get_running_loop().run_in_executor(_KEEPING if taken.kept else _READING, view, visit)


def _refused(visit: Visit, error: HkrulesError | OSError) -> Response:
    if isinstance(error, OSError):
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise error
        return refusal(visit, 507, visit.say("the server's disk is full", "伺服器的磁碟已滿"))
    status = 404 if isinstance(error, NotFound) else 403 if isinstance(error, SignInNeeded) else 400
    path = visit.shelf.path
    return refusal(visit, status, str(error) if visit.sees_private else str(error).replace(str(path), path.name))
