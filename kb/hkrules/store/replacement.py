"""Replace a knowledge base all at once.

A build writes a draft beside the file and renames it over the file when it is whole. The draft and the lock have
fixed names, so whatever a killed build leaves is cleared by the next.
"""

import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from hkrules.store.carry import carry_over
from hkrules.store.database import connect, explained, identity, is_unbuilt
from hkrules.store.decisions import DECISIONS, GROUNDS, create_decisions_table
from hkrules.store.desk import desk_folder
from hkrules.store.taken_names import prefixed

if TYPE_CHECKING:
    from hkrules.store.writer import Writer

_SIDE_FILES = ("-journal", "-wal", "-shm")
_POLL_SECONDS = 0.2
_DRAFT_SETTINGS = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -8000"
"""A draft that fails is thrown away, so it needs no journal and only one sync, at the end."""


def _beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{role}")


def own_files(path: Path) -> set[Path]:
    """The knowledge base and all that may stand beside it: none of them is ever an input."""
    beside = _beside(path, "lock"), _beside(path, "draft"), desk_folder(path)
    return {path, *beside, *(Path(f"{path}{end}") for end in _SIDE_FILES)}


@contextmanager
def build_lock(path: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    """One build of a file at a time. SQLite's lock holds between threads too, and ends with a killed process."""
    lock = _beside(path, "lock")
    waited = False
    while True:
        before = identity(lock)
        with explained(path), closing(sqlite3.connect(lock, timeout=_POLL_SECONDS, isolation_level=None)) as connection:
            if not _take(connection):
                if not waited:
                    on_wait()
                waited = True
            # Its last holder removes the lock's file, and a lock on a removed file keeps nobody out.
            elif before and identity(lock) == before:
                try:
                    yield
                finally:
                    with suppress(OSError):
                        lock.unlink()
                return


def _take(connection: sqlite3.Connection) -> bool:
    try:
        connection.execute("PRAGMA journal_mode = OFF")
        connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname not in ("SQLITE_BUSY", "SQLITE_READONLY_DBMOVED", "SQLITE_IOERR_FSTAT"):
            raise
        return False
    return True


@contextmanager
def draft_of(path: Path) -> Iterator["Writer"]:
    """An empty database to fill and `publish`. Call it under the `build_lock`."""
    # sqlite-utils is slow to import, and `parse`, `compare` and `diff` share the pipeline without writing.
    from hkrules.store.writer import Writer

    draft = _beside(path, "draft")
    draft.unlink(missing_ok=True)
    try:
        with explained(path), closing(sqlite3.connect(draft)) as connection:
            if path.exists():
                shutil.copymode(path, draft)
            connection.executescript(_DRAFT_SETTINGS)
            yield Writer(connection, _taken_names(path), None if is_unbuilt(path) else path)
    finally:
        draft.unlink(missing_ok=True)


def _taken_names(path: Path) -> set[str]:
    if is_unbuilt(path):
        return set()
    with closing(connect(path)) as old:
        return prefixed(old)


def publish(writer: "Writer", path: Path) -> list[str]:
    """Put the draft in the file's place, with the tables that a build does not own. Returns their names."""
    draft = writer.finish()
    if is_unbuilt(path):
        create_decisions_table(draft)
        for ending in _SIDE_FILES:  # SQLite would replay the log of a deleted database into the new one.
            Path(f"{path}{ending}").unlink(missing_ok=True)
        _rename(draft, path)
        return []
    with closing(connect(path)) as old:
        # Writers wait from here on, so that no decision falls between the copy and the rename.
        old.execute("BEGIN IMMEDIATE")
        carried = carry_over(draft, path)
        create_decisions_table(draft)
        carried = [name for name in carried if name != GROUNDS]
        if DECISIONS in carried and not draft.execute(f"SELECT count(*) FROM {DECISIONS}").fetchall()[0][0]:
            carried.remove(DECISIONS)
        if os.name == "nt" or old.execute("PRAGMA journal_mode").fetchone()[0] == "wal":
            # An open file on Windows, or one with a write-ahead log, cannot be renamed over: copy in one transaction.
            old.execute("ROLLBACK")
            draft.backup(old)
        else:
            _rename(draft, path)
    return carried


def _rename(draft: sqlite3.Connection, path: Path) -> None:
    draft.close()
    with _beside(path, "draft").open("rb+") as file:
        os.fsync(file.fileno())
    _beside(path, "draft").replace(path)
