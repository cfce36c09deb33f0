"""Tries the figures of the best provisions on a question, and says how likely each result is to be the answer."""

from collections import defaultdict
from collections.abc import Iterator
from math import exp, log
from operator import mul
from typing import NamedTuple

from hkrules.ask.collection import Library
from hkrules.ask.postings import RAREST
from hkrules.ask.question import cue
from hkrules.ask.ranking import Ranked
from hkrules.ask.rulebooks import Rulebooks
from hkrules.ask.sought import Sought, keyed
from hkrules.ask.trials import MEASURED, Trial, try_on
from hkrules.ask.vocabulary import normal, vocabulary
from hkrules.ask.wanted import Wanted, kinds_of
from hkrules.evaluate.statements.plan import leaves
from hkrules.model.condition import All, Compare, words_of

_PROVISIONS = 6
_BEHIND = 7.0
"""A provision that scores this much less than the best is not tried."""
_REACH = {"en": 9.0, "zh": 14.0}
"""The distance in tokens over which a word loses most of its bearing on a figure."""


class Fit(NamedTuple):
    """What speaks for one figure as the answer."""

    provision: float = 0.0
    """The score of its provision's best passage, less that of the best of all."""
    passage: float = 0.0
    """The score of its own passage, less that of its provision's best."""
    coverage: float = 0.0
    sentence: float = 0.0
    """The share of the question that its sentence has."""
    phrase: float = 0.0
    near: float = 0.0
    focus: float = 0.0
    """The share of the clause that asks which stands near it."""
    focus_lacking: float = 0.0
    rarest_lacking: float = 0.0
    unheard: float = 0.0
    """The weight of the rarest idea, of the clause that asks, that its whole document lacks."""
    foreign: float = 0.0
    """The share of the question that other documents have, and its own lacks."""
    measure: float = 0.0
    """The share of the words for what it measures that the question has."""
    surplus: float = 0.0
    """How many words of its conditions the question lacks."""
    turned: float = 0.0
    """It is for a special case, such as a late or an additional fee, and the question is not; or the reverse."""
    guessed: float = 0.0
    unit: float = 0.0
    """1 for the unit that is asked for, and -1 for another."""
    direction: float = 0.0
    is_limit: float = 0.0
    is_mention: float = 0.0
    tested: float = 0.0
    """A figure of the question meets its conditions."""
    unused: float = 0.0
    incomplete: float = 0.0
    denied: float = 0.0
    """The share of the question that it has, and that the question says is not so."""
    language: float = 0.0
    best: float = 0.0
    """The score of the best passage of all, against the weight of the question."""
    prior: float = 1.0


WEIGHTS = Fit(
    provision=0.73,
    passage=0.30,
    coverage=3.52,
    sentence=-0.40,
    phrase=1.06,
    near=2.48,
    focus=0.01,
    focus_lacking=-0.87,
    rarest_lacking=1.16,
    unheard=-1.44,
    foreign=-1.83,
    measure=2.33,
    surplus=-0.17,
    turned=-1.00,
    guessed=-0.94,
    unit=1.64,
    direction=0.15,
    is_limit=0.28,
    is_mention=0.39,
    tested=2.33,
    unused=-1.07,
    incomplete=-2.06,
    denied=-4.31,
    language=-0.33,
    best=0.57,
    prior=-4.05,
)
"""Fitted to labelled questions. Scores are log odds against the answer's being none of the figures."""


class Result(NamedTuple):
    """The trials that come to one value, with the best of them."""

    trial: Trial
    passage: Ranked
    chance: float
    others: list[Trial]
    """Those in other provisions that fit nearly as well."""


def weigh(fitted: list[tuple[Trial, Ranked, Fit]]) -> list[Result]:
    """The likeliest first. The chances fall short of 1 by that of none being right."""
    best: dict[tuple[object, ...], tuple[float, Trial, Ranked]] = {}
    for trial, passage, fit in fitted:  # twins, and a lead-in's figure under each of its items, count once
        odds, key = exp(min(sum(map(mul, fit, WEIGHTS)), 50)), _same(trial)
        if key not in best or odds > best[key][0]:
            best[key] = odds, trial, passage
    total, by_value = 1 + sum(odds for odds, _, _ in best.values()), defaultdict(list)
    for one in sorted(best.values(), key=lambda one: -one[0]):
        by_value[one[1].value, one[1].unit].append(one)
    results = [
        Result(
            group[0][1],
            group[0][2],
            sum(one[0] for one in group) / total,
            [one[1] for one in group[1:3] if one[0] > group[0][0] / 10],
        )
        for group in by_value.values()
    ]
    return sorted(results, key=lambda result: -result.chance)


def _same(trial: Trial) -> tuple[object, ...]:
    return trial.citation.partition("(")[0], trial.value, trial.unit


class Fitting:
    """The figures of the best provisions, each tried on one question."""

    def __init__(
        self, kb: Rulebooks, library: Library, wanted: Wanted, sought: list[Sought], denied: list[Sought]
    ) -> None:
        self._kb, self._library, self._wanted, self._sought, self._denied = kb, library, wanted, sought, denied
        self._total = sum(one.weight for one in sought)
        ways = (way for one in sought for way in one.ways if way.gain > one.weight / 2)
        self._words = {word for way in ways for parts in way.phrases for part in parts for word in part.split()}
        self._turning = [one for one in sought if cue("TURNS_THE_SUM").fullmatch(one.idea.words)]
        focus = keyed(wanted.focus)
        self._focus = [one for one in sought if keyed(one.idea.words) in focus] or sought
        self._focus_total = sum(one.weight for one in self._focus)

    def fitted(self, ranked: list[Ranked]) -> Iterator[tuple[Trial, Ranked, Fit]]:
        postings, provisions = self._library.index.postings, defaultdict[int, list[Ranked]](list)
        for passage in ranked:
            provisions[postings.family_of[passage.entry.first_clause_id + passage.position]].append(passage)
        tried: set[str] = set()
        for family, passages in provisions.items():
            best = passages[0]
            name = best.citation.partition("(")[0]
            if best.score < ranked[0].score - _BEHIND or len(tried := tried | {name}) > _PROVISIONS:
                break
            plan, figures = self._library.figures(self._kb, best.entry, family)
            own = {passage.position: passage for passage in passages}
            for stated in figures:
                if trial := try_on(plan, stated, self._wanted, self.likeness):
                    passage, score = _place(trial, own, best)
                    yield (
                        trial,
                        passage,
                        self._fit(trial, passage)._replace(
                            provision=best.score - ranked[0].score,
                            passage=max(score - best.score, -8),
                            best=ranked[0].score / self._total**0.5,
                        ),
                    )

    def likeness(self, asked: str, stated: str) -> float:
        ours, theirs = keyed(asked), keyed(stated)
        return sum(one.gain(theirs) for one in self._sought if keyed(one.idea.words) in ours)

    def _turned(self, trial: Trial, sentence: str) -> float:
        limit = trial.stated.limit
        own = [limit.about, limit.measures, *(words for when in trial.case.when for words in words_of(when))]
        said = cue("TURNS_THE_SUM").findall(normal(" ; ".join(words.text for words in own if words)))
        unasked = any(not self._words.issuperset(keyed(words).split()) for words in said)
        return unasked + any(one.gain(sentence) < one.weight / 3 for one in self._turning)

    def _words_asked(self, text: str) -> tuple[int, int]:
        """How many content words of a `keyed` text the question has, and how many it lacks."""
        words = set(text.split()) - vocabulary().idle_stems
        return len(words & self._words), len(words - self._words)

    def _fit(self, trial: Trial, passage: Ranked) -> Fit:
        stated, wanted, limit = trial.stated, self._wanted, trial.stated.limit
        reach, sentence = _REACH[passage.entry.lang], stated.before + stated.after + stated.item
        near = {}
        for one in self._sought:
            gain, distance = one.nearest(stated.before, stated.after)
            near[one.idea] = max(
                gain * exp(-distance / reach), 0.6 * one.gain(stated.item), 0.6 * one.gain(stated.phrase)
            )
        lacking = [one.weight for one in self._sought if one.idea in passage.lacking]
        side = (trial.case.comparator or "")[:1]
        conditions = [leaf for leaf, _ in leaves(All(tuple(trial.case.when))) if not isinstance(leaf, Compare)]
        asked = [keyed(words.text) for leaf in conditions for words in words_of(leaf)]
        measured = keyed(" ".join(words.text for words in (limit.about, limit.measures) if words))
        has, lacks = self._words_asked(measured)
        unheard = [
            one for one in self._sought if passage.entry.row not in one.documents and one.idea in passage.lacking
        ]
        return Fit(
            coverage=passage.coverage,
            sentence=sum(one.gain(sentence) for one in self._sought) / self._total,
            phrase=sum(one.gain(stated.phrase) for one in self._sought) / self._total,
            near=sum(near.values()) / self._total,
            focus=sum(near[one.idea] for one in self._focus) / self._focus_total,
            focus_lacking=sum(one.weight for one in self._focus if one.idea in passage.lacking) / self._focus_total,
            rarest_lacking=max(lacking, default=0) / RAREST,
            unheard=max((one.weight for one in unheard if one in self._focus), default=0) / RAREST,
            foreign=sum(one.weight for one in unheard if one.documents) / self._total,
            measure=(has + 0.5) / (has + lacks + 2),
            surplus=log(1 + self._words_asked("".join(asked) + stated.item)[1]),
            turned=self._turned(trial, sentence),
            guessed=bool(trial.guessed),
            unit=_unit_fit(trial, wanted),
            direction=(1 if side == wanted.direction else -1) if wanted.direction and side in ("<", ">") else 0,
            is_limit=stated.origin in ("limit", "cell") and not limit.doubt,
            is_mention=stated.origin == "mention",
            tested=any(holds for _, holds, _ in trial.tested),
            unused=min(len(trial.unused), 2),
            incomplete=trial.value is None or bool(set(trial.missing) - {"calendar"}),
            denied=sum(one.gain(stated.phrase + "".join(asked)) for one in self._denied if " not " not in sentence)
            / self._total,
            language=passage.evidence.language,
        )


def _place(trial: Trial, own: dict[int, Ranked], best: Ranked) -> tuple[Ranked, float]:
    """The passage that a figure is in; else a ranked one above or below it, whose score it has in part."""
    document, clause = trial.plan.document, trial.case.clause
    if clause.position in own:
        return own[clause.position], own[clause.position].score
    kin = [
        own[other.position] for other in (*document.lineage(clause), *document.subtree(clause)) if other.position in own
    ]
    if kin:
        found = max(kin, key=lambda passage: passage.score)
        return found, found.score - 2
    return best, min(passage.score for passage in own.values()) - 5


def _unit_fit(trial: Trial, wanted: Wanted) -> float:
    unit = trial.stated.limit.unit
    if wanted.unit:
        days = ("day", "business-day", "trading-day")
        return 1 if unit == wanted.unit else 0.5 if unit in days and wanted.unit in days else -1
    if measured := trial.placed.get(MEASURED):
        return 1 if measured.unit == unit else 0
    return 0 if wanted.form != "figure" or not trial.unit or kinds_of(trial.unit) & set(wanted.kinds) else -1
