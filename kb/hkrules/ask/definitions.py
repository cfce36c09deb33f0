"""Questions that ask what a term means."""

import re

from hkrules.ask.calculation import Asking
from hkrules.ask.question import cue
from hkrules.ask.quoting import Passage, quote
from hkrules.ask.vocabulary import Idea
from hkrules.errors import BadInput
from hkrules.evaluate.wording import Text
from hkrules.model.answer import Answer
from hkrules.store.catalogue import Entry

_MOST_SENSES = 6
_LONGEST_TERM = 80
_DRESS = re.compile(r"^[\W_]*(?:(?:an?|the)\b|一[個名])?[\W_]*|[\W呀啊呢嗎㗎]*$")
_PLACE = re.compile(
    r"\b(?:in|under|according to|for the purposes? of) .*$|^(?:in|under) [^,]*,|^[^，]{0,24}?[中下裏][，的]"
)

_MEANS = Text("“{}” is defined in {}.", "「{}」的定義見 {}。")
_SEVERAL = Text(
    "It has {} definitions in the loaded rules. Each holds only in its own document.",
    "已載入的規則中有 {} 個定義，各自只適用於所屬文件。",
)


def term_asked(text: str) -> tuple[str, ...]:
    """The words whose meaning a `normal` text may be asking for: all of them, then less any "under the rules"."""
    found = []
    for words in dict.fromkeys([text, _PLACE.sub("", text).strip()]):
        bare = cue("DEFINE").sub(" ", words)
        if bare != words and 0 < len(term := _DRESS.sub("", bare)) <= _LONGEST_TERM:
            found.append(term)
    return tuple(found)


def define(asking: Asking, terms: list[str], within: list[Entry]) -> Answer | None:
    """The definitions of the first of some names for a term that has any."""
    entries = {(entry.id, entry.lang): entry for entry in within}
    for term in terms:
        try:
            senses = [s for s in asking.kb.define(term, source=asking.source) if (s.document, s.lang) in entries]
        except BadInput:
            continue
        senses.sort(key=lambda sense: (not sense.standalone, sense.lang != asking.lang))
        best = {sense.citation: sense for sense in reversed(senses)}
        senses = [sense for sense in senses if best[sense.citation] is sense]
        if senses:
            shown = [
                Passage(entries[s.document, s.lang], s.citation, s.position, s.text) for s in senses[:_MOST_SENSES]
            ]
            names = tuple(sense.term.lower() for sense in senses)
            summary = _MEANS(senses[0].term, senses[0].citation)
            answer = quote("definition", "answered", summary, shown, asking.lang, [Idea(term, names)])
            if len(senses) > 1:
                answer.warnings.insert(0, _SEVERAL(len(senses)).render(asking.lang))
            return answer
    return None
