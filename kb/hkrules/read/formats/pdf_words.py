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
_RUNS = re.compile(r"[!-~]+|.", re.S)
_BOLD = re.compile("bold|black|heavy|demi", re.I)
_ARTIFACT = "Artifact".encode("utf-16-le")


def _unchecked(function: Any, result: Any = ctypes.c_int) -> Any:
    """The same function without ctypes' conversion of arguments, which takes longer than the call."""
    bare = ctypes.CFUNCTYPE(result)(ctypes.cast(function, ctypes.c_void_p).value or 0)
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
        self._name, self._length = ctypes.create_string_buffer(128), (ctypes.c_ulong * 1)()
        self._pens: dict[tuple[bytes, float, int, bool], _Pen] = {}

    def words(self) -> dict[int | None, list[Word]]:
        """In the order of drawing, by their direction in quarter turns. None is aslant."""
        found: dict[int | None, list[Word]] = defaultdict(list)
        odd: list[tuple[Word, str]] = []
        text, box, x, y = self._text, self._floats, (ctypes.c_double * 1)(), (ctypes.c_double * 1)()
        word: Word | None = None
        drawing, spaced = None, False
        size, bold, artifact, turns, font = _Pen(1, False, False, 0, "")
        for first, characters, shape in self._runs():
            if shape is None:
                drawing = None
                continue
            if fresh := shape != drawing:
                drawing = shape
                size, bold, artifact, turns, font = self._pen(first, shape)
            _get_box(text, first, box)
            start, end = self._along(turns) if turns else (box[0], box[2])
            if characters.isspace():
                # A space that opens a line is no trailing space of the line before.
                if word and abs(start - word.right - word.space) < size / 2:
                    word.space += end - start if end - start > 0.01 else 0.01
                spaced = True
                continue
            joins = word is not None and not fresh and not spaced and -size < start - word.right < 0.15 * size
            if len(characters) > 1:
                _get_box(text, first + len(characters) - 1, box)
                end = self._along(turns)[1] if turns else box[2]
            if word and joins:
                word.text += characters
                word.right = max(end, word.right)
            else:
                _get_origin(text, first, x, y)
                start, baseline = turn(x[0], y[0], turns) if turns else (x[0], -y[0])
                word, spaced = Word(characters, start, end, baseline, size, bold, artifact), False
                found[turns].append(word)
            if (font or not " " < characters[0] <= "~") and not (odd and odd[-1][0] is word):
                odd.append((word, font))
        for word, font in odd:
            word.text = _spelt(word.text, font)
        return found

    def _runs(self) -> Iterator[tuple[int, str, int | None]]:
        """Letters that are drawn together, or one character, with its index and what draws it.

        Nothing draws the spaces and line ends that PDFium adds.
        """
        text, first = self._text, 0
        for run in _RUNS.findall(self._characters()):
            after = first + len(run)
            if run.isspace() and _is_generated(text, first):
                yield first, run, None
            else:
                shape = _get_shape(text, first)
                if after - first == 1 or shape == _get_shape(text, after - 1):
                    yield first, run, shape
                else:
                    for index, character in enumerate(run, first):
                        yield index, character, _get_shape(text, index)
            first = after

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
    return "•" if text in BULLETS else text
