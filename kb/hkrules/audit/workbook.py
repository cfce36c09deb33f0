"""The rows of an XLSX workbook, as text. A number is its shortest decimal text."""

import warnings
import zipfile
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from datetime import datetime, time
from itertools import chain, islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from hkrules.audit.delimited import Record
from hkrules.audit.headers import HEADER_WITHIN, Names
from hkrules.errors import HkrulesError, UnreadableFile
from hkrules.messages.bilingual import Text

_UNCALCULATED = "(a formula with no saved value)"
_OTHER_SHEET = Text(
    "{}: the sheet “{}” was not read, as its header is not that of “{}”.",
    "{}：工作表「{}」的標題列與「{}」不同，故未有讀取。",
)


def records(path: Path, names: Names, notes: list[Text]) -> Generator[Record, None, None]:
    """The header, then the rows of every sheet that has that header: a long log runs over several."""
    try:
        with ExitStack() as stack, warnings.catch_warnings(action="ignore"):
            yield from _records(path, _sheets(path, stack), names, notes)
    except HkrulesError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise UnreadableFile(f"{path} is not an XLSX workbook that can be read ({error})") from None


def _records(path: Path, sheets: dict[str, Iterator[list[str]]], names: Names, notes: list[Text]) -> Iterator[Record]:
    tops = {title: top for title, rows in sheets.items() if (top := list(islice(rows, HEADER_WITHIN)))}
    if not tops:
        raise UnreadableFile(f"{path} is empty")
    found = {title: names.header_among(top) for title, top in tops.items()}
    best = max(found, key=lambda title: found[title][0])
    headers = tops[best][found[best][1]]
    yield headers, None
    for title, top in tops.items():
        line = found[title][1]
        if top[line] == headers:
            yield from ((cells, None) for cells in chain(top[line + 1 :], sheets[title]))
        else:
            notes.append(_OTHER_SHEET(path.name, title, best))


def _sheets(path: Path, stack: ExitStack) -> dict[str, Iterator[list[str]]]:
    def opened(values: bool) -> list[Any]:
        file = stack.enter_context(path.open("rb"))  # by content, whatever the file's name ends in
        sheets = stack.enter_context(closing(load_workbook(file, read_only=True, data_only=values))).worksheets
        for sheet in sheets:
            sheet.reset_dimensions()
        return sheets

    formulas = opened(False) if _has_formulas(path) else None
    return {sheet.title: _rows(sheet, formulas and formulas[place]) for place, sheet in enumerate(opened(True))}


def _has_formulas(path: Path) -> bool:
    with zipfile.ZipFile(path) as package:
        for name in (name for name in package.namelist() if "worksheets/" in name):
            with package.open(name) as part:
                tail = b""
                while chunk := part.read(1 << 20):
                    if b"</f>" in tail + chunk or b":f>" in tail + chunk:
                        return True
                    tail = chunk[-4:]
    return False


def _rows(sheet: Any, formulas: Any) -> Iterator[list[str]]:
    """A formula that was never calculated must not pass for a blank, which means "not given"."""
    written = formulas.iter_rows() if formulas else None
    for row in sheet.iter_rows():
        cells = [_text(cell.value) for cell in row]
        for place, cell in enumerate(next(written) if written else ()):
            if cell.data_type == "f" and row[place].value is None and row[place].data_type == "n":
                cells[place] = _UNCALCULATED
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(value: Any) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value)
