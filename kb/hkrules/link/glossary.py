"""The bilingual glossary: bundled, extended by the user's files, and learnt from the texts' own definitions."""

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from hkrules.errors import UnreadableFile
from hkrules.model import Lang, Span
from hkrules.model.text import Document
from hkrules.read.folding import HAN, fold
from hkrules.resources import data_path

Origin = Literal["bundled", "user", "learnt"]

_WORD = re.compile(r"[a-z0-9]+(?:'s\b)?")
_CHINESE = re.compile(f"[{HAN}]")
_LATIN = re.compile("[A-Za-zＡ-Ｚａ-ｚ]")
_ENGLISH_GAP = re.compile(r"[|｜;；\n]")
_CHINESE_GAP = re.compile(rf"[|｜;；\n、,，]|(?<=[{HAN}]{{2}}) ?[/／] ?(?=[{HAN}]{{2}})")
_HEADINGS = {
    "en": re.compile(r"(?:en(?:[-_ ]\w\w)?|eng|english|英文|英語)(?: ?(?:terms?|術語|詞彙|用語))?|terms?|source"),
    "zh": re.compile(
        r"(?:zh(?:[-_ ]\w+)*|chi|(?:traditional |simplified )?chinese|(?:[繁簡]體)?中文|譯名|譯文)"
        r"(?: ?(?:terms?|renderings?|術語|詞彙|用語|譯名))?|translations?|renderings?|target"
    ),
    "kind": re.compile("kind"),
    "contrast": re.compile("contrast"),
}
_SIMPLIFIED_HEADINGS = str.maketrans("语术词汇简体译", "語術詞彙簡體譯")
"""Enough of `fold` for the headings, without loading OpenCC."""
_HEADING_ROWS = 10
_LARGEST_FILE = 20 * 1024 * 1024


class Entry(NamedTuple):
    """One sense of an English term."""

    en: str
    zh: tuple[str, ...]
    """The accepted renderings, the usual one first."""
    origin: Origin = "user"
    variants: tuple[str, ...] = ()
    """Other English spellings and names."""
    term_of_art: bool = True
    """A text should keep to one rendering of it. An everyday word may have many."""
    contrast: str = ""
    """The name of a set of terms that must not be taken for one another, such as buy and sell."""


class Use(NamedTuple):
    """Words in a text, and each entry that they can stand for."""

    span: Span
    entries: tuple[Entry, ...]


class Glossary:
    """Look-ups ignore case, hyphens, plurals and the difference between Traditional and Simplified Chinese."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries = tuple(entries)

    def chinese(self, term: str) -> list[str]:
        """The accepted renderings of an English term."""
        return list(dict.fromkeys(zh for entry in self._english.get(_key(term), ()) for zh in entry.zh))

    def english(self, term: str) -> list[str]:
        """The English terms that some Chinese words render."""
        return list(dict.fromkeys(entry.en for entry in self._chinese.get(fold(term).strip(), ())))

    def find(self, text: str, lang: Lang, *, folded: bool = False) -> list[Use]:
        """The terms in a text, in order. Where several begin at one place, the longest wins."""
        text = text if folded else fold(text)
        return list(self._english_uses(text) if lang == "en" else self._chinese_uses(text))

    def learn(self, documents: Iterable[Document]) -> "Glossary":
        """This glossary with the translations that these documents define, in place of any learnt before."""
        stated = list(dict.fromkeys(_stated(documents)))
        return Glossary((*self._listed.entries, *stated)) if stated else self._listed

    @cached_property
    def _listed(self) -> "Glossary":
        listed = [entry for entry in self.entries if entry.origin != "learnt"]
        return self if len(listed) == len(self.entries) else Glossary(listed)

    @cached_property
    def _english(self) -> dict[tuple[str, ...], tuple[Entry, ...]]:
        index: dict[tuple[str, ...], tuple[Entry, ...]] = {}
        for entry in self.entries:
            for key in {_key(form) for form in (entry.en, *entry.variants)} - {()}:
                index[key] = (*index.get(key, ()), entry)
        return index

    @cached_property
    def _longest_from(self) -> dict[str, int]:
        return {key[0]: len(key) for key in sorted(self._english, key=len)}

    @cached_property
    def _chinese(self) -> dict[str, tuple[Entry, ...]]:
        index: dict[str, tuple[Entry, ...]] = {}
        pairs = [(zh, entry) for entry in self.entries for zh in entry.zh]
        # One call, because converting a short string costs nearly as much as converting a long one.
        for key, (_, entry) in zip(fold("\n".join(zh for zh, _ in pairs)).split("\n"), pairs, strict=False):
            if entry not in index.get(key, ()):
                index[key] = (*index.get(key, ()), entry)
        return index

    @cached_property
    def _chinese_pattern(self) -> re.Pattern[str]:
        endings: dict[str, list[str]] = {}
        for key in sorted(filter(None, self._chinese), key=len, reverse=True):
            endings.setdefault(key[0], []).append(re.escape(key[1:]))
        return re.compile(
            "|".join(f"{re.escape(first)}(?:{'|'.join(rest)})" for first, rest in endings.items()) or "(?!)"
        )

    def _chinese_uses(self, text: str) -> Iterator[Use]:
        return (Use(match.span(), self._chinese[match[0]]) for match in self._chinese_pattern.finditer(text))

    def _english_uses(self, text: str) -> Iterator[Use]:
        lowered = text.lower() if text.isascii() else "".join(char.lower()[0] for char in text)
        words = list(_WORD.finditer(lowered))
        stems = tuple(_stem(word[0]) for word in words)
        done = 0
        for at, stem in enumerate(stems):
            if at >= done and stem in self._longest_from:
                for end in range(min(at + self._longest_from[stem], len(stems)), at, -1):
                    if entries := self._english.get(stems[at:end]):
                        yield Use((words[at].start(), words[end - 1].end()), entries)
                        done = end
                        break


def _key(term: str) -> tuple[str, ...]:
    return tuple(map(_stem, _WORD.findall(fold(term).lower())))


@lru_cache(maxsize=20_000)
def _stem(word: str) -> str:
    """A word without its plural or possessive. The result need not be a word."""
    word = word.removesuffix("'s")
    if word.endswith("ies") and word != "series":
        return word[:-3] + "y"
    if word.endswith(("sses", "xes", "ches", "shes")):
        return word[:-2]
    return word[:-1] if len(word) > 3 and word.endswith("s") and not word.endswith("ss") else word


def load_glossary(paths: Iterable[str | os.PathLike[str]] = (), documents: Iterable[Document] = ()) -> Glossary:
    """The bundled glossary, the files in `paths` and HKRULES_GLOSSARY, and what `documents` define.

    A user's term replaces the bundled one. A file that cannot be read raises `UnreadableFile`.
    """
    listed = [name for name in os.environ.get("HKRULES_GLOSSARY", "").split(os.pathsep) if name.strip()]
    files = dict.fromkeys(Path(name).expanduser() for name in (*listed, *paths))
    own = [entry for path in files for entry in _read(path, "user")]
    glossary = _bundled()
    if own:
        replaced = {_key(entry.en) for entry in own}
        contrasts = {_key(entry.en): entry.contrast for entry in glossary.entries}
        own = [entry._replace(contrast=entry.contrast or contrasts.get(_key(entry.en), "")) for entry in own]
        glossary = Glossary([*own, *(entry for entry in glossary.entries if _key(entry.en) not in replaced)])
    return glossary.learn(documents)


@cache
def _bundled() -> Glossary:
    with data_path("corpus", "glossary.csv").open(encoding="utf-8", newline="") as file:
        return Glossary(_entries(list(csv.reader(file)), "bundled", "glossary.csv"))


def _stated(documents: Iterable[Document]) -> Iterator[Entry]:
    for document in documents:
        for clause in document.clauses:
            for definition in clause.definitions:
                en, zh = definition.term, definition.translation
                en, zh = (en, zh) if document.lang == "en" else (zh, en)
                if _LATIN.search(en) and _CHINESE.search(zh):
                    yield Entry(en, tuple(_parts(zh, _CHINESE_GAP)), "learnt")


def _read(path: Path, origin: Origin) -> list[Entry]:
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise UnreadableFile(f"{path.name}: a glossary may be at most {_LARGEST_FILE >> 20} MB")
        data = path.read_bytes()
    except OSError as error:
        raise UnreadableFile(f"cannot read the glossary {path}: {error.strerror}") from None
    sheets = _workbook(data, path.name) if data.startswith(b"PK\x03\x04") else [_delimited(data, path.name)]
    if entries := [entry for rows in sheets for entry in _entries(rows, origin, path.name)]:
        return entries
    raise UnreadableFile(f"{path.name}: no terms were found; a glossary needs an English column and a Chinese column")


def _workbook(data: bytes, name: str) -> list[list[list[str]]]:
    from openpyxl import load_workbook

    try:
        sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
        return [[["" if cell is None else str(cell) for cell in row] for row in sheet.values] for sheet in sheets]
    except Exception:  # a damaged workbook fails in many ways, in zipfile, the XML parser and openpyxl
        raise UnreadableFile(f"{name}: it is not a readable XLSX workbook; save it as XLSX or CSV") from None


def _delimited(data: bytes, name: str) -> list[list[str]]:
    from hkrules.read.formats.encodings import decode_text
    from hkrules.read.formats.size_limits import Refusal

    try:
        decoded = decode_text(data)
        if "\ufffd" in decoded.text:
            raise Refusal("some of its characters are damaged; save it again as UTF-8")
        readings = [
            list(csv.reader(io.StringIO(decoded.text), delimiter=gap, skipinitialspace=True)) for gap in "\t,;|"
        ]
    except (Refusal, csv.Error) as why:
        raise Refusal(why).named(name) from None
    return max(readings, key=lambda rows: (sum(map(_has_both_languages, rows)), _columns(rows)[1] != {}))


def _has_both_languages(row: Sequence[str]) -> bool:
    return any(map(_CHINESE.search, row)) and any(map(_is_english, row))


def _is_english(cell: str) -> bool:
    return bool(_LATIN.search(cell)) and not _CHINESE.search(cell)


def _entries(rows: list[list[str]], origin: Origin, name: str) -> Iterator[Entry]:
    start, columns = _columns(rows)
    for line, row in enumerate(rows[start:], start + 1):
        cell = {heading: row[at].strip() for heading, at in columns.items() if at < len(row)}
        english, chinese = _parts(cell.get("en", ""), _ENGLISH_GAP), _parts(cell.get("zh", ""), _CHINESE_GAP)
        if not (english and chinese) or _headed(row):  # a title, a section's name, or a term still to be translated
            continue
        if "??" in chinese[0]:
            raise UnreadableFile(f"{name}: the Chinese in row {line} was saved as {chinese[0]!r}; save it as UTF-8")
        if _CHINESE.search(english[0]) and _is_english(chinese[0]):
            english, chinese = _parts(cell["zh"], _ENGLISH_GAP), _parts(cell["en"], _CHINESE_GAP)
        is_term = cell.get("kind", "").lower() != "word"
        yield Entry(english[0], tuple(chinese), origin, tuple(english[1:]), is_term, cell.get("contrast", ""))


def _columns(rows: list[list[str]]) -> tuple[int, dict[str, int]]:
    """The first row of terms, and each column's place: by its heading, or else by the script that it is written in."""
    for index, row in enumerate(rows[:_HEADING_ROWS]):
        if columns := _headed(row):
            return index + 1, columns
    first = next((index for index, row in enumerate(rows) if _has_both_languages(row)), None)
    if first is None:
        return len(rows), {}
    english = next(at for at, cell in enumerate(rows[first]) if _is_english(cell))
    return first, {"en": english, "zh": next(at for at, cell in enumerate(rows[first]) if _CHINESE.search(cell))}


def _headed(row: Sequence[str]) -> dict[str, int]:
    """The columns that a row of headings names; none if it is no such row."""
    columns: dict[str, int] = {}
    for at, cell in enumerate(row):
        words = re.sub(r" ?[(（].*", "", cell).strip().lower().translate(_SIMPLIFIED_HEADINGS)
        for heading, pattern in _HEADINGS.items():
            if pattern.fullmatch(words):
                columns.setdefault(heading, at)
    return columns if {"en", "zh"} <= columns.keys() else {}


def _parts(cell: str, gap: re.Pattern[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, (" ".join(part.split()) for part in gap.split(cell)))))
