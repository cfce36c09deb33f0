"""Figures that bear on each other: in one statement, or in the statements of one clause or list."""

from collections import defaultdict
from collections.abc import Sequence

from hkrules.model.condition import Condition
from hkrules.model.rules import Operation
from hkrules.model.statement import Statement
from hkrules.model.text import Document
from hkrules.model.words import Words
from hkrules.parse.limits.conditions import told_apart
from hkrules.parse.limits.names import Names
from hkrules.parse.limits.site import Site, cue
from hkrules.parse.units import is_money


def rejoin_limbs(statement: Statement, document: Document) -> None:
    """Put back in the action a closing condition that holds another figure: "is $5 if A, and $8 if B"."""
    last, condition = statement.action[-1], statement.when[-1]
    if isinstance(condition, Words) and condition.position == last.position:
        adjacent = 0 <= condition.span[0] - last.span[1] <= 2
        if adjacent and document.lang == "en" and cue("en", "ANOTHER_LIMB").search(condition.text):
            span = last.span[0], condition.span[1]
            statement.action[-1] = Words(document.clauses[last.position].words(span), span, last.position)
            statement.when.pop()


def scope_each(sites: Sequence[Site], names: Names) -> None:
    """Give each of "30 for level 1 and 15 for level 2" its own condition, and all of them one measure."""
    alike: defaultdict[tuple[object, ...], list[Site]] = defaultdict(list)
    for site in sites:
        if site.role in ("requirement", "amount"):
            alike[site.role, site.quantity.unit, site.piece.position].append(site)
    for group in alike.values():
        scopes = [site.words(site.scope) for site in group if site.scope]
        if len(group) < 2 or len(set(scopes)) < len(group):
            continue
        first = group[0]
        values: Sequence[Condition] | None = told_apart(scopes, first.lang, names)
        if values is None and scopes[0].span[0] < first.start:  # those words are then what each one measures
            continue
        whole = first.statement.subject if first.lang == "zh" else None
        for site, when in zip(group, values or scopes, strict=True):
            site.when, site.measures = when, whole or first.measures
            site.label, site.about, site.other_scopes = "", first.about, [words.span for words in scopes]


def frame_by_period(sites: Sequence[Site]) -> None:
    """In "shall not sell more than 10% within 6 months after listing", the period says when the limit holds."""
    barred = [site for site in sites if site.role == "requirement" and site.forbidden]
    periods = [site for site in barred if site.timing and site.quantity.comparator == "<="]
    if len(periods) == 1 and len(barred) == 2:
        period = periods[0]
        size = barred[barred[0] is period]
        if not size.timing and size.clause is period.clause and size.when is None:
            period.role = "trigger"
            if period.event:
                size.when = period.words((period.start, period.end))
            else:
                size.per = period.start, period.end


def doubt_rivals(sites: Sequence[Site]) -> None:
    """Two limits on one fact must be a range or have their own scopes, and a prohibition must not need both."""
    limits = [(site, site.limit) for site in sites if site.limit and site.role != "trigger"]
    for site, limit in limits:
        for other, theirs in limits:
            if other is site or (limit.when and theirs.when):
                continue
            opposite = bool(limit.comparator and theirs.comparator) and (
                str(limit.comparator)[0] != str(theirs.comparator)[0]
            )
            if limit.fact == theirs.fact:
                rival = not opposite or limit.event != theirs.event
            elif site.timing and other.timing and site.end + 1 >= other.start > site.start:
                rival = True  # "within a year, within 10 days after each quarter": the first only frames the second
            else:
                rival = site.forbidden and not (_stands_alone(site) or _stands_alone(other))
            if rival:
                limit.doubt = limit.doubt or "several"


def _stands_alone(site: Site) -> bool:
    """Whether a later figure of a prohibition is forbidden by itself: "nor lend more than"."""
    return site.previous is not None and bool(site.find("NOR", site.floor, site.start + 2))


def doubt_uncapped(sites: Sequence[Site]) -> None:
    """An amount that is worked out must not be run without a cap or floor that its clause sets apart from it."""
    ends = [site for site in sites if site.role == "requirement" and is_money(site.unit)]
    for site in sites:
        worked = site.role == "amount" and isinstance(site.bound, Operation)
        if site.limit and worked and any(end.clause is site.clause for end in ends):
            site.limit.doubt = site.limit.doubt or "bound"


def tell_cases_apart(statements: Sequence[Statement], site: Site, names: Names) -> None:
    """Make "for gold contracts" and "for silver contracts", in neighbouring statements, values of one fact."""
    common = set.intersection(*(set(statement.when) for statement in statements))
    own = [[condition for condition in statement.when if condition not in common] for statement in statements]
    scopes = [
        found[0]
        for found in own
        if len(found) == 1 and isinstance(found[0], Words) and cue(site.lang, "SCOPE_WORDS").search(found[0].text)
    ]
    if len(scopes) == len(statements) and (values := told_apart(scopes, site.lang, names)):
        for statement, value in zip(statements, values, strict=True):
            statement.when[statement.when.index(value.words)] = value
