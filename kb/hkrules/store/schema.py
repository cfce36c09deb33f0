"""The tables, indexes and views that a build owns. Anything else in the file is carried over by a rebuild."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from sqlite_utils import Database

from hkrules.store.database import APPLICATION_ID, FORMAT_VERSION
from hkrules.store.index_keys import TOKENIZER
from hkrules.store.taken_names import stored_name, stored_sql


class Layout(NamedTuple):
    """A table's columns after `id`, in the order that the writer gives them. `name:int` is an integer; others are text.

    Decimals are text, so that they stay exact.
    """

    columns: str
    indexes: tuple[str, ...] = ()

    def types(self) -> dict[str, type]:
        return {name.removesuffix(":int"): int if name.endswith(":int") else str for name in self.columns.split()}


def _item(columns: str, *indexes: str) -> Layout:
    """A table of things read in a clause: where it is, its own columns, and its span in the clause and the source."""
    spans = "span_start:int span_end:int source_start:int source_end:int"
    return Layout(f"citation document lang {columns} edition clause_id:int {spans}", ("clause_id", *indexes))


def _part(columns: str, *indexes: str) -> Layout:
    """A table of the parts of statements."""
    return Layout(f"citation document lang {columns} edition clause_id:int", ("statement_id", *indexes))


TABLES = {
    "editions": Layout("edition built_on reader bundled:int"),
    "sources": Layout("name edition format encoding text"),
    "files": Layout("path edition sha256 reason source_id:int"),
    "documents": Layout(
        "document lang title edition restatement:int read_as clauses:int first_clause_id:int source_id:int",
        ("document",),
    ),
    "clauses": Layout(
        "citation document lang kind number text label edition titled:int table_rows:int position:int parent_id:int"
        " document_id:int source_start:int source_end:int anchors label_key",
        ("citation", "document_id", "label_key"),
    ),
    "repairs": Layout(
        "document lang kind message original result edition document_id:int source_id:int"
        " source_start:int source_end:int",
        ("source_id",),
    ),
    "table_cells": _item(
        "role row_number:int column_number:int row_heading column_heading text formula_text formula unit"
        " band_low band_high low_included:int high_included:int damaged:int"
    ),
    "statements": _item(
        "kind actor modality action conditions exceptions subject overrides subject_to unread discretion joiner"
        " words reading"
    ),
    "limits": _part(
        "role measures complies bound unit per from before_event:int counts_event_day:int conditions words"
        " stated fact executable:int doubt position:int span_start:int span_end:int statement_id:int"
    ),
    "conditions": _part("effect test words fact comparator value unit group_id:int statement_id:int limit_id:int"),
    "quantities": _item("subject comparator value unit words spelled role per from statement_id:int limit_id:int"),
    "stray_numbers": _item("words"),
    "actors": Layout("actor document lang defined_in edition"),
    "actor_parties": Layout("party relation path because party_key edition actor_id:int", ("party_key",)),
    "obligations": _item(
        "actor modality action conditions exceptions discretion marker_start:int marker_end:int statement_id:int"
        " actor_id:int",
        "actor_id",
    ),
    "definitions": _item("term translation meaning scope term_key translation_key", "term_key", "translation_key"),
    "cross_references": _item("words relation status target target_label target_document", "target"),
    "term_uses": _item("term defined_in defined_at:int defining_clause_id:int"),
    "rules": _item("subject comparator formula_text formula unit words terms"),
    "qualifications": Layout(
        "citation document lang relation qualified_by words alters:int applied:int effective_from effective_until"
        " subjects edition position:int clause_id:int by_document by_lang by_position:int by_clause_id:int"
        " by_start:int by_end:int reading",
        ("document",),
    ),
    "twins": Layout(
        "citation document edition en_clause_id:int zh_clause_id:int within_clause_id:int sure:int",
        ("document", "en_clause_id", "zh_clause_id"),
    ),
    "twin_rows": Layout("citation document edition en_row:int zh_row:int twin_id:int", ("twin_id",)),
    "statement_twins": Layout("citation document edition en_statement_id:int zh_statement_id:int"),
    "findings": Layout(
        "finding citation document label origin kind severity message message_zh en zh cause cause_zh example edition"
        " restatement:int en_clause_id:int en_position:int en_start:int en_end:int"
        " zh_clause_id:int zh_position:int zh_start:int zh_end:int en_digest zh_digest",
        ("document",),
    ),
    "glossary": Layout("en zh preferred:int origin variants term_of_art:int contrast sense:int edition"),
}

FOREIGN_KEYS = {
    "source_id": "sources",
    "document_id": "documents",
    "twin_id": "twins",
    "within_clause_id": "clauses",
    "limit_id": "limits",
    "actor_id": "actors",
    "group_id": "conditions",
    **dict.fromkeys(["statement_id", "en_statement_id", "zh_statement_id"], "statements"),
    **dict.fromkeys(
        ["clause_id", "by_clause_id", "parent_id", "defining_clause_id", "en_clause_id", "zh_clause_id"], "clauses"
    ),
}

VIEWS = {
    "thresholds": """
SELECT q.citation, q.document, q.lang, q.subject, q.comparator, q.value, q.unit, q.words, q.edition, q.clause_id,
  q.role, q.per, q."from", s.actor, s.modality,
  trim(coalesce(s.conditions, '') || '; ' || coalesce(l.conditions, ''), '; ') AS conditions, s.exceptions,
  l.executable, q.span_start, q.span_end, q.statement_id
FROM quantities q
LEFT JOIN statements s ON s.id = q.statement_id
LEFT JOIN limits l ON l.id = q.limit_id
WHERE q.comparator IS NOT NULL""",
    "obligations_register": """
SELECT o.citation, o.document, o.lang, o.actor, o.modality, o.action,
  (SELECT group_concat(value, '; ') FROM json_each(o.conditions)) AS conditions,
  (SELECT group_concat(value, '; ') FROM json_each(o.exceptions)) AS exceptions,
  o.discretion, d.title, iif(d.restatement, 'restatement, not the official text', '') AS notice, o.edition, o.clause_id,
  (SELECT group_concat(words, '; ') FROM limits WHERE statement_id = o.statement_id AND role != 'trigger') AS limits,
  (SELECT group_concat(DISTINCT nullif("from", '')) FROM limits WHERE statement_id = o.statement_id) AS "from",
  (SELECT nullif(unread, '') FROM statements WHERE id = o.statement_id) AS unread, o.statement_id, o.actor_id
FROM obligations o
JOIN clauses c ON c.id = o.clause_id
JOIN documents d ON d.id = c.document_id""",
    "actor_duties": """
SELECT p.party, r.citation, r.document, r.lang, r.actor, r.modality, r.action, r.conditions, r.exceptions,
  p.relation, p.path, p.because, r.edition, r.clause_id, r.statement_id, p.party_key
FROM actor_parties p
JOIN obligations_register r ON r.actor_id = p.actor_id""",
    # A rule whose subject is "note" only adds a caveat to an answer, so it does not make its clause executable.
    "coverage": """
SELECT c.citation, c.document, c.lang, c.kind,
  CASE
    WHEN c.id IN (SELECT clause_id FROM rules WHERE subject != 'note')
      OR c.id IN (SELECT clause_id FROM limits WHERE executable AND role != 'trigger')
      OR c.id IN (SELECT clause_id FROM table_cells WHERE formula IS NOT NULL AND NOT damaged) THEN 'executable'
    WHEN c.table_rows IS NOT NULL
      OR EXISTS (SELECT 1 FROM rules WHERE clause_id = c.id)
      OR EXISTS (SELECT 1 FROM obligations WHERE clause_id = c.id)
      OR EXISTS (SELECT 1 FROM quantities WHERE clause_id = c.id)
      OR EXISTS (SELECT 1 FROM definitions WHERE clause_id = c.id)
      OR EXISTS (SELECT 1 FROM cross_references WHERE clause_id = c.id) THEN 'structured'
    ELSE 'text only'
  END AS coverage,
  (SELECT json_group_array(words) FROM stray_numbers WHERE clause_id = c.id) AS stray_numbers,
  c.text, c.edition, c.position, c.id AS clause_id, c.document_id
FROM clauses c
WHERE (c.kind NOT IN ('part', 'heading', 'contents') AND NOT c.titled AND c.text != '')
  OR c.id IN (SELECT clause_id FROM stray_numbers UNION SELECT clause_id FROM rules)""",
    "side_by_side": """
SELECT t.citation, t.document, en.text AS en, zh.text AS zh, t.edition, t.en_clause_id, t.zh_clause_id,
  t.within_clause_id, t.sure
FROM twins t
LEFT JOIN clauses en ON en.id = t.en_clause_id
LEFT JOIN clauses zh ON zh.id = t.zh_clause_id""",
    "duties_side_by_side": """
SELECT t.citation, t.document, en.actor AS en_actor, zh.actor AS zh_actor,
  en.modality AS en_modality, zh.modality AS zh_modality, en.action AS en_action, zh.action AS zh_action,
  en.conditions AS en_conditions, zh.conditions AS zh_conditions,
  en.exceptions AS en_exceptions, zh.exceptions AS zh_exceptions, t.edition, t.en_statement_id, t.zh_statement_id
FROM statement_twins t
LEFT JOIN statements en ON en.id = t.en_statement_id
LEFT JOIN statements zh ON zh.id = t.zh_statement_id
WHERE 'duty' IN (en.kind, zh.kind)""",
}


def create_all(connection: sqlite3.Connection, taken: set[str]) -> None:
    """Lay out an empty file. `taken` are the names that are the user's: see `taken_names`."""
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    create_tables(connection, TABLES, taken)
    connection.execute(
        f"CREATE VIRTUAL TABLE search_index USING FTS5 (words, heading, content='', tokenize='{TOKENIZER}')"
    )


def create_tables(connection: sqlite3.Connection, names: Iterable[str], taken: set[str]) -> None:
    """Some of the tables, and all of the views."""
    db = Database(connection, execute_plugins=False, recursive_triggers=False)
    for name in names:
        types = TABLES[name].types()
        keys = [(column, stored_name(FOREIGN_KEYS[column], taken), "id") for column in types if column in FOREIGN_KEYS]
        db.create_table(stored_name(name, taken), {"id": int, **types}, pk="id", foreign_keys=keys)
    for name, sql in VIEWS.items():
        db.create_view(stored_name(name, taken), stored_sql(sql, taken))


def create_indexes(connection: sqlite3.Connection, names: Iterable[str], taken: set[str]) -> None:
    """Called once the rows are in, which is quicker than keeping the indexes up while they arrive."""
    for name in names:
        for column in TABLES[name].indexes:
            table = stored_name(name, taken)
            connection.execute(f"CREATE INDEX idx_{table}_{column} ON {table} ({column})")
