"""English clauses paired with their Chinese twins by what they say. Numbers are evidence, and do not decide."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple, Self

from hkrules.link.best_path import Step, best_path, heaviest_chain
from hkrules.link.clause_scores import ClauseScores
from hkrules.link.sequence import Pair
from hkrules.link.twin_definitions import in_english_order, paired_definitions
from hkrules.link.twin_rows import differ_in_layout, paired_rows
from hkrules.model import LANGS, Lang
from hkrules.model.text import Clause, Document
from hkrules.parse.lead_ins import with_lead_ins

_SURE = 0.7
"""The least margin by which a pairing must beat the next best."""
_STRONG = 4.0
"""A pair that scores more needs no second look."""
_MUDDLE = 8
"""So many lone clauses in each language, with no run of good pairs among them, are more than two edits."""
_NEARBY = 40
"""How many lone clauses on each side are tried as the twin of one that has moved."""


class _Positions(NamedTuple):
    en: int | None
    zh: int | None
    rows: list[Pair]
    """For a table, the indexes of its body rows, paired in the same way."""


class Twin(_Positions):
    """Two clause positions, or one that has no clause of its own in the other language. Cells pair by column."""

    within: int | None
    """For a clause that the other language runs together with another: the position of the clause that has both."""
    sure: bool
    """False where another pairing is nearly as likely."""

    def __new__(
        cls, en: int | None, zh: int | None, rows: list[Pair], *, within: int | None = None, sure: bool = True
    ) -> Self:
        twin = super().__new__(cls, en, zh, rows)
        twin.within, twin.sure = within, sure
        return twin


class Group(NamedTuple):
    """Clauses that say the same, one or several a side. A side is empty where its text lacks them."""

    en: list[Clause]
    zh: list[Clause]
    rows: list[Pair]
    sure: bool

    def side(self, lang: Lang) -> list[Clause]:
        return self.en if lang == "en" else self.zh

    @property
    def only_in(self) -> Lang | None:
        return "en" if not self.zh else "zh" if not self.en else None


@dataclass(eq=False)
class _Match:
    """A group in the making, as indexes into the scores' units."""

    sides: dict[Lang, list[int]]
    score: float
    sure: bool

    @property
    def only_in(self) -> Lang | None:
        return "en" if not self.sides["zh"] else "zh" if not self.sides["en"] else None


def _matches(step: Step) -> list[_Match]:
    """Clauses that are alone are a match each."""
    sides: list[dict[Lang, list[int]]] = [{"en": list(step.left), "zh": list(step.right)}]
    if not (step.left and step.right):
        sides = [{"en": [index], "zh": []} for index in step.left]
        sides += [{"en": [], "zh": [index]} for index in step.right]
    return [_Match(one, step.score, step.margin >= _SURE) for one in sides]


class Alignment:
    """`groups` and `twins` each have every clause of both documents exactly once, in the English reading order."""

    def __init__(self, en: Document, zh: Document) -> None:
        partners = paired_definitions(en, zh)
        self._documents: dict[Lang, Document] = {"en": en, "zh": zh}
        self._scores = scores = ClauseScores(en, zh, in_english_order(zh, partners), partners)
        self.likeness = scores.likeness
        left, right = scores.units["en"], scores.units["zh"]
        landmarks = heaviest_chain(scores.candidates(), len(right))
        self.likeness.calibrate([(left[i].content, right[j].content) for i, j in landmarks])
        self._matches = [
            match for step in best_path(len(left), len(right), scores.moves, landmarks) for match in _matches(step)
        ]
        self._swap_back()
        self._pair_moved()
        self._follow_items("en", "zh")
        self._follow_items("zh", "en")
        for lang in LANGS:
            self._join_tails(lang)
        self._join_uneven_breaks()
        self._settle_doubts()
        self._doubt_muddles()
        self.groups = [self._group(match) for match in self._matches]
        self.twins = [twin for group in self.groups for twin in _twins(group)]

    def _clause(self, lang: Lang, index: int) -> Clause:
        return self._scores.units[lang][index].clause

    def _score(self, sides: dict[Lang, list[int]]) -> float:
        return self.likeness.score(*(self._scores.content(lang, sides[lang]) for lang in LANGS))

    def _swap_back(self) -> None:
        """Where two clauses have changed places, their numbers hold each to the other's twin."""
        single = (match for match in self._matches if len(match.sides["en"]) == len(match.sides["zh"]) == 1)
        poor = [(match, score) for match in single if match.score < _STRONG and (score := self._score(match.sides)) < 0]
        for at, (first, score) in enumerate(poor):
            for second, other in poor[at + 1 : at + 4]:
                ends = (first, second), (second, first)
                crossed = [self._score({"en": a.sides["en"], "zh": b.sides["zh"]}) for a, b in ends]
                if min(crossed) > 1 and sum(crossed) > score + other + 7 and self._score(first.sides) < 0:
                    first.sides["zh"], second.sides["zh"] = second.sides["zh"], first.sides["zh"]
                    first.sure = second.sure = True
                    break

    def _pair_moved(self) -> None:
        """Pairs lone clauses that plainly say the same, though they stand in different places."""
        lone = [(at, match) for at, match in enumerate(self._matches) if match.only_in == "zh"]
        found = []
        for at, match in enumerate(self._matches):
            if match.only_in == "en":
                middle = bisect_left(lone, at, key=lambda entry: entry[0])
                for there, other in lone[max(middle - _NEARBY, 0) : middle + _NEARBY]:
                    score = self._scores.pair(match.sides["en"][0], other.sides["zh"][0])
                    if score > (2.5 if abs(there - at) < 12 else 6.0):
                        found.append((score, match, other, self._matches[min(at, there) : max(at, there)]))
        for score, match, other, between in sorted(found, key=lambda entry: -entry[0]):
            if other.sides["zh"] and not match.sides["zh"]:
                match.sides["zh"], other.sides["zh"] = other.sides["zh"], []
                match.score, match.sure = score, True
                for passed in between:  # its only rival was to be the one that moved
                    passed.sure = passed.sure or passed.score > _STRONG

    def _follow_items(self, lang: Lang, other: Lang) -> None:
        """A lone provision whose items have twins takes their provision from a neighbour whose items have none."""
        holders = {
            (side, self._clause(side, index).position): match
            for match in self._matches
            for side in LANGS
            for index in match.sides[side]
        }
        theirs: defaultdict[int | None, set[int | None]] = defaultdict(set)
        for match in self._matches:
            if match.sides["en"] and match.sides["zh"]:
                own, twin = (self._clause(side, match.sides[side][0]) for side in (lang, other))
                theirs[own.parent].add(twin.parent)
        for match in self._matches:
            if match.sides[lang] and not match.sides[other]:
                clause = self._clause(lang, match.sides[lang][0])
                parents = theirs[clause.position] if clause.kind == "clause" else set()
                if len(parents) == 1 and (parent := next(iter(parents))) is not None:
                    taken = holders[other, parent]
                    rivals = [self._clause(lang, index) for index in taken.sides[lang]]
                    if all(one.parent == clause.parent and not theirs[one.position] for one in rivals):
                        match.sides[other], taken.sides[other] = taken.sides[other], []
                        match.sure = taken.sure = True

    def _join_tails(self, lang: Lang) -> None:
        """A paragraph may end the sentence that a list interrupts, where the other language ends it before the list."""
        units = self._scores.units[lang]
        holders = {units[index].clause.position: match for match in self._matches for index in match.sides[lang]}
        lead_ins = {clause.position: lead for clause, lead in with_lead_ins(self._documents[lang]) if lead}
        opening = None
        for index, (before, unit) in enumerate(pairwise(units), 1):
            if lead := lead_ins.get(before.clause.position):
                opening = lead_ins.get(lead.position, lead), lead
            elif before.ending == "leads in":
                opening = before.clause, before.clause
            elif before.ending == "finished":
                opening = None
            clause, own = unit.clause, holders[unit.clause.position]
            goes_on = clause.text[:1].islower() if lang == "en" else before.ending != "finished"
            if not opening or not goes_on or clause.number or clause.kind not in ("paragraph", "note"):
                continue
            if own.sides[lang][0] == index and not own.only_in:
                continue
            rest = {**own.sides, lang: [one for one in own.sides[lang] if one != index]}
            loss = 0.0 if own.only_in else self._score(own.sides) - self._score(rest)
            homes = [home for lead in opening if not (home := holders[lead.position]).only_in and home is not own]
            if homes and own.only_in:  # its words may also be in the item on either side of it
                near = (holders[one.clause.position] for one in (before, *units[index + 1 : index + 2]))
                homes += [home for home in near if not home.only_in]
            gains = [self._score({**h.sides, lang: [*h.sides[lang], index]}) - self._score(h.sides) for h in homes]
            if gains and max(gains) > loss - (4.0 if own.only_in else 0.0):
                home = holders[clause.position] = homes[gains.index(max(gains))]
                home.sides[lang].append(index)
                own.sides, own.sure, home.sure = rest, True, True

    def _join_uneven_breaks(self) -> None:
        """Two paragraphs that the languages divide at different sentences are taken together."""
        for first, second in pairwise(self._matches):
            if not all(match.sides[lang] for match in (first, second) for lang in LANGS):
                continue
            ends = (self._scores.units[lang][first.sides[lang][-1]] for lang in LANGS)
            starts = (self._clause(lang, second.sides[lang][0]) for lang in LANGS)
            if any(clause.number or clause.table for clause in starts) or any(end.ending != "finished" for end in ends):
                continue
            skews = [
                self.likeness.skew(*(self._scores.content(lang, match.sides[lang]).length for lang in LANGS))
                for match in (first, second)
            ]
            both = {lang: first.sides[lang] + second.sides[lang] for lang in LANGS}
            if skews[0] * skews[1] < -0.06 and self._score(both) > self._score(first.sides) + self._score(second.sides):
                first.sides, second.sides = {"en": [], "zh": []}, both

    def _settle_doubts(self) -> None:
        """It does not matter which of two copies is the twin. A table set against running text is never sure."""
        self._matches = [match for match in self._matches if match.sides["en"] or match.sides["zh"]]
        for first, second in pairwise(self._matches):
            if (lang := second.only_in) and first.sides[lang]:
                texts = {self._clause(lang, match.sides[lang][-1]).text for match in (first, second)}
                if len(texts) == 1:
                    first.sure = second.sure = True
        for match in self._matches:
            tables = [bool(self._clause(lang, index).table) for lang in LANGS for index in match.sides[lang]]
            if any(tables) and not match.only_in and tables != [True, True]:
                match.sure = False

    def _doubt_muddles(self) -> None:
        """Where much of both texts is left over, they are not translations, and the pairs in between are chance."""
        strong = [match.sure and match.score > _STRONG for match in self._matches]
        solid = {at + n for at in range(len(strong) - 3) if all(strong[at : at + 4]) for n in range(4)}
        for is_solid, run in groupby(range(len(strong)), solid.__contains__):
            matches = [self._matches[at] for at in run]
            lone = Counter(match.only_in for match in matches)
            if not is_solid and min(lone["en"], lone["zh"]) >= max(_MUDDLE, lone[None] / 5):
                for match in matches:
                    match.sure = False

    def _group(self, match: _Match) -> Group:
        en, zh = ([self._clause(lang, index) for index in sorted(match.sides[lang])] for lang in LANGS)
        left, right = (side[0].table.rows if side and side[0].table else [] for side in (en, zh))
        if not (en and zh and en[0].table and zh[0].table):
            return Group(en, zh, [], match.sure)
        rows = paired_rows(left, right, self.likeness.ratio)
        return Group(en, zh, rows, match.sure and not differ_in_layout(en[0], zh[0], rows, self.likeness))


def _twins(group: Group) -> Iterator[Twin]:
    en, zh, rows, sure = group
    # A table is drawn on a line of its own, so it is the twin only of a table.
    paired = int(bool(en and zh) and bool(en[0].table) == bool(zh[0].table))
    if paired:
        yield Twin(en[0].position, zh[0].position, rows, sure=sure)
    for clause in en[paired:]:
        yield Twin(clause.position, None, _lone_rows(clause, 0), within=zh[0].position if zh else None, sure=sure)
    for clause in zh[paired:]:
        yield Twin(None, clause.position, _lone_rows(clause, 1), within=en[0].position if en else None, sure=sure)


def _lone_rows(clause: Clause, side: int) -> list[Pair]:
    return [(None, row) if side else (row, None) for row in range(len(clause.table.rows if clause.table else ()))]


def align(en: Document, zh: Document) -> list[Twin]:
    """Every clause of both documents exactly once, in the English reading order."""
    return Alignment(en, zh).twins
