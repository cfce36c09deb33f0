"""Rows that a second process inserts: the same knowledge base, or a clear failure that loses nothing."""

import sqlite3
import sys
from contextlib import closing

import pytest

from hkrules import HkrulesError, build, pipeline
from hkrules.store import schema, scribe, writer
from samples import query, write_ferry


@pytest.fixture
def with_scribe(monkeypatch):
    """Turns it on for a small build, and gives the list of the statements that it is sent."""

    def turn_on():
        sent = []
        read_files, insert = pipeline.read_files, scribe.Scribe.insert
        monkeypatch.setattr(pipeline, "read_files", lambda *args, **options: read_files(*args, **options) or True)
        monkeypatch.setattr(
            scribe.Scribe, "insert", lambda self, sql, rows: insert(self, sent.append(sql) or sql, rows)
        )
        monkeypatch.setattr(writer, "_BATCH", 2)
        return sent

    return turn_on


def everything(db):
    found = "SELECT rowid FROM search_index WHERE search_index MATCH 'market OR 莊'"
    return [query(db, sql) for sql in (found, *(f"SELECT * FROM {table}" for table in schema.TABLES))]


def test_it_writes_what_the_build_itself_would(tmp_path, with_scribe):
    build(None, tmp_path / "alone.db")
    sent = with_scribe()
    build(None, tmp_path / "helped #1?.db")
    assert {sql.split()[2] for sql in sent} >= {"clauses", "rules", "table_cells", "search_index", "glossary"}
    assert everything(tmp_path / "helped #1?.db") == everything(tmp_path / "alone.db")


def test_a_build_whose_scribe_dies_leaves_the_old_file(tmp_path, with_scribe, monkeypatch):
    db = tmp_path / "out" / "rules.db"
    build(write_ferry(tmp_path / "texts"), db)
    before = db.read_bytes()
    with_scribe()
    monkeypatch.setattr(sys, "executable", "false")
    with pytest.raises(HkrulesError, match=r"rules\.db: the process that was writing it ended with status 1"):
        build(None, db)
    assert (list(db.parent.iterdir()), db.read_bytes()) == ([db], before)


def test_a_build_writes_for_itself_if_no_scribe_can_start(tmp_path, with_scribe, monkeypatch):
    sent = with_scribe()
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    assert len(build(write_ferry(tmp_path / "texts"), tmp_path / "rules.db").documents) == 2
    assert sent == []


def test_sqlite_s_reason_comes_back_however_much_more_is_sent(tmp_path):
    (tmp_path / "draft").touch()
    with closing(scribe.Scribe(tmp_path / "draft")) as other:
        for _ in range(200):
            other.insert("INSERT INTO missing VALUES (?)", [("x" * 10_000,)])
        with pytest.raises(sqlite3.DatabaseError, match=r"^no such table: missing$"):
            other.finish()
