"""Decisions on findings: accept one as a real fault, dismiss it, comment on it, or reopen it."""

import datetime
import getpass
import os
import warnings
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path
from typing import get_args

from hkrules.errors import BadInput, HkrulesError
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model.finding import Finding
from hkrules.model.text import Document
from hkrules.store.database import Reader, clean, is_unbuilt, locate
from hkrules.store.decision_history import apply_decisions
from hkrules.store.decisions import Action, Decision, append, load_decisions
from hkrules.store.grounds import set_grounds
from hkrules.store.own_findings import load_own_findings, placed
from hkrules.store.tracked_findings import Origin, TrackedFinding, track

ACTIONS: tuple[Action, ...] = get_args(Action)

_LONGEST_NAME = 200
_LONGEST_COMMENT = 10_000


def decide(
    kb: KnowledgeBase, action: Action, ids: str | Iterable[str], *, who: str | None = None, comment: str = ""
) -> list[TrackedFinding]:
    """Record one of `ACTIONS` on some findings, all or none, and return them as they then stand.

    The decision is on the text that `kb` holds: if a build has changed the clause since, the finding comes back
    reopened. `who` defaults to HKRULES_USER, else the name that the user is logged in under.
    """
    comment = clean(comment).strip()
    if action not in ACTIONS:
        raise BadInput(f"a decision is one of {', '.join(ACTIONS)}, not {action[:40]!r}")
    author = checked_author(who, comment)
    if action == "comment" and not comment:
        raise BadInput("the comment is empty")
    chosen = {found.id: found.document for found in map(kb.finding, [ids] if isinstance(ids, str) else ids)}
    # A finding's history is worked out among all those of its document.
    findings = [finding for document in set(chosen.values()) for finding in kb.findings(document)]
    by_id = {finding.id: finding for finding in findings}
    set_grounds(findings, (text for document in set(chosen.values()) for text in kb.texts(document)))
    now = timestamp()

    def rows(earlier: list[Decision]) -> list[Decision]:
        apply_decisions(findings, earlier)
        added = []
        for number, f in enumerate((by_id[id] for id in chosen), earlier[-1].id + 1 if earlier else 1):
            about = f.origin, f.kind, f.document, f.label, f.en, f.zh, f.en_digest, f.zh_digest
            thread = f.history[0].thread if f.history else number
            added.append(Decision(number, thread, f.id, action, author, now, comment, *about, (f.grounds,)))
        apply_decisions(findings, [*earlier, *added])
        return added

    append(kb.path, rows)
    return [by_id[id] for id in chosen]


def reviewed(
    origin: Origin,
    found: list[Finding],
    documents: list[Document],
    db: Path | None,
    warn: Callable[[str], None] = warnings.warn,
) -> list[TrackedFinding]:
    """Findings just made from files, with the decisions of the knowledge base in use, if there is one.

    The origin `reviewer` gives the findings that reviewers added there on documents with the same ids.
    """
    findings = track(origin, found, documents)
    if (findings or origin == "reviewer") and not is_unbuilt(path := locate(db)):
        try:
            with closing(Reader(path)) as reader:
                decisions = load_decisions(reader.rows)
                findings += placed(load_own_findings(reader.rows), documents) if origin == "reviewer" else []
            if decisions or origin == "reviewer":
                set_grounds(findings, documents)
                apply_decisions(findings, decisions, renamed=True)
        except HkrulesError as error:
            warn(f"review decisions are not applied: {error}")
    return findings


def _user() -> str:
    try:
        return os.environ.get("HKRULES_USER") or getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in some containers
        return ""


def timestamp() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def checked_author(who: str | None, comment: str) -> str:
    """The name to record with some words, once both are known to be of a size to keep."""
    name = " ".join(clean(_user() if who is None else who).split())
    if not name:
        raise BadInput("a decision needs the name of who made it; give --by NAME or set HKRULES_USER")
    if len(name) > _LONGEST_NAME or len(comment) > _LONGEST_COMMENT:
        raise BadInput(f"a name may have at most {_LONGEST_NAME} characters, and a comment {_LONGEST_COMMENT:,}")
    return name
