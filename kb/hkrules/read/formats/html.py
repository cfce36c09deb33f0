"""A web page, as a browser would print it."""

import re
from functools import partial

from lxml import etree

from hkrules.read.formats.counters import counter
from hkrules.read.formats.list_styles import ListStyles
from hkrules.read.formats.markup import Element, Flow, table_blocks, text_of, whole_number, within_depth
from hkrules.read.formats.rich_text import Block, Paragraph, removal
from hkrules.read.formats.size_limits import Refusal
from hkrules.read.formats.typography import is_chinese, raised

_BLOCKS = frozenset(
    {"address", "article", "aside", "blockquote", "body", "caption", "center", "dd", "details", "div", "dl", "dt"}
    | {"fieldset", "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6", "header", "hr"}
    | {"legend", "li", "main", "p", "section", "summary", "td", "th", "tr"}
)
_NOT_WORDS = frozenset({"title", "script", "style", "template", "noscript", "iframe", "svg", "select", "rt", "rp"})
_NAVIGATION = frozenset({"navigation", "search", "contentinfo"})
_BULLETS = frozenset({"disc", "circle", "square"})


def read_html(text: str) -> list[Block]:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True, huge_tree=True)
    # The parser stops at the closing tags, where a browser reads on.
    root = etree.fromstring(re.sub(r"(?i)</(?:body|html)\s*>", "", text).encode(), parser)
    if root is None:
        raise Refusal("it is a web page with no text")
    return _blocks(ListStyles(within_depth(root)), root)


def _blocks(styles: ListStyles, element: Element) -> list[Block]:
    page = _Page(styles)
    page.element(element)
    return page.flow.end_item()


def _left_out(element: Element) -> tuple[str, str] | None:
    """The kind and message of the repair, for words that are no part of the document."""
    style = element.get("style", "").replace(" ", "").lower()
    if element.tag == "nav" or element.get("role") in _NAVIGATION:
        return "page-furniture", "Left out the site's navigation"
    if element.tag in ("del", "s", "strike") or "line-through" in style:
        return "tracked-change", "Left out words that are struck through"
    if element.get("hidden") not in (None, "until-found") or "display:none" in style:
        return "hidden-text", "Left out hidden words"
    return None


class _Page:
    def __init__(self, styles: ListStyles) -> None:
        self.styles = styles
        self.flow = Flow()

    def element(self, element: Element) -> None:
        tag = element.tag
        if tag in _NOT_WORDS:
            return
        if cause := _left_out(element):
            if text_of(element).strip():
                self.flow.record(removal(*cause, text_of(element)))
        elif tag == "br":
            self.flow.break_line()
        elif tag == "sup":
            self.flow.write(raised(text_of(element)))
        elif tag == "pre":
            self._preformatted(element)
        elif tag == "table":
            self.flow.end_item().extend(table_blocks(element, partial(_blocks, self.styles)))
        elif tag in ("ol", "ul"):
            self._list(element)
        elif tag in _BLOCKS:
            self.flow.end_paragraph()
            self._children(element)
            self.flow.end_paragraph()
        else:
            self._children(element)

    def _children(self, element: Element) -> None:
        self.flow.write(element.text)
        for child in element:
            self.element(child)
            self.flow.write(child.tail)

    def _preformatted(self, element: Element) -> None:
        for line_break in element.iter("br"):
            line_break.text = "\n"
        self.flow.end_item().append(Paragraph(text_of(element).strip("\n")))

    def _list(self, element: Element) -> None:
        self.flow.end_item()
        step = 1 if element.get("reversed") is None else -1
        count = whole_number(element.get("start"), 1 if step > 0 else len(element.findall("li")))
        self.flow.write(element.text)
        for child in element:
            if child.tag == "li" and not _left_out(child):
                self.flow.end_item()
                count = whole_number(child.get("value"), count)
                self.flow.number = self._marker(child, count)
                self.element(child)
                self.flow.end_item()
                count += step
            else:
                self.element(child)
            self.flow.write(child.tail)
        self.flow.end_item()

    def _marker(self, item: Element, count: int) -> str:
        style, pattern = self.styles.of(item)
        if style in _BULLETS:
            return "-"
        number = counter(count, style)
        if pattern:
            return pattern.replace("\0", number)
        return number and number + ("、" if is_chinese(number) else ".")
