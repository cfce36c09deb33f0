"""Footnotes: small type under the body, each note opening with a mark that also stands in the text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from hkrules.read.formats.pdf_furniture import EDGE, is_page_number
from hkrules.read.formats.pdf_layout import Line, Note, Page, Rule, Word, body_size, level, merge_level, words_in

_SIGN = r"[①-⑳]|\[\d{1,3}\]|〔\d{1,3}〕|[*†‡]{1,3}"
"""These are marks even when they are not raised."""
_SIGNS = re.compile(_SIGN)
_MARK = re.compile(r"[(\[（〔]?(?:[註注]|Note ?)?(\d{1,3}[a-z]?|[a-z]|[ivx]{2,5}|[*†‡§#]{1,3}|[①-⑳註注])[)\]）〕]?")
_FLAT_OPENING = re.compile(rf"{_SIGN}|\(\d{{1,3}}\)|(?:[註注]|Note )?\d{{1,3}}(?:[.):：、](?!\d)|(?![\d.,%]))")
_UNIT = re.compile(r"(?:^|[\d/(])(?:[kcm]?m|ft)$")
_SMALLER = 0.94


@dataclass(slots=True, eq=False)
class _Mark:
    """Words in the text that may be the marks of one note or of several."""

    names: list[str]
    words: list[Word]
    line: Line


@dataclass(slots=True)
class _Opening:
    name: str
    length: int
    """In characters, less spaces."""
    raised: bool


def take_notes(pages: list[Page]) -> list[Note]:
    """Takes the footnotes and their marks out of each page. The word before a mark is given the note."""
    body = body_size(line for page in pages for line in page.lines)
    feet = Counter(key for page in pages for key in {_foot_key(line, page) for line in page.lines})
    running = {key for key, count in feet.items() if key and count >= max(2, len(pages) / 4)}
    notes: list[Note] = []
    for page in pages:
        last = notes[-1] if notes and notes[-1].lines[-1].page == page.number - 1 else None
        _gather_stray_marks(page, body)
        marks = [mark for line in page.lines for mark in _marks(line)]
        if marks or last or (notes and page.rules):
            following = str(int(notes[-1].name) + 1) if notes and notes[-1].name.isdigit() else "1"
            found = _Foot(page, marks, body, running, following).take(last)
            _tie(page, found)
            notes += found
    return notes


def _gather_stray_marks(page: Page, body: float) -> None:
    """Puts a mark in its line, when it was drawn apart from that or has wrapped on to a line of its own."""
    for before, line in list(pairwise(page.lines)):
        if line.size > 0.8 * body or not all(_name(word.text) for word in line.words):
            continue
        for word in list(line.words):
            near = [other for other in page.lines if other.left - other.size < word.left < other.right + other.size]
            host = next((other for other in near if level(other, word) and other.is_raised(word)), None)
            wrapped = 0 < line.baseline - before.baseline < 1.8 * before.size and line.left < before.left + 1
            if not host and wrapped and before.words and len(line.words) == 1 and line.size < 0.75 * before.size:
                host, word.baseline = before, before.baseline - before.size / 3
                word.left = word.right = before.right
            if host:
                page.remove([word])
                host.words = sorted([*host.words, word], key=lambda word: word.left)
                host.refresh()


def _foot_key(line: Line, page: Page) -> tuple[int, int, str] | None:
    if line.baseline < (1 - EDGE) * page.height:
        return None
    # A figure that starts a running foot is the page's number, and keeps step with the page.
    text = re.sub(r"^\d{1,4}", "", line.text)
    step = int(line.text.removesuffix(text)) - page.number if text != line.text else 0
    return round(page.height - line.baseline), step, re.sub(r"\d+", "", text)


class _Foot:
    """Finds the notes of one page."""

    def __init__(
        self, page: Page, marks: list[_Mark], body: float, running: set[tuple[int, int, str]], following: str
    ) -> None:
        """`running` is the document's running feet, and `following` the number that its next note would have."""
        self._page, self._body, self._following = page, body, following
        self._hosts = {name: mark for mark in reversed(marks) for name in mark.names if not _leads(mark)}
        self._feet = {line for line in page.lines if _foot_key(line, page) in running and not _raised_start(line)}
        self._lines = _side_by_side([line for line in page.lines if line not in self._feet])
        self._separators = list(_separators(page))

    def take(self, last: Note | None) -> list[Note]:
        """`last` is the note that ended the page before, which may run on to this one."""
        notes: list[Note] = []
        taken: list[Line] = []
        for line in self._lines:
            if line in taken:
                continue
            carried = last is not None and not notes and self._carries_on(last, line)
            if not carried and not self._starts_notes(line):
                continue
            note = last if carried else None
            for member in self._run(line):
                taken.append(member)
                opening = _opening(member)
                if opening and (note is None or self._is_next(opening, member, line, notes)):
                    notes.append(note := Note(opening.name, [_without(member, opening.length)]))
                elif note:
                    note.lines.append(Line(list(member.words), member.page))
        self._page.remove(words_in(taken))
        return notes

    def _starts_notes(self, line: Line) -> bool:
        if not (opening := _opening(line)):
            return False
        mark, ruled_off = self._hosts.get(opening.name), self._is_ruled_off(line)
        if opening.raised and (mark or opening.name.isdigit()):
            return ruled_off or line.size < _SMALLER * max(self._body, mark.line.size if mark else 0)
        if mark is None or (mark.line.baseline >= line.baseline and mark.line.left < line.right):
            # Its mark may be on the page before.
            is_next = opening.name == self._following and line.size < _SMALLER * self._body
            return is_next and ruled_off and self._ends_page(line)
        smaller = line.size < _SMALLER * mark.line.size
        return (smaller or (ruled_off and line.size < _SMALLER * self._body)) and self._ends_page(line)

    def _is_next(self, opening: _Opening, line: Line, first: Line, notes: list[Note]) -> bool:
        """A figure may also start a line inside a note."""
        counts_on = bool(notes) and notes[-1].name.isdigit() and opening.name == str(int(notes[-1].name) + 1)
        named = opening.name in self._hosts or (
            counts_on and abs(line.left - first.left) < 1 < notes[-1].lines[-1].left - line.left
        )
        fresh = named and all(note.name != opening.name for note in notes)
        return opening.raised or (fresh and line.left < first.left + line.size and not (notes and _raised_start(first)))

    def _carries_on(self, note: Note, line: Line) -> bool:
        end = note.lines[-1]
        if abs(line.size - end.size) > 0.06 * end.size or self._starts_notes(line) or is_page_number(line.text):
            return False
        signs = self._is_ruled_off(line) + (line.size < _SMALLER * self._body) + (end.text[-1] not in ".。)）”」")
        return signs > 1 and abs(line.left - end.left) < 4 * line.size and self._ends_page(line)

    def _run(self, first: Line) -> list[Line]:
        """The lines in the same type that follow closely under one."""
        run = [first]
        for line in self._under(first):
            reach = 3.5 if _opening(line) else 2.5
            if line.size > 1.12 * first.size or line.baseline - run[-1].baseline > reach * first.size:
                break
            if is_page_number(line.text):
                break
            run.append(line)
        return run

    def _under(self, first: Line) -> list[Line]:
        """Those of another column are beside it."""
        edge = max(first.right, first.left + 0.3 * self._page.width)
        later = self._lines[self._lines.index(first) + 1 :]
        return [line for line in later if line.left < edge and line.right > first.left]

    def _ends_page(self, first: Line) -> bool:
        after = self._under(first)[len(self._run(first)) - 1 :]
        return all(line.baseline > (1 - EDGE) * self._page.height for line in after) and len(after) < 4

    def _is_ruled_off(self, line: Line) -> bool:
        return any(
            0.5 * line.size < line.baseline - top < 3 * line.size and -4 * line.size < left - line.left < line.size
            for left, top, _, _ in self._separators
        )


def _separators(page: Page) -> Iterator[Rule]:
    """Level rules that are no part of a table, and underline nothing."""
    uprights = [rule for rule in page.rules if rule[3] - rule[1] > rule[2] - rule[0]]
    for rule in page.rules:
        left, top, right, _ = rule
        if right - left < 30 or top < 0.25 * page.height or any(u[1] - 2 < top < u[3] + 2 for u in uprights):
            continue
        if not any(-1 < top - line.baseline < 0.25 * line.size and abs(line.left - left) < 3 for line in page.lines):
            yield rule


def _side_by_side(lines: list[Line]) -> list[Line]:
    """Lines from the top, with those joined that were drawn in parts. Columns stay apart."""
    result: list[Line] = []
    for line in merge_level(lines):
        start = 0
        for index, word in enumerate(line.words[1:], 1):
            if index > 1 and word.left - line.words[index - 1].right > line.size and _starts_a_line(word, lines):
                result.append(Line(line.words[start:index], line.page))
                start = index
        result.append(Line(line.words[start:], line.page))
    return result


def _starts_a_line(word: Word, lines: list[Line]) -> bool:
    return any(line.words[0] is word for line in lines)


def _raised_start(line: Line) -> list[Word]:
    return list(next(groupby(line.words, key=line.is_raised))[1]) if line.is_raised(line.words[0]) else []


def _opening(line: Line) -> _Opening | None:
    if raised := "".join(word.text for word in _raised_start(line)):
        name = _name(raised.rstrip(".:："))
        return _Opening(name, len(raised), True) if name else None
    flat = _FLAT_OPENING.match(line.text)
    if flat and len(line.text) > flat.end() + 1 and (name := _name(flat[0].rstrip(".:：、"))):
        return _Opening(name, len(flat[0].replace(" ", "")), False)
    return None


def _name(mark: str) -> str:
    match = _MARK.fullmatch(mark)
    return unicodedata.normalize("NFKC", match[1]) if match else ""


def _without(line: Line, length: int) -> Line:
    """The line less its first characters."""
    words = []
    for word in line.words:
        if len(word.text) > length:
            words.append(replace(word, text=word.text[length:]))
        length = max(length - len(word.text), 0)
    return Line(words, line.page)


def _marks(line: Line) -> Iterator[_Mark]:
    if any(word.size < line.size for word in line.words):
        for is_raised, run in groupby(line.words, key=line.is_raised):
            words = list(run)
            text = "".join(word.text + " " * bool(word.space) for word in words) if is_raised else ""
            names = [_name(part) for part in re.split(r"[,，、]? (?<!Note )|[,，、]", text.strip(" ,，、")) if part]
            if names and all(names):
                yield _Mark(names, words, line)
    for word in line.words if _SIGNS.search(line.text, 1) else ():
        if not line.is_raised(word):
            yield from (_Mark([_name(sign)], [word], line) for sign in _SIGNS.findall(word.text))


def _leads(mark: _Mark) -> bool:
    """It stands first on its line, as a note's own mark does."""
    return mark.words[0] is mark.line.words[0] and mark.line.is_raised(mark.words[0])


def _tie(page: Page, notes: list[Note]) -> None:
    """Puts each note in the place of its marks. A raised figure with no note on the page stays as it is."""
    marks = [mark for line in page.lines for mark in _marks(line)] if notes else []
    words = page.words
    before = {id(word): earlier for earlier, word in pairwise(words)}
    powers = [
        m for m in marks if m.names in (["2"], ["3"]) and _UNIT.search(before.get(id(m.words[0]), m.words[0]).text)
    ]
    plain = {name for mark in marks if mark not in powers for name in mark.names}
    for mark in reversed(marks):
        named = [[note for note in notes if note.name == name] for name in mark.names]
        if not all(named) or (mark in powers and mark.names[0] in plain):
            continue
        # Two columns may each have a note of this name.
        own = tuple(min(same, key=lambda note: abs(note.lines[0].left - mark.line.left)) for same in named)
        first, last = mark.words[0], mark.words[-1]
        if not mark.line.is_raised(first) and not _SIGNS.fullmatch(first.text):
            _cut_out(mark, own)
        elif host := before.get(id(first)):
            host.notes = (*host.notes, *own, *last.notes)
            if first is not mark.line.words[0]:
                host.right, host.space = last.right, last.space
            page.remove(mark.words)


def _cut_out(mark: _Mark, notes: tuple[Note, ...]) -> None:
    """A sign that is drawn as part of a word parts it in two."""
    word, words = mark.words[0], mark.line.words
    signs = [sign for sign in _SIGNS.finditer(word.text, 1) if _name(sign[0]) == mark.names[0]]
    if not signs:
        return
    if rest := word.text[signs[-1].end() :]:
        middle = word.right - (word.right - word.left) * len(rest) / len(word.text)
        words.insert(words.index(word) + 1, replace(word, text=rest, left=middle))
        word.right, word.space, word.notes = middle, 0, ()
    word.text, word.notes = word.text[: signs[-1].start()], (*notes, *word.notes)
    mark.line.refresh()
