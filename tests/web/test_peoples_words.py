"""Pages say things as people do, in the reader's language."""

import re

import pytest

import hkrules
from browsing import Client, said
from hkrules.evaluate import TOPICS
from hkrules.messages.column_names import COLUMNS
from hkrules.messages.refusals import explained
from hkrules.web.peoples_words import named
from hkrules.web.saved_queries import saved_queries
from samples import write


@pytest.fixture(scope="module")
def site(bundled_db):
    with Client(bundled_db) as client:
        yield client


@pytest.mark.parametrize(
    ("citation", "en", "zh"),
    [
        ("otr-sch2:3(a)", "Options Trading Rules, Second Schedule, rule 3(a)", "期權交易規則附表二第3(a)"),
        ("options-appb:B5", "Operational Trading Procedures, Appendix B, ", "交易運作程序附錄B 第B5"),
        ("seoch-sch2", "Clearing Rules, Second Schedule", "結算規則附表二"),
        ("elsewhere:4", "elsewhere:4", "elsewhere:4"),
    ],
)
def test_a_citation_in_words(bundled, citation, en, zh):
    assert bundled.cite(citation).startswith(en)
    assert bundled.cite(citation, "zh").startswith(zh)


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_copied_citation_leads_back_to_its_clause(site, bundled, lang):
    for citation in ("otr-sch2:3(a)", "hkfe-rules:11A16(c)", "hkfe-procedures:3.2.1.4"):
        assert site.get("/search", q=bundled.cite(citation, lang)).headers["location"] == f"/clause/{citation}"


def test_a_sentence_names_a_document_once(bundled):
    worded = bundled.citation_words.within("See otr-sch2:3(a) (and otr-sch2:4).", "en")
    assert worded == "See Options Trading Rules, Second Schedule, rule 3(a) (and rule 4)."


def test_a_document_is_cited_in_its_own_terms_and_a_clause_shows_its_true_lead_in(tmp_path):
    text = (
        "Market Stall Code\n\nArticle 1\nA trader shall pay the rent.\n\nDespite the above, a trader need not pay for:"
        "\n\n(a) a holiday; or\n\n(b) a day of storm.\n\nArticle 2\nA trader shall sweep the stall.\n"
    )
    with Client(hkrules.build(write(tmp_path, {"stalls.txt": text}), tmp_path / "rules.db").db) as client:
        page = client.page("/clause/stalls:1(b)")
    assert page.xpath("//button/@data-text") == [said(page.find(".//h1"))] == ["Market Stall Code, Article 1(b)"]
    assert said(page.find_class("lead-in")[0]).endswith("Despite the above, a trader need not pay for:")


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_no_answer_shows_a_name_that_only_a_program_would_use(site, lang):
    for topic in TOPICS.values():
        answer = site.page(f"/calculators/{topic.name}", lang=lang, **topic.example).get_element_by_id("answer")
        assert not re.findall(r"[a-z]+_[a-z_]+|[a-z]+-[a-z0-9]+:\w+", said(answer)), topic.name
        assert not answer.find_class("problem")


def test_a_name_that_is_a_plain_word_is_replaced_only_where_it_is_a_name():
    labels = {"tick": "price step", "bid": "bid price"}
    said = named("The bid is low. It is shown for tick = 1; give bid.", labels, "en")
    assert said == "The bid is low. It is shown for “price step” = 1; give “bid price”."


def test_a_breach_is_badged_as_one_and_a_condition_is_not(site):
    def badge(topic):
        return said(site.page(f"/calculators/{topic}", **TOPICS[topic].example).find_class("verdict")[0].find("h2"))

    assert [badge(topic) for topic in ("stock-option-quote", "rule", "threshold")] == ["Breach", "Complies", "Answered"]


@pytest.mark.parametrize(
    ("path", "args"),
    [
        ("/clause/otr-sch2:99", {}),
        ("/read/otr", {}),
        ("/read", {"as_of": "31/12"}),
        ("/read", {"as_of": "1990-01-01"}),
        ("/register", {"page": "0"}),
        ("/calculators/x", {}),
        ("/calculators/strike-interval", {"strike": "x"}),
        ("/calculators/strike-interval", {"group": "Q"}),
        ("/calculators/permit-notice", {"date": "x"}),
        ("/checklist", {"actor": "X"}),
        ("/queries/x", {}),
    ],
)
def test_errors_are_in_chinese(site, path, args):
    response = site.get(path, lang="zh", **args)
    (problem,) = site.page(path, response.status_code, lang="zh", **args).find_class("problem")
    assert not re.search("[a-z]+ [a-z]+|英文", said(problem))


def test_an_error_that_has_no_chinese_is_kept_whole():
    assert explained("the moon is full", "zh") == "未能處理。原因（英文）：the moon is full"


@pytest.mark.parametrize("name", saved_queries())
def test_a_saved_query_has_chinese_headings_and_datasettes_rows(site, name):
    page, stored = site.page(f"/queries/{name}", lang="zh"), site.get(f"/rules/{name}.json").json()
    assert set(stored["columns"]) <= {*COLUMNS, "edition"}
    assert not page.find(".//h1").text.isascii()
    assert page.find_class("tally")[0].find(".//b").text == str(len(stored["rows"]))
