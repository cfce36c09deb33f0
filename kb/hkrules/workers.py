"""Read files on every core.

The helpers are plain subprocesses, not `multiprocessing`: forking is unsafe in a program with threads, and spawning
runs the caller's script again. The calling thread reads too, and reads whatever a helper could not.
"""

import gc
import io
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import fields
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any

from hkrules.compact import compact
from hkrules.errors import UnreadableFile
from hkrules.grammar import annotate
from hkrules.inputs import printable, size
from hkrules.model.meaning import Obligation, Quantity, Reference
from hkrules.model.text import Cell, Clause, Document, Row
from hkrules.read.formats import load
from hkrules.structure import documents

Outcome = list[Document] | UnreadableFile

_BYTES_A_HELPER = 150_000
"""With less than this to read, a helper would still be starting when the work ran out."""
_LARGEST_SENT = 4_000_000
"""A larger file is read in this process, so that its documents are never in memory twice."""
_MOST_HELPERS = 3
_OBJECTS_A_COLLECTION = 1_000_000
_PIPE_BYTES = 1 << 20
"""A roomy pipe lets a helper hand over its documents without waiting for this process to be free."""


def read_file(path: Path) -> Outcome:
    """Everything that one file gives without the others: its documents, annotated but not linked."""
    try:
        source = load(path)
        source.name = printable(source.name)
        found = documents(source)
    except UnreadableFile as refusal:
        return refusal
    for document in found:
        # A long text is kept small throughout, since memory that is freed later is seldom given back.
        annotate(document, compact if size(path) > _LARGEST_SENT else None)
    return found or UnreadableFile(f"{source.name}: it holds no text")


@contextmanager
def fewer_collections() -> Iterator[None]:
    """A build makes millions of objects that all stay alive, and the collector would keep walking them."""
    before = gc.get_threshold()
    gc.set_threshold(_OBJECTS_A_COLLECTION, *before[1:])
    try:
        yield
    finally:
        if before[0] != _OBJECTS_A_COLLECTION:
            gc.set_threshold(*before)


def read_files(paths: list[Path], on_read: Callable[[Path, Outcome], None], *, preload: Iterable[str] = ()) -> bool:
    """Read each file and call `on_read`, always in the calling thread. If that raises, the rest are dropped.

    `preload` names modules that the caller needs next. They are imported while the helpers start, not after they end.
    Returns whether a helper ran, which shows that the work is worth a second process and that one can be started.
    """
    by_size = sorted(paths, key=size, reverse=True)
    # A pipe (of size 0) is open only in this process.
    shared = deque(path for path in by_size if 0 < size(path) <= _LARGEST_SENT)
    own = deque(path for path in by_size if not 0 < size(path) <= _LARGEST_SENT)
    results: deque[tuple[Path, bytes]] = deque()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(cores - 1, len(paths) - 1, sum(map(size, shared)) // _BYTES_A_HELPER, _MOST_HELPERS)

    def work() -> None:
        while (path := _take(own) or _take(shared)) or results:
            if path:
                on_read(path, read_file(path))
            while results:
                path, reply = results.popleft()
                on_read(path, pickle.loads(reply))

    with ExitStack() as stack:
        helpers = []
        with suppress(OSError):
            helpers = [stack.enter_context(_Helper(shared, own, results)) for _ in range(count)]
        for module in preload if helpers else ():
            import_module(module)
        work()
        for helper in helpers:
            helper.finish()
        work()
    return any(helper.ready for helper in helpers)


def _take(queue: deque[Path]) -> Path | None:
    try:
        return queue.popleft()
    except IndexError:
        return None


class _Helper:
    """A subprocess, and the thread that feeds it from `shared`. A file that it fails on goes to `returned`.

    `results` are left pickled: while the thread unpickled one, the helper would be waiting for its next file.
    """

    def __init__(self, shared: deque[Path], returned: deque[Path], results: deque[tuple[Path, bytes]]) -> None:
        self._shared, self._returned, self._results = shared, returned, results
        self.ready = False
        command = [sys.executable or "", "-P", "-m", __name__]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, pipesize=_PIPE_BYTES
        )
        self._thread = threading.Thread(target=self._feed, daemon=True)

    def __enter__(self) -> "_Helper":
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.kill()
        self._thread.join()
        with suppress(OSError):
            self._process.communicate()

    def finish(self) -> None:
        """Wait for the file in hand, but not for a helper that is still starting."""
        if not self.ready:
            self._process.kill()
        self._thread.join()

    def _feed(self) -> None:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests
        assert replies
        self.ready = replies.read(1) == b"\0"
        while self.ready and (path := _take(self._shared)):
            try:
                pickle.dump(path, requests)
                requests.flush()
                self._results.append((path, pickle.load(replies)))
            except Exception:
                self._returned.append(path)
                return


def _pickled(outcome: Outcome) -> bytes:
    """The model's classes go as calls to their constructors, which takes half the time of pickle's way with slots."""

    def reducer(cls: type) -> Callable[[object], tuple[type, Any]]:
        values = attrgetter(*(field.name for field in fields(cls)))
        return lambda item: (cls, values(item))

    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {cls: reducer(cls) for cls in (Clause, Cell, Row, Obligation, Quantity, Reference)}
    pickler.dump(outcome)
    return buffer.getvalue()


def _serve() -> None:
    """A helper's life. It ends when its input does, so it cannot outlive a build that is killed."""
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    replies.write(b"\0")
    with suppress(EOFError), fewer_collections():
        while True:
            replies.flush()
            pickle.dump(_pickled(read_file(pickle.load(sys.stdin.buffer))), replies)


if __name__ == "__main__":
    _serve()
