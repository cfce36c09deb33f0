"""The tables, indexes and views that a build owns. Anything else in the file is carried over by a rebuild."""

from typing import NamedTuple

from sqlite_utils import Database

from hkrules.store.database import APPLICATION_ID, FORMAT_VERSION
from hkrules.store.index_keys import TOKENIZER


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
    "quantities": _item("subject comparator value unit words spelled"),
    "stray_numbers": _item("words"),
    "obligations": _item("actor modality action conditions exceptions discretion marker_start:int marker_end:int"),
    "definitions": _item("term translation meaning scope term_key translation_key", "term_key", "translation_key"),
    "cross_references": _item("words relation status target target_label target_document", "target"),
    "term_uses": _item("term defined_in defined_at:int defining_clause_id:int"),
    "rules": _item("subject comparator formula_text formula unit words terms"),
    "twins": Layout(
        "citation document edition en_clause_id:int zh_clause_id:int", ("document", "en_clause_id", "zh_clause_id")
    ),
    "twin_rows": Layout("citation document edition en_row:int zh_row:int twin_id:int", ("twin_id",)),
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
    **dict.fromkeys(["clause_id", "parent_id", "defining_clause_id", "en_clause_id", "zh_clause_id"], "clauses"),
}

VIEWS = {
    "thresholds": """
SELECT citation, document, lang, subject, comparator, value, unit, words, edition, clause_id
FROM quantities
WHERE comparator IS NOT NULL""",
    "obligations_register": """
SELECT o.citation, o.document, o.lang, o.actor, o.modality, o.action,
  (SELECT group_concat(value, '; ') FROM json_each(o.conditions)) AS conditions,
  (SELECT group_concat(value, '; ') FROM json_each(o.exceptions)) AS exceptions,
  o.discretion, d.title, iif(d.restatement, 'restatement, not the official text', '') AS notice, o.edition, o.clause_id
FROM obligations o
JOIN clauses c ON c.id = o.clause_id
JOIN documents d ON d.id = c.document_id""",
    # A rule whose subject is "note" only adds a caveat to an answer, so it does not make its clause executable.
    "coverage": """
SELECT c.citation, c.document, c.lang, c.kind,
  CASE
    WHEN c.id IN (SELECT clause_id FROM rules WHERE subject != 'note')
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
SELECT t.citation, t.document, en.text AS en, zh.text AS zh, t.edition, t.en_clause_id, t.zh_clause_id
FROM twins t
LEFT JOIN clauses en ON en.id = t.en_clause_id
LEFT JOIN clauses zh ON zh.id = t.zh_clause_id""",
}


def create_tables(db: Database) -> None:
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    for name, layout in TABLES.items():
        types = layout.types()
        keys = [(column, FOREIGN_KEYS[column], "id") for column in types if column in FOREIGN_KEYS]
        db.create_table(name, {"id": int, **types}, pk="id", foreign_keys=keys)
    db.execute(f"CREATE VIRTUAL TABLE search_index USING FTS5 (words, heading, content='', tokenize='{TOKENIZER}')")
    for name, sql in VIEWS.items():
        db.create_view(name, sql)


def create_indexes(db: Database) -> None:
    """Called once the rows are in, which is quicker than keeping the indexes up while they arrive."""
    for name, layout in TABLES.items():
        for column in layout.indexes:
            db.table(name).create_index([column])
    db.execute("INSERT INTO search_index (search_index) VALUES ('optimize')")
