"""The figures in a text: each one's value, unit and comparator, as stated. `parse.limits` says what they limit."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from hkrules.model import Lang, Span
from hkrules.model.meaning import Comparator, Quantity
from hkrules.model.text import Clause, Document
from hkrules.parse.comparators import COMPARATORS, Figure, counted_back, distant_sign, lead_in_sign, share_across
from hkrules.parse.figures import figures, prepared, wording
from hkrules.parse.header_units import apply_headers
from hkrules.parse.lead_ins import with_lead_ins
from hkrules.parse.numerals import numeral, readings
from hkrules.parse.scanner import Phrase, Word
from hkrules.parse.units import DOLLAR, DOLLARS, PERIODS, measure

_WORDED: dict[str, tuple[str, str]] = {
    "twice": ("2", "times"),
    "double": ("2", "times"),
    "雙倍": ("2", "times"),
    "once": ("1", "times"),
    "duplicate": ("2", ""),
    "triplicate": ("3", ""),
    "majority": ("0.5", ""),
    "半年": ("6", "month"),
    "year": ("6", "month"),
}
"""By the last word of a phrase that has no numeral: "in duplicate", "half a year"."""
_ARTICLE_LIKE = frozenset({"one", "一"})
"""Without a limit or a measure, these mean "a"."""
_MEASURES = PERIODS | {"percent", "strike", "tick", "point", "share", "contract"}
_THINGS = frozenset({"contract", "order", "quote", "share", "unit", "transaction", "account"})
_AROUND_AN_AMOUNT = frozenset({*COMPARATORS, "LINK", "OPERATOR", "AHEAD"})
_MOST_LEAD_INS = 4
_BEFORE_A_YEAR = re.compile(r"\b(?:in|year|since|during|until|(?:quarter|half|end) of) $", re.IGNORECASE)
_ECHOED_FIGURE = re.compile(r"[0-9][0-9,.]*")
_NEVER_A_LABEL = re.compile(r"[,/a-z萬億]|^0\.")
_LOOK_BACK_PERIOD = re.compile(r"\b(?:the|any|last|past|first|until) $", re.IGNORECASE)


class Figures(NamedTuple):
    """Those of one clause, with its text as the grammars read it."""

    text: str
    found: list[Figure]
    lead_ins: tuple[Clause, ...] = ()
    """The one whose item it is, then the one whose item that is, and so on."""


def quantities(text: str, lang: Lang, skip: Iterable[Span] = ()) -> list[Quantity]:
    """The quantities in a text, in order. Numbers inside the `skip` spans, such as cross-references, are left out."""
    reading = _Reading(prepared(text, skip), lang, every_number=True)
    share_across(reading.found, reading.text, lang)
    return [figure.quantity for figure in reading.found]


def read_quantities(document: Document) -> dict[int, Figures]:
    """Fill each clause's `quantities` and `stray_numbers`. Returns the figures, by their clause's position."""
    above = cache(lambda lead_in: lead_in_sign(prepared(lead_in).rstrip(), document.lang))
    read = {}
    chains: dict[int, tuple[Clause, ...]] = {}
    for clause, lead_in in with_lead_ins(document):
        if clause.kind == "contents":
            continue
        if lead_in:
            chains[clause.position] = (lead_in, *chains.get(lead_in.position, ())[:_MOST_LEAD_INS])
        text = prepared(clause.text, (reference.span for reference in clause.references))
        reading = _Reading(text, document.lang)
        if lead_in and reading.found:
            _inherit(reading.found[0], above(lead_in.text), lead_in)
        share_across(reading.found, text, document.lang)
        clause.quantities, clause.stray_numbers = [figure.quantity for figure in reading.found], reading.strays
        if clause.table:
            apply_headers(clause, text, document.lang)
        if reading.found:
            read[clause.position] = Figures(text, reading.found, chains.get(clause.position, ()))
    _name_dollars(document)
    return read


def _inherit(figure: Figure, sign: Word | None, lead_in: Clause) -> None:
    if sign and figure.quantity.comparator is None:
        figure.quantity.comparator, figure.sign, figure.sign_position = COMPARATORS[sign.type], sign, lead_in.position


class _Reading:
    """One pass over a text. With `every_number`, a number that nothing accounts for is a bare quantity, not a stray."""

    def __init__(self, text: str, lang: Lang, *, every_number: bool = False) -> None:
        self.text, self.lang, self.every_number = text, lang, every_number
        self.found: list[Figure] = []
        self.strays: list[Span] = []
        self.label_end = -1
        for figure in figures(text, lang):
            if not isinstance(figure, Phrase):
                if text[figure[0]].isdigit():
                    self.strays.append(figure)
            elif figure.rule == "quantity":
                self._quantity(figure)
            elif self._is_no_year(figure):
                self.found.append(Figure(Quantity(Decimal(figure.words[0].text), "", None, figure.span), figure.span))
            elif figure.rule == "range":
                self._range(figure)
            else:
                self.label_end = figure.span[1]

    def _is_no_year(self, phrase: Phrase) -> bool:
        """Whether 1900 to 2099 is a plain number, as it is in a question about "a strike of 2000"."""
        start = phrase.span[0]
        bare = [word.type for word in phrase.words] == ["YEAR_NUMBER"] and phrase.words[0].text.isdigit()
        return bare and self.every_number and not _BEFORE_A_YEAR.search(self.text, max(start - 12, 0), start)

    def _quantity(self, phrase: Phrase) -> None:
        words = phrase.words
        quantity = _amount(words)
        if quantity is None:
            self.strays.append(phrase.span)
            return
        if words[-1].text == "one" and self.text.startswith(" of the following", words[-1].end):
            return  # "limited to one of the following" counts nothing
        quantity.comparator, sign = self._comparator(words, quantity)
        if quantity.comparator is None:
            counts = self._counts(words, quantity)
            floor = self.found[-1].quantity.span[1] if self.found else 0
            if (counts or quantity.unit) and (far := distant_sign(quantity, self.text, floor, self.lang)):
                quantity.comparator, sign = far
            elif not counts:
                return
        own = [word for word in words if word.type not in _AROUND_AN_AMOUNT] or words
        figure = Figure(quantity, (own[0].start, own[-1].end), sign)
        if words[0].type == "OPERATOR" or (words[0].type == "A" and len(words) > 1):
            quantity.span = words[1].start, quantity.span[1]
            figure.operator = words[0] if words[0].type == "OPERATOR" else None
        if words[-1].type == "AHEAD":
            quantity.span, figure.ahead = (quantity.span[0], words[-2].end), words[-1]
        if words[-1].type in ("NUMBER", "OR_MORE") and not quantity.unit and (noun := self._counted(words[-1])):
            figure.noun = noun.span()
        if self.found and self._restates(self.found[-1].quantity, quantity):
            quantity.span, quantity.comparator = (self.found.pop().quantity.span[0], quantity.span[1]), ">="
        self.found.append(figure)

    def _restates(self, first: Quantity, second: Quantity) -> bool:
        """Whether two figures are the one bound of 2個或2個以上 or "2 or more than 2"."""
        same = first.value == second.value and first.comparator is None and second.comparator in (">", ">=")
        return same and self.text[first.span[1] : second.span[0]].strip() in ("或", "or")

    def _comparator(self, words: Sequence[Word], quantity: Quantity) -> tuple[Comparator | None, Word | None]:
        """The comparator in a figure's own words, and the word that states it."""
        stated, last = [word for word in words if word.type in COMPARATORS], words[-1]
        if not stated:
            if last.type == "AHEAD" and quantity.unit in PERIODS:
                start = words[0].start
                return (None, None) if _LOOK_BACK_PERIOD.search(self.text, max(start - 6, 0), start) else (">=", last)
            return (">", last) if last.text.lower() == "majority" else (None, None)
        # In 達三年以上 and "equal to 5 or more" the last word decides; in 不少於三日內 and 未達三年以上, the first.
        word = stated[-1] if stated[0].type in ("REACHING", "EXACTLY") else stated[0]
        comparator = COMPARATORS[word.type]
        return counted_back(comparator, word.text) if last.type == "AHEAD" else comparator, word

    def _counts(self, words: Sequence[Word], quantity: Quantity) -> bool:
        """Whether a number with no comparator is a quantity. If not, it is accounted for or listed as a stray."""
        number = next((word for word in words if word.type == "NUMBER"), None)
        if number is None or words[0].type == "OPERATOR":
            return True
        if number.text.lower() in _ARTICLE_LIKE:
            return quantity.unit in _MEASURES or quantity.unit.isupper()
        if quantity.unit in _THINGS and quantity.value > 1 and self.lang == "en" and words[-1].text[-1] != "s":
            return not self._is_label(number)  # "the Nikkei 225 contract"
        if quantity.unit or words[-1].type == "COUNTER":
            return True
        if self._is_label(number):
            self.label_end = number.end
            return False
        if not number.text[0].isdigit():
            if self.lang == "en" or quantity.value < 1 or self._chained(number):
                return quantity.value != 0
            if len(number.text) == 1:  # a character of some word
                return False
        elif self._counted(number) or self._chained(number) or _NEVER_A_LABEL.search(number.text):
            return True
        if not self.every_number:
            self.strays.append((number.start, number.end))
        return self.every_number

    def _is_label(self, number: Word) -> bool:
        """Whether a bare number goes on with a list of labels, or belongs to a name."""
        near = max(number.start - 24, 0)
        label_end = max(self.label_end, self.text.rfind("§", near, number.start) + 1 or -1)
        if label_end >= near and wording(self.lang, "LIST_GAP").fullmatch(self.text, label_end, number.start):
            return True
        if self.every_number or not number.text[0].isdigit() or _NEVER_A_LABEL.search(number.text):
            return False
        name = wording(self.lang, "PROPER_NAME").search(self.text, near, number.start)
        return bool(name) and not (name and name.start() == 0 and self._counted(number))

    def _counted(self, number: Word) -> re.Match[str] | None:
        """The noun that follows a number."""
        at = number.end + self.text.startswith(" ", number.end)
        noun = wording(self.lang, "COUNTED").match(self.text, at)
        return noun if noun and not wording(self.lang, "NOT_NOUN").search(self.text, at, noun.end()) else None

    def _chained(self, number: Word) -> bool:
        """Whether another number follows at once, whose unit this one may share."""
        chain = wording(self.lang, "CHAIN").match(self.text, number.end)
        return bool(chain and wording(self.lang, "NUMBER").match(self.text, chain.end()))

    def _range(self, phrase: Phrase) -> None:
        words = [word for word in phrase.words if word.type != "BETWEEN"]
        middle = next(index for index, word in enumerate(words) if word.type in ("TO", "AND"))
        low, high = _amount(words[:middle]), _amount(words[middle + 1 :])
        if low is None or high is None:
            self.strays.append(phrase.span)
            return
        unit = high.unit or low.unit
        if not unit and (self._is_label(words[0]) or (words[middle].text == "-" and low.value >= high.value)):
            self.label_end = phrase.span[1]
            return
        if not low.unit or low.unit == DOLLAR:
            low.value *= _shared_scale(low, words[middle + 1 :], high)
        low.unit = low.unit if low.unit not in ("", DOLLAR) else unit
        high.unit = high.unit if high.unit not in ("", DOLLAR) else low.unit
        if low.value < high.value or (low.unit != high.unit and {low.unit, high.unit} <= PERIODS):
            low.comparator, high.comparator = ">=", "<="
        sign = Word("RANGE", "", phrase.span[0], phrase.span[0]) if low.comparator else None
        noun = None if unit else self._counted(words[-1])
        self.found += [Figure(end, end.span, sign, noun=noun.span() if noun else None) for end in (low, high)]


def _amount(words: Sequence[Word]) -> Quantity | None:
    """The value and unit in some words."""
    span = words[0].start, words[-1].end
    by_type = {word.type: word.text for word in words}
    if worded := by_type.get("WORDED") or by_type.get("ONCE"):
        figure, unit = _WORDED[re.split("[- ]", worded.lower())[-1]]
        return Quantity(Decimal(figure), unit, None, span)
    value, spelled = readings(by_type.get("NUMBER", "1") + by_type.get("SHORT_SCALE", ""))
    if value is None:
        return None
    echo = _ECHOED_FIGURE.search(by_type.get("ECHO", ""))
    if echo and (digits := numeral(echo[0])) is not None and digits != value and by_type["NUMBER"][0].isalpha():
        value, spelled = digits, value
    value, unit = measure(value, words)
    if "MINUS" in by_type:
        value = -value
    if " age " in by_type.get("LINK", ""):
        unit = "year"
    elif unit == "person" and value < 1:  # "two-thirds or more directors"
        unit = ""
    return Quantity(value, unit, None, span, spelled=spelled)


def _shared_scale(low: Quantity, words: Sequence[Word], high: Quantity) -> Decimal:
    """The "million" of "2 to 5 million", which the first number shares."""
    number = next((word.text for word in words if word.type == "NUMBER"), "")
    figure = numeral(re.sub(r" ?(?:thousand|[mb]illion|[萬億])$", "", number))
    scale = high.value / figure if figure else Decimal(1)
    return scale if scale >= 1000 and low.value * scale < high.value else Decimal(1)


def _name_dollars(document: Document) -> None:
    """A bare "$" or 元 is the dollar that the document names far more often than any other currency."""
    found = [quantity for clause in document.clauses for quantity in clause.quantities]
    named = Counter(quantity.unit for quantity in found if quantity.unit in DOLLARS or quantity.unit == "CNY")
    for currency, count in named.most_common(1):
        if count >= 0.8 * named.total() and (currency != "CNY" or document.lang == "zh"):
            for quantity in found:
                if quantity.unit == DOLLAR:
                    quantity.unit = currency
