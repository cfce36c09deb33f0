"""The model as JSON, for `parse --json` and `show --json`. Numbers are decimal strings and spans are pairs."""

from dataclasses import asdict, fields, is_dataclass
from decimal import Decimal
from typing import Any

from hkrules.model.condition import All, AnyOf, Compare, Is, Not
from hkrules.model.limit import complying
from hkrules.model.rules import Band, Formula, Operation, Rule, formula_text, plain
from hkrules.model.statement import Statement
from hkrules.model.text import Cell, Clause, Document, Repair, Source, Table
from hkrules.model.words import Words
from hkrules.store.catalogue import RESTATEMENT

CONDITION_TESTS = {Compare: "compare", Is: "is", All: "all", AnyOf: "any", Not: "not"}


def document_to_dict(document: Document) -> dict[str, Any]:
    source = document.source
    return {
        "id": document.id,
        "lang": document.lang,
        "title": document.title,
        "clauses": [clause_to_dict(clause) for clause in document.clauses],
        "repairs": [_repair(repair, source) for repair in (*source.repairs, *document.repairs)],
        "source": {"name": source.name, "format": source.format, "encoding": source.encoding},
        "notice": RESTATEMENT["en"] if document.restatement else "",
    }


def clause_to_dict(clause: Clause) -> dict[str, Any]:
    def items(found: list[Any]) -> list[dict[str, Any]]:
        return [
            {name: _plain(value) for name, value in asdict(item).items()}
            | {"source_span": list(clause.source_span(item.span))}
            for item in found
        ]

    return {
        "label": clause.label,
        "kind": clause.kind,
        "text": clause.text,
        "quantities": [{"from": found.pop("event"), **found} for found in items(clause.quantities)],
        "obligations": items(clause.obligations),
        "statements": [_statement(found, clause) for found in clause.statements],
        "definitions": items(clause.definitions),
        "references": items(clause.references),
        "number": clause.number,
        "position": clause.position,
        "parent": clause.parent,
        "source_span": list(clause.source_span()),
        "table": clause.table and _table(clause.table),
        "rules": [_rule(rule) for rule in clause.rules],
        "stray_numbers": [clause.words(span) for span in clause.stray_numbers],
    }


def _statement(statement: Statement, clause: Clause) -> dict[str, Any]:
    found = {"text": clause.words(statement.span), **_part(statement)}
    for limit, data in zip(statement.limits, found["limits"], strict=True):
        data["from"] = data.pop("event")
        data |= {"complies": complying(statement.modality, limit), "executable": limit.executable}
    return found | {"source_span": list(clause.source_span(statement.span))}


def _part(value: Any) -> Any:
    """A statement or any part of one, field by field. A condition that is more than words names its `test`."""
    if isinstance(value, Words):
        return {"text": value.text, "span": list(value.span), "position": value.position}
    if isinstance(value, Operation | Decimal):
        return formula_text(value)
    if isinstance(value, dict):
        return {name: _part(each) for name, each in value.items()}
    if is_dataclass(value):
        test = {"test": CONDITION_TESTS[type(value)]} if type(value) in CONDITION_TESTS else {}
        return test | {each.name: _part(getattr(value, each.name)) for each in fields(value)}
    return list(map(_part, value)) if isinstance(value, list | tuple) else value


def _plain(value: Any) -> Any:
    if isinstance(value, Decimal):
        return plain(value)
    return list(value) if isinstance(value, tuple) else value


def _formula(formula: Formula | None) -> str | None:
    return None if formula is None else formula_text(formula)


def _band(band: Band) -> dict[str, Any]:
    return {name: _plain(value) for name, value in band._asdict().items()}


def _cell(cell: Cell) -> dict[str, Any]:
    return {
        "text": cell.text,
        "formula": _formula(cell.formula),
        "band": cell.band and _band(cell.band),
        "unit": cell.unit,
        "damaged": cell.damaged,
        "span": list(cell.span),
    }


def _table(table: Table) -> dict[str, Any]:
    return {
        "spanner": table.spanner and _cell(table.spanner),
        "header": [_cell(cell) for cell in table.header],
        "rows": [{"group": row.group and _cell(row.group), "cells": list(map(_cell, row.cells))} for row in table.rows],
    }


def _rule(rule: Rule) -> dict[str, Any]:
    return {
        "subject": rule.subject,
        "comparator": rule.comparator,
        "formula": _formula(rule.formula),
        "unit": rule.unit,
        **{name: _plain(value) for name, value in rule.terms_to_json().items()},
        "span": list(rule.span),
    }


def _repair(repair: Repair, source: Source) -> dict[str, Any]:
    return {
        "kind": repair.kind,
        "message": repair.message,
        "original": source.text[slice(*repair.span)],
        "result": repair.result,
        "source_span": list(repair.span),
    }
