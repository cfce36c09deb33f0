"""From an empty folder and `hkrules serve` alone, in Chromium: a library, an audit and an account.

With HKRULES_SCREENSHOTS set to a folder, each page is saved there in both languages, wide and on a phone.
"""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from browsing import chromium, serving
from hkrules.resources import data_path
from samples import CHINESE, ENGLISH, amended, write

PATIENCE = 120_000
DROP = """(zone, text) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "day.csv"));
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def look(page, name):
    """Nothing is wider than a phone."""
    folder, other = os.environ.get("HKRULES_SCREENSHOTS"), page.context.new_page()
    for lang, width in (("zh", 390), *((("en", 1200),) if folder else ())):
        other.set_viewport_size({"width": width, "height": 800})
        other.set_extra_http_headers({"accept-language": lang})
        other.goto(page.url)
        assert other.evaluate("document.documentElement.scrollWidth") <= width
        if folder:
            other.screenshot(path=Path(folder, f"{name}-{lang}.png"), full_page=True)
    other.close()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


@pytest.fixture
def page():
    with chromium() as browser, browser.new_context() as context:
        page, trouble = context.new_page(), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.set_default_timeout(PATIENCE)
        yield page
    assert not trouble


def test_from_an_empty_folder_to_a_shared_desk(page, tmp_path):
    rules = write(tmp_path / "rules", {"ferry.en.txt": ENGLISH, "ferry.zh.txt": CHINESE, "blank.docx": ""})
    newer = write(tmp_path, {"new.txt": amended(45)}) / "new.txt"
    log = data_path("corpus", "audit-sample", "quotes.csv").read_text().replace(",ask,", ",Offer Px,", 1)
    db = tmp_path / "empty" / "rules.db"
    with serving("--db", db) as server:
        page.goto(server.sign_in)
        page.get_by_role("link", name="Accounts").click()
        for label, value in (("Full name", "Mei Chan"), ("Username", "mei"), ("New password", "a long password")):
            page.get_by_label(label).fill(value)
        press(page, "Save")
        expect(page.get_by_text("Mei Chan")).to_be_visible()
        look(page, "accounts")
        page.get_by_role("link", name="Library").click()
        page.get_by_label("A folder").set_input_files(rules)
        press(page, "Add to the library")
        expect(page.locator("[data-live] progress")).to_be_visible()
        server.process.kill()

    with serving("--db", db) as server:
        page.goto(f"{server.address}/-/login")
        look(page, "login")
        page.get_by_label("Username").fill("mei")
        page.get_by_label("Password").fill("a long password")
        press(page, "Sign in")

        page.get_by_role("link", name="Audits").click()
        page.locator("[data-drop]").evaluate(DROP, log)
        page.get_by_text("Side files").click()
        for label, kind in (("Trading sessions", "sessions"), ("Quote requests", "requests")):
            page.get_by_label(label).set_input_files(data_path("corpus", "audit-sample", f"{kind}.csv"))
        press(page, "Upload")
        page.get_by_label("Offer Px").select_option("ask")
        look(page, "columns")
        press(page, "Run the audit")
        expect(page.frame_locator("iframe").get_by_text("day.csv").first).to_be_visible(timeout=PATIENCE)
        look(page, "audit")
        page.get_by_role("link", name="Audits").first.click()
        expect(page.locator("#past")).to_contain_text("Faults found")
        look(page, "audits")

        page.get_by_role("link", name="Library").click()
        expect(page.locator("#passed-over")).to_contain_text("blank.docx", timeout=PATIENCE)
        look(page, "library")
        page.get_by_role("link", name="Harbour Ferry Rules").click()
        look(page, "document")
        page.get_by_label("New text").set_input_files(newer)
        press(page, "Show the redline")
        expect(page.frame_locator("iframe").locator("article ins")).to_have_text("45", timeout=PATIENCE)
        look(page, "replacement")
        press(page, "Replace it")
        expect(page.locator(".holdings").first).to_contain_text("new.txt", timeout=PATIENCE)
        page.goto(f"{server.address}/clause/ferry:2")
        expect(page.locator("main")).to_contain_text("45 lifejackets")
