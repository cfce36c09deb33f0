"""The rows in breach, and those that were not judged, as CSV, XLSX or Parquet."""

import codecs
import re
import shutil
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from hkrules.audit.result import Audit
from hkrules.audit.scratch_database import Engine, identifier, literal
from hkrules.errors import UnreadableFile
from hkrules.messages.bilingual import Text
from hkrules.packs.hkex.audit.judge import Judge
from hkrules.packs.hkex.audit.row_verdicts import MOST_BREACHES, PARTS, judged_rows
from hkrules.store.catalogue import RESTATEMENT

Listing = dict[str, str]
"""The SQL for each column, by its header."""

IN_ORDER = "ORDER BY listed.file_number, listed.row_number"

_UNJUDGED = {name: name for name in ("status", "reason", "clause")}
_SHEET_ROWS = 1_048_575
_NUMBER_IN_A_SHEET = re.compile(r"(0|[1-9]\d{0,8})(\.\d{1,6})?")
"""Few enough digits that a spreadsheet holds it exactly."""
_FORMULA = r"^(\s*[-=+@＝]|[\t\r])"
_SIGNED_NUMBER = r"[-+]?[\d,]*\.?\d+"
_FURTHER = Text("{} is {}, limit {} ({})", "{} 為 {}，限額 {}（{}）")


def gather(judge: Judge, result: Audit, verdicts: list[str]) -> None:
    """Make the table `listed`, of the rows with these verdicts."""
    parts = [f"{part}{place}" for place in range(MOST_BREACHES) for part in PARTS]
    cells = [f"c{place}" for place in range(len(judge.table.headers))]
    if start := judge.table.columns.get("judged_from"):
        parts.append(f"make_timestamp({start.sql})::VARCHAR AS judged_from")
    judge.engine.run(
        f"CREATE TABLE listed AS SELECT file_number, row_number, verdict, status, reason, clause, "
        f"{', '.join(parts + cells)} FROM {judged_rows(judge)} WHERE verdict IN ({', '.join(map(literal, verdicts))})",
        "list",
    )
    counted = {"breach": result.breaches, "unjudged": result.unjudged}
    if judge.engine.run("SELECT count(*) FROM listed") != [(sum(counted[verdict] for verdict in verdicts),)]:
        raise UnreadableFile(f"{judge.table.path} changed while it was being read; audit a copy of it")


def row_columns(result: Audit) -> Listing:
    """Where a row is: its file, if the log has several, and its number there."""
    names = f"([{', '.join(map(literal, result.files))}])[file_number]"
    return ({"file": names} if len(result.files) > 1 else {}) | {"row": "row_number"}


def since_column(judge: Judge) -> Listing:
    return {"in_breach_from": "judged_from"} if "judged_from" in judge.table.columns else {}


def breach_columns(judge: Judge, result: Audit) -> Listing:
    """A row's first breach has columns of its own; any others are in `further`."""
    template = literal(_FURTHER.render(judge.rulebook.lang))
    others = (
        f"format({template}, check{place}, actual{place}, limit{place}, citation{place})"
        for place in range(1, MOST_BREACHES)
    )
    first = row_columns(result) | {"check": "check0", "actual": "actual0", "limit": "limit0", "clause": "citation0"}
    return first | {"further": f"nullif(concat_ws('; ', {', '.join(others)}), '')"} | since_column(judge)


def is_listing(headers: list[str]) -> bool:
    """Whether a file's headers start as those of a listing do."""
    own = [header.removeprefix("audit_") for header in headers]
    own = own[own[:1] == ["file"] :]
    return own[:5] == ["row", "check", "actual", "limit", "clause"] or own[:4] == ["row", *_UNJUDGED]


def with_carried(own: Listing, headers: list[str], *, yielding: bool = True) -> Listing:
    """Our columns, then the file's. Where two names clash, ours gives way if it is `yielding`."""
    carried: Listing = {}
    taken = set() if yielding else {name.casefold() for name in own}
    for place, header in enumerate(headers):
        name = header.replace("\0", "") or f"column_{place + 1}"
        while name.casefold() in taken:
            name += f"_{place + 1}"
        taken.add(name.casefold())
        carried[name] = f"c{place}"
    renamed: Listing = {}
    for name, sql in own.items():
        while yielding and name in taken:
            name = f"audit_{name}"
        renamed[name] = sql
    return renamed | carried


def write_listing(judge: Judge, result: Audit, verdict: str, suffix: str) -> Path:
    """A scratch file in the format that `suffix` names."""
    engine, lang = judge.engine, judge.rulebook.lang
    own = breach_columns(judge, result) if verdict == "breach" else row_columns(result) | _UNJUDGED
    if result.restatement:
        own["basis"] = literal(RESTATEMENT[lang])
    columns, path = with_carried(own, judge.table.headers), engine.scratch(suffix)
    rows = f"FROM listed WHERE verdict = '{verdict}' {IN_ORDER}"
    if suffix == ".parquet":
        named = ", ".join(f"{sql} AS {identifier(name)}" for name, sql in columns.items())
        engine.run(f"COPY (SELECT {named} {rows}) TO {literal(str(path))} (FORMAT parquet)", "write")
    elif suffix == ".csv":
        _write_csv(engine, columns, rows, path)
    else:
        _write_xlsx(engine, columns, rows, path, result)
    return path


def _inert(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula; after an apostrophe it shows it."""
    text = f"({cell})::VARCHAR"
    is_formula = f"regexp_matches({text}, '{_FORMULA}') AND NOT regexp_full_match({text}, '{_SIGNED_NUMBER}')"
    return f"CASE WHEN {is_formula} THEN '''' || {text} ELSE {text} END"


def _write_csv(engine: Engine, columns: Listing, rows: str, path: Path) -> None:
    header, body = engine.scratch(".csv"), engine.scratch(".csv")
    for part, cells, source in ((header, map(literal, columns), ""), (body, columns.values(), rows)):
        selected = ", ".join(f"{_inert(cell)} AS cell{place}" for place, cell in enumerate(cells))
        engine.run(f"COPY (SELECT {selected} {source}) TO {literal(str(part))} (HEADER false)", "write")
    with path.open("wb") as file:
        if not (_is_ascii(header) and _is_ascii(body)):  # without the mark, Excel garbles Chinese
            file.write(codecs.BOM_UTF8)
        for part in (header, body):
            with part.open("rb") as written:
                shutil.copyfileobj(written, file)


def _is_ascii(path: Path) -> bool:
    with path.open("rb") as file:
        return all(chunk.isascii() for chunk in iter(lambda: file.read(1 << 20), b""))


def _write_xlsx(engine: Engine, columns: Listing, rows: str, path: Path, result: Audit) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    def cell(text: str | None) -> Any:
        if text is None or _NUMBER_IN_A_SHEET.fullmatch(text):
            return text and Decimal(text)
        written = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
        written.data_type = "s"
        return written

    book = Workbook(write_only=True)
    [(total,)] = engine.run(f"SELECT count(*) FROM (SELECT 1 {rows})")
    found = engine.stream(f"SELECT {', '.join(f'({sql})::VARCHAR' for sql in columns.values())} {rows}")
    for first in range(0, total or 1, _SHEET_ROWS):
        sheet = book.create_sheet("rows" if not first else f"rows from {first + 1}")
        sheet.freeze_panes = "A2"
        sheet.append([cell(name) for name in columns])
        for done, row in enumerate(islice(found, _SHEET_ROWS), first):
            sheet.append([cell(text) for text in row])
            if not done % 5000:
                engine.report("write", done / total)
    sheet = book.create_sheet("warnings")
    for warning in [*result.notes, *(caveat.text for caveat in result.warnings)]:
        sheet.append([cell(warning)])
    book.save(path)
