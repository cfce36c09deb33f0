"""From twin clauses to passages, and the provisions that one language lacks or repeats."""

import re
from collections.abc import Iterator
from itertools import groupby
from math import log

from hkrules.compare.passages import OTHER, Passage, Piece, Side, quoted
from hkrules.compare.table_differences import table_passages
from hkrules.link.twins import align
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang
from hkrules.model.finding import Finding, Severity
from hkrules.model.text import Clause, Document
from hkrules.parse.lead_ins import with_lead_ins
from hkrules.parse.sentences import sentences
from hkrules.read.folding import fold

_USUAL_RATIO = 4.0
"""English characters to a Chinese one, for a text too short to measure it on."""
_SLACK = 40
"""English characters added to every length, since short texts vary most."""
_TITLES = ("part", "heading", "contents")
_SHORTEST_REPEAT = {"en": 40, "zh": 12}
_REPEALED = re.compile(r"\W*(?:deleted?|repealed|omitted|revoked|\w{0,2}(?:刪除|廢除|廢止))\W*", re.IGNORECASE)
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
_EDITORIAL = re.compile(r"[\[〔﹝【].*[\]〕﹞】]")
_ENDS_SENTENCE = re.compile(r"[.。][\"'”」)）]*(?: ?[(（][^()（）]*[)）])?$")

_MISSING = Text(
    "Only the {} has {}. A reader of the {} is not told of it.", "只有{}本載有{}，{}本的讀者無從得知此項規定。"
)
_HEADINGS = Text(
    "Only the {} has the heading {}{}. A heading does not change the meaning.", "只有{}本載有標題{}{}。標題不影響文意。"
)
_MORE_HEADINGS = Text(" and {} more", "及另外 {} 個標題")
_REPEATED = Text(
    "The {} has {} twice, and the {} does not. The copy may stand in place of other words.",
    "{}本重複載有{}，{}本則沒有重複。重複之處可能取代了其他字句。",
)
_SHORTER = Text(
    "The {} is much shorter than the {}, and has fewer sentences. Part of the provision may be missing from it.",
    "{}本遠較{}本短，句子亦較少，可能漏去部分條文。",
)
_ONE_REPEALED = Text(
    "The {} shows this provision as deleted, but the {} still has it.", "{}本顯示此條文已刪除，但{}本仍然保留。"
)


class Pairing:
    """`passages` has every pair in reading order; `findings` has what would not pair."""

    def __init__(self, en: Document, zh: Document) -> None:
        self.documents: dict[Lang, Document] = {"en": en, "zh": zh}
        self.passages: list[Passage] = []
        self.findings: list[Finding] = []
        self.order: dict[tuple[Lang, int], int] = {}
        """The place of each clause of both documents in the one reading order."""
        self._holders: dict[tuple[Lang, int], Passage] = {}
        self._lead_ins = {
            (lang, clause.position): lead_in.position
            for lang in LANGS
            for clause, lead_in in with_lead_ins(self.documents[lang])
            if lead_in
        }
        alone = self._pair_twins()
        self._ratio = _ratio(self.passages)
        self._settle(alone)
        self._relate()
        self.findings += [finding for passage in self.passages for finding in self._uneven(passage)]

    def _pair_twins(self) -> list[tuple[Lang, Clause]]:
        en, zh = self.documents["en"], self.documents["zh"]
        alone: list[tuple[Lang, Clause]] = []
        for index, twin in enumerate(align(en, zh)):
            both = {
                lang: self.documents[lang].clauses[position]
                for lang, position in zip(LANGS, (twin.en, twin.zh), strict=True)
                if position is not None
            }
            self.order.update({(lang, clause.position): index for lang, clause in both.items()})
            if len(both) == 1:
                alone += both.items()
            elif both["en"].table and both["zh"].table:
                passages, findings = table_passages(en, both["en"], both["zh"], twin.rows)
                self.passages += passages
                self.findings += findings
            elif both["en"].kind != "contents":
                self._add(both["en"], both["zh"])
        return alone

    def _add(self, en: Clause, zh: Clause) -> None:
        passage = Passage.of(self.documents["en"], [Piece.whole(en)], [Piece.whole(zh)])
        self._holders["en", en.position] = self._holders["zh", zh.position] = passage
        self.passages.append(passage)

    def _settle(self, alone: list[tuple[Lang, Clause]]) -> None:
        """Finds the passage that each lone clause is part of, or reports it."""
        for lang in LANGS:
            if titles := [clause for side, clause in alone if side == lang and clause.kind in _TITLES[:2]]:
                more = _MORE_HEADINGS(len(titles) - 1) if titles[1:] else ""
                self._report("heading", "note", lang, titles[0], _HEADINGS, more)
        body = [(lang, clause) for lang, clause in alone if clause.kind not in _TITLES]
        for _, run in groupby(body, lambda entry: entry[1].label.partition("(")[0]):
            reported: set[tuple[Lang, int | None]] = set()
            for lang, clause in self._unmoved(list(run)):
                if (lang, clause.parent) in reported:
                    reported.add((lang, clause.position))
                elif self._is_repeat(lang, clause):
                    self._report("repeated", "warning", lang, clause, _REPEATED, LANGUAGES[OTHER[lang]])
                elif holder := self._home(lang, clause):
                    pieces = sorted([*holder.side(lang).pieces, Piece.whole(clause)], key=lambda p: p.clause.position)
                    setattr(holder, lang, Side(lang, pieces))
                    self._holders[lang, clause.position] = holder
                else:
                    reported.add((lang, clause.position))
                    self._report("missing", self._gravity(lang, clause), lang, clause, _MISSING, LANGUAGES[OTHER[lang]])

    def _unmoved(self, run: list[tuple[Lang, Clause]]) -> list[tuple[Lang, Clause]]:
        """Pairs the clauses of one provision that were left alone only because each language nests them its own way."""
        waiting = [clause for lang, clause in run if lang == "zh" and not clause.table]
        for en in (clause for lang, clause in run if lang == "en" and not clause.table):
            for zh in waiting:
                same_number = en.label.rpartition("(")[2] == zh.label.rpartition("(")[2]
                if same_number and abs(self._skew(len(en.text), len(zh.text))) < 0.5:
                    self._add(en, zh)
                    waiting.remove(zh)
                    break
        return [(lang, clause) for lang, clause in run if (lang, clause.position) not in self._holders]

    def _skew(self, en: int, zh: int) -> float:
        """How much longer the English is than its Chinese would lead one to expect, as a logarithm."""
        return log((en + _SLACK) / (zh * self._ratio + _SLACK))

    def _is_repeat(self, lang: Lang, clause: Clause) -> bool:
        near = self.documents[lang].clauses[max(clause.position - 8, 0) : clause.position + 9]
        words = _bare(clause.text)
        twinned = (other for other in near if (lang, other.position) in self._holders and other.kind == clause.kind)
        same_place = (other for other in twinned if other.label.partition("~")[0] == clause.label.partition("~")[0])
        return len(words) >= _SHORTEST_REPEAT[lang] and any(_bare(other.text) == words for other in same_place)

    def _home(self, lang: Lang, clause: Clause) -> Passage | None:
        """The passage whose other side also holds this clause's words, because it splits its paragraphs elsewhere."""
        if clause.table:
            return None
        clauses, provision = self.documents[lang].clauses, clause.label.partition("(")[0]
        before = clauses[clause.position - 1] if clause.position else None
        if (
            before
            and not clause.number
            and (before.number or before.kind == "paragraph")
            and _is_tail(before, clause, lang)
        ):
            lead_in = self._lead_ins.get((lang, before.position), before.position)
            if holder := self._holders.get((lang, lead_in)):
                return holder
        back = -2 if before and before.kind in _TITLES else -1
        near = (self._holders.get((lang, clause.position + step)) for step in ((back,) if clause.number else (back, 1)))
        gains = [
            (self._gain(lang, clause, holder), holder) for holder in near if holder and holder.provision == provision
        ]
        gain, holder = max(gains, key=lambda pair: pair[0], default=(0.0, None))
        return holder if gain > 0 else None

    def _gain(self, lang: Lang, clause: Clause, holder: Passage) -> float:
        """How much better the passage's lengths agree with the clause than without. A gain must be more than chance."""
        sizes = {side: len(holder.side(side).original) for side in LANGS}
        without = self._skew(*sizes.values())
        sizes[lang] += len(clause.text)
        other = holder.side(OTHER[lang])
        if clause.number and clause.number.strip("()（）.、") + ")" in other.text:
            return 1.0
        values = {quantity.value for quantity in clause.quantities} - {q.value for q in holder.side(lang).quantities}
        shared = values & {quantity.value for quantity in other.quantities}
        spare_sentence = _count(other) > _count(holder.side(lang))
        chance = 0.3 if clause.number else 0.0 if shared else 0.3 if values else 0.02 if spare_sentence else 0.12
        return without**2 - self._skew(*sizes.values()) ** 2 - chance

    def _gravity(self, lang: Lang, clause: Clause) -> Severity:
        if _REPEALED.fullmatch(fold(clause.text)) or _EDITORIAL.fullmatch(clause.text):
            return "note"
        if not (clause.label or clause.obligations or clause.quantities):
            return "note"
        # Among twinned neighbours a numbered provision is surely missing. Elsewhere it may only be laid out anew.
        in_step = "(" not in clause.label or (lang, clause.position - 1) in self._holders
        return "error" if clause.kind == "clause" and in_step else "warning"

    def _report(self, kind: str, severity: Severity, lang: Lang, clause: Clause, message: Text, last: object) -> None:
        pieces = {lang: [Piece.whole(clause)], OTHER[lang]: []}
        passage = Passage.of(self.documents["en"], pieces["en"], pieces["zh"])
        side = passage.side(lang)
        words = quoted(side, side.whole) if clause.text else clause.number
        self.findings.append(passage.absence(kind, severity, message(LANGUAGES[lang], words, last), lang, side.whole))

    def _relate(self) -> None:
        for (lang, position), lead_in in self._lead_ins.items():
            item, above = self._holders.get((lang, position)), self._holders.get((lang, lead_in))
            if item and above and item is not above and above not in item.kin:
                item.kin.append(above)
                above.kin.append(item)

    def _uneven(self, passage: Passage) -> Iterator[Finding]:
        """Sentences that one side of a pair repeats or lacks."""
        spans = {lang: passage.side(lang).whole for lang in LANGS}
        skew = self._skew(len(passage.en.original), len(passage.zh.original))
        short: Lang = "en" if skew < 0 else "zh"
        languages = LANGUAGES[short], LANGUAGES[OTHER[short]]
        longer, shorter = passage.side(OTHER[short]), passage.side(short)
        if abs(skew) < 0.1 or passage.place or longer.pieces[0].clause.kind in _TITLES:
            return
        parts = sentences(longer.original, longer.lang)
        words = [longer.words(span) for span in parts]
        again = [at for at, one in enumerate(words) if len(one) >= _SHORTEST_REPEAT[longer.lang] and one in words[:at]]
        if _REPEALED.fullmatch(shorter.text) and not _REPEALED.search(longer.text):
            yield passage.finding("missing", "error", _ONE_REPEALED(*languages), spans)
        elif again and len(parts) > _count(shorter):
            message = _REPEATED(languages[1], quoted(longer, parts[again[0]]), languages[0])
            yield passage.finding("repeated", "warning", message, {longer.lang: parts[again[0]]})
        elif len(shorter.text) * (1 if short == "en" else self._ratio) < _SLACK:
            return
        elif (proviso := _PROVISO[longer.lang].search(longer.text)) and not _ANY_PROVISO[short].search(shorter.text):
            span = proviso.span()
            message = _MISSING(languages[1], quoted(longer, span), languages[0])
            yield passage.absence("missing", "warning", message, longer.lang, span)
        elif abs(skew) > (0.33 if short == "en" else 0.45) and _count(longer) > _count(shorter, ";；"):
            yield passage.finding("missing", "warning", _SHORTER(*languages), spans)


def _ratio(passages: list[Passage]) -> float:
    en, zh = (sum(len(passage.side(lang).original) for passage in passages) for lang in LANGS)
    return (en + 200 * _USUAL_RATIO) / (zh + 200)


def _bare(text: str) -> str:
    return "".join(fold(text).split())


def _count(side: Side, stops: str = "") -> int:
    """Its sentences, counting also the parts that end in one of `stops`."""
    whole = sum(
        side.text[start] != "(" or side.text[end - 1] != ")" for start, end in sentences(side.original, side.lang)
    )
    return whole + sum(side.original[:-5].count(stop) for stop in stops)


def _is_tail(item: Clause, clause: Clause, lang: Lang) -> bool:
    """Whether a paragraph ends the sentence that a list interrupts. The other language may put it before the list."""
    return clause.text[:1].islower() if lang == "en" else not _ENDS_SENTENCE.search(item.text)
