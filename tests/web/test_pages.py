"""The site's pages, on the bundled corpus and on texts written here."""

import re

import pytest

import hkrules
from browsing import Client, parsed, said
from hkrules.evaluate import TOPICS
from hkrules.resources import data_path
from hkrules.web.saved_queries import saved_queries
from samples import ENGLISH, amended, execute, write

NOTICE = "restatement, not the official text"
SPREAD = TOPICS["stock-option-spread"].example
PAGES = [
    "/",
    "/ask",
    "/ask?q=What+is+a+Market+Maker",
    "/search?q=quote",
    "/read",
    "/read/otr-sch2",
    "/read/hkfe-procedures",
    "/clause/otr-sch2:3",
    "/calculators",
    "/calculators/table",
    "/register",
    "/thresholds",
    "/coverage",
    "/definitions",
    "/glossary",
    "/review",
    "/compare",
    "/redlines",
    "/queries",
    "/exports",
    "/api",
    "/rules",
    "/rules/thresholds",
    "/rules/time_limits",
]


@pytest.fixture(scope="module")
def site(bundled_db):
    with Client(bundled_db) as client:
        yield client


@pytest.fixture(scope="module")
def harbour(ferry_db):
    with Client(ferry_db) as client:
        yield client


@pytest.mark.parametrize(
    ("accepted", "tag", "word"), [("en-GB", "en", "Calculators"), ("zh-HK", "zh-Hant-HK", "計算工具")]
)
@pytest.mark.parametrize("path", PAGES)
def test_every_page_is_in_the_language_wanted_and_names_the_restatement(site, path, accepted, tag, word):
    response = site.get(path, {"accept-language": accepted})
    page = parsed(response)
    assert (response.status_code, page.get("lang")) == (200, tag)
    assert word in said(page.find_class("masthead")[0])
    assert NOTICE in said(page.find_class("notice")[0])
    assert len(page.xpath("//h1")) == 1
    assert all(re.match("/(?!/)", asset) for asset in page.xpath("//@src | //link[@rel='stylesheet']/@href"))


def test_a_users_own_text_is_not_called_a_restatement(harbour):
    for path in ("/", "/read/ferry", "/rules/clauses", "/rules/clauses.json", "/api/ask?q=lifejackets"):
        assert NOTICE not in harbour.get(path).text


@pytest.mark.parametrize(("back", "goes_to"), [("/read?x=1", "/read?x=1"), ("//elsewhere", "/"), ("/\\elsewhere", "/")])
def test_the_language_is_remembered_and_the_switch_stays_on_the_site(ferry_db, back, goes_to):
    with Client(ferry_db) as client:
        assert client.get("/language", to="zh", next=back).headers["location"] == goes_to
        assert client.page("/rules/clauses").get("lang") == "zh-Hant-HK"


@pytest.mark.parametrize("topic", TOPICS.values(), ids=TOPICS)
def test_each_calculator_has_every_input_and_answers_its_example(site, bundled, topic):
    page = site.page(f"/calculators/{topic.name}", **topic.example)
    assert set(topic.inputs) <= set(page.find_class("inputs")[0].fields)
    answer = bundled.evaluate(topic.name, **topic.example)
    (document, *others) = {citation.partition(":")[0] for citation in answer.citations}
    worded = bundled.citation_words.within(answer.summary, "en", "" if others else document)
    assert said(page.find_class("summary")[0]) == worded
    # The form, sent as it was filled in, asks the same thing.
    again = site.page(f"/calculators/{topic.name}", **dict(page.find_class("inputs")[0].form_values()))
    assert said(again.find_class("summary")[0]) == said(page.find_class("summary")[0])


def test_the_deciding_cell_is_highlighted(site, bundled):
    inputs = SPREAD | {"level": "3", "expiry": "quarter-1"}
    [cell] = site.page("/calculators/stock-option-spread", **inputs).find_class("deciding")
    assert said(cell[0]) == next(s.words for s in bundled.evaluate("stock-option-spread", **inputs).steps if s.cell)
    assert cell.getparent().index(cell) == 3


def test_a_calculator_marks_what_is_missing_and_what_is_wrong(site):
    page = site.page("/calculators/strike-interval", group="A")
    assert [field[1].name for field in page.find_class("missing")] == ["strike"]
    page = site.page("/calculators/strike-interval", 400, group="A", strike="lots")
    assert "“strike price” must be a number" in said(page.find_class("problem")[0])
    assert page.xpath("//*[@aria-invalid]/@value") == ["lots"]


@pytest.mark.parametrize(
    ("topic", "labels"),
    [
        ("stock-option-quote", {"allowed 0.42", "quoted 0.5"}),
        ("index-quote", {"allowed 52", "quoted 60"}),
        ("strike-ladder", {"close 19.2", "17", "19", "22"}),
        ("give-up", {"OCH Contract", "NCP Contract", "participant buys", "NCP buys"}),
    ],
)
def test_drawings_show_the_answers_figures(site, topic, labels):
    page = site.page(f"/calculators/{topic}", **TOPICS[topic].example)
    assert labels <= set(map(said, page.xpath("//svg//text")))


def test_a_question_fills_in_its_form(site):
    page = site.page("/ask", q="What is the maximum spread for a level 2 stock option with a bid of 1.50?")
    form = page.find_class("inputs")[0]
    assert (form.fields["level"], float(form.fields["bid"])) == ("2", 1.5)
    assert "expiry" in [field[1].name for field in page.find_class("missing")]


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_every_example_on_the_home_page_is_answered(site, lang):
    links = site.page("/", lang=lang).find_class("examples")[0].xpath(".//@href")
    assert [site.get("/api" + link).json()["status"] for link in links] == ["answered"] * 4


def test_the_reader_aligns_marks_and_links(harbour):
    page = harbour.page("/read/ferry")
    line = next(line for line in page.find_class("line") if "lifejackets" in said(line))
    assert [(words.get("lang"), "40" in said(words)) for words in line.find_class("words")] == [
        ("en", True),
        ("zh-Hant", True),
    ]
    assert "not fewer than 40" in said(line.find_class("limit")[0])
    assert "holds a ferry licence" in line.find_class("term")[0].get("aria-description")
    assert line.find_class("number")[0].get("href") == "/clause/ferry:2"
    assert "/clause/ferry:5" in line.find_class("margin")[0].xpath(".//@href")
    assert ("Rule 5", "/clause/ferry:5") in [(said(a), a.get("href")) for a in page.find_class("reference")]
    assert [said(p) for p in page.xpath("//table//tr[1]/th[1]/p")] == ["Distance", "距離"]


def test_a_clause_is_shown_under_its_lead_in(harbour):
    page = harbour.page("/clause/ferry:3(b)", source="en")
    assert [said(words) for words in page.find_class("words")] == [
        "3. An Operator must:",
        "(b) refund a fare within 14 days, subject to Rule 5.",
    ]


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("/clause/ferry:9", 404, "not in the loaded text"),
        ("/read/fery", 404, "did you mean 'ferry'"),
        ("/read/ferry?part=7", 400, "part must be"),
        ("/read/ferry?as_of=soon", 400, "not a date"),
        ("/calculators/luck", 404, "no calculator"),
        ("/review/zzzzzz", 404, "no finding"),
        ("/exports/akoma-ntoso.xml", 400, "one document"),
        ("/nowhere", 404, "no page"),
    ],
)
def test_a_wrong_address_names_its_cause(harbour, path, status, cause):
    assert cause in said(harbour.page(path, status).find_class("problem")[0])


def test_a_long_rulebook_is_cut_into_parts_with_nothing_lost(tmp_path):
    rules = [f"{n}. A pilot shall report to berth {n} on arrival." for n in range(1, 501)]
    text = "\n\n".join(["Pilotage Rules", "PART 1 GENERAL", *rules[:40], "PART 2 BERTHS", *rules[40:]])
    with Client(hkrules.build(write(tmp_path, {"pilot.txt": text}), tmp_path / "k.db").db) as client:
        pages = [client.page("/read/pilot")]
        while following := pages[-1].xpath("//a[@rel='next']/@href"):
            pages.append(client.page(following[0]))
        assert len(pages) == 4
        assert [said(line) for page in pages for line in page.find_class("line") if "pilot" in said(line)] == rules
        link = client.page("/search", q="berth 450").find_class("cite")[0].get("href")
        assert "berth 450" in said(client.page(link).get_element_by_id(link.split("#")[1]).getparent())


def test_a_repair_is_shown_against_the_original(tmp_path):
    broken = ENGLISH.replace("not fewer than 40", "not fewer\n\nthan 40")
    with Client(hkrules.build(write(tmp_path, {"ferry.txt": broken}), tmp_path / "k.db").db) as client:
        [repairs] = client.page("/clause/ferry:2").find_class("repairs")
        assert "\n\n" in repairs.find("pre").text


def test_facets_narrow_the_register_and_the_thresholds(harbour):
    page = harbour.page("/register", modality="may", source="en")
    assert [said(row[3]) for row in page.xpath("//table//tr[td]")] == ["Harbour Ferry Rules, rule 5"]
    page = harbour.page("/thresholds", actor="Operator", unit="day")
    assert [said(row[0]) for row in page.xpath("//table//tr[td]")] == ["at most 14 days"]
    assert [said(row[0][0]) for row in harbour.page("/definitions", q="渡轮").xpath("//table//tr[td]")] == ["營運商"]


def test_search_takes_simplified_chinese_and_marks_it(harbour):
    assert {said(mark) for mark in harbour.page("/search", q="时间表").find_class("hit")} == {"時間表"}


@pytest.mark.parametrize("name", saved_queries())
def test_each_saved_query_runs_as_a_canned_query(well_stocked, name):
    found = well_stocked.get(f"/rules/{name}.json").json()
    assert found["ok"]
    assert found["rows"]


@pytest.fixture(scope="module")
def well_stocked(tmp_path_factory):
    """The bundled corpus, with a rulebook that has a repair and defines a term again."""
    text = ENGLISH.replace("not fewer than 40", "not fewer\n\nthan 40") + '\n7. "Market Maker" means a fish seller.\n'
    folder = write(tmp_path_factory.mktemp("queries"), {"ferry.txt": text})
    with Client(hkrules.build([folder, *data_path("corpus").glob("*.md")], folder / "k.db").db) as client:
        yield client


@pytest.mark.parametrize(
    ("name", "params", "citations"),
    [
        ("duties_of_an_actor", {"actor": "operator"}, ["ferry:2", "ferry:3(a)", "ferry:3(b)"]),
        ("what_cites_a_clause", {"clause": "ferry:2"}, ["ferry:5"]),
        ("where_a_figure_appears", {"figure": "14.0"}, ["ferry:3(b)"]),
        ("how_words_were_translated", {"words": "救生衣"}, ["ferry:2"]),
    ],
)
def test_saved_queries_take_their_parameters(harbour, name, params, citations):
    rows = harbour.get(f"/rules/{name}.json", _shape="array", **params).json()
    assert sorted({row["citation"] for row in rows}) == citations


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("report.html", b"<!doctype html>"),
        ("register.xlsx", b"PK"),
        ("findings.csv", b"\xef\xbb\xbf"),
        ("obligations.csv", b"\xef\xbb\xbf"),
        ("memory.tmx", b"<?xml"),
        ("glossary.tbx", b"<?xml"),
        ("akoma-ntoso.xml", b"<?xml"),
    ],
)
def test_exports_download(harbour, name, start):
    response = harbour.get(f"/exports/{name}", document="ferry")
    assert response.content.startswith(start)
    assert response.headers["content-disposition"].endswith(f"ferry-{name}")


def test_editions_are_read_by_date_and_redlined(tmp_path):
    for date, lifejackets in (("2024-01-01", 40), ("2025-01-01", 55)):
        folder = write(tmp_path / date, {"ferry.txt": amended(lifejackets)})
        hkrules.build(folder, tmp_path / "k.db", edition=date)
    with Client(tmp_path / "k.db") as client:
        assert "55 lifejackets" in said(client.page("/clause/ferry:2"))
        then = client.page("/clause/ferry:2", as_of="2024-06-01")
        assert "40 lifejackets" in said(then)
        assert then.find_class("number")[0].get("href").endswith("?as_of=2024-06-01")
        assert len(client.page("/thresholds", q="lifejackets").xpath("//table//tr[td]")) == 1
        form = client.page("/redlines").xpath("//form[@action='/redlines/editions']")[0]
        redline = client.page(form.action, **dict(form.form_values()))
        assert [said(changed) for changed in redline.xpath("//article//del | //article//ins")] == ["40", "55"]


def test_a_rebuild_is_picked_up_by_the_pages_and_by_datasette(tmp_path):
    db = tmp_path / "100% odd #name?" / "k.db"
    hkrules.build(write(tmp_path / "in", {"ferry.txt": amended(40)}), db)
    with Client(db) as client:
        for lifejackets in (40, 55):
            hkrules.build(write(tmp_path / "in", {"ferry.txt": amended(lifejackets)}), db)
            for path in ("/clause/ferry:2", "/rules/clauses.csv", "/api/clause/ferry:2"):
                assert f"than {lifejackets}" in client.get(path).text


def test_a_citation_in_audit_results_links_to_the_clause(ferry_db, tmp_path):
    execute(tmp_path / "a.db", "CREATE TABLE breaches (citation TEXT); INSERT INTO breaches VALUES ('ferry:3(b)')")
    with Client(ferry_db, tmp_path / "a.db") as client:
        assert "/audit" in client.page("/queries").xpath("//@href")
        link = client.page("/audit/breaches").find_class("cite")[0].get("href")
        assert "refund a fare" in said(client.page(link))
