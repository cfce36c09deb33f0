"""Twin statements, part by part: who is bound, and whether they must, may or must not.

Statements are twins when the words of their actions translate each other. The loose words of `turning_words` give a
second opinion, so that a free translation or a slip of the grammar raises nothing.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from hkrules.compare.passages import EACH_SAYS, OTHER, Passage, overlap, quoted
from hkrules.compare.turning_words import CHOICE, DENIAL, DENIAL_IN_EFFECT, DUTY, LIMITS, NEGATIVE, ONLY, Sense
from hkrules.compare.word_links import Links
from hkrules.messages.bilingual import Text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.condition import words_of
from hkrules.model.finding import Finding
from hkrules.model.statement import Statement
from hkrules.model.words import Words
from hkrules.parse.sentences import sentences

_FORCE = {"must": "duty", "should": "duty", "may": "choice", "must-not": "ban", "should-not": "ban"}
_DENYING = NEGATIVE, DENIAL_IN_EFFECT
_ONLY_THEN = re.compile("[始方才][得可能]")
_RELATIVE = re.compile("予[^，；。]{1,12}[的之]")
"""What follows the 須 of 須予執行的職能."""
_ALLOWING = {
    "en": re.compile(
        r"(?: \w+ly| also)? (?:be (?:permitted|allowed|entitled|authori[sz]ed|eligible|able|free"
        r"|exempt|excused|admissible)|have (?:the |a )?(?:right|power|discretion|option|authority))"
    ),
    "zh": re.compile("予?(?:准|允許|容許|有權|酌|免)"),
}

_CHOICE_OR_DUTY = Text("One gives a choice where the other imposes a duty.", "一個給予選擇，另一個則施加責任。")
_ALLOWS_OR_FORBIDS = Text("One allows what the other denies.", "一個准許另一個所否定的事情。")
_REVERSED = Text(
    "The English binds {} and the Chinese binds {}. The parties have changed places.",
    "英文本約束{}，中文本則約束{}，雙方的角色互相調換了。",
)

_Word = tuple[Passage, int]
"""A content word, by its place in one side of a passage."""


@dataclass(eq=False)
class _Modal:
    """A modal word with all that it governs. That of a lead-in governs each item."""

    statement: Statement
    passage: Passage
    span: Span
    action: list[_Word] = field(default_factory=list)

    @property
    def force(self) -> str:
        return _FORCE.get(self.statement.modality or "", "") if self.statement.kind in ("duty", "standard") else ""


class Statements:
    """The statements in the passages of one provision."""

    def __init__(self, provision: list[Passage], links: dict[Passage, Links]) -> None:
        self._links, self._passages = links, [passage for passage in provision if not passage.place]
        self._homes = {
            (lang, piece.clause.position): (passage, shift)
            for passage in self._passages
            for lang in LANGS
            for piece, shift in passage.side(lang).placed()
        }
        self._modals = {lang: self._gather(lang) for lang in LANGS}
        self._pairs = list(dict.fromkeys(self._twins()))

    def choices(self) -> Iterator[Finding]:
        """A "may" against a duty or a ban."""
        for en, zh in self._pairs:
            if "choice" in (en.force, zh.force):
                yield from self._force(en, zh)

    def duties(self) -> Iterator[Finding]:
        """A duty against a ban, and parties that have changed places."""
        for en, zh in self._pairs:
            if "choice" not in (en.force, zh.force):
                yield from self._force(en, zh)
            if en.passage is zh.passage:
                yield from self._parties(en, zh)

    def _place(self, lang: Lang, words: Words | None) -> tuple[Passage, Span] | None:
        if not words or (lang, words.position) not in self._homes:
            return None
        passage, shift = self._homes[lang, words.position]
        return passage, (words.span[0] + shift, words.span[1] + shift)

    def _words(self, lang: Lang, words: Words | None) -> list[_Word]:
        place = self._place(lang, words)
        return [(place[0], at) for at in self._links[place[0]].within(lang, place[1])] if place else []

    def _gather(self, lang: Lang) -> list[_Modal]:
        modals: dict[tuple[Passage, Span], _Modal] = {}
        for statement in (found for passage in self._passages for found in passage.side(lang).statements):
            if place := self._place(lang, statement.marker):
                modal = modals.setdefault(place, _Modal(statement, *place))
                modal.action += [word for piece in statement.action for word in self._words(lang, piece)]
        return list(modals.values())

    def _twins(self) -> Iterator[tuple[_Modal, _Modal]]:
        """In each passage, the modals each of which shares more of its action with the other than with any third."""
        owners = {word: modal for modal in self._modals["zh"] for word in modal.action}
        votes: Counter[tuple[Passage, _Modal, _Modal]] = Counter()
        for en in self._modals["en"]:
            for rank, (passage, at) in enumerate(en.action):
                for there in self._links[passage].partners["en"][at]:
                    if zh := owners.get((passage, there)):
                        votes[passage, en, zh] += 3 if rank < 2 else 1
        taken: set[tuple[Passage, _Modal]] = set()
        for (passage, en, zh), _ in votes.most_common():
            if not taken & {(passage, en), (passage, zh)} and self._are_level(passage, en, zh):
                yield en, zh
            taken |= {(passage, en), (passage, zh)}
        paired = {modal for _, modal in taken}
        for passage in self._passages:
            left, right = (
                [m for m in self._modals[lang] if m.passage is passage and m not in paired] for lang in LANGS
            )
            if len(left) == len(right) == 1 and not any(m.passage is passage for m in paired):
                yield left[0], right[0]

    def _are_level(self, passage: Passage, en: _Modal, zh: _Modal) -> bool:
        """Whether neither is a mere aside in the other's action. An item's modal may answer a lead-in's."""
        sizes = [sum(there is passage for there, _ in modal.action) for modal in (en, zh)]
        if en.passage is zh.passage:
            partners = self._links[passage].partners["en"]
            verb = [(there, at) for there, word in en.action[:2] if there is passage for at in partners[word]]
            same_verb = any(word in zh.action[:3] for word in verb)
            return same_verb or 4 * min(sizes) >= max(sizes) or abs(sizes[0] - sizes[1]) < 6
        if zh.passage is passage and _RELATIVE.match(passage.zh.text, zh.span[1]):
            return False
        # What "the following" introduces is a list of things, which the lead-in's modal does not govern.
        return 2 * min(sizes) >= max(sizes) and not any("下列" in modal.passage.zh.text for modal in (en, zh))

    def _force(self, en: _Modal, zh: _Modal) -> Iterator[Finding]:
        sides: dict[str, tuple[Lang, _Modal]] = {en.force: ("en", en), zh.force: ("zh", zh)}
        if "" in sides or len(sides) == 1:
            return
        if "ban" in sides:
            other = sides.get("choice") or sides["duty"]
            limited = any(_count(*side, sense) for side in sides.values() for sense in LIMITS.senses)
            denied = any(_count(*other, sense) > _count(*sides["ban"], sense) for sense in _DENYING)
            if not (limited or denied or _count(*other, DENIAL)):
                yield self._finding("negation", _ALLOWS_OR_FORBIDS, en, zh)
        elif not (_is_only_way(*sides["choice"], sides["duty"][1]) or _is_hedged(*sides["duty"], sides["choice"][1])):
            yield self._finding("modality", _CHOICE_OR_DUTY, en, zh)

    def _finding(self, kind: str, why: Text, en: _Modal, zh: _Modal) -> Finding:
        shown = (
            quoted(modal.passage.side(lang), self._with_verb(lang, modal))
            for lang, modal in zip(LANGS, (en, zh), strict=True)
        )
        found = en.passage.finding(kind, "warning", EACH_SAYS(*shown, why), {"en": en.span})
        found.zh, found.zh_mark = zh.passage.zh.words(zh.span), zh.passage.zh.mark(zh.span)
        return found

    def _with_verb(self, lang: Lang, modal: _Modal) -> Span:
        ends = [
            self._links[passage].tokens[lang][at].span[1]
            for passage, at in modal.action[:2]
            if passage is modal.passage
        ]
        return modal.span[0], max([modal.span[1], *ends])

    def _parties(self, en: _Modal, zh: _Modal) -> Iterator[Finding]:
        """Each text's actor is, in the other, someone whom the action is done to."""
        passage, links = en.passage, self._links[en.passage]
        spans: dict[Lang, Span] = {}
        for lang, ours, theirs in zip(LANGS, (en, zh), (zh, en), strict=True):
            place = self._place(lang, ours.statement.actor)
            if not place or place[0] is not passage or place[1][1] > ours.span[0]:
                return
            actor = links.within(lang, place[1])
            words = {links.tokens[lang][at].word for at in actor}
            partners = [(passage, there) for at in actor for there in links.partners[lang][at]]
            once = sum(token.word in words for token in links.tokens[lang]) < 2 * len(actor)
            if not (partners and once and all(partner in theirs.action for partner in partners)):
                return
            spans[lang] = place[1]
        message = _REVERSED(*(quoted(passage.side(lang), spans[lang]) for lang in LANGS))
        yield passage.finding("party", "warning", message, spans)


def _count(lang: Lang, modal: _Modal, sense: Sense) -> int:
    """The words for a sense in a modal's sentence, outside its own words and its exceptions."""
    side = modal.passage.side(lang)
    start, end = next((span for span in sentences(side.original, lang) if overlap(span, modal.span)), side.whole)
    excepted = [side.span_of(words) for condition in modal.statement.unless for words in words_of(condition)]
    found = ((a + start, b + start) for a, b in sense.any(side.text[start:end], lang))
    own = modal.span if sense in (NEGATIVE, DENIAL) else None
    return sum(not any(there and overlap(span, there) for there in (own, *excepted)) for span in found)


def _is_only_way(lang: Lang, choice: _Modal, duty: _Modal) -> bool:
    """Whether a "may" binds, as in "may sail only after inspection"."""
    if lang == "zh" and ONLY.firm(choice.passage.zh.text[max(choice.span[0] - 1, 0) : choice.span[1] + 1], lang):
        return True
    late = len(_ONLY_THEN.findall(choice.passage.zh.text)) if lang == "zh" else 0
    return _count(lang, choice, ONLY) - late > (_count("en", duty, ONLY) if lang == "zh" else 0)


def _is_hedged(lang: Lang, duty: _Modal, choice: _Modal) -> bool:
    """Whether a duty allows, as in "shall be entitled", or either sentence also has the other's modal somewhere."""
    text = duty.passage.side(lang).text
    if _ALLOWING[lang].match(text, duty.span[1]):
        return True
    spare_choice = _count(lang, duty, CHOICE) >= max(_count(OTHER[lang], choice, CHOICE), 1)
    return spare_choice or _count(OTHER[lang], choice, DUTY) >= max(_count(lang, duty, DUTY), 1)
