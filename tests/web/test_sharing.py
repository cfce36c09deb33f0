"""A site that a team shares: accounts, what a stranger may read, and CSV that is safe in a spreadsheet."""

import csv
import errno
import io

import pytest

import hkrules
from browsing import Client
from hkrules.review import decide
from hkrules.web import registers
from hkrules.web.saved_queries import saved_queries
from samples import CHINESE, amended, execute, write

ELSEWHERE = "192.0.2.7"
SECRET = "ask-counsel"
LOGIN = {"username": "mei", "password": "a long password"}


@pytest.fixture
def db(tmp_path):
    folder = write(tmp_path / "in", {"ferry.en.txt": amended(45), "ferry.zh.txt": CHINESE})
    with hkrules.KnowledgeBase(hkrules.build(folder, tmp_path / "k.db").db) as kb:
        decide(kb, "comment", [finding.id for finding in kb.findings()], who="QA", comment=SECRET)
    execute(kb.path, "CREATE VIEW remarks AS SELECT comment FROM review_decisions")
    return kb.path


def token(site):
    return site.page("/-/login").xpath("//input[@name='csrftoken']/@value")[0]


def test_off_loopback_private_things_need_a_sign_in(db, tmp_path):
    execute(tmp_path / "a.db", f"CREATE TABLE breaches AS SELECT '{SECRET}' AS series")
    queries = ['SELECT * FROM main."Review_Decisions"', "SELECT * FROM remarks", "SELECT path FROM files"]
    telling = [f"/rules.{kind}?sql={sql}" for sql in queries for kind in ("json", "csv")]
    telling += ["/rules/review_decisions", "/rules/review_decisions/1.json", "/rules/files.json"]
    telling += ["/audit/breaches", "/audit.json?sql=SELECT * FROM breaches", "/-/databases.json", "/api/findings"]
    telling += ["/exports/findings.csv", "/review/nothing"]

    def told(site, paths=telling):
        return [path for path in paths if any(word in site.get(path).text for word in (SECRET, str(tmp_path)))]

    with Client(db, tmp_path / "a.db", address=ELSEWHERE) as site:
        assert told(site) == []
        assert not [path for path in telling if site.get(path).status_code >= 500]
        assert {site.get(path).status_code for path in ("/library", "/audits", "/accounts", "/audit")} == {403}
        assert {site.get(path).status_code for path in ("/", "/rules", "/rules/clauses", "/clause/ferry:2")} == {200}
        pages = ["/", "/review", "/read/ferry", "/clause/ferry:2", "/changes", "/exports/report.html", "/api/documents"]
        pages += [f"/review/{site.get('/api/findings').json()['findings'][0]['id']}"]
        pages += [f"/{where}/{name}" for name in saved_queries() for where in ("queries", "rules")]
        assert told(site, pages) == []
        site.sign_in()
        assert told(site) == telling
    with Client(db, tmp_path / "a.db") as site:
        assert told(site) == telling
        for relayed in ({"x-forwarded-for": ELSEWHERE}, {"host": "rules.example"}):
            assert site.get("/rules/review_decisions", headers=relayed).status_code == 403


def test_an_account_puts_its_own_name_on_a_decision_until_it_is_removed(db):
    with Client(db) as site:
        form = {"csrftoken": site.sign_in(), "name": "陳美", **LOGIN}
        assert site.post("/accounts", data=form | {"password": "short"}).status_code == 400
        assert site.post("/accounts", data=form).status_code == 303
    with Client(db, address=ELSEWHERE) as site:
        assert "pbkdf2" not in site.get("/-/metadata.json").text
        form = {"csrftoken": token(site)}
        site.post("/-/login", data=form | LOGIN | {"password": "wrong"})
        assert site.get("/library").status_code == 403
        assert site.post("/-/login", data=form | LOGIN).status_code == 302
        id = site.get("/api/findings").json()["findings"][0]["id"]
        site.post(f"/review/{id}", data=form | {"action": "accept", "who": "Somebody else"})
        assert site.get("/api/findings").json()["findings"][0]["history"][-1]["who"] == "陳美"
        assert site.post("/accounts", data=form | {"remove": "mei"}).status_code == 400
        hers, site.cookies = site.cookies, type(site.cookies)()
        site.post("/accounts", data={"csrftoken": site.sign_in(), "remove": "mei"})
        site.cookies = hers
        assert {site.get(path).status_code for path in ("/library", "/rules/review_decisions")} == {403}


def test_datasettes_csv_keeps_formulas_as_text(db):
    sql = """SELECT '=1+1' AS "@a", -2.5, '-x,"y"', 'a,=b' || char(10) || '=c', ' +f()', '中'"""
    with Client(db) as site:
        data = site.get("/rules.csv", sql=sql, _dl="on").content
    header, row = csv.reader(io.StringIO(data.decode("utf-8-sig")))
    assert data.startswith(b"\xef\xbb\xbf")
    assert header[0] == "'@a"
    assert row == ["'=1+1", "-2.5", '\'-x,"y"', "a,=b\n=c", "' +f()", "中"]


def test_a_full_disk_is_one_line(db, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(registers, "page", full)
    with Client(db) as site:
        assert "disk is full" in site.page("/thresholds", status=507).find_class("problem")[0].text_content()
