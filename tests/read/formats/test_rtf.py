"""RTF as word processors write it, and the formats that LibreOffice converts."""

import shutil
import subprocess

import pytest
from docx import Document

from hkrules.errors import UnreadableFile
from hkrules.read.formats import decode, libreoffice, load
from hkrules.structure import documents
from sample_files import printed

FONTS = r"{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset136 MingLiU;}{\f2\fcharset134 SimSun;}{\f3\fcharset2 Symbol;}}"
LISTS = (
    r"{\*\listtable{\list{\listlevel\levelnfc0\levelstartat4{\leveltext\'02\'00.;}}"
    r"{\listlevel\levelnfc4\levelstartat1{\leveltext\leveltemplateid5\'03(\'01);}}\listid7}}"
    r"{\*\listoverridetable{\listoverride\listid7\ls1}}"
)


def read(body, head=r"\ansi\ansicpg1252\deff0" + FONTS):
    return decode(("{\\rtf1" + head + body + "}").encode("latin-1"), "rules.doc")


def escaped(text, codec):
    return "".join(f"\\'{byte:02x}" for byte in text.encode(codec))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"{\info{\title Draft}}{\*\unknown x}A \b fee\b0  of \'a35\par Next \{1\}", ["A fee of £5", "Next {1}"]),
        (r"\u25910?\uc2\u-29509\'3f\'3f\uc0\u-10176\u-9216 !", ["收費\U00020000!"]),
        (r"\f1 " + escaped("許可費", "big5") + r"\f2 " + escaped("收费", "gbk"), ["許可費收费"]),
        (r"\f1 \'b3\\\'a5i", ["許可"]),
        (r"\f1 " + escaped("深水埗", "big5hkscs"), ["深水埗"]),
        (r"\loch\f0\dbch\af1 " + escaped("費", "big5"), ["費"]),
        (r"Load {\f3 \'a3}40\~t\emdash net", ["Load ≤40\xa0t—net"]),
        (r"{\listtext 3.\tab}\ls9 Moor.\par{\pntext\f3\'b7\tab}Pay.\par", ["3. Moor.", "- Pay."]),
        (LISTS + r"\ls1 A\par\ilvl1 B\par C\par\pard\ls1 D\par\pard E", ["4. A", "(a) B", "(b) C", "5. D", "E"]),
        (r"In 30{\super\chftn}{\footnote\pard{\super\chftn} Clear.} days.", ["In 30[^1] days.", "[^1]: Clear."]),
        (r"See {\field{\*\fldinst HYPERLINK x}{\fldrslt Rule 2}}.", ["See Rule 2."]),
        (r"{\field{\*\fldinst LISTNUM LegalDefault}}\tab Moor.", ["1. Moor."]),
        (r"{\stylesheet{\s4 Title;}}\s4 Dock Rules\par\pard x", ["# Dock Rules", "x"]),
        (r"A{\pict\bin3 }{\}B", ["AB"]),
        (r"A\par{\shp{\*\shpinst{\sp{\sn a}{\sv 1}}{\shptxt Box\par}}{\shprslt Box}}B", ["A", "B", "Box"]),
        (
            r"\trowd\cellx10\cellx30\intbl Craft\cell Fee\cell\row"
            r"\trowd\cellx10\cellx20\cellx30\intbl Tug\cell $5\cell $6\par net\cell\row\pard After.",
            ["Craft\tFee\t", "Tug\t$5\t$6 net", "After."],
        ),
        (
            r"\intbl\itap2 Tug\nestcell $5\nestcell{\*\nesttableprops\nestrow}{\nonesttables\par}"
            r"Barge\nestcell $6\nestcell{\*\nesttableprops\nestrow}\pard\intbl\cell\row",
            ["Tug\t$5", "Barge\t$6"],
        ),
    ],
)
def test_rtf(body, expected):
    source = read(body)
    assert (source.format, printed(source)) == ("rtf", expected)


def test_the_code_page_of_the_file_holds_where_a_font_names_none():
    assert printed(read(escaped("收费", "gbk"), r"\ansi\ansicpg936 ")) == ["收费"]
    assert [repair.kind for repair in read(r"Fee \'ff", r"\ansi\ansicpg950 ").repairs] == ["encoding"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_characters_written_straight_into_the_file(encoding):
    assert printed(decode("{\\rtf1\\ansi 收費 \\'a35}".encode(encoding), "rules.rtf")) == ["收費 £5"]


def test_what_is_not_printed_is_recorded():
    source = read(r"{\header Draft\par}In {\deleted 9}{\revised 5} days{\v  or so}\strike  net\strike0 .")
    assert printed(source) == ["In 5 days."]
    assert [repair.result for repair in source.repairs] == ["Draft", "9", "5", "or so", "net"]


@pytest.mark.parametrize(("body", "cause"), [("{A", "incomplete"), ("A}B\\par", "damaged"), ("{" * 999, "nested")])
def test_a_damaged_file_is_refused(body, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(body)


ODT = b"PK\x03\x04" + bytes(26) + b"mimetypeapplication/vnd.oasis.opendocument.text"


def test_without_libreoffice_the_message_says_what_to_do(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    with pytest.raises(UnreadableFile, match="needs LibreOffice; install that, or save the file as DOCX"):
        decode(ODT, "rules.odt")


def test_libreoffice_has_a_time_limit(monkeypatch, tmp_path):
    (slow := tmp_path / "soffice").write_text("#!/bin/sh\nsleep 30\n")
    slow.chmod(0o700)
    monkeypatch.setattr(shutil, "which", lambda name: str(slow))
    monkeypatch.setattr(libreoffice, "SECONDS_ALLOWED", 0.1)
    with pytest.raises(UnreadableFile, match="did not convert it within"):
        decode(ODT, "rules.odt")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder, document = tmp_path_factory.mktemp("saved"), Document()
    document.add_paragraph("Dock Rules", "Title")
    first = document.add_paragraph("A tug (拖船) shall moor within ", "List Number")
    first.add_run("20").font.strike = True
    first.add_run("15 minutes.")
    first.add_run(" Check this.").font.hidden = True
    document.add_paragraph("These dues apply:", "List Number")
    for cell, words in zip(document.add_table(2, 2)._cells, ["Craft", "Fee", "Tug", "$5"], strict=True):
        cell.text = words
    document.add_paragraph()  # Word ends every file with one; without it LibreOffice may save the table as text.
    document.save(folder / "dock.docx")
    office = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    for kind in ("rtf", "doc", "odt"):
        subprocess.run(
            [*office, "--convert-to", kind, "--outdir", folder, folder / "dock.docx"],
            check=True,
            capture_output=True,
            timeout=300,
        )
    return folder


@pytest.mark.parametrize("kind", ["rtf", "doc", "odt"])
def test_saved_by_libreoffice(saved, kind):
    [document] = documents(source := load(saved / f"dock.{kind}"))
    assert (source.format, document.id, document.title) == (kind, "dock", "Dock Rules")
    assert [(clause.label, clause.text) for clause in document.clauses] == [
        ("1", "A tug (拖船) shall moor within 15 minutes."),
        ("2", "These dues apply:"),
        ("2", "Craft\tFee\nTug\t$5"),
    ]
