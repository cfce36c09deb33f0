"""Finds a column of references in the margin beside numbered paragraphs, which would otherwise look like a table."""

import re
from itertools import pairwise

from hkrules.model.text import MARGIN
from hkrules.read.cues import ending
from hkrules.read.markers import leading_marker, path_follows
from hkrules.read.sheet import Line, Sheet, lines_of
from hkrules.read.traced import Traced

_GAP = r"(?: *\t[ \t]*| {2,})"
_NUMBER = r"\d{1,3}[A-Z]?(?:(?:\.\d{1,3}[A-Z]?){1,4}\.?|\.)"
_NUMBERED = re.compile(
    rf"^(?:[ \t]*| {{0,3}}(?P<side>\S(?:\S| (?! )){{0,40}}?)(?:{_GAP}|(?<=,) (?=\S+  )))"
    rf"(?P<number>{_NUMBER})(?:{_GAP}| )(?P<words>[^\t\n]+)\t*$",
    re.MULTILINE,
)
_SIDE = re.compile(rf" {{0,3}}(\S(?:\S| (?! )){{0,40}}+)(?:{_GAP}(?=\S)|\s*$)")
_HINTS = [re.compile(rf"{gap}(?<=\S{gap}) *{_NUMBER}[ \t]") for gap in ("\t", "  ")]
_PROSE = re.compile(r"[A-Z“\"(]\S*(?: +\S+){3}|[^\x00-\x7f]{5}")


def lift_side_column(sheet: Sheet) -> None:
    """The evidence is one run of paragraph numbers, of which some have words to their left and some have none."""
    text = sheet.text.replace("\u00a0", " ")
    if not any(hint.search(text) for hint in _HINTS):
        return
    numbered = [match for match in _NUMBERED.finditer(text) if _PROSE.match(match["words"])]
    pairs = [pair for pair in pairwise(numbered) if path_follows(pair[0]["number"], pair[1]["number"])]
    if not any(bool(before["side"]) != bool(after["side"]) for before, after in pairs):
        return
    in_sequence = {match.start(): match for pair in pairs for match in pair}
    beside = {start: match for start, match in in_sequence.items() if match["side"] and _is_reference(match["side"])}
    if beside:
        _lift(sheet, lines_of(text), beside, {match.start(): match for match in numbered})


def _is_reference(side: str) -> bool:
    marker = leading_marker(side + " ")
    is_a_number = marker is not None and marker.form in ("path", "number", "item") and marker.length >= len(side)
    return not is_a_number and any(map(str.isalnum, side))


def _lift(
    sheet: Sheet, lines: list[Line], beside: dict[int, re.Match[str]], numbered: dict[int, re.Match[str]]
) -> None:
    words: list[Traced] = []
    at = edge = last_end = 0
    in_table = False
    for line in lines:
        if own := numbered.get(line.start):
            edge = own.start("number") - line.start
        elif line.raw.strip().count("\t") > 1:
            in_table = True  # a header over the three columns
            continue
        in_table = in_table and "\t" in line.raw
        opens = line.start in beside and not in_table
        side = None if in_table else _SIDE.match(line.raw, 0, edge if opens else len(line.raw))
        if side and not opens:
            rest = line.raw[side.end() :]
            within = side.end(1) < edge or bool(words and "\t" in side[0] and line.raw.strip().count("\t") == 1)
            continues = bool(words) and not own and (line.start == last_end + 1 or ending(words[-1].text) == "comma")
            opens = (
                within and not continues and bool(rest) and _is_reference(side[1]) and any(map(str.isdigit, side[1]))
            )
            side = side if opens or (within and continues) else None
        if words and (opens or not side):
            sheet.add_note(MARGIN, words, at)
            words = []
        if side:
            at = line.span[1] - 1 if opens else at
            words.append(line.words(*side.span(1)))
            sheet.blank((line.start, line.start + side.end(1)))
            last_end = line.span[1]
    if words:
        sheet.add_note(MARGIN, words, at)
