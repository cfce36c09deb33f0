"""A user's file as a relation that SQL can read, with its columns found by name."""

import csv
import gzip
import re
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import duckdb

from hkrules.audit import delimited
from hkrules.audit.headers import Names
from hkrules.audit.scratch_database import Engine, literal
from hkrules.errors import UnreadableFile
from hkrules.messages.bilingual import Text
from hkrules.model import Lang

DIRECT_FROM = 1 << 20
"""A CSV file of this many bytes goes straight to DuckDB, and is tidied in Python only if DuckDB refuses it."""
BLANKS = " \t\r\n\xa0\u3000"

_FEWEST = 20
_EXACT_TYPE = re.compile(r"U?(TINY|SMALL|BIG)INT|U?INTEGER|DECIMAL\(\d+,\d+\)|BOOLEAN|DATE|VARCHAR")


class Column(NamedTuple):
    sql: str
    type: str = "VARCHAR"

    @property
    def text(self) -> str:
        return self.sql if self.type == "VARCHAR" else f"({self.sql})::VARCHAR"


@dataclass(slots=True)
class Table:
    """Each of `sources` has a file's columns as c0, c1 and so on, then `malformed`: what is wrong with the line."""

    path: Path
    sources: list[str]
    headers: list[str]
    columns: dict[str, Column]
    files: list[Path]
    places: dict[str, int] = field(default_factory=dict)
    """Where each known column is among the headers of a single file."""
    partial: set[str] = field(default_factory=set)
    """The columns that only some of the files have."""
    delimiter: str = ""
    direct: bool = False
    underscores: bool = True
    """False if no cell has one."""
    notes: list[Text] = field(default_factory=list)
    _added: list[str] = field(default_factory=list)
    _is_copied: bool = False

    def copy_if_small(self, engine: Engine) -> None:
        """Put small files into one table, as DuckDB would otherwise prepare every query's sums again for each."""
        if len(self.files) > 1 and sum(file.stat().st_size for file in self.files) < DIRECT_FROM * len(self.files):
            engine.run(f"CREATE TABLE copied AS FROM {self.numbered}")
            self.sources, self._is_copied = ["copied"], True

    @property
    def relation(self) -> str:
        return self._over(f"FROM {source}" for source in self.sources)

    @property
    def numbered(self) -> str:
        """`relation`, with each row's `file_number` and its `row_number` in that file, both from 1."""
        if self._is_copied:
            return self.relation
        return self._over(
            f"SELECT {number} AS file_number, row_number() OVER () AS row_number, * FROM {source}"
            for number, source in enumerate(self.sources, 1)
        )

    def head(self, rows: int) -> str:
        """About so many of `relation`'s rows, from the top of every file."""
        each = max(rows // len(self.files), _FEWEST)
        limit = f"WHERE row_number <= {each}" if self._is_copied else f"LIMIT {each}"
        return self._over(f"FROM {source} {limit}" for source in self.sources)

    def _over(self, queries: Iterable[str]) -> str:
        relation = _union(list(queries))
        for column in self._added:
            relation = f"(SELECT *, {column} FROM {relation})"
        return relation

    def text(self, name: str) -> str:
        """A column's cells without the space around them; NULL where blank, or if there is no such column."""
        if name not in self.columns:
            return "NULL::VARCHAR"
        return f"nullif(trim({self.columns[name].text}, {literal(BLANKS)}), '')"

    def dated(self, name: str) -> str:
        """A column of times, with the row's date put before any that is only a time of day."""
        cell = self.text(name)
        if not (days := [self.text(other) for other in ("date", "trade_date") if other in self.columns]):
            return cell
        day = f"coalesce({', '.join(days)})"
        return f"CASE WHEN {is_time_of_day(cell)} THEN {day} || ' ' || {cell} ELSE {cell} END"

    def add(self, name: str, sql: str, kind: str = "VARCHAR") -> None:
        """Work a column out once, in the relation itself."""
        self.columns[name] = Column(f"added{len(self._added)}", kind)
        self._added.append(f"({sql})::{kind} AS {self.columns[name].sql}")

    def fill(self, name: str, column: Column) -> None:
        """Supply a column for the files that lack it."""
        if name in self.partial:
            column = Column(f"coalesce({self.text(name)}, {column.text})")
            self.partial.remove(name)
        self.columns[name] = column

    def has(self, name: str) -> bool:
        """Whether every file has a column."""
        return name in self.columns and name not in self.partial

    def require(self, *names: str) -> None:
        if absent := [name for name in names if name not in self.columns]:
            raise UnreadableFile(
                f"{self.path} has no column for {', '.join(absent)}; name yours with --map {absent[0]}=HEADER"
            )


def is_time_of_day(cell: str) -> str:
    """SQL: whether a cell has a time with no date, on the clock or as Excel's fraction of a day."""
    return f"regexp_matches({cell}, '^(\\D*\\d+:|0\\.\\d+$)')"


def _union(queries: list[str]) -> str:
    """In halves, so that a year of files does not nest too deeply."""
    if len(queries) == 1:
        return f"({queries[0]})"
    return f"({_union(queries[: len(queries) // 2])} UNION ALL {_union(queries[len(queries) // 2 :])})"


def _format_of(path: Path) -> str:
    """Told from the content."""
    if not path.is_file():
        raise UnreadableFile(f"{path}: {'it is not an ordinary file' if path.exists() else 'there is no such file'}")
    with path.open("rb") as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise UnreadableFile(f"{path} is an old or password-protected workbook; save it as XLSX or CSV")
    return {b"PAR1": "parquet", b"PK\x03\x04": "xlsx"}.get(start, "csv")


@contextmanager
def _undamaged(path: Path) -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error, gzip.BadGzipFile, UnicodeError) as error:
        raise UnreadableFile(f"{path} is damaged or cut short ({error})") from None


def headers_of(engine: Engine, path: Path, names: Names, encoding: str | None = None) -> list[str]:
    """The row that `open_table` would take for the header, even if no name in it is known."""
    if (kind := _format_of(path)) == "parquet":
        return list(_parquet_layout(engine, path)[1])
    if kind == "xlsx":
        from hkrules.audit import workbook

        with closing(workbook.records(path, names, [])) as rows:
            return next(rows)[0]
    with _undamaged(path):
        layout = delimited.layout_of(path, delimited.encoding_of(path, encoding, whole=False), names)
    return [header.strip(BLANKS) for header in layout.headers]


def open_table(
    engine: Engine, path: Path, names: Names, lang: Lang, encoding: str | None = None, *, direct: bool = False
) -> Table:
    """With `direct`, a large CSV file's faults show only when it is queried."""
    if (kind := _format_of(path)) == "parquet":
        return _parquet(engine, path, names)
    if kind == "xlsx":
        from hkrules.audit import workbook

        notes: list[Text] = []
        rows = workbook.records(path, names, notes)
        table = _tidied(engine, path, names, next(rows)[0], rows, lang)
        table.notes = notes
        return table
    with _undamaged(path):
        return _delimited(engine, path, names, lang, encoding, direct and path.stat().st_size >= DIRECT_FROM)


def _linked(engine: Engine, path: Path, suffix: str) -> str:
    link = engine.scratch(suffix)
    try:
        link.symlink_to(path.resolve())
    except OSError:  # Windows lets few users make links
        shutil.copyfile(path, link)
    return literal(str(link))


def _parquet_layout(engine: Engine, path: Path) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
    """SQL for the file, its headers and their types."""
    source = f"read_parquet({_linked(engine, path, '.parquet')}, hive_partitioning = false, binary_as_string = true)"
    try:
        headers, types = zip(*(row[:2] for row in engine.run(f"DESCRIBE FROM {source}")), strict=True)
    except duckdb.Error:
        raise UnreadableFile(f"{path} is a Parquet file that is damaged or cut short") from None
    return source, headers, types


def _parquet(engine: Engine, path: Path, names: Names) -> Table:
    source, headers, types = _parquet_layout(engine, path)
    aliases = ", ".join(f"c{place}" for place in range(len(headers)))
    table = _named(path, f"(SELECT *, NULL::VARCHAR AS malformed FROM {source} t({aliases}))", list(headers), names)
    # Any other type is read as its text, which for a float is the shortest decimal that stands for it.
    table.columns = {
        name: Column(f"c{at}", types[at]) if _EXACT_TYPE.fullmatch(types[at]) else Column(f"c{at}::VARCHAR")
        for name, at in table.places.items()
    }
    return table


def _delimited(engine: Engine, path: Path, names: Names, lang: Lang, encoding: str | None, direct: bool) -> Table:
    layout = delimited.layout_of(path, delimited.encoding_of(path, encoding, whole=not direct), names)
    if not direct:
        rows = delimited.records(path, layout, lambda done: engine.report("read", done))
        table = _tidied(engine, path, names, layout.headers, rows, lang)
    elif layout.encoding == "utf-8" and not layout.header_line:
        table = _direct(engine, path, names, layout)
    else:
        return _delimited(engine, path, names, lang, encoding, direct=False)
    table.delimiter = layout.delimiter
    return table


def _read_csv(file: str, columns: list[str], delimiter: str) -> str:
    types = ", ".join(f"{name}: 'VARCHAR'" for name in columns)
    return (
        f"read_csv({file}, columns = {{{types}}}, delim = {literal(delimiter)}, header = true, auto_detect = false, "
        """quote = '"', escape = '"', strict_mode = true, hive_partitioning = false)"""
    )


def _named(path: Path, relation: str, headers: list[str], names: Names) -> Table:
    names.require_any(headers, str(path))
    places = names.places(headers, str(path))
    columns = {name: Column(f"c{place}") for name, place in places.items()}
    return Table(path, [relation], [header.strip(BLANKS) for header in headers], columns, [path], places)


def _direct(engine: Engine, path: Path, names: Names, layout: delimited.Layout) -> Table:
    cells = [f"c{place}" for place in range(len(layout.headers))]
    source = _read_csv(_linked(engine, path, ".csv.gz" if delimited.is_gzip(path) else ".csv"), cells, layout.delimiter)
    # As in `_tidied`, an empty row is no quote, and nor is the header where files were joined end to end.
    is_header = " AND ".join(f"c{place} = {literal(name)}" for place, name in enumerate(layout.headers) if name)
    is_empty = " AND ".join(f"{cell} IS NULL" for cell in cells)
    kept = f"CASE WHEN {is_header} THEN false WHEN {is_empty} THEN false ELSE true END"
    table = _named(path, f"(SELECT *, NULL::VARCHAR AS malformed FROM {source} WHERE {kept})", layout.headers, names)
    table.direct = True
    table.underscores = delimited.is_gzip(path) or _has_underscores(path)
    return table


def _has_underscores(path: Path) -> bool:
    """Below the header. One look through the file costs far less than one in each cell."""
    with path.open("rb") as file:
        file.readline()
        return any(b"_" in chunk for chunk in iter(lambda: file.read(1 << 20), b""))


def _tidied(
    engine: Engine, path: Path, names: Names, headers: list[str], rows: Iterable[delimited.Record], lang: Lang
) -> Table:
    """A copy in plain UTF-8 CSV, with every row at the header's width."""
    width, copy = len(headers), engine.scratch(".csv")
    columns = [*(f"c{place}" for place in range(width)), "malformed"]
    table = _named(path, _read_csv(literal(str(copy)), columns, ","), headers, names)
    with copy.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        for cells, fault in rows:
            if cells != headers and "".join(cells).strip(BLANKS):
                writer.writerow([*cells[:width], *[""] * (width - len(cells)), fault.render(lang) if fault else ""])
    return table
