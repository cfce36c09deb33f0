"""Format 1 to format 2: the stored text of every edition is read again for its statements and qualifications.

Clauses, references, rules, findings and decisions stay as they were. Obligations and quantities are views of
statements, so they are replaced. So are the search keys, since more characters are now folded together.
"""

import sqlite3
from copy import deepcopy
from dataclasses import replace
from typing import Any

from hkrules.link.document_names import Library
from hkrules.link.qualifying import qualify
from hkrules.model.text import Clause, Document, Source
from hkrules.parse import annotate
from hkrules.store import catalogue, schema
from hkrules.store.catalogue import Edition, Entry
from hkrules.store.decision_history import apply_decisions
from hkrules.store.decisions import BUNDLED, create_decisions_table, insert_grounds, load_decisions
from hkrules.store.finding_rows import finding_of
from hkrules.store.grounds import set_grounds
from hkrules.store.index_keys import term_key
from hkrules.store.loader import load_document, load_source, load_twins
from hkrules.store.qualification_rows import add_qualifications
from hkrules.store.rows import ClauseRows, Rows
from hkrules.store.statement_rows import StatementWriter
from hkrules.store.taken_names import ADDED, names_in, use_plain_names
from hkrules.store.writer import search_words

_REPLACED = ("obligations", "quantities", "stray_numbers")


class _Queries:
    """What the loader needs of a `Reader`, on the connection that holds the migration's transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def rows(self, sql: str, parameters: Any = ()) -> list[sqlite3.Row]:
        cursor = self._connection.cursor()
        cursor.row_factory = sqlite3.Row
        return cursor.execute(sql, parameters).fetchall()


def add_statements(connection: sqlite3.Connection) -> None:
    taken = names_in(connection) & set(ADDED)
    tables = [name for name in schema.TABLES if name in (*_REPLACED, *ADDED)]
    attached = _drop(connection, [*_REPLACED, *(name for name in schema.VIEWS if name not in ADDED)])
    connection.execute("ALTER TABLE twins ADD COLUMN within_clause_id INTEGER REFERENCES clauses (id)")
    connection.execute("ALTER TABLE twins ADD COLUMN sure INTEGER DEFAULT 1")
    create_decisions_table(connection)
    schema.create_tables(connection, tables, taken)
    use_plain_names(connection)
    reader, rows = _Queries(connection), Rows(connection, taken)
    held = catalogue.entries(reader)
    connection.execute("INSERT INTO search_index (search_index) VALUES ('delete-all')")
    for edition in catalogue.editions(reader):
        documents = _read_edition(reader, [entry for entry in held if entry.edition == edition.date])
        _add_edition(reader, rows, edition.date, documents)
        _ground_decisions(connection, edition, list(documents.values()))
        for entry, document in documents.items():
            indexed = ((id, *words) for id, words in enumerate(search_words(document), entry.first_clause_id))
            connection.executemany("INSERT INTO search_index (rowid, words, heading) VALUES (?, ?, ?)", indexed)
    _renew_keys(connection)
    for name in taken:
        connection.execute(f"DROP VIEW temp.{name}")
    schema.create_indexes(connection, tables, taken)
    for name, sql in attached:
        if name.lower() not in names_in(connection):
            connection.execute(sql)


def _ground_decisions(connection: sqlite3.Connection, edition: Edition, documents: list[Document]) -> None:
    """Record what the decisions that still hold rest on, while the text that they were made on is at hand."""
    reader = _Queries(connection)
    if decisions := load_decisions(reader.rows):
        findings = [finding_of(row) for row in reader.rows("SELECT * FROM findings WHERE edition = ?", [edition.date])]
        apply_decisions(findings, [decision._replace(grounds=()) for decision in decisions])
        decided = [finding for finding in findings if finding.history]
        set_grounds(decided, documents)
        for finding in decided:
            held = (d for d in finding.history if (d.en_digest, d.zh_digest) == (finding.en_digest, finding.zh_digest))
            grounds = (finding.grounds, BUNDLED) if edition.bundled else (finding.grounds,)
            insert_grounds(connection, [decision._replace(grounds=grounds) for decision in held])


def _drop(connection: sqlite3.Connection, names: list[str]) -> list[tuple[str, str]]:
    """Drop tables and views. Returns the indexes and triggers that went with them, since some may be the user's."""
    held = connection.execute("SELECT type, name, tbl_name, sql FROM sqlite_master WHERE sql IS NOT NULL").fetchall()
    for kind, name, _, _ in held:
        if kind in ("table", "view") and name in names:
            connection.execute(f"DROP {kind} {name}")
    return [(name, sql) for kind, name, on, sql in held if kind in ("index", "trigger") and on.lower() in names]


def _renew_keys(connection: sqlite3.Connection) -> None:
    connection.create_function("key_of", 1, term_key)
    for column in ("term", "translation"):
        connection.execute(
            f"UPDATE definitions SET {column}_key = key_of({column}) WHERE {column}_key != key_of({column})"
        )


def _read_edition(reader: _Queries, entries: list[Entry]) -> dict[Entry, Document]:
    sources: dict[int, Source] = {id: load_source(reader, id) for id in {entry.source_id for entry in entries}}
    documents = {entry: load_document(reader, entry, sources[entry.source_id]) for entry in entries}
    for document in documents.values():
        _read_again(document)
    return documents


def _add_edition(reader: _Queries, rows: Rows, edition: str, documents: dict[Entry, Document]) -> None:
    writer = StatementWriter(rows, edition, list(documents.values()))
    for entry, document in documents.items():
        for clause in document.clauses:
            where = document.cite(clause), document.id, document.lang
            writer.add_clause(
                document, ClauseRows(rows, clause, where, edition, entry.first_clause_id + clause.position)
            )
    first: dict[tuple[str, str], int] = {(entry.id, entry.lang): entry.first_clause_id for entry in documents}
    qualify(Library(list(documents.values())))
    add_qualifications(
        rows, edition, documents.values(), lambda id, lang, at: None if at is None else first[id, lang] + at
    )
    chinese = {entry.id: entry for entry in documents if entry.lang == "zh"}
    for en in documents:
        if en.lang == "en" and (zh := chinese.get(en.id)):
            writer.add_twins(documents[en], documents[zh], load_twins(reader, en, zh))
    rows.flush()


def _read_again(document: Document) -> None:
    bare = [
        Clause(c.position, c.parent, c.kind, c.label, c.text, c.number, c.titled, c.anchors, deepcopy(c.table))
        for c in document.clauses
    ]
    annotate(replace(document, clauses=bare))
    for clause, read in zip(document.clauses, bare, strict=True):
        for name in ("statements", *_REPLACED):
            setattr(clause, name, getattr(read, name))
