"""Small PDF and Word files, written out part by part so that a test states exactly what is in them."""

import io
import textwrap
import zipfile

LEFT, RIGHT, SIZE, PITCH = 60, 540, 10, 12
"""The PDF's Latin font is Courier, so every letter is 6 points wide and a line holds 80."""


def text(x, y, words, size=SIZE, bold=False, chinese=False):
    """Draws words with their baseline `y` points below the top of the page."""
    if chinese or max(words) > "\u2e80":
        return f"BT /C {size} Tf {x} {842 - y} Td <{words.encode('utf-16-be').hex()}> Tj ET\n"
    return f"BT /{'B' if bold else 'R'} {size} Tf {x} {842 - y} Td <{words.encode('cp1252').hex()}> Tj ET\n"


def lines(x, y, texts, **style):
    return "".join(text(x, y + index * PITCH, words, **style) for index, words in enumerate(texts) if words)


def wrapped(x, y, words):
    return lines(x, y, textwrap.wrap(words, (RIGHT - x) // 6))


def rules(xs, ys):
    level = [f"{xs[0]} {842 - y} m {xs[-1]} {842 - y} l S\n" for y in ys]
    return "".join(level + [f"{x} {842 - ys[0]} m {x} {842 - ys[-1]} l S\n" for x in xs])


def table(xs, top, rows, ruled=True):
    """Each cell is its printed lines, joined by "|". It is drawn cell by cell, as a word processor draws it."""
    ys, drawn = [top], ""
    for row in rows:
        cells = [cell.split("|") for cell in row]
        drawn += "".join(lines(x + 4, ys[-1] + 13, cell) for x, cell in zip(xs, cells, strict=False))
        ys.append(ys[-1] + 8 + PITCH * max(map(len, cells)))
    return drawn + (rules(xs, ys) if ruled else "")


PICTURE = "q 595 0 0 842 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 80> EI Q\n"
_FONTS = (
    "/R <</Type/Font /Subtype/Type1 /BaseFont/Courier /Encoding/WinAnsiEncoding>> "
    "/B <</Type/Font /Subtype/Type1 /BaseFont/Courier-Bold /Encoding/WinAnsiEncoding>> "
    "/S <</Type/Font /Subtype/Type1 /BaseFont/Symbol>> "
    "/C <</Type/Font /Subtype/Type0 /BaseFont/MSung-Light /Encoding/UniCNS-UCS2-H /DescendantFonts "
    "[<</Type/Font /Subtype/CIDFontType0 /BaseFont/MSung-Light /DW 1000 "
    "/CIDSystemInfo <</Registry(Adobe) /Ordering(CNS1) /Supplement 0>> >>] >>"
)


def pdf(*pages, trailer="", others=()):
    """`others` are further objects, numbered after those of the pages."""
    kids = " ".join(f"{3 + 2 * index} 0 R" for index in range(len(pages)))
    objects = ["<</Type/Catalog /Pages 2 0 R>>", f"<</Type/Pages /Kids [{kids}] /Count {len(pages)}>>"]
    for drawn in pages:
        resources = f"/Resources <</Font <<{_FONTS}>> >> /Contents {len(objects) + 2} 0 R"
        objects.append(f"<</Type/Page /Parent 2 0 R /MediaBox [0 0 600 842] {resources}>>")
        objects.append(f"<</Length {len(drawn)}>>\nstream\n{drawn}\nendstream")
    body, index = "%PDF-1.4\n", f"xref\n0 {len(objects) + len(others) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate([*objects, *others], 1):
        index += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    end = f"trailer\n<</Size {len(objects) + len(others) + 1} /Root 1 0 R {trailer}>>\nstartxref\n{len(body)}\n%%EOF\n"
    return (body + index + end).encode()


def archive(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return data.getvalue()


_NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)


def docx(body, **related):
    """`related` gives the inside of other parts by kind: styles, numbering, footnotes, header."""
    parts = {f"word/{kind}.xml": f"<w:{kind} {_NAMESPACES}>{xml}</w:{kind}>" for kind, xml in related.items()}
    links = "".join(f'<Relationship Type="relationships/{kind}" Target="{kind}.xml"/>' for kind in related)
    parts["word/_rels/document.xml.rels"] = f"<Relationships>{links}</Relationships>"
    parts["word/document.xml"] = f"<w:document {_NAMESPACES}><w:body>{body}</w:body></w:document>"
    return archive(parts)


def run(words, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{words}</w:t></w:r>".replace("\t", "</w:t><w:tab/><w:t>")


def paragraph(content, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>{content if content.startswith('<') else run(content)}</w:p>"


def grid(rows):
    """A Word table. A line feed in a cell starts a new paragraph."""
    cells = ("".join(f"<w:tc>{''.join(map(paragraph, cell.splitlines()))}</w:tc>" for cell in row) for row in rows)
    return "<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in cells) + "</w:tbl>"


def printed(source):
    """The lines of a source that hold anything."""
    return [line for line in source.text.split("\n") if line]
