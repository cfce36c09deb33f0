"""Each kind of user's journey, in Chromium, on a server that is started here on loopback."""

import shutil

import pytest
from playwright.sync_api import expect

import hkrules
from browsing import chromium, serving
from hkrules.evaluate import TOPICS
from samples import CHINESE, amended, write

NOTICE = "restatement, not the official text"


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def server(browser, bundled_db, tmp_path_factory):
    with serving("--db", shutil.copy(bundled_db, tmp_path_factory.mktemp("served"))) as running:
        yield running


@pytest.fixture
def new_page(browser, server):
    """Opens a page, and fails the test if a script broke or anything was asked of another site."""
    contexts, trouble = [], []

    def new_page(**options):
        contexts.append(browser.new_context(base_url=server.address, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", trouble.append)
        page.on("request", lambda request: request.url.startswith(server.address) or trouble.append(request.url))
        return page

    yield new_page
    for context in contexts:
        context.close()
    assert not trouble


@pytest.mark.parametrize("scripts", [True, False], ids=["with scripts", "without scripts"])
def test_compliance_asks_fills_in_the_rest_and_reads_the_clause(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto("/")
    page.get_by_label("Your question").fill("What is the maximum spread for a level 1 stock option, bid 4.20?")
    page.keyboard.press("Enter")
    expect(page.locator(".verdict")).to_contain_text("More is needed")
    page.locator("[name=expiry]").select_option("next-month-1")
    page.locator("[name=etf]").select_option("no")
    for name, value in {"underlying_spread": "0.2", "underlying_price": "380", "tick": "0.01"}.items():
        page.locator(f"[name={name}]").fill(value)
    page.keyboard.press("Enter")
    expect(page.locator(".summary")).to_contain_text("HK$0.42")
    expect(page.locator(".deciding")).to_contain_text("10%")
    expect(page.get_by_role("img")).to_be_visible()
    expect(page.get_by_role("note")).to_contain_text(NOTICE)
    assert ("etf_factor=" in page.url) != scripts

    colleague = new_page(locale="zh-HK")
    colleague.goto(page.url)
    expect(colleague.locator(".summary")).to_contain_text("0.42 港元")

    page.locator(".verdict .cite").first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Options Trading Rules, Second Schedule, rule 3")
    page.get_by_role("link", name="中文").click()
    expect(page.get_by_role("link", name="連同上下文閱讀")).to_be_visible()


def test_compliance_marks_a_duty_and_sees_it_reopen_after_an_amendment_and_a_restart(browser, tmp_path):
    db = hkrules.build(write(tmp_path / "rules", {"ferry.txt": amended(40)}), tmp_path / "rules.db").db
    with browser.new_context(permissions=["clipboard-read", "clipboard-write"]) as context:
        page = context.new_page()
        row = page.locator(".duties > li", has_text="lifejackets")
        with serving("--db", db) as first:
            page.goto(first.sign_in)
            page.get_by_role("link", name="Checklist", exact=True).click()
            page.get_by_role("link", name="Operator").click()
            row.get_by_text("Mark it").click()
            row.get_by_label("Status").select_option("in-place")
            for label, typed in {"Owner": "Deck", "Next date": "2040-05-06", "Your name": "Compliance"}.items():
                row.get_by_label(label).fill(typed)
            row.get_by_role("button", name="Save").click()
            expect(row.locator(".state")).to_have_text("in place")
            row.get_by_role("button", name="Copy the citation").click()
            assert page.evaluate("navigator.clipboard.readText()") == "Harbour Ferry Rules, rule 2"
            with page.expect_download() as saved:
                page.get_by_role("link", name="Calendar").click()
            assert "20400506" in saved.value.path().read_text(encoding="utf-8")
        hkrules.build(write(tmp_path / "rules", {"ferry.txt": amended(55)}), db)
        with serving("--db", db) as second:
            page.goto(f"{second.address}/checklist")
            page.get_by_role("link", name="reopened: 1").click()
            expect(row.locator("ins")).to_have_text("55")
            expect(row.locator(".said")).to_contain_text("Deck")


def test_a_lawyer_checks_a_translation_and_decides_a_finding(new_page, server, tmp_path):
    page = new_page()
    page.goto("/compare")
    expect(page.get_by_text("sign in with the link")).to_be_visible()
    page.goto(server.sign_in)
    page.get_by_role("link", name="Review", exact=True).click()
    page.get_by_role("link", name="Check a translation").click()
    write(tmp_path, {"draft.txt": amended(45), "譯本.txt": CHINESE})
    page.get_by_label("English file").set_input_files(tmp_path / "draft.txt")
    page.get_by_label("Chinese file").set_input_files(tmp_path / "譯本.txt")
    page.get_by_role("button", name="Show the report").click()
    expect(page.locator("mark", has_text="45").first).to_be_visible()

    page.goto("/read/otr-sch2")
    before = page.locator(".margin .brief").count()
    page.locator(".margin .brief a").first.click()
    page.get_by_label("Your name").fill("Legal")
    page.get_by_label("Comment").fill("<script>document.title = 1</script> Raised with the Exchange.")
    page.get_by_role("button", name="Dismiss").click()
    expect(page.locator("#history")).to_contain_text("<script>document.title = 1</script> Raised")
    page.goto("/read/otr-sch2")
    expect(page.locator(".margin .brief")).to_have_count(before - 1)


def test_a_programmer_finds_the_api_and_takes_a_table(new_page):
    page = new_page()
    page.goto("/")
    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_role("link", name="JSON API").click()
    openapi = page.request.get(page.get_by_role("link", name="The OpenAPI document").get_attribute("href")).json()
    path = "/api/eval/strike-interval"
    example = openapi["paths"][path]["post"]["requestBody"]["content"]["application/json"]["example"]
    assert page.request.post(path, data=example).json()["value"] == "2.5"
    assert page.request.post(path, data={"strike": -1}).status == 400

    page.get_by_role("link", name="Saved queries").click()
    page.get_by_role("link", name="Time limits").click()
    page.get_by_role("link", name="SQL, CSV and JSON").click()
    assert page.request.get(page.get_by_role("link", name="CSV").get_attribute("href")).text().startswith("citation,")
    citation = page.locator("td .cite").first.inner_text()
    page.locator("td .cite").first.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(citation.partition(":")[2])


def test_a_definition_opens_from_the_keyboard_and_closes_on_escape(new_page):
    page = new_page()
    page.goto("/read/hkfe-rules")
    term = page.locator(".line a.term").last
    term.focus()
    shown = "term => getComputedStyle(term, '::after').content"
    assert "Futures Exchange Limited, rule" in term.evaluate(shown)
    page.keyboard.press("Escape")
    assert term.evaluate(shown) == "none"


def test_no_page_is_wider_than_a_phone(new_page):
    page = new_page(viewport={"width": 375, "height": 700})
    quote = "&".join(f"{name}={value}" for name, value in TOPICS["stock-option-quote"].example.items())
    paths = "/ /read/otr-sch2 /read/hkfe-procedures /register /coverage /review /search?q=quote /api /rules/thresholds"
    for path in (
        *paths.split(),
        "/checklist?actor=Market+Maker",
        "/queries/time_limits",
        f"/calculators/stock-option-quote?{quote}",
    ):
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path


def test_print_keeps_the_text_and_the_notice_and_drops_the_navigation(new_page):
    page = new_page()
    page.goto("/read/otr-sch2")
    page.emulate_media(media="print")
    expect(page.get_by_role("note")).to_be_visible()
    expect(page.locator("table.grid")).to_be_visible()
    expect(page.get_by_role("navigation")).to_have_count(0)
