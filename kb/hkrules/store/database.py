"""Where a knowledge base is, how it is recognised, and how it is opened."""

import atexit
import os
import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from typing import Any, Protocol
from urllib.parse import quote

from hkrules.errors import HkrulesError, NotFound
from hkrules.store.taken_names import use_plain_names

PathLike = str | os.PathLike[str]

APPLICATION_ID = int.from_bytes(b"HKRL")
FORMAT_VERSION = 2


def _add_statements(connection: sqlite3.Connection) -> None:
    from hkrules.store.migration import add_statements

    add_statements(connection)


MIGRATIONS: dict[int, Callable[[sqlite3.Connection], None]] = {1: _add_statements}
"""For each older format, the step that turns it into the next. A step runs inside a transaction."""

_BUSY_SECONDS = 60
_BUILD = "SELECT edition, reader, path, sha256 FROM files JOIN editions USING (edition) ORDER BY files.id"
_COPIES: dict[tuple[Path, int, int], Path] = {}
"""Migrated copies of files that cannot be written, by the file's path, inode and time."""


class Queries(Protocol):
    def rows(self, sql: str, parameters: Sequence[Any] = ()) -> list[sqlite3.Row]: ...


class _ReadOnly(HkrulesError):
    """A file in an older format cannot be migrated where it is."""


def named_database(db: PathLike | None) -> Path | None:
    """The file that the caller or HKRULES_DB names, if either does."""
    name = db or os.environ.get("HKRULES_DB")
    return Path(name).expanduser() if name else None


def locate(db: PathLike | None) -> Path:
    """The file that is named, else the one in the user's data folder."""
    if named := named_database(db):
        return named
    from platformdirs import user_data_path

    return user_data_path("hkrules", appauthor=False) / "rules.db"


def is_unbuilt(path: Path) -> bool:
    """Nothing is there, or only an empty file such as `mktemp` leaves."""
    return not path.exists() or (path.is_file() and path.stat().st_size == 0)


def identity(path: Path) -> tuple[int, int] | None:
    """What tells one file from another that later takes its name."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_dev, status.st_ino


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn SQLite's errors into ones that name the file."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        name = getattr(error, "sqlite_errorname", "")
        if name == "SQLITE_NOTADB":
            raise _not_ours(path) from None
        if name.startswith("SQLITE_CORRUPT"):
            raise HkrulesError(f"{path} is damaged ({error}); move it aside and build again") from None
        raise HkrulesError(f"{path}: {error}") from error


def _not_ours(path: Path) -> HkrulesError:
    return HkrulesError(f"{path} is not an hkrules knowledge base; it is left as it is, so name another file")


def address(path: PurePath, mode: str) -> str:
    """An absolute path as SQLite takes it. `as_uri` makes a network drive's server the host, which SQLite refuses."""
    name = path.as_posix()
    return f"file://{'' if name.startswith('/') else '/'}{quote(os.fsencode(name), safe='/:')}?mode={mode}"


def connect(path: Path) -> sqlite3.Connection:
    """An autocommit connection to a knowledge base in the current format; an older one is migrated first."""
    if is_unbuilt(path):
        raise NotFound(f"there is no knowledge base at {path}; make it with `hkrules build [PATH...] --db {path}`")
    if not path.is_file():
        raise _not_ours(path)
    with explained(path):
        uri = address(path.absolute(), "rw")
        connection = sqlite3.connect(
            uri, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=True
        )
        try:
            _bring_to_format(connection, path)
        except BaseException:
            connection.close()
            raise
    connection.row_factory = sqlite3.Row
    return connection


def _bring_to_format(connection: sqlite3.Connection, path: Path) -> None:
    def pragma(name: str) -> int:
        return int(connection.execute(f"PRAGMA {name}").fetchone()[0])

    if pragma("application_id") != APPLICATION_ID:
        raise _not_ours(path)
    version = pragma("user_version")
    if version == FORMAT_VERSION:
        return
    if version > FORMAT_VERSION:
        raise HkrulesError(f"{path} has format {version}, newer than this hkrules reads ({FORMAT_VERSION}); upgrade")
    if not all(step in MIGRATIONS for step in range(version, FORMAT_VERSION)):
        raise HkrulesError(f"{path} has the unknown format {version}; move it aside and build again")
    try:
        connection.execute("BEGIN IMMEDIATE")
        # Read again under the lock: another process may have just done the same work.
        steps = range(pragma("user_version"), FORMAT_VERSION)
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
            raise _ReadOnly(f"{path} cannot be written: it, or its folder, is read-only") from None
        raise
    for step in steps:
        MIGRATIONS[step](connection)
    connection.execute("COMMIT")


def readable(path: Path) -> Path:
    """The file, in the current format. If it is older and read-only, a migrated copy that lasts until exit."""
    try:
        connect(path).close()
    except _ReadOnly:
        status = path.stat()
        key = path.absolute(), status.st_ino, status.st_mtime_ns
        if key not in _COPIES:
            _COPIES[key] = _migrated_copy(path)
        return _COPIES[key]
    return path


def _migrated_copy(path: Path) -> Path:
    from tempfile import TemporaryDirectory

    folder = TemporaryDirectory(prefix="hkrules-", ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    copy = Path(folder.name, path.name)
    with (
        explained(path),
        closing(sqlite3.connect(address(path.absolute(), "ro"), uri=True)) as original,
        closing(sqlite3.connect(copy)) as target,
    ):
        original.backup(target)
    connect(copy).close()
    return copy


class Reader:
    """Read-only queries from any thread. One connection serves them all, so all see the same build."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._opened = identity(path)
        self._connection = connect(readable(path))
        self.taken = use_plain_names(self._connection)
        self._connection.execute("PRAGMA query_only = ON")
        self._lock = threading.Lock()
        with explained(path):
            self._data_version, self._build = self._fetch("PRAGMA data_version"), self._fetch(_BUILD)

    @property
    def replaced(self) -> bool:
        with self._lock, explained(self.path):
            return identity(self.path) != self._opened or self._overwritten()

    def rows(self, sql: str, parameters: Sequence[Any] = ()) -> list[sqlite3.Row]:
        with self._lock, explained(self.path):
            found = self._fetch(sql, parameters)
            if self._overwritten():
                raise HkrulesError(f"{self.path} has been rebuilt since it was opened; open it again")
            return found

    def _fetch(self, sql: str, parameters: Sequence[Any] = ()) -> list[sqlite3.Row]:
        return self._connection.execute(sql, parameters).fetchall()

    def _overwritten(self) -> bool:
        """Where a build cannot rename its draft it copies it in, and the row ids that a caller holds go stale."""
        if (version := self._fetch("PRAGMA data_version")) != self._data_version:
            if self._fetch(_BUILD) != self._build:
                return True
            self._data_version = version
        return False

    def close(self) -> None:
        with self._lock:
            self._connection.close()


def clean(text: str) -> str:
    """Typed text without what SQLite cannot take: NUL, and the surrogates that stand for undecodable bytes."""
    return text.encode("utf-8", "replace").decode().replace("\0", " ")
