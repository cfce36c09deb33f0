"""Which files a build reads, and how it knows that they, or the code that reads them, have changed."""

import hashlib
import os
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from hkrules.errors import UnreadableFile
from hkrules.model.text import Document
from hkrules.packs.registry import packs
from hkrules.read.formats.size_limits import MAX_FILE_BYTES
from hkrules.resources import data_path
from hkrules.store.database import PathLike

Paths = PathLike | Iterable[PathLike] | None

_DATA_SUFFIX = re.compile(r"\.(jsonl?|ndjson|[ct]sv|ya?ml|toml|ini|log|db|sqlite3?|pyc?|js|css|sql|sh)", re.I)
_ABOUT_THE_FOLDER = re.compile(r"read[ _-]?me|licen[cs]e|change[ _-]?log|contributing|todo|notes?|說明|说明", re.I)
_FEWEST_UNNUMBERED_DUTIES = 5
HIDDEN = "it is hidden or temporary"
DATA = "it is data or code"
NO_PROVISIONS = "it has no provisions; name it outright to read it anyway"


class Candidate(NamedTuple):
    path: Path
    named: bool
    """It was named outright, not met in a folder."""
    reason: str = ""
    """Why it is not worth opening."""


def as_list(paths: Paths) -> list[Path]:
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths or [])
    if "" in given:  # An unset shell variable, most likely; `Path` would take it for the current folder.
        raise UnreadableFile("an empty name was given for a file or folder")
    return [Path(path).expanduser() for path in given]


def bundled() -> Path:
    return data_path("corpus")


def candidates(paths: list[Path], never: Collection[Path] = ()) -> list[Candidate]:
    """Each file once, in the order given and then by name. No paths means the bundled corpus."""
    found: dict[Path, Candidate] = {}
    for path in paths or sorted(bundled().glob("*.md")):
        if not path.exists():
            raise UnreadableFile(f"{path}: there is no such file or folder")
        for candidate in _walk(path, set(never)) if path.is_dir() else [Candidate(path, named=True)]:
            real = Path(os.path.realpath(candidate.path))
            if candidate.named or (real not in found and real not in never):
                found[real] = candidate
    return list(found.values())


def _walk(folder: Path, seen: set[Path]) -> Iterator[Candidate]:
    if (real := folder.resolve()) in seen:
        return
    seen.add(real)
    try:
        children = sorted(folder.iterdir())
    except OSError as error:
        yield Candidate(folder, False, f"it cannot be opened ({error.strerror})")
        return
    for path in children:
        if is_hidden(path.name):
            yield Candidate(path, False, HIDDEN)
        elif os.path.isdir(path):
            yield from _walk(path, seen)
        elif not os.path.isfile(path):
            yield Candidate(path, False, "it is not an ordinary file")
        else:
            yield Candidate(path, False, DATA if is_data(path) else "")


def is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"


def is_data(path: Path) -> bool:
    return bool(_DATA_SUFFIX.fullmatch(path.suffix))


def is_rulebook(path: Path, documents: list[Document]) -> bool:
    """Whether a file that was met in a folder has provisions. A README's numbered steps are none."""
    clauses = [clause for document in documents for clause in document.clauses]
    if any(clause.rules for clause in clauses):
        return True
    duties = sum(len(clause.obligations) + len(clause.definitions) for clause in clauses)
    if _ABOUT_THE_FOLDER.fullmatch(path.name.partition(".")[0]):
        return duties >= _FEWEST_UNNUMBERED_DUTIES and any(clause.kind == "clause" for clause in clauses)
    cells = (cell for clause in clauses if clause.table for row in clause.table.rows for cell in row.cells)
    return (
        any(clause.kind in ("clause", "definition") for clause in clauses)
        or duties >= _FEWEST_UNNUMBERED_DUTIES
        or any(cell.band for cell in cells)
        or any(map(_may_amend, documents))
    )


def _may_amend(document: Document) -> bool:
    """A circular needs no numbered paragraph to change a rule."""
    from hkrules.link.qualifying.passages import Text

    text = Text(document)
    return text.is_notice and any(passage.alters or passage.references for passage in text)


def size(path: Path) -> int:
    return os.path.getsize(path) if os.path.isfile(path) else 0


def digest(candidate: Candidate) -> str:
    """The SHA-256 of a file; "" for one that will not be read, or that can be read only once, like a pipe."""
    if candidate.reason or not 0 < size(candidate.path) <= MAX_FILE_BYTES:
        return ""
    try:
        with candidate.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def printable(path: PathLike) -> str:
    """A path that can be stored and shown, even if its name is in a legacy encoding."""
    return os.fsencode(path).decode(errors="replace")


@cache
def reader_fingerprint() -> str:
    """Changes whenever the same file might give other rows: with the code, grammar, data files or packs."""
    package = Path(__file__).parent.parent
    code = [path for path in package.rglob("*.py") if path.relative_to(package).parts[0] not in ("cli", "web")]
    data = [path for path in data_path("corpus").rglob("*") if path.is_file() and path.suffix not in (".md", ".pyc")]
    fingerprint = hashlib.sha256(" ".join(packs()).encode())
    for path in (*sorted(code), *sorted(data_path("grammar").rglob("*.lark")), *sorted(data)):
        fingerprint.update(path.read_bytes())
    return fingerprint.hexdigest()[:16]
