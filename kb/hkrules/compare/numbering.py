"""Twins that the two languages number differently, and cross-references that differ only for that reason."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from hkrules.compare.passages import Passage, Piece
from hkrules.link.clause_scores import is_item, own_number
from hkrules.link.twins import Group
from hkrules.messages.bilingual import Text
from hkrules.model import LANGS, Lang
from hkrules.model.finding import Finding
from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold_width

_OFFSET = Text(
    "The numbering differs from here: the English {} is the Chinese {}{}. One citation means two provisions.",
    "編號由此起不一致：英文本的 {} 即中文本的 {}{}。同一編號因而指兩項不同的條文。",
)
_AFTER = Text(
    "What follows it is numbered differently: the English {} is the Chinese {}{}.",
    "其後的編號因而不一致：英文本的 {} 即中文本的 {}{}。",
)
_AND_ON = Text(", and so on until {} is {}", "，如此類推，直至 {} 即 {}")
_STEP = re.compile(r"(?=[(¶])")

_Run = list[tuple[Clause, Clause]]
"""Twins in one list whose numbers differ, one after another."""


class Numbering:
    def __init__(self, documents: dict[Lang, Document], groups: list[Group]) -> None:
        self._documents = documents
        lists: dict[tuple[int | None, bool], _Run] = defaultdict(list)
        self._english: dict[str, str] = {}
        for en, zh, _, sure in groups:
            if sure and en and zh and en[0].kind == zh[0].kind == "clause":
                lists[en[0].parent if is_item(en[0]) else None, is_item(en[0])].append((en[0], zh[0]))
                self._english[zh[0].label] = en[0].label
        self._runs = [
            list(run)
            for twins in lists.values()
            if _are_one_style(twins)
            for differs, run in groupby(twins, _differ)
            if differs
        ]
        self._explained: set[int] = set()

    def caused_by(self, lang: Lang, lone: Clause) -> Text | None:
        """What to add to the finding on a clause that only `lang` has, if the numbering goes astray right after it."""
        if lone.kind != "clause":
            return None
        clauses = self._documents[lang].clauses
        for number, run in enumerate(self._runs):
            first = run[0][LANGS.index(lang)]
            between = clauses[lone.position + 1 : first.position]
            if lone.position < first.position and is_item(first) == is_item(lone) and number not in self._explained:
                twinned = set(self._english.values() if lang == "en" else self._english)
                if not any(one.kind == "clause" and one.label in twinned for one in between):
                    self._explained.add(number)
                    return _described(_AFTER, run)
        return None

    def findings(self) -> Iterator[Finding]:
        """One for each run of different numbers that `caused_by` has not told of."""
        for number, run in enumerate(self._runs):
            if number not in self._explained:
                en, zh = run[0]
                passage = Passage.of(self._documents["en"], [Piece.whole(en)], [Piece.whole(zh)])
                spans = {lang: passage.side(lang).whole for lang in LANGS}
                yield passage.finding("numbering", "warning", _described(_OFFSET, run), spans)

    def reconcile_references(self, passage: Passage) -> None:
        """Gives a Chinese reference the English label of its target, where the English cites that target's twin."""
        if self._runs and passage.zh.references:
            cited = {reference.label for reference in passage.en.references if not reference.document}
            passage.zh.references = [
                replace(one, label=label)
                if not one.document and (label := self._in_english(one.label)) in cited
                else one
                for one in passage.zh.references
            ]

    def _in_english(self, label: str) -> str:
        steps = _STEP.split(label)
        for count in range(len(steps), 0, -1):
            if known := self._english.get("".join(steps[:count])):
                return known + "".join(steps[count:])
        return label


def _differ(twins: tuple[Clause, Clause]) -> bool:
    printed = {fold_width(clause.number).strip("().、") for clause in twins}
    return len(printed) > 1 and own_number(twins[0]) != own_number(twins[1])


def _are_one_style(twins: _Run) -> bool:
    """Items that one language letters and the other counts are not offset, nor is a list that only one calls items."""
    en, zh = twins[0]
    return is_item(en) == is_item(zh) and own_number(en)[:1].isdigit() == own_number(zh)[:1].isdigit()


def _described(message: Text, run: _Run) -> Text:
    return message(run[0][0].label, run[0][1].label, _AND_ON(run[-1][0].label, run[-1][1].label) if run[1:] else "")
