"""The knowledge base as the site holds it: opened again when a build replaces it, or when the day turns."""

import datetime
import json
import sqlite3
import threading
from collections.abc import Callable, Hashable, Iterable
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from hkrules.compare.extent import Extent
from hkrules.errors import NotFound
from hkrules.evaluate.inputs import nearest
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.store.catalogue import Entry, iso_date
from hkrules.store.database import Reader
from hkrules.store.desk import Desk
from hkrules.web.work_queue import WorkQueue

T = TypeVar("T")

_MOST_DAYS_OPEN = 4
IN_FORCE = "(document || ' ' || edition) IN (SELECT value FROM json_each(?))"
"""The condition that `Snapshot.rows` binds."""


class Snapshot:
    """One build on one day, and whatever the pages have worked out from it."""

    def __init__(self, path: Path, as_of: str | None) -> None:
        self.kb = KnowledgeBase(path, as_of)
        self.opened_on = datetime.date.today()
        self.documents: dict[str, dict[Lang, Entry]] = {}
        for entry in self.kb.documents():
            self.documents.setdefault(entry.id, {})[entry.lang] = entry
        self._restated = {entry.id for entry in self.kb.documents() if entry.restatement}
        self._reader = Reader(path)
        self._kept: dict[Hashable, Any] = {}

    def keep(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._kept:
            self._kept[key] = make()
        return cast(T, self._kept[key])

    def rows(self, sql: str) -> list[sqlite3.Row]:
        """The rows of a query that has `IN_FORCE` in it."""
        in_force = [f"{entry.id} {entry.edition}" for entry in self.kb.documents()]
        return self.keep(sql, lambda: self._reader.rows(sql, [json.dumps(in_force)]))

    @property
    def extent(self) -> Extent:
        """Which documents were compared, and which could not be."""
        return self.keep("extent", lambda: Extent.stored(self._reader, self.kb.documents()))

    def check(self, id: str) -> None:
        if id not in self.documents:
            raise NotFound(f"no document {id[:60]!r} is loaded; {nearest(id, self.documents)}")

    def entry(self, id: str, lang: Lang) -> Entry:
        """A document in the language wanted, or else in the one that it has."""
        versions = self.documents[id]
        return versions.get(lang) or next(iter(versions.values()))

    def restated(self, citations: Iterable[str] = ()) -> bool:
        """Whether any of the citations, or with none any document, is of the bundled restatement."""
        cited = {citation.partition(":")[0] for citation in citations}
        return bool(self._restated & cited if cited else self._restated)


class Account(NamedTuple):
    username: str
    name: str
    password_hash: str

    @property
    def actor(self) -> dict[str, str]:
        """What the sign-in cookie holds. A new password gives another, which ends the old sign-ins."""
        return {"id": self.username, "name": self.name, "key": sha256(self.password_hash.encode()).hexdigest()[:16]}


class Shelf:
    """A snapshot that is put aside is not closed, because a request may still be reading it."""

    def __init__(self, path: Path, has_audit: bool) -> None:
        self.path, self.has_audit = path, has_audit
        self.latest = Snapshot(path, None)
        self._dated: dict[str, Snapshot] = {}
        self._lock = threading.Lock()
        self.desk = Desk(path)
        self.queue = WorkQueue(self.desk)
        self.load_accounts()

    def load_accounts(self) -> None:
        rows = self.desk.rows("SELECT username, name, password_hash FROM accounts ORDER BY name")
        self.accounts = {row[0]: Account(*row) for row in rows}

    def open(self, as_of: str | None = None) -> Snapshot:
        with self._lock:
            if self.latest.kb.replaced or self.latest.opened_on != datetime.date.today():
                self.latest, self._dated = Snapshot(self.path, None), {}
            if not as_of:
                return self.latest
            day = iso_date(as_of)
            self._dated[day] = self._dated.pop(day) if day in self._dated else Snapshot(self.path, day)
            if len(self._dated) > _MOST_DAYS_OPEN:
                del self._dated[next(iter(self._dated))]
            return self._dated[day]
