"""CSV as people save it: in any encoding, with any delimiter, under a title, and with broken lines."""

import codecs
import csv
import gzip
import io
import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from hkrules.audit.headers import HEADER_WITHIN, Names
from hkrules.errors import BadInput, UnreadableFile
from hkrules.messages.bilingual import Text
from hkrules.read.formats.encodings import decode_text
from hkrules.read.formats.size_limits import Refusal

Record = tuple[list[str], Text | None]
"""A row's cells, and what is wrong with its line, if anything."""

_DELIMITERS = ",;\t|"
_CHUNK = 1 << 18
_LINES_IN_A_CELL = 50
_FIELDS = Text("Line {} has {} fields, but the header has {}.", "第 {} 行有 {} 個欄位，但標題列有 {} 個。")
_QUOTES = Text("Line {} has a quotation mark that is out of place.", "第 {} 行的引號位置不當。")


class Layout(NamedTuple):
    encoding: str
    delimiter: str
    headers: list[str]
    header_line: int
    """From 0."""


def is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def _opened(path: Path, raw: IO[bytes]) -> IO[bytes]:
    return gzip.GzipFile(fileobj=raw) if is_gzip(path) else raw  # type: ignore[return-value]


def encoding_of(path: Path, given: str | None, *, whole: bool) -> str:
    """Judged on the first stretch that is not ASCII. Unless `whole`, only the start of the file is searched for one."""
    if given:
        try:
            "".encode(given)
        except LookupError:
            raise BadInput(f"{given!r} is not an encoding; try utf-8, big5hkscs or gb18030") from None
        return codecs.lookup(given).name
    with path.open("rb") as raw, _opened(path, raw) as file:
        chunk = file.read(_CHUNK)
        if chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) and chunk[2:4] != b"\0\0":
            return "utf-16"
        if b"\0" not in chunk:
            chunk += file.readline(_CHUNK)
            while whole and chunk and chunk.isascii():
                chunk = file.read(_CHUNK) + file.readline(_CHUNK)
    try:
        return decode_text(chunk).encoding
    except Refusal as refusal:
        raise UnreadableFile(
            f"{refusal.named(str(path))}{', or give --encoding' * ('UTF-8' in str(refusal))}"
        ) from None


def _lines(path: Path, encoding: str, report: Callable[[float], None] | None = None) -> Iterator[str]:
    size = path.stat().st_size
    # Windows adds a few characters to Big5; the handler is registered with the rulebook reader's.
    errors = "hkrules-cp950" if encoding == "big5hkscs" else "replace"
    with path.open("rb") as raw, io.TextIOWrapper(_opened(path, raw), encoding, errors) as file:
        while lines := file.readlines(_CHUNK):
            for line in lines:
                yield line if line.isascii() else line.lstrip("\ufeff")
            if report:
                report(raw.tell() / size)


def layout_of(path: Path, encoding: str, names: Names) -> Layout:
    """The delimiter and the line that together name the most columns."""
    lines = [line.rstrip("\n") for line in islice(_lines(path, encoding), HEADER_WITHIN)]
    if not any(line.strip() for line in lines):
        raise UnreadableFile(f"{path} is empty")
    readings = {delimiter: [_split(line, delimiter) or [] for line in lines] for delimiter in _DELIMITERS}
    found = {delimiter: names.header_among(rows) for delimiter, rows in readings.items()}
    delimiter = max(found, key=lambda one: (found[one][0], len(readings[one][found[one][1]])))
    line = found[delimiter][1]
    return Layout(encoding, delimiter, readings[delimiter][line], line)


def _split(text: str, delimiter: str) -> list[str] | None:
    if '"' not in text:
        return text.split(delimiter)
    for attempt in (text, re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text)):
        try:
            return next(csv.reader([attempt], delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            continue
    return None


def records(path: Path, layout: Layout, report: Callable[[float], None]) -> Iterator[Record]:
    """Every row under the header. A stray quotation mark spoils its own line only, and never swallows the next."""
    delimiter, width = layout.delimiter, len(layout.headers)
    fewest = max(place for place, header in enumerate(layout.headers, 1) if header.strip())
    lines = islice(enumerate(_lines(path, layout.encoding, report), 1), layout.header_line + 1, None)
    ahead: deque[tuple[int, str]] = deque()
    while found := ahead.popleft() if ahead else next(lines, None):
        number, line = found[0], found[1].rstrip("\n\x1a")
        cells = _split(line, delimiter)
        if cells is None:
            ahead.extend(islice(lines, _LINES_IN_A_CELL - len(ahead)))
            cells = _continued(line, ahead, layout)
        if cells is None:
            yield line.split(delimiter), _QUOTES(number)
        elif len(cells) < fewest or (len(cells) > width and "".join(cells[width:]).strip()):
            yield cells, _FIELDS(number, len(cells), width)
        else:
            yield cells, None


def _continued(text: str, ahead: deque[tuple[int, str]], layout: Layout) -> list[str] | None:
    """A row with line breaks inside a quoted cell. The lines that it takes are removed from `ahead`."""
    for taken, (_, line) in enumerate(ahead, 1):
        text += "\n" + line.rstrip("\n")
        if '"' in line and (cells := _split(text, layout.delimiter)):
            if len(cells) != len(layout.headers):
                return None
            for _ in range(taken):
                ahead.popleft()
            return cells
    return None
