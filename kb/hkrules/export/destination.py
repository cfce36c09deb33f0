"""Where an export goes: a file that is replaced whole or not at all, and never one that holds something else."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hkrules.errors import BadInput

_DATABASE = b"SQLite format 3\0"
_SIDE_FILES = ("-journal", "-wal", "-shm")


def is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_DATABASE)) == _DATABASE


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a database, one of `inputs`, or a place where no file can go."""
    real = Path(os.path.realpath(path))
    owners = [
        real,
        *(real.with_name(real.name.removesuffix(end)) for end in _SIDE_FILES if real.name[1:].endswith(end)),
    ]
    if any(map(is_database, owners)):
        raise BadInput(f"{path} is a database, or part of one; it is left as it is, so name another file")
    if real.is_file() and any(source.is_file() and real.samefile(source) for source in inputs):
        raise BadInput(f"{path} is one of the files that were read; it is left as it is, so name another file")
    if not path.exists() and not real.parent.is_dir():
        raise BadInput(f"cannot write {path}: there is no folder {real.parent}")


@contextmanager
def sheets_on_disk(book: Any) -> Iterator[None]:
    """openpyxl writes each sheet to a temporary file. If that disk is full, say so once."""
    from lxml.etree import SerialisationError

    try:
        yield
    except (OSError, SerialisationError) as error:
        # Left open, each of its writers would fail again when it was collected, and print a traceback.
        for writer in (writer for page in book.worksheets for writer in (page._rows, page._writer) if writer):
            with suppress(OSError, SerialisationError):
                writer.close()
        cause = error.strerror if isinstance(error, OSError) else "it is full"
        raise BadInput(f"cannot write the workbook in the temporary folder, {tempfile.gettempdir()}: {cause}") from None


def write_whole(path: Path, data: bytes) -> None:
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(data)
        return
    real = Path(os.path.realpath(path))
    try:
        with tempfile.TemporaryDirectory(prefix=".hkrules-", dir=real.parent) as folder:
            draft = Path(folder, "draft")
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if real.exists():
                shutil.copymode(real, draft)
            draft.replace(real)
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
