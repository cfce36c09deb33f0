"""What is checked before Datasette sees a request, because its CSRF check reads the body."""

import re
from collections.abc import Awaitable, Callable
from typing import Any

from datasette import Request
from datasette.actor_auth_cookie import actor_from_request

from hkrules.web.current_build import Shelf
from hkrules.web.page_request import SignInNeeded, Visit, is_local
from hkrules.web.privacy import SEES_PRIVATE
from hkrules.web.receiving import UPLOAD_TYPE
from hkrules.web.rendering import refusal
from hkrules.web.routes import all_routes
from hkrules.web.safe_csv import with_safe_csv

LARGEST_FORM = 256 << 10
_CLOSED = ("/-/password-tool",)
_NAMING_PATHS = ("/-/databases", "/-/threads")
_TOKEN = re.compile(rb'name="csrftoken"\r\n\r\n([\w.-]+)\r\n')
_TOKEN_WITHIN = 1024

Message = dict[str, Any]
App = Callable[[Message, Any, Any], Awaitable[None]]

_HEADERS = [
    [b"x-content-type-options", b"nosniff"],
    [b"x-frame-options", b"SAMEORIGIN"],
    [b"referrer-policy", b"same-origin"],
]


def guarded(app: App, site: Any, shelf: Shelf) -> App:
    async def guard(scope: Message, receive: Any, send: Any) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message = {**message, "headers": [*message.get("headers", ()), *_HEADERS]}
            await send(message)

        if scope["type"] != "http":
            await app(scope, receive, send)
            return
        scope, signed_in = _vetted(scope, site, shelf)
        request = Request(scope, receive)
        SEES_PRIVATE.set(signed_in or is_local(request))
        writes = scope["method"] not in ("GET", "HEAD", "OPTIONS")
        visit = Visit(shelf, request, own=writes)
        if objection := _barred(visit) or (writes and _objection(request)):
            await refusal(visit, *objection).asgi_send(send_with_headers)
            return
        if writes and request.headers.get("content-type", "").startswith("multipart/"):
            scope, receive = await _token_to_header(request)
        await app(scope, receive, with_safe_csv(send_with_headers))

    return guard


def _vetted(scope: Message, site: Any, shelf: Shelf) -> tuple[Message, bool]:
    """The request without a sign-in that has lapsed, and whether it has one that holds.

    Basic authentication goes too: the plugin would hash its password on the event loop, for every request.
    """
    actor = actor_from_request(site, Request(scope, None))
    account = actor and shelf.accounts.get(actor.get("id"))
    lapsed = bool(actor) and "key" in actor and not (account and account.actor == actor)
    headers = [
        (name, value.replace(b"ds_actor=", b"lapsed=") if lapsed and name == b"cookie" else value)
        for name, value in scope["headers"]
        if name not in (b"authorization", UPLOAD_TYPE.encode())
    ]
    return {**scope, "headers": headers}, bool(actor) and not lapsed


def _barred(visit: Visit) -> tuple[int, str] | None:
    path = visit.request.scope["path"]
    if path.startswith(_CLOSED):
        return 404, visit.say("there is no page at this address", "此網址沒有頁面")
    if path.startswith(_NAMING_PATHS) and not SEES_PRIVATE.get():
        return 403, str(SignInNeeded.of(visit))
    return None


async def _token_to_header(request: Request) -> tuple[Message, Any]:
    """Hand an upload's CSRF token to Datasette's check as a header, the other place where it looks.

    Its own reading of a multipart body (asgi-csrf 0.11) fails with current python-multipart, so it is not told that
    the body is one. With a wrong token, or none, it refuses the request as usual.
    """
    seen: list[Message] = []
    start = b""
    while len(start) < _TOKEN_WITHIN and (not seen or seen[-1].get("more_body")):
        seen.append(await request.receive())
        start += seen[-1].get("body", b"")

    async def replay() -> Any:
        return seen.pop(0) if seen else await request.receive()

    headers = [(UPLOAD_TYPE.encode() if n == b"content-type" else n, value) for n, value in request.scope["headers"]]
    if token := _TOKEN.search(start[:_TOKEN_WITHIN]):
        headers.append((b"x-csrftoken", token[1]))
    return {**request.scope, "headers": headers}, replay


def _objection(request: Request) -> tuple[int, str] | None:
    """The server delivers no more of a body than its declared length, so the length is all that need be checked."""
    headers = request.headers
    upload = next((route.uploads for route in all_routes() if re.match(route.pattern, request.path)), None)
    length, kind = headers.get("content-length", "0"), headers.get("content-type", "")
    if "transfer-encoding" in headers or not (length.isascii() and length.isdigit()):
        return 411, "the request must state its Content-Length"
    most = upload.most_bytes if upload and kind.startswith("multipart/") else LARGEST_FORM
    if len(length) > 12 or int(length) > most:
        limit = f"{most >> 20:,} MB for all the files" if most > LARGEST_FORM else f"{most >> 10} KB"
        return 413, f"that is too large: the limit is {limit}"
    if kind.startswith("multipart/") and not (upload and "; boundary=" in kind):
        return 400, "a multipart body is taken only as an upload, and needs its boundary"
    return None
