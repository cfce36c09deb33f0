"""Every example in the Chinese sentence grammar is read by the rule or terminal that it stands above."""

import re

import pytest

from hkrules.model.text import Clause
from hkrules.parse.statements.chinese.lexicon import cue, parser, tokens, words_grammar
from hkrules.parse.statements.chinese.line import Line
from hkrules.parse.statements.chinese.parsing import offers, place
from hkrules.parse.statements.chinese.phrases import phrase_tree
from hkrules.parse.statements.chinese.stretches import stretch_tree
from hkrules.parse.statements.reading import Sentence
from hkrules.read.folding import fold
from hkrules.resources import data_path

EXAMPLES = re.compile(r"^// e\.g\. (.*)\n(\w+):", re.MULTILINE)
RULES, WORDS = (data_path("grammar", f"sentence-zh{part}.lark").read_text(encoding="utf-8") for part in ("", "-words"))


def examples(source):
    return [(name, fold(example)) for line, name in EXAMPLES.findall(source) for example in line.split(" | ")]


def sentence_tree(text):
    line = Line(Sentence(Clause(0, None, "clause", "1", text), text, (0, len(text))))
    return parser("sentence").parse(tuple(offers(place(line))))


TREES = {
    "sentence": sentence_tree,
    "stretch": lambda text: stretch_tree(list(tokens(text, "stretch_word"))),
    "phrase": lambda text: phrase_tree(list(tokens(text, "phrase_word"))),
}
SECTIONS = re.findall(r"── A (\w+) ──([^─]*)", RULES)


def names(node):
    return {node.name}.union(*map(names, node.children))


@pytest.mark.parametrize(
    ("level", "rule", "text"), [(level, *each) for level, part in SECTIONS for each in examples(part)]
)
def test_a_rule(level, rule, text):
    assert rule in names(TREES[level](text))


@pytest.mark.parametrize(("name", "example"), examples(WORDS))
def test_a_terminal(name, example):
    text, wanted = re.sub("[‹›]", "", example), re.sub("‹.*?›", "", example)
    (rule,) = (each.origin.name for each in words_grammar().rules if each.expansion[0].name == name)
    if rule == "cue":
        assert cue(name).search(text)
    elif name in ("PLAIN", "COMPOUND"):
        assert [found for found, _, _ in tokens(text, rule)] == ["WORD"]
    else:
        assert (name, wanted) in [(found, text[start:end]) for found, start, end in tokens(text, rule)]


def test_no_example_is_left_unrun():
    assert sum(len(EXAMPLES.findall(part)) for _, part in SECTIONS) == RULES.count("// e.g. ")
    assert len(EXAMPLES.findall(WORDS)) == WORDS.count("// e.g. ")
