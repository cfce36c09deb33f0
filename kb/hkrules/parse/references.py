"""Cross-references, read from one document alone. The link stage finds their targets."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Literal

from hkrules.model import Lang
from hkrules.model.meaning import Reference
from hkrules.model.text import Clause, Document
from hkrules.parse import scanner
from hkrules.parse.citation_paths import Path, Step, chinese_steps, english_steps, paths
from hkrules.parse.divisions import PROVISION, split_label
from hkrules.parse.outline import Outline, Place
from hkrules.parse.relative_places import Locator
from hkrules.parse.titles import Titles, chinese_title_before, english_book_before
from hkrules.read.folding import fold

Relation = Literal["refers", "overrides", "subject-to"]

_EN_UNIT = (
    "(?:[Ss](?:ub|ection|chedule)|[Pp](?:ara|art|rocedure)|[Rr](?:ule|egulation)|[Aa](?:rticle|ppendi|nnex|ttachment)"
    "|[Cc](?:lause|hapter)|[Ii]tem|[Dd]ivision|[Tt]able|[Nn]ote)"
)
# Where a citation may begin. These only spare the grammar the rest of the prose.
_TRIGGERS = {
    "en": r"(?a:\b)(?=[A-Za-z])"
    rf"(?:{_EN_UNIT}[a-z-]*[ .]\u200e*(?:[0-9(A-Z]|one|two|three|four|five|six|seven|eight|nine|ten)"
    rf"|[Tt]h(?:is|at) (?:{_EN_UNIT}|[A-Z]\w+ (?:Sched|Append))"
    r"|[Tt]he (?:(?:(?:immediately|last|two|three|four|five) )?[Pp]re(?:ceding|vious)|next|foregoing|same|said"
    rf"|[a-z]+(?:st|nd|rd|th) (?:{_EN_UNIT}))|[Pp]receding|[A-Z][a-z]+(?:st|nd|rd|th) (?:Sched|Append)"
    r"|[Tt]h(?:e|ese) (?:Regulations|Rules|Standards) [Gg]overning"
    r"|[Tt]h(?:e|ese) [A-Z][^ .;:]* (?:(?:[A-Z(][^ .;:]*|and|of|for|the) ){0,9}"
    r"(?:Ordinance|Act|Code|Rules|Regulations|Procedures)"
    r"|(?:in|under|see|with|to|of) \u200e*(?:\([0-9a-z]{1,4}\)|[A-Z]{3,6} [0-9]+\.[0-9])|APP ?[0-9]|ss?\. ?[0-9])",
    "zh": r"第|《|附[表錄件註注]|[註注] ?[0-9一二三四五六七八九]|(?:規則|程序) ?[0-9A-Z]"
    r"|[前本同該此次](?=.?[條項款目段節章部附規程分])"
    r"|[上下]一[條款]|\((?=[0-9a-zA-Z]{1,5}\)[()0-9a-zA-Z、或及至]*[段節款])",
}
AMENDMENT_NOTES = {
    "en": re.compile(
        r"[(\[](?:Added|Amended|Replaced|Repealed|Omitted|Renumbered|Spent|Format changes|cf\.)[^)\]]*[)\]]"
    ),
    "zh": re.compile(r"[(\[〔](?:由 ?[0-9]{4} ?年|編輯修訂|格式變更|比照|已失時效)(?:[^()\[\]〕]|\([^()]*\))*[)\]〕]"),
}
_PREPOSITION = re.compile(r"(?:in|under|see|with|to|of) \u200e*")
_FILLER = r"(?:(?:the|any|anything|provisions?|requirements?|restrictions?|of|in|under|contained|set (?:out|forth)) )*"
_OVERRIDES = {
    "en": re.compile(
        rf"(?:notwithstanding|despite|regardless of|not (?:be )?subject to) (?:to the contrary )?{_FILLER}$"
    ),
    "zh": re.compile(r"(?:盡管|儘管|縱使|即使|縱有|雖有|不論|不受)有?(?:上述|上文)?$"),
}
_SUBJECT_TO = {
    "en": re.compile(
        r"(?:subject(?: always)? to|except under"
        r"|(?:except|save|unless) (?:as |where )?(?:otherwise )?[a-z]+ed (?:otherwise |for )?"
        rf"(?:in|by|under)) {_FILLER}$"
    ),
    "zh": re.compile(r"(?:在符合|在不抵觸|在不違反|受限於|受制於)(?:上述|上文|下文)?$"),
}
_RELATION_HINT = re.compile("withstanding|espite|egardless|ubject|xcept|ave |nless")
_ZH_PROVIDED_OTHERWISE = re.compile("[之的]?(?:另有規定|另有訂明)")
_THE_ABOVE = {
    "en": re.compile(r"otwithstanding (?:of )?(?:any of )?(the (?:above|foregoing|aforesaid))(?=,| provisions?,|$)"),
    "zh": re.compile("(?:縱使|[盡儘]管|即使|雖然)(如此|有?(?:上|前)[文述](?:所述|的?規定)?)(?=[，,]|$)"),
}
_SENTENCE_END = re.compile(r"。|\. [A-Z]")
_LOOK_BACK = 70


def read_references(document: Document) -> None:
    """Fill each clause's `references`."""
    reader = _Reader(document)
    for clause in document.clauses:
        # A margin's "s.6" is a section of the law that the clause rests on, and does not always say which.
        is_read = clause.text and clause.kind != "contents" and not clause.is_margin_note
        clause.references = reader.read(clause) if is_read else []


@cache
def _scanner(lang: Lang) -> tuple[scanner.Scanner, re.Pattern[str]]:
    return scanner.Scanner(scanner.load(f"references-{lang}", "citation"), "citation"), re.compile(_TRIGGERS[lang])


class _Reader:
    """Reads a document's clauses in order, remembering short names and the last thing cited."""

    def __init__(self, document: Document) -> None:
        self.lang = document.lang
        self.outline = Outline(document)
        self._locator = Locator(self.outline)
        self._titles = Titles(document)
        self._last_document = ""

    def read(self, clause: Clause) -> list[Reference]:
        text = fold(clause.text)
        self._titles.learn(clause.text, text)
        if "(" in text or "[" in text:
            text = AMENDMENT_NOTES[self.lang].sub(lambda note: "_" * len(note[0]), text)
        references = [
            reference for steps in self._citations(clause, text) for reference in self._references(steps, clause, text)
        ]
        if self.outline.has_articles:
            self._carry_titles(references, text)
        if above := _THE_ABOVE[self.lang].search(text):
            references.append(Reference(self._above(clause), above.span(1), relation="overrides"))
        return sorted(references, key=lambda reference: reference.span[0])

    def _carry_titles(self, references: list[Reference], text: str) -> None:
        """An Article that this document lacks belongs to the document last named in the same sentence."""
        title = ""
        for earlier, reference in pairwise(references):
            is_same_sentence = not _SENTENCE_END.search(text, earlier.span[1], reference.span[0])
            title = (earlier.document or title) if is_same_sentence else ""
            provision = Place.parse(reference.label).provision
            if provision and not reference.document and provision not in self.outline.numbered:
                reference.document = title

    def _citations(self, clause: Clause, text: str) -> Iterator[list[Step]]:
        start = 0
        scanner, trigger = _scanner(self.lang)
        while found := trigger.search(text, start):
            preposition = _PREPOSITION.match(text, found.start())
            phrase = scanner.match(text, preposition.end() if preposition else found.start())
            read = english_steps if self.lang == "en" else chinese_steps
            steps = read(phrase.words, self.outline) if phrase else []
            if not steps or not self._is_citation(steps, clause, text):
                start = found.start() + 1
                continue
            self._add_title(steps, clause.text, text)
            start = steps[-1].end
            yield steps

    def _is_citation(self, steps: list[Step], clause: Clause, text: str) -> bool:
        """Weed out what only looks like one: a caption, "that part", the "(a)" that opens a list in a sentence."""
        first = steps[0]
        if (
            first.start == 0
            and first.rank < PROVISION
            and clause.kind != "clause"
            and self.outline.division_name(clause)
        ):
            return False
        if first.pointer == "this" and first.unit in ("rule", "regulation", "procedure") and self.outline.has_articles:
            return False
        if text.startswith(" of the definition", steps[-1].end) or text.endswith(("定義的", "定義中"), 0, first.start):
            return first.rank <= PROVISION  # an item of some other definition has no label to give
        if first.pointer == "that":
            return len(steps) > 1 and not steps[1].link
        if first.rank == PROVISION and first.number.isalpha() and len(first.number) == 1 and first.unit != "article":
            return first.unit == "section"
        if self.lang == "en" and text[first.start] == "(" and not any(step.link == "of" for step in steps):
            places = self._locator.locate([first], clause)
            enumerates = re.search(
                r"[,;] (?:and |or )?\(\w+\) [a-z]| (?:and|or) \(\w+\) [a-z]", text[steps[-1].end : steps[-1].end + 400]
            )
            return bool(places) and places[0].label in self.outline.numbered and not enumerates
        return True

    def _add_title(self, steps: list[Step], original: str, text: str) -> None:
        """Put first the name that stands before the citation, as in "Clearing Rule 9" and 公司法第五條."""
        first = steps[0]
        if first.unit == "document" or first.pointer or not first.number:
            return
        if self.lang == "en":
            if book := english_book_before(text, first.start, first.unit):
                steps.insert(0, Step(book[0], first.start, unit="document", number=book[1]))
            return
        # In 結算規則 210 the word for the unit is also the end of the title.
        shares_a_word = text.startswith(("規則", "程序"), first.start)
        span = chinese_title_before(text, first.start + 2 * shares_a_word)
        if (
            span
            and (first.rank <= PROVISION or text[span[1] - 1] in "號報" or not self.outline.has_articles)
            and span[0] < first.start
        ):
            name = original[span[0] : span[1]]
            steps.insert(0, Step(span[0], first.start, unit="document", number=name))

    def _references(self, steps: list[Step], clause: Clause, text: str) -> Iterator[Reference]:
        for step in steps:
            if step.unit == "document":
                step.number = self._document(step, clause)
                self._last_document = step.number or self._last_document
        relation = self._relation(text, steps[0].start, steps[-1].end)
        previous: tuple[Path, Place] | None = None
        for path in paths(steps):
            places = self._locator.locate(path.steps, clause)
            if path.ends_range and previous and places:
                for place in self._locator.between(previous[1], places[0]):
                    yield Reference(place.label, (previous[0].start, path.end), place.document, relation)
            for place in places:
                if place.label or place.document or path.steps[0].unit != "document":
                    yield Reference(place.label, (path.start, path.end), place.document, relation)
            previous = (path, places[-1]) if places else None

    def _document(self, step: Step, clause: Clause) -> str:
        if step.pointer:
            return self._last_document if step.pointer == "that" else ""
        name = clause.text[step.start : step.start + len(step.number)] if step.number[0] == "《" else step.number
        return self._titles.full_name(name, self._last_document)

    def _relation(self, text: str, start: int, end: int) -> Relation:
        before = text[max(start - _LOOK_BACK, 0) : start]
        if self.lang == "en" and not _RELATION_HINT.search(before):
            return "refers"
        if _OVERRIDES[self.lang].search(before.lower()):
            return "overrides"
        if _SUBJECT_TO[self.lang].search(before.lower()):
            return "subject-to"
        return "subject-to" if before.endswith("除") and _ZH_PROVIDED_OTHERWISE.match(text, end) else "refers"

    def _above(self, clause: Clause) -> str:
        """The label of what "the above" means: the provision that it continues, or else the one before."""
        chain = self.outline.provisions(clause)
        if (
            not chain
            or chain[-1] is not clause
            or not clause.text.lower().startswith(("notwith", "縱", "纵", "儘", "尽"))
        ):
            return clause.label
        before = self.outline.neighbours(clause, range(-1, 0))
        return before[0].label if before else split_label(clause.label)[0]
