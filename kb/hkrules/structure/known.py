"""The documents that are known by their content, from the packs' tables."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from hkrules.model import Lang
from hkrules.packs.registry import packs

Names = dict[Lang, list[str]]


@dataclass(frozen=True, slots=True)
class KnownDocument:
    """The fields are explained at the top of corpus/hkex/documents.toml."""

    id: str
    title: dict[Lang, str]
    rulebook: str
    rulebook_names: Names
    names: Names
    headings: list[str]
    openings: list[str]
    chinese_title: str
    must_mention: Names


@cache
def known_documents() -> dict[str, KnownDocument]:
    """Each known document by its id, in the order in which they are listed to users."""
    return {id: known for path in _tables() for id, known in documents_in(path).items()}


@cache
def documents_in(path: Path) -> dict[str, KnownDocument]:
    table = _read(path)
    return {
        id: KnownDocument(
            id, rulebook_names=table["rulebooks"][entry["rulebook"]], **{"openings": [], "chinese_title": "", **entry}
        )
        for id, entry in table["documents"].items()
    }


def other_titles() -> list[str]:
    """Patterns for the titles that end a known document."""
    return [pattern for path in _tables() for pattern in _read(path).get("other_titles", ())]


def restatement_notices() -> list[str]:
    """The line that starts each bundled text."""
    return ["Restatement, not the official text.", "重述本，並非官方文本。"]


def _tables() -> list[Path]:
    return [path for pack in packs().values() if (path := pack.known_documents())]


@cache
def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))
