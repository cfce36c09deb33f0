"""Questions that ask for less than a topic gives: a yes or no on one limit, or a part of a list."""

from collections.abc import Callable
from decimal import Decimal

from hkrules.ask.facts import Facts
from hkrules.ask.question import Question
from hkrules.messages.bilingual import Text, amount
from hkrules.model import Lang
from hkrules.model.answer import Answer, Step

_SIZES = ("size", "bid_size", "ask_size")
_ENOUGH = {
    True: Text("A size of {} is enough.", "{}已足夠。"),
    False: Text("A size of {} is too small.", "{}並不足夠。"),
}
_NARROW = {
    True: Text("A spread of {} is within the limit.", "差價 {} 沒有超出上限。"),
    False: Text("A spread of {} is too wide.", "差價 {} 超出上限。"),
}
_IN_TIME = {
    True: Text("Notice on {} is in time.", "於 {} 給予通知並未逾期。"),
    False: Text("Notice on {} is late.", "於 {} 給予通知已經逾期。"),
}
_ONLY_THAT = Text("Nothing else about the quote was tested.", "報價的其他方面未經核對。")
_AT_THE_MONEY = Text("The at-the-money strike is {}.", "平價行使價是 {}。")
_IN_THE_STEPS = Text("The working shows which are which.", "分類見計算步驟。")
_BOTH = Text("{} {}", "{}{}")


def narrowed(topic: str, question: Question, facts: Facts, lang: Lang, calculate: Callable[[], Answer]) -> Answer:
    """The topic's answer, fitted to what was asked. A figure to be tested leaves `facts` before `calculate` runs."""
    if question.says("ASKS_THE_LIMIT") and topic.endswith(("-size", "-spread")):
        for name in (*_SIZES, "quoted_spread"):  # "Is the minimum 40?" is answered by the minimum
            facts.drop(name)
    sizes = [size for name in _SIZES for size in facts.values.get(name, ())]
    if topic.endswith("-size") and sizes and question.says("CHECK") and not question.asks("HOW_MANY"):
        for name in _SIZES:
            facts.drop(name)
        size, answer = min(map(Decimal, sizes)), calculate()
        if isinstance(answer.value, str):
            enough = size >= Decimal(answer.value)
            _judge(answer, enough, _ENOUGH[enough](amount(size, "contract")), f"{size} {'≥' if enough else '<'}", lang)
        return answer
    if spread := facts.drop("quoted_spread"):
        if isinstance((answer := calculate()).value, str):
            narrow = Decimal(spread[0]) <= Decimal(str(answer.value))
            _judge(answer, narrow, _NARROW[narrow](spread[0]), f"{spread[0]} {'≤' if narrow else '>'}", lang)
            answer.warnings.insert(0, _ONLY_THAT.render(lang))
        return answer
    if days := facts.drop("notice_day"):
        if isinstance((answer := calculate()).value, str):
            in_time = max(days) <= str(answer.value)
            _judge(answer, in_time, _IN_TIME[in_time](max(days)), f"{max(days)} {'≤' if in_time else '>'}", lang)
        return answer
    return _part(question, calculate(), lang)


def _judge(answer: Answer, verdict: bool, text: Text, comparison: str, lang: Lang) -> None:
    answer.steps.append(Step(text.render(lang), f"{comparison} {answer.value}"))
    answer.value, answer.unit, answer.summary = verdict, "", _BOTH(text, answer.summary).render(lang)


def _part(question: Question, answer: Answer, lang: Lang) -> Answer:
    if answer.value is None or answer.topic not in ("strike-ladder", "contract-months"):
        return answer
    strike, one, some = answer.details.get("at_the_money"), question.asks("AT_THE_MONEY"), question.asks("SOME_OF_THEM")
    if strike and one and not some and "strikes" not in question.text:
        answer.value, answer.summary = strike, _BOTH(_AT_THE_MONEY(strike), answer.summary).render(lang)
    elif some and not one and not question.says("BOTH"):
        answer.value, answer.summary = None, _BOTH(answer.summary, _IN_THE_STEPS).render(lang)
    return answer
