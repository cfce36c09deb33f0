"""Undoes hard wrapping: finds the width that a file was wrapped at, and rejoins the lines that ran into it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from hkrules.model.text import Repair
from hkrules.read.cues import cites_next, dangles, ending, is_definition, may_be_title, space_between
from hkrules.read.folding import detect_language, fold_width
from hkrules.read.lines import Block
from hkrules.read.markers import Marker, follows, leading_marker, readings_of
from hkrules.read.traced import Traced, concatenate

_ITEM_IN_TEXT = re.compile(r"(?<![A-Za-z\d)第])\(([a-zA-Z\d]{1,4})\)(?![款段節节條条)(,.;])")
_CITED_LIST = re.compile(r"\)(?:,| and| or| to|[及或至、])$")
_NUMBER_WORD = re.compile(r"\b(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|\w{3,5}ty)$")
_COLUMNS = re.compile(r"^[^.)]{0,200}\t|\t.*\t|^\s*\||\S {2,}\S.{0,300} {2}|\w {3,}\S|[^\W\d] {2,}\d")
_SAMPLE = 20_000
_NEARBY_LINES = 40
_RAGGED = 0.8
"""Text set in a proportional font runs to the margin in anything from this share of the longest line."""


def _columns(text: str) -> int:
    """Its width on a terminal, where a Chinese character takes two columns."""
    return (len(text) + len(text.encode(errors="replace"))) // 2


@dataclass(frozen=True, slots=True)
class Margin:
    """Where a file's lines were wrapped."""

    width: int
    measure: Callable[[str], int] = len
    slack: float = 1.0
    mid_word: bool = False
    """Lines were cut at the margin, not at the last space before it."""
    chinese: bool = False
    whole_words: bool = False
    """Chinese was broken only at spaces, so a run without one may overshoot the margin."""

    def forced(self, line: str, following: str) -> bool:
        """Whether the following line's first word would not have fitted on this one."""
        length = self.measure(line if self.mid_word else line.rstrip())
        if length > self.width * 1.15:
            return self.whole_words and " " not in line.strip()
        word = self.measure(following.split(None, 1)[0])
        if self.mid_word or (self.chinese and word >= self.width - 1 and not self.whole_words):
            return length + 2 >= self.width * self.slack
        return length + 1 + word + line.endswith(" ") > self.width * self.slack


def find_margin(lines: list[Block]) -> Margin | None:
    """The margin that best explains the lines that stop in mid-sentence; None when the file is not wrapped."""
    sample = lines[:_SAMPLE]
    broken = [(line.raw, following.raw) for line, following in pairwise(sample) if _breaks_a_sentence(line, following)]
    if len(broken) < 2:
        return None
    prose = [line.raw for line in sample if "\t" not in line.raw and not _COLUMNS.search(line.raw)]
    for margin in _possible_margins([line for line, _ in broken]):
        forced = sum(margin.forced(*pair) for pair in broken)
        too_long = sum(not margin.forced(line, line) and margin.measure(line) > margin.width * 1.15 for line in prose)
        share = 0.8 if margin.slack == 1 else 0.6
        if margin.width >= (15 if margin.chinese else 20) and forced >= max(share * len(broken), 2 * too_long, 2):
            return margin
    return None


def _breaks_a_sentence(line: Block, following: Block) -> bool:
    if following.gap or following.bullet or (following.marker and not following.marker.doubtful):
        return False
    if line.heading or line.contents or not line.text or _COLUMNS.search(line.raw) or _COLUMNS.search(following.raw):
        return False
    return ending(line.words.text) in ("open", "comma")


def _possible_margins(lines: list[str]) -> Iterator[Margin]:
    """The exact ones first."""
    chinese = detect_language("".join(lines)) == "zh"
    with_spaces = [line for line in lines if " " in line.strip()]
    for slack in (1.0, _RAGGED):
        for measure in (len, _columns) if chinese else (len,):
            width = _longest(lines, measure)
            at_margin = sum(measure(line) >= width - (measure is _columns) for line in lines)
            yield Margin(width, measure, slack, len(lines) > 4 and at_margin >= 0.85 * len(lines), chinese)
        if chinese and with_spaces:
            yield Margin(_longest(with_spaces, len), slack=slack, chinese=True, whole_words=True)


def _longest(lines: list[str], measure: Callable[[str], int]) -> int:
    """Leaving out the odd line that escaped wrapping."""
    lengths = sorted(measure(line.rstrip()) for line in lines)
    usual = lengths[len(lengths) * 98 // 100]
    return lengths[-1] if lengths[-1] <= usual * 1.1 else usual


def unwrap(lines: list[Block], margin: Margin, repairs: list[Repair]) -> list[Block]:
    """Make each run of wrapped lines one block."""
    forced = [False, *(_may_run_on(line, following, margin) for line, following in pairwise(lines))]
    # Where every paragraph has a number or a blank line before it, a full stop at the margin ends no paragraph.
    unmarked = sum(
        not (forced[index] or line.gap or line.marker or line.bullet) and ending(lines[index - 1].words.text) == "stop"
        for index, line in enumerate(lines)
        if index and not line.alone
    )
    spaced = unmarked <= sum(bool(line.gap and not line.marker) for line in lines) // 10
    blocks, first, opening = [], 0, 0
    for index in range(1, len(lines) + 1):
        if index < len(lines) and forced[index] and _runs_on(lines, opening, index, forced, spaced, margin):
            continue
        blocks.append(_rejoin(lines[first:index], margin, repairs))
        first = index
        # After a page break the paragraph is still the one that began before it.
        if index < len(lines) and (
            lines[index].marker or ending(lines[index - 1].words.text) != "open" or not lines[opening].marker
        ):
            opening = index
    return blocks


def _may_run_on(line: Block, following: Block, margin: Margin) -> bool:
    if following.gap or following.heading or following.alone or line.alone:
        return False
    if line.marker and line.marker.form == "article" and not line.text and may_be_title(line.words.text):
        return False
    return margin.forced(line.raw, following.raw)


def _runs_on(lines: list[Block], first: int, index: int, forced: list[bool], spaced: bool, margin: Margin) -> bool:
    """Whether a line that could not have fitted on the one before is the same paragraph."""
    line = lines[index]
    before = " ".join(earlier.words.text for earlier in lines[max(first, index - _NEARBY_LINES) : index])
    end = ending(before)
    if margin.mid_word and end in ("open", "comma") and not may_be_title(before):
        return True
    if line.bullet:
        return not line.marker and not lines[first].bullet and end == "open" and line.text[0].islower()
    if lines[first].heading and not spaced:
        return False
    last = index + 1
    while last < min(len(lines), index + _NEARBY_LINES) and forced[last] and not lines[last].bullet:
        last += 1
    if line.marker:
        after = "\n".join([line.text, *(later.words.text for later in lines[index + 1 : last])])
        return not _starts_a_provision(line, line.marker, lines[first], fold_width(before), fold_width(after))
    if end in ("open", "comma") or spaced:
        return True
    return not is_definition(" ".join(later.words.text for later in lines[index:last])) and (
        end != "stop" or not line.text[0].isalpha() or line.text[0].islower()
    )


def _starts_a_provision(line: Block, marker: Marker, opening: Block, before: str, after: str) -> bool:
    """Whether a number that wrapping may have left at the start of a line is really a provision's own."""
    end = ending(before)
    titled = bool(opening.marker and opening.marker.form != "item") and may_be_title(before)
    if cites_next(before) and not (titled and line.text[:1].isupper()):
        return False
    if marker.form != "item":
        if marker.doubtful or (end == "semicolon" and not before.endswith((";", "；")) and _CITED_LIST.search(before)):
            return False
        return end not in ("open", "comma") or (may_be_title(before) and not line.text[:1].islower())
    if (_CITED_LIST.search(before) and end == "open") or _NUMBER_WORD.search(before[-12:]):
        return False
    if _is_in_running_text(marker, before[opening.marker.length if opening.marker else 0 :], after):
        return False
    if end in ("open", "comma"):
        sibling = opening.marker and any(follows(a, b) for a in opening.marker.readings for b in marker.readings)
        return bool(sibling) or (titled and not dangles(before)) or not marker.readings[0].style.isascii()
    return True


def _is_in_running_text(marker: Marker, before: str, after: str) -> bool:
    """Whether the item before it, or the one after, stands in the middle of a line."""
    for text, is_before in ((before, True), (after, False)):
        for match in _ITEM_IN_TEXT.finditer(text):
            lead = text[max(match.start() - 30, 0) : match.start()].replace("\n", " ").rstrip()
            starts_line = text[match.start() - 1 : match.start()] == "\n"
            if starts_line or cites_next(lead) or _CITED_LIST.search(lead) or _NUMBER_WORD.search(lead):
                continue
            if not (match[1].isalpha() or match[1].isdigit()):
                continue
            pairs = ((other, own) for other in readings_of(match[1]) for own in marker.readings)
            if any(follows(*pair) if is_before else follows(*pair[::-1]) for pair in pairs):
                return True
    return False


def _rejoin(lines: list[Block], margin: Margin, repairs: list[Repair]) -> Block:
    block = lines[0]
    if len(lines) == 1:
        return block
    pieces: list[Traced | str] = [block.words]
    for line, following in pairwise(lines):
        pieces += [_glue(line, following, margin), following.words]
    block.words = concatenate(pieces)
    if not (block.marker and block.marker.form == "number" and not block.marker.doubtful):
        block.marker = leading_marker(block.words.text)
    repairs.append(Repair("wrapped-lines", f"Rejoined a paragraph wrapped over {len(lines)} lines", block.words.span))
    return block


def _glue(line: Block, following: Block, margin: Margin) -> str:
    before, after = line.words.text, following.words.text
    if line.raw.endswith(" ") or (margin.mid_word and following.raw.startswith(" ")):
        return " "
    if margin.mid_word:
        return ""
    if line.marker and not line.text:
        return " "
    if margin.chinese and margin.measure(line.raw) >= margin.width:
        return " " if before[-1].islower() and after[0].islower() else ""
    return space_between(before, after)
