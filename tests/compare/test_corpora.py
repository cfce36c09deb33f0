"""The bundled and official Second Schedules, amended copies of the first, and the public pairs."""

import pytest

from hkrules.building.pipeline import read_documents
from hkrules.compare import compare_all
from hkrules.resources import data_path
from support import OFFICIAL, PUBLIC, needs_shared


def schedule(folder, suffix):
    return [folder / f"otr-sch2.{lang}.{suffix}" for lang in ("en", "zh")]


def serious(findings):
    return [(finding.label, finding.kind) for finding in findings if finding.severity != "note"]


@pytest.fixture(scope="module")
def restated():
    return compare_all(read_documents(schedule(data_path("corpus"), "md")))


@pytest.fixture(scope="module")
def published():
    return compare_all(read_documents(schedule(OFFICIAL, "txt")))


def test_the_bundled_corpus_has_only_its_real_differences(restated):
    assert serious(restated) == [
        *[("3", "missing-row")] * 2,
        ("6", "missing-quantity"),
        ("6", "qualifier"),
        ("8", "qualifier"),
        ("8", "term"),
        ("8", "qualifier"),
    ]


def test_weekly_expiries_are_one_cause_and_each_has_inputs_that_show_it(restated, bundled):
    weekly = [finding for finding in restated if "weekly expiry" in finding.group]
    assert [finding.label for finding in weekly] == ["3", "3", "6"]
    for example in (finding.example for finding in weekly):
        assert (example["en"]["status"], example["zh"]["status"]) == ("answered", "not-covered")
        assert bundled.evaluate(example["topic"], **example["inputs"]).value == example["en"]["value"]


@pytest.mark.parametrize(
    ("old", "new", "label", "kind", "topic"),
    [
        ("至少 30 張", "至少 35 張", "4", "quantity", "stock-option-size"),
        ("後 20 秒內", "後 25 秒內", "5", "quantity", "stock-option-timing"),
        ("12 倍或買盤價的 20%，取較低者", "12 倍或買盤價的 20%，取較高者", "3", "choice", "stock-option-spread"),
        (
            "水平 1 的期權類別須為至少 30 張合約，而在流通量水平 2 或 3",
            "水平 2 的期權類別須為至少 30 張合約，而在流通量水平 1 或 3",
            "4",
            "answer",
            "stock-option-size",
        ),
    ],
)
def test_an_amendment_to_one_language_changes_an_answer(tmp_path, restated, old, new, label, kind, topic):
    en, zh = schedule(data_path("corpus"), "md")
    amended = tmp_path / zh.name
    amended.write_text(zh.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    known = {finding.message for finding in restated}
    [found] = [finding for finding in compare_all(read_documents([en, amended])) if finding.message not in known]
    assert (found.label, found.kind, found.severity, found.example["topic"]) == (label, kind, "error", topic)
    assert found.example["en"]["value"] != found.example["zh"]["value"]


@needs_shared
def test_the_official_schedule(published):
    assert serious(published) == [
        ("3", "damaged-cell"),
        *[("3", "missing-row")] * 2,
        ("3(b)", "term"),
        ("3", "repeated"),
        ("6", "missing-quantity"),
        ("6", "qualifier"),
        ("8", "qualifier"),
        ("8", "term"),
        ("8", "qualifier"),
    ]
    assert [(finding.zh, finding.en) for finding in published if finding.kind == "term"] == [
        ("次數", "times"),
        ("期權類別", "option series"),
    ]


@needs_shared
@pytest.mark.parametrize(("term", "count"), [("quote request", 3), ("underlying security", 2), ("Market Maker", 2)])
def test_the_official_renderings_are_notes(published, term, count):
    notes = [finding.message for finding in published if finding.severity == "note"]
    assert any(note.startswith(f"“{term}” has {count} renderings") for note in notes)


@needs_shared
def test_real_drift_is_found():
    found = compare_all(read_documents([PUBLIC / "taiwan-drift"]))
    chinese_only = [(f.document, f.label) for f in found if f.kind == "missing" and f.severity != "note" and not f.en]
    assert chinese_only.count(("G0400001", "14")) == 2
    assert ("G0400021", "10-2") in chinese_only


@needs_shared
def test_equally_authentic_texts_raise_little():
    found = compare_all(read_documents([PUBLIC / "cap486" / f"cap486.{lang}.txt" for lang in ("en", "zh")]))
    assert len(serious(found)) <= 5
