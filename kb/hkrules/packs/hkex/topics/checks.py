"""How a topic declares the comparisons that it makes, and the facts that it works out before any of them.

`Verdict` makes no comparison but a declared one, and the audit compiles the same declarations to SQL. To add a check to
a quote, declare it, list it in the topic's `checks` and hand it to the verdict; the audit needs no change.
"""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Working
from hkrules.messages.bilingual import Text
from hkrules.model.meaning import Comparator
from hkrules.model.rules import Formula, Operation, Rule


class Scaling(NamedTuple):
    """The input `factor` multiplies `fact` in a limit's formula, where a rule on `subject` allows it."""

    subject: str
    factor: str
    fact: str

    def applied(self, formula: Formula, factor: Decimal) -> Formula:
        if isinstance(formula, Operation):
            return formula._replace(left=self.applied(formula.left, factor), right=self.applied(formula.right, factor))
        return Operation("*", factor, formula) if formula == self.fact else formula


class Check(NamedTuple):
    """One figure, held against the limit that a rule on one of `subjects` sets. `key` names it in `breaches`."""

    key: str
    label: Text
    subjects: tuple[str, ...]
    difference: tuple[str, str] | None = None
    """The figure is the first of these inputs less the second. Without them it is the input named `key`."""
    comparator: Comparator | None = None
    """None where the rule states its own."""
    floor: str = ""
    """The subject of the rules below which the limit never falls."""
    scaling: Scaling | None = None
    only_with: str = ""
    """An input without which the check is not made."""
    moot_if: str = ""
    """The key of a check that, if it is made and met, leaves this one no part in the answer."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.difference or (self.key,)

    def comparator_in(self, rule: Rule) -> Comparator:
        return self.comparator or rule.comparator or "="


class Elapsed(NamedTuple):
    """The inputs for the minute at which a quote was entered and the seconds that it stood."""

    minutes: str
    seconds: str


class Placing(NamedTuple):
    """Works out the facts that rules test, such as an expiry's bucket, from those that people hold, such as dates."""

    work: Callable[[Working], None]
    reads: tuple[str, ...]
    """The inputs whose values `work` depends on. It may also ask whether any other was given."""
    settles: tuple[str, ...]
    """The facts that, once placed, matter to the topic only through the rules that they select."""
    elapsed: Elapsed | None = None
    """Set if `work` looks at the minute at which the quote was withdrawn."""


class QuoteTopic(Topic):
    """A topic by which a log of quotes can be audited."""

    def __init__(self, *arguments: Any, checks: tuple[Check, ...], placing: Placing, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.checks, self.placing = checks, placing
