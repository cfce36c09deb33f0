"""The one reading of a sentence, which the register, the evaluator, `compare`, `diff` and `ask` all take."""

from dataclasses import dataclass, field
from typing import Literal

from hkrules.model import Span
from hkrules.model.condition import Condition
from hkrules.model.limit import Limit
from hkrules.model.meaning import Modality
from hkrules.model.words import Words

StatementKind = Literal["duty", "standard", "offence", "application", "declaration", "unread"]
"""
duty         someone must, must not, may, need not, should or is entitled
standard     a limit, fee or amount that is set with no one told to act: "The maximum spread is as follows"
offence      an offence, with its penalty
application  where other provisions do or do not apply: "Rule 4 does not apply to a Dealer"
declaration  any other sentence that was read: a deeming, a definition, a description
unread       a sentence that the grammar could not read. It is listed whole, and never executed
"""


@dataclass(slots=True)
class Statement:
    """It belongs to the clause that holds `span`. Its parts, with its fellows', cover the words of its sentence."""

    kind: StatementKind
    span: Span
    modality: Modality | None = None
    """A `standard` that sets a requirement has `must`. An `application` that disapplies has `need-not`."""
    marker: Words | None = None
    """The modal words, with any negation that belongs to them."""
    actor: Words | None = None
    """The head of the noun phrase that names who is bound or empowered."""
    subject: Words | None = None
    """The grammatical subject, where that is not the actor: the "records" of "records must be kept"."""
    action: list[Words] = field(default_factory=list)
    """In pieces, where a condition interrupts it or a lead-in begins it."""
    when: list[Condition] = field(default_factory=list)
    """It applies if all of these hold."""
    unless: list[Condition] = field(default_factory=list)
    """It does not apply if any of these holds. The words keep their "unless", and stand for what follows it."""
    limits: list[Limit] = field(default_factory=list)
    overrides: list[Words] = field(default_factory=list)
    """"Notwithstanding rule 3"."""
    subject_to: list[Words] = field(default_factory=list)
    unread: list[Words] = field(default_factory=list)
    """Words that were given no part. While there are any, nothing is stated as certain."""
    inherited_from: int | None = None
    """The position of the lead-in that this item completes."""
    joiner: Literal["", "and", "or"] = ""
    """How it stands to the other items of its list, or to the other predicates of its modal."""
    discretion: str = ""
    """Who holds a discretion over it."""
