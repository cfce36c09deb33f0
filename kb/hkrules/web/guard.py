"""What is checked before Datasette sees a request, because its CSRF check reads the body."""

import re
from collections.abc import Awaitable, Callable
from typing import Any

from datasette import Request

from hkrules.web.current_build import Shelf
from hkrules.web.page_request import Visit
from hkrules.web.rendering import refusal

LARGEST_UPLOAD = 20 << 20
LARGEST_FORM = 256 << 10
UPLOAD_PATHS = ("/compare", "/redlines")
UPLOAD_TYPE = "x-upload-content-type"
"""The header in which an upload's content type reaches its page."""
_TOKEN = re.compile(rb'name="csrftoken"\r\n\r\n([\w.-]+)\r\n')
_TOKEN_WITHIN = 1024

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
            if request.headers.get("content-type", "").startswith("multipart/"):
                scope, receive = await _token_to_header(request)
        await app(scope, receive, send_with_headers)

    return guard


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
