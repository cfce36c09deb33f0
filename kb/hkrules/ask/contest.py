"""One question's ranking: what each provision, paragraph and sentence earns."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache
from heapq import nlargest
from itertools import pairwise
from math import log, sqrt
from operator import mul

from hkrules.ask.evidence import WEIGHTS, Evidence, Ranked
from hkrules.ask.postings import Details, Postings, near
from hkrules.ask.sought import Sought, keyed
from hkrules.ask.vocabulary import Query
from hkrules.model import Lang
from hkrules.read.folding import fold
from hkrules.store.catalogue import Entry

_FAMILIES = 40
_ROWS = 90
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


class Contest:
    """One question's ranking."""

    def __init__(
        self, postings: Postings, sought: list[Sought], query: Query, lang: Lang, favoured: Collection[str]
    ) -> None:
        self._postings, self._nodes = postings, postings.nodes
        self._sought, self._lang, self._favoured = sought, lang, favoured
        self._total = sum(one.weight for one in sought)
        self._scale = 1 / sqrt(self._total)
        self._nothing: Gains = [0.0] * len(sought)
        self._figures = self._postings.with_figures(frozenset(query.figures))
        words = keyed(query.text).split()
        self._words = set(words)
        most = max(one.weight * bool(one.documents) for one in sought)
        self._rarest = [at for at, one in enumerate(sought) if one.documents and one.weight >= 0.85 * most]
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
        scores = {
            family: self._family_score(family) for family in nlargest(3 * _FAMILIES, totals, key=totals.__getitem__)
        }
        rows = {
            row: scores[family] + sum(self._gains(row))
            for family in nlargest(_FAMILIES, scores, key=scores.__getitem__)
            for row in self._members(family)
        }
        return nlargest(_ROWS, rows, key=rows.__getitem__)

    def _members(self, family: int) -> list[int]:
        return [
            row for row in self._postings.families[family] if not self._nodes[row].is_heading and self._nodes[row].words
        ]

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
            title = keyed(self._postings.titles[self._postings.entries[row].id])
            self._documents[row] = (
                [one.gain(title) for one in self._sought],
                [one.documents.get(row, 0.0) for one in self._sought],
            )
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
        evidence = Evidence(*((after - before) * scale for before, after in pairwise([0.0, *layers])))._replace(
            headed=sum(headings) * scale,
            subject=sum(map(max, title, throughout)) * scale,
            foreign=self._foreign(node.document) * scale,
            rarest=any(held[3][at] < self._sought[at].weight / 2 for at in self._rarest),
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
            evidence = evidence._replace(
                paragraph=0.0, repeated=0.0, pairs=0.0, length=log(10 + node.words * len(text) / len(details.text))
            )
            around = list(map(max, sentence, *self._context(node.parent), self._document(node.document)[0]))
        credits = [
            (one, max(_share(one, gain), _IN_CONTEXT * _share(one, other)))
            for one, gain, other in zip(self._sought, own, around, strict=True)
        ]
        coverage = sum(_counted(one) * credit for one, credit in credits) / sum(map(_counted, self._sought))
        lacking = tuple(one.idea for one, credit in credits if credit < 0.4)
        entry = self._postings.entries[node.document]
        return Ranked(
            entry, details.citation, details.position, text, coverage, self._score(row, evidence), lacking, evidence
        )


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
