"""Which market a question is about, and which contract in it."""

import re
from typing import Literal

from hkrules.ask.facts import Facts
from hkrules.ask.question import Mention, Question, blanked, spaced
from hkrules.ask.vocabulary import is_chinese, key, stem, tokens, vocabulary
from hkrules.evaluate import TOPICS
from hkrules.packs.hkex.questions.trader_names import trader_names

Market = Literal["stock", "index", "both", "unclear", "elsewhere"]

_STOCK_TOPICS = ("stock-", "strike-", "give-up")
DOCUMENTS = {
    market: {
        id for name, topic in TOPICS.items() for id in topic.document_ids if name.startswith(_STOCK_TOPICS) == stock
    }
    for market, stock in (("stock", True), ("index", False))
}
"""The documents that govern each market."""
OURS = DOCUMENTS["stock"] | DOCUMENTS["index"]

_INDEXES = {
    **dict.fromkeys(["HSI", "MINI_HSI", "HSI_FUTURES", "MINI_HSI_FUTURES"], "hsi"),
    **dict.fromkeys(["HSCEI", "MINI_HSCEI"], "hscei"),
}
_MINI = ("MINI", "MINI_HSI", "MINI_HSCEI", "MINI_HSI_FUTURES")
_FUTURES = ("FUTURES", "HSI_FUTURES", "MINI_HSI_FUTURES")
_OF_ANY_PRODUCT = set(key("hang seng hsi hscei china enterprises index futures contracts point it top"))
_FAMILY = (
    r"((?:minis?[- ]?|小型)?(?:(?:hang seng china enterprises|hang seng|hscei|hsi|hs"
    r"|恒生中國企業|恒生國企|恒生|恒指|國企|國指)(?: index|指數)? ?)?)"
)
_ENDING = r"(?: ?(?:index\b|指數))?(?: ?(?:futures?\b|期貨))?"
_STAND_IN = " index futures "


def other_specifications(index: str) -> set[str]:
    """The contract specifications that are for another index."""
    return {id for id in TOPICS["contract-months"].document_ids if f"-{index}-" not in id}


def take_product(text: str, products: list[str]) -> tuple[str, str]:
    """The words that name a product of the loaded table, and the text with a plain name in their place.

    This comes before the scan, because a product's name may hold a number.
    """
    words = {word for product in products for word in tokens(product.lower())}
    own = sorted(word for word in words if stem(word) not in _OF_ANY_PRODUCT)
    if not own:
        return "", text
    english = spaced(trader_names().in_table_words(text))
    word = rf"(?:(?:{'|'.join(word.removesuffix('s') for word in own if word.isalpha())})s?\b)"
    filler = rf"(?:points?|it|&|and|top(?: (?:{'|'.join(word for word in own if word.isdigit()) or '$'}))?)\b"
    run = rf"(?:it )?{word}(?: (?:{filler} |& )*{word})*(?: (?!and|it){filler})?"
    pattern = rf"{_FAMILY}(?<![a-z])({run})({_ENDING})"
    names = [found for found in re.finditer(pattern, english) if found[1] or found[3] or " " in found[2]]
    if len(names) != 1:
        return ("; ".join(found[0] for found in names), text) if names else ("", text)
    name = names[0]
    family = re.sub("恒生中國企業|恒生國企|國企|國指", "hscei ", name[1].replace("小型", "mini "))
    family = re.sub(r"恒生|恒指|\bhs\b", "hsi ", family).replace("指數", "").replace("index", "")
    before, after = english[: name.start()], english[name.end() :]
    stranger = _stranger(before) if not name[1] else ""
    if not name[3] and (following := re.match(r" ?(\w+)(?: index)? ?(?:futures?\b|期貨)", after)):
        stranger += following[1]
    is_option = re.match(r" ?(?:options?\b|期權)", after)
    return _each_meant(spaced(f"{stranger} {family} {name[2]}"), products), spaced(
        before + (" index " if is_option else _STAND_IN) + after
    )


def _each_meant(name: str, products: list[str]) -> str:
    """A short name that fits several products stands for each of them."""
    wanted = set(key(name))
    fitting = [product for product in products if wanted <= set(key(product.lower()))]
    return "; ".join(fitting) if len(fitting) > 1 else name


def _stranger(before: str) -> str:
    """The word that a text ends with, unless it is one that any question may have."""
    found = re.search(r"([a-z]+) $", before)
    words = vocabulary()
    if not found or words.is_idle(found[1]) or (stem(found[1]),) in words.desk | words.light | words.synonyms.keys():
        return ""
    return found[1] if not Question(found[1]).mentions and found[1] not in ("max", "min", "size", "spot") else ""


def contract(mention: Mention) -> tuple[bool, str, str]:
    """Whether it is a Mini Contract, its index ("" if none is named), and `future`, `option` or ""."""
    index = next((_INDEXES[word.type] for word in mention.words if word.type in _INDEXES), "")
    kind = "future" if mention.has(*_FUTURES) else "option" if mention.has("OPTIONS") else ""
    return mention.has(*_MINI) != (mention.has("NOT") and mention.has(*_MINI, "STANDARD")), index, kind


def contracts(question: Question) -> list[Mention]:
    """The contracts that are named, less those that are only denied: "not an index option"."""
    return [m for m in question.of_kind("contract") if not m.has("NOT") or m.has(*_MINI, "STANDARD")]


def market_of(question: Question, facts: Facts) -> Market:
    if question.says("ELSEWHERE"):
        return "elsewhere"
    named = [mention for mention in contracts(question) if mention.words[0].type != "STANDARD" or contract(mention)[1]]
    index = bool(named) or question.says("INDEX_MARKET")
    undenied = re.sub(r"(?:not|rather than|[不唔][是係系]|非)(?: an?| for)? ?(?:stock|equity|股票)", "", question.text)
    stock = (
        Question(undenied).says("STOCK_MARKET") if undenied != question.text else question.says("STOCK_MARKET")
    ) or (facts.any_of("level", "group") or facts.one("etf") == "yes" or trader_names().companies.search(question.text))
    if index or stock:
        return "both" if index and stock else "index" if index else "stock"
    hinted = question.says("STOCK_HINT") or facts.any_of("etf", "underlying_spread", "underlying_price", "tick")
    in_points = bool(question.mentioning("U_POINT")) or facts.one("expiry") == "flexible"
    return "unclear" if hinted == in_points else "stock" if hinted else "index"


def read_contract(question: Question, facts: Facts, product: str) -> None:
    """Add `kind`, `mini`, `index` and `product`. An index that is named without "mini" is the full-size contract."""
    named = contracts(question)
    for mention in named:
        mini, index, kind = contract(mention)
        if kind:
            facts.add("kind", mention.text, kind)
        if index:
            facts.add("index", mention.text, index)
        if mention.has(*_MINI, "STANDARD"):
            facts.add("mini", mention.text, mini)
    if "index" in facts and "mini" not in facts:
        facts.add("mini", "", False)
    if "kind" not in facts and (question.says("OPTION") or "strike" in facts):
        facts.add("kind", "", "option")
    if facts.one("kind") == "future" and (name := product or _other_future(question, facts, named)):
        facts.add("product", name, *name.split("; "))


def _other_future(question: Question, facts: Facts, named: list[Mention]) -> str:
    """A name for futures that are not in the table, so that the answer can say so."""
    first = next(mention for mention in named if contract(mention)[2] == "future")
    if index := contract(first)[1] or facts.one("index"):
        return f"{'Mini-' * (facts.one('mini') == 'yes')}{index.upper()} Futures"
    before = blanked(question.text, [(m.start, m.end) for m in question.mentions])[: first.start]
    if is_chinese(before[-1:]):
        return ""
    return f"{stranger} futures" if (stranger := _stranger(before)) else ""
