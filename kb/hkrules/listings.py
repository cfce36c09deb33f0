"""The part of `KnowledgeBase` that lists things whole: registers, changes between editions, and batches of answers.

As there, whatever a method needs is imported in it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hkrules.errors import BadInput, HkrulesError, NotFound

if TYPE_CHECKING:
    from hkrules.diff import Diff
    from hkrules.diff.timeline import Timeline
    from hkrules.model import Lang
    from hkrules.model.answer import Answer
    from hkrules.store.catalogue import Catalogue, DateLike, Entry
    from hkrules.store.citation_words import CitationWords
    from hkrules.store.database import Reader
    from hkrules.store.register_rows import ListedDefinition, ListedObligation, ListedThreshold


class Listings(ABC):
    reader: Reader
    catalogue: Catalogue

    @abstractmethod
    def evaluate(self, topic: str, /, *, lang: Lang | None = "en", source: Lang | None = None, **inputs: Any) -> Answer:
        """Answer a topic."""

    @abstractmethod
    def _select(self, document: str | None, source: Lang | None) -> list[Entry]:
        """The documents in force, or an error for an id or a language that is not valid."""

    def obligations(
        self,
        actor: str | None = None,
        modality: str | None = None,
        *,
        document: str | None = None,
        source: Lang | None = None,
    ) -> list[ListedObligation]:
        """The register, in reading order. `actor` takes in the duties that reach a party through definitions."""
        from hkrules.evaluate.inputs import nearest
        from hkrules.link.party_names import party_key
        from hkrules.messages.finding_names import MODALITIES

        if modality not in (None, *MODALITIES):
            raise BadInput(f"modality cannot be {str(modality)[:60]!r}; {nearest(str(modality), MODALITIES)}")
        rows = self._obligations
        if actor is not None:
            key = party_key(actor)
            if not (rows := [row for row in rows if key in row.parties]):
                names = {reach.party for row in self._obligations for reach in row.parties.values()}
                hint = nearest(actor[:60], sorted(names))
                advice = f"; {hint}" if hint.endswith("?") else ""
                raise NotFound(f"no duty of {actor[:60]!r} was read{advice}")
        wanted = self._names(document, source)
        return [row for row in rows if (row.document, row.lang) in wanted and modality in (None, row.modality)]

    def unread(
        self, actor: str | None = None, *, document: str | None = None, source: Lang | None = None
    ) -> list[ListedObligation]:
        """The sentences that could not be read, and so may hold duties; for `actor`, in the texts that hold its own."""
        wanted = self._names(document, source)
        if actor is not None:
            wanted &= {(row.document, row.lang) for row in self.obligations(actor)}
        return [row for row in self._unread if (row.document, row.lang) in wanted]

    def thresholds(self, *, document: str | None = None, source: Lang | None = None) -> list[ListedThreshold]:
        """Every figure that is stated as a limit, in reading order."""
        from hkrules.store.register_rows import load_thresholds

        wanted = self._names(document, source)
        return [row for row in load_thresholds(self.reader, self.catalogue) if (row.document, row.lang) in wanted]

    def definitions(self, *, document: str | None = None, source: Lang | None = None) -> list[ListedDefinition]:
        """Every definition, in the order of the terms. `define` looks one up."""
        from hkrules.store.register_rows import load_definitions

        wanted = self._names(document, source)
        return [row for row in load_definitions(self.reader, self.catalogue) if (row.document, row.lang) in wanted]

    def diff(self, old: DateLike | None = None, new: DateLike | None = None, *, document: str | None = None) -> Diff:
        """What differs between the editions in force on two days. A day that is left out is `as_of`, or today."""
        if old is None and new is None:
            raise BadInput("give old or new, the date of an edition")
        return self.timeline.between(old or self.catalogue.as_of, new or self.catalogue.as_of, document)

    def evaluate_batch(
        self, requests: Iterable[Any], *, lang: Lang | None = "en", source: Lang | None = None
    ) -> Iterator[Answer | HkrulesError]:
        """For each `{"topic", "inputs"}`, its answer, or the error that it would have raised."""
        for request in requests:
            inputs = request.get("inputs", {}) if isinstance(request, Mapping) and "topic" in request else None
            try:
                if not isinstance(inputs, Mapping) or request.keys() - {"topic", "inputs"}:
                    raise BadInput('a request must be {"topic": NAME, "inputs": {NAME: VALUE, ...}}')
                options: dict[str, Any] = {"lang": lang, "source": source, **inputs}
                yield self.evaluate(request["topic"], **options)
            except HkrulesError as error:
                yield error

    def cite(self, citation: str, lang: Lang = "en") -> str:
        """`otr-sch2:3(a)` as a person would write it: "Options Trading Rules, Second Schedule, rule 3(a)"."""
        return self.citation_words.cite(citation, lang)

    @cached_property
    def citation_words(self) -> CitationWords:
        from hkrules.store.citation_words import CitationWords

        return CitationWords(self.reader, self.catalogue)

    @cached_property
    def timeline(self) -> Timeline:
        """The amendments from each edition that is held to the next."""
        from hkrules.diff.timeline import Timeline

        return Timeline(self.reader)

    @cached_property
    def _obligations(self) -> list[ListedObligation]:
        from hkrules.store.register_rows import load_obligations

        return load_obligations(self.reader, self.catalogue)

    @cached_property
    def _unread(self) -> list[ListedObligation]:
        from hkrules.store.register_rows import load_unread

        return load_unread(self.reader, self.catalogue)

    def _names(self, document: str | None, source: Lang | None) -> set[tuple[str, str]]:
        return {(entry.id, entry.lang) for entry in self._select(document, source)}
