"""Executable rules of one provision whose conditions collide, or leave a case out: expiry rows, floors, sizes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations
from typing import Any, NamedTuple

from hkrules.lint import ranges
from hkrules.lint.defect import Place
from hkrules.model.finding import Finding
from hkrules.model.rules import NOTE, Band, Rule, Test, formula_text, plain
from hkrules.model.text import Clause, Document
from hkrules.packs.registry import packs

_MOST_COMPARED = 300
"""Rules on one subject in one provision; comparing every pair of more would hold up a build."""


class _Stated(NamedTuple):
    clause: Clause
    rule: Rule

    @property
    def in_band_table(self) -> bool:
        """Its row has a cell that is a band, so the table's own check sees its gaps and overlaps."""
        table, cell = self.clause.table, self.rule.cell
        return bool(table and cell and any(other.band for other in table.rows[cell[0]].cells))


def condition_defects(document: Document) -> Iterator[Finding]:
    families: defaultdict[tuple[Any, ...], list[_Stated]] = defaultdict(list)
    doubted = set()
    for clause in document.clauses:
        for rule in clause.rules:
            if rule.subject == NOTE or rule.unread:
                doubted |= {clause.position} if dict(rule.detail).get("kind", "figures") == "figures" else set()
            elif rule.when and (rule.formula is not None or rule.cell):
                family = clause.label.partition("(")[0], rule.subject, rule.comparator, rule.detail, bool(rule.cell)
                families[family].append(_Stated(clause, rule))
    for stated in families.values():
        yield from _collisions(document, stated[:_MOST_COMPARED])
        # What could not be read may be the very case that seems to be missing.
        if not any(s.clause.position in doubted for s in stated):
            yield from _missing_values(document, stated)
            yield from _passed_over(document, stated)


def _collisions(document: Document, stated: list[_Stated]) -> Iterator[Finding]:
    seen = set()
    for first, second in combinations(stated, 2):
        a, b = first.rule, second.rule
        if a.formula is None or b.formula is None or a.formula == b.formula:
            continue
        if first.in_band_table and _without_bands(a) == _without_bands(b):
            continue
        rows = tuple((s.clause.position, s.rule.cell[0] if s.rule.cell else s.rule.span) for s in (first, second))
        if rows not in seen and (case := _common_case(a.when, b.when)):
            seen.add(rows)
            one, other, facts = formula_text(a.formula), formula_text(b.formula), _listed(case)
            message = (
                f"With {facts}, two rules give the {a.subject}: {one} and {other}. Nothing says which applies.",
                f"當 {facts} 時，有兩項規則同時適用（{a.subject}）：{one} 及 {other}。條文並無說明以何者為準。",
            )
            yield Place(document, second.clause, b.span).defect("rule-overlap", "warning", message, example=case)


def _without_bands(rule: Rule) -> set[Test]:
    return {test for test in rule.when if not isinstance(test.accepts, Band)}


def _common_case(first: tuple[Test, ...], second: tuple[Test, ...]) -> dict[str, Any] | None:
    """Facts that meet both sets of conditions, if any do."""
    a, b = ({test.fact: test for test in tests} for tests in (first, second))
    case = {}
    for fact in a | b:
        one, other = a.get(fact) or b[fact], b.get(fact) or a[fact]
        if isinstance(one.accepts, Band) and isinstance(other.accepts, Band):
            value = ranges.sample(ranges.shared(one.accepts, other.accepts), _step(fact))
            values: list[Any] = [] if value is None else [value]
        else:
            listed = other.accepts if isinstance(one.accepts, Band) else one.accepts
            values = [value for value in listed if one.holds(value) and other.holds(value)]
        if not values:
            return None
        case[fact] = plain(values[0]) if isinstance(values[0], Decimal) else values[0]
    return case


def _step(fact: str) -> Decimal | None:
    return Decimal(1) if "days" in fact else None


def _missing_values(document: Document, stated: list[_Stated]) -> Iterator[Finding]:
    """Values that fall between the bands of rules that are otherwise for the same case."""
    runs: defaultdict[tuple[str, frozenset[Test]], list[tuple[_Stated, Band]]] = defaultdict(list)
    for s in stated:
        for test in () if s.in_band_table else s.rule.when:
            if isinstance(test.accepts, Band):
                runs[test.fact, frozenset(s.rule.when) - {test}].append((s, test.accepts))
    seen = set()
    for (fact, _), run in runs.items():
        for below, above, gap in ranges.gaps([band for _, band in run]):
            near = run[above if above is not None else below or 0][0]
            value = ranges.sample(gap, _step(fact))
            row = near.clause.position, near.rule.cell[0] if near.rule.cell else near.rule.span
            if value is not None and (row, value) not in seen:
                seen.add((row, value))
                yield _left_out(document, near, fact, plain(value), between=None not in (below, above))


def _passed_over(document: Document, stated: list[_Stated]) -> Iterator[Finding]:
    """A value, such as an expiry, that a table passes over though it has a row for a later one."""
    for fact, runs in _ordered_values().items():
        covered: defaultdict[int, dict[Any, _Stated]] = defaultdict(dict)
        for s in stated:
            for test in s.rule.when if s.rule.cell else ():
                for value in test.accepts if test.fact == fact else ():
                    covered[s.clause.position].setdefault(value, s)
        for rows in covered.values():
            for missing, resumed in _holes(runs, rows):
                yield _left_out(document, rows[resumed], fact, missing, between=True)


def _ordered_values() -> dict[str, Sequence[Sequence[str]]]:
    return {fact: runs for pack in packs().values() for fact, runs in pack.ordered_values().items()}


def _holes(runs: Sequence[Sequence[str]], rows: dict[Any, _Stated]) -> Iterator[tuple[str, str]]:
    """The first value of each gap, and the one that follows the gap. A run that is only cut short leaves none."""
    missing, excused = "", ""
    for run, following in zip(runs, [*runs[1:], [""]], strict=True):
        for value in run:
            if value not in rows and not missing:
                missing, excused = value, following[0] if run[0] in rows else ""
            elif value in rows:
                if missing and value != excused:
                    yield missing, value
                missing = ""


def _left_out(document: Document, near: _Stated, fact: str, value: str, between: bool) -> Finding:
    others = tuple(test for test in near.rule.when if test.fact != fact)
    others = tuple(test for test in others if fact not in _ordered_values() or not isinstance(test.accepts, Band))
    case = {**(_common_case(others, ()) or {}), fact: value}
    subject, facts = near.rule.subject, _listed(case)
    message = (
        f"With {facts}, no rule gives the {subject}, though one does for the case next to it.",
        f"當 {facts} 時，沒有任何規則適用（{subject}），但相鄰的情況則有規定。",
    )
    table, cell = near.clause.table, near.rule.cell
    place = Place(document, near.clause, table.rows[cell[0]].cells[0].span if table and cell else near.rule.span)
    return place.defect("rule-gap", "warning" if between else "note", message, example=case)


def _listed(case: dict[str, Any]) -> str:
    return ", ".join(
        f"{fact}={str(value).lower() if isinstance(value, bool) else value}" for fact, value in case.items()
    )
