"""Files to documents, and documents to a knowledge base."""

import datetime
import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from hkrules.building import duplicates, input_files, twin_ids
from hkrules.building.edition_rows import write_edition
from hkrules.building.holdings import Holdings
from hkrules.building.input_files import Candidate, Paths
from hkrules.building.outcome import BuildReport, PassedOver, Progress
from hkrules.building.parallel_reading import Outcome, read_files
from hkrules.building.twin_ids import Stated, Twins
from hkrules.errors import UnreadableFile
from hkrules.link import link
from hkrules.model.text import Document
from hkrules.read.collector import rarely_collected
from hkrules.store import catalogue
from hkrules.store.catalogue import DateLike, Edition, InputFile, iso_date
from hkrules.store.database import PathLike, Reader, is_unbuilt, locate
from hkrules.store.previous import Previous
from hkrules.store.reading_rows import load_reports
from hkrules.store.replacement import build_lock, draft_of, own_files, publish

if TYPE_CHECKING:
    pass

_LOSSES = ("unread-page", "unread-table", "encoding")


class Reading(NamedTuple):
    """The files that were met, with their documents annotated and paired but not linked."""

    files: list[InputFile]
    read: list[str]
    unchanged: list[str]
    notes: list[str]

    def passed_over(self) -> list[PassedOver]:
        return [PassedOver(file.path, file.reason) for file in self.files if file.reason]

    def documents(self) -> list[Document]:
        return _documents(self.files)

    def messages(self) -> list[str]:
        return [*(f"passed over {path}: {reason}" for path, reason in self.passed_over()), *self.notes]


@rarely_collected()
def read_inputs(paths: Paths, twins: Twins) -> Reading:
    return _some(_read(input_files.candidates(input_files.as_list(paths)), Previous(None), Progress(False), twins, {}))


def read_documents(
    paths: Paths = None, notify: Callable[[str], None] | None = None, *, twins: Twins = ()
) -> list[Document]:
    """Read, annotate and link files or folders, with no database. `notify` is told what was passed over or renamed."""
    reading = read_inputs(paths, twins)
    link(_documents(reading.files))
    if notify:
        for message in reading.messages():
            notify(message)
    return _documents(reading.files)


@rarely_collected()
def build(
    paths: Paths = None,
    db: PathLike | None = None,
    *,
    edition: DateLike | None = None,
    glossary: Paths = None,
    progress: bool = False,
    twins: Twins = (),
) -> BuildReport:
    """Build a knowledge base from files or folders; with none, from the bundled corpus.

    It replaces the edition with the date `edition`, or the undated one, and keeps the others, what was uploaded
    to the site's library, and every table that a build does not own.
    If it fails, the file stays as it was. `glossary` names files of the user's own terms; with
    None, those of the last build are kept. `twins` names pairs of files that are one document, or a file and None if it
    has no twin; later builds remember it.
    """
    started = time.perf_counter()
    path, given = _target(db), input_files.as_list(paths)
    today = datetime.date.today().isoformat()
    this = Edition("" if edition is None else iso_date(edition), today, input_files.reader_fingerprint(), not given)
    candidates = input_files.candidates(given, never=own_files(path))
    path.parent.mkdir(parents=True, exist_ok=True)
    with (
        closing(Progress(progress)) as shown,
        build_lock(path, on_wait=lambda: shown.say(f"Waiting for another build of {path}")),
        _previous(path) as previous,
    ):
        library = Holdings(path)
        terms, candidates = library.glossary(glossary, previous), library.candidates(this.date, candidates)
        reading = _some(_read(candidates, previous, shown, twins, _stated_before(path, this.date), library))
        others = [other for other in previous.editions if other.date != this.date]
        with draft_of(path) as writer:
            shown.stage("Linking")
            link(_documents(reading.files))
            shown.stage("Writing")
            for written in (this, *others):
                files = reading.files if written is this else previous.files(written.date)
                write_edition(writer, written, files, terms, partial(shown.stage, "Writing"))
                _release(files)
            carried = publish(writer, path)
        shown.stage("Built")
        with closing(Reader(path)) as reader:
            documents = [entry for entry in catalogue.entries(reader) if entry.edition == this.date]
            reports = load_reports(reader, documents)
    held = {(id, entry.lang) for entry in documents for id in (entry.id, entry.read_as)}
    return BuildReport(
        db=path,
        edition=this.date,
        documents=documents,
        read=reading.read,
        unchanged=reading.unchanged,
        passed_over=reading.passed_over(),
        notes=reading.notes,
        other_editions=[other.date for other in others],
        carried_tables=carried,
        reading=reports,
        dropped=[entry for entry in previous.entries(this.date) if (entry.read_as, entry.lang) not in held],
        seconds=time.perf_counter() - started,
    )


@rarely_collected()
def build_library(db: Path, twins: Mapping[str, Twins], watch: Callable[[str, float], None]) -> list[str]:
    """Bring every edition into line with the site's library, and return the notes. `twins` is by edition.

    What a command built stays as it was stored, whatever has become of its files.
    """
    path, shown, notes = _target(db), Progress(False, watch), []
    today, reader = datetime.date.today().isoformat(), input_files.reader_fingerprint()
    with build_lock(path, on_wait=lambda: None), _previous(path) as previous, draft_of(path) as writer:
        library, before, written = Holdings(path), {edition.date: edition for edition in previous.editions}, False
        terms = library.glossary(None, previous)
        for date in sorted({*before, *library.editions()}):
            kept, again = library.kept(date, previous)
            said = twins.get(date, ()), _stated_before(path, date)
            reading = _read(library.candidates(date, again), previous, shown, *said, library, kept)
            # An undated edition keeps its day, or it would outrank a dated one that has come into force since.
            edition = before.get(date) or Edition(date, today, reader, False)
            edition = edition if _documents(kept) else edition._replace(reader=reader)
            notes += reading.notes
            if reading.documents():
                shown.stage("Linking")
                link(reading.documents())
                write_edition(writer, edition, reading.files, terms, partial(shown.stage, "Writing"))
                _release(reading.files)
                written = True
            for file in reading.files:
                library.note(file)
        if not written:
            raise UnreadableFile("the library would be left with no document; add one first")
        publish(writer, path)
    return notes


def is_current(paths: Paths = None, db: PathLike | None = None, *, edition: DateLike | None = None) -> bool:
    """Whether `build` with the same arguments would change nothing: the same files, read by the same code."""
    path = _target(db)
    date = "" if edition is None else iso_date(edition)
    with _previous(path) as previous:
        if not any(e.date == date and e.reader == input_files.reader_fingerprint() for e in previous.editions):
            return False
        given = input_files.candidates(input_files.as_list(paths), never=own_files(path))
        files = map(_input_file, Holdings(path).candidates(date, given))
        return previous.digests(date) == [(file.path, file.sha256) for file in files if file.sha256]


def _stated_before(path: Path, edition: str) -> Stated:
    if is_unbuilt(path):
        return {}
    with closing(Reader(path)) as reader:
        return twin_ids.remembered(reader, edition)


def _release(files: list[InputFile]) -> None:
    """Free an edition's documents before the next is loaded, and before the source texts and indexes are written."""
    for document in _documents(files):
        document.clauses.clear()
        document.source.text = ""


def _read(
    candidates: list[Candidate],
    previous: Previous,
    progress: Progress,
    twins: Twins,
    earlier: Stated,
    library: Holdings | None = None,
    kept: Sequence[InputFile] = (),
) -> Reading:
    files = {candidate.path: _input_file(candidate) for candidate in candidates}
    named = {candidate.path for candidate in candidates if candidate.named}

    def take(path: Path, outcome: Outcome) -> None:
        progress.advance(input_files.size(path))
        if isinstance(outcome, UnreadableFile):
            if path in named:
                raise outcome
            files[path].reason = input_files.printable(
                str(outcome).removeprefix(f"{path.name}: ").removeprefix(f"{path}: ")
            )
        elif path in named or (library and library.insists_on(path)) or input_files.is_rulebook(path, outcome):
            files[path].documents = outcome
        else:
            files[path].reason = input_files.NO_PROVISIONS

    unchanged = []
    for path, file in files.items():
        if stored := previous.unchanged(file, input_files.reader_fingerprint()):
            take(path, stored)
            unchanged.append(file.path)
    unread = [path for path, file in files.items() if not (file.documents or file.reason)]
    progress.start(sum(map(input_files.size, unread)))
    read_files(unread, take)

    found = [*kept, *files.values()]
    if library:
        library.apply(found)
    notes = duplicates.settle(found) + [note for file in found for note in _losses(file)]
    if _documents(found):
        notes += twin_ids.pair(found, twins, earlier)
    return Reading(found, [files[path].path for path in unread if files[path].documents], unchanged, notes)


def _losses(file: InputFile) -> list[str]:
    """The first of each kind of repair after which words may be missing or misread."""
    repairs = [repair for found in file.documents for repair in (*found.source.repairs, *found.repairs)]
    first = {repair.kind: repair for repair in reversed(repairs) if repair.kind in _LOSSES}
    return [f"{Path(file.path).name}: {repair.message}" for repair in first.values()]


def _some(reading: Reading) -> Reading:
    if reading.documents():
        return reading
    files = reading.files
    reasons = [f"{Path(file.path).name}: {file.reason}" for file in files[:3]]
    more = [f"and {len(files) - 3} more"] if len(files) > 3 else []
    raise UnreadableFile(f"no rulebook was found ({'; '.join(reasons + more) or 'there are no files'})")


def _input_file(candidate: Candidate) -> InputFile:
    path = input_files.printable(os.path.abspath(candidate.path))
    return InputFile(path, input_files.digest(candidate), reason=candidate.reason)


def _documents(files: list[InputFile]) -> list[Document]:
    return [document for file in files for document in file.documents]


def _target(db: PathLike | None) -> Path:
    """The file itself, so that building through a symbolic link keeps the link."""
    return Path(os.path.realpath(locate(db)))


@contextmanager
def _previous(path: Path) -> Iterator[Previous]:
    if is_unbuilt(path):
        yield Previous(None)
    else:
        with closing(Reader(path)) as reader:
            yield Previous(reader)
