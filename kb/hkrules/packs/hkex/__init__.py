"""The HKEX pack: market making, strike prices and give-ups, from five texts of Hong Kong's exchanges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from hkrules.messages.bilingual import Text
from hkrules.packs.registry import Pack
from hkrules.resources import data_path

if TYPE_CHECKING:
    from hkrules.ask.enquiry import Enquiry
    from hkrules.audit.job import Job
    from hkrules.audit.result import Audit
    from hkrules.evaluate.topic import Topic
    from hkrules.link.qualifying.finding import Found, Loaded
    from hkrules.model.answer import Answer
    from hkrules.model.text import Document
    from hkrules.web.drawing import Drawing
    from hkrules.web.page_request import Visit

_SAMPLE_QUESTIONS = {
    "otr-sch2": Text("How many lots must I quote in a level 2 stock option?", "流通量水平2的股票期權最少要報多少張？"),
    "hkfe-procedures": Text(
        "Max spread for spot month HSI options, bid 520?", "恒指期權即月買盤價520點，最大差價是多少？"
    ),
    "options-appb": Text(
        "Which strikes must be listed for Group B, close 19.20?", "B組收市價19.20，須設有哪些行使價？"
    ),
    "hkfe-rules": Text("What is a Primary Market Maker?", "甚麼是主要莊家？"),
}


class Hkex(Pack):
    def known_documents(self) -> Path:
        return data_path("corpus", "hkex", "documents.toml")

    def read_rules(self, document: Document) -> bool:
        from hkrules.structure.known import documents_in

        if document.id not in documents_in(self.known_documents()):
            return False
        from hkrules.packs.hkex.qualifying.markets import keep_to_market
        from hkrules.packs.hkex.rules.document import DocumentReader

        DocumentReader(document).read()
        keep_to_market(document)
        return True

    def qualifications(self, loaded: Loaded) -> Iterable[Found]:
        from hkrules.structure.known import documents_in

        if documents_in(self.known_documents()).keys().isdisjoint(text.document.id for text in loaded.texts):
            return ()
        from hkrules.packs.hkex.qualifying.links import links_in

        reads: dict[str, frozenset[str]] = {}
        for topic in self.topics():
            reads |= {id: reads.get(id, frozenset()) | topic.reads for id in topic.document_ids}
        return links_in(loaded, reads)

    def topics(self) -> Sequence[Topic]:
        from hkrules.packs.hkex.topics import give_ups, index_permits, index_quotes, stock_duties, stock_quotes, strikes

        subjects = stock_quotes, stock_duties, index_quotes, index_permits, strikes, give_ups
        return [topic for module in subjects for topic in module.TOPICS]

    def ordered_values(self) -> Mapping[str, Sequence[Sequence[str]]]:
        from hkrules.packs.hkex.topics.expiries import BUCKETS

        runs = ("spot-month", "next-month", "quarter")
        return {"expiry": [[bucket for bucket in BUCKETS if bucket.startswith(run)] for run in runs]}

    def grammar_additions(self, name: str) -> Path | None:
        path = data_path("grammar", "hkex", f"{name}.lark")
        return path if path.exists() else None

    def enquiry(self) -> type[Enquiry]:
        from hkrules.packs.hkex.questions.routing import MarketEnquiry

        return MarketEnquiry

    def sample_questions(self) -> Mapping[str, Text]:
        return _SAMPLE_QUESTIONS

    def drawing(self, visit: Visit, answer: Answer, inputs: dict[str, str]) -> Drawing | None:
        from hkrules.packs.hkex.drawings import drawing

        return drawing(visit, answer, inputs)

    def audited_topics(self) -> Sequence[str]:
        return "stock-option-quote", "index-quote"

    def audit_columns(self) -> Mapping[str, Sequence[str]]:
        from hkrules.packs.hkex.audit.run import COLUMNS

        return COLUMNS

    def audit(self, job: Job) -> Audit:
        from hkrules.packs.hkex.audit.run import run_audit

        return run_audit(job)

    def audit_sample(self) -> Path:
        return data_path("corpus", "audit-sample")

    def moved_modules(self) -> Mapping[str, str]:
        from hkrules.packs.hkex.released_names import MOVED

        return MOVED


PACK = Hkex()
