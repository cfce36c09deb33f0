"""What a paragraph's first and last words tell about its job: a title, a lead-in, a definition, half a sentence."""

import re
from typing import Literal

from hkrules.read.folding import HAN, fold_width

Ending = Literal["stop", "lead-in", "semicolon", "comma", "open"]

_ENDINGS: dict[str, Ending] = {
    **dict.fromkeys(".。．!！?？", "stop"),
    **dict.fromkeys(":：︰﹕—–─", "lead-in"),
    **dict.fromkeys(";；﹔", "semicolon"),
    **dict.fromkeys(",，、", "comma"),
}
_CLOSERS = "\"'”’」』)）]"
_NOTE = re.compile(r"(?<=[.。;；:：,，—及或dr]) ?[(（](?:Amended|Added|Replaced|Repealed|由|[A-Z][\w.]* \d).*[)）]$")
_CONJUNCTION = re.compile(r"[;；,，] ?(?:and|or|and/or|but|以及|及|或|或者|和|並|并|且|而|但)$")
_DANGLING = re.compile(
    r"(?:\b(?:an?|the|of|to|in|on|at|by|for|from|with|under|and|or|nor|not|as|than|that|which|these|this|such|any|each"
    r"|its|is|are|be|shall|must|between|following)|[&/])$"
)
_CITING = re.compile(
    r"(?:\b(?:(?:sub-?)?(?:sections?|paragraphs?|rules?|clauses?)|procedures?|articles?|regulations?|chapters?|parts?"
    r"|schedules?|appendix|items?|notes?|levels?|cap\.|no\.|ss?\.)|第|規則|规则)$",
    re.IGNORECASE,
)
_VERB = re.compile(r"\b(?:shall|must|may|will|means|includes|is|are|has|have)\b|[，；。]")
_LONG_WORD = re.compile(r"\b[A-Za-z][\w'’-]{3,}")
_HAS_HAN = re.compile(f"[{HAN}]")
_CHINESE = re.compile(f"[{HAN}、-〕，；：！？／︰]")
_LONGEST_TITLE = 200
_LONGEST_ZH_TITLE = 40

_DEFINES = r"(?:means?|includes?|refers? to|ha(?:s|ve) the (?:same )?meanings?|is defined|be construed)\b"
_DEFINITION = re.compile(
    rf"""
      ["'][^"]{{1,80}}["'][^.;]{{0,160}}?(?:\b{_DEFINES}|[—:]-?$)
    | (?:(?:In|For\ the\ purposes?\ of)\ [\w\ ()]{{1,40}},\ )?
      (?!(?:then|and|but|or|the|shall|must|may)\ )[A-Za-z\d][^\s,;()]*(?:\ (?:[^\s,;()]+|\([^()]{{1,40}}\))){{0,13}}?
      \ \([A-Z\d]*[{HAN}《][^()]{{0,40}}(?:\([^()]*\)[^()]*)?\)
    | (?:[在就].{{1,12}}(?:中|而言)，)?[{HAN}《][^，。；(]{{0,30}}\([A-Za-z][a-z][^(){HAN}]{{1,80}}\)
    | (?:[在就].{{1,12}}(?:中|而言)，)?[{HAN}《A-Z\d][^，。；]{{0,30}}[{HAN}》)]\ \([A-Za-z\d][^){HAN}]{{2,120}}\)
    | [「"][^」"]{{1,40}}[」"][^。；]{{0,60}}?(?:指|包括|涵義|涵义|含義|含义|意思)
    | (?!The\ |This\ |An?\ |It\ )[A-Z][\w-]*(?:\ [A-Z][\w-]*){{0,4}}\ (?:means|has\ the\ meaning)\b
    """,
    re.VERBOSE,
)


def ending(text: str) -> Ending:
    """How a paragraph ends, looking past closing quotes, a last "and" and a note of amendment."""
    if text[-1:] in (")", "）"):
        text = _NOTE.sub("", text[-300:])
    text = text[-20:].rstrip(_CLOSERS)
    if found := _ENDINGS.get(text[-1:]):
        return "open" if text.endswith("etc.") else found
    if text.endswith((":-", "：-", " -", "--")):
        return "lead-in"
    conjunction = _CONJUNCTION.search(text)
    return "open" if conjunction is None else "semicolon"


def dangles(text: str) -> bool:
    """It ends in a word that cannot end a sentence or a title."""
    return bool(_DANGLING.search(text[-12:]))


def cites_next(text: str) -> bool:
    """It ends in a word such as "section", so that a number after it is a reference."""
    return bool(_CITING.search(text[-16:]))


def may_be_title(text: str) -> bool:
    """Short, and without the punctuation of a sentence."""
    if not text or len(text) > _LONGEST_TITLE or text[0].islower() or ending(text) != "open":
        return False
    return not dangles(text) and (len(text) <= _LONGEST_ZH_TITLE or not _HAS_HAN.search(text))


def is_title(text: str) -> bool:
    """It may be a title, and either has no verb or is capitalised as one."""
    if not may_be_title(text):
        return False
    if not _VERB.search(text):
        return any(map(str.isalpha, text))
    words = _LONG_WORD.findall(text)
    return len(words) > 1 and all(word[0].isupper() for word in words) and text[0].isalpha() and "," not in text


def is_definition(text: str) -> bool:
    """It starts with a term, as an entry in a list of definitions does."""
    return bool(_DEFINITION.match(fold_width(text[:260])))


def is_chinese(character: str) -> bool:
    """A Chinese character or punctuation mark. Full-width digits and brackets turn up in English too."""
    return bool(_CHINESE.match(character))


def space_between(before: str, after: str) -> str:
    """What a line break stood for: nothing after a hyphen or next to Chinese, otherwise a space."""
    if is_chinese(before[-1:]) or is_chinese(after[:1]):
        return ""
    return "" if before[-1:] == "-" and before[-2:-1].isalnum() else " "
