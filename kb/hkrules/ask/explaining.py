"""A trial written out: its result, its working, what it assumes, and what sets it apart from its rivals."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from hkrules.ask.amended import amendments
from hkrules.ask.trials import MEASURED, Trial
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.statements import wording
from hkrules.evaluate.statements.plan import leaves, subject_of
from hkrules.evaluate.statements.sources import sentence_of
from hkrules.messages.bilingual import Text, amount, sentences
from hkrules.model import Lang
from hkrules.model.answer import Step
from hkrules.model.condition import AnyOf, Condition, words_of
from hkrules.parse.units import DOLLAR, is_money

_LONGEST = 160

_TAKEN_AS = Text("“{}” is taken as “{}”.", "「{}」視作「{}」。")
_GIVES = Text("{1} gives {0}.", "{1} 訂明：{0}。")
_DOLLARS = Text("${}", "{} 元")
_MOST_MARKS = 4
_DEPENDS = Text("It depends on a figure that was not given.", "視乎未有提供的數值。")
_THRESHOLD = Text("{} The threshold is {} ({}).", "{}界線為{}（{}）。")
_ANSWERS = {True: Text("Yes.", "是。"), False: Text("No.", "否。")}
_REACHED = {
    True: Text("The condition is met.", "符合此條件。"),
    False: Text("The condition is not met.", "不符合此條件。"),
}
_HOLDS = Text("This holds: “{}”", "屬以下情況：「{}」")
_NO_EXCEPTION = Text("This exception does not apply: “{}”", "不屬以下例外情況：「{}」")
_IS_PARTY = Text("The party concerned is: “{}”", "當事人為：「{}」")
_RUNS_FROM = Text("The date given is that of: “{}”", "所述日期即以下事件的日期：「{}」")
_NO_HOLIDAYS = Text("Monday to Friday are counted, with no holidays.", "按星期一至五計算，不計任何假期。")
_MAY_BE_NARROWER = Text(
    "An earlier condition in the sentence in {} may govern this too.", "{} 同句較前的條件或亦適用於此。"
)
_RIVAL = Text("{} sets another figure for this case: “{}”", "{} 就以下情況另訂數字：「{}」")


def headline(trial: Trial) -> Text:
    """The value alone."""
    if isinstance(trial.value, bool):
        return (_ANSWERS if trial.stated.origin == "trigger" else wording.VERDICTS)[trial.value]
    if trial.value is None or isinstance(trial.worked[0].value, date):
        return wording.PLAIN(trial.value) if trial.value else _DEPENDS
    if is_money(trial.unit):
        return (
            _DOLLARS(f"{Decimal(trial.value):,}")
            if trial.unit == DOLLAR
            else wording.PLAIN(f"{trial.unit} {Decimal(trial.value):,}")
        )
    return amount(Decimal(trial.value), trial.unit)


def summary(trial: Trial) -> Text:
    worked = trial.worked[0]
    if isinstance(trial.value, bool) and trial.stated.origin == "trigger":
        return _THRESHOLD(_ANSWERS[trial.value], worked.said, trial.citation)
    said = _GIVES(worked.said, trial.citation)
    limit = trial.stated.limit
    if limit.measures and limit.measures.text not in (words.text for words in limit.terms.values()):
        said = wording.RESULT(subject_of(worked.case), worked.said, trial.citation)
    return sentences([wording.VERDICTS[trial.value], said]) if isinstance(trial.value, bool) else said


def steps(trial: Trial, lang: Lang) -> list[Step]:
    document = trial.plan.document

    def step(text: Text, total: str, source: Provision | None) -> Step:
        if source is None:
            return Step(text.render(lang), total)
        return Step(text.render(lang), total, source.citation, _words(trial, source), None, document.lang)

    found = [
        step(_TAKEN_AS(given.text, _fact_words(trial, name)), "", None)
        for name, given in trial.placed.items()
        if name != MEASURED
    ]
    found += [
        step(wording.CONDITION(condition.words.text, holds), total, sentence_of(document, condition.words))
        for condition, holds, total in trial.tested
    ]
    for worked in trial.worked:
        found += [
            step(text, total if isinstance(total, str) else total(), source) for text, total, source in worked.steps
        ]
    if isinstance(trial.value, bool) and trial.stated.origin == "trigger":
        found[-1].text = _REACHED[trial.worked[0].complies is True].render(lang)
    return found


def _words(trial: Trial, source: Provision) -> str:
    """A cell is quoted with its row."""
    measures = trial.stated.limit.measures
    if trial.stated.origin == "cell" and measures:
        return source.clause.words(measures.span).strip().replace("\t", " | ")
    return source.words


def _fact_words(trial: Trial, name: str) -> str:
    limit = trial.worked[0].case.limit
    return limit.terms[name].text if limit and name in limit.terms else name.rstrip("_0123456789").replace("_", " ")


def assumptions(trial: Trial) -> list[Text]:
    """What was taken to be so without being tested."""
    case, limit = trial.case, trial.stated.limit
    statement = trial.stated.holder or case.statement
    found = [_IS_PARTY(statement.actor.text)] if statement.actor else []
    when, unless = (case.when, case.unless) if trial.stated.holder is None else (statement.when, statement.unless)
    found += [_HOLDS(words) for words in _untested(trial, when) if limit.words.text not in words]
    found += [_NO_EXCEPTION(words) for words in _untested(trial, unless) if limit.words.text not in words]
    if limit.event and trial.plan.starts.get(case) in trial.facts:
        found.append(_RUNS_FROM(limit.event.text))
    return list(dict.fromkeys([*found, *[_NO_HOLIDAYS] * ("calendar" in trial.missing)]))


def _untested(trial: Trial, conditions: list[Condition]) -> Iterator[str]:
    tested = {condition.words for condition, _, _ in trial.tested}
    for condition in conditions:
        if words := [w.text for leaf, _ in leaves(condition) for w in words_of(leaf) if w not in tested]:
            yield (" / " if isinstance(condition, AnyOf) else " … ").join(dict.fromkeys(words))


def caveats(trial: Trial, day: Decimal) -> list[Text]:
    case, plan = trial.case, trial.plan
    found = [remark for remark, _ in amendments(trial, day)]
    found += [warning for worked in trial.worked for warning in worked.warnings]
    found += [_MAY_BE_NARROWER(trial.citation)] * (trial.stated.limit.doubt == "scope")
    found += plan.gathering.remarks.get(case, [])
    found += [_RIVAL(plan.cite(rival), rival.clause.words(rival.statement.span)) for rival in case.displaced_by]
    return list(dict.fromkeys(found))


def what_tells_apart(trial: Trial, rivals: list[Trial]) -> list[str]:
    """In the text's own words: the document, heading, party, conditions and measure that a rival does not share."""
    theirs = [set(_marks(rival)) for rival in rivals]
    own = [
        mark for mark in dict.fromkeys(_marks(trial)) if mark[1:] and not (theirs and all(mark in m for m in theirs))
    ]
    own.sort(key=lambda mark: sum(mark in marks for marks in theirs))
    return [mark if len(mark) <= _LONGEST else f"{mark[:_LONGEST].rstrip()}…" for mark in own[:_MOST_MARKS]]


def _marks(trial: Trial) -> Iterator[str]:
    document, case, limit = trial.plan.document, trial.case, trial.stated.limit
    statement = trial.stated.holder or case.statement
    yield from [document.title] * (document.title != document.id)
    headings = (c.text for c in document.lineage(case.clause) if c.text and (c.titled or c.kind in ("part", "heading")))
    yield from filter(None, [next(headings, "")])
    yield from (words.text for words in (statement.actor, limit.measures, limit.event) if words)
    yield from (words.text for condition in case.when or statement.when for words in words_of(condition))
    if case.clause.position != limit.words.position:
        yield case.clause.text
