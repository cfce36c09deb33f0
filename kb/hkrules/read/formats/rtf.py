"""An RTF file, translated into Word's XML so that one reader counts the numbers and places the notes of both."""

from collections import defaultdict
from dataclasses import dataclass, field

from lxml import etree

from hkrules.read.formats.docx import read_parts
from hkrules.read.formats.docx_numbering import PRINTED_NUMBER
from hkrules.read.formats.docx_package import W
from hkrules.read.formats.markup import Element, text_of, within_depth
from hkrules.read.formats.rich_text import Block, removal
from hkrules.read.formats.rtf_groups import Control, Group, decoded, parse_rtf
from hkrules.read.formats.rtf_header import Font, add, codec_of, read_fonts, read_lists, read_styles, storable
from hkrules.read.formats.size_limits import MAX_DEPTH
from hkrules.read.formats.symbol_fonts import in_font, is_symbol_font

Format = dict[str, int | None]
"""The control words in force, with their numbers."""

_CHARACTERS = {
    "emdash": "—", "endash": "–", "lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”", "bullet": "•",
    "emspace": " ", "enspace": " ", "qmspace": " ", "~": "\xa0", "_": "-", "tab": "\t", "line": "\n",
}  # fmt: skip
_RUN_PROPERTIES = {"v": "vanish", "strike": "strike", "striked": "dstrike"}
_OF_CHARACTERS = frozenset({*_RUN_PROPERTIES, "f", "af", "deleted", "revised", "super", "dbch"})
_OF_PARAGRAPHS = frozenset({"s", "ls", "ilvl", "intbl", "itap"})
_ENDED_BY = {"nosupersub": "super", "sub": "super", "loch": "dbch", "hich": "dbch"}
_NOT_PRINTED = frozenset(
    {"fonttbl", "colortbl", "stylesheet", "listtable", "listoverridetable", "revtbl", "info", "pict", "sp", "shprslt"}
    | {"nonshppict", "nonesttables", "xe", "tc", "pn", "ftnsep", "ftnsepc", "aftnsep", "aftnsepc"}
)
_HOLDING_WORDS = frozenset({"shpinst", "nesttableprops", "ud", "do", "moMath"})
"""Optional groups that have some of the document inside."""
_PAGE_PARTS = {kind + side: kind for kind in ("header", "footer") for side in ("", "l", "r", "f")}
_BULLETS = "•·●▪■◆➢❖○☐✓o§"


def read_rtf(data: bytes) -> list[Block]:
    document = _Translation(parse_rtf(data))
    lost = "Some characters are not in the code page that the file names, and are shown as \ufffd"
    return [removal("encoding", lost, "")] * document.has_lost_characters + read_parts(document)


@dataclass(slots=True)
class _Table:
    element: Element
    cells: list[Element] = field(default_factory=list)
    """Those of the row being read; the last is still open."""
    rows: list[list[tuple[Element, int | None]]] = field(default_factory=list)
    """Each cell with its right edge."""


class _Story:
    """The body, a note, a header or a text box: paragraphs, with the tables that they stand in."""

    def __init__(self, container: Element) -> None:
        self._container = container
        self._tables: list[_Table] = []
        self.paragraph = etree.Element(W + "p")
        self.number = ""
        self.edges: list[int] = []

    def end_paragraph(self, format: Format, at_least: int = 0) -> None:
        properties = add(self.paragraph, "pPr")
        add(properties, "pStyle", format.get("s") or 0)
        if format.get("ls"):
            add(in_list := add(properties, "numPr"), "numId", format["ls"])
            add(in_list, "ilvl", format.get("ilvl") or 0)
        if self.number:
            add(properties, PRINTED_NUMBER, "-" if self.number in _BULLETS else self.number)
        mark = _add_run_properties(properties, format)
        if "deleted" in format:
            add(mark, "del")
        depth = min(max(format.get("itap") or int("intbl" in format), at_least), MAX_DEPTH)
        self._enter(depth).append(self.paragraph)
        self.paragraph, self.number = etree.Element(W + "p"), ""

    def end_cell(self, format: Format, nested: bool) -> None:
        self.end_paragraph(format if nested else format | {"itap": 1}, 1 + nested)
        self._tables[-1].cells.append(etree.Element(W + "tc"))

    def end_row(self, nested: bool) -> None:
        if self._tables:
            self._enter(len(self._tables) if nested else 1)
            self._add_row(self._tables[-1])

    def end(self, format: Format) -> None:
        if len(self.paragraph):
            self.end_paragraph(format)
        self._enter(0)

    def _add_row(self, table: _Table) -> None:
        cells, table.cells = [cell for cell in table.cells if len(cell)], [etree.Element(W + "tc")]
        add(table.element, "tr").extend(cells)
        table.rows.append([(cell, self.edges[n] if n < len(self.edges) else None) for n, cell in enumerate(cells)])

    def _enter(self, depth: int) -> Element:
        """Close or open tables until this many are open, and give what the next paragraph goes in."""
        while len(self._tables) > depth:
            self._add_row(self._tables[-1])
            _add_spans(self._tables.pop())
        while True:
            holder = self._tables[-1].cells[-1] if self._tables else self._container
            if len(self._tables) == depth:
                return holder
            self._tables.append(_Table(add(holder, "tbl"), [etree.Element(W + "tc")]))


def _add_spans(table: _Table) -> None:
    """RTF has no grid: in a row with fewer cells, a cell covers the columns of the fullest row that it lies over."""
    columns = [edge for _, edge in max(table.rows, key=len) if edge is not None]
    for row in (row for row in table.rows if len(row) < len(columns)):
        covered = 0
        for cell, edge in row:
            reach = covered if edge is None else min(range(len(columns)), key=lambda n: abs(columns[n] - edge))
            add(add(cell, "tcPr"), "gridSpan", span := max(reach + 1 - covered, 1))
            covered += span


def _add_run_properties(parent: Element, format: Format) -> Element:
    properties = add(parent, "rPr")
    for word in format.keys() & _RUN_PROPERTIES.keys():
        add(properties, _RUN_PROPERTIES[word])
    return properties


class _Translation:
    def __init__(self, root: Group) -> None:
        settings = root.settings()
        self._codec = codec_of(settings.get("ansicpg"), "mac-roman" if "mac" in settings else "cp1252")
        self._fonts = read_fonts(root, self._codec)
        self._default_font = settings.get("deff")
        self._parts: defaultdict[str, list[Element]] = defaultdict(list)
        self._parts["styles"].append(read_styles(root, self._codec))
        self._parts["numbering"].append(read_lists(root, self._codec))
        self.has_lost_characters = False
        self._body = within_depth(self._story(root, etree.Element(W + "body")))

    def document(self) -> Element:
        return self._body

    def related(self, kind: str) -> list[Element]:
        return self._parts[kind]

    def _story(self, group: Group, container: Element, format: Format | None = None) -> Element:
        story = _Story(container)
        story.end(self._walk(group, story, format or {}))
        return container

    def _walk(self, group: Group, story: _Story, inherited: Format, tag: str = "t") -> Format:
        """Write a group's content, and give the format at its end."""
        format = dict(inherited)
        for item in group:
            if isinstance(item, Group):
                self._group(item, story, format, tag)
            elif not isinstance(item, Control):
                self._write(item, story, format, tag)
            elif item.name in _CHARACTERS:
                self._write(_CHARACTERS[item.name], story, format | {"f": -1}, tag)
            else:
                _obey(item, story, format)
        return format

    def _group(self, group: Group, story: _Story, format: Format, tag: str) -> None:
        name = group.name
        if name in ("listtext", "pntext"):
            number = self._story(group, etree.Element(W + "body"), {"f": format.get("f", self._default_font)})
            story.number = "".join(in_font(text_of(run), _font_of(run)) for run in number.iter(W + "r")).strip()
        elif name == "field":
            self._field(group, story, format)
        elif name in ("footnote", "annotation"):
            kind = "comment" if name == "annotation" else "endnote" if "ftnalt" in group.settings() else "footnote"
            notes = self._parts[kind + "s"]
            notes.append(etree.Element(W + kind + "s"))
            add(self._run(story, {} if kind == "comment" else format), kind + "Reference", id=len(notes))
            self._story(group, add(notes[-1], kind, id=len(notes)))
        elif name in _PAGE_PARTS:
            self._parts[_PAGE_PARTS[name]].append(self._story(group, etree.Element(W + name)))
        elif name in ("shptxt", "dptxbxtext"):
            self._story(group, add(story.paragraph, "txbxContent"))
        elif name == "upr":  # the same text twice, without and with Unicode
            for unicode in group.groups("ud"):
                self._walk(unicode, story, format, tag)
        elif name not in _NOT_PRINTED and (not group.optional or name in _HOLDING_WORDS):
            self._walk(group, story, format, tag)

    def _field(self, group: Group, story: _Story, format: Format) -> None:
        for step, part, tag in (("begin", "fldinst", "instrText"), ("separate", "fldrslt", "t"), ("end", "", "")):
            add(self._run(story, format), "fldChar", fldCharType=step)
            for content in group.groups(part) if part else ():
                self._walk(content, story, format, tag)

    def _font(self, format: Format) -> Font:
        font = self._fonts.get(format.get("f", self._default_font), Font("", self._codec))
        if "dbch" in format and font.codec == "cp1252":  # The font for double-byte text is named apart.
            associated = self._fonts.get(format.get("af"), font).codec
            return font._replace(codec=self._codec if associated == "cp1252" else associated)
        return font._replace(codec="latin-1") if is_symbol_font(font.name) else font

    def _run(self, story: _Story, format: Format) -> Element:
        change = "del" if "deleted" in format else "ins" if "revised" in format else ""
        run = add(add(story.paragraph, change) if change else story.paragraph, "r")
        properties = _add_run_properties(run, format)
        if "super" in format:
            add(properties, "vertAlign", "superscript")
        if is_symbol_font(font := self._font(format).name):
            add(properties, "rFonts", ascii=font)
        return run

    def _write(self, text: bytes | str, story: _Story, format: Format, tag: str) -> None:
        if isinstance(text, bytes):
            text = decoded(text, self._font(format).codec)
            self.has_lost_characters |= "\ufffd" in text
        if text == "\n":
            add(self._run(story, format), "br")
        else:
            add(self._run(story, format), tag).text = storable(text)


def _font_of(run: Element) -> str:
    return next((fonts.get(W + "ascii", "") for fonts in run.iter(W + "rFonts")), "")


def _obey(control: Control, story: _Story, format: Format) -> None:
    name, number = control
    if name in _OF_CHARACTERS or name in _OF_PARAGRAPHS:
        format[name] = number
        if number == 0 and name not in ("f", "af"):
            del format[name]
    elif name in _ENDED_BY:
        format.pop(_ENDED_BY[name], None)
    elif name in ("plain", "pard"):
        for word in format.keys() & (_OF_CHARACTERS if name == "plain" else _OF_PARAGRAPHS):
            del format[word]
    elif name == "par" or (name == "sect" and len(story.paragraph)):
        story.end_paragraph(format)
    elif name in ("cell", "nestcell"):
        story.end_cell(format, name == "nestcell")
    elif name in ("row", "nestrow"):
        story.end_row(name == "nestrow")
    elif name == "trowd":
        story.edges = []
    elif name == "cellx":
        story.edges.append(number or 0)
