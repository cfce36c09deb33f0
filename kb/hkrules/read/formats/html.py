"""A web page, as a browser would print it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lxml import etree

from hkrules.read.formats.counters import counter
from hkrules.read.formats.html_furniture import find_furniture
from hkrules.read.formats.html_notes import find_notes, is_back_link, without_mark
from hkrules.read.formats.list_styles import ListStyles
from hkrules.read.formats.markup import Element, Flow, table_blocks, text_of, whole_number, within_depth
from hkrules.read.formats.rich_text import Block, Paragraph, note_blocks, removal
from hkrules.read.formats.size_limits import Refusal
from hkrules.read.formats.symbol_fonts import in_font
from hkrules.read.formats.typography import is_chinese, raised

_BLOCKS = frozenset(
    {"address", "article", "aside", "blockquote", "body", "caption", "center", "dd", "details", "div", "dl", "dt"}
    | {"fieldset", "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6", "header", "hr"}
    | {"legend", "li", "main", "p", "section", "summary", "td", "th", "tr"}
)
_NOT_WORDS = frozenset({"title", "script", "style", "template", "noscript", "iframe", "svg", "select", "rt", "rp"})
_FONT = re.compile(r"""font-family\s*:\s*["']?([^;,"']+)""", re.I)
_FURNITURE = "page-furniture", "Left out the site's navigation, notices or footer"
_BULLETS = frozenset({"disc", "circle", "square"})


def read_html(text: str) -> list[Block]:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True, huge_tree=True)
    # The parser stops at the closing tags, where a browser reads on.
    root = etree.fromstring(re.sub(r"(?i)</(?:body|html)\s*>", "", text).encode(), parser)
    if root is None:
        raise Refusal("it is a web page with no text")
    page = _Page(within_depth(root))
    return [*page.blocks(root), *page.uncited_notes()]


def _left_out(element: Element) -> tuple[str, str] | None:
    """The kind and message of the repair, for words that are no part of the document."""
    style = element.get("style", "").replace(" ", "").lower()
    if element.tag in ("del", "s", "strike") or "line-through" in style:
        return "tracked-change", "Left out words that are struck through"
    if element.get("hidden") not in (None, "until-found") or "display:none" in style or "visibility:hidden" in style:
        return "hidden-text", "Left out hidden words"
    return None


class _Page:
    def __init__(self, root: Element) -> None:
        self.styles = ListStyles(root)
        self.flow = Flow()
        self._notes = find_notes(root)
        self._unwritten = {note.body for note in self._notes.values()}
        self._note_bodies = frozenset(self._unwritten)
        self._furniture = find_furniture(root, self._note_bodies)
        titles = [h1 for h1 in root.iter("h1") if self._furniture.isdisjoint((h1, *h1.iterancestors()))]
        self._title = titles[0] if len(titles) == 1 else None
        self._font = ""
        self._in_note = False

    def blocks(self, element: Element) -> list[Block]:
        outer, self.flow = self.flow, Flow()
        self.element(element)
        blocks, self.flow = self.flow.end_item(), outer
        return blocks

    def uncited_notes(self) -> list[Block]:
        """Those whose marks were all in words that are left out."""
        bodies = dict.fromkeys(note.body for note in self._notes.values() if note.body in self._unwritten)
        return [removal("hidden-text", "Left out a note on words that are left out", text_of(body)) for body in bodies]

    def element(self, element: Element) -> None:
        tag = element.tag
        if tag in _NOT_WORDS or element in self._note_bodies or (self._in_note and is_back_link(element)):
            return
        if cause := _FURNITURE if element in self._furniture else _left_out(element):
            if words := " ".join(self._words(element)).strip():
                self.flow.record(removal(*cause, words))
        elif element in self._notes:
            self._note(element)
        elif element is self._title:
            self.flow.end_paragraph()
            start = len(self.flow.blocks)
            self._children(element)
            heading = self.flow.end_item()[start:]
            self.flow.blocks[start:] = [replace(b, title=True) if isinstance(b, Paragraph) else b for b in heading]
        elif tag == "br":
            self.flow.break_line()
        elif tag == "sup":
            self.flow.write(text_of(element) if self._in_note and self.flow.is_empty() else raised(text_of(element)))
        elif tag == "pre":
            self._preformatted(element)
        elif tag == "table":
            self.flow.end_item().extend(table_blocks(element, self.blocks))
        elif tag in ("ol", "ul"):
            self._list(element)
        elif tag in _BLOCKS:
            self.flow.end_paragraph()
            self._children(element)
            self.flow.end_paragraph()
        else:
            self._children(element)

    def _children(self, element: Element) -> None:
        styled = _FONT.search(element.get("style", ""))
        outer, self._font = self._font, styled[1] if styled else element.get("face", self._font).partition(",")[0]
        self.flow.write(in_font(element.text or "", self._font))
        for child in element:
            self.element(child)
            self.flow.write(in_font(child.tail or "", self._font))
        self._font = outer

    def _words(self, element: Element) -> Iterator[str]:
        """All that an element shows, with a space between its parts."""
        if element.tag not in _NOT_WORDS and element not in self._note_bodies:
            yield element.text or ""
            for child in element:
                yield from (*self._words(child), child.tail or "")

    def _note(self, element: Element) -> None:
        """A note follows the paragraph that first cites it, so that it stays with its clause."""
        mark, body = self._notes[element]
        self.flow.write(f"[^{mark}]")
        if body in self._unwritten:
            self._unwritten.remove(body)
            outer = self.flow, self._in_note
            self.flow, self._in_note = Flow(), True
            self._children(body)
            blocks = self.flow.end_item()
            self.flow, self._in_note = outer
            if blocks and isinstance(blocks[0], Paragraph):
                blocks[0].text = without_mark(blocks[0].text, mark)
            for block in note_blocks(mark, blocks):
                self.flow.record(block)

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
            if child.tag == "li" and not (_left_out(child) or child in self._note_bodies or child in self._furniture):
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
