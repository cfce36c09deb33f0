"""The library and the audits through their forms, and what survives a build, a kill and a restart."""

import shutil

import pytest

import hkrules
from browsing import Client, parsed, said
from hkrules.building.pipeline import is_current
from hkrules.resources import data_path
from hkrules.web import work_queue
from hkrules.web.library_holdings import catch_up
from samples import CHINESE, ENGLISH, amended, query, write

TOLLS = "Toll Rules\n\n1. A toll must not exceed $5.\n"


class Officer(Client):
    def do(self, action, files=None, path="/library", status=303, **form):
        sent = [("files", (name, text.encode())) for name, text in (files or {}).items()]
        form |= {"action": action, "csrftoken": self.sign_in()}
        response = self.post(path, data=form, files=sent or None)
        assert response.status_code == status, response.text[-3000:]
        self.site.shelf.queue.wait()
        assert not [job.error for job in self.site.shelf.desk.jobs("state = 'failed' AND kind = 'build'")]
        return response

    def held(self):
        return sorted(query(self.site.shelf.path, "SELECT document, lang, edition FROM documents"))


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "in", {"tolls.txt": TOLLS})


@pytest.fixture
def site(folder):
    with Officer(hkrules.build(folder, folder / "k.db").db) as client:
        yield client


def test_uploads_outlast_a_command_that_says_what_it_drops(site, run, tmp_path):
    files = {"x/ferry.en.txt": ENGLISH, "x/ferry.zh.txt": CHINESE, "x/.DS_Store": "?", "x/a.docx": "", "x/n.txt": "Hi."}
    site.do("add", files)
    site.do("glossary", {"terms.csv": "en,zh\nlifejacket,浮水衣\n"})
    passed = said(site.page("/library").get_element_by_id("passed-over"))
    assert all(name in passed for name in (".DS_Store", "a.docx", "n.txt"))
    assert ".desk" not in passed
    assert is_current(tmp_path / "in", site.site.shelf.path)
    ran = run("build", write(tmp_path / "other", {"piers.txt": TOLLS}), "--db", site.site.shelf.path)
    assert "Dropped tolls (en), Toll Rules" in ran.out
    assert site.held() == [("ferry", "en", ""), ("ferry", "zh", ""), ("piers", "en", "")]
    terms = "SELECT zh FROM glossary WHERE origin = 'user'"
    assert query(site.site.shelf.path, terms) == [("浮水衣",)]
    site.do("withdraw", upload=site.site.shelf.desk.uploads(kind="glossary")[0].id)
    assert query(site.site.shelf.path, terms) == []


def test_a_replacement_waits_for_its_redline_and_keeps_the_id(site):
    site.do("add", {"ferry.en.txt": ENGLISH, "ferry.zh.txt": CHINESE})
    path = site.do("replace", {"Final (2).txt": amended(45)}, id="ferry").headers["location"]
    assert [said(new) for new in site.page(f"{path}/redline").xpath("//article//ins")] == ["45"]
    assert "40 lifejackets" in said(site.page("/clause/ferry:2"))
    site.do("confirm", path=path, job=path.rpartition("/")[2])
    assert "45 lifejackets" in said(site.page("/clause/ferry:2"))
    assert site.get("/api/findings", severity="error").json()["findings"][0]["citation"] == "ferry:2"


def test_a_file_of_the_same_name_with_a_date_becomes_a_later_edition(site, folder):
    path = site.do("add", {"tolls.txt": TOLLS.replace("$5", "$7")}, date="2021-01-01").headers["location"]
    form = {"path": path, "job": path.rpartition("/")[2], "date": "2021-01-01"}
    site.do("confirm", status=400, **form)
    site.do("confirm", since="2020-01-01", **form)
    hkrules.build(write(folder, {"piers.txt": TOLLS.replace("Toll", "Pier")}), site.site.shelf.path)
    assert site.held() == [("piers", "en", ""), ("tolls", "en", "2020-01-01"), ("tolls", "en", "2021-01-01")]
    assert "$7" in said(site.page("/clause/tolls:1"))
    assert "$5" in said(site.page("/clause/tolls:1", as_of="2020-06-01"))


def test_a_namesake_in_the_other_language_is_added_and_not_lost(site):
    path = site.do("add", {"zh/tolls.txt": CHINESE}).headers["location"]
    assert "no text in the language" in said(site.page(path).find_class("problem")[0])
    site.do("keep_both", path=path, job=path.rpartition("/")[2])
    assert site.held() == [("tolls", "en", ""), ("tolls", "zh", "")]


def test_what_a_command_built_is_paired_renamed_removed_and_restored(site, folder):
    site.do("remove", id="tolls", status=400)
    site.do("add", {"甲.txt": CHINESE})
    site.do("pair", id="tolls", twin="甲")
    site.do("rename", id="tolls", **{"title-en": "Bridge <b>Tolls", "title-zh": ""})
    hkrules.build(folder, site.site.shelf.path)
    assert site.held() == [("tolls", "en", ""), ("tolls", "zh", "")]
    assert said(site.page("/library/document", id="tolls").find(".//h1")) == "Bridge <b>Tolls"
    site.do("unpair", id="tolls")
    site.do("remove", id="tolls")
    hkrules.build(folder, site.site.shelf.path)
    assert site.held() == [("甲", "zh", "")]
    site.do("restore", aside=1)
    assert site.held() == [("tolls", "en", ""), ("甲", "zh", "")]


def test_a_restart_takes_up_a_build_that_was_cut_short_wherever_the_folder_has_gone(site, monkeypatch, tmp_path):
    site.do("add", {"ferry.en.txt": ENGLISH})
    with monkeypatch.context() as patch:
        patch.setattr(work_queue, "run_apart", lambda *_: None)
        site.do("add", {"ferry.zh.txt": CHINESE})
    assert site.page("/library").xpath("//*[@data-live]//progress")
    with Officer(shutil.move(tmp_path / "in", tmp_path / "moved") / "k.db") as again:
        catch_up(again.site.shelf)
        again.site.shelf.queue.wait()
        assert again.held() == [("ferry", "en", ""), ("ferry", "zh", ""), ("tolls", "en", "")]


def test_uploads_come_back_into_a_file_that_was_built_from_nothing(site, folder):
    site.do("add", {"ferry.en.txt": ENGLISH}, date="2020-01-01")
    site.site.shelf.path.unlink()
    with Officer(hkrules.build(folder, site.site.shelf.path).db) as again:
        catch_up(again.site.shelf)
        again.site.shelf.queue.wait()
        assert again.held() == [("ferry", "en", "2020-01-01"), ("tolls", "en", "")]


def test_an_upload_puts_out_its_restatement_until_it_is_removed(tmp_path):
    name = "seoch-sch2.en.md"
    text = data_path("corpus", name).read_text()
    own = "\n".join(line for line in text.splitlines() if "restatement" not in line.lower())
    with Officer(hkrules.build(write(tmp_path / "in", {name: text}), tmp_path / "k.db").db) as site:
        site.do("add", {name: own})
        assert query(tmp_path / "k.db", "SELECT document, restatement FROM documents") == [("seoch-sch2", 0)]
        site.do("add", {"tolls.txt": TOLLS})
        site.do("remove", id="seoch-sch2")
        assert ("seoch-sch2", 1) in query(tmp_path / "k.db", "SELECT document, restatement FROM documents")


def test_an_audit_that_fails_says_why_and_can_be_mended(bundled_db, tmp_path):
    log = b"level,expiry,bid,Offer,bid_size,ask_size,underlying_spread,tick\n1,spot,1.00,9.00,30,30,0.05,0.01\n"
    with Officer(shutil.copy(bundled_db, tmp_path / "k.db")) as site:
        response = site.post("/audits", data={"csrftoken": site.sign_in()}, files={"quotes": ("../q[1].csv", log)})
        path = response.headers["location"]
        site.site.shelf.queue.wait()
        site.do("run", path=path, timezone="Nowhere", **{"quotes-3": "ask"})
        assert "Nowhere" in said(site.page(path).find_class("problem")[0])
        site.do("run", path=path, **{"quotes-3": "ask"})
        assert "9.00" in site.get(f"{path}/breaches.csv").text + site.get(f"{path}/unjudged.csv").text
        assert str(tmp_path) not in site.get(f"{path}/report.html").text
        assert site.get(f"{path}/quotes/q[1].csv").status_code == 404
        again = site.do("again", path=path).headers["location"]
        assert site.page(again).xpath("//select[@name='quotes-3']/option[@selected]/@value") == ["ask"]
        site.do("delete", path=path)
        assert site.get(path).status_code == 404


def test_a_bad_glossary_or_a_cut_upload_keeps_nothing(site):
    assert "terms.csv" in said(parsed(site.do("glossary", {"terms.csv": "one\n"}, status=400)).find_class("problem")[0])
    part = '--b\r\nContent-Disposition: form-data; name="files"; filename="a.txt"\r\n\r\n1. A toll must'
    headers = {"content-type": "multipart/form-data; boundary=b", "x-csrftoken": site.sign_in()}
    assert site.post("/library", content=part, headers=headers).status_code == 400
    assert not site.site.shelf.desk.uploads()
