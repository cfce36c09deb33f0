"""The passages that answer a question, or, when none does, the nearest ones, offered only as such."""

from collections import Counter

from hkrules.ask.calculation import Asking
from hkrules.ask.lead_ins import with_items
from hkrules.ask.question import Question, cue
from hkrules.ask.quoting import Passage, quote
from hkrules.ask.ranking import Ranked
from hkrules.ask.vocabulary import Idea, normal
from hkrules.messages.bilingual import Text
from hkrules.model import Lang
from hkrules.model.answer import Answer

_ENOUGH = 0.5
"""The share of a short question's weight that a passage must hold to be called an answer."""
_ENOUGH_OF_MANY = 0.36
_WITHOUT_THE_RAREST = 0.12
_SHORT, _LONG = 3, 9
"""In ideas. The more that a question says, the less of it any rule repeats."""
_CLOSE = 2.5
_MOST_SHOWN = 5
_MOST_NEAREST = 5
_KIN = 2.5
_KINDS = ("MONEY", "CLOCK", "PERCENT", "PERIOD", "DAY", "NAME")

_BEST = Text(
    "The closest match is {}. Read it: nothing was worked out.", "最相關的條文是 {}。本答案只引用條文，未作計算。"
)
_UNDEFINED = Text(
    "No definition of “{}” was found. These passages use it.", "未能找到「{}」的定義，以下是使用該詞的條文。"
)
_LACKING = Text("{} does not mention: {}.", "{} 沒有提及：{}。")
_NOT_COVERED = Text("I did not find it in the loaded rules.", "未能在已載入的規則中找到答案。")
_NEAREST = Text("{} The nearest passages follow, but they are not an answer.", "{}以下是最接近的條文，但並非答案。")


def best_passages(asking: Asking, question: Question, ranked: list[Ranked], ideas: list[Idea]) -> Answer:
    lang = asking.lang
    wanted = [cue(f"GIVES_{kind}") for kind in _KINDS if question.says(f"ASKS_{kind}")]
    good = [p for p in ranked if p.score >= ranked[0].score - _CLOSE and _holds_enough(p, ideas)]
    good = [p for p in good if all(figure.search(normal(p.text)) for figure in wanted)]
    if not good or all(idea.light for idea in ideas) or _lacks_a_named_thing(ranked[0], ideas):
        return not_found(ranked, ideas, lang)
    shown = distinct(ranked if not wanted else [good[0], *ranked])[:_MOST_SHOWN]
    shown[0] = with_items(asking.kb, shown[0])
    first = good[0] if wanted else ranked[0]
    answer = quote("passages", "answered", _BEST(first.citation), shown, lang, ideas)
    if len(ideas) == 1 and question.says("DEFINE"):
        answer.warnings.insert(0, _UNDEFINED(ideas[0].words).render(lang))
    answer.warnings[:0] = [note.render(lang) for note in unmentioned(first)]
    return answer


def _holds_enough(passage: Ranked, ideas: list[Idea]) -> bool:
    count = sum(not idea.light for idea in ideas)
    length = min(max(count - _SHORT, 0) / (_LONG - _SHORT), 1)
    return passage.coverage >= _ENOUGH - length * (
        _ENOUGH - _ENOUGH_OF_MANY
    ) + _WITHOUT_THE_RAREST * passage.evidence.rarest * (1 - length)


def _lacks_a_named_thing(passage: Ranked, ideas: list[Idea]) -> bool:
    return sum(not idea.light for idea in ideas) < _LONG and any(idea.essential for idea in passage.lacking)


def unmentioned(passage: Ranked) -> list[Text]:
    words = [idea.words for idea in passage.lacking if not idea.light]
    return [_LACKING(passage.citation, words)] if words else []


def not_found(ranked: list[Ranked], ideas: list[Idea], lang: Lang) -> Answer:
    return nearest(_NOT_COVERED, ranked, ideas, lang)


def nearest(why: Text, ranked: list[Ranked], ideas: list[Idea], lang: Lang) -> Answer:
    shown = distinct([passage for passage in ranked if passage.coverage >= 0.15])[:_MOST_NEAREST]
    return quote("passages", "not-covered", _NEAREST(why) if shown else why, shown, lang, ideas)


def distinct(ranked: list[Ranked]) -> list[Passage]:
    """The best passage of each citation. The items of one clause give way, so that they do not fill the list."""
    best: dict[str, Ranked] = {}
    for passage in ranked:
        best.setdefault(passage.citation, passage)
    seen: Counter[str] = Counter()
    order: dict[str, float] = {}
    for citation, passage in best.items():
        family = citation.partition("(")[0]
        repeats = any(f"{citation}(".startswith(f"{other}(") or other.startswith(f"{citation}(") for other in order)
        order[citation] = passage.score - _KIN * (seen[family] + repeats) + 1000 * (not order)
        seen[family] += 1
    return [
        Passage(p.entry, p.citation, p.position, p.text, p.coverage)
        for p in sorted(best.values(), key=lambda passage: -order[passage.citation])
    ]
