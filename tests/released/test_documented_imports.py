"""The imports that the released README and docs show, called as they are shown there."""

import datetime
import shutil

import pytest

import hkrules
from released.surface import write_rulebook


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_rulebook(tmp_path_factory.mktemp("marina"))


@pytest.fixture(scope="module")
def documents(folder):
    from hkrules.pipeline import read_documents

    return read_documents([str(folder / "rules")])


def lacking(result, names):
    return [name for name in names.split() if not hasattr(result, name)]


def test_the_public_names():
    names = {"build", "KnowledgeBase", "HkrulesError", "BadInput", "NotFound", "UnreadableFile"}
    assert names <= set(hkrules.__all__)
    assert names <= set(dir(hkrules))


def test_the_errors(bundled, tmp_path):
    assert issubclass(hkrules.HkrulesError, ValueError)
    for error in (hkrules.BadInput, hkrules.NotFound, hkrules.UnreadableFile):
        assert issubclass(error, hkrules.HkrulesError)
    with pytest.raises(hkrules.BadInput):
        bundled.evaluate("no-such-topic")
    with pytest.raises(hkrules.NotFound):
        bundled.clause("otr-sch2:999")
    with pytest.raises(hkrules.UnreadableFile):
        hkrules.build(tmp_path / "absent.txt", tmp_path / "rules.db")
    (tmp_path / "other.db").write_text("Not a database, though it is named like one.")
    with pytest.raises(hkrules.HkrulesError):
        hkrules.KnowledgeBase(tmp_path / "other.db")


def test_the_readme_example(bundled_db, monkeypatch):
    monkeypatch.setenv("HKRULES_DB", str(bundled_db))
    with hkrules.KnowledgeBase() as kb:
        answer = kb.evaluate("strike-interval", group="A", strike="35")
    assert (answer.status, answer.value, answer.citations) == ("answered", "2", ["options-appb:B5"])
    assert lacking(answer, "topic unit summary steps missing warnings to_dict") == []
    assert lacking(answer.steps[0], "text sum citation words") == []


def test_build_and_its_report(tmp_path):
    rules, db = write_rulebook(tmp_path) / "rules", tmp_path / "rules.db"
    (rules / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n\0")
    hkrules.build(str(rules), str(db))
    with hkrules.KnowledgeBase(str(db)) as kb:
        assert not kb.replaced
        report = hkrules.build([rules], db, edition=datetime.date(2024, 1, 2), glossary=None, progress=False)
        assert kb.replaced
    assert (report.db, report.edition, report.other_editions) == (db, "2024-01-02", [""])
    assert lacking(report, "documents read unchanged notes carried_tables seconds to_dict") == []
    assert [(file.path.endswith("picture.png"), bool(file.reason)) for file in report.passed_over] == [(True, True)]


def test_clause(bundled):
    provision = bundled.clause("otr-sch2:4")
    assert provision.citation == "otr-sch2:4"
    assert "30" in provision.versions["zh"].text
    assert lacking(provision, "references cited_by to_dict") == []
    assert lacking(provision.versions["en"], "text clauses document") == []


def test_search(bundled):
    hits = bundled.search("market makers", limit=3)
    assert (len(hits), hits.more) == (3, True)
    assert "market" in " ".join(hits[0].text[start:end] for start, end in hits[0].highlights).lower()
    assert lacking(hits[0], "citation lang score to_dict") == []
    narrowed = bundled.search("quote zebra", document="otr-sch2", any_word=True, source="en")
    assert {(hit.citation.partition(":")[0], hit.lang) for hit in narrowed} == {("otr-sch2", "en")}


def test_define(bundled):
    assert lacking(bundled.define("Market Maker")[0], "term meaning translation scope citation") == []
    misspelt = bundled.define("Market Makr")
    assert list(misspelt) == []
    assert "Market Maker" in misspelt.suggestions


@pytest.mark.parametrize(
    ("method", "command", "argument"),
    [
        ("evaluate", "eval", "stock-option-size"),
        ("ask", "ask", "rule 11A08"),
        ("clause", "show", "otr-sch2:4"),
        ("search", "search", "permit"),
        ("define", "define", "Market Maker"),
        ("coverage", "coverage", "otr-sch2"),
    ],
)
def test_to_dict_is_what_the_command_prints(bundled, bundled_db, run, method, command, argument):
    printed = run(command, argument, "--source", "en", "--json", "--db", bundled_db).json()
    assert getattr(bundled, method)(argument, source="en").to_dict() == printed


def test_the_other_methods(bundled):
    assert bundled.ask("rule 11A08", lang="zh", source=None).to_dict()["lang"] == "zh"
    assert ("otr-sch2", "zh") in [(entry.id, entry.lang) for entry in bundled.documents()]
    assert bundled.document("otr-sch2", "zh") in bundled.texts("otr-sch2")
    assert bundled.document("seoch-sch2", "zh") is None
    assert bundled.twins("otr-sch2")
    assert len(bundled.editions()) == 1
    assert {"A", "B"} <= set(bundled.choices("strike-interval", "group"))


def test_compare_all_with_a_glossary(documents, bundled, tmp_path):
    from hkrules.glossary import load_glossary

    from hkrules.compare import compare_all

    terms = tmp_path / "terms.csv"
    terms.write_text("en,zh\nlifejacket,浮水衣\n", "utf-8")
    findings = compare_all(documents, load_glossary([str(terms)]))
    assert {("2", "error"), ("2", "warning")} <= {(finding.label, finding.severity) for finding in findings}
    assert any("浮水衣" in finding.message for finding in findings)
    assert isinstance(bundled.glossary(), type(load_glossary()))


def test_lint(documents):
    from hkrules.lint import lint

    [finding] = [finding for finding in lint(documents) if finding.kind == "words-and-digits"]
    assert (finding.document, finding.label, finding.severity) == ("marina", "5", "error")
    assert lacking(finding, "message en zh to_dict") == []


def test_decide(bundled_db, tmp_path):
    from hkrules.review import decide

    with hkrules.KnowledgeBase(shutil.copy(bundled_db, tmp_path)) as kb:
        findings = kb.findings("otr-sch2", origin="compare", severity="error", state="open")
        for finding in findings:
            decide(kb, "dismiss", finding.id, who="Legal", comment="House style")
        assert {kb.finding(finding.id).state for finding in findings} == {"dismissed"}
        assert [decision.who for decision in kb.decisions()] == ["Legal"] * len(findings)
        assert lacking(findings[0], "reason history citation") == []


def test_diff_and_its_redline(folder):
    from hkrules.pipeline import read_documents

    from hkrules.diff import Diff, diff
    from hkrules.export import redline

    changes = diff(read_documents([folder / "rules" / "marina.en.txt"]), read_documents([folder / "amended"]))
    assert isinstance(changes, Diff)
    assert changes.to_dict()["changed"] is True
    page = redline.redline_html(changes, "first text", "second text", lang="en")
    assert [words for words in ("first text", "second text", "<del", "<ins") if words not in page] == []


def test_the_reports(documents, bundled):
    from hkrules.export import report

    en, zh = sorted(documents, key=lambda document: document.lang)
    assert "救生衣" in report.comparison_html(en, zh, glossary=None, lang="en")
    page = report.report_html(bundled.texts("otr-sch2"), bundled.findings("otr-sch2"), lang="en")
    assert "restatement, not the official text" in page.lower()


def test_audit(bundled):
    from hkrules.audit import audit
    from hkrules.resources import data_path

    result = audit(bundled, data_path("corpus", "audit-sample", "quotes.csv"))
    assert result.passed + result.breaches + result.exempt + result.unjudged == result.quotes > 0
    assert lacking(result, "conflicts reasons not_covered to_dict") == []


@pytest.mark.parametrize("name", ["corpus", "grammar", "queries", "site"])
def test_data_path(name):
    from hkrules.resources import data_path

    assert data_path(name).is_dir()
