"""Full-text search. English is stemmed, and Chinese is matched by character, whichever script it is typed in."""

import json
import re
import sqlite3
from contextlib import closing
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from hkrules.errors import BadInput
from hkrules.model import Lang, Span
from hkrules.read.folding import HAN, fold
from hkrules.store.catalogue import RESTATEMENT, Catalogue, Entry
from hkrules.store.citation_lookup import places
from hkrules.store.database import Reader, clean
from hkrules.store.index_keys import GAP, TOKENIZER, tokens

_LETTER = rf"[^\W_{HAN}]"
_WORD = re.compile(rf"[{HAN}]+|{_LETTER}+(?:(?:[./'-]|,(?=\d{{3}})){_LETTER}+)*")
_CHINESE = re.compile(f"[{HAN}]")
_QUOTED = re.compile(r'"([^"]+)"|「([^」]+)」')
_COMMON = re.compile(
    "an?|and|are|as|at|be|by|can|do|does|for|from|how|i|in|is|its?|my|of|on|or|that|the|this|to|was|we|what|when"
    "|which|who|with|[的之及或和是嗎]"
)
_ASKING = re.compile(
    f"{_COMMON.pattern}|about|any|could|ha(s|ve)|if|many|may|me|much|must|need|shall|should|there|will"
)
"""In a question these words only ask; in a search for all the words, "must" and "may" are what is sought."""
_MOST_TERMS = 64
_PHRASE_BONUS = 100.0
_CITATION_SCORE = 1000.0
_OPEN, _CLOSE = "\x02", "\x03"


@dataclass(slots=True)
class Hit:
    """A clause that a search found."""

    citation: str
    document: str
    lang: Lang
    title: str
    position: int
    kind: str
    text: str
    highlights: list[Span]
    """The words of `text` that matched."""
    score: float
    """Higher is better: BM25, plus 100 where the words stand together as typed; 1000 for the clause that is named."""
    restatement: bool

    def to_dict(self) -> dict[str, Any]:
        notice = RESTATEMENT["en"] if self.restatement else ""
        return asdict(self) | {"highlights": [list(span) for span in self.highlights], "notice": notice}


class Hits(list[Hit]):
    """The best hits, in order. `more` says that the limit left some out."""

    def __init__(self, query: str, hits: list[Hit], more: bool) -> None:
        super().__init__(hits)
        self.query = query
        self.more = more

    def to_dict(self) -> dict[str, Any]:
        return {"query": self.query, "hits": [hit.to_dict() for hit in self], "more": self.more}


def find_hits(
    reader: Reader, catalogue: Catalogue, words: str, within: list[Entry], limit: int, any_word: bool
) -> Hits:
    if limit < 1:
        raise BadInput(f"the limit must be 1 or more, not {limit}")
    words = clean(words).strip()
    rows = {entry.row for entry in within}
    named = [place for place in places(reader, catalogue, words) if place.entry.row in rows and place.position >= 0]
    scores = {place.entry.first_clause_id + place.position: _CITATION_SCORE for place in named}
    query, phrase = _any_of(words) if any_word else _all_of(words)
    if query:
        only = None if len(rows) == len(catalogue.held) else within
        for clause_id, score in _ranked(reader, query, phrase, only, min(limit, 2**31) + 1):
            scores.setdefault(clause_id, score)
    found = reader.rows(
        "SELECT c.id, citation, document_id, position, kind, text FROM json_each(?) j JOIN clauses c ON c.id = j.value"
        " ORDER BY j.key",
        [json.dumps(list(scores)[:limit])],
    )
    marks = _highlights([row["text"] for row in found], query)
    hits = []
    for (clause_id, citation, document_id, position, kind, text), spans in zip(found, marks, strict=True):
        e = catalogue.by_row[document_id]
        hits.append(Hit(citation, e.id, e.lang, e.title, position, kind, text, spans, scores[clause_id], e.restatement))
    return Hits(words, hits, len(scores) > limit)


def _phrase(text: str) -> str:
    """Only letters and digits reach FTS5, inside quotes, so nothing that is typed can act as its syntax."""
    words = " ".join(word.removesuffix("'s") for word in _WORD.findall(text))
    return '"' + " ".join(re.sub(f"([{HAN}])", r" \1 ", words).split()) + '"'


def _telling(text: str, common: re.Pattern[str]) -> list[str]:
    """The words, without the commonest unless there are no others."""
    words = list(dict.fromkeys(_WORD.findall(text.lower())))
    return ([word for word in words if not common.fullmatch(word)] or words)[:_MOST_TERMS]


def _pairs(word: str) -> list[str]:
    """Chinese has no spaces, and most of its words are two characters long."""
    if len(word) < 3 or not _CHINESE.match(word):
        return [_phrase(word)]
    return [_phrase(a + b) for a, b in pairwise(word[:_MOST_TERMS])]


def _all_of(words: str) -> tuple[str, str]:
    """The query that needs every word, and the phrase that ranks first. Words in quotes must stand together."""
    text = fold(words)
    quoted = [a or b for a, b in _QUOTED.findall(text)]
    needed = [_phrase(phrase) for phrase in quoted if _WORD.search(phrase)]
    for word in _telling(_QUOTED.sub(" ", text), _COMMON):
        # Each character must be found beside one of its neighbours: 莊家報價 finds 莊家 and 報價 apart.
        pairs = _pairs(word)
        needed += dict.fromkeys([pairs[0], *(f"({a} OR {b})" for a, b in pairwise(pairs[1:-1])), pairs[-1]])
    if not needed:
        return "", ""
    phrase = _phrase(text)
    return f"words : ({' AND '.join(needed)})", "" if needed == [phrase.lower()] else f"words : {phrase}"


def _any_of(words: str) -> tuple[str, str]:
    """The query that needs one word. The heading above a clause adds to its score."""
    text = fold(words)
    wanted = [_phrase(a or b) for a, b in _QUOTED.findall(text) if _WORD.search(a or b)]
    wanted += [pair for word in _telling(_QUOTED.sub(" ", text), _ASKING) for pair in _pairs(word)]
    return " OR ".join(list(dict.fromkeys(wanted))[:_MOST_TERMS]), ""


def _ranked(reader: Reader, query: str, phrase: str, only: list[Entry] | None, limit: int) -> list[sqlite3.Row]:
    score, conditions = "-bm25(search_index, 1.0, 0.4)", "search_index MATCH ?1"
    if phrase:
        score += f" + {_PHRASE_BONUS} * (+rowid IN (SELECT rowid FROM search_index WHERE search_index MATCH ?2))"
    if only is not None:
        rows = ", ".join(str(entry.row) for entry in only)
        conditions += f" AND +rowid IN (SELECT id FROM clauses WHERE document_id IN ({rows}))"
    sql = f"SELECT rowid, {score} AS score FROM search_index WHERE {conditions} ORDER BY score DESC, rowid LIMIT ?3"
    return reader.rows(sql, (query, phrase, limit))


def _highlights(texts: list[str], query: str) -> list[list[Span]]:
    """The index keeps no text, so the few hits are indexed again in memory and FTS5 marks them as it matched them."""
    if not (texts and query):
        return [[] for _ in texts]
    with closing(sqlite3.connect(":memory:")) as scratch:
        scratch.execute(f"CREATE VIRTUAL TABLE hits USING FTS5 (words, tokenize='{TOKENIZER}')")
        unmarked = (tokens(re.sub(f"[{_OPEN}{_CLOSE}]", " ", text)) for text in texts)
        scratch.executemany("INSERT INTO hits (rowid, words) VALUES (?, ?)", enumerate(unmarked))
        sql = "SELECT rowid, highlight(hits, 0, ?, ?) FROM hits WHERE hits MATCH ?"
        marked = dict(scratch.execute(sql, (_OPEN, _CLOSE, query)))
    return [_spans(marked.get(index, "")) for index in range(len(texts))]


def _spans(marked: str) -> list[Span]:
    # Marks that touch, or have only a space between them, become one.
    joined = re.sub(f"{_CLOSE}( ?){_OPEN}", r"\1", marked.replace(GAP, ""))
    found = re.finditer(f"{_OPEN}[^{_CLOSE}]*{_CLOSE}", joined)
    return [(match.start() - 2 * count, match.end() - 2 * count - 2) for count, match in enumerate(found)]
