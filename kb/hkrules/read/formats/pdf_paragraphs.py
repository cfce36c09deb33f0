"""Printed lines into paragraphs."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from hkrules.read.formats.pdf_layout import Line, Measure, Note, notes_in
from hkrules.read.formats.pdf_tabs import split_run_on_rows
from hkrules.read.formats.pdf_wrapping import Habits
from hkrules.read.formats.rich_text import Paragraph
from hkrules.read.formats.typography import untab_label


def group_lines(lines: list[Line], habits: Habits, measure: Measure | None = None) -> list[list[Line]]:
    """`measure` is that of a table cell; running text has its page's."""
    groups: list[list[Line]] = []
    for line in lines:
        for group in _open_groups(groups, line):
            if habits.runs_on(group, line, measure or habits.measure(group[-1])):
                group.append(line)
                break
        else:
            groups.append([line])
    return groups


def _open_groups(groups: list[list[Line]], line: Line) -> list[list[Line]]:
    """The last paragraph; at the top of a page, the last one above any footnotes in smaller type."""
    if groups and groups[-1][-1].page != line.page:
        for group in reversed(groups):
            if group[-1].page != groups[-1][-1].page:
                break
            if group[-1].size > 0.9 * line.size:
                return [group]
    return groups[-1:]


def paragraphs(lines: list[Line], habits: Habits) -> list[tuple[list[Line], list[Paragraph]]]:
    """Each paragraph, or each run of typed lines, with the printed lines that it is made of."""
    groups = group_lines(lines, habits)
    if habits.stops is None:
        return [(group, [Paragraph("".join(_pieces(group, habits)))]) for group in groups]
    return _typed(groups, habits)


def note_paragraphs(notes: Iterable[Note], habits: Habits) -> Iterator[Paragraph]:
    """Those of the notes that have not been written yet."""
    for note in notes:
        if not note.written:
            note.written = True
            yield Paragraph(f"[^{note.name}]: {''.join(habits.pieces(note.lines))}")
            yield from note_paragraphs(notes_in(note.lines), habits)


def _pieces(group: list[Line], habits: Habits) -> list[str]:
    first, *rest = habits.pieces(group)
    # A printed "#" must not pass for the mark of a heading.
    return [f"# {first}" if group[0].in_title else re.sub(r"^(#+) ", r"\1", first), *rest]


def _typed(groups: list[list[Line]], habits: Habits) -> list[tuple[list[Line], list[Paragraph]]]:
    """Text that was laid out with tabs and empty lines gets them back."""
    runs: list[tuple[int, list[list[Line]]]] = [(1, groups[:1])]
    drops = [_drop(above[-1], group[0], habits) for above, group in pairwise(groups)]
    # Paragraphs may have room between them with no empty line in it, so the closest of them set the step.
    closest = sorted(drops)[len(drops) // 8] if drops else 0
    step = closest if habits.pitch < closest < 1.9 * habits.pitch else habits.pitch
    for drop, group in zip(drops, groups[1:], strict=True):
        above = runs[-1][1][-1]
        in_table, over_page = _has_tabs(above) or _has_tabs(group), above[-1].page != group[0].page
        if (gap := min(max(int(drop / step - 0.45), 0), 3)) and not (in_table and over_page):
            runs.append((gap, []))
        runs[-1][1].append(group)
    return [
        (
            [line for group in run for line in group],
            [Paragraph(text, 0 if index else gap) for index, text in enumerate(_typed_run(run, habits))],
        )
        for gap, run in runs
    ]


def _has_tabs(group: list[Line]) -> bool:
    return any(word.tabs for line in group for word in line.words)


def _drop(line: Line, after: Line, habits: Habits) -> float:
    """From one baseline to the next in type sizes, as if the pages were one long sheet."""
    drop = after.baseline - line.baseline
    if line.page != after.page:
        drop += habits.page_depth + habits.pitch * line.size
    return drop / line.size


def _typed_run(groups: list[list[Line]], habits: Habits) -> list[str]:
    """Lines with no empty one between them. Tabs at the end of a row leave no mark, so rows are filled out."""
    rows = [_pieces(group, habits) for group in groups]
    for row in rows:
        row[0] = untab_label(row[0])
    tabbed = [index for index, row in enumerate(rows) if "\t" in "".join(row)]
    if not tabbed:
        return ["".join(row) for row in rows]
    for row, group in zip(rows, groups, strict=True):
        row[0] = "\t" * group[0].words[0].tabs + row[0]
    start = next(index for index, row in enumerate(rows) if "\t" in "".join(row))
    end = max(index for index, row in enumerate(rows) if "\t" in "".join(row)) + 1
    table = split_run_on_rows(rows[start:end])
    width = max(row.count("\t") for row in table)
    table = [row + "\t" * (width - row.count("\t")) for row in table]
    return [*map("".join, rows[:start]), *table, *map("".join, rows[end:])]
