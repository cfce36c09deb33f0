"""The text that a decision rests on, as digests that change only when its meaning can.

Users' knowledge bases hold these digests, so the way that they are made must never change.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, lru_cache
from unicodedata import normalize

from hkrules.model import LANGS, Lang
from hkrules.model.finding import Mark
from hkrules.model.text import Clause, Document
from hkrules.parse.lead_ins import unfinished, with_lead_ins
from hkrules.read.folding import fold
from hkrules.store.decisions import Grounds
from hkrules.store.tracked_findings import TrackedFinding

_QUOTES = re.compile("['‘’“”「」『』]")


@lru_cache(maxsize=5_000)
def plain(text: str) -> str:
    """The text without its script, character width, white space or style of quotation marks."""
    return _QUOTES.sub('"', fold("".join(normalize("NFKC", text).split())))


class Scopes:
    """For each clause of a document, the words that must be read with it."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._digests: dict[int, str] = {}

    def of_label(self, label: str) -> str:
        """The digest of a provision, or "" if there is none with that label."""
        return self.of(self._provisions[label]) if label in self._provisions else ""

    def of(self, clause: Clause) -> str:
        """The digest of its provision with all its items, and of the words that lead in to it or finish it."""
        if clause.kind not in ("definition", "item", "note"):
            clause = self._provisions.get(clause.label, clause)
        if clause.position not in self._digests:
            under = [one for one in self._under(clause) if one is clause or one.kind != "note"]
            words = plain("".join(one.text for one in (*self._around(clause), *under)))
            self._digests[clause.position] = hashlib.sha256(words.encode(errors="replace")).hexdigest()[:16]
        return self._digests[clause.position]

    def _under(self, clause: Clause) -> list[Clause]:
        if clause.kind in ("part", "heading"):
            return [clause]
        items = (one for item in self._items[clause.position] for one in self.document.subtree(item))
        return list({one.position: one for one in (*self.document.subtree(clause), *items)}.values())

    def _around(self, clause: Clause) -> list[Clause]:
        """Each lead-in, outwards, and the paragraph that ends its sentence after the list."""
        clauses = self.document.clauses
        found: list[Clause] = []
        while True:
            parent = clauses[clause.parent] if clause.parent is not None else None
            holds = parent and not parent.titled and parent.kind not in ("part", "heading")
            if not (lead_in := self._lead_ins.get(clause.position) or (parent if holds else None)):
                return found
            found.append(clause := lead_in)
            if items := self._items[lead_in.position]:
                last = self.document.subtree(items[-1])[-1]
                after = clauses[last.position + 1 : last.position + 2]
                found += [tail for tail in after if tail.kind == "paragraph" and unfinished(last)]

    @cached_property
    def _provisions(self) -> dict[str, Clause]:
        return {clause.label: clause for clause in reversed(self.document.clauses) if clause.kind == "clause"}

    @cached_property
    def _lead_ins(self) -> dict[int, Clause]:
        return {clause.position: lead_in for clause, lead_in in with_lead_ins(self.document) if lead_in}

    @cached_property
    def _items(self) -> defaultdict[int, list[Clause]]:
        items = defaultdict(list)
        for position, lead_in in self._lead_ins.items():
            items[lead_in.position].append(self.document.clauses[position])
        return items


def set_grounds(findings: Iterable[TrackedFinding], documents: Iterable[Document]) -> None:
    """Work out what each finding on these documents rests on."""
    texts = {(document.id, document.lang): Scopes(document) for document in documents}
    for finding in findings:
        if held := {lang: texts[finding.document, lang] for lang in LANGS if (finding.document, lang) in texts}:
            marks: dict[Lang, Mark | None] = {"en": finding.en_mark, "zh": finding.zh_mark}
            # A lint finding is about one text, so it must not depend on whether the other language is loaded.
            used = {lang: scopes for lang, scopes in held.items() if marks[lang] or finding.origin != "lint"}
            # The label of a provision that one text lacks may be another provision's there.
            label = "" if _is_whole_provision(finding, held, marks) else finding.label
            digests = {
                lang: scopes.of(scopes.document.clauses[mark.position])
                if (mark := marks[lang])
                else scopes.of_label(label)
                for lang, scopes in used.items()
            }
            files = {lang: scopes.document.source.sha256 for lang, scopes in used.items()}
            finding.grounds = Grounds(*(found.get(lang, "") for found in (digests, files) for lang in LANGS))


def _is_whole_provision(finding: TrackedFinding, held: dict[Lang, Scopes], marks: dict[Lang, Mark | None]) -> bool:
    marked = [held[lang].document.clauses[mark.position] for lang, mark in marks.items() if mark and lang in held]
    return finding.kind == "missing" and len(marked) == 1 and marked[0].kind == "clause"
