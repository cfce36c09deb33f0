"""The rules that one audit runs on, and the language that it answers in."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from hkrules.errors import NotFound
from hkrules.evaluate import TOPICS
from hkrules.evaluate.provision import Provision
from hkrules.knowledge_base import KnowledgeBase
from hkrules.messages.bilingual import Text
from hkrules.model import Lang
from hkrules.model.answer import Answer
from hkrules.packs.hkex.topics.checks import QuoteTopic


class Rulebook:
    """`books` has one for each language that is used, in the order in which `evaluate` consults them."""

    def __init__(self, kb: KnowledgeBase, topic: str, lang: Lang, source: Lang | None) -> None:
        self._kb, self._source = kb, source
        declared = TOPICS[topic]
        assert isinstance(declared, QuoteTopic)
        self.topic, self.lang = declared, lang
        self.warnings: dict[str, None] = {}
        [document] = self.topic.document_ids
        loaded = kb.evaluator.books(document)
        order: list[Lang] = [source] if source else [lang, "zh" if lang == "en" else "en"]
        self.books = [loaded[one] for one in order if one in loaded]
        if not self.books:
            absent = f"{document} in {source}" if source else document
            raise NotFound(f"{kb.path} has no text of {absent} in force, so these quotes cannot be judged")

    def evaluate(self, topic: str, inputs: Mapping[str, Any]) -> Answer:
        return self._kb.evaluate(topic, lang=self.lang, source=self._source, **inputs)

    def consult(self, topic: str, inputs: Mapping[str, Any]) -> Answer:
        """Evaluate for a monthly measure, keeping the answer's warnings for the result."""
        answer = self.evaluate(topic, inputs)
        self.warnings |= dict.fromkeys(answer.warnings)
        return answer

    def warn(self, warning: Text) -> None:
        self.warnings[warning.render(self.lang)] = None

    def figures(self, subject: str, **facts: str) -> list[Decimal]:
        """The plain figures that the rules on a subject state, in either language."""
        formulas = (rule.rule.formula for rule in self.rules(subject) if not rule.ruled_out(facts))
        return sorted({formula for formula in formulas if isinstance(formula, Decimal)})

    def rules(self, subject: str) -> list[Provision]:
        return [provision for book in self.books for provision in book.rules.get(subject, ())]
