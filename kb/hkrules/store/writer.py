"""Documents to rows. The columns of each table, and their order, are in `schema.TABLES`."""

import json
import sqlite3
from collections import defaultdict, deque
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from sqlite_utils import Database

from hkrules.link.twins import Twin
from hkrules.model import Span
from hkrules.model.rules import Formula, formula_text, formula_to_json
from hkrules.model.text import Cell, Clause, Document, Repair, Source, Table
from hkrules.store import schema
from hkrules.store.catalogue import Edition, InputFile
from hkrules.store.index_keys import label_key, term_key, tokens

_BATCH = 500
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False)

Item = tuple[str, Span, tuple[Any, ...]]
"""A table, a span of the clause, and the values of the table's own columns."""


class Writer:
    """Fills an empty database, an edition at a time."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = Database(connection, execute_plugins=False)
        schema.create_tables(self._db)
        connection.commit()
        self._counts: defaultdict[str, int] = defaultdict(int)
        self._waiting: defaultdict[str, list[tuple[Any, ...]]] = defaultdict(list)
        self._sources: deque[tuple[int, str, str, str, str, str]] = deque()
        self._edition = ""
        self._first_clause: dict[tuple[str, str], int] = {}

    def add(self, table: str, *values: Any) -> int:
        """Add a row and return its id. Ids count up from 1, so a document's clauses have a run of them."""
        return self._add(table, values)

    def _add(self, table: str, values: tuple[Any, ...]) -> int:
        row_id = self._counts[table] = self._counts[table] + 1
        waiting = self._waiting[table]
        waiting.append((row_id, *values))
        if len(waiting) >= _BATCH:
            self._flush(table)
        return row_id

    def _flush(self, table: str) -> None:
        if rows := self._waiting.pop(table, None):
            columns = "(rowid, words, heading)" if table == "search_index" else ""
            self._db.conn.executemany(f"INSERT INTO {table} {columns} VALUES ({', '.join('?' * len(rows[0]))})", rows)

    def _flush_all(self) -> None:
        for table in list(self._waiting):
            self._flush(table)

    def finish(self) -> sqlite3.Connection:
        self._flush_all()
        while self._sources:
            *about, text = self._sources.popleft()
            # A long text is copied twice more on its way in, so only its UTF-8 is kept until then.
            encoded = text.encode()
            del text
            self._db.conn.execute("INSERT INTO sources VALUES (?, ?, ?, ?, ?, CAST(? AS TEXT))", [*about, encoded])
        schema.create_indexes(self._db)
        self._db.conn.commit()
        return self._db.conn

    def clause_id(self, document: str, lang: str, position: int | None) -> int | None:
        """The row of a clause in the edition that was added last."""
        first = self._first_clause.get((document, lang))
        return None if first is None or position is None else first + position

    def add_edition(self, edition: Edition, files: list[InputFile]) -> None:
        self._edition = edition.date
        self.add("editions", edition.date, edition.built_on, edition.reader, edition.bundled)
        self._first_clause = {}
        next_id = self._counts["clauses"] + 1
        for document in (document for file in files for document in file.documents):
            self._first_clause[document.id, document.lang] = next_id
            next_id += len(document.clauses)
        for file in files:
            source_id = self._add_source(file) if file.documents else None
            self.add("files", file.path, edition.date, file.sha256, file.reason, source_id)
        self._flush_all()

    def add_twins(self, en: Document, zh: Document, twins: list[Twin]) -> None:
        for twin in twins:
            clause = en.clauses[twin.en] if twin.en is not None else zh.clauses[twin.zh or 0]
            where = en.cite(clause), en.id, self._edition
            ids = self.clause_id(en.id, "en", twin.en), self.clause_id(zh.id, "zh", twin.zh)
            twin_id = self.add("twins", *where, *ids)
            for rows in twin.rows:
                self.add("twin_rows", *where, *rows, twin_id)

    def _add_source(self, file: InputFile) -> int:
        source = file.documents[0].source
        source_id = self._counts["sources"] = self._counts["sources"] + 1
        self._sources.append((source_id, source.name, self._edition, source.format, source.encoding, source.text))
        self._add_repairs(source.repairs, source, ("", ""), (None, source_id))
        for document in file.documents:
            document_id = self.add(
                "documents",
                *(document.id, document.lang, document.title, self._edition, document.restatement),
                file.read_as.get(document.id, document.id),
                *(len(document.clauses), self._first_clause[document.id, document.lang], source_id),
            )
            self._add_repairs(document.repairs, source, (document.id, document.lang), (document_id, source_id))
            self._add_clauses(document, document_id)
        return source_id

    def _add_repairs(
        self, repairs: list[Repair], source: Source, where: tuple[str, str], ids: tuple[int | None, int]
    ) -> None:
        for repair in repairs:
            what = repair.kind, repair.message, source.text[slice(*repair.span)], repair.result
            self.add("repairs", *where, *what, self._edition, *ids, *repair.span)

    def _add_clauses(self, document: Document, document_id: int) -> None:
        headings: dict[int | None, str] = {None: ""}
        for clause in document.clauses:
            where = document.cite(clause), document.id, document.lang
            clause_id = self.add(
                "clauses",
                *(*where, clause.kind, clause.number, _lent(clause.text), clause.label, self._edition),
                *(int(clause.titled), len(clause.table.rows) if clause.table else None),
                *(clause.position, self.clause_id(document.id, document.lang, clause.parent), document_id),
                *(*clause.source_span(), str(list(map(list, clause.anchors))), label_key(clause.label)),
            )
            for table, span, values in self._items(clause, document.lang):
                self._add(table, where + values + (self._edition, clause_id) + span + clause.source_span(span))
            words = "" if clause.kind == "contents" else tokens(clause.text)
            above = headings.get(clause.parent, "")
            headings[clause.position] = words if clause.titled or clause.kind in ("part", "heading") else above
            self.add("search_index", words, above)

    def _items(self, clause: Clause, lang: str) -> Iterator[Item]:
        words = clause.words
        if clause.table:
            yield from _cells(clause.table)
        for q in clause.quantities:
            yield (
                "quantities",
                q.span,
                (q.subject, q.comparator, _exact(q.value), q.unit, words(q.span), _exact(q.spelled)),
            )
        for span in clause.stray_numbers:
            yield "stray_numbers", span, (words(span),)
        for o in clause.obligations:
            limits = _encode(o.conditions), _encode(o.exceptions), o.discretion
            yield "obligations", o.span, (o.actor, o.modality, _lent(o.action), *limits, *(o.marker or (None, None)))
        for d in clause.definitions:
            keys = term_key(d.term), term_key(d.translation)
            yield "definitions", d.span, (d.term, d.translation, d.meaning, _encode(d.scope), *keys)
        for r in clause.references:
            yield "cross_references", r.span, (words(r.span), r.relation, r.status, r.target, r.label, r.document)
        for t in clause.terms:
            yield "term_uses", t.span, (t.term, t.document, t.position, self.clause_id(t.document, lang, t.position))
        for rule in clause.rules:
            says = rule.subject, rule.comparator, *_formula(rule.formula), rule.unit
            yield "rules", rule.span, (*says, words(rule.span), _encode(rule.terms_to_json()))


def _cells(table: Table) -> Iterator[Item]:
    def item(cell: Cell, role: str, *place: int | str | None) -> Item:
        band = cell.band
        limits = (_exact(band.low), _exact(band.high), band.low_included, band.high_included) if band else (None,) * 4
        says = cell.text, *_formula(cell.formula), cell.unit
        return "table_cells", cell.span, (role, *place, *says, *limits, int(cell.damaged))

    if table.spanner:
        yield item(table.spanner, "spanner", None, None, "", "")
    headings = {column: cell.text for column, cell in enumerate(table.header)}
    for column, cell in enumerate(table.header):
        yield item(cell, "header", None, column, "", cell.text)
    for number, row in enumerate(table.rows):
        if row.group:
            yield item(row.group, "group", number, None, "", "")
        for column, cell in enumerate(row.cells):
            yield item(cell, "body", number, column, row.cells[0].text, headings.get(column, ""))


def _lent(text: str) -> str:
    """A copy to throw away. Python attaches its UTF-8 to a string that is stored, for as long as the string lives."""
    return text if text.isascii() else text.encode().decode()


def _formula(formula: Formula | None) -> tuple[str | None, str | None]:
    return (None, None) if formula is None else (formula_text(formula), _encode(formula_to_json(formula)))


def _encode(value: Any) -> str:
    return "[]" if value == [] else _ENCODER.encode(value)


def _exact(number: Decimal | None) -> str | None:
    return None if number is None else format(number, "f")
