"""The loose reading: denials, limits and other words that turn a provision round, counted sentence by sentence."""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from hkrules.compare import turning_words
from hkrules.compare.passages import EACH_SAYS, OTHER, Passage, Side, overlap, quoted
from hkrules.compare.polarity import DENIED
from hkrules.compare.turning_words import Opposition, Sense
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Finding, Severity
from hkrules.parse.sentences import sentences

_SHOWN = {"en": re.compile(r"(?: [\w'-]+){0,3}"), "zh": re.compile(r"\w{0,4}")}
_SEMICOLON = re.compile("[;；]")
_SAME_PLACE = 0.05
"""How near, as a share of their lengths, two sentence ends must be to be taken for one."""

_LIMITED = Text("The {} says {}, but the {} sets no such limit.", "{}本為{}，但{}本沒有訂明此限度。")


class _Stretch(NamedTuple):
    """Whole sentences of one side."""

    side: Side
    span: Span

    def cues(self, sense: Sense, *, firm: bool = False) -> list[Span]:
        start, end = self.span
        found = (sense.firm if firm else sense.any)(self.side.text[start:end], self.side.lang)
        return [(a + start, b + start) for a, b in found]

    def place(self, span: Span) -> float:
        return (span[0] - self.span[0]) / max(self.span[1] - self.span[0], 1)


_Pair = dict[Lang, _Stretch]


def compare_wording(passage: Passage, figures: list[Finding]) -> Iterator[Finding]:
    """The turns of wording that differ, less the limits that `figures` has reported."""
    if not (passage.en.text and passage.zh.text) or passage.en.pieces[0].clause.kind in ("part", "heading"):
        return
    limits = [found for found in figures if found.kind in ("comparator", "boundary") and found.severity != "note"]
    taken = {lang: passage.marked(limits, lang) for lang in LANGS}
    for pair in _sentence_pairs(passage):
        for kind, severity, message, spans in _differences(passage, pair):
            exact = {lang: span for lang, span in spans.items() if span != pair[lang].span}
            if not any(overlap(span, there) for lang, span in exact.items() for there in taken[lang]):
                for lang, span in exact.items():
                    taken[lang].append(span)
                yield passage.finding(kind, severity, message, spans)


def _sentence_pairs(passage: Passage) -> list[_Pair]:
    """The passage, cut wherever both languages end a sentence at the same place."""
    ends = {lang: _sentence_ends(passage.side(lang)) for lang in LANGS}
    sizes = {lang: len(passage.side(lang).text) for lang in LANGS}
    cuts = [(0, 0)]
    for a in ends["en"]:
        near = [b for b in ends["zh"] if abs(a / sizes["en"] - b / sizes["zh"]) < _SAME_PLACE]
        if len(near) == 1 and near[0] > cuts[-1][1]:
            cuts.append((a, near[0]))
    cuts.append((sizes["en"], sizes["zh"]))
    return [
        {"en": _Stretch(passage.en, (start[0], end[0])), "zh": _Stretch(passage.zh, (start[1], end[1]))}
        for start, end in pairwise(cuts)
    ]


def _sentence_ends(side: Side) -> list[int]:
    if len(side.pieces) > 1:
        return []
    ends = [end for _, end in sentences(side.original, side.lang)] + [m.end() for m in _SEMICOLON.finditer(side.text)]
    return sorted(end for end in ends if end < len(side.text) - 8)


_Difference = tuple[str, Severity, Text, dict[Lang, Span]]


def _differences(passage: Passage, pair: _Pair) -> Iterator[_Difference]:
    yield from _limits(passage, pair)
    for opposition in turning_words.OPPOSITIONS:
        yield from _opposed(passage, pair, opposition)
    yield from _denials(passage, pair)


def _unanswered(ours: _Stretch, spans: list[Span], theirs: _Stretch, answers: list[Span]) -> list[Span]:
    """The spans that are left when each answer has taken the one nearest to its own place."""
    if len(answers) >= len(spans):
        return []
    left, waiting = list(spans), list(answers)
    distances = sorted((abs(ours.place(a) - theirs.place(b)), a, b) for a in spans for b in answers)
    for _, a, b in distances:
        if a in left and b in waiting:
            left.remove(a)
            waiting.remove(b)
    return left


def _surplus(pair: _Pair, lang: Lang, sense: Sense, *, loosely: bool = True) -> list[Span]:
    """One language's firm words for a sense that the other language does not answer."""
    ours, theirs = pair[lang], pair[OTHER[lang]]
    firm = ours.cues(sense, firm=True)
    return _unanswered(ours, firm, theirs, theirs.cues(sense, firm=not loosely)) if firm else []


def _is_in_kin(passage: Passage, lang: Lang, sense: Sense) -> bool:
    """Whether the lead-in or most items have these words to spare in one language."""
    spare = sum(
        len(sense.firm(kin.side(lang).text, lang)) > len(sense.any(kin.side(OTHER[lang]).text, OTHER[lang]))
        for kin in passage.kin
    )
    return spare > 0 and 2 * spare >= len(passage.kin)


def _shown(stretch: _Stretch, span: Span) -> Text:
    """A cue in quotation marks, with a few of the words that it governs."""
    more = _SHOWN[stretch.side.lang].match(stretch.side.text, span[1])
    return quoted(stretch.side, (span[0], more.end() if more else span[1]))


def _one_each(pair: _Pair, kind: str, severity: Severity, why: Text, spans: dict[Lang, Span]) -> _Difference:
    return kind, severity, EACH_SAYS(*(_shown(pair[lang], spans[lang]) for lang in LANGS), why), spans


def _one_only(pair: _Pair, kind: str, severity: Severity, message: Text, lang: Lang, span: Span) -> _Difference:
    other = OTHER[lang]
    filled = message(LANGUAGES[lang], _shown(pair[lang], span), LANGUAGES[other])
    return kind, severity, filled, {lang: span, other: pair[other].span}


def _opposed(passage: Passage, pair: _Pair, opposition: Opposition) -> Iterator[_Difference]:
    for ours, theirs in (opposition.senses, opposition.senses[::-1]):
        if not pair["en"].cues(ours, firm=True):
            continue
        # Where both texts have firm words to spare, loose words in one of them are no excuse.
        en, zh = _surplus(pair, "en", ours, loosely=False), _surplus(pair, "zh", theirs, loosely=False)
        if en and zh:
            unexcused = bool(_surplus(pair, "en", ours)), bool(_surplus(pair, "zh", theirs))
            if opposition.certain or any(unexcused):
                severity: Severity = "error" if opposition.certain else "warning"
                for a, b in zip(en, zh, strict=False):
                    yield _one_each(pair, opposition.kind, severity, opposition.why, {"en": a, "zh": b})


def _limits(passage: Passage, pair: _Pair) -> Iterator[_Difference]:
    """Limits that have no figure, as in "at least the following". Those that have one are compared with it."""
    for difference in _opposed(passage, pair, turning_words.LIMITS):
        if not _agree_as_figures(pair, difference[3]):
            yield difference
    for lang, sense in product(LANGS, turning_words.LIMITS.senses):
        for span in _surplus(pair, lang, sense):
            if not _is_a_figures_limit(pair, lang, span) and not _is_in_kin(passage, OTHER[lang], sense):
                # Translators add and drop a bare "at least", but seldom a ceiling.
                opposite = next(one for one in turning_words.LIMITS.senses if one is not sense)
                grave = sense is turning_words.CEILING or pair[OTHER[lang]].cues(opposite, firm=True)
                yield _one_only(pair, "comparator", "warning" if grave else "note", _LIMITED, lang, span)


def _is_a_figures_limit(pair: _Pair, lang: Lang, span: Span) -> bool:
    """Whether the check of quantities covers these words. It passes over a "one" that the other text lacks."""
    theirs = {quantity.value for quantity in pair[OTHER[lang]].side.quantities}
    return any(overlap(q.span, span) and (q.value != 1 or 1 in theirs) for q in pair[lang].side.quantities)


def _agree_as_figures(pair: _Pair, spans: dict[Lang, Span]) -> bool:
    return any(
        (ours.value, ours.comparator) == (theirs.value, theirs.comparator)
        for lang, span in spans.items()
        for ours in pair[lang].side.quantities
        if overlap(ours.span, span)
        for theirs in pair[OTHER[lang]].side.quantities
    )


def _denials(passage: Passage, pair: _Pair) -> Iterator[_Difference]:
    for lang in LANGS:
        ours, theirs = pair[lang], pair[OTHER[lang]]
        spare = _spare_denials(pair, lang)
        if not spare or _is_in_kin(passage, OTHER[lang], turning_words.DENIAL):
            continue
        # One "shall not" can govern several verbs, each of which has its own 不得.
        if theirs.cues(turning_words.DENIAL) and not _unanswered(theirs, _affirmed(theirs), ours, _affirmed(ours)):
            continue
        forbids = all(turning_words.PROHIBITION.match(ours.side.text, span[0]) for span in spare)
        others = _unanswered(theirs, _negatives(theirs, firm=forbids), ours, _negatives(ours, firm=False))
        others += _surplus(pair, OTHER[lang], turning_words.DENIAL_IN_EFFECT)
        for limit in turning_words.LIMITS.senses:  # "may not hold shares of more than"
            if ours.cues(limit):
                others += _surplus(pair, OTHER[lang], limit, loosely=False)
        for span in _unanswered(ours, spare, theirs, others):
            yield _one_only(pair, "negation", "warning", DENIED, lang, span)


def _spare_denials(pair: _Pair, lang: Lang) -> list[Span]:
    ours, theirs = pair[lang], pair[OTHER[lang]]
    if not (firm := ours.cues(turning_words.DENIAL, firm=True)):
        return []
    answers = theirs.cues(turning_words.DENIAL)
    for sense in turning_words.PARTICULAR_DENIALS:
        if (mine := ours.cues(sense, firm=True)) and (others := theirs.cues(sense, firm=True)):
            firm, answers = _without(firm, mine[: len(others)]), _without(answers, others[: len(mine)])
    return _unanswered(ours, firm, theirs, answers)


def _without(spans: list[Span], others: list[Span]) -> list[Span]:
    return [span for span in spans if not any(overlap(span, other) for other in others)]


def _affirmed(stretch: _Stretch) -> list[Span]:
    modals = stretch.cues(turning_words.DUTY, firm=True) + stretch.cues(turning_words.PERMISSION, firm=True)
    return _without(modals, stretch.cues(turning_words.DENIAL))


def _negatives(stretch: _Stretch, *, firm: bool) -> list[Span]:
    return _without(stretch.cues(turning_words.NEGATIVE, firm=firm), stretch.cues(turning_words.DENIAL))
