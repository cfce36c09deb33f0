"""Inputs that only the words around them tell apart: who gives up to whom, and which date or month is which."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import pairwise

from hkrules.ask import named_dates
from hkrules.ask.facts import Facts
from hkrules.ask.question import Mention, Question, cue
from hkrules.errors import BadInput
from hkrules.evaluate import calendar
from hkrules.model.rules import plain
from hkrules.packs.hkex.questions.markets import contract, contracts
from hkrules.packs.hkex.questions.trader_names import trader_names

_LEADS_TO_MAKER = re.compile(r"^(?:[ 的嘅]|合約|(?:contracts?|as|an?|the|its|regular|primary)\b)*")
_MONTHS_BACK = {"THIS_MONTH": 0, "LAST_MONTH": 1, "MONTH_BEFORE": 2}


def read_parties(question: Question, facts: Facts) -> None:
    """A GCP acts for its NCP, so beside one it is no party of its own."""
    parties = question.mentioning("NCP", "PARTICIPANT") or question.mentioning("GCP")
    if question.mentioning("GCP") and not question.mentioning("NCP"):
        facts.strays += [mention.text for mention in question.mentioning("GCP")]
        return
    kinds = ["ncp" if party.has("NCP") else "participant" for party in parties]
    if len(set(kinds)) == 1 and (len(kinds) > 1 or _speaks_of_two(question, parties[0])):
        facts.add("requester", "", kinds[0])
        facts.add("acceptor", "", kinds[0])
    else:
        roles = [_party_role(question, party, parties) for party in parties]
        if len(parties) == 2 and roles.count("") == 1:
            roles = [role or ("acceptor" if "requester" in roles else "requester") for role in roles]
        for role, kind, party in zip(roles, kinds, parties, strict=True):
            if role:
                facts.add(role, party.text, kind)
    sides = [side for side, name in (("buy", "BOUGHT"), ("sell", "SOLD")) if question.says(name)]
    if len(sides) == 1:
        facts.add("side", "", *sides)
    for name in ("price", "size", "bid_size", "ask_size"):
        facts.rename(name, "quantity")


def _speaks_of_two(question: Question, party: Mention) -> bool:
    return bool(cue("BOTH").search(question.text)) or party.text.endswith("s")


def _party_role(question: Question, party: Mention, parties: list[Mention]) -> str:
    before, after = question.around(party, parties)
    lead = {name: found.end() for name in ("TO", "FROM", "GIVING", "TAKING") for found in cue(name).finditer(before)}
    nearest = max(lead, key=lead.__getitem__, default="")
    # "X accepts a give-up from Y", "requested by X", "gives up to Y": what stands before decides when it points.
    if nearest in ("TO", "FROM") or (nearest and (party is parties[0] or " by " in f"{before} " or not after.strip())):
        follows = _verb_after(after)
        if not (follows and party is parties[0] and nearest == "GIVING" and " by " not in before):
            return "acceptor" if nearest in ("TO", "TAKING") else "requester"
    return _verb_after(after)


def _verb_after(after: str) -> str:
    names = (("GIVING", "requester"), ("GIVE_UP", "requester"), ("TO", "requester"), ("TAKING", "acceptor"))
    return min(((found.start(), role) for name, role in names if (found := cue(name).search(after))), default=(0, ""))[
        1
    ]


def read_fee_contracts(question: Question, facts: Facts) -> None:
    named = [mention for mention in contracts(question) if any(contract(mention))]
    indexes = {index for mention in named if (index := contract(mention)[1])}
    roles: dict[tuple[str, ...], set[str | None]] = {}
    for mention in named:
        mini, index, kind = contract(mention)
        if not (index or len(indexes) == 1):
            continue
        kinds = [f"{kind}s"] if kind else ["futures", "options"]
        names = tuple(f"{'mini-' * mini}{index or min(indexes)}-{one}" for one in kinds)
        roles.setdefault(names, set()).add(_fee_role(question, mention, named))
    for own, other in (("MAKING", "made"), ("BENEFITING", "other")):
        sure = [names for names, found in roles.items() if own in found]
        if len(roles) == 2 and len(sure) != 1:  # it is whichever the other one is not
            sure = [names for names, found in roles.items() if not found - {own, None}]
        if len(sure) == 1:
            facts.add(other, "", *sure[0])
    for name in ("price", "size", "bid_size", "ask_size"):
        facts.rename(name, "volume")


def _fee_role(question: Question, mention: Mention, named: list[Mention]) -> str | None:
    before, after = question.around(mention, named)
    if cue("MAKING").match(_LEADS_TO_MAKER.sub("", after)):
        return "MAKING"
    figures = question.of_kind("figure", "labelled")
    has_volume = len(figures) == 1 and any(
        mention.start - len(before) <= figure.start < mention.end + len(after) for figure in figures
    )
    return question.role(mention, named, "MAKING", "BENEFITING") or ("MAKING" if has_volume else None)


def read_rates(question: Question, facts: Facts) -> None:
    """The monthly rates, oldest first."""
    facts.drop("rated")
    mentions = [m for m in question.of_kind("figure", "labelled", "share") if m.kind == "share" or _is_rate(m)]
    if any(pair.has("U_PERCENT") for pair in question.of_kind("pair", "cross")):
        mentions += question.of_kind("pair")
    if "price" in facts:  # a list with one per cent sign, or none
        facts.drop("price")
        mentions += [m for m in question.of_kind("figure") if [amount.unit for amount in m.amounts] == [""]]
    mentions = [mention for mention in sorted(mentions, key=lambda mention: mention.start) if mention.text != "one"]
    ordered = _in_order(question, [mention for mention in mentions if mention.text not in ("一", "two", "兩")])
    leads = (question.around(mention, mentions)[0] for mention in mentions)
    several_classes = len(set(trader_names().companies.findall(question.text))) > 1
    if ordered is None or several_classes or any(map(cue("NOT_A_RATE").search, leads)):
        facts.strays += [mention.text for mention in mentions]
        return
    rates = [rate for mention in ordered for rate in _rates(mention)]
    months = facts.number("months")
    if len(rates) == 1 and question.says("RUNNING"):
        rates *= min(int(months or len(question.of_kind("date")) or 1), 36)
    if months is None or months == len(rates):
        facts.drop("months")
    if rates:
        facts.add("rates", "", ", ".join(map(plain, rates)))


def _is_rate(mention: Mention) -> bool:
    return any(amount.unit == "percent" for amount in mention.amounts)


def _rates(mention: Mention) -> list[Decimal]:
    values = [amount.value for amount in mention.amounts]
    if mention.kind != "share":
        return values
    return [round(100 * values[0] / values[1], 6)] if values and values[1] else []


def _in_order(question: Question, rates: list[Mention]) -> list[Mention] | None:
    """None when the months that are named do not follow one another."""
    months = [named_dates.parts(mention, date.today())[1] for mention in question.of_kind("date")]
    if len(months) == len(rates) > 1:
        for order in (rates, rates[::-1]):
            if all((later - earlier) % 12 == 1 for earlier, later in pairwise(months)):
                return order
            months.reverse()
        return None
    back = [_MONTHS_BACK.get(question.role(rate, rates, *_MONTHS_BACK) or "") for rate in rates]
    known = [months_back for months_back in back if months_back is not None]
    newest_first = known[0] < known[-1] if len(known) > 1 else bool(back) and (back[0] == 0 or back[-1] == 2)
    if len(set(known)) == len(rates):
        return [rate for _, rate in sorted(zip(known, rates, strict=True), reverse=True)]
    return rates[::-1] if newest_first or question.says("NEWEST_FIRST") else rates


def read_clocks(question: Question, facts: Facts) -> None:
    clocks = question.of_kind("clock")
    names = {"OPENING": "market_open", "TIGHTEST": "tightest_spread_at"}
    for mention in clocks:
        role = question.role(mention, clocks, *names)
        if role is None and mention is clocks[-1] and "market_open" in facts and question.says("TIGHTEST"):
            role = "TIGHTEST"
        if role:
            facts.add(names[role], mention.text, named_dates.clock(mention))
        else:
            facts.strays.append(mention.text)


def read_minutes_after_open(question: Question, facts: Facts) -> None:
    """From the time of the open and the time of the quote. The rules do not say when the market opens."""
    clocks = question.of_kind("clock")
    opens = [mention for mention in clocks if question.role(mention, clocks, "OPENING")]
    if len(clocks) == 2 and len(opens) == 1:
        start, then = (_seconds(m) for m in (opens[0], clocks[clocks[0] is opens[0]]))
        facts.add("minutes_after_open", "", round(Decimal(then - start) / 60, 6))
    else:
        facts.strays += [mention.text for mention in clocks]


def _seconds(mention: Mention) -> int:
    hour, minute, second = map(int, named_dates.clock(mention).split(":"))
    return hour * 3600 + minute * 60 + second


def read_expiry_dates(question: Question, facts: Facts, today: date) -> None:
    """An option's trade date and expiry date. A month alone stands for its usual expiry day."""
    mentions = question.of_kind("date")
    year = next(filter(None, (named_dates.parts(mention, today)[0] for mention in mentions)), None)
    days = {mention: named_dates.day(mention, today, year) for mention in mentions if mention.has("DATE")}
    whole = sorted(day for day in days.values() if day)
    for mention in mentions:
        if mention not in days:
            _read_expiry_month(mention, facts, today, whole)
        elif (day := days[mention]) is None:
            facts.strays.append(mention.text)
        else:
            expires = question.role(mention, mentions, "TRADING_ON", "EXPIRING_ON") == "EXPIRING_ON"
            is_expiry = day == whole[-1] and day != whole[0] if len(set(whole)) == 2 else expires
            facts.add("expiry_date" if is_expiry else "trade_date", mention.text, day.isoformat())


def _read_expiry_month(mention: Mention, facts: Facts, today: date, days: list[date]) -> None:
    year, month, _ = named_dates.parts(mention, today)
    if days and not year:
        year = days[0].year + (month < days[0].month)
    if "expiry" in facts or len(days) > 1 or not year:
        facts.add("month_named", mention.text, mention.text)
    else:
        with _on_the_calendar(mention, facts):
            facts.add("expiry_date", mention.text, calendar.monthly_expiry(year * 12 + month - 1).isoformat())


@contextmanager
def _on_the_calendar(mention: Mention, facts: Facts) -> Iterator[None]:
    """A date that the exchange's calendar does not reach is left unplaced."""
    try:
        yield
    except (BadInput, ValueError, OverflowError):
        facts.strays.append(mention.text)


def read_spot_month(question: Question, facts: Facts, today: date) -> None:
    for mention in question.of_kind("date"):
        year, month, _ = named_dates.parts(mention, today)
        if day := named_dates.day(mention, today):
            with _on_the_calendar(mention, facts):
                facts.add("spot_month", mention.text, f"{calendar.first_day(calendar.spot_month(day)):%Y-%m}")
        elif year and not mention.has("DATE"):
            facts.add("spot_month", mention.text, f"{year}-{month:02}")
        else:
            facts.strays.append(mention.text)
    facts.add("product", "", *[index.upper() for index in facts.values.get("index", ())])
    if not facts.values["product"]:
        facts.drop("product")


def read_permit_dates(question: Question, facts: Facts, today: date) -> None:
    """The day that the notice counts back from, and the day of a notice that is to be checked."""
    mentions = question.of_kind("date")
    year = next(filter(None, (named_dates.parts(mention, today)[0] for mention in mentions)), None)
    for mention in mentions:
        day = named_dates.day(mention, today, year)
        before, after = question.around(mention, mentions)
        other = question.role(mention, mentions, "EXPIRING_ON", "OTHER_DAY") == "OTHER_DAY"
        other |= question.says("ASKS_END")
        if day and not other:
            facts.add("date", mention.text, day.isoformat())
        elif day and cue("NOTICE_PERIOD").search(before + after) and len(mentions) == 2 and question.says("CHECK"):
            facts.add("notice_day", mention.text, day.isoformat())
        else:
            facts.strays.append(mention.text)
