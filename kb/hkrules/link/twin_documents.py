"""Which English document is which Chinese one, on evidence that translation leaves alone."""

import re
from collections.abc import Hashable, Set
from functools import cached_property
from math import log, sqrt
from statistics import StatisticsError, correlation
from typing import NamedTuple

from hkrules.link.glossary import load_glossary
from hkrules.model.text import Document
from hkrules.read.folding import fold_width

_LANGUAGE_NAME = re.compile(
    r"[英中]文(?:版本?|本)?|[英中]文?[譯译]本|[繁简簡][體体]?(?:中文)?版?|[英中](?![\u4e00-\u9fff])"
    r"|(?<![a-z])(?:e|c|en|eng|english|zh|zho|ch|chi|chn|cn|chinese|tc|sc|cht|chs|han[st]|hk|tw|gb|us|uk)"
    r"(?![a-z]|[ .]?\d)"
)
_NUMBER = re.compile(r"\d+")
_CHINESE_WIDTH = 3.7
"""English characters to a Chinese one."""
_TERMS_SAMPLE = 6000
"""The English characters, from the start, in which the glossary's terms are looked for."""

ENOUGH = 0.62
"""The likeness at which two documents are twins, if neither has a rival."""
ENOUGH_WITH_NAMES = 0.4
_OTHER_TITLE = 0.35
_CLEAR_LEAD = 0.04
"""By which a pair must beat any rival for either of its documents."""


class Match(NamedTuple):
    en: Document
    zh: Document
    likeness: float


def name_stem(id: str) -> str:
    """A document's id without the words and letters that name a language, as in `ch3_e` and `Rules（英文）`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z]{1,3}$)", " ", fold_width(id))
    return re.sub(r"[\W_]+", "", _LANGUAGE_NAME.sub(" ", spaced.lower()))


class Profile:
    """What a document has that its translation must have too."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.stem = name_stem(document.id)
        self.labels = {clause.label for clause in document.clauses if clause.kind == "clause"}
        self.lengths: dict[str, int] = {}
        self.figures: set[tuple[str, Hashable]] = set()
        """Amounts and the numbers of the provisions cited, each with the provision that it stands in."""
        for clause in (clause for clause in document.clauses if clause.kind != "contents"):
            provision = clause.label.partition("(")[0]
            self.lengths[provision] = self.lengths.get(provision, 0) + len(clause.text)
            self.figures |= {(provision, quantity.value) for quantity in clause.quantities}
            cited = (re.split("[(¶]", reference.label)[0] for reference in clause.references)
            self.figures |= {(provision, label) for label in cited if label and label != provision}
        self.values = {value for _, value in self.figures}
        self.size = sum(self.lengths.values()) * (1 if document.lang == "en" else _CHINESE_WIDTH)
        self.title_numbers = set(map(int, _NUMBER.findall(document.title))) if document.title != document.id else set()

    @cached_property
    def terms(self) -> set[str]:
        text = "\n".join([self.document.title, *(clause.text for clause in self.document.clauses[:400])])
        return self._terms(text[: _TERMS_SAMPLE if self.document.lang == "en" else int(_TERMS_SAMPLE / _CHINESE_WIDTH)])

    @cached_property
    def title_terms(self) -> set[str]:
        return self._terms(self.document.title)

    def _terms(self, text: str) -> set[str]:
        uses = load_glossary().find(text, self.document.lang)
        return {use.entries[0].zh[0] for use in uses}


def _overlap(one: Set[Hashable], other: Set[Hashable]) -> float:
    return 2 * len(one & other) / max(len(one) + len(other), 1)


def likeness(en: Profile, zh: Profile) -> float:
    """From 0 to 1. Each kind of evidence counts by how much of it there is, and too little of any counts against."""
    if not 0.4 < (en.size + 200) / (zh.size + 200) < 2.5:
        return 0.0
    placed = _overlap(en.figures, zh.figures)
    if en.figures and zh.figures and en.values.isdisjoint(zh.values) and len(en.values | zh.values) > 3:
        return 0.0
    numbered = _overlap(en.labels, zh.labels)
    shared = [label for label in en.lengths if label in zh.lengths]
    try:
        rhythm = correlation(*([log(own.lengths[label] + 10) for label in shared] for own in (en, zh)))
    except StatisticsError:
        rhythm = 0.0
    # Any two short texts are numbered 1, 2, 3, so such labels can count against a pair but not for it.
    telling = sum(not label.isdigit() for label in en.labels & zh.labels)
    evidence = [
        (max(placed, 0.85 * _overlap(en.values, zh.values) - 0.1), sqrt(len(en.figures) + len(zh.figures))),
        (numbered, sqrt(telling) / 2 + 2 * (1 - numbered) * bool(en.labels or zh.labels)),
        (max(rhythm, 0.0) ** 2, sqrt(max(len(shared) - 3, 0)) * 0.7),
    ]
    if sum(weight for _, weight in evidence) < 10 or placed > 0.3:
        terms = min(1.4 * _overlap(en.terms, zh.terms), 1.0)
        evidence.append((terms, sqrt(len(en.terms) + len(zh.terms)) / 3))
        evidence.append((_overlap(en.title_terms, zh.title_terms), 0.5 * bool(en.title_terms and zh.title_terms)))
    score = sum(agreement * weight for agreement, weight in evidence) / (sum(weight for _, weight in evidence) + 0.7)
    return score - _OTHER_TITLE * _titles_disagree(en, zh)


def _titles_disagree(en: Profile, zh: Profile) -> bool:
    """Texts made from one model differ in little but their numbers: Chapter 3 or 4, Class 1 or 2."""
    numbers = [{number for number in own.title_numbers if number < 100} for own in (en, zh)]
    return all(numbers) and numbers[0].isdisjoint(numbers[1])


def find_twins(english: list[Profile], chinese: list[Profile]) -> tuple[list[Match], list[Match]]:
    """The pairs, and those that were alike enough but had a rival as good. A name that agrees lowers the bar."""
    scored = []
    for en in english:
        for zh in chinese:
            score, named = likeness(en, zh), en.stem == zh.stem
            is_unopposed = named and en.labels == zh.labels and len(en.figures | zh.figures) < 6
            if score >= (ENOUGH_WITH_NAMES if named else ENOUGH) or is_unopposed:
                scored.append((max(score, ENOUGH_WITH_NAMES) + 0.15 * named, Match(en.document, zh.document, score)))
    scored.sort(key=lambda pair: -pair[0])
    pairs, doubtful = [], []
    while scored:
        best, match = scored.pop(0)
        rivals = [pair for pair in scored if pair[1].en is match.en or pair[1].zh is match.zh]
        scored = [pair for pair in scored if pair[1].en is not match.en and pair[1].zh is not match.zh]
        if close := [rival for score, rival in rivals if best - score < _CLEAR_LEAD]:
            doubtful += [match, *close]
            # A document that may belong to one of these is not handed to its second choice.
            held = {id(document) for rival in close for document in rival[:2]}
            scored = [pair for pair in scored if held.isdisjoint(map(id, pair[1][:2]))]
        else:
            pairs.append(match)
    return pairs, doubtful
