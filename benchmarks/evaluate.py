"""How fast a rule is evaluated: warm against zen-engine on the same table, cold against `sqlite-utils --version`.

python benchmarks/evaluate.py [PATH...]      the texts to build; none means the bundled corpus
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

import zen

import hkrules
from hkrules.model.rules import Band, Operation

ROUNDS, CALLS, COLD_RUNS = 15, 400, 25
COLUMNS = ("level", "expiry", "days_to_expiry")
FLOOR_COLUMNS = ("etf", "tick", "underlying_price")


def expression(formula):
    if not isinstance(formula, Operation):
        return str(formula)
    left, right = expression(formula.left), expression(formula.right)
    if formula.operator in ("min", "max"):
        return f"{formula.operator}([{left}, {right}])"
    return f"({left} / 100 * {right})" if formula.operator == "%" else f"({left} {formula.operator} {right})"


def condition(test):
    if not isinstance(band := test.accepts, Band):
        return ", ".join(str(value) if isinstance(value, Decimal) else json.dumps(value) for value in test.accepts)
    if band.low is None:
        return f"{'<=' if band.high_included else '<'} {band.high}"
    return f"{'>=' if band.low_included else '>'} {band.low}"


def decision_table(name, rules, columns):
    rows = [
        {"_id": str(index), "out": expression(rule.formula)}
        | dict.fromkeys(columns, "")
        | {test.fact: condition(test) for test in rule.when if test.fact in columns}
        for index, rule in enumerate(rules)
        if rule.subject == name and rule.formula is not None
    ]
    inputs = [{"id": column, "name": column, "field": column} for column in columns]
    outputs = [{"id": "out", "name": name, "field": name}]
    content = {"hitPolicy": "first", "inputs": inputs, "outputs": outputs, "rules": rows}
    return {"id": name, "name": name, "type": "decisionTableNode", "content": content}


def peer(kb):
    """The English table and floors as a zen-engine decision, made from the rules that hkrules read."""
    rules = [rule for clause in kb.document("otr-sch2", "en").clauses for rule in clause.rules]
    widest = {"expressions": [{"id": "widest", "key": "widest", "value": "max([spread, floor])"}]}
    nodes = [
        {"id": "in", "name": "in", "type": "inputNode"},
        decision_table("spread", rules, COLUMNS),
        decision_table("floor", rules, FLOOR_COLUMNS),
        {"id": "max", "name": "max", "type": "expressionNode", "content": widest},
        {"id": "out", "name": "out", "type": "outputNode"},
    ]
    pairs = [("in", "spread"), ("in", "floor"), ("spread", "max"), ("floor", "max"), ("max", "out")]
    edges = [{"id": f"{a}-{b}", "sourceId": a, "targetId": b, "type": "edge"} for a, b in pairs]
    return zen.ZenEngine().create_decision(json.dumps({"nodes": nodes, "edges": edges}))


def quotes():
    chance = random.Random(1)
    return [
        {
            "level": chance.randint(1, 3),
            "expiry": chance.choice(["spot-month", "next-month-2", "quarter-1"]),
            "days_to_expiry": chance.randint(0, 20),
            "bid": f"{chance.uniform(0.05, 30):.2f}",
            "underlying_spread": chance.choice(["0.05", "0.1", "0.2"]),
            "underlying_price": f"{chance.uniform(5, 500):.1f}",
            "tick": chance.choice(["0.01", "0.001"]),
            "etf": chance.random() < 0.2,
        }
        for _ in range(CALLS)
    ]


def seconds(work, clock):
    started = clock()
    work()
    return clock() - started


def race(ours, theirs, rounds, clock=time.perf_counter):
    """The median time of each, taking turns so that both meet the same load."""
    times = [(seconds(ours, clock), seconds(theirs, clock)) for _ in range(rounds)]
    return map(statistics.median, zip(*times, strict=True))


def warm(db):
    kb, asked = hkrules.KnowledgeBase(db), quotes()
    decision = peer(kb)
    numeric = [{k: float(v) if isinstance(v, str) and k != "expiry" else v for k, v in q.items()} for q in asked]
    for quote, numbers in zip(asked, numeric, strict=True):
        answer = kb.evaluate("stock-option-spread", **quote)
        assert answer.steps
        assert abs(float(answer.value) - decision.evaluate(numbers)["result"]["widest"]) < 1e-9
    for name, read in (("warm", "value"), ("warm, with the steps worded", "steps")):
        ours, theirs = race(
            lambda read=read: all(getattr(kb.evaluate("stock-option-spread", **quote), read) for quote in asked),
            lambda: all(decision.evaluate(numbers) for numbers in numeric),
            ROUNDS,
            time.process_time,
        )
        print(f"{name}: hkrules {ours / CALLS * 1e6:.0f} µs, zen-engine {theirs / CALLS * 1e6:.0f} µs a call", end="")
        print(f": {theirs / ours:.2f} times as fast")


def cold(db):
    scripts = Path(sys.executable).parent
    inputs = [f"{name}={value}" for name, value in quotes()[0].items()]
    ours, theirs = race(
        lambda: subprocess.check_output([scripts / "hkrules", "eval", "stock-option-spread", *inputs, "--db", db]),
        lambda: subprocess.check_output([scripts / "sqlite-utils", "--version"]),
        COLD_RUNS,
    )
    print(f"cold: hkrules eval {ours * 1e3:.0f} ms, sqlite-utils --version {theirs * 1e3:.0f} ms", end="")
    print(f": {ours / theirs:.2f} times as long")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        built = hkrules.build(sys.argv[1:], Path(folder) / "rules.db").db
        warm(built)
        cold(built)
