"""A log kept as a folder of files, what an audit that judged nothing says, and how headers are matched."""

import shutil
import sqlite3
from contextlib import closing

import duckdb
import pytest
from openpyxl import Workbook

from auditing import GOOD, read_rows, write_log
from hkrules import HkrulesError
from hkrules.audit import audit, match_columns

WIDE = GOOD | {"ask": "5.75"}


@pytest.fixture
def folder(tmp_path):
    """Seven quotes in three layouts. Row 2 of the first, row 1 of the second and row 3 of the third are too wide."""
    folder = tmp_path / "june"
    (folder / "late").mkdir(parents=True)
    write_log(folder / "01.csv", [GOOD | {"desk": "north"}, WIDE | {"desk": "south"}])
    turned = [{name.upper(): str(row[name]).replace(".", ",") for name in reversed(row)} for row in (WIDE, GOOD)]
    write_log(folder / "02.csv", turned, "utf-16", delimiter=";")
    source = write_log(tmp_path / "source.csv", [GOOD, GOOD, WIDE])
    duckdb.connect().execute(f"COPY (FROM '{source}') TO '{folder / 'late' / '03.parquet'}'")
    return folder


def test_each_row_is_named_by_its_file(bundled, folder, tmp_path):
    outputs = {"out": tmp_path / "o.csv", "results": tmp_path / "r.db", "report": tmp_path / "r.html"}
    result = audit(bundled, folder, **outputs)
    assert (result.quotes, result.breaches, result.files) == (7, 3, ["01.csv", "02.csv", "late/03.parquet"])
    found = [(row["file"], row["row"], row["actual"], row["desk"]) for row in read_rows(outputs["out"])]
    assert found == [
        ("01.csv", "2", "0.75", "south"),
        ("02.csv", "1", "0.75", ""),
        ("late/03.parquet", "3", "0.75", ""),
    ]
    with closing(sqlite3.connect(outputs["results"])) as db:
        assert db.execute("SELECT file, row FROM breaches").fetchall()[1] == ("02.csv", 1)
    assert "late/03.parquet" in outputs["report"].read_text(encoding="utf-8")


def test_large_files_keep_their_own_row_numbers(bundled, tmp_path):
    for name in "ab":
        write_log(tmp_path / f"{name}.csv", [GOOD | {"desk": name * 60}] * 12000 + [WIDE | {"desk": name}])
    audit(bundled, tmp_path / "?.csv", out=tmp_path / "found.csv")
    found = [(row["file"], row["row"], row["desk"]) for row in read_rows(tmp_path / "found.csv")]
    assert found == [("a.csv", "12001", "a"), ("b.csv", "12001", "b")]


def test_a_pattern_or_several_paths(run, bundled_db, folder):
    for paths in ([folder / "0*.csv"], [folder / "01.csv", folder / "02.csv"], [folder / "**" / "*.csv"]):
        assert run("audit", *paths, "--json", "--db", bundled_db).json()["quotes"] == 4


def test_a_file_met_twice_is_read_once(bundled, folder):
    shutil.copy(folder / "01.csv", folder / "resent.csv")
    result = audit(bundled, [folder, folder / "02.csv"])
    assert result.quotes == 7
    assert {"resent.csv is a copy of 01.csv, and is left out.", "02.csv was met twice, and is read once."} <= {
        *result.notes
    }


def test_what_else_lies_in_the_folder_is_no_quote(bundled, folder):
    (folder / "~$01.xlsx").write_bytes(b"lock")
    (folder / "memo.pdf").write_bytes(b"%PDF")
    for _ in range(2):
        result = audit(bundled, folder, out=folder / "found.csv")
        assert result.quotes == 7
    assert all(any(name in note for note in result.notes) for name in ("memo.pdf", "found.csv"))
    with pytest.raises(HkrulesError, match="an input of this audit"):
        audit(bundled, folder, out=folder / "01.csv")


def test_a_column_that_one_file_lacks_is_said_and_can_be_set(bundled, folder):
    write_log(folder / "04.csv", [{name: WIDE[name] for name in WIDE if name != "level"} | {"ask_size": 20}])
    assert any("level" in note and "04.csv" in note for note in audit(bundled, folder).notes)
    failures = audit(bundled, folder, constants={"level": "1"}).failures
    assert [(failure.check, failure.rows) for failure in failures] == [("spread", 4), ("ask_size", 1)]


def test_one_days_file_shows_how_anothers_dates_are_written(bundled, tmp_path):
    dated = {name: GOOD[name] for name in GOOD if name not in ("expiry", "days_to_expiry")}
    write_log(tmp_path / "a.csv", [dated | {"trade_date": "2027-06-01", "expiry_date": "2027-06-29"}] * 3000)
    write_log(tmp_path / "b.csv", [dated | {"trade_date": "07/06/2027", "expiry_date": "2027-06-29"}])
    write_log(tmp_path / "c.csv", [dated | {"trade_date": "14/06/2027", "expiry_date": "46567"}])
    assert audit(bundled, tmp_path).passed == 3002


@pytest.mark.parametrize(
    ("rows", "cause"), [([{"kind": "future", "product": "VHSI", "size": 5}], "each kind"), ([{"a": 1}], "no header")]
)
def test_a_stranger_in_the_folder_stops_the_audit(bundled, folder, rows, cause):
    write_log(folder / "odd.csv", rows)
    with pytest.raises(HkrulesError, match=f"odd.csv.*{cause}"):
        audit(bundled, folder)


def test_a_pattern_that_matches_nothing_is_an_error(bundled, folder):
    with pytest.raises(HkrulesError, match="no file matches"):
        audit(bundled, folder / "july-*.csv")


def test_progress_runs_once_through_the_files(bundled, folder):
    told = []
    audit(bundled, folder, progress=lambda *pair: told.append(pair))
    read = [done for stage, done in told if stage == "read"]
    assert (read, read[-1], told[-1]) == (sorted(read), 1, ("judge", 1))


@pytest.mark.parametrize("rows", [0, 1])
def test_an_audit_that_judged_nothing_does_not_exit_0(run, bundled_db, tmp_path, rows):
    log = write_log(tmp_path / "log.csv", [GOOD | {"ask": "?"}])
    log.write_text("".join(log.read_text().splitlines(keepends=True)[: 1 + rows]))
    ran = run("audit", log, "--json", "--db", bundled_db)
    assert (ran.code, ran.json()["inconclusive"]) == (2, ran.err.strip())
    assert ("ask must be a number" if rows else "no quotes") in ran.err


@pytest.mark.parametrize(
    ("change", "breaches"),
    [
        ({"ask": "5.500000000000001"}, 0),
        ({"ask": "5.500000000000000888e+00"}, 0),
        ({"bid": "4.999999999999999", "tick": "0.010000000000000002", "ask_size": "29.999999999999996"}, 0),
        ({"ask": "5.510000000000001"}, 1),
        ({"ask": "5.50000000001"}, 1),
    ],
)
def test_a_floats_noise_is_no_breach(bundled, tmp_path, change, breaches):
    result = audit(bundled, write_log(tmp_path / "log.csv", [GOOD | change]))
    assert (result.breaches, result.unjudged) == (breaches, 0)


def test_typed_columns_are_checked_as_text_is(bundled, tmp_path):
    changes = [{}, {"ask": "5.501"}, {"bid": -3}, {"bid_size": -(2**31)}, {"ask_size": 10**16}, {"ask_size": 10**9}]
    source = write_log(tmp_path / "source.csv", [GOOD | change for change in changes])
    types = "{bid: 'DECIMAL(9,3)', ask: 'DECIMAL(8,4)', bid_size: 'INTEGER', ask_size: 'BIGINT'}"
    duckdb.connect().execute(f"COPY (FROM read_csv('{source}', types = {types})) TO '{tmp_path / 'log.parquet'}'")
    results = [audit(bundled, path) for path in (source, tmp_path / "log.parquet")]
    assert [(result.passed, result.breaches, result.unjudged) for result in results] == [(2, 1, 3)] * 2


def test_headers_are_listed_with_their_columns(tmp_path):
    log = write_log(tmp_path / "log.csv", [{"Bid Size": 1, "Offer Px": 2, "Desk": 3}])
    (found,) = match_columns(log, columns={"ask": "offer px"})
    assert [(one.text, one.column) for one in found.headers] == [
        ("Bid Size", "bid_size"),
        ("Offer Px", "ask"),
        ("Desk", None),
    ]
    assert "bid" in found.unmatched
    assert "ask" not in found.to_dict()["unmatched"]


def test_headers_are_listed_though_none_is_known(tmp_path):
    book = Workbook()
    for row in (["June"], ["When", "Code"], [1, 2]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "b.csv").write_text("June\nWhen;Code\n1;2\n")
    found = match_columns(tmp_path, kind="requests")
    assert [[(one.text, one.column) for one in file.headers] for file in found] == [
        [("When", None), ("Code", None)]
    ] * 2
