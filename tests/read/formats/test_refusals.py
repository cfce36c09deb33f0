import subprocess
import sys

import pytest

from hkrules.errors import UnreadableFile
from hkrules.read.formats import decode, docx_package, load, pdf_pages, size_limits
from sample_files import PICTURE, archive, docx, paragraph, pdf, text

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500)
LOCKED = f"/ID [<01> <01>] /Encrypt <</Filter/Standard /V 1 /R 2 /P -4 /O <{'ab' * 32}> /U <{'cd' * 32}>>>"
LAW = '<ordinance xmlns="http://www.xml.gov.hk/schemas/hklm/1.0">{}</ordinance>'
REFUSED = [
    (b"", "empty"),
    (b"\xef\xbb\xbf \r\n", "empty"),
    (b"<html><script>go()</script></html>", "empty"),
    (bytes(range(256)) * 8, "binary"),
    (b"One.\nTwo\x00 three.", "line 2 holds a NUL"),
    ("One.".encode("utf-16")[:-1], "cut short"),
    (b"\x89PNG\r\n\x1a\n", "image"),
    (b"\x1f\x8b\x08", "compressed"),
    (b"SQLite format 3\x00", "database"),
    (b"#!/bin/sh\nls\n", "program"),
    (b"{\\rtf1 Rules", "incomplete RTF"),
    (b'{"close": 5}\n{"close": 6}\n', "JSON"),
    (b'[\n  {"close": 5}\n]', "JSON"),
    (b"time,bid,ask\n09:30,1.00,1.05\n09:31,1.01,1.06\n", "CSV"),
    (b'<?xml version="1.0"?><feed/>', "not Hong Kong e-Legislation"),
    (LAW.format("<section>").encode(), "XML is damaged"),
    (LAW.format("<part>" * 220 + "</part>" * 220).encode(), "nested past the limit"),
    (b"<html>" + b"<div>" * 5000 + b"Words", "nested past the limit"),
    (b'<html><table><tr><td colspan="99999">a<td>b', "columns"),
    (archive({"notes.txt": "Words"}), "zip archive"),
    (archive({"_rels/.rels": '<R><R Type="x/officeDocument" Target="xl/workbook.xml"/></R>'}), "spreadsheet"),
    (archive({"content.xml": "<a/>"}), "OpenDocument"),
    (docx(paragraph("Words"))[:-40], "damaged"),
    (docx("<w:p/>"), "no text"),
    (docx(paragraph("Words") + "<w:altChunk/>"), "embedded"),
    (OLE + "WordDocument".encode("utf-16-le"), "Word 97-2003"),
    (OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
    (pdf(PICTURE, PICTURE + text(60, 800, "Scanned on Monday")), "scanned"),
    (pdf(""), "no text layer"),
    (pdf(text(60, 100, "Words"), trailer=LOCKED), "encrypted PDF"),
    (b"%PDF-1.7\n1 0 obj", "damaged"),
]


@pytest.mark.parametrize(("data", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_refusal_is_one_line_with_the_name_and_the_cause(data, cause):
    with pytest.raises(UnreadableFile, match=rf"\Arules\.txt: .*{cause}.*\Z"):
        decode(data, "rules.txt")


@pytest.mark.parametrize("doctype", ['[<!ENTITY e SYSTEM "{}">]', '[<!ENTITY e "Words">]', 'SYSTEM "{}"'])
def test_entities_are_neither_fetched_nor_expanded(tmp_path, doctype):
    outside = tmp_path / "outside.dtd"
    outside.write_text('<!ENTITY e "Words">')
    data = f"<!DOCTYPE ordinance {doctype.format(outside.as_uri())}>" + LAW.format("<content>&e;</content>")
    with pytest.raises(UnreadableFile, match="entities"):
        decode(data.encode(), "law.xml")


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(size_limits.MAX_FILE_BYTES + 1)
    with pytest.raises(UnreadableFile, match="larger than the limit of 128 MB"):
        load(tmp_path / "huge.txt")


def test_fifty_megabytes_of_text_are_allowed():
    data = b"1. A fee is due.\n" * (50 * size_limits.MB // 17 + 1)
    assert len(decode(data, "long.txt").text) == len(data)


@pytest.mark.parametrize(
    ("module", "limit", "data", "cause"),
    [
        (docx_package, "MAX_UNPACKED_BYTES", docx(paragraph("Words")), "unpacks to more"),
        (pdf_pages, "MAX_PAGES", pdf("", ""), "pages"),
        (pdf_pages, "MAX_PDF_CHARACTERS", pdf(text(60, 100, "Words")), "characters"),
    ],
    ids=["unpacked", "pages", "characters"],
)
def test_other_limits(monkeypatch, module, limit, data, cause):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(UnreadableFile, match=cause):
        decode(data, "rules")


@pytest.mark.parametrize(("name", "cause"), [("missing.txt", "cannot be opened"), (".", "folder")])
def test_a_path_that_is_no_file(tmp_path, name, cause):
    with pytest.raises(UnreadableFile, match=cause):
        load(tmp_path / name)


def test_text_loads_no_heavy_library():
    script = "import sys, hkrules.read.formats as f; f.decode(b'Words', 'a'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"lxml", "pypdfium2", "pdfplumber"} & set(modules)
