"""Facts as people give them: under a name that may be shortened, and in the forms that they type."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from hkrules.errors import BadInput
from hkrules.evaluate.inputs import Facts, Input, Kind
from hkrules.evaluate.statements.periods import CLOCK, calendar_named
from hkrules.evaluate.statements.plan import Fact, Matter, Plan
from hkrules.evaluate.statements.questions import negations
from hkrules.evaluate.statements.units import Figure, rates
from hkrules.messages.bilingual import Text
from hkrules.parse.units import unit_named
from hkrules.read.folding import HAN, fold

_FIGURE = re.compile(
    r"([^\d.+−-]*)([-+−]?[\d,]*\.?\d+(?:e[-+]?\d+)?)\.? ?(million|billion|thousand|[萬億])? ?(\D*)", re.IGNORECASE
)
_POWERS = {"thousand": 3, "萬": 4, "million": 6, "億": 8, "billion": 9}
_LOOKS_LIKE_A_DATE = re.compile(r"\d{4} ?[-/年]|\d{4}\.\d+\.|\d+[-/]\d+[-/]")
_WORD = re.compile(rf"[{HAN}]|[^\W_{HAN}]+")
_FOR_THE_MEASURED = ("value", "actual", "measured", "數值")
_FOR_THE_START = ("from", "date", "start", "event", "event_date", "start_date", "from_date", "日期")


def read_facts(plan: Plan, inputs: Mapping[str, Any]) -> Facts:
    """The inputs, checked, under the plan's names. One that names no fact, or could name two, raises `BadInput`."""
    facts: Facts = {}
    for typed, value in inputs.items():
        if (name := fact_named(plan, typed, value)) is None:
            raise unknown(typed, plan)
        facts[name] = parse(plan.facts[name], value)
    return facts


def unknown(typed: str, plan: Plan) -> BadInput:
    near = _fitting(plan, typed)
    hint = f"it could be {' or '.join(near)}" if near else f"the facts are {', '.join(plan.facts) or 'none'}"
    return BadInput(f"{typed[:60]} is not one fact of this clause; {hint}")


def fact_named(plan: Plan, typed: str, value: Any) -> str | None:
    """Of several that a name fits, the one that can take the value; else the one whose name the others only add to."""
    fitting = _fitting(plan, typed)
    if len(fitting) > 1:
        fitting = [name for name in fitting if _takes(plan.facts[name], value)]
        fitting = [name for name in fitting if all(_words(name) < _words(o) for o in fitting if o != name)]
    return fitting[0] if len(fitting) == 1 else None


def fact_of_matter(plan: Plan, matter: Matter, typed: str) -> str | None:
    """What `value` and `date` mean once one of several limits has been chosen."""
    if typed in _FOR_THE_MEASURED and any(case.comparator for case in matter.cases):
        return matter.measured
    starts = {plan.starts[case] for case in matter.cases if case in plan.starts}
    return starts.pop() if typed in _FOR_THE_START and len(starts) == 1 else None


def _takes(fact: Fact, value: Any) -> bool:
    try:
        parse(fact, value)
    except BadInput:
        return False
    return True


def _words(text: str) -> set[str]:
    return {re.sub(r"(?<=...)(?:ing|ed|es|e|s)$", "", word) for word in _WORD.findall(fold(text).lower())}


def _fitting(plan: Plan, typed: str) -> list[str]:
    """The facts that a name could mean, by the surest way that finds any."""
    facts, words = plan.facts.values(), _words(typed)
    same_sense = [fact for fact in facts if words and negations(fact.name) == negations(typed)]
    judged = [m.measured for m in plan.matters if m.measured and any(case.comparator for case in m.cases)]
    for found in (
        [fact.name for fact in facts if fold(fact.name) == fold(typed)],
        list(dict.fromkeys(plan.starts.values())) if typed in _FOR_THE_START else [],
        [fact.name for fact in same_sense if words <= _words(fact.name)] + judged * (typed in _FOR_THE_MEASURED),
        [fact.name for fact in same_sense if fact.unit and fact.kind != "choice" and words == _words(fact.unit)],
        [fact.name for fact in facts if fact.kind == "number" and not fact.measured and typed in _FOR_THE_MEASURED],
    ):
        if found:
            return list(dict.fromkeys(found))
    return []


def parse(fact: Fact, value: Any) -> Any:
    """A `Figure`, date, bool or str."""
    text = str(_read(fact, "text", value))
    if fact.kind == "boolean":
        return _read(fact, "boolean", text)
    if fact.kind == "calendar":
        return calendar_named(text)
    if fact.kind == "choice":
        fits = [c for c in fact.choices if _words(c) == _words(text)]
        fits = fits or [
            c
            for c in fact.choices
            if _words(text)
            and _words(text) <= _words(f"{c} {fact.name}")
            and _words(text) & _words(c)
            and negations(c) == negations(text)
        ]
        if len(fits) != 1:
            raise BadInput(f"{fact.name} cannot be {text[:60]!r}; valid: {', '.join(fact.choices)}")
        return fits[0]
    if fact.kind == "number" or (fact.kind == "number-or-date" and not _LOOKS_LIKE_A_DATE.match(text)):
        return _figure(fact, text)
    return _moment(fact, text)


def _read(fact: Fact, kind: Kind, value: Any) -> Any:
    return Input(fact.name, kind, Text("", "")).parse(value)


def _figure(fact: Fact, text: str) -> Figure:
    if not (found := _FIGURE.fullmatch(fold(text))):
        return Figure(_read(fact, "number", text))
    value: Decimal = _read(fact, "number", found[2]).scaleb(_POWERS.get((found[3] or "").lower(), 0))
    words = found[1].strip() or found[4].strip()
    unit = words and (unit_named(words) or unit_named(words.upper()))
    if unit is None or (unit and fact.unit and not rates(unit, fact.unit)):
        raise BadInput(f"{fact.name} must be a number{f' in {fact.unit}' * bool(fact.unit)}, not {text[:60]!r}")
    return Figure(value, unit)


def _moment(fact: Fact, text: str) -> date:
    day, clock = re.fullmatch(r"(.*?)(?:[ T](\d\d?:.*))?", text).groups()  # type: ignore[union-attr]
    found: date = _read(fact, "date", day)
    if fact.kind != "time" and fact.unit not in CLOCK:
        return found
    if not clock:
        raise BadInput(f"{fact.name} must be a date and time such as 2027-06-30 14:30, not {text[:60]!r}")
    return datetime(found.year, found.month, found.day) + timedelta(seconds=int(_read(fact, "time", clock)))
