"""Word's automatic numbers. The file holds only the recipe, so they are counted here as Word counts them."""

import re
from dataclasses import dataclass, field

from hkrules.read.formats.counters import counter
from hkrules.read.formats.docx_package import Package, Styles, W, is_on, value
from hkrules.read.formats.markup import Element, whole_number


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


def _depth(level: Element) -> int:
    return whole_number(level.get(W + "ilvl"), 0)


class Numbering:
    def __init__(self, package: Package, styles: Styles) -> None:
        self._styles = styles
        parts = package.related("numbering")
        definitions = {
            found.get(W + "abstractNumId"): found for part in parts for found in part.iter(W + "abstractNum")
        }
        by_style = {name: found for found in definitions.values() if (name := value(found, "styleLink"))}
        counts: dict[Element, dict[int, int]] = {}
        self._lists: dict[str | None, _List] = {}
        for instance in (found for part in parts for found in part.iter(W + "num")):
            if (definition := definitions.get(value(instance, "abstractNumId"))) is None:
                continue
            definition = by_style.get(value(definition, "numStyleLink") or "", definition)
            levels = {_depth(level): level for source in (definition, instance) for level in source.iter(W + "lvl")}
            restarts = {
                _depth(override): whole_number(start, 0)
                for override in instance.iter(W + "lvlOverride")
                if (start := value(override, "startOverride")) is not None
            }
            self._lists[instance.get(W + "numId")] = _List(levels, counts.setdefault(definition, {}), restarts)

    def next(self, properties: Element | None) -> str:
        """Counts a paragraph and gives its number, or "" when it has none. Call it in reading order."""
        style = value(properties, "pStyle")
        list_id = value(properties, "numPr", "numId") or self._styles.inherited(style, "pPr", "numPr", "numId")
        if list_id is None or (numbered := self._lists.get(list_id)) is None:
            return ""
        depth = whole_number(value(properties, "numPr", "ilvl"), -1)
        if depth < 0:
            depth = self._depth_of_style(style, numbered)
        if depth not in numbered.levels or not 0 <= depth < 9:
            return ""
        numbered.advance(depth)
        return numbered.printed(depth)

    def _depth_of_style(self, style_id: str | None, numbered: _List) -> int:
        linked = {name: depth for depth, level in numbered.levels.items() if (name := value(level, "pStyle"))}
        for style in self._styles.lineage(style_id):
            if (name := style.get(W + "styleId", "")) in linked:
                return linked[name]
            if (depth := value(style, "pPr", "numPr", "ilvl")) is not None:
                return whole_number(depth, 0)
        return 0
