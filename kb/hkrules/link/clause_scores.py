"""How likely it is that clauses are twins: their content, and with it their numbers, kinds and punctuation."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from hkrules.link.best_path import Move
from hkrules.link.glossary import Glossary
from hkrules.link.likeness import Content, Likeness
from hkrules.model import Lang
from hkrules.model.text import Clause, Document
from hkrules.parse.lead_ins import leads_in

TITLES = ("part", "heading", "contents")
NEVER = float("-inf")
_ALONE = -2.5
_MOST_JOINED = 12
_RARE = 3
"""A word or figure in no more clauses than this suggests a pair."""

_ENDINGS = {
    "last but one": re.compile(r"(?:[;,；，] ?(?:and|or|以?及|或者?|和|並且?))\W{0,2}$"),
    "listed": re.compile("[;；]$"),
    "finished": re.compile(r"[.。][\"'”」)）]*(?: ?[(（][^()（）]*[)）])?$"),
}


class _Listed(NamedTuple):
    """A numbered clause's place among those that are numbered with it."""

    number: str
    after: int
    """How many follow it."""
    last: str
    numbers: frozenset[str]


class Unit(NamedTuple):
    clause: Clause
    content: Content
    ending: str
    listed: _Listed | None
    opens: bool
    """It is a whole rule, section or Article, and no item."""
    title: bool
    """It is a heading, or could be one."""
    extent: float
    """Its length with all that is under it."""
    size: int
    """How many clauses that is."""


class ClauseScores:
    """Scores for the clauses of two documents, which are known by their indexes in `units`."""

    def __init__(self, en: Document, zh: Document, order: list[Clause], partners: dict[int, int]) -> None:
        """`order` has the Chinese clauses, and `partners` the English position for each definition that names it."""
        texts = [clause.text for clause in en.clauses], [clause.text for clause in order]
        self.likeness = Likeness(*texts, Glossary().learn((en, zh)).entries)
        self.units: dict[Lang, list[Unit]] = {
            "en": _units(en.clauses, self.likeness.contents["en"], "en"),
            "zh": _units(order, self.likeness.contents["zh"], "zh"),
        }
        self._en, self._zh = self.units["en"], self.units["zh"]
        self._partners, self._defined = partners, set(partners.values())
        self._groups: dict[tuple[Lang, int, int], Content] = {}

    def candidates(self) -> Iterator[tuple[int, int, float]]:
        """Pairs that a label, a rare word or a rare figure suggests and that their content bears out."""
        places: dict[Hashable, list[int]] = defaultdict(list)
        uses = Counter(word for unit in self._en for word in (*unit.content.words, *unit.content.figures))
        rare = {word for word, count in uses.items() if count <= _RARE}
        for j, (clause, content, *_) in enumerate(self._zh):
            name = self._partners.get(clause.position, clause.label), clause.kind
            for key in (name, *(rare & content.renders), *(rare & content.figures)):
                places[key].append(j)
        for i, (clause, content, *_) in enumerate(self._en):
            name = clause.position if clause.position in self._defined else clause.label, clause.kind
            found = (places.get(key, ()) for key in (*(rare & content.words), *(rare & content.figures)))
            votes = Counter(j for some in found if len(some) <= _RARE for j in some)
            named = places.get(name, [])
            for j in {*(named if len(named) <= _RARE else ()), *sorted(votes, key=lambda j: (-votes[j], j))[:2]}:
                if (score := self.pair(i, j)) > 3.5:
                    yield i, j, score

    def moves(self, i: int, j: int) -> Iterator[Move]:
        """What may come after `i` English clauses and `j` Chinese ones."""
        if i < len(self._en) and j < len(self._zh):
            yield 1, 1, self.pair(i, j)
            skew = self.likeness.skew(self._en[i].content.length, self._zh[j].content.length)
            if skew < 0.1:
                yield from ((count, 1, score) for count, score in self._runs("en", i, self._zh[j]))
            if skew > -0.1:
                yield from ((1, count, score) for count, score in self._runs("zh", j, self._en[i]))
        if i < len(self._en):
            yield from ((count, 0, score) for count, score in _alone(self._en[i]) if i + count <= len(self._en))
        if j < len(self._zh):
            yield from ((0, count, score) for count, score in _alone(self._zh[j]))

    def pair(self, i: int, j: int) -> float:
        en, zh = self._en[i], self._zh[j]
        if (form := self._form(en, zh)) == NEVER:
            return NEVER
        score = self.likeness.score(en.content, zh.content) + form + _endings(en.ending, zh.ending)
        # Whatever their words, two provisions with one number are better compared than both called missing.
        if en.listed and zh.listed and en.clause.label == zh.clause.label:
            return max(score, 0.5 if en.listed.last == zh.listed.last else 2 * _ALONE + 1.5)
        if en.listed and zh.listed and en.listed == zh.listed and not en.opens:
            return max(score, -1.5)
        same_mark = en.clause.is_footnote and zh.clause.is_footnote and en.clause.number == zh.clause.number
        return max(score, -2.0) if same_mark else score

    def content(self, lang: Lang, indexes: Sequence[int]) -> Content:
        return self.likeness.joined([self.units[lang][index].content for index in indexes], lang)

    def _runs(self, lang: Lang, start: int, whole: Unit) -> Iterator[tuple[int, float]]:
        """Scores for the runs of clauses from `start` that the other language may have written as one."""
        units, first = self.units[lang], self.units[lang][start]
        length, cost = first.content.length, 0.0
        ends = (first, whole) if lang == "en" else (whole, first)
        if not self.likeness.could_hold(whole.content, first.content, lang):
            return
        for count, unit in enumerate(units[start + 1 : start + _MOST_JOINED], 2):
            length += unit.content.length
            lengths = (length, whole.content.length) if lang == "en" else (whole.content.length, length)
            excess = self.likeness.skew(*lengths) * (1 if lang == "en" else -1)
            if excess > 0.45 or unit.clause.kind == "part" or (whole.clause.table and first.clause.table):
                return
            if not self.likeness.could_hold(whole.content, unit.content, lang):
                return
            cost += _joining(units[start + count - 2], unit, whole, count)
            if excess > -0.45 and (form := self._form(*ends)) != NEVER:
                if not (run := self._groups.get((lang, start, count))):
                    run = self._groups[lang, start, count] = self.content(lang, range(start, start + count))
                score = self.likeness.score(*((run, whole.content) if lang == "en" else (whole.content, run)))
                yield count, score + form + _endings(unit.ending, whole.ending) - cost

    def _form(self, en: Unit, zh: Unit) -> float:
        """The evidence of kinds and numbers."""
        a, b = en.clause, zh.clause
        if b.position in self._partners or a.position in self._defined:
            return 12.0 if self._partners.get(b.position) == a.position else NEVER
        if _are_different_definitions(a, b):
            return NEVER
        if (a.table is None) != (b.table is None):
            return -3.0
        if en.listed and zh.listed:
            depth = 1.0 if a.label == b.label else -1.5 * (a.label.count("(") != b.label.count("("))
            # The few words of a title say less than the size of the provision that it heads.
            sizes = min(self.likeness.skew(en.extent, zh.extent) ** 2 * 6, 4.0) if a.titled or b.titled else 0.0
            return _numbers(en.listed, zh.listed) + depth - sizes
        if en.title != zh.title and (a.kind in TITLES or b.kind in TITLES):
            return -4.0
        if a.kind == b.kind:
            return 4.0 if a.table or (a.kind == "part" and a.label == b.label) else 0.7
        if en.listed or zh.listed:
            return -2.5 if en.opens or zh.opens else -1.0
        return -2.0 if a.is_footnote or b.is_footnote or a.is_margin_note or b.is_margin_note else 0.0


def _units(clauses: list[Clause], contents: list[Content], lang: Lang) -> list[Unit]:
    lists: dict[tuple[int | None, str], list[Clause]] = defaultdict(list)
    for clause in clauses:
        if clause.kind == "clause" or (clause.kind == "item" and clause.number):
            lists[(clause.parent, "") if is_item(clause) else (None, "rules")].append(clause)
    places = {}
    for listed in lists.values():
        numbers = [own_number(clause) for clause in listed]
        known = frozenset(numbers)
        for index, (clause, number) in enumerate(zip(listed, numbers, strict=True), 1):
            places[clause.position] = _Listed(number, len(listed) - index, numbers[-1], known)
    extents: defaultdict[int | None, float] = defaultdict(float)
    sizes: Counter[int | None] = Counter()
    for clause, content in sorted(zip(clauses, contents, strict=True), key=lambda entry: -entry[0].position):
        extents[clause.position] += content.length
        extents[clause.parent] += extents[clause.position]
        sizes[clause.position] += 1
        sizes[clause.parent] += sizes[clause.position]
    units = []
    for clause, content in zip(clauses, contents, strict=True):
        if clause.quantities:
            content = content._replace(figures=content.figures | {quantity.value for quantity in clause.quantities})
        ending, place = _ending(clause), places.get(clause.position)
        short = ending in ("", "leads in") and len(clause.text) < (100 if lang == "en" else 30)
        opens, title = bool(place) and not is_item(clause), clause.kind in TITLES or short
        units.append(
            Unit(clause, content, ending, place, opens, title, extents[clause.position], sizes[clause.position])
        )
    return units


def is_item(clause: Clause) -> bool:
    return clause.kind == "item" or "(" in clause.label


def own_number(clause: Clause) -> str:
    """Its number less those of what holds it, in a form that is the same in both languages."""
    written = clause.number if clause.kind == "item" else clause.label.rpartition("(")[2]
    return written.partition("~")[0].strip("()（）.、")


def _ending(clause: Clause) -> str:
    if leads_in(clause):
        return "leads in"
    start = max(len(clause.text) - 80, 0)
    return next((name for name, pattern in _ENDINGS.items() if pattern.search(clause.text, start)), "")


def _endings(en: str, zh: str) -> float:
    if en == zh:
        return 1.5 if en == "last but one" else 0.8 if en == "leads in" else 0.3
    return -1.0 if "leads in" in (en, zh) else -0.3


def _numbers(en: _Listed, zh: _Listed) -> float:
    """After an insertion, a list that was renumbered agrees with its twin when counted from the end."""
    if en.number == zh.number:
        return 1.5 if en.last == zh.last else 0.7
    if en.last != zh.last:
        return 1.5 if en.after == zh.after else -0.5
    return -1.5 if en.number in zh.numbers or zh.number in en.numbers else -7.5


def _alone(unit: Unit) -> list[tuple[int, float]]:
    """Notes and headings are the likeliest to be in one language only, or to stand in another place."""
    score = -1.5 if unit.clause.kind in ("note", "heading", "contents", "definition") else _ALONE
    # A provision that is left out takes its items with it, which is no further surprise.
    return [(1, score), (unit.size, score - (unit.size - 1))] if unit.listed and unit.size > 1 else [(1, score)]


def _joining(before: Unit, unit: Unit, whole: Unit, count: int) -> float:
    """The cost of taking a clause as more of the one before it, where the other language has `whole`."""
    clause = unit.clause
    if unit.listed and not whole.clause.table:
        if re.search(rf"(?:^|[\s(（:：;；。]){re.escape(clause.number.strip('()（）.、'))}[)）.、]", whole.clause.text):
            return 0.0
        if unit.opens:
            return 8.0
        # A list is run into its lead-in whole, more often than two of its items are made one.
        return 4.5 if count == 2 else 1.5
    if whole.clause.table:
        return 0.5
    if clause.kind in (*TITLES, "definition") or clause.table or clause.is_footnote or clause.is_margin_note:
        return 4.0
    if before.clause.kind in TITLES:
        return 3.0
    return 2.5 if before.ending == "finished" else 1.5


def _are_different_definitions(en: Clause, zh: Clause) -> bool:
    """Entries that state their translations were paired by them, so two that are left over do not belong together."""
    return en.kind == zh.kind == "definition" and all(
        clause.definitions and clause.definitions[0].translation for clause in (en, zh)
    )
