"""The words and ruled lines on each page of a PDF, from PDFium."""

import ctypes
import math
import re
import threading
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from hkrules.read.formats.pdf_layout import Page, Rule, Word
from hkrules.read.formats.size_limits import MAX_PAGES, MAX_PDF_CHARACTERS, Refusal
from hkrules.read.formats.typography import unsymbol

_ONE_AT_A_TIME = threading.Lock()
"""PDFium is not safe in threads, and the site reads files in them."""
_THIN = 3.0
# Fonts give one shape to a character and its look-alike radical, and the file may name either.
_LOOK_ALIKE = re.compile("[\u2f00-\u2fdf\uf900-\ufaff\ufb00-\ufb06]")
_RADICALS = str.maketrans(
    "⺠⻄⻑⻒⻘⻝⻣⻤⻩⻔⻅⻆⻋⻓⻚⻛⻢⻬⻰\x02\ufffe", "民西長長青食骨鬼黄门见角车长页风马齐龙--"
)


def read_pages(data: bytes) -> list[Page]:
    with _ONE_AT_A_TIME:
        try:
            with closing(pdfium.PdfDocument(data)) as document:
                return list(_pages(document))
        except pdfium.PdfiumError as error:
            if re.search("password|security", str(error), re.I):
                raise Refusal("it is an encrypted PDF; save it without a password") from None
            raise Refusal("it is a damaged or incomplete PDF") from None


def _pages(document: pdfium.PdfDocument) -> Iterator[Page]:
    if len(document) > MAX_PAGES:
        raise Refusal(f"it has more than the limit of {MAX_PAGES:,} pages")
    characters = 0
    for index in range(len(document)):
        with closing(document[index]) as page, closing(page.get_textpage()) as text:
            characters += text.count_chars()
            if characters > MAX_PDF_CHARACTERS:
                raise Refusal(f"it holds more than the limit of {MAX_PDF_CHARACTERS:,} characters for a PDF")
            yield _page(page, text, index + 1)


@dataclass(frozen=True, slots=True)
class _Pen:
    """How a run of characters is drawn. `turns` is its direction in quarter turns, or None when it is aslant."""

    size: float
    bold: bool
    artifact: bool
    turns: int | None


def _page(page: pdfium.PdfPage, text: pdfium.PdfTextPage, number: int) -> Page:
    words = list(_words(text.raw))
    directions = Counter(turns for _, turns in words if turns is not None)
    upright = directions.most_common(1)[0][0] if directions else 0
    x0, y0, x1, y1 = page.get_bbox()
    (left, right), (top, bottom) = map(sorted, zip(_turn(x0, y0, upright), _turn(x1, y1, upright), strict=True))
    result = Page(number, right - left, bottom - top, [])
    for word, turns in words:
        if turns == upright:
            word.left, word.right, word.baseline = word.left - left, word.right - left, word.baseline - top
            result.words.append(word)
        else:
            result.slanted += word.text + " " * bool(word.space)
    for shape, matrix in _shapes(page):
        if shape.type == raw.FPDF_PAGEOBJ_IMAGE:
            area = abs(matrix.a * matrix.d - matrix.b * matrix.c)
            result.scanned |= area > 0.4 * result.width * result.height and sum(len(w.text) for w, _ in words) < 60
        else:
            rules = _rules(shape, matrix, upright)
            result.rules += [(x0 - left, y0 - top, x1 - left, y1 - top) for x0, y0, x1, y1 in rules]
    return result


def _turn(x: float, y: float, turns: int) -> tuple[float, float]:
    """Along the text and down the page, for text that is turned anticlockwise."""
    return ((x, -y), (y, x), (-x, y), (-y, -x))[turns]


def _words(text: object) -> Iterator[tuple[Word, int | None]]:
    box, x, y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    word, pen, drawing = None, _Pen(0, False, False, 0), b""
    turns: int | None = 0
    spaced = False
    for index in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, index)
        character = chr(code) if 0 < code <= 0x10FFFF else "\ufffd"
        if character.isspace() and raw.FPDFText_IsGenerated(text, index):
            drawing = b""
            continue
        raw.FPDFText_GetLooseCharBox(text, index, box)
        shape = raw.FPDFText_GetTextObject(text, index)
        fresh = bytes(shape) != drawing
        if fresh:
            drawing, pen = bytes(shape), _pen(text, index, shape)
        if pen.turns:
            start, end = sorted((_turn(box.left, box.top, pen.turns)[0], _turn(box.right, box.bottom, pen.turns)[0]))
        else:
            start, end = box.left, box.right
        if character.isspace():
            # A space that opens a line is no trailing space of the line before.
            if word and abs(start - word.right - word.space) < pen.size / 2:
                word.space += max(end - start, 0.01)
            spaced = True
        elif word and not fresh and not spaced and -pen.size < start - word.right < 0.15 * pen.size:
            word.text += character
            word.right = max(end, word.right)
        else:
            if word:
                yield _spelt(word), turns
            spaced = False
            raw.FPDFText_GetCharOrigin(text, index, x, y)
            left, baseline = _turn(x.value, y.value, pen.turns or 0)
            word, turns = Word(character, left, end, baseline, pen.size, pen.bold, pen.artifact), pen.turns
    if word:
        yield _spelt(word), turns


def _spelt(word: Word) -> Word:
    if word.text.isascii() and word.text.isprintable():
        return word
    text = word.text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace").translate(_RADICALS)
    return replace(word, text=unsymbol(_LOOK_ALIKE.sub(lambda odd: unicodedata.normalize("NFKC", odd[0]), text)))


def _pen(text: object, index: int, shape: object) -> _Pen:
    matrix, name = raw.FS_MATRIX(), ctypes.create_string_buffer(128)
    raw.FPDFText_GetMatrix(text, index, matrix)
    raw.FPDFText_GetFontInfo(text, index, name, len(name), None)
    size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
    turns = math.atan2(matrix.b, matrix.a) / (math.pi / 2)
    square = abs(turns - round(turns)) < 0.06
    return _Pen(
        max(round(size, 1), 1), b"Bold" in name.value, _is_artifact(shape), round(turns) % 4 if square else None
    )


def _is_artifact(shape: object) -> bool:
    for index in range(raw.FPDFPageObj_CountMarks(shape)):
        name = (ctypes.c_ushort * 32)()
        raw.FPDFPageObjMark_GetName(raw.FPDFPageObj_GetMark(shape, index), name, ctypes.sizeof(name), ctypes.c_ulong())
        if bytes(name).startswith("Artifact".encode("utf-16-le")):
            return True
    return False


def _shapes(page: pdfium.PdfPage) -> Iterator[tuple[pdfium.PdfObject, pdfium.PdfMatrix]]:
    """Paths and images, each with the matrix that puts it on the page from inside any forms."""
    matrices = [pdfium.PdfMatrix()]
    for shape in page.get_objects(filter=[raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE, raw.FPDF_PAGEOBJ_FORM]):
        matrix = shape.get_matrix().multiply(matrices[shape.level])
        if shape.type == raw.FPDF_PAGEOBJ_FORM:
            matrices[shape.level + 1 :] = [matrix]
        else:
            yield shape, matrix


def _rules(path: pdfium.PdfObject, matrix: pdfium.PdfMatrix, turns: int) -> Iterator[Rule]:
    """A rule is a stroke or a thin filled bar. A broad filled shape is only shading."""
    fill, stroke, x, y = ctypes.c_int(), ctypes.c_int(), ctypes.c_float(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(path.raw, fill, stroke)
    figures: list[list[tuple[float, float]]] = [[]]
    for index in range(raw.FPDFPath_CountSegments(path.raw)):
        segment = raw.FPDFPath_GetPathSegment(path.raw, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        if raw.FPDFPathSegment_GetType(segment) != raw.FPDF_SEGMENT_LINETO:
            figures.append([])
        across, up = matrix.on_point(x.value, y.value)
        figures[-1].append(_turn(across, up, turns))
    for figure in filter(None, figures):
        for points in pairwise(figure) if stroke.value else [figure]:
            xs, ys = zip(*points, strict=True)
            if (max(xs) - min(xs) < _THIN) != (max(ys) - min(ys) < _THIN):
                yield min(xs), min(ys), max(xs), max(ys)
