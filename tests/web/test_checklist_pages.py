"""The checklist's pages, exports that follow the screen, and editions that are still to come."""

import csv
import io
import shutil

import pytest

import hkrules
from browsing import Client, parsed, said
from samples import CHINESE, ENGLISH, amended, write

LATER = "2090-07-01"
UNREAD = "An Operator shall, if unless"


@pytest.fixture(scope="module")
def two_editions(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editions")
    today = {"ferry.en.txt": f"{ENGLISH}\n7. {UNREAD}.\n", "ferry.zh.txt": CHINESE.replace("營運商", "船公司")}
    hkrules.build(write(folder / "now", today), folder / "rules.db")
    later = amended(55)
    for number in range(6, 1, -1):
        later = later.replace(f"\n{number}. ", f"\n{number + 1}. ")
    later = later.replace("\n3. ", "\n2. A Passenger shall hold a ticket.\n\n3. ")
    return hkrules.build(write(folder / "later", {"ferry.en.txt": later}), folder / "rules.db", edition=LATER).db


@pytest.fixture
def site(two_editions, tmp_path):
    with Client(shutil.copy(two_editions, tmp_path / "rules.db")) as client:
        yield client


def save(site, page, number=0, **typed):
    form = page.xpath("//form[@class='mark']")[number]
    return site.post("/checklist?actor=Operator", data=dict(form.form_values()) | {"who": "Reviewer"} | typed)


def table(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_exports_hold_what_the_screen_does(site):
    site.sign_in()
    assert save(site, site.page("/checklist", actor="Operator"), owner="Deck", next_date="2001-02-03").is_redirect
    filters = {"actor": "船公司", "date": "overdue"}
    assert len(site.page("/checklist", **filters).xpath("//ol[@class='ruled duties']/li")) == 1
    (row,) = table(site.get("/checklist.csv", **filters))
    assert (row["clause"], row["owner"], row["marked by"]) == ("Harbour Ferry Rules, rule 2", "Deck", "Reviewer")
    assert "DTSTART;VALUE=DATE:20010203" in site.get("/checklist.ics", **filters).text
    assert "VEVENT" not in site.get("/checklist.ics", actor="Operator", owner="Bridge").text
    assert site.get("/checklist.xlsx", **filters).content.startswith(b"PK")


def test_the_register_its_export_and_the_api_agree_and_none_hides_an_unread_sentence(site):
    filters = {"actor": "operators", "modality": "must"}
    page, listed = site.page("/register", **filters), site.get("/api/obligations", **filters).json()
    *rows, unread = table(site.get("/exports/obligations.csv", **filters))
    citations = page.xpath("//table//td[last()]/a/@data-citation")
    assert citations == [row["citation"] for row in rows] == [row["citation"] for row in listed["obligations"]]
    assert citations == ["ferry:2", "ferry:3(a)", "ferry:3(b)"]
    assert unread["unread"] == listed["unread"][0]["unread"] == UNREAD
    assert UNREAD in said(page.get_element_by_id("unread"))
    assert f"not read: check it yourself {UNREAD}" in said(site.page("/checklist", actor="Operator"))


def test_a_refused_mark_keeps_what_was_typed(site):
    site.sign_in()
    page = site.page("/checklist", actor="Operator")
    save(site, page, evidence="First")
    refused = save(site, page, evidence="<b>Second</b>")
    assert refused.status_code == 400
    assert parsed(refused).xpath("//details[@open]//textarea/text()") == ["<b>Second</b>"]
    assert "First" in said(parsed(refused))
    assert save(site, parsed(refused)).is_redirect
    assert "Kept" in said(parsed(save(site, page, row="amended", evidence="Kept")))


def test_marking_needs_the_sign_in(site):
    assert not site.page("/checklist", actor="Operator").xpath("//form[@class='mark']")
    assert site.post("/checklist?actor=Operator", data={"who": "Anyone"}).status_code == 403


def test_from_another_machine_marks_need_the_sign_in_to_be_read(site):
    site.sign_in()
    save(site, site.page("/checklist", actor="Operator"), evidence="Locker key")
    paths = "/checklist?actor=Operator", "/checklist.csv?actor=Operator", "/rules/checklist_marks.json"
    with Client(site.site.shelf.path, address="192.0.2.7") as stranger:
        for path in (*paths, "/rules.json?sql=select+evidence+from+checklist_marks"):
            assert "Locker key" in site.get(path).text
            assert "Locker key" not in stranger.get(path).text


def test_a_later_edition_shows_on_the_home_page_the_clause_the_calculator_and_the_checklist(site):
    assert f"{LATER} · Harbour Ferry Rules rule 2 rule 3" in said(site.page("/").get_element_by_id("coming"))
    for path, day in (("/clause/ferry:2", {}), ("/clause/ferry:3", {"as_of": LATER})):
        history = site.page(path, source="en", **day).get_element_by_id("history")
        assert (history.xpath(".//del/text()"), history.xpath(".//ins/text()")) == (["40"], ["55"])
    assert not site.page("/clause/ferry:1").xpath("//*[@id='history']")
    assert "this clause becomes rule 5." in said(site.page("/clause/ferry:4"))
    (notice,) = site.page("/calculators/rule", clause="ferry:2").find_class("coming")
    assert LATER in said(notice)
    assert "55" in said(notice)
    assert f"changes on {LATER}" in said(site.page("/checklist", actor="Operator"))
    assert site.page("/thresholds").xpath("//input[@type='date'][@name='as_of']")


def test_a_preview_shows_which_rows_will_reopen(site):
    site.sign_in()
    save(site, site.page("/checklist", actor="Operator"))
    preview = site.page("/checklist", actor="Operator", as_of=LATER, state="reopened")
    assert preview.xpath("//ins/text()") == ["55"]
    assert not preview.xpath("//form[@class='mark']")


def test_the_diff_of_two_editions_is_the_same_in_python(site, two_editions):
    found = site.get("/api/diff", new=LATER, document="ferry").json()
    with hkrules.KnowledgeBase(two_editions) as kb:
        assert found == kb.diff(new=LATER).to_dict()
    figures = [one for d in found["documents"] for change in d["changes"] for one in change["thresholds"]]
    assert [(one["old"]["value"], one["new"]["value"]) for one in figures] == [("40", "55")]
