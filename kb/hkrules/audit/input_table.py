"""A user's file as a relation that SQL can read, with its columns found by name."""

import csv
import gzip
import re
import shutil
import zlib
from collections.abc import Iterable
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

_EXACT_TYPE = re.compile(r"U?(TINY|SMALL|BIG)INT|U?INTEGER|DECIMAL\(\d+,\d+\)|BOOLEAN|DATE|VARCHAR")


class Column(NamedTuple):
    sql: str
    type: str = "VARCHAR"

    @property
    def text(self) -> str:
        return self.sql if self.type == "VARCHAR" else f"({self.sql})::VARCHAR"


@dataclass(slots=True)
class Table:
    """`relation` has the file's columns as c0, c1 and so on, then `malformed`: what is wrong with the line, or NULL."""

    path: Path
    relation: str
    headers: list[str]
    columns: dict[str, Column]
    delimiter: str = ""
    direct: bool = False
    underscores: bool = True
    """False if no cell has one."""
    notes: list[Text] = field(default_factory=list)
    _added: int = 0

    def text(self, name: str) -> str:
        """A column's cells without the space around them; NULL where blank, or if there is no such column."""
        if name not in self.columns:
            return "NULL::VARCHAR"
        return f"nullif(trim({self.columns[name].text}, {literal(BLANKS)}), '')"

    def dated(self, name: str) -> str:
        """A column of times, with the row's date put before any that is only a time of day."""
        cell = self.text(name)
        if not (day := next((other for other in ("date", "trade_date") if other in self.columns), None)):
            return cell
        return f"CASE WHEN regexp_matches({cell}, '^\\D*\\d+:') THEN {self.text(day)} || ' ' || {cell} ELSE {cell} END"

    def add(self, name: str, sql: str, kind: str = "VARCHAR") -> None:
        """Work a column out once, in the relation itself."""
        self._added += 1
        self.relation = f"(SELECT *, ({sql})::{kind} AS added{self._added} FROM {self.relation})"
        self.columns[name] = Column(f"added{self._added}", kind)

    def require(self, *names: str) -> None:
        if absent := [name for name in names if name not in self.columns]:
            raise UnreadableFile(
                f"{self.path} has no column for {', '.join(absent)}; name yours with --map {absent[0]}=HEADER"
            )


def open_table(
    engine: Engine, path: Path, names: Names, lang: Lang, encoding: str | None = None, *, direct: bool = False
) -> Table:
    """The format is told from the content. With `direct`, a large CSV file's faults show only when it is queried."""
    if not path.is_file():
        raise UnreadableFile(f"{path}: {'it is not an ordinary file' if path.exists() else 'there is no such file'}")
    with path.open("rb") as file:
        start = file.read(4)
    if start == b"PAR1":
        return _parquet(engine, path, names)
    if start == b"\xd0\xcf\x11\xe0":
        raise UnreadableFile(f"{path} is an old or password-protected workbook; save it as XLSX or CSV")
    if start == b"PK\x03\x04":
        from hkrules.audit import workbook

        notes: list[Text] = []
        rows = workbook.records(path, names, notes)
        table = _tidied(engine, path, names, next(rows)[0], rows, lang)
        table.notes = notes
        return table
    try:
        return _delimited(engine, path, names, lang, encoding, direct and path.stat().st_size >= DIRECT_FROM)
    except (EOFError, zlib.error, gzip.BadGzipFile, UnicodeError) as error:
        raise UnreadableFile(f"{path} is damaged or cut short ({error})") from None


def _linked(engine: Engine, path: Path, suffix: str) -> str:
    link = engine.scratch(suffix)
    try:
        link.symlink_to(path.resolve())
    except OSError:  # Windows lets few users make links
        shutil.copyfile(path, link)
    return literal(str(link))


def _parquet(engine: Engine, path: Path, names: Names) -> Table:
    source = f"read_parquet({_linked(engine, path, '.parquet')}, hive_partitioning = false, binary_as_string = true)"
    try:
        headers, types = zip(*(row[:2] for row in engine.run(f"DESCRIBE FROM {source}")), strict=True)
    except duckdb.Error:
        raise UnreadableFile(f"{path} is a Parquet file that is damaged or cut short") from None
    if not names.score(headers):
        raise names.unrecognised(str(path), headers)
    # Any other type is read as its text, which for a float is the shortest decimal that stands for it.
    columns = {
        name: Column(f"c{at}", types[at]) if _EXACT_TYPE.fullmatch(types[at]) else Column(f"c{at}::VARCHAR")
        for name, at in names.places(headers, str(path)).items()
    }
    aliases = ", ".join(f"c{place}" for place in range(len(headers)))
    return Table(path, f"(SELECT *, NULL::VARCHAR AS malformed FROM {source} t({aliases}))", list(headers), columns)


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
    columns = {name: Column(f"c{place}") for name, place in names.places(headers, str(path)).items()}
    return Table(path, relation, [header.strip(BLANKS) for header in headers], columns)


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
