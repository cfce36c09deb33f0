"""A sentence that gives one of the rules' figures a new value, for all of its cases or for some."""

import re
from collections.abc import Iterator
from decimal import Decimal

from hkrules.link.qualifying.changes import Change, change_in, prevails, words_in
from hkrules.link.qualifying.passages import Passage
from hkrules.model import Span
from hkrules.model.qualification import Edit
from hkrules.model.rules import Band, Rule, Test
from hkrules.model.text import Clause, Document
from hkrules.packs.hkex.qualifying.words import words
from hkrules.read.folding import fold

Place = tuple[Clause, int]
"""A clause, and one of its rules."""

_LEVELS = re.compile(r"(?:(?:liquidity )?levels? |流通量水平 ?)(\d(?:(?:,| or| and| ?[或及、]) ?(?:level )?\d\b)*)", re.IGNORECASE)
_GROUP = re.compile(r"(?:[Ii]nterval )?[Gg]roup ([A-Z])\b|([A-Z]) ?組")
_STRIKES = re.compile(r"(?:from|between|of) (?:HK)?\$([\d,.]*\d) (?:to|and) (?:HK)?\$([\d,.]*\d)(?= is| are| shall| will|,)")
_CHOICES = [
    (re.compile(pattern, re.IGNORECASE), Test(fact, (value,)))
    for pattern, fact, value in (
        (r"\bweekly (?:expir(?:y|ies)|options|contracts)|每周到期", "cycle", "weekly"),
        (r"\bmonthly (?:expir(?:y|ies)|options|contracts)|每月到期", "cycle", "monthly"),
        (r"\b(?:which|that) (?:is|are) not (?:a )?mini contracts?", "mini", False),
        (r"(?<!not a )(?<!not )(?:\b(?:which|that) (?:is|are) (?:a )?)?\bmini contracts?|小型合約", "mini", True),
        (r"\b(?:exchange traded fund|etf)s?|交易所買賣基金", "etf", True),
        (r"\b(?:stock )?index futures|股票指數期貨", "kind", "future"),
        (r"\b(?:stock )?index options?|股票指數期權", "kind", "option"),
    )
]
_OF_ANY_PRODUCT = re.compile(r"(?: Index)?(?: Futures)?(?: Contracts?)?$")


def products_in(text: str, document: Document) -> dict[str, Span]:
    """The rows of the document's tables that some words name, and where."""
    tests = (test for clause in document.clauses for rule in clause.rules for test in rule.when)
    found = {}
    for product in dict.fromkeys(str(name) for test in tests if test.fact == "product" for name in test.accepts):
        short = re.escape(_OF_ANY_PRODUCT.sub("", fold(product)).removeprefix("Hang Seng "))
        if named := re.search(rf"\b(?:Hang Seng )?{short}(?: Index)?(?: Futures)?\b", text, re.IGNORECASE):
            found[product] = named.span()
    return found


def _cases(text: str, document: Document) -> Iterator[tuple[Test, Span]]:
    if products := products_in(text, document):
        yield from ((Test("product", tuple(products)), span) for span in products.values())
    for found in _LEVELS.finditer(text):
        yield Test("level", tuple(map(Decimal, re.findall(r"\d", found[1])))), found.span()
    for found in _GROUP.finditer(text):
        yield Test("group", (found[1] or found[2],)), found.span()
    for found in _STRIKES.finditer(text) if "strike" in text.lower() else ():
        yield Test("strike", Band(*(Decimal(end.replace(",", "")) for end in found.groups()))), found.span()  # type: ignore[arg-type]
    for pattern, test in _CHOICES:
        yield from ((test, found.span()) for found in pattern.finditer(text))


def edits_by(passage: Passage, document: Document, places: list[Place], cited: bool) -> dict[tuple[int, int], Edit]:
    """What a passage does to some of a document's rules, by clause position and rule. Empty unless it is wholly read."""
    if not prevails(passage):
        return {}
    shift = passage.span[0]
    uncited = passage.without(passage.citing, " ")
    cases = list(_cases(uncited, document))
    scope = {test.fact: test for test, _ in cases}
    change = change_in(passage, [(start + shift, end + shift) for _, (start, end) in cases])
    if not change or words_in(words().plain.sub(" ", change.rest)) or any(scope[t.fact] != t for t, _ in cases):
        return {}
    is_specific = bool(change.old or scope.keys() & {"product", "level", "strike"})
    for title in passage.headings if passage.source.is_notice else ():
        titled = list(_cases(title, document))
        if len({test for test, _ in titled}) > len({test.fact for test, _ in titled}):
            continue
        scope = {test.fact: test for test, _ in titled} | scope
        if words().cases.search(_blanked(title, titled)) and not re.search("option class|期權類別", title, re.IGNORECASE):
            return {}  # the title may confine it to a case that is not read here
    found = {}
    for clause, index in places:
        rule = clause.rules[index]
        if _within(rule, scope) and (edit := _edit(change, rule, clause, document.lang == passage.document.lang)):
            own = {test.fact: test for test in rule.when}
            when = tuple(_narrowed(own.get(fact), test) for fact, test in scope.items())
            found[clause.position, index] = rule, edit._replace(rule=index, when=(*when, *passage.period.tests))
    subjects = {rule.subject for rule, _ in found.values()}
    if len(subjects) > 1 or not cited:
        subjects = {subject for subject in subjects if words().figures[subject].named.search(passage.text)}
    found = {place: pair for place, pair in found.items() if pair[0].subject in subjects}
    one_figure = len({rule.formula for rule, _ in found.values()}) == 1
    needed = {"kind", "product", "mini", "level", "group", "cycle"} - scope.keys()
    is_anchored = cited or is_specific or one_figure or not any(t.fact in needed for r, _ in found.values() for t in r.when)
    names_another = words().subjects_in(passage.masked) & words().figures.keys() and not (
        subjects & words().subjects_in(passage.masked)
    )
    if len(subjects) != 1 or not is_anchored or not (is_specific or one_figure or scope) or (names_another and not cited):
        return {}
    return {place: edit for place, (_, edit) in found.items()}


def _blanked(text: str, cases: list[tuple[Test, Span]]) -> str:
    for _, (start, end) in cases:
        text = text[:start] + " " * (end - start) + text[end:]
    return text


def _within(rule: Rule, scope: dict[str, Test]) -> bool:
    """Whether the rule holds in some of the cases that a passage names. A band must be named whole."""
    own = {test.fact: test for test in rule.when}
    for fact, test in scope.items():
        if isinstance(test.accepts, Band):
            band = own[fact].accepts if fact in own else None
            if not (isinstance(band, Band) and band[:2] == test.accepts[:2]):
                return False
        elif not (any(map(own[fact].holds, test.accepts)) if fact in own else fact not in ("product", "group")):
            return False
    return True


def _narrowed(own: Test | None, test: Test) -> Test:
    if own is None or isinstance(test.accepts, Band):
        return own or test
    return Test(test.fact, tuple(filter(own.holds, test.accepts)))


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
