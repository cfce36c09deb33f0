"""One pass through a topic, on one language's text: the facts in hand, the rules that apply, and the steps taken."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from hkrules.evaluate.arithmetic import Lookup, Number, Unknown
from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.inputs import Facts, Input
from hkrules.evaluate.provision import Provision
from hkrules.messages.bilingual import Lazy, Text, sentences
from hkrules.model import Span
from hkrules.model.answer import Status
from hkrules.model.qualification import DAY
from hkrules.model.rules import Band
from hkrules.model.text import Clause

_NO_RULE = Text("{} states no {} for this case.", "{} 沒有訂明這種情況的{}。")
_NONE_READ = Text("No {1} could be read anywhere in {0}.", "在 {0} 中找不到可解讀的{1}。")
_NOT_READ = Text("The {1} could not be read in {0}: “{2}”", "未能解讀 {0} 所載的{1}：「{2}」")
_UNDER_UNREAD = Text("{} stands under words that could not be read: “{}”", "未能解讀 {} 的引導語：「{}」")
_DAMAGED = Text("The table cell in {} is damaged or could not be read: “{}”", "{} 的表格欄位殘缺或未能解讀：「{}」")
_SEVERAL = Text("The text gives more than one {} for this case.", "文本就這種情況訂明了多於一個{}。")
NOT_IN_FORCE = Text("{} is not in force on the day. {} says: “{}”", "{} 當日並不生效。{} 訂明：「{}」")
_LIFTED = Text("{} does not apply to this case. {} says: “{}”", "{} 不適用於這種情況。{} 訂明：「{}」")
_SAYS = Text("{} says “{}”.", "{} 訂明「{}」。")


class Result(NamedTuple):
    """Where a topic's work ends. `value` is Unknown while it waits on inputs."""

    value: Any
    summary: Text
    unit: str = ""
    status: Status = "answered"
    gist: str = ""
    """Two results with the same status and value still disagree if this differs."""


class Silent(Exception):
    """The text does not say, or could not be read. `look` is where a person should look."""

    def __init__(self, why: Text, *look: Provision | str) -> None:
        self.why, self.look = why, look


class Lifted(Silent):
    """The text says that the rule does not apply to this case."""


class Fork(Exception):
    """A fact that was not given decides which way to go, so each of its values is tried."""

    def __init__(self, fact: str, options: list[Any], exact: bool) -> None:
        self.fact, self.options, self.exact = fact, options, exact


Line = tuple[Text, str | Lazy, Provision | None]
"""A step, its sum, and the rule that it rests on."""


class Working:
    """A topic's work depends on the facts and on the rules that it is given. So while the other language selects the
    same rules, and the topic has not looked at either text for itself, that language's answer is this one.
    """

    __slots__ = (
        "_twin",
        "_vague",
        "asked",
        "cited",
        "consulted",
        "details",
        "facts",
        "first",
        "inputs",
        "lines",
        "mirror",
        "own_book",
        "read",
        "unread",
        "used",
        "warnings",
        "weighed",
    )

    def __init__(
        self,
        inputs: dict[str, Input],
        book: Book,
        twin: Book | None,
        facts: Facts,
        vague: frozenset[str],
        first: bool = True,
    ) -> None:
        self.inputs, self.own_book, self._twin = inputs, book, twin
        self.first = first
        """This is the text to show, where both give the answer."""
        self.asked: dict[str, Text] = {}
        """What each fact that the text names stands for, in the order in which to ask."""
        self.facts = dict(facts)
        self._vague = vague
        """Facts that stand for a whole band of values: good for choosing a rule, but not for a sum."""
        self.mirror: dict[Provision, Provision] | None = {} if twin else None
        """The other language's rule for each one selected; None once that language must be worked for itself."""
        self.lines: list[Line] = []
        self.warnings: list[Text] = []
        self.unread: list[Text] = []
        """Warnings about this language's own words, which hold even when the other language gives the working."""
        self.used: list[Provision] = []
        self.details: dict[str, Any] = {}
        self.consulted: list[str] = []
        """The subjects whose rules were looked at."""
        self.read: set[str] = set()
        """The facts that the topic took for itself."""
        self.cited: Sequence[Clause] = ()
        """The clauses that a `clause` input names."""
        self.weighed: Sequence[tuple[int, Span]] = ()
        """Where the statements stand that were run with those clauses."""

    @property
    def book(self) -> Book:
        self.mirror = None
        return self.own_book

    @property
    def twin(self) -> Book | None:
        self.mirror = None
        return self._twin

    def need(self, fact: str) -> Any:
        self.read.add(fact)
        if fact not in self.facts:
            raise self._fork(fact)
        return self.facts[fact]

    def number(self, fact: str) -> Number:
        self.read.add(fact)
        value = self.facts.get(fact)
        return Unknown.of(fact) if value is None or fact in self._vague else value

    def has_weighed(self, position: int, span: Span) -> bool:
        return any(at == position and start < span[1] and span[0] < end for at, (start, end) in self.weighed)

    def in_force(self, subject: str, **facts: Any) -> list[Provision]:
        """The rules on a subject, as amended on the day, that these facts do not rule out. No other fact is tested."""
        self.consulted.append(subject)
        selection = self.book.indexes[subject].select(facts | {DAY: self.facts.get(DAY)})
        standing = [*selection.sure, *(provision for provision, _ in selection.waiting)]
        # An amendment that waits on nothing more than its rule does has set that rule aside.
        known = {DAY, *facts}
        gone = [
            p.origin
            for p in standing
            if p.voids and p.origin and {t for t in p.rule.when if t.fact not in known} <= set(p.origin.rule.when)
        ]
        return [provision for provision in standing if not provision.voids and provision not in gone]

    def step(self, text: Text, provision: Provision | None = None, sum: str | Lazy = "") -> None:
        self.lines.append((text, sum, provision))
        if provision:
            self.cite(provision)

    def cite(self, provision: Provision, deciding: bool = False) -> None:
        if provision not in self.used:
            self.used.append(provision)
            self.unread += provision.doubts
        if deciding and self.used[0] is not provision:
            self.used.remove(provision)
            self.used.insert(0, provision)

    def figure(self, text: Text, provision: Provision, lookup: Lookup | None = None) -> Number:
        """Run a rule's formula, as a step whose one slot is the result."""
        if provision.sum is None:
            raise Silent(_DAMAGED(provision.citation, provision.words), provision)
        value, total = provision.sum.worked(lookup or self.number)
        self.step(text(value), provision, total)
        return value

    def matching(self, subject: str, name: Text, *, any_one: bool = False, without: str = "") -> list[Provision]:
        """The rules on a subject whose conditions hold, less those that have the detail `without`.

        With `any_one`, a sure match spares asking about the rest.
        """
        self.consulted.append(subject)
        selection = self.own_book.indexes[subject].select(self.facts)
        if self._twin and self.mirror is not None:
            theirs = self._twin.indexes[subject].select(self.facts)
            if selection.gist and selection.gist == theirs.gist:
                self.mirror.update(zip(selection.sure, theirs.sure, strict=True))
            else:
                self.mirror = None
        if selection.gist and not without:
            return selection.sure
        found = [provision for provision in selection.sure if without not in provision.detail]
        waiting = [pair for pair in selection.waiting if without not in pair[0].detail]
        self._wait_for(waiting, name, bool(found), any_one)
        for provision in found:
            if "unsure" in provision.detail:
                raise Silent(_UNDER_UNREAD(provision.citation, " ".join(provision.rule.unread)), provision)
        return found

    def _wait_for(self, waiting: list[tuple[Provision, list[str]]], name: Text, found: bool, any_one: bool) -> None:
        """Deal with rules that wait on a fact. An unclaimed exception does not apply; any other input is tried."""
        inputs, undecided = self.inputs, []
        for provision, facts in waiting:
            if any(fact not in inputs for fact in facts):  # a condition that this topic has no input for
                undecided.append(provision)
            elif not any(inputs[fact].optional for fact in facts) and not (any_one and found):
                raise self._fork(facts[0])
        if undecided and not found:
            raise Silent(_NOT_READ(undecided[0].citation, name, undecided[0].words), *undecided)
        self.unread += [provision.quoted for provision in undecided if not provision.link]

    def one(self, subject: str, name: Text, about: str, among: list[Provision] | None = None) -> Provision:
        """The rule that applies. It is not covered when none does, or when several disagree."""
        found = self.matching(subject, name) if among is None else among
        if len(found) == 1:
            return found[0]
        if not found:
            self.check_in_force(subject)
            self.suspect(name, about)
            elsewhere = self.book.rules.get(subject, [])
            where = ", ".join(dict.fromkeys(provision.citation for provision in elsewhere))
            raise Silent(_NO_RULE(where, name) if where else _NONE_READ(self.book.document.id, name), *elsewhere)
        sure = [provision for provision in found if not provision.rule.unread] or found
        if len({(p.rule.comparator, p.rule.formula, p.rule.unit, p.rule.detail) for p in sure}) > 1:
            raise Silent(sentences([_SEVERAL(name), *(_SAYS(p.citation, p.words) for p in sure)]), *sure)
        self.unread += [provision.quoted for provision in found if provision not in sure]
        self.unread += [doubt for provision in sure[1:] for doubt in provision.doubts]
        return sure[0]

    def check_in_force(self, subject: str) -> None:
        """Stop if the rule that was not found has been repealed or suspended."""
        for void in self.book.indexes[subject].select(self.facts).ended:
            assert void.origin
            if void.link and void.link.relation == "override":
                raise Lifted(_LIFTED(void.origin.citation, void.citation, void.words), void, void.origin)
            raise Silent(NOT_IN_FORCE(void.origin.citation, void.citation, void.words), void, void.origin)

    def suspect(self, name: Text, *about: str) -> None:
        """Stop if a sentence that could not be read may hold the rule that was not found."""
        if doubts := self.book.doubts(about, self.facts):
            raise Silent(sentences(_NOT_READ(doubt.citation, name, doubt.words) for doubt in doubts), *doubts)

    def _fork(self, fact: str) -> Fork:
        declared, named = self.inputs[fact], self.book.named.get(fact, [])
        if declared.kind == "boolean":
            return Fork(fact, [False, True], True)
        if declared.from_text and (named or declared.choices):
            return Fork(fact, list(dict.fromkeys([*(declared.choices or ()), *named])), True)
        if declared.kind in ("number", "integer"):
            return Fork(fact, self.book.samples(fact, declared.kind == "integer"), bool(named))
        return Fork(fact, list(declared.choices or [*named, "?"]), True)


def band_of(provision: Provision, fact: str) -> Band:
    test = provision.test_of(fact)
    return test.accepts if test and isinstance(test.accepts, Band) else Band(None, None)


def waiting(*inputs: str) -> Result:
    """The result of work that cannot go on without these inputs."""
    return Result(Unknown.of(*inputs), Text("", ""))


def stated(provision: Provision) -> Decimal:
    """The figure of a rule that states a plain number."""
    figure = provision.rule.formula
    if not isinstance(figure, Decimal):
        raise Silent(_DAMAGED(provision.citation, provision.words), provision)
    return figure
