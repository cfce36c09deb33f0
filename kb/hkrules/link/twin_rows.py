"""The rows of two versions of a table, paired on the figures in each column."""

from collections import Counter
from collections.abc import Hashable
from decimal import Decimal
from math import log

from hkrules.link.likeness import Likeness, figures_in
from hkrules.link.sequence import Pair, pair_up
from hkrules.model import LANGS
from hkrules.model.text import Clause, Row


def paired_rows(en: list[Row], zh: list[Row], ratio: float) -> list[Pair]:
    left, right = [_row_figures(row) for row in en], [_row_figures(row) for row in zh]
    left_sizes, right_sizes = [_row_size(row, 1.0) for row in en], [_row_size(row, ratio) for row in zh]

    def score(a: int, b: int) -> float:
        shared = (left[a] & right[b]).total() / max((left[a] | right[b]).total(), 1)
        return 0.5 + 3.0 * shared**2 - min(0.2 * abs(left_sizes[a] - right_sizes[b]), 0.4)

    unanchored: tuple[list[Hashable], list[Hashable]] = ([], [])
    keys: tuple[list[Hashable], list[Hashable]] = ([tuple(row) for row in left], [tuple(row) for row in right])
    return pair_up(range(len(en)), range(len(zh)), score, [unanchored, keys])


def differ_in_layout(en: Clause, zh: Clause, rows: list[Pair], likeness: Likeness) -> bool:
    """Whether the rows that have no twin are in the other table after all, which divides its rows another way."""
    if all(None not in pair for pair in rows):
        return False
    whole, less = [], []
    for side, (lang, clause, other) in enumerate(zip(LANGS, (en, zh), (zh, en), strict=True)):
        body = clause.table.rows if clause.table else []
        kept = {cell.span for pair in rows if None not in pair for cell in body[pair[side] or 0].cells}
        alone = (body[index] for pair in rows if None in pair and (index := pair[side]) is not None)
        lone = {cell.span: cell.text for row in alone for cell in row.cells if cell.span not in kept}
        if not set(figures_in(" ".join(lone.values()))) <= set(figures_in(other.text)):
            return False
        text = clause.text
        for start, end in sorted(lone, reverse=True):
            text = text[:start] + text[end:]
        whole.append(likeness.content(clause.text, lang))
        less.append(likeness.content(text, lang))
    widths = {len(clause.table.header) for clause in (en, zh) if clause.table}
    return len(widths) > 1 or likeness.score(*whole) > likeness.score(*less) + 0.3


def _row_figures(row: Row) -> Counter[tuple[int, Decimal]]:
    return Counter((column, figure) for column, cell in enumerate(row.cells) for figure in figures_in(cell.text))


def _row_size(row: Row, ratio: float) -> float:
    return log(sum(len(cell.text) for cell in row.cells) * ratio + 20)
