"""`clause`, `define` and `coverage`."""

import pytest

from hkrules import BadInput, KnowledgeBase, NotFound, build
from hkrules.store.index_keys import label_key
from samples import write


@pytest.mark.parametrize(
    "typed",
    ["ferry:3(b)", " FERRY : 3 (B). ", "ferry 3(b)", "3(b)", "Rule 3(b)", "ferry：３（ｂ）", "第3(b)條", "s. 3(b)"],
)
def test_a_citation_is_forgiven_its_spelling(ferry, typed):
    assert ferry.clause(typed).citation == "ferry:3(b)"


def test_a_provision_comes_with_all_under_it_in_both_languages(ferry):
    versions = ferry.clause("ferry:3").versions
    assert [[clause.label for clause in versions[lang].clauses] for lang in ("en", "zh")] == [["3", "3(a)", "3(b)"]] * 2
    assert versions["zh"].text.splitlines()[1] == "(a) 在每個碼頭展示其時間表；及"
    assert list(ferry.clause("ferry:3", source="zh").versions) == ["zh"]


def test_an_id_alone_is_the_whole_document(ferry):
    assert len(ferry.clause("ferry").versions["en"].clauses) == len(ferry.document("ferry", "en").clauses)


def test_references_go_both_ways(ferry):
    provision = ferry.clause("ferry:5", source="en")
    assert [(link.status, link.target) for link in provision.references] == [("resolved", "ferry:2"), ("external", "")]
    assert [(link.citation, link.relation) for link in provision.cited_by] == [("ferry:3(b)", "subject-to")]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("ferry:3(c)", r"did you mean ferry:3\(a\), ferry:3\(b\)"),
        ("ferry:3(b)(i)", r"did you mean ferry:3\(b\)"),
        ("fery:2", "did you mean ferry"),
        ("3(z)", r"did you mean ferry:3\(a\)"),
        ("nothing like it", "a citation looks like"),
        ("'; --\ud800", "not in the loaded text"),
    ],
)
def test_an_absent_citation_suggests_the_nearest(ferry, typed, message):
    with pytest.raises(NotFound, match=message):
        ferry.clause(typed)


def test_a_bare_label_must_be_unambiguous(bundled):
    assert bundled.clause("11a16(c)").citation == "hkfe-rules:11A16(c)"
    with pytest.raises(BadInput, match="otr-sch2:2 or seoch-sch2:2"):
        bundled.clause("2")
    with pytest.raises(NotFound, match="not loaded in Chinese"):
        bundled.clause("11A16", source="zh")


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("第八項規則", "8"),
        ("第12條第(1)款", "12(1)"),
        ("第十四條之一第三款", "14-1(3)"),
        ("第14條第3項", "14條第3"),
        ("14 3", "14 3"),
    ],
)
def test_two_numbers_in_a_label_never_run_together(typed, key):
    assert label_key(typed) == key


def test_an_inserted_article_and_a_chapter_can_be_cited(tmp_path):
    text = "Pier Rules\n\nChapter II Fees\n\nArticle 14\nA fee is due.\n\nArticle 14-1\nNo fee is due twice.\n"
    with KnowledgeBase(build(write(tmp_path, {"pier.txt": text}), tmp_path / "rules.db").db) as kb:
        for typed in ("Article 14-1", "第 14-1 條", "第14條之1", "第十四條之一"):
            assert kb.clause(typed).citation == "pier:14-1"
        assert "twice" in kb.clause("pier:chapter ii").versions["en"].text


@pytest.mark.parametrize("typed", ["Operator", "operators", ' "OPERATOR" ', "營運商", "营运商", "「營運商」"])
def test_a_term_in_either_language_gives_both(ferry, typed):
    senses = {sense.lang: sense for sense in ferry.define(typed)}
    assert {(sense.term, sense.translation) for sense in senses.values()} == {
        ("Operator", "營運商"),
        ("營運商", "Operator"),
    }
    assert "holds a ferry licence" in senses["en"].meaning
    assert (senses["en"].citation, senses["en"].scope) == ("ferry:1", ["ferry"])


def test_a_term_defined_in_passing_is_found(ferry):
    assert [(sense.term, sense.citation) for sense in ferry.define("Registrar", source="zh")] == [("登記官", "ferry:6")]


def test_an_undefined_term_suggests_the_nearest(ferry):
    for typed in ("Peek Sailing", "sailing"):
        assert (ferry.define(typed), ferry.define(typed).suggestions) == ([], ["Peak Sailing"])
    with pytest.raises(BadInput):
        ferry.define(" ")


@pytest.mark.parametrize("corpus", ["bundled", "official"])
def test_a_term_has_a_sense_in_each_document(request, corpus):
    senses = {sense.document: sense for sense in request.getfixturevalue(corpus).define("market maker", source="en")}
    assert senses["hkfe-rules"].citation == "hkfe-rules:101"
    assert "Regular Market Maker" in senses["otr-sch2"].meaning
    assert senses["otr-sch2"].scope == ["otr-sch2"]


def test_coverage_tells_the_three_levels_apart(ferry):
    [clauses] = ferry.coverage("ferry", source="en").documents.values()
    levels = {(clause.citation, clause.kind): clause.coverage for clause in clauses}
    assert levels["ferry:4", "table"] == "executable"
    assert levels["ferry:5", "clause"] == "structured"
    assert levels["ferry:4", "clause"] == "text only"


@pytest.mark.parametrize("corpus", ["bundled", "official"])
def test_every_number_in_the_exchange_s_rules_is_accounted_for(request, corpus):
    assert request.getfixturevalue(corpus).coverage().stray_numbers() == []
