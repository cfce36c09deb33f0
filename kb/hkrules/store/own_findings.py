"""The `review_findings` table: findings that people added. Rows are only ever added, and no build owns them."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Mark, Severity
from hkrules.model.text import Clause, Document
from hkrules.store.decisions import Decision, Grounds, Rows, create_log, has_table, new_ids
from hkrules.store.grounds import Scopes, plain
from hkrules.store.tracked_findings import TrackedFinding

OWN_FINDINGS = "review_findings"
KIND = "added"
_TELLING = 12
"""Fewer characters than this do not tell which clause some words came from."""


class OwnFinding(NamedTuple):
    """A finding as it was added. `en_label` and `zh_label` say where its words stood in each text."""

    finding: str
    who: str
    added_at: str
    severity: Severity
    message: str
    document: str
    en_label: str
    zh_label: str
    en: str
    zh: str
    en_scope: str
    zh_scope: str
    en_file: str
    zh_file: str


def insert_own_finding(connection: sqlite3.Connection, own: OwnFinding) -> None:
    create_log(connection, OWN_FINDINGS, [f"{name} TEXT NOT NULL" for name in OwnFinding._fields])
    places = ", ".join("?" * len(own))
    connection.execute(f"INSERT INTO {OWN_FINDINGS} ({', '.join(OwnFinding._fields)}) VALUES ({places})", own)


def load_own_findings(rows: Rows) -> list[OwnFinding]:
    if not has_table(rows, OWN_FINDINGS):
        return []
    moved = new_ids(rows)
    stored = (OwnFinding(*row) for row in rows(f"SELECT {', '.join(OwnFinding._fields)} FROM {OWN_FINDINGS}", ()))
    return [own._replace(document=moved.get(own.document, own.document)) for own in stored]


def placed(added: Iterable[OwnFinding], documents: Iterable[Document]) -> list[TrackedFinding]:
    """Those that are about these documents, each marked where its words stand now."""
    texts = {(document.id, document.lang): Scopes(document) for document in documents}
    findings = []
    for own in added:
        if not (held := {lang: texts[own.document, lang] for lang in LANGS if (own.document, lang) in texts}):
            continue
        marks = {lang: mark for lang, scopes in held.items() if (mark := _mark(own, lang, scopes))}
        clauses = [held[lang].document.clauses[mark.position] for lang, mark in marks.items()]
        label = clauses[0].label if clauses else own.en_label or own.zh_label
        finding = TrackedFinding(KIND, own.severity, own.document, label, own.message, "", own.en, own.zh)
        finding.en_mark, finding.zh_mark = marks.get("en"), marks.get("zh")
        finding.id, finding.origin = own.finding, "reviewer"
        finding.restatement = any(scopes.document.restatement for scopes in held.values())
        grounds = Grounds(own.en_scope, own.zh_scope, own.en_file, own.zh_file)
        about = "reviewer", KIND, own.document, label, own.en, own.zh, "", ""
        finding.added = Decision(0, 0, own.finding, "comment", own.who, own.added_at, "", *about, (grounds,))
        findings.append(finding)
    return findings


def find_words(words: str, clause: Clause) -> Span | None:
    """Where some words stand in a clause, whatever their script, width, spacing or case."""
    wanted = plain(words).lower()
    if not wanted or (start := plain(clause.text).lower().find(wanted)) < 0:
        return None
    offsets = [at for at, char in enumerate(clause.text) for _ in plain(char).lower()]
    return offsets[min(start, len(offsets) - 1)], offsets[min(start + len(wanted), len(offsets)) - 1] + 1


def _mark(own: OwnFinding, lang: Lang, scopes: Scopes) -> Mark | None:
    """In the provision that is unchanged, whatever its number; else where the words are; else under the old label."""
    words, label, scope = (own.en, own.en_label, own.en_scope) if lang == "en" else (own.zh, own.zh_label, own.zh_scope)
    if not scope:
        return None
    clauses = sorted(scopes.document.clauses, key=lambda clause: clause.label != label)
    holding = [clause for clause in clauses if plain(words).lower() in plain(clause.text).lower()]
    unchanged = (clause for clause in holding if scopes.of(clause) == scope)
    alone = holding if len(holding) == 1 and len(words) >= _TELLING else []
    labelled = (clause for some in (holding, clauses) for clause in some[:1] if clause.label == label)
    if not (clause := next(unchanged, None) or next(iter(alone), None) or next(labelled, None)):
        return None
    return Mark(clause.position, find_words(words, clause) or (0, len(clause.text) if words else 0))
