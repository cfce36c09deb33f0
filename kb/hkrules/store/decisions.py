"""The `review_decisions` table: what people decided about findings. Rows are only ever added, and no build owns them.

This is users' data. A later release may add columns, but must go on reading these (see docs/review.md).
"""

import sqlite3
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, Literal, NamedTuple

from hkrules.store.database import connect, explained, identity

Action = Literal["accept", "dismiss", "comment", "reopen"]
Rows = Callable[[str, Sequence[Any]], Sequence[Sequence[Any]]]
"""Runs a query."""

DECISIONS = "review_decisions"
_DEFINITION = (
    """CREATE TABLE IF NOT EXISTS review_decisions (
   id INTEGER PRIMARY KEY,
   thread INTEGER NOT NULL,
   finding TEXT NOT NULL,
   action TEXT NOT NULL,
   who TEXT NOT NULL,
   decided_at TEXT NOT NULL,
   comment TEXT NOT NULL,
   origin TEXT NOT NULL,
   kind TEXT NOT NULL,
   document TEXT NOT NULL,
   label TEXT NOT NULL,
   en TEXT NOT NULL,
   zh TEXT NOT NULL,
   en_digest TEXT NOT NULL,
   zh_digest TEXT NOT NULL
)""",
    *(
        f"CREATE TRIGGER IF NOT EXISTS review_decisions_no_{verb} BEFORE {verb.upper()} ON review_decisions"
        " BEGIN SELECT RAISE(ABORT, 'decisions are only ever added: reopen the finding instead'); END"
        for verb in ("update", "delete")
    ),
)


class Decision(NamedTuple):
    """One decision or comment, and the finding as it stood then."""

    id: int
    thread: int
    """The `id` of the first row about the same finding."""
    finding: str
    action: Action
    who: str
    decided_at: str
    comment: str
    origin: str
    kind: str
    document: str
    label: str
    en: str
    zh: str
    en_digest: str
    zh_digest: str

    def to_dict(self) -> dict[str, Any]:
        return {"action": self.action, "who": self.who, "decided_at": self.decided_at, "comment": self.comment}


def create_decisions_table(connection: sqlite3.Connection) -> None:
    for statement in _DEFINITION:
        connection.execute(statement)


def load_decisions(rows: Rows, document: str | None = None) -> list[Decision]:
    """Those on one document or on all, oldest first. Those on a document that has taken its twin's id go with it."""
    if not rows("SELECT 1 FROM sqlite_master WHERE name = 'review_decisions'", ()):
        return []
    moved = "SELECT read_as, document FROM documents WHERE read_as NOT IN (SELECT document FROM documents)"
    new_ids = {row[0]: row[1] for row in rows(moved, ())}
    stored = (
        Decision(*row) for row in rows(f"SELECT {', '.join(Decision._fields)} FROM review_decisions ORDER BY id", ())
    )
    decisions = (d._replace(document=new_ids[d.document]) if d.document in new_ids else d for d in stored)
    return [decision for decision in decisions if document in (None, decision.document)]


def append(path: Path, make: Callable[[list[Decision]], list[Decision]]) -> None:
    """Add the rows that `make` works out from those already there, all or none, with no other writer in between."""
    while True:
        opened = identity(path)
        with explained(path), closing(connect(path)) as connection:
            try:
                connection.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError:
                if identity(path) == opened:
                    raise
            # A build holds the same lock while it copies the decisions and renames its new file over this one.
            if identity(path) != opened:
                continue
            create_decisions_table(connection)
            added = make(load_decisions(lambda sql, values: connection.execute(sql, values).fetchall()))
            columns, places = ", ".join(Decision._fields), ", ".join("?" * len(Decision._fields))
            connection.executemany(f"INSERT INTO review_decisions ({columns}) VALUES ({places})", added)
            connection.execute("COMMIT")
            return
