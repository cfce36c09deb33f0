"""Keeps the words that one provision quotes, or a form that it sets out, from being read as provisions."""

import re

from hkrules.read.cues import ending
from hkrules.read.lines import Block
from hkrules.read.markers import Marker

_CLOSER_OF = {"“": "”", "「": "」", "『": "』", "‘": "’", '"': '"'}
_OPENS_AFTER_A_COLON = re.compile(r"[:：—] ?([“「『\"])")
_AFTER_THE_QUOTE = ".;,。；， "
_CONJUNCTION = re.compile(r"(?:and|or|及|或)$")
_LONGEST_QUOTATION = 400
_NUMBERS = re.compile(r"\d+")


def keep_quotations_whole(blocks: list[Block]) -> None:
    """Take the markers off the paragraphs between a lead-in's opening quotation mark and its closing one."""
    index = 0
    while index < len(blocks):
        block, end = blocks[index], None
        text = block.words.text
        if text[0] in _CLOSER_OF and index and ending(blocks[index - 1].words.text) in ("lead-in", "open"):
            first, end = index, _end_of_quotation(blocks, index, text)
        elif ("“" in text or "「" in text or '"' in text) and (opening := _OPENS_AFTER_A_COLON.search(text)):
            first, end = index + 1, _end_of_quotation(blocks, index, text[opening.start(1) :])
        if end is None:
            index += 1
            continue
        for quoted in blocks[first:end]:
            quoted.marker, quoted.heading, quoted.alone = None, 0, True
        index = end


def _end_of_quotation(blocks: list[Block], first: int, opening: str) -> int | None:
    """None unless it runs over several paragraphs, and closes at the end of one."""
    opener, closer = opening[0], _CLOSER_OF[opening[0]]
    if _closes(opening[1:], opener, closer) or (opener == "‘" and closer in opening):
        return None
    for index in range(first + 1, min(len(blocks), first + _LONGEST_QUOTATION)):
        text = blocks[index].words.text
        # Some houses open every paragraph of a quotation, and close only the last.
        rest = text[1:] if text[0] == opener and not _is_balanced(text, opener, closer) else text
        ends_so = _CONJUNCTION.sub("", text).rstrip(_AFTER_THE_QUOTE).endswith(closer)
        if ends_so and (_closes(rest, opener, closer) or (text[0] == opener and _quotes_a_sentence(text, opener))):
            return index + 1
        if opener != "‘" and _closes(rest, opener, closer):
            return None
    return None


def _is_balanced(text: str, opener: str, closer: str) -> bool:
    return text.count(opener) % 2 == 0 if opener == closer else text.count(opener) == text.count(closer)


def _closes(text: str, opener: str, closer: str) -> bool:
    return text.count(opener) % 2 == 1 if opener == closer else text.count(closer) > text.count(opener)


def _quotes_a_sentence(text: str, opener: str) -> bool:
    """It is quoted whole, and is not a definition that starts and ends with a quoted term."""
    return text.count(opener) == 1 + (opener == '"')


def keep_forms_in_articles(blocks: list[Block]) -> None:
    """A schedule that stands between one article and the next is part of the first, and ends no run of articles."""
    last: Marker | None = None
    form: list[Block] = []
    in_form = False
    for block in blocks:
        marker = block.marker
        if marker and marker.form == "article":
            for line in form if last and _is_next_article(last.value, marker.value) else ():
                line.marker, line.heading, line.alone = None, 0, True
            last, form, in_form = marker, [], False
        elif marker and marker.form == "part":
            in_form = block.is_annex
        if in_form:
            form.append(block)


def _is_next_article(before: str, after: str) -> bool:
    first, second = ([int(number) for number in _NUMBERS.findall(value)] for value in (before, after))
    return first < second and second[0] - first[0] <= 1
