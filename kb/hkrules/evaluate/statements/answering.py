"""The work of the `rule` topic, on one language's text at a time.

One language leads: it names the facts and asks for them. The other is run on the same facts, and only agrees,
disagrees or is silent.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hkrules.errors import BadInput
from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.statements import wording
from hkrules.evaluate.statements.deciding import Decider, Open
from hkrules.evaluate.statements.given import fact_named, fact_of_matter, parse, unknown
from hkrules.evaluate.statements.plan import Matter, Plan, leaves
from hkrules.evaluate.statements.running import Outcome, passed_over, result_to_dict, run
from hkrules.evaluate.statements.sources import source_of
from hkrules.evaluate.statements.twins import Bridge, contradicts
from hkrules.evaluate.topics.cited import cited, take_cited
from hkrules.evaluate.topics.table import KEYS, look_up
from hkrules.evaluate.working import Result, Silent, Working, waiting
from hkrules.messages.bilingual import Text
from hkrules.model.condition import All, words_of
from hkrules.model.words import Words

_TAKEN_AS = Text("{} is taken as {}.", "{} 視作 {}。")
_NO_TWIN = Text("No limit that matches this one was read in it.", "當中未讀到與此對應的限額。")
_NO_SUCH_CONDITION = Text("No condition that matches this one was read in it.", "當中未讀到與此對應的條件。")
_TURNS_ON = Text("It also turns on: {}.", "當中另須視乎：{}。")
_FOLLOWED = Text(
    "{} has a condition that could not be matched with the other text's, and was not tested: “{}” ({})",
    "{} 的以下條件未能與另一文本對應，故未有核對：「{}」（{}）",
)
_HAS_TABLE = Text(
    "{} also has a table, which is not part of this answer. For a cell, give row and column.",
    "{} 另有表格，未計入本答案。如需計算其中一格，請輸入 row 及 column。",
)
_OWN_TOPIC = Text("This clause has its own topics, which know more of it: {}.", "這項條文另有更全面的專用計算：{}。")
_MOST_PLANS = 2000


def plan_of(working: Working, book: Book) -> Plan:
    """The plan of the cited clause, which is made once."""
    key = "plan", working.facts["clause"]
    if key not in book.kept:
        if len(book.kept) > _MOST_PLANS:
            book.kept.clear()
        book.kept[key] = Plan(book.document, cited(working, book.document))
    plan: Plan = book.kept[key]
    if book is working.book:
        take_cited(working, plan.clauses)
        working.weighed = plan.gathering.weighed
    return plan


def answer_rule(working: Working) -> Result:
    ours, theirs = plan_of(working, working.book), None
    with suppress(Silent):
        theirs = plan_of(working, working.twin) if working.twin else None
    inputs = {name: value for name, value in working.facts.items() if name not in working.inputs}
    _point_to_topics(working, ours)
    if any(clause.table for clause in ours.clauses):
        if any(key.name in working.facts for key in KEYS) or not _wants_prose(working, ours, theirs, inputs):
            return _cell(working, ours, inputs)
        working.warnings.append(_HAS_TABLE(working.facts["clause"]))
    if theirs is None or _standing(ours, inputs, working.first) > _standing(theirs, inputs, not working.first):
        facts, _ = _facts(working, ours, theirs, inputs)
        return _written(working, ours, run(ours, facts, _chosen(working, ours)))
    return _second_opinion(working, theirs, ours, inputs)


def _wants_prose(working: Working, ours: Plan, theirs: Plan | None, inputs: Mapping[str, Any]) -> bool:
    """A table of figures comes first, unless the inputs choose one of the limits in the clause's sentences."""
    cells = (cell for clause in ours.clauses if clause.table for row in clause.table.rows for cell in row.cells)
    if ours.has_figures and all(cell.formula is None for cell in cells):
        return True
    named = (
        plan.facts.get(fact_named(plan, *pair) or "") for plan in (ours, theirs) if plan for pair in inputs.items()
    )
    return "limit" in working.facts or any(fact and (fact.measured or fact.kind == "date") for fact in named)


def _standing(plan: Plan, inputs: Mapping[str, Any], first: bool) -> tuple[bool, int, bool]:
    """The language that leads has something to run, and the more of the names that were given."""
    known = sum((name in plan.facts) + bool(fact_named(plan, name, value)) for name, value in inputs.items())
    return plan.has_figures, known, first


def _facts(working: Working, lead: Plan, other: Plan | None, inputs: Mapping[str, Any]) -> tuple[Facts, Facts]:
    """The facts for each language, whichever language's names they were given under."""
    ours: Facts = {}
    theirs: Facts = {}
    chosen = _chosen(working, lead)
    for typed, value in inputs.items() if lead.facts else ():
        plan, facts = (lead, ours) if fact_named(lead, typed, value) or other is None else (other, theirs)
        if chosen and (name := fact_of_matter(lead, chosen[0], typed)):
            plan, facts = lead, ours
        elif (name := fact_named(plan, typed, value)) is None:
            raise unknown(typed, lead)
        if facts.setdefault(name, parsed := parse(plan.facts[name], value)) != parsed:
            raise BadInput(f"{name} is given twice, with different values")
        if name != typed and plan.document is working.book.document:
            working.step(_TAKEN_AS(typed, name))
    if other is None:
        return ours, theirs
    return Bridge(other, lead).carried(theirs) | ours, Bridge(lead, other).carried(ours) | theirs


def _chosen(working: Working, plan: Plan) -> list[Matter] | None:
    if "limit" not in working.facts or not plan.matters:
        return None
    if (number := int(working.facts["limit"])) > len(plan.matters):
        raise BadInput(f"limit must be from 1 to {len(plan.matters)} for {working.facts['clause']}")
    return [plan.matters[number - 1]]


def _written(working: Working, plan: Plan, outcome: Outcome, gist: str = "") -> Result:
    for worked in outcome.results:
        working.cite(source_of(plan.document, worked.case))
    for text, total, provision in outcome.steps:
        working.step(text, provision, total)
    working.warnings += outcome.warnings
    working.asked = {name: fact.label for name, fact in plan.facts.items()}
    working.details["facts"] = [fact._asdict() | {"choices": list(fact.choices)} for fact in plan.facts.values()]
    working.details["results"] = [result_to_dict(plan, worked) for worked in outcome.results if worked.case.limit]
    if outcome.status == "needs-input":
        return waiting(*outcome.missing)._replace(summary=outcome.summary)
    if outcome.status == "not-covered":
        raise Silent(outcome.summary, working.facts["clause"])
    return Result(outcome.value, outcome.summary, outcome.unit, outcome.status, gist)


def _second_opinion(working: Working, lead: Plan, plan: Plan, inputs: Mapping[str, Any]) -> Result:
    leads, facts = _facts(working, lead, plan, inputs)
    led, bridge = run(lead, leads, _chosen(working, lead)), Bridge(lead, plan)
    if led.status == "needs-input":
        raise Silent(wording.NOTHING)
    follows = {bridge.cases[case]: applies for case, applies in led.applied.items() if case in bridge.cases}
    matters = bridge.matters(led.matters)
    outcome = run(plan, facts, matters, follows) if matters else run(plan, facts, [])
    if not matters and plan.has_figures:
        raise Silent(_NO_TWIN)
    if outcome.status == "needs-input":
        raise Silent(
            _TURNS_ON([f"{name} ({plan.facts[name].label.render(plan.document.lang)})" for name in outcome.missing])
        )
    working.unread += _untested(plan, facts, outcome)
    if "not-covered" in (led.status, outcome.status):
        return _written(working, plan, outcome)
    if contradicts(bridge, led, outcome):
        if _set_aside_by_words(bridge, leads, outcome):
            raise Silent(_NO_SUCH_CONDITION)
        return _written(working, plan, outcome, "differs")
    if led.status != outcome.status or isinstance(led.value, bool) != isinstance(outcome.value, bool):
        raise Silent(_NO_TWIN)
    if working.first and not isinstance(led.value, bool) and len(outcome.results) != len(led.results):
        raise Silent(_NO_TWIN)  # the summary that is shown must have every limit that the value has
    # It agrees, though perhaps in another unit or with fewer limits.
    outcome.value, outcome.unit = led.value, led.unit
    return _written(working, plan, outcome)


def _set_aside_by_words(bridge: Bridge, facts: Facts, second: Outcome) -> bool:
    """The leading text drops a limit on a yes or no that the other may put elsewhere: in its action, or a proviso."""
    decider = Decider(bridge.ours, facts, {})
    for case, twin in bridge.cases.items():
        if second.applied.get(twin) and case.runs and decider.applies(case, {}) is False:
            failed = [c for c in case.when if decider.holds(c, {}) is False]
            if any(isinstance(leaf, Words) for c in failed for leaf, _ in leaves(c)):
                return True
            if not failed and (twin.unless or bridge.theirs.gathering.remarks.get(twin)):
                return True
    return False


def _untested(plan: Plan, facts: Facts, outcome: Outcome) -> list[Text]:
    """The conditions of a limit that was taken to apply only because its twin does."""
    decider, found = Decider(plan, facts, {}), []
    for matter in outcome.matters:
        applying = [case for case in matter.cases if outcome.applied.get(case)]
        if applying and not any(decider.applies(case, {}) is True for case in applying):
            every = leaves(All((*applying[0].when, *applying[0].unless)))
            untested = [(leaf, test) for leaf, _ in every if isinstance(test := decider.holds(leaf, {}), Open)]
            said = " … ".join(words.text for leaf, _ in untested for words in words_of(leaf))
            found.append(
                _FOLLOWED(plan.cite(applying[0]), said, sorted({n for _, test in untested for n in test.names}))
            )
    return found


def _point_to_topics(working: Working, plan: Plan) -> None:
    from hkrules.evaluate.topics import TOPICS

    subjects = {rule.subject for clause in plan.clauses for rule in clause.rules}
    if own := [t.name for t in TOPICS.values() if plan.document.id in t.document_ids and t.reads & subjects]:
        working.warnings.append(_OWN_TOPIC(own))


def _cell(working: Working, plan: Plan, inputs: Mapping[str, Any]) -> Result:
    """A cell of the clause's table, under the conditions of the sentence that leads in to it."""
    table = next(clause for clause in plan.clauses if clause.table)
    lead = Plan(plan.document, [c for c in plan.clauses if c.position == table.position - 1 and not c.table])
    matters = [matter for matter in lead.matters[-1:] if matter.cases[0].limit is None and lead.facts]
    facts = {name: parse(lead.facts[name], value) for name, value in inputs.items() if name in lead.facts}
    gate = run(lead, facts, matters) if matters else None
    if gate and gate.status == "exempt":
        return _written(working, lead, gate)
    result = look_up(working, {name: value for name, value in inputs.items() if name not in facts})
    working.warnings += passed_over(plan, [])
    if gate and gate.missing and working.first:
        working.asked = {name: fact.label for name, fact in lead.facts.items()}
        return waiting(*gate.missing, *getattr(result.value, "names", ()))
    return result
