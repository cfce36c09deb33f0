"""Bytes to plain text, whatever the format or the encoding."""

from pathlib import Path

from hkrules.model.text import Source
from hkrules.read.formats.encodings import decode_text
from hkrules.read.formats.limits import Refusal

__all__ = ["decode", "load"]


def load(path: Path) -> Source:
    """Read a file. Raises `UnreadableFile` with the cause."""
    try:
        return decode(path.read_bytes(), path.name)
    except OSError as error:
        raise Refusal(error.strerror).named(path.name) from None


def decode(data: bytes, name: str) -> Source:
    """Read the bytes of a file. Raises `UnreadableFile` with the cause."""
    try:
        decoded = decode_text(data)
        if not decoded.text.strip():
            raise Refusal("it is empty")
    except Refusal as refusal:
        raise refusal.named(name) from None
    return Source(name, decoded.text, "text", decoded.encoding, decoded.repairs)
