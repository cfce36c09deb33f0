"""A web page's footnotes: each mark, and the paragraph that it points to."""

import re
from typing import NamedTuple

from hkrules.read.formats.markup import Element, text_of

_NOTE = "(?:(?i:note|[附備备]?[註注]) ?)"
_NAMED_NOTE = re.compile(rf"\s*{_NOTE}(\d+) ?[:：.]")
_MARK = re.compile(rf"[\[(（]?\s*{_NOTE}?(\d{{1,3}}|[ivx]{{1,5}}|[a-z]|[*†‡#]{{1,3}})\s*[\])）]?")
_NOTE_HOLDERS = ("p", "li", "div", "aside", "dd", "tr")
_BACK_LINK = re.compile(r"[\s↩↑^⤴\ufe0e\ufe0f]*|(?i:back(?: to \w+)?|返回)")


class Note(NamedTuple):
    mark: str
    body: Element


def find_notes(root: Element) -> dict[Element, Note]:
    """By the element of each mark. It links to its note, or a later paragraph starts with the same raised mark."""
    order = {element: index for index, element in enumerate(root.iter())}
    targets = {name: e for e in reversed(order) for name in (e.get("id"), e.get("name")) if name}
    openers: dict[str, list[Element]] = {}
    for raised in root.iter("sup"):
        if (mark := _mark(raised)) and (opened := _opened_by(raised)) is not None:
            openers.setdefault(mark, []).append(opened)
    for paragraph in root.iter("p", "li"):
        if named := _NAMED_NOTE.match(text_of(paragraph)):
            openers.setdefault(named[1], []).append(paragraph)
    notes: dict[Element, Note] = {}
    for element in root.iter("sup", "a"):
        if not (mark := _mark(element)) or _opened_by(element) is not None or element.getparent() in notes:
            continue
        link = next((a for a in element.iter("a") if "#" in a.get("href", "")), None)
        if link is not None and _is_set_as_a_mark(element, link):
            target = targets.get(link.get("href", "").partition("#")[2])
            found = (
                [] if target is None else [e for e in (target, *target.iterancestors()) if e.tag in _NOTE_HOLDERS][:1]
            )
        else:
            found = (
                sorted(openers.get(mark, []), key=order.__getitem__)
                if element.tag == "sup" and not _is_a_power(element)
                else []
            )
        if (body := next((body for body in found if order[body] > order[element]), None)) is not None:
            notes[element] = Note(mark, body)
    return notes


def is_back_link(element: Element) -> bool:
    return element.tag == "a" and "#" in element.get("href", "") and bool(_BACK_LINK.fullmatch(text_of(element)))


def without_mark(words: str, mark: str) -> str:
    """A note's words, less the mark that it repeats at its start."""
    ends = r"(?!\d)" if mark.isdigit() else "(?![a-z])"
    return re.sub(rf"^[\[(（]?\s*{_NOTE}?{re.escape(mark)}{ends}(?:\s*[\])）]|[.:：](?!\d))?\s*", "", words)


def _mark(element: Element) -> str:
    mark = _MARK.fullmatch(text_of(element).strip())
    return mark[1] if mark else ""


def _is_set_as_a_mark(element: Element, link: Element) -> bool:
    """A plain link such as the 5 of "Rule 5" is a cross-reference."""
    said = f"{link.get('role')} {link.get('class')} {link.get('href', '').partition('#')[2]}"
    return next(element.iter("sup"), None) is not None or bool(re.search(r"note|\b_?(?:ftn|edn|fn)", said))


def _is_a_power(raised: Element) -> bool:
    """The 2 of square metres."""
    previous, parent = raised.getprevious(), raised.getparent()
    before = previous.tail if previous is not None else parent.text if parent is not None else ""
    return re.search(r"(?<![A-Za-z])(?:[ck]?m|ft)$", before or "") is not None


def _opened_by(element: Element) -> Element | None:
    """The paragraph in which nothing comes before the element."""
    while (parent := element.getparent()) is not None:
        earlier = (text_of(sibling) + (sibling.tail or "") for sibling in element.itersiblings(preceding=True))
        if (parent.text or "").strip() or any(map(str.strip, earlier)):
            return None
        if parent.tag in _NOTE_HOLDERS:
            return parent
        element = parent
    return None
