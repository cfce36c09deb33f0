"""No question crashes `ask`. HKRULES_QUESTIONS=20000 tries that many in place of the usual few."""

import json
import os
import random
import re
from pathlib import Path

import pytest

from hkrules.ask import assistant
from hkrules.errors import BadInput
from hkrules.resources import data_path

COUNT = int(os.environ.get("HKRULES_QUESTIONS", "150"))
WORD = re.compile(r"[A-Za-z]{2,}|\d[\d.,:/-]*%?|[\u4e00-\u9fff]{1,4}")
ODD = [
    *("January 1901", "2099年12月", "1 May 1900", "0001-01-01", "29 February"),
    *"§{}()[]\\/|*?$%&#@'\"「」，。？：;,.-−×<>≤=_\t\n\0\u200b\u202e\ud800İßﬁ²½①Ⅳ٣😀〇廿零半萬億",
    *(
        "0",
        "0%",
        "0/0",
        "-1",
        "1e999",
        "9" * 40,
        "0." + "0" * 40 + "1",
        "1,2,3",
        "31/02/2027",
        "0000-00-00",
        "9999-12-31",
    ),
    *(
        "25:61",
        "0 of 0",
        "101%",
        "{0}",
        "{x!r}",
        "' OR 1=1 --",
        "<b>",
        "NEAR(",
        "level 0",
        "group z",
        "第零條",
        "rule 0((",
    ),
]


def _questions():
    lines = Path(__file__).with_name("questions.txt").read_text(encoding="utf-8").splitlines()
    return [line.partition(" => ")[0] for line in lines if " => " in line]


def _pieces(kb):
    """Words of the texts, of the grammars' rules and of their examples."""
    grammars = "\n".join(path.read_text("utf-8") for path in sorted(data_path("grammar").rglob("questions*.lark")))
    texts = " ".join(clause.text for document in kb.texts() for clause in document.clauses)
    examples = [one for line in re.findall(r"// e\.g\. (.*)", grammars) for one in line.split(" | ")]
    return [sorted(set(WORD.findall(texts))), sorted(set(WORD.findall(grammars.lower()))), examples, examples, ODD]


def _question(chance, pools, questions):
    """A heap of words, or a sound question with some of its words changed, which gets further."""
    parts = re.findall(r"[A-Za-z']+ ?|[\d.]+ ?|.{1,2}", chance.choice(questions)) if chance.random() < 0.6 else []
    for _ in range(chance.randint(1, 3 if parts else 10)):
        at = chance.randint(0, len(parts))
        parts[at : at + chance.randint(0, 1)] = [
            chance.choice(chance.choice(pools)) + chance.choice(("", " ", " ", "s "))
        ]
    if chance.random() < 0.15:
        chance.shuffle(parts)
    return "".join(parts)


@pytest.mark.parametrize("corpus", ["bundled", "ferry"])
@pytest.mark.parametrize("with_pack", [True, False])
def test_every_question_gets_an_answer_or_a_clear_refusal(request, monkeypatch, corpus, with_pack):
    kb, chance, crashes = request.getfixturevalue(corpus), random.Random(f"{corpus} {with_pack}"), {}
    if not with_pack:
        monkeypatch.setattr(assistant, "packs", dict)
    pools, questions = _pieces(kb), [*_questions(), "What must an Operator do?", "營運商有哪些責任？"]
    for _ in range(COUNT):
        question = _question(chance, pools, questions)
        try:
            answer = kb.ask(
                question, lang=chance.choice((None, "en", "zh")), source=chance.choice((None, None, "en", "zh"))
            )
            assert answer.summary
            json.dumps(answer.to_dict(), ensure_ascii=False).encode()
        except Exception as error:
            if not (isinstance(error, BadInput) and "give a question" in str(error)):
                crashes.setdefault(repr(error)[:60], question)
    assert crashes == {}


@pytest.mark.parametrize("question", ["Which groups exist?", "agroup strikes", "grps"])
def test_a_word_that_only_begins_or_ends_like_a_group_names_none(bundled, question):
    assert "group" not in bundled.ask(question).details.get("understood", {}).get("inputs", {})
