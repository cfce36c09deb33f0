"""Finds contents pages, whose lines look like clauses and are none."""

import re

from hkrules.read.cues import ending
from hkrules.read.lines import Block

_HEADING = re.compile(
    r"(?:table of )?contents|index|arrangement of (?:sections|rules|regulations|clauses)|目 ?[錄录次]", re.IGNORECASE
)
_PAGE = re.compile(r"(?:\.{3}|…|\. \. \.|·{3}|\t| {2}) *(?:[A-Z]?\d{0,3}-)?\d{1,4}\s*$")
_BARE_PAGE = re.compile(r" (?:[A-Z]?\d{0,3}-)?\d{1,4}$")
_FEWEST_ENTRIES = 3
_LONGEST_ENTRY = 300


def mark_contents(lines: list[Block]) -> None:
    """Set `contents` on each line of a contents page, with or without a heading."""
    last_seen: dict[str, int] = {}
    index = 0
    while index < len(lines):
        line = lines[index]
        headed = len(line.words.text) < 30 and _HEADING.fullmatch(line.words.text)
        if not (headed or (line.marker and (index < 5 or _has_page(line)))):
            index += 1
            continue
        last_seen = last_seen or {_key(other): place for place, other in enumerate(lines)}
        first = index + 1 if headed else index
        end = _end_of_entries(lines, first, last_seen)
        if _is_contents(lines, first, end, last_seen, bool(headed)):
            for entry in lines[index:end]:
                entry.contents = entry.alone = True
                entry.marker = None
        index = max(end, index + 1)


def _has_page(line: Block) -> bool:
    return line.words.text[-1].isdigit() and bool(_PAGE.search(line.raw[-30:]))


def _key(line: Block) -> str:
    """What an entry shares with the heading that it points to."""
    if line.marker and line.marker.form in ("part", "article"):
        return f"{line.marker.rank} {line.marker.value}"
    if not line.marker:
        return line.words.text[:20].casefold()
    words = line.text[:40]
    words = _BARE_PAGE.sub("", words) if words[-1:].isdigit() else words
    return f"{line.marker.value} {words.casefold().strip(' .…')[:5]}"


def _end_of_entries(lines: list[Block], first: int, last_seen: dict[str, int]) -> int:
    """Entries run until the first of them comes round again, or else up to the headings over the first sentence."""
    opening = None
    end = first
    while end < len(lines):
        line = lines[end]
        paged = _has_page(line)
        if not paged and (len(line.words.text) > _LONGEST_ENTRY or (line.text and ending(line.text) != "open")):
            if not (line.marker and last_seen[_key(line)] > end) and ending(line.text) != "comma":
                break
        elif line.marker and _key(line) == opening and not paged:
            break
        if line.marker and opening is None:
            opening = _key(line)
        end += 1
    while end > first and not _points_ahead(lines[end - 1], end, last_seen):
        end -= 1
    return end


def _points_ahead(line: Block, end: int, last_seen: dict[str, int]) -> bool:
    return _has_page(line) or bool(_BARE_PAGE.search(line.text)) or last_seen[_key(line)] >= end


def _is_contents(lines: list[Block], first: int, end: int, last_seen: dict[str, int], headed: bool) -> bool:
    entries = lines[first:end]
    numbered = [line for line in entries if line.marker]
    repeated = sum(last_seen[_key(line)] >= end for line in numbered)
    if headed:
        return bool(repeated) or any(map(_has_page, entries))
    titles = all(ending(line.words.text) == "open" for line in numbered)
    return titles and repeated >= _FEWEST_ENTRIES and repeated * 3 >= len(numbered) * 2
