"""Decisions and uploads: who may make them, how large they may be, and that what people type stays text."""

import asyncio
import threading

import pytest

import hkrules
from browsing import Client, parsed, said
from hkrules.web.guard import LARGEST_FORM
from hkrules.web.uploads import PAIR
from samples import CHINESE, ENGLISH, amended, write

SCRIPT = "<script>alert(1)</script>"
FILES = {"first": ("a.txt", amended(45).encode()), "second": ("乙.txt", CHINESE.encode("big5"))}


@pytest.fixture
def site(tmp_path):
    english = amended(45).replace("each vessel", f"each vessel &lt;b&gt; `{SCRIPT}`")
    folder = write(tmp_path / "in", {"ferry.en.txt": english, "ferry.zh.txt": CHINESE})
    with Client(hkrules.build(folder, tmp_path / "k.db").db) as client:
        yield client


def first_error(site):
    return site.get("/api/findings", severity="error").json()["findings"][0]


def test_a_write_needs_the_sign_in_and_the_token(site):
    path, form = f"/review/{first_error(site)['id']}", {"action": "dismiss", "who": "QA"}
    assert site.post(path, data=form).status_code == 403
    assert site.post("/compare", files=FILES).status_code == 403
    token = site.sign_in()
    assert site.post(path, data=form).status_code == 403
    assert site.post(path, data=form | {"csrftoken": "stale"}).status_code == 403
    assert site.post("/compare", files=FILES).status_code == 403
    assert site.post("/compare", data={"csrftoken": "stale"}, files=FILES).status_code == 403
    assert first_error(site)["state"] == "open"
    assert site.post(path, data=form | {"csrftoken": token}).status_code == 303
    assert first_error(site)["state"] == "dismissed"


def test_a_sign_in_link_works_once_and_is_followed_by_another(site):
    used = site.site.sign_in_path
    assert [site.get(used).status_code, site.get(used).status_code] == [302, 403]
    assert site.get(site.site.sign_in_path).status_code == 302


def test_ticked_findings_are_decided_together(site):
    form = {"csrftoken": site.sign_in(), "action": "accept", "who": "法律部"}
    ids = site.page("/review", all=1).xpath("//input[@name='id']/@value")
    assert site.post("/review", data=form).status_code == 400
    assert site.post("/review", data=form | {"id": ids}).status_code == 303
    assert {finding["state"] for finding in site.get("/api/findings").json()["findings"]} == {"accepted"}
    assert site.page("/review", all=1).xpath("//input[@name='who']/@value") == ["法律部"]


def test_a_refused_decision_keeps_the_comment(site):
    form = {"csrftoken": site.sign_in(), "action": "accept", "who": " ", "comment": "Long reasons."}
    response = site.post(f"/review/{first_error(site)['id']}", data=form)
    assert response.status_code == 400
    assert parsed(response).xpath("//textarea")[0].text == "Long reasons."


@pytest.mark.parametrize(("path", "limit"), [("/compare", PAIR.most_bytes), ("/review", LARGEST_FORM)])
def test_a_body_that_is_too_large_or_of_no_stated_size_is_not_read(site, path, limit):
    read = []

    async def body():
        read.append(True)
        yield b"x"

    site.sign_in()
    assert site.post(path, content=body(), headers={"content-length": str(limit + 1)}).status_code == 413
    assert site.post(path, content=body()).status_code == 411
    assert not read


def test_two_files_give_the_report(site):
    response = site.post("/compare", data={"csrftoken": site.sign_in()}, files=FILES)
    assert response.status_code == 200
    assert any("45" in said(mark) for mark in parsed(response).xpath("//mark"))


def test_two_versions_give_a_redline_to_download(site):
    files = {"first": ("ferry.txt", ENGLISH.encode()), "second": ("ferry.txt", amended(45).encode())}
    response = site.post("/redlines", data={"csrftoken": site.sign_in(), "download": "yes"}, files=files)
    assert "attachment" in response.headers["content-disposition"]
    assert [said(new) for new in parsed(response).xpath("//article//ins")] == ["45"]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (("b.txt", ENGLISH.encode()), "a.txt and b.txt are both in English"),
        (("../../empty.docx", b""), "empty.docx"),
        (("picture.pdf", b"\x89PNG\r\n\x1a\n" + bytes(200)), "picture.pdf"),
        (("", b""), "choose both files"),
    ],
)
def test_a_bad_upload_names_its_cause_and_no_path(site, second, cause):
    response = site.post("/compare", data={"csrftoken": site.sign_in()}, files=FILES | {"second": second})
    problem = said(parsed(response).find_class("problem")[0])
    assert response.status_code == 400
    assert cause in problem
    assert "hkrules-" not in problem


def test_markup_in_a_rule_question_file_name_or_comment_stays_text(site):
    token, path = site.sign_in(), f"/review/{first_error(site)['id']}"
    site.post(path, data={"csrftoken": token, "action": "comment", "who": SCRIPT, "comment": SCRIPT})
    shown = [site.get(page) for page in (path, "/review", "/read/ferry", "/register", "/rules/review_decisions")]
    shown += [site.get(page, q=SCRIPT) for page in ("/ask", "/search", "/glossary")]
    shown += [site.get(f"/clause/{SCRIPT}"), site.get("/calculators/table", **{SCRIPT: SCRIPT})]
    for response in shown:
        assert "&lt;script&gt;" in response.text, response.url
        assert "<script>alert" not in response.text
    files = {"first": (f"<img src=x>{SCRIPT}.txt", ENGLISH.encode()), "second": ("<img src=x>.txt", ENGLISH.encode())}
    for upload in ("/compare", "/redlines"):
        assert not parsed(site.post(upload, data={"csrftoken": token}, files=files)).xpath("//main//img")


def test_slow_work_does_not_hold_up_other_pages(site, monkeypatch):
    started, release = threading.Event(), threading.Event()
    search = hkrules.KnowledgeBase.search

    def slow(*args, **options):
        started.set()
        assert release.wait(20)
        return search(*args, **options)

    async def both():
        waiting = asyncio.create_task(site.send("GET", "/search?q=ferry"))
        await asyncio.to_thread(started.wait, 20)
        other = await site.send("GET", "/read/ferry")
        release.set()
        return other.status_code, (await waiting).status_code

    monkeypatch.setattr(hkrules.KnowledgeBase, "search", slow)
    assert site.run(both()) == (200, 200)
