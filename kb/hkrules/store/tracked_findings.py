"""Findings as they are kept: each with an id, and a digest of the clauses that it rests on.

Decisions in users' knowledge bases hold these ids and digests, so the way that they are made must never change.
"""

import base64
import hashlib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal

from hkrules.model import LANGS, Lang
from hkrules.model.finding import Finding, Mark
from hkrules.model.text import Document
from hkrules.store.catalogue import RESTATEMENT
from hkrules.store.decisions import Decision, Grounds

Origin = Literal["compare", "lint", "reviewer"]
State = Literal["open", "reopened", "accepted", "dismissed"]
STATES: tuple[State, ...] = ("open", "reopened", "accepted", "dismissed")

_STRAIGHT = dict(zip("‘’“”\u2010", "''\"\"-", strict=True))
_CURLY = re.compile(f"[{''.join(_STRAIGHT)}]")


@dataclass(slots=True)
class TrackedFinding(Finding):
    """A finding with its id and where its review stands."""

    id: str = ""
    origin: Origin = "compare"
    restatement: bool = False
    en_digest: str = ""
    """Stands for the wording of the English clause; "" if the finding does not rest on one."""
    zh_digest: str = ""
    state: State = "open"
    reason: str = ""
    """Why a decision no longer holds, when that is what reopened it."""
    reason_zh: str = ""
    history: list[Decision] = field(default_factory=list)
    """Every decision and comment, oldest first."""
    grounds: Grounds = field(default=Grounds(), compare=False)
    """What a decision on it would rest on. It is worked out only where there are decisions: see `set_grounds`."""
    bundled: bool = field(default=False, compare=False)
    """It is on the corpus that came with hkrules, and on no file of the user's. Set with `grounds`."""
    added: Decision | None = None
    """For a reviewer's own finding: who added it and when, and the text as it stood then."""

    @property
    def citation(self) -> str:
        return f"{self.document}:{self.label}" if self.label else self.document

    @property
    def fails(self) -> bool:
        """It is an error that nobody has dismissed."""
        return self.severity == "error" and self.state != "dismissed"

    def anonymous(self) -> "TrackedFinding":
        """A copy for those who may see where a review stands, but not who said what."""
        history = [decision._replace(who="—", comment="") for decision in self.history]
        added = self.added and self.added._replace(who="—")
        return replace(self, history=history, added=added, reason="", reason_zh="")

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        return {
            "id": self.id,
            "origin": self.origin,
            "citation": self.citation,
            **Finding.to_dict(self, lang),
            "state": self.state,
            "reason": self.reason_zh if lang == "zh" else self.reason,
            "history": [decision.to_dict() for decision in self.history],
            **({"added_by": self.added.who, "added_at": self.added.decided_at} if self.added else {}),
            "notice": RESTATEMENT[lang] if self.restatement else "",
        }


def bare(text: str) -> str:
    """The text without what wrapping or saving a file changes: white space, character width and curly quotes."""
    return _CURLY.sub(lambda mark: _STRAIGHT[mark[0]], "".join(unicodedata.normalize("NFKC", text).split()))


def track(origin: Origin, findings: Iterable[Finding], documents: Iterable[Document]) -> list[TrackedFinding]:
    """Give each finding its id and digests. `documents` are those that the findings were made from."""
    wordings = {(document.id, document.lang): _Wording(document) for document in documents}
    seen: Counter[tuple[str, ...]] = Counter()
    values = attrgetter(*(each.name for each in fields(Finding)))
    tracked = []
    for finding in findings:
        key = origin, finding.kind, finding.document, finding.label, bare(finding.en), bare(finding.zh)
        seen[key] += 1
        item = TrackedFinding(*values(finding))
        item.id, item.origin = base64.b32encode(_hash([*key, str(seen[key])])[:5]).decode().lower(), origin
        marks: dict[Lang, Mark | None] = {"en": finding.en_mark, "zh": finding.zh_mark}
        # A lint finding is about one text, so it must not depend on whether the other language is loaded.
        langs = [lang for lang in LANGS if (item.document, lang) in wordings and (marks[lang] or origin == "compare")]
        digests = {lang: wordings[item.document, lang].digest(item.label, marks[lang]) for lang in langs}
        item.en_digest, item.zh_digest = digests.get("en", ""), digests.get("zh", "")
        item.restatement = any(wordings[item.document, lang].document.restatement for lang in langs)
        tracked.append(item)
    return tracked


def _hash(parts: Iterable[str]) -> bytes:
    return hashlib.sha256("\n".join(parts).encode(errors="replace")).digest()


class _Wording:
    """Digests of one document's provisions."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._digests: dict[str, str] = {}

    @cached_property
    def _texts(self) -> dict[str, list[str]]:
        texts = defaultdict(list)
        for clause in self.document.clauses:
            if clause.label and clause.kind not in ("definition", "item"):
                texts[clause.label].append(clause.text)
        return texts

    def digest(self, label: str, mark: Mark | None) -> str:
        """Of every paragraph and table under the label. A definition, or a paragraph with no label, stands alone."""
        if mark:
            clause = self.document.clauses[mark.position]
            if not clause.label or clause.kind in ("definition", "item"):
                return _digest([clause.text])
            label = clause.label
        if label not in self._digests:
            self._digests[label] = _digest(self._texts[label]) if label in self._texts else ""
        return self._digests[label]


def _digest(texts: list[str]) -> str:
    return _hash([bare("".join(texts))])[:8].hex()
