"""The compare stage: where the English and the Chinese of a document differ in meaning."""

from collections import defaultdict
from collections.abc import Iterable

from hkrules.compare.causes import group_by_cause
from hkrules.compare.citations import compare_dates, compare_references
from hkrules.compare.examples import Examples
from hkrules.compare.figures import compare_figures
from hkrules.compare.pairing import Pairing
from hkrules.compare.passages import OTHER, Absence, Passage
from hkrules.compare.terms import Terms
from hkrules.compare.wording import compare_wording
from hkrules.evaluate.wording import LANGUAGES, Text
from hkrules.glossary import Glossary, load_glossary
from hkrules.model import LANGS
from hkrules.model.finding import Finding
from hkrules.model.text import Document

__all__ = ["compare", "compare_all"]

_NO_TWIN = Text(
    "No {} text of this document is loaded, so it was not compared.", "未有載入此文件的{}文本，因此沒有比較。"
)


def compare(en: Document, zh: Document, glossary: Glossary | None = None) -> list[Finding]:
    """The differences between two language versions, in reading order.

    The glossary is `load_glossary()` unless one is given. It learns from these two texts' definitions only.
    """
    pairing = Pairing(en, zh)
    terms = Terms(pairing.passages, (glossary or load_glossary()).learn((en, zh)))
    provisions: dict[str, list[Passage]] = defaultdict(list)
    for passage in pairing.passages:
        provisions[passage.provision].append(passage)

    found = list(pairing.findings)
    for provision in provisions.values():
        figures = list(compare_figures(provision))
        found += [*figures, *compare_references(provision), *compare_dates(provision)]
        found += [finding for passage in provision for finding in compare_wording(passage, figures)]
    found += terms.findings()
    found += Examples(pairing.documents).illustrate(found, pairing.passages)

    def place(finding: Finding) -> tuple[int, int]:
        marks = zip(LANGS, (finding.en_mark, finding.zh_mark), strict=True)
        return next((pairing.order[lang, mark.position], mark.span[0]) for lang, mark in marks if mark)

    found.sort(key=place)
    group_by_cause(found, terms)
    return [finding.plain() if isinstance(finding, Absence) else finding for finding in found]


def compare_all(documents: Iterable[Document], glossary: Glossary | None = None) -> list[Finding]:
    """The differences in every pair of documents with one id, and a note on each document that has no twin."""
    glossary = glossary or load_glossary()
    versions = {(document.id, document.lang): document for document in documents}
    found = []
    for (id, lang), document in versions.items():
        if (id, OTHER[lang]) not in versions:
            message = _NO_TWIN(LANGUAGES[OTHER[lang]])
            found.append(Finding("no-twin", "note", id, "", message.render("en"), message.render("zh")))
        elif lang == "en":
            found += compare(document, versions[id, "zh"], glossary)
    return found
