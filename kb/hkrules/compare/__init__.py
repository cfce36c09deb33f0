"""The compare stage: where the English and the Chinese of a document differ in meaning."""

from collections.abc import Iterable

from hkrules.compare.extent import NO_TWIN, Extent
from hkrules.link.glossary import Glossary, load_glossary
from hkrules.link.lexicon import Lexicon, bundled_lexicon
from hkrules.model import Lang
from hkrules.model.finding import Finding
from hkrules.model.text import Document

__all__ = ["compare", "compare_all"]

_NO_TWIN: dict[Lang, tuple[str, str]] = {
    "en": (
        "No Chinese text of this document is loaded, so it was not compared.",
        "未有載入此文件的中文文本，因此沒有比較。",
    ),
    "zh": (
        "No English text of this document is loaded, so it was not compared.",
        "未有載入此文件的英文文本，因此沒有比較。",
    ),
}


def compare(
    en: Document, zh: Document, glossary: Glossary | None = None, lexicon: Lexicon | None = None
) -> list[Finding]:
    """The differences between two language versions, in reading order.

    The glossary is `load_glossary()` unless one is given. It learns from these two texts' definitions only.
    The lexicon is the bundled one unless one is given.
    """
    # Imported here so that a build of texts in one language does not load the comparisons and the evaluator.
    from hkrules.compare.differences import differences

    return differences(en, zh, glossary or load_glossary(), lexicon or bundled_lexicon())


def compare_all(documents: Iterable[Document], glossary: Glossary | None = None) -> list[Finding]:
    """First a note on each document that has no twin, then the differences in every pair with one id."""
    glossary = glossary or load_glossary()
    versions = {(document.id, document.lang): document for document in documents}
    compared = Extent.of(versions.values()).compared
    found = [Finding(NO_TWIN, "note", id, "", *_NO_TWIN[lang]) for id, lang in versions if id not in compared]
    for id in compared:
        found += compare(versions[id, "en"], versions[id, "zh"], glossary)
    return found
