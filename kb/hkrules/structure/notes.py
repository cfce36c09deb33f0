"""Hangs footnotes and margin references in a clause tree."""

from bisect import bisect_right
from collections import defaultdict

from hkrules.model.text import Clause
from hkrules.read.cues import ending
from hkrules.read.lines import Note


def hang_notes(clauses: list[Clause], notes: list[Note]) -> list[Clause]:
    """The clauses, with each note under the one that holds its place.

    A note comes after its clause's items, so that it never parts a lead-in from its list. One on a title comes at once.
    """
    if not notes:
        return clauses
    starts = sorted((_start(clause), clause.position) for clause in clauses if clause.kind != "contents")
    waiting: dict[int | None, list[Note]] = defaultdict(list)
    for note in notes:
        before = bisect_right(starts, (note.at, len(clauses)))
        waiting[starts[before - 1][1] if before else None].append(note)

    placed: list[Clause] = []
    holders: list[tuple[int, Clause]] = []  # those still open, each with the position that it had

    def add(position: int | None, holder: Clause | None) -> None:
        parent, label = (holder.position, holder.label) if holder else (None, "")
        for note in waiting.pop(position, ()):
            words = note.words
            placed.append(Clause(len(placed), parent, "note", label, words.text, note.mark, anchors=words.anchors))

    add(None, None)
    for clause in clauses:
        while holders and holders[-1][0] != clause.parent:
            add(*holders.pop())
        position = clause.position
        clause.position, clause.parent = len(placed), holders[-1][1].position if holders else None
        placed.append(clause)
        holders.append((position, clause))
        if clause.titled or clause.kind in ("part", "heading"):
            add(position, clause)
        elif position in waiting and clause.kind == "paragraph" and ending(clause.text) == "lead-in" and holders[:-1]:
            waiting[holders[-2][0]] += waiting.pop(position)  # its items stand beside it, under the provision
    while holders:
        add(*holders.pop())
    return placed


def _start(clause: Clause) -> int:
    """Where its number starts in the source, near enough."""
    first = min(there for _, there in clause.anchors) if clause.table else clause.source_span()[0]
    return first - len(clause.number) - bool(clause.number)
