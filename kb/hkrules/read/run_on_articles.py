"""Finds the Chinese articles that start in the middle of a line, or with no space after their number."""

import re

from hkrules.model.text import Repair
from hkrules.read.cues import ending
from hkrules.read.lines import Block
from hkrules.read.markers import Marker, leading_marker

_AFTER_A_STOP = re.compile(
    r"(?:^|(?<=。)|(?<=。[”」』）)])) ?(第 ?[〇零一二三四五六七八九十百千\d]{1,8} ?[條条])(?!之)"
)


def start_run_on_articles(blocks: list[Block], repairs: list[Repair]) -> list[Block]:
    """A sentence may also open by citing an article, so the number must be the next one, and start no other line."""
    if not any(block.words.text.startswith("第") for block in blocks):
        return blocks
    taken = {block.marker.value for block in blocks if block.marker and block.marker.form == "article"}
    found: list[Block] = []
    last = 0
    for block in blocks:
        while True:
            if block.marker and block.marker.form == "article" and block.marker.value.isdigit():
                last = int(block.marker.value)
            wanted = str(last + 1)
            starts_afresh = not found or ending(found[-1].words.text) in ("stop", "open")
            if block.alone or wanted in taken or not (start := _start_of(wanted, block, starts_afresh)):
                break
            offset, marker = start
            if offset:
                words, block.words = block.words, block.words.cut(0, offset).strip()
                found.append(block)
                block = Block(words.cut(offset), start=words.source_offset(offset))
                message = f"Started article {wanted}, which ran on from the sentence before it"
                repairs.append(Repair("run-on-article", message, block.words.cut(0, marker.length).span, wanted))
            block.marker = marker
        found.append(block)
    return found


def _start_of(number: str, block: Block, starts_afresh: bool) -> tuple[int, Marker] | None:
    text = block.words.text
    for match in _AFTER_A_STOP.finditer(text):
        marker = leading_marker(match[1])
        if marker is None or marker.value != number or (match.start() == 0 and (block.marker or not starts_afresh)):
            continue
        rest = text[match.end() :]
        if rest[:1] == " " or not rest.startswith(("第", "及", "至", "或", "的", "所", "、", "規定", "规定", "，")):
            return match.start(1), marker._replace(length=len(match[1]) + (rest[:1] == " "))
    return None
