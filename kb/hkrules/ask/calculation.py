"""Evaluates the topic that a question asks about, shows what was understood, and withholds a value that is in doubt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, product

from hkrules.ask.facts import Facts
from hkrules.ask.rulebooks import Rulebooks
from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS
from hkrules.evaluate.answers import needs_input
from hkrules.messages.bilingual import Text
from hkrules.model import Lang
from hkrules.model.answer import Answer, Step

_MOST_READINGS = 24
_FIGURE = re.compile(
    r"[\d零一二兩三四五六七八九十百千]|\b(?:one|two|three|four|five|six|seven|eight|nine|ten|\w+teen|\w+ty)\b"
)

_UNDERSTOOD = Text("Understood as: {}{}", "理解為：{}{}")
_INPUT = Text("{}: {}", "{}：{}")
_NO_BEARING = Text("Not used, because this rule does not turn on it: {}.", "以下資料不影響本規定，故未有採用：{}。")
_UNPLACED = Text("It is not clear what this is: {}.", "未能確定以下數字所指為何：{}。")
_WITHHELD = Text(
    "{} No value is given, because it could change the answer. Say what it is, or leave it out.",
    "{}由於它可能影響答案，故不提供數值。請說明其意思，或把它刪去。",
)
_RIVALS = Text("The question allows more than one {}: {}.", "問題中的{}可以是：{}。")
_ALL_AGREE = Text("The answer is the same for each {}: {}.", "不論{}是以下哪一項，答案都一樣：{}。")
_REFUSED = Text("That cannot be worked out as it stands: {}.", "按問題所述無法計算：{}。")


@dataclass(frozen=True, slots=True)
class Asking:
    """Where a question is put, and the languages to answer in and from."""

    kb: Rulebooks
    lang: Lang
    source: Lang | None

    def evaluate(self, topic: str, inputs: dict[str, str]) -> Answer:
        return self.kb.evaluate(topic, lang=self.lang, source=self.source, **inputs)


def calculate(asking: Asking, topic: str, facts: Facts) -> Answer:
    declared, lang = TOPICS[topic], asking.lang
    given = {
        name: values for name, values in facts.values.items() if name in declared.inputs or declared.takes_variables
    }
    inputs = {name: values[0] for name, values in given.items() if len(values) == 1}
    try:
        answer = _every_reading(asking, topic, given)
    except BadInput as error:
        blamed = [name for name in given if re.search(rf"\b{name}\b", str(error))]
        answer = Answer(topic, "needs-input", summary=_REFUSED(str(error)).render(lang), missing=blamed)
    strays = list(dict.fromkeys(facts.strays))
    if strays and answer.value is not None:
        summary = _WITHHELD(_UNPLACED(_quoted(strays))).render(lang)
        answer = Answer(topic, "needs-input", summary=summary, citations=answer.citations)
    elif strays:
        answer.warnings.insert(0, _UNPLACED(_quoted(strays)).render(lang))
    beside = list(dict.fromkeys(w for name, w in facts.words.items() if name not in given and _FIGURE.search(w)))
    beside = [words for words in beside if words not in [facts.words[name] for name in given]]
    if beside:
        answer.warnings.insert(0, _NO_BEARING(_quoted(beside)).render(lang))
    answer.steps.insert(0, Step(understood(topic, inputs, lang)))
    answer.details["understood"] = {"topic": topic, "inputs": inputs, "unused": [*strays, *beside]}
    return answer


def _every_reading(asking: Asking, topic: str, given: dict[str, tuple[str, ...]]) -> Answer:
    """Where the question leaves several values open, all must give the same answer."""
    readings = [
        dict(zip(given, values, strict=True)) for values in islice(product(*given.values()), _MOST_READINGS + 1)
    ]
    first, *others = (asking.evaluate(topic, reading) for reading in readings)
    agree = len(readings) <= _MOST_READINGS and all((a.status, a.value) == (first.status, first.value) for a in others)
    rivals = {name: values for name, values in given.items() if len(values) > 1}
    if not agree:
        first = needs_input(TOPICS[topic], {*rivals, *first.missing}, asking.lang)
    for name, values in rivals.items():
        label = declared.label if (declared := TOPICS[topic].inputs.get(name)) else name
        first.warnings.insert(0, (_ALL_AGREE if agree else _RIVALS)(label, values).render(asking.lang))
    return first


def understood(topic: str, inputs: dict[str, str], lang: Lang) -> str:
    """The topic and its inputs, in words."""
    declared, parts = TOPICS[topic], []
    for name, value in inputs.items():
        wanted = declared.inputs.get(name)
        shown = value == "yes" if wanted and wanted.kind == "boolean" else value
        choices = (wanted and wanted.choices) or {}
        parts.append(_INPUT(wanted.label if wanted else name, choices.get(value, shown)).render(lang))
    listed = Text(f" ({'; '.join(parts)})", f"（{'；'.join(parts)}）") if parts else ""
    return _UNDERSTOOD(declared.title, listed).render(lang)


def _quoted(words: Sequence[str]) -> list[Text]:
    return [Text("“{}”", "「{}」")(one) for one in words]
