"""Tells Guidance and Notes from the rules that they explain, so that their numbers take no rule's label."""

import re

from hkrules.read.cues import ending, is_title
from hkrules.read.lines import Block, Explanation
from hkrules.read.markers import Marker, Reading, follows, leading_marker

_GUIDANCE = r"Guidance(?: [Nn]otes?)?|GUIDANCE|Commentary|指引說明|[說说]明(?= ?[:：])"
_NOTE = r"(?:Explanatory [Nn]ote|Note|NOTE|Remark)[sS]?|N\.B\.|[附備备]?[註注][釋释]?"
_CAPTION = re.compile(
    rf"(?:(?P<guidance>{_GUIDANCE})|{_NOTE})(?: ?(?P<number>\d{{1,2}}|[一二三四五六七八九十]))?"
    r"(?: (?:to|on) (?:[Rr]ule|[Pp]aragraph|[Ss]ection) \d[\w.()]*)?(?: ?[:：︰—–] ?-? ?|$)"
)
_OPENINGS = tuple("GCENR指說说附備备註注")
_STATUS = re.compile(r"[RGDE](?: (?=[A-Z(\[])|$)")
_WORD_IN_A_LABEL = re.compile(r"\.Guidance\b")


def is_guidance(marker: Marker) -> bool:
    """Some rulebooks say so in each number: "2.1.3.Guidance.1", or "2.1.4 G"."""
    return marker.rank == "guidance" or bool(_WORD_IN_A_LABEL.search(marker.value))


def read_status_letters(blocks: list[Block]) -> None:
    """Where most numbers have "R" or "G" after them, the letter is part of the number and not of the sentence."""
    paths = [block for block in blocks if block.marker and block.marker.form == "path"]
    lettered = [block for block in paths if _STATUS.match(block.text)]
    if len(lettered) * 2 > len(paths) and {"R", "G"} <= {block.text[0] for block in lettered}:
        for block in lettered:
            assert block.marker is not None
            length, rank = block.marker.length + len(block.text[:2]), "guidance" if block.text[0] == "G" else ""
            block.marker = block.marker._replace(length=length, rank=rank)


def gather_guidance(blocks: list[Block]) -> list[Block]:
    """Make each run of guidance or notes one block: its caption, with the rest as its `explanation`."""
    found: list[Block] = []
    rule: Marker | None = None
    open_items: dict[str, Reading] = {}
    index = 0
    while index < len(blocks):
        block = blocks[index]
        index += 1
        found.append(block)
        if block.marker and block.marker.form != "item":
            rule, open_items = None if block.marker.form == "part" else block.marker, {}
        elif block.marker:
            open_items |= {reading.style: reading for reading in block.marker.readings}
        elif block.text.startswith(_OPENINGS) and not block.alone and (caption := _CAPTION.match(block.text)):
            if rule is None:
                continue
            body = _open(block, caption)
            end = _end(blocks, index, body or [block], rule, open_items, spreads=bool(caption["guidance"]))
            if body or end > index or block.text != caption[0]:
                name = "Guidance" if caption["guidance"] else "Note"
                block.explanation = Explanation(name, caption.end(), body + blocks[index:end])
                block.alone, block.heading, index = True, 0, end
    return found


def _open(block: Block, caption: re.Match[str]) -> list[Block]:
    """In "Notes: 1. The ...", the first numbered note is on the caption's line."""
    words = block.words.cut(caption.end())
    marker = leading_marker(words.text) if words.text else None
    if marker is None or not any(reading.ordinal == 1 for reading in marker.readings):
        return []
    block.words = block.words.cut(0, caption.end())
    return [Block(words, marker._replace(form="item"), start=words.source_offset(0))]


def _end(
    blocks: list[Block], first: int, opening: list[Block], rule: Marker, rule_items: dict[str, Reading], spreads: bool
) -> int:
    """Where an explanation stops. Guidance `spreads` over unnumbered paragraphs; a note has only those it leads to."""
    previous = opening[-1]
    own = {reading.style: reading for reading in previous.marker.readings} if previous.marker else {}
    for index in range(first, len(blocks)):
        block = blocks[index]
        bare = not previous.text or bool(_CAPTION.fullmatch(previous.text))
        awaited = bare or ending(previous.text) == "lead-in" or bool(previous.marker and is_title(previous.text))
        if block.marker is None:
            heads_a_rule = not bare and (block.heading or is_title(block.text)) and _rule_follows(blocks, index)
            if _CAPTION.match(block.text) or heads_a_rule or not (spreads or awaited or _is_inside(blocks, index, own)):
                return index
        else:
            readings = block.marker.readings
            continues = any(r.style in own and follows(own[r.style], r) for r in readings)
            starts = any(r[1:] == (1, "") for r in readings) and (awaited or spreads or bool(own))
            resumes = any(r.style in rule_items and follows(rule_items[r.style], r) for r in readings)
            if block.marker.form == "number":
                resumes = rule.form == "number" and follows(rule.readings[0], readings[0])
                resumes |= _heads_subsections(blocks, index)
            if not (continues or starts) or (resumes and not _comes_again(blocks, index)):
                return index
            own |= {reading.style: reading for reading in readings}
            block.marker = block.marker._replace(form="item", doubtful=False)
        previous = block
    return len(blocks)


def _is_inside(blocks: list[Block], index: int, own: dict[str, Reading]) -> bool:
    """It is a bullet, or stands between two numbered notes."""
    following = next((block.marker for block in blocks[index : index + 5] if block.marker), None)
    readings = following.readings if following and following.form == "number" else ()
    return blocks[index].bullet or any(r.style in own and follows(own[r.style], r) for r in readings)


def _rule_follows(blocks: list[Block], index: int) -> bool:
    return any(
        block.marker and block.marker.form in ("path", "article", "part") for block in blocks[index + 1 : index + 2]
    )


def _heads_subsections(blocks: list[Block], index: int) -> bool:
    """It is the title of chapter 3, since the next number is 3.1."""
    own = blocks[index].marker
    following = next((block.marker for block in blocks[index + 1 : index + 4] if block.marker), None)
    return bool(own and following and is_title(blocks[index].text) and following.value.startswith(f"{own.value}."))


def _comes_again(blocks: list[Block], index: int) -> bool:
    """A number that would suit both the rules and their explanation is the explanation's if the rules use it later."""
    own = blocks[index].marker
    assert own is not None
    last = own.readings[0]
    for block in blocks[index + 1 : index + 60]:
        if block.marker is None and _CAPTION.match(block.text):
            return False
        if block.marker and block.marker.readings[:1] and (reading := block.marker.readings[0]).style == last.style:
            if not follows(last, reading):
                return block.marker.value == own.value
            last = reading
        elif block.marker and block.marker.form in ("path", "article", "part"):
            return False
    return False
