"""Text that XML, HTML and spreadsheets can all hold."""

import re

from hkrules.model.text import Document

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

LANGUAGE_TAGS = {"en": "en", "zh": "zh-Hant"}
_ONLY_SIMPLIFIED = re.compile("[条规则应须为与发证权这们对关]")
_ONLY_TRADITIONAL = re.compile("[條規則應須為與發證權這們對關]")


def portable(text: str) -> str:
    """The text with a space for each character that XML forbids."""
    return _FORBIDDEN.sub(" ", text)


def language_tag(document: Document) -> str:
    """The BCP 47 tag, which tells a browser or a translation tool which script the Chinese is in."""
    text = document.source.text[:50_000]
    if document.lang == "zh" and len(_ONLY_SIMPLIFIED.findall(text)) > len(_ONLY_TRADITIONAL.findall(text)):
        return "zh-Hans"
    return LANGUAGE_TAGS[document.lang]
