"""Values from a rulebook that has no topics: what is stated, what is only offered, and what is not found."""

import json

import pytest

import hkrules

FERRY = """# Ferry Operators Rules

1. In these Rules, "Operator" means a company that runs a passenger ferry.

2. An Operator must retain each passenger manifest for at least 3 years.

3. An Operator must report a collision to the Director within 14 days after the collision.

4. An Operator must give passengers not less than 21 days' notice of a change of timetable.

5. An applicant for a harbour route must pay an application fee of $4,000.

6. An applicant for an island route must pay an application fee of $9,000.

7. An Operator must not carry cargo that exceeds 15% of the deadweight of the vessel.

8. An Operator must answer a complaint within 5 business days after receiving the complaint.

9. The trial period of a route must be not less than 30 days and not more than 90 days.

10. An Operator must maintain liability insurance as follows:

(a) where its turnover is not more than $2,000,000, the insurance must be at least $500,000; and

(b) where its turnover is more than $2,000,000, the insurance must be at least $1,200,000.

11. The daily berthing charge is as follows:

| Berth | Daily charge |
| --- | --- |
| Inner basin | $120 |
| Outer buoy | $45 |

12. If a fuel spill exceeds 200 kilograms, the Operator must notify the Coast Guard.

13. An Operator must inspect the lifeboats within 10 days after a grounding, unless the vessel is laid up.

14. The master must display:

(a) the safety certificate; and

(b) the table of fares.
"""
PIERS = {
    "en": """# Pier Rules

1. A pier keeper shall keep the visitor register for at least 4 years.

2. A pier keeper shall repair a broken railing within 6 days after the inspection.
""",
    "zh": """# 碼頭規則

1. 碼頭管理人應保存訪客登記冊至少四年。

2. 碼頭管理人應於檢查後九日內修理損壞的欄杆。
""",
}


def _opened(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return hkrules.KnowledgeBase(hkrules.build([folder / name for name in files], folder / "rules.db").db)


@pytest.fixture(scope="module")
def kb(tmp_path_factory):
    files = {"ferry.en.md": FERRY} | {f"pier.{lang}.md": text for lang, text in PIERS.items()}
    with _opened(tmp_path_factory.mktemp("ferry"), files) as opened:
        yield opened


@pytest.mark.parametrize(
    ("question", "value", "citation"),
    [
        ("How long do we have to hold on to passenger manifests?", "3", "ferry:2"),
        ("We had a collision on 3 March 2031. By when must we tell the Director?", "2031-03-17", "ferry:3"),
        ("We gave passengers ten days' notice of a timetable change. Is that enough?", False, "ferry:4"),
        ("We gave passengers four weeks' notice of a timetable change. Is that enough?", True, "ferry:4"),
        ("The collision was on 3 March 2031 and we reported it on 20 March 2031. Was that in time?", False, "ferry:3"),
        ("What does it cost to apply for an island route?", "9000", "ferry:6"),
        ("Our vessel has a deadweight of 800. How much cargo can we carry?", "120", "ferry:7"),
        ("What percentage of the deadweight can be cargo?", "15", "ferry:7"),
        ("Can the trial period of a route be 120 days?", False, "ferry:9"),
        ("Can the trial period of a route be 45 days?", True, "ferry:9"),
        ("Our turnover is $3 million. How much liability insurance do we need?", "1200000", "ferry:10(b)"),
        ("What is the daily charge for the outer buoy?", "45", "ferry:11"),
        ("We had a fuel spill of 350 kilograms. Do we have to notify the Coast Guard?", True, "ferry:12"),
        ("We received a complaint on 7 March 2031. By when must we answer, with no holidays?", "2031-03-14", "ferry:8"),
        ("訪客登記冊要留幾年？", "4", "pier:1"),
    ],
)
def test_a_value_is_stated_with_its_rule(kb, question, value, citation):
    answer = kb.ask(question)
    assert (answer.status, answer.value, answer.citations[0]) == ("answered", value, citation)
    assert any(step.words for step in answer.steps)
    assert json.loads(json.dumps(answer.to_dict()))["value"] == value


def test_the_sum_and_the_assumptions_are_shown(kb):
    answer = kb.ask("We had a grounding on 1 May 2031. By when must we inspect the lifeboats?")
    assert "2031-05-01 + 10 days = 2031-05-11" in [step.sum for step in answer.steps]
    assert any("exception" in line and "laid up" in line for line in answer.details["assumed"])


def test_two_rules_that_fit_alike_are_offered_with_what_tells_them_apart(kb):
    answer = kb.ask("How much is the application fee for a route?")
    assert (answer.status, answer.value) == ("needs-input", None)
    offered = {one["value"]: " ".join(one["applies_to"]) for one in answer.details["candidates"][:2]}
    assert "harbour route" in offered["4000"]
    assert "island route" in offered["9000"]


def test_business_days_need_a_calendar(kb):
    answer = kb.ask("We received a complaint on 7 March 2031. By when must we answer it?")
    assert (answer.status, answer.missing) == ("needs-input", ["calendar"])
    assert answer.details["candidates"][0]["value"] == "2031-03-14"


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        ("We reported the collision to the Director 3 days late. Is that OK?", "not the figure itself"),
        ("We reported the collision to the Director after more than 10 days. Is that OK?", "not the figure itself"),
        ("What is the application fee for 3 island routes?", "“3”"),
        ("How much is the refund of the application fee for an island route?", "refund"),
        ("The vessel is laid up. How long do we have to inspect the lifeboats after a grounding?", "laid up"),
        ("How many days does a pier keeper have to repair a broken railing?", "different figure"),
    ],
)
def test_what_could_change_the_result_withholds_the_value(kb, question, reason):
    answer = kb.ask(question)
    assert (answer.status, answer.value) == ("needs-input", None)
    assert reason in answer.summary


def test_one_text_answers_alone_when_it_is_chosen(kb):
    assert kb.ask("How many days does a pier keeper have to repair a broken railing?", source="en").value == "6"


def test_what_is_not_found_is_not_called_silent(kb):
    answer = kb.ask("What is the minimum salary of a deckhand?")
    assert (answer.status, answer.value) == ("not-covered", None)
    assert answer.summary.startswith("I did not find it")


def test_a_lead_in_comes_with_its_items(kb):
    assert "table of fares" in kb.ask("display by the master").details["passages"][0]["text"]


def test_a_long_glossary_does_not_win(tmp_path):
    words = ["collision", "report", "Director", "vessel", "damage", "harbour", "notice", "passenger"]
    rows = "".join(f"| Term {n} | Anything to do with a {words[n % 8]} of kind {n}. |\n" for n in range(400))
    with _opened(
        tmp_path, {"ferry.en.md": f"{FERRY}\n15. Glossary:\n\n| Term | Meaning |\n| --- | --- |\n{rows}"}
    ) as kb:
        assert kb.ask("Must a collision that damages a vessel be reported to the Director?").citations[0] == "ferry:3"


def test_the_value_follows_the_text(tmp_path):
    with _opened(tmp_path, {"ferry.en.md": FERRY.replace("3 years", "7 years")}) as kb:
        assert kb.ask("How long must we keep passenger manifests?").value == "7"


def test_a_circular_that_amends_the_rule_is_never_passed_over(tmp_path):
    circular = '# Circular 4\n\n1. In rule 2 of the Ferry Operators Rules, "3 years" is replaced by "8 years".\n'
    with _opened(tmp_path, {"ferry.en.md": FERRY, "circular.en.md": circular}) as kb:
        answer = kb.ask("How long must we keep passenger manifests?")
        assert answer.value == "8"
        assert "circular:1" in answer.warnings[0]


def test_the_terminal_shows_each_candidate(run, kb):
    shown = run("ask", "How much is the application fee for a route?", "--db", kb.path).out
    assert "$4,000  (ferry:5)" in shown
    assert "$9,000  (ferry:6)" in shown


def test_an_encoder_only_reorders(kb, monkeypatch):
    from hkrules.ask import encoder

    class Likeness(float):
        def __matmul__(self, other):
            return float(self)

    class Model:
        def query(self, text):
            return Likeness(1)

        def passage(self, text):
            return Likeness(0.9 if "island" in text else 0.8)

    question = "applying for a route"
    monkeypatch.setattr(encoder, "_model", Model)
    monkeypatch.setattr(encoder, "_vector", encoder._vector.__wrapped__)
    monkeypatch.delenv("HKRULES_ENCODER", raising=False)
    assert kb.ask(question).citations[0] == "ferry:6"
    monkeypatch.setenv("HKRULES_ENCODER", "none")
    assert kb.ask(question).citations[0] == "ferry:5"
