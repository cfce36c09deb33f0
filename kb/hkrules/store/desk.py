"""What people keep through the site: uploads, audits and accounts, in a folder beside the knowledge base.

No build owns the folder, and Datasette does not serve it. This is users' data: a later release must go on reading it.
"""

import datetime
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

from hkrules.errors import NotFound
from hkrules.store.database import explained

_TABLES = """
CREATE TABLE IF NOT EXISTS uploads (
  id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT, name TEXT, sha256 TEXT, state TEXT, edition TEXT DEFAULT '',
  document TEXT DEFAULT '', reason TEXT DEFAULT '', insisted INTEGER DEFAULT 0, who TEXT, added_at TEXT);
CREATE TABLE IF NOT EXISTS set_aside (id INTEGER PRIMARY KEY AUTOINCREMENT, path TEXT, sha256 TEXT, edition TEXT);
CREATE TABLE IF NOT EXISTS titles (document TEXT, lang TEXT, title TEXT, original TEXT, PRIMARY KEY (document, lang));
CREATE TABLE IF NOT EXISTS jobs (
  id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT, state TEXT, asked TEXT, who TEXT, asked_at TEXT,
  stage TEXT DEFAULT '', share REAL DEFAULT 0, result TEXT DEFAULT '{}', error TEXT DEFAULT '');
CREATE TABLE IF NOT EXISTS accounts (username TEXT PRIMARY KEY, name TEXT, password_hash TEXT);
"""


class Upload(NamedTuple):
    id: int
    kind: Literal["rules", "glossary"]
    name: str
    """As it was sent, with its folders."""
    sha256: str
    state: Literal["held", "proposed", "removed"]
    edition: str
    document: str
    """The id that it takes because it replaced that document; "" to take its own."""
    reason: str
    """Why it was passed over."""
    insisted: bool
    """It is read even if it seems to have no provisions."""
    who: str
    added_at: str


class Job(NamedTuple):
    id: int
    kind: Literal["build", "redline", "audit"]
    state: Literal["queued", "running", "waiting", "done", "failed"]
    """`waiting` is for a person: to confirm a replacement, or to match columns."""
    asked: dict[str, Any]
    who: str
    asked_at: str
    stage: str
    share: float
    result: dict[str, Any]
    error: str

    @property
    def busy(self) -> bool:
        return self.state in ("queued", "running")


def desk_folder(db: Path) -> Path:
    return db.with_name(f"{db.name}.desk")


def now() -> str:
    return datetime.datetime.now().astimezone().isoformat(timespec="seconds")


class Desk:
    """Nothing is made on disk until something is written."""

    def __init__(self, db: Path) -> None:
        self.db = db.resolve()
        self.folder = desk_folder(self.db)
        self._records = self.folder / "records.db"

    def make_folder(self) -> Path:
        self.folder.mkdir(mode=0o700, exist_ok=True)
        return self.folder

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction."""
        self.make_folder()
        with explained(self._records), closing(sqlite3.connect(self._records, timeout=30)) as connection, connection:
            connection.executescript(f"BEGIN IMMEDIATE; {_TABLES} COMMIT; BEGIN IMMEDIATE;")
            yield connection

    def rows(self, sql: str, *values: Any) -> list[Any]:
        if not self._records.is_file():
            return []
        with explained(self._records), closing(sqlite3.connect(self._records, timeout=30)) as connection:
            made = connection.execute("SELECT 1 FROM sqlite_master").fetchall()
            return connection.execute(sql, values).fetchall() if made else []

    def write(self, sql: str, *values: Any) -> None:
        with self.writing() as connection:
            connection.execute(sql, values)

    def uploads(self, state: str | None = None, kind: str | None = None) -> list[Upload]:
        found = map(Upload._make, self.rows(f"SELECT {', '.join(Upload._fields)} FROM uploads ORDER BY id"))
        return [upload for upload in found if state in (None, upload.state) and kind in (None, upload.kind)]

    def upload_folder(self, id: int) -> Path:
        return self.folder / "library" / str(id)

    def path_of(self, upload: Upload) -> Path:
        return self.upload_folder(upload.id) / upload.name

    def jobs(self, where: str = "1", *values: Any) -> list[Job]:
        """Newest first."""
        rows = self.rows(f"SELECT {', '.join(Job._fields)} FROM jobs WHERE {where} ORDER BY id DESC", *values)
        return [Job(*row)._replace(asked=json.loads(row[3]), result=json.loads(row[8])) for row in rows]

    def job(self, id: int | str, kind: str | None = None) -> Job:
        found = [job for job in self.jobs("id = ?", id) if kind in (None, job.kind)]
        if not found:
            raise NotFound(f"there is no {kind or 'job'} {str(id)[:40]!r}")
        return found[0]

    def job_folder(self, id: int) -> Path:
        return self.folder / "jobs" / str(id)

    def update_job(self, id: int, **values: Any) -> None:
        stored = (json.dumps(value) if isinstance(value, dict) else value for value in values.values())
        self.write(f"UPDATE jobs SET {', '.join(f'{name} = ?' for name in values)} WHERE id = ?", *stored, id)


def add_job(connection: sqlite3.Connection, kind: str, who: str, asked: dict[str, Any]) -> int:
    """In the transaction of the change that calls for it, so that neither is kept without the other."""
    sql = "INSERT INTO jobs (kind, state, asked, who, asked_at) VALUES (?, 'queued', ?, ?, ?)"
    return connection.execute(sql, [kind, json.dumps(asked), who, now()]).lastrowid or 0
