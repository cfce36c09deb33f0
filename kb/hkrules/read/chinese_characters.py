"""Mends what conversion does to Chinese: signs in place of characters, and spaces between them."""

import re

from hkrules.model.text import Repair
from hkrules.read.folding import HAN
from hkrules.read.lines import Block
from hkrules.read.look_alikes import LOOK_ALIKE, ordinary_characters
from hkrules.read.sheet import Sheet
from hkrules.read.traced import concatenate

_PUNCTUATION = "，。；：、！？「」『』《》"
_TERM = re.compile(r" ?[^\s，。；]{2,30} (?=[係系是]?指\S)")
"""The space after a term that is being defined is all that shows where the term ends, so it stays."""
_INNER_SPACE = re.compile(rf" (?:(?<=[{HAN}{_PUNCTUATION}）] )(?=[{HAN}{_PUNCTUATION}])|(?<=[{HAN}] )(?=[（）]))")
_IN_A_SENTENCE = re.compile("[，。；：]")


def replace_look_alikes(sheet: Sheet) -> None:
    signs = [] if sheet.text.isascii() else list(LOOK_ALIKE.finditer(sheet.text))
    for sign in signs:
        sheet.overwrite(sign.start(), ordinary_characters(sign[0]))
    if signs:
        message = f"Read {len(signs)} radicals or other look-alike signs as the characters that they show"
        sheet.repairs.append(Repair("look-alike", message, signs[0].span(), ordinary_characters(signs[0][0])))


def close_up_spaces(blocks: list[Block], repairs: list[Repair]) -> None:
    """Only in sentences: in a title or a row that is no table, a space may part two things."""
    for block in blocks:
        words = block.words
        if block.alone or words.text.isascii() or not _IN_A_SENTENCE.search(words.text):
            continue
        start = block.marker.length if block.marker else 0
        if term := _TERM.match(words.text, start):
            start = term.end()
        if _INNER_SPACE.search(words.text, start):
            block.words = concatenate([words.cut(0, start), words.cut(start).replace(_INNER_SPACE, lambda _: "")])
            repairs.append(Repair("spaced-chinese", "Took out spaces between Chinese characters", words.span))
