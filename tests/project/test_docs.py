"""The manual stays true: its reference pages are current, its links lead somewhere, and the README's examples run."""

import re
import runpy
import shlex

import pytest

from support import ROOT

README = (ROOT / "README.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"(?m)^\./run (?!serve)(.*)", README)
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_reference_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run python docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page_is_listed_and_its_links_lead_somewhere(page):
    assert page.name == "README.md" or f"({page.relative_to(ROOT).as_posix()})" in README
    for target in re.findall(r"\]\(([\w./-]+\.(?:md|png))", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_readme_has_commands_to_run():
    assert COMMANDS


@pytest.mark.parametrize("line", COMMANDS)
def test_readme_command(run, bundled_db, line):
    arguments = shlex.split(line, comments=True)
    code, out, _ = run(*arguments, "--db", bundled_db)
    assert code == (arguments[0] in ("compare", "audit"))
    assert "otr-sch2" in out or "Clauses: hkfe-procedures" in out or "options-appb:B6" in out


def test_readme_python(bundled_db, monkeypatch, capsys, tmp_path):
    monkeypatch.setenv("HKRULES_DB", str(bundled_db))
    (code,) = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    (tmp_path / "example.py").write_text(code, encoding="utf-8")
    runpy.run_path(str(tmp_path / "example.py"))
    assert capsys.readouterr().out == code.rpartition("# ")[2]
