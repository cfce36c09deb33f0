"""Read files on every core.

The helpers are plain subprocesses, not `multiprocessing`: forking is unsafe in a program with threads, and spawning
runs the caller's script again. The calling thread reads too, and reads whatever a helper could not.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from hkrules.building.input_files import printable, size
from hkrules.errors import UnreadableFile
from hkrules.model.text import Document
from hkrules.parse import annotate
from hkrules.read.collector import rarely_collected
from hkrules.read.formats import load
from hkrules.structure import documents

Outcome = list[Document] | UnreadableFile

_BYTES_A_HELPER = 150_000
"""With less than this to read, a helper would still be starting when the work ran out."""
_LARGEST_SENT = 4_000_000
"""A larger file is read in this process, so that its documents are never in memory twice."""
_MOST_HELPERS = 3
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
        annotate(document)
    return found or UnreadableFile(f"{source.name}: it holds no text")


def read_files(paths: list[Path], on_read: Callable[[Path, Outcome], None]) -> None:
    """Read each file and call `on_read`, always in the calling thread. If that raises, the rest are dropped."""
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
        work()
        for helper in helpers:
            helper.finish()
        work()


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


@rarely_collected()
def _serve() -> None:
    """A helper's life. It ends when its input does, so it cannot outlive a build that is killed."""
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    replies.write(b"\0")
    with suppress(EOFError):
        while True:
            replies.flush()
            pickle.dump(pickle.dumps(read_file(pickle.load(sys.stdin.buffer))), replies)


if __name__ == "__main__":
    _serve()
