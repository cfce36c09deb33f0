"""The words of a PDF page, from PDFium's characters.

A call into PDFium costs more than anything else in reading a file. So a page's text is fetched in one call, and a
Latin word is measured by its first and last letters only.
"""

import ctypes
import math
import re
import struct
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from hkrules.read.formats.pdf_layout import Word
from hkrules.read.formats.symbol_fonts import in_font, is_symbol_font
from hkrules.read.formats.typography import BULLETS

# Fonts give one shape to a character and its look-alike radical, and the file may name either.
_LOOK_ALIKE = re.compile("[\u2f00-\u2fdf\uf900-\ufaff\ufb00-\ufb06]")
_RADICALS = str.maketrans(
    "⺠⻄⻑⻒⻘⻝⻣⻤⻩⻔⻅⻆⻋⻓⻚⻛⻢⻬⻰\x02\ufffe", "民西長長青食骨鬼黄门见角车长页风马齐龙--"
)
_RIGHTLY_NAMED = "-×÷¬®©µ"
"""Symbol has these signs, so a file that names one means it, and not the glyph at its code."""
_RUNS = re.compile(r"([!-~]+|\S|(?=\s))(\s*)")
"""A Latin word or one other character, and the spaces after it."""
_BOLD = re.compile("bold|black|heavy|demi", re.I)
_ARTIFACT = "Artifact".encode("utf-16-le")


def _unchecked(function: Any, result: Any = ctypes.c_int) -> Any:
    """The same function without ctypes' conversion of arguments, which takes longer than the call."""
    bare = ctypes.PYFUNCTYPE(result)(ctypes.cast(function, ctypes.c_void_p).value or 0)
    bare.argtypes = None  # type: ignore[assignment]
    return bare


_get_box = _unchecked(raw.FPDFText_GetLooseCharBox)
_get_origin = _unchecked(raw.FPDFText_GetCharOrigin)
_get_matrix = _unchecked(raw.FPDFText_GetMatrix)
_get_font = _unchecked(raw.FPDFTextObj_GetFont, ctypes.c_void_p)
_get_size = _unchecked(raw.FPDFText_GetFontSize, ctypes.c_double)
_get_shape = _unchecked(raw.FPDFText_GetTextObject, ctypes.c_void_p)
_is_generated = _unchecked(raw.FPDFText_IsGenerated)
_count_marks = _unchecked(raw.FPDFPageObj_CountMarks)
_get_mark = _unchecked(raw.FPDFPageObj_GetMark, ctypes.c_void_p)
_get_mark_name = _unchecked(raw.FPDFPageObjMark_GetName)


class _Pen(NamedTuple):
    """How a run of characters is drawn. `turns` is its direction in quarter turns, or None when it is aslant."""

    size: float
    bold: bool
    artifact: bool
    turns: int | None
    font: str
    """Its name, if it is a font of symbols."""


def turn(x: float, y: float, turns: int) -> tuple[float, float]:
    """Along the text and down the page, for text that is turned anticlockwise."""
    return ((x, -y), (y, x), (-x, y), (-y, -x))[turns]


class PageText:
    """Reads the words of one PDFium text page."""

    def __init__(self, handle: Any) -> None:
        self._handle = handle
        self._text = ctypes.cast(handle, ctypes.c_void_p)
        self._floats = (ctypes.c_float * 6)()
        self._x, self._y = (ctypes.c_double * 1)(), (ctypes.c_double * 1)()
        self._name, self._length = ctypes.create_string_buffer(128), (ctypes.c_ulong * 1)()
        self._pens: dict[tuple[bytes, float, int, bool], _Pen] = {}
        self._found: dict[int | None, list[Word]] = defaultdict(list)
        self._last: Word | None = None

    def words(self) -> dict[int | None, list[Word]]:
        """In the order of drawing, by their direction in quarter turns. None is aslant."""
        first = 0
        for line in self._characters().split("\r\n"):
            for start, end, shape in self._drawn_together(line, first):
                self._add(line[start - first : end - first], start, self._pen(start, shape))
            first += len(line) + 2
        return {turns: words for turns, words in self._found.items() if words}

    def _drawn_together(self, line: str, first: int) -> Iterator[tuple[int, int, int]]:
        """Each stretch of a line that one text object draws: its first index, the index after it, and the object."""
        start, limit = first, first + len(line)
        while start < limit:
            shape, end = _get_shape(self._text, start), limit
            if not shape:  # a space that PDFium added between two objects
                start += 1
                continue
            if _get_shape(self._text, end - 1) != shape:
                end = start + 1
                while end < limit and shape in (
                    _get_shape(self._text, end),
                    line[end - first] == " " and _get_shape(self._text, end + 1),
                ):
                    end += 1
            yield start, end, shape
            start = end

    def _add(self, characters: str, index: int, pen: _Pen) -> None:
        """Adds the words among characters that are drawn together, the first of which has this index."""
        text, box, x, y = self._text, self._floats, self._x, self._y
        size, bold, artifact, turns, font = pen
        words, word, parted = self._found[turns], self._last, True
        count = len(words)
        for run, spaces in _RUNS.findall(characters):
            if run:
                _get_origin(text, index, x, y)
                index += len(run)
                _get_box(text, index - 1, box)
                if turns:
                    (start, baseline), end = turn(x[0], y[0], turns), self._along(turns)[1]
                else:
                    start, baseline, end = x[0], -y[0], box[2]
                if not parted and word and -size < start - word.right < 0.15 * size:
                    word.text += run
                    word.right = max(end, word.right)
                else:
                    words.append(word := Word(run, start, end, baseline, size, bold, artifact))
            parted = bool(spaces)
            for _ in spaces:
                _get_box(text, index, box)
                start, end = self._along(turns) if turns else (box[0], box[2])
                # A space that opens a line is no trailing space of the line before.
                if word and -size < 2 * (start - word.right - word.space) < size:
                    word.space += end - start if end - start > 0.01 else 0.01 * (not _is_generated(text, index))
                index += 1
        self._last = word
        if font or not (characters.isascii() and characters.isprintable()):
            for word in words[count:]:
                if font or not (word.text.isascii() and word.text.isprintable()):
                    word.text = _spelt(word.text, font)

    def _characters(self) -> str:
        """One for each index. The page's text as a whole leaves some out, and blurs hyphens with unknown glyphs."""
        count = max(raw.FPDFText_CountChars(self._handle), 0)
        buffer = (ctypes.c_ushort * (2 * count + 1))()
        length = raw.FPDFText_GetText(self._handle, 0, count, buffer) - 1
        text = bytes(buffer)[: 2 * max(length, 0)].decode("utf-16-le", "replace")
        if len(text) != count or length != count:
            return "".join(map(self._character, range(count)))
        return re.sub("[\x00\ufffd\ufffe]", lambda unsure: self._character(unsure.start()), text)

    def _character(self, index: int) -> str:
        code = raw.FPDFText_GetUnicode(self._handle, index)
        return chr(code) if 0 < code <= 0x10FFFF else "\ufffd"

    def _along(self, turns: int) -> list[float]:
        """Where the box that was last fetched starts and ends, in the direction of turned text."""
        left, top, right, bottom = self._floats[:4]
        return sorted((turn(left, top, turns)[0], turn(right, bottom, turns)[0]))

    def _pen(self, index: int, address: int) -> _Pen:
        shape = ctypes.c_void_p(address)
        _get_matrix(self._text, index, self._floats)
        key = bytes(self._floats)[:16], _get_size(self._text, index), _get_font(shape), self._is_artifact(shape)
        if key not in self._pens:
            a, b, c, d = struct.unpack("4f", key[0])
            raw.FPDFText_GetFontInfo(self._handle, index, self._name, len(self._name), None)
            font = self._name.value.decode("latin-1")
            turns = math.atan2(b, a) / (math.pi / 2)
            direction = round(turns) % 4 if abs(turns - round(turns)) < 0.06 else None
            size = max(round(abs(key[1]) * math.hypot(c, d), 1), 1)
            self._pens[key] = _Pen(size, bool(_BOLD.search(font)), key[3], direction, font * is_symbol_font(font))
        return self._pens[key]

    def _is_artifact(self, shape: ctypes.c_void_p) -> bool:
        for index in range(_count_marks(shape)):
            mark = ctypes.c_void_p(_get_mark(shape, ctypes.c_ulong(index)))
            named = _get_mark_name(mark, self._name, ctypes.c_ulong(len(self._name)), self._length)
            if named and self._name.raw.startswith(_ARTIFACT):
                return True
        return False


def _spelt(text: str, font: str) -> str:
    text = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace").translate(_RADICALS)
    text = _LOOK_ALIKE.sub(lambda odd: unicodedata.normalize("NFKC", odd[0]), text)
    if "symbol" in font.lower():
        text = "".join(sign if sign in _RIGHTLY_NAMED else in_font(sign, font) for sign in text)
    else:
        text = in_font(text, font)
    return "•" if font and text in BULLETS else text
