"""The `checklist_marks` table: what people said of each duty. Rows are only ever added, and no build owns them.

This is users' data. A later release may add columns, but must go on reading these (see docs/checklist.md).
"""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hkrules.checklist.wording import Wording
from hkrules.errors import HkrulesError
from hkrules.messages.bilingual import Text
from hkrules.model import Lang
from hkrules.store.decisions import writing

MARKS = "checklist_marks"
STATUSES = {
    "not-started": Text("not started", "未開始"),
    "in-progress": Text("in progress", "進行中"),
    "in-place": Text("in place", "已落實"),
    "not-met": Text("not met", "未能遵守"),
}
_DEFINITION = (
    f"""CREATE TABLE IF NOT EXISTS {MARKS} (
   id INTEGER PRIMARY KEY,
   thread INTEGER NOT NULL,
   party TEXT NOT NULL,
   citation TEXT NOT NULL,
   applies INTEGER NOT NULL,
   owner TEXT NOT NULL,
   status TEXT NOT NULL,
   next_date TEXT NOT NULL,
   evidence TEXT NOT NULL,
   who TEXT NOT NULL,
   marked_at TEXT NOT NULL,
   wordings TEXT NOT NULL,
   rivals TEXT NOT NULL
)""",
    *(
        f"CREATE TRIGGER IF NOT EXISTS {MARKS}_no_{verb} BEFORE {verb.upper()} ON {MARKS}"
        " BEGIN SELECT RAISE(ABORT, 'marks are only ever added: mark the duty again instead'); END"
        for verb in ("update", "delete")
    ),
)


class Mark(NamedTuple):
    """What someone said of one duty, and the rule as it stood then."""

    id: int
    thread: int
    """The `id` of the first mark on the same duty."""
    party: str
    citation: str
    applies: bool
    owner: str
    status: str
    next_date: str
    evidence: str
    who: str
    marked_at: str
    wordings: dict[Lang, Wording]
    """Empty if the duty had already gone."""
    rivals: list[str]
    """The `Wording.key` of each other duty that was much like it, and so can never be what it has become."""

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._fields[3:-2]}


def load_marks(rows: Callable[[str], Sequence[Sequence[Any]]]) -> list[Mark]:
    """Oldest first. `rows` runs a query."""
    columns = {row[0] for row in rows(f"SELECT name FROM pragma_table_info('{MARKS}')")}
    if not columns:
        return []
    if not columns >= set(Mark._fields):
        raise HkrulesError(f"the knowledge base has a table {MARKS} of your own; rename it to keep checklists")
    found = []
    for *said, wordings, rivals in rows(f"SELECT {', '.join(Mark._fields)} FROM {MARKS} ORDER BY id"):
        words = {lang: Wording(**fields) for lang, fields in json.loads(wordings).items()}
        mark = Mark._make([*said, words, rivals.split()])
        found.append(mark._replace(applies=bool(mark.applies)))
    return found


def add_mark(path: Path, make: Callable[[list[Mark]], Mark]) -> Mark:
    """Add the mark that `make` works out from those already there, with no other writer in between."""
    with writing(path) as connection:
        mark = make(load_marks(lambda sql: connection.execute(sql).fetchall()))
        for statement in _DEFINITION:
            connection.execute(statement)
        wordings = json.dumps({lang: words._asdict() for lang, words in mark.wordings.items()}, ensure_ascii=False)
        columns, places = ", ".join(Mark._fields), ", ".join("?" * len(Mark._fields))
        values = *mark[:-2], wordings, " ".join(mark.rivals)
        connection.execute(f"INSERT INTO {MARKS} ({columns}) VALUES ({places})", values)
    return mark
