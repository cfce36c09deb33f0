"""The `qualifications` table: each row ties a provision to words that qualify it."""

import json
from collections.abc import Callable, Iterable
from sqlite3 import Row as Record
from typing import Any, NamedTuple

from hkrules.model import Lang
from hkrules.model.qualification import Edit, Qualification, Wording
from hkrules.model.rules import Rule, Test, formula_from_json, formula_to_json
from hkrules.model.text import Document
from hkrules.store.catalogue import Entry
from hkrules.store.database import Queries
from hkrules.store.rows import Rows, as_json

ClauseId = Callable[[str, str, int | None], int | None]
"""The row of a clause, by its document, language and position."""


class Qualifier(NamedTuple):
    """A qualification, as `show` and the reader give it."""

    target: str
    citation: str
    """Where its words stand."""
    relation: str
    words: str
    lang: Lang
    alters: bool
    applied: bool
    start: str
    end: str


def add_qualifications(rows: Rows, edition: str, documents: Iterable[Document], clause_id: ClauseId) -> None:
    for document in documents:
        for link in document.qualifications:
            by, target = (
                link.by,
                document.id if link.position is None else document.cite(document.clauses[link.position]),
            )
            reading = {
                "when": [test.to_json() for test in link.when],
                "edits": [edit.to_json() for edit in link.edits],
                "rules": list(map(_rule_to_json, link.rules)),
            }
            rows.add(
                "qualifications",
                *(target, document.id, document.lang, link.relation, by.citation, by.words),
                *(int(link.alters), int(bool(link.edits or link.rules)), link.start, link.end, " ".join(link.subjects)),
                *(edition, link.position, clause_id(document.id, document.lang, link.position)),
                *(by.document, by.lang, by.position, clause_id(by.document, by.lang, by.position), *by.span),
                as_json(reading),
            )


def load_qualifications(reader: Queries, entry: Entry) -> list[Qualification]:
    sql = "SELECT * FROM qualifications WHERE document = ? AND lang = ? AND edition = ? ORDER BY id"
    return list(map(_qualification, reader.rows(sql, (entry.id, entry.lang, entry.edition))))


def qualifiers(document: Document, positions: set[int | None]) -> list[Qualifier]:
    """What qualifies some clauses of a document, each sentence once, and first what may change an answer."""
    found: dict[Wording, Qualifier] = {}
    for link in document.qualifications:
        by, applied = link.by, bool(link.edits or link.rules)
        stands_there = (
            by.document == document.id and by.position in positions and link.relation in ("nearby", "subject")
        )
        if link.position in positions and not stands_there and (by not in found or applied):
            target = document.id if link.position is None else document.cite(document.clauses[link.position])
            about = link.relation, by.words, by.lang, link.alters, applied, link.start, link.end
            found[by] = Qualifier(target, by.citation, *about)
    return sorted(found.values(), key=lambda qualifier: not qualifier.alters)


def in_one_language(found: list[Qualifier], lang: Lang) -> list[Qualifier]:
    """Those in a language, and then those of any provision that has none in it."""
    ours = [one for one in found if one.lang == lang]
    kept = ours + [one for one in found if all(one.citation != other.citation for other in ours)]
    return list({(one.citation, one.words): one for one in kept}.values())


def _qualification(r: Record) -> Qualification:
    span, reading = (r["by_start"], r["by_end"]), json.loads(r["reading"])
    return Qualification(
        r["relation"],
        r["position"],
        Wording(r["qualified_by"], r["by_document"], r["by_lang"], r["by_position"], span, r["words"]),
        bool(r["alters"]),
        r["effective_from"],
        r["effective_until"],
        tuple(r["subjects"].split()),
        tuple(map(Test.from_json, reading["when"])),
        tuple(map(Edit.from_json, reading["edits"])),
        tuple(_rule(data, span) for data in reading["rules"]),
    )


def _rule_to_json(rule: Rule) -> dict[str, Any]:
    formula = None if rule.formula is None else formula_to_json(rule.formula)
    return {
        "subject": rule.subject,
        "comparator": rule.comparator,
        "formula": formula,
        "unit": rule.unit,
    } | rule.terms_to_json()


def _rule(data: dict[str, Any], span: tuple[int, int]) -> Rule:
    formula = None if data["formula"] is None else formula_from_json(data["formula"])
    rule = Rule(data["subject"], span, data["comparator"], formula, data["unit"])
    rule.load_terms(data)
    return rule
