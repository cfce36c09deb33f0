"""A build loses nothing: not when it fails, is killed or meets another, and not the tables that it does not own."""

import signal
import sqlite3
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from hkrules import HkrulesError, KnowledgeBase, build
from hkrules.building import pipeline
from samples import amended, execute, query, write, write_ferry

OWN_OBJECTS = """
CREATE TABLE decisions (id INTEGER PRIMARY KEY AUTOINCREMENT, citation TEXT NOT NULL, loud AS (upper(citation)));
CREATE UNIQUE INDEX one_decision ON decisions (citation);
CREATE TABLE "odd ""name"" here" (key PRIMARY KEY, data BLOB) WITHOUT ROWID;
CREATE TABLE log (entry);
CREATE TRIGGER logged AFTER INSERT ON decisions BEGIN INSERT INTO log VALUES (new.citation); END;
CREATE VIEW decided AS SELECT DISTINCT citation FROM decisions JOIN clauses USING (citation);
CREATE INDEX my_actors ON obligations (actor);
CREATE VIRTUAL TABLE memos USING fts5 (body);
INSERT INTO decisions (citation) VALUES ('ferry:1'), ('ferry:2'), ('ferry:3');
DELETE FROM decisions WHERE id != 2;
DELETE FROM log WHERE rowid = 1;
INSERT INTO "odd ""name"" here" VALUES ('k', x'00ff');
INSERT INTO memos VALUES ('ask the harbour master');
"""


@pytest.fixture
def texts(tmp_path):
    return write_ferry(tmp_path / "texts")


@pytest.fixture
def db(texts, tmp_path):
    """Built from the texts, which have since been amended."""
    path = build(texts, tmp_path / "out" / "rules.db").db
    write(texts, {"ferry.en.txt": amended(55)})
    return path


def lifejackets(db):
    return query(db, "SELECT value FROM thresholds WHERE citation = 'ferry:2' AND lang = 'en'")[0][0]


def beside(db):
    return sorted(path.name for path in db.parent.iterdir())


@pytest.mark.parametrize("stage", ["link", "write_edition", "publish"])
def test_a_failed_build_leaves_the_old_file_and_no_litter(texts, db, monkeypatch, stage):
    def fail(*_):
        raise KeyboardInterrupt

    before = db.read_bytes()
    monkeypatch.setattr(pipeline, stage, fail)
    with pytest.raises(KeyboardInterrupt):
        build(texts, db)
    assert (db.read_bytes(), beside(db)) == (before, ["rules.db"])


def test_a_killed_build_leaves_the_old_file_and_the_next_clears_up(texts, db):
    before = db.read_bytes()
    script = (
        "import os, sys, hkrules.store.replacement as r, hkrules\n"
        "r._rename = lambda *_: os.kill(os.getpid(), 9)\n"
        "hkrules.build(sys.argv[1], sys.argv[2])"
    )
    assert subprocess.run([sys.executable, "-c", script, texts, db]).returncode == -signal.SIGKILL
    assert db.read_bytes() == before
    assert len(beside(db)) > 1
    build(texts, db)
    assert (lifejackets(db), beside(db)) == ("55", ["rules.db"])


def test_builds_at_once_all_land(texts, tmp_path):
    db = tmp_path / "new" / "rules.db"
    dates = [f"2020-01-0{day}" for day in range(1, 6)]
    with ThreadPoolExecutor(len(dates)) as pool:
        list(pool.map(lambda date: build(texts, db, edition=date), dates))
    with KnowledgeBase(db) as kb:
        assert [edition.date for edition in kb.editions()] == dates
    assert beside(db) == ["rules.db"]


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_a_rebuild_carries_over_what_it_does_not_own(texts, db, journal):
    execute(db, f"PRAGMA journal_mode = {journal};" + OWN_OBJECTS)
    schema = "SELECT name, sql FROM sqlite_master ORDER BY name"
    before = query(db, schema)
    with closing(sqlite3.connect(db)) as bystander:
        bystander.execute("SELECT * FROM decisions").fetchall()
        assert "decisions" in build(texts, db).carried_tables
    assert (lifejackets(db), query(db, schema)) == ("55", before)
    assert query(db, "SELECT * FROM decisions") == [(2, "ferry:2", "FERRY:2")]
    assert query(db, "SELECT rowid, entry FROM log") == [(2, "ferry:2"), (3, "ferry:3")]
    assert query(db, 'SELECT * FROM "odd ""name"" here"') == [("k", b"\x00\xff")]
    assert query(db, "SELECT * FROM decided") == [("ferry:2",)]
    assert query(db, "SELECT rowid FROM memos('harbour')") == [(1,)]
    assert query(db, "SELECT * FROM sqlite_sequence") == [("decisions", 3)]
    assert query(db, "PRAGMA integrity_check") == [("ok",)]


def test_a_decision_made_during_a_build_is_kept(texts, db, monkeypatch):
    monkeypatch.setattr(pipeline, "link", lambda _: execute(db, "CREATE TABLE late AS SELECT 'accepted'"))
    build(texts, db)
    assert query(db, "SELECT * FROM late") == [("accepted",)]


def test_an_object_that_cannot_be_carried_stops_the_build(texts, db):
    execute(db, "CREATE UNIQUE INDEX once ON sources (name)")
    with pytest.raises(HkrulesError, match="UNIQUE"):
        build(texts, db, edition="2020-01-01")
    assert (lifejackets(db), beside(db)) == ("40", ["rules.db"])


def test_a_link_and_the_permissions_survive(texts, db, tmp_path):
    db.chmod(0o640)
    (link := tmp_path / "link.db").symlink_to(db)
    build(texts, link)
    assert (link.is_symlink(), stat.S_IMODE(db.stat().st_mode), lifejackets(db)) == (True, 0o640, "55")


def test_an_open_knowledge_base_keeps_its_build_and_knows_when_it_is_replaced(texts, db):
    with KnowledgeBase(db) as kb:
        assert not kb.replaced
        build(texts, db)
        assert kb.replaced
        assert "40" in kb.clause("ferry:2").versions["en"].text


def test_one_that_is_overwritten_in_place_refuses_to_mix_two_builds(texts, db):
    execute(db, "PRAGMA journal_mode = wal")
    with KnowledgeBase(db) as kb:
        execute(db, "CREATE TABLE decisions (citation)")
        assert (kb.clause("ferry:2").citation, kb.replaced) == ("ferry:2", False)
        build(texts, db)
        assert kb.replaced
        with pytest.raises(HkrulesError, match="open it again"):
            kb.clause("ferry:2")
