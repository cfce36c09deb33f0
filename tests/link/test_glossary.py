"""Looking terms up, and reading the user's glossary as people save it."""

import os

import pytest
from openpyxl import Workbook

from comparing import pair
from hkrules.errors import UnreadableFile
from hkrules.link.glossary import Entry, load_glossary

BERTH = Entry("berth", ("泊位", "船位"), "user")


def own(*paths):
    return [entry for entry in load_glossary(paths).entries if entry.origin == "user"]


def test_look_ups_ignore_case_plurals_hyphens_and_script():
    glossary = load_glossary()
    assert glossary.chinese("Strike Prices")[0] == "行使價"
    assert glossary.chinese("at the money") == glossary.chinese("at-the-money") != []
    assert glossary.english("庄家") == glossary.english("莊家") == ["Market Maker"]
    assert glossary.chinese("gangway") == glossary.english("跳板") == []


@pytest.mark.parametrize(
    ("text", "lang", "words"),
    [
        ("Primary Market Makers' fees", "en", ["Primary Market Makers", "fees"]),
        ("主要庄家的费用", "zh", ["主要庄家", "费用"]),
    ],
)
def test_the_longest_term_is_found(text, lang, words):
    uses = load_glossary().find(text, lang)
    assert [text[slice(*use.span)] for use in uses] == words
    assert [use.entries[0].en for use in uses] == ["Primary Market Maker", "fee"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("en,zh\nberth,泊位|船位\n", "utf-8"),
        ("berth,泊位、船位,\n", "utf-8-sig"),
        ("English\tChinese\r\nberth\t泊位；船位\r\n", "utf-16"),
        ("中文;英文;備註\n泊位 / 船位;berth;常用\n", "big5hkscs"),
        ('Port terms\n\nNo.,English term,Chinese (Traditional)\n1, berth ,"泊位, 船位"\n,,\n2,gangway,\n', "utf-8"),
        ("sep=;\n泊位、船位;berth\n", "utf-8"),
    ],
)
def test_a_file_as_people_save_it(tmp_path, text, encoding):
    path = tmp_path / "terms.csv"
    path.write_bytes(text.encode(encoding))
    assert own(path) == [BERTH]


def test_every_sheet_of_a_workbook_is_read(tmp_path):
    book = Workbook()
    book.active.append(["Notes for translators"])
    sheet = book.create_sheet()
    sheet.append(["English", "中文"])
    sheet.append(["berth", "泊位\n船位"])
    book.save(tmp_path / "terms.xlsx")
    assert own(tmp_path / "terms.xlsx") == [BERTH]


def test_the_environment_lists_files_and_a_users_term_replaces_the_bundled_one(tmp_path, monkeypatch):
    for name, text in (("a.csv", "berth,泊位\n"), ("b.csv", "call option,看漲期權\n")):
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.setenv("HKRULES_GLOSSARY", os.pathsep.join(str(tmp_path / name) for name in ("a.csv", "b.csv")))
    glossary = load_glossary()
    assert (glossary.chinese("berth"), glossary.chinese("call option")) == (["泊位"], ["看漲期權"])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (None, "cannot read the glossary"),
        (b"", "no terms were found"),
        (b"berth,dock\n", "no terms were found"),
        (b"en,zh\nberth,??\n", "row 2 was saved as"),
        (b"PK\x03\x04 torn", "not a readable XLSX"),
        (bytes(range(256)), "binary"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, data, cause):
    path = tmp_path / "terms.csv"
    if data is not None:
        path.write_bytes(data)
    with pytest.raises(UnreadableFile, match=cause):
        load_glossary([path])


def test_a_definition_teaches_its_translation_to_its_own_document_only():
    documents = pair(
        "Port Rules\n\n1. In these Rules—\n\ngangway (跳板) means a bridge to a ship.\n",
        "港口規則\n\n1. 本規則規管港口。\n",
    )
    glossary = load_glossary(documents=documents)
    assert glossary.entries[-1] == Entry("gangway", ("跳板",), "learnt")
    assert glossary.learn([]).chinese("gangway") == []
