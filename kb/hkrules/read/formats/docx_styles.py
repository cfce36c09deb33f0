"""The properties that Word's styles hand down to paragraphs and to runs of text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hkrules.read.formats.docx_package import Parts, W, is_on, value
from hkrules.read.formats.markup import Element, whole_number

_TOGGLES = ("vanish", "strike")
"""Set by both the paragraph's style and the character style, each of these is off again."""


class Look(NamedTuple):
    """What changes the reading of a run."""

    hidden: bool = False
    struck: bool = False
    raised: bool = False
    font: str = ""


def _settings(properties: Element | None) -> dict[str, str]:
    settings = {}
    for setting in () if properties is None else properties:
        name = setting.tag.removeprefix(W)
        if name != "rFonts":
            settings[name] = setting.get(W + "val", "")
        elif font := setting.get(W + "asciiTheme") or setting.get(W + "ascii") or setting.get(W + "hAnsi"):
            settings[name] = font
    return settings


class Styles:
    def __init__(self, parts: Parts) -> None:
        styles = [style for part in parts.related("styles") for style in part.iter(W + "style")]
        self._by_id = {style.get(W + "styleId"): style for style in styles}
        defaults = (s for s in styles if s.get(W + "type") == "paragraph" and is_on(s.get(W + "default")))
        self._default = next((style.get(W + "styleId") for style in defaults), None)
        self._handed_down: dict[tuple[str | None, str | None], dict[str, str]] = {}

    def lineage(self, style_id: str | None) -> Iterator[Element]:
        """The style, then each one that it is based on."""
        seen = set()
        while style_id is not None and style_id in self._by_id and style_id not in seen:
            seen.add(style_id)
            yield self._by_id[style_id]
            style_id = value(self._by_id[style_id], "basedOn")

    def inherited(self, style_id: str | None, *path: str) -> str | None:
        return next((found for style in self.lineage(style_id) if (found := value(style, *path)) is not None), None)

    def heading_level(self, style_id: str | None) -> int:
        """1 to 9, or 0 for body text."""
        if named := re.fullmatch(r"(?i)heading (\d)", self.inherited(style_id, "name") or ""):
            return int(named[1])
        return (whole_number(self.inherited(style_id, "pPr", "outlineLvl"), 9) + 1) % 10

    def look(self, paragraph_style: str | None, properties: Element | None) -> Look:
        """Of a run with these properties: they come before its character style, and that before its paragraph's."""
        own = _settings(properties)
        styles = paragraph_style or self._default, own.get("rStyle")
        if styles not in self._handed_down:
            outer, inner = map(self._of_style, styles)
            toggled = {name: str(int(is_on(outer.get(name)) != is_on(inner.get(name)))) for name in _TOGGLES}
            self._handed_down[styles] = outer | inner | toggled
        setting = (self._handed_down[styles] | own).get
        struck = is_on(setting("strike")) or is_on(setting("dstrike"))
        return Look(is_on(setting("vanish")), struck, setting("vertAlign") == "superscript", setting("rFonts") or "")

    def _of_style(self, style_id: str | None) -> dict[str, str]:
        outermost_first = reversed(list(self.lineage(style_id)))
        return {name: given for style in outermost_first for name, given in _settings(style.find(W + "rPr")).items()}
