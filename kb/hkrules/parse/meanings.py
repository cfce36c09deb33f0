"""The words that give a defined term its meaning."""

import re
from collections.abc import Iterator

from hkrules.model import Lang, Span
from hkrules.model.text import Clause
from hkrules.parse.outline import Outline
from hkrules.parse.references import AMENDMENT_NOTES
from hkrules.parse.sentences import trimmed
from hkrules.parse.titles import chinese_name_start
from hkrules.read.folding import fold

_NAME_BACKWARDS = re.compile(r"(?:[\w'.&-]*[A-Z] ?(?:(?:eht )?(?:fo|rof|no) |dna |& )?,?)+")
_JOINING_WORDS = re.compile(r"(?:(?:of|and|for|the|on|The|&),? |, ?)*")
_PREPOSITION = re.compile(r" (?:ON|IN|BY|FOR|THROUGH) ")
_LONGEST_NAME = 150


def entry_meaning(outline: Outline, clause: Clause, span: Span) -> str:
    """The words in `span`, then the items that they lead into, without amendment notes."""
    pieces = [clause.words(span)]
    if span[1] >= len(clause.text.rstrip()):
        for below in outline.document.subtree(clause)[1:] if outline.children(clause) else ():
            is_next_paragraph = below.parent == clause.position and clause.kind == "clause" and not below.number
            is_next_entry = not below.number and below.text.startswith(('"', "“", "‘", "「"))
            if is_next_entry or (is_next_paragraph and (outline.has_articles or len(pieces) == 1)):
                break
            pieces.append(f"{below.number} {below.text}")
        if len(pieces) == 1 and clause.text.endswith((":", "：")):
            pieces += [f"{item.number} {item.text}" for item in _list_after(outline, clause)]
    lang = outline.document.lang
    meaning = " ".join(_without_notes(piece, lang).strip() for piece in pieces)
    return meaning.lstrip(" ,，:：—").rstrip(" ;；.。")


def _list_after(outline: Outline, paragraph: Clause) -> Iterator[Clause]:
    """The items that a later paragraph leads into. They belong to its provision, so they are not its children."""
    clauses = outline.document.clauses
    for position in range(paragraph.position + 1, len(clauses)):
        if not clauses[position].number or not clauses[position].label.startswith(f"{paragraph.label}("):
            break
        yield clauses[position]


def _without_notes(text: str, lang: Lang) -> str:
    for note in reversed(list(AMENDMENT_NOTES[lang].finditer(fold(text)))):
        text = text[: note.start()] + text[note.end() :]
    return text


def inline_meaning(text: str, before: Span, term: str, lang: Lang) -> Span:
    """What a bracketed term stands for: the name just before it if the term shortens that, or else the sentence."""
    start, end = trimmed(text, *before, " .")
    name = max(_english_name_start(text, end) if lang == "en" else chinese_name_start(text, end), start)
    if lang == "en" and term.isupper() and (initial := spelled_out(text, end, term)) is not None:
        return max(initial, name), end
    if (
        lang == "en" and text[start:end].isupper()
    ):  # in a title in capitals, the name is what follows the last preposition but "of"
        return max([start, *(word.end() for word in _PREPOSITION.finditer(text, start, end))]), end
    letters = iter(text[name:end].casefold())
    is_short_for_it = all(letter in letters for letter in term.removeprefix("本").casefold())
    return (name if is_short_for_it else start), end


def _english_name_start(text: str, end: int) -> int:
    name = _NAME_BACKWARDS.match(text[max(end - _LONGEST_NAME, 0) : end][::-1])
    start = end - (name.end() if name else 0)
    joining = _JOINING_WORDS.match(text, start + text.startswith(" ", start), end)
    return joining.end() if joining else start


def spelled_out(text: str, end: int, initials: str) -> int | None:
    """Where the capitalised words begin that stop at `end` and have these initials."""
    end = len(text[:end].rstrip()) if end < _LONGEST_NAME else end - text.endswith(" ", 0, end)
    start = _english_name_start(text, end)
    words = list(re.finditer(r"\b[A-Z]", text[start:end]))[-len(initials.rstrip("s")) :]
    return start + words[0].start() if words and "".join(word[0] for word in words) == initials.rstrip("s") else None
