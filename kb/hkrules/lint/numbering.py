"""Numbers that a sequence skips, or uses twice."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from hkrules.lint.defect import Place
from hkrules.model.finding import Finding, Severity
from hkrules.model.text import Clause, Document
from hkrules.parse.divisions import numbers_between
from hkrules.read.markers import readings_of

_NUMBERED = re.compile(r"([^()]*?)(\d{1,6})([A-Z]{0,3})")
_ITEM = re.compile(r"(.*)\((\w+)\)")
_RANGE = re.compile(r"[-–—] ?\(?\w+\)?\.?$")
_FEW = 2
"""A text with more skips than this is an extract, or drops the numbers of repealed provisions."""
_SKIPS = ("Numbers that are skipped, as in an extract", "編號不連續（節錄本常見）")


class Skip(NamedTuple):
    after: Clause
    """The provision that follows the hole."""
    first: str
    last: str


def numbering_defects(document: Document) -> Iterator[Finding]:
    numbered = [clause for clause in document.clauses if clause.kind == "clause"]
    skips = [*skipped_provisions(document, numbered), *_skipped_items(numbered)]
    severity: Severity = "note" if len(skips) > _FEW else "warning"
    for after, first, last in skips:
        en, zh = (f"{first} is", first) if first == last else (f"{first} to {last} are", f"{first} 至 {last}")
        message = (
            f"{en} missing before {after.label}: repealed, left out of an extract, or lost.",
            f"{after.label} 之前缺少 {zh}：可能已廢除、未收入節錄本或已遺失。",
        )
        group = _SKIPS if severity == "note" else ("", "")
        yield Place(document, after).defect("skipped-number", severity, message, group, {"missing": first})
    for before, clause in pairwise(numbered):
        if (
            "~" in clause.label
            and before.number == clause.number
            and before.parent == clause.parent
            and before.position == clause.position - 1
        ):
            message = (
                f"Two provisions in a row are numbered {before.label}, so a reference to it is ambiguous.",
                f"連續兩項條文的編號都是 {before.label}，引用時無法分辨。",
            )
            yield Place(document, clause).defect("repeated-number", "warning", message)


def skipped_provisions(document: Document, numbered: list[Clause]) -> Iterator[Skip]:
    """Among 7, 8; 11A03, 11A04; 3.2.1, 3.2.2. A number that stands anywhere in the text is not missing."""
    runs: defaultdict[str, dict[int, tuple[Clause, int]]] = defaultdict(dict)
    for clause in numbered:
        # Some rulebooks print 3.2(1) with no 3.2 above it.
        if found := _NUMBERED.fullmatch(clause.label.partition("(")[0]):
            runs[found[1]].setdefault(int(found[2]), (clause, len(found[2]) if found[2][0] == "0" else 0))
    for stem, run in runs.items():
        holder = next(iter(run.values()))[0].parent
        # Only a list under its own provision must start at 1: an extract may start anywhere.
        previous = 0 if holder is not None and stem and document.clauses[holder].label == stem[:-1] else None
        width = max(width for _, width in run.values())
        for number, (clause, _) in sorted(run.items()):
            starts_chapter = number > 100 and number % 100 <= 1
            if previous is not None and number > previous + 1 and not starts_chapter:
                ranged = previous in run and _is_range(run[previous][0])
                if not ranged and f"{stem}{previous + 1}." not in runs:
                    yield Skip(clause, *(stem + str(n).zfill(width) for n in (previous + 1, number - 1)))
            previous = number


def _is_range(clause: Clause) -> bool:
    """It is printed as "5-7." to stand for several provisions."""
    return bool(_RANGE.search(clause.number)) and "-" not in clause.label


def _skipped_items(numbered: list[Clause]) -> Iterator[Skip]:
    last: dict[str, tuple[Clause, str]] = {}
    for clause in numbered:
        if not (found := _ITEM.fullmatch(clause.label)):
            continue
        stem, value = found.groups()
        before, previous = last.get(stem, (None, ""))
        last[stem] = clause, value
        if not (before and _is_range(before)) and (missing := _items_between(previous, value)):
            yield Skip(clause, f"{stem}({missing[0]})", f"{stem}({missing[-1]})")


@lru_cache(maxsize=1024)
def _items_between(previous: str, value: str) -> list[str]:
    """The items that should stand between two. "(i)" may be a letter or a numeral, so the kindest reading is taken."""
    if not value.isascii() or not previous.isascii():
        return []
    now = readings_of(value)
    steps = [
        (reading.ordinal - earlier.ordinal, earlier)
        for reading in now
        for earlier in (readings_of(previous) if previous else [reading._replace(ordinal=0)])
        if earlier.style == reading.style
    ]
    if not steps or any(reading.ordinal == 1 for reading in now) or min(step for step, _ in steps) <= 1:
        return []
    start = previous or min(steps)[1].style[1:-1]
    between = numbers_between(start, value)
    return between if previous else [start, *between]
