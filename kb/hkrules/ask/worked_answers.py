"""A value from any rulebook: stated when one rule clearly fits, and otherwise offered among candidates."""

import re
from decimal import Decimal, localcontext
from typing import Any

from hkrules.ask.amended import amendments
from hkrules.ask.best_passages import distinct, not_found, unmentioned
from hkrules.ask.calculation import Asking
from hkrules.ask.collection import Library
from hkrules.ask.explaining import assumptions, caveats, headline, steps, summary, what_tells_apart
from hkrules.ask.question import Question, cue
from hkrules.ask.quoting import Passage, quote
from hkrules.ask.ranking import Ranked
from hkrules.ask.reservations import other_text_differs, reservations
from hkrules.ask.sought import Sought, keyed
from hkrules.ask.vocabulary import Idea
from hkrules.ask.wanted import Wanted
from hkrules.ask.weighing import Fitting, Result, weigh
from hkrules.evaluate import TOPICS
from hkrules.evaluate.arithmetic import EXACT
from hkrules.evaluate.caveats import worded
from hkrules.messages.bilingual import Text, sentences
from hkrules.model import Lang
from hkrules.model.answer import Answer

_SURE = 0.75
"""The chance from which a value is stated."""
_WORTH_OFFERING = 0.08
_WORTH_ADDING = 0.005
_LIKELY = 0.15
_MOST_CANDIDATES = 3
_MOST_PASSAGES = 4
_DENIED = re.compile(r".{0,40}?(?=[,.;?!，。；？！]|\b(?:and|but|so)\b|$)")

_WHICH = Text(
    "More than one rule may be meant, so no value is stated. Say which, or add what tells them apart.",
    "問題可能指多於一項規定，故不提供確定的數值。請指明是哪一項，或補充可作區分的資料。",
)
_UNSURE = Text(
    "This is the nearest rule that I found, but I am not sure that it is the one meant.",
    "以下是找到的最接近的規定，但未能確定是否問題所指。",
)
_ALSO_IN = Text("The question also fits {}, which comes to the same.", "問題亦可能指 {}，結果相同。")
_WITHHELD = Text("No value is stated.", "不提供確定的數值。")


def worked_answer(
    asking: Asking, library: Library, question: Question, wanted: Wanted, ideas: list[Idea], ranked: list[Ranked]
) -> Answer | None:
    """None where the question wants no value, or the text that answers it has none."""
    if wanted.form == "text" or not ranked or all(idea.light for idea in ideas):
        return None
    packed = {id for topic in TOPICS.values() for id in topic.document_ids}
    if ranked[0].entry.id in packed:  # a pack's topics know more of their documents than the general reading does
        return None
    sought = library.index.sought(ideas)
    denied = denied_in(question.text, sought)
    with localcontext(EXACT):
        fitting = Fitting(asking.kb, library, wanted, sought, denied)
        results = weigh(list(fitting.fitted([passage for passage in ranked if passage.entry.id not in packed])))
    if not results or results[0].chance < _WORTH_OFFERING:
        if wanted.form != "figure" or (wanted.kinds == ("period",) and not wanted.unit and ranked[0].coverage > 0.7):
            return None  # the rule may give a time in words: "promptly"
        return not_found(ranked, ideas, asking.lang)
    best, lang = results[0], asking.lang
    doubts = list(reservations(best, wanted, question.text, sought, denied))
    doubts += [remark for remark, withholds in amendments(best.trial, library.day) if withholds]
    if not asking.source and (differs := other_text_differs(library, asking.kb, best.trial)):
        doubts.append(differs)
    if best.chance >= _SURE and not doubts:
        return _stated(best, ideas, lang, library.day)
    offered = [result for result in results[:_MOST_CANDIDATES] if result.chance >= _WORTH_ADDING]
    why = _WITHHELD if best.chance >= _SURE else _WHICH if offered[1:] else _UNSURE
    answer = quote("rule", "needs-input", sentences([why, *doubts]), _to_read(offered, ranked), lang, ideas)
    answer.missing = best.trial.missing or ["clause"] * (best.chance < _SURE)
    answer.details["candidates"] = [_candidate(result, offered, lang, library.day) for result in offered]
    return answer


def denied_in(text: str, sought: list[Sought]) -> list[Sought]:
    """The ideas that the question says are not so, as in "we have no branches"."""
    text = cue("YES_OR_NO").sub(" ", text)
    scopes = [_DENIED.match(text, found.end()) for found in cue("NEGATES").finditer(text)]
    said = [keyed(scope[0]) for scope in scopes if scope]
    return [one for one in sought if any(keyed(one.idea.words) in scope for scope in said)]


def _passage(result: Result) -> Passage:
    trial, found = result.trial, result.passage
    clause = trial.plan.document.clauses[trial.stated.limit.words.position]
    text = found.text if found.position == clause.position else clause.text
    return Passage(found.entry, trial.citation, clause.position, text, found.coverage)


def _to_read(offered: list[Result], ranked: list[Ranked]) -> list[Passage]:
    """The clauses of the likely candidates, then passages with no such figure that may answer, then the rest."""
    likely = [_passage(result) for result in offered if result is offered[0] or result.chance > _LIKELY]
    others = [p for p in distinct(ranked) if not any(f"{p.citation}(".startswith(f"{o.citation}(") for o in likely)]
    passages: dict[str, Passage] = {}
    for passage in (*[*likely, *others][:_MOST_PASSAGES], *map(_passage, offered)):
        passages.setdefault(passage.citation, passage)
    return list(passages.values())


def _stated(result: Result, ideas: list[Idea], lang: Lang, day: Decimal) -> Answer:
    trial = result.trial
    answer = quote("rule", "answered", summary(trial), [_passage(result)], lang, ideas)
    answer.value, answer.unit, answer.steps = trial.value, trial.unit, steps(trial, lang)
    answer.details["assumed"] = [one.render(lang) for one in assumptions(trial)]
    notes = [*caveats(trial, day), *unmentioned(result.passage)]
    notes += [_ALSO_IN([other.citation for other in result.others])] * bool(result.others)
    answer.warnings[:0] = [worded(note, lang) for note in notes]
    answer.citations += [other.citation for other in result.others if other.citation not in answer.citations]
    return answer


def _candidate(result: Result, offered: list[Result], lang: Lang, day: Decimal) -> dict[str, Any]:
    trial = result.trial
    return {
        "citation": trial.citation,
        "value": trial.value,
        "unit": trial.unit,
        "result": headline(trial).render(lang),
        "summary": summary(trial).render(lang),
        "applies_to": what_tells_apart(trial, [other.trial for other in offered if other is not result]),
        "steps": [step.to_dict() for step in steps(trial, lang)],
        "assumed": [one.render(lang) for one in assumptions(trial)],
        "warnings": [one.render(lang) for one in caveats(trial, day)],
    }
