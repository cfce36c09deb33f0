"""The work of the `threshold` topic: one value against the figure of a limit, whatever the limit's conditions."""

from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from hkrules.errors import BadInput
from hkrules.evaluate.arithmetic import SIGNS, meets
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.statements import wording
from hkrules.evaluate.statements.answering import plan_of
from hkrules.evaluate.statements.cases import measure_of
from hkrules.evaluate.statements.plan import Plan
from hkrules.evaluate.statements.sources import sentence_of
from hkrules.evaluate.statements.units import rates
from hkrules.evaluate.working import Result, Silent, Working, waiting
from hkrules.messages.bilingual import COMPARISONS, Text, amount, sentences
from hkrules.model.condition import words_of
from hkrules.model.limit import Limit, complying
from hkrules.model.meaning import Comparator
from hkrules.model.rules import plain
from hkrules.model.statement import Statement
from hkrules.parse.units import unit_named

_NO_LIMIT = Text("{} states no limit that could be read.", "{} 沒有可解讀的限額。")
_OTHER_UNIT = Text("{} states no limit in {}. It has: {}.", "{} 沒有以 {} 計算的限額，只有：{}。")
_FORMULA = Text(
    "The limit in {} is a formula, which the topic `rule` works out: “{}”",
    "{} 的限額是一條算式，請用 rule 計算：「{}」",
)
_LIMIT = Text("Limit {}: {} {}.", "限額 {}：{} {}。")
_TRIGGER = Text("Limit {}: {} {}. This is a condition, and not a requirement.", "限額 {}：{} {}。此為條件，並非要求。")
_CHECKED = {
    True: Text("{} is {} {}.", "{} {} {}，符合。"),
    False: Text("{} fails the test of {} {}.", "{} 未能{} {}，不符合。"),
}
_TESTED = Text("Is {} {} {}? {}.", "{} 是否{} {}？{}。")
_VERDICTS = {
    True: Text("{} meets the limit in {}.", "{} 符合 {} 的限額。"),
    False: Text("{} does not meet the limit in {}.", "{} 不符合 {} 的限額。"),
}
_TRIGGERED = {
    True: Text(
        "“{2}” in {1} is a condition, and not a limit to comply with. It is true of {0}.",
        "{1} 的「{2}」是條件，並非須遵守的限額。{0} 屬該情況。",
    ),
    False: Text(
        "“{2}” in {1} is a condition, and not a limit to comply with. It is not true of {0}.",
        "{1} 的「{2}」是條件，並非須遵守的限額。{0} 不屬該情況。",
    ),
}
_READ_AS_A_CONDITION = Text(
    "In it, “{}” was read as a condition, and not a limit to comply with.",
    "當中的「{}」被解讀為條件，並非須遵守的限額。",
)
_NUMBER_ONLY = Text(
    "Only the number was tested. Whether the limit applies, and what follows from it, is in the clause.",
    "本答案只比較數字。限額是否適用及其後果，須參閱條文。",
)
_ONLY_WHEN = Text("It has a condition: “{}”", "此限額附有條件：「{}」")
_UNLESS = Text("It has an exception: “{}”", "此限額設有例外：「{}」")
_GIVES_WAY = Text(
    "Another limit takes its place in the case that {} states: “{}”", "在 {} 所述的情況下，改用另一限額：「{}」"
)


class _Range(NamedTuple):
    """One limit, or the two that are the ends of a range."""

    source: Provision
    statement: Statement
    ends: list[Limit]

    @property
    def is_trigger(self) -> bool:
        return self.ends[0].role == "trigger"

    @property
    def is_time_limit(self) -> bool:
        """It is the time for an act, which is in time or late even where the act is only a condition."""
        end = self.ends[0]
        return bool(end.event and (end.comparator or "").startswith(">" if end.before_event else "<"))

    @property
    def unit(self) -> str:
        return self.ends[0].figure_unit if self.ends[0].figure is not None else self.ends[0].unit

    def comparator(self, end: Limit) -> Comparator | None:
        return end.comparator if end.role == "trigger" else complying(self.statement.modality, end)


def _ranges(plan: Plan) -> list[_Range]:
    """A figure that is a requirement in a proviso is not also a trigger for the sentence that the proviso qualifies."""
    stated = [(each, limit) for clause in plan.clauses for each in clause.statements for limit in each.limits]
    required = {limit.words for _, limit in stated if limit.role != "trigger"}
    found: dict[object, _Range] = {}
    last = None
    for statement, limit in stated:
        if limit.role == "amount" or limit.words in found or (limit.role == "trigger" and limit.words in required):
            continue
        if last and last.statement is statement and _closes(last, limit):
            last.ends.append(limit)
        else:
            last = _Range(sentence_of(plan.document, limit.words), statement, [limit])
        found[limit.words] = last
    return list({id(each): each for each in found.values()}.values())


def _closes(opened: _Range, limit: Limit) -> bool:
    first = opened.ends[0]
    kinds = {(measure_of(end), end.role, end.when, end.figure_unit) for end in (first, limit)}
    if len(kinds) > 1 or len(opened.ends) > 1 or first.figure is None or limit.figure is None:
        return False
    low, high = (first, limit) if first.figure <= limit.figure else (limit, first)
    return opened.comparator(low) in (">", ">=") and opened.comparator(high) in ("<", "<=")


def _candidates(working: Working, plan: Plan, unit: str | None) -> list[tuple[int, _Range]]:
    """The clause's limits that the inputs leave in play, each with its number."""
    facts, citation = working.facts, working.facts["clause"]
    every = list(enumerate(_ranges(plan), 1))
    if not every:
        raise Silent(_NO_LIMIT(citation), citation)
    if "limit" in facts:
        if facts["limit"] > len(every) and working.twin is None:
            raise BadInput(f"limit must be from 1 to {len(every)} for {citation}")
        every = every[int(facts["limit"]) - 1 :][:1]
    found = [(number, limit) for number, limit in every if not unit or rates(limit.unit, unit)]
    if not found:
        others = [limit.ends[0].words.text for _, limit in every]
        raise Silent(_OTHER_UNIT(citation, facts.get("unit", ""), others) if others else _NO_LIMIT(citation), citation)
    return [pair for pair in found if not pair[1].is_trigger] or found


def _obstacle(limit: _Range) -> Text | None:
    source = limit.source
    for end in limit.ends:
        if not end.executable or limit.comparator(end) is None:
            return wording.not_run(source, end)
        if end.figure is None:
            return _FORMULA(source.citation, end.words.text)
    return None


def _tests(limit: _Range, value: Decimal, unit: str) -> list[tuple[bool, Text, str]]:
    """For each end, whether the value passes, the step, and its sum."""
    found = []
    for end in limit.ends:
        ours, theirs = rates(unit, end.figure_unit) or (1, 1)
        left, right, comparator = value * ours, (end.figure or Decimal(0)) * theirs, limit.comparator(end) or "="
        met = meets(left, comparator, right) is True
        terms = amount(value, unit), COMPARISONS[comparator], amount(end.figure, end.figure_unit)
        step = _TESTED(*terms, met) if limit.is_trigger else _CHECKED[met](*terms)
        found.append((met, step, f"{plain(left)} {SIGNS[comparator][met]} {plain(right)}"))
    return found


def _qualifications(plan: Plan, limit: _Range) -> list[Text]:
    found = [wording.MAY_VARY(limit.source.citation, words.text) for end in limit.ends for words in end.caveats]
    for case in (case for case in plan.gathering.cases if case.limit and case.limit.words == limit.ends[0].words):
        for remark, conditions in ((_ONLY_WHEN, case.when), (_UNLESS, case.unless)):
            found += [remark(" … ".join(words.text for words in words_of(condition))) for condition in conditions]
        found += [_GIVES_WAY(plan.cite(r), r.clause.words(r.statement.span)) for r in case.displaced_by]
        found += plan.gathering.remarks[case]
    return found


def _twin_requires(working: Working, unit: str | None) -> bool:
    """The other language's figure was read as a requirement. That is a difference of reading, and not of the texts."""
    with suppress(Silent):
        theirs = _candidates(working, plan_of(working, working.twin), unit) if working.twin else []
        return any(not limit.is_trigger and not _obstacle(limit) for _, limit in theirs)
    return False


def answer_threshold(working: Working) -> Result:
    facts, plan = working.facts, plan_of(working, working.book)
    given = facts.get("unit") and (unit_named(facts["unit"]) or facts["unit"])
    limits = _candidates(working, plan, given)
    obstacles = [obstacle for _, limit in limits if (obstacle := _obstacle(limit))]
    if len(obstacles) == len(limits):
        raise Silent(sentences(dict.fromkeys(obstacles)), *(limit.source for _, limit in limits))
    units = {limit.unit for _, limit in limits}
    wanted = ["value"] * ("value" not in facts) + ["unit"] * (not given and len(units) > 1)
    unit = given or limits[0][1].unit
    tests = [] if wanted or obstacles else [_tests(limit, facts["value"], unit) for _, limit in limits]
    if len(verdicts := {all(met for met, _, _ in ends) for ends in tests}) != 1:
        for number, limit in limits:
            for end in limit.ends:
                terms = number, COMPARISONS[limit.comparator(end) or "="], amount(end.figure, end.figure_unit)
                working.step(_obstacle(limit) or (_TRIGGER if limit.is_trigger else _LIMIT)(*terms), limit.source)
        return waiting(*wanted or ["limit"])
    for (_, limit), ends in zip(limits, tests, strict=True):
        for _, step, total in ends:
            working.step(step, limit.source, total)
        working.warnings += _qualifications(plan, limit)
    working.warnings.append(_NUMBER_ONLY)
    met, first, value = verdicts.pop(), limits[0][1], amount(facts["value"], unit)
    if not first.is_trigger:
        return Result(met, _VERDICTS[met](value, first.source.citation))
    if _twin_requires(working, given):
        raise Silent(_READ_AS_A_CONDITION(first.ends[0].words.text), first.source)
    working.details["triggered"] = met
    words = " … ".join(end.words.text for end in first.ends)
    return Result(
        met if first.is_time_limit else None, _TRIGGERED[met](value, first.source.citation, words), gist=str(met)
    )
