"""The evidence that one text leaves some words out, and does not merely say them another way."""

import re
from math import log

from hkrules.compare.gaps import Gap, Ledger
from hkrules.compare.passages import OTHER, overlap
from hkrules.compare.turning_words import CONDITION, EXCEPTION
from hkrules.model import LANGS, Lang

_SEPARATORS = {"en": re.compile(r",(?! and\b| or\b)|\b(?:and|or)\b|[;/]"), "zh": re.compile("[、及或與暨和並，；]")}
_NEIGHBOURS = {
    "en": (re.compile(", $"), re.compile(r",(?: [\w'-]+){1,6}(?:,| and| or)|,? (?:and|or) ")),
    "zh": (re.compile("、$"), re.compile("[、及或]")),
}


def evidence_of_omission(ledger: Ledger, gap: Gap) -> dict[str, float]:
    """Each is a yes or no, a share, or a logarithm."""
    lang, other, links = gap.lang, OTHER[gap.lang], ledger.links
    states = links.states[lang][gap.places.start : gap.places.stop]
    facing = links.facing(lang, gap.places)
    instead = [at for at in ledger.loose[other] if min(abs(at - there) for there in facing) <= 2]
    words = [ledger.word(lang, at) for at in gap.places if ledger.weights[lang][at]]
    members = [len(_SEPARATORS[side].findall(ledger.passage.side(side).text)) for side in (lang, other)]
    fewer_words, fewer_members = _between_neighbours(ledger, gap)
    return {
        "heaviest": ledger.heaviest(gap),
        "rest": log(1 + ledger.total(gap) - ledger.heaviest(gap)),
        "rarest": max((ledger.accounts.rarity(word, lang) for word in words), default=0.0),
        "size": log(len(states)),
        "absent": log(1 + states.count("absent")),
        "linked": states.count("linked") / len(states),
        "instead": log(1 + len(instead)),
        "kin": ledger.kinship(gap, instead),
        "free": ledger.freedom(gap),
        "shorter": _length_gain(ledger, gap),
        "runs on": any("—" in one.en.text for one in (ledger.passage, *ledger.passage.kin[:1])),
        "long passage": log(len(ledger.weights[lang])),
        "fewer words": fewer_words,
        "fewer members": fewer_members,
        "longer list": members[0] > members[1],
        "between members": gap.shape == "item" and _is_between_members(ledger, gap),
        "spare marker": gap.shape != "item" and _has_spare_marker(ledger, gap),
        **{shape: gap.shape == shape for shape in ("condition", "exception", "sentence")},
    }


def _length_gain(ledger: Ledger, gap: Gap) -> float:
    """From -1 to 1, how much better the two lengths agree without the words."""

    def skew(less: int) -> float:
        en, zh = (len(ledger.passage.side(lang).text) - less * (lang == gap.lang) for lang in LANGS)
        return abs(log((en + 30) / (zh * ledger.accounts.ratio + 30)))

    return max(min(3 * (skew(0) - skew(gap.span[1] - gap.span[0])), 1.0), -1.0)


def _is_between_members(ledger: Ledger, gap: Gap) -> bool:
    """Whether another member of the list stands on each side."""
    text, (before, after) = ledger.passage.side(gap.lang).text, _NEIGHBOURS[gap.lang]
    return bool(before.search(text, max(gap.span[0] - 2, 0), gap.span[0]) and after.match(text, gap.span[1]))


def _has_spare_marker(ledger: Ledger, gap: Gap) -> bool:
    """Whether the words have an "if" or an "unless" for which the other text has nothing."""
    ours, theirs = ledger.passage.side(gap.lang), ledger.passage.side(OTHER[gap.lang])
    reach = gap.span[0] - (12 if gap.lang == "en" else 2), gap.span[1] + 1
    return any(
        any(overlap(span, reach) for span in firm) and len(firm) > len(sense.any(theirs.text, theirs.lang))
        for sense in (CONDITION, EXCEPTION)
        if (firm := sense.firm(ours.text, ours.lang))
    )


def _between_neighbours(ledger: Ledger, gap: Gap) -> tuple[bool, bool]:
    """Whether the other text has fewer words, and fewer members of a list, between the linked words on each side."""
    lang, other, partners = gap.lang, OTHER[gap.lang], ledger.links.partners[gap.lang]
    left = next((at for at in range(gap.places.start - 1, -1, -1) if partners[at]), -1)
    right = next((at for at in range(gap.places.stop, len(partners)) if partners[at]), len(partners))
    start = max(partners[left]) if left >= 0 else -1
    end = min(partners[right]) if right < len(partners) else len(ledger.weights[other])
    if end < start:
        return False, False
    fewer = _separators(ledger, lang, left, right) > _separators(ledger, other, start, end)
    return right - left - len(gap.places) >= end - start, fewer


def _separators(ledger: Ledger, lang: Lang, left: int, right: int) -> int:
    text, tokens = ledger.passage.side(lang).text, ledger.links.tokens[lang]
    start = tokens[left].span[1] if left >= 0 else 0
    return len(_SEPARATORS[lang].findall(text, start, tokens[right].span[0] if right < len(tokens) else len(text)))
