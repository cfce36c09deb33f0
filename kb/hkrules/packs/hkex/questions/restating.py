"""Puts a turned question plainly, where that is sound: 70% unanswered is 30% answered.

Each restatement replaces only the words that it understood, and is shown as a step. Whatever it leaves must still be
accounted for, so a turn that is not known here is asked about and never lost.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from hkrules.ask.question import Mention, Question, cue, spaced
from hkrules.messages.bilingual import Text
from hkrules.model.rules import plain
from hkrules.parse.numerals import numeral, ordinal
from hkrules.parse.units import SECONDS_IN

_HAIR = Decimal("0.001")
_WHOLE_UNITS = ("contract", "day", "business-day")
_FAR = 100
"""How many times a figure stands for "any amount above it"."""
_WEEK, _MOST_HOLIDAYS = 5, 3
_MOST_READINGS = 4

_READ_AS = Text("“{}” is read as {}.", "「{}」理解為{}。")
_NO_BEARING = Text("having no bearing on the answer", "與答案無關")


class Known(NamedTuple):
    """What the loaded rules say, so far as a restatement needs it."""

    levels: Sequence[str]
    timing: Callable[[], Mapping[str, Decimal]]
    """Gives the stock option rule's limits on `response_seconds` and `hold_seconds`; none for another market."""


class Change(NamedTuple):
    start: int
    end: int
    wordings: tuple[str, ...]
    """What takes the words' place. A range has one for each end, and the answer must be the same at both."""
    meaning: Text
    sum: str = ""


class Restated(NamedTuple):
    readings: list[Question]
    notes: list[tuple[Text, str]]
    """What was read as what, with its sum."""


def restate(question: Question, known: Known) -> Restated:
    readings, notes = [question], []
    for find in _TURNS:
        changes = sorted(find(readings[0], known))
        if not changes or any(first.end > second.start for first, second in pairwise(changes)):
            continue
        texts = [text for reading in readings for text in _changed(reading.text, sorted(find(reading, known)))]
        if len(texts) <= _MOST_READINGS:
            notes += [(_READ_AS(readings[0].text[c.start : c.end].strip(), c.meaning), c.sum) for c in changes]
            readings = [Question(spaced(text)) for text in texts]
    return Restated(readings, notes)


def turned_figures(question: Question) -> list[str]:
    """The words that make a figure an offset or a complement, for a route that would take it as it stands."""
    found = []
    for mention in question.of_kind("figure"):
        found += [
            _ending(name, question.text, mention.start) for name in ("LATE_BY", "EARLY_BY", "BEYOND_BY", "MISSED")
        ]
        found += [_beginning(name, question.text, mention.end) for name in ("LATE", "EARLY", "BEYOND", "WENT_UNMET")]
    return [words[0] for words in found if words]


def _changed(text: str, changes: list[Change]) -> list[str]:
    texts = [text]
    for start, end, wordings, *_ in reversed(changes):
        texts = [f"{one[:start]} {words} {one[end:]}" for one in texts for words in wordings]
    return texts


def _ending(name: str, text: str, end: int) -> re.Match[str] | None:
    """A cue that ends where a figure begins."""
    return next((found for found in cue(name).finditer(text, 0, end) if not text[found.end() : end].strip()), None)


def _beginning(name: str, text: str, start: int) -> re.Match[str] | None:
    return cue(name).match(text, start + text.startswith(" ", start))


def _figures(question: Question, *units: str) -> list[tuple[Mention, Decimal]]:
    found = ((mention, mention.amounts) for mention in question.of_kind("figure"))
    return [(mention, amounts[0].value) for mention, amounts in found if amounts and amounts[0].unit in units]


def _in_seconds(start: int, end: int, seconds: Decimal, lead: str = "", sum: str = "") -> Change:
    return Change(start, end, (f"{lead} {plain(seconds)} seconds",), Text("{} seconds", " {} 秒")(plain(seconds)), sum)


def _asides(question: Question, known: Known) -> Iterator[Change]:
    """Words that are shown to have no bearing: the desk's own affairs, a time far from the open, a fact replaced."""
    text = question.text
    for name in ("ABOUT_THE_DESK", "LATER_IN_THE_DAY", "FORMERLY"):
        for found in cue(name).finditer(text):
            inside = [m for m in question.mentions if found.start() <= m.start < found.end()]
            if name == "ABOUT_THE_DESK" and any(len(m.words) > 1 or m.kind != "figure" for m in inside):
                continue
            later = {(m.kind, m.words[0].type) for m in question.mentions if m.start >= found.end()}
            if name != "FORMERLY" or (inside and all((m.kind, m.words[0].type) in later for m in inside)):
                yield Change(*found.span(), (",",), _NO_BEARING)


def _durations(question: Question, known: Known) -> Iterator[Change]:
    """ "Half a minute", "1 minute 5 seconds", "900 ms"."""
    text = question.text
    for found in cue("PART_OF_A_PERIOD").finditer(text):
        unit = SECONDS_IN["hour" if re.search("hour|小時|鐘頭|個鐘", found[0]) else "minute"]
        share = "1.5" if re.search("and a half|分半", found[0]) else "0.5" if re.search("half|半", found[0]) else "1"
        yield _in_seconds(*found.span(), unit * Decimal(share))
    for (first, large), (second, small) in pairwise(_figures(question, *SECONDS_IN)):
        big, little = (SECONDS_IN[mention.amounts[0].unit] for mention in (first, second))
        if big > little and text[first.end : second.start].strip() in ("", "and", "零", "又"):
            yield _in_seconds(first.start, second.end, large * big + small * little)
    for mention, value in _figures(question, ""):
        if thousandths := _beginning("MILLISECONDS", text, mention.end):
            yield _in_seconds(mention.start, thousandths.end(), value / 1000)


def _offsets(question: Question, known: Known) -> Iterator[Change]:
    """ "5 seconds late" counts from the limit that the loaded rule sets."""
    text, timed = question.text, _figures(question, "second")
    for mention, value in timed:
        role = question.role(mention, [peer for peer, _ in timed], "RESPONDING", "HOLDING")
        for name, sign, usual in (("LATE", 1, "RESPONDING"), ("EARLY", -1, None), ("BEYOND", 1, None)):
            before, after = _ending(f"{name}_BY", text, mention.start), _beginning(name, text, mention.end)
            act = role or usual
            if not (before or after) or not act or usual not in (None, act):
                continue
            limit = known.timing().get("response_seconds" if act == "RESPONDING" else "hold_seconds")
            if limit is not None and (seconds := limit + sign * value) >= 0:
                span = before.start() if before else mention.start, after.end() if after else mention.end
                sum = f"{plain(limit)} {'+' if sign > 0 else '−'} {plain(value)} = {plain(seconds)}"
                yield _in_seconds(*span, seconds, "response" if act == "RESPONDING" else "held", sum)
                break


def _complements(question: Question, known: Known) -> Iterator[Change]:
    """A share that was missed. With several rates each must say so, or the others could be meant either way."""
    text = question.text
    rates = dict(_figures(question, "percent"))
    for share in question.of_kind("share"):
        if len(amounts := share.amounts) == 2 and amounts[1].value and not amounts[0].unit:
            rates[share] = round(100 * amounts[0].value / amounts[1].value, 6)
    changes = []
    for mention, rate in rates.items():
        before = _ending("MISSED", text, mention.start)
        clause = question.around(mention, list(rates))[1]
        after = None if before else cue("WENT_UNMET").search(text, mention.end, mention.end + len(clause))
        if not (turn := before or after) or rate > 100:
            return
        away = cue("AWAY").search(turn[0])
        if away and question.mentioning("RESPOND"):
            return  # time away from the market says nothing of the share of requests
        kept = text[mention.end : after.start()] if after else ""
        mode = "continuous" if away else "answered" if cue("RESPONDING").search(turn[0].replace("un", "")) else ""
        met, span = plain(100 - rate), (min(turn.start(), mention.start), max(turn.end(), mention.end))
        meaning = Text("{}% achieved", "達到 {}%")(met)
        changes.append(Change(*span, (f"{mode} {met}% {kept}",), meaning, f"100% − {plain(rate)}% = {met}%"))
    yield from changes


def _days_to_expiry(question: Question, known: Known) -> Iterator[Change]:
    """ "The second last trading day" is not the last, and a week has five Business Days or fewer."""
    for found in cue("BEFORE_THE_LAST_DAY").finditer(question.text):
        nth = cue("COUNTED_BACK").search(found[0])
        place = (ordinal(nth[0].replace(" ", "")) or numeral(nth[0]) or 0) if nth else 2
        if place > 1:
            meaning = Text("{} Business Day(s) to expiry", "距到期日 {} 個營業日")(str(place - 1))
            yield Change(*found.span(), (f", {place - 1} business days to expiry ,",), meaning)
    for mention in question.mentioning("U_WEEK"):
        if mention.has("DAYS_TO_EXPIRY", "DAYS_TO_EXPIRY_AFTER") and mention.amounts:
            most = int(mention.amounts[0].value * _WEEK)
            ends = (str(max(most - _MOST_HOLIDAYS, 0)), str(most))
            meaning = Text("{} to {} Business Days to expiry", "距到期日 {} 至 {} 個營業日")(*ends)
            yield Change(mention.start, mention.end, tuple(f"{n} business days to expiry" for n in ends), meaning)


def _other_levels(question: Question, known: Known) -> Iterator[Change]:
    for mention in question.mentioning("LEVEL"):
        before = _ending("EXCEPT", question.text, mention.start)
        after = _beginning("EXCEPTED", question.text, mention.end)
        named = re.findall(r"\d", mention.text)
        others = [level for level in known.levels if level not in named]
        if named and others and mention.has("NOT") != bool(before or after):
            span = before.start() if before else mention.start, after.end() if after else mention.end
            meaning = Text(f"Liquidity Level {' or '.join(others)}", f"流通量水平 {' 或 '.join(others)}")
            yield Change(*span, (f"level {' or '.join(others)} ,",), meaning)


def _not_accepted(question: Question, known: Known) -> Iterator[Change]:
    """A give-up that is pending or was withdrawn. If its acceptance is also told of, the two are rivals."""
    if question.says("GIVE_UP") and not question.mentioning("REJECTED"):
        for found in cue("NOT_TAKEN_UP").finditer(question.text):
            yield Change(*found.span(), ("unaccepted",), Text("not accepted", "未獲接納"))


def _after_the_first_minutes(question: Question, known: Known) -> Iterator[Change]:
    for mention, minutes in _figures(question, "minute"):
        before = _ending("AFTER_THE_FIRST", question.text, mention.start)
        after = _beginning("FIRST_ARE_OVER", question.text, mention.end)
        if before and (after or before[0].isascii()):
            meaning = Text("more than {} minutes after the open", "開市超過 {} 分鐘後")(plain(minutes))
            wording = f"more than {plain(minutes)} minutes after the open"
            yield Change(before.start(), after.end() if after else mention.end, (wording,), meaning)


def _ranges(question: Question, known: Known) -> Iterator[Change]:
    """ "Below 100" is tried at both ends. Beside another figure of its unit, it is more likely the limit itself."""
    units = [amount.unit for mention in question.mentions for amount in mention.amounts]
    for mention in question.of_kind("bound"):
        if not mention.amounts or question.says("ASKS_THE_LIMIT") or mention.has("THOUSAND", "DIME", "CENT"):
            continue
        value, unit = mention.amounts[0]
        if unit not in ("", *SECONDS_IN, "dollar", "hkd") and units.count(unit) > 1:
            continue
        bound = next(word.text for word in mention.words if word.type in ("BOUND", "OR_BEYOND"))
        step = Decimal(1) if unit in _WHOLE_UNITS else _HAIR
        below, just = cue("BELOW").search(bound), _ending("JUST", question.text, mention.start)
        near = value if cue("OR_EQUAL").search(bound) else value - step if below else value + step
        far = step if below else Decimal(100) if unit == "percent" else value * _FAR
        if near <= 0:
            continue
        ends = [plain(end) for end in dict.fromkeys([near] if just else [near, far])]
        name = {"percent": "%", "dollar": "", "hkd": ""}.get(unit, unit.replace("-", " "))
        meaning = (
            Text("any figure from {} to {}", " {} 至 {} 的任何數值")(*ends) if ends[1:] else Text("{}", " {}")(*ends)
        )
        yield Change(just.start() if just else mention.start, mention.end, tuple(f"{e} {name}" for e in ends), meaning)


_TURNS: tuple[Callable[[Question, Known], Iterator[Change]], ...] = (
    _asides,
    _durations,
    _offsets,
    _complements,
    _days_to_expiry,
    _other_levels,
    _not_accepted,
    _after_the_first_minutes,
    _ranges,
)
