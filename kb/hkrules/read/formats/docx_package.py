"""The parts inside a Word file."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from typing import Protocol

from hkrules.read.formats.markup import Element, parse_xml
from hkrules.read.formats.size_limits import MAX_UNPACKED_BYTES, MB, Refusal

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_STRICT = b"http://purl.oclc.org/ooxml/wordprocessingml/main"
_OTHER_PACKAGES = {
    "xl/": "a spreadsheet",
    "ppt/": "a slide deck",
    "content.xml": "an OpenDocument file that is not a text document",
}


def value(element: Element | None, *path: str) -> str | None:
    """The `val` of a descendant: "" when it is there with none, None when it is absent."""
    for name in path:
        element = None if element is None else element.find(W + name)
    return None if element is None else element.get(W + "val", "")


def is_on(setting: str | None) -> bool:
    return setting not in (None, "0", "false", "off")


class Parts(Protocol):
    """A document in Word's XML, from a DOCX file or translated from RTF."""

    def document(self) -> Element: ...

    def related(self, kind: str) -> list[Element]:
        """The document's styles, numbering, footnotes, headers and so on."""


class Package:
    def __init__(self, data: bytes) -> None:
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise Refusal("it is a damaged or incomplete Word or zip file") from None
        self._unpacked = 0
        self._names = set(self._archive.namelist())
        self._main = next(self._targets("", "officeDocument"), "word/document.xml")
        for prefix, kind in _OTHER_PACKAGES.items():
            if self._main.startswith(prefix) or prefix in self._names:
                raise Refusal(f"it is {kind}")
        if self._main not in self._names:
            raise Refusal("it is a zip archive, not a Word file; unpack it first")

    def document(self) -> Element:
        return self._part(self._main)

    def related(self, kind: str) -> list[Element]:
        return [self._part(name) for name in self._targets(self._main, kind) if name in self._names]

    def _targets(self, source: str, kind: str) -> Iterator[str]:
        folder, file = posixpath.split(source)
        index = posixpath.join(folder, "_rels", file + ".rels")
        for link in self._part(index) if index in self._names else ():
            if link.get("Type", "").endswith("/" + kind):
                yield posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")

    def _part(self, name: str) -> Element:
        entry = self._archive.getinfo(name)
        self._unpacked += entry.file_size
        if self._unpacked > MAX_UNPACKED_BYTES:
            raise Refusal(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // MB} MB")
        if entry.flag_bits & 1:
            raise Refusal("it is an encrypted archive; save it without a password")
        try:
            with self._archive.open(entry) as part:
                data = part.read(entry.file_size)
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError):
            raise Refusal(f"it is a damaged Word file: {name} cannot be unpacked") from None
        return parse_xml(data.replace(_STRICT, W[1:-1].encode()))
