"""The `review_decisions` table: what people decided about findings. Rows are only ever added, and no build owns them.

This is users' data. A later release may add columns, but must go on reading these (see docs/review.md).
"""

import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

from hkrules.store.database import connect, explained, identity

Action = Literal["accept", "dismiss", "comment", "reopen"]
Rows = Callable[[str, Sequence[Any]], Sequence[Sequence[Any]]]
"""Runs a query."""

DECISIONS = "review_decisions"
GROUNDS = "review_grounds"


class Grounds(NamedTuple):
    """For each language, a digest of the provision with its lead-in and items, and the SHA-256 of the whole file."""

    en_scope: str = ""
    zh_scope: str = ""
    en_file: str = ""
    zh_file: str = ""


BUNDLED = Grounds(en_file="bundled", zh_file="bundled")
"""Grounds of a format-1 decision on the bundled restatement, which later releases word differently though the official
text that it stands for is the same."""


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
    grounds: tuple[Grounds, ...] = ()
    """The text that it was made on. One from format 1 has an entry for each edition in which it then held."""

    def to_dict(self) -> dict[str, Any]:
        return {"action": self.action, "who": self.who, "decided_at": self.decided_at, "comment": self.comment}


COLUMNS = Decision._fields[:-1]


def create_log(connection: sqlite3.Connection, name: str, columns: Iterable[str]) -> None:
    """A table whose rows cannot be changed or removed, unless it is there already."""
    connection.execute(f"CREATE TABLE IF NOT EXISTS {name} (id INTEGER PRIMARY KEY, {', '.join(columns)})")
    for verb in ("update", "delete"):
        connection.execute(
            f"CREATE TRIGGER IF NOT EXISTS {name}_no_{verb} BEFORE {verb.upper()} ON {name}"
            " BEGIN SELECT RAISE(ABORT, 'decisions are only ever added: reopen the finding instead'); END"
        )


def create_decisions_table(connection: sqlite3.Connection) -> None:
    """With the table of what they rest on."""
    create_log(connection, DECISIONS, ["thread INTEGER NOT NULL", *(f"{name} TEXT NOT NULL" for name in COLUMNS[2:])])
    _create_grounds_table(connection)


def _create_grounds_table(connection: sqlite3.Connection) -> None:
    columns = ["decision_id INTEGER NOT NULL", *(f"{name} TEXT NOT NULL" for name in Grounds._fields)]
    create_log(connection, GROUNDS, columns)


def has_table(rows: Rows, name: str) -> bool:
    return bool(rows("SELECT 1 FROM sqlite_master WHERE name = ?", [name]))


def new_ids(rows: Rows) -> dict[str, str]:
    """For each document that has taken its twin's id, that id."""
    moved = "SELECT read_as, document FROM documents WHERE read_as NOT IN (SELECT document FROM documents)"
    return {row[0]: row[1] for row in rows(moved, ())}


def load_decisions(rows: Rows, document: str | None = None) -> list[Decision]:
    """Those on one document or on all, oldest first. Those on a document that has taken its twin's id go with it."""
    if not has_table(rows, DECISIONS):
        return []
    grounds = defaultdict(list)
    if has_table(rows, GROUNDS):
        for id, *digests in rows(f"SELECT decision_id, {', '.join(Grounds._fields)} FROM {GROUNDS} ORDER BY id", ()):
            grounds[id].append(Grounds(*digests))
    stored = (Decision(*row) for row in rows(f"SELECT {', '.join(COLUMNS)} FROM {DECISIONS} ORDER BY id", ()))
    moved = new_ids(rows)
    decisions = (d._replace(document=moved.get(d.document, d.document), grounds=tuple(grounds[d.id])) for d in stored)
    return [decision for decision in decisions if document in (None, decision.document)]


def insert_grounds(connection: sqlite3.Connection, decisions: Iterable[Decision]) -> None:
    rows = [(decision.id, *grounds) for decision in decisions for grounds in decision.grounds]
    connection.executemany(f"INSERT INTO {GROUNDS} VALUES (NULL, ?, ?, ?, ?, ?)", rows)


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """A transaction on the knowledge base, with no other writer and no build in between."""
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
            yield connection
            connection.execute("COMMIT")
            return


def append(path: Path, make: Callable[[list[Decision]], list[Decision]]) -> None:
    """Add the rows that `make` works out from those already there, all or none."""
    with writing(path) as connection:
        create_decisions_table(connection)
        added = make(load_decisions(lambda sql, values: connection.execute(sql, values).fetchall()))
        columns, places = ", ".join(COLUMNS), ", ".join("?" * len(COLUMNS))
        connection.executemany(f"INSERT INTO {DECISIONS} ({columns}) VALUES ({places})", [d[:-1] for d in added])
        insert_grounds(connection, added)
