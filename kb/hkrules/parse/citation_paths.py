"""From the words of a citation to the paths that it names, each from its largest unit to its smallest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hkrules.parse.divisions import DOCUMENT, PROVISION, RANKS, continued, plain_number, unit_named
from hkrules.parse.numerals import numeral, ordinal
from hkrules.parse.outline import Outline
from hkrules.parse.scanner import Word

_LINKS = {"AND": "and", "COMMA": ",", "TO": "to", "OF": "of"}
_POINTERS = {"THIS": "this", "THAT": "that", "PRECEDING": "preceding", "FOLLOWING": "following"}
_NUMBERS = {"NUMBER", "ARTICLE_NUMBER", "BRACKETS"}
_NAMES = {"NAME", "CODE", "CHAPTER_NAME", "STANDARD", "STATUTE_CODE", "OTHER_NAME"}
_HYPHENATED = re.compile(r"([0-9]+)-([0-9]+)")
# With a number in brackets, Hong Kong's 款 is a subsection and its 節 a subparagraph.
_BRACKETED_UNITS = {"款": "subsection", "節": "subparagraph"}


@dataclass(slots=True)
class Step:
    """One unit of a citation: "Article 8", "the preceding paragraph", or a document's name."""

    start: int
    end: int
    link: str = ""
    """How it joins the step before."""
    unit: str = ""
    number: str = ""
    pointer: str = ""
    count: int = 1
    listed: bool = False
    """It is a later number in a list, and shares the unit of the first."""

    @property
    def rank(self) -> int:
        return RANKS[self.unit]


@dataclass(slots=True)
class Path:
    steps: list[Step]
    start: int
    end: int
    ends_range: bool = False
    closed: bool = False
    """It was written from the smallest unit up, so what follows is not inside it."""


def english_steps(words: Sequence[Word], outline: Outline) -> list[Step]:
    steps: list[Step] = []
    link, step, plural = "", None, False
    for word in words:
        if word.type in _LINKS:
            link, step = _LINKS[word.type], None
        elif word.type == "NEXT_NUMBER":
            if not (following := _listed(steps[-1], word, link)):
                break
            steps.append(following)
            link = ""
        elif word.type in ("CHAPTER", "HEREIN", "THEREOF"):
            _close(steps, word)
        elif word.type == "NUMBER" and step:
            _number(steps, word, plural and word.text not in outline.numbered)
        elif word.type != "PORTION":
            if step is None or step.unit:
                steps.append(step := Step(word.start, word.end, "of" if word.type == "STATUTE_CODE" else link))
                link = ""
            plural = word.text.endswith("s")
            _describe(step, word, outline.has_articles)
    return steps


def _close(steps: list[Step], word: Word) -> None:
    if word.type == "THEREOF":
        steps.append(
            Step(word.start, word.end, "of", "article" if steps[-1].rank > PROVISION else "document", "", "that")
        )
    elif word.type == "CHAPTER":
        steps[-1].end = word.end
    elif "here" in word.text and any(step.rank <= PROVISION for step in steps):
        steps.append(Step(word.start, word.end, "of", "document", "", "this"))


def _number(steps: list[Step], word: Word, may_be_range: bool) -> None:
    step = steps[-1]
    if step.unit == "document":  # a code and a number, as in "COBS 4.2"
        steps.append(step := Step(word.start, word.end, unit="rule"))
    step.number, step.end = plain_number(word.text), word.end
    ends = _HYPHENATED.fullmatch(step.number)
    if ends and may_be_range and step.unit != "attachment" and int(ends[1]) < int(ends[2]):
        step.number = ends[1]
        steps.append(replace(step, link="to", number=ends[2], listed=True))


def _describe(step: Step, word: Word, in_articles: bool) -> None:
    step.end = word.end
    if word.type in _POINTERS:
        step.pointer = _POINTERS[word.type]
    elif word.type == "COUNT":
        step.count = int(numeral(word.text.split()[-1]) or 1)
    elif word.type == "ORDINAL":
        step.number = str(ordinal(word.text.split()[-1]))
    elif word.type == "BRACKETS":
        step.unit, step.number = "paragraph", word.text
    elif word.type in _NAMES:
        step.unit, step.number = "document", word.text
    else:
        step.unit = unit_named(word.text, in_articles)


def _listed(previous: Step, word: Word, link: str) -> Step | None:
    """The step for a bare number in a list; None if it is not written like the number before it."""
    number = continued(previous.number, plain_number(word.text))
    if not number or not previous.number or previous.unit == "document":
        return None
    if number[0].isdigit() != previous.number[0].isdigit() and previous.rank >= PROVISION:
        return None
    if "." in previous.number and number.isdigit() and previous.rank == PROVISION:
        return None
    return Step(word.start, word.end, "and" if link == "," else link, previous.unit, number, listed=True)


def chinese_steps(words: Sequence[Word], outline: Outline) -> list[Step]:
    steps: list[Step] = []
    waiting: list[Step] = []  # Chinese gives the unit after its numbers
    link, start = "", None
    for word in words:
        start = word.start if start is None else start
        if word.type in ("AND", "TO"):
            link, start = _LINKS[word.type], None
        elif word.type in ("PORTION", "OF"):
            start = None
        elif word.type == "NTH":
            continue
        elif word.type in ("INSERTED", "CHAPTER"):
            _extend(steps, word)
            start = None
        elif word.type == "NEXT_NUMBER":
            if not (following := _listed(steps[-1], word, link)):
                break
            steps.append(following)
            link, start = "", None
        else:
            _gather(waiting, Step(start, word.end, link), word, outline.has_articles)
            link, start = "", None
            if waiting[-1].unit and word.type != "LABEL":
                steps += waiting
                waiting = []
    return steps


def _gather(waiting: list[Step], fresh: Step, word: Word, in_articles: bool) -> None:
    """Add a word to the steps that still lack their unit, or their number."""
    if word.type in _NUMBERS and waiting and waiting[-1].number:
        number = plain_number(word.text)
        waiting.append(replace(fresh, number=continued(waiting[-1].number, number) or number, listed=True))
        return
    if not waiting:
        waiting.append(fresh)
    if word.type in _NUMBERS:
        waiting[-1].number, waiting[-1].end = plain_number(word.text), word.end
        return
    _describe(waiting[-1], word, in_articles)
    if not in_articles and (waiting[0].number.startswith("(") or waiting[0].pointer) and word.text in _BRACKETED_UNITS:
        waiting[-1].unit = _BRACKETED_UNITS[word.text]
    for step in waiting:
        step.unit = waiting[-1].unit


def _extend(steps: list[Step], word: Word) -> None:
    last = steps[-1]
    last.end = word.end
    if word.type == "INSERTED" and last.rank <= PROVISION:
        last.number += "-" + plain_number(word.text[1:])
    elif word.type == "INSERTED":  # 第二目之1 is a sub-item
        steps.append(Step(word.start, word.end, unit="subitem", number=plain_number(word.text[1:])))


def paths(steps: list[Step]) -> list[Path]:
    """Nest the steps. "Article 9, paragraphs 1 and 2 of the Act" is two paths that share their first two steps."""
    found: list[Path] = []
    for index, step in enumerate(steps):
        if not found:
            found.append(Path([step], step.start, step.end))
        elif _holds(step, found[-1]):
            _enclose(found, step)
        elif _narrows(step, found[-1]) and not _has_own_holder(steps, index, found[-1].steps[-1]):
            found[-1].steps.append(step)
            found[-1].end = step.end
        else:
            shared = _shared(step, found[-1])
            if shared and not step.listed and _has_own_holder(steps, index, shared[-1]):
                shared = []
            ends_range = step.link == "to" and any(step.rank == other.rank for other in found[-1].steps)
            found.append(Path([*shared, step], step.start, step.end, ends_range, step.listed and found[-1].closed))
    return found


def _holds(step: Step, path: Path) -> bool:
    head = path.steps[0]
    if step.listed or step.rank >= head.rank:
        return False
    if step.link == "to":  # "Schedule 1 to the Ordinance"
        return head.rank < PROVISION
    if step.link == ",":  # "Paragraph 2, Article 8"
        return head.rank > PROVISION and not head.pointer and not head.number.startswith("(") and step.pointer != "this"
    return step.link == "of"


def _enclose(found: list[Path], holder: Step) -> None:
    """Put the last path inside `holder`, and with it the run before it that still lacks such a holder."""
    rank = found[-1].steps[0].rank
    found[-1].end = holder.end
    for path in reversed(found):
        head = path.steps[0]
        if head.pointer or head.rank <= holder.rank or (holder.rank < PROVISION and head.rank > max(rank, PROVISION)):
            break
        path.steps.insert(0, holder)
        path.closed = True


def _narrows(step: Step, path: Path) -> bool:
    last = path.steps[-1]
    if step.listed or step.rank <= last.rank or path.closed or (step.pointer and last.rank != DOCUMENT):
        return False
    return not step.link or (step.link == "," and not step.number.startswith("("))


def _shared(step: Step, path: Path) -> list[Step]:
    """The holders that a later member of a list takes from the one before."""
    if step.pointer or (path.closed and not step.listed) or path.steps[-1].rank < step.rank:
        return []
    if step.unit == "rule" and path.steps[-1].unit == "article":  # 《…條例》第5條、規則103
        return []
    return [holder for holder in path.steps if holder.rank < step.rank]


def _has_own_holder(steps: list[Step], index: int, holder: Step) -> bool:
    """Whether a step goes on to name its own holder, as "paragraph 2" does in "Article 5, paragraph 2 of Article 6"."""
    for later in steps[index + 1 :]:
        if later.rank <= holder.rank:
            return later.link == "of" and later.rank == holder.rank
        if later.rank == steps[index].rank and not later.listed:
            break
    return False
