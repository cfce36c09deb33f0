"""What `ask` needs of a knowledge base."""

from typing import Any, Protocol

from hkrules.model import Lang
from hkrules.model.answer import Answer
from hkrules.model.text import Document
from hkrules.store.catalogue import Catalogue, Entry
from hkrules.store.citation_lookup import Provision
from hkrules.store.database import Reader
from hkrules.store.term_lookup import Senses


class Rulebooks(Protocol):
    """`KnowledgeBase` is one, and describes these."""

    reader: Reader
    catalogue: Catalogue

    def evaluate(
        self, topic: str, /, *, lang: Lang | None = ..., source: Lang | None = ..., **inputs: Any
    ) -> Answer: ...

    def choices(self, topic: str, name: str) -> list[str]: ...

    def clause(self, citation: str, *, source: Lang | None = ...) -> Provision: ...

    def define(self, term: str, *, source: Lang | None = ...) -> Senses: ...

    def documents(self) -> list[Entry]: ...

    def document(self, id: str, lang: str) -> Document | None: ...
