"""What kind of file some bytes are. The name is never asked: files get renamed."""

import codecs
import csv
import re

from hkrules.read.formats.size_limits import Refusal

_HEAD = 1 << 14
_UNRELATED = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00\x00|....ftyp(?:heic|avif)": (
        "an image; if it shows a page, run OCR on it first"
    ),
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a compressed archive; unpack it first",
    rb"SQLite format 3\x00": "a database",
    rb"PAR1\x15": "Parquet data",
    rb"(?:From: <Saved by|MIME-Version: )": "a web archive or an email; save it as HTML or PDF",
    rb"#! ?/": "a program",
}
_OFFICE_STREAMS = {
    "EncryptedPackage": "an encrypted Office file; save it without a password",
    "WordDocument": "",
    "Workbook": "a spreadsheet",
}
"""What a compound file is, by a stream that it has; "" for the one kind that is read."""
_OPEN_DOCUMENT_TEXT = re.compile(rb"application/vnd\.oasis\.opendocument\.text")
_PROLOGUE = r"\s*(?:(?:<\?[^>]*>|<!--.*?-->)\s*)*+"
_PAGE = re.compile(_PROLOGUE + r"<(?:!doctype\s+html|html|head|body|meta|title)[\s>]", re.I | re.S)
_FRAGMENT = re.compile(_PROLOGUE + r"<(?:p|div|h[1-6]|table|ol|ul|section|article|main|pre|style)[\s>]", re.I | re.S)
_XML = re.compile(r"\s*<\?xml\s|" + _PROLOGUE + r"<(?:!DOCTYPE\s|[\w:]+\s[^>]*xmlns)", re.S)
_MARKDOWN = re.compile(r"^(?:#{1,6} \S|\|? *:?-{3,}:? *\||```)", re.M)
_JSON = re.compile(
    r"""\s*(?:\[\s*)*+(?:\{\s*(?:"[^"\n]*"\s*:|\})|(?<=\[)\]\s*$)|\s*\[\s*(?:"[^"\n]*"|[\d.]+)\s*,.*\]\s*$""", re.S
)
_CHARSET = re.compile(rb"""<(?:meta[^>]+charset|\?xml[^>]+encoding)\s*=\s*["']?([\w-]+)""", re.I)
_SUPERSETS = {
    "big5": "big5hkscs", "cp950": "big5hkscs", "gb2312": "gb18030", "gbk": "gb18030", "iso8859-1": "cp1252",
    "ascii": "cp1252",
}  # fmt: skip


def container_format(data: bytes) -> str | None:
    """Gives "pdf", "rtf", "doc", "odt" or "docx" (any other zip), or None for text. Refuses other known kinds."""
    if re.search(rb"(?:^|[\r\n]|\xef\xbb\xbf)\s*%PDF-\d", data[:1024]):
        return "pdf"
    if re.match(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*\{\\rtf", data[:200].replace(b"\0", b"")):
        return "rtf"
    if data.startswith(b"PK\x03\x04") and _OPEN_DOCUMENT_TEXT.search(data[:200]):
        return "odt"
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "docx"
    if data.startswith(b"\xd0\xcf\x11\xe0\xa1\xb1"):
        kinds = (kind for stream, kind in _OFFICE_STREAMS.items() if stream.encode("utf-16-le") in data)
        if other := next(kinds, "a legacy or encrypted Office file; save it as DOCX, without a password"):
            raise Refusal(f"it is {other}")
        return "doc"
    for signature, kind in _UNRELATED.items():
        if re.match(signature, data, re.S):
            raise Refusal(f"it is {kind}")
    return None


def declared_encoding(data: bytes) -> str:
    """The codec that HTML or XML names, widened as browsers widen it; "" when there is none."""
    declaration = _CHARSET.search(data[:_HEAD])
    try:
        name = codecs.lookup(declaration[1].decode().removeprefix("x-")).name if declaration else ""
    except LookupError:
        return ""
    return _SUPERSETS.get(name, name)


def text_format(text: str) -> str:
    """Gives "html", "xml", "markdown" or "text". Refuses data files."""
    head = text[:_HEAD]
    markdown = _MARKDOWN.search(head)
    if _PAGE.match(head) or (_FRAGMENT.match(head) and not markdown and text[-_HEAD:].rstrip().endswith(">")):
        return "html"
    if _XML.match(head):
        return "xml"
    if _JSON.match(head):
        raise Refusal("it is JSON data, not a rulebook")
    if _is_csv(head):
        raise Refusal("it is CSV data, not a rulebook")
    return "markdown" if markdown else "text"


def _is_csv(head: str) -> bool:
    """Rows of one width under a header of short names. In prose a space follows the comma."""
    lines = [line for line in head.split("\n")[: 30 if len(head) < _HEAD else -1] if line.strip()][:30]
    if len(lines) < 2:
        return False
    for delimiter in ",;":
        header, *rows = csv.reader(lines, delimiter=delimiter)
        named = all(re.fullmatch(r"[^\W\d][^\t。，：；]{0,39}", name) for name in header)
        if named and len(header) > 1 and rows and all(len(row) == len(header) for row in rows):
            return True
    return False
