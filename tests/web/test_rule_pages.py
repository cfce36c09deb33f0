"""The calculator under a clause, and the registers that show statements."""

import pytest

import hkrules
from browsing import Client, said
from released import format_1
from samples import execute

TEXT = """Quay Rules

1. A Porter shall pay a toll of HK$30 or 2% of the cargo value, whichever is higher.

2. If the <b>crane</b> is idle, a Porter must file a log within 10 days after the shift ends.

3. Flags are flown at dawn.

4. Where the load exceeds 6 tonnes, a Porter must call a foreman.
"""


@pytest.fixture(scope="module")
def quay(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quay")
    (folder / "quay.txt").write_text(TEXT.replace("<b>crane</b>", "crane <script>"), "utf-8")
    with Client(hkrules.build(folder, folder / "rules.db").db) as client:
        yield client


def test_a_clause_has_a_field_for_each_fact(quay):
    [form] = quay.page("/clause/quay:2").xpath("//section[@id='calculator']//form")
    assert [field.tag for field in form.xpath(".//label/*[@name]")] == ["select", "input", "input"]
    assert not form.xpath(".//script")
    question, event, _ = form.xpath(".//label/*/@name")
    answered = quay.page("/calculators/rule", clause="quay:2", **{question: "yes", event: "2027-03-01"})
    assert "no later than 2027-03-11" in said(answered.get_element_by_id("answer"))
    assert answered.xpath(f"//input[@name='{event}']/@value") == ["2027-03-01"]


def test_a_clause_with_nothing_to_work_out_has_no_calculator(quay):
    assert not quay.page("/clause/quay:3").xpath("//section[@id='calculator']")


def test_a_bad_fact_keeps_the_form_and_marks_its_field(quay):
    page = quay.page("/calculators/rule", 400, clause="quay:1", cargo_value="plenty")
    assert page.xpath("//input[@aria-invalid]/@name") == ["cargo_value"]


def test_the_thresholds_show_role_event_and_condition(quay):
    [deadline] = quay.page("/thresholds", role="requirement").xpath("//table[@class='list']/tr")
    assert all(words in said(deadline) for words in ("Counted from the shift ends", "Condition If the crane"))
    assert "6 tonnes" in said(quay.page("/thresholds", role="trigger").xpath("//table[@class='list']")[0])


def test_coverage_counts_the_limits_that_run(quay, run):
    assert "2 of the 2 requirements and amounts" in said(quay.page("/coverage"))
    found = run("coverage", "--json", "--db", quay.site.shelf.path).json()
    assert found["limits"] == {"stated": 2, "executable": 2, "percent": "100.0"}
    assert [clause["coverage"] for clause in found["documents"][0]["clauses"]][:3] == ["executable"] * 2 + ["text only"]


def test_the_queue_says_when_nothing_was_compared(quay):
    assert all("Nothing was compared" in said(quay.page(path)) for path in ("/", "/review"))


def test_the_register_and_the_saved_query_follow_definitions(tmp_path):
    db = format_1.unpack(tmp_path)
    execute(db, "CREATE TABLE actor_duties (mine)")
    with Client(db) as site:
        for party, in_schedule in (("Regular Market Maker", True), ("Primary Market Maker", False)):
            listed = said(site.page("/register", party=party, q="otr-sch2:4"))
            assert (
                "Regular Market Maker → Market Maker Options Trading Rules, Second Schedule, rule 1" in listed
            ) is in_schedule
            rows = site.get("/rules/duties_of_an_actor.json", actor=party, _shape="array").json()
            assert ("otr-sch2:4" in {row["citation"] for row in rows}) is in_schedule
            assert "hkfe-rules:101" in {row["because"] for row in rows}
