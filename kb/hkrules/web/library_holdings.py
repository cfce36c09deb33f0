"""What the library holds, a document at a time, as its pages show it and its changes need it."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hkrules.errors import HkrulesError, NotFound
from hkrules.model.reading import ReadingReport
from hkrules.store import catalogue
from hkrules.store.catalogue import Entry
from hkrules.store.desk import Upload, add_job
from hkrules.store.reading_rows import load_reports
from hkrules.web.current_build import Shelf


class Version(NamedTuple):
    """One language of a document, and the file that it came from."""

    entry: Entry
    path: str
    sha256: str
    upload: Upload | None
    report: ReadingReport

    @property
    def file(self) -> str:
        return self.upload.name if self.upload else self.entry.file


class Holding(NamedTuple):
    """A document in one edition."""

    id: str
    edition: str
    versions: list[Version]

    def entry(self, lang: str) -> Entry:
        return min((version.entry for version in self.versions), key=lambda entry: entry.lang != lang)

    @property
    def restatement(self) -> bool:
        return all(version.entry.restatement for version in self.versions)


def holdings(shelf: Shelf) -> list[Holding]:
    """Those of every edition, in force or not; the bundled restatement comes last."""
    reader, desk = shelf.open().kb.reader, shelf.desk
    uploads = {str(desk.path_of(upload)): upload for upload in desk.uploads()}
    files = {row[0]: row[1:] for row in reader.rows("SELECT source_id, path, sha256 FROM files WHERE source_id")}
    entries = catalogue.entries(reader)
    found: dict[tuple[str, str], Holding] = {}
    for entry, report in zip(entries, load_reports(reader, entries), strict=True):
        path, sha256 = files[entry.source_id]
        holding = found.setdefault((entry.id, entry.edition), Holding(entry.id, entry.edition, []))
        holding.versions.append(Version(entry, path, sha256, uploads.get(path), report))
        holding.versions.sort(key=lambda version: version.entry.lang)
    return sorted(found.values(), key=lambda holding: (holding.restatement, holding.id, holding.edition))


def holding_of(held: list[Holding], id: str, edition: str) -> Holding:
    if not (found := [holding for holding in held if (holding.id, holding.edition) == (id, edition)]):
        raise NotFound(f"no document {id[:60]!r} is loaded; it may have been dated, paired or removed since")
    return found[0]


def sharing_files(held: list[Holding], holding: Holding) -> list[Holding]:
    """The other documents that were read from its files, and so go wherever those go."""
    sources = {version.entry.source_id for version in holding.versions}
    return [one for one in held if one is not holding and any(v.entry.source_id in sources for v in one.versions)]


def passed_over_by_command(shelf: Shelf) -> list[tuple[str, str]]:
    rows = shelf.open().kb.reader.rows("SELECT path, reason FROM files WHERE reason != ''")
    return [(Path(path).name, reason) for path, reason in rows if not Path(path).is_relative_to(shelf.desk.folder)]


def unbuilt(shelf: Shelf, held: list[Holding]) -> list[Upload]:
    """The uploads that no build has read where they now are."""
    built = {version.upload for holding in held for version in holding.versions}
    return [upload for upload in shelf.desk.uploads("held", "rules") if not upload.reason and upload not in built]


def catch_up(shelf: Shelf) -> None:
    """At the server's start: finish what was cut short, and build the uploads if the file is new or has been moved."""
    desk = shelf.desk
    under_way = desk.jobs("kind = 'build' AND state IN ('queued', 'running')")
    if desk.uploads("held") and not under_way and (waiting := unbuilt(shelf, holdings(shelf))):
        with suppress(HkrulesError), desk.writing() as records:  # A read-only copy is served as it is.
            add_job(records, "build", "", {"action": "add", "names": [upload.name for upload in waiting]})
    shelf.queue.resume()
