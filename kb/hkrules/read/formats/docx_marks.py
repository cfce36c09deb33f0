"""Notes that an author typed by hand in Word: a raised sign in the text, and a paragraph that starts with it."""

import re

from hkrules.read.formats.docx_package import W, value
from hkrules.read.formats.markup import Element
from hkrules.read.formats.symbol_fonts import in_font

_SIGN = re.compile(r"(?P<mark>([*#†‡§¶©∅◆\u0391-\u03c9])\2{0,2})(?P<rest>\**)")


def symbol(element: Element) -> str:
    """The character of a `sym` element."""
    try:
        return in_font(chr(int(element.get(W + "char", ""), 16)), element.get(W + "font", ""))
    except (ValueError, OverflowError):
        return "\ufffd"


def typed_marks(body: Element) -> dict[Element, str]:
    """What to write for each run that is such a mark: `[^†]` in the text, and `[^†]: ` at the start of its note."""
    signs = {run: sign for run in body.iter(W + "r") if (sign := _sign(run))}
    openers = {run for run in signs if _opens_a_note(run)}
    raised = {signs[run]["mark"] for run in signs.keys() - openers if value(run, "rPr", "vertAlign") == "superscript"}
    marks = raised & {signs[run]["mark"] for run in openers}
    return {
        run: sign.expand(r"[^\g<mark>]" + ": " * (run in openers) + r"\g<rest>")
        for run, sign in signs.items()
        if sign["mark"] in marks
    }


def _sign(run: Element) -> re.Match[str] | None:
    pieces = (
        symbol(part) if part.tag == W + "sym" else part.text or "" for part in run.iterchildren(W + "t", W + "sym")
    )
    text = "".join(pieces).strip()
    if not 0 < len(text) <= 3:
        return None
    fonts = run.find(f"{W}rPr/{W}rFonts")
    return _SIGN.fullmatch(in_font(text, "" if fonts is None else fonts.get(W + "ascii", "")))


def _opens_a_note(run: Element) -> bool:
    """It comes first in its paragraph, with a gap after it."""
    paragraph = run.getparent()
    if paragraph is None or paragraph.tag != W + "p":
        return False
    parts = list(paragraph.iter(W + "t", W + "sym", W + "tab"))
    parts = [part for part in parts if (parent := part.getparent()) is not None and parent.tag == W + "r"]
    if len(parts) < 2 or parts[0].getparent() is not run:
        return False
    return parts[1].tag == W + "tab" or (parts[1].text or "").startswith(" ") or (parts[0].text or "").endswith(" ")
