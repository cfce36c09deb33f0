"""Terms against the glossary: one taken for another, one left out, and one rendered in several ways."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from hkrules.compare.passages import OTHER, Passage, quoted
from hkrules.link.glossary import Entry, Glossary, Use
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Finding
from hkrules.read.folding import fold

_ASIDE = re.compile(r"\([^()]{4,200}\)")
_BRACKET = re.compile(r"\((?!\w{1,3}\))")
_NO_QUALIFIER = re.compile(
    r"[\"「『0-9]|hereinafter|referred|\b(?:e\.g|i\.e)\b|簡稱|下稱|^\([a-z]{1,5}\)$", re.IGNORECASE
)
_REFERRING_BACK = re.compile("[該此他]")
_SAME_PLACE = 0.15
"""As a share of the passage's length."""
_SETTLED = 3
"""Uses that make a rendering the text's habit."""

_CONFUSED = Text(
    "The English says {} where the Chinese says {}, which means “{}”. The provision applies to different things.",
    "英文本為{}，中文本則為{}（即「{}」）。條文的適用對象因而不同。",
)
_OTHER_SENSE = Text(
    "{} is rendered {} here, but {} where the provision uses it in the same way. The two mean different things.",
    "{}在此譯作{}，但同一條文的相同用法譯作{}，兩者意思不同。",
)
_QUALIFIER = Text(
    "Only the {} has the qualifier {}. Without it the {} may apply more widely or more narrowly.",
    "只有{}本載有限定語{}。{}本沒有此限定，適用範圍可能不同。",
)
_NOT_AS_LISTED = Text(
    "Your glossary renders {} as {}, which the Chinese does not use here. It may be read as another thing.",
    "你的詞彙表把{}譯作{}，但中文本在此沒有採用，可能被理解為另一事物。",
)
_NOT_AS_DEFINED = Text(
    "{} is defined as {}, which the Chinese does not use in {}. The definition may not reach the words used instead.",
    "{}的定義譯作{}，但中文本在 {} 沒有採用，該定義未必適用於所用的字眼。",
)
_RENDERINGS = Text(
    "“{}” has {} renderings: {}. A reader may take them for different things.",
    "「{}」有 {} 種譯法：{}。讀者可能以為所指不同。",
)
_RENDERING = Text("{} ({})", "{}（{}）")
_MORE = Text("{} and {} more", "{}等另外 {} 處")

_folded = cache(fold)


class _Rendered(NamedTuple):
    passage: Passage
    en: Span
    zh: Span


class Terms:
    """The glossary's terms in each passage of one pair of documents."""

    def __init__(self, passages: list[Passage], glossary: Glossary) -> None:
        self._passages, self._glossary = passages, glossary
        self._uses = {
            (p, lang): glossary.find(p.side(lang).text, lang, folded=True) for p in passages for lang in LANGS
        }

    def findings(self) -> Iterator[Finding]:
        undefined: dict[Entry, list[tuple[Passage, Use]]] = defaultdict(list)
        for passage in self._passages:
            confused = list(self._confused(passage))
            yield from confused
            yield from self._qualifiers(passage)
            for entry, use in self._unrendered(passage).items():
                if use.span in passage.marked(confused, "en"):
                    continue
                if entry.origin == "user":
                    message = _NOT_AS_LISTED(quoted(passage.en, use.span), list(entry.zh))
                    yield passage.finding("term", "warning", message, {"en": use.span, "zh": passage.zh.whole})
                else:
                    undefined[entry].append((passage, use))
        for entry, places in undefined.items():
            passage, use = places[0]
            message = _NOT_AS_DEFINED(quoted(passage.en, use.span), list(entry.zh), _labels([p for p, _ in places]))
            yield passage.finding("rendering", "note", message, {"en": use.span, "zh": passage.zh.whole})
        yield from self._other_senses()
        yield from self._renderings()

    def named(self, text: str, lang: Lang) -> tuple[str, ...]:
        """The terms in some words, by their English names."""
        return tuple(use.entries[0].en for use in self._glossary.find(text, lang))

    def lacking(self, text: str, lang: Lang) -> list[Text]:
        """The terms of art in some words that the other language has nowhere in the document."""
        uses = (use for use in self._glossary.find(text, lang) if use.entries[0].term_of_art)
        lacked = (use for use in uses if not any(self._has(passage, OTHER[lang], use) for passage in self._passages))
        return list(dict.fromkeys(Text(use.entries[0].en, use.entries[0].zh[0]) for use in lacked))

    def _has(self, passage: Passage, lang: Lang, use: Use) -> bool:
        """Whether one side has a term in any of its senses, alone or inside a longer term."""
        text = passage.side(lang).text
        if lang == "zh":
            return any(_folded(zh) in text for entry in use.entries for zh in entry.zh)
        names = [form.lower() for entry in use.entries for form in (entry.en, *entry.variants)]
        found = (entry for there in self._uses[passage, "en"] for entry in there.entries)
        return any(entry in use.entries for entry in found) or any(name in text.lower() for name in names)

    def _of(self, passage: Passage, lang: Lang, entry: Entry) -> list[Use]:
        return [use for use in self._uses[passage, lang] if entry in use.entries]

    def _is_absent(self, passage: Passage, lang: Lang, use: Use) -> bool:
        return not self._has(passage, lang, use) and not any(
            self._has(kin, lang, use) and not self._has(kin, OTHER[lang], use) for kin in passage.kin
        )

    def _confused(self, passage: Passage) -> Iterator[Finding]:
        """A term that one text lacks, where it has a contrasting term more often than the other."""
        en, zh = (
            {entry: use for use in self._uses[passage, lang] for entry in use.entries if _set(entry)} for lang in LANGS
        )
        for ours, use in en.items():
            for theirs in zh:
                if _set(ours) != _set(theirs) or ours.en.lower() == theirs.en.lower():
                    continue
                spare = len(self._of(passage, "en", ours)) > len(self._of(passage, "zh", ours))
                extra = len(self._of(passage, "zh", theirs)) > len(self._of(passage, "en", theirs))
                if not (spare and extra):
                    continue
                absent = self._is_absent(passage, "zh", use), self._is_absent(passage, "en", zh[theirs])
                a, b = self._facing(passage, ours, theirs)
                # Any two defined terms make a set, so they need more proof than a contrast that the glossary lists.
                same_place = _apart(passage, a, b) < _SAME_PLACE and _is_laid_down(ours, passage)
                if any(absent) if ours.contrast else all(absent) and same_place:
                    message = _CONFUSED(quoted(passage.en, a), quoted(passage.zh, b), theirs.en)
                    yield passage.finding("term", "warning", message, {"en": a, "zh": b})
                    break

    def _facing(self, passage: Passage, en: Entry, zh: Entry) -> tuple[Span, Span]:
        """The uses of two terms that stand most nearly in the same place."""
        pairs = [(a.span, b.span) for a in self._of(passage, "en", en) for b in self._of(passage, "zh", zh)]
        return min(pairs, key=lambda pair: _apart(passage, *pair))

    def _qualifiers(self, passage: Passage) -> Iterator[Finding]:
        """Words in brackets, none of whose terms the other text has."""
        for lang in LANGS:
            side, other = passage.side(lang), passage.side(OTHER[lang])
            asides = list(_ASIDE.finditer(side.text))
            if len(asides) <= len(_BRACKET.findall(other.text)):
                continue
            for aside in asides:
                uses = [use for use in self._uses[passage, lang] if aside.start() < use.span[0] < aside.end()]
                absent = len({use.entries for use in uses}) > 1 and all(
                    self._is_absent(passage, other.lang, use) for use in uses
                )
                if absent and not _NO_QUALIFIER.search(aside[0]):
                    message = _QUALIFIER(LANGUAGES[lang], quoted(side, aside.span()), LANGUAGES[other.lang])
                    yield passage.absence("qualifier", "warning", message, lang, aside.span())

    def _unrendered(self, passage: Passage) -> dict[Entry, Use]:
        """The terms whose rendering the user or the text itself laid down, and which the Chinese does not use."""
        return {
            entry: use
            for use in reversed(self._uses[passage, "en"])
            for entry in use.entries
            if _is_laid_down(entry, passage) and self._is_absent(passage, "zh", use)
        }

    def _other_senses(self) -> Iterator[Finding]:
        """A word that leads to the same term throughout a provision, but is once rendered in another sense."""
        seen: dict[tuple[str, tuple[Entry, ...], Entry], list[tuple[Entry, _Rendered]]] = defaultdict(list)
        for passage in self._passages:
            uses = self._uses[passage, "en"]
            for use, after in pairwise(uses):
                if len(use.entries) > 1:
                    senses = [(entry, found[0]) for entry in use.entries if (found := self._of(passage, "zh", entry))]
                    if len(senses) == 1:
                        rendered = _Rendered(passage, use.span, senses[0][1].span)
                        seen[passage.provision, use.entries, after.entries[0]].append((senses[0][0], rendered))
        for places in seen.values():
            [(usual, count)] = Counter(entry for entry, _ in places).most_common(1)
            for entry, (passage, en, zh) in places:
                if count >= _SETTLED and entry != usual and entry.origin == usual.origin:
                    first = next(rendered for sense, rendered in places if sense == usual)
                    words = quoted(passage.en, en), quoted(passage.zh, zh), quoted(first.passage.zh, first.zh)
                    yield passage.finding("term", "warning", _OTHER_SENSE(*words), {"en": en, "zh": zh})

    def _renderings(self) -> Iterator[Finding]:
        seen: dict[str, dict[str, list[_Rendered]]] = defaultdict(lambda: defaultdict(list))
        for passage in self._passages:
            english = {entry: use for use in reversed(self._uses[passage, "en"]) for entry in use.entries}
            for use in self._uses[passage, "zh"]:
                if entry := next((entry for entry in use.entries if entry.term_of_art and entry in english), None):
                    words = passage.zh.text[slice(*use.span)]
                    seen[entry.en][words].append(_Rendered(passage, english[entry].span, use.span))
        for term, renderings in seen.items():
            if len(renderings) > 1:
                ranked = sorted(renderings.values(), key=len, reverse=True)
                listed = [
                    _RENDERING(uses[0].passage.zh.words(uses[0].zh), _labels([u.passage for u in uses]))
                    for uses in ranked
                ]
                passage, en, zh = ranked[-1][0]
                yield passage.finding("rendering", "note", _RENDERINGS(term, len(ranked), listed), {"en": en, "zh": zh})


def _apart(passage: Passage, en: Span, zh: Span) -> float:
    return abs(en[0] / len(passage.en.text) - zh[0] / len(passage.zh.text))


def _is_laid_down(entry: Entry, passage: Passage) -> bool:
    """Whether the Chinese is bound to use a rendering. A defined word may be meant in its everyday sense."""
    if entry.origin == "learnt":
        shortened = _REFERRING_BACK.search(passage.zh.text) and (
            entry.zh[0][-2:] in passage.zh.text or "他" in passage.zh.text
        )
        return " " in entry.en and not shortened
    return entry.origin == "user" and entry.term_of_art


def _set(entry: Entry) -> str:
    """The terms that an entry must not be taken for. All that a text defines, or that the user lists, are one set."""
    return entry.contrast or ("" if entry.origin == "bundled" or not entry.term_of_art else "laid down")


def _labels(passages: list[Passage]) -> Text:
    labels = list(dict.fromkeys(passage.label or "–" for passage in passages))
    return _MORE(labels[:4], len(labels) - 4) if len(labels) > 5 else Text("{}", "{}")(labels)
