"""Which topic a question asks about, with its facts put under that topic's inputs."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from hkrules.ask.facts import Facts
from hkrules.ask.question import Question, cue
from hkrules.packs.hkex.questions import roles
from hkrules.packs.hkex.questions.markets import Market, contracts

BY_MARKET = {
    "spread": ("stock-option-spread", "index-option-spread", "index-future-spread"),
    "size": ("stock-option-size", "index-option-size", "index-future-size"),
    "quote": ("stock-option-quote", "index-quote", "index-quote"),
    "timing": ("stock-option-timing", "index-quote", "index-quote"),
    "series": ("stock-option-series", "index-assignment", "index-assignment"),
}
"""What can be asked of every market, and its topic for stock options, index options and index futures."""

_LIKE_AN_INDEX = 5000
"""An option's unlabelled figure of this size is more likely a strike than a premium."""
_SIZES = ("size", "bid_size", "ask_size")


def subject_of(question: Question, facts: Facts, market: Market) -> str | None:
    """A topic's name, or a key of `BY_MARKET`. None when no topic works it out."""
    if market == "elsewhere" or question.asks("NEIGHBOUR", "HYPOTHETICAL", "UNUSUAL_MARKET", "ASKS_NAME", "ASKS_MONEY"):
        return None
    tests: tuple[Callable[[Question, Facts, Market], str | None], ...] = (
        _clearing,
        _permits,
        _listing,
        _duties,
        _quoting,
    )
    return next(filter(None, (test(question, facts, market) for test in tests)), None)


def _clearing(question: Question, facts: Facts, market: Market) -> str | None:
    particular = facts.one("accepted") == "no" or facts.any_of("defaulting", "same_gcp") or question.of_kind("party")
    return "give-up" if question.says("GIVE_UP") and particular and market in ("stock", "unclear") else None


def _permits(question: Question, facts: Facts, market: Market) -> str | None:
    if market in ("stock", "both"):
        return None
    if question.mentioning("DATE") and (
        "action" in facts or (question.says("PERMIT") and question.says("NOTICE_PERIOD"))
    ):
        return "permit-notice"
    counted = facts.any_of("volume", "price", *_SIZES)
    if question.says("FEE") and contracts(question) and "rated" not in facts:
        return "fee-cap" if counted or (question.asks("HOW_MANY") and len(contracts(question)) > 1) else None
    return None


def _listing(question: Question, facts: Facts, market: Market) -> str | None:
    if market in ("index", "both"):
        listed = question.asks("LISTED_MONTHS") and question.of_kind("date") and facts.one("kind") != "future"
        return "contract-months" if listed and market == "index" and facts.one("mini") != "yes" else None
    priced = facts.any_of("strike", "close", "price", "underlying_price")
    about_strikes = "group" in facts or question.says("LADDER")
    if not about_strikes or facts.any_of("bid", "ask") or question.asks("SPREAD"):
        return None
    if question.asks("INTERVAL"):
        return "strike-interval" if priced or not question.asks("EXPLAIN") else None
    if question.says("ONE_STRIKE") or (question.says("MEETING") and "close" not in facts):
        return None
    listing = question.asks("LADDER", "AT_THE_MONEY") and "strike" not in facts
    if "close" in facts or (priced and listing):
        return "strike-ladder"
    wanted = _asks_which(question) or "ladder" in question.text
    return "strike-ladder" if "group" in facts and question.asks("LADDER") and wanted else None


def _asks_which(question: Question) -> bool:
    return question.text.startswith(("which", "what strikes", "list")) or any(w in question.text for w in "哪邊")


def _duties(question: Question, facts: Facts, market: Market) -> str | None:
    """Only the stock option rules set these, so they are taken for it unless an index is named."""
    if market in ("stock", "unclear"):
        rated = "rated" in facts or question.of_kind("share") or ("price" in facts and question.says("RATE"))
        if rated and not facts.any_of("bid", "ask") and ("mode" in facts or question.says("RATE", "FAILING")):
            return "stock-option-standing"
        if rated and market == "stock" and question.says("STANDING") and not question.asks("SPREAD"):
            return "stock-option-standing"
        if question.of_kind("clock") and question.says("OPENING", "START") and not facts.any_of("bid", "ask"):
            return "stock-option-start"
    if question.asks("LISTED") and not question.says("MAKING"):
        return None
    if question.asks("SERIES") and not question.asks("LADDER"):
        return "series"
    if market == "index" and facts.one("kind") != "option" and question.asks("ASSIGNED_MONTHS"):
        return (
            "series"
            if not question.asks("FAILING", "LISTED_MONTHS") or question.says("MAKING") > question.says("FAILING")
            else None
        )
    return None


def _quoting(question: Question, facts: Facts, market: Market) -> str | None:
    asked = sorted((found.start(), name) for name in ("SPREAD", "SIZE") if (found := cue(name).search(question.rest)))
    checking = question.says("CHECK")
    if question.asks("THE_MOST") and not question.asks("SPREAD"):
        return None
    if tests_spread_alone(question, facts):
        return "spread"
    has_offer = "ask" in facts or ("width" in facts and facts.any_of("bid", "price") and checking)
    if (has_offer and (checking or not asked)) or (
        checking and facts.any_of("bid_size", "ask_size") and "bid" in facts
    ):
        return "quote"
    if facts.any_of("response_seconds", "hold_seconds") and not asked:
        return "timing"
    if facts.any_of(*_SIZES) and checking and not question.asks("SPREAD") and not facts.any_of("bid", "price"):
        return "size"
    if asked:
        figures = facts.any_of("bid", "price", "underlying_spread")
        return asked[0][1].lower() if figures or not question.asks("EXPLAIN") else None
    if (market == "index" and "minutes_after_open" in facts) or (checking and "bid" in facts):
        return "quote"
    return (
        "spread"
        if "bid" in facts and facts.any_of("expiry", "level", "product") and not question.asks("EXPLAIN")
        else None
    )


def tests_spread_alone(question: Question, facts: Facts) -> bool:
    """ "Is 40 points too wide?" asks nothing about size or time."""
    if facts.any_of(*_SIZES, "hold_seconds", "response_seconds") or not facts.any_of("bid", "price"):
        return False
    if "width" in facts:
        return question.says("MEETING") or (question.says("CHECK") and not question.asks("SPREAD"))
    return "ask" in facts and question.asks("SPREAD") and question.says("MEETING")


def topics_for(subject: str, facts: Facts, market: Market) -> list[str]:
    """The topics that it may be: several while the market, or the kind of contract, is unclear."""
    if subject not in BY_MARKET:
        return [subject]
    stock, option, future = BY_MARKET[subject]
    only_stock = (subject == "series" and "cycle" in facts) or (subject == "timing" and "response_seconds" in facts)
    if market == "stock" or (market == "unclear" and only_stock):
        return [stock]
    kinds = facts.values.get("kind") or (("option",) if subject == "series" and market == "unclear" else ())
    index = [topic for kind, topic in (("option", option), ("future", future)) if kind in kinds or not kinds]
    return list(dict.fromkeys(index if market == "index" else [stock, *index]))


def fit(topic: str, question: Question, facts: Facts, today: date) -> None:
    """Put the facts under the names that a topic has for them."""
    if topic == "give-up":
        roles.read_parties(question, facts)
        if "accepted" not in facts:
            facts.add("accepted", "", True)
    elif topic == "fee-cap":
        roles.read_fee_contracts(question, facts)
    elif topic == "permit-notice":
        roles.read_permit_dates(question, facts, today)
    elif topic == "contract-months":
        roles.read_spot_month(question, facts, today)
    elif topic == "stock-option-standing":
        roles.read_rates(question, facts)
    elif topic == "stock-option-start":
        roles.read_clocks(question, facts)
    elif topic == "index-assignment" and "kind" not in facts:
        facts.add("kind", "", "option" if question.asks("SERIES") else "future")
    elif topic.startswith("strike"):
        _fit_strikes(topic, question, facts, today)
    else:
        _fit_quote(topic, question, facts, today)
    if "rated" in facts:
        facts.drop("rated")
        facts.strays += [mention.text for mention in question.mentioning("U_PERCENT", "HUNDREDTHS", "TENTHS")]
    if topic != "stock-option-standing":
        facts.strays += [mention.text for mention in question.of_kind("share")]
    for name in ("price", "width", "months"):
        facts.disown(name)


def _fit_strikes(topic: str, question: Question, facts: Facts, today: date) -> None:
    wanted = "strike" if topic == "strike-interval" else "close"
    for name in ("price", "underlying_price", "close"):
        if wanted not in facts:
            facts.rename(name, wanted)
    if wanted == "strike" and len(ends := facts.values.get("strike", ())) == 2 and "between" in question.text:
        low, high = sorted(map(Decimal, facts.drop("strike")))
        facts.add("strike", ", ".join(ends), low, high - Decimal("0.001"))  # the top end begins the next band
    if facts.one("last_day") == "yes":
        facts.add("days_to_expiry", facts.words["last_day"], "0")
    roles.read_expiry_dates(question, facts, today)
    if "expiry_date" not in facts or "trade_date" not in facts:
        facts.rename("trade_date", "day_named")


def _fit_quote(topic: str, question: Question, facts: Facts, today: date) -> None:
    alone, price = tests_spread_alone(question, facts), facts.number("price")
    may_be_a_strike = price is not None and price >= _LIKE_AN_INDEX and facts.one("kind") != "future"
    if not facts.any_of("bid", "no_bid") and price is not None and not may_be_a_strike:
        facts.rename("price", "bid")
    bid, ask, width = map(facts.number, ("bid", "ask", "width"))
    if alone and bid is not None and ask is not None and ask >= bid:
        facts.add("width", facts.words["ask"], ask - bid)
        facts.drop("ask")
    if alone and facts.one("width"):
        facts.rename("width", "quoted_spread")
    elif topic == "stock-option-spread" and "underlying_spread" not in facts:
        facts.rename("width", "underlying_spread")  # the option's own spread is what is being asked
    if bid is not None and width is not None and topic.endswith("quote"):
        facts.add("ask", facts.words["width"], bid + width)
        facts.drop("width")
    roles.read_expiry_dates(question, facts, today)
    if "expiry" not in facts and "expiry_date" not in facts and facts.one("cycle") == "weekly":
        facts.add("expiry", "", "spot-week", "next-week")
    if len(facts.values.get("mode", ())) > 1:
        facts.drop("mode")
    if topic.startswith("stock"):
        facts.rename("close", "underlying_price")
        if topic == "stock-option-quote":
            facts.rename("size", *(("bid_size", "ask_size") if "bid" in facts else ("ask_size",)))
            facts.disown("minutes_after_open")
        if facts.one("last_day") == "yes" and "days_to_expiry" not in facts:
            facts.add("days_to_expiry", facts.words["last_day"], "0")
        facts.strays += [mention.text for mention in question.of_kind("clock")]
        return
    roles.read_minutes_after_open(question, facts)
    facts.rename("hold_seconds", "display_seconds")
    if facts.one("days_to_expiry") == "0":
        facts.add("last_day", "", True)
    sides = [facts.number(name) for name in ("bid_size", "ask_size")]
    if topic == "index-quote" and (known := [size for size in sides if size is not None]):
        facts.add("size", facts.words.get("bid_size", ""), min(known))  # the smaller side decides
        facts.drop("bid_size")
        facts.drop("ask_size")
