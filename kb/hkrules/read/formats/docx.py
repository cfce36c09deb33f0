"""A Word document as it reads with every tracked change accepted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from hkrules.read.formats.counters import counter
from hkrules.read.formats.docx_fields import Fields, OpenField
from hkrules.read.formats.docx_marks import symbol, typed_marks
from hkrules.read.formats.docx_numbering import Numbering
from hkrules.read.formats.docx_package import Package, Parts, W, value
from hkrules.read.formats.docx_styles import Look, Styles
from hkrules.read.formats.markup import Element, name_of, whole_number
from hkrules.read.formats.rich_text import Block, Box, Grid, Paragraph, note_blocks, removal, words_of
from hkrules.read.formats.size_limits import Refusal
from hkrules.read.formats.symbol_fonts import in_font
from hkrules.read.formats.typography import raised, untab_label

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_DELETED = ("del", "moveFrom")
_NOT_PRINTED = frozenset({"pPr", "rPr", "sdtPr", "sdtEndPr", "rt", "delInstrText"})
_PREFORMATTED = frozenset({"Preformatted Text", "Plain Text", "HTML Preformatted"})
"""The styles that LibreOffice and Word give to the lines of a text file."""
_STRUCK = "tracked-change", "Left out words that are struck through"
_HIDDEN = "hidden-text", "Left out hidden words"


def read_docx(data: bytes) -> list[Block]:
    return read_parts(Package(data))


def read_parts(parts: Parts) -> list[Block]:
    body = parts.document()
    blocks = _Reader(parts, typed_marks(body)).blocks(body)
    if not words_of(blocks):
        raise Refusal("it is a Word file with no text; if it holds scanned pages, run OCR on them first")
    for kind in ("header", "footer"):
        texts = dict.fromkeys(_all_words(part) for part in parts.related(kind))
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
    style: str | None = None
    look: Look = field(default_factory=Look)
    """That of the run being read."""
    number: str = ""
    own_mark: bool = False
    """The next character is the author's own mark for a note, which has been written already."""


class _Reader:
    def __init__(self, parts: Parts, marks: dict[Element, str]) -> None:
        self._marks = marks
        self._styles = Styles(parts)
        self._numbering = Numbering(parts, self._styles)
        self._fields = Fields(self._numbering)
        self._open_fields: list[OpenField] = []
        self._notes = {
            (kind, note.get(W + "id")): note
            for kind in ("footnote", "endnote", "comment")
            for part in parts.related(kind + "s")
            for note in part
        }
        self._note_counts = {"footnote": 0, "endnote": 0, "own": 0}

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
            if not self._paragraph(element, line):
                continue
            style = self._styles.inherited(line.style, "name") or ""
            typed = style in _PREFORMATTED
            text = _numbered(line, typed)
            if text.strip():
                adjacent = typed or ("\t" in text and "\t" in previous)
                gap = empty_lines or int(not (adjacent and previous))
                blocks.append(Paragraph(text, gap, title=style.lower() == "title"))
                empty_lines, previous = 0, text
            else:
                empty_lines += 1
            blocks += line.after
            line = _Line()
        return [*blocks, Paragraph(_numbered(line, False)), *line.after]

    def _paragraph(self, element: Element, line: _Line) -> bool:
        """Add a paragraph to the line. False if its mark is deleted or hidden, so that it runs on into the next."""
        properties = element.find(W + "pPr")
        line.style = value(properties, "pStyle")
        mark = self._styles.look(line.style, None if properties is None else properties.find(W + "rPr"))
        deleted = any(value(properties, "rPr", change) is not None for change in _DELETED)
        self._fields.start_paragraph(self._styles.heading_level(line.style))
        number = "" if deleted else self._numbering.next(properties)
        start = len(line.pieces)
        self._inline(element, line)
        has_words = bool("".join(line.pieces[start:]).strip())
        if has_words or not (mark.hidden or mark.struck):
            line.number = line.number or number
        # Words that show in a paragraph whose whole style is hidden were meant to stand by themselves.
        return not (deleted or (mark.hidden and not (has_words and self._styles.look(line.style, None).hidden)))

    def _write(self, text: str, line: _Line) -> None:
        if line.own_mark and text:
            text, line.own_mark = re.sub(r"^(?:\d+|(.)\1*)", "", text), False
        if not self._open_fields:
            line.pieces.append(text)
        elif all(open_field.in_result for open_field in self._open_fields):
            self._open_fields[-1].result += text
            line.pieces.append(text)

    def _inline(self, element: Element, line: _Line) -> None:
        for child in _children(element):
            name = name_of(child)
            if name == "t":
                text = in_font(child.text or "", line.look.font).replace("\n", " ")
                self._write(raised(text) if line.look.raised else text, line)
            elif name in _CHARACTERS:
                self._write(_CHARACTERS[name], line)
            elif name == "sym":
                self._write(symbol(child), line)
            elif name == "r":
                self._run(child, line)
            elif name in ("fldChar", "instrText", "fldSimple"):
                self._field(child, line)
            elif name in _DELETED:
                line.after += _left_out("tracked-change", "Left out a tracked deletion", child)
            elif name == "txbxContent":
                line.after += self._apart(child)
            elif name.endswith("Reference"):
                self._note(name.removesuffix("Reference"), child, line)
            elif name in ("f", "sSup"):
                self._formula(child, "/" if name == "f" else "^", line)
            elif name not in _NOT_PRINTED:
                self._inline(child, line)
                if name in ("ins", "moveTo") and (words := _all_words(child)).strip():
                    line.after.append(removal("tracked-change", "Kept a tracked insertion", words))
        if name_of(element) == "p":  # A field that is left open must not swallow the rest of the document.
            self._open_fields = [open_field for open_field in self._open_fields if open_field.in_result]

    def _apart(self, container: Element) -> list[Block]:
        """A note or a text box, which is outside any field that its anchor is in."""
        outer, self._open_fields = self._open_fields, []
        blocks = self.blocks(container)
        self._open_fields = outer
        return blocks

    def _field(self, element: Element, line: _Line) -> None:
        step = element.get(W + "fldCharType") or name_of(element)
        if step == "begin":
            self._open_fields.append(OpenField())
        elif step == "fldSimple":
            self._open_fields.append(OpenField(element.get(W + "instr", ""), in_result=True))
            self._inline(element, line)
        if not self._open_fields:
            return
        if step == "instrText":
            self._open_fields[-1].instruction += element.text or ""
        elif step == "separate":
            self._open_fields[-1].in_result = True
        elif step in ("end", "fldSimple"):
            printed = self._fields.printed(self._open_fields.pop())
            if not (line.look.hidden or line.look.struck):
                self._write(printed, line)

    def _formula(self, element: Element, operator: str, line: _Line) -> None:
        """Written out with its operator, so that one over two does not read as twelve."""
        operands = []
        for part in _find(element, "num", "den", "e", "sup"):
            self._inline(part, operand := _Line(after=line.after))
            words = "".join(operand.pieces)
            operands.append(words if words.isalnum() else f"({words})")
        line.pieces.append(operator.join(operands))

    def _run(self, run: Element, line: _Line) -> None:
        outer, line.look = line.look, self._styles.look(line.style, run.find(W + "rPr"))
        if line.look.struck or line.look.hidden:
            line.after += _left_out(*(_STRUCK if line.look.struck else _HIDDEN), run)
            for part in run.iterchildren(W + "fldChar", W + "instrText"):
                self._field(part, line)
            for reference in run.iterchildren(W + "footnoteReference", W + "endnoteReference"):
                kind = name_of(reference).removesuffix("Reference")
                if (note := self._notes.pop((kind, reference.get(W + "id")), None)) is not None:
                    self._note_counts[kind] += 1
                    line.after += _left_out(*(_STRUCK if line.look.struck else _HIDDEN), note)
        elif run in self._marks and not line.own_mark and run.find(W + "footnoteReference") is None:
            self._write(self._marks[run], line)
        else:
            self._inline(run, line)
        line.look = outer

    def _note(self, kind: str, reference: Element, line: _Line) -> None:
        """A note follows the paragraph that cites it, so that it stays with its clause."""
        if (note := self._notes.pop((kind, reference.get(W + "id")), None)) is None:
            return
        if kind == "comment":
            line.after += _left_out("comment", "Left out a reviewer's comment", note)
            return
        line.own_mark = reference.get(W + "customMarkFollows") in ("1", "true", "on")
        kind = "own" if line.own_mark else kind
        self._note_counts[kind] += 1
        mark = counter(self._note_counts[kind], "lowerRoman" if kind == "endnote" else "decimal")
        mark = "*" + mark if line.own_mark else mark
        line.pieces.append(f"[^{mark}]")
        line.after += note_blocks(mark, self._apart(note))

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


def _numbered(line: _Line, typed: bool) -> str:
    text = "".join(line.pieces)
    if line.number:
        return f"{line.number} {untab_label(text).strip()}".rstrip()
    return text if typed else untab_label(text.strip("\n"))


def _left_out(kind: str, message: str, element: Element) -> list[Block]:
    words = _all_words(element)
    return [removal(kind, message, words)] if words.strip() else []
