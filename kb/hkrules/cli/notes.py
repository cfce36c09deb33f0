"""Notes and their marks, as the terminal shows them."""

from collections.abc import Iterable
from dataclasses import replace

from hkrules.cli.plain import say
from hkrules.model import Lang
from hkrules.model.text import Clause, NoteMarks


def with_marks(clauses: Iterable[Clause], marks: NoteMarks, lang: Lang | None) -> list[Clause]:
    """Copies for printing, with "[12]" where a mark stood and before its note."""
    shown = []
    for clause in clauses:
        text, number = clause.text, clause.number
        for offset, mark in reversed(() if clause.table else marks.get(clause.position, ())):
            text = f"{text[:offset]}[{mark}]{text[offset:]}"
        if clause.is_margin_note:
            number = say(lang, "[margin]", "[旁註]")
        elif clause.is_footnote:
            number = f"[{number}]"
        shown.append(replace(clause, text=text, number=number))
    return shown
