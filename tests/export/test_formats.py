"""Each export, opened with a reader that its users have; and the `diff` command."""

import csv
import io

import pytest
from cobalt import Act
from cobalt.schemas import assert_validates
from lxml import html
from openpyxl import load_workbook
from translate.storage.tbx import tbxfile
from translate.storage.tmx import tmxfile

import hkrules
from hkrules.export.akoma_ntoso import to_akoma_ntoso
from hkrules.export.report import comparison_html
from hkrules.export.sheets import Sheet, to_csv, to_xlsx
from rulebooks import read
from samples import CHINESE, ENGLISH, amended, write

NOTICE = "restatement, not the official text"
AWKWARD = Sheet("s", ["text"], [9], [["=1+1"], ["+1"], ["-1"], ["@a"], ["莊家\x01"]])


@pytest.fixture
def export(run, tmp_path):
    def export(format, *options):
        ran = run("export", format, *options, "-o", tmp_path / "out")
        assert ran.code == 0, ran.err
        return (tmp_path / "out").read_bytes()

    return export


def test_a_cell_is_never_a_formula():
    cells = [row[0] for row in load_workbook(io.BytesIO(to_xlsx([AWKWARD]))).active.iter_rows(min_row=2)]
    assert [(c.value, c.data_type) for c in cells] == [(text, "s") for text in ("=1+1", "+1", "-1", "@a", "莊家 ")]
    assert to_csv(AWKWARD).decode() == "\ufefftext\r\n'=1+1\r\n'+1\r\n'-1\r\n'@a\r\n莊家 \r\n"


def test_workbook_and_csv(export, bundled_db, bundled):
    book = load_workbook(io.BytesIO(export("xlsx", "--db", bundled_db)))
    assert book.sheetnames == ["Findings", "Obligations"]
    not_compared_first = sorted(bundled.findings(), key=lambda finding: finding.kind != "no-twin")
    assert [row[0] for row in book["Findings"].values][1:] == [finding.id for finding in not_compared_first]
    text = export("csv", "--table", "obligations", "--db", bundled_db).decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {row["notice"] for row in rows} == {NOTICE}
    assert {row["lang"] for row in rows if row["citation"] == "otr-sch2:4"} == {"en", "zh"}


def test_tmx_and_tbx(export, ferry_db):
    units = {unit.source: unit.target for unit in tmxfile.parsestring(export("tmx", "--db", ferry_db)).units}
    assert (units["An Operator must:"], units["Adult fare"]) == ("營運商必須：", "成人船費")
    terms = {unit.source.lower(): unit.target for unit in tbxfile.parsestring(export("tbx", "--db", ferry_db)).units}
    assert terms["market maker"] == "莊家"


def test_akoma_ntoso_is_valid(export, ferry_db, bundled):
    act = Act(export("akn", "--db", ferry_db))
    assert (act.title, act.get_portion_element("sec_3__subsec_a").num) == ("Harbour Ferry Rules", "(a)")
    assert b'<ref href="#sec_5">Rule 5</ref>' in act.to_xml()
    for document in (*bundled.texts(), *read(ENGLISH.replace("pier", "pi\x01er"))):
        data = to_akoma_ntoso(document)
        assert_validates(Act(data), strict=True)
        assert (NOTICE in data.decode()) == document.restatement


def test_the_report_marks_both_texts_and_keeps_markup_as_text():
    [en], [zh] = read(amended(45).replace("pier", "pier & dock"), "a.txt"), read(CHINESE, "b.txt")
    en.title = "<script>alert(1)</script>"
    page = html.fromstring(comparison_html(en, zh))
    assert "45" in page.xpath("string(//p[@lang='en']/mark[@class='error'])")
    assert "40" in page.xpath("string(//p[@lang='zh-Hant']/mark[@class='error'])")
    assert not page.xpath("//script | //link | //*[@src]")
    assert {href[1:] for href in page.xpath("//a/@href")} <= set(page.xpath("//@id"))


def test_the_report_on_the_restatement_says_so(export, bundled_db):
    assert NOTICE in export("html", "--db", bundled_db, "--lang", "zh").decode()


def test_an_export_never_replaces_a_knowledge_base_or_its_input(run, tmp_path):
    text = write(tmp_path, {"ferry.txt": ENGLISH}) / "ferry.txt"
    db = hkrules.build(text, tmp_path / "kb.db").db
    for target in (db, text):
        before = target.read_bytes()
        assert run("export", "akn", text, "-o", target).code == 2
        assert target.read_bytes() == before


def test_diff_of_files_editions_and_knowledge_bases(run, tmp_path):
    write(tmp_path, {"old/ferry.txt": ENGLISH, "new/ferry.txt": amended(50)})
    db, old, new = tmp_path / "kb.db", tmp_path / "old", tmp_path / "new"
    hkrules.build(old, db, edition="2020-01-01")
    hkrules.build(new, db, edition="2021-01-01")
    for sides in ((old, new), ("2020-01-01", "2021-01-01"), (old / "ferry.txt", db), ("2020-06-30", "today")):
        assert "[-40-]{+50+}" in run("diff", *sides, "--db", db).out
    assert run("diff", old, new, "--json", "--html", tmp_path / "red.html").json()["changed"]
    assert "<del>40</del><ins>50</ins>" in (tmp_path / "red.html").read_text(encoding="utf-8")
    assert run("diff", new, db).out == "No changes.\n"


def test_one_language_of_a_pair_of_files(export, tmp_path):
    write(tmp_path, {"a.txt": ENGLISH, "b.txt": CHINESE})
    assert Act(export("akn", tmp_path / "a.txt", tmp_path / "b.txt", "--source", "zh")).language == "zho"
    assert b"no-twin" not in export("csv", tmp_path / "a.txt", tmp_path / "b.txt", "--source", "zh")
