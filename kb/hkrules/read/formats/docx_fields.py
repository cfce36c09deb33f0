"""Word's fields. Most hold the text that they last printed; those that number a paragraph may hold only a recipe."""

import re
from dataclasses import dataclass

from hkrules.read.formats.counters import counter
from hkrules.read.formats.docx_numbering import Numbering
from hkrules.read.formats.markup import whole_number
from hkrules.read.formats.symbol_fonts import in_font

_FORMATS = {
    "alphabetic": "lowerLetter", "ALPHABETIC": "upperLetter", "roman": "lowerRoman", "ROMAN": "upperRoman",
    "Roman": "upperRoman", "Ordinal": "ordinal", "CHINESENUM1": "ideographDigital", "CHINESENUM3": "chineseCounting",
    "CHINESENUM2": "ideographLegalTraditional", "DBNUM1": "ideographDigital", "DBNUM3": "chineseCounting",
}  # fmt: skip
_NAME = re.compile(r'\s*(\w+)\s*(?:"([^"]*)"|([^\s\\]+))?')
_AUTOMATIC = {"AUTONUMLGL": "LegalDefault", "AUTONUMOUT": "OutlineDefault"}


@dataclass(slots=True)
class OpenField:
    """A field whose end has not been reached."""

    instruction: str = ""
    result: str = ""
    in_result: bool = False


class Fields:
    """Counts the numbering fields of one document, in reading order."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering = numbering
        self._sequences: dict[str, tuple[int, int]] = {}
        """Each one's count, and the heading that it was last counted under."""
        self._paragraphs = 0
        self._heading_level = 0
        self._headings: dict[int, int] = {}
        """By level, the paragraph that was last a heading of that level or a higher one."""

    def start_paragraph(self, heading_level: int) -> None:
        """`heading_level` is 1 to 9, or 0 for body text."""
        self._paragraphs += 1
        self._heading_level = heading_level
        if heading_level:
            self._headings |= dict.fromkeys(range(heading_level, 10), self._paragraphs)

    def printed(self, field: OpenField) -> str:
        """Counts a field, and gives what it prints beyond its stored result."""
        if not (named := _NAME.match(field.instruction)):
            return ""
        kind, name = named[1].upper(), named[2] or named[3] or ""
        switches = {key.lower(): given for key, given in re.findall(r'\\([a-zA-Z])\s*"?([^\s\\"]*)', field.instruction)}
        formats = (_FORMATS.get(word) for word in re.findall(r"\\\*\s*(\w+)", field.instruction))
        style = next(filter(None, formats), "decimal")
        if kind == "LISTNUM":
            level, start = (whole_number(switches.get(key), -1) for key in "ls")
            number = self._numbering.next_in_field(
                name, level - 1 if level > 0 else None, start if start >= 0 else None
            )
        elif kind in _AUTOMATIC:
            depth = self._heading_level - 1 if self._heading_level else self._last_heading_level()
            number = self._numbering.next_in_field(_AUTOMATIC[kind], min(depth, 8), None)
            number = number.removesuffix(".") if "e" in switches else number
        elif kind == "AUTONUM":
            level = self._heading_level
            count = self._count(f" {level}", {"s": str(level - 1 if level else 9)}, "")
            number = counter(count, style) + (switches.get("s") or ".")
        elif kind == "SYMBOL":
            code = int(name, 16) if re.fullmatch(r"0x[\da-fA-F]{1,4}", name) else whole_number(name, 0)
            font = re.search(r'\\f\s*"([^"]*)"', field.instruction)
            number = in_font(chr(code), font[1] if font else "") if 0x20 <= code < 0xD800 else ""
        elif kind == "SEQ":
            count = self._count(name.casefold(), switches, field.result)
            number = "" if "h" in switches else counter(count, style)
        else:
            return ""
        return "" if field.result.strip() else number

    def _last_heading_level(self) -> int:
        latest = self._headings.get(9)
        return min((level for level, at in self._headings.items() if at == latest), default=0)

    def _count(self, name: str, switches: dict[str, str], stored: str) -> int:
        heading = self._headings.get(whole_number(switches.get("s"), 0), 0)
        count, counted_under = self._sequences.get(name, (0, heading))
        if "s" in switches and heading != counted_under:
            count = 0
        count = whole_number(stored, whole_number(switches.get("r"), count + ("c" not in switches)))
        self._sequences[name] = count, heading if "s" in switches else counted_under
        return count
