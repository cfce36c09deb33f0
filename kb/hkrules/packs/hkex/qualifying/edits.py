"""What a sentence does to the rules, where all of its words are read: gives a figure a new value, or lifts a rule."""

from collections.abc import Iterator
from dataclasses import replace

from hkrules.link.qualifying import cues
from hkrules.link.qualifying.changes import Change, change_in, is_dated_surely, prevails, words_in
from hkrules.link.qualifying.finding import Found
from hkrules.link.qualifying.passages import Passage
from hkrules.model import Span
from hkrules.model.qualification import Edit
from hkrules.model.rules import Band, Rule
from hkrules.model.text import Clause, Document
from hkrules.packs.hkex.qualifying.cases import Scope, narrowed, scope_of
from hkrules.packs.hkex.qualifying.words import words
from hkrules.read.folding import fold

Place = tuple[Clause, int]
"""A clause, and one of its rules."""
Edits = dict[tuple[int, int], Edit]
"""By the position of a clause, and the index of one of its rules."""

_TELLS_APART = {"kind", "product", "mini", "level", "group", "cycle"}


def edits_by(passage: Passage, document: Document, places: list[Place], cited: bool) -> Edits:
    """`places` are the rules that it cites, or else all that it could be about."""
    if (named := scope_of(passage, document)) is None:
        return {}
    if passage.figures and prevails(passage) and (change := change_in(passage, named[1])):
        is_read = not words_in(words().plain.sub(" ", change.rest))
        return _figure(passage, change, named[0], document, places, cited) if is_read else {}
    return _lifted(passage, *named, places, cited)


def _figure(
    passage: Passage, change: Change, scope: Scope, document: Document, places: list[Place], cited: bool
) -> Edits:
    found: dict[tuple[int, int], tuple[Rule, Edit]] = {}
    for clause, index in places:
        rule = clause.rules[index]
        when = narrowed(scope, rule)
        if when is not None and (edit := _edit(change, rule, clause, document.lang == passage.document.lang)):
            found[clause.position, index] = rule, edit._replace(rule=index, when=(*when, *passage.period.tests))
    subjects = {rule.subject for rule, _ in found.values()}
    named = {subject for subject, figure in words().figures.items() if figure.named.search(passage.text)}
    subjects &= named if len(subjects) > 1 or not cited else subjects
    rules = [rule for rule, _ in found.values() if rule.subject in subjects]
    one_figure = len({rule.formula for rule in rules}) == 1
    is_specific = change.old or scope.keys() & {"product", "level", "strike"}
    leaves_open = any(test.fact in _TELLS_APART - scope.keys() for rule in rules for test in rule.when)
    if len(subjects) != 1 or not (is_specific or one_figure or (scope and (cited or not leaves_open))):
        return {}
    return {place: edit for place, (rule, edit) in found.items() if rule.subject in subjects}


def _edit(change: Change, rule: Rule, clause: Clause, same_language: bool) -> Edit | None:
    figure = words().figures.get(rule.subject)
    if figure is None or "yields" in dict(rule.detail):
        return None
    if change.quoted and same_language and change.quoted.casefold() not in fold(clause.words(rule.span)).casefold():
        return None
    if not figure.fact:
        return change.edit(rule.formula, rule.unit, rule.comparator)
    band = next((test.accepts for test in rule.when if test.fact == figure.fact), None)
    edit = change.edit(band.high, figure.unit, None) if isinstance(band, Band) else None
    return edit._replace(fact=figure.fact) if edit and not edit.unit else None


def _lifted(passage: Passage, scope: Scope, read: list[Span], places: list[Place], cited: bool) -> Edits:
    """ "Rule 4 does not apply to level 3", or "market making in a product is discontinued"."""
    text = passage.masking(read)
    lifting = cues.DISAPPLIES if cited else words().ends_duties
    rest = words().plain.sub(" ", lifting.sub(" ", text))
    is_read = lifting.search(text) and not (words_in(rest) or any(map(str.isdigit, rest)) or passage.lead_in)
    if not (is_read and read and is_dated_surely(passage)) or (not cited and "§" in text):
        return {}
    whole = len({clause.label for clause, _ in places}) > 1
    return {
        (clause.position, index): Edit((*when, *passage.period.tests), index)
        for clause, index in places
        # Where the duties go, an exemption from them stays.
        if (when := narrowed(scope, clause.rules[index])) is not None
        and (clause.rules[index].subject in words().duty_subjects or not whole)
    }


def rules_in(passage: Passage, document: Document, places: list[Place], cited: bool) -> tuple[Rule, ...]:
    """The rules that a sentence of another document states in full, such as a new formula, within the case it names."""
    from hkrules.packs.hkex.rules.document import read_elsewhere

    named = scope_of(passage, document)
    if named is None or not (places and prevails(passage) and is_dated_surely(passage)) or passage.lead_in:
        return ()
    skip = [*passage.citing, *(passage.own_period.spans if passage.own_period else ())]
    rules, found = read_elsewhere(passage.document, passage.clause, passage.span, skip, document.id), []
    for rule in rules:
        like = [clause.rules[index] for clause, index in places if clause.rules[index].subject == rule.subject]
        # What all of the rules that it cites turn on, it turns on too.
        shared = {t.fact: t for t in like[0].when if all(t in other.when for other in like)} if cited and like else {}
        tests = shared | {test.fact: test for test in rule.when} | named[0]
        names_no_row = any(test.fact == "product" for test in rule.when) and "product" not in named[0]
        if names_no_row or not (cited or tests.keys() & _TELLS_APART) or (rule.formula is not None and not like):
            return ()
        if "kind" not in tests and "product" not in tests and any(t.fact == "kind" for r in like for t in r.when):
            return ()
        detail = dict(rule.detail) | ({"prevails": ""} if rule.subject in words().figures and rule.formula else {})
        if rule.formula is None or rule.subject not in words().figures:
            detail.pop("prevails", None)
        when = (*tests.values(), *passage.period.tests)
        found.append(replace(rule, when=when, detail=tuple(detail.items()), cell=None))
    return tuple(found)


def carried(found: list[Found]) -> Iterator[Found]:
    """A sentence that was read for one language's text does the same to the other's, if it or its twin is linked there.

    Otherwise the two texts would seem to conflict. A twin is a sentence of the same provision with the same figures.
    """
    read = [each for each in found if each.link.edits and each.link.position is not None]
    done = {(each.passage, id(each.document)) for each in read}
    replaced = set()
    for passage, document, link in found:
        if (passage, id(document)) in done:
            if link.edits:
                yield Found(passage, document, link)
            continue
        twins = [each for each in read if each.document.id == document.id and each.document is not document]
        twins = [each for each in twins if _are_twins(each.passage, passage)]
        same = [one for twin in twins for one in _on_same_rules(twin, passage, document)]
        if len({twin.passage for twin in twins}) != 1 or not same:
            yield Found(passage, document, link)
        elif (passage, id(document)) not in replaced:
            replaced.add((passage, id(document)))
            yield from same


def _are_twins(one: Passage, other: Passage) -> bool:
    def marks(passage: Passage) -> tuple[object, ...]:
        index = [each.span for each in passage.source.of(passage.clause)][::-1]
        figures = sorted(figure.value for figure in passage.figures)
        return passage.wording.citation, figures, bool(figures) or index[:1] == [passage.span], passage.period[:2]

    return one is other or (one.document.lang != other.document.lang and marks(one) == marks(other))


def _on_same_rules(twin: Found, passage: Passage, document: Document) -> Iterator[Found]:
    theirs = twin.document.clauses[twin.link.position or 0]
    for clause in (clause for clause in document.clauses if clause.label == theirs.label):
        edits = {
            edit._replace(rule=index, when=when): None
            for edit in twin.link.edits
            if edit.rule is not None
            for index, rule in enumerate(clause.rules)
            if (rule.subject, rule.formula) == (theirs.rules[edit.rule].subject, theirs.rules[edit.rule].formula)
            and narrowed({t.fact: t for t in theirs.rules[edit.rule].when}, rule) is not None
            and (when := narrowed({test.fact: test for test in edit.when if test not in passage.period.tests}, rule))
            is not None
        }
        if edits:
            dated = tuple(edit._replace(when=(*edit.when, *passage.period.tests)) for edit in edits)
            yield Found(
                passage, document, replace(twin.link, position=clause.position, by=passage.wording, edits=dated)
            )
