"""The editions of a knowledge base in order of date, what each changed, and one provision's way through them."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from hkrules.diff import ClauseChange, Diff, diff
from hkrules.model import Lang
from hkrules.model.text import Document
from hkrules.store.catalogue import Catalogue, DateLike, Entry, editions, entries
from hkrules.store.citation_lookup import check_document
from hkrules.store.database import Reader
from hkrules.store.loader import load_document, load_source


class Amendment(NamedTuple):
    """One document changes, or first appears, on one day."""

    day: str
    document: str
    before: tuple[Entry, ...]
    after: tuple[Entry, ...]


class Revision(NamedTuple):
    """What an amendment does to one provision and all under it."""

    day: str
    citation: str
    """The provision from that day on; "" if it is removed."""
    changes: list[tuple[Lang, ClauseChange]]

    @property
    def only_renumbered(self) -> bool:
        return all(change.only_renumbered for _, change in self.changes)


class Timeline:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._diffs: dict[Amendment, Diff] = {}

    @cached_property
    def days(self) -> list[str]:
        """On which an edition comes into force."""
        begins = {edition.date: edition.in_force_from for edition in editions(self._reader)}
        return sorted({begins[entry.edition] for entry in entries(self._reader)})

    @cached_property
    def _amendments(self) -> list[Amendment]:
        """A file that an edition holds again, unchanged, is none."""
        found = []
        held: dict[str, tuple[Entry, ...]] = {}
        for day in self.days if self.days[1:] else ():
            now = defaultdict(list)
            for entry in Catalogue(self._reader, day).select():
                now[entry.id].append(entry)
            for id, after in now.items():
                if day != self.days[0] and self._texts(held.get(id, ())) != self._texts(tuple(after)):
                    found.append(Amendment(day, id, held.get(id, ()), tuple(after)))
                held[id] = tuple(after)
        return found

    def amendments(self, document: str | None = None, after: str = "") -> list[Amendment]:
        """Those that come into force later than a day, earliest first."""
        wanted = (one for one in self._amendments if one.day > after and document in (None, one.document))
        return [one for one in wanted if self.changes(one).changed]

    def changes(self, amendment: Amendment) -> Diff:
        if amendment not in self._diffs:
            self._diffs[amendment] = diff(map(self._load, amendment.before), map(self._load, amendment.after))
        return self._diffs[amendment]

    def between(self, old: DateLike | None, new: DateLike | None, document: str | None = None) -> Diff:
        sides = [Catalogue(self._reader, day) for day in (old, new)]
        if document is not None and not any(document in side.edition_of for side in sides):
            check_document(sides[1], document)
        before, after = ([self._load(entry) for entry in side.select(document)] for side in sides)
        return diff(before, after)

    def history(self, citation: str, day: str) -> list[Revision]:
        """Every change to the provision that has this citation on `day`, earliest first, through any renumbering."""
        id, _, label = citation.partition(":")
        amendments, found = self.amendments(id) if label else [], []
        for forwards in (False, True):
            known: str | None = label
            for amendment in [one for one in amendments if (one.day > day) == forwards][:: 1 if forwards else -1]:
                if known is None:
                    break
                changes, other = self._touching(amendment, known, forwards)
                if changes:
                    later = other if forwards else known
                    found.append(Revision(amendment.day, f"{id}:{later}" if later else "", changes))
                known = other
        return sorted(found, key=lambda revision: revision.day)

    def _touching(
        self, amendment: Amendment, label: str, is_old: bool
    ) -> tuple[list[tuple[Lang, ClauseChange]], str | None]:
        """The changes to a provision that is known on one side of an amendment, and its label on the other side."""
        found: list[tuple[Lang, ClauseChange]] = []
        labels: list[str | None] = []
        for changed in self.changes(amendment).documents:
            here, there = (changed.old, changed.new) if is_old else (changed.new, changed.old)
            if not (here and there and (own := _positions(here, label))):
                continue
            sides = [(c, c.old, c.new) if is_old else (c, c.new, c.old) for c in changed.changes]
            heads = [far for _, near, far in sides if near and near.position == min(own)]
            other = next((far.label if far else None for far in heads), label)
            theirs = _positions(there, other) if other is not None else set()
            labels.append(other)
            found += [
                (here.lang, change)
                for change, near, far in sides
                if (near.position in own if near else far and far.position in theirs)
                and not (change.only_renumbered and near and near.position != min(own))
            ]
        return found, labels[0] if labels else None

    def _texts(self, versions: tuple[Entry, ...]) -> list[tuple[str, str]]:
        sql = "SELECT text FROM sources WHERE id = ?"
        return sorted((entry.lang, self._reader.rows(sql, [entry.source_id])[0][0]) for entry in versions)

    def _load(self, entry: Entry) -> Document:
        return load_document(self._reader, entry, load_source(self._reader, entry.source_id))


def _positions(document: Document, label: str) -> set[int]:
    """Of a provision and all under it."""
    first = next((clause for clause in document.clauses if clause.label == label), None)
    return {clause.position for clause in document.subtree(first)} if first else set()
