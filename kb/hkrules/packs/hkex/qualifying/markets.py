"""Which market some words are about, so that a chapter on metal futures says nothing of index options."""

import re

from hkrules.link.qualifying.passages import Passage, is_title
from hkrules.model.text import Document
from hkrules.packs.hkex.qualifying.words import Market, words
from hkrules.read.folding import fold

_IN_TITLE = re.compile(
    r"(\w+)[ )]+(?:futures|options)\b(?! (?:exchange|trading|clearing|contract spec))", re.IGNORECASE
)
_IN_SENTENCE = re.compile(r"(?<=[a-z,] )(?:[A-Z][\w/]* )*([A-Z][\w/]*) (?:Futures|Options? Contract)\b(?! Exchange)")


def _names_a_product(text: str, pattern: re.Pattern[str]) -> bool:
    named = any(not words().no_market.fullmatch(name) for name in pattern.findall(text))
    return named or bool(words().other_markets.search(text))


def keep_to_market(document: Document) -> None:
    """Drop the rules that stand under a title for other products, or whose own words are about other products."""
    market = words().market_of(document.id)
    if market is None or document.id in words().products:
        return
    foreign: set[int | None] = set()
    for clause in document.clauses:
        text = fold(clause.text)
        names_one = is_title(clause) and _names_a_product(text, _IN_TITLE)
        if clause.parent in foreign or (names_one and not market.home.search(text)):
            foreign.add(clause.position)
            clause.rules = []
        elif not clause.table:
            clause.rules = [r for r in clause.rules if not (r.unread and _is_foreign(text[slice(*r.span)], market))]


def _is_foreign(text: str, market: Market) -> bool:
    return _names_a_product(text, _IN_SENTENCE) and not market.names.search(text)


def speaks_of(passage: Passage, target: str) -> bool | None:
    """Whether a passage is about a document's market, by its words or its titles. None if they do not tell."""
    market = words().market_of(target)
    assert market
    own = words().market_of(passage.document.id)
    if passage.document.id in words().products:
        return passage.document.id == target
    if own and own is not market:
        return False
    lead = passage.lead_in.text if passage.lead_in else ""
    for text, pattern in (
        (f"{lead} {passage.text}", _IN_SENTENCE),
        *((title, _IN_TITLE) for title in passage.headings),
    ):
        named = [id for id, product in words().products.items() if product.search(text)]
        if target in words().products and named:
            return target in named
        if market.names.search(text):
            return True
        if _names_a_product(text, pattern) or (not own and any(other.names.search(text) for other in words().markets)):
            return False
    return True if own else None
