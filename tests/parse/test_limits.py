"""Each figure's role, what it measures, its formula and its conditions, and what is too doubtful to run."""

import re
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.audit.sql_formulas import bound, is_held
from hkrules.evaluate.arithmetic import Sum, Unknown
from hkrules.messages.doubts import DOUBTS
from hkrules.model import LANGS
from hkrules.model.condition import All, AnyOf, Compare, Is, Not
from hkrules.model.limit import complying
from hkrules.model.rules import Operation, formula_from_json, formula_text, formula_to_json
from hkrules.model.text import Source
from hkrules.parse import annotate
from hkrules.parse.limits.site import cue
from hkrules.read.folding import fold
from hkrules.resources import data_path
from hkrules.structure import documents


def clauses(text):
    (document,) = documents(Source("rules.txt", f"1. {text}\n"))
    annotate(document)
    return document.clauses


def statements(text):
    return [statement for clause in clauses(text) for statement in clause.statements]


def limits(text, *roles):
    return [limit for found in statements(text) for limit in found.limits if not roles or limit.role in roles]


def written(condition):
    match condition:
        case Compare():
            return f"{condition.fact} {condition.comparator} {formula_text(condition.bound)}"
        case Is():
            return f"{condition.fact} is {condition.value}"
        case Not():
            return f"not({written(condition.part)})"
        case All() | AnyOf():
            return (" and " if isinstance(condition, All) else " or ").join(map(written, condition.parts))
    return "words"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("A Broker shall flag any order of 900 lots or more within 2 hours.", ["trigger", "requirement"]),
        ("經紀商須在2小時內申報900手或以上的訂單。", ["requirement", "trigger"]),
        ("A Broker shall maintain reserves of $900 or more.", ["requirement"]),
        ("A Broker shall not keep a balance which exceeds $900.", ["requirement"]),
        ("A Broker shall not admit a client whose deposit is below $900.", ["trigger"]),
        ("A Broker shall list the clients who own 8% or more of its shares.", ["trigger"]),
        ("經紀商應檢附持股百分之八以上之股東名冊。", ["trigger"]),
        ("A Broker shall pay a levy of $900.", ["amount"]),
        ("經紀商應繳納規費新臺幣九百元。", ["amount"]),
        ("A Broker shall show its last 2 returns.", []),
        ("A clerk shall be limited to one of the following kinds.", []),
        ("A Broker shall advertise at least once during every period of 9 weeks.", ["requirement", "trigger"]),
        ("A Broker may trade if it has not been fined in the past 4 years.", ["trigger"]),
    ],
)
def test_role(text, wanted):
    assert [limit.role for limit in limits(text)] == wanted


@pytest.mark.parametrize(
    ("text", "measures", "event", "before", "counted"),
    [
        ("A Broker shall, within 9 days after it moves, tell the Registrar.", "tell the Registrar", "it moves", 0, 0),
        ("Within 9 days of a sale, a Broker shall pay the seller.", "pay the seller", "a sale", 0, 0),
        ("A Broker shall post the agenda no later than 9 days before the vote.", "post the agenda", "the vote", 1, 0),
        ("A Broker shall pay within 9 days counting inclusively from the sale.", "pay", "the sale", 0, 1),
        ("A Broker shall pay within 9 days from the day following the sale.", "pay", "the sale", 0, 0),
        ("An appeal may only be lodged before the end of 9 weeks after the ruling.", "lodged", "the ruling", 0, 0),
        ("經紀商應於遷址後九日內通知處長。", "通知處長", "遷址", 0, 0),
        ("經紀商應於成交之即日起算九日內付款。", "付款", "成交", 0, 1),
        ("經紀商應自成交之次日起九日內付款。", "付款", "成交", 0, 0),
        ("經紀商應於投票九日前寄發議程。", "寄發議程", "投票", 1, 0),
        ("帳簿應自結帳之日起至少保存九年。", "保存", "結帳", 0, 0),
    ],
)
def test_a_period_names_its_act_and_its_event(text, measures, event, before, counted):
    (limit,) = limits(text)
    assert (limit.role, limit.doubt) == ("requirement", "")
    assert limit.measures.text.endswith(measures)
    assert (limit.event.text, limit.before_event, limit.counts_event_day) == (event, before, counted)


@pytest.mark.parametrize(
    ("text", "comparator"),
    [
        ("A Broker must not deal within 9 days of a vote.", ">"),
        ("經紀商不得於投票後九日內買賣。", ">"),
        ("A Broker will not be obliged to quote narrower than 9 ticks.", None),
        ("The term shall not be less than 9 days.", ">="),
        ("期間不得少於九日。", ">="),
        ("A ledger shall be kept for 9 years.", ">="),
        ("帳簿應保存九年。", ">="),
        ("The charge shall not exceed, in any case, $9.", "<="),
        ("The term shall at most be 9 months.", "<="),
    ],
)
def test_what_complies(text, comparator):
    (statement,) = statements(text)
    assert [complying(statement.modality, limit) for limit in statement.limits] == [comparator]


def test_a_quantity_is_a_view_of_its_limit():
    (clause,) = clauses("A Broker shall not lend more than $70 per client within 9 days after a default.")
    size, period = clause.quantities
    assert (size.role, size.comparator, size.subject, size.per) == ("requirement", "<=", "lend", "per client")
    assert (period.role, period.event) == ("trigger", "a default")
    assert clause.statements[0].limits[0].when.text == "within 9 days after a default"


@pytest.mark.parametrize(
    ("text", "given_value", "wanted"),
    [
        ("The levy is $30 or 2% of the price, whichever is higher.", 2000, "40"),
        ("The levy is the lesser of $30 and 2% of the price.", 2000, "30"),
        ("The levy shall not exceed the lesser of the price and $30.", 20, "20"),
        ("The levy is 3 times the tariff.", 7, "21"),
        ("The levy is $70 plus $9 for each branch.", 3, "97"),
        ("The levy is 2% of the price, subject to a minimum of $40 and a maximum of $900.", 100, "40"),
        ("The levy is 2% of the price, subject to a minimum of $40 and a maximum of $900.", 90000, "900"),
        ("The levy is 2% of the price, but not more than $900.", 90000, "900"),
        ("The levy is $5 for each $2,000 or part of it of the price.", 4001, "15"),
        ("The levy is $5 for every complete 2,000 tonnes.", 5999, "10"),
        ("The levy is 2% of the turnover in excess of $9,000.", 10000, "20"),
        (
            "The levy is 3% of the first $1,000 of the price, 2% of the next $4,000 and 1% of the remainder.",
            7000,
            "130",
        ),
        ("The levy is 3% of the first $1,000 of the price, 2% of the next $4,000 and 1% of the remainder.", 500, "15"),
        ("A vote must be backed by at least two-thirds of the directors.", 9, "6"),
        ("A Broker must keep at least the greater of:\n\n(a) $30; and\n\n(b) 2% of its debts and dues.", 5000, "100"),
        ("經紀商須繳付規費30港元或價格的2%，以較高者為準。", 2000, "40"),
        ("借款不得超過成本或30港元，以較低者為準。", 20, "20"),
        ("經紀商須繳付成交額的2%，最低40港元，最高900港元。", 90000, "900"),
        ("經紀商應按成交額之百分之二繳納規費，但最高不得超過新臺幣九百元。", 90000, "900"),
        ("規費為成交額每2,000港元或其部分收取5港元。", 4001, "15"),
        ("規費為成交額1,000港元以下部分按3%，超過1,000港元部分按1%。", 3000, "50"),
        ("經紀商須維持資本不少於下列兩者中較高者：\n\n(a) 30港元；及\n\n(b) 其負債的2%。", 5000, "100"),
        ("決議應有三分之二以上董事之出席。", 9, "6"),
    ],
)
def test_a_formula_in_prose_is_worked_out(text, given_value, wanted):
    (limit,) = limits(text)
    assert limit.executable
    assert Sum(limit.bound).value(lambda _: Decimal(given_value)) == Decimal(wanted)
    assert formula_from_json(formula_to_json(limit.bound)) == limit.bound


def test_a_cell_and_a_sentence_read_alike():
    words = "2% of the price, subject to a minimum of $40"
    (table,) = [c.table for c in clauses(f"Levies are as follows:\n\nGoods\tLevy\nTin\t{words}\nZinc\t$5") if c.table]
    assert table.rows[0].cells[1].formula == limits(f"The levy is {words}.")[0].bound


def test_an_unknown_input_gives_a_range_through_the_new_operators():
    steps = Operation("min", Operation("started", Operation("excess", "price", Decimal(9)), Decimal(2)), Decimal(7))
    value = Sum(steps).value(Unknown.of)
    assert (value.low, value.high) == (0, 7)


def test_the_audit_refuses_an_operator_that_sql_cannot_work_exactly():
    assert not is_held(bound(Operation("started", "bid", Decimal(2)), {}))
    assert bound(Operation("excess", "bid", Decimal(2)), {"bid": Decimal(7)}) == 5


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("If its debt exceeds 9% of its assets, a Broker shall report.", "debt > 9% * assets"),
        ("If it owns a yard and the rent is below $9, a Broker shall report.", "words and rent < 9"),
        ("If a Broker fails to answer at least 90% of the calls, it shall report.", "not(answer >= 90% * calls)"),
        ("If the rent is over $2 but under $9, a Broker shall report.", "rent > 2 and rent < 9"),
        ("A Broker shall flag any order of 900 lots or more.", "flag_order >= 900"),
        ("If it is insolvent or owes more than $9, a Broker shall report.", "words"),
        ("If it moves within 9 days after a vote, a Broker shall report.", "words"),
        ("負債超過資產之百分之九者，經紀商應申報。", "負債 > 9% * 資產"),
        ("租金達新臺幣九萬元或資本百分之二以上者，經紀商應申報。", "租金 >= 90000 or 租金 >= 2% * 資本"),
        ("如經紀商未能回應至少90%的要求，須申報。", "not(回應 >= 90% * 要求)"),
    ],
)
def test_a_condition_is_tested_only_if_the_test_says_all_of_it(text, wanted):
    (statement,) = statements(text)
    assert " and ".join(map(written, statement.when)) == wanted


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("An order must be at least 60 lots for tier 1 and 25 lots for tier 2.", ["tier is 1", "tier is 2"]),
        (
            "The levy is $10 if the price is below $900, and $20 if the price is $900 or more.",
            ["price < 900", "price >= 900"],
        ),
        (
            "A bid shall have a minimum size of 60 lots for tier 1 and a minimum size of 25 lots for tier 2.",
            ["tier is 1", "tier is 2"],
        ),
        (
            "A bid must be for at least 60 lots in a busy market and for at least 25 lots in a calm or shut one.",
            ["words"] * 2,
        ),
        ("訂單應包含最少60手屬於甲組的股份，以及最少25手屬於乙組或丙組的股份。", ["words"] * 2),
        ("For tin cargo, the levy is $10; for zinc cargo, the levy is $20.", ["cargo is tin", "cargo is zinc"]),
        ("就錫貨物而言，規費為10港元；就鋅貨物而言，規費為20港元。", ["貨物 is 錫", "貨物 is 鋅"]),
    ],
)
def test_cases_are_told_apart(text, wanted):
    found = [(s, limit) for s in statements(text) for limit in s.limits if limit.role != "trigger"]
    assert [written(limit.when or s.when[0]) for s, limit in found] == wanted
    assert len({limit.fact for _, limit in found}) == 1
    assert all(limit.executable for _, limit in found)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("A Broker shall pay within 9 days after the sale or by 1 May, whichever is earlier.", "bound"),
        ("A Broker shall pay a levy of $900, prorated for the first year.", "bound"),
        ("A Broker shall pay 2% of the price, but the levy shall not exceed $900.", "bound"),
        ("The levy is 3% of the first $1,000 and 2% of the next $4,000.", "bound"),
        ("A Broker shall hold at least $900, or a guarantee.", "alternative"),
        (
            "A clerk shall have one of the following:\n\n(a) at least 9 years of service;\n\n(b) a degree.",
            "alternative",
        ),
        ("A Broker shall not hold more than 9 lots for more than 3 days.", "several"),
        ("A Broker shall not deal for a period of 9 months.", "direction"),
        ("A Broker shall pay within eight (9) days.", "digits"),
        ("經紀商應具備下列資格之一：\n\n(a) 具有九年以上工作經驗。\n\n(b) 取得學位。", "alternative"),
        ("經紀商應繳納規費新臺幣九百元，不足一年者按比例計算。", "bound"),
    ],
)
def test_what_could_run_wrongly_is_not_run(text, doubt):
    limit = limits(text, "requirement", "amount")[0]
    assert (limit.doubt, limit.executable) == (doubt, False)
    assert doubt in DOUBTS


@pytest.mark.parametrize(
    ("text", "caveat"),
    [
        (
            "A Broker shall pay within 9 days, or such longer period as a court allows.",
            "or such longer period as a court allows",
        ),
        ("資本不得低於九億美元或等值外幣。", "或等值外幣"),
    ],
)
def test_a_discretion_is_a_caveat_and_no_doubt(text, caveat):
    (limit,) = limits(text)
    assert limit.executable
    assert [words.text for words in limit.caveats] == [caveat]


def test_a_deadline_is_for_the_last_of_two_dated_objects():
    (limit,) = limits("A Broker shall file its plan by the end of the year, and a review within 9 days after that.")
    assert limit.measures.text == "review"


def test_different_things_never_share_a_name():
    opening = "The total of all the loans that are made by it to"
    one, other = limits(f"{opening} banks shall not exceed $9. {opening} funds shall not exceed $7.")
    assert one.fact != other.fact


def test_time_that_has_passed_measures_itself():
    (limit,) = limits("A Broker may close an account if 9 years have elapsed since the last trade.")
    assert (limit.role, limit.measures.text, limit.event.text) == ("trigger", "elapsed", "the last trade")


def test_one_verb_on_two_things_gives_two_names():
    one, other = limits("帳簿應至少保存九年。憑證應至少保存三年。")
    assert (one.fact, other.fact) == ("保存", "保存_no2")


def test_a_definition_keeps_its_comparator_and_subject():
    (quantity,) = [
        q for c in clauses('"Large order" means an order whose size exceeds 900 lots.') for q in c.quantities
    ]
    assert (quantity.comparator, quantity.subject, quantity.role) == (">", "size", "trigger")


PIECES = {
    "en": "A Broker |shall |not |pay |if |unless |, |; |. |(|)|or |and |$9 |2% |of |the price |within |9 days |"
    "after |more than |whichever is higher |the lesser of |for each |or part |plus |the first |0 |twice |for |"
    ":\n\n(a) |\n\n(b) ",
    "zh": "經紀商|應|不得|繳納|如|，|；|。|（|）|或|九元|百分之二|之|價格|於|九日|內|後|起|超過|以上|"
    "以較高者為準|每|部分按|零|兩倍|者|但|為限|同意|：\n\n(a) |\n\n(b) ",
}


@settings(derandomize=True, max_examples=500, deadline=None)
@given(
    st.one_of(st.lists(st.sampled_from(p.split("|")), min_size=2, max_size=18).map("".join) for p in PIECES.values())
)
def test_any_text_gives_limits_that_quote_it(text):
    found = clauses(text)
    for limit in (limit for clause in found for statement in clause.statements for limit in statement.limits):
        assert not limit.doubt or limit.doubt in DOUBTS
        for words in filter(None, (limit.words, limit.measures, limit.event, limit.per, *limit.terms.values())):
            assert found[words.position].words(words.span) == words.text


EXAMPLES = [
    pytest.param(lang, name, example, id=f"{lang}-{name}-{index}")
    for lang in LANGS
    for examples, name in re.findall(
        r"^// e\.g\. (.*)\n(\w+):",
        data_path("grammar", f"limits-{lang}.lark").read_text(encoding="utf-8"),
        re.MULTILINE,
    )
    for index, example in enumerate(examples.split(" | "))
]


@pytest.mark.parametrize(("lang", "name", "example"), EXAMPLES)
def test_an_example_in_the_grammar(lang, name, example):
    before, wanted, after = re.fullmatch("(?:‹(.*?)›)?(.*?)(?:‹(.*?)›)?", example).groups("")
    text = f"{before}{wanted}{after} " if lang == "en" else fold(f"{before}{wanted}{after}文")[:-1]
    start, end = len(before), len(before) + len(wanted)
    spans = [(at, stop) for at in (start, start + 1) for stop in range(end, len(text) + 1)]
    found = [cue(lang, name).match(text, *span) for span in spans] + [cue(lang, name).match(f" {text}")]
    assert text[start:end].strip() in [match[0].strip() for match in found if match]


@pytest.mark.parametrize(
    "sentence",
    [
        "The Port must refuse to let a pilot hold more than 9 lots.",
        "A pilot must decline to carry more than 9 tonnes.",
        "港務局應拒絕讓船主持有超過9張合約。",
        "船主須停止持有超過9張合約。",
    ],
)
def test_a_verb_of_unknown_sense_never_makes_more_than_a_requirement(sentence):
    assert limits(sentence)
    assert [limit for limit in limits(sentence, "requirement") if limit.executable] == []


@pytest.mark.parametrize(
    "sentence",
    [
        "A pilot is not authorised to carry more than 9 tonnes.",
        "A pilot shall be ineligible to hold more than 9 lots.",
        "A pilot must avoid holding more than 9 lots.",
        "船主不能持有超過9張合約。",
        "船主切勿持有超過9張合約。",
        "船主不獲准持有超過9張合約。",
    ],
)
def test_less_usual_ways_to_forbid(sentence):
    (found,) = statements(sentence)
    assert [(complying(found.modality, limit), limit.doubt) for limit in found.limits] == [("<=", "")]


def test_a_frequency_keeps_its_period():
    (limit,) = limits("A pilot shall test the radio at least once every 2 years.", "requirement")
    assert limit.per.text == "every 2 years"


def test_a_proviso_that_releases_is_never_run_as_a_condition():
    text = "A pilot shall set aside 9% of each fee; provided that it need no longer do so once it retires."
    assert [limit for limit in limits(text) if limit.executable] == []


def test_a_case_before_a_colon_is_never_dropped():
    found = statements("The owner is a bank: its stake shall not exceed 9% of the capital.")
    assert all(each.when or limit.doubt for each in found for limit in each.limits)
    assert any(each.limits for each in found)


def test_a_period_after_per_ends_with_its_unit():
    (limit,) = limits("A pilot shall send a statement at least once per month free of charge.", "requirement")
    assert limit.per.text == "per month"
