"""A product's name in a table: where it ends, and what it is in English."""

import re
import tomllib
from functools import cache

from hkrules.read.folding import fold
from hkrules.resources import data_path

_BRACKETED = re.compile(r" ?[(\[（【]([^)\]）】]*)[)\]）】]")
_CODE = re.compile(r"[\"“「]?[A-Z][A-Z\d]{1,4}[\"”」]?")
_LAST_WORDS = re.compile(r"futures(?: contracts?)?|期貨(?:合約)?", re.IGNORECASE)
_COMMON = re.compile(r"\b(?:index|futures|contracts?)\b|指數|期貨|合約|\W", re.IGNORECASE)


def split_name(text: str) -> tuple[str, tuple[str, ...]]:
    """The name in a cell, and any remarks in brackets or after it. A trading code is no remark."""
    remarks = [inside for inside in _BRACKETED.findall(text) if not _CODE.fullmatch(inside)]
    name = _BRACKETED.sub(lambda part: part[0] if _CODE.fullmatch(part[1]) else "", text).strip()
    if end := _LAST_WORDS.search(name):
        after = _BRACKETED.sub("", name[end.end() :]).strip(" -–—,:;，：")
        if any(map(str.isalpha, after)):
            name, remarks = name[: end.end()], [*remarks, after]
    return name, tuple(remarks)


def is_name(text: str) -> bool:
    """Whether some words name a product, and are not only the end of a name that wrapped."""
    return bool(_COMMON.sub("", split_name(text)[0]))


def names_of(name: str) -> tuple[str, ...]:
    """A name, and its English too if it is Chinese and every word of it is known."""
    if name.isascii():
        return (name,)
    pattern, english = _glossary()
    translated = " ".join(pattern.sub(lambda word: f" {english[word[0]]} ", fold(name)).split())
    return (name, translated) if translated.isascii() and translated != name else (name,)


@cache
def _glossary() -> tuple[re.Pattern[str], dict[str, str]]:
    table = tomllib.loads(data_path("corpus", "hkex", "product-words.toml").read_text(encoding="utf-8"))
    english = {fold(word): name for name, words in table.items() for word in words.split("|")}
    return re.compile("|".join(map(re.escape, sorted(english, key=len, reverse=True)))), english
