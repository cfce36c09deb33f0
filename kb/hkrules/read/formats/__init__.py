"""Bytes to plain text, whatever the format or the encoding. A format's libraries load when it is first met."""

import hashlib
from pathlib import Path
from typing import TYPE_CHECKING

from hkrules.model.text import Repair, Source
from hkrules.read.formats.encodings import decode_text
from hkrules.read.formats.recognise import container_format, declared_encoding, text_format
from hkrules.read.formats.size_limits import MAX_FILE_BYTES, MB, Refusal

if TYPE_CHECKING:
    from hkrules.read.formats.rich_text import Block

__all__ = ["decode", "load"]


def load(path: Path) -> Source:
    """Read a file. Raises `UnreadableFile` with the cause."""
    try:
        if path.is_dir():
            raise Refusal("it is a folder, not a file")
        _check_size(path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size, so the read has its own bound.
            data = file.read() if path.is_file() else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise Refusal(f"it cannot be opened ({error.strerror})").named(str(path)) from None
    except Refusal as refusal:
        raise refusal.named(path.name or str(path)) from None
    return decode(data, path.name)


def decode(data: bytes, name: str) -> Source:
    """Read the bytes of a file; `name` is only a label. Raises `UnreadableFile` with the cause."""
    try:
        _check_size(len(data))
        source = _source(data, name)
        if not source.text or source.text.isspace():
            raise Refusal("it is empty")
    except Refusal as refusal:
        raise refusal.named(name) from None
    source.sha256 = hashlib.sha256(data).hexdigest()
    return source


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise Refusal(f"it is larger than the limit of {MAX_FILE_BYTES // MB} MB")


def _source(data: bytes, name: str) -> Source:
    if kind := container_format(data):
        text, repairs = _render(_container_blocks(kind, data))
        return Source(name, text, kind, repairs=repairs)
    decoded = decode_text(data, declared_encoding(data))
    kind = text_format(decoded.text)
    if kind in ("text", "markdown"):
        return Source(name, decoded.text, kind, decoded.encoding, decoded.repairs)
    # Offsets into the markup mean nothing in the rendered text, so these repairs stand at its start.
    text, repairs = _render([*decoded.repairs, *_markup_blocks(kind, decoded.text)])
    return Source(name, text, kind, decoded.encoding, repairs)


def _render(blocks: list["Block"]) -> tuple[str, list[Repair]]:
    from hkrules.read.formats.rich_text import render

    return render(blocks)


def _container_blocks(kind: str, data: bytes) -> list["Block"]:
    if kind == "pdf":
        from hkrules.read.formats.pdf import read_pdf

        return read_pdf(data)
    if kind == "rtf":
        from hkrules.read.formats.rtf import read_rtf

        return read_rtf(data)
    from hkrules.read.formats.docx import read_docx
    from hkrules.read.formats.libreoffice import to_docx

    return read_docx(data if kind == "docx" else to_docx(data, kind))


def _markup_blocks(kind: str, text: str) -> list["Block"]:
    if kind == "html":
        from hkrules.read.formats.html import read_html

        return read_html(text)
    from hkrules.read.formats.legislation import read_legislation

    return read_legislation(text)
