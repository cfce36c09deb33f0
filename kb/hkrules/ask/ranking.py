"""Ranks the loaded passages by how much of a question they hold. Rare ideas weigh most, and context counts in part."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import lru_cache
from heapq import nlargest
from math import log
from typing import NamedTuple

from hkrules.ask.vocabulary import Idea, key, tokens
from hkrules.model import Lang
from hkrules.read.folding import fold
from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader

_CANDIDATES = 120
_MOST_IDEAS = 24
_IN_CONTEXT = 0.7
"""What an idea earns when only a heading, a lead-in or the title has it."""
_LIGHT = 0.3
_ABSENT = 0.75
"""The weight of an idea that no passage has, against that of the rarest that one could have."""
_TYPICAL_LENGTH = {"en": 400, "zh": 130}
_HEADINGS = ("part", "heading", "contents")


class Ranked(NamedTuple):
    entry: Entry
    citation: str
    position: int
    text: str
    coverage: float
    """The share of the question's weight that it holds; 0 if it lacks an essential idea."""
    score: float
    lacking: tuple[str, ...]


class Found(NamedTuple):
    words: frozenset[int]
    headings: frozenset[int]
    titles: frozenset[int]


class Index:
    """The full-text index of one knowledge base, asked an idea at a time."""

    def __init__(self, reader: Reader, entries: list[Entry]) -> None:
        self._reader = reader
        self._entries = {entry.row: entry for entry in entries}
        self._titles = {entry.row: _keyed(f"{entry.id} {entry.title}") for entry in entries}
        self._size = max(sum(entry.clauses for entry in entries), 1)
        self._matching = lru_cache(maxsize=512)(self._rows_matching)

    def _rows_matching(self, query: str) -> frozenset[int]:
        rows = self._reader.rows("SELECT json_group_array(rowid) FROM search_index WHERE search_index MATCH ?", [query])
        return frozenset(json.loads(rows[0][0]))

    def _find(self, idea: Idea) -> Found:
        # Only letters and digits reach FTS5, inside quotes, so nothing that is typed can act as its syntax.
        ways = [f'"{" ".join(tokens(form))}"' for form in fold("\n".join(idea.forms)).split("\n")]
        ways += ["NEAR(" + " ".join(f'"{word}"' for word in tokens(term)) + ", 4)" for term in idea.terms]
        query = " OR ".join(dict.fromkeys(ways))
        keys = [f" {' '.join(key(form))} " for form in (*idea.forms, *idea.terms)]
        titles = frozenset(row for row, title in self._titles.items() if any(one in title for one in keys))
        return Found(self._matching(f"words : ({query})"), self._matching(f"heading : ({query})"), titles)

    def cut(self, ideas: list[Idea]) -> list[Idea]:
        """The ideas, with each run of unknown Chinese cut into the pairs of characters that the text has."""
        return [word for idea in ideas for word in ([idea] if idea.known else self._words(idea.words[:40]))]

    def _words(self, run: str) -> Iterator[Idea]:
        at, left = 0, ""
        while at < len(run):
            pair = run[at : at + 2]
            if len(pair) == 2 and self._matching(f'words : "{" ".join(fold(pair))}"'):
                yield from _leftovers(left)
                yield Idea(pair, (pair,))
                at, left = at + 2, ""
            else:
                at, left = at + 1, left + run[at]
        yield from _leftovers(left)

    def rank(self, ideas: list[Idea], within: Collection[Entry], lang: Lang) -> list[Ranked]:
        ideas = ideas[:_MOST_IDEAS]
        found = [self._find(idea) for idea in ideas]
        weights = [self._weight(idea, len(places.words)) for idea, places in zip(ideas, found, strict=True)]
        rows = self._rows(self._candidates(found, weights, within))
        ranked = []
        for row_id, (_, citation, document, position, kind, titled, text, candidate) in rows.items():
            if not candidate or kind in _HEADINGS or not text:
                continue
            above = _lineage(rows, row_id)
            credits = [_credit(places, row_id, above, document) for places in found]
            coverage = sum(map(float.__mul__, credits, weights)) / sum(weights)
            lacking = [idea for idea, credit in zip(ideas, credits, strict=True) if not credit and not idea.light]
            entry = self._entries[document]
            brevity = 1 - 0.07 * log(max(len(text) / _TYPICAL_LENGTH[entry.lang], 0.5))
            score = coverage * brevity * (0.9 if titled else 1) * (1 if entry.lang == lang else 0.95)
            coverage *= not any(idea.essential for idea in lacking)
            ranked.append(Ranked(entry, citation, position, text, coverage, score, tuple(i.words for i in lacking)))
        return sorted(ranked, key=lambda passage: -passage.score)

    def _weight(self, idea: Idea, passages: int) -> float:
        rarity = log(1 + self._size / (passages + 0.5)) if passages else _ABSENT * log(1 + 2 * self._size)
        return rarity * (_LIGHT if idea.light else 1)

    def _candidates(self, found: list[Found], weights: list[float], within: Collection[Entry]) -> list[int]:
        totals: Counter[int] = Counter()
        for places, weight in zip(found, weights, strict=True):
            for row in places.words:
                totals[row] = totals.get(row, 0) + round(weight * 100)
        for places, weight in zip(found, weights, strict=True):
            for row in (places.headings - places.words) & totals.keys():
                totals[row] += round(weight * _IN_CONTEXT * 100)
        allowed = bytearray(max(totals, default=0) + 1)
        for entry in within:
            allowed[entry.first_clause_id : entry.first_clause_id + entry.clauses] = b"\1" * entry.clauses
        return nlargest(_CANDIDATES, filter(allowed.__getitem__, totals), key=totals.__getitem__)

    def _rows(self, ids: list[int]) -> dict[int, tuple[int | None, str, int, int, str, bool, str, bool]]:
        """The candidates, and the clauses that hold them."""
        rows = self._reader.rows(
            "WITH RECURSIVE wanted(id) AS (SELECT value FROM json_each(?1)"
            " UNION SELECT parent_id FROM clauses JOIN wanted USING (id) WHERE parent_id IS NOT NULL)"
            " SELECT id, parent_id, citation, document_id, position, kind, titled, text,"
            " id IN (SELECT value FROM json_each(?1)) FROM wanted JOIN clauses USING (id) ORDER BY id",
            [json.dumps(ids)],
        )
        return {row[0]: row[1:] for row in rows}  # type: ignore[misc]


def _keyed(text: str) -> str:
    return f" {' '.join(key(re.sub('[-_]', ' ', text.lower())))} "


def _leftovers(run: str) -> Iterator[Idea]:
    """Characters that begin no word of the text. One alone is more often a particle than a word."""
    for at in range(0, len(run), 2):
        yield Idea(run[at : at + 2], (run[at : at + 2],), light=len(run) - at == 1)


def _lineage(rows: dict[int, tuple[int | None, str, int, int, str, bool, str, bool]], row: int) -> list[int]:
    above = []
    while (parent := rows[row][0]) is not None:
        above.append(row := parent)
    return above


def _credit(places: Found, row: int, above: list[int], document: int) -> float:
    if row in places.words:
        return 1.0
    in_context = row in places.headings or document in places.titles or not places.words.isdisjoint(above)
    return _IN_CONTEXT if in_context else 0.0
