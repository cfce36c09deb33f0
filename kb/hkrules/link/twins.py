"""English clauses and table rows paired with their Chinese twins, on evidence that is the same in both languages."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal
from math import log
from typing import NamedTuple

from hkrules.link.sequence import Pair, pair_up
from hkrules.model.text import Clause, Document, Row
from hkrules.read.folding import fold, fold_width

_FIGURE = re.compile(r"[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?")
_TITLES = {"part", "heading", "contents"}
_USUAL_RATIO = 4.0
"""English characters to a Chinese one, for a text too short to measure it on."""


class Twin(NamedTuple):
    """Two clause positions, or one where the other language has nothing. Cells of paired rows pair by column."""

    en: int | None
    zh: int | None
    rows: list[Pair]
    """For a table, the indexes of its body rows, paired in the same way."""


class _Evidence(NamedTuple):
    clause: Clause
    figures: frozenset[Decimal]
    targets: frozenset[str]
    size: float
    """The logarithm of its length, in English characters."""
    leads: bool
    """It ends in a colon or a dash."""


def align(en: Document, zh: Document) -> list[Twin]:
    """Every clause of both documents exactly once, in the English reading order."""
    partners = _paired_definitions(en, zh)
    order = _in_english_order(zh, partners)
    ratio = (_length(en.clauses) + 200 * _USUAL_RATIO) / (_length(zh.clauses) + 200)
    left = [_evidence(clause, 1.0) for clause in en.clauses]
    right = [_evidence(clause, ratio) for clause in order]
    defined = set(partners.values())
    names: tuple[list[Hashable], list[Hashable]] = (
        [(clause.position,) if clause.position in defined else _label(clause) for clause in en.clauses],
        [(partners[clause.position],) if clause.position in partners else _label(clause) for clause in order],
    )
    figures: tuple[list[Hashable], list[Hashable]] = ([e.figures for e in left], [e.figures for e in right])
    pairs = pair_up(range(len(left)), range(len(right)), lambda a, b: _score(left[a], right[b]), [names, figures])
    return [_twin(None if a is None else en.clauses[a], None if b is None else order[b], ratio) for a, b in pairs]


def _length(clauses: Iterable[Clause]) -> int:
    return sum(len(clause.text) for clause in clauses)


def _label(clause: Clause) -> str:
    return clause.label if clause.kind == "clause" else ""


def _paired_definitions(en: Document, zh: Document) -> dict[int, int]:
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


def _in_english_order(zh: Document, partners: dict[int, int]) -> list[Clause]:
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


def _figures(text: str) -> list[Decimal]:
    return [Decimal(figure.replace(",", "")) for figure in _FIGURE.findall(fold_width(text))]


def _evidence(clause: Clause, ratio: float) -> _Evidence:
    figures = frozenset(quantity.value for quantity in clause.quantities)
    if not figures and not clause.references:
        figures = frozenset(_figures(clause.text))
    targets = frozenset(reference.label.partition("¶")[0] for reference in clause.references if reference.label)
    leads = clause.text.endswith((":", "：", "︰", "—", "-"))
    return _Evidence(clause, figures, targets, log(len(clause.text) * ratio + 20), leads)


def _score(en: _Evidence, zh: _Evidence) -> float:
    """How good a pair is. At zero or less, each is better left alone."""
    a, b = en.clause, zh.clause
    if (a.kind == "table") != (b.kind == "table") or _are_different_definitions(a, b):
        return 0.0
    score = 2.0 - 1.5 * abs(en.size - zh.size) + (0.3 if en.leads == zh.leads else 0.0)
    score += _agreement(en.figures, zh.figures) + _agreement(en.targets, zh.targets)
    if a.kind == b.kind == "clause":
        if a.label == b.label:
            return max(score, 0.5) + 3.0
        # Items may be numbered in another style, but two provisions with different numbers are not twins.
        return score - 0.5 if "(" in a.label and "(" in b.label and _provision(a) == _provision(b) else 0.0
    if _provision(a) != _provision(b) and not (a.kind in _TITLES and b.kind in _TITLES):
        return 0.0
    if a.kind == b.kind:
        return max(score + 0.5, 0.1)
    return score - (2.0 if (a.kind in _TITLES) != (b.kind in _TITLES) else 0.5)


def _provision(clause: Clause) -> str:
    return clause.label.partition("(")[0]


def _are_different_definitions(en: Clause, zh: Clause) -> bool:
    """Entries that state their translations were paired by them, so two that are left over do not belong together."""
    return en.kind == zh.kind == "definition" and all(
        clause.definitions and clause.definitions[0].translation for clause in (en, zh)
    )


def _agreement(en: frozenset[object], zh: frozenset[object]) -> float:
    if not en and not zh:
        return 0.0
    return 2.0 * len(en & zh) / len(en | zh) - 0.4


def _twin(en: Clause | None, zh: Clause | None, ratio: float) -> Twin:
    left, right = (clause.table.rows if clause and clause.table else [] for clause in (en, zh))
    rows = _paired_rows(left, right, ratio) if left or right else []
    return Twin(en.position if en else None, zh.position if zh else None, rows)


def _paired_rows(en: list[Row], zh: list[Row], ratio: float) -> list[Pair]:
    left, right = [_row_figures(row) for row in en], [_row_figures(row) for row in zh]
    left_sizes, right_sizes = [_row_size(row, 1.0) for row in en], [_row_size(row, ratio) for row in zh]

    def score(a: int, b: int) -> float:
        shared = (left[a] & right[b]).total() / max((left[a] | right[b]).total(), 1)
        return 0.5 + 3.0 * shared**2 - min(0.2 * abs(left_sizes[a] - right_sizes[b]), 0.4)

    unanchored: tuple[list[Hashable], list[Hashable]] = ([], [])
    keys: tuple[list[Hashable], list[Hashable]] = ([tuple(row) for row in left], [tuple(row) for row in right])
    return pair_up(range(len(en)), range(len(zh)), score, [unanchored, keys])


def _row_figures(row: Row) -> Counter[tuple[int, Decimal]]:
    return Counter((column, figure) for column, cell in enumerate(row.cells) for figure in _figures(cell.text))


def _row_size(row: Row, ratio: float) -> float:
    return log(sum(len(cell.text) for cell in row.cells) * ratio + 20)
