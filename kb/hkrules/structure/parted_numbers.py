"""Puts back the numbers that a converter read down a page's left column, ahead of their titles."""

from hkrules.model.text import Repair
from hkrules.read.cues import is_title
from hkrules.read.lines import Block
from hkrules.read.markers import Marker

_REACH = 80


def rejoin_parted_numbers(blocks: list[Block], repairs: list[Repair]) -> None:
    """Of two bare numbers in a row, the second moves to the title that stands over its first subsection."""
    index = 1
    while index < len(blocks):
        before, own = _bare_number(blocks[index - 1]), _bare_number(blocks[index])
        if before and (marker := blocks[index].marker) and marker.form == "part" and not marker.value:
            blocks[index].marker = None  # "4." over "APPENDIX" is a section with that title
        is_parted = before and own and not own.value.startswith(f"{before.value}.")
        if own and is_parted and (title := _title_for(own, blocks, index)):
            number = blocks.pop(index)
            blocks.insert(title - 1, number)
            message = f"Moved the number {own.value} down to the title that it seems to belong to"
            repairs.append(Repair("parted-number", message, number.words.span, own.value))
        else:
            index += 1


def _bare_number(block: Block) -> Marker | None:
    return block.marker if block.marker and block.marker.form in ("path", "number") and not block.text else None


def _title_for(own: Marker, blocks: list[Block], index: int) -> int | None:
    has_words = False  # the number before this one has been given its own
    for place in range(index + 1, min(index + _REACH, len(blocks) - 1)):
        block, below = blocks[place], blocks[place + 1].marker
        if block.marker is None and has_words and below and not block.alone and is_title(block.text):
            opens_a_list = own.form == "number" and below.form == "item" and below.value == "1"
            if (below.value == f"{own.value}.1" or opens_a_list) and not _bare_number(blocks[place - 1]):
                return place
        if block.marker and block.marker.value.startswith(f"{own.value}."):
            return None
        has_words |= bool(block.text)
    return None
