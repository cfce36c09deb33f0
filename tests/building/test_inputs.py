"""Which files a build reads, passes over, reads again, or keeps under another id."""

import os
import pickle
import subprocess
import sys
from collections import deque

import pytest

from hkrules import KnowledgeBase, UnreadableFile, build
from hkrules.building import input_files, outcome, parallel_reading
from hkrules.building.pipeline import is_current, read_documents
from samples import CHINESE, ENGLISH, amended, query, write, write_ferry


@pytest.fixture
def db(tmp_path):
    return tmp_path / "out" / "rules.db"


@pytest.fixture
def texts(tmp_path):
    return write_ferry(tmp_path / "texts")


def names(paths):
    return sorted(os.path.basename(path) for path in paths)


def held(built):
    return sorted((entry.id, entry.lang) for entry in built.documents)


def dump(db):
    tables = (
        "documents",
        "clauses",
        "quantities",
        "obligations",
        "cross_references",
        "term_uses",
        "twins",
        "repairs",
        "rules",
    )
    return [query(db, f"SELECT * FROM {table}") for table in tables]


@pytest.mark.parametrize("given", [str, lambda p: p, lambda p: [str(p)], lambda p: p.glob("*.txt"), lambda p: [p, p]])
def test_paths_may_be_given_in_any_form(texts, db, given):
    built = build(given(texts), str(db))
    assert (held(built), built.passed_over) == ([("ferry", "en"), ("ferry", "zh")], [])


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("photo.bin", bytes(range(256)) * 8, ""),
        ("empty.txt", "", "empty"),
        ("prices.json", '{"1.": "one"}', "data"),
        ("thoughts.txt", "We must ring the harbour office about the new timetable.", "no provisions"),
        ("README.md", "# These files\n\n1. Download them.\n2. Run the build.\n", "no provisions"),
        (".ferry.en.txt.swp", ENGLISH, "hidden"),
        ("~$ferry.docx", "lock", "temporary"),
    ],
)
def test_an_unrelated_file_in_a_folder_is_named_and_passed_over(texts, db, name, content, reason):
    built = build(write(texts, {f"deep/er/{name}": content}), db)
    assert held(built) == [("ferry", "en"), ("ferry", "zh")]
    [skipped] = built.passed_over
    assert skipped.path.endswith(name)
    assert skipped.reason
    assert reason in skipped.reason


def test_a_file_named_outright_is_read_though_it_has_no_provisions(tmp_path, db):
    write(tmp_path, {"memo.txt": "The pier closes at dusk."})
    assert held(build(tmp_path / "memo.txt", db)) == [("memo", "en")]


@pytest.mark.parametrize(("name", "message"), [("empty.txt", "empty.txt: it is empty"), ("gone", "no such file")])
def test_a_file_named_outright_must_be_readable(texts, db, name, message):
    write(texts, {"empty.txt": ""})
    with pytest.raises(UnreadableFile, match=message):
        build([texts, texts / name], db)
    assert not db.exists()


@pytest.mark.parametrize(("files", "message"), [({}, "no files"), ({"a.csv": "1,2"}, "a.csv: it is data")])
def test_a_build_that_finds_nothing_is_an_error(tmp_path, db, files, message):
    (tmp_path / "texts").mkdir()
    with pytest.raises(UnreadableFile, match=f"no rulebook was found .*{message}"):
        build(write(tmp_path / "texts", files), db)


def test_loops_pipes_dead_links_and_the_database_itself_do_no_harm(texts):
    (texts / "loop").symlink_to(texts)
    (texts / "dead.txt").symlink_to("nowhere")
    os.mkfifo(texts / "pipe.txt")
    for _ in range(2):
        built = build(texts, texts / "rules.kb")
    assert len(built.documents) == 2
    assert names(file.path for file in built.passed_over) == ["dead.txt", "pipe.txt"]
    assert is_current(texts, texts / "rules.kb")


def test_a_file_name_in_a_legacy_encoding_is_stored(tmp_path, db):
    folder = write(tmp_path / "texts", {os.fsdecode("ferry渡輪.txt".encode("big5")): ENGLISH})
    assert [entry.file[:5] for entry in build(folder, db).documents] == ["ferry"]


def test_the_same_text_twice_is_kept_once_and_said(texts, db):
    built = build(write(texts, {"old/ferry.en.txt": ENGLISH.replace("\n", "\r\n")}), db)
    assert held(built) == [("ferry", "en"), ("ferry", "zh")]
    assert "the same text as in" in built.passed_over[0].reason


def test_a_copy_under_another_id_is_kept_and_said(texts, db):
    built = build(write(texts, {"spare.txt": ENGLISH}), db)
    assert ("spare", "en") in held(built)
    assert "is a copy of" in built.notes[0]


@pytest.mark.parametrize(
    ("name", "new_id"), [("old/ferry.en.txt", "ferry-old"), ("ferry.md", "ferry-md"), ("ferry.txt", "ferry-2")]
)
def test_a_different_text_with_the_same_id_is_kept_under_another(texts, db, name, new_id):
    built = build(write(texts, {name: amended(55)}), db)
    assert f"kept as {new_id}" in built.notes[0]
    with KnowledgeBase(db) as kb:
        assert "40" in kb.clause("ferry:2").versions["en"].text
        assert "55" in kb.clause(f"{new_id}:2").versions["en"].text
        assert f"{new_id}:2" in [link.target for link in kb.clause(f"{new_id}:5").references]


@pytest.mark.parametrize(
    ("files", "twins"),
    [
        ({"a/ferry.en.txt": amended(55), "b/ferry.en.txt": ENGLISH, "b/ferry.zh.txt": CHINESE}, "ferry-b"),
        ({"en/ferry.txt": ENGLISH, "zh/ferry.txt": CHINESE}, "ferry"),
    ],
)
def test_the_two_languages_of_a_text_stay_together(tmp_path, db, files, twins):
    build(write(tmp_path / "texts", files), db)
    assert query(db, "SELECT DISTINCT document FROM twins") == [(twins,)]


def test_only_changed_files_are_read_again_and_the_result_is_that_of_a_fresh_build(texts, db, tmp_path):
    build(write(texts, {"old/ferry.en.txt": amended(30)}), db)
    status = (texts / "ferry.en.txt").stat()
    write(texts, {"ferry.en.txt": amended(41)})
    os.utime(texts / "ferry.en.txt", ns=(status.st_atime_ns, status.st_mtime_ns))
    built = build(texts, db)
    assert (built.read, len(built.unchanged)) == ([str(texts / "ferry.en.txt")], 2)
    assert dump(db) == dump(build(texts, tmp_path / "fresh.db").db)
    (texts / "ferry.en.txt").unlink()
    assert (held(built := build(texts, db)), built.read) == ([("ferry", "en"), ("ferry", "zh")], [])


def test_everything_is_read_again_when_the_reader_changes(texts, db, monkeypatch):
    build(texts, db)
    monkeypatch.setattr(input_files, "reader_fingerprint", lambda: "a new grammar")
    assert not is_current(texts, db)
    assert names(build(texts, db).read) == ["ferry.en.txt", "ferry.zh.txt"]


@pytest.mark.parametrize(
    "change",
    [
        lambda texts: write(texts, {"ferry.en.txt": amended(41)}),
        lambda texts: write(texts, {"more.txt": ENGLISH}),
        lambda texts: (texts / "ferry.zh.txt").unlink(),
    ],
)
def test_a_database_is_current_until_a_file_changes(texts, db, change):
    assert not is_current(texts, db)
    build(texts, db)
    assert is_current(texts, db)
    assert not is_current(None, db)
    change(texts)
    assert not is_current(texts, db)


def test_reading_without_a_database_says_what_it_passed_over(texts):
    said = []
    assert [document.lang for document in read_documents(write(texts, {"a.csv": "1"}), said.append)] == ["en", "zh"]
    assert said == [f"passed over {texts / 'a.csv'}: it is data or code"]


def test_progress_is_for_long_builds_and_goes_to_standard_error(texts, db, run, monkeypatch):
    assert run("build", texts, "--db", db).err == ""
    monkeypatch.setattr(outcome, "_LONG_BUILD_BYTES", 1)
    ran = run("build", write(texts, {"ferry.en.txt": amended(41)}), "--db", db, "--json")
    assert all(stage in ran.err for stage in ("Reading", "Linking", "Writing"))
    assert len(ran.json()["read"]) == 1


@pytest.fixture
def many(tmp_path):
    return sorted(write(tmp_path / "many", {f"r{n}.txt": amended(n) for n in range(10, 16)}).iterdir())


def test_a_helper_process_gives_what_this_one_would(many):
    shared, returned, results = deque(many), deque(), deque()
    with parallel_reading._Helper(shared, returned, results) as helper:
        helper._thread.join()
    assert [repr(pickle.loads(reply)) for _, reply in results] == [
        repr(parallel_reading.read_file(path)) for path in many
    ]


@pytest.mark.parametrize("interpreter", ["/no/such/python", "false"])
def test_every_file_is_read_though_no_helper_can_start(many, monkeypatch, interpreter):
    monkeypatch.setattr(parallel_reading, "_BYTES_A_HELPER", 1)
    monkeypatch.setattr(sys, "executable", interpreter)
    assert len(read_documents(many)) == len(many)


def test_a_script_needs_no_main_guard(many, db, tmp_path):
    script = "import sys, hkrules.building.parallel_reading as p, hkrules\np._BYTES_A_HELPER = 1\nprint('start')\n"
    write(tmp_path, {"script.py": script + "print(len(hkrules.build(sys.argv[2:], sys.argv[1]).documents))"})
    done = subprocess.run([sys.executable, tmp_path / "script.py", db, *many], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("start\n6\n", "")


def test_a_file_that_may_have_lost_words_is_named(tmp_path):
    text = "1. 渡輪須每日開航，並須準時抵達碼頭。\n\n2. 船長須保存航行紀錄。".encode()
    (tmp_path / "ferry.txt").write_bytes(text[:30] + b"\xff" + text[30:])
    (note,) = build(tmp_path / "ferry.txt", tmp_path / "rules.db").notes
    assert note.startswith("ferry.txt: ")


def test_a_text_that_is_kept_small_as_it_is_read_gives_the_same_rows(tmp_path, monkeypatch):
    build(None, tmp_path / "plain.db")
    monkeypatch.setattr(parallel_reading, "_LARGEST_SENT", 1)
    build(None, tmp_path / "small.db")
    assert dump(tmp_path / "small.db") == dump(tmp_path / "plain.db")
