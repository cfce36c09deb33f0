"""Rejoins sentences that a page break or a narrow column split into paragraphs."""

from itertools import pairwise

from hkrules.model.text import Repair
from hkrules.read.cues import (
    cites_next,
    dangles,
    ending,
    is_chinese,
    is_definition,
    is_title,
    may_be_title,
    space_between,
)
from hkrules.read.folding import fold_width
from hkrules.read.lines import Block
from hkrules.read.traced import Traced, concatenate

_PAGE_GAP = 2
_CONTEXT = 30


def rejoin_sentences(blocks: list[Block], repairs: list[Repair]) -> list[Block]:
    runs: list[list[Block]] = []
    for block in blocks:
        if runs and _continues(runs[-1], block):
            runs[-1].append(block)
        else:
            runs.append([block])
    return [_rejoin(run, repairs) if len(run) > 1 else run[0] for run in runs]


def _continues(run: list[Block], block: Block) -> bool:
    opening, before = run[0], run[-1].words.text
    if before[-1] in ".;:。；：" or block.bullet or block.heading or block.alone or opening.heading or opening.alone:
        return False
    if len(run) == 1 and not opening.text:
        return False
    end = ending(before)
    if end not in ("open", "comma"):
        return False
    is_whole_title = len(run) == 1 and is_title(opening.text)
    if block.marker and block.marker.form == "article" and not block.text:
        return False
    if block.marker:
        cited = cites_next(before) and not is_whole_title and not block.text[:1].isupper()
        return cited or (block.marker.doubtful and dangles(before)) or _closes_a_bracket(before, block.words.text)
    if end == "comma" and opening.marker and opening.marker.form == "item":
        return False  # the words that follow a list, and govern all its items
    if opening.marker and opening.marker.form == "part":
        in_capitals = not block.gap and before.isupper() and block.text.isupper() and len(before) > _CONTEXT
        return dangles(before) or end == "comma" or in_capitals
    return not is_definition(block.text) and _completes(run, block, is_whole_title)


def _closes_a_bracket(before: str, after: str) -> bool:
    """What looks like the number "100)" is the end of "(if under 100)"."""
    before, after = fold_width(before), fold_width(after)
    return before.rfind("(") > before.rfind(")") and ")" in after.partition("(")[0]


def _completes(run: list[Block], block: Block, is_whole_title: bool) -> bool:
    """Whether unnumbered words finish the unfinished paragraph before them."""
    before, after = run[-1].words.text, block.text
    if dangles(before):
        return True
    if after[0].islower():
        return not (is_whole_title and not block.gap and run[0].marker)
    if is_whole_title or is_title(after):
        return False
    if is_chinese(before[-1]) or is_chinese(after[0]):
        return block.gap >= _PAGE_GAP or ("，" in before and (block.gap > 0 or before[-1].isdigit()))
    if len(run) == 1 and not block.gap and may_be_title(run[0].text) and run[0].text[0].isalpha():
        return False
    splits_a_name = before.rpartition(" ")[2].lstrip('"“(')[:1].isupper() and before[-1].isalpha()
    return splits_a_name or before[-1] == "," or block.gap >= _PAGE_GAP or (not after[0].isupper() and after[0] != "(")


def _rejoin(run: list[Block], repairs: list[Repair]) -> Block:
    pieces: list[Traced | str] = [run[0].words]
    for before, after in pairwise(run):
        glue = space_between(before.words.text, after.words.text)
        pieces += [glue, after.words]
        left, right = before.words.cut(max(len(before.words.text) - _CONTEXT, 0)), after.words.cut(0, _CONTEXT)
        span = left.span[0], right.span[1]
        repairs.append(
            Repair("split-sentence", "Rejoined a sentence split by a break", span, left.text + glue + right.text)
        )
    run[0].words = concatenate(pieces)
    return run[0]
