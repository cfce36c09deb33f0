"""The scanner: the longest phrases of a rule in running text."""

import re

import pytest
from lark import Lark

from hkrules.parse import grammar_cache
from hkrules.parse.scanner import Scanner, load

GRAMMAR = r"""
start: COUNT FRUIT -> order
     | COUNT FRUIT "and" COUNT FRUIT -> pair
     | CODE -> code
COUNT: /\d+/
CODE.2: /\d{4}/
FRUIT: /apples?|pears?/
%ignore " "
"""


@pytest.fixture(scope="module")
def scanner():
    return Scanner(Lark(GRAMMAR, parser="lalr"))


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ("buy 2 apples and 3 pears today", [("pair", "2 apples and 3 pears")]),
        ("buy 2 apples and 3 plums", [("order", "2 apples")]),
        ("1 pear, 7, 2 apples", [("order", "1 pear"), ("order", "2 apples")]),
        ("lot 1234, 1234 pears", [("code", "1234"), ("order", "1234 pears")]),
        ("", []),
    ],
)
def test_scan_keeps_the_longest_whole_phrase(scanner, text, phrases):
    assert [(phrase.rule, text[slice(*phrase.span)]) for phrase in scanner.scan(text)] == phrases


def test_the_tree_points_into_the_text(scanner):
    (phrase,) = scanner.scan("buy 2 apples")
    assert [(token, token.start_pos, token.end_pos) for token in phrase.tree.children] == [
        ("2", 4, 5),
        ("apples", 6, 12),
    ]


def test_fullmatch(scanner):
    assert scanner.fullmatch(" 2 apples ").rule == "order"
    assert scanner.fullmatch("2 apples and") is None


def test_around_gives_the_span_of_a_cue_that_no_phrase_covers(scanner):
    first, second = scanner.around("2 apples, no pears", re.compile("apples|pears"), 5)
    assert (first.span, second) == ((0, 8), (13, 18))


def test_a_grammar_loads_with_a_damaged_cache_or_none(tmp_path, monkeypatch):
    monkeypatch.setattr(grammar_cache, "user_cache_path", lambda *_, **__: tmp_path)
    load.__wrapped__("zh", "unit")
    (cached,) = tmp_path.iterdir()
    cached.write_bytes(cached.read_bytes()[:200])
    assert Scanner(load.__wrapped__("zh", "unit"), "unit").fullmatch("個月")
    monkeypatch.setattr(grammar_cache, "user_cache_path", lambda *_, **__: tmp_path / "missing")
    assert Scanner(load.__wrapped__("zh", "unit"), "unit").fullmatch("個月")


def test_what_is_kept_is_worked_out_again_only_when_it_is_stale_or_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(grammar_cache, "user_cache_path", lambda *_, **__: tmp_path)
    assert [grammar_cache.kept("sum", [source], lambda n=n: n) for n, source in enumerate([b"a", b"a", b"b"])] == [
        0,
        0,
        2,
    ]
    (kept,) = tmp_path.iterdir()
    for damage in (kept.read_bytes()[:20], b"[]", b"\xff"):
        kept.write_bytes(damage)
        assert grammar_cache.kept("sum", [b"b"], lambda: 3) == 3
    monkeypatch.setattr(grammar_cache, "user_cache_path", lambda *_, **__: tmp_path / "missing")
    assert grammar_cache.kept("sum", [b"b"], lambda: 4) == 4
