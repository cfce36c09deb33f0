"""Signs, in a document itself, that it was read badly.

Authors repeal, extract and mistype, and none of that is a bad reading. So each sign asks for more than a text's own
slips would explain: a skipped number counts when it is found inside another clause, a repeated one when many repeat.
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from hkrules.lint.defect import Both, Place
from hkrules.lint.numbering import skipped_provisions
from hkrules.model.finding import Finding
from hkrules.model.reading import MISREAD, ReadingReport
from hkrules.model.text import Clause, Document
from hkrules.read.cues import cites_next, ending
from hkrules.read.markers import leading_marker, path_follows

_MESSAGES: dict[str, Both] = {
    "repeated-numbers": (
        "Provisions repeat an earlier number, so their citations differ from the printed ones ({count}: {where}).",
        "有條文與之前的編號重複，其引稱與原文不同（{count} 處：{where}）。",
    ),
    "buried-numbers": (
        "Numbers that the sequence lacks stand inside other clauses ({count}: {where}).",
        "編號次序所缺的編號出現在其他條文之內（{count} 處：{where}）。",
    ),
    "parted-numbers": (
        "Numbers stand apart from their words, which may have gone to a neighbour ({count}: {where}).",
        "有編號與其字句分離，字句可能歸入了相鄰條文（{count} 處：{where}）。",
    ),
    "huge-clause": (
        "Much of the text stands in one piece, whose provisions may not have been told apart ({where}).",
        "大量文字集中於一處，其中的條文可能未被分開（{where}）。",
    ),
    "contents": (
        "The contents list names provisions that were not found ({count}: {where}).",
        "目錄所列的部分條文未能找到（{count} 處：{where}）。",
    ),
    "references": (
        "The text often refers to numbers that stand in it, but not as provisions ({count}: {where}).",
        "文本多次引用的編號雖見於文中，卻未被讀作條文（{count} 處：{where}）。",
    ),
    "running-heads": (
        "The same line breaks into sentences, as a running head would ({count}: {where}).",
        "同一行文字多次插入句子中間，可能是頁首或頁尾（{count} 處：{where}）。",
    ),
    "words-left-out": (
        "Sentences that stand only once in the file were left out as page furniture ({count}: {where}).",
        "檔案中只出現一次的句子被當作頁首或頁尾略去（{count} 處：{where}）。",
    ),
    "unread-pages": (
        "Pages could not be read, so their words are missing (near {where}).",
        "有頁面未能讀取，其字句並未載入（{where} 附近）。",
    ),
}
_COUNTS_AFRESH = re.compile(r"Sch|App|(?:[A-Z][a-z]+\w*\.)+\d+~\d+$")
_MOST_NAMED = 3
_HUGE = 12_000
_LONG_SENTENCE = 60
_SECTION_NUMBER = re.compile(
    r"(?:^|(?<=[\t\n。])|(?<=[.;:] ))\[?(\d{1,3}(?:\.\d{1,3}){1,4}|\d{1,3}(?=\.\s))\.?\s+(?=[^\sa-z\d])"
)
_ARTICLE = re.compile(r"(?:^|(?<=[\t\n。])|(?<=[.;:] ))(?:第 ?[^\s條条]{1,8} ?[條条] |Article \d+\.? (?=[A-Z]))")

_Spot = tuple[Clause, str]
"""Where a sign shows, and what to call the place."""


def reading_report(document: Document) -> ReadingReport:
    """For a document that has been linked."""
    return ReadingReport(document.id, document.lang, list(misreadings(document)))


def misreadings(document: Document) -> Iterator[Finding]:
    """One finding for each sign that shows, at the first place where it does."""
    if not document.clauses:
        return
    evidence = _Evidence(document)
    for sign, (en, zh) in _MESSAGES.items():
        if spots := getattr(evidence, sign.replace("-", "_"))():
            places = list(dict.fromkeys(name for _, name in spots))
            named, more = places[:_MOST_NAMED], "…" * (len(places) > _MOST_NAMED)
            message = (
                en.format(count=len(spots), where=", ".join(named) + more),
                zh.format(count=len(spots), where="、".join(named) + more),
            )
            example = {"sign": sign, "places": places[:50]}
            yield Place(document, spots[0][0]).defect(MISREAD, "warning", message, example=example)


class _Evidence:
    """Each sign is a method, which gives the places where it shows; none when it is too faint to count."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.clauses = document.clauses
        self.numbered = [clause for clause in self.clauses if clause.kind == "clause"]
        self.sections = [clause for clause in self.numbered if not clause.label.rstrip("~0123456789").endswith(")")]

    def _many(self, spots: list[_Spot], of: int, share: float, fewest: int = 2) -> list[_Spot]:
        return spots if len(spots) >= max(fewest, of * share) else []

    def _spot(self, clause: Clause) -> _Spot:
        line = self.document.source.text.count("\n", 0, clause.source_span()[0]) + 1 if not clause.label else 0
        return clause, clause.label or f"“{clause.text[:24].strip()}” [{line}]"

    def repeated_numbers(self) -> list[_Spot]:
        """The forms in a schedule and the lists in a chapter may each count from one, so those weigh less."""
        repeats = [(clause, clause.label) for clause in self.sections if "~" in clause.label]
        in_body = [spot for spot in repeats if not _COUNTS_AFRESH.match(spot[1])]
        in_body += self._under_a_contents_list()
        return self._many(in_body, len(self.sections), 0.03, 3) or self._many(repeats, len(self.sections), 0.4, 3)

    def _under_a_contents_list(self) -> list[_Spot]:
        """Provisions with the number and title of an earlier one that has nothing under it, and so another label."""
        holders = {clause.parent for clause in self.clauses}
        bare: set[tuple[str, str]] = set()
        spots = []
        for clause in self.sections:
            printed = clause.number.rstrip("."), clause.text
            if clause.position not in holders:
                bare.add(printed)
            elif clause.titled and printed in bare and "~" not in clause.label:
                spots.append((clause, clause.label))
        return spots

    @cached_property
    def _inner_numbers(self) -> list[tuple[Clause, str]]:
        """Section numbers that open a sentence or a cell inside a clause, in order."""
        found = []
        for clause in self.clauses:
            text = clause.text
            if clause.kind in ("contents", "note") or (clause.kind == "paragraph" and text[:1] in '“「"'):
                continue
            if clause.table or "。" in text or ". " in text:
                for match in _SECTION_NUMBER.finditer(text):
                    if not cites_next(text[max(match.start() - 20, 0) : match.start()].rstrip()):
                        found.append((clause, match[1]))
                for match in _ARTICLE.finditer(text) if "第" in text or "Article" in text else ():
                    if marker := leading_marker(match[0].strip()):
                        found.append((clause, marker.value))
        return found

    @cached_property
    def _labels(self) -> set[str]:
        return {clause.label.partition("(")[0] for clause in self.numbered}

    def buried_numbers(self) -> list[_Spot]:
        """A number inside a clause that would come next after that clause's own, and that no provision has."""
        positions = [clause.position for clause in self.sections]
        spots: list[_Spot] = []
        section, last = -1, ""
        for clause, number in self._inner_numbers:
            if (before := bisect_right(positions, clause.position) - 1) != section:
                section, last = before, self.sections[before].label
            if last[:1].isdigit() and number not in self._labels and path_follows(last, number):
                spots.append((clause, last := number))
        # With no later provision to show a gap, a plain number is as likely to count the rows of a table.
        gaps = {skip.first for skip in skipped_provisions(self.document, self.numbered)} if spots else set()
        return spots if any("." in number or number in gaps for _, number in spots) else self._many(spots, 0, 0, 8)

    def parted_numbers(self) -> list[_Spot]:
        parents = {clause.parent for clause in self.clauses if clause.kind != "note"}
        empty = [(c, c.label) for c in self.numbered if not c.text and c.position not in parents]
        empty += self._at([repair.span[0] for repair in self.document.repairs if repair.kind == "parted-number"])
        return self._many(empty, len(self.numbered), 0.01, 3)

    def huge_clause(self) -> list[_Spot]:
        """One paragraph of several pages, or a third of a long text under one label. Definitions are rightly long."""
        total = sum(len(clause.text) for clause in self.clauses)
        sizes: Counter[str] = Counter()
        first: dict[str, Clause] = {}
        for clause in self.clauses:
            if clause.kind in ("clause", "paragraph", "table") and not clause.definitions:
                sizes[clause.label] += len(clause.text)
                first.setdefault(clause.label, clause)
        spots = [self._spot(clause) for clause in self.clauses if len(clause.text) > _HUGE and not clause.table]
        huge = (first[label] for label, size in sizes.items() if size > max(_HUGE, total / 3))
        return spots or [self._spot(clause) for clause in huge if not clause.label.startswith(("Sch", "App"))]

    def contents(self) -> list[_Spot]:
        """A title that is found under another number shows only that the list is out of date."""
        entries = ((clause, leading_marker(clause.text)) for clause in self.clauses if clause.kind == "contents")
        listed = [(c, m) for c, m in entries if m and m.form in ("path", "article", "number") and not m.doubtful]
        if not listed:
            return []
        printed = {marker.value for c in self.sections if (marker := leading_marker(c.number))} | self._labels
        titles = {_opening(clause.text) for clause in self.sections if clause.titled} - {""}
        lost = [
            (c, m.value) for c, m in listed if m.value not in printed and _opening(c.text[m.length :]) not in titles
        ]
        return self._many(lost, len(listed), 0.1)

    def references(self) -> list[_Spot]:
        """An extract refers to much that it lacks. A bad reading lacks what the file has."""
        inside = {number for _, number in self._inner_numbers} - self._labels
        own = [(c, r) for c in self.clauses for r in c.references if r.status != "external" and r.label]
        lost = [(c, r.label) for c, r in own if r.status == "absent" and r.label.partition("(")[0] in inside]
        return self._many(lost, len(own), 0.1, 3)

    def running_heads(self) -> list[_Spot]:
        breaking: defaultdict[str, list[Clause]] = defaultdict(list)
        words = [clause for clause in self.clauses if clause.kind != "note"]
        for index, (before, clause) in enumerate(pairwise(words)):
            is_line = clause.kind in ("heading", "paragraph", "table") and 4 < len(clause.text) < 200
            if is_line and _is_cut_short(before) and ending(clause.text) == "open":
                rest = (after.text for after in words[index + 2 : index + 5] if after.kind == "paragraph")
                if any(not text[0].isupper() and text[0].isalpha() and ending(text) != "open" for text in rest):
                    breaking[clause.text].append(before)
        return [self._spot(clause) for found in breaking.values() if len(found) >= 3 for clause in found]

    def words_left_out(self) -> list[_Spot]:
        """Only a PDF's furniture is a guess: Word and the web mark theirs."""
        source = self.document.source
        dropped = [repair for repair in source.repairs if repair.kind == "page-furniture" and source.format == "pdf"]
        times = Counter(re.sub(r"\d+", "", repair.result) for repair in dropped)
        return self._at(
            [
                repair.span[0]
                for repair in dropped
                if len(repair.result.encode()) > _LONG_SENTENCE
                and ending(repair.result) == "stop"
                and times[re.sub(r"\d+", "", repair.result)] == 1
            ]
        )

    def unread_pages(self) -> list[_Spot]:
        return self._at([repair.span[0] for repair in self.document.source.repairs if repair.kind == "unread-page"])

    def _at(self, offsets: list[int]) -> list[_Spot]:
        """The clauses at some places in the source."""
        clauses = sorted(self.clauses, key=Clause.source_span) if offsets else []
        starts = [clause.source_span()[0] for clause in clauses]
        return [self._spot(clauses[max(bisect_right(starts, offset) - 1, 0)]) for offset in offsets]


def _is_cut_short(clause: Clause) -> bool:
    is_prose = clause.kind in ("clause", "paragraph") and len(clause.text) > 40 and not clause.titled
    return is_prose and ending(clause.text) in ("open", "comma")


def _opening(title: str) -> str:
    return "".join(filter(str.isalpha, title)).casefold()[:20]
