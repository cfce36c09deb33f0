"""An upload, streamed to disk as it arrives."""

import asyncio
import io
import re
from pathlib import Path
from typing import BinaryIO, NamedTuple

from datasette import Request
from python_multipart.multipart import MultipartParser, parse_options_header

from hkrules.errors import BadInput

UPLOAD_TYPE = "x-upload-content-type"
"""The header in which an upload's content type gets past Datasette's CSRF check."""
_LONGEST_NAME = 240
"""In bytes, of each part of a path."""
_DEEPEST = 3
_LARGEST_FIELD = 4096
_MOST_PARTS = 5000


class Received(NamedTuple):
    field: str
    name: str
    """With the folders that it was sent in, made fit for any file system."""
    path: Path


def plain_name(sent: str) -> str:
    """It is kept as far as it can be, since a document's id comes from it."""
    parts = (re.sub(r'[\x00-\x1f<>:"|?*]', "_", part).rstrip(". ") for part in re.split(r"[/\\]", sent))
    fitted = [part.encode()[-_LONGEST_NAME:].decode(errors="ignore") for part in parts if part]
    return "/".join(fitted[-_DEEPEST:]) or "file"


class _Parts:
    def __init__(self, folder: Path) -> None:
        self.files: list[Received] = []
        self.fields: dict[str, str] = {}
        self.whole = False
        self.into: BinaryIO = io.BytesIO()
        self._folder, self._headers, self._field = folder, b"", ""

    def on_header_field(self, data: bytes, start: int, end: int) -> None:
        self._headers += data[start:end].lower()

    def on_header_value(self, data: bytes, start: int, end: int) -> None:
        self._headers += data[start:end]

    def on_header_end(self) -> None:
        self._headers += b"\n"

    def on_headers_finished(self) -> None:
        found = re.search(rb"(?m)^content-disposition(.*)", self._headers)
        options = parse_options_header(found[1] if found else b"")[1]
        self._headers, self._field, self.into = b"", options.get(b"name", b"").decode(errors="replace"), io.BytesIO()
        if len(self.files) + len(self.fields) > _MOST_PARTS:
            raise BadInput(f"that is too many files: send at most {_MOST_PARTS:,} at a time")
        if sent := options.get(b"filename"):
            name = plain_name(sent.decode(errors="replace"))
            path = self._folder / str(len(self.files)) / Path(name).name
            path.parent.mkdir()
            self.files.append(Received(self._field, name, path))
            self.into = path.open("wb")

    def on_part_data(self, data: bytes, start: int, end: int) -> None:
        self.into.write(data[start:end])
        if isinstance(self.into, io.BytesIO) and self.into.tell() > _LARGEST_FIELD:
            raise BadInput(f"the field {self._field[:40]!r} is too long")

    def on_part_end(self) -> None:
        if isinstance(self.into, io.BytesIO):
            self.fields[self._field] = self.into.getvalue().decode(errors="replace")
        self.into.close()

    def on_end(self) -> None:
        self.whole = True


async def receive(request: Request, folder: Path) -> tuple[list[Received], dict[str, str]]:
    """The files, saved under `folder`, and the other fields."""
    boundary = parse_options_header(request.headers[UPLOAD_TYPE])[1].get(b"boundary", b"")
    parts, more = _Parts(folder), True
    callbacks = {name: getattr(parts, name) for name in vars(_Parts) if name.startswith("on_")}
    try:
        parser = MultipartParser(boundary, callbacks)  # type: ignore[arg-type]
        while more:
            message = await request.receive()
            more = message.get("more_body", False)
            await asyncio.to_thread(parser.write, message.get("body", b""))
    except BadInput:
        raise
    except ValueError:
        raise BadInput("the upload is not a form with files") from None
    finally:
        parts.into.close()
    if not parts.whole:
        raise BadInput("the upload was cut short, and nothing of it was kept")
    return parts.files, parts.fields
