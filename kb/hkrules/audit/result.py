"""What an audit found. Numbers that are not counts are decimal strings, as in an answer."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

Standing = Literal["met", "missed", "revocable", "undecided", "not-covered"]


@dataclass(slots=True)
class Failure:
    """How many rows fail one check under one clause. A row can fail several."""

    check: str
    citation: str
    rows: int


@dataclass(slots=True)
class Reason:
    """Why some rows were not judged, or were exempt."""

    status: str
    """`exempt`, `needs-input`, `not-covered`, `conflict`, `bad-value` or `malformed`."""
    reason: str
    example: str
    """What one of the rows gave, where that says more."""
    citations: list[str]
    rows: int = 0


@dataclass(slots=True)
class Caveat:
    """A warning that `evaluate` gives, and on how many rows; none if it is on the monthly measures."""

    text: str
    rows: int


@dataclass(slots=True)
class Day:
    date: str
    quotes: int
    breaches: int
    unjudged: int


@dataclass(slots=True)
class Rate:
    """So many requests answered, or seconds quoted, out of a `total`. `at_most` counts the unjudged quotes too."""

    done: str
    total: str
    percent: str | None
    at_most: str | None


@dataclass(slots=True)
class Share:
    """The share of a month's trading hours for which one assigned series was quoted."""

    option_class: str
    cycle: str
    month: str
    series: str
    rate: Rate
    outside_unusual: Rate
    standing: Standing


@dataclass(slots=True)
class Month:
    """One class in one month, in one way of making the market. For `continuous`, `rate` is that of the worst series."""

    option_class: str
    cycle: str
    month: str
    mode: Literal["respond", "continuous"]
    rate: Rate
    outside_unusual: Rate
    in_unusual: Rate
    required: str | None = None
    standing: Standing = "not-covered"
    tariff: bool | None = None
    quotes: int = 0
    breaches: int = 0
    unjudged: int = 0
    breaches_in_unusual: int = 0
    requests_outside_hours: int = 0
    series: int | None = None
    series_required: int | None = None
    series_met: bool | None = None
    summary: str = ""
    warnings: list[str] = field(default_factory=list)
    citations: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Audit:
    """`quotes` is `passed + breaches + exempt + unjudged`, each a count of rows. `conflicts` are among the unjudged."""

    file: str
    topic: str
    quotes: int = 0
    passed: int = 0
    breaches: int = 0
    exempt: int = 0
    unjudged: int = 0
    conflicts: int = 0
    restatement: bool = False
    failures: list[Failure] = field(default_factory=list)
    reasons: list[Reason] = field(default_factory=list)
    exemptions: list[Reason] = field(default_factory=list)
    months: list[Month] = field(default_factory=list)
    series: list[Share] = field(default_factory=list)
    days: list[Day] = field(default_factory=list)
    not_covered: list[str] = field(default_factory=list)
    """The monthly obligations that the loaded text leaves out."""
    notes: list[str] = field(default_factory=list)
    """How the files were read."""
    warnings: list[Caveat] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    """The files of quotes that were read, as the `file` beside each listed row names them."""
    inconclusive: str = ""
    """Why the audit shows nothing, if no quote could be judged or no request fell in the hours of obligation."""

    @property
    def failed(self) -> bool:
        """It found a fault, or is `inconclusive`. Only an audit that did not fail vouches for anything."""
        return self.found_fault or bool(self.inconclusive)

    @property
    def found_fault(self) -> bool:
        """A quote is in breach, or a monthly obligation was missed."""
        missed = (month.standing in ("missed", "revocable") or month.series_met is False for month in self.months)
        return bool(self.breaches) or any(missed)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
