"""The table of known documents, from corpus/documents.toml."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from hkrules.model import Lang
from hkrules.resources import data_path

Names = dict[Lang, list[str]]


@dataclass(frozen=True, slots=True)
class KnownDocument:
    """The fields are explained at the top of documents.toml."""

    id: str
    title: dict[Lang, str]
    rulebook: str
    rulebook_names: Names
    names: Names
    headings: list[str]
    openings: list[str]
    must_mention: Names


@cache
def known_documents() -> dict[str, KnownDocument]:
    """Each known document by its id, in the order in which they are listed to users."""
    table = _table()
    return {
        id: KnownDocument(id, rulebook_names=table["rulebooks"][entry["rulebook"]], **{"openings": [], **entry})
        for id, entry in table["documents"].items()
    }


def other_titles() -> list[str]:
    """Patterns for the titles that end a known document."""
    return list(_table()["other_titles"])


def restatement_notices() -> list[str]:
    return list(_table()["restatement_notices"])


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(data_path("corpus", "documents.toml").read_text(encoding="utf-8"))
