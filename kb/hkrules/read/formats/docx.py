"""A Word document as it reads with every tracked change accepted."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from hkrules.read.formats.counters import counter
from hkrules.read.formats.docx_numbering import Numbering
from hkrules.read.formats.docx_package import Package, Styles, W, is_on, value
from hkrules.read.formats.markup import Element, name_of, whole_number
from hkrules.read.formats.rich_text import Block, Box, Grid, Paragraph, removal, words_of
from hkrules.read.formats.size_limits import Refusal
from hkrules.read.formats.typography import raised, unsymbol, untab_label

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_DELETED = ("del", "moveFrom")
_NOT_PRINTED = frozenset({"pPr", "rPr", "sdtPr", "sdtEndPr", "rt", "instrText", "delInstrText"})
_PREFORMATTED = frozenset({"Preformatted Text", "Plain Text", "HTML Preformatted"})
"""The styles that LibreOffice and Word give to the lines of a text file."""


def read_docx(data: bytes) -> list[Block]:
    package = Package(data)
    blocks = _Reader(package).blocks(package.document())
    if not words_of(blocks):
        raise Refusal("it is a Word file with no text; if it holds scanned pages, run OCR on them first")
    for kind in ("header", "footer"):
        texts = dict.fromkeys(_all_words(part) for part in package.related(kind))
        blocks[:0] = [removal("page-furniture", f"Left out a page {kind}", text) for text in texts if text.strip()]
    return blocks


def _all_words(element: Element) -> str:
    texts = element.iter(W + "t", W + "delText", W + "p", W + "tab")
    return "".join(text.text or " " for text in texts)


def _children(element: Element) -> list[Element]:
    """Of content that is stored twice, for newer and older readers, only the first form."""
    return list(element)[:1] if name_of(element) == "AlternateContent" else list(element)


def _find(element: Element, *names: str) -> Iterator[Element]:
    """The outermost descendants of these names, looking through content controls and other wrappers."""
    for child in _children(element):
        if name_of(child) in names:
            yield child
        else:
            yield from _find(child, *names)


@dataclass(slots=True)
class _Line:
    pieces: list[str] = field(default_factory=list)
    after: list[Block] = field(default_factory=list)
    """Its repairs, notes and text boxes."""


class _Reader:
    def __init__(self, package: Package) -> None:
        self._styles = Styles(package)
        self._numbering = Numbering(package, self._styles)
        self._notes = {
            (kind, note.get(W + "id")): note
            for kind in ("footnote", "endnote", "comment")
            for part in package.related(kind + "s")
            for note in part
        }
        self._note_counts = {"footnote": 0, "endnote": 0}

    def blocks(self, container: Element) -> list[Block]:
        blocks: list[Block] = []
        line = _Line()
        empty_lines, previous = 0, ""
        for element in _find(container, "p", "tbl", "altChunk"):
            if name_of(element) == "altChunk":
                raise Refusal("part of it is another file embedded whole; open it in Word and save it again")
            if name_of(element) == "tbl":
                blocks.append(self._table(element))
                previous = ""
                continue
            self._inline(element, line)
            properties = element.find(W + "pPr")
            if any(value(properties, "rPr", mark) is not None for mark in _DELETED):
                continue  # Its paragraph mark is deleted, so what is left of it runs on into the next.
            typed = self._styles.inherited(value(properties, "pStyle"), "name") in _PREFORMATTED
            text = self._numbered("".join(line.pieces), properties, typed)
            if text.strip():
                adjacent = typed or ("\t" in text and "\t" in previous)
                blocks.append(Paragraph(text, empty_lines or int(not (adjacent and previous))))
                empty_lines, previous = 0, text
            else:
                empty_lines += 1
            blocks += line.after
            line = _Line()
        return [*blocks, Paragraph("".join(line.pieces)), *line.after]

    def _numbered(self, text: str, properties: Element | None, typed: bool) -> str:
        if number := self._numbering.next(properties):
            return f"{number} {untab_label(text).strip()}".rstrip()
        return text if typed else untab_label(text.strip("\n"))

    def _inline(self, element: Element, line: _Line) -> None:
        for child in _children(element):
            name = name_of(child)
            if name == "t":
                line.pieces.append(unsymbol(child.text or "").replace("\n", " "))
            elif name in _CHARACTERS:
                line.pieces.append(_CHARACTERS[name])
            elif name == "sym":
                line.pieces.append(_symbol(child))
            elif name == "r":
                self._run(child, line)
            elif name in _DELETED:
                line.after += _left_out("tracked-change", "Left out a tracked deletion", child)
            elif name == "txbxContent":
                line.after += self.blocks(child)
            elif name.endswith("Reference"):
                self._note(name.removesuffix("Reference"), child, line)
            elif name in ("f", "sSup"):
                self._formula(child, "/" if name == "f" else "^", line)
            elif name not in _NOT_PRINTED:
                self._inline(child, line)
                if name in ("ins", "moveTo") and (words := _all_words(child)).strip():
                    line.after.append(removal("tracked-change", "Kept a tracked insertion", words))

    def _formula(self, element: Element, operator: str, line: _Line) -> None:
        """Written out with its operator, so that one over two does not read as twelve."""
        operands = []
        for part in _find(element, "num", "den", "e", "sup"):
            self._inline(part, operand := _Line(after=line.after))
            words = "".join(operand.pieces)
            operands.append(words if words.isalnum() else f"({words})")
        line.pieces.append(operator.join(operands))

    def _run(self, run: Element, line: _Line) -> None:
        properties = run.find(W + "rPr")
        if properties is None or not len(properties):
            self._inline(run, line)
            return

        def setting(name: str) -> str | None:
            own = value(properties, name)
            return self._styles.inherited(value(properties, "rStyle"), "rPr", name) if own is None else own

        if is_on(setting("strike")) or is_on(setting("dstrike")):
            line.after += _left_out("tracked-change", "Left out words that are struck through", run)
        elif is_on(setting("vanish")):
            line.after += _left_out("hidden-text", "Left out hidden words", run)
        else:
            start = len(line.pieces)
            self._inline(run, line)
            if setting("vertAlign") == "superscript" and run.find(W + "t") is not None:
                line.pieces[start:] = map(raised, line.pieces[start:])

    def _note(self, kind: str, reference: Element, line: _Line) -> None:
        """A note follows the paragraph that cites it, so that it stays with its clause."""
        if (note := self._notes.pop((kind, reference.get(W + "id")), None)) is None:
            return
        if kind == "comment":
            line.after += _left_out("comment", "Left out a reviewer's comment", note)
            return
        self._note_counts[kind] += 1
        mark = f"[{counter(self._note_counts[kind], 'decimal' if kind == 'footnote' else 'lowerRoman')}]"
        blocks = self.blocks(note)
        line.pieces.append(mark)
        line.after.append(Paragraph(f"{mark} {words_of(blocks)}"))
        line.after += [block for block in blocks if not isinstance(block, Paragraph | Grid)]

    def _table(self, table: Element) -> Grid:
        rows = []
        for row in _find(table, "tr"):
            if value(row, "trPr", "del") is not None:
                rows.append([Box(_left_out("tracked-change", "Left out a deleted table row", row))])
                continue
            boxes = [Box(columns=skipped)] if (skipped := whole_number(value(row, "trPr", "gridBefore"), 0)) > 0 else []
            # Word keeps an empty cell in each row that a merged cell covers, so no box is more than a row high.
            for cell in _find(row, "tc"):
                boxes.append(Box(self.blocks(cell), max(whole_number(value(cell, "tcPr", "gridSpan"), 1), 1)))
            rows.append(boxes)
        return Grid(rows)


def _left_out(kind: str, message: str, element: Element) -> list[Block]:
    words = _all_words(element)
    return [removal(kind, message, words)] if words.strip() else []


def _symbol(element: Element) -> str:
    try:
        code = int(element.get(W + "char", ""), 16)
        return unsymbol(chr(code | 0xF000)) if element.get(W + "font") == "Symbol" else chr(code)
    except (ValueError, OverflowError):
        return "\ufffd"
