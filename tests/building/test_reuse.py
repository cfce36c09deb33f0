"""A build that reuses the last one's rows gives exactly what a build from nothing gives."""

import random
import shutil

import pytest

import hkrules
from hkrules.building import edition_rows
from hkrules.resources import data_path
from samples import CHINESE, ENGLISH, amended, execute, query, write, write_ferry

SHIPPING = "Shipping Ordinance\n\n8. A master shall keep a log for 3 years.\n\n9. The Director may cancel a licence.\n"
PIERS = """Pier Rules

1. Despite Rule 2 of the Harbour Ferry Rules, a launch shall carry not fewer than 10 lifejackets.

2. Rule 3 of the Harbour Ferry Rules does not apply to a launch.
"""
TEXTS = {
    "a-piers.txt": [PIERS, PIERS.replace("2. Rule 3", "2. A pier shall be lit.\n\n3. Rule 3")],
    "ferry.en.txt": [ENGLISH, amended(45)],
    "ferry.zh.txt": [CHINESE],
    "shipping.txt": [SHIPPING, SHIPPING.replace("9.", "10.")],
}


def rows(db):
    tables = query(db, "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'search_index%'")
    found = {name: query(db, f"SELECT * FROM {name}") for (name,) in tables}
    return found | {"search": query(db, "SELECT rowid FROM search_index WHERE search_index MATCH 'shall'")}


def assert_as_from_nothing(folder, db):
    fresh = db.with_name("fresh.db")
    fresh.unlink(missing_ok=True)
    assert rows(hkrules.build(folder, db).db) == rows(hkrules.build(folder, fresh).db)


@pytest.fixture
def checked(monkeypatch):
    """The ids of the documents whose findings were worked out."""
    ids, work = [], edition_rows._write_versions
    monkeypatch.setattr(edition_rows, "_write_versions", lambda *args: (ids.append(args[2][0].id), work(*args)))
    return ids


def test_files_come_go_and_change_in_any_order(tmp_path):
    chance, folder = random.Random(1), write(tmp_path / "in", {"tolls.txt": "1. A toll must not exceed $5.\n"})
    for name in chance.choices(list(TEXTS), k=16):
        if (folder / name).exists() and chance.random() < 0.5:
            (folder / name).unlink()
        else:
            write(folder, {name: chance.choice(TEXTS[name])})
        assert_as_from_nothing(folder, tmp_path / "k.db")


def test_a_rulebook_that_others_take_their_terms_from_comes_and_goes(tmp_path):
    sources, folder = sorted(data_path("corpus").glob("*.md")), tmp_path / "in"
    folder.mkdir()
    for source in sources:
        shutil.copy(source, folder)
    hkrules.build(folder, tmp_path / "k.db")
    [(path,), *_] = query(
        tmp_path / "k.db",
        "SELECT path FROM files JOIN documents USING (source_id)"
        " WHERE document IN (SELECT defined_in FROM term_uses WHERE defined_in != document)",
    )
    shutil.move(path, tmp_path / "aside")
    assert_as_from_nothing(folder, tmp_path / "k.db")


def test_only_what_a_new_file_touches_is_worked_out(tmp_path, checked):
    folder, db = write_ferry(tmp_path / "in"), tmp_path / "k.db"
    hkrules.build(folder, db)
    hkrules.build(write(folder, {"a-tolls.txt": "1. A toll must not exceed $5.\n"}), db)
    assert checked == ["ferry", "a-tolls"]
    hkrules.build(write(folder, {"shipping.txt": SHIPPING}), db)
    assert sorted(checked[2:]) == ["ferry", "shipping"]


def test_another_glossary_is_another_comparison(tmp_path, checked):
    folder, db = write_ferry(tmp_path / "in"), tmp_path / "k.db"
    hkrules.build(folder, db)
    hkrules.build(folder, db, glossary=write(tmp_path, {"terms.csv": "en,zh\nvessel,船舶\n"}) / "terms.csv")
    assert checked == ["ferry", "ferry"]


def test_rows_deleted_by_hand_come_back(tmp_path):
    folder, db = write_ferry(tmp_path / "in"), tmp_path / "k.db"
    hkrules.build(folder, db)
    execute(db, "DELETE FROM twins WHERE id = 3; DELETE FROM limits WHERE id = 1")
    assert_as_from_nothing(folder, db)
