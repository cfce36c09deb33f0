"""Look-ups in one document's clause tree, and the places that a reference can name in it."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from hkrules.model.text import Clause, Document
from hkrules.parse.divisions import division_of, split_label
from hkrules.read.cues import ending

_ARTICLE = re.compile(r"(?i:art)|第.*[條条]")
_IN_AN_ANNEX = re.compile("Sch|App")
_PROVISION = re.compile(r"([^¶(]*)(?:¶([0-9]+))?(.*)")
_RUN_ON_ITEM = re.compile(r"(?<![0-9A-Za-z)])[(（]([0-9A-Za-z]{1,5})[)）]")
_DIVISION = re.compile(r"[A-Z][a-z]+ \S+")


class Place(NamedTuple):
    """What a reference names. Its `label` is the same in both languages: "Schedule 1, Part 2", "8¶2(3)"."""

    document: str = ""
    divisions: tuple[str, ...] = ()
    provision: str = ""
    paragraph: int = 0
    """Which unnumbered paragraph of the provision, from 1; 0 when none is named."""
    items: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        paragraph = f"¶{self.paragraph}" if self.paragraph else ""
        numbered = self.provision + paragraph + "".join(f"({item})" for item in self.items)
        return ", ".join((*self.divisions, numbered) if numbered else self.divisions)

    @classmethod
    def parse(cls, label: str) -> "Place":
        divisions = label.split(", ")
        if _DIVISION.fullmatch(divisions[-1]) or not (parts := _PROVISION.fullmatch(divisions.pop())):
            return cls(divisions=tuple(divisions))
        return cls("", tuple(divisions), parts[1], int(parts[2] or 0), split_label(parts[3])[1])


class Outline:
    """Indexes that are built when first needed, so that each look-up takes constant time."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._paragraphs: dict[int, list[int]] = {}
        self._items: dict[int, dict[str, list[Clause]]] = {}
        self._run_on: dict[int, set[str]] = {}
        self._nested: dict[tuple[str, ...], dict[int | str | None, list[Clause]]] = {}
        self._lead_ins: dict[int, Clause] = {}
        self._inside: dict[int, dict[str, Clause]] = {}

    @cached_property
    def numbered(self) -> dict[str, Clause]:
        """The provisions by label."""
        return {clause.label: clause for clause in reversed(self.document.clauses) if clause.kind == "clause"}

    @cached_property
    def has_articles(self) -> bool:
        """It is drafted in Articles, whose paragraphs are counted and not numbered."""
        first = next((clause for clause in self.document.clauses if clause.kind == "clause"), None)
        return first is not None and bool(_ARTICLE.match(first.number))

    @cached_property
    def divisions(self) -> dict[str, list[Clause]]:
        """Parts, schedules, notes and captioned tables, by labels such as "Part 3"."""
        found = defaultdict(list)
        for clause in self.document.clauses:
            if clause.kind != "contents" and (name := self.division_name(clause)):
                found[name].append(clause)
        return dict(found)

    def find_divisions(self, names: tuple[str, ...], near: Clause | None = None) -> list[Clause]:
        """The divisions with the last name that lie inside the others. Of several, those nearest to `near`."""
        if names not in self._nested:
            self._nested[names] = defaultdict(list)
            for clause in self.divisions.get(names[-1], ()) if names else ():
                if {*names} <= {*map(self.division_name, self.document.lineage(clause))}:
                    for holder in (clause.position, clause.parent, "anywhere"):
                        self._nested[names][holder].append(clause)
        by_holder = self._nested[names]
        around = [clause.position for clause in self.document.lineage(near)] if near else []
        return next((by_holder[holder] for holder in around if holder in by_holder), by_holder["anywhere"])

    def division_name(self, clause: Clause) -> str:
        caption = clause.text[:40] if clause.kind in ("heading", "paragraph", "part") else ""
        return division_of(clause.number or caption, self.has_articles) if clause.kind != "clause" else ""

    @cached_property
    def _children(self) -> dict[int | None, list[Clause]]:
        found = defaultdict(list)
        for clause in self.document.clauses:
            found[clause.parent].append(clause)
        return dict(found)

    @cached_property
    def _holders(self) -> list[Clause | None]:
        holders: list[Clause | None] = []
        for clause in self.document.clauses:
            parent = None if clause.parent is None else self.document.clauses[clause.parent]
            holders.append(parent if parent is None or parent.kind == "clause" else holders[parent.position])
        return holders

    @cached_property
    def _members(self) -> dict[int | None, list[Clause]]:
        found = defaultdict(list)
        for clause, holder in zip(self.document.clauses, self._holders, strict=True):
            if clause.kind == "clause":
                found[holder.position if holder else None].append(clause)
        return dict(found)

    @cached_property
    def _runs(self) -> list[dict[str, Clause]]:
        runs: list[dict[str, Clause]] = []
        for article in self._members.get(None, ()) if self.has_articles else ():
            if not _IN_AN_ANNEX.match(article.label):
                number = article.label.rpartition(".")[2].partition("~")[0]
                if number == "1" or not runs:
                    runs.append({})
                runs[-1].setdefault(number, article)
        return runs

    def run_of_articles(self, clause: Clause) -> dict[str, Clause] | None:
        """Where Articles start again at 1, as in several laws in one file: those around a clause, by printed number."""
        if len(self._runs) < 2 or _IN_AN_ANNEX.match(clause.label):
            return None
        later = bisect_right(self._runs, clause.position, key=lambda run: next(iter(run.values())).position)
        return self._runs[max(later - 1, 0)]

    def provisions_in(self, division: Clause) -> dict[str, Clause]:
        """A division's provisions, by the numbers that they are printed with."""
        if division.position not in self._inside:
            inside = [clause for clause in self.document.subtree(division) if clause.kind == "clause"]
            self._inside[division.position] = {clause.number.rstrip("."): clause for clause in reversed(inside)}
        return self._inside[division.position]

    def lead_in(self, clause: Clause) -> Clause | None:
        """The words that introduce the list that a clause is in: the last paragraph before it, or else its parent."""
        if clause.parent is None:
            return None
        if clause.position not in self._lead_ins:
            lead = self.document.clauses[clause.parent]
            for child in self._children[clause.parent]:
                self._lead_ins[child.position] = lead
                lead = child if child.kind == "paragraph" and ending(child.text) == "lead-in" else lead
        lead = self._lead_ins[clause.position]
        return lead if ending(lead.text) == "lead-in" else None

    def children(self, clause: Clause) -> list[Clause]:
        return self._children.get(clause.position, [])

    def items(self, provision: Clause, number: str) -> list[Clause]:
        """A provision's items with this number: one for each of its lists that has it."""
        if (by_number := self._items.get(provision.position)) is None:
            by_number = self._items[provision.position] = {}
            for member in self._members.get(provision.position, ()):
                by_number.setdefault("".join(split_label(member.label)[1][-1:]), []).append(member)
        return by_number.get(number, [])

    def last_item(self, provision: Clause, number: str, before: int) -> Clause | None:
        """The last of those items that stands before a position."""
        items = self.items(provision, number)
        index = bisect_left(items, before, key=lambda item: item.position)
        return items[index - 1] if index else None

    def unlabelled_items(self, provision: Clause) -> set[str]:
        """The numbers of the items that run on inside a provision's own sentences."""
        if provision.position not in self._run_on:
            found = self._run_on[provision.position] = set()
            for clause in (provision, *(child for child in self.children(provision) if child.kind != "clause")):
                cited = {offset for reference in clause.references for offset in range(*reference.span)}
                found |= {item[1] for item in _RUN_ON_ITEM.finditer(clause.text) if item.start() not in cited}
        return self._run_on[provision.position]

    def _level(self, provision: Clause) -> list[Clause]:
        """The provisions with the same holder, whatever headings and paragraphs stand between."""
        holder = self._holders[provision.position]
        return self._members[holder.position if holder else None]

    def neighbours(self, provision: Clause, offsets: range) -> list[Clause]:
        """The provisions of the same level at these distances from it."""
        level = self._level(provision)
        here = bisect_right(level, provision.position, key=lambda clause: clause.position) - 1
        return [level[here + offset] for offset in offsets if 0 <= here + offset < len(level)]

    def between(self, first: Clause, last: Clause) -> list[Clause] | None:
        """The provisions of the same level that stand between two; None if the two are not of one sequence."""
        if self._holders[first.position] is not self._holders[last.position]:
            return None
        level = self._level(first)
        start, stop = (bisect_right(level, end.position, key=lambda clause: clause.position) for end in (first, last))
        starts_again = any(level[index].number == level[0].number for index in range(start, stop))
        return None if starts_again else level[start : stop - 1]

    def provisions(self, clause: Clause) -> list[Clause]:
        """The whole provision that holds a clause, such as section 5, then each item down to the clause."""
        stem = split_label(clause.label)[0]
        holders = reversed(self.document.lineage(clause))
        return [holder for holder in holders if holder.kind == "clause" and split_label(holder.label)[0] == stem]

    def paragraphs(self, provision: Clause) -> list[int]:
        """The position at which each unnumbered paragraph of a provision begins."""
        if provision.position not in self._paragraphs:
            own = [provision.position] if provision.text and not provision.titled else []
            later = [child.position for child in self.children(provision) if child.kind in ("paragraph", "definition")]
            self._paragraphs[provision.position] = own + later
        return self._paragraphs[provision.position]

    def paragraph_of(self, provision: Clause, clause: Clause) -> int:
        return bisect_right(self.paragraphs(provision), clause.position)
