"""The English sentence grammar: its examples, the cover of a sentence by its parts, and the ways to forbid."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.model.condition import words_of
from hkrules.model.limit import complying
from hkrules.model.text import Clause, Document, Source
from hkrules.parse import annotate
from hkrules.parse.statements.english.noun_phrases import noun_phrase
from hkrules.parse.statements.english.parsing import parse
from hkrules.parse.statements.english.tokens import Tokens
from hkrules.parse.statements.english.vocabulary import pattern, phrases
from hkrules.read.formats import load
from hkrules.resources import data_path
from hkrules.structure import documents
from support import SHARED, needs_shared

GRAMMAR = data_path("grammar", "sentence-en.lark").read_text(encoding="utf-8")
EXAMPLES = [
    (rule, example)
    for examples, rule in re.findall(r"^// e\.g\. (.*)\n(\w+):", GRAMMAR, re.MULTILINE)
    for example in examples.split(" | ")
]
OF_NOUNS = ("noun_phrase", "owner", "head", "modifier")


def nodes(node):
    yield node
    for child in node.children:
        yield from nodes(child)


def statements(text):
    clause = Clause(0, None, "clause", "1", text, "1.")
    annotate(Document("rules", "en", "", Source("rules.txt", text), [clause]))
    return clause.statements


@pytest.mark.parametrize(("rule", "example"), [case for case in EXAMPLES if case[0] not in OF_NOUNS])
def test_an_example_is_read_by_its_rule(rule, example):
    wanted = re.sub("‹.*?›", "", example).strip(" :")
    text = re.sub("[‹›]", "", example).replace(" ,", ",")
    start = rule if rule in ("item", "continuation") else "item" if ":›" in example else "sentence"
    text = text.rpartition(": ")[2]
    tokens = Tokens(text, leads_in=text.endswith(":"))
    tree = parse(tokens, start)
    found = [text[tokens.row[n.start].start : tokens.row[n.end - 1].end] for n in nodes(tree) if n.name == rule]
    assert wanted in [words.strip() for words in found]


@pytest.mark.parametrize(("rule", "example"), [case for case in EXAMPLES if case[0] in OF_NOUNS])
def test_an_example_of_a_noun_phrase(rule, example):
    text = re.sub("[‹›]", "", example)
    found = noun_phrase(text)
    parts = {
        "noun_phrase": text if found.owner and found.modifier else "",
        "owner": found.owner and text[slice(*found.owner)] + "'s",
        "head": text[slice(*found.head)],
        "modifier": text[found.modifier :],
    }
    assert parts[rule] == re.sub("‹.*?›", "", example).strip()


def test_every_rule_has_an_example():
    assert {rule for rule, _ in EXAMPLES} == set(re.findall(r"^([a-z]\w*):", GRAMMAR, re.MULTILINE))


def left_out(clauses):
    """The words, other than those that only join or point, that are in no part of any statement."""
    covered = {clause.position: list(clause.text) for clause in clauses}
    for found in (found for clause in clauses for found in clause.statements):
        conditions = [words for part in (*found.when, *found.unless) for words in words_of(part)]
        parts = (found.marker, found.actor, found.subject, *found.action, *found.overrides, *found.subject_to)
        for words in filter(None, (*parts, *conditions, *found.unread)):
            covered[words.position][slice(*words.span)] = " " * len(words.text)
    joining = ("DETERMINER", "PRONOUN", "AND", "OR", "THEN", "ADVERB", "CONNECTIVE", "PROVIDED", "THAT", "NO", "PLUS")
    read = (c for c in clauses if c.kind in ("clause", "paragraph", "item", "note") and not c.titled)
    rest = (pattern(*joining).sub("", "".join(covered[clause.position]).lower()) for clause in read)
    return [word for text in rest for word in re.findall(r"[^\W_]{2,}", re.sub(r"\(\w+\)", "", text))]


def choice(*texts):
    return st.sampled_from(texts)


OPENINGS = choice("", "If gold falls, ", "During a storm, ", "Unless excused, ", "Despite custom, ", "By noon, ")
SUBJECTS = choice("a dealer", "each bank that lends", "an agent of a trust", "the ledger", "a firm, if listed,")
MODALS = choice("shall", "may not", "is required to", "shall, on request,", "should never", "need not", "will")
ACTIONS = choice("report", "be audited yearly", "pay such fee as the Board may set", "quote, bid or offer")
CLOSINGS = choice("", " if asked", " unless trading stops", ", where useful, in writing", " except at night")
LINKS = choice(", and ", "; ", "; provided that ", " but ")
CLAUSES = st.tuples(OPENINGS, SUBJECTS, st.just(" "), MODALS, st.just(" "), ACTIONS, CLOSINGS).map("".join)
SCRAPS = "shall |may |not |be |by |the firm |it |no |if |unless |and |, |; |: |(|)|as |which |gold |pays |nor |is "


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.one_of(CLAUSES, st.tuples(CLAUSES, LINKS, CLAUSES).map("".join)))
def test_the_parts_cover_a_sentence(text):
    clause = Clause(0, None, "clause", "1", text + ".", "1.")
    annotate(Document("rules", "en", "", Source("rules.txt", text), [clause]))
    assert left_out([clause]) == []


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.sampled_from(SCRAPS.split("|")), min_size=1, max_size=14).map("".join))
def test_any_words_make_a_statement_that_keeps_their_nouns(text):
    clause = Clause(0, None, "clause", "1", text.strip() + " silver.", "1.")
    annotate(Document("rules", "en", "", Source("rules.txt", text), [clause]))
    assert clause.statements
    assert not {"gold", "firm", "silver", "pays"} & set(left_out([clause]))


@needs_shared
def test_the_parts_cover_a_real_rulebook():
    (document,) = documents(load(SHARED / "public/adgm/gen.en.txt"))
    annotate(document)
    lost = [word for word in left_out(document.clauses) if word not in phrases("IF", "UNLESS", "RELATIVE")]
    assert len(lost) < len(document.source.text.split()) / 1000


FORBIDDING = choice(
    "A dealer shall not{}hold",
    "A dealer shall{}not hold",
    "A dealer may not{}hold",
    "A dealer must never{}hold",
    "A dealer shall furthermore not{}hold",
    "A dealer shall henceforth not{}hold",
    "A dealer shall knowingly not{}hold",
    "A dealer shall in any month not hold",
    "No dealer shall{}hold",
    "A dealer shall{}refrain from holding",
    "A dealer is not entitled to{}hold",
    "A dealer shall not{}be permitted to hold",
    "A dealer is barred from{}holding",
    "A dealer shall refrain from{}holding",
    "A dealer is required not to hold",
    "A dealer cannot{}hold",
    "A dealer shall at no time{}hold",
    "In no event shall a dealer hold",
    "A dealer shall not lend, nor shall it hold",
    "It is unlawful for a dealer to hold",
    "A dealer should not{}hold",
)
REQUIRING = choice("A dealer shall{}hold", "A dealer shall not{}fail to hold", "A dealer is obliged to hold")
INTERRUPTIONS = choice(
    " ", ", unless the Board agrees, ", ", without its approval, ", " (save at night) ", ", if told, "
)
COMPARATORS = {"more than": ">", "less than": "<", "at least": ">=", "fewer than": "<"}
OPPOSITE = {">": "<=", "<": ">=", ">=": "<"}


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.one_of(st.tuples(FORBIDDING, st.just(True)), st.tuples(REQUIRING, st.just(False))),
    INTERRUPTIONS,
    choice(*COMPARATORS),
)
def test_no_way_to_forbid_turns_a_verdict(way, interruption, comparator):
    frame, forbids = way
    found = statements(f"{frame.format(interruption)} {comparator} 300 contracts.")[-1]
    (limit,) = found.limits
    stated = COMPARATORS[comparator]
    assert found.actor.text == "dealer"
    assert complying(found.modality, limit) == (OPPOSITE[stated] if forbids else stated)


@pytest.mark.parametrize("words", ["so ", "of it not ", "nor shall ", "that a ", "(", "if so, "])
@pytest.mark.parametrize("times", [700, 9000])
def test_an_endless_sentence_is_still_a_statement(words, times):
    assert statements(f"A dealer shall {words * times}pay.")
