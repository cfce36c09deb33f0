"""How the parts of a sentence stand to one another: "and" or "or", before or after, and how often.

A small word is set against the one that stands between, or beside, the counterparts of its own neighbours.
"""

import re
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from hkrules.compare.passages import EACH_SAYS, OTHER, Passage, Side, overlap, quoted
from hkrules.compare.turning_words import AFTER, BEFORE, FREQUENCIES, NEGATIVE, Sense
from hkrules.compare.word_links import Links
from hkrules.messages.bilingual import Text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Finding, Severity

_CONNECTIVES = {
    "en": re.compile(r"(?<![/-])\b(?:(and)|or)\b(?![/-]| (?:more|less|above|below|not|other\w*|higher|lower)\b)"),
    "zh": re.compile("(以及|(?<![涉普顧危遍不未])及(?![時格早/／])|並且|且)|(?<![/／])或"),
}
_ENDS_ITEM = {
    "en": re.compile(r"[;,] ?(?:(and)|or)(?= ?(?:\([^()]*\))?$)"),
    "zh": re.compile(r"[；;，] ?(?:(以?及|並且?|而?且|而|和)|或者?)(?= ?(?:\([^()]*\))?$)"),
}
_CHOICE = re.compile(
    r"\b(?:may|any|either|includ\w+|such as|whether|means?|refers?)\b|[得可均皆等]|任[一何]|之一|包[括含]|所稱"
)
_CLAUSE_END = {
    "en": re.compile(r"[;:]|\.(?: |$)|, (?:and|or|but|the|an?|it|shall)\b|\b(?:shall|must|may)\b|$"),
    "zh": re.compile("[，；：。]|$"),
}
_COUNT = "[0-9一二兩三四五六七八九十]+ ?個?(?:營業|交易|工作)?(?:[日天月年]|分鐘|小時)"
_PERIOD = re.compile(f"前 ?{_COUNT}|{_COUNT}之?前|[後起]算?，? ?{_COUNT}")
_THEN = re.compile("，?[再始方才]")
_SHORT = 30
_REACH = 3
"""In content words."""

_ALL_OR_ONE = Text("One asks for all of them, and the other for any one.", "一個要求全部符合，另一個只要求其中之一。")
_ORDER_OF_EVENTS = Text("One counts back from the event and the other forward.", "一個由事件往前計算，另一個往後計算。")
_HOW_OFTEN = Text("The texts differ on how often.", "兩種文本所訂的頻率不同。")


class _Cue(NamedTuple):
    sense: int
    span: Span


def compare_relations(passage: Passage, links: Links) -> Iterator[Finding]:
    yield from _between_items(passage)
    yield from _connectives(passage, links)
    yield from _timing(passage, links)
    yield from _frequencies(passage)


def _found(
    passage: Passage, links: Links | None, kind: str, severity: Severity, why: Text, en: Span, zh: Span
) -> Finding:
    """With `links`, each word is quoted between its neighbours."""
    spans: dict[Lang, Span] = {"en": en, "zh": zh}
    shown = []
    for lang, (start, end) in spans.items():
        if links:
            tokens, inside = links.tokens[lang], links.within(lang, (start, end))
            near = tokens[max(inside.start - 1, 0) : inside.stop + 1]
            start, end = min(start, near[0].span[0]), max(end, near[-1].span[1])
        shown.append(quoted(passage.side(lang), (start, end)))
    return passage.finding(kind, severity, EACH_SAYS(*shown, why), spans)


def _between_items(passage: Passage) -> Iterator[Finding]:
    en, zh = (_ENDS_ITEM[lang].search(passage.side(lang).text) for lang in LANGS)
    if en and zh and bool(en[1]) != bool(zh[1]):
        spans = ((match.end() - len(match[0].lstrip(";,；， ")), match.end()) for match in (en, zh))
        yield _found(passage, None, "connective", "warning", _ALL_OR_ONE, *spans)


def _connectives(passage: Passage, links: Links) -> Iterator[Finding]:
    texts = {lang: passage.side(lang).text for lang in LANGS}
    en, zh = ([_Cue(bool(m[1]), m.span()) for m in _CONNECTIVES[lang].finditer(texts[lang])] for lang in LANGS)
    ors = [sum(not cue.sense for cue in cues) for cues in (en, zh)]
    if ors[0] == ors[1] or len(en) * len(zh) > 400:
        return
    pairs = [(a, b) for a in en for b in zh if _join_the_same(links, a.span, b.span)]
    agreed = {cue for a, b in pairs if a.sense == b.sense for cue in (("en", a), ("zh", b))}
    for a, b in pairs:
        if a.sense == (ors[0] < ors[1]) != b.sense and not agreed & {("en", a), ("zh", b)}:
            agreed |= {("en", a), ("zh", b)}
            # After a denial, or among things that are allowed or are examples, the two words come to the same.
            before = {lang: _sentence_before(texts[lang], cue.span[0]) for lang, cue in zip(LANGS, (a, b), strict=True)}
            free = any(NEGATIVE.any(text, lang) or _CHOICE.search(text) for lang, text in before.items())
            if not free and (texts["zh"][b.span[1] - 1] == "且" or _is_required(passage, a.span, b.span)):
                yield _found(passage, links, "connective", "warning", _ALL_OR_ONE, a.span, b.span)


def _is_required(passage: Passage, en: Span, zh: Span) -> bool:
    """Whether both join things that must be done. Between parties or cases, Chinese freely has 及 for "or"."""

    def is_in_duty(side: Side, span: Span, reach: int) -> bool:
        duties = (found for found in side.statements if found.modality == "must" and found.action and found.actor)
        actions = filter(None, (side.span_of(found.action[0]) for found in duties))
        return any(start <= span[0] < min(end, start + reach) for start, end in actions)

    return is_in_duty(passage.en, en, 90) and is_in_duty(passage.zh, zh, 60)


def _sentence_before(text: str, at: int) -> str:
    return re.split(r"[;；。]|\. ", text[max(at - 400, 0) : at])[-1]


def _join_the_same(links: Links, en: Span, zh: Span) -> bool:
    """Whether the words on each side of one connective translate those on the same side of the other."""
    a, b = links.within("en", en), links.within("zh", zh)
    left = _touch(links, range(a.start - 1, a.start - 1 - _REACH, -1), range(b.start - 1, b.start - 1 - _REACH, -1))
    return left and _touch(links, range(a.stop, a.stop + _REACH), range(b.stop, b.stop + _REACH))


def _touch(links: Links, en: range, zh: range) -> bool:
    """Whether the first word of either range is linked into the other."""
    return any(
        0 <= ours[0] < len(links.partners[lang]) and any(there in theirs for there in links.partners[lang][ours[0]])
        for lang, ours, theirs in zip(LANGS, (en, zh), (zh, en), strict=True)
    )


def _timing(passage: Passage, links: Links) -> Iterator[Finding]:
    texts = {lang: passage.side(lang).text for lang in LANGS}
    senses = BEFORE, AFTER
    en, zh = (
        [_Cue(at, span) for at, sense in enumerate(senses) for span in sense.firm(texts[lang], lang)] for lang in LANGS
    )
    if len(en) * len(zh) > 400:
        return
    scores = sorted(
        (-_same_event(passage, links, a.span, b.span) - 0.4 * (a.sense == b.sense), a, b) for a in en for b in zh
    )
    taken: set[tuple[str, _Cue]] = set()
    for score, a, b in scores:
        if (score > -0.5 and (len(scores) > 1 or len(links.tokens["en"]) > _SHORT)) or taken & {("en", a), ("zh", b)}:
            continue
        taken |= {("en", a), ("zh", b)}
        if a.sense == b.sense or texts["en"][slice(*a.span)].lower() == "until":
            continue
        sides = list(zip(LANGS, (senses[a.sense], senses[b.sense]), strict=True))
        spare = [[_spare(passage, lang, sense, firm=firm) for lang, sense in sides] for firm in (True, False)]
        if (all(spare[0]) or any(spare[1])) and not _is_turned(texts, b, anchored=score <= -1):
            yield _found(
                passage, links, "timing", "warning", _ORDER_OF_EVENTS, a.span, _with_period(texts["zh"], b.span)
            )


def _with_period(text: str, span: Span) -> Span:
    """A Chinese "before" or "after" with the period that it counts."""
    found = (match.span() for match in _PERIOD.finditer(text, max(span[0] - 12, 0), span[1] + 12))
    return next((there for there in found if overlap(there, span)), span)


def _same_event(passage: Passage, links: Links, en: Span, zh: Span) -> float:
    """How well the words after an English "before" or "after" match those that lead up to a Chinese one."""
    end = _CLAUSE_END["en"].search(passage.en.text, en[1])
    event = links.within("en", (en[1], end.start() if end else en[1]))
    last = links.within("zh", zh).start
    start = max(passage.zh.text.rfind(mark, 0, zh[0]) for mark in "，；：。") + 1
    words = range(last - 1, max(last - 5, links.within("zh", (start, start)).start - 1), -1)
    return sum(
        1 / (1 + 0.3 * rank) / (1 + 0.08 * (min(near) - event.start))
        for rank, at in enumerate(words)
        if (near := [there for there in links.partners["zh"][at] if there in event])
    )


def _is_turned(texts: dict[Lang, str], zh: _Cue, *, anchored: bool) -> bool:
    """Whether one text says "not before" and the other "only after", or each counts from the other's event."""
    early, late = LANGS if zh.sense else LANGS[::-1]
    if not anchored and _THEN.match(texts["zh"], zh.span[1]):
        return True
    return len(NEGATIVE.firm(texts[early], early)) > len(NEGATIVE.any(texts[late], late))


def _spare(passage: Passage, lang: Lang, sense: Sense, *, firm: bool) -> bool:
    """Whether one text has more firm words for a sense than the other has words for it."""
    theirs = (sense.firm if firm else sense.any)(passage.side(OTHER[lang]).text, OTHER[lang])
    return len(sense.firm(passage.side(lang).text, lang)) > len(theirs)


def _frequencies(passage: Passage) -> Iterator[Finding]:
    if not any(sense.firm(passage.zh.text, "zh") for sense in FREQUENCIES):
        return
    for en, zh in permutations(FREQUENCIES, 2):
        if _spare(passage, "zh", zh, firm=True) and _spare(passage, "en", en, firm=True):
            ours, theirs = en.firm(passage.en.text, "en"), zh.firm(passage.zh.text, "zh")
            size = len(passage.en.text) / len(passage.zh.text)
            a, b = min(((a, b) for a in ours for b in theirs), key=lambda pair: abs(pair[0][0] - pair[1][0] * size))
            yield _found(passage, None, "frequency", "warning", _HOW_OFTEN, a, b)
            return
