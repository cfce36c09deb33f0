"""Puts each language's reading together into one answer."""

from collections import Counter
from decimal import Decimal
from typing import Any

from hkrules.evaluate.book import Provision
from hkrules.evaluate.settle import Outcome, Reading
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.wording import LANGUAGES, Text, say, sentences
from hkrules.evaluate.working import Line, Working
from hkrules.model import Lang
from hkrules.model.answer import Answer, Step
from hkrules.model.rules import plain

RESTATEMENT = Text("This rests on a restatement, not the official text.", "本答案依據重述本，並非官方文本。")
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


def needs_input(topic: Topic, missing: set[str], lang: Lang) -> Answer:
    names = [name for name in topic.inputs if name in missing] + sorted(missing - topic.inputs.keys())
    labels = [_NAMED(name, topic.inputs[name].label) if name in topic.inputs else name for name in names]
    summary = _NEEDS(("; " if lang == "en" else "；").join(say(label, lang) for label in labels))
    return Answer(topic.name, "needs-input", summary=summary.render(lang), missing=names)


def answer(topic: Topic, readings: list[Reading], lang: Lang) -> Answer:
    """`readings` has one for each language that was used, the one to show first."""
    chosen = [_representative(reading) for reading in readings]
    speaking = [outcome for outcome in chosen if outcome.result.status != "not-covered"]
    if missing := {name for reading in readings for name in reading.missing}:
        found = needs_input(topic, missing, lang)
        _add_pointers(found, next(reading for reading in readings if reading.missing), lang)
    elif len(speaking) == 2 and speaking[0].verdict != speaking[1].verdict:
        found = _conflict(topic, speaking, lang)
    else:
        first = (speaking or chosen)[0]
        found = _written(topic, first, lang)
        if first.tried:
            outcomes = readings[chosen.index(first)].outcomes
            cited = (provision.citation for outcome in outcomes for provision in outcome.working.used)
            found.citations = list(dict.fromkeys([*found.citations, *cited]))
        for other in chosen:
            if other is not first:
                found.warnings[:0] = [warning.render(lang) for warning in _second_opinion(first, other)]
    if any(outcome.working.book.document.restatement for outcome in chosen):
        found.warnings.append(RESTATEMENT.render(lang))
    found.warnings = list(dict.fromkeys(found.warnings))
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
        found.steps = [_step(line, workings[0], lang) for line in workings[0].lines]
        found.warnings = [warning.render(lang) for warning in workings[0].unread + workings[0].warnings]


def _written(topic: Topic, outcome: Outcome, lang: Lang) -> Answer:
    result, working = outcome.result, outcome.working
    steps = [_step(line, working, lang) for line in working.lines]
    if outcome.tried and result.status != "not-covered":
        tried = [f"{name} = {say(value, lang)}" for name, value in outcome.tried.items()]
        steps.insert(0, Step(_REGARDLESS(list(outcome.tried), tried).render(lang)))
    look = [place if isinstance(place, str) else place.citation for place in outcome.look]
    caveats = [note.quoted for note in _caveats(outcome) if note not in outcome.look]
    return Answer(
        topic.name,
        result.status,
        _exported(result.value),
        result.unit,
        result.summary.render(lang),
        steps,
        list(dict.fromkeys(look + [provision.citation for provision in working.used])),
        [],
        [warning.render(lang) for warning in (*working.unread, *working.warnings, *caveats)],
        {name: _exported(value, lang) for name, value in working.details.items()},
    )


def _caveats(outcome: Outcome) -> list[Provision]:
    working = outcome.working
    notes = working.book.caveats(working.topic.about, tuple(working.used))
    return [note for note in notes if not note.ruled_out(working.facts)]


def _second_opinion(first: Outcome, other: Outcome) -> list[Text]:
    """What the language that is not shown adds: its silence, and any words of its own that were not read."""
    language = LANGUAGES[other.working.book.document.lang]
    if other.result.status == "not-covered":
        if first.result.status == "not-covered":
            return (
                [] if other.result.summary == first.result.summary else [_IN_LANGUAGE(language, other.result.summary)]
            )
        return [_ALONE(language, LANGUAGES[first.working.book.document.lang], other.result.summary)]
    theirs, ours = _caveats(other), _caveats(first)
    warnings = list(other.working.unread)
    if (places := [_place(note) for note in theirs]) != (known := [_place(note) for note in ours]):
        extra = Counter(places) - Counter(known)
        warnings += [note.quoted for note in theirs if _place(note) in extra]
    return [_IN_LANGUAGE(language, warning) for warning in warnings]


def _place(note: Provision) -> tuple[str, str | None]:
    return note.citation, note.detail.get("kind")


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


def _step(line: Line, working: Working, lang: Lang) -> Step:
    text, total, provision = line
    total = total if isinstance(total, str) else total()
    if provision is None:
        return Step(text.render(lang), total)
    cell = provision.rule.cell and (provision.clause.position, *provision.rule.cell)
    return Step(text.render(lang), total, provision.citation, provision.words, cell, working.book.document.lang)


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
