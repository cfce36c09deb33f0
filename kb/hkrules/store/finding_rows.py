"""The `findings` and `glossary` tables, written at build time and read back."""

import json
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from hkrules.errors import BadInput, NotFound
from hkrules.model.finding import Mark
from hkrules.model.text import Document
from hkrules.store.catalogue import Catalogue
from hkrules.store.database import Reader, clean
from hkrules.store.decision_history import apply_decisions
from hkrules.store.decisions import load_decisions
from hkrules.store.grounds import set_grounds
from hkrules.store.own_findings import load_own_findings, placed
from hkrules.store.tracked_findings import TrackedFinding

if TYPE_CHECKING:
    from hkrules.link.glossary import Entry, Glossary
    from hkrules.store.writer import Writer

_SHORTEST_ID = 4


def add_findings(writer: "Writer", edition: str, findings: Iterable[TrackedFinding]) -> None:
    for f in findings:
        marks: list[Any] = []
        for lang, mark in (("en", f.en_mark), ("zh", f.zh_mark)):
            marks += (
                (writer.clause_id(f.document, lang, mark.position), mark.position, *mark.span) if mark else [None] * 4
            )
        writer.add(
            "findings",
            *(f.id, f.citation, f.document, f.label, f.origin, f.kind, f.severity, f.message, f.message_zh, f.en, f.zh),
            *(f.group, f.group_zh, json.dumps(f.example, ensure_ascii=False), edition, f.restatement),
            *(*marks, f.en_digest, f.zh_digest),
        )


def load_findings(
    reader: Reader, catalogue: Catalogue, document: str | None, texts: Callable[[str], list[Document]]
) -> list[TrackedFinding]:
    """Those of the editions in force and reviewers' own, by document, with their decisions.

    `texts` gives a document's versions. It is called only for those that have been reviewed.
    """
    findings: list[TrackedFinding] = []
    decisions, added = load_decisions(reader.rows, document), load_own_findings(reader.rows)
    reviewed = {decision.document for decision in decisions} | {own.document for own in added}
    for id in [document] if document else dict.fromkeys(entry.id for entry in catalogue.select()):
        query = "SELECT * FROM findings WHERE document = ? AND edition = ? ORDER BY id"
        found = [finding_of(row) for row in reader.rows(query, [id, catalogue.edition_of[id]])]
        if id in reviewed:
            found += placed(added, texts(id))
            set_grounds(found, texts(id))
            query = "SELECT 1 FROM editions WHERE edition = ? AND bundled"
            bundled = bool(reader.rows(query, [catalogue.edition_of[id]]))
            for finding in found:
                finding.bundled = bundled
            apply_decisions(found, (decision for decision in decisions if decision.document == id))
        findings += found
    return findings


def finding_of(row: Any) -> TrackedFinding:
    en_mark, zh_mark = (
        None if row[position] is None else Mark(row[position], (row[start], row[end]))
        for position, start, end in (("en_position", "en_start", "en_end"), ("zh_position", "zh_start", "zh_end"))
    )
    return TrackedFinding(
        *(row["kind"], row["severity"], row["document"], row["label"], row["message"], row["message_zh"]),
        *(row["en"], row["zh"], en_mark, zh_mark, row["cause"], row["cause_zh"]),
        example={} if row["example"] == "{}" else json.loads(row["example"]),
        id=row["finding"],
        origin=row["origin"],
        restatement=bool(row["restatement"]),
        en_digest=row["en_digest"],
        zh_digest=row["zh_digest"],
    )


def locate_finding(reader: Reader, catalogue: Catalogue, typed: str) -> tuple[str, str]:
    """The whole id and the document of the one finding in force whose id begins as typed."""
    start = clean(typed).strip().lower()
    query = "SELECT finding, document, edition FROM findings WHERE substr(finding, 1, ?) = ?"
    rows = reader.rows(query, [len(start), start]) if len(start) >= _SHORTEST_ID else []
    held = {(id, document) for id, document, edition in rows if catalogue.edition_of.get(document) == edition}
    added = load_own_findings(reader.rows) if len(start) >= _SHORTEST_ID else []
    held |= {
        (a.finding, a.document) for a in added if a.finding.startswith(start) and a.document in catalogue.edition_of
    }
    found = sorted(held)
    if len(found) > 1:
        raise BadInput(f"more than one finding begins {start}: {', '.join(id for id, _ in found[:5])}")
    if not found:
        where = (
            "; it is in another edition, so give --as-of" if rows else f" in {reader.path}; see `hkrules review list`"
        )
        hint = "" if rows else " (files must be built before their findings can be reviewed)"
        raise NotFound(f"there is no finding {start[:40]!r}{where}{hint}")
    return found[0]


def add_glossary(writer: "Writer", edition: str, glossary: "Glossary") -> None:
    for sense, entry in enumerate(glossary.entries, 1):
        about = entry.origin, json.dumps(entry.variants, ensure_ascii=False), entry.term_of_art, entry.contrast
        for rank, zh in enumerate(entry.zh):
            writer.add("glossary", entry.en, zh, not rank, *about, sense, edition)


def load_terms(reader: Reader, editions: Iterable[str]) -> list["Entry"]:
    """The glossary entries of some editions, each once."""
    from hkrules.link.glossary import Entry

    senses: dict[tuple[str, int], Entry] = {}
    query = "SELECT * FROM glossary WHERE edition IN (SELECT value FROM json_each(?)) ORDER BY id"
    for row in reader.rows(query, [json.dumps(list(editions))]):
        about = row["origin"], tuple(json.loads(row["variants"])), bool(row["term_of_art"]), row["contrast"]
        entry = senses.get((row["edition"], row["sense"])) or Entry(row["en"], (), *about)
        senses[row["edition"], row["sense"]] = entry._replace(zh=(*entry.zh, row["zh"]))
    return list(dict.fromkeys(senses.values()))
