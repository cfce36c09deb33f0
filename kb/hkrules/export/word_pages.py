"""Plain landscape pages in a Word file, with type that suits both English and Chinese."""

import datetime
from collections.abc import Sequence

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor
from docx.table import Table, _Cell
from docx.text.paragraph import Paragraph
from docx.text.run import Run
from lxml import etree

from hkrules.export.characters import portable
from hkrules.model import Lang

_MARGIN = Mm(18)
_PAGE_WIDTH = Mm(297) - 2 * _MARGIN
_WASHES = {"error": "F9D3CE", "warning": "FCE9B2", "note": "DDE9F5", "dismissed": "E6E6E6", "header": "F1F1EE"}
_QUIET = RGBColor(0x5F, 0x5F, 0x5F)
_SIZES = {"Normal": 9.5, "Title": 22, "Heading 1": 15, "Heading 2": 11.5}
_CHINESE = {"zh-Hant": ("zh-HK", "PMingLiU"), "zh-Hans": ("zh-CN", "SimSun")}


def _element(name: str, **attributes: str) -> etree._Element:
    element: etree._Element = OxmlElement(name, {qn(f"w:{key}"): value for key, value in attributes.items()})
    return element


def _shading(tone: str) -> etree._Element:
    return _element("w:shd", val="clear", color="auto", fill=_WASHES[tone])


class Pages:
    def __init__(self, title: str, lang: Lang) -> None:
        self.document = document = docx.Document()
        about = document.core_properties
        about.title, about.author, about.last_modified_by, about.comments = title, "hkrules", "hkrules", ""
        about.created = about.modified = datetime.datetime.now(datetime.UTC)
        about.language = lang
        section = document.sections[0]
        section.orientation, section.page_width, section.page_height = WD_ORIENT.LANDSCAPE, Mm(297), Mm(210)
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = _MARGIN
        section.footer_distance = Mm(9)
        for name, size in _SIZES.items():
            style = document.styles[name]
            style.font.size, style.font.color.rgb = Pt(size), RGBColor(0, 0, 0)
            fonts = style.element.get_or_add_rPr().get_or_add_rFonts()
            fonts.attrib.clear()
            for script, face in (("ascii", "Arial"), ("hAnsi", "Arial"), ("eastAsia", _CHINESE["zh-Hant"][1])):
                fonts.set(qn(f"w:{script}"), face)
        spacing = document.styles["Normal"].paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(2), Pt(2), 1.0
        footer = section.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        footer._p.append(_element("w:fldSimple", instr="PAGE"))
        self._grid = document.styles["Table Grid"].style_id
        self.heading(title, 0)

    def heading(self, text: str, level: int) -> Paragraph:
        heading: Paragraph = self.document.add_heading(portable(text), level)
        return heading

    def paragraph(self, text: str, quiet: bool = False) -> None:
        self.run(self.document.add_paragraph(), text, quiet=quiet)

    def run(
        self, paragraph: Paragraph, text: str, *, bold: bool = False, quiet: bool = False, tone: str = "", tag: str = ""
    ) -> Run:
        """`tone` is a severity, to shade it for; `tag` says which script its Chinese is in."""
        run = paragraph.add_run(portable(text))
        if bold:
            run.bold = True
        if quiet:
            run.font.color.rgb = _QUIET
        if tag == "zh-Hans":
            run._r.get_or_add_rPr().get_or_add_rFonts().set(qn("w:eastAsia"), _CHINESE[tag][1])
        if tone:
            run._r.get_or_add_rPr().append(_shading(tone))
        if tag:
            run._r.get_or_add_rPr().append(_element("w:lang", eastAsia=_CHINESE[tag][0]))
        return run

    def indent(self, paragraph: Paragraph, depth: int) -> None:
        if depth:
            paragraph.paragraph_format.left_indent = Mm(4 * depth)

    def remove(self, paragraph: Paragraph) -> None:
        if (cell := paragraph._p.getparent()) is not None:
            cell.remove(paragraph._p)

    def table(self, shares: Sequence[float], header: Sequence[str] = (), inside: _Cell | None = None) -> Table:
        """A table whose columns take these shares of the page. Its header stands again on each page."""
        table = (inside or self.document).add_table(0, len(shares))
        table.autofit = False
        table._tbl.tblStyle_val = self._grid
        borders = _element("w:tblBorders")
        for side in ("top", "left", "bottom", "right", "insideH", "insideV"):
            borders.append(_element(f"w:{side}", val="single", sz="4", color="C8C8C8"))
        table._tbl.tblPr.insert(list(table._tbl.tblPr).index(table._tbl.tblPr.xpath("w:tblLayout")[0]), borders)
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Emu(int(share * _PAGE_WIDTH))
        if header:
            for cell in self.row(table, header):
                self.shade(cell, "header")
                cell.paragraphs[0].runs[0].bold = cell.paragraphs[0].paragraph_format.keep_with_next = True
            table.rows[0]._tr.get_or_add_trPr().append(_element("w:tblHeader"))
        return table

    def row(self, table: Table, texts: Sequence[str], may_split: bool = False) -> Sequence[_Cell]:
        row = table.add_row()  # type: ignore[no-untyped-call]
        if not may_split:
            row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
        cells: Sequence[_Cell] = row.cells
        for cell, text in zip(cells, texts, strict=True):
            if text:
                self.run(cell.paragraphs[0], text)
        return cells

    def shade(self, cell: _Cell, tone: str) -> None:
        cell._tc.get_or_add_tcPr().append(_shading(tone))
