"""A Chinese version of each text is recognised, has the English labels, and gives the English answers."""

from functools import cache
from pathlib import Path

import pytest

from evaluating import answers, evaluator, probes, read, texts

IDS = ["options-appb", "seoch-sch2", "hkfe-rules", "hkfe-hsi-options", "hkfe-hscei-options", "hkfe-procedures"]


@cache
def sources():
    return [path.read_text(encoding="utf-8") for path in (Path(__file__).parent / "chinese").glob("*.txt")]


@cache
def pair(id):
    (chinese,) = [document for text in sources() for document in read(text) if document.id == id]
    return read(texts()[f"{id}.en"])[0], chinese


@pytest.mark.parametrize("id", IDS)
def test_every_word_of_a_rule_is_read_under_an_english_label(id):
    english, chinese = pair(id)
    numbered = {clause.label for clause in chinese.clauses if clause.kind == "clause"}
    assert numbered <= {clause.label for clause in english.clauses}
    assert [rule.unread for clause in chinese.clauses for rule in clause.rules if rule.unread] == []


@pytest.mark.parametrize("id", IDS)
def test_it_gives_the_english_answers(id):
    for (topic, inputs), ours, theirs in zip(probes(id), *map(answers, pair(id)), strict=True):
        # The Chinese leaves out 3.2.2.3, which repeats 3.2.2.2 for continuous quotes.
        if ours and (inputs.get("mode") != "continuous" or "product" in inputs):
            assert (theirs.status, theirs.value) == (ours.status, ours.value), (topic, inputs, theirs.summary)


def test_a_figure_that_differs_is_a_conflict():
    (text,) = [text for text in sources() if "11A17" in text]
    engine = evaluator(pair("hkfe-rules")[0], *read(text.replace("給予交易所 30 天", "給予交易所 40 天")))
    assert engine.evaluate("permit-notice", {"action": "surrender", "date": "2027-06-30"}).status == "conflict"
