"""The bound that a figure states: itself, a share of something, or a formula with other figures."""

from collections.abc import Callable
from decimal import Decimal
from functools import reduce
from itertools import product
from types import ModuleType

from hkrules.model import Span
from hkrules.model.rules import Formula, Operation, Operator
from hkrules.model.text import Clause
from hkrules.parse.comparators import COMPARATORS, sign_ending_at
from hkrules.parse.formulas.prose import Prose
from hkrules.parse.formulas.reader import fraction_of
from hkrules.parse.limits.names import Names
from hkrules.parse.limits.site import Site, cue
from hkrules.parse.quantities import Figures
from hkrules.parse.units import DOLLAR, PERIODS

_MOST_ENDS = 6
_LONGEST_FORMULA = 400
_PROPORTIONS = ("percent", "times", "")


def read_bound(site: Site, language: ModuleType, names: Names) -> None:
    quantity = site.quantity
    if not (site.is_period and (site.figure.ahead or site.at("EVENT_LEAD", site.end))) and _read_formula(
        site, language.formula_start, names
    ):
        return
    if quantity.unit in ("percent", "times") or (not quantity.unit and 0 < quantity.value < 1):
        language.read_base(site)
        if site.base and site.base[0] < site.base[1]:
            base = _term(site, site.base, names)
            is_rate = quantity.unit == "percent"
            site.bound = Operation("%", quantity.value, base) if is_rate else fraction_of(quantity.value, base)
            site.unit = ""
            inside = (f.quantity.unit for f in site.figures.found if site.base[0] <= f.amount[0] < site.base[1])
            if site.find("TWO_BASES", *site.base) or any(unit not in (*PERIODS, "") for unit in inside):
                site.doubts("bound")
        elif not quantity.unit:
            site.doubts("bound")  # a fraction, of nothing that is named
    elif site.figure.noun:
        site.end = site.figure.noun[1]


def _term(site: Site, span: Span, names: Names) -> str:
    words = site.words(span)
    name = names.of(words.text)
    site.terms[name] = words
    return name


def _read_formula(site: Site, formula_start: Callable[[Site], int], names: Names) -> bool:
    """Read the longest formula that begins with this figure, if its sentence has the words of one."""
    stop = site.find("SENTENCE_END", site.end, site.end + _LONGEST_FORMULA)
    limit = stop.start() if stop else min(len(site.text), site.end + _LONGEST_FORMULA)
    marked = site.find("FORMULA", site.floor, limit)
    if not marked:
        return False
    prose = _prose(site.figures, site)
    ends = [found.start() for found in cue(site.lang, "FORMULA_END").finditer(site.text, site.end, limit)]
    starts = [formula_start(site)]
    if site.quantity.unit not in _PROPORTIONS and not site.find("OR_BEFORE", site.floor, site.figure.amount[0]):
        starts.append(site.figure.amount[0])
    for end, start in product([limit, *reversed(ends[:_MOST_ENDS])], dict.fromkeys(starts)):
        span = site.trim(start, end)
        if not site.find("FORMULA", *span) or prose.formula(span, lambda _: "") is None:
            continue
        members = [figure for figure in site.figures.found if site.figure.amount[1] <= figure.amount[0] < span[1]]
        units = {figure.quantity.unit for figure in (site.figure, *members)}.difference(_PROPORTIONS)
        if len(units - {DOLLAR}) > 1 and not site.find("STEP", *span):
            break
        site.bound = prose.formula(span, lambda words: _term(site, words, names)) or Decimal(0)
        site.members, site.start, site.end = members, min(site.start, span[0]), span[1]
        site.unit = next((f.quantity.unit for f in (site.figure, *members) if f.quantity.unit in units), "")
        if site.lang == "zh" and site.find("STEP", *span):
            site.unit = members[0].quantity.unit if members else site.unit
        if site.figure.sign is None and (sign := sign_ending_at(site.text, span[0], site.lang)):
            site.figure.sign, site.quantity.comparator, site.start = sign, COMPARATORS[sign.type], sign.start
        if site.find("TIER", *span) and site.figure.sign and site.figure.sign.start >= span[0]:
            site.figure.sign = None  # it bounds a tier, not the whole
        return True
    if not site.is_period and site.figure.amount[0] <= marked.start() <= site.ceiling:
        site.doubts("bound")
    return False


def _prose(figures: Figures, site: Site) -> Prose:
    return Prose(figures.text, site.lang, [(figure.quantity, figure.amount) for figure in figures.found])


def read_listed_choice(site: Site, items: list[tuple[Clause, Figures]], operator: Operator, names: Names) -> bool:
    """Make a site's bound the lower or higher of what each item of its list states. False if one cannot be read."""
    operands: list[Formula] = []
    units = set()
    for clause, figures in items:

        def term(span: Span, clause: Clause = clause) -> str:
            name = names.of(clause.words(span))
            site.terms[name] = site.piece._replace(text=clause.words(span), span=span, position=clause.position)
            return name

        joiner = cue(site.lang, "ITEM_END").search(figures.text)
        span = 0, joiner.start() if joiner else len(figures.text)
        if (operand := _prose(figures, site).formula(span, term, "operand")) is None:
            return False
        operands.append(operand)
        units |= {figure.quantity.unit for figure in figures.found}.difference(_PROPORTIONS)
    if len(units) > 1 or not units.isdisjoint(PERIODS):
        return False
    site.bound = reduce(lambda left, right: Operation(operator, left, right), operands)
    site.unit = next(iter(units), "")
    return True
