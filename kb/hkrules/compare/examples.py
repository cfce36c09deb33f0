"""Inputs that show a difference changing an answer, found by putting the same question to each language."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import islice, product
from typing import Any, NamedTuple

from hkrules.compare.passages import Passage, overlap
from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS, Evaluator
from hkrules.evaluate.topic import Topic
from hkrules.messages.bilingual import Text, say
from hkrules.model import LANGS, Lang
from hkrules.model.answer import Answer
from hkrules.model.finding import Finding
from hkrules.model.rules import Band, Formula, Operation, Rule, Test
from hkrules.model.text import Document

_MOST_TRIES = 400
"""Sets of inputs for one topic and one difference."""
_NUMERIC = ("number", "integer", "numbers")
_STRETCHES = (Decimal(100), Decimal("0.01"))
"""Making one input far larger or smaller lets each arm of "the lower of" decide in turn."""

_ANSWERS = Text(
    "The two texts give different answers here. English: {} Chinese: {}",
    "兩種文本在此的答案不同。英文：{}中文：{}",
)


class _Shown(NamedTuple):
    example: dict[str, Any]
    conflict: bool
    """Both languages answer. Otherwise one is silent."""


class Examples:
    def __init__(self, documents: dict[Lang, Document]) -> None:
        self._documents, self._id = documents, documents["en"].id
        self._evaluator = Evaluator(lambda id, lang: documents[lang] if id == self._id else None)
        self._topics = [topic for topic in TOPICS.values() if self._id in topic.document_ids]
        # The topic that reads least besides a subject is the least likely to differ for some other reason.
        widest_first = sorted(self._topics, key=lambda topic: -len(topic.reads))
        self._topic_for = {subject: topic for topic in widest_first for subject in topic.reads}

    def illustrate(self, findings: list[Finding], passages: list[Passage]) -> list[Finding]:
        """Give the findings their examples, and return a finding on each changed answer that none of them explains."""
        for finding in findings:
            if finding.severity != "note" and finding.kind not in ("repeated", "qualifier", "reference", "date"):
                self._illustrate(finding)
        explained = [finding for finding in findings if finding.example]
        rest = (p for p in passages if self._topics and not any(p.marked(explained, lang) for lang in LANGS))
        return [finding for passage in rest for finding in self._unexplained(passage)]

    def _illustrate(self, finding: Finding) -> None:
        """Give a finding the inputs that show it, if there are any. A conflict makes it an error."""
        rules = [
            rule
            for lang, mark in zip(LANGS, (finding.en_mark, finding.zh_mark), strict=True)
            if mark
            for rule in self._documents[lang].clauses[mark.position].rules
            if overlap(rule.span, mark.span)
        ]
        shown = self._show(rules, finding.label)
        if shown and (shown.conflict or finding.kind.startswith(("missing", "damaged"))):
            finding.example = shown.example
            if shown.conflict:
                finding.severity = "error"
        elif "value" in finding.example:
            self._as_threshold(finding)

    def _unexplained(self, passage: Passage) -> Iterator[Finding]:
        """A passage whose words seem to agree, but whose rules give different answers, as when two figures swap."""
        rules = [
            rule
            for lang in LANGS
            for clause, span in passage.side(lang).pieces
            for rule in clause.rules
            if span[0] <= rule.span[0] and rule.span[1] <= span[1]
        ]
        shown = self._show(rules, passage.label)
        if shown and shown.conflict:
            ask = partial(self._evaluator.evaluate, shown.example["topic"], shown.example["inputs"])
            summaries = [Text(ask("en", source).summary, ask("zh", source).summary) for source in LANGS]
            found = passage.finding(
                "answer", "error", _ANSWERS(*summaries), {lang: passage.side(lang).whole for lang in LANGS}
            )
            found.example = shown.example
            yield found

    def _peculiar(self, topic: Topic, rules: list[Rule], label: str) -> list[Rule]:
        """The rules of a topic that only one language has. Any other cannot be why the answers differ."""
        clauses = ([clause for clause in self._documents[lang].clauses if clause.label == label] for lang in LANGS)
        en, zh = ([_gist(topic, rule) for clause in side for rule in clause.rules] for side in clauses)
        read = (rule for rule in rules if self._topic_for.get(rule.subject) is topic)
        return [rule for rule in read if (_gist(topic, rule) in en) != (_gist(topic, rule) in zh)]

    def _show(self, rules: list[Rule], label: str) -> _Shown | None:
        figures = list(dict.fromkeys(figure for rule in rules for figure in _figures(rule.formula)))
        silent = None
        suspects = [(one, rule) for one in self._topics for rule in self._peculiar(one, rules, label)]
        for topic, rule in suspects:
            for inputs in islice(_candidates(topic, rule, figures), _MOST_TRIES):
                shown = self._ask(topic, inputs, f"{self._id}:{label}")
                if shown and shown.conflict:
                    return shown
                if shown:
                    silent = silent or shown
                    break
        return silent

    def _ask(self, topic: Topic, inputs: dict[str, str], citation: str) -> _Shown | None:
        try:
            en, zh = (self._evaluator.evaluate(topic.name, inputs, source=lang) for lang in LANGS)
        except BadInput:
            return None
        statuses = {en.status, zh.status}
        if (en.status, en.value) == (zh.status, zh.value) or "needs-input" in statuses:
            return None
        sums = [[step.sum for step in answer.steps if step.citation == citation] for answer in (en, zh)]
        if citation not in en.citations + zh.citations or (sums[0] == sums[1] and any(sums[0])):
            return None
        example = {"topic": topic.name, "inputs": inputs, "en": _outcome(en), "zh": _outcome(zh)}
        return _Shown(example, "not-covered" not in statuses)

    def _as_threshold(self, finding: Finding) -> None:
        """Turn a telling value into inputs for the `threshold` topic, where that topic bears it out."""
        value, unit = finding.example["value"], finding.example["unit"]
        citation = f"{self._id}:{finding.label}"
        inputs = {"clause": citation, "value": value, **({"unit": unit} if unit else {})}
        shown = self._ask(TOPICS["threshold"], inputs, citation)
        if shown and all(shown.example[lang]["value"] == finding.example[lang] for lang in LANGS):
            finding.example = shown.example


def _outcome(answer: Answer) -> dict[str, Any]:
    return {"status": answer.status, "value": answer.value, "unit": answer.unit}


def _gist(topic: Topic, rule: Rule) -> tuple[object, ...]:
    """What a rule says to a topic, whatever order its language puts things in."""
    tests = {
        (test.fact, test.accepts if isinstance(test.accepts, Band) else frozenset(test.accepts))
        for test in rule.when
        if test.fact in topic.inputs
    }
    return rule.subject, rule.comparator, _unordered(rule.formula), tests, set(rule.detail)


def _unordered(formula: Formula | None) -> object:
    if isinstance(formula, Operation):
        return formula.operator, frozenset((_unordered(formula.left), _unordered(formula.right)))
    return formula


def _figures(formula: Formula | None) -> list[Decimal]:
    if isinstance(formula, Operation):
        return _figures(formula.left) + _figures(formula.right)
    return [formula] if isinstance(formula, Decimal) else []


def _meeting(test: Test) -> list[Any]:
    """Values that meet a test, the likeliest to tell first."""
    if not isinstance(band := test.accepts, Band):
        return list(band)
    ends = [end for end in (band.low, band.high) if end is not None]
    return [value for end in ends for value in (end, end + 1, end - 1) if value >= 0 and band.holds(value)]


def _candidates(topic: Topic, rule: Rule, figures: list[Decimal]) -> Iterator[dict[str, str]]:
    """The topic's own example, moved into the rule's case, and then with one number at a time changed."""
    tests = [test for test in rule.when if test.fact in topic.inputs]
    cases = [
        topic.example | {test.fact: say(value, "en") for test, value in zip(tests, values, strict=True)}
        for values in islice(product(*map(_meeting, tests)), 12)
    ]
    yield from cases
    tested = {test.fact for test in tests}
    free = [name for name in topic.example if name not in tested and topic.inputs[name].kind in _NUMERIC]
    near = [figure + step for figure in figures for step in (0, 1, -1)]
    # A second pass moves another input out of the way, since one breach can hide another.
    stretched = [cases[0] | {name: say(value, "en")} for name in free for value in _far(topic, name)] if cases else []
    for case, name in product([*cases, *stretched], free):
        for value in (*_far(topic, name), *near):
            yield case | {name: say([value] * (case[name].count(",") + 1), "en")}


def _far(topic: Topic, name: str) -> list[Decimal]:
    is_single = topic.inputs[name].kind == "number"
    return [Decimal(topic.example[name]) * stretch for stretch in _STRETCHES] if is_single else []
