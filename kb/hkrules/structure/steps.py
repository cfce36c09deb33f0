"""Describes the blocks under a section as the depth solver sees them."""

from hkrules.read.cues import Ending, ending, is_definition, is_title
from hkrules.read.lines import Block
from hkrules.structure.depth import After, Step

Entry = tuple[Block, Block | None]
"""A block and, when it is a number that stands alone, the paragraph that is its text."""

_AFTER_AN_ITEM: dict[Ending, After] = {"lead-in": "lead-in", "stop": "sentence"}
_OPENING = 12


def is_plain(block: Block, may_define: bool = False) -> bool:
    """An ordinary paragraph."""
    return not (block.marker or block.alone) and (may_define or not is_definition(block.text))


def entries_of(body: list[Block]) -> list[Entry]:
    entries: list[Entry] = []
    for block in body:
        last = entries[-1] if entries else None
        if last and last[0].marker and not last[1] and not last[0].text and is_plain(block):
            entries[-1] = last[0], block
        else:
            entries.append((block, None))
    return entries


def steps_of(entries: list[Entry], has_definitions: bool) -> list[Step]:
    steps: list[Step] = []
    after: After = "lead-in"
    latest: dict[str, list[str]] = {}
    own: list[str] | None = None
    model: list[str] = []
    for block, words in entries:
        text = (words or block).text
        end = "stop" if block.table else ending(text)
        if block.marker:
            steps.append(Step("item", after, block.marker.readings))
            titled = not text or (end == "open" and (bool(block.heading) or is_title(text)))
            style = min(block.marker.readings, key=lambda reading: reading.ordinal).style
            model, own = latest.get(style, []), [] if titled else None
            latest[style] = own if own is not None else []
            after = "title" if titled else _AFTER_AN_ITEM.get(end, "fragment")
            continue
        if block.explanation:  # it explains the rule, or an item whose list goes on, and leaves the list as it was
            steps.append(Step("paragraph", after if after in ("lead-in", "title") else "sentence"))
            continue
        if own is not None and after == "paragraph" and _breaks_the_pattern(text, own, model):
            after, own = "sentence", None
        if own is not None:
            own.append(text[:_OPENING])
        defines = has_definitions and not block.alone and is_definition(text)
        steps.append(Step("definition" if defines else "paragraph", after))
        after = "lead-in" if end == "lead-in" else "sentence" if defines and end == "stop" else "paragraph"
    return steps


def _breaks_the_pattern(text: str, own: list[str], model: list[str]) -> bool:
    """Under a titled item, a paragraph with no match under the item before is about the whole list.

    `own` and `model` are how the paragraphs under the two items open.
    """
    if not own or not model:
        return False
    return len(own) >= len(model) or (own[0] == model[0] and text[:_OPENING] not in model)
