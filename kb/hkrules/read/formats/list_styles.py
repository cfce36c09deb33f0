"""How a web page numbers its lists: by attribute, by inline style, or by a plain rule in its own style sheet."""

import re
from collections.abc import Iterator

from hkrules.read.formats.counters import is_counter_style
from hkrules.read.formats.markup import Element

_TYPES = {"1": "decimal", "a": "lower-alpha", "A": "upper-alpha", "i": "lower-roman", "I": "upper-roman"}
_LIST_STYLE = re.compile(r"list-style(?:-type)?\s*:([^;]*)")
_COUNTER = re.compile(r"""content\s*:\s*(?:["'](.*?)["'])?\s*counter\([\w-]+(?:,\s*([\w-]+))?\)\s*(?:["'](.*?)["'])?""")
_MARKER = re.compile(r"::?(?:before|marker)$")
_PLAIN_SELECTOR = re.compile(r"[\w\s.#>-]+")


class ListStyles:
    """Selectors of tags, classes and ids are followed. Linked style sheets are never fetched."""

    def __init__(self, root: Element) -> None:
        sheet = re.sub(r"(?s)/\*.*?(?:\*/|$)", "", " ".join(style.text or "" for style in root.iter("style")))
        rules = [
            (selector.strip(), body)
            for rule in sheet.split("}")
            for selectors, _, body in [rule.rpartition("{")]
            if "list-style" in body or "counter(" in body
            for selector in selectors.rpartition("{")[2].split(",")
            if _PLAIN_SELECTOR.fullmatch(_MARKER.sub("", selector.strip()))
        ]
        self._rules = sorted(rules, key=lambda rule: (rule[0].count("#"), rule[0].count("."), len(_steps(rule[0]))))

    def of(self, item: Element) -> tuple[str, str]:
        """The counter style of a list item, and the text round its counter (a NUL) where the page sets that."""
        for selector, body in reversed(self._rules):
            if (content := _COUNTER.search(body)) and _matches(_steps(_MARKER.sub("", selector)), item):
                return content[2] or "decimal", f"{content[1] or ''}\0{content[3] or ''}".strip()
        parent = next(item.iterancestors())
        default = "decimal" if parent.tag == "ol" else "disc"
        return next(self._declared(item), None) or next(self._declared(parent), default), ""

    def _declared(self, element: Element) -> Iterator[str]:
        """Strongest first."""
        ruled = (body for selector, body in reversed(self._rules) if _matches(_steps(selector), element))
        for body in (element.get("style", ""), *ruled):
            for value in _LIST_STYLE.findall(body.lower()):
                yield from (word for word in value.split() if is_counter_style(word))
        if (kind := element.get("type")) in _TYPES:
            yield _TYPES[kind]


def _steps(selector: str) -> list[str]:
    return selector.replace(">", " > ").split()


def _matches(steps: list[str], element: Element) -> bool:
    if not steps:
        return True
    *outer, last = steps
    names = {element.tag, "#" + element.get("id", ""), *("." + name for name in element.get("class", "").split())}
    if not names.issuperset(re.findall(r"[.#]?[^.#]+", last)):
        return False
    if outer[-1:] == [">"]:
        return (parent := element.getparent()) is not None and _matches(outer[:-1], parent)
    return not outer or any(_matches(outer, ancestor) for ancestor in element.iterancestors())
