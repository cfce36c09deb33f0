"""A reviewer's own finding is kept, placed and reopened like any other."""

import sqlite3

import pytest

import hkrules
from hkrules.errors import BadInput, NotFound
from hkrules.review import add_finding, decide
from samples import execute, write

EN = "Tug Rules\n\n1. Dogs travel free.\n\n2. A master must report—\n\n(a) a serious fire; and\n\n(b) a leak.\n"
ZH = "拖船規則\n\n1. 狗隻免費。\n\n2. 船長須報告——\n\n(a) 嚴重火警；及\n\n(b) 漏水。\n"


def built(folder, en=EN, zh=ZH):
    write(folder, {"texts/tug.en.txt": en, "texts/tug.zh.txt": zh})
    return hkrules.build(folder / "texts", folder / "kb.db").db


def own(db):
    with hkrules.KnowledgeBase(db) as kb:
        [finding] = kb.findings(origin="reviewer")
        marks = zip(("en", "zh"), (finding.en_mark, finding.zh_mark), strict=True)
        return finding, [kb.document("tug", lang).clauses[m.position].words(m.span) for lang, m in marks if m]


@pytest.fixture
def db(tmp_path):
    with hkrules.KnowledgeBase(built(tmp_path)) as kb:
        add_finding(kb, "tug:2", "Too vague", en="Serious  fire", zh="严重", severity="error", who="counsel")
        return kb.path


def test_it_is_marked_on_the_words_as_the_text_writes_them(db):
    finding, words = own(db)
    assert (finding.citation, finding.state, words) == ("tug:2(a)", "open", ["serious fire", "嚴重"])
    assert finding.to_dict()["added_by"] == "counsel"


def test_an_error_fails_compare_until_it_is_dismissed(run, tmp_path, db):
    for paths in ([], [tmp_path / "texts"]):
        ran = run("compare", *paths, "--db", db)
        assert (ran.code, "Added by counsel" in ran.out) == (1, True)
    run("review", "dismiss", own(db)[0].id[:5], "--by", "partner", "--db", db)
    assert run("compare", "--db", db).code == run("compare", tmp_path / "texts", "--db", db).code == 0


@pytest.mark.parametrize("decided", [False, True])
@pytest.mark.parametrize(
    ("en", "zh", "citation", "holds"),
    [
        (EN.replace("Dogs", "Cats"), ZH, "tug:2(a)", True),
        (EN.replace("2. ", "3. "), ZH.replace("2. ", "3. "), "tug:3(a)", True),
        (EN, ZH.replace("嚴", "严"), "tug:2(a)", True),
        (EN.replace("must", "may"), ZH, "tug:2(a)", False),
        (EN.replace("serious", "grave"), ZH, "tug:2(a)", False),
        (EN.partition("2. ")[0], ZH.partition("2. ")[0], "tug:2(a)", False),
    ],
    ids=["elsewhere", "renumbered", "script", "lead-in", "its words", "gone"],
)
def test_it_survives_a_rebuild(tmp_path, db, decided, en, zh, citation, holds):
    if decided:
        with hkrules.KnowledgeBase(db) as kb:
            decide(kb, "accept", own(db)[0].id, who="partner")
    finding, _ = own(built(tmp_path, en, zh))
    assert (finding.citation, finding.state) == (citation, ("accepted" if decided else "open") if holds else "reopened")


def test_with_no_words_it_is_on_the_paragraph_and_its_twin_whatever_its_number(run, tmp_path):
    db = built(tmp_path, EN, ZH.replace("2. ", "5. "))
    assert run("review", "add", "tug:2", "Who", "else?", "--by", "counsel", "--db", db).code == 0
    finding, words = own(db)
    assert (finding.message, words) == ("Who else?", ["A master must report—", "船長須報告——"])


@pytest.mark.parametrize(
    ("citation", "message", "more", "cause"),
    [
        ("tug:9", "Wrong", {}, "9"),
        ("tug:1", " ", {}, "needs a message"),
        ("tug:1", "Wrong", {"en": "a leak"}, "has the words"),
        ("tug:1", "Wrong", {"severity": "grave"}, "severity"),
    ],
)
def test_bad_input_adds_nothing(db, citation, message, more, cause):
    with hkrules.KnowledgeBase(db) as kb, pytest.raises((BadInput, NotFound), match=cause):
        add_finding(kb, citation, message, who="counsel", **more)
    assert own(db)[0].message == "Too vague"


def test_it_cannot_be_removed(db):
    with pytest.raises(sqlite3.IntegrityError):
        execute(db, "DELETE FROM review_findings")
