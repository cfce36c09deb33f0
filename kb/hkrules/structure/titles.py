"""Finds the title of a document that is not known by its content."""

import re

from hkrules.model import Lang
from hkrules.read.cues import dangles, ending, is_title, may_be_title, space_between
from hkrules.read.folding import fold_width
from hkrules.read.lines import Block

_KIND = re.compile(
    r"(?i:\b(?:act|ordinance|law|regulations?|rules?|rulebook|by-?laws?|code|order|notice|circular|guide|guidelines?"
    r"|guidance|manual|handbook|procedures?|policy|standards?|directions?|directive|agreement|specifications?|terms"
    r"|conditions|measures|provisions|requirements|principles))\b"
    r"|(?:法|[條条]例|[規规][則则例定程範范章]|[細细守準准通][則则]|指[引南]|手[冊册]|通[知告函]|公告|程序|要[點点]|[須须]知"
    r"|[協协][議议]|章程|[標标][準准]|意[見见]|[決决]定|事[項项]|令)(?:$| ?\()"
)
_OPEN_ENDED = re.compile(r"(?i:\b(?:guidelines?|guidance|code|rules|notice|circular) (?:on|for|of)\b)[^()]*$")
_CODE = re.compile(r"[A-Z]{1,5}(?:[-/][A-Z]{1,3})*[-/ ]?\d{1,3}[A-Z]?")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_EDITION = re.compile(
    rf"(?i:(?:(?:revised|issued|effective|updated|dated?|version|ver|v|edition|page|from|on|in|as at|"
    rf"(?:{_MONTHS})[a-z]*|st|nd|rd|th)\b|[\W\d年月日版第頁页])+)"
)
_NAMES_ITSELF = re.compile(
    r"(?:may be cited as|(?:shall be|is|are) (?:known|cited) as) (?:the )?[\"“]?([A-Z][^.;\"”]{3,150})"
    r"|可引稱為《([^》]{2,80})》"
)
_GREETING = re.compile(r"Dear [^.]{2,60}|敬[啟启]者[:：]?|(?:致|各).{2,40}[:：]")
_MOST_LINES = 6
_COVER = 16


def take_title(body: list[Block]) -> list[Block]:
    """Take the title's lines out of the blocks of a document; none if it opens with no title."""
    cover: list[Block] = []
    for block in body[: min(_COVER, len(body) - 1)]:
        names_an_annex = not cover and block.is_annex
        if block.contents or (block.marker and not names_an_annex):
            break
        cover.append(block)
    lines = _typed(cover) or _subject(cover) or _opening(cover) or _further_down(cover)
    body[: len(cover)] = [block for block in cover if not any(block is line for line in lines)]
    return lines


def _typed(cover: list[Block]) -> list[Block]:
    """A title that is known from its type, unless it only heads the first provisions under a plain one."""
    first = next((index for index, block in enumerate(cover) if block.heading == 1), None)
    if first is None or (first and first == len(cover) - 1 and _KIND.search(cover[0].text)):
        return []
    annex = cover[:1] if first == 1 and cover[0].marker and not cover[0].text else []
    rest = _continued(cover[first:])
    return annex + (rest if not rest[0].marker or rest[0].text else _opening(cover))


def _subject(cover: list[Block]) -> list[Block]:
    """A letter's title follows its greeting."""
    greeted = (index + 1 for index, block in enumerate(cover[:-1]) if _GREETING.fullmatch(block.text))
    return next((_continued(cover[index:]) for index in greeted if _may_name(cover[index])), [])


def _opening(cover: list[Block]) -> list[Block]:
    if not cover or cover[0].alone:
        return []
    first = cover[0]
    if first.marker:
        return [first, *(_continued(cover[1:]) if not first.text and cover[1:] and _may_name(cover[1]) else ())]
    is_name = first.heading or _may_name(first) or (cover[1:] and _runs_on([first], cover[1]))
    if not is_name:
        return []
    lines = _continued(cover)
    # A series' name, then this one's reference code, then its own name.
    rest = [block for block in cover[len(lines) :] if not _EDITION.fullmatch(block.text)]
    if rest and _CODE.fullmatch(lines[-1].text.rpartition(" ")[2]) and "-" in lines[-1].text and _may_name(rest[0]):
        return [*lines, *_continued(rest)]
    if len(rest) > 1 and _CODE.fullmatch(rest[0].text) and _may_name(rest[1]):
        return [*lines, rest[0], *_continued(rest[1:])]
    return lines + [block for block in rest[:1] if _is_masthead(block)]


def _is_masthead(block: Block) -> bool:
    """A reference code and a name, side by side."""
    code = _CODE.match(block.text)
    return bool(code and "-" in code[0] and code.end() + 2 < len(block.text) < 150 and ending(block.text) == "open")


def _further_down(cover: list[Block]) -> list[Block]:
    """Under a date, a notice or a table, the first line that names a kind of document."""
    named = (index for index, block in enumerate(cover) if _may_name(block) and _KIND.search(fold_width(block.text)))
    return next((_continued(cover[index:]) for index in named), [])


def _may_name(block: Block) -> bool:
    return not (block.marker or block.alone or _EDITION.fullmatch(block.text)) and is_title(block.text)


def _continued(cover: list[Block]) -> list[Block]:
    # Short lines that name no kind of document lead up to the one that does.
    named = next((index for index, block in enumerate(cover[:3]) if _KIND.search(fold_width(block.text))), 0)
    leading = all(_may_name(block) and not block.heading and not block.text.isascii() for block in cover[: named + 1])
    lines = cover[: named + 1 if leading else 1]
    for block in cover[len(lines) : _MOST_LINES]:
        if not _runs_on(lines, block):
            break
        lines.append(block)
    return lines


def _runs_on(lines: list[Block], block: Block) -> bool:
    """Whether a line is more of the title above it."""
    so_far, text = fold_width(" ".join(line.words.text for line in lines)), fold_width(block.words.text)
    if block.alone or block.bullet or block.heading > 1 or len(text) > 150 or ending(so_far) not in ("open", "comma"):
        return False
    if ending(text) not in ("open", "comma") or _EDITION.fullmatch(text) or _CODE.match(text):
        return False
    if (
        dangles(so_far)
        or so_far.endswith((",", "-", "、", "及", "與", "与", "和"))
        or so_far.count("(") > so_far.count(")")
    ):
        return True
    if text[0] == "(":
        return not text.startswith(("(Cap", "(第")) and len(text) < 80 and "；" not in text
    if text[0].islower():
        return True
    if not may_be_title(text) and not dangles(text):
        return False
    if bool(block.heading) != bool(lines[-1].heading):
        return False
    if _KIND.search(text):
        return not _KIND.search(so_far) or (not text.isascii() and len(so_far) + len(text) < 16)
    # "Code on ..." has no word that ends it, so it goes on until a blank line.
    return not block.gap and bool(block.heading or _OPEN_ENDED.search(so_far))


def title_of(lines: list[Block], lang: Lang) -> str:
    title = ""
    for before, line in zip([None, *lines], lines, strict=False):
        if before and ((before.marker and not before.text) or _CODE.fullmatch(before.text)):
            title += "：" if lang == "zh" else ": "
        elif before:
            title += " " if _CODE.match(line.text) else space_between(title, line.words.text)
        title += line.words.text
    return title


def title_from_text(body: list[Block], lang: Lang) -> str:
    """For a text with no title over it: the name that it gives itself, or else that of the one part that it is."""
    for block in body[:40]:
        if named := _NAMES_ITSELF.search(block.words.text):
            return (named[1] or named[2]).strip()
    ranks = [block.marker.rank for block in body if block.marker]
    if not (body and body[0].marker and body[0].marker.form == "part" and ranks.count(ranks[0]) == 1):
        return ""
    return title_of(body[: 2 if not body[0].text and body[1:] and _may_name(body[1]) else 1], lang)
