"""A negation in any part of a sentence, whose words are not negated in the other text."""

import re
from collections.abc import Iterator

from hkrules.compare.passages import OTHER, Passage, overlap, quoted
from hkrules.compare.turning_words import DENIAL, DENIAL_IN_EFFECT, EXCEPTION, LIMITS, NEGATIVE, PLAIN_NEGATION
from hkrules.compare.word_links import Links
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Finding

DENIED = Text(
    "The {} says {}, but the {} has no negation to match it. One text may forbid what the other allows or requires.",
    "{}本為{}，但{}本沒有相應的否定詞。一種文本所禁止的，另一種可能准許或規定。",
)
_ENDS_SCOPE = re.compile(r"[;；。]|\. |\b(?:shall|may|must|if|where|but)\b|[應須但]")
_GOVERNED = 4
"""How many content words after a negation it is taken to govern."""
_MOST = 30


def compare_polarity(passage: Passage, links: Links) -> Iterator[Finding]:
    """Negations answer each other when they govern the same words. One that is left over takes any that is spare."""
    plain = {lang: PLAIN_NEGATION.firm(passage.side(lang).text, lang) for lang in LANGS}
    if not any(plain.values()) or max(map(len, plain.values())) > _MOST:
        return
    cues = {lang: _cues(passage, lang) for lang in LANGS}
    for lang in LANGS:
        other, side = OTHER[lang], passage.side(lang)
        theirs = passage.side(other).text
        spare = [cue for cue in cues[other] if not _is_answered(passage, links, other, cue, cues[lang])]
        lone = [span for span in plain[lang] if not _is_answered(passage, links, lang, span, cues[other])]
        denials = DENIAL.firm(side.text, lang)
        if len(denials) <= len(DENIAL.any(theirs, other)):
            lone = [span for span in lone if not any(overlap(span, denial) for denial in denials)]
        if len(lone) <= len(spare) or _count(passage, lang) <= _count(passage, other):
            continue
        if _has_limit(passage) or _is_in_kin(passage, other) or DENIAL_IN_EFFECT.firm(theirs, other):
            continue
        for span in lone[: len(lone) - len(spare)]:
            first = links.within(lang, span).stop
            near = [at for at in range(first, min(first + 2, len(links.tokens[lang]))) if links.partners[lang][at]]
            if near and (near[0] == first or not cues[other]) and not _has_negative_prefix(links, lang):
                shown = quoted(side, (span[0], links.tokens[lang][near[0]].span[1]))
                message = DENIED(LANGUAGES[lang], shown, LANGUAGES[other])
                yield passage.finding("negation", "warning", message, {lang: span, other: passage.side(other).whole})


def _count(passage: Passage, lang: Lang) -> int:
    """The words that surely negate."""
    text = passage.side(lang).text
    sure = NEGATIVE.firm(text, lang)
    return len(sure) + sum(not any(overlap(span, there) for there in sure) for span in DENIAL.any(text, lang))


def _has_negative_prefix(links: Links, lang: Lang) -> bool:
    """Whether an unmatched English word may hold a Chinese negation, as "immaterial" does."""
    unmatched = (
        token.word for token, partners in zip(links.tokens["en"], links.partners["en"], strict=True) if not partners
    )
    return lang == "zh" and any(
        word.startswith(("un", "im", "in", "non", "dis", "mis")) and len(word) > 6 for word in unmatched
    )


def _cues(passage: Passage, lang: Lang) -> list[Span]:
    """Every word that may negate, once."""
    text, found = passage.side(lang).text, list[Span]()
    for sense in (PLAIN_NEGATION, NEGATIVE, DENIAL):
        found += [span for span in sense.any(text, lang) if not any(overlap(span, there) for there in found)]
    return found


def _is_answered(passage: Passage, links: Links, lang: Lang, span: Span, answers: list[Span]) -> bool:
    """Whether a negation of the other text reaches the counterpart of a word that this one governs."""
    other, theirs = OTHER[lang], passage.side(OTHER[lang]).text
    if EXCEPTION.any(passage.side(lang).text[span[0] : span[1] + 6], lang) and EXCEPTION.any(theirs, other):
        return True
    inside = links.within(lang, span)
    governed = links.partners[lang][inside.start : inside.stop + _GOVERNED]
    places = [links.tokens[other][there].span for partners in governed for there in partners]
    return any(
        start < place[1] and not _ENDS_SCOPE.search(theirs, min(end + 6, place[0]), place[0])
        for start, end in answers
        for place in places
    )


def _has_limit(passage: Passage) -> bool:
    """Whether a negation may have gone into a limit: "holds no shares beyond" for 以…為限."""
    counts = [sum(len(sense.firm(passage.side(lang).text, lang)) for sense in LIMITS.senses) for lang in LANGS]
    return counts[0] != counts[1]


def _is_in_kin(passage: Passage, lang: Lang) -> bool:
    """Whether the lead-in or an item has a negation to spare in one language."""
    return any(len(_cues(kin, lang)) > len(_cues(kin, OTHER[lang])) for kin in passage.kin[:_MOST])
