"""Cross-references and dates that differ."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from hkrules.compare.passages import OTHER, Passage, Side, overlap, quoted
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import LANGS, Lang, Span
from hkrules.model.finding import Finding
from hkrules.model.meaning import Reference
from hkrules.parse.dates import Date, dates
from hkrules.parse.numerals import numeral, ordinal

_STEP = re.compile(r"¶\d+|\([^()]*\)|[^(¶~]+")
_NUMBER = re.compile(r"[0-9]+|[〇一二三四五六七八九十百零]+|\b[a-z]+(?:st|nd|rd|th)\b|(?<=\()[A-Za-z]+(?=\))")
_NAMES_A_PROVISION = re.compile(
    r"\b(?:art(?:icle)?s?|sections?|rules?|regulations?|procedures?|clauses?)\b\.? ?[0-9]"
    r"|[0-9一二三四五六七八九十百][A-Z ]*(?:\(\w+\))*條"
    r"|項規則|(?:規則|程序) ?第? ?[0-9]",
    re.IGNORECASE,
)

_OTHER_TARGET = Text(
    "The English refers to {} and the Chinese to {}. Their readers are sent to different provisions.",
    "英文本提述{}，中文本則提述{}。兩種文本的讀者會查閱不同的條文。",
)
_ONLY_CITED = Text(
    "Only the {} refers to {}. A reader of the {} is not sent there.", "只有{}本提述{}，{}本的讀者不會查閱該條文。"
)
_OTHER_DATE = Text(
    "The English says {} and the Chinese says {}: {} against {}. A reader of each would act at a different time.",
    "英文本為{}，中文本為{}，即 {} 與 {}。兩種文本的讀者會在不同時間行事。",
)
_ONLY_DATED = Text(
    "Only the {} has {}. A reader of the {} is not told when.", "只有{}本載有{}，{}本的讀者無從得知有關時間。"
)


def compare_references(provision: list[Passage]) -> Iterator[Finding]:
    """The cross-references that differ in the passages of one provision."""
    for passage in provision:
        en, zh = (_unmatched(passage.side(lang), passage.side(OTHER[lang])) for lang in LANGS)
        for a in list(en):
            if b := next((b for b in zh if _are_rivals(passage, a, b)), None):
                en.remove(a)
                zh.remove(b)
                message = _OTHER_TARGET(quoted(passage.en, a.span), quoted(passage.zh, b.span))
                sure = _differences(a, b) == 1 and len(_written(passage.en, a)) == len(_written(passage.zh, b))
                yield passage.finding(
                    "reference", "error" if sure else "warning", message, {"en": a.span, "zh": b.span}
                )
        for lang, spare in zip(LANGS, (en, zh), strict=True):
            side, other = passage.side(lang), passage.side(OTHER[lang])
            for reference in spare:
                if _is_worth_reporting(side, other, reference) and not _is_cited_nearby(
                    provision, passage, lang, reference
                ):
                    message = _ONLY_CITED(LANGUAGES[lang], quoted(side, reference.span), LANGUAGES[other.lang])
                    spans = {lang: reference.span, other.lang: other.whole}
                    # With as many numbers in each text, one of them was changed and not merely left out.
                    changed = len(_ends(other)) >= len(_ends(side))
                    yield passage.finding("reference", "warning" if changed else "note", message, spans)


def _steps(reference: Reference) -> list[str]:
    return _STEP.findall(re.sub(r"~\d+", "", reference.label))


def _agree(a: Reference, b: Reference) -> bool:
    """Whether two references have one target, or one is a less exact way to give the other."""
    left, right = _steps(a), _steps(b)
    if any(step[0] == "¶" for step in left) != any(step[0] == "¶" for step in right):
        left, right = ([step for step in steps if step[0] != "¶"] for steps in (left, right))
    return bool(left and right) and all(x == y for x, y in zip(left, right, strict=False))


def _written(side: Side, reference: Reference) -> list[str]:
    """The numbers in a reference's own words. "The preceding Article" has none."""
    words = re.sub(r"前[二兩三四五六七八九十]", "", side.text[slice(*reference.span)])
    numbers = (
        str(numeral(word) or ordinal(word) or (word if len(word) < 5 else "")) for word in _NUMBER.findall(words)
    )
    return sorted(filter(None, numbers))


def _unmatched(side: Side, other: Side) -> list[Reference]:
    """The references that the other text lacks. A range stands or falls by its ends."""
    found = []
    ours, theirs = _distinct(side, _exact(side)), _distinct(other, _exact(other))
    spare = [there for there in theirs if not any(_agree(there, here) for here in ours)]
    for reference in _distinct(side, _ends(side)):
        if any(_agree(reference, there) for there in theirs):
            continue
        # The same numbers can be resolved in two ways, where one language repeats the Article and the other implies it.
        written = _written(side, reference)
        if not any(_is_short_for(side, reference, written, other, there) for there in spare):
            found.append(reference)
    return found


def _distinct(side: Side, references: list[Reference]) -> list[Reference]:
    """The first of each set of references that have the same words and target."""
    first: dict[tuple[str, str, str], Reference] = {}
    for reference in references:
        first.setdefault((reference.document, reference.label, side.text[slice(*reference.span)]), reference)
    return list(first.values())


def _is_short_for(side: Side, reference: Reference, written: list[str], other: Side, there: Reference) -> bool:
    same_end = _steps(reference)[-1] == _steps(there)[-1]
    if written and written == _written(other, there):
        return same_end or _differences(reference, there) != 1
    return same_end and len(_steps(reference)) > 1 and (_is_implied(side, reference) != _is_implied(other, there))


def _is_own(side: Side, reference: Reference) -> bool:
    """Whether it points into the provision that it stands in."""
    return not reference.document and _steps(reference)[0] == re.split("[(~]", side.pieces[0].clause.label)[0]


def _is_implied(side: Side, reference: Reference) -> bool:
    """Whether its words name no provision, so that it was taken to mean its own."""
    return _is_own(side, reference) and not _NAMES_A_PROVISION.search(side.text, *reference.span)


def _exact(side: Side) -> list[Reference]:
    """Its references, less those such as "the foregoing", which would agree with anything in the provision."""
    return [r for r in side.references if r.label and not (len(_steps(r)) == 1 and _is_implied(side, r))]


def _differences(a: Reference, b: Reference) -> int:
    left, right = _steps(a), _steps(b)
    return sum(x != y for x, y in zip(left, right, strict=False)) + abs(len(left) - len(right))


def _are_rivals(passage: Passage, en: Reference, zh: Reference) -> bool:
    if en.label.startswith("Attachment") != zh.label.startswith("Attachment"):
        return False
    written = bool(_written(passage.en, en)), bool(_written(passage.zh, zh))
    return all(written) or (any(written) and _differences(en, zh) == 1)


def _is_worth_reporting(side: Side, other: Side, reference: Reference) -> bool:
    """Translators freely add and drop "under paragraph 1", and the names of attached forms."""
    if reference.label.startswith(("Attachment", "Chapter", "Part")) or not _written(side, reference):
        return False
    # With as many numbers in each text, one of them was changed and not merely left out.
    ours, theirs = (sum(bool(_written(one, r)) for r in _ends(one)) for one in (side, other))
    sibling = any(_steps(there)[:-1] == _steps(reference)[:-1] for there in _exact(other))
    return not _is_own(side, reference) or (sibling and theirs >= ours)


def _ends(side: Side) -> list[Reference]:
    """Its references, less the inner members of a range, whose span is that of the whole range."""
    spans = sorted(reference.span for reference in side.references)
    starts = [start for start, _ in spans]

    def holds(span: Span) -> int:
        inside = spans[bisect_left(starts, span[0]) : bisect_right(starts, span[1])]
        return sum(there != span and there[1] <= span[1] for there in inside)

    return [reference for reference in _exact(side) if holds(reference.span) < 2]


def _is_cited_nearby(provision: list[Passage], passage: Passage, lang: Lang, reference: Reference) -> bool:
    other = passage.side(OTHER[lang])
    read = [cited.span for cited in _exact(other)] + [quantity.span for quantity in other.quantities]
    unread = [m[0] for m in _NUMBER.finditer(other.text) if not any(overlap(m.span(), span) for span in read)]
    if _steps(reference)[0].partition("-")[0] in {str(numeral(number)) for number in unread if len(number) > 1}:
        return True

    def cites(there: Passage, side: Lang) -> bool:
        return any(_agree(reference, cited) for cited in there.side(side).references)

    return any(cites(there, other.lang) and (there in passage.kin or not cites(there, lang)) for there in provision)


def compare_dates(provision: list[Passage]) -> Iterator[Finding]:
    """The dates and times of day that differ in the passages of one provision."""
    found = {(passage, lang): _dates(passage.side(lang)) for passage in provision for lang in LANGS}
    for passage in provision:
        en, zh = (
            [a for a in found[passage, lang] if not any(_same_day(a, b) for b in found[passage, OTHER[lang]])]
            for lang in LANGS
        )
        for a, b in zip(en, zh, strict=False):
            message = _OTHER_DATE(quoted(passage.en, a.span), quoted(passage.zh, b.span), _shown(a), _shown(b))
            sure = len(en) == len(zh) and (len(a.value) == len(b.value) or (a.value + b.value).isalpha())
            yield passage.finding("date", "error" if sure else "warning", message, {"en": a.span, "zh": b.span})
        lang: Lang = "en" if len(en) > len(zh) else "zh"
        side, other = passage.side(lang), passage.side(OTHER[lang])
        for date in en[len(zh) :] or zh[len(en) :]:
            elsewhere = any(_same_day(date, there) for p in provision for there in found[p, other.lang])
            if not elsewhere and not _has_numbers(other, date):
                message = _ONLY_DATED(LANGUAGES[lang], quoted(side, date.span), LANGUAGES[other.lang])
                yield passage.finding("date", "warning", message, {lang: date.span, other.lang: other.whole})


def _dates(side: Side) -> list[Date]:
    found = dates(side.original, side.lang)
    return [date for date in found if not any(overlap(date.span, cited.span) for cited in side.references)]


def _same_day(a: Date, b: Date) -> bool:
    """Whether two dates agree as far as both go: one text may leave out the year, or the day."""
    if a.value[0].isalpha() or b.value[0].isalpha():
        return a.value == b.value
    short, long = sorted((a.value, b.value), key=len)
    return long.endswith(short[short.count("-", 0, 3) - 1 :]) if short[0] == "-" else long.startswith(short)


def _shown(date: Date) -> str:
    return date.value.lstrip("-")


def _has_numbers(side: Side, date: Date) -> bool:
    """Whether the date's last number is there, though not read as a date: "within 10 days of the month's end"."""
    if date.value.isalpha():  # a weekday, which a calendar cuts short and a feast day leaves unsaid
        return bool(re.search(rf"\b{date.value[:3]}\b|節", side.text, re.IGNORECASE))
    numbers = {numeral(word) or ordinal(word) for word in _NUMBER.findall(side.text)}
    numbers |= {quantity.value for quantity in side.quantities}
    last = int(re.split("[-+:]", date.value.removesuffix(":00"))[-1])
    return not numbers.isdisjoint((last, last - 1911, last % 12 or 12) if last > 31 or ":" in date.value else (last,))
