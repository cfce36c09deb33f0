"""Runs every comparison over two language versions."""

from collections import defaultdict

from hkrules.compare.causes import group_by_cause
from hkrules.compare.examples import Examples
from hkrules.compare.figure_differences import compare_figures
from hkrules.compare.pairing import Pairing
from hkrules.compare.passages import Absence, Passage
from hkrules.compare.reference_differences import compare_dates, compare_references
from hkrules.compare.term_differences import Terms
from hkrules.compare.wording_differences import compare_wording
from hkrules.link.glossary import Glossary
from hkrules.model import LANGS
from hkrules.model.finding import Finding
from hkrules.model.text import Document


def differences(en: Document, zh: Document, glossary: Glossary) -> list[Finding]:
    pairing = Pairing(en, zh)
    terms = Terms(pairing.passages, glossary.learn((en, zh)))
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
