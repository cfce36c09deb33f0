"""Words with no counterpart: a party or a verb that is another, and an item, condition or sentence that is left out.

Even a true translation leaves a few words in every paragraph unmatched, so each gap is scored on its evidence. The
points were set by logistic regression on planted faults and untouched texts. A score of 0 is a warning, and a little
less is a note.
"""

from collections.abc import Iterator
from typing import NamedTuple

from hkrules.compare.gaps import Gap, Ledger
from hkrules.compare.omissions import evidence_of_omission
from hkrules.compare.one_cause import UNRELATED
from hkrules.compare.passages import OTHER, overlap, quoted
from hkrules.compare.substitutions import contrasting, evidence_of_substitution, facing
from hkrules.compare.word_classes import word_classes
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS
from hkrules.model.finding import Finding, Severity

Scorecard = tuple[float, dict[str, float]]
"""The score with no evidence, and the points for each unit of it."""

_PARTY: Scorecard = -5.6, {
    "lighter": 1.1, "rest": 1.0, "size": 1.8, "absent": 0.85, "actors": 1.55,
    "kin": -2.5, "distance": -0.9, "free": -1.95, "elsewhere": -0.4,
}  # fmt: skip
_WORD: Scorecard = -7.4, {
    "lighter": 1.0, "absent": 1.75, "verbs": 2.2, "main verbs": 1.9,
    "kin": -3.0, "distance": -0.3, "size": -1.0, "free": -1.45, "elsewhere": -0.8,
}  # fmt: skip
_PART: Scorecard = -8.5, {
    "rest": 1.4, "rarest": 0.42, "shorter": 2.6, "long passage": 0.32, "fewer members": 1.15, "spare marker": 1.55,
    "condition": 1.7, "exception": 3.9, "sentence": 1.5, "linked": -3.2, "kin": -1.6, "instead": -0.7, "free": -1.4,
    "runs on": -2.5,
}  # fmt: skip
_ITEM: Scorecard = -9.0, {
    "heaviest": 1.0, "absent": 0.55, "shorter": 1.25, "fewer words": 2.0, "fewer members": 2.0, "longer list": 0.95,
    "between members": 3.65, "kin": -1.9, "size": -1.7, "instead": -1.45, "free": -2.3,
}  # fmt: skip
_QUALIFIER: Scorecard = -3.8, {"rarest": 1.0, "fewer words": 0.7, "kin": -4.0, "instead": -1.0, "free": -1.5}
_NOTE = -1.0
"""The least score that is reported."""

_OTHER_PARTY = Text(
    "The English says {} where the Chinese says {}. The provision may concern different parties.",
    "英文本為{}之處，中文本為{}。條文所指的人士或機構可能不同。",
)
_OTHER_WORD = Text(
    "The English says {} where the Chinese says {}, and neither is known to translate the other.",
    "英文本為{}之處，中文本為{}，兩者並非已知的對應譯法。",
)
_CONTRAST = Text(
    "The English says {} where the Chinese says {}. The two mean different things.",
    "英文本為{}之處，中文本為{}，兩者意思不同。",
)
_UNRELATED = Text(
    "The two texts have hardly a word in common here. They may be different provisions, or be paired wrongly.",
    "兩種文本在此幾乎沒有對應的字詞，可能是不同的條文，或配對有誤。",
)
_ONLY = Text(
    "Only the {} has {} {}. Nothing in the {} was found to match it.", "只有{}本載有{}{}，{}本中找不到對應的字句。"
)
_SHAPES = {
    "qualifier": Text("the qualifier", "限定語"),
    "item": Text("the item", "列舉的項目"),
    "phrase": Text("the words", "字句"),
    "condition": Text("the condition", "條件"),
    "exception": Text("the exception", "例外規定"),
    "sentence": Text("the sentence", "句子"),
}


class _Suspect(NamedTuple):
    score: float
    gaps: tuple[Gap, ...]
    """One for an omission; the English and the Chinese for a substitution."""
    kind: str
    message: Text


def compare_content(ledger: Ledger) -> Iterator[Finding]:
    """The best-attested account of each stretch that has no counterpart."""
    if ledger.is_unrelated():
        passage = ledger.passage
        yield passage.finding(UNRELATED, "note", _UNRELATED, {lang: passage.side(lang).whole for lang in LANGS})
        return
    taken: list[Gap] = []
    suspects = [found for found in (*_substitutions(ledger), *_omissions(ledger)) if found.score >= _NOTE]
    for score, gaps, kind, message in sorted(suspects, key=lambda found: -found.score):
        if not any(gap.lang == there.lang and overlap(gap.span, there.span) for gap in gaps for there in taken):
            taken += gaps
            yield _finding(ledger, kind, "warning" if score >= 0 else "note", message, gaps)


def _finding(ledger: Ledger, kind: str, severity: Severity, message: Text, gaps: tuple[Gap, ...]) -> Finding:
    passage = ledger.passage
    words = [quoted(passage.side(gap.lang), gap.span) for gap in gaps]
    if len(gaps) > 1:
        return passage.finding(kind, severity, message(*words), {gap.lang: gap.span for gap in gaps})
    [(lang, span, _, shape)] = gaps
    filled = message(LANGUAGES[lang], _SHAPES[shape], *words, LANGUAGES[OTHER[lang]])
    return passage.absence(kind, severity, filled, lang, span)


def _score(card: Scorecard, evidence: dict[str, float]) -> float:
    return card[0] + sum(points * evidence[name] for name, points in card[1].items())


def _substitutions(ledger: Ledger) -> Iterator[_Suspect]:
    for pair in facing(ledger, *(list(ledger.parties(lang)) for lang in LANGS)):
        yield _Suspect(_score(_PARTY, evidence_of_substitution(ledger, *pair)), pair, "party", _OTHER_PARTY)
    for pair in facing(ledger, *(ledger.runs[lang] for lang in LANGS)):
        if words := contrasting(ledger, *pair):
            yield _Suspect(5.0, words, "wording", _CONTRAST)
        elif min(map(ledger.heaviest, pair)) >= 2:
            yield _Suspect(_score(_WORD, evidence_of_substitution(ledger, *pair)), pair, "wording", _OTHER_WORD)


def _omissions(ledger: Ledger) -> Iterator[_Suspect]:
    # Where a list interrupts an English sentence, the Chinese puts its closing words in the lead-in or in each item.
    if any(
        not clause.number and clause.text[:1].islower() and not clause.table for clause, _ in ledger.passage.en.pieces
    ):
        return
    for lang in LANGS:
        cards = (
            (_PART, ledger.parts(lang)),
            (_ITEM, ledger.items(lang)),
            (_QUALIFIER, ledger.listed(lang, word_classes().qualifiers)),
        )
        for card, gaps in cards:
            for gap in gaps:
                yield _Suspect(_score(card, evidence_of_omission(ledger, gap)), (gap,), "missing-words", _ONLY)
