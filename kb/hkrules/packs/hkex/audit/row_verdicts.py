"""Each row of a log with its verdict; and for a breach, the limit, the actual value and the clause."""

from decimal import Decimal

from hkrules.audit.sql_formulas import INFINITY, as_text, bound, choose, compiled, is_held
from hkrules.evaluate import TOPICS
from hkrules.evaluate.settle import Outcome, Reading
from hkrules.model.rules import Formula, Operation, formula_facts
from hkrules.packs.hkex.audit.judge import Group, Judge
from hkrules.packs.hkex.topics.checks import Check, QuoteTopic

MOST_BREACHES = max(len(topic.checks) for topic in TOPICS.values() if isinstance(topic, QuoteTopic))

PARTS = ("check", "citation", "actual", "limit")


def judged_rows(judge: Judge) -> str:
    """SQL for the log's rows, with their numbers, `verdict`, `status`, `reason` and each breach's `PARTS`.

    The parts of the first breach are `check0`, `citation0` and so on. They are worked out only if they are selected.
    """
    signatures, formulas = judge.signatures, dict[Formula, int]()
    columns = {f"group_{name}": kind for name, kind in signatures.columns.items()}
    columns |= dict.fromkeys(["verdict", "status", "why", "clause", "cycle", "as_continuous"], "VARCHAR")
    for place in range(MOST_BREACHES):
        columns |= {f"group_{part}{place}": "VARCHAR" for part in PARTS} | {f"formula{place}": "INTEGER"}
    judge.engine.load("groups", columns, [_group_row(judge, group, formulas) for group in judge.groups])

    limits = [as_text(compiled(formula, signatures.precision).sql) for formula in formulas] or ["NULL"]
    measured = " ".join(f"WHEN '{check}' THEN {as_text(sql)}" for check, sql in signatures.figures.items())
    measured = measured or "WHEN NULL THEN NULL"
    parts = [
        f"group_check{place} AS check{place}, group_citation{place} AS citation{place}, "
        f"coalesce(group_actual{place}, CASE group_check{place} {measured} END) AS actual{place}, "
        f"coalesce(group_limit{place}, CASE WHEN formula{place} IS NOT NULL "
        f"THEN {choose(f'formula{place}', limits)} END) AS limit{place}"
        for place in range(MOST_BREACHES)
    ]
    matches = " AND ".join(f"{name} IS NOT DISTINCT FROM group_{name}" for name in signatures.columns)
    return (
        f"(SELECT *, coalesce(malformed, why) AS reason, {', '.join(parts)} "
        f"FROM {signatures.query(judge.table.numbered)} LEFT JOIN groups ON {matches})"
    )


def _group_row(judge: Judge, group: Group, formulas: dict[Formula, int]) -> list[object]:
    """A figure that differs between the group's rows is left NULL, for SQL to work out."""
    parts: list[object] = []
    checks = {check.key: check for check in judge.rulebook.topic.checks}
    for breach in group.breaches:
        parts += [breach["check"], breach["citation"]]
        if group.is_alone:
            parts += [breach["actual"], breach["limit"], None]
        else:
            limit = _limit(judge, group, checks[breach["check"]])
            fixed = isinstance(limit, Decimal)
            parts += [None, breach["limit"], None] if fixed else [None, None, formulas.setdefault(limit, len(formulas))]
    reason = group.reason
    said = [reason.status, reason.reason, next(iter(reason.citations), None)] if reason else [None] * 3
    return [
        *group.signature,
        group.verdict,
        *said,
        group.case and group.case.cycle,
        _as_continuous(judge, group),
        *parts,
    ]


def _as_continuous(judge: Judge, group: Group) -> str:
    """Its verdict toward the time quoted. An offer alone may pass only by a waiver that is for answers to requests."""
    if group.verdict != "pass" or "bid" in group.inputs:
        return group.verdict
    answer = judge.rulebook.evaluate(judge.rulebook.topic.name, group.inputs | {"mode": "continuous"})
    return "unjudged" if answer.status != "answered" else "pass" if answer.value else "breach"


def _limit(judge: Judge, group: Group, check: Check) -> Formula:
    """The formula behind a limit in the group's answer. Where a fact is missing, the most that it could come to."""
    working = _shown(judge, group).working
    used = [provision.rule for provision in working.used]
    scaling = check.scaling if check.scaling and any(rule.subject == check.scaling.subject for rule in used) else None
    limit: Formula = Decimal(0)
    for rule in used:
        if rule.subject in (*check.subjects, check.floor) and (part := rule.formula) is not None:
            if scaling and rule.subject in check.subjects:
                part = scaling.applied(part, working.facts[scaling.factor])
            limit = Operation("max", limit, part)
    varying = {name for name in judge.signatures.measured if name in group.inputs}
    numbers = {name: working.number(name) for name in formula_facts(limit) if name not in varying}
    limit = bound(limit, {name: value if isinstance(value, Decimal) else INFINITY for name, value in numbers.items()})
    assert is_held(limit)
    return limit


def _shown(judge: Judge, group: Group) -> Outcome:
    """The working that the answer shows: in the first language that speaks, the way with the fewest breaches."""
    topic = judge.rulebook.topic
    facts = topic.defaults | topic.parse(group.inputs)
    ways = (Reading(topic, book, None, facts).outcomes for book in judge.rulebook.books)
    spoken = next(outcomes for outcomes in ways if outcomes[0].result.status == "answered")
    return min(spoken, key=lambda outcome: len(outcome.working.details["breaches"]))
