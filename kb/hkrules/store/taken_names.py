"""Names that a user's table had before a later format wanted them.

The user's table keeps its name, and the build's takes a prefix. A `Reader` still finds the build's by the plain name.
"""

import re
import sqlite3

PREFIX = "hkrules_"
ADDED = (
    *("statements", "conditions", "limits", "statement_twins", "actors", "actor_parties", "qualifications"),
    *("duties_side_by_side", "actor_duties"),
)
"""The tables and views that came after format 1."""

_USE = re.compile(rf"\b(FROM|JOIN|INTO) ({'|'.join(ADDED)})\b")


def names_in(connection: sqlite3.Connection) -> set[str]:
    """Every table, view, index and trigger, in lower case, as SQLite compares them."""
    return {name.lower() for (name,) in connection.execute("SELECT name FROM main.sqlite_master")}


def prefixed(connection: sqlite3.Connection) -> set[str]:
    """The plain names of the build's tables and views that have the prefix in this file."""
    held = names_in(connection)
    return {name for name in ADDED if PREFIX + name in held}


def stored_name(name: str, taken: set[str]) -> str:
    return PREFIX + name if name in taken else name


def stored_sql(sql: str, taken: set[str]) -> str:
    """SQL that names the build's tables plainly, as it must read in a file where some names are taken."""
    return _USE.sub(lambda use: f"{use[1]} {stored_name(use[2], taken)}", sql) if taken else sql


def use_plain_names(connection: sqlite3.Connection) -> set[str]:
    """On this connection only, let the plain names mean the build's tables. Returns the names that were taken."""
    for name in (taken := prefixed(connection)):
        connection.execute(f"CREATE TEMP VIEW {name} AS SELECT * FROM main.{PREFIX}{name}")
    return taken
