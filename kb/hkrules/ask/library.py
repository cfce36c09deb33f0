"""What is kept about a knowledge base from one question to the next."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from hkrules.ask.markets import DOCUMENTS, Market
from hkrules.ask.ranking import Index
from hkrules.ask.vocabulary import Idea, key, normal
from hkrules.glossary import load_glossary
from hkrules.model import Lang
from hkrules.store.catalogue import Entry
from hkrules.store.provisions import Provision

if TYPE_CHECKING:
    from hkrules.knowledge_base import KnowledgeBase

_SHORTEST_TITLE = 6


class Library:
    """It holds no reference to the knowledge base itself, so that it goes when that does."""

    def __init__(self, kb: KnowledgeBase) -> None:
        self._entries = kb.documents()
        self.ids = list(dict.fromkeys(entry.id for entry in self._entries))
        self.index = Index(kb._reader, self._entries)
        self.glossary = load_glossary()
        self.products = kb._evaluator.choices("index-future-spread", "product")
        self._names: dict[str, set[str]] = {}
        titles = normal("\n".join(" ".join(entry.title.split()) for entry in self._entries)).split("\n")
        for entry, title in zip(self._entries, titles, strict=True):
            ours = entry.id in DOCUMENTS["stock"] | DOCUMENTS["index"]
            for name in [entry.id.lower(), *([title] if len(title) >= _SHORTEST_TITLE and not ours else [])]:
                self._names.setdefault(name, set()).add(entry.id)

    def take_documents(self, text: str) -> tuple[set[str], str]:
        """The documents that a `normal` text names by id or by title, and the text without their names."""
        found: set[str] = set()
        squeezed = re.sub(r"[\s.]", "", text)
        for name in sorted(self._names, key=len, reverse=True):
            if re.sub(r"[\s.]", "", name) not in squeezed:
                continue
            pattern = r"\.? ?".join(map(re.escape, re.findall(r"\d+|[^\d\s.]+", name)))
            # An id that is also a word, such as "fees", names its document only after "in", "of" or "under".
            lead = (
                r"(?:(?<=\bin )|(?<=\bunder )|(?<=^ of )|(?<=  of )|(?=\w+ (?:rule| )))"
                if name.isalpha() and name.isascii()
                else ""
            )
            text, count = re.subn(rf"(?<![a-z\d]){lead}{pattern}(?![a-z\d])", " ", text)
            found |= self._names[name] if count else set()
        return found, text

    def entries(self, named: set[str], market: Market, source: Lang | None) -> list[Entry]:
        """The documents that may answer. One market's rules never answer for another."""
        barred = {"stock": DOCUMENTS["index"], "index": DOCUMENTS["stock"]}.get(market, set())
        if market == "elsewhere":
            barred = DOCUMENTS["stock"] | DOCUMENTS["index"]
        loaded = [entry for entry in self._entries if source in (None, entry.lang)]
        return [entry for entry in loaded if (entry.id in named if named else entry.id not in barred)]

    def likeliest(self, found: list[Provision], ideas: list[Idea], lang: Lang) -> list[Provision]:
        """Of provisions with one number, those whose words and title have most of the rest of the question."""

        def held(provision: Provision) -> int:
            text = " ".join(f"{v.document.title} {v.text[:2000]}" for v in provision.versions.values())
            words = f" {' '.join(key(normal(text)))} "
            return sum(any(f" {' '.join(key(form))} " in words for form in idea.forms) for idea in ideas)

        scores = [(held(provision) if ideas else 0, lang in provision.versions) for provision in found]
        return [provision for provision, score in zip(found, scores, strict=True) if score == max(scores)]
