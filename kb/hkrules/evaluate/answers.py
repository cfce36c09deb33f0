"""Puts each language's reading together into one answer."""

from collections.abc import Iterable, Mapping
from decimal import Decimal, localcontext
from functools import partial
from typing import Any

from hkrules.evaluate.arithmetic import EXACT
from hkrules.evaluate.caveats import (
    IN_LANGUAGE,
    Remark,
    in_language,
    only_theirs,
    remarks_on,
    unused_inputs,
    worded,
    written,
)
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.settle import Outcome, Reading
from hkrules.evaluate.topic import Topic
from hkrules.messages.bilingual import LANGUAGES, Text, say, sentences
from hkrules.model import Lang
from hkrules.model.answer import Answer, Step
from hkrules.model.caveat import in_order
from hkrules.model.rules import plain

_NEEDS = Text("To settle this, give: {}.", "請提供以下資料，方能作答：{}。")
_NAMED = Text("{1} ({0})", "{1}（{0}）")
_ALONE = Text(
    "The {} text does not settle this, so the answer rests on the {} alone. {}",
    "{}文本未能解答此問題，故答案只依據{}文本。{}",
    kind="language",
)
_CONFLICT = Text(
    "The two texts give different answers. English: {} Chinese: {}", "兩種文本的答案不同。英文：{}中文：{}"
)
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


def answer(topic: Topic, readings: list[Reading], lang: Lang, given: Iterable[str] = ()) -> Answer:
    """`readings` has one for each language that had to be worked, the one to show first. `given` names the inputs."""
    first = readings[0]
    if first.twin_used is not None or (first.twin is None and not first.missing and len(first.outcomes) == 1):
        outcome = first.outcomes[0]
        found, closing = _written(topic, outcome, lang), _closing(topic, first, lang)
    else:
        found, outcome = _weighed(topic, readings, lang)
        closing = [worded(notice, lang) for book in (first.book, first.twin) if book for notice in book.notices]
    is_plain = found.status == "answered" and topic.reads and not outcome.tried
    if is_plain and (unused := unused_inputs(topic, outcome.working, given)):
        found.warnings.append(worded(unused, lang))
    found.warnings = in_order(found.warnings + closing) if found.warnings else closing.copy()
    return found


def _closing(topic: Topic, reading: Reading, lang: Lang) -> list[str]:
    """The caveats of a single way through the text. They are worded once, unless a qualification is in play."""
    book, twin, outcome = reading.book, reading.twin, reading.outcomes[0]
    working = outcome.working
    if not topic.reads:
        return _worded_closing(topic, reading, lang)
    key = topic, lang, reading.twin_used, outcome.look, *working.used, *working.consulted
    known: tuple[list[Provision], dict[tuple[bool, ...], list[str]] | None] | None = book.kept.get(key)
    if known is None:
        uses = [(book, tuple(working.used)), *([(twin, reading.twin_used or ())] if twin else [])]
        subjects = {*working.consulted, *(provision.rule.subject for provision in working.used)}
        is_linked = any(subjects.intersection(link.qualification.subjects) for one, _ in uses for link in one.links)
        notes = [note for one, used in uses for note in one.caveats(topic.about, used) if note.rule.when]
        known = book.kept[key] = notes, None if is_linked else {}
    notes, worded_for = known
    if worded_for is None:
        return _worded_closing(topic, reading, lang)
    ruled_out = tuple([note.ruled_out(working.facts) for note in notes]) if notes else ()
    found = worded_for.get(ruled_out)
    if found is None:
        found = worded_for[ruled_out] = _worded_closing(topic, reading, lang)
    return found


def _worded_closing(topic: Topic, reading: Reading, lang: Lang) -> list[str]:
    twin, outcome = reading.twin, reading.outcomes[0]
    remarks = _remarks(topic, outcome)
    if twin and reading.twin_used is not None:
        theirs = remarks_on(topic, twin, outcome.working, reading.twin_used)
        remarks += only_theirs(theirs, remarks, twin.document.lang)
    notices = [worded(notice, lang) for book in (reading.book, twin) if book for notice in book.notices]
    return in_order([*written(remarks, lang), *notices])


def _weighed(topic: Topic, readings: list[Reading], lang: Lang) -> tuple[Answer, Outcome]:
    """The answer, and the way through the text that it shows."""
    if missing := {name for reading in readings for name in reading.missing}:
        asking = next(reading for reading in readings if reading.missing)
        found = needs_input(topic, missing, lang, asking.outcomes[0].working.asked)
        _add_pointers(topic, found, asking, lang)
        return found, asking.outcomes[0]
    chosen = [_representative(reading) for reading in readings]
    speaking = [outcome for outcome in chosen if outcome.result.status != "not-covered"]
    if len(speaking) == 2 and speaking[0].verdict != speaking[1].verdict:
        return _conflict(topic, speaking, lang), speaking[0]
    first = (speaking or chosen)[0]
    found, ways = _written(topic, first, lang), readings[chosen.index(first)].outcomes
    remarks = _remarks(topic, first)
    if first.tried:
        cited = (p.citation for outcome in ways for p in outcome.working.used)
        found.citations = list(dict.fromkeys([*found.citations, *cited]))
        remarks += _changes(topic, ways, remarks)
    for other in (other for other in chosen if other is not first):
        found.warnings[:0] = [worded(text, lang) for text in _second_opinion(first, other)]
        theirs = _remarks(topic, other) if other in speaking else _changes(topic, [other], [])
        remarks += only_theirs(theirs, remarks, other.working.book.document.lang)
    found.warnings += written(remarks, lang)
    return found, first


def _remarks(topic: Topic, outcome: Outcome) -> list[Remark]:
    """Less the words that the summary already quotes."""
    working = outcome.working
    quoted = [(place.citation, place.words) for place in outcome.look if not isinstance(place, str)]
    found = remarks_on(topic, working.own_book, working, tuple(working.used))
    return [remark for remark in found if remark.quote not in quoted] if quoted else found


def _changes(topic: Topic, outcomes: list[Outcome], known: list[Remark]) -> list[Remark]:
    """What may change the answer on any of these ways through the text."""
    found = {
        r.quote: r for outcome in outcomes for r in _remarks(topic, outcome) if r.text.kind in ("qualified", "amended")
    }
    return [remark for quote, remark in found.items() if all(quote != other.quote for other in known)]


def _representative(reading: Reading) -> Outcome:
    """Of outcomes that agree, the one that claims least."""
    if len(reading.outcomes) == 1:
        return reading.outcomes[0]
    return min(reading.outcomes, key=lambda outcome: len(outcome.working.details.get("breaches", ())))


def _add_pointers(topic: Topic, found: Answer, reading: Reading, lang: Lang) -> None:
    """Where the answer will come from, and what can already be said."""
    workings = [outcome.working for outcome in reading.outcomes]
    found.citations = list(dict.fromkeys(provision.citation for working in workings for provision in working.used))
    if len(workings) == 1:
        found.steps = _steps(reading.outcomes[0]._replace(tried={}), lang)
        found.warnings = _own_warnings(reading.outcomes[0], lang)
        if workings[0].asked:
            found.details = _exported(workings[0].details, lang)
            found.summary = f"{found.summary} {reading.outcomes[0].result.summary.render(lang)}".strip()
    found.warnings += written(_changes(topic, reading.outcomes, []), lang)


def _own_warnings(outcome: Outcome, lang: Lang) -> list[str]:
    working = outcome.working
    unread = [worded(text if text.kind else text._replace(kind="unread"), lang) for text in working.unread]
    return [*unread, *[worded(text, lang) for text in working.warnings]]


def _written(topic: Topic, outcome: Outcome, lang: Lang) -> Answer:
    """With the warnings of its own working, and none of the remarks."""
    (value, summary, unit, status, _), working, _, look = outcome
    cited = {place if isinstance(place, str) else place.citation: None for place in look} if look else {}
    for provision in working.used:
        cited[provision.citation] = None
        if provision.origin:
            cited[provision.origin.citation] = None
    found = Answer(
        topic.name,
        status,
        _exported(value),
        unit,
        summary.render(lang),
        [],
        [*cited],
        [],
        _own_warnings(outcome, lang) if working.unread or working.warnings else [],
        _exported(working.details, lang) if working.details else {},
    )
    found.defer_steps(partial(_steps, outcome, lang))
    return found


def _second_opinion(first: Outcome, other: Outcome) -> list[Text]:
    """What the language that is not shown adds: its silence, and any words of its own that were not read."""
    source = other.working.book.document.lang
    if other.result.status != "not-covered":
        return [in_language(source, text._replace(kind=text.kind or "unread")) for text in other.working.unread]
    if first.result.status == "not-covered":
        return [] if other.result.summary == first.result.summary else [in_language(source, other.result.summary)]
    return [_ALONE(LANGUAGES[source], LANGUAGES[first.working.book.document.lang], other.result.summary)]


def _conflict(topic: Topic, outcomes: list[Outcome], lang: Lang) -> Answer:
    by_language = {outcome.working.book.document.lang: outcome for outcome in outcomes}
    versions = {source: _written(topic, by_language[source], lang) for source in sorted(by_language)}
    summary = _CONFLICT(*(sentences([by_language[source].result.summary]) for source in versions))
    found = Answer(topic.name, "conflict", unit=versions["en"].unit, summary=summary.render(lang))
    remarks = {source: _remarks(topic, by_language[source]) for source in versions}
    for source, version in versions.items():
        for step in version.steps:
            text = IN_LANGUAGE(LANGUAGES[source], step.text).render(lang)
            found.steps.append(Step(text, step.sum, step.citation, step.words, step.cell, step.lang))
        found.citations += [citation for citation in version.citations if citation not in found.citations]
        found.warnings += version.warnings
        version.warnings = in_order(version.warnings + written(remarks[source], lang))
    found.warnings += written([*remarks["en"], *remarks["zh"]], lang)
    found.details["versions"] = {source: version.to_dict() for source, version in versions.items()}
    return found


def _steps(outcome: Outcome, lang: Lang) -> list[Step]:
    steps, tried = [], outcome.tried
    if tried and outcome.result.status != "not-covered":
        values = [f"{name} = {say(value, lang)}" for name, value in tried.items()]
        steps.append(Step(_REGARDLESS(list(tried), values).render(lang)))
    with localcontext(EXACT):
        for text, total, rule in outcome.working.lines:
            words, sum = text.render(lang), total if isinstance(total, str) else total()
            steps.append(
                Step(words, sum, rule.citation, rule.words, rule.cell, rule.lang) if rule else Step(words, sum)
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
