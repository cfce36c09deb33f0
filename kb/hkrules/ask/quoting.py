"""Answers that quote the text."""

from collections.abc import Sequence
from typing import NamedTuple

from hkrules.ask.vocabulary import TOKEN, Idea, key, normal, stem
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import Lang, Span
from hkrules.model.answer import Answer, Status
from hkrules.store.catalogue import RESTATEMENT, Entry

_QUOTED_FROM = Text("This is quoted from a {}.", "以上引自{}。")
_OTHER_LANGUAGE = Text("{} is quoted in {}, the only text of it that was used.", "{} 只引用了{}文本。")


class Passage(NamedTuple):
    entry: Entry
    citation: str
    position: int
    text: str
    score: float = 1.0


def quote(
    topic: str, status: Status, summary: Text, passages: Sequence[Passage], lang: Lang, ideas: Sequence[Idea] = ()
) -> Answer:
    """An answer with no value, which rests on some passages, the best first."""
    answer = Answer(topic, status, summary=summary.render(lang))
    answer.citations = list(dict.fromkeys(passage.citation for passage in passages))
    answer.details["passages"] = [
        {
            "citation": passage.citation,
            "lang": passage.entry.lang,
            "position": passage.position,
            "text": passage.text,
            "highlights": [list(span) for span in _highlights(passage.text, ideas)],
            "score": round(passage.score, 3),
        }
        for passage in passages
    ]
    if status == "answered" and passages[0].entry.lang != lang:
        answer.warnings.append(_OTHER_LANGUAGE(passages[0].citation, LANGUAGES[passages[0].entry.lang]).render(lang))
    if any(passage.entry.restatement for passage in passages):
        answer.warnings.append(_QUOTED_FROM(RESTATEMENT[lang]).render(lang))
    return answer


def _highlights(text: str, ideas: Sequence[Idea]) -> list[Span]:
    """Where the text has one of the ideas. Marks that touch, or have only a space between them, become one."""
    wanted = {key(form) for idea in ideas if not idea.light for form in (*idea.forms, *idea.terms)}
    plain = normal(text) if wanted else ""
    found = list(TOKEN.finditer(plain)) if len(plain) == len(text) else []
    stems = tuple(stem(token[0]) for token in found)
    lengths = sorted({len(phrase) for phrase in wanted} - {0}, reverse=True)
    spans: list[Span] = []
    for at in range(len(stems)):
        if length := next((n for n in lengths if at + n <= len(stems) and stems[at : at + n] in wanted), 0):
            start, end = found[at].start(), found[at + length - 1].end()
            if spans and not text[spans[-1][1] : start].strip():
                start, end = spans[-1][0], max(end, spans.pop()[1])
            spans.append((start, end))
    return spans
