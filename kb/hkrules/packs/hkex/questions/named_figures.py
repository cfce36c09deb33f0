"""Gives each figure in a question its name: from its label, else from its unit and the words around it."""

import re
from decimal import Decimal

from hkrules.ask.facts import Facts
from hkrules.ask.question import MONEY, Amount, Mention, Question, cue
from hkrules.packs.hkex.questions.trader_names import trader_names

_PRICES = ("", "point", *MONEY)
_DAYS = ("day", "business-day")
_UNITS_OF = {
    **dict.fromkeys(["bid", "ask", "width", "option_price", "other_price", "strike"], _PRICES),
    **dict.fromkeys(["underlying_price", "underlying_spread", "close", "tick_size"], ("", *MONEY)),
    **dict.fromkeys(["size", "bid_size", "ask_size", "volume"], ("", "contract")),
    "etf_factor": ("", "times"),
    "days_to_expiry": ("", *_DAYS),
    "bid_and_ask": (),
}
_SIDES = ("bid", "ask")
_ONLY_AN_ARTICLE = ("one", "一", "two", "兩")
_ADJOINING = re.compile(r"(?:\W|\b(?:at|is|trading|with|an?|and|its|has|price|of|on)\b|[在喺報為是係系的嘅現價])*")


def read_figures(question: Question, facts: Facts) -> None:
    reader = _Figures(question, facts)
    for mention in question.of_kind("labelled", "two_way", "pair", "cross", "share", "bound", "figure", "odd"):
        if not reader.place(mention):
            facts.strays.append(mention.text)
    reader.finish()


class _Figures:
    def __init__(self, question: Question, facts: Facts) -> None:
        self.question, self.facts = question, facts
        self.named: dict[Mention, str] = {}
        self.sizes: list[tuple[Mention, Decimal]] = []
        self.prices: list[tuple[Mention, Decimal]] = []
        self.timed = question.mentioning("U_SECOND", "U_MINUTE")

    def place(self, mention: Mention) -> bool:
        amounts = mention.amounts
        if not amounts or mention.kind == "bound":
            return False
        if any(amount.unit == "cny" for amount in amounts):
            self.facts.add("currency", mention.text, "RMB")
        names = (word.type.lower().removesuffix("_after") for word in mention.words)
        label = next((name for name in names if name in _UNITS_OF), "")
        if mention.kind == "two_way" and label not in _SIDES:
            return self._two(mention, label, *amounts)
        if mention.kind == "two_way":
            return all(self._labelled(mention, side, amount) for side, amount in zip(_SIDES, amounts, strict=True))
        if mention.kind in ("pair", "cross"):
            return self._two(mention, label, *amounts)
        if mention.kind == "share":
            return bool(amounts[1].value) and not amounts[0].unit  # it is a rate, and those are read with the topic
        return self._labelled(mention, label, amounts[0]) if label else self._bare(mention, amounts[0])

    def _add(self, name: str, mention: Mention, *values: Decimal) -> bool:
        self.facts.add(name, mention.text, *values)
        self.named[mention] = name
        return True

    def _labelled(self, mention: Mention, label: str, amount: Amount) -> bool:
        on_that_side = label in self.facts and " on " in mention.text  # "400/440, with 5 on the bid"
        if label in _SIDES and (amount.unit == "contract" or on_that_side):
            label += "_size"
        elif label == "width":
            label = "underlying_spread" if self._of_the_underlying(mention) else label
        if amount.unit == "tick" and label in (*_SIDES, "width"):
            return self._add(f"{label}_ticks", mention, amount.value)
        if amount.unit not in _UNITS_OF[label]:
            return amount.unit in ("second", "percent", "contract") and self._bare(mention, amount)
        if label == "size":
            self.sizes.append((mention, amount.value))
            return True
        if label == "option_price":
            self.prices.append((mention, amount.value))
            return True
        if label in _SIDES and cue("UNDERLYING").search(self.question.around(mention, self.question.mentions)[0][-12:]):
            label = f"underlying_{label}"
        elif label == "ask" and self._follows(mention) == "underlying_bid":
            label = "underlying_ask"
        return self._add(label.replace("tick_size", "tick"), mention, amount.value)

    def _follows(self, mention: Mention) -> str:
        """The name of the figure just before, if nothing of weight stands between them."""
        before = self.question.before(mention)
        if before and _ADJOINING.fullmatch(self.question.text[before.end : mention.start]):
            return self.named.get(before, "")
        return ""

    def _of_the_underlying(self, mention: Mention) -> bool:
        if self._follows(mention) == "underlying_price":
            return True
        return self.question.role(mention, [], "UNDERLYING", "OWN_QUOTE") == "UNDERLYING"

    def _two(self, mention: Mention, label: str, first: Amount, second: Amount) -> bool:
        low, high = first.value, second.value
        whole = "." not in mention.text and not {first.unit, second.unit} & set(MONEY)
        if second.unit not in (*_PRICES, "contract"):
            return second.unit == "percent" and self._rate()
        if mention.kind == "cross" and (label in _SIDES or not whole):
            if high % 1 or (not label and "." in mention.words[-1].text):
                return low <= high and self._add("bid", mention, low) and self._add("ask", mention, high)
            self.sizes.append((mention, high))
            return self._labelled(mention, label or "option_price", first)
        if label == "size" or second.unit == "contract" or mention.kind == "cross" or (whole and "ask" in self.facts):
            return self._add("bid_size", mention, low) and self._add("ask_size", mention, high)
        if low > high:
            return False
        if label.startswith("underlying") or self._after_a_stock(mention):
            return self._add("underlying_bid", mention, low) and self._add("underlying_ask", mention, high)
        if label not in ("", "bid", "bid_and_ask", "option_price", "width"):
            return False
        return self._add("bid", mention, low) and self._add("ask", mention, high)

    def _after_a_stock(self, mention: Mention) -> bool:
        """Whether a company's name, or "ETF", is all but next to it."""
        text = self.question.text[: mention.start]
        ends = [found.end() for found in trader_names().companies.finditer(text)]
        ends += [etf.end for etf in self.question.mentioning("ETF") if not etf.has("NOT") and etf.end <= mention.start]
        return any(_ADJOINING.fullmatch(text, end) and "," not in text[end:] and "，" not in text[end:] for end in ends)

    def _rate(self) -> bool:
        self.facts.add("rated", "", True)
        return True

    def _bare(self, mention: Mention, amount: Amount) -> bool:
        value, unit = amount
        if unit in _PRICES:
            return self._price(mention, amount)
        if unit == "contract":
            self.sizes.append((mention, value))
            return True
        if unit == "tick":
            return value < 1 and self._add("tick", mention, value)
        if unit in ("second", "minute"):
            return self._time(mention, value * 60 if unit == "minute" else value, unit)
        if unit == "percent":
            return self._rate()
        if unit == "business-day" or (unit == "day" and "expiry" in self.facts):
            return self._add("days_to_expiry", mention, value)
        return unit == "month" and self._add("months", mention, value)

    def _price(self, mention: Mention, amount: Amount) -> bool:
        if mention.text in _ONLY_AN_ARTICLE:
            return True
        before = self.question.before(mention)
        if (side := self._follows(mention).removesuffix("_size")) in _SIDES and side not in self.facts:
            return self._add(side, mention, amount.value)
        lead = self.question.text[: mention.start]
        of_stock = (
            cue("TRADES_AT").search(lead) and not cue("OWN_QUOTE").search(lead) and cue("UNDERLYING").search(lead)
        )
        if of_stock or self._after_a_stock(mention):
            return self._add("underlying_price", mention, amount.value)
        if before and before.kind == "contract" and before.words[-1].type in ("HSI", "HSCEI", "INDEX"):
            gap = self.question.text[before.end : mention.start]
            if _ADJOINING.fullmatch(gap) and self.question.says("OPTION"):
                return self._add("other_price", mention, amount.value)
        if lead.endswith(" for ") and before and before.amounts and not amount.unit:
            self.sizes.append((mention, amount.value))
        else:
            self.prices.append((mention, amount.value))
        return True

    def _time(self, mention: Mention, seconds: Decimal, unit: str) -> bool:
        before, after = self.question.around(mention, self.timed)
        since_open = cue("AFTER_OPEN").match(after.lstrip()) or cue("AFTER_OPEN").search(before[-9:])
        if since_open or (unit == "minute" and cue("AFTER_OPEN").search(before + after)):
            if re.search(r"first|[首頭前]", before[-9:]):
                return False  # a stretch of time, and not a moment in it
            return self._add("minutes_after_open", mention, round(seconds / 60, 6))
        role = self.question.role(mention, self.timed, "RESPONDING", "HOLDING")
        if before.endswith(("a ", "an ")):  # "a 19-second reply"
            role = next((name for name in ("RESPONDING", "HOLDING") if cue(name).match(after.lstrip())), role)
        if role is None and len(self.question.mentioning("U_SECOND")) == 1 and not self.question.says("RESPONDING"):
            role = "HOLDING"
        names = {"RESPONDING": "response_seconds", "HOLDING": "hold_seconds"}
        return role is not None and self._add(names[role], mention, seconds)

    def finish(self) -> None:
        facts = self.facts
        for name in ("bid", "ask", "width"):
            if (ticks := facts.number(f"{name}_ticks")) is not None and (tick := facts.number("tick")):
                facts.add(name, facts.words[f"{name}_ticks"], ticks * tick)
                facts.drop(f"{name}_ticks")
            facts.disown(f"{name}_ticks")
        self._finish_underlying()
        rising = len(self.prices) == 2 and not facts.any_of(*_SIDES) and self.prices[0][1] < self.prices[1][1]
        if rising and self.question.says("CHECK") and not self.question.asks("SPREAD", "LADDER", "INTERVAL", "RATE"):
            for side, (mention, value) in zip(_SIDES, self.prices, strict=True):
                self._add(side, mention, value)
            self.prices.clear()
        for mention, value in self.prices:
            self._add("price", mention, value)
        self._finish_sizes()

    def _finish_underlying(self) -> None:
        facts = self.facts
        bid, ask = facts.number("underlying_bid"), facts.number("underlying_ask")
        if bid is not None and ask is not None and bid <= ask:
            words = facts.words["underlying_ask"]
            facts.add("underlying_spread", words, ask - bid)
            if "underlying_price" not in facts:  # the nominal price is not given, but it lies between the two
                facts.add("underlying_price", words, bid, ask)
            facts.drop("underlying_bid")
            facts.drop("underlying_ask")
        facts.disown("underlying_bid")
        facts.disown("underlying_ask")

    def _finish_sizes(self) -> None:
        """One size is for both sides, unless it stands with the bid alone. Two are a side each."""
        places = {name: mention.start for mention, name in self.named.items() if name in _SIDES}
        open_sides = [
            side for side in sorted(_SIDES, key=lambda s: places.get(s, 0)) if f"{side}_size" not in self.facts
        ]
        if (
            self.sizes
            and len(self.sizes) == len(open_sides)
            and (len(open_sides) == 1 or places or "price" in self.facts)
        ):
            for side, (mention, value) in zip(open_sides, self.sizes, strict=True):
                self._add(f"{side}_size", mention, value)
            return
        for mention, value in self.sizes:
            between = len(places) == 2 and places["bid"] < mention.start < places["ask"]
            both = cue("EACH_SIDE").search(mention.text + self.question.around(mention, [])[1])
            self._add("bid_size" if between and not both else "size", mention, value)
