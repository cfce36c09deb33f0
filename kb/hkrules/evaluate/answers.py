"""Puts each language's reading together into one answer."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.settle import Outcome, Reading
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Working
from hkrules.messages.bilingual import LANGUAGES, Text, say, sentences
from hkrules.model import Lang
from hkrules.model.answer import Answer, Step
from hkrules.model.rules import plain

_NEEDS = Text("To settle this, give: {}.", "請提供以下資料，方能作答：{}。")
_NAMED = Text("{1} ({0})", "{1}（{0}）")
_ALONE = Text(
    "The {} text does not settle this, so the answer rests on the {} alone. {}",
    "{}文本未能解答此問題，故答案只依據{}文本。{}",
)
_CONFLICT = Text(
    "The two texts give different answers. English: {} Chinese: {}", "兩種文本的答案不同。英文：{}中文：{}"
)
_IN_LANGUAGE = Text("{}: {}", "{}文本：{}")
_REGARDLESS = Text(
    "The answer is the same for every value of {}. The working is shown for {}.",
    "不論 {} 的數值為何，答案都一樣。以下以 {} 列出算式。",
)


def needs_input(topic: Topic, missing: set[str], lang: Lang, asked: Mapping[str, Text] = {}) -> Answer:
    """`asked` says what the facts that are none of the topic's own inputs stand for."""
    known = {name: declared.label for name, declared in topic.inputs.items()} | dict(asked)
    names = [name for name in known if name in missing] + sorted(missing - known.keys())
    labels = [_NAMED(name, known[name]) if name in known else name for name in names]
    summary = _NEEDS(("; " if lang == "en" else "；").join(say(label, lang) for label in labels))
    return Answer(topic.name, "needs-input", summary=summary.render(lang), missing=names)


def answer(topic: Topic, readings: list[Reading], lang: Lang) -> Answer:
    """`readings` has one for each language that had to be worked, the one to show first."""
    first = readings[0]
    if first.twin and first.twin_used is not None:
        found = _written(topic, first.outcomes[0], lang)
        working = first.outcomes[0].working
        theirs = _caveats(first.twin, topic, first.twin_used, working.facts)
        if extra := _only_theirs(theirs, _caveats(first.book, topic, tuple(working.used), working.facts)):
            found.warnings += [_IN_LANGUAGE(LANGUAGES[first.twin.document.lang], note).render(lang) for note in extra]
    else:
        found = _weighed(topic, readings, lang)
    for notice in first.book.notices + (first.twin.notices if first.twin else []):
        found.warnings.append(notice.render(lang))
    found.warnings = list(dict.fromkeys(found.warnings))
    return found


def _weighed(topic: Topic, readings: list[Reading], lang: Lang) -> Answer:
    if missing := {name for reading in readings for name in reading.missing}:
        asking = next(reading for reading in readings if reading.missing)
        found = needs_input(topic, missing, lang, asking.outcomes[0].working.asked)
        _add_pointers(found, asking, lang)
        return found
    chosen = [_representative(reading) for reading in readings]
    speaking = [outcome for outcome in chosen if outcome.result.status != "not-covered"]
    if len(speaking) == 2 and speaking[0].verdict != speaking[1].verdict:
        return _conflict(topic, speaking, lang)
    first = (speaking or chosen)[0]
    found = _written(topic, first, lang)
    if first.tried:
        cited = (p.citation for outcome in readings[chosen.index(first)].outcomes for p in outcome.working.used)
        found.citations = list(dict.fromkeys([*found.citations, *cited]))
    for other in chosen:
        if other is not first:
            found.warnings = [text.render(lang) for text in _second_opinion(topic, first, other)] + found.warnings
            extra = _only_theirs(_caveats_of(topic, other), _caveats_of(topic, first)) if other in speaking else []
            language = LANGUAGES[other.working.book.document.lang]
            found.warnings += [_IN_LANGUAGE(language, note).render(lang) for note in extra]
    return found


def _representative(reading: Reading) -> Outcome:
    """Of outcomes that agree, the one that claims least."""
    if len(reading.outcomes) == 1:
        return reading.outcomes[0]
    return min(reading.outcomes, key=lambda outcome: len(outcome.working.details.get("breaches", ())))


def _add_pointers(found: Answer, reading: Reading, lang: Lang) -> None:
    """Where the answer will come from, and what can already be said."""
    workings = [outcome.working for outcome in reading.outcomes]
    found.citations = list(dict.fromkeys(provision.citation for working in workings for provision in working.used))
    if len(workings) == 1:
        found.steps = _steps(workings[0], lang)
        found.warnings = [warning.render(lang) for warning in workings[0].unread + workings[0].warnings]
        if workings[0].asked:
            found.details = _exported(workings[0].details, lang)
            found.summary = f"{found.summary} {reading.outcomes[0].result.summary.render(lang)}".strip()


def _written(topic: Topic, outcome: Outcome, lang: Lang) -> Answer:
    (value, summary, unit, status, _), working, tried, look = outcome
    steps = _steps(working, lang)
    if tried and status != "not-covered":
        values = [f"{name} = {say(value, lang)}" for name, value in tried.items()]
        steps.insert(0, Step(_REGARDLESS(list(tried), values).render(lang)))
    cited = [provision.citation for provision in working.used]
    if look:
        cited[:0] = [place if isinstance(place, str) else place.citation for place in look]
    warnings = (
        working.unread + working.warnings + [note.quoted for note in _caveats_of(topic, outcome) if note not in look]
    )
    return Answer(
        topic.name,
        status,
        _exported(value),
        unit,
        summary.render(lang),
        steps,
        list(dict.fromkeys(cited)),
        [],
        [warning.render(lang) for warning in warnings],
        _exported(working.details, lang) if working.details else {},
    )


def _caveats_of(topic: Topic, outcome: Outcome) -> list[Provision]:
    working = outcome.working
    return _caveats(working.book, topic, tuple(working.used), working.facts)


def _caveats(book: Book, topic: Topic, used: tuple[Provision, ...], facts: Facts) -> list[Provision]:
    return [note for note in book.caveats(topic.about, used) if not (note.rule.when and note.ruled_out(facts))]


def _only_theirs(theirs: list[Provision], ours: list[Provision]) -> list[Text]:
    """The other language's unread sentences, from each clause where it has more of them than this one."""
    places, known = [note.place for note in theirs], [note.place for note in ours]
    return (
        []
        if places == known
        else [note.quoted for note in theirs if places.count(note.place) > known.count(note.place)]
    )


def _second_opinion(topic: Topic, first: Outcome, other: Outcome) -> list[Text]:
    """What the language that is not shown adds: its silence, and any words of its own that were not read."""
    language = LANGUAGES[other.working.book.document.lang]
    if other.result.status == "not-covered":
        if first.result.status == "not-covered":
            return (
                [] if other.result.summary == first.result.summary else [_IN_LANGUAGE(language, other.result.summary)]
            )
        return [_ALONE(language, LANGUAGES[first.working.book.document.lang], other.result.summary)]
    return [_IN_LANGUAGE(language, warning) for warning in other.working.unread]


def _conflict(topic: Topic, outcomes: list[Outcome], lang: Lang) -> Answer:
    by_language = {outcome.working.book.document.lang: outcome for outcome in outcomes}
    versions = {source: _written(topic, by_language[source], lang) for source in sorted(by_language)}
    summary = _CONFLICT(*(sentences([by_language[source].result.summary]) for source in versions))
    found = Answer(topic.name, "conflict", unit=versions["en"].unit, summary=summary.render(lang))
    for source, version in versions.items():
        for step in version.steps:
            text = _IN_LANGUAGE(LANGUAGES[source], step.text).render(lang)
            found.steps.append(Step(text, step.sum, step.citation, step.words, step.cell, step.lang))
        found.citations += [citation for citation in version.citations if citation not in found.citations]
        found.warnings += version.warnings
    found.details["versions"] = {source: version.to_dict() for source, version in versions.items()}
    return found


def _steps(working: Working, lang: Lang) -> list[Step]:
    steps, source = [], working.book.document.lang
    for text, total, rule in working.lines:
        words, written = text.render(lang), total if isinstance(total, str) else total()
        steps.append(
            Step(words, written, rule.citation, rule.words, rule.cell, source) if rule else Step(words, written)
        )
    return steps


def _exported(value: Any, lang: Lang = "en") -> Any:
    """A value ready for JSON: numbers as decimal strings."""
    if isinstance(value, Decimal):
        return plain(value)
    if isinstance(value, Text):
        return value.render(lang)
    if isinstance(value, list):
        return [_exported(part, lang) for part in value]
    if isinstance(value, dict):
        return {name: _exported(part, lang) for name, part in value.items()}
    return value if value is None or isinstance(value, str | bool | int) else str(value)
