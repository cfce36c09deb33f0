"""What the HTML, XML and Word readers share: safe parsing, running text and HTML's table model."""

import re
from collections.abc import Callable, Iterator
from typing import TypeAlias

from lxml import etree

from hkrules.read.formats.rich_text import Block, Box, Grid, Paragraph
from hkrules.read.formats.size_limits import MAX_DEPTH, Refusal
from hkrules.read.formats.typography import CHINESE

Element: TypeAlias = etree._Element

_TOO_DEEP = f"its elements are nested past the limit of {MAX_DEPTH} levels"
_WRAP_IN_CHINESE = re.compile(rf"(?<=[{CHINESE}])[ \t]*\n[ \t\n]*(?=[{CHINESE}])")
_LINE_BREAK = "\u2028"


def parse_xml(data: bytes, encoding: str | None = None) -> Element:
    """Entities are neither fetched nor expanded. Leaving one out would lose words, so such a file is refused."""
    parser = etree.XMLParser(
        encoding=encoding, resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    if b"<!ENTITY" in data:
        raise Refusal("it declares XML entities, which are never fetched or expanded")
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise Refusal(_TOO_DEEP if "depth" in str(error) else f"its XML is damaged: {error.msg}") from None
    if next(root.iter(etree.Entity), None) is not None:
        raise Refusal("it uses XML entities, which are never fetched or expanded")
    return within_depth(root)


def within_depth(root: Element) -> Element:
    if root.xpath("boolean(" + "/".join("*" * MAX_DEPTH) + ")"):
        raise Refusal(_TOO_DEEP)
    return root


def name_of(element: Element) -> str:
    """The tag without its namespace."""
    return element.tag.rpartition("}")[2]


def text_of(element: Element) -> str:
    return etree.tostring(element, method="text", encoding="unicode", with_tail=False)


def whole_number(value: str | None, default: int) -> int:
    return int(value) if value and re.fullmatch(r"\s*-?\d{1,9}\s*", value) else default


class Flow:
    """Gathers running text into paragraphs, collapsing white space as a browser does."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.number = ""
        """Waits for the next words, to stand in front of them."""
        self._pieces: list[str] = []
        self._following: list[Block] = []

    def write(self, text: str | None) -> None:
        if text:
            self._pieces.append(text)

    def break_line(self) -> None:
        self._pieces.append(_LINE_BREAK)

    def record(self, block: Block) -> None:
        """Hold a repair or a note until the paragraph ends."""
        self._following.append(block)

    def is_empty(self) -> bool:
        return not self.blocks and not "".join(self._pieces).strip()

    def end_paragraph(self) -> None:
        text = _WRAP_IN_CHINESE.sub("", "".join(self._pieces))
        lines = [re.sub(r"[ \t\n\xa0]+", " ", line).strip() for line in text.split(_LINE_BREAK)]
        if any(lines):
            self.blocks.append(Paragraph((f"{self.number} " + "\n".join(lines).strip()).lstrip()))
            self.number = ""
        self.blocks += self._following
        self._pieces, self._following = [], []

    def end_item(self) -> list[Block]:
        """Ends the paragraph, and writes out a number that no words followed."""
        self.end_paragraph()
        if self.number:
            self.blocks.append(Paragraph(self.number.strip()))
            self.number = ""
        return self.blocks


def table_blocks(table: Element, read: Callable[[Element], list[Block]]) -> list[Block]:
    """An HTML table, after its caption and anything else that stands in it outside the cells."""
    outside: list[Block] = []
    rows = []
    for row in _rows(table):
        if name_of(row) != "tr":
            outside += read(row)
            continue
        boxes = []
        for cell in row:
            columns, height = (whole_number(cell.get(span), 1) for span in ("colspan", "rowspan"))
            boxes.append(Box(read(cell), max(columns, 1), height or 1 + len(list(row.itersiblings()))))
        rows.append(boxes)
    loose = table.xpath("(.|./*[local-name()='tbody']|./tr|./*/tr)/text()")
    assert isinstance(loose, list)
    return [Paragraph(" ".join(" ".join(map(str, loose)).split())), *outside, Grid(rows)]


def _rows(group: Element) -> Iterator[Element]:
    for child in sorted(group, key=lambda child: name_of(child) == "tfoot"):
        if name_of(child) in ("thead", "tbody", "tfoot", "form"):
            yield from _rows(child)
        else:
            yield child
