"""How the matches of a regular expression can begin, so that a scanner tries only the terminals that might match."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from zlib import crc32

from lark.utils import sre_parse  # type: ignore[attr-defined]

from hkrules.parse.grammar_cache import kept

LENGTH = 3
_WIDEST_RANGE = 26
_MOST = 600
_ANY = "\0"
"""Ends an opening after which anything may come."""
_DIGIT = re.compile(r"\d")


class Openings:
    """Which of some named regular expressions might match at a place, going by its first `LENGTH` characters."""

    def __init__(self, regexps: dict[str, str]) -> None:
        source = repr(regexps).encode()
        sources = source, Path(__file__).read_bytes()
        self._begun_by: dict[str, list[str]] = kept(f"openings-{crc32(source):08x}", sources, lambda: _index(regexps))

    def possible(self, text: str) -> set[str]:
        key = _key(text[:LENGTH])
        return {name for length in range(len(key) + 1) for name in self._begun_by.get(key[:length], ())}

    def first_characters(self, name: str) -> set[str] | None:
        """Those that one of the expressions can begin with, in lower case and with 0 for any digit. None if any can."""
        openings = [opening for opening, names in self._begun_by.items() if name in names]
        return {opening[0] for opening in openings} if all(openings) else None


def _key(text: str) -> str:
    return _DIGIT.sub("0", text.lower())


def _index(regexps: dict[str, str]) -> dict[str, list[str]]:
    """For each opening, the names of the expressions that can begin with it. "" is for those that might anyhow."""
    begun_by = defaultdict(list)
    for name, regexp in regexps.items():
        for opening in {found.removesuffix(_ANY) for found in _through({""}, sre_parse.parse(regexp))}:
            begun_by[opening].append(name)
    return dict(begun_by)


def _through(starts: set[str], steps: Iterable[tuple[Any, Any]]) -> set[str]:
    """What the openings so far become after a sequence of the parsed expression."""
    for operation, argument in steps:
        growing = {start for start in starts if len(start) < LENGTH and not start.endswith(_ANY)}
        if not growing:
            break
        grown = _step(growing, str(operation), argument)
        starts = starts - growing | (grown if grown and len(grown) <= _MOST else {start + _ANY for start in growing})
    return starts


def _step(starts: set[str], operation: str, argument: Any) -> set[str] | None:
    """None where it cannot be told."""
    match operation:
        case "AT" | "ASSERT" | "ASSERT_NOT":
            return starts
        case "LITERAL" | "IN":
            characters = _characters(argument if operation == "IN" else [(operation, argument)])
            return {start + character for character in set(map(_key, characters)) for start in starts}
        case "SUBPATTERN":
            return _through(starts, argument[-1])
        case "ATOMIC_GROUP":
            return _through(starts, argument)
        case "BRANCH":
            return set[str]().union(*(_through(starts, branch) for branch in argument[1]))
        case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
            fewest, most, body = argument
            found = set() if fewest else set(starts)
            for count in range(1, min(most, LENGTH) + 1):
                starts = _through(starts, body)
                found |= starts if count >= min(fewest, LENGTH) else set()
            return found
    return None


def _characters(members: Sequence[tuple[Any, Any]]) -> list[str]:
    """Those of a character class; none if it is negated, holds a category such as `\\w`, or is too wide to list."""
    found = []
    for operation, argument in members:
        if str(operation) == "LITERAL":
            found.append(chr(argument))
        elif str(operation) == "RANGE" and argument[1] - argument[0] < _WIDEST_RANGE:
            found += map(chr, range(argument[0], argument[1] + 1))
        elif str(argument) == "CATEGORY_DIGIT":
            found.append("0")
        else:
            return []
    return found
