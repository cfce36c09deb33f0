"""The tables at the head of an RTF file: its fonts, and its styles and lists written as Word's XML."""

import codecs
import re
from typing import NamedTuple

from lxml import etree

from hkrules.read.formats.docx_package import W
from hkrules.read.formats.markup import Element
from hkrules.read.formats.rtf_groups import Control, Group

_CODE_PAGES = {
    0: 1252, 77: 10000, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258, 177: 1255, 178: 1256,
    186: 1257, 204: 1251, 222: 874, 238: 1250, 254: 437, 255: 850,
}  # fmt: skip
"""By a font's character set."""
_SYMBOL_CHARACTER_SET = 2
_NUMBER_FORMATS = {
    1: "upperRoman", 2: "lowerRoman", 3: "upperLetter", 4: "lowerLetter", 5: "ordinal", 6: "cardinalText",
    7: "ordinalText", 10: "ideographDigital", 11: "japaneseCounting", 14: "decimalFullWidth",
    18: "decimalEnclosedCircle", 22: "decimalZero", 23: "bullet", 26: "decimalEnclosedFullstop",
    27: "decimalEnclosedParen", 28: "decimalEnclosedCircle", 29: "ideographEnclosedCircle", 30: "ideographTraditional",
    31: "ideographZodiac", 33: "taiwaneseCounting", 34: "ideographLegalTraditional", 35: "taiwaneseCountingThousand",
    36: "taiwaneseDigital", 37: "chineseCounting", 38: "chineseLegalSimplified", 39: "chineseCountingThousand",
    255: "none",
}  # fmt: skip
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Font(NamedTuple):
    name: str
    codec: str


def add(parent: Element, name: str, setting: object = None, **attributes: object) -> Element:
    """Append an element of Word's XML. `setting` is its `val`."""
    attributes |= {} if setting is None else {"val": setting}
    return etree.SubElement(parent, W + name, {W + key: storable(str(given)) for key, given in attributes.items()})


def storable(text: str) -> str:
    """With UTF-16 pairs joined, and without the control characters that XML cannot hold."""
    return _NOT_XML.sub("", text.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))


def codec_of(code_page: int | None, default: str = "cp1252") -> str:
    try:
        return codecs.lookup({10000: "mac-roman", 65001: "utf-8"}.get(code_page or 0, f"cp{code_page}")).name
    except LookupError:
        return default


def read_fonts(root: Group, default: str) -> dict[int | None, Font]:
    fonts = {}
    for table in root.groups("fonttbl"):
        ungrouped: list[Group] = []
        for item in table:
            if isinstance(item, Control) and item.name == "f":
                ungrouped.append(Group())
            for entry in ungrouped[-1:]:
                entry.append(item)
        for entry in ungrouped or table.groups():
            settings = entry.settings()
            character_set = settings.get("fcharset")
            code_page = settings.get("cpg") or (None if character_set is None else _CODE_PAGES.get(character_set))
            codec = "latin-1" if character_set == _SYMBOL_CHARACTER_SET else codec_of(code_page, default)
            fonts[settings.get("f")] = Font(entry.text(codec).strip("; "), codec)
    return fonts


def read_styles(root: Group, codec: str) -> Element:
    """Only the names: RTF repeats a style's formatting wherever it is used."""
    styles = etree.Element(W + "styles")
    for entry in (entry for sheet in root.groups("stylesheet") for entry in sheet.groups()):
        if (number := entry.settings().get("s")) is not None:
            add(add(styles, "style", styleId=number), "name", entry.text(codec).strip("; ").partition(",")[0])
    return styles


def read_lists(root: Group, codec: str) -> Element:
    numbering = etree.Element(W + "numbering")
    for recipe in (recipe for table in root.groups("listtable") for recipe in table.groups("list")):
        definition = add(numbering, "abstractNum", abstractNumId=recipe.settings().get("listid"))
        for name in recipe.groups("listname"):
            add(definition, "name", name.text(codec).strip("; "))
        for depth, level in enumerate(recipe.groups("listlevel")):
            _add_level(definition, depth, level, codec)
    for use in (use for table in root.groups("listoverridetable") for use in table.groups("listoverride")):
        instance = add(numbering, "num", numId=use.settings().get("ls"))
        add(instance, "abstractNumId", use.settings().get("listid"))
        for depth, change in enumerate(use.groups("lfolevel")):
            override, settings = add(instance, "lvlOverride", ilvl=depth), change.settings()
            for level in change.groups("listlevel"):
                _add_level(override, depth, level, codec)
                settings = level.settings() | settings
            if "listoverridestartat" in settings:
                add(override, "startOverride", settings.get("levelstartat", 1))
    return numbering


def _add_level(parent: Element, depth: int, recipe: Group, codec: str) -> None:
    level, settings = add(parent, "lvl", ilvl=depth), recipe.settings()
    add(level, "start", settings.get("levelstartat", 1))
    add(level, "numFmt", _NUMBER_FORMATS.get(settings.get("levelnfc") or 0, "decimal"))
    if settings.get("levellegal"):
        add(level, "isLgl")
    if settings.get("levelnorestart"):
        add(level, "lvlRestart", 0)
    for pattern in recipe.groups("leveltext"):
        # Its length comes first, and a code below 9 stands for the count at that level.
        text = pattern.text(codec).lstrip(" ")[1:].removesuffix(";")
        add(level, "lvlText", re.sub("[\0-\x08]", lambda code: f"%{ord(code[0]) + 1}", text))
