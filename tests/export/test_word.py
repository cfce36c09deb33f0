"""The review as a Word file, and what both reports hold."""

import hashlib
import shutil
import subprocess

import docx
import pytest
from docx.oxml.ns import qn

import hkrules
from hkrules.review import add_finding, decide
from samples import write

EN = """Tug Rules

1. A tug must carry at least 3 ropes. It must show a lamp at night.

2. The fees are:

| Vessel | Fee |
| --- | --- |
| Tug | $10 |
| Barge | $20 |

3. Fees are payable <b>in cash</b> under rule 9.
"""
ZH = """拖船規則

1. 拖船須備有最少4條繩索。

拖船在夜間須亮燈。

2. 費用如下：

| 船隻 | 費用 |
| --- | --- |
| 拖船 | 10元 |
| 躉船 | 25元 |

3. 費用須根據規則第9條以現金繳付。
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("word")
    write(folder, {"texts/tug.en.txt": EN, "texts/tug.zh.txt": ZH, "texts/dogs.txt": "Dog Rules\n\n1. Dogs go free.\n"})
    with hkrules.KnowledgeBase(hkrules.build(folder / "texts", folder / "kb.db").db) as kb:
        decide(kb, "accept", kb.findings("tug", severity="error")[0].id, who="partner", comment="Three is right")
        add_finding(kb, "tug:3", "Cards <too>\x0b?", en="in cash", who="counsel")
    return folder


def exported(run, folder, *more):
    assert run("export", "docx", *more, "--db", folder / "kb.db", "-o", folder / "review.docx").code == 0
    return docx.Document(folder / "review.docx")


def commented(document):
    """The words that each comment is on."""
    found, within = {}, set()
    for element in document.element.body.iter(qn("w:commentRangeStart"), qn("w:commentRangeEnd"), qn("w:t")):
        if element.tag != qn("w:t"):
            within ^= {int(element.get(qn("w:id")))}
        for id in within:
            found[id] = found.get(id, "") + (element.text or "")
    return {words: document.comments.get(id) for id, words in found.items()}


@pytest.mark.parametrize("from_files", [False, True])
def test_findings_are_comments_on_their_words(run, folder, from_files):
    comments = commented(exported(run, folder, *[folder / "texts"] * from_files))
    [ropes] = [comment for words, comment in comments.items() if "3" in words]
    assert "partner accepted: Three is right" in ropes.text
    assert "25元" in comments["$20"].text
    assert (comments["in cash"].author, "Cards <too>" in comments["in cash"].text) == ("counsel", True)


def test_in_chinese_the_comments_are_on_the_chinese_words(run, folder):
    assert "錯誤" in commented(exported(run, folder, "--lang", "zh"))["25元"].text


def test_it_names_the_files_and_sets_twins_in_one_row(run, folder):
    document = exported(run, folder)
    rows = [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]
    for name in ("tug.en.txt", "tug.zh.txt"):
        assert [name, hashlib.sha256((folder / "texts" / name).read_bytes()).hexdigest()] in [row[2:] for row in rows]
    [first] = [row for row in rows if row[0].startswith("1. A tug")]
    assert first[1].endswith("\n拖船在夜間須亮燈。")
    said = [paragraph.text for paragraph in document.paragraphs]
    assert said[said.index("Not compared") + 1].startswith("dogs: No Chinese text")


def test_both_reports_have_the_findings_of_lint(run, folder):
    with hkrules.KnowledgeBase(folder / "kb.db") as kb:
        ids = [finding.id for finding in kb.findings("tug", origin="lint")]
    assert ids
    for report in (exported(run, folder).element.xml, run("export", "html", "--db", folder / "kb.db").out):
        assert all(id in report for id in ids)


def test_no_report_holds_a_command(run, tmp_path):
    db = hkrules.build(None, tmp_path / "kb.db").db
    assert "hkrules eval" in run("compare", "--db", db).out
    html, table = (run("export", format, "--db", db).out for format in ("html", "csv"))
    for report in (html, table, exported(run, tmp_path).element.xml):
        assert ", where " in report
        assert "hkrules eval" not in report


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_reads_the_comments(run, folder, tmp_path):
    count = len(exported(run, folder).comments)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "fodt", "--outdir", tmp_path, folder / "review.docx"]
    subprocess.run(command, check=True, capture_output=True, timeout=240)
    assert (tmp_path / "review.fodt").read_text(encoding="utf-8").count("<office:annotation ") == count
