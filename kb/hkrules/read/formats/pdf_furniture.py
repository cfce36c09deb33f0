"""Running heads, running feet and page numbers: lines at a page's edge that come back at the same height."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import takewhile

from hkrules.model.text import Repair
from hkrules.read.formats.pdf_layout import Line, Page, Row, is_margin_number, lines_of, merge_level, words_in
from hkrules.read.formats.rich_text import removal

EDGE = 0.16
"""The share of the page's height, at top and bottom, in which furniture stands."""
_DEEP_EDGE = 0.25
"""The same for a head with room for a crest, which must be boxed or stand on nearly every page."""
_DRIFT = 2
_HEADING = re.compile(r"(?:Article|Rule|Section|Part|Chapter|Schedule|Appendix) \d+$|第 ?\d+ ?[條条章部]|附表", re.I)
"""With one to a page, its number keeps step with the page too."""
_PAGE_NUMBER = re.compile(
    r"[-–—(\[]? ?(?:Page |P\. ?|第 ?)?(?:(?:[A-Z]{0,3}\d{0,3}[A-Z]? ?[-–] ?)?\d{1,4}|[ivx]{1,6})"
    r"(?: ?[頁页])?(?: ?(?:of|/|[，,]? ?共) ?\d+(?: ?[頁页])?)? ?[-–—)\]]?",
    re.I,
)


@dataclass(slots=True)
class _Candidate:
    line: Line
    height: int
    """From the top of the page; negative, from the bottom."""
    signs: set[str]
    pages: int = 1
    """How many have its like at this height."""

    @property
    def recurs(self) -> bool:
        return self.pages > 1


def is_page_number(text: str) -> bool:
    return _PAGE_NUMBER.fullmatch(text) is not None


def strip_furniture(pages: list[Page]) -> dict[int, list[Repair]]:
    """Takes the furniture out of each page, and gives the repairs by page number."""
    repairs: dict[int, list[Repair]] = {page.number: [] for page in pages}
    for page, top, rows in _running_boxes(pages):
        page.remove_rows(rows)
        page.head += lines_of(rows) if top else []
        repairs[page.number].append(_removal(page, top, lines_of(rows)))
    lines = {page.number: merge_level(page.lines) for page in pages}
    edges = [(page, top, list(_candidates(page, lines[page.number], top))) for page in pages for top in (True, False)]
    heights = _furniture_heights([candidate for *_, candidates in edges for candidate in candidates], len(pages))
    for page, _, candidates in edges:
        candidates[:] = _within_edge(candidates, page, len(pages))
    depths = [
        _depth(candidates, lines[page.number][:: 1 if top else -1], heights, page) for page, top, candidates in edges
    ]
    # Lines of the body may come again by chance, but then other pages have their body as far out.
    outermost = [found[depth] for (*_, found), depth in zip(edges, depths, strict=True) if depth < len(found)]
    reaches = {top: sorted(abs(c.height) for c in outermost if (c.height > 0) == top) for top in (True, False)}
    gone = []
    for (page, top, candidates), depth in zip(edges, depths, strict=True):
        while depth and _is_in_body(candidates[depth - 1], reaches[top], len(pages)):
            depth -= 1
            while depth and not _set_apart(candidates[depth - 1].line, candidates[depth].line):
                depth -= 1
        if furniture := [candidate.line for candidate in candidates[:depth]][:: 1 if top else -1]:
            repairs[page.number].append(_removal(page, top, furniture))
            gone.append((page, words_in(furniture)))
    for page, words in gone:
        page.remove(words)
    return repairs


def _within_edge(candidates: list[_Candidate], page: Page, page_count: int) -> list[_Candidate]:
    steady = max(3, 0.8 * page_count)
    return list(takewhile(lambda found: abs(found.height) <= EDGE * page.height or found.pages >= steady, candidates))


def _is_in_body(candidate: _Candidate, reaches: list[int], page_count: int) -> bool:
    """`reaches` is how near the edge each page's body comes, nearest first."""
    line = candidate.line
    if is_page_number(line.text) or all(word.artifact for word in line.words):
        return False
    return bisect_right(reaches, abs(candidate.height) + _DRIFT) >= max(candidate.pages, 2, page_count / 10)


def _removal(page: Page, top: bool, lines: list[Line]) -> Repair:
    message = f"Left out the running {'head' if top else 'foot'} of page {page.number}"
    return removal("page-furniture", message, " ".join(line.text for line in lines))


def _running_boxes(pages: list[Page]) -> Iterator[tuple[Page, bool, list[Row]]]:
    """Ruled boxes at the top or bottom edge, whose words come again on other pages, and whether each is at the top."""
    boxes: dict[bool, list[tuple[Page, list[Row]]]] = {True: [], False: []}
    for page in pages:
        frames = page.frames()
        if frames and all(line.baseline < _DEEP_EDGE * page.height for line in lines_of(frames[0])):
            boxes[True].append((page, frames[0]))
        if frames and frames[-1][0].baseline > (1 - EDGE) * page.height:
            boxes[False].append((page, frames[-1]))
    for top, found in boxes.items():
        signs = [[{line.text, *_signs(line)} for line in lines_of(rows)] for _, rows in found]
        counts = Counter(sign for box in signs for sign in set().union(*box))
        shares = [sum(any(counts[sign] > 1 for sign in line) for line in box) / len(box) for box in signs]
        # The heading of a table comes again too, but its rows do not.
        if sum(share == 1 for share in shares) >= max(2, 0.25 * len(pages), 0.5 * len(found)):
            heights = {len(rows) for (_, rows), share in zip(found, shares, strict=True) if share == 1}
            for (page, rows), share in zip(found, shares, strict=True):
                if share >= 0.5 and len(rows) in heights:
                    yield page, top, rows


def _candidates(page: Page, lines: list[Line], top: bool) -> Iterator[_Candidate]:
    for line in lines if top else reversed(lines):
        height = line.baseline if top else line.baseline - page.height
        if abs(height) > (_DEEP_EDGE if top else EDGE) * page.height:
            return
        yield _Candidate(line, round(height), set(_signs(line)))


def _signs(line: Line) -> Iterator[str]:
    """What stays the same from page to page: the words, or the words round a number that keeps step with the page."""
    pieces = line.split_at_gaps()
    if is_page_number(pieces[-1].text) and not pieces[-1].text.isdigit():
        yield "page number"
    for text in (piece.text for piece in pieces):
        if not is_margin_number(text):
            yield text
        for number in () if _HEADING.match(text) else re.finditer(r"(?<!\d)\d{1,4}(?!\d)", text):
            yield f"{text[: number.start()]}<{int(number[0]) - line.page}>{text[number.end() :]}"


def _furniture_heights(candidates: list[_Candidate], page_count: int) -> set[int]:
    """Heights at which most lines recur. The first line of the body is at one height too, but seldom recurs."""
    places: dict[str, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for candidate in candidates:
        for sign in candidate.signs:
            places[sign][candidate.height].add(candidate.line.page)

    @cache
    def pages_with(sign: str, height: int) -> int:
        return len(set().union(*(pages for other, pages in places[sign].items() if abs(other - height) <= _DRIFT)))

    near: dict[int, list[_Candidate]] = defaultdict(list)
    for candidate in candidates:
        candidate.pages = max((pages_with(sign, candidate.height) for sign in candidate.signs), default=1)
        for height in range(candidate.height - _DRIFT, candidate.height + _DRIFT + 1):
            near[height].append(candidate)
    return {
        height
        for height, found in near.items()
        if sum(candidate.recurs for candidate in found) >= max(2, 0.6 * len(found), 0.25 * page_count)
    }


def _depth(candidates: list[_Candidate], inwards: list[Line], heights: set[int], page: Page) -> int:
    """How many lines from the edge are furniture. They end at a gap, since the body is set apart from them."""
    depth = 0
    for index, candidate in enumerate(candidates):
        line = candidate.line
        running = candidate.height in heights and (candidate.recurs or page.number > 1)
        folio = index == 0 and abs(candidate.height) < 0.1 * page.height and is_page_number(line.text)
        if not (running or folio or all(word.artifact for word in line.words)):
            if index >= depth + 2:
                break
        elif index + 1 == len(inwards) or _set_apart(line, inwards[index + 1]):
            depth = index + 1
    return depth


def _set_apart(line: Line, inner: Line) -> bool:
    return abs(inner.baseline - line.baseline) > 1.6 * line.size or is_page_number(line.text)
