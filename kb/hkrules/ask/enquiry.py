"""One question, answered in the first way that fits: from a clause that it names, a term, a topic, or a search."""

import re
from contextlib import suppress
from functools import cached_property

from hkrules.ask import cited_clauses
from hkrules.ask.best_passages import best_passages
from hkrules.ask.calculation import Asking
from hkrules.ask.collection import Library
from hkrules.ask.duty_lists import list_duties
from hkrules.ask.encoder import has_encoder, reordered
from hkrules.ask.question import Question, spaced
from hkrules.ask.ranking import Ranked
from hkrules.ask.term_questions import define
from hkrules.ask.vocabulary import Query, vocabulary
from hkrules.ask.wanted import Wanted, wanted_by
from hkrules.ask.worked_answers import worked_answer
from hkrules.errors import NotFound
from hkrules.messages.bilingual import Text
from hkrules.model.answer import Answer
from hkrules.store.citation_lookup import Provision

_MOST_NAMESAKES = 3
_A_QUESTION_OF_ITS_OWN = 5
"""With this many ideas, the answer may be in a clause that builds on the one that is named."""
_NOT_TESTED = Text("These figures were not tested: {}.", "以下數字未經核對：{}。")


class Enquiry:
    """It works on any rulebook. A pack's subclass adds the routes to its topics. `text` is `normal`."""

    def __init__(self, asking: Asking, library: Library, text: str) -> None:
        self.asking, self.library, self.lang = asking, library, asking.lang
        self.cited, text = cited_clauses.take_citation(text, library.ids)
        self.named, self.text = library.take_documents(text)
        self.within = library.entries(self.named, asking.source)

    @cached_property
    def question(self) -> Question:
        return Question(spaced(self.text))

    @cached_property
    def wanted(self) -> Wanted:
        return wanted_by(self.question)

    @cached_property
    def ideas(self) -> Query:
        """What is searched for. The question's own figures and dates are facts, and are left out."""
        text = self.search_words()
        for words in filter(None, self.wanted.facts):
            text = re.sub(rf"(?<![a-z\d.]){' ?'.join(map(re.escape, words.split()))}(?!\d)", " , ", text)
        ideas = Query(vocabulary(everyday=True).ideas(text, self.library.glossary, self.library.index.occurs))
        ideas.text, ideas.figures = text, self.wanted.kinds
        return ideas

    def answer(self) -> Answer:
        if answer := self._clause() if self.cited else self._definition() or self.topic():
            return answer
        answer = self.subject() or self._found()
        figures = [m.text for m in self.question.mentions if m.amounts and re.search(r"\d", m.text)]
        if figures and answer.topic == "passages":
            answer.warnings.insert(0, _NOT_TESTED(figures).render(self.lang))
        return answer

    def topic(self) -> Answer | None:
        """The answer of the topic that the question asks about. Any rulebook has that of a party's duties."""
        return list_duties(self.asking, self.library, self.search_words(), self.within)

    def subject(self) -> Answer | None:
        """The clauses that are known to hold the rule that is asked about."""
        return None

    def search_words(self) -> str:
        return self.text

    def ranked(self) -> list[Ranked]:
        return self.library.index.rank(self.ideas, self.within, self.lang, set())

    def work_on(self, found: list[Provision]) -> Answer | None:
        """What can be worked out from the provisions that the question names."""
        return cited_clauses.work_on(self.asking, Question(spaced(self.text)), found)

    def _found(self) -> Answer:
        ranked = self.ranked()
        if has_encoder():
            ranked = reordered(self.text, ranked, self.library.index.postings)
        worked = worked_answer(self.asking, self.library, self.question, self.wanted, self.ideas, ranked)
        return worked or best_passages(self.asking, self.question, ranked, self.ideas)

    def _clause(self) -> Answer:
        assert self.cited
        citations = self.library.citations(self.cited, self.within, self.ideas)
        found = []
        for citation in citations[:_MOST_NAMESAKES]:
            with suppress(NotFound):  # it is not loaded in the language that was asked for
                found.append(self.asking.kb.clause(citation, source=self.asking.source))
        worked = self.work_on(found) if len(citations) <= _MOST_NAMESAKES else None
        says_more = sum(not idea.light for idea in self.ideas) >= _A_QUESTION_OF_ITS_OWN
        if worked and not (says_more and worked.status == "not-covered"):
            return worked
        shown = cited_clauses.show(
            self.asking, self.cited, found, len(citations) if citations[_MOST_NAMESAKES:] else len(found)
        )
        if not (says_more or (found and self.wanted.form != "text")):
            return shown
        self.ideas.cited = tuple(citations)
        answer = self._found()
        return cited_clauses.with_named(answer, shown) if says_more or answer.value is not None else shown

    def _definition(self) -> Answer | None:
        return define(self.asking, self.text, self.library, self.library.entries(self.named, self.asking.source))
