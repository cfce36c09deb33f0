"""The `KnowledgeBase` as a program uses it."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import hkrules
from hkrules import BadInput, HkrulesError, KnowledgeBase, NotFound
from hkrules.resources import data_path
from samples import write

NOTICE = "restatement, not the official text"
CALLS = {
    "clause": lambda kb: kb.clause("otr-sch2:3"),
    "search": lambda kb: kb.search("quote"),
    "define": lambda kb: kb.define("Market Maker"),
    "coverage": lambda kb: kb.coverage(),
    "documents": lambda kb: kb.documents()[0],
    "evaluate": lambda kb: kb.evaluate("stock-option-size", level=1),
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(("corpus", "noticed"), [("bundled", True), ("official", False)])
def test_a_result_is_plain_json_and_says_when_it_rests_on_the_restatement(request, call, corpus, noticed):
    data = CALLS[call](request.getfixturevalue(corpus)).to_dict()
    assert json.loads(json.dumps(data)) == data
    assert (NOTICE in json.dumps(data).lower()) == noticed


def test_language_and_source_pass_through(bundled):
    answer = bundled.evaluate("stock-option-size", level=1, lang="zh", source="zh")
    assert (answer.value, answer.summary.isascii()) == ("30", False)
    assert {step.lang for step in answer.steps if step.words} == {"zh"}
    with pytest.raises(BadInput, match="en or zh"):
        bundled.evaluate("stock-option-size", level=1, source="fr")


def test_an_answer_warns_when_a_second_text_of_its_document_is_loaded(tmp_path):
    text = data_path("corpus", "otr-sch2.en.md").read_text(encoding="utf-8")
    write(tmp_path / "texts", {"a.md": text, "b.md": text.replace("30 contracts", "31 contracts")})
    with KnowledgeBase(hkrules.build(tmp_path / "texts", tmp_path / "rules.db").db) as kb:
        for _ in range(2):
            answer = kb.evaluate("stock-option-size", level=1)
            assert answer.value == "30"
            assert sum("a.md; the other is otr-sch2-2" in warning for warning in answer.warnings) == 1


def test_a_document_is_cached_or_none(bundled):
    assert bundled.document("hkfe-rules", "en") is bundled.document("hkfe-rules", "en")
    assert (bundled.document("hkfe-rules", "zh"), bundled.document("nothing", "en")) == (None, None)


def test_threads_can_share_one(bundled_db, bundled):
    calls = list(CALLS.values()) * 4
    with KnowledgeBase(bundled_db) as kb, ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda call: call(kb).to_dict(), calls)) == [call(bundled).to_dict() for call in calls]


def test_a_closed_one_says_so(ferry_db):
    with KnowledgeBase(ferry_db) as kb:
        pass
    with pytest.raises(HkrulesError, match="closed"):
        kb.search("pier")


def test_a_fresh_install_builds_the_bundled_corpus_by_itself(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda name, **_: tmp_path / name)
    with KnowledgeBase() as kb:
        assert (kb.path, kb.clause("otr-sch2:4").restatement) == (tmp_path / "hkrules" / "rules.db", True)
        assert kb.editions()[0].bundled


@pytest.mark.parametrize(("held", "rebuilt"), [("bundled_db", True), ("ferry_db", False)])
def test_an_upgrade_rebuilds_the_bundled_corpus_but_never_the_user_s_texts(
    request, tmp_path, monkeypatch, held, rebuilt
):
    path = shutil.copy(request.getfixturevalue(held), tmp_path / "rules.db")
    os.utime(path, (0, 0))
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path)
    KnowledgeBase().close()
    assert (path.stat().st_mtime > 0) == rebuilt


def test_the_environment_names_the_file_and_is_never_built_unasked(ferry_db, tmp_path, monkeypatch):
    monkeypatch.setenv("HKRULES_DB", str(ferry_db))
    with KnowledgeBase() as kb:
        assert kb.path == ferry_db
    monkeypatch.setenv("HKRULES_DB", str(tmp_path / "none.db"))
    with pytest.raises(NotFound, match="hkrules build"):
        KnowledgeBase()


def test_an_answer_loads_nothing_that_only_a_build_needs(bundled_db):
    script = (
        "import sys, hkrules\n"
        "hkrules.KnowledgeBase(sys.argv[1]).evaluate('stock-option-size', level=1)\n"
        "print(*{'sqlite_utils', 'lark', 'markdown_it', 'opencc', 'platformdirs', 'datasette'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, bundled_db], capture_output=True, text=True)
    assert (done.stdout.strip(), done.stderr) == ("", "")


def test_the_public_names_are_all_there():
    assert all(callable(getattr(hkrules, name)) and name in dir(hkrules) for name in hkrules.__all__)
    assert not hasattr(hkrules, "nothing")
