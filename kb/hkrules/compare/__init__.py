"""The compare stage: where the English and the Chinese of a document differ in meaning."""

from collections.abc import Iterable

from hkrules.glossary import Glossary
from hkrules.link.twins import align
from hkrules.model.finding import Finding, Mark
from hkrules.model.text import Document

__all__ = ["compare", "compare_all"]


def compare(en: Document, zh: Document, glossary: Glossary | None = None) -> list[Finding]:
    """The differences between two language versions, in reading order."""
    found = []
    for twin in align(en, zh):
        if twin.zh is None and twin.en is not None:
            clause = en.clauses[twin.en]
            mark = Mark(clause.position, (0, len(clause.text)))
            found.append(
                Finding(
                    "missing",
                    "warning",
                    en.id,
                    clause.label,
                    "Only the English has this.",
                    "只有英文本有此條文。",
                    en=clause.text,
                    en_mark=mark,
                )
            )
        elif twin.en is None and twin.zh is not None:
            clause = zh.clauses[twin.zh]
            mark = Mark(clause.position, (0, len(clause.text)))
            found.append(
                Finding(
                    "missing",
                    "warning",
                    en.id,
                    clause.label,
                    "Only the Chinese has this.",
                    "只有中文本有此條文。",
                    zh=clause.text,
                    zh_mark=mark,
                )
            )
    return found


def compare_all(documents: Iterable[Document], glossary: Glossary | None = None) -> list[Finding]:
    """The differences in every pair of documents with one id, and a note on each document that has no twin."""
    versions = {(document.id, document.lang): document for document in documents}
    found = []
    for (id, lang), document in versions.items():
        if (id, "zh" if lang == "en" else "en") not in versions:
            found.append(Finding("no-twin", "note", id, "", "It is loaded in one language only.", "只載入了一種語文。"))
        elif lang == "en":
            found += compare(document, versions[id, "zh"], glossary)
    return found
