"""What a build says: its progress while it runs, and its report at the end."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from hkrules.model.reading import ReadingReport
from hkrules.store.catalogue import Entry

_LONG_BUILD_BYTES = 1_000_000


class PassedOver(NamedTuple):
    path: str
    reason: str


@dataclass(slots=True)
class BuildReport:
    db: Path
    edition: str
    """The date of the edition that was built; "" for the undated one."""
    documents: list[Entry]
    read: list[str]
    """The files that were read afresh."""
    unchanged: list[str]
    """The files whose documents were taken from the previous build."""
    passed_over: list[PassedOver]
    notes: list[str]
    other_editions: list[str]
    carried_tables: list[str]
    seconds: float
    reading: list[ReadingReport] = field(default_factory=list)
    """For each document, whether it was read well."""
    dropped: list[Entry] = field(default_factory=list)
    """The documents that the edition held before, and holds no longer."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "db": str(self.db),
            "edition": self.edition,
            "documents": [entry.to_dict() for entry in self.documents],
            "read": self.read,
            "unchanged": self.unchanged,
            "passed_over": [file._asdict() for file in self.passed_over],
            "notes": self.notes,
            "reading": [report.to_dict() for report in self.reading],
            "dropped": [entry.to_dict() for entry in self.dropped],
            "other_editions": self.other_editions,
            "carried_tables": self.carried_tables,
            "seconds": round(self.seconds, 3),
        }


class Progress:
    """A bar on standard error, for a build that has enough to read to keep someone waiting.

    `watch` is told each stage, and the share of it that is done.
    """

    def __init__(self, wanted: bool, watch: Callable[[str, float], None] = lambda stage, share: None) -> None:
        self._wanted, self._watch = wanted, watch
        self._total_bytes = self._done_bytes = 0
        self._bar: Any = None

    def say(self, message: str) -> None:
        if self._wanted:
            print(message, file=sys.stderr, flush=True)

    def start(self, total_bytes: int) -> None:
        self._total_bytes, self._done_bytes = total_bytes, 0
        self._watch("Reading", 0)
        if self._wanted and total_bytes >= _LONG_BUILD_BYTES:
            from tqdm import tqdm

            pause = 0.1 if sys.stderr.isatty() else 5.0
            self._bar = tqdm(desc="Reading", total=total_bytes, unit="B", unit_scale=True, mininterval=pause)

    def advance(self, done_bytes: int) -> None:
        self._done_bytes += done_bytes
        self._watch("Reading", self._done_bytes / self._total_bytes if self._total_bytes else 0)
        if self._bar is not None:
            self._bar.update(done_bytes)

    def stage(self, name: str, share: float = 0) -> None:
        self._watch(name, share)
        if self._bar is not None and not share:
            self._bar.set_description(name)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
