"""The words and ruled lines on each page of a PDF, from PDFium."""

import ctypes
import re
import threading
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import pairwise
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from hkrules.read.formats.pdf_layout import Page, Rule, drawn_lines
from hkrules.read.formats.pdf_words import PageText, turn
from hkrules.read.formats.size_limits import MAX_PAGES, MAX_PDF_CHARACTERS, Refusal

_ONE_AT_A_TIME = threading.Lock()
"""PDFium is not safe in threads, and the site reads files in them."""
_THIN = 3.0
_DRAWN = (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE, raw.FPDF_PAGEOBJ_FORM)
_DEEPEST_FORM = 15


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
    characters, title = 0, _file_title(document)
    for index in range(len(document)):
        with closing(document[index]) as page, closing(page.get_textpage()) as text:
            characters += text.count_chars()
            if characters > MAX_PDF_CHARACTERS:
                raise Refusal(f"it holds more than the limit of {MAX_PDF_CHARACTERS:,} characters for a PDF")
            yield replace(_page(page, text, index + 1), file_title=title)


def _file_title(document: pdfium.PdfDocument) -> str:
    try:
        return str(document.get_metadata_value("Title"))
    except UnicodeError:
        return ""


def _page(page: pdfium.PdfPage, text: pdfium.PdfTextPage, number: int) -> Page:
    directions = PageText(text.raw).words()
    upright = max((turns for turns in directions if turns is not None), key=lambda t: len(directions[t]), default=0)
    words = directions.pop(upright, [])
    x0, y0, x1, y1 = page.get_bbox()
    (left, right), (top, bottom) = map(sorted, zip(turn(x0, y0, upright), turn(x1, y1, upright), strict=True))
    for word in words:
        word.left, word.right, word.baseline = word.left - left, word.right - left, word.baseline - top
    result = Page(number, right - left, bottom - top, drawn_lines(words, number))
    result.slanted = " ".join("".join(w.text + " " * bool(w.space) for w in run) for run in directions.values())
    for shape, kind, matrix in _shapes(page.raw, pdfium.PdfMatrix()):
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            area = abs(matrix.a * matrix.d - matrix.b * matrix.c)
            result.scanned |= area > 0.4 * result.width * result.height and sum(len(w.text) for w in words) < 60
        else:
            rules = _rules(shape, matrix, upright)
            result.rules += [(x0 - left, y0 - top, x1 - left, y1 - top) for x0, y0, x1, y1 in rules]
    return result


def _shapes(holder: Any, outer: pdfium.PdfMatrix, depth: int = 0) -> Iterator[tuple[Any, int, pdfium.PdfMatrix]]:
    """The paths and images of a page or a form, each with its type and the matrix that puts it on the page."""
    count, get = (
        (raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject)
        if depth
        else (raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject)
    )
    own = raw.FS_MATRIX()
    for index in range(count(holder)):
        shape = get(holder, index)
        if (kind := raw.FPDFPageObj_GetType(shape)) not in _DRAWN:
            continue
        raw.FPDFPageObj_GetMatrix(shape, own)
        matrix = pdfium.PdfMatrix.from_raw(own).multiply(outer)
        if kind != raw.FPDF_PAGEOBJ_FORM:
            yield shape, kind, matrix
        elif depth < _DEEPEST_FORM:
            yield from _shapes(shape, matrix, depth + 1)


def _rules(path: Any, matrix: pdfium.PdfMatrix, turns: int) -> Iterator[Rule]:
    """A rule is a stroke or a thin filled bar. A broad filled shape is only shading."""
    fill, stroke, x, y = ctypes.c_int(), ctypes.c_int(), ctypes.c_float(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(path, fill, stroke)
    figures: list[list[tuple[float, float]]] = [[]]
    for index in range(raw.FPDFPath_CountSegments(path)):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        if raw.FPDFPathSegment_GetType(segment) != raw.FPDF_SEGMENT_LINETO:
            figures.append([])
        across, up = matrix.on_point(x.value, y.value)
        figures[-1].append(turn(across, up, turns))
    for figure in filter(None, figures):
        for points in pairwise(figure) if stroke.value else [figure]:
            xs, ys = zip(*points, strict=True)
            if (max(xs) - min(xs) < _THIN) != (max(ys) - min(ys) < _THIN):
                yield min(xs), min(ys), max(xs), max(ys)
