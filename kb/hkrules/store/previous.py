"""What a build takes from the knowledge base that it is about to replace."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from hkrules.model.text import Document
from hkrules.store import catalogue
from hkrules.store.catalogue import InputFile
from hkrules.store.database import Reader
from hkrules.store.finding_rows import load_terms
from hkrules.store.loader import load_file

if TYPE_CHECKING:
    from hkrules.link.glossary import Entry


class Previous:
    """The files of each edition that is held, and their documents."""

    def __init__(self, reader: Reader | None) -> None:
        self._reader = reader
        self.editions = catalogue.editions(reader) if reader else []
        self._rows = reader.rows("SELECT * FROM files ORDER BY id") if reader else []
        self._entries = defaultdict(list)
        for entry in catalogue.entries(reader) if reader else []:
            self._entries[entry.source_id].append(entry)
        readers = {edition.date: edition.reader for edition in self.editions}
        # The name counts because ids come from it. A file with a reason has lost a document to a copy.
        self._whole = {
            (Path(row["path"]).name, row["sha256"], readers[row["edition"]]): row["source_id"]
            for row in self._rows
            if row["source_id"] and row["sha256"] and not row["reason"]
        }

    def digests(self, edition: str) -> list[tuple[str, str]]:
        return [(row["path"], row["sha256"]) for row in self._rows if row["edition"] == edition and row["sha256"]]

    def entries(self, edition: str) -> list[catalogue.Entry]:
        return [entry for held in self._entries.values() for entry in held if entry.edition == edition]

    def own_terms(self) -> list["Entry"]:
        """The glossary entries that came from the user's files."""
        if not (self._reader and self._reader.rows("SELECT 1 FROM sqlite_master WHERE name = 'glossary'")):
            return []
        entries = load_terms(self._reader, (edition.date for edition in self.editions))
        return [entry for entry in entries if entry.origin == "user"]

    def files(self, edition: str, wanted: Callable[[str], bool] = bool) -> list[InputFile]:
        """An edition as it was stored, or its files whose paths are `wanted`."""
        return [
            self._load(InputFile(row["path"], row["sha256"], reason=row["reason"]), row["source_id"])
            for row in self._rows
            if row["edition"] == edition and wanted(row["path"])
        ]

    def unchanged(self, file: InputFile, fingerprint: str) -> list[Document]:
        """The documents, with the ids that they were read with, if the same code has read the same bytes before."""
        stored = self._load(InputFile(file.path), self._whole.get((Path(file.path).name, file.sha256, fingerprint)))
        for document in stored.documents:
            document.id = stored.read_as.get(document.id, document.id)
        return stored.documents

    def _load(self, file: InputFile, source_id: int | None) -> InputFile:
        if self._reader and source_id:
            load_file(self._reader, file, self._entries[source_id])
        return file
