"""Keeps what is private out of Datasette's tables and SQL. SQLite refuses the reads, however they are spelled."""

import sqlite3
from collections.abc import Callable
from contextvars import ContextVar

from hkrules.web.declarations import declared

SEES_PRIVATE: ContextVar[bool] = ContextVar("sees_private", default=False)
"""Of the request in hand."""
AUDIT_DATABASE = "audit"
_ALWAYS = ("review_decisions", "files.path", "files.reason")


def is_private(database: str, name: str = "") -> bool:
    """`name` is a table, or `table.column`."""
    return database == AUDIT_DATABASE or name.lower() in (*_ALWAYS, *declared().private_tables)


def authorizer(database: str) -> Callable[..., int]:
    """A private table cannot be read, even through a view; a private column reads as NULL."""

    def check(action: int, table: str | None, column: str | None, *_: str | None) -> int:
        if action != sqlite3.SQLITE_READ or not table or table == "sqlite_master":
            return sqlite3.SQLITE_OK
        if is_private(database, table) or table in ("sqlite_dbpage", "sqlite_stat4"):
            return sqlite3.SQLITE_DENY
        return sqlite3.SQLITE_IGNORE if is_private(database, f"{table}.{column}") else sqlite3.SQLITE_OK

    return check
