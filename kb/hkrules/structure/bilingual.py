"""One source that holds a text in both languages: in halves, alternating, or side by side on each line.

Each language is copied out as a text of its own, read as usual, and its positions are then traced back to the source.
"""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from hkrules.model import LANGS, Lang, Span
from hkrules.model.text import Document, Source
from hkrules.read.folding import HAN, fold_width
from hkrules.read.languages import CHARACTERS_A_WORD, amounts, ends_a_sentence, is_sentence, language_of
from hkrules.read.markers import leading_marker
from hkrules.read.traced import Traced, concatenate, traced

_CHARACTER = re.compile(f"[{HAN}]")
_WORD = re.compile(r"[A-Za-z]{2,}")
_FIGURE = re.compile(r"\d+(?:[,.]\d+)*")
_LINE_MARKS = re.compile(r"[\s|]*(?:#{1,6} |[-*•] |\[\^[^\s\[\]]+\]: )?")
_RULER = re.compile(r"[ :-]*\|[ |:-]*")
_CELL = re.compile(r"[^\t|]+")
_COLUMN_GAP = re.compile(r" *[\t|][\t| ]*| {3,}")
_SEAM = re.compile(
    rf"(?<=[A-Za-z.;:,)%\"”’\d—])(?: +/)? +(?=[「《]?[{HAN}])|(?<=[.;:])(?=[「《]?[{HAN}])"
    rf"|(?<=[{HAN}。；：，）」])(?: */)? *(?=[\"“]?[A-Za-z])"
)
"""Where one language may give way to the other within a line."""
_BRACKETS = re.compile(r"[(（][^()（）]*[)）]")
_MOST_SEAMS = 40
_SMALLEST_SHARE = 0.25
"""Of all the words, those of the language that has fewer."""
_PUREST_HALVES = 0.92
_LEAST_AGREEMENT = 0.5


@dataclass(slots=True)
class _Line:
    """`parts` has the spans of the source that go to each language."""

    span: Span
    parts: dict[Lang, list[Span]]
    marks: Span
    """What stands before its words: Markdown's marks, and its number."""
    number: str
    blank: bool = False

    def give(self, *langs: Lang) -> None:
        self.parts = {lang: [self.span] for lang in langs}


def by_language(text: str) -> list[Traced]:
    """The English and the Chinese of a text that says the same in both; nothing for any other text."""
    if text.isascii() or not _is_balanced(text):
        return []
    lines = list(_lines(text))
    if not _cut_in_halves(text, lines):
        _share_out(text, lines)
    texts = [_gathered(text, lines, lang) for lang in LANGS]
    return texts if _say_the_same(texts[0].text, texts[1].text) else []


def trace_back(document: Document, copy: Traced, source: Source) -> None:
    """Point a document that was read from a copy at the source that the copy was made from."""
    document.source = source
    starts = [here for here, _ in copy.anchors]
    for clause in document.clauses:
        ends = [*(offset for offset, _ in clause.anchors[1:]), len(clause.text)]
        anchors = []
        for (offset, there), end in zip(clause.anchors, ends, strict=False):
            breaks = starts[bisect_right(starts, there) : bisect_right(starts, there + end - offset - 1)]
            anchors += [(offset + at - there, copy.source_offset(at)) for at in (there, *breaks)]
        clause.anchors = anchors
    for repair in document.repairs:
        start, end = repair.span
        first = copy.source_offset(start)
        repair.span = first, max(copy.source_offset(end - 1) + 1, first) if end > start else first


def _is_balanced(text: str) -> bool:
    """A first look, which spares nearly every text the work of sorting its lines."""
    step = len(text) // 100_000 + 1
    sample = "".join(text[at : at + 500] for at in range(0, len(text), 500 * step))
    chinese, english = len(_CHARACTER.findall(sample)) / CHARACTERS_A_WORD, len(_WORD.findall(sample))
    return min(chinese, english) >= _SMALLEST_SHARE * (chinese + english) > 0


def _lines(text: str) -> Iterator[_Line]:
    start = 0
    for raw in text.split("\n"):
        number, length = _opening(raw)
        line = _Line((start, start + len(raw)), {}, (start, start + length), number, not raw.strip())
        if lang := language_of(raw[length:]):
            line.give(lang)
        yield line
        start += len(raw) + 1


def _opening(raw: str) -> tuple[str, int]:
    """A line's number, the same in both languages, and where the words after it start."""
    marks = _LINE_MARKS.match(raw)
    length = marks.end() if marks else 0
    marker = leading_marker(raw[length:].replace("\t", " ")) if raw[length:] else None
    if marker is None or (marker.doubtful and "\t" not in raw[length : length + marker.length]):
        return "", length
    # "Part 2" and "第二條" are words of one language, so the other cannot borrow them.
    return marker.value, length + marker.length * (marker.form not in ("part", "article"))


def _cut_in_halves(text: str, lines: list[_Line]) -> bool:
    """If one cut parts the languages, make it. Then a name or an address in the other language stays where it is."""
    weights = [sum(amounts(text[slice(*line.span)]).values()) if line.parts else 0.0 for line in lines]
    lead = [0.0, *accumulate(w if "en" in line.parts else -w for line, w in zip(lines, weights, strict=True))]
    cuts = [index for index, line in enumerate(lines) if line.parts]
    cut = max(cuts, key=lambda index: abs(2 * lead[index] - lead[-1]), default=0)
    if not cut or abs(2 * lead[cut] - lead[-1]) < (2 * _PUREST_HALVES - 1) * sum(weights):
        return False
    if abs(lead[-1]) > (1 - 2 * _SMALLEST_SHARE) * sum(weights):
        return False  # Nearly every line is of one kind, so each may have both languages in it.
    first, second = LANGS if 2 * lead[cut] > lead[-1] else LANGS[::-1]
    titles = [index for index in cuts[:2] if index < cut - 1 and not is_sentence(text[slice(*lines[index].span)])]
    has_both_titles = len({lang for index in titles for lang in lines[index].parts}) == 2
    for index, line in enumerate(lines):
        if not (has_both_titles and index in titles and lines[cut].number):
            line.give(first if index < cut else second)
    return True


def _share_out(text: str, lines: list[_Line]) -> None:
    """Part the lines that have both languages. Figures, and a number that is printed once, go to both."""
    filled = [line for line in lines if not line.blank]
    for before, line, after in zip([None, *filled], filled, [*filled[1:], None], strict=False):
        raw = text[slice(*line.span)]
        if parts := line.parts and (_side_by_side(text, line) or _cell_by_cell(text, line)):
            line.parts = parts
        elif (
            before
            and _RULER.fullmatch(raw)
            and not any("|" in text[slice(*s)] for own in before.parts.values() for s in own)
        ):
            line.parts = {}  # It marked the heading of a Markdown table that has been taken apart.
        elif before and before.span[1] + 1 == line.span[0] and _goes_on(raw, text[slice(*before.span)]):
            line.give(*before.parts)
        elif not line.parts:
            own = after and after.parts and any(map(str.isdigit, raw)) and _is_repeated(text, line, filled)
            line.give(*(after.parts if after and own else LANGS))
    numbers = Counter(lang for line in filled if line.number and len(line.parts) == 1 for lang in line.parts)
    for numbered, other in (LANGS, LANGS[::-1]):
        if numbers[other] < numbers[numbered] / 2:
            _lend_numbers(filled, numbered, other)


def _goes_on(raw: str, before: str) -> bool:
    """A row of a table, with at most a name or a code among its figures, is in the language of the row above."""
    is_row = any(gap in raw.strip() and gap in before for gap in "\t|")
    held = amounts(raw)
    return is_row and not held["zh"] and not re.search(r"[a-z]{3}", raw)


def _is_repeated(text: str, line: _Line, lines: list[_Line]) -> bool:
    """A number on a line of its own is printed for each language, or once for both."""
    at = bisect_right(lines, line.span, key=lambda other: other.span) - 1
    near = [*lines[max(at - 8, 0) : at], *lines[at + 1 : at + 9]]
    return any(text[slice(*other.span)].strip() == text[slice(*line.span)].strip() for other in near)


def _lend_numbers(lines: list[_Line], numbered: Lang, other: Lang) -> None:
    marks = None
    for line in lines:
        if list(line.parts) == [numbered] and line.number:
            marks = line.marks
        elif other in line.parts:
            if marks and not line.number:
                line.parts[other].insert(0, marks)
            marks = None


def _side_by_side(text: str, line: _Line) -> dict[Lang, list[Span]]:
    """A line in two stretches, one in each language, with a number before one or both."""
    start, end = line.marks[1], line.span[1]
    start += len(text[start:end]) - len(text[start:end].lstrip(" \t|"))
    end = start + len(text[start:end].rstrip(" \t|"))
    gaps = [gap.span() for gap in _COLUMN_GAP.finditer(text, start, end)]
    if len(gaps) > 1 and not any(is_sentence(text[start : gap[0]]) for gap in gaps):
        return {}  # a row of a table
    halves = _halves(text, (start, end), gaps or None)
    marks = (line.marks[0] + len(text[slice(*line.marks)]) - len(text[slice(*line.marks)].lstrip("| ")), line.marks[1])
    return {
        lang: [span] if _opening(text[slice(*span)])[0] or marks[0] == marks[1] else [marks, span]
        for lang, span in halves.items()
    }


def _halves(text: str, span: Span, gaps: list[Span] | None = None) -> dict[Lang, Span]:
    """The cut that leaves English on one side and about as much Chinese on the other."""
    start, end = span
    if not (_CHARACTER.search(text, start, end) and _WORD.search(text, start, end)):
        return {}
    cuts = [seam.span() for seam in _SEAM.finditer(text, start, end)][:_MOST_SEAMS] if gaps is None else gaps
    found = []
    for left, right in cuts:
        sides = {language_of(text[slice(*side)]): side for side in ((start, left), (right, end))}
        if "en" in sides and "zh" in sides:
            en, zh = (text[slice(*sides[lang])] for lang in LANGS)
            if gaps is not None or _is_a_seam(en, zh, text[start:left], text[right:end]):
                found.append((amounts(en)["en"] + amounts(zh)["zh"], is_sentence(text[start:left]), sides))
    return {lang: max(found, key=lambda cut: cut[:2])[2][lang] for lang in LANGS} if found else {}


def _is_a_seam(en: str, zh: str, first: str, second: str) -> bool:
    """A translation follows a finished sentence. A name in the other language is only part of one."""
    sizes = amounts(en)["en"], amounts(zh)["zh"]
    return (
        min(sizes) >= max(sizes) / 3
        and en.count("(") <= en.count(")")
        and not _CHARACTER.search(_BRACKETS.sub("", en))
        and (ends_a_sentence(first) or not ends_a_sentence(second))
    )


def _cell_by_cell(text: str, line: _Line) -> dict[Lang, list[Span]]:
    """A row of a table whose cells have both languages: each language gets its own words, and all the figures."""
    cells = [_halves(text, cell.span()) for cell in _CELL.finditer(text, *line.span)]
    if len(cells) < 2 or not any(cells):
        return {}
    parts: dict[Lang, list[Span]] = {}
    for lang, other in (LANGS, LANGS[::-1]):
        edges = [edge for cell in cells if cell for edge in _left_out(cell[lang], cell[other])]
        edges = [line.span[0], *edges, line.span[1]]
        parts[lang] = list(zip(edges[::2], edges[1::2], strict=True))
    return parts


def _left_out(kept: Span, other: Span) -> Span:
    """The other language's half of a cell, with what parts the two."""
    return (kept[1], other[1]) if kept < other else (other[0], kept[0])


def _gathered(text: str, lines: list[_Line], lang: Lang) -> Traced:
    pieces: list[Traced | str] = []
    blanks = gap = 0
    for line in lines:
        blanks = blanks + 1 if line.blank else 0
        gap = max(gap, blanks)
        if not line.blank and lang in line.parts:
            pieces.append("\n" * (gap + 1) if pieces else "")
            pieces += [traced(text[start:end], start) for start, end in line.parts[lang]]
            gap = 0
    return concatenate([*pieces, "\n"])


def _say_the_same(en: str, zh: str) -> bool:
    """Both are prose of about one length, and their numbers and figures, or else their paragraphs, go together."""
    sizes = amounts(en)["en"], amounts(zh)["zh"]
    lines = [[line for line in text.split("\n") if line.strip()] for text in (en, zh)]
    sentences = [sum(map(is_sentence, own)) for own in lines]
    if min(sizes) < _SMALLEST_SHARE * sum(sizes) or not min(sentences):
        return False
    numbers = [Counter(number for line in own if (number := _opening(line)[0])) for own in lines]
    if any(numbers):
        return _agreement(*numbers) >= _LEAST_AGREEMENT
    figures = [Counter(_FIGURE.findall(fold_width(text))) for text in (en, zh)]
    return _agreement(*figures) >= _LEAST_AGREEMENT or min(sentences) >= 0.8 * max(sentences) > 1


def _agreement(one: Counter[str], other: Counter[str]) -> float:
    return 2 * (one & other).total() / max(one.total() + other.total(), 1)
