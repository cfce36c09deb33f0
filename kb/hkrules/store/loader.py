"""Rows back to the model: the inverse of `writer`."""

import json
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from sqlite3 import Row as Record
from typing import TYPE_CHECKING, Any

from hkrules.model import Span
from hkrules.model.meaning import Definition, Obligation, Quantity, Reference, TermUse
from hkrules.model.rules import Band, Formula, Rule, formula_from_json
from hkrules.model.text import Cell, Clause, Document, Repair, Row, Source, Table
from hkrules.store.catalogue import Entry, InputFile
from hkrules.store.database import Queries
from hkrules.store.qualification_rows import load_qualifications
from hkrules.store.statement_codec import decode

if TYPE_CHECKING:
    from hkrules.link.twins import Twin

_PAGE = 5000


def load_source(reader: Queries, source_id: int) -> Source:
    name, text, kind, encoding = reader.rows(
        "SELECT name, text, format, encoding FROM sources WHERE id = ?", [source_id]
    )[0]
    hashes = reader.rows("SELECT sha256 FROM files WHERE source_id = ?", [source_id])
    return Source(name, text, kind, encoding, _repairs(reader, source_id, None), hashes[0][0] if hashes else "")


def load_document(reader: Queries, entry: Entry, source: Source) -> Document:
    clauses = []
    for start in range(0, entry.clauses, _PAGE):
        clauses += load_clauses(reader, entry, start, start + _PAGE)
    repairs = _repairs(reader, entry.source_id, entry.row)
    links = load_qualifications(reader, entry)
    return Document(entry.id, entry.lang, entry.title, source, clauses, repairs, entry.restatement, links)


def load_file(reader: Queries, file: InputFile, held: list[Entry]) -> None:
    """Fill in the documents that were read from one file."""
    source = load_source(reader, held[0].source_id)
    file.documents = [load_document(reader, entry, source) for entry in held]
    file.read_as = {entry.id: entry.read_as for entry in held if entry.read_as != entry.id}


def load_clauses(reader: Queries, entry: Entry, start: int, end: int) -> list[Clause]:
    """The clauses of a document from position `start` up to `end`, with everything that was read in them."""
    first = entry.first_clause_id
    ids = first + start, first + min(end, entry.clauses) - 1
    clauses = {r["id"]: _clause(r, first) for r in reader.rows("SELECT * FROM clauses WHERE id BETWEEN ? AND ?", ids)}

    def rows(table: str) -> list[Record]:
        return reader.rows(f"SELECT * FROM {table} WHERE clause_id BETWEEN ? AND ? ORDER BY clause_id, id", ids)

    for table, (attribute, make) in _ITEMS.items():
        for r in rows(table):
            getattr(clauses[r["clause_id"]], attribute).append(make(r))
    for r in rows("table_cells"):
        if grid := clauses[r["clause_id"]].table:
            _place_cell(grid, r)
    return list(clauses.values())


def load_twins(reader: Queries, en: Entry, zh: Entry) -> "list[Twin]":
    from hkrules.link.twins import Twin

    which = en.id, en.edition
    paired_rows = defaultdict(list)
    for twin_id, *pair in reader.rows(
        "SELECT twin_id, en_row, zh_row FROM twin_rows WHERE document = ? AND edition = ? ORDER BY id", which
    ):
        paired_rows[twin_id].append(tuple(pair))
    twins = reader.rows(
        "SELECT id, en_clause_id - ?1, zh_clause_id - ?2, within_clause_id - iif(en_clause_id IS NULL, ?1, ?2), sure"
        " FROM twins WHERE document = ?3 AND edition = ?4 ORDER BY id",
        (en.first_clause_id, zh.first_clause_id, *which),
    )
    return [Twin(a, b, paired_rows[id], within=within, sure=sure != 0) for id, a, b, within, sure in twins]


def _repairs(reader: Queries, source_id: int, document_id: int | None) -> list[Repair]:
    rows = reader.rows(
        "SELECT kind, message, source_start, source_end, result FROM repairs"
        " WHERE source_id = ? AND document_id IS ? ORDER BY id",
        (source_id, document_id),
    )
    return [Repair(kind, message, (start, end), result) for kind, message, start, end, result in rows]


def _clause(r: Record, first_id: int) -> Clause:
    parent = None if r["parent_id"] is None else r["parent_id"] - first_id
    anchors = [(here, there) for here, there in json.loads(r["anchors"])]
    table = None if r["table_rows"] is None else Table([], [Row([]) for _ in range(r["table_rows"])])
    return Clause(
        r["position"], parent, r["kind"], r["label"], r["text"], r["number"], bool(r["titled"]), anchors, table
    )


def _place_cell(table: Table, r: Record) -> None:
    cell = Cell(r["text"], _span(r), _formula(r), None, r["unit"], bool(r["damaged"]))
    if r["low_included"] is not None:
        ends = _decimal(r["band_low"]), _decimal(r["band_high"])
        cell.band = Band(*ends, bool(r["low_included"]), bool(r["high_included"]))
    match r["role"]:
        case "spanner":
            table.spanner = cell
        case "header":
            table.header.append(cell)
        case "group":
            table.rows[r["row_number"]].group = cell
        case _:
            table.rows[r["row_number"]].cells.append(cell)


def _span(r: Record) -> Span:
    return r["span_start"], r["span_end"]


def _decimal(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def _formula(r: Record) -> Formula | None:
    return None if r["formula"] is None else formula_from_json(json.loads(r["formula"]))


def _quantity(r: Record) -> Quantity:
    figure = Decimal(r["value"]), r["unit"], r["comparator"], _span(r)
    return Quantity(*figure, r["subject"], _decimal(r["spelled"]), r["role"], r["per"], r["from"])


def _obligation(r: Record) -> Obligation:
    marker = None if r["marker_start"] is None else (r["marker_start"], r["marker_end"])
    conditions, exceptions = json.loads(r["conditions"]), json.loads(r["exceptions"])
    return Obligation(r["actor"], r["modality"], r["action"], _span(r), marker, conditions, exceptions, r["discretion"])


def _definition(r: Record) -> Definition:
    return Definition(r["term"], r["meaning"], _span(r), r["translation"], json.loads(r["scope"]))


def _reference(r: Record) -> Reference:
    return Reference(r["target_label"], _span(r), r["target_document"], r["relation"], r["status"], r["target"])


def _term_use(r: Record) -> TermUse:
    return TermUse(r["term"], _span(r), r["defined_in"], r["defined_at"])


def _rule(r: Record) -> Rule:
    rule = Rule(r["subject"], _span(r), r["comparator"], _formula(r), r["unit"])
    rule.load_terms(json.loads(r["terms"]))
    return rule


_ITEMS: dict[str, tuple[str, Callable[[Record], Any]]] = {
    "statements": ("statements", lambda r: decode(r["reading"])),
    "quantities": ("quantities", _quantity),
    "stray_numbers": ("stray_numbers", _span),
    "obligations": ("obligations", _obligation),
    "definitions": ("definitions", _definition),
    "cross_references": ("references", _reference),
    "term_uses": ("terms", _term_use),
    "rules": ("rules", _rule),
}
"""For each table, the list on a clause that its rows go to, and what makes the item."""
