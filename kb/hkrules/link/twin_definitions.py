"""Definitions paired by the translations that they state, since each language sorts them in its own order."""

from collections import defaultdict

from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold


def paired_definitions(en: Document, zh: Document) -> dict[int, int]:
    """Chinese position to English position, for the entries in which either language names the other's term."""
    entries: dict[tuple[str, str], list[int]] = defaultdict(list)
    for clause in _entries(en):
        for term in {clause.definitions[0].term, clause.definitions[0].translation} - {""}:
            entries[clause.label, fold(term).casefold()].append(clause.position)
    partners: dict[int, int] = {}
    taken: set[int] = set()
    for clause in _entries(zh):
        terms = clause.definitions[0].translation, clause.definitions[0].term
        named = (position for term in terms for position in entries.get((clause.label, fold(term).casefold()), ()))
        if (partner := next((position for position in named if position not in taken), None)) is not None:
            partners[clause.position] = partner
            taken.add(partner)
    return partners


def _entries(document: Document) -> list[Clause]:
    return [clause for clause in document.clauses if clause.kind in ("definition", "paragraph") and clause.definitions]


def in_english_order(zh: Document, partners: dict[int, int]) -> list[Clause]:
    """The Chinese clauses, with each list of definitions, items and all, sorted as the English sorts it."""
    order: list[Clause] = []
    entries: list[tuple[int, list[Clause]]] = []
    position = 0
    while position < len(zh.clauses):
        clause = zh.clauses[position]
        if position in partners:
            entries.append((partners[position], zh.subtree(clause)))
            position += len(entries[-1][1])
            continue
        position += 1
        if entries and clause.kind != "clause" and clause.label == entries[-1][1][0].label and clause.kind != "part":
            entries[-1][1].append(clause)
            continue
        order += [*_sorted(entries), clause]
        entries = []
    return order + _sorted(entries)


def _sorted(entries: list[tuple[int, list[Clause]]]) -> list[Clause]:
    return [clause for _, entry in sorted(entries, key=lambda entry: entry[0]) for clause in entry]
