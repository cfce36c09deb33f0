"""Full-text search in both languages."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules import BadInput, KnowledgeBase, NotFound, build
from samples import write


def marked(hit):
    return [hit.text[start:end] for start, end in hit.highlights]


@pytest.mark.parametrize(
    ("words", "citation", "marks"),
    [
        ("lifejacket", "ferry:2", ["lifejackets"]),
        ("CARRYING vessels", "ferry:2", ["carry", "vessel"]),
        ("ｐｉｅｒ", "ferry:3(a)", ["pier"]),
        ("pier, timetable?!", "ferry:3(a)", ["timetable", "pier"]),
        ("the vessel’s lifejackets", "ferry:2", ["lifejackets", "vessel"]),
        ('"every pier"', "ferry:3(a)", ["every pier"]),
        ("$0.25", "ferry:4", ["0.25"]),
        ("碼頭", "ferry:3(a)", ["碼頭"]),
        ("码头", "ferry:3(a)", ["碼頭"]),
        ("艘", "ferry:2", ["艘"]),
        ("時間表", "ferry:3(a)", ["時間表"]),
        ("碼頭時間表", "ferry:3(a)", ["碼頭", "時間表"]),
        ("４０件", "ferry:2", ["40件"]),
    ],
)
def test_words_are_found_and_marked(ferry, words, citation, marks):
    best = ferry.search(words)[0]
    assert (best.citation, marked(best)) == (citation, marks)


@pytest.mark.parametrize("words", ["pier lifejackets", '"pier every"', "頭碼", "則可", "zeppelin", "", "?!*", '"'])
def test_what_is_not_there_is_not_found(ferry, words):
    assert ferry.search(words) == []


@pytest.mark.parametrize("words", ["5", "5.", "Rule 5", "ferry:5", "第5條"])
def test_a_label_finds_the_clause_before_those_that_mention_it(ferry, words):
    assert [(hit.citation, hit.lang) for hit in ferry.search(words)[:2]] == [("ferry:5", "en"), ("ferry:5", "zh")]


def test_words_that_stand_together_rank_first(tmp_path):
    text = "1. Tide, tide, table, table: table and tide.\n\n2. Each master shall keep a tide table on board.\n"
    with KnowledgeBase(build(write(tmp_path, {"sea.txt": text}), tmp_path / "rules.db").db) as kb:
        assert [hit.citation for hit in kb.search("keep tide")] == ["sea:2"]
        assert [hit.citation for hit in kb.search("a tide table")] == ["sea:2", "sea:1"]


@pytest.mark.parametrize(
    ("question", "citation"),
    [("how many lifejackets must an operator have on a hovercraft?", "ferry:2"), ("几时要退还船费呀", "ferry:3(b)")],
)
def test_any_word_ranks_by_score(ferry, question, citation):
    hits = ferry.search(question, any_word=True)
    assert (hits[0].citation, ferry.search(question)) == (citation, [])
    assert [hit.score for hit in hits] == sorted((hit.score for hit in hits), reverse=True)
    assert hits[0].score > hits[-1].score


def test_a_search_can_be_narrowed(ferry):
    assert [hit.lang for hit in ferry.search("14", source="zh")] == ["zh"]
    assert (len(few := ferry.search("operator", limit=2)), few.more, ferry.search("operator").more) == (2, True, False)
    with pytest.raises(NotFound, match="did you mean ferry"):
        ferry.search("pier", document="fery")
    with pytest.raises(BadInput, match="limit"):
        ferry.search("pier", limit=0)


PIECES = [*"\"'*^:()-+{}.,\\%_\x00\x02\ud800 ", "AND", "NOT", "NEAR", "words:", "pier", "營運商", "İ", "½", "5", "😀"]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join), st.booleans())
def test_any_typing_is_taken(ferry, words, any_word):
    for hit in ferry.search(words, any_word=any_word):
        assert all(0 <= start < end <= len(hit.text) for start, end in hit.highlights)


def test_a_pasted_page_is_taken(ferry):
    page = "pier " + " ".join(f"word{n} 大海{chr(0x4E00 + n)}" for n in range(2000))
    assert (ferry.search(page), ferry.search(page, any_word=True)[0].citation) == ([], "ferry:3(a)")


@pytest.mark.parametrize("corpus", ["bundled", "official"])
def test_the_exchange_s_rules_are_searched(request, corpus):
    kb = request.getfixturevalue(corpus)
    holding = {clause.position for clause in kb.document("otr-sch2", "zh").clauses if "莊家" in clause.text}
    assert len(holding) > 10
    for spelling in ("莊家", "庄家"):
        assert {hit.position for hit in kb.search(spelling, limit=100)} == holding
    assert marked(kb.search("market makers")[0])[0].lower().startswith("market mak")
    assert kb.search("11A01.")[0].citation == "hkfe-rules:11A01"
    assert {hit.document for hit in kb.search("market maker", document="hkfe-rules")} == {"hkfe-rules"}
