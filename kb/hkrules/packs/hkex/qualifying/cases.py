"""The cases that a sentence names, as tests of the facts that the rules turn on: a level, a product, a band."""

import re
from collections.abc import Iterator
from decimal import Decimal

from hkrules.link.qualifying.passages import Passage
from hkrules.model import Span
from hkrules.model.rules import Band, Rule, Test
from hkrules.model.text import Document
from hkrules.packs.hkex.qualifying.words import words
from hkrules.read.folding import fold

Scope = dict[str, Test]

_LEVELS = re.compile(
    r"(?:(?:liquidity )?levels? |流通量水平 ?)(\d(?:(?:,| or| and| ?[或及、]) ?(?:level )?\d\b)*)", re.I
)
_GROUP = re.compile(r"(?:[Ii]nterval )?[Gg]roup ([A-Z])\b|([A-Z]) ?組")
_STRIKES = re.compile(
    r"(?:(?:from|between|of) |(?<=the ))(?:HK)?\$([\d,.]*\d) (?:to|and) (?:HK)?\$([\d,.]*\d)"
    r"(?= is| are| shall| will| band|,)"
)
_CHOICES = [
    (re.compile(pattern, re.IGNORECASE), Test(fact, (value,)))
    for pattern, fact, value in (
        (r"\bweekly (?:expir(?:y|ies)|options|contracts)|每周到期", "cycle", "weekly"),
        (r"\bmonthly (?:expir(?:y|ies)|options|contracts)|每月到期", "cycle", "monthly"),
        (r"\b(?:which|that) (?:is|are) not (?:a )?mini contracts?", "mini", False),
        (r"(?:\b(?:which|that) (?:is|are) (?:a )?|(?<!not a )(?<!not )\b)mini contracts?|小型合約", "mini", True),
        (r"\b(?:exchange traded fund|etf)s?|交易所買賣基金", "etf", True),
        (r"\b(?:stock )?index futures|股票指數期貨", "kind", "future"),
        (r"\b(?:stock )?index options?|股票指數期權", "kind", "option"),
    )
]
_OF_ANY_PRODUCT = re.compile(r"(?: Index)?(?: Futures)?(?: Contracts?)?$")
_CLASSES = re.compile("option class(?:es)?|期權類別", re.IGNORECASE)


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
        low, high = (Decimal(end.replace(",", "")) for end in found.groups())
        yield Test("strike", Band(low, high)), found.span()
    for pattern, test in _CHOICES:
        yield from ((test, found.span()) for found in pattern.finditer(text))


def scope_of(passage: Passage, document: Document) -> tuple[Scope, list[Span]] | None:
    """The one case that a passage and its notice's titles name, and the passage's words for it. None if in doubt."""
    cases = list(_cases(passage.without(passage.citing, " "), document))
    scope = {test.fact: test for test, _ in cases}
    if any(scope[test.fact] != test for test, _ in cases):
        return None
    for title in passage.headings if passage.source.is_notice else ():
        titled = list(_cases(title, document))
        for _, (start, end) in titled:
            title = title[:start] + " " * (end - start) + title[end:]
        if not scope.keys() & {"product", "level"} and words().narrower.search(_CLASSES.sub("", title)):
            return None  # the title may confine it to a case that is not read here
        tests = {test for test, _ in titled}
        scope = {t.fact: t for t in tests if sum(other.fact == t.fact for other in tests) == 1} | scope
    shift = passage.span[0]
    return scope, [(start + shift, end + shift) for _, (start, end) in cases]


def narrowed(scope: Scope, rule: Rule) -> tuple[Test, ...] | None:
    """The part of a case in which a rule holds. None if there is none, or the case is only part of the rule's band."""
    own, tests = {test.fact: test for test in rule.when}, []
    for fact, test in scope.items():
        held = own.get(fact)
        if isinstance(test.accepts, Band):
            if not (held and isinstance(held.accepts, Band) and held.accepts[:2] == test.accepts[:2]):
                return None
            tests.append(held)
        elif shared := tuple(filter(held.holds, test.accepts)) if held else test.accepts:
            if not held and fact in ("product", "group"):
                return None
            tests.append(Test(fact, shared))
        else:
            return None
    return tuple(tests)
