"""Rows that the last build wrote from the same inputs are copied, and not worked out again.

A build writes in steps, each named by a digest of all that it depends on. A step's rows have a run of ids in each
table, so they are copied by SQL with their ids and foreign keys moved. No table is named here: a new one is covered
once it is in `schema.TABLES` and its keys are in `schema.FOREIGN_KEYS`.
"""

import json
import sqlite3
from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path

from hkrules.store.rows import Rows
from hkrules.store.schema import FOREIGN_KEYS, TABLES
from hkrules.store.taken_names import stored_name

STEPS = "hkrules_steps"

Runs = dict[str, list[int]]
"""For each table, the first id and the number of rows."""


class Steps:
    """`old` is the file that is being replaced, if there is one."""

    def __init__(self, connection: sqlite3.Connection, rows: Rows, taken: set[str], old: Path | None) -> None:
        self._connection, self._rows, self._taken = connection, rows, taken
        self._before: dict[str, Runs] = {}
        self._documents: dict[tuple[str, str, str], tuple[int, int, int]] = {}
        self._moves: defaultdict[str, list[tuple[int, int, int]]] = defaultdict(list)
        """For each table, runs of old ids: the first, how many, and what the first has become."""
        connection.execute(f"CREATE TABLE {STEPS} (step TEXT PRIMARY KEY, runs TEXT) WITHOUT ROWID")
        self._attached, self._dangling = old is not None, False
        if old:
            connection.execute("ATTACH ? AS last", [str(old)])
            connection.create_function("moved", 2, self._moved)
            if connection.execute("SELECT 1 FROM last.sqlite_master WHERE name = ?", [STEPS]).fetchall():
                self._before = {
                    key: json.loads(runs) for key, runs in connection.execute(f"SELECT * FROM last.{STEPS}")
                }
                held = "SELECT edition, document, lang, id, first_clause_id, clauses FROM last.documents"
                self._documents = {row[:3]: row[3:] for row in connection.execute(held)}

    def place(self, name: tuple[str, str, str], row: int, first_clause: int) -> None:
        """Say where a document (edition, id, language) will be, before any step that points to it or its clauses."""
        if old := self._documents.get(name):
            insort(self._moves["documents"], (old[0], 1, row))
            insort(self._moves["clauses"], (old[1], old[2], first_clause))

    def run(self, key: str, write: Callable[[], None]) -> bool:
        """Call `write`, unless the last build had a step with this key. Returns whether the rows were copied."""
        start = dict(self._rows.counts)
        if not (copied := key in self._before and self._copy(self._before[key])):
            write()
        added = {table: count - start.get(table, 0) for table, count in self._rows.counts.items()}
        runs = {table: [start.get(table, 0) + 1, count] for table, count in added.items() if count}
        if all(map(_copiable, runs)):
            self._connection.execute(
                f"INSERT OR REPLACE INTO main.{STEPS} VALUES (?, ?)", [key, json.dumps(runs, sort_keys=True)]
            )
        return copied

    def close(self) -> None:
        self._connection.commit()
        if self._attached:
            self._connection.execute("DETACH last")

    def _copy(self, runs: Runs) -> bool:
        """All or none: a row may have been deleted by hand, or point to one that this build lacks."""
        counts = self._rows.counts
        moves = {table: (first, count, counts[table] + 1) for table, (first, count) in runs.items()}
        added = [(table, move) for table, move in moves.items() if move not in self._moves[table]]
        for table, move in added:
            insort(self._moves[table], move)
        self._dangling = False
        whole = all(self._copy_rows(table, *move) == move[1] for table, move in moves.items()) and not self._dangling
        for table, (_, count, _) in moves.items():
            if whole:
                counts[table] += count
            else:
                self._connection.execute(f"DELETE FROM main.{self._name(table)} WHERE id > ?", [counts[table]])
        for table, move in () if whole else added:
            self._moves[table].remove(move)
        self._connection.commit()  # It ends the lock on the old file, for which a reviewer's decision would wait.
        return whole

    def _copy_rows(self, table: str, first: int, count: int, new_first: int) -> int:
        name = self._name(table)
        sql = f"INSERT INTO main.{name} SELECT id + ?, {_columns(table)} FROM last.{name} WHERE id BETWEEN ? AND ?"
        return self._connection.execute(sql, [new_first - first, first, first + count - 1]).rowcount

    def _name(self, table: str) -> str:
        return stored_name(table, self._taken)

    def _moved(self, table: str, id: int) -> int:
        moves = self._moves[table]
        first, count, new_first = moves[bisect_right(moves, (id + 1,)) - 1] if moves else (0, 0, 0)
        if not first <= id < first + count:
            self._dangling = True
        return id - first + new_first


@cache
def _copiable(table: str) -> bool:
    return table in TABLES and all(name in FOREIGN_KEYS for name in TABLES[table].types() if name.endswith("_id"))


@cache
def _columns(table: str) -> str:
    return ", ".join(
        f"iif({name} IS NULL, NULL, moved('{FOREIGN_KEYS[name]}', {name}))" if name in FOREIGN_KEYS else f'"{name}"'
        for name in TABLES[table].types()
    )
