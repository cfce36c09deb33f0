"""A figure or formula in a statement, and what complies with it."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from hkrules.model.condition import Condition
from hkrules.model.meaning import FORBIDDING, Comparator, Modality
from hkrules.model.rules import Formula
from hkrules.model.words import Words

Role = Literal["requirement", "trigger", "amount"]
"""A requirement is met or breached. A trigger decides whether the statement applies. An amount is simply due."""

OPPOSITE: dict[Comparator, Comparator] = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(slots=True)
class Limit:
    role: Role
    words: Words
    """The comparator, figure or formula, and unit."""
    bound: Formula
    comparator: Comparator | None = None
    """As stated, before the modality acts on it: `>` in "shall not hold more than 300"."""
    unit: str = ""
    measures: Words | None = None
    """What is measured, or what an amount is for."""
    fact: str = ""
    """The name under which the measured value is given."""
    per: Words | None = None
    event: Words | None = None
    """What a period runs from, or is counted back from."""
    before_event: bool = False
    counts_event_day: bool = False
    """The text counts the day of the event itself, as 即日起算 does."""
    when: Condition | None = None
    """A scope of its own within the statement: the "for level 1" of "30 for level 1, and 15 for level 2"."""
    doubt: str = ""
    """Why it must not be run, as a key of `messages.doubts.DOUBTS`; "" when it can be."""
    caveats: tuple[Words, ...] = ()
    """Words by which someone may vary it: "or such longer period as the Registrar allows". It runs, with a warning."""
    figure: Decimal | None = None
    """Its number, if it has just one: the 20 of "20% of its capital", where `bound` is the whole share."""
    figure_unit: str = ""
    """The unit of `figure`. `unit` is that of `bound`, and is "" for a share of something."""
    terms: dict[str, Words] = field(default_factory=dict)
    """The text's full words for each fact that `bound` names."""
    about: Words | None = None
    """The thing concerned, where `measures` is only a verb: the "return" of "the return shall be filed within"."""

    @property
    def executable(self) -> bool:
        """Whether it can be worked out and relied on."""
        return not self.doubt


def complying(modality: Modality | None, limit: Limit) -> Comparator | None:
    """How a value that complies stands to the bound. This is the only place where a prohibition turns a comparator.

    None where there is nothing to comply with: a trigger, an amount, or a limit on what need not be done.
    """
    if limit.role != "requirement" or limit.comparator is None or modality == "need-not":
        return None
    return OPPOSITE.get(limit.comparator) if modality in FORBIDDING else limit.comparator
