"""A sentence's general statements, in the words of the market: a run of terms.

Modality, limits, conditions and exceptions are the statements'. The pack's vocabulary only says what the other words
name. Every word ends in a term, in an aside that changes no sum, or among the unknown words.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

from lark import Token, Tree

from hkrules.model import Span
from hkrules.model.condition import Condition, words_of
from hkrules.model.limit import Limit, complying
from hkrules.model.meaning import Comparator
from hkrules.model.rules import Band, Test
from hkrules.model.statement import Statement
from hkrules.model.text import Clause
from hkrules.model.words import Words
from hkrules.packs.hkex.rules.conditions import FLAGS, KINDS, Tests, flags_in, group_of, price_in, tests_in
from hkrules.parse.formulas.shapes import Shapes, shapes
from hkrules.parse.formulas.tokens import COMPARATORS, Node, branches, extent, leaves, start_of, value_of

Zone = Literal["", "when", "unless"]

_MODALS = {"may": "MAY", "need-not": "NEED_NOT", "must-not": "MUST_NOT", "entitled": "ENTITLED"}
_MODALS |= {"should": "SHOULD", "should-not": "SHOULD"}
_NEGATIVE = ("must-not", "need-not")
_IN_A_MODAL = ("WORD", "MAY", "NEED_NOT", "NOT_APPLY", "ENTITLED")
_AFTER = ("OR_MORE", "OR_LESS", "WITHIN")
_CONTRACT_MONTHS = re.compile(r" or more contract months")
_OPENS_A_LIMB = re.compile(r"(?:^|[,;:，；]|\band|\bor) ?(?:an? |the )?$", re.IGNORECASE)
_LONGEST_PHRASE = 12
_OPENS_A_PHRASE = re.compile(
    "LEVEL|TICK_SIZE|PRICE|NUMBER|DOLLAR|YUAN|TO_EXPIRY|NEXT|FIRST|ORDINAL|THAT_IS|BETWEEN|IF|AT_LEAST|AT_MOST|.*_THAN"
    "|.*ED_BY|ANOTHER|.*GCP|.*NCP|REQUESTER|ACCEPTOR|CLEARING_HOUSE|SELLS_TO|BUYS_FROM"
)


@dataclass(eq=False)
class Term:
    """`type` is a terminal's name, a phrase's name in capitals, `TEST`, `FIGURE`, or a modality such as `MUST_NOT`."""

    type: str
    span: Span
    text: str = ""
    node: Node | None = None
    tests: Tests = field(default_factory=dict)
    value: Decimal = Decimal(0)
    unit: str = ""
    comparator: Comparator | None = None
    """A figure's: how a value that complies, or that sets off a condition, stands to it."""
    turned: bool = False
    """A prohibition turned the comparator."""
    picks: bool = False
    """The figure only picks out what the statement is about: the 90 of "an order of 90 lots or more must …"."""
    statement: int = 0
    """Which of the sentence's statements it is in."""
    zone: Zone = ""
    pause: str = ""
    """The strongest punctuation since the term before: ";", "," or none."""


def phrases() -> Shapes:
    return shapes("hkex/provisions", "phrase", "row_label", "months")


def is_meant(token: Token) -> bool:
    return token.type != "WORD" and not token.type.startswith("ASIDE")


def holds(span: Span, inner: Span) -> bool:
    return span[0] <= inner[0] < span[1]


class TermReader:
    """Reads some of a clause's tokens, which stand in `span`. `folded` is the clause's folded text."""

    def __init__(self, clause: Clause, folded: str, span: Span, tokens: Sequence[Token]) -> None:
        self.clause, self._folded, self._start = clause, folded, span[0]
        own = sorted((s for s in clause.statements if holds(span, s.span)), key=lambda s: s.span)
        self.statements = [s for before, s in zip([None, *own], own, strict=False) if _follows(before, s)]
        self._limits = [limit for s in own for limit in s.limits if limit.words.position == clause.position]
        self._modals: list[Term] = []
        cited = [reference.span for reference in clause.references]
        self.tokens = [t for t in tokens if t.type not in ("NUMBER", "WORD", "ITEM") or not _inside(t, cited)]
        for statement in self.statements:
            self._take_modal(statement)
        self.unknown = [token for token in self.tokens if token.type == "WORD"]

    def terms(self, currency: str = "HKD") -> list[Term]:
        terms = sorted([*self._phrases(currency), *self._modals], key=lambda term: term.span)
        for before, term in zip([None, *terms], terms, strict=False):
            self._place(term, before)
        for figure in [term for term in terms if term.type == "FIGURE"]:
            self._compare(figure, terms)
        return terms

    def spans(self, conditions: Sequence[Condition]) -> list[Span]:
        """Where in this clause the words of some conditions stand."""
        return [w.span for part in conditions for w in words_of(part) if w.position == self.clause.position]

    def _take_modal(self, statement: Statement) -> None:
        """Put a statement's modality in place of the words that gave it."""
        marker, modality = statement.marker, statement.modality
        if modality is None:
            return
        here = marker is not None and marker.position == self.clause.position
        span = marker.span if marker and here else (statement.span[0], statement.span[0])
        marked = [t for t in self.tokens if start_of(t) < span[1] and span[0] < extent([t])[1]]
        spent = [t for t in marked if t.type in _IN_A_MODAL and _inside(t, [span], wholly=t.type == "WORD")]
        spent += [
            t for t in marked if t.type in ("NEED_NOT", "NOT_APPLY") or (t.type, True) == ("NOT", modality in _NEGATIVE)
        ]
        if modality in _NEGATIVE and not any(t.type in ("NOT", "NEED_NOT", "NOT_APPLY", *COMPARATORS) for t in marked):
            spent += [t for t in self.tokens if t.type == "NOT" and statement.span[0] <= start_of(t) < span[0]][:1]
        self.tokens = [token for token in self.tokens if not any(token is other for other in spent)]
        if statement.kind == "application" and modality == "need-not" and not self._is_on_duties(statement):
            self._modals.append(Term("NOT_APPLY", span))
        elif modality in _MODALS:
            self._modals.append(Term(_MODALS[modality], span, self._folded[slice(*span)]))

    def _is_on_duties(self, statement: Statement) -> bool:
        """Whether what does not apply is the duties or the permit. Anything else may itself be an exemption."""
        words = statement.subject.span if statement.subject else (statement.span[0], statement.span[1])
        return any(
            t.type in ("ASIDE_DUTIES", "ASIDE_PERMIT") and _inside(t, [words], wholly=False) for t in self.tokens
        )

    def _phrases(self, currency: str) -> Iterator[Term]:
        tokens = [token for token in self.tokens if is_meant(token)]
        index = 0
        while index < len(tokens):
            node = self._phrase(tokens, index)
            taken = leaves(node) if node else [tokens[index]]
            if node:
                term = _named(node, currency)
            elif taken[0].type == "NUMBER":
                term, taken = self._figure(tokens, index)
            else:
                tests = {"group": group_of(taken[0])} if taken[0].type == "GROUP" else flags_in(taken)
                term = Term("TEST" if tests or taken[0].type in FLAGS else taken[0].type, (0, 0), tests=tests)
            span = extent(taken)
            yield replace(term, span=span, text=self._folded[slice(*span)])
            index += len(taken)

    def _phrase(self, tokens: list[Token], index: int) -> Node | None:
        """The longest phrase that starts here, and parts no number from its unit."""
        if not _OPENS_A_PHRASE.fullmatch(tokens[index].type):
            return None
        for end in range(min(index + _LONGEST_PHRASE, len(tokens)), index + 1, -1):
            piece = tokens[index:end]
            parted = end < len(tokens) and tokens[end].type.startswith("UNIT_")
            if parted or ";" in self._folded[slice(*extent(piece))].replace("；", ";"):
                continue
            if tree := phrases().parse(piece, "phrase"):
                (node,) = tree.children
                assert isinstance(node, Tree)
                return node
        return None

    def _figure(self, tokens: list[Token], index: int) -> tuple[Term, list[Token]]:
        """A number, with the value and unit of its quantity. The pack's name for a unit is the more exact."""
        number = tokens[index]
        quantity = next((q for q in self.clause.quantities if holds(q.span, extent([number]))), None)
        taken = [number]
        for token in tokens[index + 1 :]:
            compound = quantity and token.type == "NUMBER" and holds(quantity.span, extent([token]))
            if not (compound or (token.type.startswith("UNIT_") and taken[-1].type == "NUMBER")):
                break
            taken.append(token)
        if quantity and len(taken) == 1 and _CONTRACT_MONTHS.match(self._folded, extent(taken)[1]):
            return Term("FIGURE", (0, 0), value=quantity.value, unit="contract-month"), taken
        if quantity and len(taken) != 2:
            return Term("FIGURE", (0, 0), value=quantity.value, unit=_unit(quantity.unit)), taken
        unit = taken[1].type.removeprefix("UNIT_").lower().replace("_", "-") if taken[1:] else ""
        return Term("FIGURE", (0, 0), value=value_of(number), unit=unit), taken

    def _place(self, term: Term, before: Term | None) -> None:
        """A word between two statements, such as "provided that", opens the second."""
        gap = self._folded[before.span[1] : term.span[0] + (term.type == "PAUSE_IF")] if before else ""
        term.pause = ";" if re.search("[;；]", gap) else "," if re.search("[,，]", gap) else ""
        term.statement = sum(statement.span[1] <= term.span[0] for statement in self.statements[:-1])
        for statement in self.statements[term.statement : term.statement + 1]:
            middle = (term.span[1] - 1, term.span[1])
            excepting = self.statements if statement.kind == "application" else [statement]
            if any(holds(span, middle) for each in excepting for span in self.spans(each.unless)):
                term.zone = "unless"
            elif any(holds(span, middle) for span in self.spans(statement.when)):
                term.zone = "when"

    def _compare(self, figure: Term, terms: list[Term]) -> None:
        """Give a figure the comparator of its limit, and take the words that state it out of the run."""
        at = terms.index(figure)
        earlier = [term for term in terms[:at] if term.type == "FIGURE"]
        limit = next((each for each in self._limits if each.comparator and _states(each, figure)), None)
        signs = [
            term
            for term in terms[terms.index(earlier[-1]) + 1 if earlier else 0 : at]
            if term.type in ("AT_LEAST", "AT_MOST")
            and not re.search("[;；]", self._folded[term.span[1] : figure.span[0]])
        ][-1:]
        signs += [t for t in terms[at + 1 : at + 2] if t.type in _AFTER]
        signs += [
            term
            for term in terms[:at]
            if term.type in COMPARATORS and term not in signs and self._adjoins(term, figure, limit)
        ]
        stated = limit.comparator if limit else COMPARATORS[signs[-1].type] if signs else None
        statement = self.statements[figure.statement] if self.statements else None
        forbids = statement is not None and statement.modality == "must-not" and not figure.zone
        if stated and forbids and (limit or signs[-1].type.endswith("_THAN")):
            words = Words(figure.text, figure.span, self.clause.position)
            stating = Limit("requirement", words, figure.value, stated)
            figure.comparator, figure.turned = complying("must-not", stating), True
        elif stated:
            figure.comparator = stated
            figure.turned = forbids and any(
                holds(m.span, s.span) or holds(s.span, m.span) for m in self._modals for s in signs
            )
        elif alike := [term for term in earlier if term.unit == figure.unit and term.zone == figure.zone]:
            figure.comparator, figure.turned = alike[-1].comparator, alike[-1].turned
        marker = statement.marker if statement else None
        if limit and limit.role == "trigger" and marker and marker.position == self.clause.position:
            start = min(limit.words.span[0], *(term.span[0] for term in (figure, *signs)))
            heads_it = _OPENS_A_LIMB.search(self._folded[self._start : start])
            figure.picks = figure.span[1] <= marker.span[0] and not heads_it
        for sign in signs:
            following = terms[terms.index(sign) + 1 :][:1]
            for term in following:
                term.pause = max(term.pause, sign.pause)
            terms.remove(sign)
        self._test_again(figure, terms[: terms.index(figure)])

    def _test_again(self, figure: Term, earlier: list[Term]) -> None:
        """In "if it is 100 or more" and "where it is HK$0.01", "it" is the fact that was last tested so."""
        tested = {fact for term in earlier for fact in term.tests}
        if not figure.unit and figure.comparator and "underlying_price" in tested:
            test = Test("underlying_price", Band.of(figure.comparator, figure.value))
        elif figure.unit == "money" and "tick" in tested and earlier[-1].type in ("IF", "PAUSE_IF"):
            test = Test("tick", (figure.value,))
        else:
            return
        figure.type, figure.tests = "TEST", {test.fact: test}

    def _adjoins(self, sign: Term, figure: Term, limit: Limit | None) -> bool:
        between = self._folded[sign.span[1] : figure.span[0]]
        return not between.strip() or (limit is not None and holds(limit.words.span, (sign.span[1] - 1, 0)))


def _follows(before: Statement | None, statement: Statement) -> bool:
    return before is None or before.span[1] <= statement.span[0]


def _inside(token: Token, spans: Sequence[Span], wholly: bool = True) -> bool:
    start, end = extent([token])
    return any(span[0] <= start < span[1] and (end <= span[1] or not wholly) for span in spans)


def _states(limit: Limit, figure: Term) -> bool:
    return holds(limit.words.span, (figure.span[1] - 1, 0)) and limit.figure == figure.value


def _unit(general: str) -> str:
    return {"lot": "contract", "HKD": "money", "CNY": "money"}.get(general, general)


def _named(node: Node, currency: str) -> Term:
    if node.data == "prices":
        return Term("FIGURE", (0, 0), node=node, value=price_in(node, currency), unit="money")
    if node.data == "tick":
        price = price_in(branches(node, "prices")[0], currency)
        return Term("TEST", (0, 0), node=node, tests={"tick": Test("tick", (price,))})
    if node.data in KINDS:
        return Term("TEST", (0, 0), node=node, tests=tests_in(node))
    return Term(str(node.data).upper(), (0, 0), node=node)
