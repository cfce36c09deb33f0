"""Takes inline Markdown, HTML tags, invisible marks and spare white space out of a line."""

import re
from unicodedata import is_normalized, normalize

from hkrules.read.traced import Traced, concatenate

INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff"
WORD_JOINER = "\u2060"
"""One of them: it takes the place of a character that is to go without leaving a space."""

_TAGS = "b|i|u|em|strong|sup|sub|span|p|div|font|small|ins|mark|code|ul|ol|li"
_MARKUP = re.compile(
    rf"""
      \\(?=[!-/:-@\[-`{{-~])(?P<escaped>.)
    | (?P<line_break></?(?:br|p|li)\ ?/?>)
    | </?(?:{_TAGS}|a(?=\ href|\ name|\ id|>))(?:\ [\w-]+=[^<>]{{0,300}})?>
    | (?P<entity>&\#?\w{{2,8}};)
    | (?<![*\s])\*{{2,3}}(?!\*) | (?<!\*)\*{{2,3}}(?=[^\s*])
    | [{INVISIBLE}]+
    """,
    re.VERBOSE | re.IGNORECASE,
)
_WRAPPED_WORDS = re.compile(
    r"""
      (?<![A-Za-z\d*\\])\*(?P<starred>[^\s*](?:[^*]{0,300}[^\s*\\])?)\*(?![A-Za-z\d*])
    | (?<![\w\\])(?P<rule>__?)(?P<underlined>[^\s_](?:[^_]{0,300}[^\s_\\])?)(?P=rule)(?!\w)
    | (?<!\\)`(?P<code>[^`]{1,300})`
    | (?<!\\)\[(?P<link>[^\[\]]{1,300})\]\((?:https?:|mailto:|\#|\.{0,2}/|[\w-]+\.(?:md|html?|pdf))[^\s()]{0,500}\)
    """,
    re.VERBOSE,
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
# A raised figure is a power after a unit of length, a lone letter, a closing bracket in a sum, or "× 10".
_NO_POWER = (
    r"(?<!\b[A-Za-z])(?<![\d ][ckm]m)(?<!\dm)(?<![\d ]ft)(?<!米)(?<![×x*]10)(?<![×x*] 10)"
    r"(?<![+*/×−][\w ]\))(?<![+*/×−] \w\))"
)
MARK = re.compile(
    rf"\[\^[^\s\[\]]{{1,20}}\]"
    rf"|(?=[<{_RAISED}]){_NO_POWER}(?:<sup> ?(?:\d{{1,3}}|[*†‡#]{{1,3}}) ?</sup>"
    rf"|(?<![{_RAISED}⁻])[{_RAISED}]{{1,3}}(?![⁄/]))"
)
"""A footnote's mark."""
_SPACED_MARK = re.compile(rf"(?: (?=(?:{MARK.pattern})[.,;:)]))?(?:{MARK.pattern})")
_ANY_RAISED = re.compile(f"[{_RAISED}]")
_LOWERED = str.maketrans(_RAISED, "0123456789")
_MAY_BE_MARKUP = re.compile(r"[\\<&*_`\[]")
_INVISIBLE = re.compile(f"[{INVISIBLE}]+")
_LOOSE_ACCENT = re.compile(r"[^\W\d_][\u0300-\u036f]+")
_ODD_SPACE = re.compile(r"[^\S ]")
_SPARE_SPACE = re.compile(r"(?<= ) +")


def plain(line: Traced) -> Traced:
    """The author's words alone, with single spaces between them and each accent joined to its letter."""
    if may_hold_marks(line.text):
        line = _without_marks(line)
    if _MAY_BE_MARKUP.search(line.text):
        line = _unwrap(line).replace(_MARKUP, _meaning)
    elif not line.text.isascii():
        line = line.replace(_INVISIBLE, lambda _: "")
    if not is_normalized("NFC", line.text):
        line = line.replace(_LOOSE_ACCENT, lambda letter: min(normalize("NFC", letter[0]), letter[0], key=len))
    line = line.strip()
    if not line.text.isprintable():
        spaced = line.text.replace("\t", " ")
        line = Traced(spaced if spaced.isprintable() else _ODD_SPACE.sub(" ", spaced), line.anchors)
    return line.replace(_SPARE_SPACE, lambda _: "") if "  " in line.text else line


def may_hold_marks(text: str) -> bool:
    return "[^" in text or "<sup>" in text or (not text.isascii() and bool(_ANY_RAISED.search(text)))


def mark_name(mark: str) -> str:
    """The "12" of "[^12]", "<sup>12</sup>" or "¹²"."""
    return mark.strip().removeprefix("<sup>").removesuffix("</sup>").strip("[^]: ").translate(_LOWERED)


def _without_marks(line: Traced) -> Traced:
    """A mark that stands between two digits leaves a space, so that they do not become one figure."""
    text = line.text

    def gap(mark: re.Match[str]) -> str:
        return " " if text[: mark.start()][-1:].isdigit() and text[mark.end() :][:1].isdigit() else ""

    return line.replace(_SPACED_MARK, gap)


def _unwrap(line: Traced) -> Traced:
    """Keep the words inside emphasis, code and links."""
    pieces, done = [], 0
    for match in _WRAPPED_WORDS.finditer(line.text):
        pieces += [line.cut(done, match.start()), line.cut(*match.span(match.lastgroup or 0))]
        done = match.end()
    return concatenate([*pieces, line.cut(done)]) if pieces else line


def _meaning(match: re.Match[str]) -> str:
    if match["entity"]:
        from markdown_it.common.utils import unescapeAll

        return unescapeAll(match[0])
    return " " if match["line_break"] else match["escaped"] or ""
