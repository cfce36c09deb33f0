"""Keeps the numbers on a cover, or in a history of amendments, from being read as provisions."""

import re

from hkrules.read.cues import may_be_title
from hkrules.read.lines import Block
from hkrules.structure.sections import first_number

_HISTORY = re.compile(
    r"(?:(?:amendment|revision|version|change|document|update|modification|legislative)s? "
    r"(?:history|record|summary|log|control)|(?:history|record|summary|table|list|log) of "
    r"(?:amendments|revisions|changes|updates)|(?:修[訂订正改]|版本|更新|法規|法规|立法)(?:[紀記纪记][錄录]|[歷历][史程]|摘要|沿革)"
    r"|沿革)[:：]?",
    re.IGNORECASE,
)
_YEAR = re.compile(r"\b(?:19|20)\d\d\b|[\d〇零一二三四五六七八九十百] ?年 ?[\d一二三四五六七八九十]{1,2} ?月")
_CHANGE = re.compile(
    r"(?i:\b(?:amend|revis|updat|issu|promulgat|publish|add|insert|delet|repeal|replac|renumber)(?:e|ed)?\b)"
    r"|修[訂订正改]|[發发公][布佈]|[訂订制]定|增[訂订]|[刪删]除"
)
_DUTY = re.compile(r"\b(?:shall|must|may|should)\b|[應应須须得]")
_ENACTS = re.compile(r"\b(?:is|are)\b")
_FRONT = 4
"""What comes before a contents list is a cover if it is less than one part in this many of the text."""


def set_front_matter_aside(blocks: list[Block]) -> None:
    """Take the markers off lines that stand outside the run of provisions, before its start or after its end."""
    for block in blocks[: _end_of_cover(blocks)]:
        _unnumber(block)
    for first, end in _histories(blocks):
        for block in blocks[first:end]:
            _unnumber(block)


def _unnumber(block: Block) -> None:
    """A chapter's own title may stand over its contents list, but no schedule comes before the provisions."""
    if block.marker and (block.marker.form != "part" or block.bullet or block.is_annex):
        block.marker, block.alone = None, True


def _is_section(block: Block) -> bool:
    return block.marker is not None and block.marker.form not in ("item", "part")


def _end_of_cover(blocks: list[Block]) -> int:
    """The numbers before a contents list are a cover's, unless the provisions after it carry on from them."""
    contents = next((index for index, block in enumerate(blocks) if block.contents), 0)
    if not contents or _length(blocks[:contents]) * _FRONT > _length(blocks):
        return 0
    before, after = (
        next((block.marker for block in side if _is_section(block)), None)
        for side in (blocks[:contents], blocks[contents:])
    )
    return contents if after and (before is None or first_number(after) <= first_number(before)) else 0


def _length(blocks: list[Block]) -> int:
    return sum(len(block.words.text) for block in blocks)


def _histories(blocks: list[Block]) -> list[tuple[int, int]]:
    """Runs of numbered entries that record changes, with no duty in them, which the provisions do not carry on."""
    headed = [
        index + 1
        for index, block in enumerate(blocks)
        if not block.marker and len(block.text) < 30 and not block.contents and _HISTORY.fullmatch(block.text)
    ]
    runs: list[tuple[int, int]] = []
    for first in headed:
        if not runs or first > runs[-1][1]:
            runs.append((first, _end_of_entries(blocks, first)))
    # With no heading, it takes dated entries at the very start, after which the numbers begin again.
    first = next((index for index, block in enumerate(blocks) if block.marker), len(blocks))
    end = _end_of_entries(blocks, first)
    entries = [block.text for block in blocks[first:end] if block.marker]
    restart = next((block.marker for block in blocks[end:] if _is_section(block) or block.is_annex), None)
    is_dated = all(_YEAR.search(text) and _CHANGE.search(text) and not _ENACTS.search(text) for text in entries)
    if restart and restart.form != "part" and first_number(restart) == 1 and is_dated:
        runs.append((first, end))
    return runs


def _end_of_entries(blocks: list[Block], first: int) -> int:
    numbers: list[int] = []
    for index in range(first, len(blocks)):
        block = blocks[index]
        if block.marker is None or block.bullet:
            continue
        records = bool(_YEAR.search(block.text) or _CHANGE.search(block.text)) and not _DUTY.search(block.text)
        if block.marker.form in ("part", "article") or (_is_section(block) and not records):
            return index
        if block.marker.form == "number":
            number = first_number(block.marker)
            counts_down = numbers[-1:] == [2] and numbers[0] >= 2
            if number == 1 and numbers and not counts_down and (may_be_title(block.text) or 1 in numbers):
                return index
            numbers.append(number)
    return len(blocks)
