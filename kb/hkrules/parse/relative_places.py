"""What a path names when it is read in a given clause: "the preceding Article" in Article 9 is Article 8."""

import re

from hkrules.model.text import Clause
from hkrules.parse.citation_paths import Step
from hkrules.parse.divisions import ANNEX, PARAGRAPH, PROVISION, division_label, numbers_between, split_label
from hkrules.parse.outline import Outline, Place

_RENUMBERED = re.compile(r"(?:[A-Z][a-z]+[0-9A-Z]*\.)+")
"""What goes before the labels of a schedule or part that numbers its provisions afresh: "Sch2." in "Sch2.3"."""
_LAST_ITEM_LETTER = "H"
"""In Articles, translators letter the items that the Chinese numbers. From I on, a letter may be a Roman numeral."""


class Locator:
    """Reads paths in reading order, because "that section" is the one last named."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self._last = Place()

    def locate(self, steps: list[Step], clause: Clause) -> list[Place]:
        """The places; none if the words point at nothing that can be told. A document step holds its final name."""
        head, *rest = steps
        places = self._opening(head, clause)
        for step in rest:
            places = [self._inside(place, step) for place in places]
        if places and places[-1].label and head.pointer != "this":
            self._last = places[-1]
        return places

    def between(self, first: Place, last: Place) -> list[Place]:
        """The places inside a range. This document's own numbering decides, since it may skip or insert numbers."""
        if first.document != last.document or first.divisions[:-1] != last.divisions[:-1]:
            return []
        if first.divisions != last.divisions:
            unit, _, start = first.divisions[-1].partition(" ") if first.divisions else ("", "", "")
            numbers = numbers_between(start, last.label.removeprefix(f"{unit} "))
            return [first._replace(divisions=(*first.divisions[:-1], f"{unit} {number}")) for number in numbers]
        numbered = {} if first.document or first.divisions else self.outline.numbered
        if first.label in numbered and last.label in numbered:
            inner = self.outline.between(numbered[first.label], numbered[last.label])
            if inner is not None:
                return [Place.parse(clause.label) for clause in inner]
        if first.provision != last.provision:
            numbers = numbers_between(first.provision, last.provision)
            return [Place(first.document, first.divisions, number) for number in numbers]
        if first.paragraph and first.paragraph != last.paragraph:
            numbers = numbers_between(str(first.paragraph), str(last.paragraph))
            return [first._replace(paragraph=int(number), items=()) for number in numbers]
        if first.items and last.items and first.items[:-1] == last.items[:-1]:
            numbers = numbers_between(first.items[-1], last.items[-1])
            return [first._replace(items=(*first.items[:-1], number)) for number in numbers]
        return []

    def _opening(self, step: Step, clause: Clause) -> list[Place]:
        if step.unit == "document":
            return [Place(step.number)]
        if step.pointer == "that":
            return self._last_named(step)
        if not step.number:
            return self._pointed(step, clause) if step.rank >= PROVISION else self._this_division(step, clause)
        if step.number.startswith("(") or (step.rank > PROVISION and self.outline.has_articles):
            return self._nearby(step, clause)
        if step.unit == "article" and (run := self.outline.run_of_articles(clause)):
            number, items = split_label(step.number)
            if number in run:
                return [Place(provision=run[number].label, items=items)]
            if number in self.outline.numbered:  # It is another law's, and a wrong link is worse than none.
                return []
        if step.rank >= PROVISION and (label := self._in_same_annex(step, clause)):
            return [Place.parse(label)]
        if self._is_no_provision(step):
            return self._nearby(step, clause, or_else=Place(items=(step.number,)))
        if step.rank > PROVISION and step.number not in self.outline.numbered:
            return self._nearby(step, clause, or_else=Place.parse(step.number))
        return [self._inside(Place(), step)]

    def _is_no_provision(self, step: Step) -> bool:
        """Where 4 is a chapter that holds 4.1.1, "section 4" is something else. "Item 4" is never rule 4."""
        is_smaller = step.rank > PROVISION or step.unit == "section"
        is_chapter = f"{step.number}.1.1" in self.outline.numbered
        return step.number.isdigit() and (step.unit == "item" or (is_smaller and is_chapter))

    def _in_same_annex(self, step: Step, clause: Clause) -> str:
        """In a schedule, "paragraph 3" is its own. "Section 3" is the body's, if the body has one."""
        number = split_label(step.number)[0]
        prefix = _RENUMBERED.match(clause.label)
        if not prefix or prefix[0] + number not in self.outline.numbered:
            return ""
        is_body = step.unit in ("section", "article", "rule") and number in self.outline.numbered
        return "" if is_body and not prefix[0].startswith(("Part", "Chapter")) else prefix[0] + step.number

    def _inside(self, place: Place, step: Step) -> Place:
        if not step.number:
            return place
        if step.rank < PROVISION or (
            step.unit == "section" and self.outline.has_articles and (place.divisions or not place.document)
        ):
            if place.provision and step.rank == PROVISION:
                return self._item(place, step)
            unit = "division" if step.unit == "section" else step.unit
            return place._replace(divisions=(*place.divisions, division_label(unit, step.number)))
        number, items = split_label(step.number)
        if not place.provision:
            return place._replace(provision=number, items=items)
        if step.rank == PARAGRAPH and number.isdigit() and not place.items:
            return place._replace(paragraph=int(number), items=items)
        return self._item(place, step)

    def _item(self, place: Place, step: Step) -> Place:
        number, items = split_label(step.number)
        if "." in number:  # "Rule 3, paragraph 3.2" gives the label whole
            return place._replace(provision=number, items=items)
        if self.outline.has_articles and len(number) == 1 and "A" <= number <= _LAST_ITEM_LETTER:
            number = str(ord(number) - ord("A") + 1)
        return place._replace(items=(*place.items, *([number] if number else []), *items))

    def _here(self, chain: list[Clause], clause: Clause) -> Place:
        """The place of the last provision in a chain, with its paragraph where an Article has several."""
        place = Place.parse(chain[-1].label)
        if self.outline.has_articles and len(self.outline.paragraphs(chain[0])) > 1:
            return place._replace(paragraph=self.outline.paragraph_of(chain[0], clause))
        return place

    def _nearby(self, step: Step, clause: Clause, or_else: Place | None = None) -> list[Place]:
        """A unit named without its provision, as in "subsection (2)": it is in the provision that names it."""
        chain = self.outline.provisions(clause)
        if not chain:
            return [or_else] if or_else else []
        if self.outline.has_articles and not step.number.startswith("("):
            if step.rank <= PARAGRAPH:
                return [self._inside(Place(provision=chain[0].label), step)]
            return [self._item_of_article(step, chain, clause)]
        items = self._item(Place(), step).items
        if not items:
            return [or_else] if or_else else []
        if self._is_definition_item(items[0], clause):
            return [Place.parse(chain[-1].label)]
        for depth in range(1, len(chain) + 1) if step.unit == "subsection" else range(len(chain), 0, -1):
            if self.outline.items(chain[depth - 1], items[0]):
                return [self._item(self._here(chain[:depth], clause), step)]
        whole = Place(provision=split_label(clause.label)[0])
        if or_else or f"{whole.provision}({items[0]})" in self.outline.numbered:
            return [or_else or self._item(whole, step)]
        runs_on = clause.text.count(f"({items[0]})") > 1
        return [self._item(Place.parse(clause.label) if runs_on else whole, step)]

    def _item_of_article(self, step: Step, chain: list[Clause], clause: Clause) -> Place:
        """ "Subparagraph 2" is in the list that is open, or else in the last one before."""
        if step.rank > PARAGRAPH + 1 and len(chain) > 2:
            return self._item(self._here(chain[:2], clause), step)
        earlier = None if len(chain) > 1 else self.outline.last_item(chain[0], step.number, clause.position)
        return self._item(self._here(chain[:1], earlier or clause), step)

    def _is_definition_item(self, number: str, clause: Clause) -> bool:
        """Items of a definition have no label, so the provision that holds the definition stands for them."""
        for holder in self.outline.document.lineage(clause):
            if holder.kind == "clause":
                break
            if holder.kind in ("definition", "item") and any(
                child.number.strip("().") == number for child in self.outline.children(holder)
            ):
                return True
        return False

    def _pointed(self, step: Step, clause: Clause) -> list[Place]:
        """ "This Rule", "the preceding two paragraphs", 次條."""
        if not (chain := self.outline.provisions(clause)):
            return []
        offsets = {"this": range(1), "following": range(1, 2)}.get(step.pointer, range(-step.count, 0))
        if step.unit == "section" and self.outline.has_articles:
            return self._this_division(step, clause)
        if step.rank == PROVISION:
            others = self.outline.neighbours(self._whole(step, chain[0]), offsets)
            return [Place(provision=split_label(other.label)[0]) for other in others]
        if step.rank == PARAGRAPH and (self.outline.has_articles or clause.kind == "paragraph"):
            here = self.outline.paragraph_of(chain[0], clause)
            numbers = [here + offset for offset in offsets if here + offset > 0]
            if numbers and self.outline.has_articles:
                return [Place(provision=chain[0].label, paragraph=number) for number in numbers]
            if numbers or len(chain) == 1:
                return [Place.parse(chain[-1].label)]
        outermost = step.unit == "subsection" or (self.outline.has_articles and step.rank <= PARAGRAPH + 1)
        depths = list(range(2 if self.outline.has_articles else min(2, len(chain)), len(chain) + 1))
        for depth in depths if outermost else depths[::-1]:
            if others := self.outline.neighbours(chain[depth - 1], offsets):
                return [self._here([*chain[: depth - 1], other], other) for other in others]
        return []

    def _whole(self, step: Step, provision: Clause) -> Clause:
        """Where rules are numbered 3.2.1, "this section" is 3.2."""
        parts = provision.label.split(".")
        if step.unit == "section" and len(parts) > 2:
            return self.outline.numbered.get(".".join(parts[:2]), provision)
        return provision

    def _this_division(self, step: Step, clause: Clause) -> list[Place]:
        if step.pointer != "this":
            return []
        unit = "Division" if step.unit == "section" else step.unit.capitalize()
        lineage = self.outline.document.lineage(clause)
        names = [name for holder in lineage if holder.kind == "part" and (name := self.outline.division_name(holder))]
        for index, name in enumerate(names):
            if name.startswith(unit):
                return [Place(divisions=tuple(names[index:][::-1]))]
        if step.unit == "chapter" and "." in clause.label:
            return [Place(divisions=(f"Chapter {clause.label.partition('.')[0]}",))]
        return [Place()] if step.rank == ANNEX else []

    def _last_named(self, step: Step) -> list[Place]:
        last = self._last
        if step.rank < PROVISION:
            return [Place(last.document, last.divisions[:1])] if last.divisions else []
        if not last.provision:
            return []
        if step.rank == PROVISION:
            return [last._replace(paragraph=0, items=())]
        if step.unit == "subsection":
            return [last._replace(items=last.items[:1])]
        return [last._replace(items=()) if step.rank == PARAGRAPH and last.paragraph else last]
