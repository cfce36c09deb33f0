"""The official texts give the same clause tree however they are saved."""

import shutil
import subprocess

import pytest
from docx import Document

from hkrules.read.formats import decode, load
from hkrules.structure import documents
from support import OFFICIAL, needs_shared

pytestmark = needs_shared
NAMES = ["hkfe.en", "options-appb.en", "otr-sch2.en", "otr-sch2.zh", "seoch-sch2.en"]


def tree(source):
    """Spaces are left out: beside Chinese, a PDF does not show whether one was typed."""
    return [
        (document.id, clause.label, clause.kind, clause.text.replace(" ", ""))
        for document in documents(source)
        for clause in document.clauses
    ]


def with_real_tables(text, path):
    document, table = Document(), None
    document.sections[0].header.paragraphs[0].text = "Consolidated to March"
    for line in filter(str.strip, text.split("\n")):
        cells = line.split("\t")
        if len(cells) == 1:
            document.add_paragraph(line)
            table = None
            continue
        table = table or document.add_table(0, len(cells), "Table Grid")
        for cell, words in zip(table.add_row().cells, cells, strict=False):
            cell.text = words
    document.save(path)


@pytest.fixture(scope="module")
def resaved(tmp_path_factory):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("resaved")
    texts = [OFFICIAL / f"{name}.txt" for name in NAMES]
    for path in texts:
        with_real_tables(path.read_text(encoding="utf-8"), folder / f"{path.stem}.tables.docx")
    office = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    for kind, files in (("pdf", [*texts, *folder.glob("*.docx")]), ("docx", texts), ("html", texts)):
        subprocess.run(
            [*office, "--convert-to", kind, "--outdir", folder, *files], check=True, capture_output=True, timeout=300
        )
    return folder


@pytest.mark.parametrize("suffix", ["docx", "pdf", "html", "tables.docx", "tables.pdf"])
@pytest.mark.parametrize("name", NAMES)
def test_saved_by_libreoffice(resaved, name, suffix):
    assert tree(load(resaved / f"{name}.{suffix}")) == tree(load(OFFICIAL / f"{name}.txt"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "big5hkscs", "gb18030", "cp1252"])
@pytest.mark.parametrize("name", NAMES)
def test_saved_in_another_encoding(name, encoding):
    text = (OFFICIAL / f"{name}.txt").read_text(encoding="utf-8")
    data = text.replace("\n", "\r\n").encode(encoding, "ignore")
    assert decode(data, name).text == data.decode(encoding).replace("\r\n", "\n")
