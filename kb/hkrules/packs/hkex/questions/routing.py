"""Routes a question to the topic, or the clause, that holds the rule for its market."""

from datetime import date

from hkrules.ask.best_passages import nearest
from hkrules.ask.calculation import Asking, calculate
from hkrules.ask.collection import Library
from hkrules.ask.enquiry import Enquiry
from hkrules.ask.facts import Facts
from hkrules.ask.question import Question, blanked, cue, spaced
from hkrules.ask.quoting import quote
from hkrules.ask.ranking import Ranked
from hkrules.ask.vocabulary import vocabulary
from hkrules.evaluate import TOPICS
from hkrules.messages.bilingual import Text
from hkrules.model.answer import Answer
from hkrules.packs.hkex.questions import intent, subjects
from hkrules.packs.hkex.questions.choices import read_choices
from hkrules.packs.hkex.questions.markets import (
    DOCUMENTS,
    OURS,
    market_of,
    other_specifications,
    read_contract,
    take_product,
)
from hkrules.packs.hkex.questions.named_figures import read_figures
from hkrules.packs.hkex.questions.narrowing import narrowed
from hkrules.packs.hkex.questions.trader_names import trader_names
from hkrules.store.citation_lookup import Provision

_READ_BY_TOPICS = """
    SPREAD SIZE CHECK SERIES ASSIGNED_MONTHS LISTED_MONTHS INTERVAL LADDER AT_THE_MONEY FEE HOW_MANY GIVE_UP
    STANDING STOCK_MARKET STOCK_HINT INDEX_MARKET RESPONDING HOLDING AFTER_OPEN TIGHTEST EXPIRING_ON MAKING
    BENEFITING GIVING TAKING BOUGHT SOLD RUNNING OBLIGED FAILING NOTICE_PERIOD
"""
_ONLY_A_SETTING = {"kind", "mini", "index", "maker", "mode", "accepted"}


_WHICH_MARKET = Text(
    "The rules differ by market. Say which you mean: {}.", "不同市場的規定各異，請說明所指的是哪一項：{}。"
)
_MARKETS = {"stock": Text("stock options", "股票期權"), "index": Text("index futures and options", "指數期貨及期權")}
_RULE_IS_IN = Text("The rule on {} is in {}.", "有關{}的規定見 {}。")
_NO_RULE = Text("The loaded rules for {} do not state {}.", "已載入的{}規則沒有訂明{}。")
_IN_THE_LETTER = Text(
    "For a Primary Market Maker, {} is in its appointment letter, which is not part of the rules.",
    "主要莊家的{}載於其委任信，不屬規則的一部分。",
)
_ONLY_FOR = Text("The question names no market. This is the rule for {}.", "問題沒有指明市場。這是{}的規定。")
_FOR_BOTH = Text(
    "The question names no one market, and each has its own rule.", "問題沒有指明單一市場，而各市場的規定不同。"
)

_ALSO = Text("Also asked: {}", "另一問題：{}")


class MarketEnquiry(Enquiry):
    def __init__(self, asking: Asking, library: Library, text: str) -> None:
        super().__init__(asking, library, text)
        products = asking.kb.choices("index-future-spread", "product")
        self.product, scanned = take_product(spaced(self.text), products)
        self.question = Question(scanned)
        self.facts = self._read()
        self.market = market_of(self.question, self.facts)
        if self.named and not self.named & OURS:
            self.market = "elsewhere"
        if not self.named:  # One market's rules never answer for another.
            barred = {"stock": DOCUMENTS["index"], "index": DOCUMENTS["stock"], "elsewhere": OURS}
            self.within = [entry for entry in self.within if entry.id not in barred.get(self.market, ())]

    def _read(self) -> Facts:
        facts = Facts()
        read_choices(self.question, facts)
        read_figures(self.question, facts)
        read_contract(self.question, facts, self.product)
        return facts

    def work_on(self, found: list[Provision]) -> Answer | None:
        documents = {provision.citation.partition(":")[0] for provision in found}
        for market, ids in DOCUMENTS.items():
            if documents and documents <= ids and self.market == "unclear":
                self.market = "stock" if market == "stock" else "index"
        topic = self.topic() if documents <= OURS and found else None
        if topic and not any(
            c.startswith(p.citation) or p.citation.startswith(c) for c in topic.citations for p in found
        ):
            topic = topic if topic.status != "answered" or self.facts.any_of("bid", "ask") else None
        if topic and topic.status != "needs-input":
            return topic
        worked = super().work_on(found)
        if topic and self.facts.any_of("bid", "ask") and not (worked and worked.status == "answered"):
            return topic
        return worked

    def topic(self) -> Answer | None:
        subject = intent.subject_of(self.question, self.facts, self.market)
        topics = intent.topics_for(subject, self.facts, self.market) if subject else []
        if not any(set(TOPICS[topic].document_ids) & set(self.library.ids) for topic in topics):
            return None
        unknown = self._unknown_words()
        stated = [*self.facts.values.keys() - _ONLY_A_SETTING, *self.question.of_kind("date", "clock")]
        if len(unknown) > (0 if self.market == "unclear" else 1) + 2 * len(stated) and subject != "give-up":
            return None  # it has a topic's word, but it is about something else
        if len(topics) > 1:
            return self._which_market(topics)
        answer = self._calculate(topics[0], unknown)
        if self.market == "unclear" and topics[0].startswith("stock"):
            answer.warnings.insert(0, _ONLY_FOR(_MARKETS["stock"]).render(self.lang))
        if subject in ("spread", "size") and self.question.asks("SPREAD") and self.question.asks("SIZE"):
            other = intent.topics_for("size" if subject == "spread" else "spread", self.facts, self.market)[0]
            answer.warnings.insert(0, _ALSO(self._calculate(other, []).summary).render(self.lang))
        return answer

    def _fitted(self, topic: str) -> Facts:
        facts = self._read()
        intent.fit(topic, self.question, facts, date.today())
        return facts

    def _calculate(self, topic: str, unknown: list[str]) -> Answer:
        facts = self._fitted(topic)
        answer = narrowed(topic, self.question, facts, self.lang, lambda: calculate(self.asking, topic, facts, unknown))
        if answer.value is True and topic.endswith("quote") and facts.any_of("response_seconds", "hold_seconds"):
            return self._with_timing(answer, facts, unknown)
        return answer

    def _with_timing(self, answer: Answer, facts: Facts, unknown: list[str]) -> Answer:
        """A quote that is right in itself complies only if it was also given in time and held."""
        if answer.topic == "index-quote":
            facts.disown("response_seconds")
            return calculate(self.asking, answer.topic, facts, unknown)
        timing = calculate(self.asking, "stock-option-timing", facts, unknown)
        main, other = (answer, timing) if timing.value is True else (timing, answer)
        main.warnings.insert(0, _ALSO(other.summary).render(self.lang))
        main.citations += [citation for citation in other.citations if citation not in main.citations]
        return main

    def _which_market(self, topics: list[str]) -> Answer:
        answers = [calculate(self.asking, topic, self._fitted(topic)) for topic in topics]
        titles = [TOPICS[topic].title for topic in topics]
        listed = Text("; ".join(title.en for title in titles), "；".join(title.zh for title in titles))
        answer = quote("passages", "needs-input", _WHICH_MARKET(listed), [], self.lang)
        answer.citations = [one.citations[0] for one in answers if one.citations]
        answer.missing = ["market"]
        answer.details["choices"] = [
            {**one.details["understood"], "title": title.render(self.lang), "missing": one.missing}
            for one, title in zip(answers, titles, strict=True)
        ]
        return answer

    def _unknown_words(self) -> list[str]:
        text = self.question.text
        spans = [(mention.start, mention.end) for mention in self.question.mentions]
        spans += [found.span() for name in _READ_BY_TOPICS.split() for found in cue(name).finditer(text)]
        spans += [found.span() for found in trader_names().companies.finditer(text)]
        ideas = vocabulary().ideas(blanked(text, spans), self.library.glossary)
        return [idea.words for idea in ideas if len(idea.words) > 1 and not vocabulary().is_homely(idea)]

    def search_words(self) -> str:
        """A market that is named has chosen the documents, so a passage need not name it again."""
        text = self.text
        if self.market in DOCUMENTS and ("index" in self.facts or all(entry.id in OURS for entry in self.within)):
            text = cue("MARKET_NAME").sub(" ", text)
        return text

    def subject(self) -> Answer | None:
        subject = subjects.subject_asked(self.question, self.facts)
        if not subject or self.market == "elsewhere" or not set(self.library.ids) & OURS:
            return None
        if subjects.is_in_the_letter(subject, self.facts):
            return self._not_covered(_IN_THE_LETTER(subject.name))
        found = subjects.clauses_on(self.asking, subject, self.facts, self.market)
        if not found:
            known = self.market in _MARKETS
            return self._not_covered(_NO_RULE(_MARKETS[self.market], subject.name)) if known else None
        summary = _RULE_IS_IN(subject.name, [passage.citation for passage in found])
        answer = quote("passages", "answered", summary, found, self.lang, self.ideas)
        markets = [name for name, ids in DOCUMENTS.items() if any(passage.entry.id in ids for passage in found)]
        if self.market not in DOCUMENTS:
            answer.warnings.insert(0, (_FOR_BOTH if markets[1:] else _ONLY_FOR(_MARKETS[markets[0]])).render(self.lang))
        return answer

    def _not_covered(self, why: Text) -> Answer:
        return nearest(why, self.ranked(), self.ideas, self.lang)

    def ranked(self) -> list[Ranked]:
        """A question that names a Hong Kong index or company is for that market's rules alone."""
        own, within = DOCUMENTS.get(self.market, set()), self.within
        if "index" in self.facts or trader_names().companies.search(self.text):
            within = [entry for entry in within if entry.id in own] or within
        if index := self.facts.one("index"):
            within = [entry for entry in within if entry.id not in other_specifications(index)]
        favoured = own or (OURS if self.question.says("QUOTING") else set())
        return self.library.index.rank(self.ideas, within, self.lang, favoured)
