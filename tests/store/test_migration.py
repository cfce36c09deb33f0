"""Format 1 gains statements, and keeps all that its user put in it."""

import pytest

import hkrules
from hkrules.review import decide
from hkrules.store import database, migration
from released import format_1
from samples import execute, query

COUNTS = "SELECT document, lang, count(*) FROM {} WHERE edition = '' GROUP BY 1, 2"


@pytest.fixture
def old(tmp_path):
    return format_1.unpack(tmp_path)


@pytest.fixture(scope="module")
def same_texts_db(tmp_path_factory):
    """A new build of the texts that the format-1 file holds, which the bundled corpus has since reworded."""
    folder = tmp_path_factory.mktemp("same-texts")
    stored = query(format_1.unpack(tmp_path_factory.mktemp("old")), "SELECT name, text FROM sources WHERE edition = ''")
    for name, text in stored:
        (folder / name).write_text(text, encoding="utf-8")
    return hkrules.build(folder, folder / "rules.db").db


@pytest.fixture
def read_only(old, monkeypatch):
    """Permissions do not bind an administrator, so the file is also opened as SQLite opens a protected one."""
    address = database.address
    monkeypatch.setattr(database, "address", lambda path, mode: address(path, "ro" if path == old else mode))
    old.chmod(0o444)
    return old


def test_every_edition_is_read_again(old, same_texts_db):
    hkrules.KnowledgeBase(old).close()
    assert query(old, "PRAGMA user_version") == [(2,)]
    layout = (
        "SELECT m.name, c.name FROM sqlite_master m LEFT JOIN pragma_table_info(m.name) c"
        " WHERE m.name NOT LIKE '%desk%' AND m.name NOT IN ('noted_clauses', 'hkrules_steps') ORDER BY 1, c.cid"
    )
    assert query(old, layout) == query(same_texts_db, layout)
    for table in ("statements", "obligations"):
        assert query(old, COUNTS.format(table)) == query(same_texts_db, COUNTS.format(table))
    dated = (
        f"SELECT zh_action FROM duties_side_by_side WHERE citation = 'otr-sch2:4' AND edition = '{format_1.EDITION}'"
    )
    assert any("25" in (action or "") for (action,) in query(old, dated))


@pytest.mark.parametrize("rebuilt", [False, True])
def test_a_users_table_keeps_a_name_that_the_build_now_wants(old, bundled_db, same_texts_db, rebuilt):
    execute(
        old,
        """CREATE TABLE Statements (account, balance); INSERT INTO Statements VALUES ('A1', 5);
        CREATE INDEX idx_statements_clause_id ON Statements (account);
        CREATE VIEW limits AS SELECT max(balance) FROM Statements;
        CREATE TABLE duties_side_by_side (x); INSERT INTO duties_side_by_side VALUES (7)""",
    )
    if rebuilt:
        hkrules.build(None, old)
    with hkrules.KnowledgeBase(old) as kb:
        assert any(clause.statements for clause in kb.document("otr-sch2", "zh").clauses)
    assert query(old, "SELECT * FROM statements, limits, duties_side_by_side") == [("A1", 5, 5, 7)]
    new = bundled_db if rebuilt else same_texts_db
    assert query(old, COUNTS.format("hkrules_statements")) == query(new, COUNTS.format("statements"))
    assert query(old, COUNTS.format("thresholds")) == query(new, COUNTS.format("thresholds"))
    assert query(old, "PRAGMA foreign_key_check") == []


def test_a_users_index_and_trigger_on_a_replaced_table_are_kept_and_not_fired(old):
    execute(
        old,
        """CREATE INDEX by_actor ON obligations (actor);
        CREATE TRIGGER forget AFTER INSERT ON obligations BEGIN DELETE FROM desk_notes; END""",
    )
    hkrules.KnowledgeBase(old).close()
    assert len(query(old, "SELECT 1 FROM sqlite_master WHERE name IN ('by_actor', 'forget')")) == 2
    assert query(old, "SELECT * FROM desk_notes ORDER BY rowid") == format_1.NOTES


def test_a_migration_that_is_interrupted_changes_nothing(old, monkeypatch):
    def interrupt(document):
        raise KeyboardInterrupt

    before = old.read_bytes()
    monkeypatch.setattr(migration, "annotate", interrupt)
    with pytest.raises(KeyboardInterrupt):
        hkrules.KnowledgeBase(old)
    assert old.read_bytes() == before


def test_a_read_only_file_opens_and_is_left_alone(read_only):
    before = read_only.read_bytes()
    with hkrules.KnowledgeBase(read_only) as kb:
        assert any(clause.statements for clause in kb.document("otr-sch2", "en").clauses)
        assert kb.finding(format_1.DISMISSED).state == "dismissed"
        assert not kb.replaced
        with pytest.raises(hkrules.HkrulesError, match="read-only"):
            decide(kb, "reopen", format_1.DISMISSED, who="reviewer")
    assert read_only.read_bytes() == before
