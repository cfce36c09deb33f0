"""Looking terminals up by their first characters saves time, and must never lose a match."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.model import LANGS
from hkrules.parse import openings
from hkrules.parse.figures import grammar
from hkrules.parse.openings import Openings
from hkrules.read.folding import fold
from hkrules.resources import data_path

ATOMS = st.sampled_from(["a", "b", "B", "7", "張", " ", "[ab]", "[^a]", "[0-9]", r"\d", r"\w", ".", r"\b", "$", ""])
WRAPPERS = ["(?:{})?", "(?:{})*", "(?:{})+?", "(?:{}){{2}}", "(?:{}){{4,}}", "(?i:{})", "(?>{})", "(?={})", "(?!{})"]
REGEXPS = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=3).map("".join),
        st.builds("(?:{}|{})".format, inner, inner),
        st.builds(str.format, st.sampled_from(WRAPPERS), inner),
    ),
    max_leaves=6,
)


@pytest.fixture(scope="module", autouse=True)
def nothing_kept():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(openings, "kept", lambda name, sources, work_out: work_out())
        yield


@pytest.mark.parametrize(
    ("text", "possible"),
    [
        ("Shall not", {"shall", "word"}),
        ("shy", {"word"}),
        ("42 days", {"number", "word"}),
        ("４２", {"number", "word"}),
        ("a day", {"period", "word"}),
        ("day", {"period", "word"}),
        ("of", {"of", "word"}),
        ("", {"word"}),
    ],
)
def test_only_what_can_begin_that_way_is_possible(text, possible):
    regexps = {"shall": r"(?i:\bshall)", "number": r"\d+", "period": "(?:an? )?day", "of": "of", "word": r"\w+"}
    assert Openings(regexps).possible(text) == possible


@settings(derandomize=True, max_examples=400, deadline=None)
@given(REGEXPS, st.lists(st.text("abAB7２張 ", max_size=6), min_size=8, max_size=8))
def test_an_expression_that_matches_is_possible(regexp, texts):
    found = Openings({"it": regexp})
    assert all(found.possible(text) for text in texts if re.match(regexp, text))


@pytest.mark.parametrize("lang", LANGS)
def test_every_match_of_a_terminal_in_the_corpus_is_possible(lang):
    regexps = {terminal.name: terminal.pattern.to_regexp() for terminal in grammar(lang).terminals}
    text = fold("\n".join(path.read_text("utf-8") for path in sorted(data_path("corpus").glob(f"*.{lang}.md"))))
    found = Openings(regexps)
    hits = {(name, text[hit.start() :][:9]) for name, regexp in regexps.items() for hit in re.finditer(regexp, text)}
    assert len(hits) > 500
    assert [hit for hit in hits if hit[0] not in found.possible(hit[1])] == []
