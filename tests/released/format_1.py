"""A knowledge base in format 1, as release 0.1.0 wrote it. Every later release must open it.

`format-1.db.xz` was made by `make`, with the code of that release (commit b1eac97) on the path:

    python -m released.format_1

Never make it again with later code: a new format gets a file of its own. It holds

- the bundled corpus, as the undated edition;
- an edition of `otr-sch2` from 2024-01-02, in which rule 4 asks for 25 contracts in place of 30, in both languages;
- the review decisions in `DECISIONS`;
- a user's own table, view and index;
- bare file names in `files.path`, where a build writes whole paths.
"""

import lzma
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import hkrules
from hkrules.resources import data_path
from hkrules.review import decide

PACKED = Path(__file__).with_name("format-1.db.xz")
EDITION = "2024-01-02"
DURING_EDITION = "2025-06-30"
"""A day after the dated edition began, and before the undated one was built."""

ACCEPTED, DISMISSED, COMMENTED = "p7szoqqt", "hv6gstqe", "cldruq73"
"""The ids of findings: two weekly rows that the Chinese table lacks, and a strike price that is in two bands."""
DECISIONS = [
    (ACCEPTED, "accept", "reviewer", "The Chinese table needs this row"),
    (DISMISSED, "dismiss", "translator", "中文本即將更新"),
    (COMMENTED, "comment", "reviewer", "Which band has $2?"),
    (ACCEPTED, "comment", "translator", "Added to the next draft"),
]

NOTES = [("otr-sch2:4", "options desk", "Check the size before the open"), ("options-appb:B5", "listing", "每月覆核")]
USERS_OBJECTS = {
    "desk_notes": "CREATE TABLE desk_notes (citation TEXT PRIMARY KEY, desk TEXT NOT NULL, note TEXT)",
    "desk_notes_by_desk": "CREATE INDEX desk_notes_by_desk ON desk_notes (desk)",
    "noted_clauses": (
        "CREATE VIEW noted_clauses AS SELECT citation, desk, edition, lang, text"
        " FROM desk_notes JOIN clauses USING (citation)"
    ),
}

_AMENDMENTS = {"en": ("at least 30 contracts", "at least 25 contracts"), "zh": ("至少 30 張合約", "至少 25 張合約")}


def unpack(folder):
    """A copy to work on, since opening an older format migrates the file."""
    db = folder / "rules.db"
    db.write_bytes(lzma.decompress(PACKED.read_bytes()))
    return db


def make(folder):
    db, amended = folder / "rules.db", folder / "amended"
    amended.mkdir()
    for lang, (old, new) in _AMENDMENTS.items():
        name = f"otr-sch2.{lang}.md"
        (amended / name).write_text(data_path("corpus", name).read_text("utf-8").replace(old, new), "utf-8")
    hkrules.build(amended, db, edition=EDITION)
    hkrules.build(None, db)
    with hkrules.KnowledgeBase(db) as kb:
        for id, action, who, comment in DECISIONS:
            decide(kb, action, id, who=who, comment=comment)
    with closing(sqlite3.connect(db, isolation_level=None)) as connection:
        if connection.execute("PRAGMA user_version").fetchone() != (1,):
            raise SystemExit("this code does not write format 1")
        for statement in USERS_OBJECTS.values():
            connection.execute(statement)
        connection.executemany("INSERT INTO desk_notes VALUES (?, ?, ?)", NOTES)
        connection.create_function("file_name", 1, lambda path: Path(path).name)
        connection.execute("UPDATE files SET path = file_name(path)")
        connection.execute("VACUUM")
    return db


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        PACKED.write_bytes(lzma.compress(make(Path(scratch)).read_bytes(), preset=9 | lzma.PRESET_EXTREME))
