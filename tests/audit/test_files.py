"""Logs as people save them, and the files that an audit writes."""

import gzip
import sqlite3
from contextlib import closing

import duckdb
import pytest
from openpyxl import Workbook, load_workbook

from auditing import GOOD, read_rows, write_log

ROWS = [GOOD | {"desk": "恒生"}, GOOD | {"ask": "5.51", "desk": "=1+1"}, GOOD | {"ask": "n/a", "desk": "<script>"}]


@pytest.fixture
def counts(run, bundled_db):
    def counts(path, *options):
        ran = run("audit", path, "--json", "--db", bundled_db, *options)
        assert ran.code == 1, ran.err
        return [ran.json()[name] for name in ("quotes", "breaches", "unjudged")]

    return counts


def _retyped(change):
    return lambda path: path.write_bytes(change(write_log(path, ROWS).read_bytes()))


def _workbook(path):
    book = Workbook()
    for row in (["March quotes"], [], list(ROWS[0]), *(list(row.values()) for row in ROWS)):
        book.active.append([float(cell) if cell in ("5.5", "5.51", "0.2", "0.01") else cell for cell in row])
    book.active["L5"].data_type = "s"
    book.save(path)


def _parquet(path):
    source = write_log(path.with_suffix(".csv"), ROWS)
    duckdb.connect().execute(f"COPY (FROM read_csv('{source}')) TO '{path}' (FORMAT parquet)")


SAVED = {
    "bom": lambda path: write_log(path, ROWS, "utf-8-sig"),
    "utf-16": lambda path: write_log(path, ROWS, "utf-16", delimiter="\t"),
    "big5": lambda path: write_log(path, ROWS, "big5hkscs"),
    "decimal commas": _retyped(lambda data: data.replace(b",", b";").replace(b".", b",")),
    "header case": _retyped(lambda data: data.replace(b"bid_size", b"Bid Size").replace(b"level", b" LEVEL ")),
    "title row": _retyped(lambda data: b"March quotes\r\n\r\n" + data + b",,,\r\n"),
    "gzip": _retyped(gzip.compress),
    "xlsx": _workbook,
    "parquet": _parquet,
}


@pytest.mark.parametrize("way", SAVED)
def test_a_log_gives_the_same_result_however_it_is_saved(counts, tmp_path, way):
    SAVED[way](tmp_path / "log.data")
    assert counts((tmp_path / "log.data").rename(tmp_path / "it's [1]*.data")) == [3, 1, 1]


@pytest.mark.parametrize("copies", [1, 8000])
def test_a_broken_line_is_counted_in_a_small_file_or_a_large(counts, tmp_path, copies):
    path = write_log(tmp_path / "log.csv", ROWS * copies)
    path.write_bytes(path.read_bytes() + b"1,2,3,4,5,6,7,8,9,10,11,12,13,14\r\n")
    assert counts(path) == [3 * copies + 1, copies, copies + 1]


@pytest.mark.parametrize(
    ("cell", "expected"), [("5_0", [1, 1]), ("55e-1", [1, 0]), ("-6", [1, 1]), ("5.50000001", [2, 0])]
)
def test_a_large_file_is_not_cast_loosely(counts, tmp_path, cell, expected):
    rows = [GOOD] * 25000 + [GOOD | {"ask": "9"}, GOOD | {"ask": cell}]
    assert counts(write_log(tmp_path / "log.csv", rows))[1:] == expected


def test_a_firms_own_names(counts, tmp_path):
    rows = [{("Offer Px" if name == "ask" else name): row[name] for name in row if name != "tick"} for row in ROWS]
    assert counts(write_log(tmp_path / "log.csv", rows), "--map", "ask=Offer Px", "--set", "tick=0.01") == [3, 1, 1]


def test_outputs_carry_the_clause_and_keep_text_as_text(counts, tmp_path):
    log = write_log(tmp_path / "<b>.csv", ROWS)
    counts(log, "--out", tmp_path / "o.csv", "--report", tmp_path / "r.html", "--results", tmp_path / "r.db")
    (row,) = read_rows(tmp_path / "o.csv")
    assert [row[name] for name in ("row", "actual", "limit", "clause")] == ["2", "0.51", "0.5", "otr-sch2:3"]
    assert row["desk"] == "'=1+1"
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<b>" not in page
    assert all(words in page for words in ("Spread too wide", "<svg", "restatement, not the official text"))
    with closing(sqlite3.connect(tmp_path / "r.db")) as db:
        assert db.execute("SELECT citation FROM breaches").fetchall() == [("otr-sch2:3",)]
    counts(log, "--out", tmp_path / "o.xlsx")
    cell = load_workbook(tmp_path / "o.xlsx").active[2][-1]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_clean_log_exits_0(run, bundled_db, tmp_path):
    assert run("audit", write_log(tmp_path / "log.csv", [GOOD]), "--db", bundled_db).code == 0


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_the_sample_runs(run, bundled_db, tmp_path, lang):
    ran = run("audit", "--sample", "--json", "--db", bundled_db, "--lang", lang, "--report", tmp_path / "r.html")
    assert [month["standing"] for month in ran.json()["months"]] == ["met", "revocable", "missed"]
    assert "CCC-40C" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [("--out log.csv", "log.csv"), ("--map ask=Nothing", "no such column"), ("--requests log.csv", "--sessions")],
)
def test_bad_input_exits_2_and_loses_nothing(run, bundled_db, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    before = write_log(tmp_path / "log.csv", ROWS).read_bytes()
    code, _, err = run("audit", "log.csv", "--db", bundled_db, *options.split())
    assert (code, cause in err, (tmp_path / "log.csv").read_bytes()) == (2, True, before)
