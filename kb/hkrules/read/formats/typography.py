"""What print does to words: numbers set in the margin, raised figures, and lines that wrap."""

import re
from collections.abc import Iterable

CHINESE = "\u2e80-\u9fff\uf900-\ufaff\ufe30-\ufe4f\uff00-\uffef\U00020000-\U0003ffff"
"""For a character class: the script and its punctuation, which are set with no spaces."""

BULLETS = "•●▪◦⚫■◆❖○★➢➔⇨"

_COUNT = "[一二三四五六七八九十百千零〇]+"
_MARK = rf"(?:\d{{1,3}}[A-Z]{{0,3}}|[a-z]{{1,2}}|[A-Z]{{1,2}}|[ivxl]+[a-z]?|[IVXL]+|{_COUNT}|[甲乙丙丁戊己庚辛])"
LABEL = (
    rf"(?:[(（]{_MARK}[)）]|{_MARK}[.)、．]|\d+[A-Z]?(?:\.\d+[A-Z]?)+\.?|\d+[A-Z]\d+[A-Z]?\.?"
    rf"|第{_COUNT}[條条](?:之{_COUNT})?|[{BULLETS}·\uf0b7\uf0a7])"
)
"""The look of a paragraph's number or bullet. What it means is for the structure stage."""

_LABEL = re.compile(LABEL)
_TABBED_LABELS = re.compile(rf"[ \t]*((?:{LABEL} *\t[ \t]*)+)(?=[^\t]*[^\W\d][^\t]*$)")
_CHINESE = re.compile(f"[{CHINESE}]")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def is_label(words: str) -> bool:
    return _LABEL.fullmatch(words) is not None


def is_chinese(character: str) -> bool:
    return _CHINESE.match(character) is not None


def untab_label(line: str) -> str:
    """A tab that only parts a number from its paragraph is no column break."""
    labels = _TABBED_LABELS.match(line)
    return " ".join([*labels[1].split(), line[labels.end() :]]) if labels else line


def raised(text: str) -> str:
    """Superscript figures stay apart from the number before them: note 2 on "15" must not make 152."""
    return text.translate(_RAISED)


def join_lines(lines: Iterable[str]) -> str:
    """A line break stands for a space, except between Chinese characters."""
    pieces: list[str] = []
    for line in filter(None, lines):
        if pieces and not (is_chinese(pieces[-1][-1]) and is_chinese(line[0])):
            pieces.append(" ")
        pieces.append(line)
    return "".join(pieces)
