"""What is checked before Datasette sees a request, because its CSRF check reads the body."""

from collections.abc import Awaitable, Callable
from typing import Any

from datasette import Request

from hkrules.web.rendering import refusal
from hkrules.web.shelf import Shelf
from hkrules.web.visit import Visit

LARGEST_UPLOAD = 20 << 20
LARGEST_FORM = 256 << 10
UPLOAD_PATHS = ("/compare", "/redlines")

Message = dict[str, Any]
App = Callable[[Message, Any, Any], Awaitable[None]]

_HEADERS = [
    [b"x-content-type-options", b"nosniff"],
    [b"x-frame-options", b"SAMEORIGIN"],
    [b"referrer-policy", b"same-origin"],
]


def guarded(app: App, shelf: Shelf) -> App:
    async def guard(scope: Message, receive: Any, send: Any) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message = {**message, "headers": [*message.get("headers", ()), *_HEADERS]}
            await send(message)

        if scope["type"] == "http" and scope["method"] not in ("GET", "HEAD", "OPTIONS"):
            request = Request(scope, receive)
            if objection := _objection(request):
                await refusal(Visit(shelf, request), *objection).asgi_send(send_with_headers)
                return
        await app(scope, receive, send_with_headers)

    return guard


def _objection(request: Request) -> tuple[int, str] | None:
    """The server delivers no more of a body than its declared length, so the length is all that need be checked."""
    headers, upload = request.headers, request.path in UPLOAD_PATHS
    length, kind = headers.get("content-length", "0"), headers.get("content-type", "")
    if "transfer-encoding" in headers or not (length.isascii() and length.isdigit()):
        return 411, "the request must state its Content-Length"
    if len(length) > 12 or int(length) > (LARGEST_UPLOAD if upload else LARGEST_FORM):
        limit = f"{LARGEST_UPLOAD >> 20} MB for both files" if upload else f"{LARGEST_FORM >> 10} KB"
        return 413, f"that is too large: the limit is {limit}"
    if kind.startswith("multipart/") and not (upload and "; boundary=" in kind):
        return 400, "a multipart body is taken only as an upload, and needs its boundary"
    return None
