"""Accounts for every content word of a pair of documents, and weighs those that have no counterpart."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from math import log
from typing import Literal

from hkrules.compare.passages import OTHER, Passage, Side
from hkrules.compare.word_classes import word_classes
from hkrules.compare.word_links import STRONG, Links, State
from hkrules.link.glossary import Glossary
from hkrules.link.lexicon import LONGEST_WORD, Lexicon, Record, Token
from hkrules.model import LANGS, Lang
from hkrules.read.folding import fold

_WELL_KNOWN = 20
"""Uses after which the lexicon is taken to have a word's renderings."""
_MOST_WEIGHT = 60
"""The lexicon's record of a word counts as at most so many uses in the document itself."""
_LISTED = Record(uses=12)
"""What a glossary's word is credited with, where the lexicon has less to say."""
_MOST_PAIRS = 900
"""A passage with more pairs of unlinked words than this teaches nothing."""


class Accounts:
    """The links between the words of each passage.

    Renderings come from the lexicon, the glossary, the terms that twin clauses define, and the pair itself.
    """

    def __init__(self, passages: list[Passage], glossary: Glossary, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self._passages = [passage for passage in passages if _is_comparable(passage)]
        self._renderings = dict(lexicon.renderings)
        self._listed: set[str] = set()
        self._spare: dict[Passage, dict[Lang, set[str]]] = {}
        sizes = [sum(len(passage.side(lang).text) for passage in self._passages) for lang in LANGS]
        self.ratio = (sizes[0] + 800) / (sizes[1] + 200)
        """English characters to a Chinese one."""
        terms = self._terms(glossary)
        names = frozenset(zh for _, zh in (*terms, *word_classes().pairs) if len(zh) <= LONGEST_WORD)
        for en, zh in word_classes().pairs:
            self._add(en, zh, 0.3)
            self._listed |= {en, zh}
        for en, zh in terms:
            self._list(lexicon.tokens(en, "en"), lexicon.tokens(zh, "zh", names))
        tokens = {p: {lang: lexicon.tokens(p.side(lang).text, lang, names) for lang in LANGS} for p in self._passages}
        _join_new_words([found["zh"] for found in tokens.values()], lexicon)
        self.links = {passage: Links(found, self._renderings) for passage, found in tokens.items()}
        self._learn()
        self._allow_for_moves()
        self.tallies = {lang: Counter(self._events(lang)) for lang in LANGS}
        """For each word, how often it was in each state, was dropped, named an actor and began an action."""
        self._freedom = {lang: self._measure_freedom(lang) for lang in LANGS}

    def record(self, word: str, lang: Lang) -> Record:
        record = self.lexicon.records[lang].get(word, Record())
        return _LISTED if word in self._listed and record.uses < _LISTED.uses else record

    def weight(self, word: str, lang: Lang, state: State) -> float:
        """How surprising it is that a word has no partner: minus the logarithm of the chance, in a true translation.

        The chance is the lexicon's, corrected by the word's other uses in this document.
        """
        if state == "linked":
            return 0.0
        record, tally = self.record(word, lang), self.tallies[lang]
        linked, spare, absent = tally[word, "linked"], tally[word, "spare"], tally[word, "absent"]
        misses, here = (record.absent, absent) if state == "absent" else (record.absent + record.spare, absent + spare)
        chance = min((misses + 0.7) / (record.uses + 1) * self._freedom[lang], 1.0)
        prior = min(record.uses / self._freedom[lang] ** 2 + 1, _MOST_WEIGHT)
        return -log((chance * prior + max(here - 1, 0)) / (prior + max(linked + spare + absent - 1, 0)))

    def is_party(self, word: str, lang: Lang) -> bool:
        """Whether a word is often part of the name of someone who is bound."""
        return self.share(word, lang, "actor") >= 0.04

    def rarity(self, word: str, lang: Lang) -> float:
        """How surprising it is that nothing at all stands for a word, on the same scale as `weight`."""
        record, uses = self.record(word, lang), self._uses(word, lang)
        dropped = record.dropped + 2 * max(self.tallies[lang][word, "dropped"] - 1, 0)
        return -log(min((dropped + 0.5) / (record.uses + uses + 1) * self._freedom[lang], 1.0))

    def share(self, word: str, lang: Lang, part: Literal["actor", "verb"]) -> float:
        """The share of a word's uses in which it is that part of a statement."""
        record = self.record(word, lang)
        count = record.actor if part == "actor" else record.verb
        return (count + self.tallies[lang][word, part]) / (record.uses + self._uses(word, lang) + 3)

    def _uses(self, word: str, lang: Lang) -> int:
        tally = self.tallies[lang]
        return tally[word, "linked"] + tally[word, "spare"] + tally[word, "absent"]

    def _events(self, lang: Lang) -> Iterator[tuple[str, str]]:
        for passage, links in self.links.items():
            words = [token.word for token in links.tokens[lang]]
            yield from zip(words, links.states[lang], strict=True)
            yield from ((words[at], "dropped") for at in links.dropped(lang))
            side = passage.side(lang)
            for statement in side.statements:
                if span := side.span_of(statement.actor):
                    yield from ((words[at], "actor") for at in links.within(lang, span))
                if statement.action and (span := side.span_of(statement.action[0])):
                    yield from ((words[at], "verb") for at in links.within(lang, span)[:1])

    def _measure_freedom(self, lang: Lang) -> float:
        """How many times more often than the lexicon expects this translation leaves a dependable word unmatched."""
        found = expected = 3.0
        for (word, state), count in self.tallies[lang].items():
            record = self.lexicon.records[lang].get(word, Record())
            if record.uses >= _WELL_KNOWN and (chance := (record.absent + 0.7) / (record.uses + 1)) < 0.1:
                expected += count * chance
                found += count * (state == "absent")
        return max(found / expected / 1.5, 1.0)

    def _terms(self, glossary: Glossary) -> list[tuple[str, str]]:
        """The English and Chinese of each term that the glossary lists and the text uses, or that twins define."""
        used = {use.entries for p in self._passages for use in glossary.find(p.en.text, "en", folded=True)}
        entries = sorted({entry for entries in used for entry in entries})
        terms = [(en, zh) for entry in entries for en in (entry.en, *entry.variants) for zh in entry.zh]
        for passage in self._passages:
            en, zh = _defined(passage.en), _defined(passage.zh)
            terms += zip(en, zh, strict=True) if len(en) == len(zh) == 1 else ()
        folded = fold("\n".join(zh for _, zh in terms)).split("\n")
        return [(en, zh) for (en, _), zh in zip(terms, folded, strict=False)]

    def _list(self, en: list[Token], zh: list[Token]) -> None:
        """Learns a term. Its words that already pair are left as they are, and the others pair with one another."""
        links = Links({"en": en, "zh": zh}, self._renderings)
        left, right = (_unlinked(links, lang) for lang in LANGS)
        if left or right:
            for a, b in product(left or {t.word for t in en}, right or {t.word for t in zh}):
                self._add(a, b, 0.3)
        if len(en) == len(zh) == 1:
            self._listed |= {en[0].word, zh[0].word}

    def _add(self, en: str, zh: str, strength: float) -> None:
        known = self._renderings.get(en, {})
        if known.get(zh, 0.0) < strength:
            self._renderings[en] = known | {zh: strength}

    def _learn(self) -> None:
        """Pairs the words that are left over together in several passages, and links those passages again."""
        uses: dict[Lang, Counter[str]] = {lang: Counter() for lang in LANGS}
        left_over: dict[Lang, Counter[str]] = {lang: Counter() for lang in LANGS}
        together: dict[tuple[str, str], list[Passage]] = defaultdict(list)
        for passage, links in self.links.items():
            words = {lang: _unlinked(links, lang) for lang in LANGS}
            for lang in LANGS:
                uses[lang].update({token.word for token in links.tokens[lang]})
                left_over[lang].update(words[lang])
            if len(words["en"]) * len(words["zh"]) <= _MOST_PAIRS:
                for pair in product(words["en"], words["zh"]):
                    together[pair].append(passage)
        again = set()
        for (en, zh), passages in together.items():
            if (count := len(passages)) < 2:
                continue
            strength = 2 * count / (left_over["en"][en] + left_over["zh"][zh] + 1)
            # One mistake made twice is no translation: two familiar words must nearly always stand together.
            familiar = min(self.record(en, "en").uses, self.record(zh, "zh").uses) >= _WELL_KNOWN
            share = count / (max if familiar else min)(uses["en"][en], uses["zh"][zh])
            if strength >= 0.45 and share >= 0.45 and count >= 2 + familiar:
                self._add(en, zh, strength / 2)
                again.update(passages)
        for passage in again:
            self.links[passage] = Links(self.links[passage].tokens, self._renderings)

    def _allow_for_moves(self) -> None:
        """A word whose rendering stands in the lead-in or an item is not absent, since translators move such words."""
        for index, passage in enumerate(self._passages):
            links, beside = self.links[passage], self._passages[max(index - 2, 0) : index + 3]
            related = [other for other in beside if other is not passage and other.provision == passage.provision]
            if passage.kin or any(other.kin for other in related):
                kin = [self.links[other] for other in passage.kin if other in self.links]
                around = kin + [self.links[other] for other in related]
                self._spare[passage] = {lang: {w for other in around for w in _unlinked(other, lang)} for lang in LANGS}
                near = {lang: {token.word for other in kin for token in other.tokens[lang]} for lang in LANGS}
                for lang in LANGS:
                    for at, state in enumerate(links.states[lang]):
                        if state == "absent" and self._is_among(links.tokens[lang][at].word, lang, near[OTHER[lang]]):
                            links.states[lang][at] = "spare"

    def is_moved(self, passage: Passage, word: str, lang: Lang) -> bool:
        """Whether the other language has a rendering of a word to spare nearby in the passage's list."""
        return passage in self._spare and self._is_among(word, lang, self._spare[passage][OTHER[lang]])

    def _is_among(self, word: str, lang: Lang, others: set[str]) -> bool:
        if lang == "zh":
            return any(self._renderings.get(en, {}).get(word, 0.0) >= STRONG for en in others)
        return any(strength >= STRONG and zh in others for zh, strength in self._renderings.get(word, {}).items())


def _is_comparable(passage: Passage) -> bool:
    """Whether it has two sides, and one is not so much the longer that only its length can be reported."""
    en, zh = len(passage.en.text), 4 * len(passage.zh.text)
    return bool(en and zh) and max(en, zh) < 2000 + 10 * min(en, zh)


def _unlinked(links: Links, lang: Lang) -> set[str]:
    return {
        token.word for token, partners in zip(links.tokens[lang], links.partners[lang], strict=True) if not partners
    }


def _defined(side: Side) -> list[str]:
    return [definition.term for clause, _ in side.pieces if not clause.table for definition in clause.definitions]


def _join_new_words(texts: list[list[Token]], lexicon: Lexicon) -> None:
    """Makes one word of two lone characters that mostly stand together, as in a word that the lexicon lacks."""
    singles = Counter(token.word for tokens in texts for token in tokens if len(token.word) == 1)
    pairs = Counter(word for tokens in texts for _, word in _lone_pairs(tokens))

    def is_new(word: str) -> bool:
        strange = any(lexicon.records["zh"].get(char, Record()).uses < _WELL_KNOWN for char in word)
        return (strange or pairs[word] > 2) and 2 * pairs[word] >= min(singles[word[0]], singles[word[1]])

    for tokens in texts:
        found = sorted((-pairs[word], at, word) for at, word in _lone_pairs(tokens) if is_new(word))
        taken: dict[int, str] = {}
        for _, at, word in found:
            if at - 1 not in taken and at + 1 not in taken:
                taken[at] = word
        for at in sorted(taken, reverse=True):
            tokens[at : at + 2] = [Token(taken[at], (tokens[at].span[0], tokens[at + 1].span[1]), tokens[at].phrase)]


def _lone_pairs(tokens: list[Token]) -> Iterator[tuple[int, str]]:
    for at, (a, b) in enumerate(pairwise(tokens)):
        if b.span[1] - a.span[0] == 2:
            yield at, a.word + b.word
