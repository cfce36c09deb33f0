"""Carry what a build does not own into the new file: review decisions, and users' tables, views, indexes, triggers."""

import sqlite3
from pathlib import Path


def carry_over(new: sqlite3.Connection, old: Path) -> list[str]:
    """Copy every object of the old file whose name the new one lacks, and return the names of the tables."""
    new.execute("ATTACH ? AS old", [str(old)])
    ours = _names(new)
    theirs = new.execute(
        "SELECT type, name, sql FROM old.sqlite_master WHERE sql IS NOT NULL AND substr(name, 1, 7) != 'sqlite_'"
        " ORDER BY sql NOT LIKE 'CREATE VIRTUAL %', rowid"
    ).fetchall()
    theirs = [(kind, name, sql) for kind, name, sql in theirs if name not in ours]
    tables = {name: sql for kind, name, sql in theirs if kind == "table"}
    for name, sql in tables.items():
        # A virtual table has made its own storage tables by the time that their turn comes.
        if name not in _names(new):
            new.execute(sql)
    for name, sql in tables.items():
        if not sql.startswith("CREATE VIRTUAL "):
            _copy_rows(new, name)
    if "sqlite_sequence" in _names(new):
        _copy_rows(new, "sqlite_sequence")
    # Triggers come after the rows, or copying would fire them.
    for kind, _, sql in theirs:
        if kind != "table":
            new.execute(sql)
    new.commit()
    new.execute("DETACH old")
    return list(tables)


def _names(connection: sqlite3.Connection) -> set[str]:
    return {name for (name,) in connection.execute("SELECT name FROM main.sqlite_master")}


def _copy_rows(connection: sqlite3.Connection, name: str) -> None:
    table = _quoted(name)
    stored = connection.execute("SELECT name FROM pragma_table_xinfo(?, 'old') WHERE NOT hidden", [name])
    columns = [_quoted(column) for (column,) in stored]
    if _has_rowid(connection, table):
        columns.insert(0, "_rowid_")
    listed = ", ".join(columns)
    connection.execute(f"DELETE FROM main.{table}")
    connection.execute(f"INSERT INTO main.{table} ({listed}) SELECT {listed} FROM old.{table}")


def _has_rowid(connection: sqlite3.Connection, table: str) -> bool:
    try:
        connection.execute(f"SELECT _rowid_ FROM old.{table} LIMIT 0")
    except sqlite3.OperationalError:
        return False
    return True


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
