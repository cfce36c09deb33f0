"""No way to forbid or require, no interruption and no comparator turns a verdict round."""

from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.evaluate.arithmetic import meets
from hkrules.model.limit import complying
from hkrules.model.text import Source
from hkrules.parse import annotate
from hkrules.structure import documents

ABOVE, FROM, BELOW, UP_TO = (lambda x, n: x > n), (lambda x, n: x >= n), (lambda x, n: x < n), (lambda x, n: x <= n)

FORBIDS_EN = [
    "A Broker shall not{aside} carry {size}.",
    "A Broker must not{aside} carry {size}.",
    "A Broker may not{aside} carry {size}.",
    "A Broker should not{aside} carry {size}.",
    "A Broker must never{aside} carry {size}.",
    "A Broker shall{aside} not carry {size}.",
    "A Broker shall in no case{aside} carry {size}.",
    "No Broker shall{aside} carry {size}.",
    "No Broker that is not a bank may{aside} carry {size}.",
    "A Broker is not permitted to{aside} carry {size}.",
    "A Broker is not entitled to{aside} carry {size}.",
    "A Broker is forbidden to{aside} carry {size}.",
    "A Broker is prohibited from carrying {size}.",
    "A Broker shall{aside} refrain from carrying {size}.",
    "A Broker must{aside} ensure that it does not carry {size}.",
    "A Broker shall{aside} keep a ledger and not carry {size}.",
    "A Broker shall{aside} avoid carrying {size}.",
    "Carrying {size} is prohibited.",
    "Under no circumstances may a Broker carry {size}.",
    "A Broker shall keep a ledger and shall not{aside} carry {size}.",
    "A Broker shall not{aside}:\n\n(a) carry {size}; or\n\n(b) lend its seal.",
]
STRAINED_EN = [
    "A Broker is prohibited from{aside} carrying {size}.",
    "A Broker shall refrain from{aside} carrying {size}.",
    "Under no circumstances may a Broker{aside} carry {size}.",
]
"""The sentence grammar cannot read all of these, so they may give no verdict."""
REQUIRES_EN = [
    "A Broker shall{aside} carry {size}.",
    "A Broker is required to{aside} carry {size}.",
    "A Broker that does not clear must{aside} carry {size}.",
    "If it is not a bank, a Broker shall{aside} carry {size}.",
    "A Broker shall not lend its seal and shall{aside} carry {size}.",
]
ASIDES_EN = [
    "",
    ", unless the Registrar agrees,",
    ", without the leave of the Registrar,",
    ", at any time,",
    ", if it is not a bank,",
    ", except as rule 9 allows,",
    " (whether or not it clears)",
]
SIZES_EN = {
    "more than {} lots": ABOVE,
    "in excess of {} lots": ABOVE,
    "over {} lots": ABOVE,
    "a position exceeding {} lots": ABOVE,
    "{} lots or more": FROM,
    "a position equal to or greater than {} lots": FROM,
    "fewer than {} lots": BELOW,
    "a position below {} lots": BELOW,
    "{} lots or less": UP_TO,
}
BOUNDS_EN = {"at least {} lots": FROM, "not less than {} lots": FROM, "no more than {} lots": UP_TO}

FORBIDS_ZH = [
    "經紀商{aside}不得持有{size}。",
    "經紀商{aside}不可持有{size}。",
    "經紀商{aside}不應持有{size}。",
    "經紀商{aside}不准持有{size}。",
    "經紀商{aside}無權持有{size}。",
    "經紀商{aside}一律不得持有{size}。",
    "非屬銀行之經紀商{aside}不得持有{size}。",
    "經紀商{aside}應避免持有{size}。",
    "嚴禁經紀商持有{size}。",
    "經紀商應備置帳簿，且{aside}不得持有{size}。",
    "經紀商{aside}不得有下列行為：\n\n(a) 持有{size}；或\n\n(b) 出借印章。",
]
REQUIRES_ZH = [
    "經紀商{aside}應持有{size}。",
    "經紀商{aside}必須持有{size}。",
    "未辦理結算之經紀商{aside}須持有{size}。",
    "經紀商不得出借印章，並{aside}應持有{size}。",
]
ASIDES_ZH = ["", "，除經本會核准外，", "，除非處長同意，", "在任何時間均", "未經本會同意，", "（不論是否辦理結算）"]
SIZES_ZH = {
    "超過{}手": ABOVE,
    "多於{}手": ABOVE,
    "逾{}手": ABOVE,
    "{}手以上": FROM,
    "{}手或以上": FROM,
    "少於{}手": BELOW,
    "{}手以下": UP_TO,
}
BOUNDS_ZH = {"至少{}手": FROM, "不少於{}手": FROM, "不多於{}手": UP_TO}


def rules(forms, asides, sizes, forbidden):
    """A rule's text, its figure, and the test that a value which complies passes."""

    def write(form, aside, size, number):
        test = sizes[size]
        return form.format(aside=aside, size=size.format(number)), number, lambda x: test(x, number) != forbidden

    return st.builds(write, *map(st.sampled_from, (forms, asides, list(sizes))), st.integers(3, 900))


def read(text):
    (document,) = documents(Source("rules.txt", f"1. {text}\n"))
    annotate(document)
    ((statement, limit),) = [(s, limit) for c in document.clauses for s in c.statements for limit in s.limits]
    return document, statement, limit


@settings(derandomize=True, max_examples=100, deadline=None)
@given(rules(STRAINED_EN, ASIDES_EN, SIZES_EN, True))
def test_a_strained_prohibition_gives_the_right_verdict_or_none(rule):
    text, number, complies = rule
    _, statement, limit = read(text)
    comparator = complying(statement.modality, limit) if limit.executable else None
    values = [number - 1, number, number + 1] if comparator else []
    assert [meets(Decimal(value), comparator, limit.bound) for value in values] == list(map(complies, values))


@settings(derandomize=True, max_examples=500, deadline=None)
@given(
    rules(FORBIDS_EN, ASIDES_EN, SIZES_EN, True)
    | rules(REQUIRES_EN, ASIDES_EN, SIZES_EN | BOUNDS_EN, False)
    | rules(FORBIDS_ZH, ASIDES_ZH, SIZES_ZH, True)
    | rules(REQUIRES_ZH, ASIDES_ZH, SIZES_ZH | BOUNDS_ZH, False)
)
def test_no_verdict_is_inverted(rule):
    text, number, complies = rule
    document, statement, limit = read(text)
    (quantity,) = [quantity for clause in document.clauses for quantity in clause.quantities]
    comparator = complying(statement.modality, limit)
    assert comparator is not None
    assert quantity.comparator == comparator
    for value in (number - 1, number, number + 1):
        assert meets(Decimal(value), comparator, limit.bound) == complies(value)
