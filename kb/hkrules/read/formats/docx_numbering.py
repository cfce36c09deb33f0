"""Word's automatic numbers. The file holds only the recipe, so they are counted here as Word counts them."""

import re
from dataclasses import dataclass, field

from lxml import etree

from hkrules.read.formats.counters import counter
from hkrules.read.formats.docx_package import Parts, W, is_on, value
from hkrules.read.formats.docx_styles import Styles
from hkrules.read.formats.markup import Element, whole_number

PRINTED_NUMBER = "printedNumber"
"""No part of Word's XML: the property in which a paragraph from RTF has its number as it was last printed."""

_LETTERS = {"1": "decimal", "a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_BUILT_IN = {
    "numberdefault": "1) a) i) (1) (a) (i) 1. a. i.",
    "outlinedefault": "I. A. 1. a) (1) (a) (i) (a) (i)",
    "legaldefault": " ".join("1." * depth for depth in range(1, 10)),
}
"""The lists that a field can name without defining them: the first number at each level."""


@dataclass(slots=True)
class _List:
    levels: dict[int, Element]
    counts: dict[int, int]
    """Shared by the lists of one definition: they run on from each other unless one restarts."""
    restarts: dict[int, int] = field(default_factory=dict)
    """Where a level starts, the first time that this list uses it."""

    def start(self, depth: int) -> int:
        return whole_number(value(self.levels.get(depth), "start"), 0)

    def advance(self, depth: int) -> None:
        for outer in range(depth):
            self.counts.setdefault(outer, self.restarts.pop(outer, self.start(outer)))
        following = self.counts[depth] + 1 if depth in self.counts else self.start(depth)
        self.counts[depth] = self.restarts.pop(depth, following)
        for inner in [inner for inner in self.counts if inner > depth]:
            if depth < whole_number(value(self.levels.get(inner), "lvlRestart"), inner):
                del self.counts[inner]

    def printed(self, depth: int) -> str:
        level = self.levels[depth]
        if _style(level) == "bullet":
            return "-"

        def count(placeholder: re.Match[str]) -> str:
            which = int(placeholder[1]) - 1
            style = _style(self.levels.get(which))
            if is_on(value(level, "isLgl")) and style != "decimalZero":
                style = "decimal"
            return counter(self.counts.get(which, self.start(which)), style)

        return re.sub(r"%([1-9])", count, value(level, "lvlText") or "").strip()


def _style(level: Element | None) -> str:
    """A custom format stands in a wrapper, before the plain one that older readers use."""
    formats = [] if level is None else [value(found) for found in level.iter(W + "numFmt")]
    return (formats[-1] if formats else None) or "decimal"


def _built_in(firsts: str) -> _List:
    levels = {}
    for depth, first in enumerate(firsts.split()):
        *outer, letter = re.findall(r"\w", first)
        levels[depth] = level = etree.Element(W + "lvl")
        pattern = re.sub(r"\w", "%{}", first).format(*range(depth + 1 - len(outer), depth + 2))
        for name, setting in (("start", "1"), ("numFmt", _LETTERS[letter]), ("lvlText", pattern)):
            etree.SubElement(level, W + name, {W + "val": setting})
    return _List(levels, {})


def _depth(level: Element) -> int:
    return whole_number(level.get(W + "ilvl"), 0)


class Numbering:
    def __init__(self, source: Parts, styles: Styles) -> None:
        self._styles = styles
        parts = source.related("numbering")
        definitions = {
            found.get(W + "abstractNumId"): found for part in parts for found in part.iter(W + "abstractNum")
        }
        by_style = {name: found for found in definitions.values() if (name := value(found, "styleLink"))}
        counts: dict[Element, dict[int, int]] = {}
        self._lists: dict[str | None, _List] = {}
        self._named = {name: _built_in(firsts) for name, firsts in _BUILT_IN.items()}
        self._latest = self._named["numberdefault"], -1
        """The list and the depth of the last number."""
        self._in_numbered_paragraph = self._has_fields = False
        for instance in (found for part in parts for found in part.iter(W + "num")):
            if (definition := definitions.get(value(instance, "abstractNumId"))) is None:
                continue
            definition = by_style.get(value(definition, "numStyleLink") or "", definition)
            levels = {_depth(level): level for part in (definition, instance) for level in part.iter(W + "lvl")}
            restarts = {
                _depth(override): whole_number(start, 0)
                for override in instance.iter(W + "lvlOverride")
                if (start := value(override, "startOverride")) is not None
            }
            self._lists[instance.get(W + "numId")] = _List(levels, counts.setdefault(definition, {}), restarts)
            if name := value(definition, "name"):
                self._named[name.lower()] = _List(levels, counts[definition])

    def next(self, properties: Element | None) -> str:
        """Counts a paragraph and gives its number, or "" when it has none. Call it in reading order."""
        self._in_numbered_paragraph = False
        counted = self._count(properties)
        # LibreOffice prints its numbers without counting the fields among them.
        return (counted if self._has_fields else "") or value(properties, PRINTED_NUMBER) or counted

    def next_in_field(self, name: str, depth: int | None, start: int | None) -> str:
        """Counts a LISTNUM field. With no name it goes on with the last list, a level down within a paragraph."""
        self._has_fields = True
        latest, latest_depth = self._latest
        numbered = self._named.get(name.lower(), latest)
        if depth is None:
            depth = max(latest_depth + self._in_numbered_paragraph, 0) if numbered.counts is latest.counts else 0
        if start is not None:
            numbered.restarts[depth] = start
        return self._advance(numbered, depth)

    def _count(self, properties: Element | None) -> str:
        style = value(properties, "pStyle")
        list_id = value(properties, "numPr", "numId") or self._styles.inherited(style, "pPr", "numPr", "numId")
        if list_id is None or (numbered := self._lists.get(list_id)) is None:
            return ""
        depth = whole_number(value(properties, "numPr", "ilvl"), -1)
        if depth < 0:
            depth = self._depth_of_style(style, numbered)
        return self._advance(numbered, depth)

    def _advance(self, numbered: _List, depth: int) -> str:
        if depth not in numbered.levels or not 0 <= depth < 9:
            return ""
        numbered.advance(depth)
        if _style(numbered.levels[depth]) != "bullet":
            self._latest, self._in_numbered_paragraph = (numbered, depth), True
        return numbered.printed(depth)

    def _depth_of_style(self, style_id: str | None, numbered: _List) -> int:
        linked = {name: depth for depth, level in numbered.levels.items() if (name := value(level, "pStyle"))}
        for style in self._styles.lineage(style_id):
            if (name := style.get(W + "styleId", "")) in linked:
                return linked[name]
            if (depth := value(style, "pPr", "numPr", "ilvl")) is not None:
                return whole_number(depth, 0)
        return 0
