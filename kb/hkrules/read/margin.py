"""Finds the width that a file was hard-wrapped at, if it was."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from hkrules.read.cues import ending
from hkrules.read.folding import detect_language
from hkrules.read.lines import Block

_COLUMNS = re.compile(r"^[^.)]{0,200}\t|\t.*\t|^\s*\||\S {2,}\S.{0,300} {2}|\w {3,}\S|[^\W\d] {2,}\d")
_ENDS_BEFORE_A_SPACE = re.compile(r"[A-Za-z\d%]$|\(\w{1,4}\)$")
_SAMPLE = 20_000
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

    def forced_over_a_gap(self, line: str) -> bool:
        """Whether a line runs on although a blank line follows it."""
        return False

    def forced(self, line: str, following: str) -> bool:
        """Whether the following line's first word would not have fitted on this one."""
        length = self.measure(line if self.mid_word else line.rstrip())
        if length > self.width * 1.15:
            return self.whole_words and " " not in line.strip()
        word = self.measure(following.split(None, 1)[0])
        # A line of Chinese that has no space in it may be one long "word", or may have been cut at the margin.
        maybe_cut = self.chinese and word >= self.width - 1 and not self.whole_words
        if self.mid_word or (maybe_cut and not _ENDS_BEFORE_A_SPACE.search(line)):
            return length + 2 >= self.width * self.slack
        return length + 1 + word + line.endswith(" ") > self.width * self.slack


@dataclass(frozen=True, slots=True)
class PageMargin(Margin):
    """The margin of a printed page. Its type is proportional and its indents vary, so no count is exact."""

    def forced_over_a_gap(self, line: str) -> bool:
        """Converters take widely spaced lines for paragraphs, and Chinese has no small letters to show otherwise."""
        is_full = _printed_width(line) >= self.width * _RAGGED and "   " not in line.strip()
        return self.chinese and is_full and ending(line.rstrip()) == "open"

    def forced(self, line: str, following: str) -> bool:
        length, next_words = _printed_width(line), following.split(None, 1)
        length += _columns(next_words[0]) if next_words[0].isascii() else 2
        if length >= self.width * _RAGGED:
            return True
        return length >= max(self.width / 2, _printed_width(following) * 0.95) and ending(line.rstrip()) != "stop"


def _printed_width(line: str) -> int:
    return _columns(" ".join(line.split()))


def find_margin(lines: list[Block], paged: bool = False) -> Margin | None:
    """The margin that best explains the lines that stop in mid-sentence; None when the file is not wrapped."""
    sample = lines[:_SAMPLE]
    broken = [(line.raw, following.raw) for line, following in pairwise(sample) if _breaks_a_sentence(line, following)]
    if len(broken) < 2:
        return None
    if paged and len(broken) * 8 > len(sample):
        widths = sorted(_printed_width(line) for line, _ in broken)
        chinese = detect_language("".join(line for line, _ in broken)) == "zh"
        return PageMargin(widths[len(widths) * 3 // 4], _printed_width, _RAGGED, chinese=chinese)
    for margin in _possible_margins([line for line, _ in broken]):
        forced = sum(margin.forced(*pair) for pair in broken)
        share = 0.8 if margin.slack == 1 else 0.6
        fits = margin.width >= (15 if margin.chinese else 20) and forced >= max(share * len(broken), 2)
        if fits and forced >= 2 * sum(_overruns(line.raw, margin) for line in sample):
            return margin
    return None


def _overruns(line: str, margin: Margin) -> bool:
    """It is prose that would have been wrapped at this margin."""
    if margin.measure(line) <= margin.width * 1.15 or "\t" in line:
        return False
    return not _COLUMNS.search(line) and not margin.forced(line, line)


def _breaks_a_sentence(line: Block, following: Block) -> bool:
    if following.gap or following.bullet or (following.marker and not following.marker.doubtful):
        return False
    if line.heading or line.contents or not line.text or ending(line.words.text) not in ("open", "comma"):
        return False
    return not (_COLUMNS.search(line.raw) or _COLUMNS.search(following.raw))


def _possible_margins(lines: list[str]) -> Iterator[Margin]:
    """The exact ones first."""
    chinese = detect_language("".join(lines)) == "zh"
    with_spaces = [line for line in lines if " " in line.strip()]
    if chinese and len(with_spaces) > 2 and (width := _longest(with_spaces, len)) < max(map(len, lines)) * 0.95:
        yield Margin(width, chinese=True, whole_words=True)
    for slack in (1.0, _RAGGED):
        for measure in (len, _columns) if chinese else (len,):
            width = _longest(lines, measure)
            at_margin = sum(measure(line) >= width - (measure is _columns) for line in lines)
            yield Margin(width, measure, slack, len(lines) > 4 and at_margin >= 0.85 * len(lines), chinese)


def _longest(lines: list[str], measure: Callable[[str], int]) -> int:
    """Leaving out the odd line that escaped wrapping."""
    lengths = sorted(measure(line.rstrip()) for line in lines)
    usual = lengths[len(lengths) * 98 // 100]
    return lengths[-1] if lengths[-1] <= usual * 1.1 else usual
