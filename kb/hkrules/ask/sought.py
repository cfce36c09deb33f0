"""An idea of a question as the loaded text has it: how rare it is, and what each way of saying it earns."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hkrules.ask.postings import Postings, near, phrase
from hkrules.ask.translations import translations
from hkrules.ask.vocabulary import Idea, is_chinese, key, normal, tokens
from hkrules.read.folding import fold

_SYNONYM = 0.8
_TRANSLATION = 0.85
_LOOSE_TRANSLATION = 0.45
_SURE_TRANSLATION = 0.3
"""The strength in the lexicon from which a rendering is more than loose."""
_ABBREVIATED = 0.8
_IN_PART = 0.3
_LIGHT = 0.45
_ABSENT = 0.6
"""The weight of an idea that no passage has, against that of the rarest that one could have."""
_PERVADING = 0.12
"""The share of a document's rows that have an idea when the whole document is about it."""


class Way(NamedTuple):
    """Some phrases that earn the same. Each is in parts, all of which a text must have."""

    gain: float
    phrases: tuple[tuple[str, ...], ...]


class Sought(NamedTuple):
    idea: Idea
    weight: float
    ways: tuple[Way, ...]
    """The best first."""
    rows: dict[int, float]
    """What each row earns."""
    families: dict[int, float]
    documents: dict[int, float]
    """What each document earns by having it throughout."""

    def gain(self, text: str) -> float:
        """What a `keyed` text earns."""
        for gain, phrases in self.ways:
            for parts in phrases:
                if parts[0] in text and all(part in text for part in parts[1:]):
                    return gain
        return 0.0

    def nearest(self, before: str, after: str) -> tuple[float, int]:
        """What its best use in the `keyed` texts round a place earns, and how many tokens lie between."""
        for gain, phrases in self.ways:
            found = [before.count(" ", before.rfind(p[-1]) + len(p[-1])) for p in phrases if _has(before, p)]
            found += [after.count(" ", 0, after.find(p[0])) for p in phrases if _has(after, p)]
            if found:
                return gain, min(found)
        return 0.0, 0


def _has(text: str, parts: tuple[str, ...]) -> bool:
    return parts[0] in text and all(part in text for part in parts[1:])


@lru_cache(maxsize=20_000)
def keyed(text: str) -> str:
    """The stems and Chinese characters of a text, with a space round each."""
    return f" {' '.join(key(normal(text)))} "


def seek(postings: Postings, idea: Idea) -> Sought:
    found = [
        (strength, phrases, rows)
        for strength, phrases in _sayings(idea)
        if phrases and (rows := postings.matching(" OR ".join(map(_query, phrases))))
    ]
    full = [rows for strength, _, rows in found if strength > _LOOSE_TRANSLATION]
    anywhere = set().union(*full)
    scale = _LIGHT if idea.light else 1
    weight = (
        (postings.rarity(len(full[0])) + postings.rarity(len(anywhere))) / 2 if full else _ABSENT * postings.rarity(0)
    )
    gains = [scale * strength * min(weight, postings.rarity(len(rows))) for strength, _, rows in found]
    ways, by_row, by_family = [], {}, {}
    for gain, (_, phrases, rows) in sorted(zip(gains, found, strict=True), key=lambda pair: pair[0]):
        ways.append(Way(gain, tuple(tuple(map(keyed, parts)) for parts in phrases)))
        by_row.update(dict.fromkeys(rows, gain))
        by_family.update(dict.fromkeys(map(postings.family_of.__getitem__, rows), gain))
    counts = Counter(map(postings.document_of.__getitem__, anywhere))
    shares: dict[str, float] = {}
    for entry in map(postings.entries.get, counts):
        if entry:  # a document has an idea in whichever language has it more
            shares[entry.id] = max(shares.get(entry.id, 0), counts[entry.row] / (entry.clauses + 20))
    documents = {
        row: scale * weight * min(1, shares[entry.id] / _PERVADING) ** 0.5
        for row, entry in postings.entries.items()
        if entry.id in shares
    }
    return Sought(idea, scale * weight, tuple(reversed(ways)), by_row, by_family, documents)


def _query(parts: tuple[str, ...]) -> str:
    return phrase(parts[0]) if len(parts) == 1 else near(list(parts), 3)


def _sayings(idea: Idea) -> Iterator[tuple[float, list[tuple[str, ...]]]]:
    """The ways to say an idea, the question's own first. The parts of one need only stand near each other."""
    words, chinese = idea.words, is_chinese(idea.words)
    own = [form for form in idea.forms if key(form) == key(words)] or [words]
    forms = fold("\n".join([*own, *(form for form in idea.forms if form not in own)])).split("\n")
    others = forms[len(own) :]
    terms = [tuple(tokens(term)) for term in idea.terms]
    rendered = translations(words)
    yield 1.0, [(form,) for form in forms[: len(own)]]
    yield _SYNONYM, [(form,) for form in others if is_chinese(form) == chinese] + terms * (not chinese)
    sure: list[tuple[str, ...]] = [(word,) for word, strength in rendered if strength >= _SURE_TRANSLATION]
    yield _TRANSLATION, [(form,) for form in others if is_chinese(form) != chinese] + terms * chinese + sure
    yield _LOOSE_TRANSLATION, [(word,) for word, strength in rendered if strength < _SURE_TRANSLATION]
    parts = tokens(forms[0])
    if chinese and 2 <= len(parts) <= 3:  # 獨董 is 獨立董事 with characters left out
        yield _ABBREVIATED if len(idea.forms) == 1 else _IN_PART, [tuple(parts)]
    if chinese and len(parts) > 2:
        yield _IN_PART, [(forms[0][:2],), (forms[0][-2:],)]
    elif len(parts) > 1 and (chinese or idea.terms):
        yield _IN_PART, [(part,) for part in parts if chinese or len(part) > 3]
