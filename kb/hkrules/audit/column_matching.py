"""A file's headers beside the columns that an audit would take them for, so that a person can check or map them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from hkrules.audit.daily_files import find_files
from hkrules.audit.headers import Names, by_name
from hkrules.audit.input_table import headers_of
from hkrules.audit.job import Paths, auditor, listed_paths
from hkrules.audit.scratch_database import started
from hkrules.errors import BadInput


@dataclass(slots=True)
class Header:
    text: str
    column: str | None
    """None if it is only carried into the outputs."""


@dataclass(slots=True)
class FileColumns:
    file: str
    headers: list[Header]
    unmatched: list[str]
    """The columns that this kind of file can have, and that no header was matched to."""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def match_columns(
    files: Paths, *, kind: str = "quotes", columns: Mapping[str, str] | None = None, encoding: str | None = None
) -> list[FileColumns]:
    """Read only the top of each file, and match its headers as `audit` would with the same `columns`.

    `kind` is the argument of `audit` that the files are for. A file with no known header is listed all the same.
    """
    known = auditor().audit_columns()
    if kind not in known:
        raise BadInput(f"a file of an audit is one of {', '.join(known)}, not {kind[:60]!r}")
    names = Names(known[kind], by_name(columns, [name for own in known.values() for name in own], "map"))
    with started() as engine:
        paths = find_files(listed_paths(files), [])
        return [_matched(path, headers_of(engine, path, names, encoding), names) for path in paths]


def _matched(path: Path, headers: list[str], names: Names) -> FileColumns:
    columns = {place: name for name, place in names.places(headers, str(path)).items()}
    matched = [Header(text, columns.get(place)) for place, text in enumerate(headers)]
    return FileColumns(str(path), matched, [name for name in names.known if name not in columns.values()])
