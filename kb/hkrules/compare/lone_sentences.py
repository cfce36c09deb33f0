"""Sentences that one side of a passage repeats or lacks."""

import re
from collections.abc import Iterator

from hkrules.compare.lone_clauses import MISSING, REPEALED, REPEATED, SHORTEST_REPEAT
from hkrules.compare.passages import OTHER, Passage, Side, quoted
from hkrules.link.best_path import Move, best_path
from hkrules.link.clause_scores import TITLES
from hkrules.link.likeness import Likeness, length
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Finding
from hkrules.parse.sentences import sentences

_SHORTEST = 40
"""In English characters. The length of less than this says nothing."""
_MOST_JOINED = 4
_PROVISO = {
    "en": re.compile(r"(?<=[.;] )(?:however|provided|notwithstanding the foregoing)\b[^.]+\.?", re.IGNORECASE),
    "zh": re.compile(r"(?<=[。；])但[^。]{8,}。?"),
}
_ANY_PROVISO = {
    "en": re.compile(
        r"\b(?:however|provided|but|except\w*|exclu\w+|unless|notwithstanding|nevertheless|nonetheless|though"
        r"|other(?:wise| than)|not apply|only|save)\b|[.;] (?:if|where|when|in (?:the )?(?:case|event))\b",
        re.IGNORECASE,
    ),
    "zh": re.compile("[但惟除然]|不在此限|不適用|[。；](?=.{8})"),
}
"""Every way in which a translator may bring in an exception."""

_ONE_REPEALED = Text(
    "The {} shows this provision as deleted, but the {} still has it.", "{}本顯示此條文已刪除，但{}本仍然保留。"
)


def lone_sentences(passage: Passage, likeness: Likeness) -> Iterator[Finding]:
    spans = {lang: passage.side(lang).whole for lang in LANGS}
    skew = likeness.skew(*(length(passage.side(lang).original, lang) for lang in LANGS))
    short: Lang = "en" if skew < 0 else "zh"
    languages = LANGUAGES[short], LANGUAGES[OTHER[short]]
    longer, shorter = passage.side(OTHER[short]), passage.side(short)
    if abs(skew) < 0.1 or passage.place or longer.pieces[0].clause.kind in TITLES:
        return
    parts = _sentences(longer)
    words = [longer.words(span) for span in parts]
    again = [at for at, one in enumerate(words) if len(one) >= SHORTEST_REPEAT[longer.lang] and one in words[:at]]
    lost = None
    if REPEALED.fullmatch(shorter.text) and not REPEALED.search(longer.text):
        yield passage.finding("missing", "error", _ONE_REPEALED(*languages), spans)
    elif again and len(parts) > len(_sentences(shorter)):
        message = REPEATED(languages[1], quoted(longer, parts[again[0]]), languages[0])
        yield passage.finding("repeated", "warning", message, {longer.lang: parts[again[0]]})
    elif len(shorter.text) * (1 if short == "en" else likeness.ratio) < _SHORTEST:
        return
    elif (proviso := _PROVISO[longer.lang].search(longer.text)) and not _ANY_PROVISO[short].search(shorter.text):
        lost = proviso.span()
    elif len(parts) > 1 and abs(skew) > 0.15:
        lost = _unmatched(longer, shorter, likeness)
    if lost:
        in_note = all(piece.clause.kind == "note" for piece in longer.pieces)
        message = MISSING(languages[1], quoted(longer, lost), languages[0])
        yield passage.absence("missing", "note" if in_note else "warning", message, longer.lang, lost)


def _sentences(side: Side) -> list[Span]:
    """Less any that is wholly in brackets, such as the record of an amendment."""
    spans = sentences(side.original, side.lang)
    return [(start, end) for start, end in spans if side.text[start] != "(" or side.text[end - 1] != ")"]


def _unmatched(longer: Side, shorter: Side, likeness: Likeness) -> Span | None:
    """The first run of sentences that is surely left over when the sides are aligned sentence by sentence."""
    spans = _sentences(longer)
    ours, theirs = (
        [likeness.content(side.words(span), side.lang) for span in _sentences(side)] for side in (longer, shorter)
    )

    def moves(i: int, j: int) -> Iterator[Move]:
        for down in range(1, min(_MOST_JOINED, len(ours) - i) + 1):
            for across in range(1, min(_MOST_JOINED if down < 3 else 1, len(theirs) - j) + 1):
                both = {
                    longer.lang: likeness.joined(ours[i : i + down], longer.lang),
                    shorter.lang: likeness.joined(theirs[j : j + across], shorter.lang),
                }
                yield down, across, likeness.score(both["en"], both["zh"]) - 0.7 * (down + across - 2)
        if i < len(ours):
            yield 1, 0, -2.5
        if j < len(theirs):
            yield 0, 1, -2.5

    steps = best_path(len(ours), len(theirs), moves)
    if any(not step.left for step in steps):
        return None
    lone = [step.left[0] for step in steps if not step.right and step.margin > 0.7]
    run = [index for count, index in enumerate(lone) if index == lone[0] + count]
    return (spans[run[0]][0], spans[run[-1]][1]) if run else None
