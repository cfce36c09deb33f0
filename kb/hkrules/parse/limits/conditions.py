"""Conditions that can be tested. Words stay words, a yes or no, unless the test says all that they do."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from hkrules.model import Lang, Span
from hkrules.model.condition import All, AnyOf, Compare, Condition, Is, Not
from hkrules.model.words import Words
from hkrules.parse.limits.names import Names
from hkrules.parse.limits.site import EDGES, Site, cue

_LONGEST_VALUE = {"en": 3, "zh": 6}


def compared(condition: Condition, sites: Sequence[Site]) -> Condition:
    """The condition, with each comparison in it made a `Compare`."""
    if isinstance(condition, Not):
        return Not(compared(condition.part, sites))
    if isinstance(condition, All | AnyOf):
        return type(condition)(tuple(compared(part, sites) for part in condition.parts))
    inside = [site for site in sites if site.piece == condition]
    return (_split(inside) if inside else None) or condition


def _split(sites: list[Site]) -> Condition | None:
    """A condition as its clauses, if they are all joined one way and one of them is a comparison."""
    first = sites[0]
    start, end = first.piece.span
    spans, ways = [], set()
    for joint in cue(first.lang, "JOINT").finditer(first.text, start, end):
        within = any(site.start <= joint.start() < site.end for site in sites)
        shared = any(
            site.previous and site.previous.end <= joint.start() < site.start and _fact(site) == _fact(site.previous)
            for site in sites
        )
        after_figure = any(start <= site.start < joint.start() for site in sites)
        if not within and not shared and (after_figure or first.find("FINITE", start, joint.start())):
            spans.append((start, joint.start()))
            ways.add(bool(first.find("EITHER", *joint.span())))
            start = joint.end()
    spans.append((start, end))
    tests = [_test([site for site in sites if a <= site.figure.amount[0] < b], (a, b)) for a, b in spans]
    if len(ways) > 1 or not any(tests):
        return None
    parts = [test or first.words(first.trim(*span)) for test, span in zip(tests, spans, strict=True)]
    return parts[0] if len(parts) == 1 else (AnyOf if True in ways else All)(tuple(parts))


def _fact(site: Site) -> str:
    return site.limit.fact if site.limit else ""


def _test(sites: list[Site], span: Span) -> Condition | None:
    """One clause as a test: of one bound, of a range, or of either of two bounds."""
    if not 1 <= len(sites) <= 2 or len({_fact(site) for site in sites}) > 1:
        return None
    first, last = sites[0], sites[-1]
    words = first.words(first.trim(*span))
    tests: list[Condition] = []
    for site in sites:
        limit = site.limit
        if not limit or limit.doubt or not limit.comparator or site.timing or site.event:
            return None
        if site.figure.sign and site.figure.sign.type == "LOOKING_BACK":
            return None
        if site.text.startswith(("應", "須"), site.end):  # 至少一人須具經驗 requires, and does not ask
            return None
        if not (named := site.measures) or named.position != words.position or not span[0] <= named.span[0] < span[1]:
            return None
        tests.append(Compare(words, limit.fact, limit.comparator, limit.bound, limit.unit))
    either = first is not last and first.find("EITHER", first.end, last.start)
    test = tests[0] if first is last else (AnyOf if either else All)(tuple(tests))
    start = opening.end() if (opening := first.at("OPENING", span[0], first.start)) else span[0]
    start = min(start, first.start)
    if first.find("EITHER", start, first.start) or first.find("EITHER", last.end, span[1]):
        return None
    if first.find("OBSCURE", start, first.start):
        return None
    rest = first.trim(last.end, span[1])
    if rest[0] < rest[1] and not first.at("CLOSING", last.end, span[1]):
        return None if first.find("NEGATION", start, first.start) else All((test, first.words(rest)))
    if negation := first.find("NEGATION", start, first.start):
        plain = first.at("FAILING", negation.start()) and not first.find("NEGATION", negation.end(), first.start)
        reaches = not first.find("SUBORDINATE", negation.end(), first.start)
        return Not(test) if plain and reaches and not first.find("SUBORDINATE", start + 12, negation.start()) else None
    return test


def told_apart(scopes: Sequence[Words], lang: Lang, names: Names) -> list[Is] | None:
    """Scopes that differ in a word or two, as values of one fact: "for gold contracts", "for silver contracts"."""
    rows = [list(_parts(words.text, lang)) for words in scopes]
    if len(rows) < 2 or not all(rows):
        return None
    head = _shared_length(rows)
    tail = _shared_length([row[head:][::-1] for row in rows])
    between = " " if lang == "en" else ""
    shared = between.join(rows[0][:head] + rows[0][len(rows[0]) - tail :])
    values = [row[head : len(row) - tail] for row in rows]
    distinct = len({tuple(value) for value in values}) == len(values)
    if not distinct or not all(0 < len(value) <= _LONGEST_VALUE[lang] for value in values):
        return None
    written = [between.join(value) for value in values]
    if any(cue(lang, "NO_VALUE").search(value) for value in written):
        return None
    if len(shared) < 2 and (lang == "zh" or any(len(value) > 1 for value in values)):
        return None
    fact = names.of(shared or "kind", "choice")
    return [Is(words, fact, value) for words, value in zip(scopes, written, strict=True)]


def _shared_length(rows: list[list[str]]) -> int:
    return len(list(takewhile(lambda column: len(set(column)) == 1, zip(*rows, strict=False))))


def _parts(text: str, lang: Lang) -> Iterator[str]:
    text = cue(lang, "SCOPE_WORDS").sub("", text.strip(EDGES))
    yield from text.lower().split() if lang == "en" else re.findall(r"[A-Za-z0-9]+|\S", text)
