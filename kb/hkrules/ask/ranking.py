"""Ranks sentences, items and table rows by how much of a question they hold, with what stands round them.

Whole provisions are picked first, from the index alone. Their paragraphs are then weighed with their lead-ins,
headings, titles and twins, and only the best are read, a sentence or a row at a time.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache, partial
from heapq import nlargest
from itertools import pairwise
from math import log
from operator import mul
from typing import NamedTuple

from hkrules.ask.postings import Details, Postings, near, phrase
from hkrules.ask.sought import Sought, keyed, seek
from hkrules.ask.vocabulary import Idea, Query
from hkrules.model import Lang

from hkrules.read.folding import fold
from hkrules.store.catalogue import Entry
from hkrules.store.database import Reader

_MOST_IDEAS = 32
_FAMILIES = 40
_ROWS = 90
_FINALISTS = 30
_COMMON = 2500
"""An idea that more provisions have than this is not used to pick them."""
_LONGEST_QUOTED = 1800
_IN_CONTEXT = 0.75
"""What an idea counts towards coverage when only a lead-in, a heading or the title has it."""
_FAVOURED = 2.0
_NAMED = 6.0
"""For a provision that the question names, and alike for those that refer to it."""
_ELSEWHERE = 5.0
"""Against a document that never speaks of the place that the question names."""
_HAS_FIGURE = 1.2
_SENTENCE_END = re.compile(r"(?<=[a-z)]\.) (?=[A-Z])|(?<=。)")

Gains = Sequence[float]
"""What something earns for each idea of a question."""


class Evidence(NamedTuple):
    """What speaks for a passage. Of the first eight, each counts only what those before it lack."""

    sentence: float = 0.0
    paragraph: float = 0.0
    lead_in: float = 0.0
    heading: float = 0.0
    title: float = 0.0
    provision: float = 0.0
    document: float = 0.0
    defined: float = 0.0
    """In the definitions of the terms that it uses."""
    actor: float = 0.0
    """In the name of the party that it binds, or of one that the definitions make such a party."""
    headed: float = 0.0
    """In its headings, whether or not it has the words too."""
    subject: float = 0.0
    """Throughout its document, likewise."""
    foreign: float = 0.0
    """In other documents, and nowhere in its own."""
    rarest: float = 0.0
    """It lacks the rarest idea that any passage has."""
    pairs: float = 0.0
    """Ideas that stand together in it as they do in the question."""
    pairs_above: float = 0.0
    exact: float = 0.0
    """In the question's own words."""
    light: float = 0.0
    """Earned by words that are rarely the point of a question."""
    runs: float = 0.0
    """Runs of three words that it shares with the question."""
    density: float = 0.0
    """The share of its own words that the question has."""
    neighbours: float = 0.0
    """In the provisions before and after it, and not in it."""
    leads_in: float = 0.0
    item: float = 0.0
    duty: float = 0.0
    repeated: float = 0.0
    length: float = 0.0
    provision_length: float = 0.0
    figure: float = 0.0
    """It has the kind of figure that is asked for."""
    note: float = 0.0
    definition: float = 0.0
    language: float = 0.0


WEIGHTS = Evidence(
    sentence=3.09,
    paragraph=2.13,
    lead_in=1.74,
    heading=1.36,
    title=2.15,
    provision=0.93,
    document=-1.06,
    defined=0.72,
    actor=0.20,
    headed=0.76,
    subject=1.29,
    foreign=-0.31,
    rarest=-0.26,
    pairs=0.34,
    pairs_above=1.26,
    exact=0.06,
    light=0.29,
    runs=1.24,
    density=1.33,
    neighbours=0.92,
    leads_in=0.61,
    item=0.33,
    duty=-0.29,
    repeated=0.58,
    length=-1.59,
    provision_length=-0.74,
    figure=4.19,
    note=0.05,
    definition=-0.30,
    language=0.37,
)
"""Scores are log odds: one point more makes a passage about three times as likely to be the answer."""


class Ranked(NamedTuple):
    entry: Entry
    citation: str
    position: int
    text: str
    coverage: float
    """The share of the question's weight that it and its surroundings hold."""
    score: float
    lacking: tuple[Idea, ...]
    evidence: Evidence = Evidence()


class Index:
    """The passages of one knowledge base."""

    def __init__(self, reader: Reader, entries: list[Entry]) -> None:
        self.postings = Postings(reader, entries)
        self.seek = lru_cache(maxsize=1024)(partial(seek, self.postings))
        titles: dict[str, str] = defaultdict(str)
        for entry in entries:
            titles[entry.id] += f" {entry.id} {entry.title}"
        self.titles = dict(titles)

    def occurs(self, words: str) -> int:
        """How many rows have a phrase."""
        return len(self.postings.matching(phrase(fold(words))))

    def sought(self, ideas: Iterable[Idea]) -> list[Sought]:
        return [self.seek(idea) for idea in ideas][:_MOST_IDEAS]

    def rank(self, ideas: list[Idea], within: Collection[Entry], lang: Lang, favoured: Collection[str]) -> list[Ranked]:
        """The best passages first. Those of the `favoured` documents win a close contest."""
        if not (sought := self.sought(ideas)):
            return []
        contest = _Contest(self, sought, ideas if isinstance(ideas, Query) else Query(ideas), lang, favoured)
        rows = nlargest(_FINALISTS, contest.rows(within), key=contest.rough_score)
        details = self.postings.details(rows)
        return sorted((contest.read(row, details[row]) for row in rows), key=lambda passage: -passage.score)

    def held(self, ideas: list[Idea], clauses: list[tuple[Entry, int]]) -> list[int]:
        """How many of the ideas each clause has, in its own words or its document's title."""
        sought = self.sought(idea for idea in ideas if not idea.light)
        return [
            sum(
                max(one.rows.get(entry.first_clause_id + position, 0), one.gain(keyed(self.titles[entry.id])))
                > one.weight / 2
                for one in sought
            )
            for entry, position in clauses
        ]


class _Contest:
    """One question's ranking."""

    def __init__(
        self, index: Index, sought: list[Sought], query: Query, lang: Lang, favoured: Collection[str]
    ) -> None:
        self._index, self._postings, self._nodes = index, index.postings, index.postings.nodes
        self._sought, self._lang, self._favoured = sought, lang, favoured
        self._total = sum(one.weight for one in sought)
        self._scale = 1 / self._total**0.5
        self._nothing: Gains = [0.0] * len(sought)
        self._figures = self._postings.with_figures(frozenset(query.figures))
        words = keyed(query.text).split()
        self._words = set(words)
        self._rarest = max(range(len(sought)), key=lambda at: sought[at].weight * bool(sought[at].documents))
        self._places = [one.documents for one in sought if one.idea.place and one.documents]
        self._named = set(map(self._postings.family_of.__getitem__, self._postings.round(query.cited)))
        self._runs = {f" {' '.join(words[at : at + 3])} " for at in range(len(words) - 2)}
        self._with_figures = set(map(self._postings.family_of.__getitem__, self._figures))
        self._pairs = [
            (min(one.weight, other.weight), set(rows))
            for one, other in pairwise(sought)
            if one.rows and other.rows
            if (rows := self._postings.matching(near(fold(f"{one.idea.words}\n{other.idea.words}").split("\n"), 2)))
        ]
        self._own: dict[int, Gains] = {}
        self._above: dict[int | None, tuple[Gains, Gains]] = {None: (self._nothing, self._nothing)}
        self._documents: dict[int, tuple[Gains, Gains]] = {}
        self._families: dict[int, Gains] = {}

    def rows(self, within: Collection[Entry]) -> list[int]:
        """The paragraphs of the provisions that have most of the question."""
        postings, nodes, allowed = self._postings, self._nodes, {entry.row for entry in within}
        totals: dict[int, float] = defaultdict(float)
        for one in [one for one in self._sought if 0 < len(one.families) < _COMMON] or self._sought:
            for family, gain in one.families.items():
                totals[family] += gain
        for family in self._with_figures & totals.keys():
            totals[family] += _HAS_FIGURE / self._scale
        for family in self._named:
            totals[family] += _NAMED / self._scale
        if self._places:
            totals = {family: total + self._chosen(family) / self._scale for family, total in totals.items()}
        if len(allowed) < len(postings.entries) or len(nodes) > postings.size:
            totals = {family: total for family, total in totals.items() if nodes[family].document in allowed}
        for family in nlargest(_FAMILIES // 4, totals, key=totals.__getitem__):
            if nodes[family].is_heading and len(postings.families[family]) == 1:  # a heading stands for what follows
                under = (row for row in range(family + 1, family + 12) if row in nodes and nodes[row].parent == family)
                totals |= {nodes[row].family: max(totals[family], totals.get(row, 0)) for row in under}
        scores = {family: self._family_score(family) for family in nlargest(3 * _FAMILIES, totals, key=totals.__getitem__)}
        rows = {
            row: scores[family] + sum(self._gains(row))
            for family in nlargest(_FAMILIES, scores, key=scores.__getitem__)
            for row in self._members(family)
        }
        return nlargest(_ROWS, rows, key=rows.__getitem__)

    def _members(self, family: int) -> list[int]:
        return [row for row in self._postings.families[family] if not self._nodes[row].is_heading and self._nodes[row].words]

    def _family_score(self, family: int) -> float:
        node = self._nodes[family]
        title, throughout = self._document(node.document)
        around = map(max, self._context(node.parent)[1], title, throughout)
        held = sum(max(own, 0.7 * other) for own, other in zip(self._family(family), around, strict=True))
        shape = _HAS_FIGURE * (family in self._with_figures) - 0.5 * log(20 + self._postings.family_words[family])
        return held + (shape + self._chosen(family)) / self._scale

    def _chosen(self, family: int) -> float:
        """What the question says outright of where to look."""
        document = self._nodes[family].document
        elsewhere = bool(self._places) and not any(document in documents for documents in self._places)
        return _NAMED * (family in self._named) - _ELSEWHERE * elsewhere

    def _gains(self, row: int) -> Gains:
        """What a row earns in either language."""
        if (found := self._own.get(row)) is None:
            if twin := self._postings.twins.get(row):
                found = self._own[twin] = [max(one.rows.get(row, 0.0), one.rows.get(twin, 0.0)) for one in self._sought]
            else:
                found = [one.rows.get(row, 0.0) for one in self._sought]
            self._own[row] = found
        return found

    def _family(self, family: int) -> Gains:
        if family not in self._families:
            self._families[family] = [one.families.get(family, 0.0) for one in self._sought]
        return self._families[family]

    def _context(self, parent: int | None) -> tuple[Gains, Gains]:
        """What the lead-ins, and the headings, earn from a row upwards."""
        if parent is not None and parent not in self._above:
            node = self._nodes[parent]
            lead_ins, headings = self._context(node.parent)
            if node.is_heading:
                headings = [max(own, 0.8 * higher) for own, higher in zip(self._gains(parent), headings, strict=True)]
            else:
                lead_ins = list(map(max, self._gains(parent), lead_ins))
            self._above[parent] = lead_ins, headings
        return self._above[parent]

    def _document(self, row: int) -> tuple[Gains, Gains]:
        """What a document earns by its title, and by having an idea throughout."""
        if row not in self._documents:
            title = keyed(self._index.titles[self._postings.entries[row].id])
            self._documents[row] = [one.gain(title) for one in self._sought], [one.documents.get(row, 0.0) for one in self._sought]
        return self._documents[row]

    def _foreign(self, document: int) -> float:
        return sum(one.weight for one in self._sought if one.documents and document not in one.documents)

    def _figure(self, row: int) -> float:
        """A lead-in's figure serves its items, and an item's its lead-in."""
        if row in self._figures:
            return 1.0
        below = self._nodes.get(row + 1)
        leads_in = below is not None and below.parent == row and row + 1 in self._figures
        return 0.8 * (leads_in or self._nodes[row].parent in self._figures)

    def _evidence(self, row: int, sentence: Gains, defined: Gains) -> tuple[Evidence, Gains]:
        """Also what it earns with its lead-ins, headings and title."""
        node, scale = self._nodes[row], self._scale
        lead_ins, headings = self._context(node.parent)
        title, throughout = self._document(node.document)
        layers, best, held = [sum(sentence)], sentence, []
        for layer in (self._gains(row), lead_ins, headings, title, self._family(node.family), throughout, defined):
            held.append(best := list(map(max, best, layer)))
            layers.append(sum(best))
        twin, above = self._postings.twins.get(row), node.parent
        pairs = [(weight, row in rows or twin in rows, above in rows) for weight, rows in self._pairs]
        evidence = Evidence(
            *((after - before) * scale for before, after in pairwise([0.0, *layers])),
            headed=sum(headings) * scale,
            subject=sum(map(max, title, throughout)) * scale,
            foreign=self._foreign(node.document) * scale,
            rarest=held[3][self._rarest] < self._sought[self._rarest].weight / 2,
            pairs=sum(weight for weight, own, _ in pairs if own) * scale,
            pairs_above=sum(weight for weight, own, higher in pairs if higher and not own) * scale,
            length=log(10 + node.words),
            provision_length=log(20 + self._postings.family_words[node.family]),
            figure=self._figure(row),
            note=node.kind == "note",
            definition=node.kind == "definition",
            language=self._postings.entries[node.document].lang == self._lang,
        )
        return evidence, held[3]

    def _score(self, row: int, evidence: Evidence) -> float:
        favoured = self._postings.entries[self._nodes[row].document].id in self._favoured
        return float(sum(map(mul, evidence, WEIGHTS))) + _FAVOURED * favoured + self._chosen(self._nodes[row].family)

    def rough_score(self, row: int) -> float:
        return self._score(row, self._evidence(row, self._gains(row), self._nothing)[0])

    def _with_wording(self, evidence: Evidence, row: int, text: str, around: Gains) -> Evidence:
        """`text` is the row's, `keyed`."""
        nodes, node, own, words = self._nodes, self._nodes[row], self._gains(row), text.split()
        beside = node.family - 1, self._postings.families[node.family][-1] + 1
        best = list(map(max, around, self._family(node.family)))
        wider = [self._family(nodes[other].family) for other in beside if other in nodes]
        earned = list(zip(self._sought, own, strict=True))
        return evidence._replace(
            exact=sum(gain for one, gain in earned if gain and gain >= one.ways[0].gain) * self._scale,
            light=sum(gain for one, gain in earned if one.idea.light) * self._scale,
            runs=log(1 + sum(run in text for run in self._runs)),
            density=len(self._words.intersection(words)) / (len(set(words)) + 5),
            neighbours=(sum(map(max, best, self._nothing, *wider)) - sum(best)) * self._scale,
            leads_in=row + 1 in nodes and nodes[row + 1].parent == row,
            item=node.parent is not None and not nodes[node.parent].is_heading,
        )

    def read(self, row: int, details: Details) -> Ranked:
        node, own = self._nodes[row], self._gains(row)
        pieces = _pieces(details.text, node.kind == "table")
        present = [(at, one) for at, one in enumerate(self._sought) if row in one.rows]
        best, sentence, repeated = 0, list(own), 0.0
        if len(pieces) > 1:
            earned = [[one.gain(piece) for _, one in present] for _, piece in pieces]
            best = max(range(len(pieces)), key=lambda index: sum(earned[index]))
            for (at, one), gain in zip(present, earned[best], strict=True):
                sentence[at] = own[at] * min(1, gain / one.rows[row])
        whole = "".join(piece for _, piece in pieces[:40]) if len(details.text) <= _LONGEST_QUOTED else pieces[best][1]
        for at, one in present:
            repeated += own[at] * (1 - 1 / max(whole.count(one.ways[0].phrases[0][0]), 1))
        definitions = [self._gains(found) for found in details.definitions if self._nodes[found].words < 150]
        defined = list(map(max, self._nothing, *definitions)) if definitions else self._nothing
        evidence, around = self._evidence(row, sentence, defined)
        parties = keyed(" ; ".join(self._postings.parties.get(actor, "") for actor in details.actors))
        actor = sum(one.gain(parties) for one in self._sought) if details.actors else 0.0
        evidence = evidence._replace(actor=actor * self._scale, repeated=repeated * self._scale)
        evidence = self._with_wording(evidence, row, whole, around)._replace(duty=any(details.actors))
        text = details.text
        if len(text) > _LONGEST_QUOTED:  # a glossary or a long table is only as good as its best row
            text, own = pieces[best][0], sentence
            evidence = evidence._replace(paragraph=0.0, repeated=0.0, pairs=0.0, length=log(10 + node.words * len(text) / len(details.text)))
            around = list(map(max, sentence, *self._context(node.parent), self._document(node.document)[0]))
        credits = [
            (one, max(_share(one, gain), _IN_CONTEXT * _share(one, other)))
            for one, gain, other in zip(self._sought, own, around, strict=True)
        ]
        coverage = sum(_counted(one) * credit for one, credit in credits) / sum(map(_counted, self._sought))
        lacking = tuple(one.idea for one, credit in credits if credit < 0.4)
        entry = self._postings.entries[node.document]
        return Ranked(entry, details.citation, details.position, text, coverage, self._score(row, evidence), lacking, evidence)


def _counted(one: Sought) -> float:
    """What an idea counts for in coverage, where a word that no passage has tells most."""
    return one.weight * (0.6 if one.idea.light else 1) * (1 if one.documents else 1.25)


def _share(one: Sought, gain: float) -> float:
    """A synonym or a translation has an idea in full, though it earns less for the order."""
    return min(1.0, max(0.0, (gain / one.weight - 0.28) / 0.3))


@lru_cache(maxsize=4096)
def _pieces(text: str, is_table: bool) -> list[tuple[str, str]]:
    """Each sentence, or each row with the table's header, and the same `keyed`."""
    if not is_table:
        return [(piece, keyed(piece)) for piece in _SENTENCE_END.split(text) if piece]
    header, *rows = text.split("\n")
    return [(f"{header}\n{row}", keyed(header) + keyed(row)) for row in rows or [""]]
