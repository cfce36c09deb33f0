"""Sets footnotes and margin references apart from the running text, and ties each to its place in it.

A footnote is a paragraph `[^12]: its words`, or one that starts with a raised number, and its mark is `[^12]` or the
raised number. A margin reference is a paragraph `[^margin]: its words`, after the paragraph that it stands beside.
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict

from hkrules.model.text import MARGIN, NOTE_MARK, Repair
from hkrules.read.cues import ending, space_between
from hkrules.read.inline_markup import MARK, mark_name, may_hold_marks, plain
from hkrules.read.lines import Block, Note
from hkrules.read.traced import concatenate, traced

_NOTE = re.compile(r"\s*(?:\[\^[^\s\[\]]{1,20}\]:|<sup>\d{1,3}</sup>|[⁰¹²³⁴-⁹]{1,3})(?=\s*\S)")
_CONTINUATION_INDENT = ("\t", "    ")


def lift_notes(text: str, lines: list[Block], repairs: list[Repair]) -> tuple[list[Block], list[Note]]:
    """The lines less those of notes, and the notes. Each mark is recorded as a repair."""
    if not may_hold_marks(text):
        return lines, []
    kept: list[Block] = []
    notes: list[Note] = []
    gap: int | None = None  # before the notes that have just been passed
    for line in lines:
        if opening := _NOTE.match(line.raw):
            name = mark_name(opening[0])
            words = plain(traced(line.raw[opening.end() :], line.start + opening.end()))
            notes.append(Note(name, words, line.start))
            gap = line.gap if gap is None else gap
        elif gap is not None and _continues(notes[-1], line):
            glue = space_between(notes[-1].words.text, line.words.text)
            notes[-1].words = concatenate([notes[-1].words, glue, line.words])
        else:
            line.gap, gap = line.gap if gap is None else min(gap, line.gap) or min(line.gap, 1), None
            kept.append(line)
    if not kept:
        return lines, []
    _tie(notes, _record_marks(text, {note.at for note in notes}, repairs))
    return kept, notes


def attach_notes(blocks: list[Block], notes: list[Note]) -> None:
    """Give each note to the block that holds its place, so that the two stay together when a source is cut up."""
    starts = [block.start for block in blocks] if notes and blocks else []
    for note in notes if starts else ():
        block = blocks[max(bisect_right(starts, note.at) - 1, 0)]
        block.notes = (*block.notes, note)


def _continues(note: Note, line: Block) -> bool:
    """A note that was wrapped goes on in the lines straight under it."""
    if line.gap or line.marker or line.heading or note.mark == MARGIN:
        return False
    unfinished = ending(note.words.text) in ("open", "comma")
    return (unfinished and line.text[0].islower()) or (
        line.raw.startswith(_CONTINUATION_INDENT) and "\t" not in line.raw.strip()
    )


def _record_marks(text: str, note_starts: set[int], repairs: list[Repair]) -> dict[str, list[int]]:
    """Where each mark stands in the source, by its name."""
    places: dict[str, list[int]] = defaultdict(list)
    for match in MARK.finditer(text):
        line_start = text.rfind("\n", 0, match.start()) + 1
        if line_start in note_starts and not text[line_start : match.start()].strip():
            continue
        name = mark_name(match[0])
        places[name].append(match.start())
        repairs.append(Repair(NOTE_MARK, f"Set the note mark {name} apart from the words", match.span(), name))
    return places


def _tie(notes: list[Note], marks: dict[str, list[int]]) -> None:
    """Move each note's place to its mark: the nearest before it that no earlier note took, or else the next."""
    taken: set[int] = set()
    for note in notes:
        places = marks.get(note.mark, [])
        after = bisect_left(places, note.at)
        free = [place for place in places[max(after - 1, 0) : after + 1] if place not in taken]
        note.at = free[0] if free else max(note.at - 1, 0)
        taken.add(note.at)
