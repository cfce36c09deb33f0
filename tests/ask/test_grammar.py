"""Every example in the two question grammars is read as its comment says."""

import re

import pytest

from hkrules.ask.question import Question, cue, spaced
from hkrules.ask.vocabulary import normal
from hkrules.parse.scanner import load, terminal
from hkrules.resources import data_path


def examples(name):
    text = "".join(path.read_text(encoding="utf-8") for path in sorted(data_path("grammar").rglob(f"{name}.lark")))
    found = re.findall(r"^// e\.g\. (.*)\n(?:%extend )?(\w+)", text, re.MULTILINE)
    return [(symbol, example) for line, symbol in found for example in line.split(" | ")]


@pytest.mark.parametrize(("symbol", "example"), examples("questions"))
def test_a_statement(symbol, example):
    text = spaced(normal(example))
    if symbol.isupper():
        assert terminal(load("questions", "mention"), symbol).search(text)
    else:
        assert [mention.text for mention in Question(text).mentions] == [text]


@pytest.mark.parametrize(("symbol", "example"), examples("questions-cues"))
def test_a_cue(symbol, example):
    assert cue(symbol).search(normal(example) if symbol == "CITATION" else spaced(normal(example)))
