"""What a comparison covered and what it did not, which is said before any finding."""

import os
from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol

from hkrules.messages.bilingual import Text
from hkrules.model import Lang
from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader

NO_TWIN = "no-twin"
"""The kind of finding on a document that was not compared."""
NOTHING_COMPARED = Text(
    "Nothing was compared: no document is held in both English and Chinese.",
    "沒有比較任何文件：沒有文件同時備有中英文本。",
)
_SOME = Text("Not compared: {} of {} documents.", "未有比較：{1} 份文件中的 {0} 份。")
_ALL = Text("Documents compared: {}.", "已比較的文件：{} 份。")
_LACKS = {
    "en": Text("no Chinese text is loaded", "未有載入中文文本"),
    "zh": Text("no English text is loaded", "未有載入英文文本"),
}
_UNREAD = Text("not read: {}", "未有讀取：{}")


class _Version(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def lang(self) -> Lang: ...


class Gap(NamedTuple):
    name: str
    """A document's id, or the name of a file that gave no document."""
    reason: Text


class Extent(NamedTuple):
    compared: list[str]
    not_compared: list[Gap]

    @classmethod
    def of(cls, documents: Iterable[_Version], unread: Iterable[tuple[str, str]] = ()) -> "Extent":
        """From documents or catalogue entries, and the path and reason of each file that gave none."""
        langs: dict[str, list[Lang]] = {}
        for document in documents:
            langs.setdefault(document.id, []).append(document.lang)
        gaps = [Gap(id, _LACKS[held[0]]) for id, held in langs.items() if len(set(held)) == 1]
        gaps += [Gap(os.path.basename(path), _UNREAD(reason)) for path, reason in unread]
        return cls([id for id, held in langs.items() if len(set(held)) == 2], gaps)

    @classmethod
    def stored(cls, reader: Reader, entries: list[Entry]) -> "Extent":
        """Of the documents in force in a knowledge base, and the files that their builds could not use."""
        editions = {entry.edition for entry in entries}
        rows = reader.rows("SELECT path, reason, edition FROM files WHERE sha256 != '' AND source_id IS NULL")
        return cls.of(entries, [(path, reason) for path, reason, edition in rows if edition in editions])

    @property
    def summary(self) -> Text:
        if not self.compared:
            return NOTHING_COMPARED
        missed = len(self.not_compared)
        return _SOME(missed, missed + len(self.compared)) if missed else _ALL(len(self.compared))

    def to_dict(self, lang: Lang = "en") -> dict[str, Any]:
        gaps = [{"name": name, "reason": reason.render(lang)} for name, reason in self.not_compared]
        return {"not_compared": gaps, "compared": self.compared}
