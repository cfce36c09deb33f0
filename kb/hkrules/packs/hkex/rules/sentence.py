"""One sentence or lead-in to rules or conditions, with every word accounted for."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby

from lark import Token

from hkrules.model import Span
from hkrules.model.rules import NOTE, Rule, Test
from hkrules.model.text import Clause
from hkrules.packs.hkex.rules import contracts, duties, permits
from hkrules.packs.hkex.rules.claim import Claim, Context, joined
from hkrules.packs.hkex.rules.conditions import Tests, Value
from hkrules.packs.hkex.rules.notes import note
from hkrules.packs.hkex.rules.terms import Term, TermReader, holds, is_meant, phrases
from hkrules.parse.formulas.tokens import Unreadable, extent, start_of

_READERS = duties.READERS + permits.READERS + contracts.READERS
_MOST_TOKENS = 400
_MOST_STATEMENTS = 10
_MOST_UNKNOWN = 0.4
"""Past this share of unknown words, a sentence that can be read is so by accident."""
_LEADING = {"TEST", "IF", "PAUSE_IF", "AND", "OR", "NOTWITHSTANDING", "DOLLAR", "AT_LEAST", "HOLD", "SELL_SIDE", "BID"}
_LEADING |= {"MAX_SPREAD", "MIN_SIZE", "SERIES_COUNT", "MONTH_COUNT", "INTERVAL", "OPTION_PRICE", "STRIKE_PRICE"}
_LEADING |= {"ADDITION", "ARISES"}
"""The terms that a lead-in or a heading may have."""
_CONDITIONAL = ("IF", "PAUSE_IF")


@dataclass(frozen=True)
class Setting:
    """What the headings and lead-ins above a provision add to it."""

    tests: Tests = field(default_factory=dict)
    unread: tuple[str, ...] = ()
    cues: frozenset[str] = frozenset()
    unsure: bool = False
    """A lead-in could not be read at all, so nobody knows when the provisions under it apply."""
    earlier: tuple[Rule, ...] = ()
    """The rules of the sentences and items just before."""

    def __or__(self, inner: "Setting") -> "Setting":
        unsure, earlier = self.unsure or inner.unsure, self.earlier + inner.earlier
        return Setting(self.tests | inner.tests, self.unread + inner.unread, self.cues | inner.cues, unsure, earlier)

    def apply(self, rule: Rule) -> Rule:
        tests = self.tests | {test.fact: test for test in rule.when}
        detail = (*rule.detail, ("unsure", "lead-in")) if self.unsure else rule.detail
        return replace(rule, when=tuple(tests.values()), detail=detail, unread=self.unread + rule.unread)


def unknown_words(clause: Clause, tokens: Sequence[Token]) -> tuple[str, ...]:
    return tuple(clause.words(extent([token])) for token in tokens if token.type == "WORD")


class Sentence:
    """Some of a clause's words. `tokens` are those of `span`, less any that the caller has accounted for."""

    def __init__(self, clause: Clause, folded: str, span: Span, tokens: list[Token]) -> None:
        self.clause, self.span, self.tokens = clause, span, tokens
        self._reader = TermReader(clause, folded, span, tokens[:_MOST_TOKENS])
        self.types = frozenset(token.type for token in tokens if is_meant(token))

    def as_lead_in(self, modals: Sequence[Span] = ()) -> Setting | None:
        """The conditions that it sets for what follows. The words at `modals` gave those items their modality."""
        with suppress(Unreadable):
            terms = [t for t in self._terms() if not any(holds(span, t.span) for span in modals) or t.type in _LEADING]
            unknown = [word for word in self._reader.unknown if not any(holds(span, extent([word])) for span in modals)]
            left, cues = {term.type for term in terms} - _LEADING, self.types
            caps_spread = "AT_MOST" in left and any(token.type == "ASIDE_SPREAD" for token in self.tokens)
            if caps_spread:  # "the spread shall not exceed the following:"
                left, cues = left - {"AT_MOST", "MUST_NOT"}, cues | {"MAX_SPREAD"}
            if not left:
                return Setting(joined(terms), unknown_words(self.clause, unknown), cues)
        return None

    def rules(self, setting: Setting, values: Mapping[str, Sequence[Value]]) -> list[Rule]:
        """Its rules, or a note. One with numbered items that cannot be read whole is read an item at a time."""
        if (rules := self.wholly(setting, values)) is not None:
            return rules
        starts = [start_of(token) for token in self._reader.tokens if token.type == "ITEM"]
        items = list(zip(starts, [*starts[1:], self.span[1]], strict=False))
        opening = self.span[0], starts[0] if starts else 0
        readings = [self._read([opening, item], setting, values) for item in items]
        if not any(readings):
            return list(filter(None, [note(self.clause, self.span, self.tokens, setting.tests)]))
        rules = []
        for item, reading in zip(items, readings, strict=True):
            own = _within(self.tokens, [item])
            unread = (
                None
                if reading
                else note(self.clause, extent(own), _within(self.tokens, [opening]) + own, setting.tests)
            )
            rules += reading or ([unread] if unread else [])
        return permits.within_cap(rules)

    def wholly(self, setting: Setting, values: Mapping[str, Sequence[Value]]) -> list[Rule] | None:
        return self._read([self.span], setting, values)

    def _terms(self, currency: str = "HKD", spans: Sequence[Span] = ()) -> list[Term]:
        spans = spans or [self.span]
        if len(self.tokens) > _MOST_TOKENS or any(
            quantity.spelled is not None and holds(span, quantity.span)  # "five (6)" states no figure
            for quantity in self.clause.quantities
            for span in spans
        ):
            raise Unreadable
        terms = [term for term in self._reader.terms(currency) if any(holds(span, term.span) for span in spans)]
        for at, term in enumerate(terms):
            if term.type in _CONDITIONAL and self._is_unknown_condition(term, terms[at + 1 :], spans[-1][1]):
                raise Unreadable
        return terms

    def _is_unknown_condition(self, word: Term, rest: list[Term], end: int) -> bool:
        """An "if" that unknown words follow, and nothing that the pack can test."""
        first = next((term for term in rest if term.type not in ("AND", "OR") and "maker" not in term.tests), None)
        if not any(holds((word.span[1], first.span[0] if first else end), extent([w])) for w in self._reader.unknown):
            return False
        conditions = [span for statement in self._reader.statements for span in self._reader.spans(statement.when)]
        whole = next((span for span in conditions if holds(span, (word.span[1] - 1, 0))), None)
        return first is None or whole is None or not holds(whole, first.span) or bool(first.pause)

    def _read(self, spans: list[Span], setting: Setting, values: Mapping[str, Sequence[Value]]) -> list[Rule] | None:
        """The rules in the last of some stretches, read with the others."""
        tokens, unknown = _within(self.tokens, spans), _within(self._reader.unknown, spans)
        if not tokens or sum(map(len, unknown)) > _MOST_UNKNOWN * sum(map(len, tokens)):
            return None
        cited = [r.span for r in self.clause.references if any(holds(span, r.span) for span in spans)]
        cues = setting.cues | {token.type for token in tokens if token.type.startswith("ASIDE")}
        context = Context(cues, setting.tests, values, setting.earlier, [extent([word]) for word in unknown], cited)
        try:
            by_currency = {currency: self._rules(spans, context, currency) for currency in self._currencies()}
        except Unreadable:
            return None
        if by_currency["HKD"] == by_currency.get("RMB", by_currency["HKD"]):
            by_currency = {"": by_currency["HKD"]}
        span = self.span if len(spans) == 1 else extent(_within(tokens, spans[-1:]))
        rules = [
            (setting | Setting({"currency": Test("currency", (currency,))} if currency else {})).apply(
                replace(rule, span=span, unread=unknown_words(self.clause, unknown) + rule.unread)
            )
            for currency, found in by_currency.items()
            for rule in found
        ]
        detail = (("kind", "otherwise"), ("about", ""))
        discretions = [token for token in _within(tokens, [span]) if token.type == "ASIDE_OTHERWISE"]
        notes = [
            Rule(NOTE, extent([token]), when=tuple(setting.tests.values()), detail=detail) for token in discretions
        ]
        return rules + notes if rules else None

    def _currencies(self) -> list[str]:
        """A sentence whose "HK$1 or RMB2" differ is two sentences, one for each currency."""
        return ["HKD", "RMB"] if "YUAN" in self.types else ["HKD"]

    def _rules(self, spans: list[Span], context: Context, currency: str) -> list[Rule]:
        terms = self._terms(currency, spans)
        if "SPOT_MONTH" in self.types and not any(term.type in ("MAY", "MUST_NOT", "NEED_NOT") for term in terms):
            listed = [token for token in _within(self._reader.tokens, spans) if is_meant(token)]
            if tree := phrases().parse(listed, "months"):
                return list(contracts.months(tree))
        parts = [list(part) for _, part in groupby(terms, key=lambda term: term.statement)]
        if len(parts) > _MOST_STATEMENTS or (rules := self._parted(parts, [], context)) is None:
            raise Unreadable
        return permits.within_cap(rules)

    def _parted(self, parts: list[list[Term]], earlier: list[Term], context: Context) -> list[Rule] | None:
        """The rules of each statement in turn. One that says nothing alone is read together with its neighbour."""
        if not parts:
            return []
        context = replace(context, cues=context.cues | {term.type for term in earlier})
        for length in range(1, len(parts) + 1):
            terms = [term for part in parts[:length] for term in part]
            rules = _claimed(terms, context, self._shared(terms, earlier))
            after = replace(context, earlier=[*context.earlier, *(rules or ())])
            if rules is not None and (rest := self._parted(parts[length:], earlier + terms, after)) is not None:
                prevails = (("prevails", ""),) if self._is_exception(terms, earlier) else ()
                return [replace(rule, detail=rule.detail + prevails) for rule in rules] + rest
        return None

    def _shared(self, terms: list[Term], earlier: list[Term]) -> list[Term]:
        """The conditions of earlier statements that govern this one: as its `when`, or by opening a list of items.

        The market and the kind of maker hold until another is named.
        """
        statements = self._reader.statements[terms[0].statement :][:1]
        spans = [span for statement in statements for span in self._reader.spans(statement.when)]
        items = [term for term in earlier if term.type == "ITEM"]
        if items and any(term.type == "ITEM" for term in terms[:2]):
            spans = [(self.span[0], items[0].span[0])]
        own = {fact for term in terms for fact in term.tests}
        shared = [term for term in earlier if term.type == "TEST" and own.isdisjoint(term.tests)]
        last = {fact: term for term in shared for fact in term.tests if fact in ("kind", "maker")}
        return [term for term in shared if term in last.values() or any(holds(span, term.span) for span in spans)]

    def _is_exception(self, terms: list[Term], earlier: list[Term]) -> bool:
        """Whether it is stated as an exception to a rule on the same subject."""
        if any(term.type in ("INSTEAD", "NOTWITHSTANDING") for term in terms):
            return True
        units = {term.unit for term in earlier if term.type == "FIGURE"}
        opens = terms[0].type in ("EXCEPT_THAT", "BUT") or "provided" in terms[0].text.lower()
        return opens and any(term.type == "FIGURE" and term.unit in units for term in terms)


def _claimed(terms: list[Term], context: Context, shared: list[Term]) -> list[Rule] | None:
    """The rules of the first reader that leaves no term over."""
    for reader in _READERS:
        claim = Claim(terms, context, shared)
        with suppress(Unreadable):
            rules = list(reader(claim))
            stray = claim.stray_words()
            return [replace(rule, unread=stray) for rule in rules]
    return None


def _within(tokens: Sequence[Token], spans: Sequence[Span]) -> list[Token]:
    return [token for token in tokens if any(span[0] <= start_of(token) < span[1] for span in spans)]
