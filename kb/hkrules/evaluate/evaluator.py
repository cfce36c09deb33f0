"""The evaluator: finds a topic's documents, checks the inputs against them, and has each language answer."""

from collections.abc import Callable, Mapping
from datetime import date
from decimal import localcontext
from typing import Any

from hkrules.errors import BadInput
from hkrules.evaluate.answers import answer, needs_input
from hkrules.evaluate.arithmetic import EXACT
from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.inputs import Facts, nearest
from hkrules.evaluate.settle import Reading
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.topics import TOPICS, topic_named
from hkrules.messages.bilingual import LANGUAGES, Text, say
from hkrules.model import LANGS, Lang
from hkrules.model.answer import Answer
from hkrules.model.qualification import day_number
from hkrules.model.text import Document

_NOT_LOADED = Text("The document {} is not loaded, so nothing here answers this.", "未有載入文件 {}，因此無法作答。")
_NOT_IN_LANGUAGE = Text("No {} text of {} is loaded.", "未有載入 {1} 的{0}文本。")


class Evaluator:
    """`find` gives a document by id and language, or None. Dates of effect are judged on `day`, or else today."""

    def __init__(self, find: Callable[[str, Lang], Document | None], day: str | None = None) -> None:
        self._find, self._day = find, day_number(day or date.today())
        self._books: dict[str, dict[Lang, Book]] = {}

    def evaluate(
        self, topic: str, inputs: Mapping[str, Any], lang: Lang | None = "en", source: Lang | None = None
    ) -> Answer:
        """Answer a topic in `lang`, from both texts or only the one in `source`. Bad input raises `BadInput`."""
        lang = lang or "en"
        if lang not in LANGS or (source and source not in LANGS):
            raise BadInput(f"lang and source must be en or zh, not {source if lang in LANGS else lang!r}")
        declared = topic_named(topic)
        with localcontext(EXACT):
            given = declared.parse(inputs)
            facts = declared.defaults | given
            document, missing = _document_for(declared, facts)
            if missing:
                return needs_input(declared, missing, lang)
            books = self.books(document)
            self._check_named(declared, facts, books)
            order = (source,) if source else (lang, "zh" if lang == "en" else "en")
            if texts := [books[one] for one in order if one in books]:
                readings = [Reading(declared, texts[0], texts[1] if len(texts) > 1 else None, facts)]
                if len(texts) > 1 and readings[0].twin_used is None:
                    readings.append(Reading(declared, texts[1], texts[0], facts, first=False))
                return answer(declared, readings, lang, given)
        why = _NOT_IN_LANGUAGE(LANGUAGES[source], document) if books and source else _NOT_LOADED(document)
        return Answer(declared.name, "not-covered", summary=why.render(lang))

    def books(self, document: str) -> dict[Lang, Book]:
        """A document's rules, in each language that is loaded."""
        if (books := self._books.get(document)) is None:
            subjects = frozenset(s for topic in TOPICS.values() if document in topic.document_ids for s in topic.reads)
            books = {lang: Book(found, subjects, self._day) for lang in LANGS if (found := self._find(document, lang))}
            if books:
                self._books[document] = books
        return books

    def choices(self, topic: str, name: str) -> list[str]:
        """The values to offer for an input: those declared, and those that the loaded text names."""
        declared = topic_named(topic)
        wanted = declared.inputs[name]
        books = [book for document in declared.document_ids for book in self.books(document).values()]
        from_text = wanted.from_text or wanted.kind == "text"
        named = [say(value, "en") for book in books for value in book.named.get(name, ()) if from_text]
        return list(dict.fromkeys([*(wanted.choices or ()), *named]))

    def _check_named(self, topic: Topic, facts: Facts, books: dict[Lang, Book]) -> None:
        for declared in topic.from_text:
            name, value = declared.name, facts.get(declared.name)
            if value is None or value in (declared.choices or ()):
                continue
            for book in books.values():
                if value in book.named.get(name, ()):
                    break
            else:
                if valid := self.choices(topic.name, name):
                    shown = say(value, "en")[:60]
                    raise BadInput(f"{name} cannot be {shown!r}; {nearest(shown, valid)}")


def _document_for(topic: Topic, facts: Facts) -> tuple[str, set[str]]:
    """The id of the document that answers, or else the inputs that are needed to tell."""
    if isinstance(topic.documents, str):
        return topic.documents, set()
    name, ids = topic.documents or ("clause", {})
    if name not in facts:
        return "", {other for other, wanted in topic.inputs.items() if other not in facts and not wanted.optional}
    if ids:
        return ids[facts[name]], set()
    if ":" not in facts[name]:
        raise BadInput(f"clause must be a citation such as otr-sch2:4, not {facts[name][:60]!r}")
    return facts[name].partition(":")[0].strip(), set()
