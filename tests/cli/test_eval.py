"""`hkrules eval` and `hkrules topics`: bad input, batches, help and schemas."""

import json
import subprocess
import sys
from decimal import localcontext

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evaluating import QUOTE
from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS

SIZE = '{"topic": "stock-option-size", "inputs": {"level": "２"}}'


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("stock-option-sprad", "did you mean 'stock-option-spread'?"),
        ("stock-option-spread levl=1", "did you mean 'level'?"),
        ("stock-option-spread level=4", "level cannot be '4'; valid: 1, 2, 3"),
        ("stock-option-spread level=1.5", "level must be a whole number"),
        ("stock-option-spread expiry=spot-mnth", "did you mean 'spot-month'?"),
        ("stock-option-spread bid=-1", "bid must be zero or more"),
        ("stock-option-spread bid=$-1", "bid must be zero or more"),
        ("stock-option-spread bid=NaN", "bid must be a number"),
        ("stock-option-spread bid=1e999", "bid must be below"),
        ("stock-option-spread bid=1,25", "bid must be a number"),
        ("stock-option-spread bid=5%", "bid must be a number"),
        ("stock-option-spread tick=0", "tick must be more than zero"),
        ("stock-option-spread etf=perhaps", "etf must be yes or no"),
        ("stock-option-spread bid", "name=value"),
        ("stock-option-spread bid=1 bid=2", "given twice"),
        ("stock-option-spread trade_date=01/02/2027", "a date such as"),
        ("stock-option-spread trade_date=2027-02-30", "a date such as"),
        ("stock-option-spread trade_date=2027-02-03 expiry_date=2027-02-01", "is before trade_date"),
        ("stock-option-spread trade_date=2027-02-01 expiry_date=2027-02-25 days_to_expiry=1", "Business Days apart"),
        ("stock-option-spread trade_date=2027-02-01 expiry_date=2027-02-25 expiry=quarter-1", "by the dates"),
        ("stock-option-spread trade_date=2900-02-01 expiry_date=2900-02-25", "does not cover 2900"),
        ("stock-option-quote bid=2 ask=1", "ask (1) is below bid (2)"),
        ("stock-option-start market_open=25:00", "a time such as"),
        ("stock-option-standing rates=50,101", "from 0 to 100"),
        ("index-future-size product=dividend", "could be any of"),
        ("strike-interval group=C", "valid: A, B"),
        ("threshold clause=4", "must be a citation"),
        ("", "give a topic"),
    ],
)
def test_bad_input_exits_2_with_one_line(run, bundled_db, arguments, cause):
    code, out, err = run("eval", *arguments.split(), "--db", bundled_db)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_plain_answer_has_the_result_the_sum_and_the_clauses(run, bundled_db):
    arguments = [f"{name}={value}" for name, value in QUOTE.items()]
    code, out, _ = run("eval", "stock-option-spread", *arguments, "--db", bundled_db)
    assert code == 0
    assert out.startswith("The widest spread allowed is HK$0.5 (otr-sch2:3).")
    assert "min(10% × 5, 3 × 0.2)" in out
    assert "Clauses: otr-sch2:3, otr-sch2:3(a)" in out
    assert run("eval", "stock-option-spread", *arguments, "--db", bundled_db, "--lang", "zh").out.startswith(
        "容許的最大差價"
    )


def test_a_bad_line_in_a_batch_gets_an_error_line_and_the_rest_go_on(run, bundled_db):
    bad = ["{", "[]", '{"topic": 7}', '{"topic": "give-up", "inputs": []}', "[" * 100_000]
    bad += [
        f'{{"topic": "stock-option-spread", "inputs": {{"bid": {bid}}}}}' for bid in ("NaN", "1e999", "[1]", "true")
    ]
    bad += ['{"topic": "give-up", "inputs": {"self": 1}}', '{"topic": "give-up", "inputs": {"lang": []}}']
    code, out, _ = run("eval", "--batch", "-", "--db", bundled_db, stdin="\n".join([*bad, "", SIZE]))
    *errors, last = map(json.loads, out.splitlines())
    assert code == 0
    assert [(error["status"], error["line"]) for error in errors] == [("error", n + 1) for n in range(len(bad))]
    assert last["value"] == "15"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_batch_is_read_however_it_was_saved(run, bundled_db, tmp_path, encoding, ending):
    data = ((SIZE + ending) * 2).encode(encoding)
    (tmp_path / "batch.jsonl").write_bytes(data)
    for source in (tmp_path / "batch.jsonl", "-"):
        out = run("eval", "--batch", source, "--db", bundled_db, stdin=data).out
        assert [json.loads(line)["value"] for line in out.splitlines()] == ["15", "15"]


def test_the_callers_decimal_context_does_not_round_an_answer(bundled):
    with localcontext(prec=2):
        assert bundled.evaluate("stock-option-spread", **QUOTE | {"bid": 4.567}).value == "0.4567"


def test_answering_loads_no_grammar(bundled_db):
    script = f"import sys; from hkrules.cli import main; main(['eval', 'give-up', '--db', {str(bundled_db)!r}])\n"
    script += "assert not {'lark', 'sqlite_utils', 'holidays', 'opencc', 'markdown_it'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize("name", TOPICS)
def test_help_and_schema_come_from_the_declaration(run, name):
    help = run("eval", name, "--help").out
    assert help == run("topics", name).out
    assert all(f"  {given} " in help for given in TOPICS[name].inputs)
    schema = run("topics", name, "--json").json()["schema"]
    jsonschema.Draft202012Validator.check_schema(schema)
    assert list(schema["properties"]) == list(TOPICS[name].inputs)
    assert name in run("topics").out


_VALUES = {
    "number": st.decimals(0, 1000, places=3),
    "integer": st.integers(0, 4),
    "numbers": st.lists(st.integers(0, 100), min_size=1, max_size=4),
    "boolean": st.booleans(),
    "date": st.dates().map(lambda day: day.replace(year=2028)),
    "month": st.dates(),
    "time": st.times(),
    "text": st.sampled_from(["otr-sch2:3", "options-appb:B5", "hkfe-procedures:3.2.2.2", "banks", "1", "%", "{}"]),
}


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(data=st.data())
def test_any_inputs_give_an_answer_or_a_clear_error(bundled, data):
    topic = TOPICS[data.draw(st.sampled_from(list(TOPICS)))]
    kinds = {name: _VALUES.get(i.kind, st.sampled_from(list(i.choices or "AB"))) for name, i in topic.inputs.items()}
    inputs = data.draw(st.fixed_dictionaries({}, optional=kinds))
    try:
        answer = bundled.evaluate(topic.name, **inputs)
    except BadInput:
        return
    assert answer.summary
    assert bool(answer.missing) == (answer.status == "needs-input")
    assert answer.status not in ("answered", "exempt") or answer.citations
    assert topic.documents is None or not set(answer.missing) & set(inputs)
    json.dumps(answer.to_dict())
