"""Tables that are drawn with rules. pdfplumber finds the cells that the rules enclose."""

from collections import defaultdict
from typing import Any

from hkrules.read.formats.pdf_layout import Cell, Page, Row, Rule, Word, seen_lines

_SNAP = 3.0
_MOST_RULES = 5000
"""More than this on one page is a drawing."""


def take_ruled_rows(page: Page) -> None:
    """Moves the words of the page's ruled tables into rows."""
    rules = page.rules
    if len(rules) > _MOST_RULES or sum(_is_upright(rule) for rule in rules) == 0:
        return
    for frame, group in enumerate(_touching(rules)):
        boxes = _boxes(group)
        if len({box[0] for box in boxes}) > 1:
            page.placed += _rows(page, boxes, frame)


def _is_upright(rule: Rule) -> bool:
    return rule[3] - rule[1] > rule[2] - rule[0]


def _touching(rules: list[Rule]) -> list[list[Rule]]:
    """Runs of rules down the page with no break between them."""
    groups: list[list[Rule]] = []
    bottom = float("-inf")
    for rule in sorted(rules, key=lambda rule: rule[1]):
        if rule[1] > bottom + _SNAP:
            groups.append([])
        groups[-1].append(rule)
        bottom = max(bottom, rule[3])
    return [group for group in groups if len({_is_upright(rule) for rule in group}) == 2]


def _boxes(rules: list[Rule]) -> list[Rule]:
    """A frame is drawn round the rules first, for a table with open sides or one that runs off the page."""
    from pdfplumber.table import edges_to_intersections, intersections_to_cells, merge_edges

    lefts, tops, rights, bottoms = zip(*rules, strict=True)
    left, top, right, bottom = min(lefts), min(tops), max(rights), max(bottoms)
    frame = [(left, y, right, y) for y in (top, bottom)] + [(x, top, x, bottom) for x in (left, right)]
    edges = merge_edges([_edge(rule) for rule in rules + frame], _SNAP, _SNAP, _SNAP, _SNAP)
    return intersections_to_cells(edges_to_intersections(edges, _SNAP, _SNAP))


def _edge(rule: Rule) -> dict[str, Any]:
    left, top, right, bottom = rule
    if upright := _is_upright(rule):
        left = right = (left + right) / 2
    else:
        top = bottom = (top + bottom) / 2
    size = {"width": right - left, "height": bottom - top, "orientation": "v" if upright else "h"}
    return {"x0": left, "x1": right, "top": top, "bottom": bottom, **size}


def _rows(page: Page, boxes: list[Rule], frame: int) -> list[Row]:
    inside: dict[Rule | None, list[Word]] = defaultdict(list)
    # A table may stand in a cell of another.
    boxes = sorted(boxes, key=lambda box: (box[2] - box[0]) * (box[3] - box[1]))
    for word in page.words:
        x, y = (word.left + word.right) / 2, word.baseline - word.size / 3
        inside[next((box for box in boxes if box[0] <= x < box[2] and box[1] <= y < box[3]), None)].append(word)
    page.remove(word for box, words in inside.items() if box for word in words)
    rows: dict[float, Row] = {}
    for box in sorted(boxes):
        left, top, right, _ = box
        row = rows.setdefault(top, Row([], page.number, top, frame))
        row.cells.append(Cell(seen_lines(inside[box], page.number), left, right))
    return [row for _, row in sorted(rows.items()) if row.lines]
