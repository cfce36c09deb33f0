"""Runs every comparison over two language versions."""

from collections import defaultdict

from hkrules.compare.accounts import Accounts
from hkrules.compare.causes import group_by_cause
from hkrules.compare.content_differences import compare_content
from hkrules.compare.examples import Examples
from hkrules.compare.figure_differences import compare_figures
from hkrules.compare.gaps import Ledger
from hkrules.compare.one_cause import add_new, add_omissions, exact_words
from hkrules.compare.pairing import Pairing
from hkrules.compare.passages import Absence, Passage
from hkrules.compare.polarity import compare_polarity
from hkrules.compare.reference_differences import compare_dates, compare_references
from hkrules.compare.relation_differences import compare_relations
from hkrules.compare.statement_differences import Statements
from hkrules.compare.term_differences import Terms
from hkrules.compare.wording_differences import compare_wording
from hkrules.link.glossary import Glossary
from hkrules.link.lexicon import Lexicon
from hkrules.model import LANGS
from hkrules.model.finding import Finding
from hkrules.model.text import Document


def differences(en: Document, zh: Document, glossary: Glossary, lexicon: Lexicon) -> list[Finding]:
    pairing = Pairing(en, zh)
    glossary = glossary.learn((en, zh))
    terms, accounts = Terms(pairing.passages, glossary), Accounts(pairing.passages, glossary, lexicon)
    provisions: dict[str, list[Passage]] = defaultdict(list)
    for passage in pairing.passages:
        provisions[passage.provision].append(passage)
    earlier: dict[str, list[Finding]] = defaultdict(list)
    for finding in (*pairing.findings, *terms.findings()):
        earlier[finding.label.partition("(")[0]].append(finding)

    found = [one for label, provision in provisions.items() for one in _of(provision, earlier.pop(label, []), accounts)]
    found += [finding for rest in earlier.values() for finding in rest]
    found += Examples(pairing.documents).illustrate(found, pairing.passages)

    def place(finding: Finding) -> tuple[int, int]:
        marks = zip(LANGS, (finding.en_mark, finding.zh_mark), strict=True)
        return next((pairing.order[lang, mark.position], mark.span[0]) for lang, mark in marks if mark)

    found.sort(key=place)
    group_by_cause(found, terms)
    return [finding.plain() if isinstance(finding, Absence) else finding for finding in found]


def _of(provision: list[Passage], earlier: list[Finding], accounts: Accounts) -> list[Finding]:
    """The findings on one provision. The more exact checks come first, and later ones pass over what they found."""
    figures = list(compare_figures(provision))
    found = [*earlier, *figures, *compare_references(provision), *compare_dates(provision)]
    prose = [p for p in provision if p in accounts.links and p.en.pieces[0].clause.kind not in ("part", "heading")]
    statements = Statements(prose, accounts.links)
    add_new(found, statements.choices())
    for passage in prose:
        add_new(found, compare_wording(passage, figures))
    add_new(found, statements.duties())
    for passage in prose:
        add_new(found, compare_polarity(passage, accounts.links[passage]))
        add_new(found, compare_relations(passage, accounts.links[passage]))
        reported = exact_words(passage, [one for one in found if one.severity != "note" and one.kind != "missing"])
        add_omissions(found, compare_content(Ledger(passage, accounts, reported)))
    return found
