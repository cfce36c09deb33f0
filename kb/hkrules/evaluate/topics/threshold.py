"""Whether a value meets the limit that a clause states, in any document."""

from decimal import Decimal
from typing import NamedTuple

from hkrules.errors import BadInput
from hkrules.evaluate.arithmetic import SIGNS, meets
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.topics.cited import CLAUSE, cited
from hkrules.evaluate.working import Result, Silent, Working, waiting
from hkrules.messages.bilingual import COMPARISONS, Text, amount
from hkrules.model.meaning import Quantity
from hkrules.model.rules import Rule, plain
from hkrules.model.text import Clause

_SCALES = ({"second": 1, "minute": 60, "hour": 3600}, {"day": 1, "week": 7}, {"month": 1, "year": 12})
"""Units that convert exactly. Days do not convert to Business Days or months."""
_RANGE_GAP = 8
"""Two opposite limits with no more than this between them ("and", "but") are the ends of one range."""

_NO_LIMIT = Text("{} states no limit that could be read.", "{} 沒有可解讀的限額。")
_OTHER_UNIT = Text("{} states no limit in {}. It has: {}.", "{} 沒有以 {} 計算的限額，只有：{}。")
_LIMIT = Text("Limit {}: {} {}.", "限額 {}：{} {}。")
_CHECKED = {
    True: Text("{} is {} {}.", "{} {} {}，符合。"),
    False: Text("{} fails the test of {} {}.", "{} 未能{} {}，不符合。"),
}
_VERDICTS = {
    True: Text("{} meets the limit in {}.", "{} 符合 {} 的限額。"),
    False: Text("{} does not meet the limit in {}.", "{} 不符合 {} 的限額。"),
}
_NUMBER_ONLY = Text(
    "Only the number was tested. Whether the limit applies, and what follows from it, is in the clause.",
    "本答案只比較數字。限額是否適用及其後果，須參閱條文。",
)
_DISAGREES = Text("The words and digits in {} disagree: “{}”", "{} 的文字與數字不符：「{}」")


class _Limit(NamedTuple):
    clause: Clause
    ends: list[Quantity]


def _unit(working: Working) -> str | None:
    """The unit that was given, by the name that the model has for it."""
    from hkrules.parse.units import unit_named

    given = working.facts.get("unit")
    return given and (unit_named(given) or given)


def _rate(unit: str, wanted: str) -> tuple[int, int] | None:
    """What to multiply a value in `wanted`, and a limit in `unit`, by to compare them."""
    from hkrules.parse.units import DOLLAR, DOLLARS

    if unit == wanted or (DOLLAR in (unit, wanted) and not DOLLARS.isdisjoint((unit, wanted))):
        return 1, 1
    return next(((scale[wanted], scale[unit]) for scale in _SCALES if wanted in scale and unit in scale), None)


def _limits(clauses: list[Clause]) -> list[_Limit]:
    found: list[_Limit] = []
    for clause in clauses:
        for quantity in clause.quantities if not clause.table else ():
            if not quantity.comparator:
                continue
            if found and found[-1].clause is clause and _closes_range(found[-1].ends, quantity):
                found[-1].ends.append(quantity)
            else:
                found.append(_Limit(clause, [quantity]))
    return found


def _closes_range(ends: list[Quantity], quantity: Quantity) -> bool:
    low, high = sorted([ends[0], quantity], key=lambda end: end.value)
    opposite = low.comparator in (">", ">=") and high.comparator in ("<", "<=")
    return len(ends) == 1 and opposite and low.unit == high.unit and quantity.span[0] - ends[0].span[1] <= _RANGE_GAP


def _provision(working: Working, limit: _Limit) -> Provision:
    return Provision(working.book.document, limit.clause, Rule("threshold", (0, len(limit.clause.text))))


def _test(value: Decimal, unit: str, end: Quantity) -> tuple[bool, str]:
    ours, theirs = _rate(end.unit, unit) or (1, 1)
    left, right, comparator = value * ours, end.value * theirs, end.comparator or "="
    met = meets(left, comparator, right) is True
    return met, f"{plain(left)} {SIGNS[comparator][met]} {plain(right)}"


def _candidates(working: Working) -> list[tuple[int, _Limit]]:
    """The clause's limits that the inputs leave in play, each with its number."""
    facts, citation = working.facts, working.facts["clause"]
    every = list(enumerate(_limits(cited(working)), 1))
    if not every:
        raise Silent(_NO_LIMIT(citation), citation)
    if "limit" in facts:
        if facts["limit"] > len(every) and working.twin is None:
            raise BadInput(f"limit must be from 1 to {len(every)} for {citation}")
        every = every[int(facts["limit"]) - 1 :][:1]
    unit = _unit(working)
    found = [(number, limit) for number, limit in every if not unit or _rate(limit.ends[0].unit, unit)]
    if not found:
        others = [limit.clause.words(limit.ends[0].span) for _, limit in every]
        raise Silent(_OTHER_UNIT(citation, facts.get("unit", ""), others) if others else _NO_LIMIT(citation), citation)
    return found


def _threshold(working: Working) -> Result:
    facts, limits = working.facts, _candidates(working)
    units = {limit.ends[0].unit for _, limit in limits}
    wanted = ["value"] * ("value" not in facts) + ["unit"] * ("unit" not in facts and len(units) > 1)
    unit = _unit(working) or units.pop()
    verdicts = {all(_test(facts["value"], unit, end)[0] for end in limit.ends) for _, limit in limits if not wanted}
    if len(verdicts) != 1:
        for number, limit in limits:
            for end in limit.ends:
                text = _LIMIT(number, COMPARISONS[end.comparator or "="], amount(end.value, end.unit))
                working.step(text, _provision(working, limit))
        return waiting(*wanted or ["limit"])
    value = amount(facts["value"], unit)
    for _, limit in limits:
        provision = _provision(working, limit)
        for end in limit.ends:
            if end.spelled is not None:
                raise Silent(_DISAGREES(provision.citation, limit.clause.words(end.span)), provision)
            met, total = _test(facts["value"], unit, end)
            working.step(
                _CHECKED[met](value, COMPARISONS[end.comparator or "="], amount(end.value, end.unit)), provision, total
            )
    working.warnings.append(_NUMBER_ONLY)
    met = verdicts.pop()
    return Result(met, _VERDICTS[met](value, working.used[0].citation))


TOPICS = [
    Topic(
        "threshold",
        Text("Does a value meet a clause's limit?", "數值是否符合條文的限額？"),
        _threshold,
        documents=None,
        inputs=(
            CLAUSE,
            Input("value", "number", Text("value to test", "要核對的數值"), percent=True),
            Input("unit", "text", Text("its unit", "單位"), optional=True),
            Input(
                "limit",
                "integer",
                Text("which limit, when the clause has several", "第幾個限額"),
                optional=True,
                positive=True,
            ),
        ),
        example={"clause": "hkfe-rules:11A08", "value": "45", "unit": "days"},
    )
]
