"""Datasette's own CSV, made safe to open in a spreadsheet."""

import codecs
import re
from collections.abc import Awaitable, Callable
from typing import Any

Send = Callable[[dict[str, Any]], Awaitable[None]]

_CELL = re.compile(r'("(?:[^"]++|"")*+"|[^,\r\n]+)')
_FORMULA = re.compile(r'("?)(\s*[-=+@＝＋－＠])')
_NUMBER = re.compile(r"[-+]?[0-9]*\.?[0-9]+(?:e[-+]?[0-9]+)?")


def _as_text(cell: re.Match[str]) -> str:
    found = None if _NUMBER.fullmatch(cell[0]) else _FORMULA.match(cell[0])
    return f"{found[1]}'{cell[0][len(found[1]) :]}" if found else cell[0]


def with_safe_csv(send: Send) -> Send:
    """What looks like a formula gets an apostrophe, and a download gets the byte-order mark that Excel needs.

    Datasette streams its CSV a row at a time, as plain text unless it is a download, and streams no other text.
    """
    is_csv, mark = False, b""

    async def safely(message: dict[str, Any]) -> None:
        nonlocal is_csv, mark
        if message["type"] == "http.response.start":
            headers = {name.lower(): value for name, value in message.get("headers", ())}
            kind = headers.get(b"content-type", b"")
            is_csv = kind.startswith((b"text/csv", b"text/plain")) and b"content-length" not in headers
            mark = codecs.BOM_UTF8 if kind.startswith(b"text/csv") else b""
        elif is_csv and message.get("more_body"):
            message, mark = {**message, "body": mark + _CELL.sub(_as_text, message["body"].decode()).encode()}, b""
        await send(message)

    return safely
