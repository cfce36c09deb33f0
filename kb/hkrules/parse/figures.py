"""The general grammar of each language, and the phrases in a text that hold a number."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from lark import Lark

from hkrules.model import Lang, Span
from hkrules.parse.scanner import Phrase, Scanner, load, terminal
from hkrules.read.folding import fold

_STARTS = ("figure", "unit", "comparator", "context")
_CUES = {
    "en": re.compile(
        r"(?=[0-9otfsenhmdqywOTFSENHMW])(?:[0-9]+|(?<![A-Za-z])(?!the|of|to|or)"  # the look-aheads are for speed
        r"(?:(?i:one|once|tw(?:o|ice|elve|enty)|three|(?:thir|fif)(?:teen|ty)|five"
        r"|forty|(?:four|six|seven|eight?|nine)(?:teen|ty)?|ten|eleven|half"
        r"|noon|mid(?:day|night)|(?:mon|tues|wednes|thurs|fri|satur|sun)days?)|hundred|thousand|million|majority|double"
        r"|(?:du|tri)plicate|(?:ten|fifteen|twentie)th"
        r"|(?:(?<= a )|(?<= an |ast |ing |ent |ous ))(?:third|quarter|fifth|tenth|year|month|week|day|hour|minute))\b)"
    ),
    "zh": re.compile(
        r"[0-9]+|[零〇○一二兩三四五六七八九十廿卅]+|[壹貳參叁肆伍陸柒捌玖拾](?=[拾佰仟萬億元])|半|雙倍"
        r"|午|(?<=[期拜周])[日天]"
    ),
}
_REACH = {"en": 56, "zh": 12}
"""How far before its number a phrase can begin, in characters."""


def grammar(lang: Lang) -> Lark:
    return load(lang, *_STARTS)


@cache
def scanner(lang: Lang, start: str) -> Scanner:
    return Scanner(grammar(lang), start)


@cache
def wording(lang: Lang, name: str) -> re.Pattern[str]:
    """A terminal of the general grammar, as a regular expression."""
    return terminal(grammar(lang), name)


def prepared(text: str, skip: Iterable[Span] = ()) -> str:
    """The text as the grammar reads it: folded, with § over the spans to skip. Offsets stay the same."""
    folded = fold(text)
    if not (spans := sorted(skip)):
        return folded
    pieces, done = [], 0
    for start, end in spans:
        if end > done:
            start = max(start, done)
            pieces += [folded[done:start], "§" * (end - start)]
            done = end
    return "".join(pieces) + folded[done:]


def figures(text: str, lang: Lang) -> Iterator[Phrase | Span]:
    """Each `figure` in prepared text, and the span of each number that is in none."""
    return scanner(lang, "figure").around(text, _CUES[lang], _REACH[lang])
