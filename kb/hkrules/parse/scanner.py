"""Loads the grammars, and finds their phrases in running text.

Lark compiles a grammar to an LALR table. A rulebook is mostly prose that no rule describes, so the scanner runs that
table only from the places where a phrase can begin, and keeps the longest phrase that it completes.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from lark import Lark, Token, Tree

from hkrules.model import Span
from hkrules.packs.registry import packs
from hkrules.parse.grammar_cache import cache_file
from hkrules.parse.lalr import END, Stack, Table
from hkrules.parse.openings import LENGTH, Openings
from hkrules.resources import data_path

_WORD_START = re.compile(r"(?<![A-Za-z])[A-Za-z]|[^\sA-Za-z]")
_REMEMBERED = 16384
_MOST_STEPS = 300
"""Tokens tried from one starting point. It keeps scanning linear, whatever the text."""


@cache
def load(name: str, *starts: str) -> Lark:
    """The LALR parser for `grammar/NAME.lark` and what the packs add to it, with the given start rules.

    `%import en.NUMBER` reads `en.lark`.
    """
    additions = (path for pack in packs().values() if (path := pack.grammar_additions(name)))
    paths = [data_path("grammar", f"{name}.lark"), *additions]
    kept = cache_file(name, f"{paths} {starts}", "lalr")
    return Lark(
        "\n".join(path.read_text(encoding="utf-8") for path in paths),
        parser="lalr",
        start=list(starts or ["start"]),
        import_paths=[str(data_path("grammar"))],
        cache=str(kept) if kept else False,  # Lark renews it when a grammar changes.
    )


class Word(NamedTuple):
    """A terminal of the grammar, where it matched."""

    type: str
    text: str
    start: int
    end: int


@dataclass(slots=True)
class Phrase:
    """A stretch of text that a start rule describes."""

    words: tuple[Word, ...]
    rule: str
    """The alias of the start rule's alternative that matched; without one, the start rule's name."""
    scanner: "Scanner"

    @property
    def span(self) -> Span:
        return self.words[0].start, self.words[-1].end

    @property
    def tree(self) -> Tree[Token]:
        """Lark's parse tree. Its tokens' `start_pos` and `end_pos` are offsets into the scanned text."""
        parser = self.scanner.lark.parse_interactive(start=self.scanner.start)
        for word in self.words:
            parser.feed_token(Token(word.type, word.text, word.start, end_pos=word.end))
        tree: Tree[Token] = parser.feed_token(Token(END, ""))
        return tree


class _Move(NamedTuple):
    terminal: str
    priority: int
    stack: Stack
    """The parser's stack after it."""
    match: Callable[..., re.Match[str] | None]


class Scanner:
    """Finds the phrases of one start rule.

    Every terminal that the table allows is weighed at each step, so they may overlap. The longest phrase wins; of
    two as long, the one whose terminals have the higher priority, and then the one with the longer first word.
    `trigger` is a regular expression that matches wherever a phrase may begin; by default, at every word.
    """

    def __init__(self, lark: Lark, start: str = "start", trigger: str | None = None) -> None:
        self.lark = lark
        self.start = start
        self._trigger = _WORD_START if trigger is None else re.compile(trigger)
        self._table = Table(lark, start)
        self._terminals = {terminal.name: terminal for terminal in lark.terminals}
        self._possible = _openings(lark)
        self._move = lru_cache(maxsize=_REMEMBERED)(self._work_out_move)
        self._moves = lru_cache(maxsize=_REMEMBERED)(self._likely_moves)
        self._completed = lru_cache(maxsize=_REMEMBERED)(self._table.completed)
        ignored = "|".join(self._source(name) for name in lark.lexer_conf.ignore)
        self._gap = re.compile(f"(?:{ignored})*" if ignored else "")

    def scan(self, text: str, start: int = 0, end: int | None = None) -> Iterator[Phrase]:
        """The phrases in `text[start:end]`, left to right, none overlapping another."""
        end = len(text) if end is None else end
        while start < end and (found := self._trigger.search(text, start, end)):
            if phrase := self.match(text, found.start(), end):
                yield phrase
                start = phrase.words[-1].end
            else:
                start = found.start() + 1

    def around(self, text: str, cues: re.Pattern[str], reach: int) -> Iterator[Phrase | Span]:
        """The phrase that covers each cue, beginning at most `reach` characters before it; the cue's span if none does.

        This is quicker than `scan` when every phrase holds something rare, such as a number.
        """
        done, first = 0, self._table.empty
        for cue in cues.finditer(text):
            at = cue.start()
            if at < done:
                continue
            for start in map(re.Match.start, _WORD_START.finditer(text, max(done, at - reach), at + 1)):
                if reach and not self._moves(first, text[start : start + LENGTH]):
                    continue
                if (phrase := self.match(text, start)) and phrase.words[-1].end > at:
                    yield phrase
                    done = phrase.words[-1].end
                    break
            else:
                yield cue.span()
                done = cue.end()

    def match(self, text: str, start: int = 0, end: int | None = None) -> Phrase | None:
        """The longest phrase that begins exactly at `start`."""
        end = len(text) if end is None else end
        best, reach = None, start
        paths: list[tuple[Stack, tuple[Word, ...]]] = [(self._table.empty, ())]
        for _ in range(_MOST_STEPS):
            if not paths:
                break
            stack, words = paths.pop()
            position = start
            if words:
                position = words[-1].end
                if position > reach and (rule := self._completed(stack)):
                    best, reach = Phrase(words, rule, self), position
                if gap := self._gap.match(text, position, end):
                    position = gap.end()
            moves = self._moves(stack, text[position : position + LENGTH])
            found = [(move.priority, hit.end(), move) for move in moves if (hit := move.match(text, position, end))]
            found.sort()  # the most favoured last, to be tried first
            for _, stop, move in found:
                paths.append((move.stack, (*words, Word(move.terminal, text[position:stop], position, stop))))
        return best

    def fullmatch(self, text: str) -> Phrase | None:
        """The phrase that is the whole of `text`, less any space around it."""
        phrase = self.match(text, len(text) - len(text.lstrip()))
        return phrase if phrase and phrase.span[1] >= len(text.rstrip()) else None

    def _source(self, terminal: str) -> str:
        return self._terminals[terminal].pattern.to_regexp()

    def _likely_moves(self, stack: Stack, opening: str) -> list[_Move]:
        """The terminals that can come next, less those that cannot begin as the text here does."""
        names = self._possible(opening) & self._table.expected(stack)
        return [move for name in names if (move := self._move(stack, name))]

    def _work_out_move(self, stack: Stack, name: str) -> _Move | None:
        if not (shifted := self._table.shift(stack, name)):
            return None
        return _Move(name, self._terminals[name].priority, shifted, _compiled(self._source(name)).match)


@cache
def _openings(lark: Lark) -> Callable[[str], set[str]]:
    regexps = sorted((terminal.name, terminal.pattern.to_regexp()) for terminal in lark.terminals)
    return lru_cache(maxsize=_REMEMBERED)(Openings(dict(regexps)).possible)


@cache
def _compiled(source: str) -> re.Pattern[str]:
    return re.compile(source)


def terminal(lark: Lark, name: str) -> re.Pattern[str]:
    """One terminal as a regular expression. Lark keeps only those that a start rule reaches."""
    return _compiled(lark.get_terminal(name).pattern.to_regexp())
