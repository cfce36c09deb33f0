"""Files are paired by what they say, with their names as a hint, or by hand."""

import json

import pytest

import hkrules
from hkrules.building import read_documents
from hkrules.review import decide

TUG = (
    "Tug Rules\n1. A tug shall report within 20 minutes.\n2. A tug must not tow more than 3 barges.\n"
    "(a) The fee is HK$450.\n(b) Rule 1 applies at night.\n3. The owner shall keep records for 6 years.\n",
    "拖船規則\n1. 拖船須於25分鐘內報告。\n2. 拖船不得拖曳多於3艘躉船。\n"
    "(a) 費用為450港元。\n(b) 第1條在夜間適用。\n3. 船東須保存紀錄6年。\n",
)
PIER = (
    "Pier Rules\n1. A vessel may stay for 48 hours.\n2. The deposit is at least 15% of the dues.\n"
    "(a) The fee is HK$80.\n(b) Rule 3 applies on holidays.\n3. The agent shall pay within 14 days.\n",
    "碼頭規則\n1. 船隻可停留48小時。\n2. 按金最少為港口費的15%。\n"
    "(a) 費用為80港元。\n(b) 第3條在假日適用。\n3. 代理人須於14日內付款。\n",
)
WORDS_ONLY = "1. A crew shall be civil.\n2. It shall be sober.\n", "1. 貨物須妥為固定。\n2. 艙口須保持關閉。\n"


@pytest.fixture
def folder(tmp_path):
    def write(**texts):
        (tmp_path / "in").mkdir(exist_ok=True)
        for name, text in texts.items():
            (tmp_path / "in" / f"{name}.txt").write_text(text, encoding="utf-8")
        return tmp_path / "in"

    return write


def groups(documents):
    by_id = {}
    for document in documents:
        by_id.setdefault(document.id, set()).add(document.source.name.removesuffix(".txt"))
    return sorted(map(sorted, by_id.values()))


def stored(db):
    with hkrules.KnowledgeBase(db) as kb:
        return groups(kb.texts())


@pytest.mark.parametrize(
    ("en", "zh"),
    [
        ("ch3_e", "ch3_c"),
        ("Part 2 (E)", "Part 2 (C)"),
        ("規則（英文）", "規則（中文）"),
        ("tug_EN_v2", "tug_TC_v2"),
        ("cap9_en_c", "cap9_zh-Hant_c"),
        ("Tug Rules", "拖船規則"),
        ("scan0041", "download (7)"),
    ],
)
def test_twins_are_found_whatever_their_names(folder, run, en, zh):
    path = folder(**{en: TUG[0], zh: TUG[1], "x": PIER[0], "y": PIER[1]})
    assert groups(read_documents(path)) == sorted([sorted([en, zh]), ["x", "y"]])
    result = run("compare", path, "--json")
    errors = [finding["label"] for finding in json.loads(result.out)["findings"] if finding["severity"] == "error"]
    assert (result.code, errors) == (1, ["1"])


def test_unrelated_texts_stay_apart_unless_only_their_names_can_tell(folder):
    path = folder(a=TUG[0], b=PIER[1], c=WORDS_ONLY[0], d=WORDS_ONLY[1])
    assert groups(read_documents(path)) == [["a"], ["b"], ["c"], ["d"]]
    assert ["w_c", "w_e"] in groups(read_documents(folder(w_e=WORDS_ONLY[0], w_c=WORDS_ONLY[1])))


def test_content_prevails_over_names_that_mislead(folder):
    path = folder(**{"1.en": TUG[0], "1.zh": PIER[1], "2.en": PIER[0], "2.zh": TUG[1]})
    assert groups(read_documents(path)) == [["1.en", "2.zh"], ["1.zh", "2.en"]]


def test_a_rival_leaves_the_choice_to_a_name_or_the_user(folder):
    notes = []
    path = folder(a=TUG[0], b=TUG[0].replace("owner", "master"), c=TUG[1])
    assert groups(read_documents(path, notes.append)) == [["a"], ["b"], ["c"]]
    assert "--twin" in notes[0]
    (path / "c.txt").rename(path / "b (C).txt")
    assert groups(read_documents(path)) == [["a"], ["b", "b (C)"]]


def test_numbered_titles_tell_look_alikes_apart(folder):
    path = folder(a=TUG[0].replace("Tug Rules", "Class 1 Tug Rules"), b=TUG[1].replace("拖船規則", "第2類拖船規則"))
    assert groups(read_documents(path)) == [["a"], ["b"]]


def test_what_was_said_by_hand_lasts_across_rebuilds(folder, tmp_path):
    path, db = folder(a=WORDS_ONLY[0], b=WORDS_ONLY[1], c=TUG[0], d=TUG[1]), tmp_path / "rules.db"
    hkrules.build(path, db, twins=[(path / "b.txt", "a"), ("d.txt", None)])
    assert stored(db) == [["a", "b"], ["c"], ["d"]]
    hkrules.build(folder(b=WORDS_ONLY[1] + "3. 燈號須清晰可見。\n"), db)
    hkrules.build(path, db)
    assert stored(db) == [["a", "b"], ["c"], ["d"]]
    hkrules.build(path, db, twins=[("c", "d")])
    assert stored(db) == [["a", "b"], ["c", "d"]]


@pytest.mark.parametrize(
    ("twins", "cause"),
    [([("a", "nowhere")], "not among"), ([("a", "c")], "both in English"), ([("a", "b"), ("c", "b")], "more than one")],
)
def test_a_pairing_that_cannot_be_is_refused(folder, twins, cause):
    with pytest.raises(hkrules.BadInput, match=cause):
        read_documents(folder(a=TUG[0], b=TUG[1], c=PIER[0]), twins=twins)


def test_decisions_follow_a_document_that_takes_its_twins_id(folder, tmp_path):
    db = hkrules.build(folder(tug_c=TUG[1] + "4. 第9條不適用。\n"), tmp_path / "rules.db").db
    with hkrules.KnowledgeBase(db) as kb:
        [finding] = kb.findings("tug_c", origin="lint")
        decide(kb, "dismiss", finding.id, who="Ada")
    hkrules.build(folder(tug_e=TUG[0]), db)
    with hkrules.KnowledgeBase(db) as kb:
        assert [(f.document, f.state) for f in kb.findings("tug_e", origin="lint")] == [("tug_e", "dismissed")]


def test_what_was_not_compared_comes_first(folder, run):
    path = folder(a=PIER[0], b=PIER[1], c=TUG[0])
    (path / "scan.pdf").write_bytes(b"%PDF-1.4 broken")
    result = run("compare", path)
    assert result.code == 0
    assert [line.partition(":")[0].strip() for line in result.out.splitlines()[:3]] == ["Not compared", "c", "scan.pdf"]
    assert result.out.splitlines()[-1].endswith("Not compared: 2 of 3 documents.")
    said = json.loads(run("compare", path, "--json").out)
    assert ([gap["name"] for gap in said["not_compared"]], said["compared"]) == (["c", "scan.pdf"], ["a"])
    page = run("export", "html", path).out
    assert page.index("Not compared") < page.index("Errors")


def test_nothing_compared_is_no_all_clear(folder, run, tmp_path):
    path = folder(a=TUG[0], b=PIER[1])
    db = hkrules.build(path, tmp_path / "rules.db").db
    for result in (run("compare", path), run("compare", "--db", db)):
        assert (result.code, "error" in result.out) == (2, False)
        assert result.out.startswith("Nothing was compared")
    assert run("compare", path, "--json").code == 2
    assert "Nothing was compared" in run("export", "html", path).out
    assert run("compare", path, "--twin", "a", "b").code == 1
