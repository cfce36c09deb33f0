"""A citation, as a person types it, to the provision with everything under it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import takewhile
from operator import eq
from typing import Any, NamedTuple

from hkrules.errors import BadInput, NotFound
from hkrules.model import LANGS, Lang
from hkrules.model.reading import ReadingReport
from hkrules.model.text import Clause
from hkrules.read.folding import fold_width
from hkrules.store.catalogue import RESTATEMENT, Catalogue, Entry
from hkrules.store.database import Reader, clean
from hkrules.store.index_keys import label_key
from hkrules.store.json_forms import clause_to_dict
from hkrules.store.loader import load_clauses
from hkrules.store.qualification_rows import Qualifier
from hkrules.store.reading_rows import load_reports

_MOST_NAMED = 6


class Link(NamedTuple):
    """A cross-reference, seen from either end."""

    citation: str
    """The provision in which the words stand."""
    words: str
    lang: Lang
    relation: str
    status: str
    target: str


@dataclass(slots=True)
class Version:
    """A provision in one language: its own clause, then all under it."""

    document: Entry
    clauses: list[Clause]

    @property
    def text(self) -> str:
        return "\n".join(f"{clause.number} {clause.text}".strip() for clause in self.clauses)


@dataclass(slots=True)
class Provision:
    citation: str
    versions: dict[Lang, Version]
    references: list[Link]
    cited_by: list[Link]
    misread: list[ReadingReport] = field(default_factory=list)
    """The reading report of each version that may have been read badly."""
    qualified_by: list[Qualifier] = field(default_factory=list)

    @property
    def restatement(self) -> bool:
        return any(version.document.restatement for version in self.versions.values())

    def to_dict(self) -> dict[str, Any]:
        document, _, label = self.citation.partition(":")
        return {
            "citation": self.citation,
            "document": document,
            "label": label,
            "notice": RESTATEMENT["en"] if self.restatement else "",
            "versions": {
                lang: {**v.document.to_dict(), "text": v.text, "clauses": list(map(clause_to_dict, v.clauses))}
                for lang, v in self.versions.items()
            },
            "references": [link._asdict() for link in self.references],
            "cited_by": [link._asdict() for link in self.cited_by],
            "qualified_by": [qualifier._asdict() for qualifier in self.qualified_by],
            "warnings": [report.warning() for report in self.misread],
        }


class Place(NamedTuple):
    """Where a provision begins."""

    entry: Entry
    position: int
    citation: str


def find_provision(reader: Reader, catalogue: Catalogue, citation: str, source: Lang | None) -> Provision:
    typed = clean(citation).strip()
    if not typed:
        raise BadInput("give a citation, such as otr-sch2:3(a)")
    found = places(reader, catalogue, typed)
    if not found:
        raise _absent(reader, catalogue, typed)
    # Languages may number a part differently, so it is the citations that must agree, not the positions.
    citations = list(dict.fromkeys(place.citation for place in found))
    if len(citations) > 1:
        raise BadInput(f"{typed} could be {_listed(citations)}; give the whole citation")
    versions = {}
    for lang in [source] if source else LANGS:
        if here := [place for place in found if place.entry.lang == lang]:
            clauses = {c.position: c for place in here for c in subtree(reader, place.entry, place.position)}
            versions[lang] = Version(here[0].entry, list(clauses.values()))
    if not versions:
        raise NotFound(f"{citations[0]} is not loaded in {'Chinese' if source == 'zh' else 'English'}")
    links = [link for version in versions.values() for link in _references(version)]
    cited_by = [link for version in versions.values() for link in _cited_by(reader, catalogue, citations[0], version)]
    reports = load_reports(reader, [version.document for version in versions.values()])
    misread = [report for report in reports if not report.read_well]
    return Provision(citations[0], versions, list(dict.fromkeys(links)), list(dict.fromkeys(cited_by)), misread)


def _split(catalogue: Catalogue, typed: str) -> tuple[str | None, str]:
    """The document's id as it is held (None for a bare label), and the label as typed."""
    # A document that took its twin's id still answers to the one that it was read with.
    ids = {_id_key(entry.read_as): entry.id for entry in catalogue.held}
    ids |= {_id_key(entry.id): entry.id for entry in catalogue.held}
    text = fold_width(typed).replace("：", ":")
    name, colon, label = text.rpartition(":")
    if colon:
        return ids.get(_id_key(name), name.strip()), label.strip()
    if whole := ids.get(_id_key(text)):
        return whole, ""
    name, _, label = text.partition(" ")
    return (ids[_id_key(name)], label.strip()) if _id_key(name) in ids else (None, text)


def _id_key(name: str) -> str:
    return "".join(fold_width(name).casefold().split()).rstrip(".")


def places(reader: Reader, catalogue: Catalogue, typed: str) -> list[Place]:
    """Every provision in force that a citation or a bare label could name. Position -1 is a whole document."""
    document, label = _split(catalogue, typed)
    key = label_key(label)
    if not key:
        return [Place(entry, -1, entry.id) for entry in catalogue.select(document)] if document and not label else []
    rows = reader.rows(
        "SELECT document_id, position, citation, label FROM clauses"
        " WHERE label_key = ?1 AND (?2 IS NULL OR document = ?2)"
        # Guidance has a label of its own. Any other note has that of what holds it.
        " AND (kind = 'clause' OR kind = 'note' AND label NOT IN ('', coalesce("
        "(SELECT label FROM clauses holder WHERE holder.id = clauses.parent_id), ''))) ORDER BY id",
        (key, document),
    )
    rows = [row for row in rows if row["document_id"] in catalogue.by_row]
    if document:  # 5(a) and 5(A) can both exist, and then case decides.
        rows = [row for row in rows if row["label"] == label.replace(" ", "").rstrip(".")] or rows
    found = [Place(catalogue.by_row[row["document_id"]], row["position"], row["citation"]) for row in rows]
    return found or (_parts(reader, catalogue.select(document), key) if document else [])


def _parts(reader: Reader, entries: list[Entry], key: str) -> list[Place]:
    """A part or chapter has no label, so it goes by its printed number."""
    return [
        Place(entry, position, f"{entry.id}:{number}")
        for entry in entries
        for position, number in reader.rows(
            "SELECT position, number FROM clauses WHERE document_id = ? AND kind = 'part'", [entry.row]
        )
        if label_key(number) == key
    ]


def subtree(reader: Reader, entry: Entry, position: int) -> list[Clause]:
    """A clause and all under it, without loading the rest of its document."""
    if position < 0:
        return load_clauses(reader, entry, 0, entry.clauses)
    root = entry.first_clause_id + position
    after = reader.rows(
        "SELECT position FROM clauses WHERE id > ?1 AND id < ?2 AND coalesce(parent_id, 0) < ?1 ORDER BY id LIMIT 1",
        (root, entry.first_clause_id + entry.clauses),
    )
    return load_clauses(reader, entry, position, after[0][0] if after else entry.clauses)


def _cite(entry: Entry, clause: Clause) -> str:
    return f"{entry.id}:{clause.label}" if clause.label else entry.id


def _references(version: Version) -> Iterable[Link]:
    entry = version.document
    for clause in version.clauses:
        for r in clause.references:
            yield Link(_cite(entry, clause), clause.words(r.span), entry.lang, r.relation, r.status, r.target)


def _cited_by(reader: Reader, catalogue: Catalogue, citation: str, version: Version) -> Iterable[Link]:
    """References from elsewhere to the provision or to anything under it."""
    entry = version.document
    inside = {entry.first_clause_id + clause.position for clause in version.clauses}
    targets = {citation, *(_cite(entry, clause) for clause in version.clauses if clause.label)}
    rows = reader.rows(
        "SELECT r.citation, words, r.lang, relation, status, target, clause_id, document_id"
        " FROM cross_references r JOIN clauses c ON c.id = clause_id WHERE target BETWEEN ? AND ? ORDER BY r.id",
        (min(targets), max(targets)),
    )
    for *link, clause_id, document_id in rows:
        found = Link(*link)
        # A reference from the other language counts here only when the target has no text in that language.
        ours = found.lang == entry.lang or (entry.id, found.lang) not in catalogue.by_name
        if ours and found.target in targets and clause_id not in inside and document_id in catalogue.by_row:
            yield found


def check_document(catalogue: Catalogue, document: str) -> None:
    """Raise `NotFound`, with the nearest ids, unless the document is in force."""
    catalogue.check_in_force(document)
    if document not in catalogue.edition_of:
        nearest = get_close_matches(document.casefold(), catalogue.edition_of, cutoff=0.5)
        advice = f"did you mean {_listed(nearest)}?" if nearest else f"name {_listed(list(catalogue.edition_of))}"
        raise NotFound(f"no document {document!r} is loaded; {advice}")


def _absent(reader: Reader, catalogue: Catalogue, typed: str) -> NotFound:
    document, label = _split(catalogue, typed)
    if document is not None:
        check_document(catalogue, document)
    key = label_key(label)
    rows = reader.rows(
        "SELECT citation, label_key, document_id FROM clauses WHERE kind = 'clause' AND "
        + ("document_id IN (SELECT id FROM documents WHERE document = ?)" if document else "label_key GLOB ? || '*'"),
        [document or key[:1]],
    )
    held = {citation: other for citation, other, row in rows if row in catalogue.by_row}

    def distance(citation: str) -> tuple[int, bool, int]:
        other = held[citation]
        shared = sum(1 for _ in takewhile(bool, map(eq, key, other)))
        return -shared, not key.startswith(other + "("), abs(len(other) - len(key))

    nearest = sorted(held, key=distance)[:3] or get_close_matches(typed.casefold(), catalogue.edition_of)
    advice = f"did you mean {_listed(nearest)}?" if nearest else "a citation looks like otr-sch2:3(a)"
    return NotFound(f"{typed} is not in the loaded text; {advice}")


def _listed(names: list[str]) -> str:
    *first, last = (
        names if len(names) <= _MOST_NAMED + 1 else [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    )
    return f"{', '.join(first)} or {last}" if first else last
