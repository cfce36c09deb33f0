"""What the grammar reads in any rulebook. Spans are offsets into the clause's text."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from hkrules.model import Span

Comparator = Literal["<", "<=", "=", ">=", ">"]
Modality = Literal["must", "must-not", "may", "need-not", "entitled", "should", "should-not"]
FORBIDDING = ("must-not", "should-not")


@dataclass(slots=True)
class Quantity:
    """A number with its unit: a flat view of the limit that it is in.

    With a comparator it is a threshold: the values that meet a requirement, or that set off a trigger. A period in
    which something is forbidden keeps its "within".
    """

    value: Decimal
    unit: str
    """The same in both languages, singular: `contract`, `percent`, `business-day`, `HKD`; "" for a bare number."""
    comparator: Comparator | None
    span: Span
    """The comparator, number and unit, so far as they stand together."""
    subject: str = ""
    """What is limited, in the text's words."""
    spelled: Decimal | None = None
    """The number in words, where that disagrees with the digits beside it, as in "five (6)"."""
    role: str = ""
    """That of its limit: `requirement`, `trigger` or `amount`; "" if it is in none."""
    per: str = ""
    event: str = ""
    """What a period runs from. It is `from` in JSON."""


@dataclass(slots=True)
class Obligation:
    """Who must, may or need not do what. The words are the text's own."""

    actor: str
    modality: Modality
    action: str
    span: Span
    marker: Span | None = None
    """The modal words; None when they stand in a lead-in that reaches this item."""
    conditions: list[str] = field(default_factory=list)
    exceptions: list[str] = field(default_factory=list)
    discretion: str = ""
    """Who holds a discretion over it."""


@dataclass(slots=True)
class Definition:
    term: str
    meaning: str
    span: Span
    """The term, where it is defined."""
    translation: str = ""
    """The term in the other language, where the text gives it."""
    scope: list[str] = field(default_factory=list)
    """The labels of the provisions in which it holds; empty for the whole document."""


@dataclass(slots=True)
class Reference:
    """One target of a cross-reference: a list or a range gives one each."""

    label: str
    """The target's label as far as the words give it; "" for a whole document."""
    span: Span
    document: str = ""
    """The other document's name, in the text's words."""
    relation: Literal["refers", "overrides", "subject-to"] = "refers"
    status: Literal["resolved", "external", "absent"] = "absent"
    target: str = ""
    """The citation, when resolved."""


@dataclass(slots=True)
class TermUse:
    """A defined term in use, and the definition that is in scope there."""

    term: str
    span: Span
    document: str
    position: int
    """The defining clause, in the same language's version of `document`."""
