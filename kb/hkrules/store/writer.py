"""Documents to rows. The columns of each table, and their order, are in `schema.TABLES`."""

import sqlite3
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from hkrules.link.twins import Twin
from hkrules.model.rules import Formula, formula_text, formula_to_json
from hkrules.model.text import Cell, Document, Repair, Source, Table
from hkrules.store import schema
from hkrules.store.catalogue import Edition, InputFile
from hkrules.store.index_keys import label_key, term_key, tokens
from hkrules.store.qualification_rows import add_qualifications
from hkrules.store.row_reuse import Steps
from hkrules.store.rows import ClauseRows, Rows, as_json, exact, lent
from hkrules.store.statement_rows import StatementWriter


class Writer:
    """Fills an empty database, an edition at a time. `taken` are the table names that are the user's.

    Rows of `old`, the file that it will replace, are reused where they would come out the same.
    """

    def __init__(self, connection: sqlite3.Connection, taken: Iterable[str] = (), old: Path | None = None) -> None:
        self._connection, self._taken = connection, set(taken)
        schema.create_all(connection, self._taken)
        connection.commit()
        self._rows = Rows(connection, self._taken)
        self._counts = self._rows.counts
        self.steps = Steps(connection, self._rows, self._taken, old)
        self._keys: Mapping[tuple[str, str], str] = {}
        self._sources: deque[tuple[int, str, str, str, str, str]] = deque()
        self._edition = ""
        self._first_clause: dict[tuple[str, str], int] = {}
        self._statements = StatementWriter(self._rows, self._edition, [])

    def add(self, table: str, *values: Any) -> int:
        """Add a row and return its id."""
        return self._rows.add(table, *values)

    def finish(self) -> sqlite3.Connection:
        self._rows.flush()
        self.steps.close()
        while self._sources:
            *about, text = self._sources.popleft()
            # A long text is copied twice more on its way in, so only its UTF-8 is kept until then.
            encoded = text.encode()
            del text
            self._connection.execute("INSERT INTO sources VALUES (?, ?, ?, ?, ?, CAST(? AS TEXT))", [*about, encoded])
        schema.create_indexes(self._connection, schema.TABLES, self._taken)
        self._connection.execute("INSERT INTO search_index (search_index) VALUES ('optimize')")
        self._connection.commit()
        return self._connection

    def clause_id(self, document: str, lang: str, position: int | None) -> int | None:
        """The row of a clause in the edition that was added last."""
        first = self._first_clause.get((document, lang))
        return None if first is None or position is None else first + position

    def add_edition(
        self, edition: Edition, files: list[InputFile], keys: Mapping[tuple[str, str], str] | None = None
    ) -> None:
        """`keys` has, by id and language, a digest of all that a document's rows depend on."""
        self._edition, self._keys = edition.date, keys or {}
        self.add("editions", edition.date, edition.built_on, edition.reader, edition.bundled)
        self._first_clause = {}
        documents = [document for file in files for document in file.documents]
        self._statements = StatementWriter(self._rows, edition.date, documents)
        next_id = self._counts["clauses"] + 1
        for row, document in enumerate(documents, self._counts["documents"] + 1):
            self._first_clause[document.id, document.lang] = next_id
            self.steps.place((edition.date, document.id, document.lang), row, next_id)
            next_id += len(document.clauses)
        for file in files:
            source_id = self._add_source(file) if file.documents else None
            self.add("files", file.path, edition.date, file.sha256, file.reason, source_id)
        add_qualifications(self._rows, edition.date, documents, self.clause_id)
        self._rows.flush()

    def add_twins(self, en: Document, zh: Document, twins: list[Twin]) -> None:
        for twin in twins:
            clause = en.clauses[twin.en] if twin.en is not None else zh.clauses[twin.zh or 0]
            where = en.cite(clause), en.id, self._edition
            ids = self.clause_id(en.id, "en", twin.en), self.clause_id(zh.id, "zh", twin.zh)
            within = self.clause_id(en.id, "en" if twin.en is None else "zh", twin.within)
            twin_id = self.add("twins", *where, *ids, within, twin.sure)
            for rows in twin.rows:
                self.add("twin_rows", *where, *rows, twin_id)
        self._statements.add_twins(en, zh, twins)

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
            self._add_text(document, document_id)
        return source_id

    def _add_text(self, document: Document, document_id: int) -> None:
        write, first_statement = partial(self._add_clauses, document, document_id), self._counts["statements"] + 1
        if not (key := self._keys.get((document.id, document.lang))):
            write()
        elif self.steps.run(key, write):
            self._statements.copied(document, first_statement)
        for indexed in search_words(document):  # The index keeps no text that could be copied.
            self.add("search_index", *indexed)

    def _add_repairs(
        self, repairs: list[Repair], source: Source, where: tuple[str, str], ids: tuple[int | None, int]
    ) -> None:
        for repair in repairs:
            what = repair.kind, repair.message, source.text[slice(*repair.span)], repair.result
            self.add("repairs", *where, *what, self._edition, *ids, *repair.span)

    def _add_clauses(self, document: Document, document_id: int) -> None:
        for clause in document.clauses:
            where = document.cite(clause), document.id, document.lang
            clause_id = self.add(
                "clauses",
                *(*where, clause.kind, clause.number, lent(clause.text), clause.label, self._edition),
                *(int(clause.titled), len(clause.table.rows) if clause.table else None),
                *(clause.position, self.clause_id(document.id, document.lang, clause.parent), document_id),
                *(*clause.source_span(), str(list(map(list, clause.anchors))), label_key(clause.label)),
            )
            into = ClauseRows(self._rows, clause, where, self._edition, clause_id)
            self._statements.add_clause(document, into)
            self._add_items(into)

    def _add_items(self, into: ClauseRows) -> None:
        clause, lang = into.clause, into.lang
        if clause.table:
            _add_cells(into, clause.table)
        for d in clause.definitions:
            keys = term_key(d.term), term_key(d.translation)
            into.add("definitions", d.span, d.term, d.translation, d.meaning, as_json(d.scope), *keys)
        for r in clause.references:
            words = clause.words(r.span)
            into.add("cross_references", r.span, words, r.relation, r.status, r.target, r.label, r.document)
        for t in clause.terms:
            into.add("term_uses", t.span, t.term, t.document, t.position, self.clause_id(t.document, lang, t.position))
        for rule in clause.rules:
            says = rule.subject, rule.comparator, *_formula(rule.formula), rule.unit
            into.add("rules", rule.span, *says, clause.words(rule.span), as_json(rule.terms_to_json()))


def search_words(document: Document) -> Iterator[tuple[str, str]]:
    """For each clause, its words and those of the heading above it, as the search index takes them."""
    headings: dict[int | None, str] = {None: ""}
    for clause in document.clauses:
        words = "" if clause.kind == "contents" else tokens(clause.text)
        above = headings.get(clause.parent, "")
        headings[clause.position] = words if clause.titled or clause.kind in ("part", "heading") else above
        yield words, above


def _add_cells(into: ClauseRows, table: Table) -> None:
    def add(cell: Cell, role: str, *place: int | str | None) -> None:
        band = cell.band
        limits = (exact(band.low), exact(band.high), band.low_included, band.high_included) if band else (None,) * 4
        says = cell.text, *_formula(cell.formula), cell.unit
        into.add("table_cells", cell.span, role, *place, *says, *limits, int(cell.damaged))

    if table.spanner:
        add(table.spanner, "spanner", None, None, "", "")
    headings = {column: cell.text for column, cell in enumerate(table.header)}
    for column, cell in enumerate(table.header):
        add(cell, "header", None, column, "", cell.text)
    for number, row in enumerate(table.rows):
        if row.group:
            add(row.group, "group", number, None, "", "")
        for column, cell in enumerate(row.cells):
            add(cell, "body", number, column, row.cells[0].text, headings.get(column, ""))


def _formula(formula: Formula | None) -> tuple[str | None, str | None]:
    return (None, None) if formula is None else (formula_text(formula), as_json(formula_to_json(formula)))
