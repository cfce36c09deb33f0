"""Text that another program pulled from a PDF: its front matter, page breaks, running heads and feet."""

import re
from collections import defaultdict
from itertools import pairwise

from hkrules.read.cues import ending
from hkrules.read.markers import leading_marker
from hkrules.read.sheet import Line, Sheet, lines_of

Page = list[Line]

_FRONT_MATTER = re.compile(
    r"\ufeff?\s*(---|\+\+\+) *\n(?:[\w-]+ ?[:=].*\n)"
    r"(?:(?:[\w-]+ ?[:=]|[ \t#-]).*\n|\n){0,200}?(?:\1|\.\.\.) *(?=\n|$)"
)
_TITLE_FIELD = re.compile(r"^title ?[:=] *[\"']?(.*?[^\s\"'])[\"']? *$", re.MULTILINE)
_PAGE_LABEL = re.compile(
    r"^[ \t#*=_<!\[(—–-]{0,80}(?:(?i:page) ?(\d{1,4})(?: ?(?:of|/) ?\d{1,4})?"
    r"|第 ?(\d{1,4}) ?[頁页](?:[，, /]*共 ?\d{1,4} ?[頁页])?)"
    r"[ \t*=_>\])—–-]{0,80}$",
    re.MULTILINE,
)
_VARIES = re.compile(r"\d+[A-Z]{0,3}|\b(?:[IVX]{1,5}[AB]?|[ivx]{1,5})\b")
_PAGE_NUMBER = re.compile(r"[-—–]?#(?:[-/]#)?[-—–]?")
_EDGE_LINES = 9
_NEARBY_PAGES = 4


def set_front_matter_aside(sheet: Sheet) -> None:
    """Leave out the fields that a converter put at the top. Its title is kept, unless a heading gives one."""
    if not (fields := _FRONT_MATTER.match(text := sheet.text)):
        return
    start, end = fields.span()
    title = _TITLE_FIELD.search(text, start, end)
    message = "Left out the fields that describe the file"
    if title and not text[end : end + 200].lstrip().startswith("# "):
        sheet.leave_out((start, title.start(1)), "front-matter", message, last="\n# ")
        start = title.end(1)
    sheet.leave_out((start, end), "front-matter", message)


def split_pages(sheet: Sheet) -> list[Page]:
    """The pages, less their running heads and feet; none if the text marks no page breaks."""
    text = sheet.text
    breaks = [match.span() for match in re.finditer("\f", text)] or _labelled_breaks(sheet)
    if not breaks:
        return []
    edges = [0, *(edge for span in breaks for edge in span), len(text)]
    pages = [page for start, end in zip(edges[::2], edges[1::2], strict=True) if (page := lines_of(text, start, end))]
    if len(pages) < 2:
        return []
    for start, end in breaks:
        if text[start:end] == "\f":
            sheet.overwrite(start, "\n")
    heads = _running([page[:_EDGE_LINES] for page in pages])
    feet = _running([page[: -_EDGE_LINES - 1 : -1] for page in pages])
    if sum(len(line.raw) for edge in heads + feet for line in edge) > len(text) * 0.9:
        return pages  # the pages are all alike
    if heads[0] and sum(line.raw.split() == heads[0][0].raw.split() for line in pages[0]) == 1:
        heads[0] = [line for line in heads[0] if _PAGE_NUMBER.fullmatch(_key(line))]  # the rest may be the only title
    for page, head, foot in zip(pages, heads, feet, strict=True):
        for line in dict.fromkeys(head + foot):
            sheet.leave_out(line.span, "page-furniture", "Left out a running head, foot or page number")
            page.remove(line)
    return pages


def _labelled_breaks(sheet: Sheet) -> list[tuple[int, int]]:
    """Lines such as "## Page 3", if they count upwards."""
    text = sheet.text
    labels = list(_PAGE_LABEL.finditer(text)) if any(word in text for word in ("age ", "AGE ", "頁", "页")) else []
    numbers = [int(label[1] or label[2]) for label in labels]
    if len(labels) < 2 or sum(after == before + 1 for before, after in pairwise(numbers)) * 2 < len(labels) - 1:
        return []
    for label in labels:
        sheet.leave_out(label.span(), "page-furniture", "Left out a page number")
    return [label.span() for label in labels]


def _key(line: Line) -> str:
    """What stays the same from page to page. A sentence must be the very same."""
    words = line.raw.strip()
    return "".join((words if len(words) > 12 and ending(words) == "stop" else _VARIES.sub("#", words)).split())


def _running(edges: list[Page]) -> list[Page]:
    """Of the lines at one edge of each page, outermost first, those that other pages have too."""
    keys = [[_key(line) for line in edge] for edge in edges]
    seen: dict[str, dict[int, str]] = defaultdict(dict)
    for number, edge in enumerate(edges):
        for line, key in zip(edge, keys[number], strict=True):
            seen[key].setdefault(number, line.raw.strip())

    def runs(line: Line, key: str, number: int) -> bool:
        pages, words = seen[key], line.raw.strip()
        everywhere = len(pages) >= max(2, len(edges) * (0.4 if len(edges) > 4 else 0.6))
        if marker := leading_marker(words):  # "Section 3" over each of its pages; not each page's own first number
            repeats = len(set(pages.values())) < len(pages)
            return everywhere and repeats and (marker.form in ("part", "article") or len(words) > marker.length)
        nearby = sum(near in pages for near in range(number - _NEARBY_PAGES, number + _NEARBY_PAGES + 1))
        return everywhere or (nearby >= 3 and ending(words) == "open")

    found: list[Page] = []
    for number, edge in enumerate(edges):
        taken: dict[str, Line] = {}
        passed = 0
        for line, key in zip(edge, keys[number], strict=True):
            is_number = bool(_PAGE_NUMBER.fullmatch(key))
            if key not in taken and runs(line, key, number) and not (passed and is_number):
                taken[key] = line
            elif (marker := leading_marker(line.raw.strip())) and taken and marker.length == len(line.raw.strip()):
                continue  # a paragraph's number, which the converter set among the head's cells
            elif (passed := passed + 1) > 1 or not taken or marker:
                break
        found.append(list(taken.values()))
    return found
