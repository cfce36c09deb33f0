"""A log that is kept as many files: finding them, and reading them as one table whatever their layouts."""

import filecmp
import glob
import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from hkrules.audit.headers import squeezed
from hkrules.audit.input_table import Column, Table
from hkrules.errors import UnreadableFile
from hkrules.messages.bilingual import Text

_LOG_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".parquet", ".pq", ".xlsx", ".xlsm", ".xls")
"""An old workbook is among them so that it is refused by name, and not passed over."""
_MOST_NAMED = 5

_TWICE = Text("{} was met twice, and is read once.", "{} 出現兩次，只讀取一次。")
_COPY = Text("{} is a copy of {}, and is left out.", "{} 是 {} 的副本，故不予計算。")
_NOT_LOGS = Text(
    "Files in {} that are not CSV, Parquet or XLSX by name, and were not read: {} ({}).",
    "{} 中名稱不屬 CSV、Parquet 或 XLSX、因而未有讀取的檔案：{} 個（{}）。",
)
_LACKING = Text(
    "Files with no column for {}, which is blank in their rows: {} ({}).",
    "沒有 {} 欄、其各列在該欄視作空白的檔案：{} 個（{}）。",
)


def find_files(given: Sequence[Path], notes: list[Text], others: Collection[Path] = ()) -> list[Path]:
    """The files that paths, folders and patterns stand for, each once. A folder or pattern passes over `others`."""
    passed_over = {path.resolve() for path in others}
    found: list[Path] = []
    for path in given:
        if path.exists() and not path.is_dir():
            found.append(path)
        elif matches := [match for match in _matches(path, notes) if match.resolve() not in passed_over]:
            found += matches
        else:
            cause = "no file matches it" if re.search(r"[*?[]", str(path)) else "there is no such file"
            raise UnreadableFile(f"{path}: {'it holds no CSV, Parquet or XLSX file' if path.is_dir() else cause}")
    return list(_once_each(found, notes))


def _matches(path: Path, notes: list[Text]) -> Iterator[Path]:
    places = [path] if path.is_dir() else [Path(name) for name in sorted(glob.glob(str(path), recursive=True))]
    for place in places:
        if not place.is_dir():
            yield from [place] * _is_shown(place.name)
        elif place == path or "**" not in str(path):  # such a pattern reaches into folders by itself
            files = sorted(_walk(place))
            if others := [file for file in files if file.suffix.lower() not in _LOG_SUFFIXES]:
                notes.append(_NOT_LOGS(str(place), len(others), _some(others)))
            yield from (file for file in files if file.suffix.lower() in _LOG_SUFFIXES)


def _walk(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise UnreadableFile(f"{error.filename} cannot be read: {error.strerror}")

    walked = set()
    for root, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        walked.add(Path(root).resolve())
        folders[:] = [name for name in folders if _is_shown(name) and Path(root, name).resolve() not in walked]
        yield from (Path(root, name) for name in names if _is_shown(name))


def _is_shown(name: str) -> bool:
    """Not hidden, not the lock that Excel keeps beside an open workbook, and not what a Mac adds to an archive."""
    return not name.startswith((".", "~$", "__MACOSX"))


def _once_each(files: list[Path], notes: list[Text]) -> Iterator[Path]:
    by_size: dict[int, list[Path]] = defaultdict(list)
    for file in files:
        if file.is_file():  # anything else is refused when it is opened
            alike = by_size[file.stat().st_size]
            twin = next((other for other in alike if file.samefile(other) or filecmp.cmp(file, other, False)), None)
            if twin:
                notes.append(_TWICE(file.name) if file.samefile(twin) else _COPY(*short_names([file, twin])))
                continue
            alike.append(file)
        yield file


def short_names(files: Sequence[Path]) -> list[str]:
    """Each file's path from the folder that holds them all."""
    paths = [os.path.abspath(file) for file in files]
    try:
        shared = os.path.commonpath([os.path.dirname(path) for path in paths])
    except ValueError:  # they are on different drives
        return paths
    return [Path(path).relative_to(shared).as_posix() for path in paths]


def _some(files: Sequence[Path]) -> str:
    return ", ".join(file.name for file in files[:_MOST_NAMED]) + ", …" * (len(files) > _MOST_NAMED)


def joined(parts: list[Table], path: Path) -> Table:
    """One table of all the parts' rows. Columns are matched by name, and are blank where a file lacks them."""
    if len(parts) == 1:
        return parts[0]
    keys = [_column_keys(part) for part in parts]
    headers: dict[tuple[str, int], str] = {}
    for part, own in zip(parts, keys, strict=True):
        for key, place in own.items():
            headers.setdefault(key, part.headers[place])
    table = Table(path, [], list(headers.values()), {}, [part.path for part in parts])
    table.notes = [note for part in parts for note in part.notes]
    table.underscores = any(part.underscores for part in parts)
    for name in dict.fromkeys(name for part in parts for name in part.columns):
        types = {part.columns[name].type for part in parts if name in part.columns}
        table.columns[name] = Column(f"known_{name}", types.pop() if len(types) == 1 else "VARCHAR")
        if lacking := [part.path for part in parts if name not in part.columns]:
            table.partial.add(name)
            table.notes.append(_LACKING(name, len(lacking), _some(lacking)))
    for part, own in zip(parts, keys, strict=True):
        cells = [f"{f'part.c{own[key]}' if key in own else 'NULL'}::VARCHAR AS c{at}" for at, key in enumerate(headers)]
        cells += [
            f"({part.columns.get(name, Column('NULL')).sql})::{column.type} AS {column.sql}"
            for name, column in table.columns.items()
        ]
        table.sources.append(f"(SELECT {', '.join(cells)}, malformed FROM {part.relation} part)")
    return table


def _column_keys(part: Table) -> dict[tuple[str, int], int]:
    """The place of each of a file's columns, by what it is and by how many like it come before."""
    known = {place: name for name, place in part.places.items()}
    keys: dict[tuple[str, int], int] = {}
    for place, header in enumerate(part.headers):
        name = f"={known[place]}" if place in known else squeezed(header)
        keys[name, sum(name == other for other, _ in keys)] = place
    return keys
