"""Hong Kong e-Legislation XML."""

from hkrules.read.formats.markup import Element, Flow, name_of, parse_xml, table_blocks, text_of
from hkrules.read.formats.rich_text import Block, Paragraph
from hkrules.read.formats.size_limits import Refusal
from hkrules.read.formats.typography import raised

_NAMESPACE = "{http://www.xml.gov.hk/schemas/hklm/"
_INLINE = frozenset(
    {"a", "b", "date", "del", "em", "i", "img", "inline", "ins", "marker", "quotedText", "ref", "shortTitle"}
    | {"sourceNote", "span", "strong", "sub", "term", "u"}
)


def read_legislation(text: str) -> list[Block]:
    root = parse_xml(text.lstrip().encode(), "utf-8")
    if not root.tag.startswith(_NAMESPACE):
        raise Refusal(f"it is XML (<{name_of(root)}>), but not Hong Kong e-Legislation XML")
    body = _blocks(root)
    return [*_title(root), *body] if body else []


def _title(root: Element) -> list[Block]:
    """The file has no title line. Its name is in the clause that gives the short title, its chapter in the metadata."""
    title, chapter = root.find(".//{*}shortTitle"), root.find("{*}meta/{*}docName")
    if title is None or root.find(".//{*}docTitle") is not None:
        return []
    name = " ".join(text_of(title).split())
    return [Paragraph(name if chapter is None else f"{name} ({text_of(chapter).strip()})")]


def _blocks(element: Element) -> list[Block]:
    flow = Flow()
    _children(element, flow)
    return flow.end_item()


def _children(element: Element, flow: Flow) -> None:
    flow.write(element.text)
    for child in element:
        _element(child, flow)
        flow.write(child.tail)


def _element(element: Element, flow: Flow) -> None:
    name = name_of(element)
    if name == "num":
        flow.end_item()
        flow.number = " ".join(text_of(element).split())
    elif name == "br":
        flow.write(" ")
    elif name == "sup":
        flow.write(raised(text_of(element)))
    elif name == "table":
        flow.end_item().extend(table_blocks(element, _blocks))
    elif name in _INLINE:
        _children(element, flow)
    elif name != "meta":
        if name == "def":
            flow.end_item()  # On a line of its own, so that its items are not taken for those of the subsection.
        flow.end_paragraph()
        _children(element, flow)
        flow.end_paragraph()
        if element.find("{*}num") is not None:
            flow.end_item()
