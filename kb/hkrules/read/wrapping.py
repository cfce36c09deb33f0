"""Undoes hard wrapping: rejoins each line that ran into the margin with the next, unless that starts a paragraph."""

import re
from itertools import pairwise

from hkrules.model.text import Repair
from hkrules.read.cues import cites_next, dangles, ending, is_definition, is_title, may_be_title, space_between
from hkrules.read.folding import fold_width
from hkrules.read.lines import Block
from hkrules.read.margin import Margin
from hkrules.read.markers import Marker, Reading, follows, leading_marker, path_follows, readings_of
from hkrules.read.traced import Traced, concatenate

_ITEM_IN_TEXT = re.compile(r"(?<![A-Za-z\d)第])\(([a-zA-Z\d]{1,4})\)(?![款段節节條条)(,.;])")
_CITED_LIST = re.compile(r"\)(?:,| and| or| to|[及或至、])$")
_NUMBER_WORD = re.compile(r"\b(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|\w{3,5}ty)$")
_ASCII = re.compile("[ -~]")
_NEARBY_LINES = 40
_NEARBY_ITEMS = 3


def unwrap(lines: list[Block], margin: Margin, repairs: list[Repair]) -> list[Block]:
    """Make each run of wrapped lines one block."""
    paragraphs = _Paragraphs(lines, margin)
    starts = [index for index in range(len(lines)) if paragraphs.starts_at(index)]
    return [_rejoin(lines[first:end], margin, repairs) for first, end in pairwise([*starts, len(lines)])]


class _Paragraphs:
    """Tells, line by line and in order, where paragraphs start."""

    def __init__(self, lines: list[Block], margin: Margin) -> None:
        self.lines = lines
        self.margin = margin
        self.forced = [False, *(_may_run_on(line, following, margin) for line, following in pairwise(lines))]
        self.opening = 0
        """The line that started this paragraph, even if a page break has come since."""
        self.latest: dict[str, Reading] = {}
        """The last number of each style that started a paragraph."""
        self.path = ""
        """The last number such as "3.2" that did."""
        unmarked = sum(
            not (forced or line.gap or line.marker or line.bullet or line.alone) and ending(above.words.text) == "stop"
            for (above, line), forced in zip(pairwise(lines), self.forced[1:], strict=True)
        )
        self.spaced = unmarked <= sum(bool(line.gap and not line.marker) for line in lines) // 10
        """Every paragraph has a number or a blank line before it, so a full stop at the margin ends none."""

    def starts_at(self, index: int) -> bool:
        if self.forced[index] and self._runs_on(index):
            return False
        line = self.lines[index]
        if line.marker:
            self.latest |= {reading.style: reading for reading in line.marker.readings}
            self.path = line.marker.value if line.marker.form == "path" else self.path
        if line.marker or not self.lines[self.opening].marker or ending(self.lines[index - 1].words.text) != "open":
            self.opening = index
        return True

    def _before(self, index: int, most: int) -> str:
        return " ".join(line.words.text for line in self.lines[max(self.opening, index - most) : index])

    def _rest(self, index: int) -> list[str]:
        """The lines after this one that may be the same paragraph."""
        end, limit = index + 1, min(len(self.lines), index + _NEARBY_LINES)
        while end < limit and self.forced[end] and not self.lines[end].bullet:
            end += 1
        return [line.words.text for line in self.lines[index + 1 : end]]

    def _runs_on(self, index: int) -> bool:
        """Whether a line that could not have fitted on the one before is the same paragraph."""
        line, opening = self.lines[index], self.lines[self.opening]
        end = ending(self._before(index, 4))
        unfinished = end in ("open", "comma")
        if line.bullet:
            return not line.marker and not opening.bullet and end == "open" and line.text[0].islower()
        if opening.heading and not self.spaced:
            return False
        if line.marker:
            cut_short = self.margin.mid_word and unfinished and not self._comes_next(line.marker)
            return (cut_short and not is_title(opening.text)) or not self._starts_a_provision(index, line.marker)
        if unfinished or self.spaced:
            return True
        if is_definition(" ".join([line.text, *self._rest(index)[:4]])):
            return False
        return end != "stop" or not line.text[0].isalpha() or line.text[0].islower()

    def _comes_next(self, marker: Marker) -> bool:
        return any(own.style in self.latest and follows(self.latest[own.style], own) for own in marker.readings)

    def _starts_a_provision(self, index: int, marker: Marker) -> bool:
        """Whether a number that wrapping may have left at the start of a line is really a provision's own."""
        line, opening = self.lines[index], self.lines[self.opening]
        before = fold_width(self._before(index, _NEARBY_LINES))
        finished = ending(before) not in ("open", "comma")
        titled = may_be_title(before) if opening.marker and opening.marker.form != "item" else is_title(before)
        heads = line.text[:1].isupper() or (marker.form == "part" and not line.words.text.isascii())
        if before.endswith("(") or (cites_next(before) and not (is_title(before) and heads)):
            return False
        if _CITED_LIST.search(before[-8:]) and not finished:
            return False
        if marker.form != "item":
            heads_words = (titled or self._comes_next(marker)) and not line.text[:1].islower()
            in_sequence = (
                marker.form == "path" and not _ASCII.match(line.text) and path_follows(self.path, marker.value)
            )
            return (in_sequence or not marker.doubtful) and (finished or (heads_words and not dangles(before)))
        own_words = before[opening.marker.length if opening.marker else 0 :]
        after = fold_width("\n".join([line.text, *self._rest(index)]))
        if _NUMBER_WORD.search(before[-12:]) or _is_in_running_text(marker, own_words, after):
            return False
        if self._comes_next(marker) or not marker.readings[0].style.isascii():
            return True
        if all(reading.ordinal > 1 for reading in marker.readings):
            return finished and before.count("(") <= before.count(")")
        return finished or (titled and not dangles(before))


def _may_run_on(line: Block, following: Block, margin: Margin) -> bool:
    if following.heading or following.alone or line.alone:
        return False
    if following.gap:
        return not (following.marker or following.bullet) and margin.forced_over_a_gap(line.raw)
    if line.marker and line.marker.form == "article" and not line.text and may_be_title(line.words.text):
        return False
    return margin.forced(line.raw, following.raw)


def _is_in_running_text(marker: Marker, before: str, after: str) -> bool:
    """Whether the item before it, or one soon after, stands in the middle of a line."""
    for text, is_before in ((before, True), (after, False)):
        for match in _ITEM_IN_TEXT.finditer(text):
            lead = text[max(match.start() - 30, 0) : match.start()].replace("\n", " ").rstrip()
            starts_line = text[match.start() - 1 : match.start()] == "\n"
            if starts_line or cites_next(lead) or _CITED_LIST.search(lead) or _NUMBER_WORD.search(lead):
                continue
            if not (match[1].isalpha() or match[1].isdigit()):
                continue
            pairs = ((other, own) for other in readings_of(match[1]) for own in marker.readings)
            if any(follows(other, own) if is_before else _is_soon_after(own, other) for other, own in pairs):
                return True
    return False


def _is_soon_after(item: Reading, other: Reading) -> bool:
    return other.style == item.style and not other.suffix and 0 < other.ordinal - item.ordinal <= _NEARBY_ITEMS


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
