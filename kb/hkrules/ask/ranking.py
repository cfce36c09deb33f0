"""Ranks the loaded passages by how much of a question they hold. Rare ideas weigh most, and context counts in part."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import lru_cache
from heapq import nlargest
from math import log
from typing import NamedTuple

from hkrules.ask.vocabulary import Idea, key, normal, tokens
from hkrules.model import Lang
from hkrules.read.folding import fold
from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader

_CANDIDATES = 150
_FINALISTS = 24
_MOST_IDEAS = 24
_LONGEST_READ = 3000
_IN_CONTEXT = 0.7
"""What an idea earns when only a heading, a lead-in or the title has it."""
_IN_OTHER_WORDS = 0.8
"""What a synonym earns towards the order, against the question's own word."""
_LIGHT = 0.3
_ABSENT = 0.75
"""The weight of an idea that no passage has, against that of the rarest that one could have."""
_TYPICAL_TOKENS = {"en": 60, "zh": 110}
_HEADINGS = ("part", "heading", "contents")
_SENTENCE_END = re.compile(r"\. |[。\n]")


class Ranked(NamedTuple):
    entry: Entry
    citation: str
    position: int
    text: str
    coverage: float
    """The share of the question's weight that it holds; 0 if it lacks an essential idea."""
    score: float
    lacking: tuple[str, ...]


class _Row(NamedTuple):
    id: int
    parent: int | None
    citation: str
    document: int
    position: int
    kind: str
    titled: bool
    text: str


class _Sought(NamedTuple):
    """An idea, its share of the question's weight, and the rows that have it."""

    idea: Idea
    phrases: tuple[str, ...]
    weight: float
    words: frozenset[int]
    headings: frozenset[int]
    titles: frozenset[int]


class Index:
    """The full-text index of one knowledge base, asked an idea at a time."""

    def __init__(self, reader: Reader, entries: list[Entry]) -> None:
        self._reader = reader
        self._entries = {entry.row: entry for entry in entries}
        self._titles = {entry.row: _keyed(normal(f"{entry.id} {entry.title}")) for entry in entries}
        self._size = max(sum(entry.clauses for entry in entries), 1)
        self._matching = lru_cache(maxsize=256)(self._rows_matching)

    def _rows_matching(self, query: str) -> frozenset[int]:
        rows = self._reader.rows("SELECT json_group_array(rowid) FROM search_index WHERE search_index MATCH ?", [query])
        return frozenset(json.loads(rows[0][0]))

    def occurs(self, phrase: str) -> bool:
        sql = "SELECT 1 FROM search_index WHERE search_index MATCH ? LIMIT 1"
        return bool(self._reader.rows(sql, [_phrase(fold(phrase))]))

    def _seek(self, idea: Idea) -> _Sought:
        ways = list(map(_phrase, fold("\n".join(idea.forms)).split("\n")))
        ways += [f"NEAR({' '.join(map(_phrase, tokens(term)))}, 4)" for term in idea.terms]
        query = " OR ".join(dict.fromkeys(ways))
        phrases = tuple({_keyed(form) for form in (*idea.forms, *idea.terms)})
        titles = frozenset(row for row, title in self._titles.items() if any(one in title for one in phrases))
        words = self._matching(f"words : ({query})")
        rarity = log(1 + self._size / (len(words) + 0.5)) if words else _ABSENT * log(1 + 2 * self._size)
        weight = rarity * (_LIGHT if idea.light else 1)
        return _Sought(idea, phrases, weight, words, self._matching(f"heading : ({query})"), titles)

    def rank(self, ideas: list[Idea], within: Collection[Entry], lang: Lang, favoured: Collection[str]) -> list[Ranked]:
        """The best passages first. Those of the `favoured` documents win a close contest."""
        sought = [self._seek(idea) for idea in ideas[:_MOST_IDEAS]]
        total = sum(one.weight for one in sought)
        sought = [one._replace(weight=one.weight / total) for one in sought]
        candidates = _candidates(sought, within)
        rows = self._rows(candidates)
        covered = []
        for row in map(rows.__getitem__, candidates):
            if row.kind not in _HEADINGS and row.text:
                above = _lineage(rows, row)
                credits = [_credit(one, row, above) for one in sought]
                entry = self._entries[row.document]
                edge = (1 if entry.lang == lang else 0.97) * (1.12 if entry.id in favoured else 1)
                coverage = sum(credit * one.weight for credit, one in zip(credits, sought, strict=True))
                lacking = [one.idea for credit, one in zip(credits, sought, strict=True) if not credit]
                covered.append((coverage, edge, row, lacking))
        ranked = []
        for coverage, edge, row, lacking in nlargest(_FINALISTS, covered, key=lambda one: one[0] * one[1]):
            entry = self._entries[row.document]
            score = edge * (0.6 * coverage + 0.4 * _closeness(sought, row, entry.lang))
            held = 0 if any(idea.essential for idea in lacking) else coverage
            words = tuple(idea.words for idea in lacking if not idea.light)
            ranked.append(Ranked(entry, row.citation, row.position, row.text, held, score, words))
        return sorted(ranked, key=lambda passage: -passage.score)

    def held(self, ideas: list[Idea], clauses: list[tuple[Entry, int]]) -> list[int]:
        """How many of the ideas each clause has, in its own words or its document's title."""
        sought = [self._seek(idea) for idea in ideas[:_MOST_IDEAS] if not idea.light]
        return [
            sum(entry.first_clause_id + position in one.words or entry.row in one.titles for one in sought)
            for entry, position in clauses
        ]

    def _rows(self, ids: list[int]) -> dict[int, _Row]:
        """Some clauses, and those that hold them."""
        rows = self._reader.rows(
            "WITH RECURSIVE wanted(id) AS (SELECT value FROM json_each(?)"
            " UNION SELECT parent_id FROM clauses JOIN wanted USING (id) WHERE parent_id IS NOT NULL)"
            " SELECT id, parent_id, citation, document_id, position, kind, titled, text"
            " FROM wanted JOIN clauses USING (id)",
            [json.dumps(ids)],
        )
        return {row[0]: _Row(*row) for row in rows}


def _phrase(text: str) -> str:
    """Only letters and digits reach FTS5, inside quotes, so nothing that is typed can act as its syntax."""
    return f'"{" ".join(tokens(text))}"'


def _keyed(text: str) -> str:
    return f" {' '.join(key(text))} "


def _candidates(sought: list[_Sought], within: Collection[Entry]) -> list[int]:
    totals: dict[int, float] = defaultdict(float)
    for one in sought:
        for row in one.words:
            totals[row] += one.weight
    for one in sought:
        for row in (one.headings - one.words) & totals.keys():
            totals[row] += one.weight * _IN_CONTEXT
    allowed = bytearray(max(totals, default=0) + 1)
    for entry in within:
        allowed.extend(bytes(max(entry.first_clause_id - len(allowed), 0)))
        allowed[entry.first_clause_id : entry.first_clause_id + entry.clauses] = b"\1" * entry.clauses
    return nlargest(_CANDIDATES, sorted(filter(allowed.__getitem__, totals)), key=totals.__getitem__)


def _lineage(rows: dict[int, _Row], row: _Row) -> list[int]:
    above = []
    while row.parent is not None:
        above.append(row.parent)
        row = rows[row.parent]
    return above


def _credit(one: _Sought, row: _Row, above: list[int]) -> float:
    if row.id in one.words:
        return 1.0
    in_context = row.id in one.headings or row.document in one.titles or not one.words.isdisjoint(above)
    return _IN_CONTEXT if in_context else 0.0


def _closeness(sought: list[_Sought], row: _Row, lang: Lang) -> float:
    """How far a passage is about the ideas: they share a sentence, recur, head it, and are in the question's words."""
    sentences = [_keyed(sentence) for sentence in _SENTENCE_END.split(normal(row.text[:_LONGEST_READ]))]
    together: Counter[int] = Counter()
    recurring = headed = 0.0
    length = sum(sentence.count(" ") for sentence in sentences) / _TYPICAL_TOKENS[lang]
    for one in sought:
        headed += one.weight * (row.id in one.headings or (row.titled and row.id in one.words))
        if row.id not in one.words:
            continue
        own, count = _keyed(one.idea.words), 0
        for at, sentence in enumerate(sentences):
            if found := max(map(sentence.count, one.phrases)):
                together[at] += round(1000 * one.weight * (1 if own in sentence else _IN_OTHER_WORDS))
                count += found
        recurring += one.weight * count / (count + 0.5 + 0.5 * length)
    return 0.45 * max(together.values(), default=0) / 1000 + 0.4 * recurring + 0.3 * headed
