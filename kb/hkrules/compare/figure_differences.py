"""Quantities: their values, units and comparators."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal

from hkrules.compare.limit_differences import both_figures, compare_limits, measure
from hkrules.compare.passages import OTHER, Passage, Side, overlap, quoted
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Finding
from hkrules.model.meaning import Quantity
from hkrules.parse.numerals import numeral, ordinal
from hkrules.parse.units import DOLLAR, PERIODS, is_money

_NUMBERS = {
    "en": re.compile(r"[0-9][0-9,]*(?:\.[0-9]+)?|[A-Za-z]+"),
    "zh": re.compile(r"[0-9][0-9,]*(?:\.[0-9]+)?|[零〇一二兩三四五六七八九十百千萬億]+"),
}
_IDIOMS = {
    ("month", 6): r"half|semi-?annual|半年",
    ("month", 3): r"quarter|季",
    ("month", 24): r"biennial",
    ("second", 864000): r"旬",
    ("", 1): r"whol|full|entire|\ball\b|全",
    ("", Decimal("0.5")): r"half|majority|半|多數",
    ("", 2): r"both|second|double|multiple|several|joint|dual|雙|再|數|多|共同",
}
"""Words that say an amount without a numeral."""
_FRACTION = re.compile(r"(?<![0-9/])([0-9]+)/([1-9][0-9]*)(?![0-9/])")
_MONTH_OF_A_YEAR = re.compile("(?:19|20)[0-9]{2} ?年 ?[0-9]{1,2} ?月")
_PURPOSE = re.compile(r" ?\([^()]{3,60}\)| for(?: [a-z-]+){1,3}(?=[.,;]| and | or )")
_VALUE = Text(
    "The English says {} and the Chinese says {}. A reader of each text would apply a different figure.",
    "英文本為{}，中文本為{}。兩種文本的讀者會採用不同的數字。",
)
_UNIT = Text(
    "The English says {} and the Chinese says {}. The number is the same, but the unit is not.",
    "英文本為{}，中文本為{}。數字相同，但單位不同。",
)
_ONLY = Text(
    "Only the {} has {}. A reader of the {} cannot learn this figure from it.",
    "只有{}本載有{}，{}本的讀者無從得知此數字。",
)
_LOST = Text(
    "The {2} cell has lost part of its formula: only the {0} has {1}. It cannot be worked out from the {2}.",
    "{2}本此格的算式不完整：只有{0}本載有{1}，單憑{2}本無法計算。",
)
_ORDER = Text(
    "The English gives {} where the Chinese gives {}. The same figures stand in another order, and may be swapped.",
    "英文本為{}之處，中文本為{}。數字相同但次序不同，可能互相調換了。",
)


def compare_figures(provision: list[Passage]) -> Iterator[Finding]:
    """The figures that differ in the passages of one provision."""
    spare: list[tuple[Passage, Lang, Quantity]] = []
    for passage in provision:
        en, zh = (_figures(passage.side(lang), passage.side(OTHER[lang])) for lang in LANGS)
        if not (en or zh):
            continue
        _take(en, zh, lambda a, b: _same(a, b) and a.comparator == b.comparator)
        for a, b in _take(en, zh, _same):
            yield from compare_limits(passage, a, b)
        for a, b in _take(en, zh, lambda a, b: a.value == b.value and _is_other_unit(a, b)):
            sure = {a.unit, b.unit} != {"business-day", "trading-day"} and _kind(a) == _kind(b)
            yield both_figures(passage, "unit", "error" if sure else "warning", _UNIT, a, b)
        yield from _other_values(passage, en, zh)
        spare += [(passage, "en", quantity) for quantity in en] + [(passage, "zh", quantity) for quantity in zh]
        yield from _swapped(passage)
    # A figure that one text lacks is one finding, however often the other repeats it.
    first = {(p, lang, p.side(lang).words(q.span)): (p, lang, q) for p, lang, q in reversed(spare)}
    spare = list(reversed(first.values()))
    for passage, lang, quantity in spare:
        moved = (there for other, side, there in spare if side != lang and not (other.place or passage.place))
        if not any(_same(quantity, there) for there in moved) and _is_absent(passage, lang, quantity):
            yield _one_sided(passage, lang, quantity)


def _figures(side: Side, other: Side) -> list[Quantity]:
    """A text's quantities, less those that are part of a date, or of a fraction that the other text has too."""
    if not side.quantities:
        return []
    shared = [found.span() for found in _FRACTION.finditer(side.text) if found[0] in other.text]
    shared += [found.span() for found in _MONTH_OF_A_YEAR.finditer(side.text)]
    return [quantity for quantity in side.quantities if not any(overlap(quantity.span, span) for span in shared)]


def _other_values(passage: Passage, en: list[Quantity], zh: list[Quantity]) -> Iterator[Finding]:
    """Takes out the unmatched figures that stand for one another: those in one unit first, then those of one kind."""
    pairs = _take(en, zh, lambda a, b: a.unit == b.unit and _are_rivals(passage, a, b))
    pairs += _take(en, zh, lambda a, b: _kind(a) == _kind(b) and _are_rivals(passage, a, b))
    for a, b in pairs:
        sure = _is_sure(a, b) and not any(_kind(rest) == _kind(a) for rest in en + zh)
        yield both_figures(passage, "quantity", "error" if sure else "warning", _VALUE, a, b)
        if a.comparator and b.comparator and a.comparator != b.comparator:
            yield from compare_limits(passage, a, b)


def _take(
    en: list[Quantity], zh: list[Quantity], match: Callable[[Quantity, Quantity], bool]
) -> list[tuple[Quantity, Quantity]]:
    """Removes the pairs that match from both lists, in order."""
    pairs = []
    for a in list(en):
        if b := next((b for b in zh if match(a, b)), None):
            en.remove(a)
            zh.remove(b)
            pairs.append((a, b))
    return pairs


def _kind(quantity: Quantity) -> str:
    if quantity.unit in PERIODS or quantity.unit in ("quarter", "quarter-month"):
        return "period"
    if is_money(quantity.unit):
        return "money"
    return "share" if measure(quantity)[0] == "" and (quantity.unit or quantity.value < 1) else "count"


def _same(a: Quantity, b: Quantity) -> bool:
    return measure(a) == measure(b) or (a.value == b.value and not _is_other_unit(a, b))


def _is_other_unit(a: Quantity, b: Quantity) -> bool:
    """Whether two units cannot be one. Things are counted with many words, and a bare number may be of anything."""
    units = {a.unit, b.unit}
    if len(units) == 1 or "" in units or units == {"quarter", "quarter-month"}:
        return False
    return not (_kind(a) == _kind(b) and (_kind(a) in ("count", "share") or DOLLAR in units))


def _are_rivals(passage: Passage, en: Quantity, zh: Quantity) -> bool:
    """Whether two unmatched figures stand for one another: neither is said some other way in the other text."""
    return not (_is_said(passage.zh, en) or _is_said(passage.en, zh)) or en.unit == zh.unit != ""


def _is_sure(en: Quantity, zh: Quantity) -> bool:
    """Whether two figures measure one thing. "Cut by 20%" and "cut to 80%" are one sum."""
    if en.comparator and zh.comparator:
        return en.comparator[0] == zh.comparator[0]
    if _kind(en) == "share":
        return measure(en)[1] + measure(zh)[1] != 1
    return bool(en.unit and zh.unit)


def _is_said(side: Side, quantity: Quantity) -> bool:
    """Whether a text has an amount in words that were not read as a quantity: an ordinal, a date, an idiom."""
    unit, size = measure(quantity)
    idiom = _IDIOMS.get(("" if _kind(quantity) == "count" else unit, size))
    if idiom and re.search(idiom, side.text, re.IGNORECASE):
        return True
    if any(Decimal(found[1]) / Decimal(found[2]) == size for found in _FRACTION.finditer(side.text)):
        return True
    read = [found.span for found in side.quantities] + [found.span for found in side.references]
    unread = (n[0] for n in _NUMBERS[side.lang].finditer(side.text) if not any(overlap(n.span(), s) for s in read))
    return any(quantity.value in (numeral(number), ordinal(number)) for number in unread)


def _is_absent(passage: Passage, lang: Lang, quantity: Quantity) -> bool:
    side, other = passage.side(lang), passage.side(OTHER[lang])
    # "One" is often an article, "the next year" or "once", and a small count is often "both" or "the following".
    if (
        quantity.value in (0, 1)
        and _kind(quantity) in ("count", "period")
        and not re.search("1", side.words(quantity.span))
    ):
        return False
    if (
        _kind(quantity) == "count"
        and not quantity.comparator
        and quantity.value <= 10
        and quantity.unit in ("", "account")
    ):
        return False
    near = [other, *(kin.side(other.lang) for kin in passage.kin if not kin.side(lang).quantities)]
    return not any(_same(quantity, q) for there in near for q in there.quantities) and not _is_said(other, quantity)


def _one_sided(passage: Passage, lang: Lang, quantity: Quantity) -> Finding:
    side, other = passage.side(lang), passage.side(OTHER[lang])
    span = _with_aside(side, quantity.span)
    values = LANGUAGES[lang], quoted(side, span), LANGUAGES[other.lang]
    if _is_damaged(other):
        return passage.finding("damaged-cell", "error", _LOST(*values), {lang: span, other.lang: other.whole})
    sure = quantity.unit and quantity.comparator and any(q.unit == quantity.unit for q in other.quantities)
    return passage.absence("missing-quantity", "error" if sure else "warning", _ONLY(*values), lang, span)


def _with_aside(side: Side, span: Span) -> Span:
    """A figure with the words after it that say what it is for."""
    aside = _PURPOSE.match(side.text, span[1])
    return (span[0], aside.end()) if aside else span


def _is_damaged(side: Side) -> bool:
    clause, span = side.pieces[0]
    return bool(clause.table and any(c.damaged and c.span == span for row in clause.table.rows for c in row.cells))


def _swapped(passage: Passage) -> Iterator[Finding]:
    """Figures in one unit that both texts have, but in another order."""
    for unit in dict.fromkeys(quantity.unit for quantity in passage.en.quantities if quantity.unit):
        en, zh = ([q for q in passage.side(lang).quantities if q.unit == unit] for lang in LANGS)
        if sorted(q.value for q in en) == sorted(q.value for q in zh):
            for a, b in zip(en, zh, strict=True):
                if a.value != b.value and a.comparator == b.comparator and _in_step(passage, a, b):
                    yield both_figures(passage, "order", "warning", _ORDER, a, b)
                    break


def _in_step(passage: Passage, en: Quantity, zh: Quantity) -> bool:
    """Whether each figure stands far nearer to the other's place than to that of its equal."""

    def place(side: Side, quantity: Quantity) -> float:
        return quantity.span[0] / len(side.text)

    equal = min(abs(place(passage.en, en) - place(passage.zh, q)) for q in passage.zh.quantities if _same(en, q))
    return abs(place(passage.en, en) - place(passage.zh, zh)) + 0.2 < equal
