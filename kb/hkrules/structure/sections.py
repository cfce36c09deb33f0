"""Decides which numbers head sections, whose labels stand alone, and which only count the items of a list."""

import re

from hkrules.model.text import Repair
from hkrules.read.cues import ending, may_be_title
from hkrules.read.lines import Block
from hkrules.read.markers import Marker, Reading, follows, leading_marker

_FIRST_NUMBER = re.compile(r"[A-Z]*(\d+)")
_MOST_NUMBERS_ON_A_LINE = 6
_LAST_BRACKET = re.compile(r"(.+)\((\d+)\)")


def settle_markers(blocks: list[Block], repairs: list[Repair]) -> list[Block]:
    """Leave every marker a part, a section (an article or a path) or an item. A figure loses its marker."""
    blocks = [piece for block in blocks for piece in _one_number_each(block)]
    numbered = [(block, block.marker) for block in blocks if block.marker]
    if not any(marker.form in ("article", "path") or marker.form == "number" for _, marker in numbered):
        for block, marker in numbered:
            if marker.rank == "section":
                block.marker = marker._replace(form="article")
    _drop_figures([(block, marker) for block, marker in numbered if marker.form in ("number", "path")])
    _tell_sections_from_items(blocks)
    _restore_lost_numbers(blocks, repairs)
    return blocks


def _one_number_each(block: Block) -> list[Block]:
    """A line such as "5. (1) The ..." starts two provisions."""
    pieces = [block]
    while block.marker and block.text.startswith(("(", "（")) and len(pieces) < _MOST_NUMBERS_ON_A_LINE:
        inner = leading_marker(block.text)
        if not inner or not any(reading[1:] == (1, "") for reading in inner.readings):
            break
        if any(f" ({second}) " in block.text for second in {"i": ["ii"], "a": ["b"]}.get(inner.value, [])):
            break
        words, length = block.words, block.marker.length
        block.words = words.cut(0, length)
        block = Block(words.cut(length), inner, start=words.source_offset(length))
        pieces.append(block)
    return pieces


def first_number(marker: Marker) -> int:
    match = _FIRST_NUMBER.match(marker.value)
    return int(match[1]) if match else 0


def _drop_figures(numbered: list[tuple[Block, Marker]]) -> None:
    """A doubtful number is a label only when a neighbour's number is next to it."""
    for index, (block, marker) in enumerate(numbered):
        if marker.doubtful:
            own = first_number(marker)
            before = [
                _is_next(other, own - first_number(other), marker) for _, other in numbered[max(index - 1, 0) : index]
            ]
            after = [_is_next(marker, first_number(other) - own, other) for _, other in numbered[index + 1 : index + 2]]
            if not any(before + after):
                block.marker = None


def _is_next(before: Marker, step: int, after: Marker) -> bool:
    if after.form == "number":
        return step == 1
    return step == 0 or (step == 1 and before.form == "path" and after.value.endswith(".1"))


def _tell_sections_from_items(blocks: list[Block]) -> None:
    """A plain "3." is a section in a schedule of rules, and an item under "Article 14" or "B6"."""
    upcoming = _next_numbers(blocks)
    section: Marker | None = None
    item: Reading | None = None
    for index, block in enumerate(blocks):
        marker = block.marker
        if marker is None:
            continue
        if marker.form == "part":
            section = item = None
        elif marker.form == "number":
            introduced = index > 0 and ending(blocks[index - 1].words.text) == "lead-in"
            if section and _is_item(marker, section, item, introduced, upcoming[index], may_be_title(block.text)):
                block.marker, item = marker._replace(form="item"), marker.readings[0]
            else:
                block.marker, section, item = marker._replace(form="path"), marker, None
        elif marker.form == "path" and section and _repeats(block, marker, section):
            block.marker = None
        elif marker.form != "item":
            section, item = marker, None
        elif section and marker.readings[0].style == "(1)" and (last := _LAST_BRACKET.fullmatch(section.value)):
            # After "2.1.1.(2)", a bare "(3)" is its sibling.
            if marker.readings[0].ordinal == int(last[2]) + 1 and not (item and follows(item, marker.readings[0])):
                block.marker = section = marker._replace(form="path", value=f"{last[1]}({marker.value})")
            else:
                item = marker.readings[0]


def _repeats(block: Block, marker: Marker, section: Marker) -> bool:
    """In "2.6.Suspension" the number only says which section the subheading is in."""
    return (
        f"{section.value}.".startswith(f"{marker.value}.")
        and block.words.text[marker.length - 1] == "."
        and bool(block.text)
    )


def _next_numbers(blocks: list[Block]) -> list[tuple[Marker | None, Marker | None]]:
    """For each block, the next plain number and the next path after it."""
    found: list[tuple[Marker | None, Marker | None]] = []
    ahead: tuple[Marker | None, Marker | None] = None, None
    for block in reversed(blocks):
        found.append(ahead)
        if block.marker and block.marker.form == "number":
            ahead = block.marker, ahead[1]
        elif block.marker and block.marker.form == "path":
            ahead = ahead[0], block.marker
    return found[::-1]


def _is_item(
    marker: Marker,
    section: Marker,
    item: Reading | None,
    introduced: bool,
    upcoming: tuple[Marker | None, Marker | None],
    titled: bool,
) -> bool:
    if section.form == "article" or not section.value[0].isdigit():
        return True
    reading, current = marker.readings[0], first_number(section)
    next_number, next_path = upcoming
    continues = item is not None and follows(item, reading)
    if section.form == "path" and "." in section.value:
        if reading.ordinal > current and next_path and first_number(next_path) == reading.ordinal:
            return continues and next_number is not None and next_number.value == marker.value
        return continues or reading.ordinal <= current or (introduced and not titled)
    if continues and reading.ordinal == current + 1:
        return next_number is not None and current < first_number(next_number) <= reading.ordinal
    return continues or (reading[1:] == (1, "") and (introduced or current > 99 or section.form == "path"))


def _restore_lost_numbers(blocks: list[Block], repairs: list[Repair]) -> None:
    """Between bulleted rules 1 and 3, the one bullet that has no number is rule 2."""
    last: Block | None = None
    bare: list[Block] = []
    for block in blocks:
        if block.marker is None:
            if block.bullet and last and last.bullet and block.indent <= last.indent and block.text[0].isupper():
                bare.append(block)
        elif block.marker.form != "item":
            if len(bare) == 1 and last and last.marker and (lost := _between(last.marker.value, block.marker.value)):
                bare[0].marker = Marker("path", 0, lost)
                message = f"Gave the number {lost}, which the sequence lacks, to the one rule that has none"
                repairs.append(Repair("lost-number", message, bare[0].words.span, lost))
            last, bare = block, []


def _between(before: str, after: str) -> str | None:
    """The one label that is missing between two, if there is exactly one."""
    stem = before.rstrip("0123456789")
    first, second = before[len(stem) :], after.removeprefix(stem)
    if first and second.isdigit() and after.startswith(stem) and int(second) == int(first) + 2:
        return stem + str(int(first) + 1).zfill(len(first))
    return None
