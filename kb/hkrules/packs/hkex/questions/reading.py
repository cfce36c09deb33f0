"""One reading of a question: its facts, its market, its topic, and that topic's answer."""

from datetime import date

from hkrules.ask.calculation import Asking, calculate
from hkrules.ask.facts import Facts
from hkrules.ask.question import Question
from hkrules.ask.quoting import quote
from hkrules.evaluate import TOPICS
from hkrules.messages.bilingual import Text
from hkrules.model.answer import Answer
from hkrules.packs.hkex.questions import intent
from hkrules.packs.hkex.questions.choices import read_choices
from hkrules.packs.hkex.questions.markets import Market, read_contract
from hkrules.packs.hkex.questions.named_figures import read_figures
from hkrules.packs.hkex.questions.narrowing import narrowed
from hkrules.packs.hkex.questions.unread import unread_words, withheld

_ONLY_A_SETTING = {"kind", "mini", "index", "maker", "mode", "accepted"}
_WHICH_MARKET = Text(
    "The rules differ by market. Say which you mean: {}.", "不同市場的規定各異，請說明所指的是哪一項：{}。"
)
_ALSO = Text("Also asked: {}", "另一問題：{}")


def read_facts(question: Question, product: str) -> Facts:
    facts = Facts()
    read_choices(question, facts)
    read_figures(question, facts)
    read_contract(question, facts, product)
    return facts


class Reading:
    """`topics` is empty if no topic works the question out, and has several while its market is unclear."""

    def __init__(self, asking: Asking, question: Question, product: str, market: Market) -> None:
        self.asking, self.question, self.product, self.market = asking, question, product, market
        self.facts = read_facts(question, product)
        self.subject = intent.subject_of(question, self.facts, market)
        self.topics = intent.topics_for(self.subject, self.facts, market) if self.subject else []
        self.unread = unread_words(question, self.facts, self.subject) if self.subject else []

    def is_about_something_else(self) -> bool:
        """It has a topic's word, but more that is foreign to the topic than facts for it."""
        stated = [*self.facts.values.keys() - _ONLY_A_SETTING, *self.question.of_kind("date", "clock")]
        return len(self.unread) > (self.market != "unclear") + 2 * len(stated) and self.subject != "give-up"

    def answer(self) -> Answer:
        if self.topics[1:]:
            return withheld(self._which_market(), self.unread, self.asking.lang)
        answer = self._calculate(self.topics[0])
        both = self.question.asks("SPREAD") and self.question.asks("SIZE")
        if self.subject in ("spread", "size") and both:
            other = intent.topics_for("size" if self.subject == "spread" else "spread", self.facts, self.market)[0]
            if not self.unread:
                answer.warnings.insert(0, _ALSO(self._calculate(other).summary).render(self.asking.lang))
        return withheld(answer, self.unread, self.asking.lang)

    def _fitted(self, topic: str) -> Facts:
        facts = read_facts(self.question, self.product)
        intent.fit(topic, self.question, facts, date.today())
        return facts

    def _calculate(self, topic: str) -> Answer:
        facts = self._fitted(topic)
        answer = narrowed(topic, self.question, facts, self.asking.lang, lambda: calculate(self.asking, topic, facts))
        if answer.value is True and topic.endswith("quote") and facts.any_of("response_seconds", "hold_seconds"):
            return self._with_timing(answer, facts)
        return answer

    def _with_timing(self, answer: Answer, facts: Facts) -> Answer:
        """A quote that is right in itself complies only if it was also given in time and held."""
        if answer.topic == "index-quote":
            facts.disown("response_seconds")
            return calculate(self.asking, answer.topic, facts)
        timing = calculate(self.asking, "stock-option-timing", facts)
        main, other = (answer, timing) if timing.value is True else (timing, answer)
        main.warnings.insert(0, _ALSO(other.summary).render(self.asking.lang))
        main.citations += [citation for citation in other.citations if citation not in main.citations]
        return main

    def _which_market(self) -> Answer:
        lang = self.asking.lang
        answers = [calculate(self.asking, topic, self._fitted(topic)) for topic in self.topics]
        titles = [TOPICS[topic].title for topic in self.topics]
        listed = Text("; ".join(title.en for title in titles), "；".join(title.zh for title in titles))
        answer = quote("passages", "needs-input", _WHICH_MARKET(listed), [], lang)
        answer.citations = [one.citations[0] for one in answers if one.citations]
        answer.missing = ["market"]
        answer.details["choices"] = [
            {**one.details["understood"], "title": title.render(lang), "missing": one.missing}
            for one, title in zip(answers, titles, strict=True)
        ]
        return answer
