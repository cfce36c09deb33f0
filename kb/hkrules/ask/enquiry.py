"""One question, answered in the first way that fits: from a clause that it names, a term, a topic, or passages."""

import re
from contextlib import suppress
from functools import cached_property

from hkrules.ask import cited_clauses
from hkrules.ask.best_passages import best_passages
from hkrules.ask.calculation import Asking
from hkrules.ask.collection import Library
from hkrules.ask.question import Question, spaced
from hkrules.ask.ranking import Ranked
from hkrules.ask.term_questions import define
from hkrules.ask.vocabulary import Idea, vocabulary
from hkrules.errors import NotFound
from hkrules.messages.bilingual import Text
from hkrules.model.answer import Answer
from hkrules.store.citation_lookup import Provision

_MOST_NAMESAKES = 3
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
    def ideas(self) -> list[Idea]:
        return vocabulary().ideas(self.search_words(), self.library.glossary, self.library.index.occurs)

    def answer(self) -> Answer:
        if answer := self._clause() if self.cited else self._definition() or self.topic():
            return answer
        answer = self.subject() or best_passages(self.question, self.ranked(), self.ideas, self.lang)
        figures = [m.text for m in self.question.mentions if m.amounts and re.search(r"\d", m.text)]
        if figures:
            answer.warnings.insert(0, _NOT_TESTED(figures).render(self.lang))
        return answer

    def topic(self) -> Answer | None:
        """The answer of the topic that the question asks about."""
        return None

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

    def _clause(self) -> Answer:
        assert self.cited
        citations = self.library.citations(self.cited, self.within, self.ideas)
        found = []
        for citation in citations[:_MOST_NAMESAKES]:
            with suppress(NotFound):  # it is not loaded in the language that was asked for
                found.append(self.asking.kb.clause(citation, source=self.asking.source))
        if len(citations) > _MOST_NAMESAKES:
            return cited_clauses.show(self.asking, self.cited, found, len(citations))
        return self.work_on(found) or cited_clauses.show(self.asking, self.cited, found, len(found))

    def _definition(self) -> Answer | None:
        return define(self.asking, self.text, self.library, self.library.entries(self.named, self.asking.source))
