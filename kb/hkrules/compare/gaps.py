"""The stretches of a passage that have no counterpart in the other language."""

import re
from collections.abc import Container, Iterable, Iterator
from itertools import groupby, islice, pairwise
from typing import Literal, NamedTuple

from hkrules.compare.accounts import Accounts
from hkrules.compare.passages import OTHER, Passage, Side
from hkrules.compare.word_classes import word_classes
from hkrules.model import LANGS, Lang, Span
from hkrules.model.condition import Condition, words_of
from hkrules.parse.sentences import sentences, trimmed

Shape = Literal["words", "qualifier", "item", "phrase", "condition", "exception", "sentence"]

_MARKS = re.compile(r"[,;:，；：。()]|\.(?= |$)")
_SEMICOLON = re.compile("[;；]")
_MODAL = re.compile(r"\b(?:shall|may|must)\b|[應須得]")
_MEMBER = "[^、及或，。；：()]{2,10}"
_ITEM = {
    "en": re.compile(
        r"(?:(?<=, )|(?<= or )|(?<= and ))(?:and |or )?((?:(?!and |or )[\w'/-]+\b ?){1,6}?)(?=[,.;]| and | or )"
    ),
    "zh": re.compile(f"((?<=、){_MEMBER}(?=[、及或，。；等])|(?:(?<=[及或：])|^){_MEMBER}(?=、))"),
}
_NOT_COMPARED = re.compile(
    r"\([^()]{0,40}\"[^()]*\)|\((?:以下|下稱|簡稱|Amended|Added|Replaced|Repealed|由)(?:[^()]|\([^()]*\))*\)"
    r"|\((?:Forms?|Tables?|Attachments?|格式|附表|附件)[^()]*\)|\bthe following\b|[以如]下\w*|下列\w*"
)
"""A short name that is given in passing, the record of an amendment, an attached form, and "the following"."""
_ADJOINING = re.compile(" (?:before|after|preceding|following|prior)")
"""After "immediately", which then only says that nothing comes between."""
_HEAVIEST = 5.0


class Gap(NamedTuple):
    lang: Lang
    span: Span
    places: range
    """Its content words, as places among the passage's."""
    shape: Shape


class Ledger:
    """One passage's words, each with the weight of its having no counterpart."""

    def __init__(self, passage: Passage, accounts: Accounts, reported: dict[Lang, list[Span]]) -> None:
        self.passage, self.accounts, self.links = passage, accounts, accounts.links[passage]
        self.loose = {lang: self._loose(lang, reported[lang]) for lang in LANGS}
        """The places of the words that have no partner, and that no other check covers."""
        self.weights = {lang: [0.0] * len(self.links.tokens[lang]) for lang in LANGS}
        for lang in LANGS:
            for at in self.loose[lang]:
                weight = accounts.weight(self.word(lang, at), lang, self.links.states[lang][at])
                self.weights[lang][at] = min(weight, _HEAVIEST)
        self._totals = {lang: sum(self.weights[lang]) for lang in LANGS}
        self.runs = {lang: self._runs(lang) for lang in LANGS}
        """Each unbroken run of such words within one phrase."""

    def word(self, lang: Lang, at: int) -> str:
        return self.links.tokens[lang][at].word

    def top(self, gap: Gap) -> int:
        """The place of its heaviest word."""
        return max(gap.places, key=self.weights[gap.lang].__getitem__)

    def heaviest(self, gap: Gap) -> float:
        return max(self.weights[gap.lang][gap.places.start : gap.places.stop])

    def total(self, gap: Gap) -> float:
        return sum(self.weights[gap.lang][gap.places.start : gap.places.stop])

    def is_unrelated(self) -> bool:
        """Whether the two sides have many familiar words, and hardly one in common."""
        return all(
            self._totals[lang] >= 10 and 5 * len(self.loose[lang]) >= 4 * len(self.weights[lang]) for lang in LANGS
        )

    def freedom(self, gap: Gap) -> float:
        """How much else on its side has no counterpart, for each word."""
        return (self._totals[gap.lang] - self.total(gap)) / (len(self.weights[gap.lang]) - len(gap.places) + 3)

    def kinship(self, gap: Gap, others: Iterable[int]) -> float:
        """How near in meaning its heaviest word is to the nearest of some words in the other text."""
        word, theirs = self.word(gap.lang, self.top(gap)), {self.word(OTHER[gap.lang], at) for at in islice(others, 12)}
        pairs = [(word, other) if gap.lang == "en" else (other, word) for other in theirs]
        kinship, contrast = self.accounts.lexicon.kinship, word_classes().contrast
        return max((kinship(*pair) for pair in pairs if not contrast(*pair)), default=0.0)

    def gap(self, lang: Lang, first: int, last: int, shape: Shape = "words") -> Gap:
        tokens = self.links.tokens[lang]
        return Gap(lang, (tokens[first].span[0], tokens[last].span[1]), range(first, last + 1), shape)

    def parties(self, lang: Lang) -> Iterator[Gap]:
        """The parts of runs that name a party."""
        for run in self.runs[lang]:
            for is_party, group in groupby(run.places, lambda at: self.accounts.is_party(self.word(lang, at), lang)):
                if is_party and (places := list(group)):
                    yield self.gap(lang, places[0], places[-1])

    def listed(self, lang: Lang, qualifiers: Container[str]) -> Iterator[Gap]:
        """The qualifiers for which the other text has no rendering."""
        text = self.passage.side(lang).text
        for at in self.loose[lang]:
            start, end = self.links.tokens[lang][at].span
            if (
                self.links.states[lang][at] == "absent"
                and text[start:end] in qualifiers
                and not _ADJOINING.match(text, end)
            ):
                yield self.gap(lang, at, at, "qualifier")

    def items(self, lang: Lang) -> Iterator[Gap]:
        """The members of lists within a sentence, of which half the words or more have no partner."""
        loose = set(self.loose[lang])
        for match in _ITEM[lang].finditer(self.passage.side(lang).text) if loose else ():
            places = self.links.within(lang, match.span(1))
            if places and 2 * len(loose.intersection(places)) >= len(places):
                yield Gap(lang, match.span(1), places, "item")

    def parts(self, lang: Lang) -> Iterator[Gap]:
        """The sentences, exceptions, conditions and phrases of which most words have no partner."""
        loose, seen, text = set(self.loose[lang]), set(), self.passage.side(lang).text
        for span, shape in _parts(self.passage.side(lang)) if len(loose) > 1 and self._totals[lang] > 2 else ():
            gap = Gap(lang, span, self.links.within(lang, span), shape)
            if text[span[1] :].lstrip(" ,，").startswith("—") or text[: span[1]].endswith("—"):
                continue  # it runs on into a list, which the other text may break elsewhere
            if gap.places not in seen and 1 < len(gap.places) < len(self.weights[lang]) and self.total(gap) >= 1.5:
                seen.add(gap.places)
                if len(loose.intersection(gap.places)) > sum(bool(self.links.partners[lang][at]) for at in gap.places):
                    yield gap

    def _loose(self, lang: Lang, reported: list[Span]) -> list[int]:
        side = self.passage.side(lang)
        if not (unlinked := [at for at, partners in enumerate(self.links.partners[lang]) if not partners]):
            return []
        spans = [found.span for found in side.references] + [found.span for found in side.quantities]
        spans += [*reported, *(aside.span() for aside in _NOT_COMPARED.finditer(side.text))]
        covered = {at for span in spans for at in self.links.within(lang, span)}
        return [
            at
            for at in unlinked
            if at not in covered and not self.accounts.is_moved(self.passage, self.word(lang, at), lang)
        ]

    def _runs(self, lang: Lang) -> list[Gap]:
        text, tokens = self.passage.side(lang).text, self.links.tokens[lang]
        runs: list[list[int]] = []
        for at in self.loose[lang]:
            follows = runs and runs[-1][-1] == at - 1 and tokens[at - 1].phrase == tokens[at].phrase
            if follows and not _MODAL.search(text, tokens[at - 1].span[1], tokens[at].span[0]):
                runs[-1].append(at)
            else:
                runs.append([at])
        return [self.gap(lang, run[0], run[-1]) for run in runs]


def _parts(side: Side) -> Iterator[tuple[Span, Shape]]:
    """The parts of a text, the most telling first."""
    for statement in side.statements:
        parts: dict[Shape, list[Condition]] = {"exception": statement.unless, "condition": statement.when}
        for shape, conditions in parts.items():
            spans = (side.span_of(words) for condition in conditions for words in words_of(condition))
            yield from ((span, shape) for span in spans if span)
    for start, end in sentences(side.original, side.lang):
        yield (start, end), "sentence"
        cuts = [start, *(mark.end() for mark in _SEMICOLON.finditer(side.text, start, end)), end]
        yield from ((trimmed(side.text, *span), "sentence") for span in pairwise(cuts))
    cuts = [0, *(mark.end() for mark in _MARKS.finditer(side.text)), len(side.text)]
    for reach in (1, 2):
        for span in zip(cuts, cuts[reach:], strict=False):
            yield trimmed(side.text, *span, " ,;:，；：。.()"), "phrase"
