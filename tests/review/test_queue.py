"""The review queue on the site, a finding added there, and the site's reports."""

import io
import shutil

import docx
import pytest

from browsing import Client, parsed


@pytest.fixture
def site(bundled_db, tmp_path):
    with Client(shutil.copy(bundled_db, tmp_path / "kb.db")) as client:
        yield client


def listed(page):
    return {link.partition("?")[0].rpartition("/")[2] for link in page.xpath("//a[@class='finding']/@href")}


def test_it_opens_on_the_errors_and_warnings_that_wait(site):
    findings = site.get("/api/findings", document="otr-sch2").json()["findings"]
    first, *waiting = [finding["id"] for finding in findings if finding["severity"] != "note"]
    notes = {finding["id"] for finding in findings if finding["severity"] == "note"}
    site.post(f"/review/{first}", data={"csrftoken": site.sign_in(), "action": "dismiss", "who": "QA"})
    page = site.page("/review", document="otr-sch2")
    assert listed(page) == set(waiting)
    assert f"decided findings ({len(notes) + 1})" in page.text_content()
    assert listed(site.page("/review", document="otr-sch2", severity="note")) == notes
    assert listed(site.page("/review", document="otr-sch2", all=1)) == {first, *waiting, *notes}


def test_a_finding_is_added_and_exported(site):
    form = {"citation": "otr-sch2:4", "message": "Ask the <desk>", "en": "no such words", "who": "Legal"}
    assert site.post("/review/new", data=form).status_code == 403
    form["csrftoken"] = site.sign_in()
    refused = site.post("/review/new", data=form)
    assert (refused.status_code, parsed(refused).xpath("//textarea")[0].text) == (400, "Ask the <desk>")
    added = site.post("/review/new", data=form | {"en": "30 contracts"})
    page = site.page(added.headers["location"])
    assert page.xpath("//h1")[0].text_content() == "Ask the <desk>"
    assert "Added by Legal" in page.text_content()
    assert added.headers["location"].rpartition("/")[2] in listed(site.page("/review"))
    comments = docx.Document(io.BytesIO(site.get("/exports/review.docx").content)).comments
    assert [comment.author for comment in comments if "Ask the <desk>" in comment.text] == ["Legal"]


def test_the_site_and_the_command_give_one_report(run, site, bundled_db):
    report = site.get("/exports/report.html").text
    assert report.strip() == run("export", "html", "--db", bundled_db).out.strip()
    assert report.index("Not compared") < report.index('class="totals"')
