"""The reading report: each sign of a bad reading, and where the warning is given."""

import pytest

import hkrules
from hkrules.building.pipeline import read_documents
from hkrules.lint.reading_signs import reading_report
from hkrules.model.meaning import Reference
from hkrules.model.text import Clause, Document, Repair, Source
from support import OFFICIAL, PUBLIC

SENTENCE = "A keeper must trim the lamp."
CUT_SHORT = "A keeper must write down the hour at which the lamp"


def tree(*entries, repairs=()):
    """A document as a poor reader might have left it. An entry is a numbered clause's label, or (kind, label, text)."""
    entries = [("clause", entry, SENTENCE) if isinstance(entry, str) else entry for entry in entries]
    clauses = [
        Clause(n, None, kind, label, text, label.partition("~")[0]) for n, (kind, label, text) in enumerate(entries)
    ]
    return Document("lamps", "en", "Lamp Rules", Source("lamps.pdf", "", "pdf", repairs=list(repairs)), clauses)


def signs(document):
    return {problem["sign"]: problem["places"] for problem in reading_report(document).to_dict()["problems"]}


def split_by_a_head(label):
    return ("clause", label, CUT_SHORT), ("heading", label, "Lamp Rules, issue 2"), ("paragraph", label, "was lit.")


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (tree("1.1", "1.2", "1.3", "1.1~2", "1.2~2", "1.3~2"), {"repeated-numbers": ["1.1~2", "1.2~2", "1.3~2"]}),
        (tree(("clause", "1.1", f"{SENTENCE} 1.2 Oil must be clean."), "1.3"), {"buried-numbers": ["1.2"]}),
        (tree(("clause", "1", "應點燈。第二條 應添油。"), "3"), {"buried-numbers": ["2"]}),
        (tree(*(("clause", label, "") for label in "123"), "4"), {"parted-numbers": ["1", "2", "3"]}),
        (tree("1", ("clause", "2", SENTENCE * 500)), {"huge-clause": ["2"]}),
        (tree(*(("contents", "", f"{n}. Topic {n}") for n in "123"), "1"), {"contents": ["2", "3"]}),
        (tree(*split_by_a_head("1"), *split_by_a_head("2"), *split_by_a_head("3")), {"running-heads": ["1", "2", "3"]}),
        (tree("1", repairs=[Repair("page-furniture", "", (0, 0), SENTENCE * 3)]), {"words-left-out": ["1"]}),
        (tree("1", repairs=[Repair("unread-page", "", (0, 0))]), {"unread-pages": ["1"]}),
    ],
)
def test_each_sign_is_seen_where_it_shows(document, expected):
    assert signs(document) == expected


def test_a_body_that_fell_under_an_annex_in_its_contents_list():
    listed = [("clause", label, f"Topic {label}") for label in "123"]
    body = [entry for label in "123" for entry in (("clause", f"AppA.{label}", f"Topic {label}"), f"AppA.{label}.1")]
    document = tree(*listed, *body)
    for title, rule in zip(document.clauses[3::2], document.clauses[4::2], strict=True):
        title.number, title.titled, rule.parent = title.label[-1] + ".", True, title.position
    assert signs(document) == {"repeated-numbers": ["AppA.1", "AppA.2", "AppA.3"]}


def test_references_to_numbers_inside_a_table():
    document = tree(("paragraph", "", "Terms\t7. Oil is free.\t9. Wicks are not."), "1")
    document.clauses[1].references = [Reference(label, (0, 1)) for label in ("7", "9", "7(a)")]
    assert list(signs(document)) == ["references"]


@pytest.mark.parametrize(
    "document",
    [
        tree("1", "4", "9", "12"),
        tree("1", "2", "2~2", "3"),
        tree(("clause", "1.1", "It is subject to rule 1.2 Oil."), "1.3"),
        tree("1", repairs=[Repair("page-furniture", "", (0, 0), SENTENCE * 3)] * 2),
    ],
    ids=["an extract", "one slip", "a reference", "a running foot"],
)
def test_an_authors_own_gaps_are_no_bad_reading(document):
    assert reading_report(document).read_well


@pytest.mark.skipif(not OFFICIAL.exists(), reason="the official texts are not here")
def test_it_is_quiet_on_texts_that_read_well():
    documents = read_documents([OFFICIAL, PUBLIC / "cap486/cap486.zh.txt", PUBLIC / "adgm/fees.en.txt"])
    assert [report.warning() for report in map(reading_report, documents) if not report.read_well] == []


@pytest.fixture
def misread(tmp_path):
    (tmp_path / "lamps.txt").write_text(
        "Lamp Rules\n\n"
        "1.1 A keeper[^1] must report a fault within 3 days. 1.2 Oil must be clean.\n\n[^1]: Or a deputy.\n\n"
        "1.3 Wicks must be dry.\n\nGuidance\n\n1. A tin will do.",
        encoding="utf-8",
    )
    (tmp_path / "bells.txt").write_text("Bell Rules\n\n1. A bell must be rung within 2 minutes.", encoding="utf-8")
    return tmp_path


def test_build_parse_and_show_warn(misread, run):
    db = misread / "kb.db"
    built = run("build", misread, "--db", db).out
    assert built.count("may have been read badly") == 1
    assert "(1: 1.2)" in built
    (document,) = run("parse", misread / "lamps.txt", "--json").json()["documents"]
    assert (document["reading"]["read_well"], document["reading"]["problems"][0]["label"]) == (False, "1.1")
    shown = run("show", "lamps:1.1", "--db", db).out
    assert all(words in shown for words in ("keeper[1] must", "[1] Or a deputy.", "read badly"))
    assert "A tin will do." in run("show", "lamps:1.3.Guidance.1", "--db", db).out
    assert "未被正確讀取" in run("show", "lamps:1.3", "--lang", "zh", "--db", db).out
    assert run("show", "bells:1", "--json", "--db", db).json()["warnings"] == []


def test_only_answers_that_cite_it_warn_until_a_reviewer_dismisses_the_sign(misread, run):
    db = misread / "kb.db"
    hkrules.build(misread, db)

    def warnings(answer):
        return sum("read badly" in warning for warning in answer.warnings)

    with hkrules.KnowledgeBase(db) as kb:
        assert {report.document: report.read_well for report in kb.reading()} == {"lamps": False, "bells": True}
        assert warnings(kb.evaluate("threshold", clause="lamps:1.1", value=2)) == 1
        assert warnings(kb.ask("When must a keeper report a fault?")) == 1
        assert warnings(kb.evaluate("threshold", clause="bells:1", value=2)) == 0
        (sign,) = kb.reading("lamps")[0].problems
    assert run("review", "dismiss", sign.id, "--comment", "Checked", "--db", db).code == 0
    with hkrules.KnowledgeBase(db) as kb:
        assert warnings(kb.evaluate("threshold", clause="lamps:1.1", value=2)) == 0
