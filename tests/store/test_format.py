"""A knowledge base is recognised, versioned and migrated, and no other file is touched."""

import shutil
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from hkrules import HkrulesError, KnowledgeBase, NotFound, build
from hkrules.store import database
from samples import execute, query, write_ferry


@pytest.fixture
def copy(ferry_db, tmp_path):
    return shutil.copy(ferry_db, tmp_path / "rules.db")


def as_text(path):
    path.write_text("my only copy of the minutes\n" * 100)


def as_other_database(path):
    path.unlink()
    execute(path, "CREATE TABLE clauses (id); INSERT INTO clauses VALUES (1)")


def truncate(path):
    path.write_bytes(path.read_bytes()[:5000])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (as_text, "not an hkrules knowledge base"),
        (lambda path: path.write_text("x"), "not an hkrules knowledge base"),
        (as_other_database, "not an hkrules knowledge base"),
        (lambda path: execute(path, "PRAGMA user_version = 999"), "format 999, newer"),
        (lambda path: execute(path, "PRAGMA user_version = -3"), "unknown format -3"),
        (truncate, "damaged"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_and_left_alone(copy, tmp_path, spoil, message):
    spoil(copy)
    before = copy.read_bytes()
    with pytest.raises(HkrulesError, match=message):
        KnowledgeBase(copy)
    with pytest.raises(HkrulesError, match=message):
        build(write_ferry(tmp_path / "texts"), copy)
    assert copy.read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} == {"rules.db", "texts"}


def test_a_folder_is_no_knowledge_base(tmp_path):
    with pytest.raises(HkrulesError, match="not an hkrules knowledge base"):
        build(write_ferry(tmp_path / "texts"), tmp_path / "texts")


def test_a_missing_file_says_to_build_and_is_not_made(tmp_path):
    with pytest.raises(NotFound, match="hkrules build"):
        KnowledgeBase(tmp_path / "none.db")
    assert list(tmp_path.iterdir()) == []


def test_an_empty_file_may_be_built_over(tmp_path):
    (tmp_path / "made by mktemp?#%.db").touch()
    assert len(build(write_ferry(tmp_path / "texts"), tmp_path / "made by mktemp?#%.db").documents) == 2


def test_an_older_format_is_migrated_once(copy, monkeypatch):
    old = database.FORMAT_VERSION
    monkeypatch.setattr(database, "FORMAT_VERSION", old + 1)
    monkeypatch.setitem(database.MIGRATIONS, old, lambda connection: connection.execute("CREATE TABLE added (x)"))
    for _ in range(2):
        KnowledgeBase(copy).close()
    assert query(copy, "PRAGMA user_version") == [(old + 1,)]
    assert query(copy, "SELECT count(*) FROM added") == [(0,)]


def test_a_migration_that_fails_changes_nothing(copy, monkeypatch):
    def fail(connection):
        connection.execute("DELETE FROM clauses")
        connection.execute("SELECT * FROM nowhere")

    before = copy.read_bytes()
    monkeypatch.setitem(database.MIGRATIONS, database.FORMAT_VERSION, fail)
    monkeypatch.setattr(database, "FORMAT_VERSION", database.FORMAT_VERSION + 1)
    with pytest.raises(HkrulesError, match="nowhere"):
        KnowledgeBase(copy)
    assert copy.read_bytes() == before


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (PureWindowsPath(r"\\files\rules\a b.db"), "file:////files/rules/a%20b.db?mode=ro"),
        (PureWindowsPath(r"C:\rules\a.db"), "file:///C:/rules/a.db?mode=ro"),
        (PurePosixPath("/rules/#1?.db"), "file:///rules/%231%3F.db?mode=ro"),
    ],
)
def test_an_address_for_sqlite_never_names_a_host(path, expected):
    assert database.address(path, "ro") == expected
