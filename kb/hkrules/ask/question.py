"""A question, scanned into the phrases that state something, with the cues that say what is asked."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from hkrules.model import Span
from hkrules.parse.numerals import numeral
from hkrules.parse.scanner import Phrase, Scanner, Word, load
from hkrules.read.folding import HAN

_LETTER_MEETS = re.compile(rf"(?<=[a-z])(?=[\d{HAN}])|(?<=[\d{HAN}])(?=[a-z])")
_BREAK = re.compile(r"[;，；。？！?!、]|[,.](?!\d)|\b(?:and|but|then|while|with)\b|[但而]|然後|之後|同埋|並且")
_TWO_FIGURES = re.compile(r"\d ?\(\d")
_SCALES = {"THOUSAND": Decimal(1000), "TENTHS": Decimal(10), "DIME": Decimal("0.1"), "CENT": Decimal("0.01")}
_UNITS = {"TENTHS": "percent", "HUNDREDTHS": "percent", "DIME": "dollar", "CENT": "dollar"}
MONEY = ("dollar", "hkd", "cny")


class Amount(NamedTuple):
    value: Decimal
    unit: str
    """The name of its unit's terminal, as in `business-day`; "" for a bare number."""


class Mention(NamedTuple):
    """A phrase of `grammar/questions.lark`. `kind` is the alias of the rule that it matched."""

    kind: str
    words: tuple[Word, ...]
    text: str

    @property
    def start(self) -> int:
        return self.words[0].start

    @property
    def end(self) -> int:
        return self.words[-1].end

    def has(self, *types: str) -> bool:
        return any(word.type in types for word in self.words)

    @property
    def amounts(self) -> list[Amount]:
        """Its figures. One that cannot be read leaves the list empty."""
        found: list[Amount] = []
        ahead = ""
        for word in self.words:
            unit = word.type[2:].lower().replace("_", "-") if word.type.startswith("U_") else _UNITS.get(word.type, "")
            if word.type == "PAIR":
                found += [Amount(Decimal(n.replace(",", "")), "") for n in re.findall(r"\d[\d,]*\.?\d*", word.text)]
            elif word.type in ("NUMBER", "ZH_NUMBER"):
                if (value := numeral(word.text)) is None or _TWO_FIGURES.search(word.text):
                    return []
                found.append(Amount(value, ahead))
            elif unit or word.type in _SCALES:
                if found:
                    found[-1] = Amount(found[-1].value * _SCALES.get(word.type, 1), unit or found[-1].unit)
                else:
                    ahead = unit
        return found


def spaced(text: str) -> str:
    """A `normal` text as the grammars expect it."""
    return " ".join(_LETTER_MEETS.sub(" ", text).replace("_", " ").split())


@cache
def _scanner() -> Scanner:
    return Scanner(load("questions", "mention"), "mention", trigger=r"(?<![a-z])[a-z]|(?<!\d)\d|[^\sa-z\d]")


def _phrases(text: str) -> Iterator[Phrase]:
    """Left to right, except that a label gives up a figure which begins something longer: "closed on 9 April"."""
    at = 0
    while phrase := next(_scanner().scan(text, at), None):
        figure = next((word for word in phrase.words[1:] if word.type in ("NUMBER", "ZH_NUMBER", "PAIR")), None)
        rival = _scanner().match(text, figure.start) if figure else None
        if rival and rival.rule in ("date", "clock", "choice", "idiom", "odd") and rival.span[1] >= phrase.span[1]:
            phrase = rival
        yield phrase
        at = phrase.span[1]


@cache
def cue(name: str) -> re.Pattern[str]:
    """A terminal of `grammar/questions-cues.lark`, which never matches from the middle of an English word."""
    source = load("questions-cues", "cue").get_terminal(name).pattern.to_regexp()
    return re.compile(rf"(?!(?<=[a-z])[a-z])(?:{source})")


def blanked(text: str, spans: list[Span]) -> str:
    """The text with spaces in place of some stretches, so that offsets still hold."""
    for start, end in spans:
        text = text[:start] + " " * (end - start) + text[end:]
    return text


class Question:
    """`text` is `spaced`. `rest` is the same less every figure and its label: "a 0.05 spread" asks for no spread."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.mentions = [Mention(phrase.rule, phrase.words, text[slice(*phrase.span)]) for phrase in _phrases(text)]
        stated = ("labelled", "pair", "cross", "two_way", "figure")
        self.rest = blanked(text, [(m.start, m.end) for m in self.mentions if m.kind in stated])

    def asks(self, *names: str) -> bool:
        return any(cue(name).search(self.rest) for name in names)

    def says(self, *names: str) -> bool:
        return any(cue(name).search(self.text) for name in names)

    def mentioning(self, *types: str) -> list[Mention]:
        return [mention for mention in self.mentions if mention.has(*types)]

    def of_kind(self, *kinds: str) -> list[Mention]:
        return [mention for mention in self.mentions if mention.kind in kinds]

    def before(self, mention: Mention) -> Mention | None:
        at = self.mentions.index(mention)
        return self.mentions[at - 1] if at else None

    def around(self, mention: Mention, peers: list[Mention]) -> tuple[str, str]:
        """The words before and after a mention, as far as its clause goes and no further than any of its peers."""
        start = max((peer.end for peer in peers if peer.end <= mention.start), default=0)
        end = min((peer.start for peer in peers if peer.start >= mention.end), default=len(self.text))
        return _BREAK.split(self.text[start : mention.start])[-1], _BREAK.split(self.text[mention.end : end])[0]

    def role(self, mention: Mention, peers: list[Mention], *names: str) -> str | None:
        """Of some cues, the nearest before a mention in its clause, or else the nearest after it."""
        before, after = self.around(mention, peers)
        if earlier := [(found.end(), -found.start(), name) for name, found in _found(before, names)]:
            return max(earlier)[2]
        return min(((found.start(), name) for name, found in _found(after, names)), default=(0, None))[1]


def _found(text: str, names: tuple[str, ...]) -> Iterator[tuple[str, re.Match[str]]]:
    return ((name, found) for name in names for found in cue(name).finditer(text))
