"""What a language's reader is given, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from hkrules.model import Span
from hkrules.model.statement import Statement
from hkrules.model.text import Clause
from hkrules.model.words import Words

Joiner = Literal["", "and", "or"]
Slot = Literal["action", "when", "unless", "actor", "subject", "statement"]
"""What the items under a lead-in supply. With `statement` each is a whole one, under the lead-in's conditions."""


@dataclass(slots=True)
class LeadIn:
    """A sentence that its items complete. It is no duty of its own."""

    statement: Statement
    """As far as it goes. It may have no modality yet, only an actor or conditions."""
    slot: Slot
    joiner: Joiner = ""
    """Where its own words say how the items are joined: "any of the following", 下列情事之一."""


@dataclass(slots=True)
class Sentence:
    """`text` is the whole clause as the grammars read it: folded, with § over each reference, offsets unchanged.

    The clause's `quantities` are already there, with their comparators as stated.
    """

    clause: Clause
    text: str
    span: Span
    above: LeadIn | None = None
    """The lead-in that this sentence continues, if it is the first of an item."""
    earlier: list[Statement] = field(default_factory=list)
    """Those of the clause's earlier sentences. A reader takes a missing actor from them, or adds an exception."""
    leads_in: bool = False
    """Items follow that complete it."""
    items: Sequence[Clause] = ()
    """Those items."""
    tail: Clause | None = None
    """The paragraph that finishes the sentence after them."""

    def words(self, start: int, end: int) -> Words:
        return Words(self.clause.text[start:end], (start, end), self.clause.position)


@dataclass(slots=True)
class Reading:
    statements: list[Statement] = field(default_factory=list)
    """Those that are whole in this sentence. Under a lead-in they take on its conditions and exceptions."""
    fragment: Statement | None = None
    """The part of an item that fills the slot of the lead-in above, with any conditions and exceptions of its own.

    Its words are in `action`, whatever the slot, less the closing punctuation and "and" or "or".
    """
    lead_in: LeadIn | None = None
    """What it hands to its own items. If it also has a fragment, the two are one: the fragment is what goes on."""
