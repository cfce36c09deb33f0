"""Definitions paired by the translations that they state, since each language sorts them in its own order."""

from collections import defaultdict

from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold


def paired_definitions(en: Document, zh: Document) -> dict[int, int]:
    """Chinese position to English position, for the entries in which either language names the other's term."""
    english: dict[str, list[Clause]] = defaultdict(list)
    for clause in _entries(en):
        for name in dict.fromkeys(_names(clause)):
            english[name].append(clause)
    chinese: dict[str, list[Clause]] = defaultdict(list)
    for clause in _entries(zh):
        if name := next((name for name in _names(clause) if name in english), ""):
            chinese[name].append(clause)
    partners: dict[int, int] = {}
    taken: set[int] = set()
    for name, clauses in chinese.items():
        # A term that each text defines equally often is paired in order, so that offset numbering does no harm.
        in_order = len(clauses) == len(english[name])
        for clause in clauses:
            free = (one for one in english[name] if one.position not in taken)
            if partner := next((one for one in free if in_order or one.label == clause.label), None):
                partners[clause.position] = partner.position
                taken.add(partner.position)
    return partners


def _names(entry: Clause) -> list[str]:
    return [fold(term).casefold() for term in (entry.definitions[0].translation, entry.definitions[0].term) if term]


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
