"""A fact is asked for exactly when it could change the result, whatever the shape of the conditions."""

import random
from decimal import Decimal
from itertools import product

import pytest

from hkrules.evaluate.statements import Plan, run
from hkrules.model.condition import All, AnyOf, Not
from hkrules.model.limit import Limit
from hkrules.model.statement import Statement
from hkrules.model.text import Clause, Document, Source
from hkrules.model.words import Words

NAMES = ["foggy", "laden", "towed", "tidal"]
TEXT = " ".join(NAMES) + " 9 knots"


def words(text):
    return Words(text, (TEXT.index(text), TEXT.index(text) + len(text)), 0)


def condition(chance, depth):
    if not depth or chance.random() < 0.3:
        return words(chance.choice(NAMES))
    kind = chance.choice([All, AnyOf, Not])
    parts = tuple(condition(chance, depth - 1) for _ in range(2))
    return Not(parts[0]) if kind is Not else kind(parts)


def truth(found, facts):
    if isinstance(found, Words):
        return facts[found.text]
    if isinstance(found, Not):
        return not truth(found.part, facts)
    return (all if isinstance(found, All) else any)(truth(part, facts) for part in found.parts)


@pytest.mark.parametrize("seed", range(60))
def test_against_every_way_that_the_facts_could_be(seed):
    chance = random.Random(seed)
    when, unless = condition(chance, 3), condition(chance, 2)
    limit = Limit("requirement", words("9 knots"), Decimal(9), ">", fact="speed")
    clause = Clause(0, None, "clause", "1", TEXT)
    clause.statements = [Statement("duty", (0, len(TEXT)), "must-not", when=[when], unless=[unless], limits=[limit])]
    plan = Plan(Document("d", "en", "", Source("d", TEXT), [clause]), [clause])
    given = {name: chance.random() < 0.5 for name in NAMES if name in plan.facts and chance.random() < 0.4}
    ways = [dict(zip(NAMES, values, strict=True)) | given for values in product([True, False], repeat=len(NAMES))]

    def applies(facts):
        return truth(when, facts) and not truth(unless, facts)

    matter = {n for n in NAMES if n not in given and any(applies(w) != applies(w | {n: not w[n]}) for w in ways)}
    outcome = run(plan, given)
    assert set(outcome.missing) == matter
    if not matter:
        assert (outcome.status, outcome.value) == (("answered", 9) if applies(ways[0]) else ("exempt", None))
