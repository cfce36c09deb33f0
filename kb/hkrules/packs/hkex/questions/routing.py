"""Routes a question to the topic, or the clause, that holds the rule for its market."""

from decimal import Decimal
from functools import cached_property

from hkrules.ask.best_passages import nearest
from hkrules.ask.calculation import Asking
from hkrules.ask.collection import Library
from hkrules.ask.enquiry import Enquiry
from hkrules.ask.question import Question, cue, spaced
from hkrules.ask.quoting import quote
from hkrules.ask.ranking import Ranked
from hkrules.evaluate import TOPICS
from hkrules.messages.bilingual import Text
from hkrules.model.answer import Answer, Step
from hkrules.packs.hkex.questions import subjects
from hkrules.packs.hkex.questions.markets import DOCUMENTS, OURS, market_of, other_specifications, take_product
from hkrules.packs.hkex.questions.reading import Reading, read_facts
from hkrules.packs.hkex.questions.restating import Known, Restated, restate, turned_figures
from hkrules.packs.hkex.questions.trader_names import trader_names
from hkrules.packs.hkex.questions.unread import withheld
from hkrules.store.citation_lookup import Provision

_HOPELESS = {"response_seconds": "86400", "hold_seconds": "0", "underlying_moved": "no"}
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
_DEPENDS = Text(
    "The answer is not the same for every figure that the question allows. Give the exact figure.",
    "在問題所容許的範圍內，答案並不一致。請提供確實數字。",
)
_NOT_SET = {
    "MOST_SIZE": Text(
        "The market making rules set a minimum size for a quote. No maximum was found in them.",
        "莊家規則訂明報價的最低張數，當中找不到上限。",
    ),
    "LONGEST_HOLD": Text(
        "The market making rules set the shortest time for which a quote must stand. No longest was found in them.",
        "莊家規則訂明報價須保留的最短時間，當中找不到上限。",
    ),
    "HYPOTHETICAL": Text(
        "The question supposes a rule other than the one that is loaded. Load that text, or ask under this one.",
        "問題假設的規則與已載入的不同。請載入該文本，或按現有規則提問。",
    ),
}
"""By cue, what the loaded rules cannot be asked."""
_OTHER_CURRENCY = Text(
    "The loaded rules state no figure in that currency: {}.", "已載入的規則沒有以該貨幣訂明數字：{}。"
)


class MarketEnquiry(Enquiry):
    def __init__(self, asking: Asking, library: Library, text: str) -> None:
        super().__init__(asking, library, text)
        products = asking.kb.choices("index-future-spread", "product")
        self.product, scanned = take_product(spaced(self.text), products)
        if self.product and cue("OWN_MARKET").match(scanned):
            scanned = _without_own_market(scanned)
        self.question = Question(scanned)
        self.facts = read_facts(self.question, self.product)
        self._declined: list[str] = []
        self._in_doubt = False
        self.market = market_of(self.question, self.facts)
        if self.named and not self.named & OURS:
            self.market = "elsewhere"
        if not self.named:  # One market's rules never answer for another.
            barred = {"stock": DOCUMENTS["index"], "index": DOCUMENTS["stock"], "elsewhere": OURS}
            self.within = [entry for entry in self.within if entry.id not in barred.get(self.market, ())]

    @cached_property
    def restated(self) -> Restated:
        levels = self.asking.kb.choices("stock-option-size", "level")
        return restate(self.question, Known(levels, self._timing_limits))

    def _timing_limits(self) -> dict[str, Decimal]:
        """Those that a hopeless quote is found to break, so that amendments count as they do for the verdict."""
        if self.market not in ("stock", "unclear"):
            return {}
        breaches = self.asking.evaluate("stock-option-timing", _HOPELESS).details.get("breaches", ())
        return {breach["check"]: Decimal(breach["limit"]) for breach in breaches}

    def answer(self) -> Answer:
        """A value that the engine's own routes work out from these texts is held to the same account."""
        answer = super().answer()
        ours = any(citation.partition(":")[0] in OURS for citation in answer.citations[:1])
        if answer.value is not None and ours and not (answer.topic in TOPICS and TOPICS[answer.topic].document_ids):
            return withheld(
                answer, [*([] if self.cited else self._declined), *turned_figures(self.question)], self.lang
            )
        return answer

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
        if topic and (topic.status != "needs-input" or self._in_doubt):
            return topic
        worked = super().work_on(found)
        if topic and self.facts.any_of("bid", "ask") and not (worked and worked.status == "answered"):
            return topic
        return worked

    def topic(self) -> Answer | None:
        if duties := super().topic():
            return duties
        if self.market == "elsewhere" or not OURS & set(self.library.ids):
            return None
        ours = self.market == "stock" or self.product or "index" in self.facts or self.question.says("QUOTING")
        if ours and not self.question.says("FEE"):
            for name, why in _NOT_SET.items():
                if self.question.says(name):
                    return self._not_covered(why)
        first, *others = (Reading(self.asking, one, self.product, self.market) for one in self.restated.readings)
        if not any(set(TOPICS[topic].document_ids) & set(self.library.ids) for topic in first.topics):
            return None
        self._in_doubt = bool(first.unread or self.restated.notes)
        if first.is_about_something_else():
            self._declined = first.unread
            return None
        if foreign := self.question.mentioning("U_USD", "U_TWD"):
            return self._not_covered(_OTHER_CURRENCY([mention.text for mention in foreign]))
        answer = first.answer()
        if not all(other.topics == first.topics and _agree(other.answer(), answer) for other in others):
            answer = Answer(answer.topic, "needs-input", summary=_DEPENDS.render(self.lang), citations=answer.citations)
        answer.steps[1:1] = [Step(note.render(self.lang), sum) for note, sum in self.restated.notes]
        if self.market == "unclear" and answer.topic.startswith("stock"):
            answer.warnings.insert(0, _ONLY_FOR(_MARKETS["stock"]).render(self.lang))
        return answer

    def search_words(self) -> str:
        """A market that is named has chosen the documents, so a passage need not name it again."""
        text = self.text
        if (unusual := cue("UNUSUAL_MARKET").search(text)) and self.question.asks("SPREAD", "SIZE"):
            return unusual[0]  # the usual limits may not hold, and the clause that says so is the answer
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


def _agree(one: Answer, other: Answer) -> bool:
    return (one.status, one.value) == (other.status, other.value)


def _without_own_market(text: str) -> str:
    """A question on a product of the table is not about the other contract that its asker makes a market in."""
    rest = cue("OWN_MARKET").sub("", text)
    opening = Question(text.removesuffix(rest))
    return rest if "index futures" in rest and opening.mentions == opening.of_kind("contract") else text
