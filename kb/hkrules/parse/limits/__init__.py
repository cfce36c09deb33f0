"""What is limited: each figure of a statement becomes a `Limit`, and each `Quantity` a view of one."""

import re
from collections import defaultdict
from collections.abc import Iterator

from hkrules.model import Span
from hkrules.model.condition import Compare, Condition, words_of
from hkrules.model.limit import Limit, complying
from hkrules.model.meaning import FORBIDDING
from hkrules.model.rules import Operation, Operator
from hkrules.model.statement import Statement
from hkrules.model.text import Clause, Document
from hkrules.model.words import Words
from hkrules.parse.figures import prepared
from hkrules.parse.limits import chinese, english, roles, siblings
from hkrules.parse.limits.bounds import read_bound, read_listed_choice
from hkrules.parse.limits.conditions import compared
from hkrules.parse.limits.names import Names
from hkrules.parse.limits.site import Site, Slot, cue
from hkrules.parse.quantities import Figures
from hkrules.parse.sentences import sentences

_OUTLAWED = re.compile(r"(?:be )?(?:prohibited|forbidden|permitted|allowed|accepted)|禁止之?")
"""An action that says only that its subject is barred."""
_SHORTEST_PROSE = {"en": 40, "zh": 16}
"""A cell shorter than this is named by its row and column alone."""
_MOST_RIVALS = 40
"""A statement with more figures than this is a table written as prose. None of them is run."""


def read_limits(document: Document, figures: dict[int, Figures]) -> None:
    """Fill each statement's `limits` and make its conditions testable. Then complete each clause's quantities."""
    _Reader(document, figures).read()


class _Reader:
    def __init__(self, document: Document, figures: dict[int, Figures]) -> None:
        self._document, self._figures = document, figures
        self._language = english if document.lang == "en" else chinese
        self._names: defaultdict[str, Names] = defaultdict(lambda: Names(document.lang))
        self._first: dict[int, Site] = {}
        """By the `id` of a figure, the first site that took it in."""

    def read(self) -> None:
        by_list: defaultdict[tuple[int, bool], list[list[Site]]] = defaultdict(list)
        for clause in self._document.clauses:
            for statement in clause.statements:
                if sites := self._statement(statement):
                    listed = statement.inherited_from is not None and clause.parent is not None
                    by_list[clause.parent or 0 if listed else clause.position, listed].append(sites)
        for group in by_list.values():
            siblings.doubt_uncapped([site for sites in group for site in sites])
            setting = [sites[0] for sites in group if any(site.role != "trigger" for site in sites)]
            if len(setting) > 1:
                siblings.tell_cases_apart([site.statement for site in setting], setting[0], self._named(setting[0]))
        for position, figures in self._figures.items():
            if any(id(figure) not in self._first for figure in figures.found):
                self._read_unstated(self._document.clauses[position])
        for site in {id(site): site for site in self._first.values()}.values():
            _show(site)

    def _named(self, site: Site) -> Names:
        return self._names[site.clause.label.partition("(")[0]]

    def _statement(self, statement: Statement) -> list[Site]:
        if statement.when and statement.action and statement.action[-1].position in self._figures:
            siblings.rejoin_limbs(statement, self._document)
        found: dict[int, Site] = {}
        for slot, piece in _parts(statement):
            if piece.position in self._figures:
                for site in self._sites(statement, slot, piece):
                    found.setdefault(id(site.figure), site)  # a relative clause is in a subject and in a condition
        sites = list(found.values())
        if not sites:
            return []
        names = self._named(sites[0])
        if len(sites) <= _MOST_RIVALS:
            siblings.scope_each(sites, names)
            siblings.frame_by_period(sites)
        sites = [site for site in sites if site.role]
        for site in sites:
            if len(sites) > _MOST_RIVALS:
                site.doubts("several")
            site.limit = _limit(site, names)
            statement.limits.append(site.limit)
        if len(sites) <= _MOST_RIVALS:
            siblings.doubt_rivals(sites)
        _test_conditions(statement, sites)
        return sites

    def _sites(self, statement: Statement, slot: Slot, piece: Words) -> Iterator[Site]:
        figures = self._figures[piece.position]
        clause, previous = self._document.clauses[piece.position], None
        in_limb: dict[Span, Site] = {}
        """The latest site in each "if" that governs only the figure before it."""
        for figure in figures.found:
            if not piece.span[0] < figure.amount[1] <= piece.span[1]:
                continue
            earlier = self._first.get(id(figure))
            if earlier and earlier.figure is not figure:  # it is part of another's formula, event or base
                continue
            start, end = figure.quantity.span
            if figure.sign and figure.sign_position is None and (previous.end if previous else 0) <= figure.sign.start:
                start = min(start, figure.sign.start)
            start = min(start, figure.operator.start) if figure.operator else start
            value, unit = figure.quantity.value, figure.quantity.unit
            lang = self._document.lang
            site = Site(figure, clause, figures, lang, statement, slot, piece, previous, start, end, value, unit)
            limb = previous.scope if previous and previous.scope and previous.scope[0] >= previous.end else None
            if limb and slot == "action" and end <= limb[1] and cue(lang, "HIDDEN_CONDITION").match(site.text, limb[0]):
                site.slot, site.piece, site.previous = "when", site.words(limb), in_limb.get(limb)
                in_limb[limb] = site
            self._read_site(site)
            for each in (figure, *site.members):
                self._first.setdefault(id(each), site)
            if site.piece is piece and (site.role or site.figure.sign):
                previous = site
            yield site

    def _read_site(self, site: Site) -> None:
        language, names = self._language, self._named(site)
        if not self._read_listed(site, names):
            read_bound(site, language, names)
        if site.is_period:
            language.read_event(site)
        language.read_per(site)
        language.read_scope(site)
        if roles.is_adverbial(site):
            site.slot = "action"
        site.measures = language.measure(site)
        operator = site.figure.operator
        if site.measures and operator and site.at("MULTIPLIED", operator.start):
            fact = names.of(site.measures.text)
            site.terms[fact], site.label = site.measures, f"{site.measures.text} {operator.text}"
            site.bound = Operation("*", site.quantity.value, fact)
        site.role = roles.role_of(site, language)

    def _read_listed(self, site: Site, names: Names) -> bool:
        """Read "the higher of:" with all of its items, if the site is in one of them."""
        clause, clauses = site.clause, self._document.clauses
        choice = site.figures.lead_ins and cue(site.lang, "LISTED_CHOICE").search(site.figures.lead_ins[0].text[-80:])
        if not choice or clause.parent is None:
            return False
        operator: Operator = "min" if cue(site.lang, "LOWER").search(choice[0]) else "max"
        items = [
            (item, self._figures.get(item.position) or Figures(prepared(item.text), []))
            for item in self._document.subtree(clauses[clause.parent])[1:]
        ]
        flat = all(item.parent == clause.parent and item.number for item, _ in items)
        if len(items) < 2 or not flat or not read_listed_choice(site, items, operator, names):
            site.doubts("bound")
            return False
        site.members = [figure for _, figures in items for figure in figures.found if figure is not site.figure]
        site.start, site.end = site.piece.span
        site.statement.joiner = "and"
        return True

    def _read_unstated(self, clause: Clause) -> None:
        """Figures in no statement, as those of a definition or a heading are, still say what they measure."""
        figures = self._figures[clause.position].found
        for span in sentences(clause.text, self._document.lang):
            if clause.table and span[1] - span[0] < _SHORTEST_PROSE[self._document.lang]:
                continue
            if any(span[0] < figure.amount[1] <= span[1] and id(figure) not in self._first for figure in figures):
                words = Words(clause.words(span), span, clause.position)
                for site in self._sites(Statement("declaration", span), "other", words):
                    if site.role and self._first[id(site.figure)] is site:
                        site.limit = _limit(site, Names(site.lang))


def _parts(statement: Statement) -> Iterator[tuple[Slot, Words]]:
    barred = statement.modality in FORBIDDING and statement.action and _OUTLAWED.fullmatch(statement.action[0].text)
    if barred and statement.subject:
        yield "action", statement.subject
    for words in statement.action:
        yield "action", words
    for words in statement.unread:
        yield "action" if statement.kind == "unread" else "other", words
    for condition in statement.when:
        yield from (("when", words) for words in words_of(condition))
    for condition in statement.unless:
        yield from (("unless", words) for words in words_of(condition))
    if statement.subject:
        yield "other", statement.subject


def _limit(site: Site, names: Names) -> Limit:
    assert site.role
    comparator = roles.stated(site)
    roles.weigh(site)
    earlier = site.previous
    alike = earlier and (earlier.unit == site.unit or not (earlier.is_period or site.is_period))
    if earlier and earlier.limit and (earlier.measures, earlier.about) == (site.measures, site.about) and alike:
        fact = earlier.limit.fact
    else:
        rest = site.text[slice(*site.trim(site.end, site.ceiling))] if not site.when and not site.timing else ""
        label = site.label or (site.measures.text if site.measures else "")
        if site.role == "trigger" and (failing := cue(site.lang, "FAILING").search(label)):
            label = label[failing.end() :] or label  # the test is of what was done, under a Not
        if site.unit == "times":
            label += " times" if site.lang == "en" else "次數"
        about, per = site.about.text if site.about else "", site.words(site.per).text if site.per else ""
        fact = (
            names.of(label, "amount") if site.role == "amount" else names.of(label, about, f"{site.unit} {per} {rest}")
        )
    single = not site.members
    return Limit(
        site.role,
        site.words((site.start, max(site.end, site.start))),
        site.bound,
        comparator,
        site.unit,
        site.measures,
        fact,
        site.per and site.words(site.per),
        site.event and site.words(site.event),
        site.before_event,
        site.counts_event_day,
        site.when,
        site.doubt,
        tuple(site.caveats),
        site.quantity.value if single else None,
        site.quantity.unit if single else "",
        site.terms,
        site.about,
    )


def _test_conditions(statement: Statement, sites: list[Site]) -> None:
    for site in sites:
        if site.role != "trigger":  # what is measured, or when a period starts, is no question to be asked
            statement.when[:] = [part for part in statement.when if not _only_names(part, site)]
        if site.slot == "action" and site.piece in statement.when:  # a deadline, which opened the sentence
            statement.when.remove(site.piece)
            statement.action.append(site.piece)
    if triggers := [site for site in sites if site.slot in ("when", "unless")]:
        statement.when[:] = [compared(condition, triggers) for condition in statement.when]
        statement.unless[:] = [compared(condition, triggers) for condition in statement.unless]
        for scoped in statement.limits:
            scoped.when = scoped.when and compared(scoped.when, triggers)
    for site in sites:
        limit = site.limit
        if limit and site.role == "trigger" and limit.comparator and limit.executable and roles.picks_the_object(site):
            statement.when.append(Compare(limit.words, limit.fact, limit.comparator, limit.bound, limit.unit))


def _only_names(condition: Condition, site: Site) -> bool:
    if not isinstance(condition, Words) or condition.position != site.clause.position or site.lang == "en":
        return False
    (start, end), measures = condition.span, site.measures
    if site.event and start <= site.event[0] <= start + 2 and site.event[1] <= end <= site.event[1] + 6:
        return True
    named = measures and measures.position == condition.position and measures.span[0] <= start < end <= measures.span[1]
    return bool(named) and not site.timing and not site.find("SETTING", start, end)


def _show(site: Site) -> None:
    """Copy what a limit says onto its quantities."""
    if not (limit := site.limit):
        return
    comparator = limit.comparator
    if limit.doubt == "direction" or (site.forbidden and site.timing and comparator == "<="):
        comparator = site.quantity.comparator
    elif site.statement.kind != "unread":
        comparator = complying(site.statement.modality, limit) or comparator
    for figure in (site.figure, *site.members):
        quantity = figure.quantity
        if figure.sign and (figure is site.figure or figure.sign == site.figure.sign):
            quantity.comparator = comparator or quantity.comparator
        if site.clause.table:
            quantity.subject = ": ".join(filter(None, (quantity.subject, _subject(limit))))
        else:
            quantity.role = limit.role if site.statement.kind != "unread" else ""
            quantity.subject = _subject(limit)
        quantity.per, quantity.event = (words.text if words else "" for words in (limit.per, limit.event))


def _subject(limit: Limit) -> str:
    """What a limit measures, with the thing concerned, in the text's order: "return … filed"."""
    parts = sorted(filter(None, (limit.measures, limit.about)), key=lambda words: (words.position, words.span))
    return " … ".join(words.text for words in parts)
