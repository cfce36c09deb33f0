"""What a saved web page has round its document: menus, banners, cookie notices and footers.

The markup can say so outright. Weaker signs (a telling name, a run of links, a copyright line) count only before the
first provision or after the last, so that a rule about cookies, or one that is full of links, stays.
"""

import re
from collections.abc import Collection, Iterator

from hkrules.read.formats.markup import Element, text_of
from hkrules.read.languages import ends_a_sentence
from hkrules.read.markers import leading_marker

_ROLES = frozenset({"navigation", "search", "contentinfo", "menu", "menubar", "toolbar", "dialog", "alertdialog"})
_OUTSIDE_THE_ARTICLE = frozenset({"header", "footer", "aside", "banner", "complementary"})
_BOXES = frozenset(
    {"div", "section", "header", "footer", "aside", "form", "ul", "ol", "p", "table", "tr", "td", "center"}
)
_PARAGRAPHS = frozenset(
    {"p", "li", "div", "tr", "td", "dd", "dt", "pre", "h2", "h3", "h4", "h5", "h6", "section", "body"}
)
_UNREAD = frozenset({"title", "script", "style", "template", "noscript", "svg", "select"})
_OF_A_SITE = re.compile(
    r"(?<![a-z])(?:nav(?:bar|igation)?|(?:main|top|side|sub)?menus?|breadcrumbs?|side-?bar|footer|masthead|toolbar"
    r"|pagination|pager)(?![a-z])"
)
_PERHAPS_OF_A_SITE = re.compile(
    r"(?<![a-z])(?:banner|skip|cookies?|consent|gdpr|share|social|newsletter|subscribe|feedback|related|popup|modal)"
    r"(?![a-z])"
)
"""Names that a rulebook's own sections may have too."""
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SITE_NOTICE = re.compile(
    r"^\s*©|copyright ©|© ?\d{4}|\ball rights reserved|版[權权]所有|\b(?:uses?|accept|use of) cookies"
    r"|(?:使用|接受) ?cookie",
    re.I,
)
_LONGEST_NOTICE = 600
_SHORTEST_PROVISION = 30


def find_furniture(root: Element, notes: Collection[Element]) -> set[Element]:
    """The outermost elements that are no part of the document. `notes` are read with their marks, wherever they are."""
    return _Page(root, notes).furniture


def _size(text: str | None) -> int:
    """Its letters, with a Chinese character worth three."""
    return len("".join(re.findall(r"\w", text or "")).encode())


def _names(element: Element) -> str:
    names = " ".join(element.get(attribute, "") for attribute in ("id", "class", "aria-label"))
    return _WORD_START.sub(" ", names).lower()


def _is_main(element: Element) -> bool:
    return element.tag == "main" or element.get("role") == "main"


def _is_declared(element: Element) -> bool:
    if element.tag in ("nav", "dialog", "button") or element.get("role") in _ROLES:
        return True
    if element.tag == "div" and element.get("title") in ("header", "footer"):
        return True  # as LibreOffice saves a page's running head and foot
    return element.tag == "footer" and not any(
        _is_main(outer) or outer.tag in ("article", "section", "blockquote") for outer in element.iterancestors()
    )


class _Page:
    def __init__(self, root: Element, notes: Collection[Element]) -> None:
        self._notes = notes
        self._plain: dict[Element, int] = {}
        self._linked: dict[Element, int] = {}
        self._order = {element: index for index, element in enumerate(root.iter())}
        self._measure(root, False)
        self._total = self._plain[root]
        provisions = list(self._provisions(root))
        self._main = next(
            (e for e in root.iter() if _is_main(e) and 3 * self._plain.get(e, 0) > self._plain[root]), None
        )
        if self._main is not None and any(self._main in p.iterancestors() for p in provisions):
            provisions = [p for p in provisions if self._main in p.iterancestors()]
        titles = [h1 for h1 in root.iter("h1") if self._plain.get(h1) and not leading_marker(text_of(h1).strip())]
        before = [h1 for h1 in titles if not provisions or self._order[h1] < self._order[provisions[0]]]
        # Of several, the last before the text is the document's own; the others name the site.
        held = [*provisions, *before[-1:], *([] if self._main is None else [self._main])]
        self._holders = {outer for element in held for outer in (element, *element.iterancestors())}
        self._provision_holders = {outer for element in provisions for outer in (element, *element.iterancestors())}
        ends = [self._order[inner] for last in provisions[-1:] for inner in last.iter()]
        self._text = range(self._order[provisions[0]], max(ends) + 1) if provisions else range(0)
        self.furniture = set(self._find(root))

    def _measure(self, element: Element, in_link: bool) -> None:
        in_link = in_link or (element.tag == "a" and element.get("href") is not None)
        own = _size(element.text) + sum(_size(child.tail) for child in element)
        plain, linked = (0, own) if in_link else (own, 0)
        for child in element:
            if child.tag not in _UNREAD:
                self._measure(child, in_link)
                plain, linked = plain + self._plain[child], linked + self._linked[child]
        self._plain[element], self._linked[element] = plain, linked

    def _provisions(self, element: Element) -> Iterator[Element]:
        """The innermost numbered paragraphs, outside what is named as a part of the site."""
        for child in element:
            if child.tag in _UNREAD or child in self._notes or _is_declared(child):
                continue
            plain, linked = self._plain[child], self._linked[child]
            if plain + linked < _SHORTEST_PROVISION or (2 * plain < self._total and _OF_A_SITE.search(_names(child))):
                continue
            inner = list(self._provisions(child))
            yield from inner
            if not inner and child.tag in _PARAGRAPHS:
                words = " ".join(" ".join(map(str, child.itertext())).split())
                is_numbered = (child.tag == "li" and element.tag == "ol") or leading_marker(words)
                if is_numbered and (plain > linked or (plain and ends_a_sentence(words))):
                    yield child

    def _find(self, element: Element) -> Iterator[Element]:
        for child in element:
            if child.tag in _UNREAD:
                continue
            if self._is_furniture(child):
                yield child
            else:
                yield from self._find(child)

    def _is_furniture(self, element: Element) -> bool:
        if element in self._provision_holders or 2 * self._plain[element] > self._total > 0:
            return element.tag == "nav"
        if _is_declared(element):
            return element.tag != "button" or self._order[element] not in self._text
        if element in self._holders or self._order[element] in self._text:
            return False
        outers = list(element.iterancestors())
        if self._main is not None and self._main not in outers:
            return True
        if element.tag == "a":
            return outers[0].tag in ("body", "header") and not (element.tail or "").strip(" \n\t|·>/")
        if element.tag not in _BOXES:
            return False
        in_article = any(_is_main(outer) or outer.tag == "article" for outer in outers)
        return self._looks_like_furniture(element, in_article)

    def _looks_like_furniture(self, element: Element, in_article: bool) -> bool:
        plain, linked = self._plain[element], self._linked[element]
        if not in_article and {element.tag, element.get("role")} & _OUTSIDE_THE_ARTICLE:
            return True
        has_controls = next(element.iter("a", "button", "input"), None) is not None
        if _OF_A_SITE.search(names := _names(element)):
            return True
        if _PERHAPS_OF_A_SITE.search(names) and (
            plain < _SHORTEST_PROVISION or (has_controls and plain < _LONGEST_NOTICE)
        ):
            return True
        if element.tag in ("td", "tr") and not any(outer in self._holders for outer in element.iterancestors("table")):
            return False  # a cell of one of the document's own tables
        if linked > 2 * plain and (len(element.findall(".//a")) > 1 or not plain):
            return True
        if plain > _LONGEST_NOTICE or any(inner.tag in _BOXES and len(element) > 3 for inner in element):
            return False
        return _SITE_NOTICE.search(text_of(element)) is not None
