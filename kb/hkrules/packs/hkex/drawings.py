"""What is easier seen than read, as shapes for the templates in site/templates/hkex.

Every point comes from the evaluator, so a drawing cannot disagree with an answer. Floats are only coordinates.
"""

from decimal import Decimal
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS
from hkrules.model.answer import Answer
from hkrules.model.rules import plain
from hkrules.web.drawing import Drawing
from hkrules.web.page_request import Visit

_SAMPLES = 100
_DIGIT_WIDTH = 10
_SPREAD_TOPICS = {
    "stock-option-spread": "stock-option-spread",
    "stock-option-quote": "stock-option-spread",
    "index-future-spread": "index-future-spread",
    "index-option-spread": "index-option-spread",
    "index-quote": "index-{kind}-spread",
}


class _Scale(NamedTuple):
    """Values from `low` to `high`, laid along the picture from `start` to `end`."""

    low: Decimal
    high: Decimal
    start: int
    end: int

    def at(self, value: Decimal) -> float:
        return round(self.start + float((value - self.low) / (self.high - self.low)) * (self.end - self.start), 1)


def drawing(visit: Visit, answer: Answer, inputs: dict[str, str]) -> Drawing | None:
    if answer.status != "answered":
        return None
    try:
        facts = TOPICS[answer.topic].parse(inputs) if answer.topic in TOPICS else {}
        if answer.topic in _SPREAD_TOPICS and facts.get("bid"):
            return _spread(visit, _SPREAD_TOPICS[answer.topic].format(kind=facts.get("kind")), inputs, facts)
    except BadInput:  # a question left an input open between several values, or the bids run past the largest number
        return None
    if answer.topic == "strike-ladder" and isinstance(answer.value, list) and len(answer.value) > 1:
        return _ladder(
            [Decimal(str(strike)) for strike in answer.value], facts["close"], answer.details["at_the_money"]
        )
    if answer.topic == "give-up" and isinstance(answer.value, list) and answer.value:
        return _give_up([effect for effect in answer.value if isinstance(effect, dict)], facts)
    return None


def _axis(most: Decimal, start: int, end: int) -> tuple[_Scale, list[tuple[float, str]]]:
    """A scale from zero to a round number, and its ticks."""
    power = Decimal(10) ** (most / 5).adjusted()
    step = next(power * times for times in (1, 2, 5, 10) if power * times * 5 >= most)
    steps = int(most // step) + bool(most % step)
    scale = _Scale(Decimal(0), step * steps, start, end)
    return scale, [(scale.at(step * count), plain(step * count)) for count in range(steps + 1)]


def _spread(visit: Visit, topic: str, inputs: dict[str, str], facts: dict[str, Any]) -> Drawing | None:
    """The widest spread at each bid, with all else as given. The line breaks where there is no answer."""
    if topic not in TOPICS:
        return None
    others: dict[str, Any] = {name: value for name, value in inputs.items() if name in TOPICS[topic].inputs}

    def allowed(bid: Decimal) -> Decimal | None:
        found = visit.kb.evaluate(topic, source=visit.source, **others | {"bid": plain(bid)})
        return Decimal(found.value) if found.status == "answered" and isinstance(found.value, str) else None

    bid = facts["bid"]
    if not (limit := allowed(bid)):
        return None
    quoted = facts["ask"] - bid if "ask" in facts else None
    across, x_ticks = _axis(bid * 2, 58, 540)
    bids = sorted({bid, *(across.high * count / _SAMPLES for count in range(1, _SAMPLES + 1))})
    samples = [(one, allowed(one)) for one in bids]
    highest = max(quoted or limit, *(spread for _, spread in samples if spread))
    up, y_ticks = _axis(highest * Decimal("1.15"), 216, 26)
    runs = [
        [(across.at(one), up.at(spread)) for one, spread in run if spread is not None]
        for answered, run in groupby(samples, key=lambda sample: sample[1] is not None)
        if answered
    ]
    shapes = {"runs": runs, "x_ticks": x_ticks, "y_ticks": y_ticks, "x": across.at(bid), "bid": plain(bid)}
    shapes |= {"limit": (up.at(limit), plain(limit)), "too_wide": quoted is not None and quoted > limit}
    return Drawing("hkex/spread", shapes | {"quoted": None if quoted is None else (up.at(quoted), plain(quoted))})


def _ladder(strikes: list[Decimal], close: Decimal, at_the_money: str) -> Drawing:
    scale = _Scale(min(strikes[0], close), max(strikes[-1], close), 34, 526)
    rungs = [(scale.at(strike), plain(strike)) for strike in strikes]
    middle = scale.at(Decimal(at_the_money))
    crowded = any(right - left < _DIGIT_WIDTH * len(label) for (left, label), (right, _) in pairwise(rungs))
    shapes = {"rungs": rungs, "middle": middle, "crowded": crowded, "close": (scale.at(close), plain(close))}
    return Drawing("hkex/ladder", shapes)


def _give_up(effects: list[dict[str, Any]], facts: dict[str, Any]) -> Drawing:
    """Each contract is a line between two parties. A novated one stood before with the party that gave it up."""
    giver = "requesting GCP" if facts.get("requester") == "ncp" else "requesting participant"
    before, after = [], []
    for effect in effects:
        contract = {"kind": effect["contract"], "parties": effect["parties"], "buyer": effect.get("buyer")}
        if effect["action"] == "discharge":
            before.append(contract)
        else:
            after.append(contract)
        if effect["action"] == "novate":
            buyer = contract["buyer"] and ("SEOCH" if contract["buyer"] == "SEOCH" else giver)
            before.append(contract | {"parties": [giver, "SEOCH"], "buyer": buyer})
    parties = list(dict.fromkeys(party for contract in before + after for party in contract["parties"]))
    return Drawing("hkex/give_up", {"before": before, "after": after, "parties": parties})
