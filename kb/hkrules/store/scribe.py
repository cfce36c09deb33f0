"""A second process that inserts rows into a draft while the build works out more.

A thread would not do: `sqlite3` takes Python's lock for every row.
"""

import gc
import pickle
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing, suppress
from pathlib import Path
from queue import Queue
from typing import Any

# A draft that fails is thrown away, so it needs no journal and only one sync, at the end.
DRAFT_SETTINGS = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -8000"
_MOST_WAITING = 64


class Scribe:
    """Nothing else may write to the file from the first `insert` until `finish` has returned."""

    def __init__(self, draft: Path) -> None:
        command = [sys.executable, "-P", "-m", __name__, str(draft)]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self._waiting: Queue[bytes] = Queue(_MOST_WAITING)
        self._sender = threading.Thread(target=self._send, daemon=True)
        self._sender.start()

    def insert(self, sql: str, rows: list[tuple[Any, ...]]) -> None:
        self._waiting.put(pickle.dumps((sql, rows), pickle.HIGHEST_PROTOCOL))

    def finish(self) -> None:
        """Wait until every row is in the file. Raises `sqlite3.DatabaseError` if any is not."""
        self._waiting.put(pickle.dumps(None))
        said = self._end()
        if status := self._process.returncode:
            raise sqlite3.DatabaseError(said or f"the process that was writing it ended with status {status}")

    def close(self) -> None:
        if self._process.returncode is None:
            self._process.kill()
            self._end()

    def _end(self) -> str:
        self._waiting.put(b"")
        self._sender.join()
        return self._process.communicate()[0].decode(errors="replace").strip()

    def _send(self) -> None:
        assert self._process.stdin
        while batch := self._waiting.get():
            with suppress(OSError):  # It has ended, and `finish` will say why.
                self._process.stdin.write(batch)


def _serve(draft: str) -> None:
    """It ends when its input does, so it cannot outlive a build that is killed."""
    gc.disable()  # Rows hold no cycles.
    try:
        with closing(sqlite3.connect(f"{Path(draft).absolute().as_uri()}?mode=rw", uri=True)) as connection:
            # This fails if the build was killed meanwhile, when the draft may already be another build's.
            print(flush=True)
            while batch := pickle.load(sys.stdin.buffer):
                if not connection.in_transaction:  # No sooner: the build was still creating the tables.
                    connection.executescript(DRAFT_SETTINGS)
                connection.executemany(*batch)
            connection.commit()
    except sqlite3.Error as error:
        print(error)
        sys.exit(1)


if __name__ == "__main__":
    _serve(sys.argv[1])
