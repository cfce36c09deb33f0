"""Ranks sentences, items and table rows by how much of a question they hold, with what stands round them.

Whole provisions are picked first, from the index alone. Their paragraphs are then weighed with their lead-ins,
headings, titles and twins, and only the best are read, a sentence or a row at a time.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache, partial
from heapq import nlargest

from hkrules.ask.contest import Contest
from hkrules.ask.evidence import Ranked
from hkrules.ask.postings import Postings, phrase
from hkrules.ask.sought import Sought, keyed, seek
from hkrules.ask.vocabulary import Idea, Query
from hkrules.model import Lang
from hkrules.read.folding import fold
from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader

__all__ = ["Index", "Ranked"]

_MOST_IDEAS = 32
_FINALISTS = 30


class Index:
    """The passages of one knowledge base."""

    def __init__(self, reader: Reader, entries: list[Entry]) -> None:
        self.postings = Postings(reader, entries)
        self.seek = lru_cache(maxsize=1024)(partial(seek, self.postings))

    def occurs(self, words: str) -> int:
        """How many rows have a phrase."""
        return len(self.postings.matching(phrase(fold(words))))

    def sought(self, ideas: Iterable[Idea]) -> list[Sought]:
        return [self.seek(idea) for idea in ideas][:_MOST_IDEAS]

    def rank(self, ideas: list[Idea], within: Collection[Entry], lang: Lang, favoured: Collection[str]) -> list[Ranked]:
        """The best passages first. Those of the `favoured` documents win a close contest."""
        if not (sought := self.sought(ideas)):
            return []
        contest = Contest(self.postings, sought, ideas if isinstance(ideas, Query) else Query(ideas), lang, favoured)
        rows = nlargest(_FINALISTS, contest.rows(within), key=contest.rough_score)
        details = self.postings.details(rows)
        return sorted((contest.read(row, details[row]) for row in rows), key=lambda passage: -passage.score)

    def held(self, ideas: list[Idea], clauses: list[tuple[Entry, int]]) -> list[int]:
        """How many of the ideas each clause has, in its own words or its document's title."""
        sought = self.sought(idea for idea in ideas if not idea.light)
        return [
            sum(
                max(one.rows.get(entry.first_clause_id + position, 0), one.gain(keyed(self.postings.titles[entry.id])))
                > one.weight / 2
                for one in sought
            )
            for entry, position in clauses
        ]
