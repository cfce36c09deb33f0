"""Finds contents lists, whose lines look like clauses and are none.

A list is known by its labels coming again later over the same words, whatever its heading. Under a heading such as
"Contents", page numbers are evidence enough.
"""

import re

from hkrules.read.cues import ending
from hkrules.read.lines import Block

_HEADING = re.compile(
    r"(?:table of )?contents?|index|arrangement of (?:sections|rules|regulations|clauses)|目 ?[錄录次]", re.IGNORECASE
)
_PAGE_NUMBER = r"(?:[A-Z]?\d{0,3}[A-Z]?-)?\d{1,4}"
_PAGE = re.compile(rf"(?:\.{{3}}|…|\. \. \.|·{{3}}|\t| {{2}}) *{_PAGE_NUMBER}\s*$")
_BARE_PAGE = re.compile(rf"(?:^| ){_PAGE_NUMBER}$")
_NOT_A_LETTER = re.compile(r"[\W_]+")
_FEWEST_ENTRIES = 3
_LONGEST_ENTRY = 300
_SHORT_RUN = 30


def mark_contents(lines: list[Block]) -> None:
    """Set `contents` on each line of a contents list."""
    page = _Lines(lines)
    index = 0
    while index < len(lines):
        line = lines[index]
        headed = len(line.words.text) < 30 and bool(_HEADING.fullmatch(line.words.text))
        if not (headed or page.may_open_a_list(index)):
            index += 1
            continue
        first = index + 1 if headed else index
        end = page.end_of_entries(first)
        if page.is_contents(first, end, headed):
            for entry in lines[index:end]:
                entry.contents = entry.alone = True
                entry.marker = None
        elif not headed and not page.paged(index):
            # A list may start further into the run.
            starts = (place for place in range(index + 1, end) if end - place < _SHORT_RUN or _is_first(lines[place]))
            end = next(starts, end) if end - index < _LONGEST_ENTRY else end
        index = max(end, index + 1)


class _Lines:
    def __init__(self, lines: list[Block]) -> None:
        self.lines = lines
        self.keys = [_key(line, following) for line, following in zip(lines, [*lines[1:], None], strict=False)]
        self.last_seen = {key: place for place, key in enumerate(self.keys)}
        self.last_numbered = {line.marker.value: place for place, line in enumerate(lines) if line.marker}

    def last_place(self, index: int) -> int:
        """A number that a converter parted from its words is matched alone."""
        marker = self.lines[index].marker
        if marker and marker.form in ("path", "number") and not self.lines[index].text:
            return self.last_numbered[marker.value]
        return self.last_seen[self.keys[index]]

    def comes_again(self, index: int, after: int) -> bool:
        return self.last_place(index) >= after

    def paged(self, index: int) -> bool:
        line = self.lines[index]
        return line.words.text[-1].isdigit() and bool(_PAGE.search(line.raw[-30:]))

    def may_open_a_list(self, index: int) -> bool:
        line = self.lines[index]
        if not line.marker:
            return False
        if self.paged(index) or index < 5:
            return True
        if line.marker.form == "item" or (line.bullet and line.marker.form == "part"):
            return False
        return self.comes_again(index, index + 1) and _is_unpunctuated(line)

    def end_of_entries(self, first: int) -> int:
        """Entries run until the first of them comes round again, or else up to the headings over the first sentence."""
        opening = None
        end = first
        while end < len(self.lines):
            line, paged = self.lines[end], self.paged(end)
            if not paged and (len(line.words.text) > _LONGEST_ENTRY or not _is_unpunctuated(line)):
                is_entry = line.marker and self.comes_again(end, end + 1)
                if not is_entry and ending(line.text) != "comma" and not self._leads_to_a_page(end):
                    break
            elif opening is not None and not paged and self._repeats(opening, end):
                # An annex is often listed and left out of the file, but none stands before the first provision.
                annexes = [place for place in range(first, end) if self.lines[place].is_annex]
                return max([self._trimmed(first, end), *(place + 1 for place in annexes[-1:])])
            if line.marker and opening is None:
                opening = end
            end += 1
        return self._trimmed(first, end)

    def _repeats(self, first: int, index: int) -> bool:
        opening, line = self.lines[first], self.lines[index]
        if not (opening.marker and line.marker):
            return False
        alike = (opening.marker.form, opening.marker.rank) == (line.marker.form, line.marker.rank)
        bare = not (opening.text and line.text)
        return (alike and bare and opening.marker.value == line.marker.value) or self.keys[first] == self.keys[index]

    def _leads_to_a_page(self, index: int) -> bool:
        """An entry that was wrapped, or whose page number stands on a line of its own."""
        after = self.lines[index + 1 : index + 2]
        return bool(after and not after[0].marker and (self.paged(index + 1) or _BARE_PAGE.match(after[0].text)))

    def _trimmed(self, first: int, end: int) -> int:
        """Less the headings at its end that are the body's own: they point nowhere, or were listed just above."""
        while end > first and not self._points_ahead(end - 1, first):
            end -= 1
        return end

    def _points_ahead(self, index: int, first: int) -> bool:
        if self.paged(index) or _BARE_PAGE.search(self.lines[index].text):
            return True
        return self.comes_again(index, index + 1) and self.keys[index] not in self.keys[first:index]

    def is_contents(self, first: int, end: int, headed: bool) -> bool:
        numbered = [index for index in range(first, end) if self.lines[index].marker]
        again = [self.last_place(index) for index in numbered if self.comes_again(index, end)]
        if headed:
            return bool(again) or any(map(self.paged, range(first, end)))
        # Two entries are enough when they are all that there is, and the first comes straight round again.
        fewest = 2 if len(again) == end - first and end in again else _FEWEST_ENTRIES
        if len(again) < fewest or len(again) * 3 < len(numbered) * 2:
            return False
        if not all(_is_unpunctuated(self.lines[index]) for index in numbered):
            return False
        if first < 5 or self.paged(first):
            return True
        # Past the front of a text it takes words, since a schedule or a table repeats bare numbers.
        worded = {self.keys[index] for index in numbered if self.lines[index].text and self.comes_again(index, end)}
        if first > max(len(self.lines) // 8, _SHORT_RUN) and (len(worded) < fewest or end - first > 3 * len(numbered)):
            return False
        # Two forms may have the same rows, or two chapters the same repealed rules. What a list points to has a body.
        body = self.lines[min(again) : max(again) + _FEWEST_ENTRIES]
        distinct = {self.lines[index].text for index in numbered if self.lines[index].text}
        return len(distinct) != 1 and any(line.text and ending(line.text) in ("stop", "lead-in") for line in body)


def _is_first(line: Block) -> bool:
    return line.marker is not None and line.marker.value in ("1", "1.1", "I", "A")


def _is_unpunctuated(line: Block) -> bool:
    """It ends as a title does. A numbered one may be a question."""
    return ending(line.text) == "open" or (line.marker is not None and line.text[-1] in "?？")


def _key(line: Block, following: Block | None) -> str:
    """What an entry shares with the heading that it points to."""
    if not line.marker:
        return line.words.text[:20].casefold()
    if line.marker.form in ("part", "article"):
        return f"{line.marker.rank} {line.marker.value}"
    if line.marker.form == "item":
        return line.words.text[: line.marker.length + 5].casefold()
    words = (line.text or (following.text if following and not following.marker else ""))[:40]
    words = _BARE_PAGE.sub("", words) if words[-1:].isdigit() else words
    return f"{line.marker.value} {_NOT_A_LETTER.sub('', words[:12]).casefold()[:5]}"
