"""Findings on clauses that only one language has, and on stretches that could not be paired surely."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from hkrules.compare.numbering import Numbering
from hkrules.compare.passages import OTHER, Passage, Piece, quoted
from hkrules.link.clause_scores import TITLES, is_item
from hkrules.link.twins import Group
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang
from hkrules.model.finding import Finding, Severity
from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold

SHORTEST_REPEAT = {"en": 40, "zh": 12}
REPEALED = re.compile(r"\W*(?:deleted?|repealed|omitted|revoked|\w{0,2}(?:刪除|廢除|廢止))\W*", re.IGNORECASE)
_EDITORIAL = re.compile(r"[\[〔﹝【].*[\]〕﹞】]")
_SHORTEST_PROVISION = {"en": 30, "zh": 10}
_SENTENCE_MARK = re.compile("[a-z)][.;:,]|[。；：，]")

MISSING = Text(
    "Only the {} has {}. A reader of the {} is not told of it.", "只有{}本載有{}，{}本的讀者無從得知此項規定。"
)
_HEADINGS = Text(
    "Only the {} has the heading {}{}. A heading does not change the meaning.", "只有{}本載有標題{}{}。標題不影響文意。"
)
_MORE_HEADINGS = Text(" and {} more", "及另外 {} 個標題")
REPEATED = Text(
    "The {} has {} twice, and the {} does not. The copy may stand in place of other words.",
    "{}本重複載有{}，{}本則沒有重複。重複之處可能取代了其他字句。",
)
_MORE_PARAGRAPHS = Text("{} and the {} paragraph(s) after it", "{}及其後 {} 段")
_NOTE = Text("Only the {} has the note {}.", "只有{}本載有註釋{}。")
_THEN = Text("{} {}", "{}{}")
_UNSURE = Text(
    "From {} on, the texts could not be paired surely, so {} paragraph(s) were not compared. Read them side by side.",
    "由{}起，兩種文本未能確實配對，因此有 {} 段沒有比較，請對照閱讀。",
)
_ONE_HAS_MORE = Text("The {} seems to have more.", "{}本的內容似乎較多。")


def is_doubtful(groups: list[Group]) -> list[bool]:
    """For each group, whether nothing should be said of it but that its pairing is unsure.

    Unnumbered text that is left alone in both languages at one place may well say the same, laid out another way.
    """
    doubtful = [not group.sure and not _is_slight(group) for group in groups]
    body = [at for at, group in enumerate(groups) if not _is_slight(group)]
    for before, after in pairwise(body):  # a heading or a note does not make two stretches of one
        if doubtful[before] and doubtful[after]:
            doubtful[before:after] = [True] * (after - before)
    for loose, found in groupby(body, lambda at: bool(groups[at].only_in) or doubtful[at]):
        run = list(found)
        first = (groups[run[0]].en or groups[run[0]].zh)[0]
        if loose and len({groups[at].only_in for at in run}) > 1 and not _stands_alone(first):
            doubtful[run[0] : run[-1] + 1] = [True] * (run[-1] + 1 - run[0])
    return doubtful


def _heads(titles: list[Clause], run: list[Clause]) -> bool:
    return bool(titles) and titles[-1].position + 1 == run[0].position


def _stands_alone(clause: Clause) -> bool:
    return clause.kind in ("clause", "definition") or bool(clause.number)


def _is_slight(group: Group) -> bool:
    return all(clause.kind in (*TITLES, "note") for clause in (*group.en, *group.zh))


class LoneClauses:
    def __init__(self, documents: dict[Lang, Document], groups: list[Group], numbering: Numbering) -> None:
        self._documents, self._groups, self._numbering = documents, groups, numbering
        self._paired = {
            (lang, clause.position) for g in groups if not g.only_in for lang in LANGS for clause in g.side(lang)
        }

    def findings(self, doubtful: list[bool]) -> Iterator[Finding]:
        for unsure, run in groupby(zip(self._groups, doubtful, strict=True), lambda entry: entry[1]):
            if unsure:
                yield self._unsure([group for group, _ in run])
        for lang in LANGS:
            groups = (group for group, unsure in zip(self._groups, doubtful, strict=True) if not unsure)
            lone = [clause for group in groups if group.only_in == lang for clause in group.side(lang)]
            yield from self._lone(lang, lone)

    def _unsure(self, run: list[Group]) -> Finding:
        en, zh = ([clause for group in run for clause in group.side(lang)] for lang in LANGS)
        passage = Passage.of(self._documents["en"], map(Piece.whole, en), map(Piece.whole, zh))
        first = passage.en if en else passage.zh
        message = _UNSURE(quoted(first, first.whole), len(en) + len(zh))
        lone = [(lang, clause) for g in run if (lang := g.only_in) for clause in g.side(lang)]
        spare = {lang for lang, clause in lone if self._gravity(lang, clause) != "note"}
        if len(spare) == 1:
            message = _THEN(message, _ONE_HAS_MORE(LANGUAGES[min(spare)]))
        spans = {lang: passage.side(lang).whole for lang in LANGS}
        return passage.finding("alignment", "warning" if spare else "note", message, spans)

    def _lone(self, lang: Lang, clauses: list[Clause]) -> Iterator[Finding]:
        """One finding for a clause with all that is under it, and one for the paragraphs under a lone heading."""
        runs: list[list[Clause]] = []
        told: set[int | None] = set()
        titles = []
        for clause in clauses:
            last = runs[-1][-1] if runs else None
            if clause.parent in told or clause.kind == "contents":
                pass
            elif clause.kind in TITLES:
                titles.append(clause)
                continue
            elif last and last.position + 1 == clause.position and not clause.number and _heads(titles, runs[-1]):
                runs[-1].append(clause)
            else:
                runs.append([clause])
            told.add(clause.position)
        starts = {run[0].position for run in runs}
        if titles := [title for title in titles if title.position + 1 not in starts]:
            more = _MORE_HEADINGS(len(titles) - 1) if titles[1:] else ""
            message = _HEADINGS(LANGUAGES[lang], self._words(lang, titles[0]), more)
            yield self._absence("heading", "note", lang, titles[0], message)
        yield from (self._missing(lang, run) for run in runs)

    def _missing(self, lang: Lang, run: list[Clause]) -> Finding:
        clause, ours, theirs = run[0], LANGUAGES[lang], LANGUAGES[OTHER[lang]]
        words = self._words(lang, clause)
        if self._is_repeat(lang, clause):
            return self._absence("repeated", "warning", lang, clause, REPEATED(ours, words, theirs))
        if clause.kind == "note":
            return self._absence("lone-note", "note", lang, clause, _NOTE(ours, words))
        message = MISSING(ours, _MORE_PARAGRAPHS(words, len(run) - 1) if run[1:] else words, theirs)
        if offset := self._numbering.caused_by(lang, clause):
            message = _THEN(message, offset)
        severity = min((self._gravity(lang, one) for one in run), key=("error", "warning", "note").index)
        return self._absence("missing", severity, lang, clause, message)

    def _is_repeat(self, lang: Lang, clause: Clause) -> bool:
        near = self._documents[lang].clauses[max(clause.position - 8, 0) : clause.position + 9]
        words = _bare(clause.text)
        twinned = (other for other in near if (lang, other.position) in self._paired and other.kind == clause.kind)
        same_place = (other for other in twinned if other.label.partition("~")[0] == clause.label.partition("~")[0])
        return len(words) >= SHORTEST_REPEAT[lang] and any(_bare(other.text) == words for other in same_place)

    def _gravity(self, lang: Lang, clause: Clause) -> Severity:
        under = self._documents[lang].subtree(clause)
        if REPEALED.fullmatch(fold(clause.text)) or _EDITORIAL.fullmatch(clause.text):
            return "note"
        if clause.kind in (*TITLES, "note") or not any(one.text for one in under):
            return "note"
        if not (clause.number or clause.obligations or clause.table):
            prose = len(clause.text) >= _SHORTEST_PROVISION[lang] and _SENTENCE_MARK.search(clause.text)
            aside = clause.text.startswith(("(", "（")) and clause.text.endswith((")", "）"))
            if aside or not (prose and (clause.label or clause.quantities)):
                return "note"
        # Among twinned neighbours a numbered provision is surely missing. Elsewhere it may only be laid out anew.
        in_step = not is_item(clause) or (lang, clause.position - 1) in self._paired
        return "error" if clause.kind == "clause" and in_step else "warning"

    def _passage(self, lang: Lang, clause: Clause) -> Passage:
        pieces = {lang: [Piece.whole(clause)], OTHER[lang]: []}
        return Passage.of(self._documents["en"], pieces["en"], pieces["zh"])

    def _words(self, lang: Lang, clause: Clause) -> Text | str:
        side = self._passage(lang, clause).side(lang)
        return quoted(side, side.whole) if clause.text else clause.number

    def _absence(self, kind: str, severity: Severity, lang: Lang, clause: Clause, message: Text) -> Finding:
        return self._passage(lang, clause).absence(kind, severity, message, lang, (0, len(clause.text)))


def _bare(text: str) -> str:
    return "".join(fold(text).split())
