"""The passages that answer a question, or, when none does, the nearest ones, offered only as such."""

import re
from collections import Counter

from hkrules.ask.question import Question, cue
from hkrules.ask.quoting import Passage, quote
from hkrules.ask.ranking import Ranked
from hkrules.ask.vocabulary import Idea, normal
from hkrules.messages.bilingual import Text
from hkrules.model import Lang
from hkrules.model.answer import Answer

_ENOUGH = 0.5
"""The share of a question's weight that a passage must hold to be called an answer."""
_MOST_SHOWN = 5
_MOST_NEAREST = 3
_KIN = 0.85
_KINDS = ("MONEY", "CLOCK", "PERCENT", "PERIOD", "DAY", "NAME")

_BEST = Text(
    "The closest match is {}. Read it: nothing was worked out.", "最相關的條文是 {}。本答案只引用條文，未作計算。"
)
_UNDEFINED = Text(
    "No definition of “{}” was found. These passages use it.", "未能找到「{}」的定義，以下是使用該詞的條文。"
)
_LACKING = Text("{} does not mention: {}.", "{} 沒有提及：{}。")
_NOT_COVERED = Text("The loaded rules do not answer this.", "已載入的規則未能解答此問題。")
_NEAREST = Text("{} The nearest passages follow, but they are not an answer.", "{}以下是最接近的條文，但並非答案。")


def best_passages(question: Question, ranked: list[Ranked], ideas: list[Idea], lang: Lang) -> Answer:
    wanted = [cue(f"GIVES_{kind}") for kind in _KINDS if question.says(f"ASKS_{kind}")]
    good = [p for p in ranked if p.coverage >= _ENOUGH]
    if wanted and good:
        close = [p for p in good if p.score >= 0.85 * good[0].score]
        good = [p for p in close if all(figure.search(normal(p.text)) for figure in wanted)]
    if not good or all(idea.light for idea in ideas):
        return nearest(_NOT_COVERED, ranked, ideas, lang)
    shown = _distinct([p for p in good if p.score >= 0.6 * good[0].score])[:_MOST_SHOWN]
    answer = quote("passages", "answered", _BEST(good[0].citation), shown, lang, ideas)
    if len(ideas) == 1 and question.says("DEFINE"):
        answer.warnings.insert(0, _UNDEFINED(ideas[0].words).render(lang))
    if good[0].lacking:
        answer.warnings.insert(0, _LACKING(good[0].citation, good[0].lacking).render(lang))
    return answer


def nearest(why: Text, ranked: list[Ranked], ideas: list[Idea], lang: Lang) -> Answer:
    shown = _distinct([passage for passage in ranked if passage.score >= 0.15])[:_MOST_NEAREST]
    return quote("passages", "not-covered", _NEAREST(why) if shown else why, shown, lang, ideas)


def _distinct(ranked: list[Ranked]) -> list[Passage]:
    """The best passage of each citation. The items of one clause give way, so that they do not fill the list."""
    best: dict[str, Passage] = {}
    for p in ranked:
        best.setdefault(p.citation, Passage(p.entry, p.citation, p.position, p.text, p.score))
    seen: Counter[str] = Counter()
    order = {}
    for citation, passage in best.items():
        family = re.sub(r"\(.*|(?<=\d\.\d\.\d)\..*", "", citation)
        order[citation] = passage.score * _KIN ** seen[family]
        seen[family] += 1
    return sorted(best.values(), key=lambda passage: -order[passage.citation])
