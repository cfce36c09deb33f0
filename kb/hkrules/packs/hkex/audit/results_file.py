"""An audit's results as plain SQLite tables, which the explorer opens. A `citation` column is a link to the clause."""

import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hkrules.audit.destinations import RESULTS_ID
from hkrules.audit.result import Audit
from hkrules.audit.scratch_database import identifier
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.listings import IN_ORDER, row_columns, since_column, with_carried
from hkrules.packs.hkex.audit.row_verdicts import MOST_BREACHES, PARTS


def write_results(judge: Judge, result: Audit) -> Path:
    path, data = judge.engine.scratch(".db"), result.to_dict()
    with closing(sqlite3.connect(path)) as db:
        db.executescript(f"PRAGMA application_id = {RESULTS_ID}; PRAGMA journal_mode = OFF")
        _records(db, "summary", [{name: value for name, value in data.items() if not isinstance(value, list)}])
        for name in ("failures", "reasons", "exemptions", "months", "series", "days"):
            _records(db, name, data[name])
        said = [{"text": text, "rows": None} for text in result.notes + result.not_covered]
        _records(db, "warnings", said + [asdict(caveat) for caveat in result.warnings])
        _rows(db, judge, result)
        db.commit()
    return path


def _rows(db: sqlite3.Connection, judge: Judge, result: Audit) -> None:
    """`breaches` has a row for each check that a quote fails."""
    each = " UNION ALL ".join(
        f"SELECT *, {place} AS place, {', '.join(f'{part}{place} AS the_{part}' for part in PARTS)} "
        f"FROM listed WHERE check{place} IS NOT NULL"
        for place in range(MOST_BREACHES)
    )
    tables = {
        "breaches": (
            {part: f"the_{part}" for part in PARTS} | since_column(judge),
            f"({each}) listed {IN_ORDER}, place",
        ),
        "unjudged": (
            {"status": "status", "reason": "reason", "citation": "clause"},
            f"listed WHERE verdict = 'unjudged' {IN_ORDER}",
        ),
    }
    for name, (own, source) in tables.items():
        columns = with_carried(row_columns(result) | own, judge.table.headers, yielding=False)
        cells = ", ".join(sql if sql == "row_number" else f"{sql}::VARCHAR" for sql in columns.values())
        types = {header: "INTEGER" if sql == "row_number" else "TEXT" for header, sql in columns.items()}
        _table(db, name, types, judge.engine.stream(f"SELECT {cells} FROM {source}"))
        db.execute(f"CREATE INDEX {name}_citation ON {name} (citation)")


def _records(db: sqlite3.Connection, name: str, records: list[dict[str, Any]]) -> None:
    if flat := [_flattened(record) for record in records]:
        kinds = {key: "INTEGER" if any(isinstance(row[key], int) for row in flat) else "TEXT" for key in flat[0]}
        _table(
            db,
            name,
            kinds | {key: "NUMERIC" for key in kinds if key.endswith(("percent", "at_most"))},
            map(list, map(dict.values, flat)),
        )


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if key == "citations":
            flat |= {"citation": next(iter(value), None), "other_citations": " ".join(value[1:])}
        elif isinstance(value, dict):
            flat |= {f"{key}_{part}": figure for part, figure in value.items()}
        else:
            flat[key] = " ".join(value) if isinstance(value, list) else value
    return flat


def _table(db: sqlite3.Connection, name: str, types: dict[str, str], rows: Iterable[Sequence[Any]]) -> None:
    db.execute(f"CREATE TABLE {name} ({', '.join(f'{identifier(key)} {kind}' for key, kind in types.items())})")
    db.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(types))})", rows)
