"""The side-by-side report: the findings with their decisions, then both texts with each finding marked."""

from collections import Counter
from collections.abc import Iterable
from copy import deepcopy

from hkrules.export.pages import render
from hkrules.export.side_by_side import Review
from hkrules.link import link
from hkrules.link.glossary import Glossary
from hkrules.messages.finding_names import ACTIONS, SEVERITIES, STATES, added_text, example_case
from hkrules.model import Lang
from hkrules.model.text import Document
from hkrules.store.tracked_findings import TrackedFinding, track


def report_html(documents: Iterable[Document], findings: Iterable[TrackedFinding], lang: Lang = "en") -> str:
    """A report on some documents. Those that were not compared are listed first."""
    review = Review(documents, findings)
    return render(
        "report.html",
        lang,
        texts=review.texts,
        others=review.others,
        nothing_compared=review.nothing_compared(lang),
        counts=Counter(item.tone for item in review.findings),
        severities=SEVERITIES,
        states=STATES,
        actions=ACTIONS,
        example_case=example_case,
        added_text=added_text,
    )


def comparison_html(en: Document, zh: Document, glossary: Glossary | None = None, lang: Lang = "en") -> str:
    """Compare two documents and report on them, with no knowledge base. They need not have the same id."""
    from hkrules.compare import compare

    if zh.id != en.id:
        en, zh = deepcopy(en), deepcopy(zh)
        zh.id = en.id
        link([en, zh])
    return report_html([en, zh], track("compare", compare(en, zh, glossary), [en, zh]), lang)
