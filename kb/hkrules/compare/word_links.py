"""Links each content word of a passage to its counterpart in the other language."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Literal

from hkrules.compare.passages import OTHER
from hkrules.link.lexicon import Token
from hkrules.model import LANGS, Lang, Span

State = Literal["linked", "spare", "absent"]
"""A `spare` word has a rendering in the other text, but another word has taken it."""
Renderings = Mapping[str, Mapping[str, float]]

_NEAREST = 8
"""Of the many uses of one word in a long passage, only so many are tried."""
STRONG = 0.09
_WEAK = 0.03
"""A rendering between these two strengths pairs only words that are both left over."""
_COMPOUND = 2
"""How far apart, in words, the parts of one name may stand: "board of directors" for 董事會."""


class Links:
    """`partners[lang][at]` lists the places of the words that translate `tokens[lang][at]`."""

    def __init__(self, tokens: dict[Lang, list[Token]], renderings: Renderings) -> None:
        self.tokens = tokens
        self.partners: dict[Lang, list[list[int]]] = {lang: [[] for _ in tokens[lang]] for lang in LANGS}
        self.states: dict[Lang, list[State]] = {lang: ["absent"] * len(tokens[lang]) for lang in LANGS}
        self._link(self._candidates(renderings))
        self._linked = {lang: [at for at, found in enumerate(self.partners[lang]) if found] for lang in LANGS}
        self._starts = {lang: [token.span[0] for token in tokens[lang]] for lang in LANGS}

    def within(self, lang: Lang, span: Span) -> range:
        """The places of the words that begin in a span."""
        return range(bisect_left(self._starts[lang], span[0]), bisect_left(self._starts[lang], span[1]))

    def facing(self, lang: Lang, places: range) -> list[int]:
        """Where some words would stand in the other text: the partners of the nearest linked word on each side."""
        partners, linked = self.partners[lang], self._linked[lang]
        before, after = bisect_left(linked, places.start), bisect_left(linked, places.stop)
        left = partners[linked[before - 1]] if before else [-1]
        return left + (partners[linked[after]] if after < len(linked) else [len(self.tokens[OTHER[lang]])])

    def dropped(self, lang: Lang) -> Iterator[int]:
        """The words that have no partner, where no word without one stands in the partner's place either."""
        theirs = self.partners[OTHER[lang]]
        for at, partners in enumerate(self.partners[lang]):
            facing = () if partners else self.facing(lang, range(at, at + 1))
            if facing and all(all(theirs[max(there - 2, 0) : there + 3]) for there in facing):
                yield at

    def _candidates(self, renderings: Renderings) -> list[tuple[int, int, float]]:
        en, zh = self.tokens["en"], self.tokens["zh"]
        places: dict[str, list[int]] = defaultdict(list)
        for at, token in enumerate(zh):
            places[token.word].append(at)
        found = []
        for at, (word, _, _) in enumerate(en):
            known = renderings.get(word, {})
            for there in [word] if word in places else sorted(places.keys() & known.keys()):
                near = places[there]
                if len(near) > _NEAREST:
                    middle = bisect_left(near, at * len(zh) // len(en))
                    near = near[max(middle - _NEAREST // 2, 0) : middle + _NEAREST // 2]
                found += [(at, place, known.get(there, 1.0)) for place in near]
        return found

    def _link(self, candidates: list[tuple[int, int, float]]) -> None:
        """Takes the strongest pairs first, and among the uses of one word the pair whose neighbours also pair."""
        en, zh = self.tokens["en"], self.tokens["zh"]
        forward, back = self.partners["en"], self.partners["zh"]
        options: list[list[int]] = [[] for _ in range(len(en) + 2)]
        for a, b, strength in candidates:
            if strength >= STRONG:
                self.states["en"][a] = self.states["zh"][b] = "spare"
                options[a].append(b)

        def rank(candidate: tuple[int, int, float]) -> float:
            a, b, strength = candidate
            support = 0.0
            for step, weight in ((-1, 0.2), (1, 0.2), (-2, 0.1), (2, 0.1)):
                for there in options[a + step]:
                    if there != b and -3 <= there - b <= 3:
                        support += weight
                        break
            return abs((a + 0.5) / len(en) - (b + 0.5) / len(zh)) - support - float(strength**0.5)

        ranked = sorted(candidates, key=rank)
        strong = [(a, b) for a, b, strength in ranked if strength >= STRONG]
        for a, b in strong:
            if not (forward[a] or back[b]):
                self._join(a, b)
        for a, b in strong:
            if (not forward[a] and _extends(en, back[b], a)) or (not back[b] and _extends(zh, forward[a], b)):
                self._join(a, b)
        for a, b, strength in ranked:
            # English has two words of a list where Chinese has one: "laws and regulations" for 法令.
            doubled = (
                strength >= 0.15
                and not forward[a]
                and any(en[at].word != en[a].word for at in back[b] if abs(at - a) == 1)
            )
            if doubled or (_WEAK <= strength < STRONG and not (forward[a] or back[b])):
                self._join(a, b)

    def _join(self, en: int, zh: int) -> None:
        self.partners["en"][en].append(zh)
        self.partners["zh"][zh].append(en)
        self.states["en"][en] = self.states["zh"][zh] = "linked"


def _extends(tokens: list[Token], linked: list[int], at: int) -> bool:
    """Whether a word makes one name with those that already share a partner."""
    return any(abs(at - there) <= _COMPOUND and tokens[there].phrase == tokens[at].phrase for there in linked) and all(
        tokens[there].word != tokens[at].word for there in linked
    )
