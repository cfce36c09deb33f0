"""Words that qualify a provision from outside it, and what they do to it where that can be executed."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from hkrules.model import Lang, Span
from hkrules.model.rules import Band, Rule, Test

DAY = "day in question"
"""The fact that dates of effect test: the day for which a question is asked, as `day_number` gives it."""

Relation = Literal["repeal", "suspension", "period", "override", "citation", "note", "definition", "subject", "nearby"]
"""
repeal, suspension  ends the provision, for good or for a time
period              a heading that gives the dates between which it holds
override            sets it aside or changes it
citation            cites it or its chapter, or is cited by it as prevailing
note                a note on it, or words added to its heading
definition          gives a meaning to a word that its figure rests on
subject             speaks of the same subject or product
nearby              stands by it, or in the same circular as one of these, and nothing accounts for it
"""


def day_number(day: date | str) -> Decimal:
    return Decimal((date.fromisoformat(day) if isinstance(day, str) else day).toordinal())


class Period(NamedTuple):
    """Dates of effect, as ISO dates. Both days count, and "" is an open end."""

    start: str = ""
    end: str = ""
    spans: tuple[Span, ...] = ()
    """The words that it was read from."""

    @property
    def band(self) -> Band:
        return Band(day_number(self.start) if self.start else None, day_number(self.end) if self.end else None)

    @property
    def tests(self) -> tuple[Test, ...]:
        return (Test(DAY, self.band),) if self.start or self.end else ()


class Edit(NamedTuple):
    """Where every test in `when` holds, a figure gives way to `new`; with no `new`, the provision is set aside."""

    when: tuple[Test, ...] = ()
    rule: int | None = None
    """Which of the clause's `rules`. None is for the statements and cells of the clause, and of all under it."""
    span: Span | None = None
    """The limit or cell, when there is no `rule`."""
    old: Decimal | None = None
    """The figure to replace. None replaces the whole formula."""
    new: Decimal | None = None
    unit: str = ""
    """The new unit, if it changes."""
    fact: str = ""
    """Set if the figure is the end of this fact's band, as in "the first five minutes"."""

    def to_json(self) -> dict[str, Any]:
        figures = {name: str(value) for name, value in (("old", self.old), ("new", self.new)) if value is not None}
        return self._asdict() | figures | {"when": [test.to_json() for test in self.when]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Edit":
        old, new = (None if data[name] is None else Decimal(data[name]) for name in ("old", "new"))
        when = tuple(map(Test.from_json, data["when"]))
        return cls(when, data["rule"], data["span"] and tuple(data["span"]), old, new, data["unit"], data["fact"])


class Wording(NamedTuple):
    """A sentence, heading or table, with its place in any loaded document."""

    citation: str
    document: str
    lang: Lang
    position: int
    span: Span
    words: str


@dataclass(slots=True)
class Qualification:
    """It is kept with the document that it qualifies."""

    relation: Relation
    position: int | None
    """The clause that it qualifies, with all under it; None for the whole document."""
    by: Wording
    alters: bool = True
    """Its words show that it may change an answer. Otherwise it is only related."""
    start: str = ""
    end: str = ""
    subjects: tuple[str, ...] = ()
    """The subjects of the pack's rules that it bears on."""
    when: tuple[Test, ...] = ()
    """It cannot matter to facts that fail one of these."""
    edits: tuple[Edit, ...] = ()
    """What it does, if all of its words were read."""
    rules: tuple[Rule, ...] = ()
    """The rules that it adds, if all of its words were read."""
