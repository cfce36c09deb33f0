"""Rows on their way into the build's tables, and the forms in which values are stored."""

import json
import sqlite3
from collections import defaultdict
from decimal import Decimal
from typing import Any

from hkrules.model import Lang, Span
from hkrules.model.text import Clause
from hkrules.store.taken_names import stored_name

_BATCH = 500
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False)


class Rows:
    """Inserts in batches, into tables that start empty. The columns, and their order, are in `schema.TABLES`."""

    def __init__(self, connection: sqlite3.Connection, taken: set[str]) -> None:
        self._connection, self._taken = connection, taken
        self.counts: defaultdict[str, int] = defaultdict(int)
        self._waiting: defaultdict[str, list[tuple[Any, ...]]] = defaultdict(list)

    def add(self, table: str, *values: Any) -> int:
        """Add a row and return its id. Ids count up from 1, so a document's clauses have a run of them."""
        row_id = self.counts[table] = self.counts[table] + 1
        waiting = self._waiting[table]
        waiting.append((row_id, *values))
        if len(waiting) >= _BATCH:
            self._flush(table)
        return row_id

    def flush(self) -> None:
        for table in list(self._waiting):
            self._flush(table)

    def _flush(self, table: str) -> None:
        rows = self._waiting.pop(table)
        columns = "(rowid, words, heading)" if table == "search_index" else ""
        places = ", ".join("?" * len(rows[0]))
        self._connection.executemany(f"INSERT INTO {stored_name(table, self._taken)} {columns} VALUES ({places})", rows)


class ClauseRows:
    """Adds what was read in one clause, with the columns that all such tables share."""

    __slots__ = ("_after", "_before", "clause", "lang", "rows")

    def __init__(self, rows: Rows, clause: Clause, where: tuple[str, str, Lang], edition: str, clause_id: int) -> None:
        self.rows, self.clause, self._before, self._after = rows, clause, where, (edition, clause_id)
        self.lang = where[2]

    def add(self, table: str, span: Span, *values: Any) -> int:
        return self.rows.add(table, *self._before, *values, *self._after, *span, *self.clause.source_span(span))

    def add_part(self, table: str, *values: Any) -> int:
        """A part of a statement has no span, since its words may stand in a lead-in."""
        return self.rows.add(table, *self._before, *values, *self._after)


def lent(text: str) -> str:
    """A copy to throw away. Python attaches its UTF-8 to a string that is stored, for as long as the string lives."""
    return text if text.isascii() else text.encode().decode()


def as_json(value: Any) -> str:
    return "[]" if value == [] else _ENCODER.encode(value)


def exact(number: Decimal | None) -> str | None:
    return None if number is None else format(number, "f")
