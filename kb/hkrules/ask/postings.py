"""What ranking reads from a knowledge base: the rows that have a phrase, and where each row stands among the rest."""

import json
from collections import defaultdict
from functools import cached_property, lru_cache
from math import log
from typing import NamedTuple

from hkrules.ask.vocabulary import tokens
from hkrules.ask.wanted import kinds_of
from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader

RAREST = 10.0
_LARGEST_FAMILY = 80
_CHARACTERS_A_WORD = {"en": 6.0, "zh": 1.8}


class Node(NamedTuple):
    """One row of `clauses`, without its text."""

    parent: int | None
    document: int
    family: int
    """The first row of its numbered provision, which it shares with that provision's items and paragraphs."""
    kind: str
    is_heading: bool
    words: float


class Postings:
    def __init__(self, reader: Reader, entries: list[Entry]) -> None:
        self._reader = reader
        self.entries = {entry.row: entry for entry in entries}
        titles: dict[str, str] = defaultdict(str)
        for entry in entries:
            titles[entry.id] += f" {entry.id} {entry.title}"
        self.titles = dict(titles)
        """For each document, its id and its title in each language."""
        self.size = max(sum(entry.clauses for entry in entries), 1)
        self.matching = lru_cache(maxsize=4096)(self._matching)
        self.with_figures = lru_cache(maxsize=32)(self._with_figures)

    def _matching(self, query: str) -> tuple[int, ...]:
        sql = "SELECT json_group_array(rowid) FROM search_index WHERE search_index MATCH ?"
        return tuple(json.loads(self._reader.rows(sql, [f"words : ({query})"])[0][0]))

    def rarity(self, count: int) -> float:
        """On one scale for a knowledge base of any size: a word that no row has is `RAREST`."""
        return RAREST * log(1 + self.size / (count + 0.5)) / log(1 + 2 * self.size)

    @cached_property
    def nodes(self) -> dict[int, Node]:
        """Every clause of every edition, by row."""
        rows = self._reader.rows(
            "SELECT id, parent_id, document_id, label, kind, titled, lang, length(text) FROM clauses ORDER BY id"
        )
        nodes: dict[int, Node] = {}
        family, number = 0, None
        for id, parent, document, label, kind, titled, lang, length in rows:
            own = document, label.partition("(")[0]
            stands_alone = parent is None or nodes[parent].is_heading
            if own != number or (stands_alone and (not label or id - family > _LARGEST_FAMILY)) or kind == "definition":
                family, number = id, own
            is_heading = bool(titled) or kind in ("part", "heading", "contents")
            nodes[id] = Node(parent, document, family, kind, is_heading, length / _CHARACTERS_A_WORD[lang])
        return nodes

    @cached_property
    def family_of(self) -> dict[int, int]:
        return {id: node.family for id, node in self.nodes.items()}

    @cached_property
    def document_of(self) -> dict[int, int]:
        return {id: node.document for id, node in self.nodes.items()}

    @cached_property
    def families(self) -> dict[int, list[int]]:
        found = defaultdict(list)
        for id, family in self.family_of.items():
            found[family].append(id)
        return dict(found)

    @cached_property
    def family_words(self) -> dict[int, float]:
        return {family: sum(self.nodes[id].words for id in rows) for family, rows in self.families.items()}

    @cached_property
    def twins(self) -> dict[int, int]:
        """For a row, the one that says the same in the other language."""
        rows = self._reader.rows("SELECT en_clause_id, zh_clause_id FROM twins WHERE en_clause_id AND zh_clause_id")
        return {one: other for en, zh in rows for one, other in ((en, zh), (zh, en))}

    def _with_figures(self, kinds: frozenset[str]) -> frozenset[int]:
        """The rows that have a figure of one of some kinds."""
        rows = self._reader.rows("SELECT unit, clause_id FROM quantities") if kinds else []
        return frozenset(id for unit, id in rows if kinds & kinds_of(unit))

    @cached_property
    def parties(self) -> dict[int, str]:
        """For each actor, its name and those of the parties that the definitions make one of its kind."""
        sql = "SELECT actor_id, group_concat(DISTINCT party) FROM actor_parties GROUP BY actor_id"
        return {actor: names for actor, names in self._reader.rows(sql)}  # noqa: C416 (a Row is no pair)

    def round(self, citations: tuple[str, ...]) -> set[int]:
        """The rows of some provisions, and of those that refer to them."""
        sql = (
            "SELECT id FROM clauses WHERE citation = ?1 OR citation BETWEEN ?1 || '(' AND ?1 || ')'"
            " UNION SELECT clause_id FROM cross_references WHERE target = ?1 OR target BETWEEN ?1 || '(' AND ?1 || ')'"
        )
        return {row[0] for citation in citations for row in self._reader.rows(sql, [citation.partition("(")[0]])}

    def details(self, ids: list[int]) -> dict[int, "Details"]:
        rows = self._reader.rows(
            "SELECT id, citation, position, text,"
            " (SELECT json_group_array(DISTINCT actor_id) FROM obligations WHERE clause_id = c.id),"
            " (SELECT json_group_array(DISTINCT defining_clause_id) FROM term_uses WHERE clause_id = c.id)"
            " FROM clauses c WHERE id IN (SELECT value FROM json_each(?))",
            [json.dumps(ids)],
        )
        return {
            id: Details(citation, position, text, json.loads(actors), [row for row in json.loads(terms) if row])
            for id, citation, position, text, actors, terms in rows
        }


class Details(NamedTuple):
    citation: str
    position: int
    text: str
    actors: list[int]
    definitions: list[int]
    """The rows that define the terms that it uses."""


def phrase(text: str) -> str:
    """Only letters and digits reach FTS5, inside quotes, so nothing that is typed can act as its syntax."""
    return f'"{" ".join(tokens(text))}"'


def near(parts: list[str], distance: int) -> str:
    return f"NEAR({' '.join(map(phrase, parts))}, {distance})"
