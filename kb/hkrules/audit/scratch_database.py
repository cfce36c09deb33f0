"""A private DuckDB database in a scratch folder, with no way out to the network."""

import json
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

Progress = Callable[[str, float], None]
"""Told the name of a stage, and how much of it is done, from 0 to 1."""
Row = tuple[Any, ...]

_MEMORY = "1GB"
"""Anything larger spills to the scratch folder."""
_POLL_SECONDS = 0.2
_BATCH = 10_000


def printable(text: str | Path) -> str:
    """A file's name may be in a legacy encoding, which DuckDB, SQLite and JSON would refuse."""
    return str(text).encode(errors="replace").decode()


def literal(text: str) -> str:
    return "'" + text.replace("'", "''").replace("\0", "") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""').replace("\0", "") + '"'


class Engine:
    def __init__(self, db: duckdb.DuckDBPyConnection, folder: Path, progress: Progress | None) -> None:
        self._db, self._folder, self._progress = db, folder, progress
        self._serial = count()
        self._part = 0, 1

    def scratch(self, suffix: str) -> Path:
        """A new file's path. DuckDB is given only these, for it would read a user's file name as a pattern."""
        return self._folder / f"{next(self._serial)}{suffix}"

    def run(self, sql: str, stage: str = "", meanwhile: Callable[[], None] | None = None) -> list[Row]:
        """`meanwhile` is work for this thread, which must not use the database, while the query runs in others."""
        with self._watched(stage):
            if meanwhile is None:
                return self._db.execute(sql).fetchall()
            with ThreadPoolExecutor(1) as pool:
                rows = pool.submit(lambda: self._db.execute(sql).fetchall())
                try:
                    meanwhile()
                    return rows.result()
                except BaseException:
                    while not rows.done():  # an interrupt that comes before the query starts is lost
                        self._db.interrupt()
                        wait([rows], _POLL_SECONDS)
                    raise

    def stream(self, sql: str) -> Iterator[Row]:
        """Rows that may not fit in memory. No other query can run until the last is taken."""
        result = self._db.execute(sql)
        while batch := result.fetchmany(_BATCH):
            yield from batch

    def load(self, table: str, columns: dict[str, str], rows: Iterable[Sequence[Any]]) -> None:
        """Make a table of Python rows. They go through a file, as DuckDB binds parameters very slowly."""
        path = self.scratch(".json")
        with path.open("w", encoding="ascii") as file:
            file.writelines(json.dumps({"row": row}, default=str) + "\n" for row in rows)
        typed = (f"row[{place}]::{kind} AS {name}" for place, (name, kind) in enumerate(columns.items(), 1))
        self.run(
            f"CREATE OR REPLACE TABLE {table} AS SELECT {', '.join(typed)} "
            f"FROM read_json({literal(str(path))}, format = 'newline_delimited', columns = {{row: 'VARCHAR[]'}})"
        )
        path.unlink()

    def report(self, stage: str, done: float) -> None:
        if self._progress:
            before, parts = self._part
            self._progress(stage, (before + min(done, 1)) / parts)

    @contextmanager
    def part_of(self, stage: str, before: int, parts: int) -> Iterator[None]:
        """Report some work as one of several equal parts of a stage, so that progress does not start again for each."""
        self._part = before, parts
        try:
            yield
            self.report(stage, 1)
        finally:
            self._part = 0, 1

    @contextmanager
    def _watched(self, stage: str) -> Iterator[None]:
        if not (stage and self._progress):
            yield
            return
        finished = threading.Event()

        def watch() -> None:
            while not finished.wait(_POLL_SECONDS):
                self.report(stage, max(self._db.query_progress(), 0) / 100)

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()
        self.report(stage, 1)


@contextmanager
def started(progress: Progress | None = None) -> Iterator[Engine]:
    with TemporaryDirectory(prefix="hkrules-audit-") as folder:
        settings: dict[str, Any] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "allow_community_extensions": False,
            "python_enable_replacements": False,
            "memory_limit": _MEMORY,
            "temp_directory": str(Path(folder, "spill")),
        }
        with duckdb.connect(config=settings) as db:
            # Every join here has its small side on the right. A compressed log looks small, and would be put there.
            db.execute("SET disabled_optimizers = 'join_order,build_side_probe_side'")
            db.execute(f"SET enable_progress_bar = {bool(progress)}; SET enable_progress_bar_print = false")
            try:
                yield Engine(db, Path(folder), progress)
            except RuntimeError as error:
                if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
                    db.interrupt()
                    raise KeyboardInterrupt from None
                raise
