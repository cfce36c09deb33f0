"""Whether one printed line runs on into the next, and what stood at the break."""

import re
from collections import Counter
from itertools import pairwise
from statistics import median

from hkrules.read.formats.pdf_layout import Line, Measure
from hkrules.read.formats.pdf_tabs import TabStops
from hkrules.read.formats.typography import CHINESE, LABEL, is_chinese

_OPENS_ITEM = re.compile(
    rf"[-*] |(?:Article|Rule|Section|Clause) \d[\w-]*$|\d{{1,3}}\.[A-Z][a-z]|{LABEL}(?:\s|(?<=[)）、])[{CHINESE}])"
)
_OPENS_DEFINITION = re.compile(r"[\"“「][^\"”」]+[\"”」] ?(?:means|includes|has|shall|指)")
_GOES_ON_FROM_TERM = re.compile(rf"[(（][{CHINESE}]{{2}}|(?:means|includes|has)\b")
_ENDS_ITEM = re.compile(r"(?:[.;:。；：—]|:-|[\u4e00-\u9fff][)）]| \d+\)|[;,；] ?(?:and|or|及|或|和))[\"”’)）」]*$")
_CHINESE_START = re.compile(rf"[（「『《(]*[^{CHINESE}]*[{CHINESE}][，。、；：）」』》)—]*")
_BREAKS_AFTER = re.compile(r"(?:[\w)][-\xad\u2010–—/]|\\)$")
_LEADS_TO_PAGE = re.compile(r"(?:\.{4}|…{2}|(?:\. ){3}) ?\d+$")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_BEFORE = {item: before for series in ("abcdefgh", _ROMAN) for before, item in pairwise(series)}
_TIGHT = re.compile(r"[0-9A-Za-z][\u4e00-\u9fff]|[\u4e00-\u9fff][0-9A-Za-z]")
_LOOSE = re.compile(r"[0-9A-Za-z] [\u4e00-\u9fff]|[\u4e00-\u9fff] [0-9A-Za-z]")


def measure_of(lines: list[Line], page_width: float) -> Measure:
    """The right edge is where the long lines end. With few of those, it is taken to mirror the left."""
    left = min(line.left for line in lines)
    ends = sorted((line.end for line in lines), reverse=True)
    right = ends[len(ends) // 50]
    crowded = sum(end > right - 25 for end in ends) >= max(3, len(ends) // 10)
    crowded = crowded and right - left > 0.6 * (page_width - 2 * left)
    return Measure(left, right if crowded else max(right, page_width - left - 6))


class Habits:
    """How this document sets its lines, learnt from the breaks that are plainly inside a sentence."""

    def __init__(self, lines: list[Line], stops: TabStops | None, measures: dict[int, Measure]) -> None:
        self.stops = stops
        self._measures = measures
        text = "\n".join(line.text for line in lines)
        mixed = "\n".join(line.text for line in lines if not line.text.isascii())
        self._spaces_figures = len(_LOOSE.findall(mixed)) > len(_TIGHT.findall(mixed))
        self._vocabulary = set(re.findall(r"[a-z]+(?:-[a-z]+)?", text.lower()))
        broken = "\n".join(f"{one.text}\n{other.text}" for one, other in pairwise(lines) if one.text[-1] == "-")
        breaks = [(head.lower(), tail) for head, tail in re.findall(r"\b([A-Za-z]+)-\n([a-z]+)", broken)]
        votes = Counter(self._known_as_one_word(*parts) for parts in breaks)
        self._hyphenates = votes[True] > votes[False]
        wraps = [(line, after) for line, after in pairwise(lines) if _mid_sentence(line, after)]
        pitches = [(after.baseline - line.baseline) / line.size for line, after in wraps]
        self.pitch = min(median(pitches), 2.6) if pitches else 1.25
        """From one baseline to the next, in type sizes."""
        self._pitches = Counter(round(pitch * 20) + slip for pitch in pitches for slip in (-1, 0, 1))
        self._first_lines = Counter(
            round(line.left) + slip
            for line, after in wraps
            if line.left > after.left + line.size
            for slip in (-1, 0, 1)
        )
        self._later_lines = Counter(round(after.left) + slip for _, after in wraps for slip in (-1, 0, 1))
        baselines = [line.baseline for line in lines]
        self.page_depth = max(baselines, default=0) - min(baselines, default=0)
        """From the first baseline of a full page to the last."""
        spaces = Counter(
            (self._has_room(line, self.measure(line)), bool(line.words[-1].space))
            for line, _ in wraps
            if line.words[-1].text[-1].isascii() and line.words[-1].text[-1].isalpha()
        )
        ends = [
            (line, after)
            for line, after in pairwise(lines)
            if _ends_item(line) and not is_full(line, after, self.measure(line))
        ]
        self._ends_bare = sum(bool(line.words[-1].space) for line, _ in ends) < len(ends) / 10
        items = [(line, after) for line, after in ends if line.page == after.page and _OPENS_ITEM.match(after.text)]
        self._spaces_paragraphs = len(items) > 2 and all(self._is_spaced_off(*pair) for pair in items)
        self._keeps_space = {room: spaces[room, True] > 9 * spaces[room, False] + 1 for room in (True, False)}

    def measure(self, line: Line) -> Measure:
        return line.measure or self._measures[line.page]

    def runs_on(self, paragraph: list[Line], after: Line, measure: Measure) -> bool:
        line = paragraph[-1]
        if line.in_title or after.in_title:
            return line.in_title and after.in_title
        if after.opens or _LEADS_TO_PAGE.search(line.text[-12:]) or self._is_indented_start(line, after):
            return False
        if after.numbered or abs(line.size - after.size) > 0.12 * line.size or self._is_spaced_off(line, after):
            return False
        if all(word.bold for word in line.words) and not any(word.bold for word in after.words):
            # It is a heading, unless it is a defined term that fills its line.
            return _GOES_ON_FROM_TERM.match(after.text) is not None and is_full(line, after, measure)
        if _is_wrapped_heading(line, after, measure):
            return True
        if after.text in ("and", "or", "及", "或") and _ends_item(line):
            return True
        opens = _OPENS_ITEM.match(after.text) or _OPENS_DEFINITION.match(after.text) or _is_title(after.text)
        if opens and _ends_item(line) and not self._is_inline(paragraph, after):
            return False
        cut_at_tab = self.ends_without_space(line, measure) and line.text[-1].isalnum()
        if after.words[0].tabs and (cut_at_tab or _has_inner_tabs([*paragraph, after])):
            return self._tab_wraps(line, after, measure)
        # A space in another font than its word goes unreported, so a missing one alone does not cut a sentence.
        may_end = (
            self.stops
            or (len(paragraph) == 1 and after.text[0].isupper())
            or not line.text[-1].isalnum()
            or _OPENS_ITEM.match(after.text)
        )
        if (may_end and self.ends_without_space(line, measure)) or not self._is_aligned(paragraph, after, measure):
            return False
        # A passage that is set narrower shows its own right edge.
        narrower = len(paragraph) > 1 and abs(paragraph[-2].end - line.end) < 1 and not _ends_item(line)
        if narrower and self.stops is None and line.text[-1].isalpha() and not _OPENS_ITEM.match(after.text):
            return True
        return is_full(line, after, measure) or (self.stops is None and _is_narrow_wrap(line, after, measure))

    def _is_indented_start(self, line: Line, after: Line) -> bool:
        """After a full stop, it starts where this document's paragraphs start and their later lines do not."""
        indent = round(after.left)
        return line.text[-1] in "。：；.:" and self._first_lines[indent] > 2 + 4 * self._later_lines[indent]

    def _is_inline(self, paragraph: list[Line], item: Line) -> bool:
        """A numbered item inside a sentence may happen to start a line."""
        line = paragraph[-1]
        if (line.words[-1].space and self._ends_bare) or (self._spaces_paragraphs and line.page == item.page):
            return True
        number = re.match(r"[(（](\w+)[)）]", item.text)
        earlier = _BEFORE.get(number[1]) if number else None
        return any(re.search(rf"\S ?[(（]{earlier}[)）] ?[^\W\d]", line.text) for line in paragraph if earlier)

    def ends_without_space(self, line: Line, measure: Measure) -> bool:
        """Most programs draw the space at which a line wraps, so a line that lacks one ends its paragraph."""
        last = line.words[-1]
        if last.space or not self._keeps_space[self._has_room(line, measure)]:
            return False
        return not (_BREAKS_AFTER.search(line.text) or any(is_chinese(word.text[-1]) for word in line.words))

    def pieces(self, lines: list[Line]) -> list[str]:
        """The text of each line with what stood at its break, so that they join into the paragraph."""
        texts = [line.marked_text for line in lines]
        tabbed = _has_inner_tabs(lines)
        for index, (line, after) in enumerate(pairwise(lines)):
            if after.words[0].tabs and tabbed:
                texts[index + 1] = "\t" * after.words[0].tabs + texts[index + 1]
            else:
                ending = self._with_break(line.text, after.text, bool(line.words[-1].space))
                texts[index] = texts[index] + ending[len(line.text) :] if ending >= line.text else texts[index][:-1]
        return texts

    def _with_break(self, text: str, following: str, space: bool) -> str:
        if text[-1].isascii() and text[-1].isalpha() and following[0].isascii():
            return text + " "
        if (
            text[-1] == "-"
            and (head := re.search(r"\b([A-Za-z]+)-$", text))
            and (tail := re.match("[a-z]+", following))
        ):
            known = self._known_as_one_word(head[1].lower(), tail[0])
            return text[:-1] if (self._hyphenates if known is None else known) else text
        chinese = is_chinese(text[-1]), is_chinese(following[0])
        if all(chinese) or re.search(r"\w[-\xad\u2010]$", text):
            return text
        if any(chinese):
            space = space or (self._spaces_figures and _TIGHT.match(text[-1] + following[0]) is not None)
            return text + " " * space
        return text if (_BREAKS_AFTER.search(text) or following[0] == "—") and not space else text + " "

    def _known_as_one_word(self, head: str, tail: str) -> bool | None:
        if f"{head}-{tail}" in self._vocabulary:
            return False
        return head + tail in self._vocabulary or None

    def _is_spaced_off(self, line: Line, after: Line) -> bool:
        pitch = (after.baseline - line.baseline) / line.size
        if line.page != after.page or pitch <= self.pitch + 0.22:
            return False
        # Some passages are set wider apart than the rest.
        if self._pitches[round(pitch * 20)] > 5 and line.text[-1].isalpha() and not _OPENS_ITEM.match(after.text):
            return not is_full(line, after, self.measure(line)) or pitch > 1.5 * self.pitch
        # A line with Chinese in it is taller than its English neighbours.
        return pitch > 1.6 or not any(is_chinese(word.text[0]) for word in line.words + after.words)

    def _tab_wraps(self, line: Line, after: Line, measure: Measure) -> bool:
        return self.stops is not None and self.stops.after(line.right) + _first_width(after) > measure.right

    def _is_aligned(self, paragraph: list[Line], after: Line, measure: Measure) -> bool:
        line = paragraph[-1]
        if _is_centred(line, measure) and _is_centred(after, measure):
            return True
        # Margins differ between pages and columns, so there an unfinished sentence is evidence enough.
        turns = line.page != after.page or after.baseline < line.baseline - line.size
        if turns and (line.text[-1].isalnum() or line.text[-1] in ",，、") and not _OPENS_ITEM.match(after.text):
            return True
        shift = after.left - line.left
        if measure == self.measure(line):
            shift += measure.left - self.measure(after).left
        if len(paragraph) > 1 and not line.words[0].tabs:
            return abs(shift) < 0.6 * line.size or abs(after.right - line.right) < 1
        return abs(shift) < 0.4 * (measure.right - measure.left)

    @staticmethod
    def _has_room(line: Line, measure: Measure) -> bool:
        room = measure.right - line.right - 0.3
        return room > 0 and room > min((word.space for word in line.words if word.space), default=line.size)


def _is_wrapped_heading(line: Line, after: Line, measure: Measure) -> bool:
    """Two lines in bold. The second starts in lower case, or is centred under a long first line."""
    if line.page != after.page or not (line.words[-1].bold and all(word.bold for word in line.words + after.words)):
        return False
    if after.words[0].text.isalpha() and after.text[0].islower():
        return True
    centred = abs(line.left + line.right - after.left - after.right) < line.size and after.left > line.left + 1
    return (
        centred and line.right - line.left > 0.85 * (measure.right - measure.left) and not _OPENS_ITEM.match(after.text)
    )


def _ends_item(line: Line) -> bool:
    return _ENDS_ITEM.search(line.text[-16:]) is not None


def _is_title(text: str) -> bool:
    words = re.findall(r"[A-Za-z]{4,}", text) if text[0].isupper() else []
    return len(words) > 2 and all(word[0].isupper() for word in words)


def _has_inner_tabs(lines: list[Line]) -> bool:
    return any(word.tabs for line in lines if not line.numbered for word in line.words[1:])


def is_full(line: Line, after: Line, measure: Measure) -> bool:
    """The next line's first word would not have fitted on this one."""
    # An indent may equal the room on the right by chance. The next line then starts under this one's first words.
    centred = _is_centred(line, measure) and all(abs(word.left - after.left) > 0.5 for word in line.words[:4])
    room = measure.right - line.right + (line.left - measure.left if centred else 0)
    last = line.words[-1]
    unspaced = is_chinese(last.text[-1]) and is_chinese(after.words[0].text[0])
    return (last.space or (0 if unspaced else 0.35 * line.size)) + _first_width(after) > room - 1


def _first_width(line: Line) -> float:
    """Of the first piece that cannot be broken."""
    words = line.words[:1]
    for before, word in pairwise(line.words):
        if before.space or word.tabs or word.left - before.right > 0.15 * line.size:
            break
        words.append(word)
    text = "".join(word.text for word in words)
    if start := _CHINESE_START.match(text):
        return line.size * sum(1 if is_chinese(character) else 0.6 for character in start[0])
    return words[-1].right - line.left


def _is_centred(line: Line, measure: Measure) -> bool:
    indent = line.left - measure.left
    return indent > line.size and abs(indent - (measure.right - line.right)) < 0.7 * line.size


def _mid_sentence(line: Line, after: Line) -> bool:
    last, first = line.words[-1].text[-1], after.words[0].text
    inside = last.isalpha() and (first.isalpha() and first.islower() if last.isascii() else is_chinese(first[0]))
    long = line.right - line.left > 20 * line.size
    return inside and long and line.page == after.page and 0 < after.baseline - line.baseline < 2.7 * line.size


def _is_narrow_wrap(line: Line, after: Line, measure: Measure) -> bool:
    """A passage may be indented on the right too; then only the sentence shows that it goes on."""
    if line.text[-1].isalpha() and is_chinese(line.text[-1]) and not _OPENS_ITEM.match(after.text):
        return measure.right - line.right < 2.2 * line.size
    goes_on = after.words[0].text[0].islower() and not _OPENS_ITEM.match(after.text) and not _ends_item(line)
    return goes_on and line.right - measure.left > 0.7 * (measure.right - measure.left)
