"""The word lists of `sentence-en-words.lark`, as sets and as regular expressions."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product

from lark import Lark

from hkrules.parse.grammar_cache import kept
from hkrules.resources import data_path

_SYMBOL = re.compile(r"\(\?:|\[\w+\]|\\?.")
_LOWER = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz")
WORD_START, WORD_END = r"(?<![\w-])", r"(?![\w-])"


def lowered(text: str) -> str:
    """In lower case, with every offset unchanged."""
    lower = text.lower()
    return lower if len(lower) == len(text) else text.translate(_LOWER)


@cache
def _lists() -> dict[str, frozenset[str]]:
    source = data_path("grammar", "sentence-en-words.lark").read_text(encoding="utf-8")

    def read() -> dict[str, list[str]]:
        names = re.findall(r"^([A-Z_]+):", source, re.MULTILINE)
        terminals = Lark(f"start: {' '.join(names)}\n{source}", parser="lalr").terminals
        return {each.name: _alternatives(iter(_SYMBOL.findall(each.pattern.to_regexp()))) for each in terminals}

    return {name: frozenset(found) for name, found in kept("sentence-en-words", [source.encode()], read).items()}


def _alternatives(symbols: Iterator[str]) -> list[str]:
    """Every phrase that a finite regular expression matches, up to the bracket that closes it."""
    done: list[str] = []
    row: list[list[str]] = []
    for symbol in symbols:
        if symbol == ")":
            break
        if symbol == "|":
            done += map("".join, product(*row))
            row = []
        elif symbol == "?":
            row[-1] = [*row[-1], ""]
        elif symbol[0] == "(":
            row.append(_alternatives(symbols))
        else:
            row.append(list(symbol[1:-1]) if symbol[0] == "[" else [symbol[-1]])
    return [*done, *map("".join, product(*row))]


@cache
def phrases(*names: str) -> frozenset[str]:
    return frozenset().union(*(_lists()[name] for name in names))


@cache
def named(*names: str) -> dict[str, str]:
    """Each phrase of these lists, and the first of them that has it."""
    return {phrase: name for name in reversed(names) for phrase in _lists()[name]}


def expression(*names: str) -> str:
    """Matches the longest phrase of these lists. It branches letter by letter, so a long list costs no more."""
    return _branches(phrases(*names))


def _branches(endings: Iterable[str]) -> str:
    by_letter = defaultdict(list)
    for ending in sorted(endings):
        by_letter[ending[:1]].append(ending[1:])
    complete = by_letter.pop("", None)
    ways = [re.escape(letter) + _branches(rest) for letter, rest in by_letter.items()]
    if not complete and len(ways) == 1:
        return ways[0]
    return f"(?:{'|'.join(ways)}){'?' if complete else ''}" if ways else ""


@cache
def pattern(*names: str) -> re.Pattern[str]:
    """Finds a whole phrase of these lists in text that is in lower case."""
    return re.compile(WORD_START + expression(*names) + WORD_END)


def opening(text: str, start: int, *names: str) -> str:
    """The name of the list that has the longest phrase at `start`; "" if none has."""
    found = pattern(*names).match(text, start)
    return named(*names)[found[0]] if found else ""
