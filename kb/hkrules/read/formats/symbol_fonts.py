"""Fonts that draw signs in place of letters: in Symbol, the code of "£" prints as "≤"."""

import re

_PRIVATE = 0xF000
"""Word also stores these fonts' characters at this offset, in the private use area."""


def _codes(first: int, signs: str) -> dict[int, str]:
    return dict(enumerate(signs, first))


_SYMBOL = (
    _codes(0x20, " !∀#∃%&∋()*+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼")
    | _codes(0xA0, "€ϒ′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…|—↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑")
    | {0xF1: "〉", 0xF2: "∫"}
)
_WINGDINGS = (
    {0x20: " ", 0x28: "☎", 0x2A: "✉", 0x6C: "●", 0x6E: "■", 0x75: "◆", 0x76: "❖", 0x9F: "•", 0xA1: "○", 0xA7: "▪"}
    | {0xAB: "★", 0xD8: "➢", 0xE8: "➔", 0xF0: "⇨"}
    | dict.fromkeys((0x6F, 0x70, 0x71, 0x72, 0xA8), "☐")
    | _codes(0x81, "①②③④⑤⑥⑦⑧⑨⑩")
    | _codes(0x8C, "❶❷❸❹❺❻❼❽❾❿")
    | _codes(0xDF, "←→↑↓")
    | _codes(0xFB, "✗✓☒☑")
    | {0x78: "☒"}
)
_WINGDINGS_2 = {0x20: " ", 0x97: "•", 0xA3: "☐"} | _codes(0x4F, "✗✓☒☑☒☒") | _codes(0x6A, "①②③④⑤⑥⑦⑧⑨⑩")
_ORNAMENTS = dict.fromkeys(range(0x21, 0x100), "◆") | {0x20: " "}
"""Any other picture. Its code must not be read as a letter or a figure."""


def _both_ranges(signs: dict[int, str]) -> dict[int, str]:
    return signs | {_PRIVATE + code: sign for code, sign in signs.items()}


_FONTS = {
    "symbol": _both_ranges(_SYMBOL),
    "wingdings": _both_ranges(_ORNAMENTS | _WINGDINGS),
    "wingdings2": _both_ranges(_ORNAMENTS | _WINGDINGS_2),
    "wingdings3": _both_ranges(_ORNAMENTS),
    "webdings": _both_ranges(_ORNAMENTS),
}
_UNNAMED = {_PRIVATE + code: sign for code, sign in _SYMBOL.items() if chr(code) in " %()+,-./0123456789<=>£±³´·¸¹"}
"""Private codes that are surely Symbol's, even when the run has lost its font."""
_NAME = re.compile(r"(?:[a-z]{6}\+)?(symbol|w(?:ing|eb)dings[23]?)(?:mt|-?regular)?")


def _table(font: str) -> dict[int, str] | None:
    name = _NAME.fullmatch(font.lower().replace(" ", ""))
    return _FONTS.get(name[1]) if name else None


def is_symbol_font(font: str) -> bool:
    return _table(font) is not None


def in_font(text: str, font: str) -> str:
    """The characters that a reader sees when the text is set in this font. The length stays the same."""
    if table := font and _table(font):
        return text.translate(table)
    return text if text.isascii() else text.translate(_UNNAMED)
