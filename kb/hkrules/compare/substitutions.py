"""The evidence that unmatched words of the two texts stand for one another, and mean different things."""

from collections.abc import Iterator
from itertools import product
from math import log

from hkrules.compare.gaps import Gap, Ledger
from hkrules.compare.turning_words import NEGATIVE
from hkrules.compare.word_classes import word_classes

_FAMILIAR = 1.0
"""The weight from which a word is one that translators usually keep."""
_FARTHEST = 5
"""In content words."""


def facing(ledger: Ledger, en: list[Gap], zh: list[Gap]) -> Iterator[tuple[Gap, Gap]]:
    """The pairs of gaps that have familiar words and stand at about the same place."""
    en, zh = ([gap for gap in gaps if ledger.heaviest(gap) >= _FAMILIAR] for gaps in (en, zh))
    # Lone characters are more often pieces of a word that the lexicon lacks.
    zh = [
        gap
        for gap in zh
        if any(len(ledger.word("zh", at)) > 1 and ledger.weights["zh"][at] >= _FAMILIAR for at in gap.places)
    ]
    for a, b in product(en, zh):
        if len(en) * len(zh) <= 2 or _distance(ledger, a, b) <= _FARTHEST:
            yield a, b


def evidence_of_substitution(ledger: Ledger, en: Gap, zh: Gap) -> dict[str, float]:
    """Each is a count, a share, or a logarithm."""
    gaps, states = (en, zh), ledger.links.states
    verbs = [max(ledger.accounts.share(ledger.word(g.lang, at), g.lang, "verb") for at in g.places) for g in gaps]
    return {
        "lighter": min(map(ledger.heaviest, gaps)),
        "rest": log(1 + sum(ledger.total(gap) - ledger.heaviest(gap) for gap in gaps)),
        "size": log(len(en.places) * len(zh.places)),
        "absent": sum(any(states[gap.lang][at] == "absent" for at in gap.places) for gap in gaps),
        "kin": max(ledger.kinship(en, zh.places), ledger.kinship(zh, en.places)),
        "distance": log(_distance(ledger, en, zh) + _distance(ledger, zh, en)),
        "actors": sum(_is_actor(ledger, gap) for gap in gaps),
        "verbs": min(verbs) ** 0.5,
        "main verbs": all(_is_main_verb(ledger, gap) for gap in gaps),
        "free": ledger.freedom(en) + ledger.freedom(zh),
        "elsewhere": log(1 + sum(len(ledger.loose[gap.lang]) - len(gap.places) for gap in gaps)),
    }


def contrasting(ledger: Ledger, en: Gap, zh: Gap) -> tuple[Gap, Gap] | None:
    """Two of their words that are listed as a contrast, unless one is negated: "reject" for 不許可."""
    for a, b in product(en.places, zh.places):
        if word_classes().contrast(ledger.word("en", a), ledger.word("zh", b)):
            pair = ledger.gap("en", a, a), ledger.gap("zh", b, b)
            absent = sum(ledger.links.states[gap.lang][gap.places[0]] == "absent" for gap in pair)
            close = _distance(ledger, *pair) + _distance(ledger, *pair[::-1]) <= (0, 2, 7)[absent]
            listed = word_classes().is_form(ledger.passage.en.words(pair[0].span).lower())
            if close and listed and len({_is_negated(ledger, gap) for gap in pair}) == 1:
                return pair
    return None


def _is_negated(ledger: Ledger, gap: Gap) -> bool:
    """Whether a negation stands just before it."""
    before = ledger.passage.side(gap.lang).text[max(gap.span[0] - (12 if gap.lang == "en" else 2), 0) : gap.span[0]]
    return bool(NEGATIVE.firm(before, gap.lang))


def _distance(ledger: Ledger, here: Gap, there: Gap) -> int:
    """How far one gap is from where the other's counterpart would stand; 1 if it is just there."""
    facing = ledger.links.facing(here.lang, here.places)
    return min(max(there.places.start - at, at - there.places.stop + 1, 1) for at in facing)


def _is_actor(ledger: Ledger, gap: Gap) -> bool:
    side = ledger.passage.side(gap.lang)
    spans = filter(None, (side.span_of(statement.actor) for statement in side.statements))
    return any(at in gap.places for span in spans for at in ledger.links.within(gap.lang, span))


def _is_main_verb(ledger: Ledger, gap: Gap) -> bool:
    side = ledger.passage.side(gap.lang)
    spans = filter(None, (side.span_of(statement.action[0]) for statement in side.statements if statement.action))
    return any(at in gap.places for span in spans for at in ledger.links.within(gap.lang, span)[:1])
