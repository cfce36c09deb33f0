"""Where an audit may write, and writing there all at once."""

import os
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

from hkrules.errors import BadInput
from hkrules.store.database import APPLICATION_ID
from hkrules.store.replacement import own_files

RESULTS_ID = int.from_bytes(b"HKRA")
"""SQLite's application id for a file of results."""
SHEET_SUFFIXES = (".csv", ".xlsx", ".parquet")

_SQLITE = b"SQLite format 3\0"
_APPLICATION_ID_AT = slice(68, 72)


def check_destinations(outputs: Mapping[str, Path], inputs: Collection[Path], db: Path) -> None:
    """Before any work is done. `outputs` is keyed by option."""
    taken = dict.fromkeys(inputs, "an input of this audit") | dict.fromkeys(own_files(db), "the knowledge base")
    for option, path in outputs.items():
        for other, what in taken.items():
            if path.resolve() == other.resolve() or (path.exists() and other.exists() and path.samefile(other)):
                raise BadInput(f"--{option} {path} is {what}; name another file")
        taken[path] = f"the file for --{option} too"
        if not path.resolve().parent.is_dir():
            raise BadInput(f"--{option} {path}: there is no such folder")
        if path.exists():
            _check_replaceable(option, path)
        if option in ("out", "unjudged") and path.suffix.lower() not in SHEET_SUFFIXES:
            raise BadInput(f"--{option} {path} must end in {', '.join(SHEET_SUFFIXES)}")


def _check_replaceable(option: str, path: Path) -> None:
    if not path.is_file():
        raise BadInput(f"--{option} {path} is not an ordinary file")
    with path.open("rb") as file:
        start = file.read(100)
    kind = int.from_bytes(start[_APPLICATION_ID_AT]) if start.startswith(_SQLITE) else None
    if kind == APPLICATION_ID:
        raise BadInput(f"--{option} {path} is a knowledge base; name another file")
    if start and kind != (RESULTS_ID if option == "results" else None):
        raise BadInput(f"--{option} {path} holds something else, and is left as it is; name another file")


def deliver(draft: Path, path: Path) -> None:
    """Put a finished file in place, so that a failure never leaves half of one."""
    path = path.resolve()
    beside = path.with_name(f".{path.name[:100]}.{os.getpid()}")
    try:
        shutil.move(draft, beside)
        beside.replace(path)
    except OSError as error:
        raise BadInput(f"{path} cannot be written: {error.strerror}") from None
    finally:
        beside.unlink(missing_ok=True)
