"""`build`, `parse`, `show`, `search`, `define` and `coverage` at the command line."""

import pytest

from hkrules.cli.plain import columns, width, wrap
from samples import CHINESE, ENGLISH, amended, write, write_ferry


@pytest.mark.parametrize(
    ("args", "shown"),
    [
        (["show", "ferry:3"], ["Harbour Ferry Rules (English)", "\n  (a) display its", "港口渡輪規則", "-> ferry:5"]),
        (["show", "rule", "5"], ["Cited by\n  ferry:3(b)", "in a document that is not loaded"]),
        (
            ["show", "ferry:4"],
            ["  Distance  Adult fare\n  --------  ----------\n  up to $2  $0.10\n", "  距離      成人船費\n"],
        ),
        (["show", "ferry:5", "--lang", "zh"], ["ferry:5\n\n港口渡輪規則 (中文)", "被引用於"]),
        (["search", "pier"], ["ferry:3(a) (English)\n  display its timetable at every pier"]),
        (["search", "-pier"], ["ferry:3(a)"]),
        (["search", "pier", "zeppelin", "--any"], ["ferry:3(a)"]),
        (["search", "operator", "--limit", "1"], ["--limit lists more"]),
        (["search", "zeppelin", "--lang", "zh"], ["沒有條文包含"]),
        (["define", "peak", "sailing"], ["Peak Sailing (繁忙航班)  ferry:1", "morning rush", "Scope: all of ferry"]),
        (["define", "Operator", "--lang", "zh"], ["適用範圍"]),
        (["define", "Operater"], ['does not define "Operater"', "Nearest: Operator"]),
        (["coverage"], ["Executable  Structured  Text only"]),
        (["coverage", "ferry", "--lang", "zh"], ["ferry:3(a)", "已結構化"]),
    ],
)
def test_plain_output(run, ferry_db, args, shown):
    ran = run(*args, "--db", ferry_db)
    assert (ran.code, ran.err) == (0, "")
    assert [text for text in shown if text not in ran.out] == []


@pytest.mark.parametrize(("command", "method"), [("show", "clause"), ("search", "search"), ("define", "define")])
def test_json_is_what_the_api_gives(run, ferry_db, ferry, command, method):
    typed = "ferry:3" if command == "show" else "營運商"
    printed = run(command, typed, "--db", ferry_db, "--json", "--source", "zh").json()
    assert printed == getattr(ferry, method)(typed, source="zh").to_dict()


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize(
    "args", [["show", "otr-sch2:4"], ["search", "quote"], ["define", "Market Maker"], ["coverage"]]
)
def test_the_restatement_is_named(run, bundled_db, args, lang):
    assert "restatement, not the official text" in run(*args, "--db", bundled_db, "--lang", lang).out


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["show", "ferry:9"], "did you mean"),
        (["show", "ferry:2", "--as-of", "May"], "YYYY-MM-DD"),
        (["search"], "WORDS"),
        (["search", "pier", "--jsno"], "--jsno"),
        (["build", ""], "an empty name"),
        (["define", "x", "--lang", "fr"], "'fr'"),
        (["coverage", "tram"], "no document 'tram'"),
        (["build", "no-such-folder"], "no-such-folder"),
        (["parse", "no-such-file"], "no-such-file"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(run, ferry_db, args, cause):
    ran = run(*args, "--db", ferry_db)
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert cause in ran.err


def test_build_reports_what_it_did(run, tmp_path):
    texts, db = write(write_ferry(tmp_path / "texts"), {"a.csv": "1"}), tmp_path / "rules.db"
    out = run("build", texts, "--db", db, "--edition", "2020-01-01").out
    assert all(text in out for text in ("港口渡輪規則", "a.csv: it is data", "edition of 2020-01-01", "2 read"))
    out = run("build", write(texts, {"ferry.en.txt": amended(55)}), "--db", db).out
    assert all(text in out for text in ("1 read, 1 unchanged", "Other editions kept: 2020-01-01"))
    assert "55 life" in run("show", "2", "--db", db).out
    assert "40 life" in run("show", "2", "--db", db, "--as-of", "2021-01-01").out


@pytest.mark.parametrize(("text", "lang", "term"), [(ENGLISH, "en", "Operator"), (CHINESE, "zh", "營運商")])
def test_parse_json_has_the_public_shape(run, tmp_path, text, lang, term):
    [document] = run("parse", write(tmp_path, {"ferry.txt": text}) / "ferry.txt", "--json").json()["documents"]
    assert (document["id"], document["lang"], document["title"]) == ("ferry", lang, text.splitlines()[0])
    clauses = {clause["label"]: clause for clause in document["clauses"] if clause["kind"] == "clause"}
    assert list(clauses) == ["1", "2", "3", "3(a)", "3(b)", "4", "5", "6"]
    assert text[slice(*clauses["2"]["source_span"])] == clauses["2"]["text"]
    [days] = clauses["3(b)"]["quantities"]
    assert (days["value"], days["unit"], days["comparator"]) == ("14", "day", "<=")
    assert clauses["2"]["obligations"][0]["modality"] == "must"
    assert clauses["5"]["references"][0]["target"] == "ferry:2"
    assert term in [found["term"] for clause in document["clauses"] for found in clause["definitions"]]
    [table] = [clause["table"] for clause in document["clauses"] if clause["table"]]
    assert table["rows"][1]["cells"][1]["formula"] == "0.25"


def test_parse_lists_the_meaning_and_the_repairs(run, tmp_path):
    broken = ENGLISH.replace("shall carry not", "shall\n\ncarry not")
    out = run("parse", write(tmp_path, {"ferry.txt": broken}) / "ferry.txt").out
    assert all(
        text in out for text in ("[ferry:2] clause", "> quantity: >= 40", "> defines: Operator", "Repairs\n  line ")
    )


def test_a_long_clause_is_cut_to_the_words_found_and_cannot_steer_the_terminal(run, tmp_path):
    text = f"1. {'The tide rises and falls. ' * 30}A buoy \x1b[2J marks the reef. {'The wind drops at night. ' * 30}\n"
    run("build", write(tmp_path, {"sea.txt": text}) / "sea.txt", "--db", tmp_path / "rules.db")
    excerpt = run("search", "buoy", "--db", tmp_path / "rules.db").out.splitlines()[1].strip()
    assert (excerpt[0], excerpt[-1], "buoy" in excerpt, len(excerpt) < 300) == ("…", "…", True, True)
    assert "\x1b" not in run("show", "1", "--db", tmp_path / "rules.db").out


def test_a_wide_table_wraps_to_the_terminal_and_loses_nothing(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    lines = list(columns([["甲", "b"], ["一二三四五，" * 6, "word " * 12]]))
    assert max(map(width, lines)) <= 40
    assert ("".join(lines).count("一"), "".join(lines).count("word")) == (6, 12)


def test_a_line_never_begins_with_chinese_punctuation():
    assert wrap("一二三，四五", 6) == ["一二", "三，四", "五"]
