"""References to their targets. A wrong link is worse than none, so whatever is in doubt stays unlinked."""

import re

from hkrules.link.document_names import Library, parent_rulebook
from hkrules.model.meaning import Reference
from hkrules.model.text import Clause
from hkrules.parse.divisions import ANNEXES
from hkrules.parse.outline import Outline, Place


def resolve_references(outline: Outline, library: Library) -> None:
    parent = parent_rulebook(outline.document.id)
    for clause in outline.document.clauses:
        for reference in clause.references:
            place = Place.parse(reference.label)
            name = reference.document
            # Trading procedures are numbered 3.1, 3.2, so a plain number that they lack is one of the rules.
            if parent and not name and place.provision.isalnum() and place.provision not in outline.numbered:
                name = parent.names["en"][0]
            _resolve(reference, place._replace(document=name), clause, outline, library)


def _resolve(reference: Reference, place: Place, clause: Clause, outline: Outline, library: Library) -> None:
    document = outline.document
    outermost = place.divisions[0] if place.divisions else ""
    holder = library.find(place.document, outermost) if place.document else document.id
    reference.status, reference.target = "external" if holder is None else "absent", ""
    if holder is None:
        return
    if outermost == library.annexes.get(holder):
        place = place._replace(divisions=place.divisions[1:])
    is_own = holder == document.id
    # A provision that this version lacks is absent from it, whatever the other language has.
    for version in [outline] if is_own else library.versions(holder, document.lang):
        if (label := _find(place, version, clause if is_own else None)) is not None:
            reference.status, reference.target = "resolved", f"{holder}:{label}" if label else holder
            return


def _find(place: Place, outline: Outline, near: Clause | None) -> str | None:
    """The label that a place has in a document: "" for the document or a part of it, None if it is not there."""
    if not place.provision:
        return _division(place, outline, near) if place.divisions else None if place.items else ""
    for division in outline.find_divisions(place.divisions, near)[:1]:
        if inside := outline.provisions_in(division).get(place.provision):
            return _within(inside, place, outline)
    # A schedule numbers its provisions afresh, so none outside it will do, unless it has a letter as A1.2 does.
    if place.divisions and place.divisions[0].startswith(ANNEXES) and not place.provision[0].isalpha():
        return None
    if provision := outline.numbered.get(place.provision):
        return _within(provision, place, outline)
    # Some rulebooks print 3.2(1) and 3.2(2) with no 3.2 above them.
    items = (str(place.paragraph), *place.items) if place.paragraph else place.items
    for first in items[:1] or ("1", "a"):
        if provision := outline.numbered.get(f"{place.provision}({first})"):
            return _within(provision, Place(items=items[1:]), outline)
    return None


def _within(provision: Clause, place: Place, outline: Outline) -> str | None:
    items = place.items
    positions = range(provision.position, len(outline.document.clauses))
    if place.paragraph:
        starts = outline.paragraphs(provision)
        if outline.items(provision, str(place.paragraph)) and not (outline.has_articles and starts):
            items = (str(place.paragraph), *items)
        elif place.paragraph > max(len(starts), 1):
            return None
        elif starts:
            end = starts[place.paragraph] if place.paragraph < len(starts) else positions.stop
            positions = range(starts[place.paragraph - 1], end)
    for item in items:
        # With no paragraph named, it is the first list that is meant.
        inner = next(iter(outline.items(provision, item)), None)
        if inner and inner.position not in positions:
            inner = outline.last_item(provision, item, positions.stop)
        if inner is None or inner.position not in positions:
            return provision.label if item in outline.unlabelled_items(provision) else None
        provision = inner
    return provision.label


def _division(place: Place, outline: Outline, near: Clause | None) -> str | None:
    if found := outline.find_divisions(place.divisions, near):
        return found[0].label if len(found) == 1 else ""
    unit, _, number = place.divisions[-1].partition(" ")
    # Chapter 4 of a rulebook numbered 4.1, 4.2, and Appendix B5, may be printed as plain provisions.
    is_chapter = unit == "Chapter" and f"{number}.1" in outline.numbered
    is_annex = unit in ANNEXES and re.fullmatch("[A-Z][0-9.]+", number)
    return number if len(place.divisions) == 1 and number in outline.numbered and (is_chapter or is_annex) else None
