"""Every example in the two general grammars is read by the rule or terminal that it stands above."""

import re

import pytest

from hkrules.model import LANGS
from hkrules.parse.figures import figures, scanner
from hkrules.parse.scanner import Phrase, Scanner, load
from hkrules.read.folding import fold
from hkrules.resources import data_path

EXAMPLES = re.compile(r"^// e\.g\. (.*)\n(\w+)(?:\.-?\d)?:", re.MULTILINE)


def source(lang):
    return data_path("grammar", f"{lang}.lark").read_text(encoding="utf-8")


def parser(lang):
    return load(lang, *re.findall(r"^([a-z_]+):", source(lang), re.MULTILINE))


CASES = [
    pytest.param(lang, name, example, id=f"{lang}-{name}-{index}")
    for lang in LANGS
    for examples, name in EXAMPLES.findall(source(lang))
    for index, example in enumerate(examples.split(" | "))
]


@pytest.mark.parametrize(("lang", "name", "example"), CASES)
def test_example(lang, name, example):
    wanted = fold(re.sub("‹.*?›", "", example)).strip()
    text = fold(re.sub("[‹›]", "", example))
    if name.islower():
        found = [text[slice(*phrase.span)] for phrase in Scanner(parser(lang), name).scan(text)]
    else:
        pattern = re.compile(parser(lang).get_terminal(name).pattern.to_regexp())
        found = [match[0].strip() for padded in (text, f" {text} ") for match in pattern.finditer(padded)]
    assert wanted in found


@pytest.mark.parametrize(("lang", "name", "example"), CASES)
def test_an_example_passes_the_gates_that_a_build_puts_before_the_grammar(lang, name, example):
    text = fold(re.sub("[‹›]", "", example))
    everywhere = [phrase.span for phrase in scanner(lang, "figure").scan(text) if name != "IDIOM"]
    assert {found.span for found in figures(text, lang) if isinstance(found, Phrase)} >= set(everywhere)


@pytest.mark.parametrize("lang", LANGS)
def test_no_example_is_left_unrun(lang):
    assert len(EXAMPLES.findall(source(lang))) == source(lang).count("// e.g. ")
